"""Weekly effectiveness with its bootstrap draws, from a fitted curve or straight from the windows."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from vaxmart.estimators.impact.curves import HIGHEST_VE, Decay
from vaxmart.estimators.impact.decay import DecayFit
from vaxmart.estimators.impact.draws import DRAWS, Booleans, Floats, Integers, Interval, summarise
from vaxmart.estimators.impact.flags import Flag, raised
from vaxmart.estimators.impact.windows import WindowEstimates

Bootstrap = Literal["tangent", "curve"]

# The `curve` bootstrap gives up where fewer than one draw in this many is within bounds.
_ROUNDS = 50


@dataclass(frozen=True)
class WeeklyEffectiveness:
    """A bootstrap table with a row per week of the season. NaN is no estimate, or in the draws no interval."""

    table: Floats
    extrapolated: Booleans
    flags: frozenset[Flag] = frozenset()
    reason: str | None = None

    @classmethod
    def unknown(cls, weeks: int, draws: int, reason: str | None) -> "WeeklyEffectiveness":
        return cls(np.full((weeks, draws + 1), np.nan), np.zeros(weeks, dtype=bool), reason=reason)

    def interval(self) -> Interval:
        return summarise(self.table)


def interpolate(
    fit: DecayFit, weeks: int, rng: np.random.Generator, draws: int = DRAWS, bootstrap: Bootstrap = "tangent"
) -> WeeklyEffectiveness:
    """Draw the curve's parameters from their normal distribution, and turn each draw into weekly values.

    `curve` puts a draw into the curve's formula, and replaces one that is out of bounds. `tangent` puts it
    into the curve's first-order expansion on the log hazard ratio scale, where no draw is out of bounds.
    """
    if fit.parameters is None:
        return WeeklyEffectiveness.unknown(weeks, draws, fit.reason)
    season, span = np.arange(weeks), fit.windows.span
    table = np.full((weeks, draws + 1), np.nan)
    table[:, 0] = fit.decay.effectiveness(fit.parameters, season)
    flags = fit.flags
    if fit.covariance is not None and bootstrap == "tangent":
        change = fit.decay.gradient(fit.parameters, season) @ _normal(fit.covariance, draws, rng).T
        highest_in_windows = fit.decay.effectiveness(fit.parameters, span).max()
        table[:, 1:] = _on_log_scale(table[:, :1], change, highest_in_windows)
    elif fit.covariance is not None:
        table[:, 1:] = _through_curve(fit.decay, fit.parameters, fit.covariance, season, draws, rng)
        flags |= raised({Flag.DRAWS_OUT_OF_BOUNDS: np.isnan(table).any()})
    return WeeklyEffectiveness(table, (season < span[0]) | (season > span[-1]), flags)


def nearest_window(
    windows: WindowEstimates,
    weeks: int,
    rng: np.random.Generator,
    draws: int = DRAWS,
    correlated: bool = True,
) -> WeeklyEffectiveness:
    """No interpolation: of the windows that cover a week, the one centred nearest (or the earlier) gives it."""
    if not len(windows):
        return WeeklyEffectiveness.unknown(weeks, draws, "there is no window estimate")
    season = np.arange(weeks)
    covers = windows.covers(season)
    centre = windows.first_week + (windows.weeks - 1) / 2
    nearest = np.where(covers, np.abs(season - centre[:, None]), np.inf).argmin(axis=0)
    correlation = windows.correlation() if correlated else np.eye(len(windows))
    errors = _normal(correlation * np.outer(windows.se, windows.se), draws, rng).T
    log_hr = windows.log_hr[:, None] + np.column_stack([np.zeros(len(windows)), errors])
    table = np.minimum(-np.expm1(log_hr), HIGHEST_VE)[nearest]
    table[~covers.any(axis=0)] = np.nan
    flags = raised({Flag.NEGATIVE_ESTIMATES: (windows.log_hr > 0).any()})
    return WeeklyEffectiveness(table, np.zeros(weeks, dtype=bool), flags)


def _normal(covariance: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """Centred draws. The symmetric root, unlike a bare eigenvector basis, is the same on every machine."""
    sd = np.sqrt(np.diag(covariance))
    values, vectors = np.linalg.eigh(covariance / np.outer(sd, sd))
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    return np.asarray(rng.standard_normal((draws, len(sd))) @ root * sd)


def _on_log_scale(ve: Floats, change: Floats, highest_in_windows: float) -> Floats:
    """Apply a first-order change in VE as a change in log(1 - VE).

    A curve carried back towards 100% has no usable log scale, so it keeps that of the windows' highest week.
    """
    hazard_ratio = 1 - np.minimum(ve, highest_in_windows)
    log_change = np.minimum(-change / hazard_ratio, 20)
    return np.asarray(np.minimum(ve - hazard_ratio * np.expm1(log_change), HIGHEST_VE))


def _through_curve(
    decay: Decay,
    parameters: Floats,
    covariance: Floats,
    season: Integers,
    draws: int,
    rng: np.random.Generator,
) -> Floats:
    allowed = np.empty((0, len(parameters)))
    for _ in range(_ROUNDS):
        candidates = parameters + _normal(covariance, draws, rng)
        allowed = np.vstack([allowed, candidates[decay.allows(candidates)]])
        if len(allowed) >= draws:
            return decay.effectiveness(allowed[:draws], season).T
    return np.full((len(season), draws), np.nan)
