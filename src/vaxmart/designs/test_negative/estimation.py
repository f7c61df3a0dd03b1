"""Every estimate of the test-negative analyses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from threadpoolctl import threadpool_limits

from vaxmart.designs.test_negative.fits import FitRow
from vaxmart.designs.test_negative.patients import (
    adjusted_model,
    each_analysis,
    recorded_terms,
    unrecorded,
    with_condition_level,
)
from vaxmart.designs.test_negative.settings import MIN_EVENTS_PER_COEFFICIENT, TestNegative
from vaxmart.designs.test_negative.subgroups import Subset, subsets
from vaxmart.estimators.case_control.design import Terms
from vaxmart.estimators.case_control.imputation import impute, pool_imputations
from vaxmart.estimators.case_control.odds_ratio import (
    Minimums,
    NotEstimable,
    OddsRatio,
    estimate_odds_ratio,
    two_by_two,
)
from vaxmart.estimators.case_control.ridge import CrossValidation
from vaxmart.progress import counted
from vaxmart.settings.study import Study
from vaxmart.tables import table_of

QUARTILES = (0.25, 0.5, 0.75)
ADJUSTMENTS = ("crude", "full", "full_ridge", "full_site", "full_site_firth")


def fits_table(study: Study, patients: Any) -> pa.Table:
    """One row per analysis, subgroup, band and adjustment. `patients` is the relation `int_sari_samples`."""
    analyses = each_analysis(study, patients.filter("exclusion is null"))
    with threadpool_limits(1):  # the matrices are small, and on a busy machine threads wait for each other
        return table_of(FitRow, (row for analysis in analyses for row in estimate_analysis(*analysis)))


def estimate_analysis(
    name: str, analysis: TestNegative, patients: pd.DataFrame, adjustments: Sequence[str] = ADJUSTMENTS
) -> Iterator[FitRow]:
    """The rows of every subgroup, band and adjustment, from the patients that `select_sample` kept."""
    patients = patients.assign(
        cluster=pd.factorize(patients[analysis.cluster], sort=True)[0],
        site=pd.factorize(patients["site"], sort=True, use_na_sentinel=False)[0],
    )
    terms = recorded_terms(patients, analysis)
    completed = _completed(patients, terms, analysis)
    failure, copies = (completed, [patients]) if isinstance(completed, NotEstimable) else (None, completed)
    copies = [with_condition_level(copy, analysis) for copy in copies]
    unadjusted = [f"{column} is blank and was not adjusted for" for column in unrecorded(patients, analysis)]

    for order, subset in enumerate(counted(list(subsets(patients, analysis)), "Test-negative fits")):
        samples = [subset.of(copy) for copy in copies]
        row = _described(name, subset, order, samples)
        model = adjusted_model(samples[0], terms, analysis)
        # An age group lacks the knots of other ages by definition, which needs no remark.
        lost = [
            f"a knot for {n} is not inside the data and was left out"
            for n in model.lost_knots
            if n != subset.by
        ]
        fits = {
            adjustment: (adjustment != "crude" and failure)
            or _fit(samples, model.terms, adjustment, analysis)
            for adjustment in adjustments
        }
        headline = "full_site_firth" if _is_sparse(fits.get("full_site_firth"), analysis) else "full_site"
        for adjustment, fit in fits.items():
            notes = [] if adjustment == "crude" else unadjusted + lost
            yield _with_fit(replace(row, adjustment=adjustment, headline=adjustment == headline), fit, notes)


def _is_sparse(firth: OddsRatio | NotEstimable | None, analysis: TestNegative) -> bool:
    """Whether Firth's estimate leads. A study that asks for a ridge has chosen its own remedy."""
    has_few = isinstance(firth, OddsRatio) and firth.events_per_coefficient < MIN_EVENTS_PER_COEFFICIENT
    return has_few and analysis.ridge == 0


def _completed(
    patients: pd.DataFrame, terms: Terms, analysis: TestNegative
) -> list[pd.DataFrame] | NotEstimable:
    """The patients themselves where nothing is blank, else the imputed copies."""
    if patients[terms.columns].notna().all(axis=None):
        return [patients]
    # The count is imputed as a number, so that its subgroups and its level in the model agree.
    categorical = [name for name in terms.categorical if name != "chronic_conditions"]
    counts = [name for name in terms.categorical if name == "chronic_conditions"]
    splines = adjusted_model(patients, terms, analysis).terms.splines
    predictors = Terms([*categorical, "site"], [*terms.numeric, *counts], splines)
    return impute(
        patients, predictors, analysis.imputations, analysis.seed, partial(counted, what="Imputations")
    )


def _fit(
    samples: Sequence[pd.DataFrame], adjusted: Terms, adjustment: str, analysis: TestNegative
) -> OddsRatio | NotEstimable:
    cross_validation = CrossValidation(analysis.folds)
    stated = cross_validation if analysis.ridge == "cv" else analysis.ridge
    with_site = replace(adjusted, categorical=[*adjusted.categorical, "site"])
    models: dict[str, tuple[Terms, float | CrossValidation]] = {
        "crude": (Terms(), 0.0),
        "full": (adjusted, stated),
        "full_ridge": (adjusted, cross_validation),
        "full_site": (with_site, stated),
        "full_site_firth": (with_site, 0.0),
    }
    terms, ridge = models[adjustment]
    # Rubin's rules pool standard errors, so imputed copies need no likelihood-ratio interval.
    is_profiled = adjustment == "full_site_firth" and len(samples) == 1
    minimums = Minimums(analysis.min_cell, analysis.min_clusters, MIN_EVENTS_PER_COEFFICIENT * is_profiled)
    fits = []
    for sample in samples:
        fit = estimate_odds_ratio(sample, terms, minimums, ridge, firth=adjustment == "full_site_firth")
        if isinstance(fit, NotEstimable):
            return fit
        fits.append(fit)
        ridge = fit.ridge  # a lambda chosen on one imputed copy serves those that follow
    return pool_imputations(fits) if len(fits) > 1 else fits[0]


def _described(name: str, subset: Subset, order: int, samples: Sequence[pd.DataFrame]) -> FitRow:
    """The crude row before its fit: the 2x2 table and the days since the last dose."""
    cells = np.mean([two_by_two(sample) for sample in samples], axis=0).round().astype(int).tolist()
    days = np.concatenate([sample["days_since_dose"] for sample in samples])
    exposed = np.concatenate([sample["exposed"] for sample in samples])
    row = [name, subset.subgroup, subset.by, subset.time_since_dose, order, *cells]
    for group in (exposed, ~exposed):
        known = days[group & ~np.isnan(days)]
        row += np.quantile(known, QUARTILES).tolist() if len(known) else [None] * len(QUARTILES)
    return replace(FitRow(*row), imputations=len(samples) if len(samples) > 1 else 0)


def _with_fit(row: FitRow, fit: OddsRatio | NotEstimable, notes: list[str]) -> FitRow:
    if isinstance(fit, NotEstimable):
        return replace(row, reason=fit.reason)
    is_plain = row.adjustment != "full_site_firth"
    remarks = {
        "the standard error is model-based: the clusters are too few to give a robust one": fit.model_based
        and is_plain,
        "the unpenalised fit separates, so Firth's penalty was used": fit.firth and is_plain,
        "cases or controls are few for the model, so the estimate with Firth's penalty leads": row.headline
        and not is_plain,
        "a category with only cases or only controls was left out of the fit": fit.left_out > 0,
    }
    sandwich_lower, sandwich_upper = fit.sandwich_interval or (None, None)
    return replace(
        row,
        clusters=fit.clusters,
        ridge=fit.ridge,
        firth=fit.firth,
        log_or=fit.log_or,
        se=fit.se,
        se_type="model_based" if fit.model_based else "cr2",
        df=fit.df,
        se_sandwich=fit.se_sandwich,
        ve=fit.ve,
        ve_lower=fit.interval[0],
        ve_upper=fit.interval[1],
        ve_lower_sandwich=sandwich_lower,
        ve_upper_sandwich=sandwich_upper,
        note="; ".join([*notes, *(remark for remark, applies in remarks.items() if applies)]) or None,
    )
