"""One stratum's risk sets, as the rows and terms of a Cox model."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from duckdb import (
    CoalesceOperator,
    ColumnExpression,
    ConstantExpression,
    DuckDBPyRelation,
    FunctionExpression,
    SQLExpression,
)
from numpy.typing import NDArray

from vaxmart.designs.cohort.rules import covariates
from vaxmart.designs.cohort.settings import Cohort
from vaxmart.estimators.cohort_model import CohortModel, CohortRows
from vaxmart.estimators.cox import RiskSets
from vaxmart.estimators.partial_likelihood import Ties
from vaxmart.estimators.terms import Integers, Term, group_rows, spline_knots
from vaxmart.settings.fields import age_bounds

Columns = dict[str, NDArray[Any]]

ROW_KEYS = (
    "age_slice",
    "pattern_id",
    "changes",
    "level_id",
    "product_id",
)


@dataclass(frozen=True)
class Patterns:
    """A cohort's covariates by pattern: a level's number, or a number. Its pattern ids are consecutive."""

    first_id: int
    values: Columns

    @classmethod
    def read(cls, pattern_values: DuckDBPyRelation, cohort_id: int) -> "Patterns":
        own = pattern_values.filter(f"cohort_id = {cohort_id}")
        listed = own.aggregate("covariate, type, min(pattern_id)", "covariate, type").fetchall()
        first_id, values = min(first for *_, first in listed), {}
        for covariate, kind, _ in listed:
            rows = own.filter(ColumnExpression("covariate") == ConstantExpression(covariate))
            table = rows.select("pattern_id, coalesce(value, 'missing') as value").to_arrow_table()
            text = table["value"].combine_chunks().dictionary_encode()
            names = text.dictionary.to_numpy(zero_copy_only=False)
            meanings = (
                names.argsort().argsort() if kind == "categorical" else pd.to_numeric(names, errors="coerce")
            )
            values[covariate] = np.empty(len(table), meanings.dtype)
            values[covariate][table["pattern_id"].to_numpy() - first_id] = meanings[text.indices.to_numpy()]
        return cls(first_id, values)


@dataclass(frozen=True)
class StratumRisks:
    """The risk sets of one site, window, outcome and age group. The other fields are indexed by their `row`."""

    risk_sets: RiskSets
    level_id: Integers
    product_id: Integers
    adjustments: dict[str, list[Term]]
    _rows: dict[str, CohortRows] = field(default_factory=dict)

    def model(self, adjustment: str, exposure: Integers, ties: Ties) -> CohortModel:
        """The reference is exposure 0. All models with one adjustment share their rows."""
        if adjustment not in self._rows:
            finest = self.product_id * (self.level_id.max() + 1) + self.level_id
            self._rows[adjustment] = CohortRows(self.risk_sets, self.adjustments[adjustment], finest)
        return CohortModel(self._rows[adjustment], exposure, 0, ties)


def read_cells(risk_sets: DuckDBPyRelation, window_id: int, outcome: str, products: list[str]) -> Columns:
    """One window's and outcome's risk sets as whole numbers. A product is its place in the list, from 1."""
    known = ConstantExpression(products).cast("varchar[]")
    place = FunctionExpression("list_position", known, ColumnExpression("product"))
    return (
        risk_sets.filter(f"window_id = {window_id} and outcome = '{outcome}'")
        .select(
            *(key for key in ROW_KEYS if key != "product_id"),
            *("persons", "has_event", "is_entry"),
            CoalesceOperator(place, ConstantExpression(0)).alias("product_id"),
            *(SQLExpression(f"{day} - date '1970-01-01'").alias(day) for day in ("first_day", "last_day")),
        )
        .fetchnumpy()
    )


def cells_of_ages(cells: Columns, age_group: str) -> Columns:
    youngest, oldest = age_bounds(age_group)
    inside = np.flatnonzero((youngest <= cells["age_slice"]) & (cells["age_slice"] <= oldest))
    return {name: np.asarray(column).take(inside) for name, column in cells.items()}


def stratum_of(cells: Columns, cohort: Cohort, patterns: Patterns) -> StratumRisks:
    row, examples = group_rows([cells[key] for key in ROW_KEYS])
    rows = {key: cells[key][examples].astype(np.int64) for key in ROW_KEYS}
    events = cells["persons"] * cells["has_event"]
    entrants = np.bincount(row, cells["persons"] * cells["is_entry"])

    def term(name: str, kind: str, values: NDArray[Any]) -> Term:
        if kind == "spline":
            return Term(name, values, spline_knots(values, entrants))
        return Term(name, values, () if kind == "numeric" else None)

    pattern = rows["pattern_id"] - patterns.first_id

    ages = rows["age_slice"]
    if cohort.age_adjustment == "bands":
        ages = np.searchsorted(sorted(cohort.age_bands), ages, side="right")
    terms = [term("age", cohort.age_adjustment, ages), Term("sex", patterns.values["sex"][pattern])]
    for each in covariates(0, cohort):
        values = (
            np.sign(rows["changes"] & each.change_flag)
            if each.change_flag
            else patterns.values[each.covariate][pattern]
        )
        terms.append(term(each.covariate, each.type, values))
    risk_sets = RiskSets(row, cells["first_day"], cells["last_day"], cells["persons"], events)
    return StratumRisks(
        risk_sets, rows["level_id"], rows["product_id"], {"crude": [], "partial": terms[:3], "full": terms}
    )
