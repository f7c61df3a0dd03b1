"""Each protocol's methods in prose. Every number in it comes from the analysis's settings."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import Any

from vaxmart.reports.results import wording
from vaxmart.reports.results.chapters.case_control import REFERENCES
from vaxmart.reports.results.cohort_text import cohort_text, pooling_text
from vaxmart.reports.results.settings import settings_of
from vaxmart.reports.results.wording import day, listed
from vaxmart.study.analysis import Analysis
from vaxmart.study.cohort import Cohort
from vaxmart.study.impact import ImpactAnalysis, week_name
from vaxmart.study.pooling import Pooling
from vaxmart.study.sample_size import SampleSize
from vaxmart.study.test_negative import TestNegative
from vaxmart.study.waning import Waning


def describe(settings: Analysis, pooled: bool) -> Iterator[str]:
    """Paragraphs."""
    match settings:
        case Cohort():
            yield from cohort_text(settings)
            yield from [pooling_text(settings)] * pooled
        case Pooling():
            yield (
                "Each site estimated effectiveness from its own records. A site's estimate needed at least "
                f"{wording.several(settings.min_site_events, 'event')} in its level and, where given, in the "
                f"reference. {pooling_text(settings)}"
            )
        case ImpactAnalysis():
            yield from _impact(settings)
        case Waning():
            yield from _waning(settings)
        case TestNegative():
            yield from _test_negative(settings)
        case SampleSize():
            yield _sample_size(settings)
    for setting in settings_of(settings):
        if (
            setting.key in ("sites", "countries")
            and not setting.is_default
            and not isinstance(settings, SampleSize)
        ):
            yield f"These {setting.key} had settings of their own: {setting.value}."


def _names(columns: Iterable[Any]) -> list[str]:
    return [str(column).replace("_", " ") for column in columns]


def _impact(settings: ImpactAnalysis) -> Iterator[str]:
    model = {"paule_mandel": "random-effects", "fixed": "fixed-effect"}[settings.pooling_method]
    estimates = f"the {model} pooled estimates of {settings.effectiveness}"
    if settings.estimates == "site":
        estimates = (
            f"each site's own estimates where it had at least {settings.min_site_windows}, and otherwise "
            f"{estimates}"
        )
    fit = "fitted by weighted least squares to the windows' log hazard ratios"
    curve = {
        "none": "The window estimates were used as they are, with no curve",
        "exponential": f"An exponential decay curve was {fit}",
        "logistic": f"A logistic decay curve was {fit}",
    }.get(
        settings.decay,
        f"Exponential and logistic decay curves were {fit}, and the one with the lower "
        f"{settings.decay.upper()} was kept",
    )
    yield (
        f"The season ran from {week_name(settings.weeks.first)} to {week_name(settings.weeks.last)}. Weekly "
        f"effectiveness came from {estimates}. {curve}."
    )
    weights = [f"{each.key} by {each.value}" for each in settings_of(settings.weights) if not each.is_default]
    overlap = (
        "allowed for the days that windows share"
        if settings.window_overlap == "sandwich"
        else "treated the windows as independent"
    )
    yield (
        "Events averted in a week were e c VE / (1 \N{MINUS SIGN} c VE), with e the observed events and c the "
        f"coverage {wording.several(settings.lag_weeks, 'week')} earlier. A block of "
        f"{wording.several(settings.block_weeks, 'week')} was taken as one period if any of its weeks had "
        f"fewer than {settings.min_weekly_events} events. "
        + f"To correct for under-reporting we multiplied {listed(weights)}. "
        * bool(weights)
        + f"Intervals came from a parametric bootstrap of effectiveness ({settings.draws:,} draws, "
        f"seed {settings.seed}) that {overlap}. "
        "Only the direct effect of vaccination is counted."
    )


def _days_with_data(until: date | Mapping[Any, date] | None) -> str:
    if isinstance(until, Mapping):
        return (
            " Data ended on "
            f"{listed(f'{day(last)} for {wording.outcome(outcome)}' for outcome, last in until.items())}."
        )
    return f" Data ended on {day(until)}." if until else ""


def _waning(settings: Waning) -> Iterator[str]:
    yield (
        f"Everyone present on {day(settings.period.first)} was followed until the outcome, death, leaving the "
        f"population, a dose of a product other than {listed(settings.products, 'or')}, or "
        f"{day(settings.period.last)}.{_days_with_data(settings.data_until)} "
        f"{wording.outcomes_were(settings.outcomes)} A positive test over {settings.episode_days} days "
        "after an episode opened began a new one."
    )
    by_knots: dict[str, list[str]] = {}
    for outcome in settings.outcomes:
        knots = settings.knots_for(outcome)
        words = (
            f"chosen by AIC among days {listed(settings.candidate_knots)}"
            if knots == "aic"
            else f"at {listed(knots)} days"
            if knots
            else "left out"
        )
        by_knots.setdefault(words, []).append(outcome.replace("_", " "))
    shape = "piecewise linear" if settings.shape == "linear" else "quadratic up to a knot, and then linear,"
    yield (
        f"In a Cox model on calendar days with {settings.ties.capitalize()} ties, the log hazard ratio was "
        f"{shape} in the days since the dose{', with a free jump on the first day' * settings.intercept}. "
        "Knots were "
        f"{'; and '.join(f'{words} for {listed(outcomes)}' for words, outcomes in by_knots.items())}. The "
        f"model was adjusted for {listed(_names(settings.covariates)) or 'nothing'}. A curve needed "
        f"{wording.several(settings.min_events, 'event')} both after the dose and in the reference."
    )


def _test_negative(settings: TestNegative) -> Iterator[str]:
    matching = (
        "All controls were used, without matching"
        if settings.controls_per_case == "all"
        else f"Each case was matched to at most {wording.several(settings.controls_per_case, 'control')} of the "
        f"same site with onset within {settings.matching_days} days"
    )
    period = "".join(
        f" {word} {day(limit)}"
        for word, limit in (("from", settings.period.first), ("up to", settings.period.last))
        if limit
    )
    only = listed(f"{column} {listed(allowed, 'or')}" for column, allowed in settings.only.items())
    yield (
        f"Patients aged {settings.min_age} or over who were admitted with severe acute respiratory infection "
        "were cases if they tested positive and controls if negative. Onset had to be from "
        f"{settings.onset_days_before_admission} days before admission to "
        f"{settings.onset_days_after_admission} days "
        f"after{f', and to fall{period}' * bool(period)}.{f' Only patients with {only} were included.' * bool(only)} "
        f"The exposed had {listed(settings.products, 'or')} from {day(settings.season_start)} to "
        f"{settings.induction_days} days before onset, and were compared with "
        f"{REFERENCES[settings.reference]}. {matching}."
    )
    ridge = (
        "a cross-validated ridge penalty"
        if settings.ridge == "cv"
        else f"a ridge penalty of {settings.ridge:g}"
        if settings.ridge
        else "no penalty unless the fit separated"
    )
    terms = [
        "sex",
        "the number of chronic conditions",
        *_names((*settings.separate_conditions, *settings.covariates)),
    ]
    yield (
        "Effectiveness was 100 \N{MULTIPLICATION SIGN} (1 \N{MINUS SIGN} the odds ratio) from a logistic GEE "
        f"clustered by {settings.cluster.replace('_', ' ')}, adjusted for "
        f"{listed([*terms, 'cubic B-splines of onset date and age'])}. The splines had {ridge}. Where complete "
        f"cases would lose over {settings.max_percent_incomplete:g}% of patients, blanks were imputed "
        f"{settings.imputations} times. The headline interval uses the CR2 variance with Satterthwaite's "
        f"degrees of freedom, or the model's variance with fewer than {settings.min_clusters} clusters; the "
        "protocol's sandwich interval is given beside it."
    )


def _sample_size(settings: SampleSize) -> str:
    return (
        f"For each scenario and size, {settings.simulations:,} test-negative studies were simulated (seed "
        f"{settings.seed}). The size is the smallest multiple of {settings.step} at which the crude 95% "
        f"interval had a mean width within the target, and at least {settings.min_percent_estimable:g}% of the "
        f"studies gave an estimate. It was multiplied by {settings.adjustment_inflation:g} for an adjusted "
        f"estimate, and raised for a loss of {settings.percent_lost_to_matching:g}% to matching."
    )
