"""Charts drawn as pixels. Each is drawn large and reduced, so that a line may lie between pixels."""

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from beltpipe.charts.document import digitise_image
from beltpipe.charts.model import Axis, Hints
from beltpipe.page import ocr, polylines

FINE = 4


class Plot:
    """Both axes run from 0 to 10, unless others are given."""

    frame = (70.0, 30.0, 470.0, 330.0)
    fine = FINE

    def __init__(self, x=("linear", 0, 10), y=("linear", 0, 10), paper="white"):
        left, top, right, bottom = self.frame
        self.x = Axis(x[0], ((left, x[1]), (right, x[2])))
        self.y = Axis(y[0], ((bottom, y[1]), (top, y[2])), horizontal=False)
        self.canvas = Image.new("RGB", (500 * FINE, 390 * FINE), paper)
        self.pen = ImageDraw.Draw(self.canvas)

    def at(self, x, y):
        return np.column_stack([self.x.position_of(x), self.y.position_of(y)])

    def stroke(self, points, colour="black", width=1.0):
        """Pillow's own lines are up to half a pixel off centre, so this one is made of discs."""
        radius = width * FINE / 2
        centres = polylines.densify(np.array(points, dtype=float) * FINE, 1.0)
        for box in np.hstack([centres - radius, centres + radius - 1]).round().tolist():
            self.pen.ellipse(box, fill=colour)

    def write(self, text, place, anchor="mm", colour="black", size=14):
        font = ImageFont.load_default(size * FINE)
        self.pen.text(tuple(np.ravel(place) * FINE), text, colour, font, anchor)

    def axes(self, xs=range(0, 11, 2), ys=range(0, 11, 2), grid=None, colour="black", label="{:g}".format):
        left, top, right, bottom = self.frame
        for value, x in zip(xs, self.x.position_of(xs), strict=True):
            self.stroke([(x, top if grid else bottom), (x, bottom + 5)], grid or colour)
            self.write(label(value), (x, bottom + 17), colour=colour)
        for value, y in zip(ys, self.y.position_of(ys), strict=True):
            self.stroke([(left - 5, y), (right if grid else left, y)], grid or colour)
            self.write(label(value), (left - 10, y), "rm", colour)
        self.stroke([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)], colour)
        return self

    def course(self, law, span=None):
        x = self.x.value_at(np.linspace(*self.x.position_of(span) if span else self.frame[::2], 600))
        return self.at(x, law(x))

    def curve(self, law, colour="black", width=2.0, span=None, dashes=None):
        points = self.course(law, span)
        along = polylines.arc_lengths(points)
        on, off = dashes or (along[-1], 1)
        for start in np.arange(0, along[-1], on + off):
            stops = np.linspace(start, min(start + on, along[-1]), round(on) + 2)
            self.stroke(polylines.points_along(points, stops), colour, width)

    def image(self):
        return self.canvas.reduce(FINE)

    def trace(self, **hints):
        """The one chart that is found when the calibration is given."""
        (chart,) = digitise_image(self.image(), Hints(x=self.x, y=self.y, **hints)).charts
        return chart

    def miss(self, series, law, span=None):
        """In pixels: how far the series strays from the law, or stops short of it. Ends are spared."""
        found, truth = self.at(*series.points.T), self.course(law, span)
        astray = polylines.distances_to_line(found[3:-3], truth).max()
        return max(astray, polylines.distances_to_line(truth[12:-12], found).max())

    def misses(self, chart, *laws, span=None):
        """For each law, the miss of the series nearest to it. There must be no other series."""
        assert len(chart.series) == len(laws)
        return [min(self.miss(series, law, span) for series in chart.series) for law in laws]


@pytest.fixture
def new_plot():
    return Plot


@pytest.fixture
def plot():
    return Plot()


@pytest.fixture
def without_ocr(monkeypatch):
    monkeypatch.setattr(ocr, "available", lambda: False)
