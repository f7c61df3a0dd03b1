"""The comparisons of one stratum: which levels are set against the reference, and which have enough events."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import product

import numpy as np

from vaxmart.designs.cohort.levels import OVERALL, levels
from vaxmart.designs.cohort.settings import Cohort
from vaxmart.designs.cohort.strata import StratumRisks
from vaxmart.estimators.cohort import HazardRatio, hazard_ratios
from vaxmart.estimators.profiles import GRID, NOTHING, LikelihoodProfile, grid_around, profile_likelihoods
from vaxmart.estimators.terms import Floats

ALL_PRODUCTS = "all"
ADJUSTMENTS = ("crude", "partial", "full")
POOLED_ADJUSTMENT = "full"


@dataclass(frozen=True)
class Exposure:
    status: str
    time_since_dose: str = OVERALL
    product: str = ALL_PRODUCTS


@dataclass(frozen=True)
class Contrast:
    exposure: Exposure
    adjustment: str
    events: int
    reference_events: int
    result: HazardRatio
    profile: LikelihoodProfile | None = None


def comparisons(
    stratum: StratumRisks | None, cohort: Cohort, products: list[str], is_pooled: bool
) -> list[Contrast]:
    """Every estimate of a stratum. One with nobody to compare still gets a row, for the next status up.

    `is_pooled` says that its likelihoods will meet other sites', and so are needed wherever the maximum may be.
    """
    found: list[Contrast] = []
    reference_events = 0
    if stratum:
        reference = [level.level_id for level in levels(0, cohort) if level.status == cohort.reference]
        in_reference = np.isin(stratum.level_id, reference)[stratum.risk_sets.row]
        reference_events = int(stratum.risk_sets.events[in_reference].sum())
        for banded, by_product in product((False, True), sorted({False, cohort.by_product})):
            found += _model_set(
                stratum, cohort, products if by_product else None, banded, reference_events, is_pooled
            )
    if found:
        return found
    statuses = cohort.estimated_statuses()
    status = statuses[(statuses.index(cohort.reference) + 1) % len(statuses)]
    empty = HazardRatio(reason="no person-time in this status" if stratum else "nobody is eligible")
    return [
        Contrast(
            Exposure(status),
            adjustment,
            0,
            reference_events,
            empty,
            NOTHING if is_pooled and adjustment == POOLED_ADJUSTMENT else None,
        )
        for adjustment in ADJUSTMENTS
    ]


def _model_set(
    stratum: StratumRisks,
    cohort: Cohort,
    products: list[str] | None,
    banded: bool,
    reference_events: int,
    is_pooled: bool,
) -> Iterator[Contrast]:
    """One way of dividing the exposure, under each adjustment."""
    exposures, exposure = _exposures(stratum, cohort, products, banded)
    events = np.bincount(exposure[stratum.risk_sets.row], stratum.risk_sets.events, len(exposures)).astype(
        int
    )
    needed = max(cohort.min_site_events, 1)
    scarce = {
        number: _too_few(events[number], reference_events, needed)
        for number, level in enumerate(exposures)
        if number > 0
        and level.status in cohort.estimated_statuses()
        and (level.time_since_dose != OVERALL) == banded
        and (level.product != ALL_PRODUCTS) == (products is not None)
    }
    for adjustment in ADJUSTMENTS:
        model = cache(partial(stratum.model, adjustment, exposure, cohort.ties))
        fitted = {} if all(scarce.values()) else hazard_ratios(model(), cohort.engine)
        results = {number: shortfall or fitted[number] for number, shortfall in scarce.items()}
        grids = _grids(results, is_pooled) if adjustment == POOLED_ADJUSTMENT else {}
        profiles = profile_likelihoods(model(), grids) if grids else {}
        for number, result in results.items():
            yield Contrast(
                exposures[number],
                adjustment,
                int(events[number]),
                reference_events,
                result,
                profiles.get(number),
            )


def _grids(results: dict[int, HazardRatio], is_pooled: bool) -> dict[int, Floats]:
    if is_pooled:
        return dict.fromkeys(results, GRID)
    return {
        number: grid_around(each.log_hr, each.se)
        for number, each in results.items()
        if each.se and each.log_hr is not None
    }


def _exposures(
    stratum: StratumRisks, cohort: Cohort, products: list[str] | None, banded: bool
) -> tuple[list[Exposure], np.ndarray]:
    """The model's levels, the reference first, and each row's number among them."""
    by_id = {level.level_id: level for level in levels(0, cohort)}
    numbers = {Exposure(cohort.reference): 0}
    lookup = np.zeros((len(by_id), stratum.product_id.max() + 1), dtype=np.int64)
    present = np.zeros(lookup.shape, dtype=bool)
    present[stratum.level_id, stratum.product_id] = True
    for level_id, product_id in np.argwhere(present):
        level = by_id[level_id]
        exposure = Exposure(level.status)
        if level.status != cohort.reference and level.status in cohort.estimated_statuses():
            name = products[product_id - 1] if products and product_id else ALL_PRODUCTS
            exposure = Exposure(level.status, level.time_since_dose if banded else OVERALL, name)
        lookup[level_id, product_id] = numbers.setdefault(exposure, len(numbers))
    return list(numbers), lookup[stratum.level_id, stratum.product_id]


def _too_few(events: int, reference_events: int, needed: int) -> HazardRatio | None:
    if min(events, reference_events) >= needed:
        return None
    shortage = f"fewer than {needed} events" if needed > 1 else "no event"
    return HazardRatio(reason=f"{shortage} in {'this level' if events < needed else 'the reference'}")
