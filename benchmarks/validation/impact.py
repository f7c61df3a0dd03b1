"""Events averted, from simulated daily events through window estimates, pooling and the decay curve.

The truth is the number of events that the campaign is expected to avert. Estimates are divided by it, so the
bias is relative.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import add

import numpy as np
from scipy.optimize import brentq

from benchmarks.validation.calibration import Calibration, calibrate
from vaxmart.estimators import impact
from vaxmart.estimators.impact.decay import Overlap
from vaxmart.estimators.impact.draws import Floats, Integers
from vaxmart.estimators.impact.effectiveness import Bootstrap
from vaxmart.estimators.pooling import pool

WEEKS, DRAWS, INDUCTION_DAYS, MIN_EVENTS = 52, 1000, 14, 5
DAYS = np.arange(392)  # from Monday 2 October 2023 to past the end of the last window
WINDOW_STARTS = (
    np.arange("2023-10", "2024-10", dtype="M8[M]").astype("M8[D]") - np.datetime64("2023-10-02")
).astype(int)
POPULATIONS = np.array([600_000, 300_000, 100_000])
FINAL_COVERAGE = np.array([0.6, 0.45, 0.75])
# A winter wave and a summer one.
EPIDEMIC = 1 + 5 * np.exp(-(((DAYS - 80) / 45) ** 2)) + 2 * np.exp(-(((DAYS - 280) / 35) ** 2))

INTERVALS: dict[str, tuple[Overlap, Bootstrap]] = {
    "default": ("sandwich", "tangent"),
    "`bootstrap: curve`": ("sandwich", "curve"),
    "the protocol's": ("ignore", "curve"),
}


@dataclass(frozen=True)
class Campaign:
    """`effectiveness` takes the days since the dose and since the campaign's start."""

    name: str
    events_without_campaign: int
    effectiveness: Callable[[Integers, Integers], Floats]

    @cached_property
    def vaccinated(self) -> Floats:
        """The share vaccinated by each day: a row per site."""
        return np.outer(FINAL_COVERAGE, 1 - np.exp(-(((DAYS + 1) / 30) ** 1.3)))

    @cached_property
    def protected(self) -> Floats:
        return np.pad(self.vaccinated, ((0, 0), (INDUCTION_DAYS, 0)))[:, : len(DAYS)]

    @cached_property
    def prevented(self) -> Floats:
        """The share of each day's events that the campaign prevents."""
        since_dose = DAYS - DAYS[:, None]
        effect = np.where(since_dose >= INDUCTION_DAYS, self.effectiveness(since_dose, DAYS), 0)
        return np.diff(self.vaccinated, prepend=0) @ effect

    @cached_property
    def unvaccinated_rate(self) -> Floats:
        """Daily events if nobody were vaccinated."""
        shares = np.outer(POPULATIONS / POPULATIONS.sum(), EPIDEMIC / EPIDEMIC[: 7 * WEEKS].sum())
        return self.events_without_campaign * shares

    @property
    def averted(self) -> float:
        return float((self.unvaccinated_rate * self.prevented)[:, : 7 * WEEKS].sum())


CAMPAIGNS = (
    Campaign(
        "Waning since the dose", 10_000, lambda since, day: 0.7 * np.exp(-(since - INDUCTION_DAYS) / 180)
    ),
    Campaign(
        "Logistic in calendar time", 10_000, lambda since, day: 0.72 / (1 + 0.06 * np.exp(0.13 * day / 7))
    ),
    Campaign("Waning, few events", 1_500, lambda since, day: 0.7 * np.exp(-(since - INDUCTION_DAYS) / 180)),
)


def validate(studies: int, seed: int) -> list[Calibration]:
    rng, results = np.random.default_rng(seed), []
    for campaign in CAMPAIGNS:
        # A stream for each study, so that one fit that draws differently leaves the other studies as they are.
        estimates = np.array([_one_study(campaign, own) for own in rng.spawn(studies)]) / campaign.averted
        results += [
            calibrate(f"{campaign.name}: {interval}", 1.0, *estimates[:, position].T)
            for position, interval in enumerate(INTERVALS)
        ]
    return results


def _one_study(campaign: Campaign, rng: np.random.Generator) -> list[Floats]:
    """The season's total with its limits, by each kind of interval."""
    shares = [
        campaign.protected - campaign.prevented,
        1 - campaign.vaccinated,
        campaign.vaccinated - campaign.protected,
    ]
    exposed, reference, in_induction = rng.poisson(campaign.unvaccinated_rate * np.array(shares))
    windows = _pooled_windows(exposed, reference, campaign.protected / (1 - campaign.vaccinated))
    events = (exposed + reference + in_induction)[:, : 7 * WEEKS].reshape(-1, WEEKS, 7).sum(axis=2)
    vaccinated = POPULATIONS[:, None] * campaign.vaccinated[:, 6 : 7 * WEEKS : 7]
    sites = [
        impact.cut_periods(impact.WeeklyCounts.from_weeks(*counts))
        for counts in zip(events, POPULATIONS, vaccinated, strict=True)
    ]
    fits = {
        overlap: impact.choose_fit([impact.fit_decay(windows, decay, overlap) for decay in impact.DECAYS])
        for overlap in dict(INTERVALS.values())
    }
    limits = []
    for overlap, bootstrap in INTERVALS.values():
        weekly = impact.interpolate(fits[overlap], WEEKS, rng, DRAWS, bootstrap)
        averted = reduce(add, (impact.tally(site, weekly) for site in sites)).for_season().averted
        limits.append(np.concatenate([averted.estimate, averted.lower, averted.upper]))
    return limits


def _pooled_windows(exposed: Integers, reference: Integers, odds_at_risk: Floats) -> impact.WindowEstimates:
    found = []
    for start in WINDOW_STARTS:
        days = slice(max(start, 0), start + 56)
        sites = [
            _cox(*site)
            for site in zip(exposed[:, days], reference[:, days], odds_at_risk[:, days], strict=True)
            if min(site[0].sum(), site[1].sum()) >= MIN_EVENTS
        ]
        if sites:
            pooled = pool(*np.transpose(sites))
            found.append((start, pooled.log_hr, pooled.se))
    starts, log_hr, se = np.transpose(found)
    return impact.WindowEstimates(starts.astype(np.int64), np.full(len(starts), 56), log_hr, se)


def _cox(exposed: Integers, reference: Integers, odds_at_risk: Floats) -> tuple[float, float]:
    """With one binary term, the Cox score is the exposed events less those expected."""

    def exposed_share(log_hr: float) -> Floats:
        return np.asarray(1 - 1 / (1 + odds_at_risk * np.exp(log_hr)))

    events, observed = exposed + reference, exposed.sum()
    log_hr = brentq(lambda log_hr: observed - events @ exposed_share(log_hr), -10, 10, xtol=1e-6)
    share = exposed_share(log_hr)
    return log_hr, float(events @ (share * (1 - share))) ** -0.5
