"""Draws charts of known laws into PDFs, and measures what the digitiser reads back."""

from dataclasses import dataclass

import numpy as np
from reportlab.pdfgen.canvas import Canvas

from beltpipe.charts import digitise

PAGE = (595, 842)
TOLERANCE = 0.002  # of the frame


@dataclass
class Graph:
    """A frame on a canvas, in the canvas's coordinates: y runs up."""

    canvas: Canvas
    x: tuple = (0, 10)
    y: tuple = (0, 100)
    log_x: bool = False
    log_y: bool = False
    left: float = 150
    bottom: float = 450
    width: float = 260
    height: float = 200

    def shares(self, points):
        columns = []
        for values, ends, log in zip(
            np.transpose(points), (self.x, self.y), (self.log_x, self.log_y), strict=True
        ):
            scale = np.log if log else np.asarray
            columns.append((scale(values) - scale(ends[0])) / (scale(ends[1]) - scale(ends[0])))
        return np.column_stack(columns)

    def place(self, points):
        return self.shares(points) * (self.width, self.height) + (self.left, self.bottom)

    def at(self, x, y):
        return tuple(self.place([(x, y)])[0])

    @property
    def bbox(self):
        top = PAGE[1] - self.bottom - self.height
        return (self.left, top, self.left + self.width, top + self.height)

    def axes(self, xs=(0, 2, 4, 6, 8, 10), ys=(0, 25, 50, 75, 100), grid=True, label="{:g}".format):
        canvas = self.canvas
        canvas.setLineWidth(0.5)
        canvas.setFont("Helvetica", 8)
        canvas.rect(self.left, self.bottom, self.width, self.height)
        for value in xs:
            x, y = self.at(value, self.y[0])
            canvas.line(x, y - 3, x, y + self.height * grid)
            canvas.drawCentredString(x, y - 12, label(value))
        for value in ys:
            x, y = self.at(self.x[0], value)
            canvas.line(x - 3, y, x + self.width * grid, y)
            canvas.drawRightString(x - 5, y - 2.8, label(value))
        return self

    def titles(self, x_title, y_title):
        self.canvas.drawCentredString(self.left + self.width / 2, self.bottom - 26, x_title)
        self.write(y_title, (self.left - 30, self.bottom + self.height / 2), angle=90)

    def write(self, text, centre, angle=0):
        self.canvas.saveState()
        self.canvas.translate(*centre)
        self.canvas.rotate(angle)
        self.canvas.drawCentredString(0, -2.8, text)
        self.canvas.restoreState()

    def sample(self, law, span=None, count=101):
        xs = (np.geomspace if self.log_x else np.linspace)(*(span or self.x), count)
        return np.column_stack([xs, law(xs)])

    def curve(self, law, span=None, count=101, **style):
        self.stroke(self.place(self.sample(law, span, count)), **style)

    def stroke(self, points, colour=(0, 0, 0), width=1.0, dashes=(), fill=False):
        canvas = self.canvas
        canvas.saveState()
        canvas.setStrokeColorRGB(*colour)
        canvas.setFillColorRGB(*colour)
        canvas.setLineWidth(width)
        canvas.setDash(list(dashes))
        path = canvas.beginPath()
        path.moveTo(*points[0])
        for point in points[1:]:
            path.lineTo(*point)
        canvas.drawPath(path, stroke=not fill, fill=fill)
        canvas.restoreState()

    def outline(self, points, width=1.2):
        """A stroke turned into a filled shape, as a drawing program expands it."""
        way = np.gradient(points, axis=0)
        side = way[:, ::-1] * (1, -1) / np.linalg.norm(way, axis=1, keepdims=True) * width / 2
        self.stroke(np.vstack([points + side, (points - side)[::-1]]), fill=True)

    def clip(self):
        path = self.canvas.beginPath()
        path.rect(self.left, self.bottom, self.width, self.height)
        self.canvas.clipPath(path, stroke=0)

    def follows(self, series, law, span=None, slack=0.01):
        """Whether the series lies on the law, over the whole span."""
        found = self.shares(series.points)
        truth = self.shares(self.sample(law, span, 4001))
        misses = np.linalg.norm(found[:, None] - truth, axis=2)
        return misses.min(axis=1).max() < TOLERANCE and misses.min(axis=0).max() < slack


class Sheet:
    def __init__(self, path):
        self.path = path
        self.canvas = Canvas(str(path), pagesize=PAGE)

    def graph(self, **layout):
        return Graph(self.canvas, **layout)

    def save(self):
        self.canvas.save()
        return self.path

    def read(self, hints=None):
        return digitise(self.save(), hints=hints)

    def chart(self, hints=None):
        (chart,) = self.read(hints).charts
        return chart


def parabola(x):
    return 10 + 0.8 * x**2


def falling(x):
    return 90 * np.exp(-x / 5)
