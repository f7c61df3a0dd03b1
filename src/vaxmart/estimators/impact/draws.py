"""Bootstrap tables: a row per week or period, the estimate in column 0 and a draw in each other column.

Any formula applied to a table is thereby applied to the estimate and to every draw, and tables that are
added are added within each draw.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Booleans = NDArray[np.bool_]

DRAWS = 2000
TAILS = (0.025, 0.975)


@dataclass(frozen=True)
class Interval:
    """Estimates with their 95% limits. NaN stands for none."""

    estimate: Floats
    lower: Floats
    upper: Floats

    def where(self, known: Booleans) -> "Interval":
        return Interval(*(np.where(known, part, np.nan) for part in (self.estimate, self.lower, self.upper)))


def summarise(table: Floats) -> Interval:
    """The limits that `np.quantile` gives, from one sort, which is several times faster."""
    ordered = np.sort(table[:, 1:], axis=1)
    ordered[np.isnan(ordered[:, -1])] = np.nan
    lower, upper = (_quantile(ordered, tail) for tail in TAILS)
    return Interval(table[:, 0], lower, upper)


def _quantile(ordered: Floats, probability: float) -> Floats:
    position = probability * (ordered.shape[1] - 1)
    below, above = ordered[:, int(np.floor(position))], ordered[:, int(np.ceil(position))]
    return below + (position % 1) * (above - below)


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """NaN where the denominator is not positive."""
    return numerator / np.where(denominator > 0, denominator, np.nan)
