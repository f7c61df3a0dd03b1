"""From covariate columns to the distinct patterns of their values and a design matrix over those."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxmart.estimators.partial_likelihood import Flags, Floats
from vaxmart.estimators.waning.risk_sums import Integers

MISSING = "missing"


@dataclass(frozen=True)
class Patterns:
    of_row: Integers
    design: Floats
    terms: tuple[str, ...]


def coded(covariates: pd.DataFrame) -> pd.DataFrame:
    """Numeric columns as floats, the others as categories. A blank is a level of its own, in either."""
    columns: dict[str, object] = {}
    for name, column in covariates.items():
        if pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column):
            columns[str(name)] = column.astype(float).fillna(0)
            if column.hasnans:
                columns[f"{name} is {MISSING}"] = column.isna().astype("category")
        else:
            levels = column.astype("category")
            if levels.hasnans and MISSING not in levels.cat.categories:
                levels = levels.cat.add_categories(MISSING)
            columns[str(name)] = levels.fillna(MISSING) if levels.hasnans else levels
    return pd.DataFrame(columns, index=covariates.index)


def susceptible(covariates: pd.DataFrame, event: Flags, at_risk: Flags) -> Flags:
    """Those at risk, less those whose hazard ratio is zero in the limit and who so add nothing to a risk set.

    They are in a level with no event, or off the one end of a number's range at which every event lies.
    """
    kept = at_risk.copy()
    for _, column in covariates.select_dtypes("category").items():
        levels = column.cat.codes.to_numpy()
        kept &= np.isin(levels, levels[event])
    numbers = covariates.select_dtypes("number").to_numpy().T
    shared = [values for values in numbers if np.ptp(values[event]) == 0]
    for values in shared * len(
        shared
    ):  # leaving people out for one number can move the end of another's range
        if (value := values[event][0]) in (values[kept].min(), values[kept].max()):
            kept &= values == value
    return kept


def patterns_of(covariates: pd.DataFrame) -> Patterns:
    """Numbers are centred, and a category's first level is its reference. A constant gets no column."""
    of_row = np.zeros(len(covariates), dtype=np.int64)
    for _, column in covariates.items():
        codes, values = pd.factorize(column, sort=True)
        of_row = pd.factorize(of_row * len(values) + codes, sort=True)[0]
    example = np.zeros(of_row.max() + 1, dtype=np.int64)
    example[of_row] = np.arange(len(of_row))

    terms: list[str] = []
    blocks = [np.zeros((len(example), 0))]
    for name, column in covariates.iloc[example].items():
        codes, values = pd.factorize(column, sort=True)
        if isinstance(column.dtype, pd.CategoricalDtype):
            terms += [f"{name}: {level}" for level in values[1:]]
            blocks.append(codes[:, None] == np.arange(1, len(values)))
        elif len(values) > 1:
            terms.append(str(name))
            blocks.append((column - column.mean()).to_numpy()[:, None])
    return Patterns(of_row, np.hstack(blocks), tuple(terms))
