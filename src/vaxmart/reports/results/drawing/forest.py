"""Forest plots: labels, intervals, then columns of numbers."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from vaxmart.reports.results.charts import COLOURS, INK, Axis, Forest, Line
from vaxmart.reports.results.drawing.parts import (
    CHARACTER,
    FAINT,
    FONT_SIZE,
    MUTED,
    WIDTH,
    Sheet,
    add_intervals,
    add_segments,
    as_arrays,
    ticks,
)

LINE, MARGIN, INDENT, GUTTER = 0.215, 0.05, 0.12, 0.22
HEADER, FOOTER, WIDEST_LABEL = 0.45, 0.55, 2.9
BASELINE = 0.045
FIRST, SECOND = COLOURS[:2]


def draw_forest(forest: Forest) -> Figure:
    lines = [line for group in forest.groups for line in group.lines]
    body = LINE * sum(group.height for group in forest.groups)
    sheet = Sheet(HEADER + body + FOOTER + 0.28 * bool(forest.intervals))
    left = MARGIN + INDENT + GUTTER + min(CHARACTER * max(len(line.label) for line in lines), WIDEST_LABEL)
    right, *edges = _column_edges(forest.columns, lines)
    for edge, column in zip(edges, forest.columns, strict=True):
        for number, words in enumerate(reversed(column.split("\n"))):
            sheet.write(edge, HEADER - 0.08 - 0.17 * number, words, ha="right", color=MUTED)
    rule = Line2D(
        [MARGIN / WIDTH, 1 - MARGIN / WIDTH], [sheet.at(0, HEADER)[1]] * 2, color=MUTED, linewidth=0.7
    )
    sheet.figure.add_artist(rule)
    places = _write_groups(sheet, forest, left, right, edges)
    axes = _axes(sheet, forest.x, left, right - left, body)
    _draw_lines(axes, forest.x, lines, np.array(places))
    sheet.write((left + right) / 2, HEADER + body + 0.44, forest.x.label, ha="center")
    if forest.intervals:
        keys = [Line2D([], [], color=colour, linewidth=1.5) for colour in (FIRST, SECOND)]
        anchor = sheet.at((left + right) / 2, sheet.height)
        sheet.figure.legend(
            keys,
            forest.intervals,
            loc="lower center",
            bbox_to_anchor=anchor,
            ncols=2,
            frameon=False,
            borderaxespad=0,
        )
    return sheet.figure


def _column_edges(columns: Sequence[str], lines: Sequence[Line]) -> list[float]:
    """Where the plot ends, then the right edge of each column."""
    widths = [
        GUTTER
        + 0.92 * CHARACTER * max(map(len, [*column.split("\n"), *(line.cells[number] for line in lines)]))
        for number, column in enumerate(columns)
    ]
    return list(accumulate(widths, initial=WIDTH - MARGIN - sum(widths)))


def _write_groups(
    sheet: Sheet, forest: Forest, left: float, right: float, edges: Sequence[float]
) -> list[float]:
    """Returns the middle of each line."""
    places, top = [], HEADER
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}  # over the grid lines
    for group in forest.groups:
        sheet.write(MARGIN, top + 0.8 * LINE + BASELINE, group.title, weight="bold", bbox=backing)
        middles = [top + LINE * (number + 1.8) for number in range(len(group.lines) + 1)]
        for line, middle in zip(group.lines, middles, strict=False):
            weight, y = "bold" if line.overall else "normal", middle + BASELINE
            sheet.write(MARGIN + INDENT, y, line.label, WIDEST_LABEL, weight=weight)
            for edge, cell in zip(edges, line.cells, strict=True):
                sheet.write(edge, y, cell, ha="right", weight=weight)
            if line.estimate.value is None:
                taken = next((n for n, cell in enumerate(line.cells) if cell), len(edges))
                room = 1.15 * ([right, *edges][taken] - left)
                sheet.write(left, y, line.estimate.reason, room, color=MUTED, style="italic", bbox=backing)
        note_place = MARGIN + INDENT, middles[-1] + BASELINE
        sheet.write(*note_place, group.note, color=MUTED, size=FONT_SIZE - 1, bbox=backing)
        places += middles[:-1]
        top += LINE * group.height
    return places


def _axes(sheet: Sheet, x: Axis, left: float, width: float, height: float) -> Axes:
    """Its y values are the sheet's inches."""
    axes, x_ticks = sheet.axes(left, HEADER, width, height), ticks(x, 7)
    axes.set_xticks(list(x_ticks), list(x_ticks.values()))
    axes.yaxis.set_visible(False)
    axes.set_xlim(x.low, x.high)
    axes.set_ylim(HEADER + height, HEADER)
    add_segments(axes, [[(tick, HEADER), (tick, HEADER + height)] for tick in x_ticks], FAINT, 0.7, zorder=0)
    add_segments(axes, [[(0, HEADER), (0, HEADER + height)]], MUTED, 0.8, zorder=1)
    return axes


def _draw_lines(axes: Axes, x: Axis, lines: Sequence[Line], places: np.ndarray) -> None:
    values, lower, upper = as_arrays([line.estimate for line in lines])
    diamond = (
        np.array([line.overall and not line.second for line in lines]) & (lower >= x.low) & (upper <= x.high)
    )
    add_intervals(axes, "x", x, places[~diamond], (lower[~diamond], upper[~diamond]), FIRST, 1.4)
    if paired := [number for number, line in enumerate(lines) if line.second]:
        _, *limits = as_arrays([line.second for line in lines if line.second])
        add_intervals(axes, "x", x, places[paired] + 0.07, (limits[0], limits[1]), SECOND, 1.1)
    square = ~diamond & (values >= x.low) & (values <= x.high)
    areas = np.array([24 if line.weight is None else 8 + 1.1 * line.weight for line in lines])
    axes.scatter(
        values[square],
        places[square],
        areas[square],
        FIRST,
        marker="s",
        linewidths=0,
        zorder=3,
        clip_on=False,
    )
    corners = [
        [(low, y), (value, y - 0.07), (high, y), (value, y + 0.07)]
        for value, low, high, y in np.column_stack([values, lower, upper, places])[diamond]
    ]
    axes.add_collection(PolyCollection(corners, facecolors=INK, linewidths=0, zorder=3), autolim=False)
