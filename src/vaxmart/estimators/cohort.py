"""Hazard ratios of exposure levels against a reference, adjusted for covariates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from vaxmart.estimators.cox import Integers, RiskSets, fit_cox, refit_with_lifelines
from vaxmart.estimators.partial_likelihood import CoxFit, Floats, Ties

Engine = Literal["risk_sets", "lifelines"]

SPLINE_QUANTILES = (0, 0.25, 0.5, 0.75, 1)
MAX_DESIGN_CELLS = 500_000_000
LARGEST_SE = 50.0  # beyond this the data say nothing, and exp() of the interval would overflow


@dataclass(frozen=True)
class Term:
    """A covariate, with one value per row of the design: a level's number, or else a number."""

    name: str
    values: NDArray[Any]
    knots: tuple[float, ...] | None = None
    """None for a categorical term, none (an empty tuple) for a linear one, or those of a natural cubic spline."""

    def at(self, rows: NDArray[Any]) -> "Term":
        return replace(self, values=self.values[rows])


@dataclass(frozen=True)
class HazardRatio:
    """An estimate, or the reason that there is none."""

    log_hr: float | None = None
    se: float | None = None
    reason: str | None = None


def spline_knots(values: ArrayLike, persons: ArrayLike) -> tuple[float, ...]:
    """The range and quartiles of a variable over persons, interpolated as NumPy and R do by default."""
    distinct, position = np.unique(np.asarray(values, dtype=float), return_inverse=True)
    so_far = np.bincount(position, np.asarray(persons)).cumsum()
    ranks = np.array(SPLINE_QUANTILES) * (so_far[-1] - 1)
    below, above = (
        distinct[np.searchsorted(so_far, rank, side="right")] for rank in (np.floor(ranks), np.ceil(ranks))
    )
    return tuple(np.unique(below + (ranks % 1) * (above - below)))


def group_rows(columns: Sequence[NDArray[Any]]) -> tuple[Integers, Integers]:
    """Number the distinct combinations of values. Gives each row's number, and one row of each combination."""
    key, size = np.zeros(len(columns[0]), dtype=np.int64), 1
    for column in columns:
        codes = column if column.dtype.kind in "iub" else pd.factorize(column)[0]
        span = int(codes.max()) + 1
        if size * span >= 2**62:
            key, size = pd.factorize(key)[0], len(key)
        key, size = key * span + codes, size * span
    number, distinct = pd.factorize(key, sort=True)
    example = np.empty(len(distinct), dtype=np.intp)
    example[number] = np.arange(len(number))
    return number, example


def hazard_ratios(
    risk_sets: RiskSets,
    exposure: Integers,
    reference: int,
    terms: Sequence[Term] = (),
    ties: Ties = "efron",
    engine: Engine = "risk_sets",
) -> dict[int, HazardRatio]:
    """One result per exposure level but the reference. `exposure` and the terms are indexed by `risk_sets.row`.

    Person-time in a level with no event is left out, which is the limit of the estimate.
    """
    results = {int(level): HazardRatio(reason="no event in this level") for level in np.unique(exposure)}
    results.pop(reference, None)
    events = np.bincount(risk_sets.row, risk_sets.events, len(exposure))
    if not events[exposure == reference].any():
        return dict.fromkeys(results, HazardRatio(reason="no event in the reference"))
    risk_sets, examples = _informative(risk_sets, events, [Term("", exposure), *terms])
    exposure, terms = exposure[examples], [term.at(examples) for term in terms]
    if not (levels := [int(level) for level in np.unique(exposure) if level != reference]):
        return results
    widest = len(levels) + sum(len(np.unique(term.values)) for term in terms if term.knots is None)
    if widest * (len(exposure) + widest) > MAX_DESIGN_CELLS:
        return dict.fromkeys(
            results, HazardRatio(reason="too many covariate levels; declare numbers as numeric")
        )

    rates = _Rates(risk_sets, len(exposure))
    # The exposure comes last, so that where it is collinear with the covariates it is the one found aliased.
    blocks = [*(_columns(term, rates) for term in terms), _indicators(exposure, levels, reference, rates)]
    design, start = (
        np.hstack([columns for columns, _ in blocks], dtype=float),
        np.concatenate([s for _, s in blocks]),
    )
    fit = fit_cox(design, risk_sets, ties, start)
    if engine == "lifelines" and fit.converged:
        fit = refit_with_lifelines(design, risk_sets, fit)
    aliased = np.split(fit.aliased, np.cumsum([len(start) for _, start in blocks]))
    redundant = [term.name for term, flags in zip(terms, aliased, strict=False) if flags.size and flags.all()]
    first = design.shape[1] - len(levels)
    return results | {level: _result(fit, first + offset, redundant) for offset, level in enumerate(levels)}


def _informative(
    risk_sets: RiskSets, events: NDArray[Any], terms: Sequence[Term]
) -> tuple[RiskSets, Integers]:
    """Drop the levels with no event, and merge the rows that these terms do not tell apart."""
    kept = np.ones(len(events), dtype=bool)
    for term in terms:
        if term.knots is None:
            kept &= np.bincount(term.values, events)[term.values] > 0
    number, examples = group_rows([term.values[kept] for term in terms])
    renumbered = np.full(len(events), -1)
    renumbered[kept] = number
    merged = replace(risk_sets, row=renumbered[risk_sets.row])
    return merged if kept.all() else merged.where(merged.row >= 0), np.flatnonzero(kept)[examples]


class _Rates:
    """Crude rates, whose ratios are a good place for Newton's method to start."""

    def __init__(self, risk_sets: RiskSets, rows: int) -> None:
        self.events = np.bincount(risk_sets.row, risk_sets.events, rows)
        days = risk_sets.persons * (risk_sets.last_day - risk_sets.first_day + 1.0)
        self.person_days = np.bincount(risk_sets.row, days, rows)

    def log_ratios(self, values: Integers, levels: Sequence[int], reference: int) -> Floats:
        compared = [*levels, reference]
        rates = np.bincount(values, self.events)[compared] / np.bincount(values, self.person_days)[compared]
        return np.log(rates[:-1] / rates[-1])


def _indicators(
    values: Integers, levels: Sequence[int], reference: int, rates: _Rates
) -> tuple[NDArray[Any], Floats]:
    return values[:, None] == np.array(levels, dtype=int), rates.log_ratios(values, levels, reference)


def _columns(term: Term, rates: _Rates) -> tuple[NDArray[Any], Floats]:
    """A term's columns with their starting values. A term with one level has none."""
    if term.knots is None:
        reference, *levels = np.unique(term.values)
        return _indicators(term.values, levels, reference, rates)
    basis = term.values[:, None].astype(float)
    if not np.ptp(basis):
        return basis[:, :0], np.zeros(0)
    if len(term.knots) > 2:
        from scipy.interpolate import CubicSpline

        basis = CubicSpline(term.knots, np.eye(len(term.knots))[:, 1:], bc_type="natural")(term.values)
    spread = basis.std(axis=0)
    return (basis - basis.mean(axis=0)) / np.where(spread > 0, spread, 1), np.zeros(basis.shape[1])


def _result(fit: CoxFit, column: int, redundant: list[str]) -> HazardRatio:
    if not fit.identified[column]:
        return HazardRatio(
            reason="the status is collinear with the covariates, or never at risk beside the reference"
        )
    if redundant:
        return HazardRatio(reason=f"collinear covariates: the other terms determine {', '.join(redundant)}")
    if not fit.converged:
        return HazardRatio(reason="the fit did not converge")
    if fit.infinite[column] or fit.standard_errors[column] > LARGEST_SE:
        return HazardRatio(reason="separation: the estimate is infinite")
    return HazardRatio(float(fit.coefficients[column]), float(fit.standard_errors[column]))
