import numpy as np
import pypdfium2 as pdfium
import pytest

from beltpipe.charts import digitise
from beltpipe.charts.model import Axis, Hints
from support.chart_pages import falling, parabola

WRAPS = (90, 120, 150, 180, 210)
TYPES = (10, 14, 20, 28)


def comma(value):
    return f"{value:g}".replace(".", ",")


def pull(wrap):
    return lambda diameter: wrap * diameter**0.95 / 1200


def family(sheet, log, placing="end"):
    if log:
        graph = sheet.graph(x=(20, 400), y=(1, 60), log_x=True, log_y=True, left=190, width=220)
        graph.axes((20, 50, 100, 200, 400), (1, 2, 5, 10, 20, 50), label=comma)
    else:
        graph = sheet.graph(x=(20, 400), y=(0, 60), left=190, width=220)
        graph.axes((100, 200, 300, 400), range(0, 61, 10))
    graph.titles("d [mm]", "pull [N/mm]")
    for k, wrap in enumerate(WRAPS):
        law, text = pull(wrap), f"{wrap}°"
        middle = 120 + 25 * k if log else 300
        (x, y), ahead = graph.at(middle, law(middle)), graph.at(middle + 1, law(middle + 1))
        angle = np.arctan2(ahead[1] - y, ahead[0] - x)
        points = graph.place(graph.sample(law, (20, 330) if placing == "inside end" else None, 200))
        if placing == "gap":
            away = np.linalg.norm(points - (x, y), axis=1) > 11
            graph.stroke(points[away & (points[:, 0] < x)])
            graph.stroke(points[away & (points[:, 0] > x)])
        else:
            graph.stroke(points)
        sheet.canvas.setFont("Helvetica", 6)
        if placing in ("gap", "above"):
            lift = 3.6 * (placing == "above")
            graph.write(text, (x - lift * np.sin(angle), y + lift * np.cos(angle) + 0.7), np.degrees(angle))
        else:
            sheet.canvas.drawString(points[-1, 0] + 2, points[-1, 1] - 1.5, text)
    return graph


@pytest.mark.parametrize("log", [True, False])
@pytest.mark.parametrize("placing", ["end", "inside end", "gap", "above"])
def test_a_family_in_one_colour_is_named_from_its_labels(sheet, log, placing):
    graph = family(sheet, log, placing)
    chart = sheet.chart()
    assert (chart.x.title, chart.y.title, chart.side_axes) == ("d [mm]", "pull [N/mm]", ())
    assert [s.label for s in chart.series] == [f"{wrap}°" for wrap in WRAPS]
    for series, wrap in zip(chart.series, WRAPS, strict=True):
        assert graph.follows(series, pull(wrap), (20, 330) if placing == "inside end" else None)


@pytest.mark.parametrize("log", [True, False])
@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize("heading", ["top row", "bottom row", "at its end", "upright"])
@pytest.mark.parametrize("full_height", [True, False])
def test_side_scales_are_calibrated_and_headed(sheet, log, side, heading, full_height):
    graph, canvas = family(sheet, log, "gap"), sheet.canvas
    way = 1 if side == "right" else -1
    for k, nominal in enumerate(TYPES):
        x = (420 if side == "right" else 140) + way * 28 * k
        heights = {c4: graph.at(20, c4 * nominal / 2)[1] for c4 in (1, 2, 3, 4)}
        low, high = (450, 650) if full_height else (heights[1], heights[4])
        canvas.line(x, low, x, high)
        for c4, y in heights.items():
            canvas.line(x, y, x + 3 * way, y)
            graph.write(f"{c4},0", (x + 9 * way, y + 0.7))
        text = f"Type {nominal}" if heading != "top row" else str(nominal)
        y = {"top row": 660, "bottom row": 438, "at its end": high + 10, "upright": high + 18}[heading]
        graph.write(text, (x + 3 * way, y), 90 * (heading == "upright"))
        graph.write("c4 [%]", (x + 3 * way, 690 if heading == "bottom row" else 430))
    chart = sheet.chart()
    assert chart.y.value_at(chart.bbox[1]) == pytest.approx(60, rel=1e-3)
    scales = {int(axis.title.removeprefix("Type ")): axis for axis in chart.side_axes}
    assert sorted(scales) == list(TYPES)
    for nominal, axis in scales.items():
        assert axis.value_at(chart.y.position_of(nominal * 1.25)) == pytest.approx(2.5, rel=1e-3)
    assert [s.label for s in chart.series] == [f"{wrap}°" for wrap in WRAPS]


def test_charts_on_one_page_keep_their_own_scales_and_captions(sheet):
    layouts = [(left, bottom) for bottom in (550, 300) for left in (70, 340)]
    for k, (left, bottom) in enumerate(layouts, 1):
        graph = sheet.graph(y=(0, 100 * k), left=left, bottom=bottom, width=200, height=150)
        graph.axes(ys=range(0, 100 * k + 1, 25 * k)).curve(lambda x, k=k: k * parabola(x))
        sheet.canvas.drawString(left, bottom + 165, f"Figure {k}: load")
    charts = sheet.read().charts
    assert [chart.above[0] for chart in charts] == [f"Figure {k}: load" for k in (1, 2, 3, 4)]
    assert [chart.series[0].points[-1, 1] for chart in charts] == pytest.approx([90, 180, 270, 360], rel=1e-3)


def test_a_caption_left_on_the_page_before_is_found(sheet):
    sheet.canvas.drawString(150, 60, "Diagram 2: elongation")
    sheet.canvas.showPage()
    sheet.graph(bottom=600).axes().curve(parabola)
    assert "Diagram 2" in sheet.chart().caption


def test_a_panel_without_labels_shares_its_neighbours_scale_and_says_so(sheet):
    sheet.graph(left=60, width=200).axes().curve(parabola)
    right = sheet.graph(left=290, width=200).axes(ys=())
    for y in range(450, 651, 50):
        sheet.canvas.line(287, y, 290, y)
    right.curve(falling)
    _, chart = sheet.read().charts
    assert right.follows(chart.series[0], falling)
    assert "panel beside it" in chart.warnings[0]


@pytest.mark.parametrize(("note", "top"), [("1e6", 90e6), ("1e-3+5", 5.09)])
def test_a_multiplier_above_the_axis_applies(sheet, note, top):
    sheet.graph().axes().curve(parabola)
    sheet.canvas.drawString(150, 655, note)
    assert sheet.chart().series[0].points[-1, 1] == pytest.approx(top, rel=1e-5)


def test_raised_exponents_make_a_log_axis(sheet):
    graph = sheet.graph(y=(0.01, 100), log_y=True).axes(ys=())
    for power in range(-2, 3):
        x, y = graph.at(0, 10.0**power)
        sheet.canvas.line(x - 3, y, x, y)
        for size, dx, dy, text in ((8, -22, -3, "10"), (6, -13, 0.5, str(power))):
            sheet.canvas.setFont("Helvetica", size)
            sheet.canvas.drawString(x + dx, y + dy, text)
    graph.curve(falling)
    assert graph.follows(sheet.chart().series[0], falling)


def test_curves_in_the_colour_of_a_second_axis_are_read_on_it(sheet):
    first = sheet.graph().axes()
    first.curve(parabola)
    second = sheet.graph(y=(0, 4))
    second.curve(lambda x: falling(x) / 30, colour=(1, 0, 0))
    sheet.canvas.setFillColorRGB(1, 0, 0)
    for value in range(5):
        x, y = second.at(10, value)
        sheet.canvas.line(x, y, x + 3, y)
        sheet.canvas.drawString(x + 5, y - 2.8, str(value))
    left, right = sheet.read().charts
    assert first.follows(left.series[0], parabola)
    assert second.follows(right.series[0], lambda x: falling(x) / 30)


@pytest.mark.parametrize("rotation", [90, 180, 270])
def test_a_turned_chart_keeps_its_x_and_y(sheet, tmp_path, rotation):
    graph = sheet.graph().axes()
    graph.titles("time", "load")
    graph.curve(parabola)
    document = pdfium.PdfDocument(sheet.save())
    document[0].set_rotation(rotation)
    document[0].set_cropbox(40, 300, 500, 800)
    document.save(tmp_path / "turned.pdf")
    (chart,) = digitise(tmp_path / "turned.pdf").charts
    assert (chart.x.title, chart.y.title, chart.x.horizontal) == ("time", "load", rotation == 180)
    assert graph.follows(chart.series[0], parabola)
    shown = {90: (150, 110, 350, 370), 180: (90, 150, 350, 350), 270: (150, 90, 350, 350)}
    assert chart.bbox == pytest.approx(shown[rotation], abs=0.1)


def test_a_ruled_table_of_numbers_is_no_chart(sheet):
    sheet.canvas.grid(range(100, 401, 50), range(500, 621, 20))
    for row in range(6):
        for column in range(6):
            sheet.canvas.drawString(115 + 50 * column, 506 + 20 * row, str((row + 1) * (column + 1)))
    sheet.canvas.line(100, 620, 150, 600)
    found = sheet.read()
    assert (found.charts, found.problems) == ([], [])


def unlabelled(sheet, **layout):
    graph = sheet.graph(**layout).axes(label=lambda _: "")
    graph.curve(parabola)
    x0, top, x1, bottom = graph.bbox
    return (
        graph,
        Axis("linear", ((x0, 0), (x1, 10))),
        Axis("linear", ((bottom, 0), (top, 100)), horizontal=False),
    )


def test_a_chart_without_labels_is_reported_not_guessed(sheet):
    unlabelled(sheet)
    found = sheet.read()
    assert not found.charts
    assert "not calibrated" in found.problems[0]


def test_a_calibration_rescues_its_own_chart_only(sheet):
    sheet.graph(bottom=100).axes().curve(falling)
    graph, x, y = unlabelled(sheet)
    assert graph.follows(sheet.chart(Hints(x=x, y=y)).series[0], parabola)


def test_one_axis_may_be_given_and_the_other_read(sheet):
    graph = sheet.graph().axes(xs=())
    graph.curve(parabola)
    assert graph.follows(sheet.chart(Hints(x=Axis("linear", ((150, 0), (410, 10))))).series[0], parabola)


def test_hints_choose_the_region_leave_things_out_and_name_curves(sheet):
    sheet.graph(bottom=100).axes().curve(falling)
    graph = sheet.graph().axes()
    graph.curve(parabola)
    graph.curve(falling, colour=(1, 0, 0))
    graph.curve(lambda x: 80 + 5 * x, (1, 3))
    labels = (("rising", (5, 31)), ("absent", (9, 5)))
    chart = sheet.chart(
        Hints(graph.bbox, ignore=((160, 195, 240, 230),), ignore_colours=("#FF0000",), labels=labels)
    )
    assert [s.label for s in chart.series] == ["rising"]
    assert "'absent'" in chart.warnings[0]


def test_labels_of_stacked_panels_never_make_one_scale(sheet):
    # By their places alone, 2, 1 and 0 of the upper panel run on into the lower one's -1, -2 and -3.
    upper = sheet.graph(y=(0, 2), bottom=560, height=80).axes(ys=(0, 1, 2))
    lower = sheet.graph(y=(-3, -1), bottom=440, height=80).axes(ys=(-3, -2, -1))
    upper.curve(lambda x: x / 5)
    lower.curve(lambda x: x / 5 - 3)
    first, second = sheet.read().charts
    assert upper.follows(first.series[0], lambda x: x / 5)
    assert lower.follows(second.series[0], lambda x: x / 5 - 3)
    assert first.warnings == second.warnings == ()
