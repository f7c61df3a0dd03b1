"""Maximising Cox's partial likelihood from its risk sums.

The likelihood needs only three sums over those at risk on each day with an event. Whoever knows the structure
of the data computes them, so no model has to be expanded to one row per person.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Ties = Literal["efron", "breslow"]

MAX_ITERATIONS = 60
MAX_HALVINGS = 30
MAX_STEP = 5.0  # on the log scale, for a typical value of the column
NEARLY_CONVERGED = 1e-9  # the Newton decrement: twice the log likelihood that remains to be gained
CONVERGED = 1e-14
ALIASED_BELOW = 1e-10  # the share of a column's second moment that the columns before it leave unexplained
STILL_MOVING = 1e-3
FLAT_BELOW = 1e-7  # each score, over its spread


@dataclass(frozen=True)
class RiskSums:
    """Sums over those at risk, of r = exp(x'beta), for each day with an event."""

    total: Floats
    """Per day, the sum of r."""
    first_moment: Floats
    """Per day and column, the sum of r x."""
    second_moment: Callable[[Floats], Floats]
    """Given a weight per day, the weighted total over the days of the sum of r x x'."""


@dataclass(frozen=True)
class Events:
    """Events, grouped as the caller likes. Every day of the risk sums has at least one."""

    day: NDArray[np.intp]
    """Positions in the risk sums."""
    design: Floats
    count: NDArray[np.int64]

    @cached_property
    def by_day(self) -> Any:
        """The sparse matrix that adds up, for each day, a value of each of its events."""
        from scipy.sparse import csr_array

        return csr_array((self.count, (self.day, np.arange(len(self.day)))), dtype=float)

    @cached_property
    def spread(self) -> Floats:
        """About the standard deviation of each column's score."""
        return np.sqrt(np.maximum(self.count @ self.design**2, 1))

    def one_by_one(self, ties: Ties) -> tuple[NDArray[np.intp], Floats]:
        """Each event's day, in order, and the fraction of that day's cases that Efron takes out of its risk set."""
        tied = np.bincount(self.day, self.count).astype(np.int64)
        day = np.repeat(np.arange(len(tied)), tied)
        order = np.arange(len(day)) - (np.cumsum(tied) - tied)[day]
        return day, order / tied[day] if ties == "efron" else np.zeros(len(day))


@dataclass(frozen=True)
class CoxFit:
    """Coefficients with their model-based covariance. Use only those that are `estimable`."""

    coefficients: Floats
    covariance: Floats
    information: Floats
    log_likelihood: float
    converged: bool
    aliased: Flags
    """Columns that the ones before them determine, which are held at zero, and those that the caller held."""
    identified: Flags
    """False for an aliased column and for those that determine it."""
    infinite: Flags
    """Columns along which the likelihood rises without end (separation). The others are at their limit."""

    @property
    def is_maximum(self) -> bool:
        return self.converged and not self.infinite.any()

    @property
    def estimable(self) -> Flags:
        return self.identified & ~self.infinite & self.converged

    @property
    def standard_errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))


@dataclass(frozen=True)
class _Point:
    log_likelihood: float
    score: Floats
    information: Floats
    squares: Floats
    """The uncentred second moment of each column: the scale against which its information is judged."""


class _Likelihood:
    def __init__(self, risk_sums: Callable[[Floats], RiskSums], events: Events, ties: Ties) -> None:
        self.risk_sums, self.events = risk_sums, events
        self.by_day = events.by_day
        self.observed = events.count @ events.design
        self.day, self.fraction = events.one_by_one(ties)

    def at(self, beta: Floats) -> _Point:
        sums, design, fraction = self.risk_sums(beta), self.events.design, self.fraction
        risk = np.exp(design @ beta)
        case_total, case_moment = self.by_day @ risk, self.by_day @ (risk[:, None] * design)
        inverse = 1 / (sums.total[self.day] - fraction * case_total[self.day])
        a0, a1, b0, b1, b2 = (
            np.asarray(np.bincount(self.day, term), dtype=np.float64)
            for term in (
                inverse,
                fraction * inverse,
                inverse**2,
                fraction * inverse**2,
                (fraction * inverse) ** 2,
            )
        )
        second = (
            sums.second_moment(a0) - (design.T * (self.events.count * risk * a1[self.events.day])) @ design
        )
        moment = sums.first_moment
        cross = (moment.T * b1) @ case_moment
        outer = (moment.T * b0) @ moment - cross - cross.T + (case_moment.T * b2) @ case_moment
        return _Point(
            log_likelihood=float(self.observed @ beta + np.log(inverse).sum()),
            score=self.observed - a0 @ moment + a1 @ case_moment,
            information=second - outer,
            squares=np.diag(second),
        )


def maximise(
    risk_sums: Callable[[Floats], RiskSums],
    events: Events,
    ties: Ties = "efron",
    start: Floats | None = None,
    held: Flags | None = None,
    within: float = CONVERGED,
) -> CoxFit:
    """Newton's method with step halving. Centre any numeric column, so that exp(x'beta) stays in range.

    The columns that are `held` keep their starting values. A larger `within` stops sooner, for a rough fit.
    """
    likelihood = _Likelihood(risk_sums, events, ties)
    beta = np.zeros(events.design.shape[1]) if start is None else start.copy()
    held = np.zeros(len(beta), dtype=bool) if held is None else held
    with np.errstate(all="ignore"):  # a step that overflows is halved
        point = likelihood.at(beta)
        aliased, identified = _aliasing(point, held)
        if beta[aliased & ~held].any():
            beta[aliased & ~held] = 0
            point = likelihood.at(beta)
        free = np.ix_(~aliased, ~aliased)
        scale = np.sqrt(point.squares / events.count.sum())
        covariance, step = np.zeros_like(point.information), np.zeros_like(beta)
        converged, previous = False, np.inf
        for _ in range(MAX_ITERATIONS):
            if (inverse := _inverse(point.information[free])) is None:
                break
            covariance[free] = inverse
            step = covariance @ point.score
            decrement = float(step @ point.score)
            # Under separation the decrement falls slowly, so one step past nearly is as near as it gets.
            if converged := decrement < within or max(decrement, previous) < NEARLY_CONVERGED:
                break
            limit = min(1.0, MAX_STEP / np.max(np.abs(step) * scale))
            if (improved := _improve(likelihood, beta, point, limit * step)) is None:
                break
            (beta, point), previous = improved, decrement
    infinite = np.abs(step) * scale > STILL_MOVING
    return CoxFit(
        beta + step
        if converged and not infinite.any()
        else beta,  # so that it hardly matters where it started
        covariance,
        point.information,
        point.log_likelihood,
        bool(converged),
        aliased,
        identified,
        infinite,
    )


def climb(
    risk_sums: Callable[[Floats], RiskSums], events: Events, ties: Ties, start: Floats, held: Flags
) -> Floats:
    """Coefficients at which the likelihood is as good as highest, even if that is only a limit (separation).

    The information is then singular, so each Newton step has a ridge, which shrinks with the score.
    """
    likelihood, beta, free = _Likelihood(risk_sums, events, ties), start.copy(), ~held
    scale = events.spread[free]
    with np.errstate(all="ignore"):
        point = likelihood.at(beta)
        for _ in range(2 * MAX_ITERATIONS):
            if not (steepness := np.abs(point.score[free] / scale).max(initial=0)) > FLAT_BELOW:
                break
            ridged = point.information[np.ix_(free, free)] + np.diag(steepness * scale**2 / MAX_STEP)
            step = np.zeros_like(beta)
            step[free] = np.linalg.solve(ridged, point.score[free])
            if (improved := _improve(likelihood, beta, point, step)) is None:
                break
            beta, point = improved
    return beta


def _improve(
    likelihood: _Likelihood, beta: Floats, point: _Point, step: Floats
) -> tuple[Floats, _Point] | None:
    rounding = 1e-11 * (1 + abs(point.log_likelihood))
    for _ in range(MAX_HALVINGS):
        trial = likelihood.at(beta + step)
        if np.isfinite(trial.log_likelihood) and trial.log_likelihood >= point.log_likelihood - rounding:
            return beta + step, trial
        step = step / 2
    return None


def _inverse(information: Floats) -> Floats | None:
    try:
        root = np.linalg.inv(np.linalg.cholesky(information))
    except np.linalg.LinAlgError:
        return None
    return root.T @ root if np.isfinite(root).all() else None


def _aliasing(point: _Point, held: Flags) -> tuple[Flags, Flags]:
    """Sweep the columns in order: one with no information left is a combination of those before it."""
    scale = np.sqrt(np.where(point.squares > 0, point.squares, 1))
    information = point.information / np.outer(scale, scale)
    remaining, aliased = information.copy(), np.zeros(len(scale), dtype=bool)
    for column in range(len(scale)):
        pivot = remaining[column, column]
        aliased[column] = held[column] or not pivot > ALIASED_BELOW
        if not aliased[column]:
            remaining -= np.outer(remaining[column], remaining[column] / pivot)
    identified = ~aliased
    if (determined := aliased & ~held).any() and identified.any():
        kept = ~aliased
        recipes = np.linalg.solve(information[np.ix_(kept, kept)], information[np.ix_(kept, determined)])
        identified[kept] = np.abs(recipes).max(axis=1) < 1e-6
    return aliased, identified
