"""A large design matrix, held as a few small ones.

A model of 300,000 rows and 150 columns is mostly indicators. A run of its terms has only some hundred distinct
rows, so sums over the design are counts by those rows, followed by a small matrix product.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, Self

import numpy as np

from vaxmart.estimators.once import once
from vaxmart.estimators.terms import Floats, Integers, Term, design_matrix, group_rows

MOST_COMBINATIONS = 400
MAX_TABLE_CELLS = 1_000_000


@dataclass(frozen=True)
class Factor:
    """Neighbouring columns of a design: their distinct rows, and which of these each row of the design has."""

    distinct: Floats
    of_row: Integers


class FactoredDesign:
    """It answers `design @ beta`, `weights @ design` and `design[rows]` as the whole matrix would."""

    __array_ufunc__ = None  # so that NumPy leaves `weights @ design` to this class

    def __init__(self, factors: Sequence[Factor]) -> None:
        from scipy.linalg import block_diag
        from scipy.sparse import csr_array

        self.factors = factors
        self._blocks = block_diag(*(factor.distinct for factor in factors))
        starts = np.cumsum([0, *(len(factor.distinct) for factor in factors)])
        chosen = np.column_stack([factor.of_row for factor in factors]) + starts[:-1]
        self._chosen = csr_array(
            (np.ones(chosen.size), chosen.ravel(), np.arange(0, chosen.size + 1, len(factors))),
            shape=(len(chosen), starts[-1]),
        )
        self.shape = (len(chosen), self._blocks.shape[1])

    @classmethod
    def of(cls, terms: Sequence[Term]) -> tuple[Self, Integers]:
        """The design, and the position of each column's term."""
        factors, positions = [], []
        for run in _runs(terms):
            of_row, examples = group_rows([terms[position].values for position in run])
            part = design_matrix([terms[position].at(examples) for position in run], len(examples))
            factors.append(Factor(part.matrix, of_row))
            positions.append(part.term + run[0])
        return cls(factors), np.concatenate(positions)

    def __matmul__(self, beta: Floats) -> Floats:
        return np.asarray(self._chosen @ (self._blocks @ beta))

    def __rmatmul__(self, weights: Floats) -> Floats:
        return np.asarray((self._chosen.T @ weights.T).T @ self._blocks)

    def __getitem__(self, rows: Integers) -> Floats:
        return np.hstack([factor.distinct[factor.of_row[rows]] for factor in self.factors])

    def summing_by(self, group: Integers, groups: int, rows: Integers) -> Callable[[Floats], Floats]:
        """From a weight for each of `rows` to each group's weighted sum of those rows of the design."""
        tables = [
            (_summing(group, factor.of_row[rows], (groups, len(factor.distinct))), factor.distinct)
            for factor in self.factors
        ]
        return lambda weights: np.hstack([table(weights) @ distinct for table, distinct in tables])

    def second_moment(self, weights: Floats) -> Floats:
        """The weighted sum of x x' over the rows."""
        blocks: dict[tuple[int, int], Floats] = {}
        totals: dict[int, Floats] = {}
        for (row, column), summing in self._pairs.items():
            table = summing(weights)
            blocks[row, column] = self.factors[row].distinct.T @ (table @ self.factors[column].distinct)
            blocks[column, row] = blocks[row, column].T
            totals |= {
                place: table.sum(axis) for place, axis in ((row, 1), (column, 0)) if place not in totals
            }
        for place, factor in enumerate(self.factors):
            total = totals[place] if totals else np.bincount(factor.of_row, weights, len(factor.distinct))
            blocks[place, place] = (factor.distinct.T * total) @ factor.distinct
        places = range(len(self.factors))
        return np.block([[blocks[row, column] for column in places] for row in places])

    @once
    def _pairs(self) -> dict[tuple[int, int], Callable[[Floats], Any]]:
        """For each two factors, the wider first, what sums the rows' weights by their values of both."""
        narrowest_first = sorted(enumerate(self.factors), key=lambda pair: pair[1].distinct.shape[1])
        return {
            (row, column): _summing(wide.of_row, narrow.of_row, (len(wide.distinct), len(narrow.distinct)))
            for (column, narrow), (row, wide) in combinations(narrowest_first, 2)
        }


def _runs(terms: Sequence[Term]) -> Iterator[list[int]]:
    """The terms' positions, cut wherever the combinations of their values would become too many."""
    run: list[int] = []
    size = 1
    for position, term in enumerate(terms):
        levels = len(term.levels) if term.is_categorical else MOST_COMBINATIONS
        if run and size * levels > MOST_COMBINATIONS:
            yield run
            run, size = [], 1
        run.append(position)
        size *= levels
    yield run


def _summing(row: Integers, column: Integers, shape: tuple[int, int]) -> Callable[[Floats], Any]:
    """From weights to the table of their sums by two keys."""
    if shape[0] * shape[1] <= MAX_TABLE_CELLS:
        cell = row * shape[1] + column
        return lambda weights: np.bincount(cell, weights, shape[0] * shape[1]).reshape(shape)
    from scipy.sparse import coo_array

    return lambda weights: coo_array((weights, (row, column)), shape=shape)
