"""The flow from the population register to each cohort, for templates/attrition.html."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from vaxmart.exchange.safe_marts import SafeMarts
from vaxmart.reports.shown_counts import ShownCount, shown_counts


@dataclass(frozen=True)
class WindowFlow:
    start: date
    registered: ShownCount
    removed: dict[str, ShownCount]
    """By the step's description, in order. Steps that remove nobody in any window are left out."""
    analysed: ShownCount


@dataclass(frozen=True)
class Attrition:
    analysis: str
    site: str
    windows: list[WindowFlow]


def attrition_flows(marts: SafeMarts) -> list[Attrition]:
    """One flow for each cohort analysis and site, with small counts hidden."""
    steps = marts.unsuppressed("attrition")
    if steps.empty:
        return []
    steps = steps.assign(
        remaining=shown_counts(marts, "attrition", "persons_remaining"),
        removed=shown_counts(marts, "attrition", "persons_removed"),
    ).sort_values("step_number")
    return [
        Attrition(str(analysis), str(site), _windows(rows))
        for (analysis, site), rows in steps.groupby(["analysis", "site"])
    ]


def _windows(steps: pd.DataFrame) -> list[WindowFlow]:
    in_use = {step.step for step in steps.itertuples() if step.removed.value != 0}
    return [
        WindowFlow(
            start.date(),
            registered=window["remaining"].iloc[0],
            removed={step.description: step.removed for step in window.itertuples() if step.step in in_use},
            analysed=window["remaining"].iloc[-1],
        )
        for start, window in steps.groupby("window_start")
    ]
