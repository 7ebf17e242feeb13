"""Names, roles and scales that only the chart as a whole decides, and the check on injected faults."""

import numpy as np
import pytest
from benchmarks.chart_faults import FAULTS, inject_faults

from beltpipe.charts import flow
from support.chart_pages import falling, parabola

RED, BLUE = (0.8, 0, 0), (0, 0, 0.8)


def names(chart):
    return [series.label for series in chart.series]


def kinds(chart):
    return [[doubt.kind for doubt in series.doubts] for series in chart.series]


def right_scale(graph, title, factor, x=10):
    graph.stroke(graph.place([(x, 0), (x, 100)]), width=0.5)
    for y in range(0, 101, 25):
        graph.stroke(graph.place([(x, y), (x + 0.12, y)]), width=0.5)
        graph.write(f"{factor * y:.4g}", graph.at(x + 0.6, y))
    graph.write(title, graph.at(x + 1.35, 50), angle=90)


def motor(sheet, first="Power", second="Torque", title="Torque [Nm]", factor=8):
    graph = sheet.graph().axes()
    graph.titles("n [rpm]", "Power [kW]")
    right_scale(graph, title, factor)
    graph.curve(parabola, colour=RED)
    graph.curve(falling, colour=BLUE)
    graph.write(first, graph.at(8, 72))
    graph.write(second, graph.at(2.2, 69))
    return graph


def test_a_title_and_a_note_name_no_curve_and_the_nameless_one_is_doubted(sheet):
    graph = sheet.graph().axes()
    graph.curve(lambda x: 70 + 2.8 * x)
    graph.curve(lambda x: 10 + 2 * x)
    graph.write("Running accuracy in operation", graph.at(7, 104))
    graph.write("KT 5", graph.at(5, 25))
    chart = sheet.chart()
    assert (names(chart), kinds(chart)) == (["", "KT 5"], [["name"], []])
    assert chart.series[0].doubts[0].bbox == pytest.approx((150, 196, 410, 252), abs=0.1)


def test_a_curve_on_another_scale_comes_as_a_chart_of_its_own(sheet):
    motor(sheet)
    left, right = sheet.read().charts
    assert (names(left), names(right), left.bbox) == (["Power"], ["Torque"], right.bbox)
    assert right.series[0].points[0] == pytest.approx((0, 8 * falling(0)), abs=0.5)
    assert left.all_doubts == right.all_doubts == []


def test_with_two_quantities_and_no_evidence_every_curve_is_doubted(sheet):
    motor(sheet, "KT 5", "KT 8")
    assert kinds(sheet.chart()) == [["scale"], ["scale"]]


def test_a_scale_that_restates_the_first_takes_no_curve(sheet):
    motor(sheet, "KT 5", "KT 8", "CABALLOS", factor=1.341)
    chart = sheet.chart()
    assert (len(chart.side_axes), chart.all_doubts) == (1, [])


def test_a_legend_may_differ_only_by_markers(sheet):
    graph, canvas = sheet.graph().axes(grid=False), sheet.canvas
    marks = {
        "round": lambda x, y: canvas.circle(x, y, 2),
        "square": lambda x, y: canvas.rect(x - 2, y - 2, 4, 4),
    }
    for k, (name, law) in enumerate((("square", parabola), ("round", falling))):
        graph.curve(law, count=11)
        graph.stroke([(425, 600 + 12 * k), (455, 600 + 12 * k)])
        for centre in (*graph.place(graph.sample(law, count=11)), (440, 600 + 12 * k)):
            marks[name](*centre)
        canvas.drawString(460, 597 + 12 * k, name)
    chart = sheet.chart()
    assert (names(chart), chart.all_doubts) == (["square", "round"], [])


def test_arrows_from_labels_of_several_lines_name_curves_and_make_no_zones(sheet):
    graph = sheet.graph().axes(grid=False)
    for start, lines, way in ((3, ("24 V", "coils"), -1), (6, ("12 V", "coils"), 1)):
        graph.stroke(graph.place([(start, 0), (start + 1, 100)]), width=1.5)
        tip = np.array(graph.at(start + 0.5, 50))
        graph.stroke([np.add(tip, (30 * way, 0)), np.add(tip, (5 * way, 0))], width=0.5)
        graph.stroke([tip, np.add(tip, (6 * way, 2)), np.add(tip, (6 * way, -2)), tip], fill=True)
        for k, line in enumerate(lines):
            graph.write(line, np.add(tip, (42 * way, -9 * k)))
    chart = sheet.chart()
    assert (names(chart), chart.zones, chart.all_doubts) == (["24 V coils", "12 V coils"], (), [])


def test_notes_on_both_sides_of_one_curve_make_no_zones(sheet):
    graph = sheet.graph().axes()
    graph.stroke(graph.place([(0, 75), (2, 75), (10, 0)]), width=1.5)
    graph.write("Resistive load", graph.at(7.5, 85))
    graph.write("9.5 mm leads", graph.at(2.5, 12))
    chart = sheet.chart()
    assert (names(chart), chart.zones, chart.all_doubts) == ([""], (), [])


def test_a_curve_that_is_drawn_twice_is_one(sheet):
    graph = sheet.graph().axes()
    graph.curve(parabola, colour=BLUE, width=2)
    graph.curve(parabola, colour=RED, width=2)
    assert [series.stroke[:7] for series in sheet.chart().series] == ["#cc0000"]


def test_a_fault_of_the_reader_in_one_chart_is_a_problem_with_its_box(sheet, monkeypatch):
    upper = sheet.graph().axes()
    upper.curve(parabola)
    sheet.graph(bottom=100).axes().curve(falling)
    solve = flow.solve
    monkeypatch.setattr(
        flow, "solve", lambda scene, scales: solve(scene, scales) if scene.frame[1] > 300 else 1 / 0
    )
    found = sheet.read()
    assert (len(found.charts), len(found.problems)) == (1, 1)
    assert found.unread[0].bbox == pytest.approx(upper.bbox)


def test_the_check_doubts_each_kind_of_injected_fault(sheet):
    motor(sheet)
    graph = sheet.graph(bottom=100).axes()
    for k, (law, style) in enumerate(((parabola, {}), (falling, {"dashes": (3, 3)}))):
        graph.curve(law, **style)
        graph.stroke([(425, 250 + 12 * k), (455, 250 + 12 * k)], **style)
        sheet.canvas.drawString(460, 247 + 12 * k, f"KT {k + 5}")
    graph = sheet.graph(bottom=710, height=100).axes()
    for start in (10, 40):
        graph.curve(lambda x, start=start: start + 4 * x)
        graph.write(f"z = {start}", graph.at(10.6, start + 40))
    injected, doubted = inject_faults([sheet.save()], seed=1)
    assert set(injected) == set(FAULTS)
    assert doubted == injected


def test_more_spare_labels_than_nameless_curves_doubt_the_chart(sheet):
    graph = sheet.graph().axes()
    graph.curve(lambda x: 5 + x)
    graph.curve(lambda x: 30 + x)
    for text, place in (("14.9", (8, 41)), ("13.9", (3, 90)), ("12.4", (7, 85))):
        graph.write(text, graph.at(*place))
    chart = sheet.chart()
    assert sorted(names(chart)) == ["", "14.9"]
    assert [doubt.kind for doubt in chart.doubts] == ["missing"]
