"""A site's profile log partial likelihood in one level's log hazard ratio: all that pooling needs of the site.

Each point of a profile is a Cox model of its own, with that log hazard ratio held. A stratum has a hundred such
models on one design, so they are solved side by side, by a quasi-Newton method that needs only matrix products.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from vaxmart.estimators.cohort_model import NO_RISK, CohortModel, is_too_large
from vaxmart.estimators.partial_likelihood import MAX_STEP
from vaxmart.estimators.terms import Flags, Floats

# From an effectiveness of 99.5% to a hazard ratio of 20. At this spacing, values and slopes give the rest to 1e-6.
GRID = np.linspace(-5.4, 3.0, 15)
NEAR = 3.0  # standard errors
ROUGHLY = 0.1  # how near the maximum the profiles need to start, in twice the log likelihood
SOLVED_BELOW = 6e-6  # each score, over its standard deviation
NEARLY_SOLVED_BELOW = 1e-4  # beyond this the model has failed
QUASI_NEWTON_STEPS = 25
CELLS_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class LikelihoodProfile:
    """The log likelihood, up to a constant, and its slope, at evenly spaced log hazard ratios."""

    log_hr: Floats
    log_likelihood: Floats
    slope: Floats

    @classmethod
    def normal(cls, log_hr: float, se: float) -> "LikelihoodProfile":
        """The parabola that an estimate and its standard error imply."""
        return cls(GRID, -(((GRID - log_hr) / se) ** 2) / 2, (log_hr - GRID) / se**2)


NOTHING = LikelihoodProfile(np.empty(0), np.empty(0), np.empty(0))
"""The profile of a site whose data say nothing of the level."""


def grid_around(log_hr: float, se: float) -> Floats:
    """The few points that hold an estimate's own interval, for a site that is pooled with no other."""
    return np.asarray(log_hr + np.arange(-3, 4) * 0.85 * se)


def profile_likelihoods(
    model: CohortModel, grids: Mapping[int, Floats]
) -> dict[int, LikelihoodProfile | None]:
    """The profile of each level in `grids`, at its points.

    A level and the reference stay in, even with no event. Any other level with none is left out. A level that
    says nothing, as where neither it nor the reference has an event, gets `NOTHING`. None is a model that failed.
    """
    silent: dict[int, LikelihoodProfile | None] = dict.fromkeys(grids, NOTHING)
    position = {
        level: number
        for number, level in enumerate(model.levels)
        if level in grids
        and model.levels[0] == model.reference
        and model.counts[0] + model.counts[number] > 0
    }
    if not position or is_too_large(model.terms):
        return silent | dict.fromkeys(position)
    solver = _Solver(model)
    wanted = [(number, grids[level]) for level, number in position.items()]
    at_once = max(CELLS_AT_ONCE // (solver.cells * max(len(grid) for _, grid in wanted)), 1)
    batches = (wanted[first : first + at_once] for first in range(0, len(wanted), at_once))
    return silent | dict(
        zip(position, (each for batch in batches for each in solver.profiles(batch)), strict=True)
    )


class _Solver:
    """Levels are numbered from the reference's column."""

    def __init__(self, model: CohortModel) -> None:
        self.models, self.counts, self.empty, self.crude = (
            model.cox,
            model.counts,
            model.is_empty,
            model.crude,
        )
        self.reference = model.columns[model.reference]
        self.cells = len(model.rows.examples) + int(self.counts.sum()) + len(self.crude) ** 2
        self.fit = model.fit if model.is_fitted else model.fit_from(self.crude[: self.reference], ROUGHLY)
        self.best, self.information = self.fit.coefficients, self.fit.information
        self.expected = self.models.expected(self.best, without=model.is_exposure)
        self.spread = self.models.events.spread

    def profiles(self, wanted: Sequence[tuple[int, Floats]]) -> list[LikelihoodProfile | None]:
        sizes = [len(grid) for _, grid in wanted]
        held = np.array([self._held(level) for level, _ in wanted])
        inverse = np.repeat([self._inverse(each) for each in held], sizes, axis=0)
        start = np.vstack([self._start(level, grid) for level, grid in wanted])
        held = np.repeat(held, sizes, axis=0)
        with np.errstate(all="ignore"):  # a model that overflows is solved again, with care
            beta, value, score = self._quasi_newton(start.copy(), held, inverse)
            for number in np.flatnonzero(~self._solved(score, held)):
                beta[number] = self._from_crude_rates(start[number], held[number])
                (value[number],), (score[number],) = self.models.at(beta[number][None])
        value[~self._solved(score, held, NEARLY_SOLVED_BELOW)] = np.nan
        parts = (np.split(each, np.cumsum(sizes)[:-1]) for each in (beta, value, score))
        return [_profile(grid, *part) for (_, grid), *part in zip(wanted, *parts, strict=True)]

    def _held(self, level: int) -> Flags:
        held = self.empty.copy()
        held[[self.reference, self.reference + level]] = True
        return held

    def _inverse(self, held: Flags) -> Floats:
        """Of the information at the maximum. The small ridge lets an aliased column stay where it is."""
        free, inverse = np.ix_(~held, ~held), np.zeros_like(self.information)
        inverse[free] = np.linalg.inv(self.information[free] + np.diag(1e-8 * self.spread[~held] ** 2))
        return inverse

    def _start(self, level: int, grid: Floats) -> Floats:
        """Near the maximum, the others follow the level as their covariance with it says.

        Further out the covariates stay at their best, and the level and the reference share their events.
        """
        start = np.tile(np.where(self.empty, NO_RISK, self.best), (len(grid), 1))
        expected = self.expected[0] + self.expected[level] * np.exp(grid)
        start[:, self.reference] = np.log((self.counts[0] + self.counts[level]) / expected)
        start[:, self.reference + level] = start[:, self.reference] + grid
        column = self.reference + level
        if self.counts[0] and self.fit.is_maximum and self.fit.identified[column]:
            covariance, away = self.fit.covariance[column], grid - self.best[column]
            near = away**2 < min(NEAR**2 * covariance[column], 1)
            start[near] = self.best + np.outer(away[near], covariance / covariance[column])
        return start

    def _solved(self, score: Floats, held: Flags, below: float = SOLVED_BELOW) -> Flags:
        return np.asarray((held | (np.abs(score) < below * self.spread)).all(axis=1))

    def _from_crude_rates(self, start: Floats, held: Flags) -> Floats:
        """With a few events the covariates separate them, and the best coefficients are too far out to start from."""
        compared = held & (start != NO_RISK)
        beta = np.where(held, start - compared * start[compared].max(), self.crude)
        return self.models.climb(beta, held)

    def _quasi_newton(self, beta: Floats, held: Flags, inverse: Floats) -> tuple[Floats, Floats, Floats]:
        """BFGS, with a row for each model. Some may be left unsolved."""
        value, score = self.models.at(beta)
        rows = np.arange(len(beta))
        for _ in range(QUASI_NEWTON_STEPS):
            going = ~self._solved(score[rows], held[rows]) & np.isfinite(value[rows])
            rows, inverse = rows[going], inverse[going]
            if not len(rows):
                break
            before = score[rows]
            step = (inverse @ before[:, :, None])[:, :, 0]
            step /= np.maximum(np.abs(step).max(axis=1, keepdims=True) / MAX_STEP, 1)
            beta[rows] += step
            value[rows], score[rows] = self.models.at(beta[rows])
            fall = before - score[rows]
            foreseen, bend = (inverse @ fall[:, :, None])[:, :, 0], (fall * step).sum(axis=1, keepdims=True)
            half = ((1 + (fall * foreseen).sum(axis=1, keepdims=True) / bend) * step / 2 - foreseen) / bend
            inverse += np.stack([half, step], axis=2) @ np.stack([step, half], axis=1)
        return beta, value, score


def _profile(grid: Floats, beta: Floats, value: Floats, score: Floats) -> LikelihoodProfile | None:
    """The slope is taken along the path of the coefficients, which makes up for what is left of their scores."""
    slope = (np.gradient(beta, grid, axis=0) * score).sum(axis=1)
    return LikelihoodProfile(grid, value - value.max(), slope) if np.isfinite(value + slope).all() else None
