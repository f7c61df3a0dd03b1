"""The apparent effect of a dose in its first days, when it cannot protect yet.

Those days hold few events, so one model takes all the windows, and the sites are pooled by likelihood.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from vaxmart.designs.cohort.cohorts import cohorts_of, site_analyses
from vaxmart.designs.cohort.levels import levels
from vaxmart.designs.cohort.rules import windows
from vaxmart.designs.cohort.settings import Cohort
from vaxmart.designs.cohort.strata import Columns, Patterns, cells_of_ages, read_cells, stratum_of
from vaxmart.estimators.cohort_model import CohortModel
from vaxmart.estimators.likelihood_pooling import pool_profiles
from vaxmart.estimators.profiles import GRID, NOTHING, LikelihoodProfile, profile_likelihoods
from vaxmart.settings.study import Study
from vaxmart.tables import table_of

NO_COMPARISON = "nobody was followed in those days beside the reference"


@dataclass(frozen=True)
class FirstDaysFit:
    analysis: str
    site: str
    outcome: str
    age_group: str
    reference: str
    days: str
    events: int | None = None
    reference_events: int | None = None
    expected_events: float | None = None
    """In the first days, if the dose made no difference."""
    log_hr: float | None = None
    lower: float | None = None
    upper: float | None = None
    reason: str | None = None


@dataclass(frozen=True)
class SiteEvidence:
    events: int
    reference_events: int
    profile: LikelihoodProfile | None


def first_days_fits(
    study: Study, assigned: DuckDBPyRelation, risk_sets: DuckDBPyRelation, pattern_values: DuckDBPyRelation
) -> pa.Table:
    """A row for each site, and one for `all` where an analysis has several."""
    evidence = {
        cohort_id: dict(_evidence(cohort_id, cohort, risk_sets, pattern_values))
        for cohort_id, cohort in cohorts_of(study, assigned)
    }
    analyses = list(site_analyses(study, assigned))
    has_several_sites = len({analysis.site for analysis, _ in analyses}) > 1
    behind: dict[tuple[str, str, str, str, str, str], list[SiteEvidence]] = defaultdict(list)
    for analysis, cohort in analyses:
        sites = [analysis.site, "all"] if has_several_sites else [analysis.site]
        days = f"0-{max(study.of(Cohort)[analysis.analysis].doses.induction_days - 1, 0)}"
        for site, (stratum, found) in product(sites, evidence[analysis.cohort_id].items()):
            behind[analysis.analysis, site, *stratum, cohort.reference, days] += [found] if found else []
    return table_of(FirstDaysFit, (FirstDaysFit(*key, **_pooled(sites)) for key, sites in behind.items()))


def _evidence(
    cohort_id: int, cohort: Cohort, risk_sets: DuckDBPyRelation, pattern_values: DuckDBPyRelation
) -> Iterator[tuple[tuple[str, str], SiteEvidence | None]]:
    every = list(levels(cohort_id, cohort))
    first_days = [level.level_id for level in every if level.is_first_days]
    compared = first_days + [level.level_id for level in every if level.status == cohort.reference]
    risk_sets = risk_sets.filter(f"level_id in ({', '.join(map(str, compared))})")
    patterns = Patterns.read(pattern_values, cohort_id)
    for outcome in (each for each in cohort.outcomes if each not in cohort.negative_controls()):
        cells = _each_day_once(cohort_id, cohort, risk_sets, outcome)
        for age_group in cohort.age_groups:
            own = cells_of_ages(cells, age_group)
            is_early = np.isin(own["level_id"], first_days)
            if is_early.all() or not is_early.any():
                yield (outcome, age_group), None
                continue
            stratum = stratum_of(own, cohort, patterns)
            exposure = np.isin(stratum.level_id, first_days).astype(np.int64)
            model = CohortModel.of(stratum.risk_sets, exposure, 0, stratum.adjustments["full"])
            profile = profile_likelihoods(model, {1: GRID})[1]
            events = own["persons"] * own["has_event"]
            yield (
                (outcome, age_group),
                SiteEvidence(int(events[is_early].sum()), int(events[~is_early].sum()), profile),
            )


def _each_day_once(cohort_id: int, cohort: Cohort, risk_sets: DuckDBPyRelation, outcome: str) -> Columns:
    """Windows overlap, so each gives only its days before the next one starts."""
    own = list(windows(cohort_id, cohort))
    ends = [*(np.datetime64(each.window_start) - 1 for each in own[1:]), np.datetime64(own[-1].window_end)]
    parts = []
    for window, end in zip(own, np.array(ends).astype(np.int64), strict=True):
        cells = read_cells(risk_sets, window.window_id, outcome, [])
        cells["has_event"] = cells["has_event"] & (cells["last_day"] <= end)
        cells["last_day"] = np.minimum(cells["last_day"], end)
        parts.append({name: np.asarray(column)[cells["first_day"] <= end] for name, column in cells.items()})
    joined = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return joined | {"is_entry": np.ones_like(joined["is_entry"])}  # it only places the knots of splines


def _pooled(sites: Sequence[SiteEvidence]) -> dict[str, Any]:
    if not sites:
        return {"reason": NO_COMPARISON}
    if any(site.profile is None for site in sites):
        return {"reason": "the model could not be fitted"}
    telling = [(site.events, site.profile) for site in sites if site.profile and site.profile is not NOTHING]
    found = {
        "events": sum(site.events for site in sites),
        "reference_events": sum(site.reference_events for site in sites),
        # A profile's slope at no effect is the events seen less those expected.
        "expected_events": sum(events - np.interp(0, each.log_hr, each.slope) for events, each in telling),
    }
    pooled = pool_profiles([each for _, each in telling]) if telling else None
    if pooled is None or np.isnan(pooled.log_hr):
        return found | {"reason": "the likelihood has no maximum"}
    return found | {"log_hr": pooled.log_hr, "lower": pooled.lower, "upper": pooled.upper}
