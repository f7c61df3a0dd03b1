"""Fitting every Cox model of the cohort analyses, with only a few strata in memory at a time."""

from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from datetime import date
from functools import partial
from hashlib import sha256
from itertools import groupby, product

import pyarrow as pa
from duckdb import DuckDBPyRelation
from threadpoolctl import threadpool_limits

from vaxmart.designs.cohort.cohorts import CohortAnalysis, cohorts_of, site_analyses
from vaxmart.designs.cohort.comparisons import Contrast, comparisons
from vaxmart.designs.cohort.rules import windows
from vaxmart.designs.cohort.settings import Cohort
from vaxmart.designs.cohort.strata import Columns, Patterns, cells_of_ages, read_cells, stratum_of
from vaxmart.extracts.values.catalogue import study_products
from vaxmart.progress import counted
from vaxmart.settings.study import Study
from vaxmart.tables import table_of

STRATA_AT_ONCE = 2  # more gain little under Python's interpreter lock, and each holds a design matrix


@dataclass(frozen=True)
class SiteFit:
    cohort_id: int
    analysis: str
    site: str
    outcome: str
    window_start: date
    window_days: int
    age_group: str
    status: str
    time_since_dose: str
    reference: str
    product: str
    adjustment: str
    events: int
    reference_events: int
    log_hr: float | None
    se: float | None
    reason: str | None
    note: str | None
    profile_log_hrs: list[float] | None
    profile_values: list[float] | None
    profile_slopes: list[float] | None


@dataclass(frozen=True)
class FitPart:
    cohort_id: int
    checksum: str


def fit_parts(study: Study, assigned: DuckDBPyRelation) -> pa.Table:
    """A checksum covers the cohorts before its own too, as those of the splits do."""
    so_far, pooled, parts = sha256(), _pooled(study, assigned), {}
    for row, cohort in site_analyses(study, assigned):
        so_far.update(ascii((row, cohort.model_dump_json(), row.analysis in pooled)).encode())
        parts[row.cohort_id] = FitPart(row.cohort_id, so_far.hexdigest())
    return table_of(FitPart, parts.values())


def fit_sites(
    study: Study,
    assigned: DuckDBPyRelation,
    risk_sets: DuckDBPyRelation,
    pattern_values: DuckDBPyRelation,
    last_kept: int = 0,
) -> pa.Table:
    """The fits of the cohorts after `last_kept`."""
    jobs: list[Future[list[SiteFit]]] = []
    pooled, assigned = _pooled(study, assigned), assigned.filter(f"cohort_id > {last_kept}")
    strata = sum(
        len(list(windows(cohort_id, cohort))) * len(cohort.all_outcomes()) * len(cohort.age_groups)
        for cohort_id, cohort in cohorts_of(study, assigned)
    )
    with threadpool_limits(1), ThreadPoolExecutor(STRATA_AT_ONCE) as pool:
        for job in counted(_jobs(study, assigned, pooled, risk_sets, pattern_values), "Cohort fits", strata):
            jobs.append(pool.submit(job))
            if len(jobs) > 2 * STRATA_AT_ONCE:
                jobs[-2 * STRATA_AT_ONCE].result()  # reading keeps only a little ahead of fitting
    return table_of(SiteFit, (fit for done in jobs for fit in done.result()))


def _pooled(study: Study, assigned: DuckDBPyRelation) -> set[str]:
    """The analyses whose likelihoods will meet other sites'."""
    sites = Counter(row.analysis for row, _ in site_analyses(study, assigned))
    return {name for name, count in sites.items() if count > 1 or study.disclosure.profiles}


def _jobs(
    study: Study,
    assigned: DuckDBPyRelation,
    pooled: set[str],
    risk_sets: DuckDBPyRelation,
    pattern_values: DuckDBPyRelation,
) -> Iterator[Callable[[], list[SiteFit]]]:
    products = sorted(each.product for each in study_products(study.vaccines))
    for cohort_id, members in groupby(site_analyses(study, assigned), lambda pair: pair[0].cohort_id):
        analyses = list(members)
        cohort, patterns = analyses[0][1], Patterns.read(pattern_values, cohort_id)
        for window, outcome in product(windows(cohort_id, cohort), cohort.all_outcomes()):
            cells = read_cells(risk_sets, window.window_id, outcome, products)
            for age_group in cohort.age_groups:
                yield partial(
                    _fit_stratum,
                    analyses,
                    pooled,
                    patterns,
                    products,
                    cells,
                    outcome,
                    window.window_start,
                    age_group,
                )


def _fit_stratum(
    analyses: list[tuple[CohortAnalysis, Cohort]],
    pooled: set[str],
    patterns: Patterns,
    products: list[str],
    cells: Columns,
    outcome: str,
    start: date,
    age_group: str,
) -> list[SiteFit]:
    own = cells_of_ages(cells, age_group)
    stratum = stratum_of(own, analyses[0][1], patterns) if own["persons"].size else None
    return [
        _site_fit(analysis, cohort, outcome, start, age_group, comparison)
        for analysis, cohort in analyses
        for comparison in comparisons(stratum, cohort, products, analysis.analysis in pooled)
    ]


def _site_fit(
    analysis: CohortAnalysis,
    cohort: Cohort,
    outcome: str,
    start: date,
    age_group: str,
    comparison: Contrast,
) -> SiteFit:
    profile = comparison.profile
    return SiteFit(
        cohort_id=analysis.cohort_id,
        analysis=analysis.analysis,
        site=analysis.site,
        outcome=outcome,
        window_start=start,
        window_days=cohort.windows.days,
        age_group=age_group,
        reference=cohort.reference,
        adjustment=comparison.adjustment,
        events=comparison.events,
        reference_events=comparison.reference_events,
        **vars(comparison.exposure),
        **vars(comparison.result),
        profile_log_hrs=profile.log_hr.tolist() if profile else None,
        profile_values=profile.log_likelihood.tolist() if profile else None,
        profile_slopes=profile.slope.tolist() if profile else None,
    )
