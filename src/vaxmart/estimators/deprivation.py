"""An index of material deprivation by area, from six census indicators."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

# +1 where a higher value means a worse-off area, -1 where it means a better-off one.
INDICATOR_DIRECTIONS = {
    "median_income": -1,
    "vacant_housing": 1,
    "poverty": 1,
    "uninsured": 1,
    "high_school": -1,
    "assisted_income": 1,
}


@dataclass(frozen=True)
class DeprivationIndex:
    """Each area's score from 0 (least deprived) to 1 (most), and how the indicators make it up."""

    scores: NDArray[np.float64]
    loadings: dict[str, float]
    variance_explained: float

    @property
    def contrary_indicators(self) -> list[str]:
        """The indicators that load against their meaning, as one coded the other way round would."""
        return [name for name, loading in self.loadings.items() if loading * INDICATOR_DIRECTIONS[name] < 0]


def deprivation_index(indicators: Mapping[str, ArrayLike]) -> DeprivationIndex:
    """The first principal component of the standardised indicators, signed so that higher is worse.

    `indicators` has one value per area under each name in `INDICATOR_DIRECTIONS`; a data frame will do.
    Units do not matter, and an indicator that is the same everywhere gets no weight.
    """
    values = np.column_stack(
        [np.asarray(indicators[name], dtype=np.float64) for name in INDICATOR_DIRECTIONS]
    )
    if not np.isfinite(values).all():
        raise ValueError("every area needs a finite value of all six indicators")
    if len(np.unique(values, axis=0)) < 2:
        raise ValueError("the index needs at least two areas whose indicators differ")
    varies = np.ptp(values, axis=0) > 0
    standardised = (values - values.mean(axis=0))[:, varies] / values.std(axis=0)[varies]
    _, singular_values, components = np.linalg.svd(standardised, full_matrices=False)
    loadings = np.zeros(len(INDICATOR_DIRECTIONS))
    loadings[varies] = components[0]
    if loadings @ list(INDICATOR_DIRECTIONS.values()) < 0:
        loadings = -loadings
    # Summed row by row, so that areas with equal indicators tie exactly at the median.
    scores = (standardised * loadings[varies]).sum(axis=1)
    return DeprivationIndex(
        scores=(scores - scores.min()) / np.ptp(scores),
        loadings=dict(zip(INDICATOR_DIRECTIONS, loadings.tolist(), strict=True)),
        variance_explained=float(singular_values[0] ** 2 / (singular_values**2).sum()),
    )
