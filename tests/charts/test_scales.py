import json

import numpy as np
import pytest

from beltpipe.charts import digitise
from beltpipe.charts.files.calibration_file import read_calibration
from beltpipe.charts.files.export import chart_json
from beltpipe.charts.model import Hints
from support.chart_pages import parabola

YS = (0, 20, 40, 60, 80, 100)


def with_y_labels(sheet, labels, raised=0.0):
    """The labels stand at equal steps, each `raised` points above its grid line."""
    graph = sheet.graph().axes(ys=())
    for share, label in zip(np.linspace(0, 100, len(labels)), labels, strict=True):
        x, y = graph.at(0, share)
        graph.canvas.line(x, y, x + graph.width, y)
        graph.canvas.drawRightString(x - 5, y - 2.8 + raised, f"{label:g}")
    return graph


def test_labels_above_their_grid_lines_belong_to_those_lines(sheet):
    graph = with_y_labels(sheet, YS, raised=7)
    graph.curve(parabola)
    chart = sheet.chart()
    assert graph.follows(chart.series[0], parabola)
    assert not chart.all_doubts


def test_an_axis_whose_step_changes_is_read_step_by_step(sheet, tmp_path):
    labels = (0, 10, 20, 30, 80, 130)
    with_y_labels(sheet, labels).curve(parabola)
    chart = sheet.chart()
    x, y = chart.series[0].points.T
    assert y == pytest.approx(np.interp(parabola(x), YS, labels), abs=0.05)
    assert not chart.all_doubts
    (tmp_path / "axes.json").write_text(json.dumps(chart_json(chart)))
    (again,) = digitise(sheet.path, hints=Hints(None, *read_calibration(tmp_path / "axes.json"))).charts
    assert again.series[0].points == pytest.approx(chart.series[0].points, abs=1e-3)


def test_each_side_of_a_break_has_its_own_scale_and_nothing_is_read_in_it(sheet):
    graph = with_y_labels(sheet, (0, 10, 20, 500, 510, 520))
    graph.curve(lambda x: 10 * x)
    x, y = graph.at(0, 50)
    graph.canvas.setFillGray(1)
    graph.canvas.rect(x - 4, y - 4, graph.width + 8, 8, stroke=0, fill=1)
    chart = sheet.chart()
    (series,) = chart.series
    x, y = series.points.T
    assert y == pytest.approx(np.where(x < 5, 5 * x, 470 + 5 * x), abs=0.05)
    assert len(series.gaps) == 1
    assert not chart.all_doubts


@pytest.mark.parametrize(("lowest", "is_doubted"), [(5, True), (25, False)])
def test_a_suppressed_zero_is_doubted_only_if_a_curve_lies_below_the_next_label(sheet, lowest, is_doubted):
    with_y_labels(sheet, (0, 60, 70, 80, 90, 100)).curve(lambda x: lowest + 6 * x)
    assert any("end label 0 is off the scale" in doubt for doubt in sheet.chart().doubts) == is_doubted


@pytest.mark.parametrize(
    ("title", "factor", "plain"),
    [
        ("Speed, rpm (× 1000)", 1000, "Speed, rpm"),
        ("Speed (x1,000 rpm)", 1000, "Speed (rpm)"),
        ("Speed (rpm × 100)", 100, "Speed (rpm)"),
        ("Life in hours (thousands)", 1000, "Life in hours"),
        ("Lastwechsel in Mio.", 1e6, "Lastwechsel"),
        ("Life [10³ Umläufe]", 1000, "Life [Umläufe]"),
        ("Pull [10³ N]", 1000, "Pull [N]"),
        ("Pull (N) (× 0.001)", 0.001, "Pull (N)"),
        ("te/Lf × 1000", 1, "te/Lf × 1000"),
        ("Power (1000 rpm)", 1, "Power (1000 rpm)"),
    ],
)
def test_a_factor_in_a_title_scales_the_labels_unless_it_is_part_of_the_quantity(sheet, title, factor, plain):
    graph = sheet.graph().axes()
    graph.titles(title, "Torque")
    graph.curve(parabola)
    chart = sheet.chart()
    assert (chart.x.title, chart.series[0].points[-1, 0]) == (plain, pytest.approx(10 * factor, rel=1e-4))


def test_a_factor_at_the_head_of_a_scale_counts_though_the_title_stands_elsewhere(sheet):
    graph = sheet.graph().axes()
    graph.titles("Speed", "Pull")
    graph.write("× 10³ N", graph.at(-0.3, 106))
    graph.curve(parabola)
    assert sheet.chart().series[0].points[-1, 1] == pytest.approx(90_000, rel=1e-4)


def test_labels_in_two_rows_are_one_scale(sheet):
    graph = sheet.graph().axes(xs=())
    for value in range(11):
        x, y = graph.at(value, 0)
        graph.canvas.line(x, y, x, y - 3 - 8 * (value % 2))
        graph.canvas.drawCentredString(x, y - 11 - 8 * (value % 2), str(value))
    graph.curve(parabola)
    chart = sheet.chart()
    assert (chart.x.ticks, chart.side_axes) == (tuple(range(11)), ())


def test_the_axis_of_an_unread_neighbour_is_no_side_scale_and_the_neighbour_is_reported(sheet):
    sheet.graph(left=60, width=200).axes().curve(parabola)
    sheet.graph(left=310, width=200, y=(0, 40)).axes(xs=(), ys=(0, 10, 20, 30, 40)).curve(lambda x: 4 * x)
    found = sheet.read()
    assert [chart.side_axes for chart in found.charts] == [()]
    assert [round(frame.bbox[0]) for frame in found.unread] == [pytest.approx(310, abs=4)]


def test_a_panel_with_neither_frame_nor_labels_is_reported(sheet):
    sheet.graph(left=60, width=200).axes().curve(parabola)
    sheet.graph(left=310, width=200).curve(parabola)
    (problem,) = sheet.read().problems
    assert "the chart at [310," in problem
    assert "no scales of its own" in problem


def test_a_title_that_is_set_as_a_fraction_is_whole(sheet):
    graph = sheet.graph().axes()
    graph.write("D - d", graph.at(5, -11))
    graph.write("C", graph.at(5, -16))
    graph.curve(parabola)
    assert sheet.chart().x.title == "(D - d)/C"


def test_raised_labels_in_a_fine_grid_are_given_to_the_lines_that_span_it_and_doubted(sheet):
    graph = sheet.graph().axes(ys=())
    for y in np.arange(2.5, 100, 2.5):
        graph.stroke(graph.place([(0, y), (10, y)]), width=0.3)
    for y in range(0, 100, 20):
        graph.write(str(y), graph.at(-0.5, y + 2.25))
    graph.curve(parabola)
    chart = sheet.chart()
    assert graph.follows(chart.series[0], parabola)
    assert "either side" in chart.doubts[0]


@pytest.mark.parametrize(
    ("title", "names", "factors", "is_doubted"),
    [
        ("M [Nm]", "PM", [1, 8], False),
        ("Nm", "PM", [1, 8], False),
        ("Nm", "AB", [1, 1], True),
        ("hp", "PM", [1, 1], False),
    ],
)
def test_a_second_y_axis_is_told_by_its_symbol_or_doubted_for_its_unit(
    sheet, title, names, factors, is_doubted
):
    graph = sheet.graph().axes()
    graph.titles("n [rpm]", "P [kW]")
    for y in range(0, 101, 25):
        graph.stroke(graph.place([(10, y), (10.12, y)]), width=0.5)
        graph.write(str(8 * y), graph.at(10.5, y))
    graph.write(title, graph.at(11.3, 50), angle=90)
    for name, start in zip(names, (10, 55), strict=True):
        graph.curve(lambda x, start=start: start + 2 * x)
        graph.write(name, graph.at(4.5, start + 13))
    charts = sheet.read().charts
    starts = {series.label: series.points[0, 1] for chart in charts for series in chart.series}
    assert starts == pytest.approx({names[0]: 10 * factors[0], names[1]: 55 * factors[1]}, rel=1e-3)
    assert [doubt.kind for chart in charts for s in chart.series for doubt in s.doubts] == [
        "scale"
    ] * 2 * is_doubted


def test_labels_that_start_at_their_lines_are_not_given_to_the_next(sheet):
    graph = sheet.graph(x=(0, 5000)).axes(xs=())
    for x in range(0, 5001, 250):
        graph.stroke(graph.place([(x, -1.5), (x, 100)]), width=0.5)
    for x in range(0, 5001, 1000):
        graph.canvas.drawString(*graph.at(x, -6), str(x))
    graph.curve(lambda x: 10 + x / 100)
    assert graph.follows(sheet.chart().series[0], lambda x: 10 + x / 100)


def test_scales_side_by_side_each_have_their_own_unit_and_share_the_title(sheet):
    graph = sheet.graph().axes(ys=())
    for y in YS:
        graph.stroke(graph.place([(0, y), (10, y)]), width=0.3)
        graph.write(str(y), graph.at(-0.5, y))
        graph.write(str(4 * y), graph.at(-1.4, y))
    graph.write("GPM    LPM", graph.at(-0.95, 107))
    graph.write("Flow", graph.at(-2.3, 50), angle=90)
    graph.curve(parabola)
    chart = sheet.chart()
    titles = {axis.title: max(axis.ticks) for axis in (chart.y, *chart.side_axes)}
    assert titles == {"Flow (LPM)": 100, "Flow (GPM)": 400}


@pytest.mark.parametrize(
    ("mark", "top", "is_doubted"), [(",", 1.125, False), (".", 1125, False), ("", 1125, True)]
)
def test_the_other_axis_tells_a_decimal_comma_from_a_thousands_comma(sheet, mark, top, is_doubted):
    graph = sheet.graph().axes(ys=(), label=lambda x: f"{x:g}{mark}0")
    for y in YS:
        graph.stroke(graph.place([(0, y), (10, y)]), width=0.3)
        graph.write(f"1,{y * 5 // 4:03}", graph.at(-0.7, y))
    graph.curve(parabola)
    chart = sheet.chart()
    assert (max(chart.y.ticks), bool(chart.doubts)) == (pytest.approx(top), is_doubted)
