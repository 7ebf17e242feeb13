"""Selection charts as pictures, and names that stand in ovals or are set as text over a picture."""

import numpy as np
import pytest
import shapely
from PIL import Image, ImageDraw
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from beltpipe.charts import digitise
from beltpipe.charts.model import Hints
from beltpipe.page import ocr

needs_ocr = pytest.mark.skipif(not ocr.available(), reason="needs the OCR extra")
ZONES = {
    "3 mm pitch": ([(0, 0), (4.5, 0), (2.5, 10), (0, 10)], (1.7, 5.5)),
    "5 mm pitch": ([(4.5, 0), (9.3, 0), (7.3, 8.5), (2.8, 8.5)], (5.8, 4.5)),
}


def corners(plot, zone):
    return plot.at(*np.transpose([*zone, zone[0]]))


def fill(plot, zone, colour):
    plot.pen.polygon((corners(plot, zone) * plot.fine).ravel().tolist(), colour)


def hatch(plot, zone, slope):
    area = Image.new("1", plot.canvas.size)
    ImageDraw.Draw(area).polygon((corners(plot, zone) * plot.fine).ravel().tolist(), 1)
    y, x = np.indices(plot.canvas.size[::-1])
    lines = (x + slope * y) % (11 * plot.fine) < 1.4 * plot.fine
    plot.canvas.paste("black", mask=Image.fromarray(lines & np.asarray(area)))


def oval(plot, place, colour):
    (middle,) = plot.at(*place)
    box = np.r_[middle - (50, 14), middle + np.array([50, 14])] * plot.fine
    plot.pen.ellipse(box.tolist(), colour, "black", plot.fine)


def under_text(plot, names, path):
    """The picture in a PDF, with each word of the names set over it by itself."""
    page = Canvas(str(path), plot.image().size)
    page.drawImage(ImageReader(plot.image()), 0, 0, *plot.image().size)
    for name, place in names.items():
        (x, y), words = plot.at(*place)[0], name.split()
        x -= page.stringWidth(name) / 2
        for word in words:
            page.drawString(x, plot.image().height - y - 4, word)
            x += page.stringWidth(f"{word} ")
    page.save()
    (chart,) = digitise(path, hints=Hints(x=plot.x, y=plot.y)).charts
    return chart


def assert_zones(chart, slack=0.03):
    assert sorted(zone.label for zone in chart.zones) == list(ZONES)
    for zone in chart.zones:
        found, true = shapely.Polygon(zone.polygon), shapely.Polygon(ZONES[zone.label][0])
        assert found.symmetric_difference(true).area < slack * true.area


@pytest.mark.usefixtures("without_ocr")
@pytest.mark.parametrize("style", ["filled", "hatched", "outlined"])
def test_zones_are_named_by_the_text_over_them(plot, tmp_path, style):
    for (zone, _), grey, slope in zip(ZONES.values(), ("#d0d0d0", "#787878"), (1, -1), strict=True):
        if style == "filled":
            fill(plot, zone, grey)
        elif style == "hatched":
            hatch(plot, zone, slope)
    for zone, _ in ZONES.values():
        plot.stroke(corners(plot, zone), width=2.2)
    plot.axes(range(11), range(11), "black")
    chart = under_text(plot, {name: place for name, (_, place) in ZONES.items()}, tmp_path / "zones.pdf")
    assert_zones(chart, 0.08 if style == "hatched" else 0.03)
    assert not chart.all_doubts


@needs_ocr
def test_white_names_on_black_ovals_are_read(plot):
    for (zone, _), grey in zip(ZONES.values(), ("#d0d0d0", "#787878"), strict=True):
        fill(plot, zone, grey)
    plot.axes(grid="black")
    for name, (_, place) in ZONES.items():
        oval(plot, place, "black")
        plot.write(name, plot.at(*place), colour="white")
    assert_zones(plot.trace())


@pytest.mark.usefixtures("without_ocr")
def test_a_trace_passes_under_the_oval_of_its_name(plot, tmp_path):
    def rising(x):
        return 2 + 0.45 * x

    plot.axes(range(11), range(11), "black").curve(rising)
    oval(plot, (5, rising(5)), "white")
    chart = under_text(plot, {"3 mm GT3": (5, rising(5))}, tmp_path / "oval.pdf")
    assert ([series.label for series in chart.series], chart.all_doubts) == (["3 mm GT3"], [])
    assert max(plot.misses(chart, rising)) < 1.5


@pytest.mark.usefixtures("without_ocr")
def test_evenly_spaced_curves_are_no_hatching(plot):
    laws = [lambda x, start=start: start + 0.3 * x for start in (1, 2.5, 4, 5.5)]
    plot.axes()
    for law in laws:
        plot.curve(law, width=3)
    chart = plot.trace()
    assert max(plot.misses(chart, *laws)) < 1
    assert not any(series.inferred_share for series in chart.series)


@needs_ocr
def test_a_swatch_is_no_part_of_its_name(plot):
    for (name, (zone, _)), grey, x in zip(ZONES.items(), ("#e0e0e0", "#909090"), (120, 300), strict=True):
        fill(plot, zone, grey)
        plot.pen.rectangle(np.multiply((x, 365, x + 24, 377), plot.fine).tolist(), grey, "black", 3)
        plot.write(name, (x + 31, 371), "lm")
    assert_zones(plot.axes().trace())


@pytest.mark.usefixtures("without_ocr")
def test_the_tint_of_the_page_is_no_zone_and_a_close_white_grid_no_border(new_plot, tmp_path):
    plot = new_plot(paper="#cfe6f7")
    for (zone, _), colour in zip(ZONES.values(), ("#f4977a", "#ffeecc"), strict=True):
        fill(plot, zone, colour)
        plot.stroke(corners(plot, zone))
    for y in (1.2, 1.35, 1.5, 1.65, 1.8, 1.95):
        plot.stroke(plot.at([0, 10], [y, y]), "white")
    chart = under_text(plot.axes(), {name: at for name, (_, at) in ZONES.items()}, tmp_path / "tinted.pdf")
    assert_zones(chart)
    assert not chart.all_doubts
