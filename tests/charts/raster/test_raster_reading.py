"""Scales and names read by OCR, with no hints."""

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from beltpipe.charts import digitise
from beltpipe.charts.document import digitise_image
from beltpipe.charts.model import Hints
from beltpipe.page import ocr, polylines

pytestmark = pytest.mark.skipif(not ocr.available(), reason="needs the OCR extra")


def upper(x):
    return 3 + 0.9 * x - 0.03 * x**2


def lower(x):
    return 1 + 0.4 * x


def read(image):
    (chart,) = digitise_image(image, Hints()).charts
    assert not chart.doubts
    return chart


@pytest.mark.parametrize("name", ["courbe é.png", "chart.jpg", "chart.tiff"])
def test_a_file_is_calibrated_from_its_labels(plot, tmp_path, name):
    plot.axes(grid="#cccccc").curve(upper, "#1f77b4")
    plot.write("Speed", (270, 372))
    plot.image().save(tmp_path / name)
    (chart,) = digitise(tmp_path / name).charts
    assert (chart.kind, chart.x.title, chart.doubts) == ("raster", "Speed", ())
    assert chart.bbox == pytest.approx(plot.frame, abs=1.5)
    assert max(plot.misses(chart, upper)) < 1


def test_an_image_inside_a_pdf_is_placed_in_points(plot, tmp_path):
    plot.axes().curve(upper)
    page = Canvas(str(tmp_path / "scan.pdf"), (400, 400))
    page.drawImage(ImageReader(plot.image()), 100, 105, 250, 195)
    page.save()
    (chart,) = digitise(tmp_path / "scan.pdf").charts
    assert chart.bbox == pytest.approx(100 + np.array(plot.frame) / 2, abs=1)
    assert max(plot.misses(chart, upper)) < 1


def test_a_skewed_noisy_scan_is_straightened(plot):
    plot.axes(grid="#777777").curve(upper)
    turned = plot.canvas.rotate(2, Image.Resampling.BICUBIC, True, fillcolor="white").reduce(2)
    grey = np.asarray(turned.convert("L").filter(ImageFilter.GaussianBlur(0.8))) * 0.85 + 15
    grey += np.random.default_rng(1).normal(0, 4, grey.shape)
    chart = read(Image.fromarray(grey.round().astype(np.uint8)))
    assert max(plot.misses(chart, upper)) < 1
    assert any("skewed by -2.0" in w or "skewed by -1.99" in w for w in chart.warnings)


def test_powers_of_ten_and_negative_labels(new_plot):
    def gain(x):
        return 15 - 10 * np.log10(1 + x / 10)

    plot = new_plot(x=("log", 0.01, 1000), y=("linear", -20, 20))
    plot.axes([], range(-20, 21, 10)).curve(gain, "red")
    for power in range(-2, 4):
        x = float(plot.x.position_of(10.0**power))
        plot.stroke([(x, 330), (x, 335)])
        plot.write("10", (x + 3, 350), "rm")
        plot.write(str(power), (x + 4, 344), "lm", size=10)
    chart = read(plot.image())
    assert (chart.x.scale, chart.y.scale) == ("log", "linear")
    assert max(plot.misses(chart, gain)) < 1


def test_decimal_commas(plot):
    plot.axes(label=lambda value: f"{value / 4:.1f}".replace(".", ",")).curve(upper)
    x, y = read(plot.image()).series[0].points.T
    assert 4 * y == pytest.approx(upper(4 * x), abs=0.05)


def test_a_label_set_into_its_curve_names_it_and_does_not_cut_it(plot):
    plot.axes()
    for law, name in ((upper, "180"), (lower, "90")):
        plot.curve(law, span=(0, 5.5))
        plot.curve(law, span=(6.5, 10))
        plot.write(name, plot.at(6, law(6)))
    chart = read(plot.image())
    assert [series.label for series in chart.series] == ["180", "90"]
    assert max(plot.misses(chart, upper, lower)) < 1


def test_a_legend_names_the_curves_and_its_samples_are_left_out(plot):
    plot.axes()
    for law, name, colour, row in ((lower, "steel", "red", 50), (upper, "aramid", "blue", 72)):
        plot.curve(law, colour)
        plot.stroke([(90, row), (125, row)], colour, 2)
        plot.write(name, (135, row), "lm")
    chart = read(plot.image())
    assert [series.label for series in chart.series] == ["aramid", "steel"]
    assert max(plot.misses(chart, upper, lower)) < 1


def test_a_legend_tells_black_curves_by_their_dashes(plot):
    plot.axes()
    for row, (name, dashes) in enumerate({"steel": (14, 5), "aramid": (5, 5), "glass": None}.items()):
        plot.curve(lambda x, row=row: 1 + 1.5 * row + 0.3 * x, dashes=dashes)
        plot.curve(lambda x, row=row: 9.4 - 0.7 * row + 0 * x, span=(0.5, 1.6), dashes=dashes)
        plot.write(name, plot.at(1.9, 9.4 - 0.7 * row), "lm")
    assert [series.label for series in read(plot.image()).series] == ["glass", "aramid", "steel"]


def test_a_misprinted_label_is_outvoted_and_reported(plot):
    plot.axes(label=lambda value: "9" if value == 4 else str(value)).curve(upper)
    chart = read(plot.image())
    assert max(plot.misses(chart, upper)) < 1
    assert any("'9' disagrees" in warning for warning in chart.warnings)


def test_two_labels_are_a_doubtful_calibration(plot):
    plot.axes(ys=[2, 8]).curve(upper)
    (chart,) = digitise_image(plot.image(), Hints()).charts
    assert "only two tick labels" in chart.doubts[0]


def test_three_odd_labels_are_a_doubtful_calibration(plot):
    plot.axes(ys=[1.3, 4.7, 9.1]).curve(upper)
    (chart,) = digitise_image(plot.image(), Hints()).charts
    assert "may be misread" in chart.doubts[0]


def test_one_zero_at_the_corner_serves_both_axes(plot):
    plot.axes([5, 10], [5, 10]).curve(upper)
    plot.write("0", (57, 347))
    assert max(plot.misses(read(plot.image()), upper)) < 1


def test_labels_on_no_scale_give_no_trusted_numbers(plot):
    plot.axes(label={0: "7", 2: "3", 4: "50", 6: "12", 8: "4", 10: "31"}.get).curve(upper)
    found = digitise_image(plot.image(), Hints())
    assert found.charts or "is not calibrated" in found.problems[0]
    assert all(chart.doubts for chart in found.charts)


@pytest.mark.parametrize("degrees", [90, 270])
def test_a_picture_on_its_side_is_read(plot, degrees):
    plot.axes(label="{:.1f}".format).curve(upper)
    assert max(plot.misses(read(plot.image().rotate(degrees, expand=True)), upper)) < 1


def test_a_name_in_the_colour_of_its_curve_goes_to_that_curve(plot):
    laws = {"Type A": (lambda x: 5.2 + x / 5, "#d02020"), "Type B": (lambda x: 4.9 + x / 5, "#2050d0")}
    plot.axes()
    for (name, (law, colour)), level in zip(laws.items(), (5.3, 6.0), strict=True):
        plot.curve(law, colour, span=(3, 10))
        plot.write(name, plot.at(2.7, level), "rm", colour)
    chart = read(plot.image())
    assert [series.label.replace(" ", "") for series in chart.series] == ["TypeA", "TypeB"]


def test_a_legend_in_one_boxed_row_names_its_curves(plot):
    plot.axes()
    plot.stroke([(140, 2), (380, 2), (380, 22), (140, 22), (140, 2)], "#888888")
    for name, law, colour, x in (("Power", upper, "#1f77b4", 146), ("Torque", lower, "#d62728", 270)):
        plot.curve(law, colour)
        plot.stroke([(x, 12), (x + 30, 12)], colour, 2)
        plot.write(name, (x + 38, 12), "lm")
    assert [series.label for series in read(plot.image()).series] == ["Power", "Torque"]


def test_a_degree_sign_in_a_gap_of_its_curve_does_not_pull_it_aside(plot):
    plot.axes().curve(lower)
    ((x, y),) = plot.at(5, lower(5))
    plot.pen.rectangle(np.multiply((x - 17, y - 9, x + 17, y + 9), plot.fine).tolist(), "white")
    plot.write("180°", (x, y))
    chart = read(plot.image())
    assert chart.series[0].label.rstrip("°") == "180"
    assert max(plot.misses(chart, lower)) < 0.7


def test_names_set_close_at_the_ends_of_their_curves_are_read_apart(plot):
    plot.axes()
    for k, name in enumerate(["180°", "150°", "120°"]):
        plot.curve(lambda x, k=k: 2 + (4 - 0.45 * k) * x / 8, span=(1, 8))
        plot.write(f"b = {name}", plot.at(8.2, 6 - 0.45 * k), "lm")
    found = read(plot.image()).series
    assert [series.label.split("=")[-1].strip(" °") for series in found] == ["180", "150", "120"]
    assert [series.points[-1, 0] for series in found] == pytest.approx([8, 8, 8], abs=0.05)


def test_curves_that_flatten_towards_their_names_are_no_legend(plot):
    laws = [lambda x, top=top: top - 0.03 * (10 - x) ** 2 for top in (7, 5.5)]
    plot.axes()
    for law, name in zip(laws, ("8M", "5M"), strict=True):
        plot.curve(law)
        plot.write(name, plot.at(10.15, law(10)), "lm")
    chart = read(plot.image())
    assert [series.label for series in chart.series] == ["8M", "5M"]
    assert max(plot.misses(chart, *laws)) < 1


def test_charts_pasted_on_one_page_are_each_straightened_by_their_own_frame(new_plot):
    page, plots = Image.new("RGB", (1250, 480), "white"), [new_plot(), new_plot()]
    for plot, law, degrees, left in zip(plots, (upper, lower), (1.5, -2), (20, 680), strict=True):
        plot.axes(grid="#777777").curve(law)
        page.paste(
            plot.canvas.rotate(degrees, Image.Resampling.BICUBIC, fillcolor="white").reduce(4), (left, 40)
        )
    first, second = digitise_image(page, Hints()).charts
    assert max(*plots[0].misses(first, upper), *plots[1].misses(second, lower)) < 1.5


def test_light_labels_on_a_dark_band_are_read(plot):
    plot.pen.rectangle(np.multiply((20, 337, 495, 362), plot.fine).tolist(), "#503090")
    plot.axes(xs=[]).curve(upper)
    for value in range(0, 11, 2):
        ((x, _),) = plot.at([value], [0])
        plot.stroke([(x, 324), (x, 330)])
        plot.write(str(value), (x, 349), colour="white")
    assert max(plot.misses(read(plot.image()), upper)) < 1


def test_a_legend_tells_a_chain_line_from_a_dotted_one(plot):
    plot.axes()
    for row, (name, pattern) in enumerate({"8 mm": (4, 4), "25 mm": (15, 4, 4, 4)}.items()):
        sample = np.array([(90.0, 50 + 22 * row), (132, 50 + 22 * row)])
        for line in (plot.course(lambda x, row=row: 1 + 2 * row + 0.3 * x, (0.5, 9.5)), sample):
            stops = np.cumsum([0, *pattern * 100])[:-1].reshape(-1, 2)
            for dash in stops[stops[:, 1] <= polylines.arc_lengths(line)[-1]]:
                plot.pen.line((polylines.points_along(line, dash) * plot.fine).ravel().tolist(), "black", 10)
        plot.write(name, sample[1] + (12, 0), "lm")
    found = read(plot.image()).series
    assert [(one.label.replace(" ", ""), one.doubts) for one in found] == [("25mm", ()), ("8mm", ())]


def test_short_side_scales_are_no_names_of_their_own_lines(plot):
    plot.axes().curve(upper)
    plot.canvas = plot.canvas.crop((0, 0, 640 * plot.fine, 390 * plot.fine))
    plot.pen = ImageDraw.Draw(plot.canvas)
    plot.pen.rectangle((500 * plot.fine - 1, 0, *plot.canvas.size), "white")
    for x, top, heading in ((500, 190, "14"), (550, 140, "28")):
        plot.stroke([(x, top), (x, top + 66)], width=1.3)
        plot.write(heading, (x + 6, 20))
        for value in (1, 1.5, 2, 3):
            y = top + 66 * (1 - np.log(value) / np.log(3))
            plot.stroke([(x, y), (x + 6, y)], width=1.3)
            plot.write(f"{value:g}", (x + 9, y), "lm")
    sides = read(plot.image()).side_axes
    assert [(side.title, sorted(side.ticks)) for side in sides] == [(n, [1, 1.5, 2, 3]) for n in ("14", "28")]


def test_a_line_of_small_letters_is_as_tall_as_the_rest_of_its_name(plot):
    plot.axes().curve(lower)
    for row, line in enumerate(["5V", "or", "5VX"]):
        plot.write(line, plot.at(5, 4.9 - 0.62 * row))
    assert read(plot.image()).series[0].label == "5V or 5VX"


def test_a_name_like_the_others_is_doubted_if_its_curve_is_lost_in_the_grid(plot):
    plot.axes(grid="black").curve(lower, width=1)
    plot.write("VCE(sat)", plot.at(7, 3.1))
    plot.write("VBE(sat)", plot.at(3, 8.4))
    (chart,) = digitise_image(plot.image(), Hints()).charts
    assert any("no curve was found for 'VBE(sat)'" in doubt for doubt in chart.doubts)


def test_among_many_nameless_curves_the_one_name_is_doubted_too(plot):
    plot.axes()
    for start in (1, 3, 5, 7):
        plot.curve(lambda x, start=start: start + x / 5, span=(1, 9))
    plot.write("8M", plot.at(9.1, 8.8), "lm")
    named = [series for series in read(plot.image()).series if series.label == "8M"]
    assert "several others are in doubt" in named[0].doubts[0]
