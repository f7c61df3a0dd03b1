"""A cohort's rules that are lists: windows, ages, outcomes, covariates and allowed products."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from hashlib import sha256
from typing import Any, get_args, get_type_hints

import pyarrow as pa
from duckdb import DuckDBPyRelation

from vaxmart.designs.cohort.cohorts import (
    booster_number,
    cohorts_of,
    identity,
    pattern_columns,
    site_analyses,
)
from vaxmart.designs.cohort.settings import Cohort, SeasonalCohort
from vaxmart.designs.cohort.settings_parts import MAX_WINDOWS
from vaxmart.settings.fields import OLDEST_AGE, age_bounds
from vaxmart.settings.study import Study
from vaxmart.tables import table_of


def rules_table(
    rows_of: Callable[[int, Cohort], Iterator[Any]], study: Study, assigned: DuckDBPyRelation
) -> pa.Table:
    """The rows that one of the functions below gives, for every cohort."""
    (row_type,) = get_args(get_type_hints(rows_of)["return"])
    return table_of(row_type, (row for pair in cohorts_of(study, assigned) for row in rows_of(*pair)))


@dataclass(frozen=True)
class Window:
    window_id: int
    cohort_id: int
    window_start: date
    window_end: date
    baseline: date
    baseline_number: int
    """The baseline as yyyymmdd, from which ages follow by subtraction."""
    first_day: date
    eligibility_date: date
    """The last day on which a person can become eligible."""
    violations_until: date
    """A violation up to this day excludes the person. A later one ends follow-up."""
    complete_until: date
    """The last day on which every outcome has data."""


def windows(cohort_id: int, cohort: Cohort) -> Iterator[Window]:
    campaign = cohort.campaign_start if isinstance(cohort, SeasonalCohort) else None
    data_ends = [cohort.last_day_with_data(outcome) or date.max for outcome in cohort.all_outcomes()]
    for index, start in enumerate(cohort.windows.starts()):
        end, baseline = start + timedelta(cohort.windows.days - 1), campaign or start
        yield Window(
            window_id=cohort_id * MAX_WINDOWS + index,
            cohort_id=cohort_id,
            window_start=start,
            window_end=end,
            baseline=baseline,
            baseline_number=int(f"{baseline:%Y%m%d}"),
            first_day=max(start, baseline),
            eligibility_date=campaign or end,
            violations_until=campaign - timedelta(1) if campaign else end,
            complete_until=min(end, *data_ends),
        )


@dataclass(frozen=True)
class CohortPart:
    cohort_id: int
    window_id: int
    checksum: str


def parts_table(study: Study, assigned: DuckDBPyRelation) -> pa.Table:
    """A checksum covers the cohorts before its own too, since patterns are numbered through them all."""
    cohorts = {row.cohort_id: (row.site, cohort) for row, cohort in site_analyses(study, assigned)}
    so_far, parts = sha256(), []
    for cohort_id, (site, cohort) in cohorts.items():
        so_far.update(identity(site, cohort).encode())
        parts += [
            CohortPart(cohort_id, each.window_id, so_far.hexdigest()) for each in windows(cohort_id, cohort)
        ]
    return table_of(CohortPart, parts)


@dataclass(frozen=True)
class Age:
    cohort_id: int
    age: int
    age_slice: int | None
    """The youngest age that no band or group tells apart from this one. Null outside the age groups."""
    recommended_start: date | None


def ages(cohort_id: int, cohort: Cohort) -> Iterator[Age]:
    groups = [age_bounds(group) for group in cohort.age_groups]
    bands = range(OLDEST_AGE + 1) if cohort.age_adjustment == "spline" else cohort.age_bands
    cuts = {*bands, *(youngest for youngest, _ in groups), *(oldest + 1 for _, oldest in groups)}
    starts = [(*age_bounds(group), day) for group, day in cohort.recommended_starts.items()]
    for age in range(OLDEST_AGE + 1):
        studied = age <= cohort.max_age and any(youngest <= age <= oldest for youngest, oldest in groups)
        start = next((day for youngest, oldest, day in starts if youngest <= age <= oldest), None)
        yield Age(cohort_id, age, max(cut for cut in cuts if cut <= age) if studied else None, start)


@dataclass(frozen=True)
class AgeGroup:
    cohort_id: int
    age_group: str
    youngest: int
    oldest: int


def age_groups(cohort_id: int, cohort: Cohort) -> Iterator[AgeGroup]:
    return (AgeGroup(cohort_id, group, *age_bounds(group)) for group in cohort.age_groups)


@dataclass(frozen=True)
class OutcomeEvent:
    cohort_id: int
    outcome: str
    event_type: str
    definition_id: str
    pathogen: str
    entity: str
    data_until: date | None
    waits_for_episode_end: bool


def outcome_events(cohort_id: int, cohort: Cohort) -> Iterator[OutcomeEvent]:
    for outcome in map(cohort.outcome, cohort.all_outcomes()):
        last_day = cohort.last_day_with_data(outcome.name)
        for kind, event in outcome.parts.items():
            yield OutcomeEvent(
                cohort_id,
                outcome.name,
                kind,
                event.id,
                event.pathogen,
                event.entity,
                last_day,
                outcome.is_infection,
            )


@dataclass(frozen=True)
class CovariateRow:
    cohort_id: int
    covariate: str
    type: str
    pattern_position: int | None
    change_flag: int | None
    """For a covariate that changes on a date, its bit in a split's `changes`."""
    dose_pathogens: list[str] | None = None
    """If given, that date is the person's first dose against one of these from `season_start` on."""
    season_start: date | None = None


def covariates(cohort_id: int, cohort: Cohort) -> Iterator[CovariateRow]:
    positions = {name: index + 1 for index, name in enumerate(pattern_columns(cohort))}
    dated = [covariate.name for covariate in cohort.covariates if covariate.varies_in_time]
    yield CovariateRow(cohort_id, "region", "categorical", positions["region"], None)
    for each in cohort.covariates:
        flag = 1 << dated.index(each.name) if each.name in dated else None
        kind = "categorical" if each.is_derived else each.type
        if kind == "season_dose":
            start = each.season_start(cohort.baselines()[0])
            yield CovariateRow(cohort_id, each.name, "date", None, flag, list(each.pathogens or ()), start)
        else:
            yield CovariateRow(cohort_id, each.name, kind, positions.get(each.name), flag)
    for name in cohort.separate_conditions:
        yield CovariateRow(cohort_id, name, "categorical", None, None)


@dataclass(frozen=True)
class AllowedProduct:
    cohort_id: int
    dose: str
    booster_number: int | None
    product: str
    previous_product: str | None
    youngest: int
    oldest: int


def allowed_products(cohort_id: int, cohort: Cohort) -> Iterator[AllowedProduct]:
    for rule in cohort.doses.allowed:
        dose, _, numbered = rule.dose.partition("_")
        number = booster_number(rule.dose) if numbered else None
        for product in rule.products:
            for previous in rule.after or (None,):
                yield AllowedProduct(cohort_id, dose, number, product, previous, *age_bounds(rule.ages))
