"""Grids of panels, and second axes."""

import pytest

from beltpipe.page import boxes
from support.chart_pages import PAGE, falling, parabola

XS, YS = (0, 5, 10), (0, 50, 100)


def x_axis(graph, values=XS, on_top=False, label="{:g}".format):
    canvas, way = graph.canvas, 1 if on_top else -1
    y = graph.bottom + (graph.height + 12) * on_top
    canvas.line(graph.left, y, graph.left + graph.width, y)
    for value in values:
        x = graph.at(value, graph.y[0])[0]
        canvas.line(x, y, x, y + 3 * way)
        graph.write(label(value), (x, y + 9 * way))


def y_axis(graph, values=YS, on_right=False):
    canvas, way = graph.canvas, 1 if on_right else -1
    x = graph.left + graph.width * on_right
    canvas.line(x, graph.bottom, x, graph.bottom + graph.height)
    for value in values:
        y = graph.at(graph.x[0], value)[1]
        canvas.line(x, y, x + 3 * way, y)
        (canvas.drawString if on_right else canvas.drawRightString)(x + 5 * way, y - 2.8, f"{value:g}")


def facets(sheet, gap, strip):
    """Two rows of three, each with a curve of its own."""
    sheet.canvas.setFont("Helvetica", 8)
    sheet.canvas.setLineWidth(0.5)
    panels = []
    for k in range(6):
        place = {"left": 80 + (140 + gap) * (k % 3), "bottom": 550 - (110 + gap + strip) * (k // 3)}
        graph = sheet.graph(x=(-1, 11), y=(-8, 108), width=140, height=110, **place)
        graph.curve(law := lambda x, k=k: parabola(x) * (1 - k / 8), (0, 10))
        panels.append((graph, law))
    return panels


def assert_read_or_reported(sheet, panels):
    found = sheet.read()
    for graph, law in panels:
        own = [c for c in found.charts if boxes.holds(c.bbox, boxes.centre(graph.bbox))]
        assert own or any(boxes.overlap_share(frame.bbox, graph.bbox) > 0.5 for frame in found.unread)
        assert all(graph.follows(series, law, (0, 10)) for chart in own for series in chart.series)


def test_facets_with_neither_frame_nor_ticks_are_each_read_or_reported(sheet):
    panels = facets(sheet, gap=6, strip=0)
    for graph, _ in panels[3:]:
        x_axis(graph)
    for graph, _ in panels[::3]:
        y_axis(graph)
    assert_read_or_reported(sheet, panels)


def test_the_numbers_that_head_a_lattice_are_no_axis(sheet):
    panels = facets(sheet, gap=0, strip=12)
    for k, (graph, _) in enumerate(panels):
        sheet.canvas.rect(graph.left, graph.bottom, graph.width, graph.height)
        sheet.canvas.rect(graph.left, graph.bottom + graph.height, graph.width, 12)
        graph.write(str(k + 1), (graph.left + 70, graph.bottom + 116))
    for k in (1, 3, 5):
        x_axis(panels[k][0], on_top=k == 1)
    y_axis(panels[3][0])
    y_axis(panels[2][0], on_right=True)
    assert_read_or_reported(sheet, panels)


def test_a_right_axis_is_doubted_when_the_left_one_cannot_be_read(sheet):
    graph = sheet.graph().axes(ys=(), grid=False)
    y_axis(graph, (0, 25, 50, 75, 100), on_right=True)
    y_axis(sheet.graph(y=(1, 9)), (7,))
    graph.curve(parabola)
    assert "unread one on the left" in sheet.chart().doubts[0]


def test_a_curve_that_runs_on_far_beyond_the_labelled_scale_is_doubted(sheet):
    graph = sheet.graph().axes(xs=range(11), grid=False, label=lambda v: f"{v:g}" * (not 4 < v <= 10))
    graph.curve(parabola)
    (series,) = sheet.chart().series
    assert "runs on far beyond the frame" in series.doubts[0]


def test_an_upright_label_above_the_frame_names_the_line_that_ends_under_it(sheet):
    graph = sheet.graph().axes()
    graph.curve(lambda x: 20 * x, (0, 5))
    graph.curve(falling)
    x, top = graph.at(5, 100)
    graph.write("Load 6 N/mm", (x, top + 28), angle=90)
    sheet.canvas.drawString(graph.left, top + 30, "Shaft load against belt elongation")
    chart = sheet.chart()
    assert chart.bbox[1] == pytest.approx(PAGE[1] - top)
    assert [series.label for series in chart.series] == ["Load 6 N/mm", ""]


def test_wide_labels_find_their_short_ticks_beside_a_second_axis(sheet):
    graph = sheet.graph(y=(0, 1e9)).axes(ys=(), grid=False)
    for value in (2e8, 4e8, 6e8, 8e8):
        y = graph.at(0, value)[1]
        sheet.canvas.line(graph.left - 1.5, y, graph.left, y)
        sheet.canvas.drawRightString(graph.left - 4, y - 2.8, f"{value:.0f}")
    y_axis(sheet.graph(), (0, 25, 50, 75, 100), on_right=True)
    graph.curve(lambda x: 1e7 * parabola(x))
    chart = sheet.chart()
    assert graph.follows(chart.series[0], lambda x: 1e7 * parabola(x))
    assert not chart.doubts


def test_labels_that_begin_with_zero_are_doubted(sheet):
    sheet.graph().axes(label="{:02d}".format).curve(parabola)
    assert "begin with 0" in sheet.chart().doubts[0]


def test_labels_rounded_until_two_are_alike_are_doubted(sheet):
    graph = sheet.graph(y=(0, 4)).axes(ys=())
    for place, text in enumerate("45667"):  # 4.5, 5, 5.5, 6, 6.5
        y = graph.at(0, place)[1]
        sheet.canvas.line(graph.left - 3, y, graph.left, y)
        sheet.canvas.drawRightString(graph.left - 5, y - 2.8, text)
    graph.curve(lambda x: parabola(x) / 25)
    charts = sheet.read().charts
    assert charts
    assert all(chart.doubts for chart in charts)


def test_an_axis_stops_at_the_next_panel_though_its_line_runs_on(sheet):
    sheet.canvas.setFont("Helvetica", 8)
    left, right = (sheet.graph(x=(-1, 11), left=left, width=150) for left in (100, 250))
    sheet.canvas.rect(100, 450, 300, 200)
    sheet.canvas.line(250, 450, 250, 650)
    x_axis(left, (0, 2, 4, 6, 8, 10))
    y_axis(left)
    left.curve(parabola, (0, 10))
    right.curve(falling, (0, 10))
    assert sheet.chart().bbox == pytest.approx(left.bbox, abs=0.5)


def test_small_panels_with_no_scales_are_each_reported(sheet):
    for k in range(4):
        graph = sheet.graph(left=100 + 70 * k, width=60, height=60)
        if not k:
            graph.axes(xs=(0, 5, 10), ys=(0, 50, 100))
        graph.stroke(graph.place([(0, 20), (5, 70), (10, 40 + 10 * k)]))
    found = sheet.read()
    assert (len(found.charts), len(found.problems)) == (1, 3)


def test_the_drawing_of_a_part_is_no_chart(sheet):
    graph = sheet.graph()
    graph.canvas.rect(graph.left, graph.bottom, graph.width, graph.height)
    for height in (12, 20, 71):
        graph.stroke(graph.place([(0, height), (3, height)]))
    graph.stroke(graph.place([(3, 20), (8, 71)]))
    assert sheet.read().problems == []
