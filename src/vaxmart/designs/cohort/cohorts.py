"""A cohort is one set of person-level rules at one site. Analyses that differ only in their fits share it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from difflib import get_close_matches

import pyarrow as pa
from duckdb import DuckDBPyRelation

from vaxmart.designs.cohort.settings import Cohort, SeasonalCohort
from vaxmart.errors import Refusal
from vaxmart.settings.analysis import LABEL_KEYS
from vaxmart.settings.pathogens import ANY_DATE
from vaxmart.settings.study import Study
from vaxmart.tables import table_of

FIT_ONLY_KEYS = {"ties", "engine", "min_site_events", "min_pooled_events", "consolidation_days", "sites"}


@dataclass(frozen=True)
class CohortAnalysis:
    analysis: str
    site: str
    cohort_id: int
    consolidation_days: int


@dataclass(frozen=True)
class CohortRules:
    """The rules of a cohort that are single values."""

    cohort_id: int
    site: str
    pathogen: str
    is_seasonal: bool
    first_day: date
    last_day: date
    campaign_start: date | None
    washout_start: date | None
    dose_washout_start: date | None
    washout_definition_id: str
    earliest_dose_date: date
    min_primary_interval: int
    min_booster_interval: int
    max_boosters: int | None
    induction_days: int
    enters_after_a_dose: bool
    entry_booster_number: int | None
    entry_days: int | None
    by_birth_year: bool
    by_product: bool
    excludes_nursing_homes: bool
    excludes_previous_infection: bool
    excludes_early_vaccinees: bool
    early_vaccinee_percent: int
    pattern_columns: list[str]


def assign_cohorts(study: Study, site_names: DuckDBPyRelation) -> pa.Table:
    """One row per cohort analysis and site.

    Those with the most windows come first, because a second build keeps the cohorts before the first that changed.
    """
    sites = sorted(site for (site,) in site_names.fetchall())
    ids: dict[str, int] = {}
    rows = []
    for name, analysis in sorted(
        study.of(Cohort).items(), key=lambda pair: -len(list(pair[1].windows.starts()))
    ):
        _refuse_misspelt_sites(name, analysis, sites)
        for site in sites:
            settings = analysis.at_site(site)
            cohort_id = ids.setdefault(identity(site, settings), len(ids) + 1)
            rows.append(CohortAnalysis(name, site, cohort_id, settings.consolidation_days))
    return table_of(CohortAnalysis, rows)


def identity(site: str, cohort: Cohort) -> str:
    return ascii((site, cohort.model_dump_json(exclude=FIT_ONLY_KEYS | LABEL_KEYS)))


def _refuse_misspelt_sites(name: str, analysis: Cohort, sites: list[str]) -> None:
    """A network shares one study.yml, so settings for an absent site are ordinary. A near miss is not."""
    unset = {site.casefold(): site for site in sites if site not in analysis.sites}
    for site in analysis.sites.keys() - set(sites):
        if close := get_close_matches(site.casefold(), unset, n=1, cutoff=0.9):
            raise Refusal(
                f"study.yml: analyses.{name}.sites.{site}: no person is at this site; "
                f"did you mean `{unset[close[0]]}`? If not, list that site too, with {{}}"
            )


def site_analyses(study: Study, assigned: DuckDBPyRelation) -> Iterator[tuple[CohortAnalysis, Cohort]]:
    """Each row of `assign_cohorts` with the settings that hold there."""
    analyses = study.of(Cohort)
    for values in assigned.order("cohort_id, analysis").fetchall():
        row = CohortAnalysis(*values)
        yield row, analyses[row.analysis].at_site(row.site)


def cohorts_of(study: Study, assigned: DuckDBPyRelation) -> Iterable[tuple[int, Cohort]]:
    return {row.cohort_id: settings for row, settings in site_analyses(study, assigned)}.items()


def cohort_rules(study: Study, assigned: DuckDBPyRelation) -> pa.Table:
    rules = {row.cohort_id: _rules(row, settings) for row, settings in site_analyses(study, assigned)}
    return table_of(CohortRules, rules.values())


def pattern_columns(cohort: Cohort) -> list[str]:
    """The columns of `persons` whose values, with sex, make a covariate pattern."""
    fixed = [
        each.name for each in cohort.covariates if cohort.may_be_column(each) and not each.varies_in_time
    ]
    return ["region", *fixed]


def _rules(row: CohortAnalysis, cohort: Cohort) -> CohortRules:
    seasonal = cohort if isinstance(cohort, SeasonalCohort) else None
    entry = cohort.entry_rule()
    washout_start = seasonal.campaign_start - timedelta(seasonal.washout_days) if seasonal else None
    return CohortRules(
        cohort_id=row.cohort_id,
        site=row.site,
        pathogen=cohort.pathogen,
        is_seasonal=seasonal is not None,
        first_day=seasonal.campaign_start if seasonal else cohort.windows.first,
        last_day=cohort.windows.end,
        campaign_start=seasonal.campaign_start if seasonal else None,
        washout_start=washout_start,
        dose_washout_start=ANY_DATE if seasonal and seasonal.exclude_earlier_doses else washout_start,
        washout_definition_id=cohort.hospitalisation_event().id,
        earliest_dose_date=cohort.doses.earliest,
        min_primary_interval=cohort.doses.min_primary_interval,
        min_booster_interval=cohort.doses.min_booster_interval,
        max_boosters=None if seasonal else cohort.doses.max_boosters,
        induction_days=cohort.doses.induction_days,
        enters_after_a_dose=entry is not None,
        entry_booster_number=booster_number(entry.after) if entry else None,
        entry_days=entry.days if entry else None,
        by_birth_year=cohort.age_by == "birth_year",
        by_product=cohort.by_product,
        excludes_nursing_homes=cohort.exclude_nursing_homes,
        excludes_previous_infection=cohort.exclude_previous_infection,
        excludes_early_vaccinees=bool(cohort.recommended_starts or cohort.early_vaccinee_percent),
        early_vaccinee_percent=0 if cohort.recommended_starts else cohort.early_vaccinee_percent,
        pattern_columns=pattern_columns(cohort),
    )


def booster_number(dose: str) -> int:
    """0 for `primary`, 2 for `booster_2`."""
    return 0 if dose == "primary" else int(dose.removeprefix("booster_"))
