"""Small multiples: strips of panels over one x axis."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from vaxmart.reports.results.charts import Axis, Bars, Grid, Mark, Panel, Series, Strip
from vaxmart.reports.results.drawing.parts import (
    CHARACTER,
    FAINT,
    FONT_SIZE,
    MUTED,
    WIDTH,
    Floats,
    Sheet,
    add_intervals,
    add_markers,
    add_segments,
    as_arrays,
    fitted,
    printable,
    ticks,
)

LEFT, RIGHT, GAP = 0.8, 0.15, 0.28
TEXT_LINE, PANEL_HEIGHT, TICK_ROOM = 0.25, 1.7, 0.5
LEGEND_KEY, LONGEST_LABEL = 0.6, 3.2
INCHES_PER_TICK = 0.48
BAND_OPACITY = 0.16


@dataclass(frozen=True)
class Legend:
    marks: Sequence[Mark]

    @property
    def columns(self) -> int:
        widest = max(min(len(mark.style.label) * CHARACTER, LONGEST_LABEL) for mark in self.marks)
        return int((WIDTH - LEFT) / (widest + LEGEND_KEY))

    @property
    def height(self) -> float:
        return -(-len(self.marks) // self.columns) * TEXT_LINE if self.marks else 0


def draw_grid(grid: Grid) -> Figure:
    shared, own = _legends(grid.strips)
    heights = [
        _heading_height(strip) + legend.height + PANEL_HEIGHT + TICK_ROOM
        for strip, legend in zip(grid.strips, own, strict=True)
    ]
    top = 0.05 + shared.height
    sheet = Sheet(top + sum(heights) + TEXT_LINE - 0.05)
    _draw_legend(sheet, shared, 0.03)
    columns = max(len(strip.panels) for strip in grid.strips)
    width = (WIDTH - LEFT - RIGHT - GAP * (columns - 1)) / columns
    for strip, legend, height in zip(grid.strips, own, heights, strict=True):
        sheet.write(0.05, top + 0.19, strip.title, weight="bold", size=FONT_SIZE + 1)
        _draw_legend(sheet, legend, top + TEXT_LINE * bool(strip.title))
        _draw_strip(sheet, strip, grid.x, top + height - PANEL_HEIGHT - TICK_ROOM, width)
        top += height
    sheet.write((LEFT + WIDTH - RIGHT) / 2, top + 0.08, grid.x.label, ha="center")
    return sheet.figure


def _legends(strips: Sequence[Strip]) -> tuple[Legend, list[Legend]]:
    """One legend for the figure, unless a colour means different things in different strips."""
    marks = {style: mark for strip in strips for style, mark in strip.legend().items()}
    if len({(style.colour, style.marker, style.dashes) for style in marks}) == len(marks):
        return Legend(list(marks.values())), [Legend([])] * len(strips)
    return Legend([]), [Legend(list(strip.legend().values())) for strip in strips]


def _heading_height(strip: Strip) -> float:
    return 0.05 + TEXT_LINE * (bool(strip.title) + any(panel.title for panel in strip.panels))


def _draw_legend(sheet: Sheet, legend: Legend, top: float) -> None:
    if legend.marks:
        sheet.figure.legend(
            [_legend_key(mark) for mark in legend.marks],
            [fitted(mark.style.label, LONGEST_LABEL) for mark in legend.marks],
            loc="upper left",
            bbox_to_anchor=sheet.at(LEFT, top + 0.04),
            ncols=legend.columns,
            frameon=False,
            borderaxespad=0,
            borderpad=0,
            columnspacing=0.6,
            handletextpad=0.5,
        )


def _legend_key(mark: Mark) -> Artist:
    style = mark.style
    if isinstance(mark, Bars):
        return Patch(color=style.colour, linewidth=0)
    if mark.kind == "curve":
        return Line2D([], [], color=style.colour, dashes=style.dashes, linewidth=1.8)
    return Line2D(
        [], [], color=style.colour, marker=style.marker, markersize=4.5, linewidth=mark.kind == "joined"
    )


def _draw_strip(sheet: Sheet, strip: Strip, x: Axis, top: float, width: float) -> None:
    x_ticks, y_ticks = ticks(x, min(int(width / INCHES_PER_TICK), 12)), ticks(strip.y, 6)
    sheet.write(0.14, top + PANEL_HEIGHT / 2, strip.y.label, rotation=90, rotation_mode="anchor", ha="center")
    for number, panel in enumerate(strip.panels):
        left = LEFT + number * (width + GAP)
        sheet.write(left, top - 0.1, panel.title, width + GAP)
        axes = sheet.axes(left, top, width, PANEL_HEIGHT)
        axes.set_xticks(list(x_ticks), list(x_ticks.values()))
        if number:
            axes.yaxis.set_visible(False)
        else:
            axes.set_yticks(list(y_ticks), list(y_ticks.values()))
        axes.set_xlim(x.low, x.high)
        axes.set_ylim(strip.y.low, strip.y.high)
        add_segments(axes, [[(x.low, y), (x.high, y)] for y in y_ticks], FAINT, 0.7, zorder=0)
        if strip.y.low < 0:
            add_segments(axes, [[(x.low, 0), (x.high, 0)]], MUTED, 0.7, zorder=1)
        _draw_panel(axes, panel, strip.y, width)


def _draw_panel(axes: Axes, panel: Panel, y: Axis, width: float) -> None:
    if not panel.marks:
        text = textwrap.fill(printable(panel.reason), int(width / CHARACTER) - 2, max_lines=5)
        box = {"facecolor": "white", "edgecolor": "none"}
        axes.text(
            0.5,
            0.55,
            text,
            transform=axes.transAxes,
            ha="center",
            va="center",
            color=MUTED,
            style="italic",
            bbox=box,
        )
    stacked: Floats | float = 0.0
    for mark in panel.marks:
        if isinstance(mark, Bars):
            stacked = _draw_bars(axes, mark, stacked)
        elif mark.kind == "curve":
            _draw_curve(axes, mark, y)
        else:
            _draw_points(axes, mark, y)


def _draw_bars(axes: Axes, bars: Bars, base: Floats | float) -> Floats:
    left, top = np.array(bars.x, dtype=float), base + np.array(bars.heights, dtype=float)
    right, bottom = left + bars.width, np.broadcast_to(base, top.shape)
    corners = np.array([(left, bottom), (left, top), (right, top), (right, bottom)]).transpose(2, 0, 1)
    shapes = PolyCollection(list(corners[top > bottom]), facecolors=bars.style.colour, linewidths=0, zorder=2)
    axes.add_collection(shapes, autolim=False)
    return top


def _draw_curve(axes: Axes, curve: Series, y: Axis) -> None:
    x, colour, span = np.array(curve.x, dtype=float), curve.style.colour, y.high - y.low
    values, lower, upper = np.clip(as_arrays(curve.estimates), y.low - span, y.high + span)
    if not np.isnan(lower).all():
        axes.fill_between(x, lower, upper, color=colour, alpha=BAND_OPACITY, linewidth=0)
    axes.add_line(Line2D(x, values, color=colour, dashes=curve.style.dashes, linewidth=1.6, zorder=2.5))
    for cut, edge, arrow in (
        (np.fmin(lower, values) < y.low, y.low, "v"),
        (np.fmax(upper, values) > y.high, y.high, "^"),
    ):
        runs = np.split(np.flatnonzero(cut), np.flatnonzero(np.diff(np.flatnonzero(cut)) > 1) + 1)
        middles = [x[run].mean() for run in runs if run.size]
        add_markers(axes, middles, [edge] * len(middles), arrow, colour, markeredgewidth=0, markersize=5.5)


def _draw_points(axes: Axes, points: Series, y: Axis) -> None:
    x, style = np.array(points.x, dtype=float), points.style
    values, lower, upper = as_arrays(points.estimates)
    add_intervals(axes, "y", y, x, (lower, upper), style.colour, 0.9)
    values = np.where((values >= y.low) & (values <= y.high), values, np.nan)
    if points.kind == "joined":
        axes.add_line(Line2D(x, values, color=style.colour, linewidth=1, alpha=0.55))
    hollow = np.array([each.provisional for each in points.estimates], dtype=bool)
    for chosen, face in ((~hollow, style.colour), (hollow, "white")):
        add_markers(
            axes, x[chosen], values[chosen], style.marker, style.colour, markerfacecolor=face, markersize=4
        )
