"""What grids and forest plots share: a sheet measured in inches, ticks, and clipped intervals."""

import re
from collections.abc import Sequence
from datetime import date
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from vaxmart.reports.results.charts import Axis
from vaxmart.reports.results.estimates import Estimate
from vaxmart.reports.results.wording import MINUS, MONTHS

WIDTH = 10.0
FONT_SIZE = 9.5
CHARACTER = 0.071
"""The width in inches that a character is given."""
MUTED, FAINT = "#566270", "#e4e8ed"
MONTH_STEPS = (1, 2, 3, 4, 6, 12, 24, 60, 120, 600)

Floats = NDArray[np.float64]


class Sheet:
    """A figure on which things are placed in inches from the top left, so that no layout pass is needed."""

    def __init__(self, height: float) -> None:
        self.height = height
        self.figure = Figure(figsize=(WIDTH, height), facecolor="white")

    def at(self, x: float, y: float) -> tuple[float, float]:
        return x / WIDTH, 1 - y / self.height

    def axes(self, left: float, top: float, width: float, height: float) -> Axes:
        axes = self.figure.add_axes((*self.at(left, top + height), width / WIDTH, height / self.height))
        axes.patch.set_visible(False)
        axes.set_autoscale_on(False)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_label_coords(0, 0)  # or matplotlib measures every tick to place an empty label
        return axes

    def write(self, x: float, y: float, text: str, room: float = WIDTH, **style: Any) -> None:
        """Text on the baseline y, cut short if it is wider than `room`."""
        if text:
            self.figure.text(*self.at(x, y), fitted(text, room), **style)


def printable(text: str) -> str:
    """Without the control characters that XML cannot hold."""
    return re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text)


def fitted(text: str, room: float) -> str:
    most = max(int(room / CHARACTER + 0.01), 2)
    return printable(text if len(text) <= most else text[: most - 1] + "\N{HORIZONTAL ELLIPSIS}")


def ticks(axis: Axis, most: int) -> dict[float, str]:
    if axis.calendar:
        return _calendar_ticks(axis, most)
    values = MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]).tick_values(axis.low, axis.high)
    slack = 1e-9 * (axis.high - axis.low)
    return {
        value: f"{round(value, 9) + 0.0:,.10g}".replace("-", MINUS)
        for value in values
        if axis.low - slack <= value <= axis.high + slack
    }


def _calendar_ticks(axis: Axis, most: int) -> dict[float, str]:
    first, last = date.fromordinal(int(axis.low)), date.fromordinal(int(axis.high))
    months = range(first.year * 12 + first.month - (first.day == 1), last.year * 12 + last.month)
    step = next((step for step in MONTH_STEPS if len(months) <= most * step), MONTH_STEPS[-1])
    days = [date(index // 12, index % 12 + 1, 1) for index in months if index % step == 0]
    if not days:
        return {
            day.toordinal(): f"{day.day} {MONTHS[day.month - 1][:3]}\n{day.year}" for day in (first, last)
        }
    return {
        day.toordinal(): MONTHS[day.month - 1][:3]
        + (f"\n{day.year}" if not n or day.year > days[n - 1].year else "")
        for n, day in enumerate(days)
    }


def as_arrays(estimates: Sequence[Estimate]) -> Floats:
    """Values, lower limits and upper limits, with NaN for none."""
    return (
        np.array([(each.value, each.lower, each.upper) for each in estimates], dtype=float).reshape(-1, 3).T
    )


def add_segments(axes: Axes, segments: ArrayLike, colour: str, width: float, zorder: float = 2) -> None:
    lines = LineCollection(list(np.asarray(segments)), colors=colour, linewidths=width, zorder=zorder)
    axes.add_collection(lines, autolim=False)


def add_markers(axes: Axes, x: ArrayLike, y: ArrayLike, marker: str, colour: str, **style: Any) -> None:
    if np.size(x):
        style = {"markersize": 4.5, "zorder": 3} | style
        axes.add_line(Line2D(x, y, linestyle="", marker=marker, color=colour, clip_on=False, **style))


def add_intervals(
    axes: Axes,
    along: Literal["x", "y"],
    axis: Axis,
    places: Floats,
    limits: tuple[Floats, Floats],
    colour: str,
    width: float,
) -> None:
    """Intervals cut to the axis, with an arrow at each end that runs on."""
    order = slice(None) if along == "y" else slice(None, None, -1)
    drawn = ~np.isnan(limits[0]) & ~np.isnan(limits[1])
    places, lower, upper = places[drawn], limits[0][drawn], limits[1][drawn]
    ends = [np.column_stack([places, np.clip(end, axis.low, axis.high)][order]) for end in (lower, upper)]
    add_segments(axes, np.stack(ends, axis=1), colour, width)
    arrows = "v^" if along == "y" else "<>"
    for end, cut, arrow in zip(ends, (lower < axis.low, upper > axis.high), arrows, strict=True):
        add_markers(axes, end[cut, 0], end[cut, 1], arrow, colour, markeredgewidth=0, markersize=5.5)
