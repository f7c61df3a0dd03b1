"""How the counts within one mart add up. A mart with counts needs an entry here, or all of them are hidden."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from vaxmart.exchange.ledger import Ledger
from vaxmart.exchange.metadata import mart_metadata

TOTAL_LABELS = ("all", "any")
REPEATING_KEYS = ("analysis", "adjustment")


@dataclass(frozen=True)
class Steps:
    """A flow in which each step's `remaining` and `removed` add up to the `remaining` of the step before."""

    remaining: str
    removed: str
    order: str = "step_number"
    label: str = "step"


@dataclass(frozen=True)
class Layout:
    """Any key that has an `all` or `any` row is taken to add up to it. The fields say what else does."""

    partitions: Mapping[str, str] = field(default_factory=dict)
    """Keys whose values divide the total in several ways, with the column that names the way."""
    repeated: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Count columns that show one count again for every value of some keys."""
    includes: Mapping[str, str] = field(default_factory=dict)
    """Count columns that include another one of the same row."""
    margins: tuple[tuple[str, ...], ...] = ()
    """Keys by which another mart, or another part of this one, gives the totals."""
    steps: Steps | None = None


_LEVELS = {"level": "characteristic"}

LAYOUTS = {
    "attrition": Layout(
        steps=Steps("persons_remaining", "persons_removed"),
        # The windows of a seasonal cohort share their baseline.
        repeated=dict.fromkeys(["persons_remaining", "persons_removed"], ("window_start",)),
    ),
    "data_quality": Layout(includes={"records_checked": "records_flagged"}),
    "test_negative_enrolment": Layout(margins=(("analysis", "site"),)),
    "test_negative_flow": Layout(steps=Steps("patients_remaining", "patients_removed")),
    "waning_attrition": Layout(steps=Steps("persons_remaining", "persons_removed")),
    "waning_census": Layout(margins=(("analysis", "site", "sex"), ("analysis", "site", "age_group"))),
    "waning_characteristics": Layout(partitions=_LEVELS),
    "waning_summary": Layout(
        partitions={"subgroup": "subgroup_by", "curve": "curve_by"},
        repeated={"reference_events": ("curve",), "vaccinated": ("outcome",)},
    ),
    "weekly_doses": Layout(margins=(("analysis", "site", "manufacturer"),)),
}


def enter_mart(
    ledger: Ledger, mart: str, layout: Layout, values: pd.DataFrame | None = None
) -> dict[str, pd.DataFrame]:
    """Enter a mart's counts and their sums. Returns the entered rows of each count column."""
    entered, metadata = {}, mart_metadata()[mart]
    for column in metadata.counts:
        ignored = (*REPEATING_KEYS, *layout.repeated.get(column, ()))
        keys = [key for key in metadata.grain if key not in ignored]
        rows = entered[column] = ledger.enter(mart, column, keys, rows=values)
        for key in metadata.grain:
            _add_up_key(ledger, mart, rows, key, metadata.grain, layout.partitions.get(key))
        for margin in layout.margins:
            _add_up_margin(ledger, rows, column, list(margin))
    for whole, part in layout.includes.items():
        ledger.add_up(entered[whole], entered[part], metadata.grain)
    if steps := layout.steps:
        on = [key for key in metadata.grain if key not in (steps.label, steps.order)]
        before = entered[steps.remaining].assign(**{steps.order: entered[steps.remaining][steps.order] + 1})
        ledger.add_up(
            before, pd.concat([entered[steps.remaining], entered[steps.removed]]), [*on, steps.order]
        )
    return entered


def _add_up_key(
    ledger: Ledger, mart: str, rows: pd.DataFrame, key: str, grain: tuple[str, ...], partition: str | None
) -> None:
    is_total = rows[key].astype(str).isin(TOTAL_LABELS)
    on = [other for other in grain if other not in (key, partition, "is_total")]
    if not is_total.any():
        return
    totals, parts = rows[is_total], rows[~is_total]
    for _, divided in parts.groupby(partition) if partition else [(None, parts)]:
        ledger.add_up(totals, divided, on)
    if key in _LEVELS:  # a level's share would give its hidden total away
        ledger.derive(mart, parts, totals, on)


def _add_up_margin(ledger: Ledger, rows: pd.DataFrame, column: str, margin: list[str]) -> None:
    totals = rows.groupby(margin, dropna=False)[column].sum().reset_index()
    ledger.add_up(totals.assign(cell=[ledger.known(round(total)) for total in totals[column]]), rows, margin)
