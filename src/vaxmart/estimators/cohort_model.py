"""A cohort's Cox model, set up once for its estimates, its profiles and each way to divide the exposure."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from vaxmart.estimators.cox import AtRisk, CoxModel, Design, RiskSets
from vaxmart.estimators.factored import FactoredDesign
from vaxmart.estimators.once import once
from vaxmart.estimators.partial_likelihood import CONVERGED, CoxFit, Ties
from vaxmart.estimators.terms import (
    Flags,
    Floats,
    Integers,
    Term,
    design_matrix,
    group_rows,
    in_levels_with_events,
    widest,
)

MAX_DESIGN_CELLS = 500_000_000
NO_RISK = -100.0  # the log hazard ratio that stands for a level left out


class CohortRows:
    """Risk sets over the distinct rows of some covariates and of the `finest` division of the exposure.

    The arguments are indexed by `risk_sets.row`. A covariate's level with no event is left out, unless all are.
    """

    def __init__(self, risk_sets: RiskSets, terms: Sequence[Term], finest: Integers) -> None:
        self.given_terms, self.given_events = terms, np.bincount(risk_sets.row, risk_sets.events, len(finest))
        kept = in_levels_with_events(terms, self.given_events) | (not self.given_events.any())
        rows = np.flatnonzero(kept)
        number, examples = group_rows([*(term.values[rows] for term in terms), finest[rows]])
        renumbered = np.full(len(kept), -1)
        renumbered[rows] = number
        merged = replace(risk_sets, row=renumbered[risk_sets.row])
        self.risk_sets = merged if kept.all() else merged.where(np.flatnonzero(merged.row >= 0))
        self.examples = rows[examples]
        self.terms = [term.at(self.examples) for term in terms]
        self.fitted: Floats | None = None
        """The covariates' coefficients in an earlier model on these rows, from which the next one starts."""
        self._most_levels = len(Term("", finest).levels)

    @once
    def at_risk(self) -> AtRisk:
        return AtRisk(self.risk_sets, len(self.examples), widest(self.terms) + self._most_levels)

    @once
    def crude(self) -> list[Floats]:
        """For each categorical term, the log ratios of its levels' crude rates."""
        sets, cases = self.risk_sets, self.at_risk.cases
        days = np.bincount(
            sets.row, sets.persons * (sets.last_day - sets.first_day + 1.0), len(self.examples)
        )
        rates = (
            np.bincount(term.values[cases.row], cases.events)[term.levels]
            / np.bincount(term.values, days)[term.levels]
            if term.is_categorical
            else np.ones(1)
            for term in self.terms
        )
        return [np.log(each[1:] / each[0]) for each in rates]


class CohortModel:
    """The covariates' columns, then one for each level of the exposure, the reference first.

    The exposure comes last so that, where it is collinear with the covariates, it is the one found aliased.
    """

    def __init__(self, rows: CohortRows, exposure: Integers, reference: int, ties: Ties = "efron") -> None:
        self.rows, self.reference, self.ties = rows, reference, ties
        events = np.bincount(exposure, rows.given_events)
        self.events = {int(level): int(events[level]) for level in Term("", exposure).levels}
        own = exposure[rows.examples]
        self.terms = [
            *rows.terms,
            Term("the exposure", np.where(own == reference, 0, own + 1), has_reference=False),
        ]
        self.levels = [int(number) - 1 if number else reference for number in self.terms[-1].levels]
        """Those that have a column, in its order."""
        self.counts = events[self.levels]

    @classmethod
    def of(
        cls,
        risk_sets: RiskSets,
        exposure: Integers,
        reference: int,
        terms: Sequence[Term] = (),
        ties: Ties = "efron",
    ) -> Self:
        """`exposure` and the terms are indexed by `risk_sets.row`."""
        return cls(CohortRows(risk_sets, terms, exposure), exposure, reference, ties)

    @once
    def _design(self) -> tuple[Design, Integers]:
        if not self.rows.at_risk.is_small:
            return FactoredDesign.of(self.terms)
        whole = design_matrix(self.terms, len(self.rows.examples))
        return whole.matrix, whole.term

    @once
    def cox(self) -> CoxModel:
        return CoxModel(self._design[0], self.rows.at_risk, self.ties)

    @property
    def term_of_column(self) -> Integers:
        return self._design[1]

    @once
    def columns(self) -> dict[int, int]:
        """Of each level."""
        return dict(zip(self.levels, np.flatnonzero(self.is_exposure).tolist(), strict=True))

    @once
    def is_exposure(self) -> Flags:
        return np.asarray(self.term_of_column == len(self.rows.terms))

    @once
    def is_empty(self) -> Flags:
        """The columns of the levels with no event."""
        return np.concatenate([np.zeros((~self.is_exposure).sum(), dtype=bool), self.counts == 0])

    @once
    def crude(self) -> Floats:
        """The covariates' ratios of crude rates, which are a good place for Newton's method to start."""
        start = np.zeros(len(self.term_of_column))
        for position, ratios in enumerate(self.rows.crude):
            if ratios.size:
                start[self.term_of_column == position] = ratios
        return start

    @once
    def fit(self) -> CoxFit:
        fit = self.fit_from(self.crude[~self.is_exposure] if self.rows.fitted is None else self.rows.fitted)
        if fit.is_maximum:
            self.rows.fitted = fit.coefficients[~self.is_exposure]
        return fit

    @property
    def is_fitted(self) -> bool:
        """Whether `fit` is at hand, and is a maximum."""
        return "fit" in vars(self) and self.fit.is_maximum

    def fit_from(self, covariates: Floats, within: float = CONVERGED) -> CoxFit:
        """The first level with an event is held at 0, and those with none at `NO_RISK`."""
        start = np.concatenate([covariates, np.zeros(len(self.levels))])
        first, held = np.argmax(self.counts > 0), self.is_empty.copy()
        held[len(covariates) + first] = True
        with np.errstate(all="ignore"):
            ratios = np.log(self.counts / self.cox.expected(start, self.is_exposure))
            start[self.is_exposure] = np.where(self.counts > 0, ratios - ratios[first], NO_RISK)
        return self.cox.fit(start, held, within)

    def risk_sets_with_events(self) -> RiskSets:
        """Without the levels that have none."""
        exposure, sets = self.terms[-1], self.rows.risk_sets
        return sets.where(np.isin(exposure.values, exposure.levels[self.counts > 0])[sets.row])


def is_too_large(terms: Sequence[Term]) -> bool:
    width = widest(terms)
    return width * (len(terms[0].values) + width) > MAX_DESIGN_CELLS
