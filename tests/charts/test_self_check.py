"""Pages that show something other than their drawing says, and the hints that mend a reading."""

import numpy as np
import pytest
from PIL import Image, ImageDraw
from reportlab.lib.utils import ImageReader

from beltpipe.charts.model import Axis, Hints
from support.chart_pages import PAGE, falling, parabola

WHITE, RED, BLUE = (1, 1, 1), (0.8, 0, 0), (0, 0, 0.8)


def on_page(graph, x, y):
    across, up = graph.at(x, y)
    return across, PAGE[1] - up


def box(graph, x0, y0, x1, y1):
    return (*on_page(graph, x0, y1), *on_page(graph, x1, y0))


def test_a_curve_that_is_painted_out_is_no_data(sheet):
    graph = sheet.graph().axes(grid=False)
    graph.curve(falling)
    graph.curve(falling, colour=WHITE, width=3)
    graph.curve(parabola)
    (series,) = sheet.chart().series
    assert graph.follows(series, parabola)


@pytest.mark.parametrize("cover", ["stroke", "box"])
def test_a_curve_ends_where_it_is_covered(sheet, cover):
    graph = sheet.graph()
    graph.curve(parabola)
    if cover == "stroke":
        graph.curve(parabola, (7, 10), colour=WHITE, width=4)
    else:
        graph.stroke(graph.place([(7, 0), (10, 0), (10, 100), (7, 100), (7, 0)]), WHITE, fill=True)
    graph.axes()
    assert sheet.chart().series[0].points[:, 0].max() == pytest.approx(7, abs=0.2)


def test_a_scale_that_is_painted_over_is_not_read(sheet):
    sheet.graph(y=(0, 200)).axes(ys=(0, 50, 100, 150, 200))
    graph = sheet.graph()
    graph.stroke(graph.place([(-2, -20), (11, -20), (11, 110), (-2, 110), (-2, -20)]), WHITE, fill=True)
    graph.axes().curve(parabola)
    chart = sheet.chart()
    assert graph.follows(chart.series[0], parabola)
    assert not chart.side_axes


@pytest.fixture
def pasted(sheet):
    """One of its two curves is a picture, which the drawing says nothing of."""
    graph = sheet.graph()
    picture = Image.new("RGB", (200, 200), "white")
    ImageDraw.Draw(picture).line((0, 200, 200, 0), "black", 4)
    graph.canvas.drawImage(ImageReader(picture), *graph.at(1, 55), 60, 60)
    graph.axes().curve(parabola)
    return graph


def test_ink_that_no_curve_explains_is_doubted(sheet, pasted):
    (doubt,) = sheet.chart().doubts
    assert doubt.startswith("no curve or zone explains the ink at ")
    edges = [float(edge) for edge in doubt.split()[-1].split(",")]
    assert edges == pytest.approx(box(pasted, 1, 55, 3.3, 85), abs=3)


def test_ignoring_unexplained_ink_settles_the_doubt(sheet, pasted):
    chart = sheet.chart(Hints(ignore=(box(pasted, 0.9, 54, 3.4, 86),)))
    assert (chart.all_doubts, chart.warnings) == ([], ())


def test_a_log_scale_over_an_even_grid_is_doubted(sheet):
    graph = sheet.graph(x=(1, 1000), log_x=True).axes(xs=(1, 10, 100, 1000))
    for x in np.linspace(graph.left, graph.left + graph.width, 16):
        graph.canvas.line(x, graph.bottom, x, graph.bottom + graph.height)
    graph.curve(lambda x: 10 + 10 * np.log(x))
    assert sheet.chart().doubts == (
        "x axis: its labels make a log scale, but the grid between them is evenly spaced",
    )


def test_a_name_midway_between_two_curves_is_doubted(sheet):
    graph = sheet.graph().axes(grid=False)
    graph.curve(lambda x: 20 + 2 * x)
    graph.curve(lambda x: 30 + 2 * x)
    graph.write("KT 5", graph.at(5, 35))
    (named,) = [series for series in sheet.chart().series if series.label]
    assert named.doubts == ("its name stands as near to another curve",)


def legend(graph, entries):
    for k, (colour, lines) in enumerate(entries):
        x, y = graph.at(10.4, 90 - 15 * k)
        graph.stroke([(x, y), (x + 20, y)], colour)
        for j, line in enumerate(lines):
            graph.canvas.drawString(x + 25, y - 2.8 + 4.7 * (len(lines) - 1) - 9.4 * j, line)


def test_a_legend_entry_of_two_lines_is_one_name(sheet):
    graph = sheet.graph().axes()
    graph.curve(parabola, colour=RED)
    graph.curve(falling, colour=BLUE)
    legend(graph, [(RED, ["KT 5 belt,", "steel cord"]), (BLUE, ["KT 8 belt,", "aramid cord"])])
    assert [s.label for s in sheet.chart().series] == ["KT 5 belt, steel cord", "KT 8 belt, aramid cord"]


def test_a_legend_entry_with_no_curve_is_doubted(sheet):
    graph = sheet.graph().axes()
    graph.curve(parabola, colour=RED)
    legend(graph, [(RED, ["KT 5"]), (BLUE, ["KT 8"])])
    assert sheet.chart().doubts == ("no curve was found for 'KT 8'",)


def test_a_box_to_ignore_over_part_of_a_stroke_cuts_it(sheet):
    graph = sheet.graph().axes()
    graph.curve(parabola)
    chart = sheet.chart(Hints(ignore=(box(graph, 8, 50, 10.1, 95),)))
    assert graph.follows(chart.series[0], parabola, (0, 8))
    assert not chart.all_doubts


def test_following_a_level_line_makes_it_a_named_curve(sheet):
    graph = sheet.graph().axes()
    graph.curve(parabola)
    graph.stroke(graph.place([(1, 60), (9, 60)]), width=2)
    chart = sheet.chart(Hints(follow=(("limit", (on_page(graph, 1, 60), on_page(graph, 9, 60))),)))
    assert [series.label for series in chart.series] == ["", "limit"]
    assert chart.series[1].points[:, 1] == pytest.approx(60, abs=0.01)


def test_each_hint_that_changes_nothing_says_so(sheet):
    graph = sheet.graph().axes()
    graph.curve(parabola)
    graph.write("KT 5", graph.at(8.2, 75))
    hints = Hints(
        ignore=(box(graph, 1, 60, 3, 90),),
        ignore_colours=("#123456",),
        labels=(("KT 5", (5, 30)),),
        follow=(("lost", (on_page(graph, 1, 90), on_page(graph, 3, 80))),),
    )
    assert sorted(warning.split(" changes nothing")[0] for warning in sheet.chart(hints).warnings) == [
        "following 'lost'",
        "ignoring #123456",
        "ignoring the box 176,212,228,272",
        "the point given for 'KT 5'",
    ]


@pytest.mark.parametrize(
    ("is_log", "scale", "last", "cure"),
    [
        (True, "log", 1000, None),
        (True, "linear", 1000, "on a log scale"),
        (True, "log", 100, "with 1000 for 100, or 1 for 10"),
        (False, "linear", 1000, None),
        (False, "log", 1000, "on a linear scale"),
    ],
)
def test_a_slip_in_a_given_calibration_is_doubted_with_its_cure(sheet, is_log, scale, last, cure):
    first, xs = (10, (10, 20, 30, 50, 100, 200, 300, 500, 1000)) if is_log else (200, range(200, 1001, 100))
    graph = sheet.graph(x=(first, 1000), log_x=is_log).axes(xs=xs)
    graph.curve(lambda x: 10 + 10 * np.log(x))
    given = Axis(scale, ((graph.left, first), (graph.left + graph.width, last)))
    doubts = sheet.chart(Hints(x=given)).doubts
    assert [doubt.partition("round ones ")[2] for doubt in doubts] == [cure] * bool(cure)


@pytest.mark.parametrize("miss_pt", [0, 3])
def test_an_uneven_grid_widens_the_error_of_a_given_axis(sheet, miss_pt):
    graph = sheet.graph(x=(2, 200), log_x=True).axes(xs=())
    for value in (3.15, 5, 8, 12.5, 20, 31.5, 50, 80, 125):
        x = graph.at(value, 0)[0] + miss_pt * (value == 20)
        sheet.canvas.line(x, graph.bottom, x, graph.bottom + graph.height)
    graph.curve(lambda x: 10 + 10 * np.log(x))
    chart = sheet.chart(Hints(x=Axis("log", ((graph.left, 2), (graph.left + graph.width, 200)))))
    assert chart.x.error == pytest.approx(miss_pt, abs=0.05)
    assert any("grid is off" in warning for warning in chart.warnings) == bool(miss_pt)
