"""Exact Cox models on grouped follow-up.

On a time scale of whole days, persons with the same covariates are interchangeable: the partial likelihood
needs only how many of them are at risk, and how many have the event, on each day.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vaxmart.estimators.factored import FactoredDesign
from vaxmart.estimators.partial_likelihood import CONVERGED, CoxFit, Events, RiskSums, Ties, climb, maximise
from vaxmart.estimators.terms import Flags, Floats, Integers

MAX_DENSE_CELLS = 1_000_000

Design = Floats | FactoredDesign


@dataclass(frozen=True)
class RiskSets:
    """Groups of persons who share a row of the design and are at risk from `first_day` to `last_day` inclusive.

    `events` of them have the event on the last day. One row per person, with `persons` 1, is a special case.
    """

    row: Integers
    first_day: Integers
    last_day: Integers
    persons: Integers
    events: Integers

    def where(self, kept: Flags | Integers) -> "RiskSets":
        return RiskSets(*(column[kept] for column in vars(self).values()))


class AtRisk:
    """Who is at risk on each day with an event, by row. Any design with these rows can be fitted on it."""

    def __init__(self, risk_sets: RiskSets, rows: int, columns: int) -> None:
        self.cases = risk_sets.where(np.flatnonzero(risk_sets.events))
        event_days, self.day_of_case = np.unique(self.cases.last_day, return_inverse=True)
        self.is_small = rows * (columns + len(event_days)) <= MAX_DENSE_CELLS
        """Whether a model is better off with whole matrices, of its design and of the numbers at risk."""
        self.numbers = (_CountsAtRisk if self.is_small else _ChangesAtRisk)(risk_sets, rows, event_days)


class CoxModel:
    """One design on its risk sets: to be fitted, or to be evaluated at many sets of coefficients at once."""

    def __init__(self, design: Design, at_risk: AtRisk, ties: Ties) -> None:
        cases = at_risk.cases
        self.design, self.ties, self.at_risk = design, ties, at_risk.numbers
        self.events = Events(at_risk.day_of_case, design[cases.row], cases.events.astype(np.int64))
        self._sums = self.at_risk.summing(design)

    def fit(
        self, start: Floats | None = None, held: Flags | None = None, within: float = CONVERGED
    ) -> CoxFit:
        return maximise(self._risk_sums, self.events, self.ties, start, held, within)

    def climb(self, start: Floats, held: Flags) -> Floats:
        return climb(self._risk_sums, self.events, self.ties, start, held)

    def _risk_sums(self, beta: Floats) -> RiskSums:
        return self._sums(np.exp(self.design @ beta))

    def at(self, beta: Floats) -> tuple[Floats, Floats]:
        """The log likelihood and the score. `beta` and the score have a row for each model."""
        cases, by_day, (day, fraction) = self.events, self.events.by_day, self.events.one_by_one(self.ties)
        risk, case_risk = self.design @ beta.T, np.exp(cases.design @ beta.T)
        np.exp(risk, out=risk)
        total = self.at_risk.by_day(risk)
        inverse = 1 / (total[day] - fraction[:, None] * (by_day @ case_risk)[day])
        first_of_day = np.searchsorted(day, np.arange(len(total)))
        hazard, tied = (
            np.add.reduceat(each, first_of_day) for each in (inverse, fraction[:, None] * inverse)
        )
        risk *= self.at_risk.by_row(hazard)
        observed = cases.count @ cases.design
        score = observed - risk.T @ self.design + (case_risk * (by_day.T @ tied)).T @ cases.design
        return beta @ observed + np.log(inverse).sum(axis=0), score

    def expected(self, beta: Floats, without: Flags) -> Floats:
        """For each of the indicator columns `without`, the events to expect there if their coefficients were 0."""
        risk = np.exp(self.design @ beta)
        exposure = self.at_risk.by_row(self.events.by_day.sum(axis=1) / self.at_risk.by_day(risk))
        return np.asarray(((exposure * risk) @ self.design)[without] * np.exp(-beta[without]))


class _CountsAtRisk:
    """The numbers at risk, by day with an event and row of the design."""

    def __init__(self, risk_sets: RiskSets, rows: int, event_days: Integers) -> None:
        enters, leaves = _among_event_days(risk_sets, event_days)
        cells, persons = (len(event_days) + 1) * rows, risk_sets.persons.astype(float)
        changes = np.bincount(enters * rows + risk_sets.row, persons, cells)
        changes -= np.bincount(leaves * rows + risk_sets.row, persons, cells)
        self.counts = changes.reshape(-1, rows)[:-1].cumsum(axis=0)

    def by_day(self, of_rows: Floats) -> Floats:
        """Each day's sum, over the persons at risk, of their row's value."""
        return np.asarray(self.counts @ of_rows)

    def by_row(self, of_days: Floats) -> Floats:
        """Each row's sum, over its persons and their days at risk, of the day's value."""
        return np.asarray(self.counts.T @ of_days)

    def summing(self, design: Any) -> Callable[[Floats], RiskSums]:
        def sums(risk: Floats) -> RiskSums:
            def second_moment(day_weights: Floats) -> Floats:
                scaled = np.sqrt(np.maximum(self.by_row(day_weights), 0) * risk)[:, None] * design
                return np.asarray(scaled.T @ scaled)

            return RiskSums(self.by_day(risk), self.by_day(risk[:, None] * design), second_moment)

        return sums


class _ChangesAtRisk:
    """The same for a large model, from the days on which a row gains or loses persons."""

    def __init__(self, risk_sets: RiskSets, rows: int, event_days: Integers) -> None:
        from scipy.sparse import coo_array

        day = np.concatenate(_among_event_days(risk_sets, event_days))
        row = np.tile(risk_sets.row, 2)
        persons = np.concatenate([risk_sets.persons, -risk_sets.persons], dtype=float)
        kept = np.flatnonzero(day < len(event_days))
        self.changes = coo_array((persons[kept], (row[kept], day[kept])), (rows, len(event_days))).tocsr()
        self.day = self.changes.indices.astype(np.intp)
        self.row = np.repeat(np.arange(rows), np.diff(self.changes.indptr))

    def by_day(self, of_rows: Floats) -> Floats:
        return np.cumsum(self.changes.T @ of_rows, axis=0)

    def by_row(self, of_days: Floats) -> Floats:
        return np.asarray(self.changes @ np.cumsum(of_days[::-1], axis=0)[::-1])

    def summing(self, design: Any) -> Callable[[Floats], RiskSums]:
        by_day = design.summing_by(self.day, self.changes.shape[1], self.row)
        return lambda risk: RiskSums(
            self.by_day(risk),
            by_day(self.changes.data * risk[self.row]).cumsum(axis=0),
            lambda day_weights: design.second_moment(self.by_row(day_weights) * risk),
        )


def _among_event_days(risk_sets: RiskSets, event_days: Integers) -> tuple[Integers, Integers]:
    """The position of each group's first event day at risk, and of the first one after it has left."""
    origin = risk_sets.first_day.min()
    days_before = np.searchsorted(event_days, np.arange(origin, risk_sets.last_day.max() + 2))
    return days_before[risk_sets.first_day - origin], days_before[risk_sets.last_day + 1 - origin]


def refit_with_lifelines(design: Design, risk_sets: RiskSets, fit: CoxFit) -> CoxFit:
    """The same model by lifelines, from a cold start, with Efron ties. `fit` says which columns can be estimated."""
    import pandas as pd
    from lifelines import CoxTimeVaryingFitter
    from lifelines.exceptions import ConvergenceError

    # Efron's correction counts rows, so each case gets a row; the others can share one through its weight.
    censored = np.flatnonzero(risk_sets.persons > risk_sets.events)
    cases = np.repeat(np.arange(len(risk_sets.events)), risk_sets.events)
    groups, free, origin = np.concatenate([censored, cases]), ~fit.aliased, risk_sets.first_day.min()
    splits = pd.DataFrame(design[risk_sets.row[groups]][:, free]).add_prefix("x")
    splits["start"], splits["stop"] = (
        risk_sets.first_day[groups] - origin,
        risk_sets.last_day[groups] + 1 - origin,
    )
    splits["event"] = np.arange(len(groups)) >= len(censored)
    splits["weight"] = np.where(splits["event"], 1, (risk_sets.persons - risk_sets.events)[groups])
    try:
        fitter = CoxTimeVaryingFitter().fit(
            splits, "event", weights_col="weight", fit_options={"precision": 1e-11, "r_precision": 1e-15}
        )
    except ConvergenceError:
        return replace(fit, converged=False)
    coefficients, covariance = np.zeros_like(fit.coefficients), np.zeros_like(fit.covariance)
    coefficients[free], covariance[np.ix_(free, free)] = fitter.params_, fitter.variance_matrix_
    return replace(
        fit, coefficients=coefficients, covariance=covariance, log_likelihood=fitter.log_likelihood_
    )
