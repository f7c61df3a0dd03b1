"""Bias and coverage of pooled effectiveness, in simulated networks with many events or few, alike or not."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from benchmarks.validation.calibration import Calibration, calibrate
from vaxmart.designs.pooling.settings import Pooling
from vaxmart.estimators.cohort_model import CohortModel
from vaxmart.estimators.cox import RiskSets
from vaxmart.estimators.likelihood_pooling import pool_many_profiles
from vaxmart.estimators.pooling import METHODS, pool_many
from vaxmart.estimators.profiles import GRID, NOTHING, LikelihoodProfile, profile_likelihoods
from vaxmart.estimators.terms import NORMAL_QUANTILE, Flags, Floats, Integers, Term

NETWORKS_PER_STUDY = 4  # a study pools many comparisons
MINIMUMS = Pooling.model_validate({"protocol": "pooling"})
DAYS, PERSONS = 56, 50_000


@dataclass(frozen=True)
class Network:
    """`events` is what a median site expects in its reference, and `tau` how far the sites' log hazard ratios vary."""

    sites: int
    events: int
    ve: int = 60
    tau: float = 0.0
    are_equal: bool = False
    """Equal sites with equal person-time on both sides. Otherwise sizes vary, and the exposed have twice as much."""

    def __str__(self) -> str:
        return f"{self.sites}{' equal' * self.are_equal} sites, {self.ve}%, tau {self.tau:g}, {self.events} events"


NETWORKS = (
    Network(3, 100),
    Network(6, 100),
    Network(3, 100, tau=0.3),
    Network(6, 100, tau=0.3),
    Network(10, 100, tau=0.3),
    Network(6, 10),
    Network(6, 20, ve=80, are_equal=True),
    Network(6, 30, ve=90, are_equal=True),
    Network(6, 20, ve=80, tau=0.3, are_equal=True),
)


def validate(studies: int, seed: int) -> list[Calibration]:
    *streams, last = np.random.default_rng(seed).spawn(len(NETWORKS) + 1)
    results = [
        _calibrate(f"{network}: {method}", network.ve, limits)
        for network, random in zip(NETWORKS, streams, strict=True)
        for method, limits in _pooled(random, network, studies * NETWORKS_PER_STUDY)
    ]
    return [
        *results,
        _calibrate("6 confounded cohorts, 80%, 20 events: likelihood", 80, _cohorts(last, studies)),
    ]


def _calibrate(scenario: str, ve: float, limits: Floats) -> Calibration:
    log_hr, lower, upper = limits
    return calibrate(scenario, ve, *-100 * np.expm1([log_hr, upper, lower]))


def _pooled(random: np.random.Generator, network: Network, count: int) -> Iterator[tuple[str, Floats]]:
    """Sites draw Poisson events, so their estimates and profiles have closed forms."""
    time = 1 if network.are_equal else 2
    expected = network.events * random.lognormal(0, 0.8 * (not network.are_equal), (count, network.sites))
    ratios = np.exp(random.normal(np.log(1 - network.ve / 100), network.tau, expected.shape))
    reference, exposed = random.poisson(expected), random.poisson(time * expected * ratios)

    reportable = np.minimum(reference, exposed) >= MINIMUMS.min_site_events
    kept = reportable & _enough(exposed * reportable, reference * reportable)[:, None]
    networks, comparison = np.unique(np.nonzero(kept)[0], return_inverse=True)
    log_hr, se = (
        np.log(exposed[kept] / (time * reference[kept])),
        np.sqrt(1 / exposed[kept] + 1 / reference[kept]),
    )
    fixed, mixed = (pool_many(log_hr, se, comparison, method) for method in METHODS)
    sides = np.array([[0], [-NORMAL_QUANTILE], [NORMAL_QUANTILE]])
    hartung_knapp = [
        np.where(mixed.sites > 1, mixed.log_hr, np.nan),
        mixed.hartung_knapp_lower,
        mixed.hartung_knapp_upper,
    ]
    found = {
        "fixed": _spread(fixed.log_hr + sides * fixed.se, networks, count),
        "Paule-Mandel": _spread(mixed.log_hr + sides * mixed.se, networks, count),
        "Hartung-Knapp": _spread(np.array(hartung_knapp), networks, count),
    }

    kept = (exposed + reference > 0) & _enough(exposed, reference)[:, None]
    networks, comparison = np.unique(np.nonzero(kept)[0], return_inverse=True)
    odds = time * np.exp(GRID)
    profiles = [
        LikelihoodProfile(GRID, cases * GRID - events * np.log1p(odds), cases - events * odds / (1 + odds))
        for cases, events in zip(exposed[kept], (exposed + reference)[kept], strict=True)
    ]
    for method in ("likelihood", "likelihood_random"):
        pooled = pool_many_profiles(profiles, comparison, method)
        found[method] = _spread(np.array([pooled.log_hr, pooled.lower, pooled.upper]), networks, count)
    found["**headline**"] = np.where(
        (kept & ~reportable).any(axis=1), found["likelihood"], found["Paule-Mandel"]
    )
    yield from found.items()


def _enough(exposed: Integers, reference: Integers) -> Flags:
    sides = np.array([exposed.sum(axis=1), reference.sum(axis=1)])
    return np.asarray(
        (sides.min(axis=0) >= MINIMUMS.min_site_events) & (sides.sum(axis=0) >= MINIMUMS.min_pooled_events)
    )


def _spread(limits: Floats, networks: Integers, count: int) -> Floats:
    every = np.full((3, count), np.nan)
    every[:, networks] = limits
    return every


def _cohorts(random: np.random.Generator, studies: int) -> Floats:
    """From risk sets through the Cox profiles. The frail have four times the risk, and are vaccinated more."""
    exposure, frail = np.array([0, 0, 1, 1]), np.array([0, 1, 0, 1])
    persons = (PERSONS * np.array([0.42, 0.08, 0.3, 0.2])).astype(int)
    risk = persons * 4.0**frail * 0.2**exposure
    found = []
    for _ in range(studies):
        profiles = []
        for _ in range(6):
            events = random.poisson(20 * risk / risk[exposure == 0].sum())
            row, ones = np.repeat(np.arange(4), events), np.ones(events.sum(), dtype=int)
            cases = (row, ones, random.integers(1, DAYS + 1, len(row)), ones, ones)
            others = (np.arange(4), np.full(4, 1), np.full(4, DAYS), persons - events, np.full(4, 0))
            risk_sets = RiskSets(*np.hstack([cases, others]))
            model = CohortModel.of(risk_sets, exposure, 0, [Term("frail", frail)])
            profiles.append(profile_likelihoods(model, {1: GRID})[1])
        sent = [each for each in profiles if each and each is not NOTHING]
        pooled = pool_many_profiles(sent, np.zeros(len(sent)))
        found.append(np.concatenate([pooled.log_hr, pooled.lower, pooled.upper]))
    return np.transpose(found)
