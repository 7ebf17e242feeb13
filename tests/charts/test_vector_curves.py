import random

import numpy as np
import pytest

from support.chart_pages import falling, parabola

RED, BLUE = (0.8, 0, 0), (0, 0, 0.8)


def test_grid_frame_and_ticks_in_the_curves_own_pen_are_left_out(sheet):
    graph = sheet.graph().axes()
    graph.curve(parabola, width=0.5)
    (series,) = sheet.chart().series
    assert graph.follows(series, parabola)


def test_a_bezier_is_flattened(sheet):
    graph = sheet.graph().axes()
    # These control points give the parabola exactly.
    sheet.canvas.bezier(*graph.place([(0, 10), (10 / 3, 10), (20 / 3, 10 + 80 / 3), (10, 90)]).ravel())
    assert graph.follows(sheet.chart().series[0], parabola)


def test_what_is_clipped_away_is_not_read(sheet):
    graph = sheet.graph().axes()
    graph.clip()
    graph.curve(lambda x: 20 * x)
    assert graph.follows(sheet.chart().series[0], lambda x: 20 * x, (0, 5))


def test_a_curve_that_leaves_the_frame_and_returns_has_a_gap(sheet):
    graph = sheet.graph().axes()
    graph.clip()
    graph.curve(lambda x: 104 - 4 * (x - 5) ** 2)
    chart = sheet.chart()
    (series,) = chart.series
    (gap,) = series.gaps
    assert series.points[gap - 1 : gap + 1, 0] == pytest.approx([4, 6], abs=0.01)
    assert "breaks off" in chart.warnings[0]


@pytest.mark.parametrize("shuffled", [False, True])
@pytest.mark.parametrize("piece", ["segments", "dashes", "outlined dashes"])
def test_crossing_curves_in_one_colour_are_joined_from_their_pieces(sheet, piece, shuffled):
    graph = sheet.graph().axes()
    lines = [graph.place(graph.sample(law, count=149)) for law in (parabola, falling)]
    pieces = [line[k : k + (6 if piece == "segments" else 4)] for line in lines for k in range(0, 148, 5)]
    if shuffled:
        pieces = [points[:: random.Random(k).choice([1, -1])] for k, points in enumerate(pieces)]
        random.Random(1).shuffle(pieces)
    for points in pieces:
        (graph.outline if piece == "outlined dashes" else graph.stroke)(points)
    found = sorted(sheet.chart().series, key=lambda s: s.points[s.points[:, 0].argmax(), 1])
    assert len(found) == 2
    assert graph.follows(found[0], falling)
    assert graph.follows(found[1], parabola)


@pytest.mark.parametrize("law", [parabola, lambda x: 50 + 40 * np.sin(2 * x)])
def test_a_stroke_turned_into_an_outline_is_read_along_its_middle(sheet, law):
    graph = sheet.graph().axes()
    graph.outline(graph.place(graph.sample(law, count=600)))
    (series,) = sheet.chart().series
    assert graph.follows(series, law)
    assert series.line_width == pytest.approx(1.2, abs=0.1)


def test_lines_that_fan_out_from_one_point_stay_apart(sheet):
    graph = sheet.graph().axes()
    for k, end in enumerate((20, 40, 60, 80)):
        graph.stroke(graph.place([(0, 0), (10, end)])[:: (-1) ** k])
    assert sorted(round(s.points[:, 1].max()) for s in sheet.chart().series) == [20, 40, 60, 80]


def test_a_curve_goes_on_as_a_dashed_line(sheet):
    graph = sheet.graph().axes()
    graph.curve(falling, (0, 6), colour=RED)
    graph.curve(falling, (6, 10), colour=RED, dashes=(3, 2))
    (series,) = sheet.chart().series
    assert graph.follows(series, falling)
    assert "partly dashed" in series.stroke


@pytest.mark.parametrize("style", [{}, {"colour": RED}, {"dashes": (3, 2), "width": 0.6}])
@pytest.mark.parametrize("heads", ["filled", "open"])
def test_a_worked_example_with_arrows_is_no_curve(sheet, style, heads):
    graph = sheet.graph().axes()
    graph.curve(parabola)
    foot, corner, left, right = graph.place([(7, 0), (7, parabola(7)), (0, parabola(7)), (10, parabola(7))])
    graph.stroke([foot, corner, left], **style)
    graph.stroke([corner, right], **style)
    for tip, way in ((corner, (0, 1)), (left, (-1, 0)), (right, (1, 0)), ((foot + corner) / 2, (0, 1))):
        back, side = tip - 7 * np.array(way), 2.5 * np.array(way[::-1])
        graph.stroke(
            [back + side, tip, back - side], fill=heads == "filled", colour=style.get("colour", (0, 0, 0))
        )
    (series,) = sheet.chart().series
    assert graph.follows(series, parabola)


def test_markers_are_a_series_only_where_no_line_joins_them(sheet):
    graph = sheet.graph().axes()
    graph.curve(parabola, count=11)
    for law, radius in ((parabola, 2), (falling, 3)):
        for centre in graph.place(graph.sample(law, count=11)):
            sheet.canvas.circle(*centre, radius)
    _, dots = sheet.chart().series
    assert dots.points == pytest.approx(graph.sample(falling, count=11), abs=0.01)


def test_a_legend_names_curves_by_colour_and_dashes_and_is_not_read_as_curves(sheet):
    graph = sheet.graph().axes(grid=False)
    styles = {"steel": {"colour": RED}, "iron": {"colour": RED, "dashes": (4, 2)}, "brass": {"colour": BLUE}}
    for k, style in enumerate(styles.values()):
        graph.curve(lambda x, k=k: 10 * k + 3 * x, **style)
    for k, name in enumerate(sorted(styles)):
        graph.stroke([(165, 635 - 11 * k), (190, 635 - 11 * k)], **styles[name])
        sheet.canvas.drawString(195, 632 - 11 * k, name)
    assert [s.label for s in sheet.chart().series] == list(styles)


def test_a_leader_line_names_the_curve_it_touches_not_the_nearest(sheet):
    graph = sheet.graph().axes(grid=False)
    graph.curve(lambda x: 20 + x)
    graph.curve(lambda x: 40 + x)
    graph.stroke(graph.place([(5, 55), (4, 24)]), width=0.4)
    graph.write("lower", graph.at(5.2, 58))
    assert [s.label for s in sheet.chart().series] == ["lower", ""]
