"""The ways in which makers name the members of a family."""

from itertools import cycle, product

import numpy as np
import pytest

from beltpipe.charts.model import Text
from beltpipe.charts.texts import doubt_look_alikes

COLOURS = [(0.8, 0, 0), (0, 0.3, 0.8), (0, 0.55, 0.2)]
LAWS = {
    "8 mm KT3": lambda x: 5 + 2 * x,
    "14 mm KT3": lambda x: 15 + 4 * x,
    "20 mm KT3": lambda x: 25 + 6 * x,
}


def assert_family(sheet, graph, laws=LAWS):
    chart = sheet.chart()
    assert sorted(series.label for series in chart.series) == sorted(laws)
    assert all(graph.follows(series, laws[series.label]) for series in chart.series)
    assert not chart.all_doubts
    return chart


def name_ends(graph, laws=LAWS):
    for name, law in laws.items():
        graph.canvas.drawString(*np.add(graph.at(10, law(10)), (4, -3)), name)


def test_names_at_the_ends_stay_whole_though_their_numbers_make_a_scale(sheet):
    graph = sheet.graph().axes()
    for law in LAWS.values():
        graph.curve(law)
    name_ends(graph)
    assert not assert_family(sheet, graph).side_axes


@pytest.mark.parametrize("key", ["square", "coloured text"])
def test_a_legend_may_show_only_the_colours(sheet, key):
    graph = sheet.graph().axes()
    for k, (name, law) in enumerate(LAWS.items()):
        graph.curve(law, colour=COLOURS[k], width=2)
        graph.canvas.setFillColorRGB(*COLOURS[k])
        if key == "square":
            graph.canvas.rect(160, 635 - 12 * k, 7, 7, stroke=0, fill=1)
            graph.canvas.setFillGray(0)
        graph.canvas.drawString(171, 636 - 12 * k, name)
    assert_family(sheet, graph)


def test_a_leader_may_run_on_under_its_label(sheet):
    graph = sheet.graph().axes()
    for name, law in LAWS.items():
        graph.curve(law, width=1.5)
        x, y = graph.at(6.5, law(6.5))
        graph.stroke([(x, y), (x + 15, y - 14), (x + 76, y - 14)], width=0.4)
        graph.canvas.drawString(x + 17, y - 12, name)
    assert_family(sheet, graph)


def test_a_value_restated_in_brackets_names_nothing(sheet):
    graph = sheet.graph().axes()
    for pull in range(0, 101, 25):
        graph.write(f"({pull / 4.448:.1f})", graph.at(-0.55, pull - 4.5))
    for law in LAWS.values():
        graph.curve(law)
    name_ends(graph)
    assert not assert_family(sheet, graph).y.title


def test_a_drop_shadow_is_no_curve(sheet):
    graph = sheet.graph().axes()
    for law in LAWS.values():
        graph.stroke(graph.place(graph.sample(law)) + np.array([1.5, -1.5]), (0.75, 0.75, 0.75), width=2)
        graph.curve(law, width=1.5)
    name_ends(graph)
    assert_family(sheet, graph)


def test_a_level_or_stepped_line_with_a_name_and_the_curves_pen_is_one_of_them(sheet):
    graph = sheet.graph().axes()
    lines = {
        "PU": [(0, 5), (10, 30)],
        "CR": [(0, 42), (10, 42)],
        "NBR": [(0, 90), (4, 90), (4, 65), (10, 65)],
    }
    for name, corners in lines.items():
        graph.stroke(graph.place(corners), width=1.3)
        graph.write(name, graph.at(10.5, corners[-1][1]))
    ends = {series.label: series.points[[0, -1], 1].round().tolist() for series in sheet.chart().series}
    assert ends == {"PU": [5, 30], "CR": [42, 42], "NBR": [90, 65]}


def test_numbered_remarks_beside_a_large_family_raise_no_doubt(sheet):
    graph = sheet.graph().axes()
    laws = {f"z = {k}": lambda x, k=k: k * x / 10 for k in (15, 22, 30, 38)}
    for law in laws.values():
        graph.curve(law)
    name_ends(graph, laws)
    graph.curve(laws.setdefault("1", lambda x: 60 + x))
    for text, at in (("1", (5, 68)), ("2", (1, 90)), ("3", (7, 90))):
        graph.write(text, graph.at(*at))
    assert_family(sheet, graph, laws)


def test_a_word_that_heads_a_column_of_numbers_is_in_no_name(sheet):
    graph = sheet.graph().axes()
    laws = {name.split()[0]: law for name, law in LAWS.items()}
    for law in laws.values():
        graph.curve(law)
    name_ends(graph, laws | {"Width": lambda _: 90})
    assert_family(sheet, graph, laws)


def test_names_on_a_striped_ground_name_the_curves(sheet):
    graph = sheet.graph()
    for y in (0, 50):
        graph.stroke(graph.place([(0, y), (10, y), (10, y + 25), (0, y + 25), (0, y)]), (0.9,) * 3, fill=True)
    graph.axes(grid=False)
    for name, law in LAWS.items():
        graph.curve(law)
        graph.write(name, graph.at(7.6, law(7.6) + 7))
    assert_family(sheet, graph)


def draw_family(sheet, laws=LAWS):
    graph = sheet.graph().axes()
    for law, colour in zip(laws.values(), cycle(COLOURS), strict=False):
        graph.curve(law, colour=colour)
    return graph


def test_a_name_that_is_drawn_from_its_end_is_whole(sheet):
    graph = draw_family(sheet)
    for name, law in LAWS.items():
        (x, y), (number, rest) = graph.at(10, law(10)), name.split(" ", 1)
        sheet.canvas.drawString(x + 16, y - 3, rest)
        sheet.canvas.drawRightString(x + 14, y - 3, number)
    assert_family(sheet, graph)


def test_numbers_at_dots_on_the_curves_name_the_points_and_leave_the_curves_nameless(sheet):
    graph = draw_family(sheet)
    for law in LAWS.values():
        for k, x in enumerate((3, 5, 7), 1):
            sheet.canvas.circle(*graph.at(x, law(x)), 1.5, stroke=0, fill=1)
            graph.write(str(k), np.add(graph.at(x, law(x)), (0, 6)))
    assert [series.label for series in sheet.chart().series] == [""] * 3


def test_a_legend_that_repeats_its_names_tells_them_apart_by_the_text_before(sheet):
    graph, laws = sheet.graph().axes(), {}
    for k, (model, name) in enumerate(product(("KT 200", "KT 300"), ("50 Hz", "60 Hz"))):
        style, y = {"colour": COLOURS[k // 2], "dashes": (3, 2) * (k % 2)}, 630 - 11 * k
        graph.curve(laws.setdefault(f"{model} {name}", lambda x, k=k: 5 + (1 + k) * x), **style)
        graph.stroke([(460, y), (480, y)], **style)
        sheet.canvas.drawString(483, y - 3, name)
        sheet.canvas.drawRightString(457, y - 3, "" if k % 2 else model)
    assert_family(sheet, graph, laws)


def test_a_number_out_of_its_familys_order_is_doubted(sheet):
    laws = {name: lambda x, k=k: 5 + 15 * k + x for k, name in enumerate(("1", "2", "25", "3", "4"))}
    name_ends(draw_family(sheet, laws), laws)
    assert [series.label for series in sheet.chart().series if series.doubts] in (["25"], ["3"])


def test_the_patch_under_a_slanted_name_hides_no_curve(sheet):
    graph = draw_family(sheet, laws := {"upper": lambda x: 40 + 4 * x})
    graph.curve(laws.setdefault("a short line with a long name", lambda x: 10 + 4 * x), (3.5, 6.5))
    graph.write("upper", np.add(graph.at(10, 80), (15, 0)))
    along, up = np.array([[0.956, 0.294], [-0.294, 0.956]])
    middle = np.array(graph.at(5, 30)) + 6 * up
    corners = [middle + 52 * a * along + 4 * b * up for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    graph.stroke(corners, colour=(1, 1, 1), fill=True)
    graph.write("a short line with a long name", middle, angle=17.1)
    assert [series.label for series in sheet.chart().series] == list(laws)


def test_among_typed_cyrillic_a_name_that_ocr_read_in_look_alikes_is_doubted():
    read = [Text(name, (0, 0, 9, 9), ocr=True) for name in ("HP 40", "SPZ", "250")]
    typed = [Text(word, (0, 0, 9, 9)) for word in ("Мощность", "Частота")]
    assert [bool(text.doubts) for text in doubt_look_alikes(read + typed)] == [True] + [False] * 4
    assert doubt_look_alikes(read) == read
