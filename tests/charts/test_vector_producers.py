"""The habits of plotting programs, each drawn small."""

import numpy as np
import pytest

from beltpipe.charts.axes.numbers import parse_number
from support.chart_pages import falling, parabola

RED = (0.8, 0, 0)


def fill(canvas, *outlines, stroke=0):
    path = canvas.beginPath()
    for outline in outlines:
        path.moveTo(*outline[0])
        for point in outline[1:]:
            path.lineTo(*point)
        path.close()
    canvas.drawPath(path, stroke=stroke, fill=not stroke)


def filled_dashes(canvas, line, lengths, gap=2.5):
    """One path of small bars, as Chromium prints a dashed line."""
    run = np.r_[0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum()]
    bars, start = [], 0
    while start + (length := lengths[len(bars) % len(lengths)]) < run[-1]:
        a, b = np.transpose([np.interp([start, start + length], run, column) for column in line.T])
        side = (b - a)[::-1] * (1, -1) / np.linalg.norm(b - a) / 2
        bars.append([a + side, b + side, b - side, a - side])
        start += length + gap
    fill(canvas, *bars)


def power(canvas, x, y, exponent, exponent_first=False):
    parts = [(8, x, y, "10"), (6, x + 9, y + 3, str(exponent))]
    for size, *place in parts[:: -1 if exponent_first else 1]:
        canvas.setFont("Helvetica", size)
        canvas.drawString(*place)


@pytest.mark.parametrize("exponent_first", [False, True])
def test_two_powers_of_ten_make_a_log_axis(sheet, exponent_first):
    graph = sheet.graph(y=(10, 100), log_y=True).axes(ys=(10, 100), label=lambda v: f"{v}" * (v < 10))
    for exponent in (1, 2):
        power(sheet.canvas, graph.left - 18, graph.at(0, 10**exponent)[1] - 3, exponent, exponent_first)
    graph.curve(parabola)
    chart = sheet.chart()
    assert not chart.doubts
    assert graph.follows(chart.series[0], parabola)


def test_an_offset_beside_the_top_label_applies_to_the_axis(sheet):
    graph = sheet.graph().axes()
    sheet.canvas.drawString(graph.left, graph.bottom + graph.height + 1, "+9e3")
    graph.curve(parabola)
    assert sheet.chart().series[0].points[[0, -1], 1] == pytest.approx([9010, 9090], abs=0.1)


def test_a_curves_name_is_no_multiplier(sheet):
    graph = sheet.graph().axes()
    graph.curve(lambda x: 2 + falling(x) / 20)
    sheet.canvas.drawString(graph.left + graph.width + 3, graph.bottom + 2, "1e-06")
    (series,) = sheet.chart().series
    assert (series.label, series.points[-1, 0]) == ("1e-06", pytest.approx(10, abs=0.01))


def test_multiples_of_pi_and_small_prefixes_are_numbers():
    values = [parse_number(text) for text in ("π", "−3π/2", "200n")]
    assert values == pytest.approx([np.pi, -1.5 * np.pi, 2e-7])


def test_the_caps_of_error_bars_are_no_dashed_line(sheet):
    graph = sheet.graph().axes()
    graph.curve(parabola, colour=RED)
    for x, y in graph.place(graph.sample(parabola, count=50)):
        graph.stroke([(x, y - 9), (x, y + 9)], colour=RED)
        for end in (y - 9, y + 9):
            graph.stroke([(x - 2, end), (x + 2, end)], colour=RED)
    (series,) = sheet.chart().series
    assert graph.follows(series, parabola)


def test_a_band_that_is_filled_and_then_edged_is_left_out(sheet):
    graph = sheet.graph().axes()
    line = graph.place(graph.sample(parabola))
    for stroke in (0, 1):
        fill(sheet.canvas, np.vstack([line + np.array([0, 9]), line[::-1] - (0, 9)]), stroke=stroke)
    graph.curve(parabola, colour=RED)
    (series,) = sheet.chart().series
    assert graph.follows(series, parabola)


def test_an_area_with_no_line_gives_its_top(sheet):
    graph = sheet.graph().axes()
    fill(sheet.canvas, graph.place([(0, 0), *graph.sample(parabola), (10, 0)]))
    (series,) = sheet.chart().series
    assert graph.follows(series, parabola)


def test_filled_dashes_are_one_line(sheet):
    graph = sheet.graph().axes()
    filled_dashes(sheet.canvas, graph.place(graph.sample(falling)), [6])
    filled_dashes(sheet.canvas, graph.place([(3, 0), (3, 70), (0, 70)]), [3])
    (series,) = sheet.chart().series
    assert graph.follows(series, falling, slack=0.04)


def test_two_series_in_one_marker_are_parted_by_their_order(sheet):
    graph = sheet.graph().axes()
    for law in (parabola, falling):
        for x, y in graph.place(graph.sample(law, count=11)):
            sheet.canvas.circle(x, y, 2, stroke=0, fill=1)
    for series, law in zip(sheet.chart().series, (parabola, falling), strict=True):
        assert series.points == pytest.approx(graph.sample(law, count=11), abs=0.02)


def test_a_drawing_of_poster_size_is_read(sheet):
    sheet.canvas.setPageSize((2400, 3400))
    sheet.canvas.scale(4, 4)
    graph = sheet.graph().axes()
    for x, y in graph.place(graph.sample(parabola, count=11)):
        sheet.canvas.circle(x, y, 3, stroke=0, fill=1)
    assert sheet.chart().series[0].points == pytest.approx(graph.sample(parabola, count=11), abs=0.02)


def test_an_uneven_side_scale_is_read_between_its_labels(sheet):
    graph = sheet.graph().axes()
    graph.curve(parabola)
    heights = {1: 460, 2: 475, 3: 510, 4: 565, 5: 640}
    sheet.canvas.line(440, 460, 440, 640)
    for value, y in heights.items():
        sheet.canvas.line(440, y, 443, y)
        sheet.canvas.drawString(445, y - 2.8, str(value))
    (side,) = sheet.chart().side_axes
    assert side.value_at([842 - y for y in heights.values()]) == pytest.approx(list(heights), abs=0.001)
    assert np.isnan(side.value_at(842 - 650))


def test_numbers_at_the_ends_of_curves_name_them_though_they_lie_on_a_scale(sheet):
    graph = sheet.graph().axes()
    for k in (1, 2, 3):
        graph.curve(lambda x, k=k: 5 + (2.5 * k - 0.5) * x)
        sheet.canvas.drawString(graph.left + graph.width + 3, graph.at(10, 25 * k)[1] - 2.8, str(k))
    chart = sheet.chart()
    assert ([series.label for series in chart.series], chart.side_axes) == (["1", "2", "3"], ())
