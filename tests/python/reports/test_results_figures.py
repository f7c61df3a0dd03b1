"""What is drawn for an estimate, and how numbers are worded."""

import sys
from datetime import date

import openpyxl
import pytest
from matplotlib.collections import PathCollection

from vaxmart.pages import wording
from vaxmart.pages.chapter import mostly_within
from vaxmart.pages.charts import (
    Axis,
    Bars,
    Forest,
    Grid,
    Group,
    Line,
    Panel,
    Series,
    Strip,
    effectiveness_axis,
    nth_style,
)
from vaxmart.pages.drawing import canvas
from vaxmart.pages.drawing.canvas import as_svg
from vaxmart.pages.drawing.forest import draw_forest
from vaxmart.pages.drawing.grid import draw_grid
from vaxmart.pages.drawing.process import Drawing, DrawingProcess
from vaxmart.pages.estimates import Estimate
from vaxmart.reports.results import workbook
from vaxmart.reports.results.sheets import Sheet

EFFECTIVENESS = Axis("Effectiveness (%)", -50, 100)


def grid_of(*estimates, kind="points", label="a"):
    series = Series(kind, nth_style(0, label), range(1, len(estimates) + 1), estimates)
    return Grid(Axis("Window", 0, 5), [Strip("", EFFECTIVENESS, [Panel("", [series])])])


def marked(figure, marker):
    lines = [line for axes in figure.axes for line in axes.lines if line.get_marker() == marker]
    return [tuple(point) for line in lines for point in line.get_xydata().tolist()]


@pytest.mark.parametrize(
    ("lower", "arrows"), [(-49.9, []), (-50, []), (-50.1, [(1, -50)]), (-1e9, [(1, -50)])]
)
def test_an_interval_gets_an_arrow_only_where_it_leaves_the_axis(lower, arrows):
    figure = draw_grid(grid_of(Estimate(20, lower, 70)))
    assert marked(figure, "v") == arrows
    assert marked(figure, "o") == [(1, 20)]


def test_a_band_gets_one_arrow_for_each_stretch_off_the_axis():
    estimates = [Estimate(10, lower, 50) for lower in (-80, -90, 0, -70)]
    assert marked(draw_grid(grid_of(*estimates, kind="curve")), "v") == [(1.5, -50), (4, -50)]


def test_a_forest_plot_does_not_draw_an_estimate_off_its_axis_as_if_on_the_edge():
    lines = [Line("wild", Estimate(-300, -900, 40), []), Line("tame", Estimate(30, 10, 45), [])]
    figure = draw_forest(Forest(EFFECTIVENESS, [], [Group("", lines)]))
    assert [x for x, _ in marked(figure, "<")] == [-50]
    assert [x for points in figure.findobj(PathCollection) for x, _ in points.get_offsets()] == [30]


def test_bars_stand_on_those_before_them_and_leave_their_gaps_empty():
    bars = [
        Bars(nth_style(n, "a"), [1, 2, 3], 0.8, heights) for n, heights in enumerate([[5, 0, 2], [1, 4, 0]])
    ]
    [axes] = draw_grid(Grid(Axis("", 0, 5), [Strip("", Axis("", 0, 10), [Panel("", bars)])])).axes
    corners = [
        [path.get_extents().extents.tolist() for path in each.get_paths()] for each in axes.collections
    ]
    assert corners == [[[1, 0, 1.8, 5], [3, 0, 3.8, 2]], [[1, 5, 1.8, 6], [2, 0, 2.8, 4]]]


@pytest.mark.parametrize(
    ("estimate", "low"),
    [
        (Estimate(60, 40, 70), 0),
        (Estimate(20, -10, 50), -25),
        (Estimate(20, -5000, 90), -50),
        (Estimate(-900, -5000, 0), -100),
    ],
)
def test_one_wild_interval_does_not_stretch_the_axis(estimate, low):
    assert effectiveness_axis([Estimate(50, 30, 60), Estimate(None), estimate]).low == low


def test_a_label_is_neither_mathematics_nor_markup_nor_dropped():
    svg = as_svg(grid_of(Estimate(20, 0, 70), label="_$x^$ <b>\x07 0.12345"), "figure", "A & B")
    assert ">_$x^$ &lt;b&gt;  0.12345</text>" in svg
    assert "<title>A &amp; B</title>" in svg


def test_a_long_grid_is_split_into_pages_without_losing_a_panel():
    [strip] = grid_of(Estimate(20, 0, 70)).strips
    wide = Strip("", EFFECTIVENESS, list(strip.panels) * 6)
    pages = list(Grid(Axis("", 0, 5), [wide] * 3).pages())
    assert [len(page.strips) for page in pages] == [3, 3]
    assert sum(len(each.panels) for page in pages for each in page.strips) == 18


@pytest.mark.parametrize(
    ("value", "places", "text"),
    [
        (99.4, 0, "99"),
        (99.6, 0, ">99"),
        (99.96, 1, ">99.9"),
        (-0.3, 0, "-0.3"),
        (0, 0, "0"),
        (-1e12, 1, "<-999"),
    ],
)
def test_rounding_never_makes_protection_complete_nor_a_limit_zero(value, places, text):
    assert wording.percent(value, places).replace(wording.MINUS, "-") == text


def test_bands_and_age_groups_sort_as_a_reader_expects():
    bands, ages = ["any", "<12 weeks", "12-24 weeks", "24+ weeks"], ["5-11", "65-79", "100+", "all"]
    assert wording.in_order(reversed(bands)) == bands
    assert wording.in_order(reversed(ages)) == ages


@pytest.mark.parametrize(("first_day", "varies"), [(5, True), (6, True), (7, False)])
def test_a_sensitivity_analysis_shares_at_least_half_of_the_period(first_day, varies):
    period = date(2023, 1, first_day), date(2023, 1, first_day + 10)
    assert mostly_within(period, (date(2023, 1, 1), date(2023, 1, 11))) is varies


def test_rows_beyond_excels_limit_go_on_to_another_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 2)
    sheet = Sheet("Days", "", ["day"], [[date(2024, 2, day)] for day in (27, 28, 29)])
    workbook.write_workbook(tmp_path / "days.xlsx", "", [], [sheet], date(2024, 3, 1))
    written = openpyxl.load_workbook(tmp_path / "days.xlsx")
    assert [written[name].max_row for name in ("Days", "Days 2")] == [3, 2]
    assert written["Days 2"]["A2"].value.date() == date(2024, 2, 29)


DRAWINGS = [Drawing(grid_of(Estimate(60, 50, 70), label=label), "name", label) for label in ("<a>", "Côte")]


def test_a_second_process_draws_the_same_figures(monkeypatch):
    expected = [as_svg(*each) for each in DRAWINGS]
    monkeypatch.delattr(canvas, "as_svg")  # so that they cannot be drawn here
    with DrawingProcess() as process:
        process.start()
        assert process.draw(DRAWINGS) == expected


@pytest.mark.parametrize("python", ["false", "no such program"])
def test_figures_are_drawn_although_the_second_process_fails(monkeypatch, python):
    monkeypatch.setattr(sys, "executable", python)
    with DrawingProcess() as process:
        process.start()
        assert process.draw(DRAWINGS) == [as_svg(*each) for each in DRAWINGS]
