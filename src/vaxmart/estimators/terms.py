"""From covariates to the columns of a design matrix, for every regression."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from vaxmart.estimators.once import once

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.integer[Any]]

NORMAL_QUANTILE = 1.959963984540054  # of a 95% interval
CUBIC = 3
SPLINE_QUANTILES = (0, 0.25, 0.5, 0.75, 1)
# A column of which less than this share is left, once the columns before it are regressed out, adds nothing.
ALIASED_BELOW = 1e-7
# A category with more levels than this is usually a number or an id.
MANY_LEVELS = 100


@dataclass(frozen=True)
class Term:
    """A covariate, with one value per row of the design: a level's number from 0, or else a number."""

    name: str
    values: NDArray[Any]
    knots: tuple[float, ...] | None = None
    """None for a categorical term, none (an empty tuple) for a linear one, or those of a natural cubic spline."""
    b_spline: bool = False
    """Whether `knots` are instead the interior ones, if any, of cubic B-splines."""
    has_reference: bool = True
    """If not, a categorical term's first level has a column too."""

    @property
    def is_categorical(self) -> bool:
        return self.knots is None

    @once
    def levels(self) -> Integers:
        """Those that occur, the reference first. A number has none."""
        return np.flatnonzero(np.bincount(self.values)) if self.is_categorical else np.arange(0)

    def at(self, rows: NDArray[Any]) -> Self:
        return replace(self, values=self.values[rows])

    def basis(self) -> NDArray[Any]:
        """The term's columns as they are defined, before any is centred. A constant has none."""
        if self.knots is None:
            return np.asarray(self.values[:, None] == self.levels[int(self.has_reference) :])
        values = self.values.astype(float)
        if not len(values) or not np.ptp(values):
            return np.empty((len(values), 0))
        if self.b_spline:
            return spline_basis(values, self.knots)
        if len(self.knots) <= 2:
            return values[:, None]
        from scipy.interpolate import CubicSpline

        return np.asarray(CubicSpline(self.knots, np.eye(len(self.knots))[:, 1:], bc_type="natural")(values))


@dataclass(frozen=True)
class DesignMatrix:
    """The columns of some terms, in their order, with no intercept."""

    matrix: Floats
    term: Integers
    """Per column, the position of its term."""
    unit: Floats
    """Per column, what it was divided by. A coefficient over this is on the covariate's own scale."""


def design_matrix(terms: Sequence[Term], rows: int) -> DesignMatrix:
    """Numbers are centred and scaled. B-splines are not, since a ridge penalises their coefficients as they are."""
    blocks, units = [np.empty((rows, 0))], [np.empty(0)]
    for term in terms:
        block = term.basis()
        unit = np.ones(block.shape[1])
        if block.size and not (term.is_categorical or term.b_spline):
            unit = np.where(block.std(axis=0) > 0, block.std(axis=0), 1)
            block = (block - block.mean(axis=0)) / unit
        blocks.append(block)
        units.append(unit)
    term_of_column = np.repeat(np.arange(len(terms)), [len(unit) for unit in units[1:]])
    return DesignMatrix(np.hstack(blocks, dtype=float), term_of_column, np.concatenate(units))


def widest(terms: Iterable[Term]) -> int:
    """No fewer than the columns of the design, found without building it."""
    return sum(len(term.levels) if term.knots is None else len(term.knots) + CUBIC for term in terms)


def too_many_levels(terms: Sequence[Term]) -> str:
    """The reason for a design that is too large to hold."""
    name = max(terms, key=lambda term: len(term.levels)).name if terms else "the exposure"
    return f"too many covariate levels in {name}; declare it as numeric, or merge its levels"


def with_cause(reason: str, terms: Sequence[Term]) -> str:
    """Why a fit failed, with the covariate that is likely to be behind it if one has very many levels."""
    if all(len(term.levels) <= MANY_LEVELS for term in terms):
        return reason
    return f"{reason}. The likely cause is {too_many_levels(terms)}"


def in_levels_with_events(terms: Iterable[Term], events: NDArray[Any]) -> Flags:
    """The rows whose level has an event, in every categorical term. In the limit the others have no risk."""
    kept, cases = np.ones(len(events), dtype=bool), np.flatnonzero(events)
    for term in terms:
        if len(term.levels):
            has_events = np.bincount(term.values[cases], minlength=term.levels[-1] + 1) > 0
            if not has_events[term.levels].all():
                kept &= has_events[term.values]
    return kept


def group_rows(columns: Sequence[NDArray[Any]]) -> tuple[Integers, Integers]:
    """Number the distinct combinations of values. Gives each row's number, and one row of each combination."""
    key, size = np.zeros(len(columns[0]), dtype=np.int64), 1
    for column in columns:
        codes = column if column.dtype.kind in "iub" else pd.factorize(column, sort=True)[0]
        span = int(codes.max()) + 1
        if size * span >= 2**62:
            key, size = pd.factorize(key)[0], len(key)
        key *= span
        key += codes
        size *= span
    if size <= 20 * len(key):  # then ticking off is quicker than sorting
        occurs, numbers = np.zeros(size, dtype=bool), np.empty(size, dtype=np.int32)
        occurs[key] = True
        distinct = np.flatnonzero(occurs)
        numbers[distinct] = np.arange(len(distinct))
        number = numbers[key].astype(np.intp)
    else:
        distinct, number = np.unique(key, return_inverse=True)
    example = np.empty(len(distinct), dtype=np.intp)
    example[number] = np.arange(len(number))
    return number, example


def spline_knots(values: ArrayLike, persons: ArrayLike) -> tuple[float, ...]:
    """The range and quartiles of a variable over persons, interpolated as NumPy and R do by default."""
    distinct, position = np.unique(np.asarray(values, dtype=float), return_inverse=True)
    so_far = np.bincount(position, np.asarray(persons)).cumsum()
    ranks = np.array(SPLINE_QUANTILES) * (so_far[-1] - 1)
    below, above = (
        distinct[np.searchsorted(so_far, rank, side="right")] for rank in (np.floor(ranks), np.ceil(ranks))
    )
    return tuple(np.unique(below + (ranks % 1) * (above - below)))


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
