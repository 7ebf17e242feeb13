from itertools import pairwise

import numpy as np
import pytest
import shapely
from reportlab.lib.colors import Color

from support.chart_pages import falling, parabola

LEFT = [(0, 0), (2, 0), (5, 80), (0, 80)]
MIDDLE = [(2, 0), (6, 0), (8, 60), (4.25, 60)]
RIGHT = [(6, 0), (10, 0), (10, 60), (8, 60)]
TINTS = [(1, 0.8, 0.5), (0.6, 0.8, 1), (0.7, 0.9, 0.7)]


def fill(graph, corners, colour):
    graph.stroke(graph.place([*corners, corners[0]]), colour, fill=True)


def on_patch(graph, text, at):
    x, y = graph.at(*at)
    lines = text.split("\n")
    graph.canvas.setFillGray(1)
    graph.canvas.rect(x - 24, y - 5 * len(lines), 48, 10 * len(lines), stroke=0, fill=1)
    graph.canvas.setFillGray(0)
    for k, line in enumerate(lines):
        graph.write(line, (x, y + 4.5 * (len(lines) - 1) - 9 * k))


def assert_zones(chart, expected, slack=0.01):
    assert sorted(zone.label for zone in chart.zones) == sorted(expected)
    for zone in chart.zones:
        found, true = (shapely.Polygon(np.divide(p, (10, 100))) for p in (zone.polygon, expected[zone.label]))
        assert (found.buffer(0) ^ true).area < slack, zone.label
    assert not chart.all_doubts


def test_outlined_zones_close_along_the_frame_and_their_borders_keep_their_level_stretches(sheet):
    graph = sheet.graph().axes()
    for line in ([(2, 0), (5, 80)], [(0, 80), (5, 80)], [(6, 0), (8, 60)], [(4.25, 60), (10, 60)]):
        graph.stroke(graph.place(line), width=1.8)
    for text, at in (("8mm\nKT Power", (1.6, 50)), ("14mm\nKT Power", (5, 25)), ("Special", (8.6, 25))):
        on_patch(graph, text, at)
    chart = sheet.chart()
    assert_zones(chart, {"8mm KT Power": LEFT, "14mm KT Power": MIDDLE, "Special": RIGHT})
    assert not any(series.label for series in chart.series)
    first = min(chart.series, key=lambda series: series.points[:, 0].min())
    assert np.sort(first.points[[0, -1]], axis=0) == pytest.approx(np.array([(0, 0), (2, 80)]), abs=0.05)


def test_filled_zones_are_named_inside_by_a_leader_or_by_a_legend(sheet):
    graph = sheet.graph()
    for corners, tint in zip((LEFT, MIDDLE, RIGHT), TINTS, strict=True):
        fill(graph, corners, tint)
    graph.axes()
    graph.write("KT 5", graph.at(1.5, 40))
    graph.write("KT 8", graph.at(7, 88))
    graph.stroke(graph.place([(6.8, 84), (5.5, 40)]), width=0.5)
    fill(graph, [(10.5, 50), (11, 50), (11, 54), (10.5, 54)], TINTS[2])
    graph.write("KT 14", graph.at(11.7, 52))
    assert_zones(sheet.chart(), {"KT 5": LEFT, "KT 8": MIDDLE, "KT 14": RIGHT})


def test_of_nested_zones_the_outer_is_what_the_inner_leaves_of_it(sheet):
    graph = sheet.graph()
    fill(graph, [(0, 0), (9, 0), (9, 40), (5, 90), (0, 90)], TINTS[0])
    fill(graph, inner := [(0, 0), (4, 0), (4, 20), (2, 45), (0, 45)], TINTS[1])
    graph.axes()
    graph.write("KT 5", graph.at(1.5, 15))
    graph.write("KT 8", graph.at(5.2, 60))
    outer = [(4, 0), (9, 0), (9, 40), (5, 90), (0, 90), (0, 45), (2, 45), (4, 20)]
    assert_zones(sheet.chart(), {"KT 5": inner, "KT 8": outer})


def clip_to(graph, corners):
    path = graph.canvas.beginPath()
    path.moveTo(*graph.at(*corners[0]))
    for corner in corners[1:]:
        path.lineTo(*graph.at(*corner))
    path.close()
    graph.canvas.clipPath(path, stroke=0)


def test_hatching_is_a_zone_and_no_family_of_curves(sheet):
    graph = sheet.graph().axes()
    graph.canvas.saveState()
    clip_to(graph, LEFT)
    for start in np.arange(0, 14, 0.25):
        graph.stroke(graph.place([(start, 0), (start - 8, 100)]), width=0.4)
    graph.canvas.restoreState()
    on_patch(graph, "KT 5", (1.6, 50))
    chart = sheet.chart()
    assert_zones(chart, {"KT 5": LEFT}, slack=0.03)
    assert not chart.series


def test_a_tint_with_no_name_is_doubted(sheet):
    graph = sheet.graph()
    fill(graph, LEFT, TINTS[0])
    fill(graph, MIDDLE, TINTS[1])
    graph.axes().write("KT 5", graph.at(1.5, 40))
    assert {zone.label: zone.doubts for zone in sheet.chart().zones} == {
        "KT 5": (),
        "": ("its name was not found",),
    }


def test_zones_that_show_through_each_other_are_doubted(sheet):
    graph = sheet.graph()
    graph.canvas.setFillAlpha(0.5)
    fill(graph, [(0, 0), (5, 0), (7, 80), (0, 80)], (1, 0.3, 0))
    fill(graph, [(2, 0), (10, 0), (10, 60), (4, 60)], (0, 0.4, 1))
    graph.canvas.setFillAlpha(1)
    graph.axes().write("KT 5", graph.at(1.2, 40))
    graph.write("KT 8", graph.at(8.5, 35))
    assert sheet.chart().all_doubts == [
        "zone 1 (KT 8): its tint changes within it, so it may be two zones, or overlap another"
    ]


def test_a_zone_whose_border_is_not_where_the_file_draws_it_is_doubted(sheet):
    graph = sheet.graph()
    fill(graph, [(0.5, 5), (9, 5), (8, 70), (0.5, 90)], TINTS[1])
    graph.stroke(graph.place([(9, 5), (8, 70)]), (1, 1, 1), width=40)
    graph.axes(grid=False).write("KT 5", graph.at(3, 35))
    (zone,) = sheet.chart().zones
    assert "a part of its border is not seen on the page" in zone.doubts


def test_a_note_in_a_box_and_labels_on_curves_make_no_zones(sheet):
    graph = sheet.graph().axes()
    graph.curve(parabola)
    graph.curve(falling)
    graph.write("KT 5", graph.at(8.2, 75))
    graph.write("KT 8", graph.at(8.6, 21))
    on_patch(graph, "For two\npulleys", (5, 85))
    graph.canvas.rect(*np.subtract(graph.at(5, 85), (24, 10)), 48, 20)
    chart = sheet.chart()
    assert (chart.zones, [series.label for series in chart.series]) == ((), ["KT 5", "KT 8"])
    assert not chart.all_doubts


def test_numbers_in_the_names_of_zones_are_no_axis(sheet):
    graph = sheet.graph()
    bands = {
        f"f = 0.0{k} - 0.{2 * k + 10}": [(0, 30 * k), (10, 25 * k), (10, 25 * k + 25), (0, 30 * k + 30)]
        for k in range(3)
    }
    for corners, tint in zip(bands.values(), TINTS, strict=True):
        fill(graph, corners, tint)
    graph.axes(ys=(0, 15, 30, 45, 60, 75, 90))
    for k, name in enumerate(bands):
        graph.write(name, graph.at(1.4, 30 * k + 15))
    chart = sheet.chart()
    assert not chart.side_axes
    assert_zones(chart, bands)


@pytest.mark.parametrize("paint", ["gradient", "flat"])
def test_a_zone_may_be_paint_seen_through_a_clipping_path(sheet, paint):
    graph, zones = sheet.graph(), {"KT 5": LEFT, "KT 8": MIDDLE}
    for corners, tint in zip(zones.values(), TINTS, strict=False):
        graph.canvas.saveState()
        clip_to(graph, corners)
        if paint == "gradient":
            graph.canvas.linearGradient(0, 450, 0, 750, (Color(*tint), Color(0.9, 0.9, 0.9)))
        else:
            fill(graph, [(-1, -9), (11, -9), (11, 110), (-1, 110)], tint)
        graph.canvas.restoreState()
    graph.axes().write("KT 5", graph.at(1.5, 40))
    graph.write("KT 8", graph.at(5, 32))
    assert_zones(sheet.chart(), zones)


def lanes(sheet, starts=(1, 3.5, 6), names=("KT 5", "KT 8", "KT 14", "KT 20")):
    """Lines that lean by 3 across the frame, and the areas that they part."""
    graph = sheet.graph().axes()
    for start in starts:
        graph.stroke(graph.place([(start, 0), (start + 3, 100)]), width=1.8)
    sides = [(0, 0), *((start, start + 3) for start in starts), (10, 10)]
    areas = [[(a, 0), (c, 0), (d, 100), (b, 100)] for (a, b), (c, d) in pairwise(sides)]
    return graph, {name: area for name, area in zip(names, areas, strict=True) if name}


def middle(graph, area, y):
    return graph.at(*(shapely.Polygon(area) & shapely.LineString([(0, y), (10, y)])).centroid.coords[0])


@pytest.mark.parametrize("way", ["on a grid line", "twice", "with a remark", "near a border"])
def test_names_between_lines_name_the_areas(sheet, way):
    graph, zones = lanes(sheet)
    for name, area in zones.items():
        x, y = middle(graph, area, 50 if way == "on a grid line" else 42)
        graph.canvas.setFont("Helvetica", 9)
        graph.write(name, (x - 9 * (way == "near a border" and name == "KT 8"), y))
        if way == "twice":
            graph.write(name, middle(graph, area, 62))
        if way == "with a remark":
            graph.canvas.setFont("Helvetica", 5)
            graph.write(f"d > {name[3:]}0", (x - 3, y - 13))
    assert_zones(sheet.chart(), zones)


def test_narrow_lanes_are_zones_when_a_name_stands_midway_in_each(sheet):
    graph, zones = lanes(sheet, (2, 3, 4, 5, 6), ("", "XL", "L", "H", "XH", ""))
    for name, area in zones.items():
        graph.write(name, middle(graph, area, 42))
    assert_zones(sheet.chart(), zones)


def test_a_zone_that_a_lighter_line_cuts_short_is_doubted(sheet):
    graph, zones = lanes(sheet)
    graph.stroke(graph.place([(9.2, 0), (10, 25)]), width=0.8, dashes=(4, 2))
    graph.stroke(graph.place([(0, 65), (3.3, 77)]), width=0.8, dashes=(4, 2))
    for name, area in zones.items():
        graph.write(name, middle(graph, area, 42))
    assert [zone.label for zone in sheet.chart().zones if "lighter line" in str(zone.doubts)] == ["KT 5"]


def test_a_name_like_the_zones_that_names_none_is_doubted(sheet):
    graph, zones = lanes(sheet)
    for name, area in zones.items():
        graph.write(name, middle(graph, area, 42))
    graph.write("KT 3", graph.at(3.6, 88))
    assert sheet.chart().doubts == ("no zone was found for 'KT 3'",)


def test_tints_may_be_named_from_outside_the_frame(sheet):
    graph, zones = sheet.graph(), {"KT 8": [(0, 0), (10, 0), (10, 30)], "KT 5": [(0, 0), (10, 30), (10, 70)]}
    for corners, tint in zip(zones.values(), TINTS, strict=False):
        fill(graph, corners, tint)
    graph.axes().write("KT 8", graph.at(10.5, 15))
    graph.write("KT 5", graph.at(10.5, 50))
    assert_zones(sheet.chart(), zones)


def test_leaders_from_outside_the_frame_name_bands_that_have_no_outline(sheet):
    graph = sheet.graph()
    low, high = (graph.sample(lambda x, top=top: top - 0.2 * x**2).tolist() for top in (45, 85))
    zones = {"KT 5": [*low, (10, 0), (0, 0)], "KT 8": [*high, *low[::-1]]}
    for corners, tint in zip(zones.values(), TINTS, strict=False):
        fill(graph, corners, tint)
    graph.axes()
    for name, y in (("KT 5", 12), ("KT 8", 42)):
        graph.stroke(graph.place([(9.1, y), (10.4, y + 3)]), width=0.6)
        graph.write(name, graph.at(10.85, y + 3))
    assert_zones(sheet.chart(), zones)


def test_an_empty_swatch_names_the_bare_paper(sheet):
    graph = sheet.graph()
    fill(graph, LEFT, TINTS[0])
    fill(graph, [(10.5, 50), (11, 50), (11, 54), (10.5, 54)], TINTS[0])
    graph.axes().canvas.rect(*graph.at(10.5, 40), 13, 8)
    graph.write("Steady", graph.at(11.7, 52))
    graph.write("Briefly", graph.at(11.7, 42))
    rest = [(2, 0), (10, 0), (10, 100), (0, 100), (0, 80), (5, 80)]
    assert_zones(sheet.chart(), {"Steady": LEFT, "Briefly": rest})


def test_bars_are_doubted_and_are_no_zones(sheet):
    graph = sheet.graph().axes()
    for x, height in ((2, 30), (5, 50), (8, 40)):
        fill(graph, [(x - 1, 0), (x + 1, 0), (x + 1, height), (x - 1, height)], TINTS[1])
        graph.write(f"KT {x}", graph.at(x, 12))
    graph.curve(lambda x: 60 + 3 * x)
    chart = sheet.chart()
    assert (chart.zones, chart.doubts) == ((), ("it has bars, which are not read",))


def test_a_gradient_of_strips_is_one_zone_that_a_leader_with_a_dot_names(sheet):
    graph = sheet.graph().axes(grid=False)
    for k in range(40):
        corners = [(1 + k / 10, 20), (1.1 + k / 10, 20), (2.1 + k / 10, 80), (2 + k / 10, 80)]
        graph.stroke(graph.place(corners), colour=(1, 0.2 + k / 100, 0.2), fill=True)
    graph.stroke(graph.place([(3, 50), (8.5, 50)]), width=0.5)
    sheet.canvas.circle(*graph.at(3, 50), 1.5, stroke=0, fill=1)
    graph.write("hot", graph.at(8.9, 50))
    (zone,) = sheet.chart().zones
    assert zone.label == "hot"
    assert zone.polygon.max(axis=0) == pytest.approx((6, 80), rel=0.01)
