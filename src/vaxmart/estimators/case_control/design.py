"""The design matrix of a case-control model."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

CUBIC = 3
# A column of which less than this share is left, once the columns before it are regressed out, adds nothing.
ALIASED_BELOW = 1e-7


@dataclass(frozen=True)
class Terms:
    """The columns to adjust for. `splines` gives the interior knots of each cubic spline."""

    categorical: Sequence[str] = ()
    numeric: Sequence[str] = ()
    splines: Mapping[str, Sequence[float]] = field(default_factory=dict)

    @property
    def columns(self) -> list[str]:
        return [*self.categorical, *self.numeric, *self.splines]


@dataclass(frozen=True)
class Design:
    """The intercept, the adjustment terms and, in the last column, the exposure.

    `rows` marks the patients in the matrix. The others are in a category with only cases or only controls:
    the likelihood fits them perfectly in the limit, so they say nothing about the odds ratio.
    """

    matrix: Floats
    is_spline: Flags
    rows: Flags

    def identified(self, *, penalised: bool) -> "Design | None":
        """This design without redundant columns, or None if the exposure is one of them.

        A penalty identifies the spline terms, so a penalised design keeps all of them.
        """
        keep = self.is_spline & penalised
        keep[~keep] = independent_columns(self.matrix[:, ~keep])
        return Design(self.matrix[:, keep], self.is_spline[keep], self.rows) if keep[-1] else None


def build_design(patients: pd.DataFrame, terms: Terms) -> Design:
    """The design of `patients`, which has `case`, `exposed` and the columns of `terms`, with no blanks."""
    categories = [pd.factorize(patients[name], sort=True)[0] for name in terms.categorical]
    rows = _informative_rows(patients["case"].to_numpy(dtype=bool), categories)
    splines = [spline_basis(patients[name].to_numpy(float), knots) for name, knots in terms.splines.items()]
    plain = [
        np.ones(len(patients)),
        *(codes == level for codes in categories for level in np.unique(codes[rows])[1:]),
        *(_standardised(patients[name].to_numpy(float)) for name in terms.numeric),
    ]
    matrix = np.column_stack([*plain, *splines, patients["exposed"].to_numpy(float)])
    is_spline = np.zeros(matrix.shape[1], dtype=bool)
    is_spline[len(plain) : -1] = True
    return Design(matrix[rows], is_spline, rows)


def interior_knots(values: Floats, knots: Iterable[float]) -> list[float]:
    """The distinct knots that lie strictly inside the range of `values`."""
    lowest, highest = values.min(initial=np.inf), values.max(initial=-np.inf)
    return sorted({knot for knot in knots if lowest < knot < highest})


def spline_basis(values: Floats, knots: Sequence[float]) -> Floats:
    """Cubic B-splines as R's `bs` builds them: boundary knots at the range, and no intercept column."""
    from scipy.interpolate import BSpline

    lowest, highest = values.min(), values.max()
    if lowest == highest:
        return np.empty((len(values), 0))
    all_knots = [*[lowest] * (CUBIC + 1), *interior_knots(values, knots), *[highest] * (CUBIC + 1)]
    basis: Floats = BSpline.design_matrix(values, np.array(all_knots), CUBIC).toarray()
    return basis[:, 1:]


def independent_columns(matrix: Floats) -> Flags:
    """Marks each column that is not a combination of the columns before it."""
    triangle = np.asarray(np.linalg.qr(matrix, mode="r"))  # the same geometry in a few rows
    basis = np.empty((len(triangle), 0))
    keep = np.zeros(matrix.shape[1], dtype=bool)
    for index, column in enumerate(triangle.T):
        rest = column - basis @ (basis.T @ column)
        rest -= basis @ (basis.T @ rest)  # a second pass removes the rounding error of the first
        length = np.linalg.norm(rest)
        if length > ALIASED_BELOW * np.linalg.norm(column):
            keep[index] = True
            basis = np.column_stack([basis, rest / length])
    return keep


def _standardised(values: Floats) -> Floats:
    return (values - values.mean()) / values.std() if np.ptp(values) else np.zeros_like(values)


def _informative_rows(case: Flags, categories: Sequence[NDArray[np.intp]]) -> Flags:
    rows = np.ones(len(case), dtype=bool)
    while True:  # leaving out one category can empty a cell of another
        before = rows.sum()
        for codes in categories:
            cases, controls = np.bincount(codes, rows & case), np.bincount(codes, rows & ~case)
            rows &= ((cases > 0) & (controls > 0))[codes]
        if rows.sum() == before:
            return rows
