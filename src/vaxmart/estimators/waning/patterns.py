"""From covariate columns to the distinct patterns of their values and a design matrix over those."""

import numpy as np
import pandas as pd

from vaxmart.estimators.cohort import group_rows
from vaxmart.estimators.partial_likelihood import Flags, Floats
from vaxmart.estimators.waning.risk_sums import Integers

MISSING = "missing"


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


def patterns_of(covariates: pd.DataFrame) -> tuple[Integers, pd.DataFrame]:
    """Each row's pattern and the distinct patterns, numbered alike whatever the order of the rows."""
    codes = [pd.factorize(column, sort=True)[0] for _, column in covariates.items()]
    of_row, example = group_rows([np.zeros(len(covariates), dtype=np.int64), *codes])
    return of_row.astype(np.int64), covariates.iloc[example]


def width_of(patterns: pd.DataFrame) -> int:
    """No fewer than the columns of the design."""
    return int(patterns.select_dtypes("category").nunique().sum()) + patterns.shape[1]


def design_of(patterns: pd.DataFrame) -> tuple[list[str], Floats]:
    """The terms and their columns. Numbers are centred, a first level is the reference, and a constant has none."""
    terms: list[str] = []
    blocks = [np.zeros((len(patterns), 0))]
    for name, column in patterns.items():
        codes, values = pd.factorize(column, sort=True)
        if isinstance(column.dtype, pd.CategoricalDtype):
            terms += [f"{name}: {level}" for level in values[1:]]
            blocks.append(codes[:, None] == np.arange(1, len(values)))
        elif len(values) > 1:
            terms.append(str(name))
            blocks.append((column - column.mean()).to_numpy()[:, None])
    return terms, np.hstack(blocks)
