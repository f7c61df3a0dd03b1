"""Effectiveness over calendar time: a panel for each age group, and a point for each window."""

from collections.abc import Mapping, Sequence

from vaxmart.reports.results import wording
from vaxmart.reports.results.chapters.comparisons import Comparison, values
from vaxmart.reports.results.charts import (
    Grid,
    Panel,
    Series,
    Strip,
    Style,
    calendar_axis,
    effectiveness_axis,
    nth_style,
)
from vaxmart.reports.results.document import Figure, figures
from vaxmart.reports.results.estimates import Estimate
from vaxmart.reports.results.source import grouped

# Series are set apart by up to this many days, so that their intervals do not hide each other.
SPREAD_DAYS, MOST_DAYS_APART, MARGIN_DAYS = 18, 6, 20
STATUS_ORDER = (*(f"booster_{number}" for number in (1, 2, 3)), "primary", "unvaccinated")


def status_styles(statuses: Sequence[str]) -> dict[str, Style]:
    """The usual statuses keep their colour from figure to figure."""
    usual = [] if "seasonal_dose" in statuses else list(STATUS_ORDER)
    order = usual + [status for status in statuses if status not in usual]
    return {
        status: nth_style(order.index(status), wording.capital(wording.status(status))) for status in statuses
    }


def by_dose(comparisons: Sequence[Comparison]) -> list[Figure]:
    grid, caption = _by_status(comparisons), _caption(comparisons)
    estimated = {each.outcome for each in comparisons if each.is_overall and each.is_estimated}
    if lacking := [outcome for outcome in grouped(comparisons, "outcome") if outcome not in estimated]:
        caption += (
            f" No window has an estimate against {wording.listed(map(wording.outcome, lacking), 'or')}."
        )
    return figures("by-dose", "Effectiveness over calendar time, by dose", caption, grid)


def negative_control(comparisons: Sequence[Comparison]) -> list[Figure]:
    caption = (
        "Vaccination should not prevent these deaths. Intervals that keep clear of zero show that the vaccinated "
        f"differ in ways that the model misses, which biases the other estimates too. {_caption(comparisons)}"
    )
    title = "Apparent effectiveness against death from other causes"
    return figures("negative-control", title, caption, _by_status(comparisons))


def by_band(comparisons: Sequence[Comparison]) -> list[Figure]:
    banded = [each for each in comparisons if each.time_since_dose != "any" and each.product == "all"]
    longest = max(
        grouped(banded, "outcome", "age_group", "window_start", "status").values(), key=len, default=[]
    )
    bands = values(banded, "time_since_dose", [each.time_since_dose for each in longest])
    title = "Effectiveness over calendar time, by time since the dose"
    return _within_status(comparisons, banded, "time_since_dose", bands, "by-time-since-dose", title)


def by_product(comparisons: Sequence[Comparison]) -> list[Figure]:
    rows = [each for each in comparisons if each.time_since_dose == "any" and each.product != "all"]
    products = values((each for each in rows if each.is_estimated), "product")
    title = "Effectiveness over calendar time, by product"
    return _within_status(comparisons, rows, "product", products, "by-product", title)


def _by_status(comparisons: Sequence[Comparison]) -> Grid:
    overall = [each for each in comparisons if each.is_overall]
    strips = {
        wording.capital(wording.outcome(outcome)): rows
        for outcome, rows in grouped(overall, "outcome").items()
    }
    return _grid(comparisons, strips, "status", status_styles(values(overall, "status", wording.STATUSES)))


def _within_status(
    comparisons: Sequence[Comparison],
    rows: Sequence[Comparison],
    key: str,
    levels: Sequence[str],
    name: str,
    title: str,
) -> list[Figure]:
    groups = grouped(rows, "outcome", "status")
    strips = {
        f"{wording.capital(wording.outcome(outcome))}: {wording.status(status)}": groups[outcome, status]
        for outcome in values(rows, "outcome", wording.OUTCOMES)
        for status in values(rows, "status", wording.STATUSES)
        if (outcome, status) in groups
    }
    styles = {
        level: nth_style(number, wording.band(level) if key == "time_since_dose" else level)
        for number, level in enumerate(levels)
    }
    return figures(name, title, _caption(comparisons), _grid(comparisons, strips, key, styles))


def _grid(
    comparisons: Sequence[Comparison],
    strips: Mapping[str, Sequence[Comparison]],
    key: str,
    styles: Mapping[str, Style],
) -> Grid:
    starts, age_groups = sorted({each.window_start for each in comparisons}), values(comparisons, "age_group")
    y = effectiveness_axis(each.estimate for rows in strips.values() for each in rows)
    apart = min(SPREAD_DAYS / max(len(styles) - 1, 1), MOST_DAYS_APART)

    def panel(age_group: str, rows: Sequence[Comparison]) -> Panel:
        marks, by_level = [], grouped(rows, key)
        for number, (level, style) in enumerate(styles.items()):
            found = {
                each.window_start: each.estimate for each in by_level.get(level, ()) if each.is_estimated
            }
            if found:
                x = [start.toordinal() + apart * (number - (len(styles) - 1) / 2) for start in starts]
                marks.append(
                    Series("joined", style, x, [found.get(start, Estimate(None)) for start in starts])
                )
        reasons = [each.estimate.reason for each in rows] or ["no person-time"]
        commonest = max(sorted(set(reasons)), key=reasons.count)
        return Panel(wording.capital(wording.ages(age_group)), marks, f"No estimate: {commonest}")

    return Grid(
        calendar_axis(
            f"Start of the {comparisons[0].window_days}-day window", starts, MARGIN_DAYS, MARGIN_DAYS
        ),
        [
            Strip(title, y, [panel(age, grouped(rows, "age_group").get(age, ())) for age in age_groups])
            for title, rows in strips.items()
        ],
    )


def _caption(comparisons: Sequence[Comparison]) -> str:
    first = comparisons[0]
    return (
        f"Fully adjusted{' and pooled with random effects' * first.is_pooled}, compared with "
        f"{wording.a_status(first.reference)}, with 95% intervals. An arrow marks an interval that runs off the axis"
        f"{', and a hollow point is provisional' * any(each.estimate.provisional for each in comparisons)}. "
        "The tables give the reason for each gap."
    )
