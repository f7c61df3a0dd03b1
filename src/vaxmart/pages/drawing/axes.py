"""What every plot shares: its scales, its intervals, and text that must fit."""

import re
from collections.abc import Sequence
from datetime import date
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from vaxmart.pages.charts import Axis
from vaxmart.pages.estimates import Estimate
from vaxmart.pages.spelling import MINUS, MONTHS

WIDTH, CHARACTER = 10.0, 0.071  # in inches: of a figure, and given to a character
MUTED = "#566270"
BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}  # keeps grid lines out of a text
ARROW: dict[str, Any] = {"markersize": 5.5, "markeredgewidth": 0, "clip_on": False, "zorder": 3}
MONTH_STEPS = (1, 2, 3, 4, 6, 12, 24, 60, 120, 600)

Floats = NDArray[np.float64]
Direction = Literal["x", "y"]


def set_scale(axes: Axes, along: Direction, axis: Axis, most_ticks: int) -> None:
    axes.set(**{f"{along}lim": (axis.low, axis.high)})
    scale = axes.xaxis if along == "x" else axes.yaxis
    if axis.calendar:
        ticks = _calendar_ticks(axis, most_ticks)
        scale.set_ticks([day.toordinal() for day in ticks], list(ticks.values()))
    elif axis.names:
        scale.set_ticks(range(len(axis.names)), list(map(printable, axis.names)))
    else:
        scale.set_major_locator(MaxNLocator(most_ticks, steps=[1, 2, 2.5, 5, 10]))
        scale.set_major_formatter(lambda value, _: f"{round(value, 9) + 0.0:,.10g}".replace("-", MINUS))


def _calendar_ticks(axis: Axis, most: int) -> dict[date, str]:
    first, last = date.fromordinal(int(axis.low)), date.fromordinal(int(axis.high))
    months = range(first.year * 12 + first.month - (first.day == 1), last.year * 12 + last.month)
    step = next((step for step in MONTH_STEPS if len(months) <= most * step), MONTH_STEPS[-1])
    days = [date(index // 12, index % 12 + 1, 1) for index in months if index % step == 0]
    opens_a_year = {day.year: day for day in reversed(days)}.values()
    labels = {day: MONTHS[day.month - 1][:3] + f"\n{day.year}" * (day in opens_a_year) for day in days}
    return labels or {day: f"{day.day} {MONTHS[day.month - 1][:3]}\n{day.year}" for day in (first, last)}


def as_arrays(estimates: Sequence[Estimate | None]) -> Floats:
    """Values, lower limits and upper limits, with NaN for none."""
    rows = [(each.value, each.lower, each.upper) if each else (None,) * 3 for each in estimates]
    return np.array(rows, dtype=float).reshape(-1, 3).T


def draw_intervals(
    axes: Axes, along: Direction, places: Floats, lower: Floats, upper: Floats, colour: str, width: float
) -> None:
    """Cut to the axis, with an arrow at each end that runs on."""
    low, high = axes.get_ylim() if along == "y" else axes.get_xlim()
    draw, arrows = (axes.vlines, "v^") if along == "y" else (axes.hlines, "<>")
    known = ~np.isnan(lower + upper)
    draw(places[known], lower[known].clip(low, high), upper[known].clip(low, high), colour, linewidth=width)
    for cut, edge, arrow in ((lower < low, low, arrows[0]), (upper > high, high, arrows[1])):
        if (across := places[known & cut]).size:
            ends = np.full(across.size, edge)
            axes.plot(*((across, ends) if along == "y" else (ends, across)), arrow, color=colour, **ARROW)


def fitted(text: str, inches: float = WIDTH) -> str:
    """Cut short to fit, and without the control characters that XML cannot hold."""
    most = max(int(inches / CHARACTER + 0.01), 2)
    return printable(text if len(text) <= most else text[: most - 1] + "\N{HORIZONTAL ELLIPSIS}")


def printable(text: str) -> str:
    return re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text)
