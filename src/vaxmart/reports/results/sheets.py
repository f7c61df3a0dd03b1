"""The sheets of results.xlsx: the marts behind the report, with their own column names."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

from vaxmart.reports.results.chapters.comparisons import KEYS, RANDOM_EFFECTS
from vaxmart.reports.results.methods import input_files, software
from vaxmart.reports.results.settings import settings_of
from vaxmart.reports.results.source import Row, Source, grouped, where

ESTIMATE = ("ve", "ve_lower", "ve_upper")


@dataclass(frozen=True)
class Sheet:
    title: str
    description: str
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]


@dataclass(frozen=True)
class MartSheet:
    """A `detailed` sheet leaves out sensitivity analyses, which would multiply its length."""

    title: str
    mart: str
    description: str
    detailed: bool = False
    keep: Callable[[Row], bool] = lambda _: True


MART_SHEETS = (
    MartSheet("Person-time", "person_time", "Persons, person-days and events by status.", detailed=True),
    MartSheet("Attrition", "attrition", "From the registry to each cohort.", detailed=True),
    MartSheet("Negative controls", "negative_controls", "Apparent effects on death from other causes."),
    MartSheet("Decay fits", "decay_fits", "The parameters and fit of each decay curve."),
    MartSheet("Weekly effectiveness", "weekly_effectiveness", "What the impact rests on.", detailed=True),
    MartSheet("Season impact", "season_impact", "Events observed, expected and averted over the season."),
    MartSheet(
        "Weekly impact", "weekly_impact", "The same by week, or by block of sparse weeks.", detailed=True
    ),
    MartSheet("Coverage scenarios", "coverage_scenarios", "Events avertable at a higher coverage."),
    MartSheet("Waning summary", "waning_summary", "Each waning curve's peak and events."),
    MartSheet(
        "Waning curves",
        "waning_curves",
        "Every seventh day of each curve.",
        True,
        lambda row: row.day % 7 == 0,
    ),
    MartSheet(
        "Waning population", "waning_characteristics", "Uptake and outcomes by characteristic.", detailed=True
    ),
    MartSheet("Waning attrition", "waning_attrition", "From the registry to those followed.", detailed=True),
    MartSheet("Weekly doses", "weekly_doses", "Doses by week and product.", detailed=True),
    MartSheet("Weekly variants", "weekly_variants", "Variant shares by week.", detailed=True),
    MartSheet("Test-negative estimates", "test_negative_effectiveness", "By subgroup, band and adjustment."),
    MartSheet("Test-negative flow", "test_negative_flow", "From enrolled to analysed."),
    MartSheet(
        "Test-negative patients", "test_negative_characteristics", "Their characteristics.", detailed=True
    ),
    MartSheet("Sample sizes", "sample_sizes", "Patients needed in each scenario."),
    MartSheet("Warnings", "analysis_warnings", "Cautions about the estimates."),
)


def sheets(source: Source, in_full: Collection[str]) -> list[Sheet]:
    """Those that have rows."""
    every = list(source.study.analyses)
    pooled = [name for name in every if len({row.site for row in source.rows("site_estimates", name)}) > 1]
    found = [
        _of_mart(
            source,
            MartSheet("Pooled estimates", "pooled_effectiveness", "Effectiveness over the sites."),
            pooled,
        ),
        _site_estimates(source, [name for name in every if name in in_full or name not in pooled]),
        *(_of_mart(source, sheet, in_full if sheet.detailed else every) for sheet in MART_SHEETS),
        *_provenance(source),
    ]
    return [sheet for sheet in found if sheet.rows]


def _of_mart(source: Source, sheet: MartSheet, analyses: Collection[str]) -> Sheet:
    rows = [row for name in analyses for row in source.rows(sheet.mart, name) if sheet.keep(row)]
    columns = rows[0]._fields[:-1] if rows else ()  # the last is `suppressed`, which the cells show
    return Sheet(
        sheet.title, f"{sheet.description} From marts.{sheet.mart}.", columns, [row[:-1] for row in rows]
    )


def _site_estimates(source: Source, analyses: Sequence[str]) -> Sheet:
    """One row an estimate, with its other adjustments and its weight beside it."""
    own = (
        "analysis",
        "site",
        *KEYS,
        "events",
        "reference_events",
        *ESTIMATE,
        "log_hr",
        "se",
        "provisional",
        "reason",
    )
    rows = []
    for name in analyses:
        weights = grouped(where(source.rows("site_weights", name), method=RANDOM_EFFECTS), "site", *KEYS)
        for key, adjustments in grouped(source.rows("site_estimates", name), "site", *KEYS).items():
            by_name = {row.adjustment: row for row in adjustments}
            full = by_name.get("full") or adjustments[0]._replace(
                **dict.fromkeys([*ESTIMATE, "log_hr", "se"]), reason="no fully adjusted estimate"
            )
            others = [
                getattr(by_name.get(kind), column, None)
                for kind in ("crude", "partial")
                for column in ESTIMATE
            ]
            weight = weights[key][0].weight if key in weights else None
            rows.append([*(getattr(full, column) for column in own), weight, *others])
    columns = [*own, "weight", *(f"{kind}_{column}" for kind in ("crude", "partial") for column in ESTIMATE)]
    description = (
        "Each site's fully adjusted estimate, its random-effects weight and its other adjustments. From "
        "marts.site_estimates."
    )
    return Sheet("Site estimates", description, columns, rows)


def _provenance(source: Source) -> Iterator[Sheet]:
    settings = [
        (name, each.key, each.value, each.is_default, each.meaning)
        for name, analysis in source.study.analyses.items()
        for each in settings_of(analysis)
    ]
    yield Sheet(
        "Settings",
        "Every analysis's settings.",
        ["analysis", "key", "value", "is_default", "meaning"],
        settings,
    )
    files = [(file.extract, file.file, file.sha256) for file in input_files(source)]
    yield Sheet("Input files", "The extracts, with their checksums.", ["extract", "file", "sha256"], files)
    yield Sheet("Software", "What built the warehouse.", ["name", "version"], list(software(source).items()))
