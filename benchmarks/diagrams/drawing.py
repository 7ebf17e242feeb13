"""Diagrams drawn in one style, in a PDF: as paths, or pasted in as pictures."""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random

import numpy as np
import pypdfium2
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from .laws import Axis, Diagram, Line

PICTURE, PAGE = (500, 330), (595, 842)
LEFT, BOTTOM = 55, 45
COLOURS = ["#1f5fa8", "#d9541e", "#2c8c3c", "#b3202c", "#7049a3"]


@dataclass(frozen=True)
class Style:
    dpi: int | None  # None for paths
    jpeg_quality: int | None
    font: str
    size: float
    ink: str
    grid: str
    names: str
    line_width: float
    decimal_mark: str
    width: float
    height: float


def choose_style(random: Random, seed: int) -> Style:
    """Any three seeds in a row have each way of naming lines."""
    names = ["legend", "ends", "in a gap"][seed % 3]
    return Style(
        random.choice([150, 200, 200, 300]),
        random.choice([None, None, 90]),
        random.choice(["Helvetica", "Helvetica", "Times-Roman", "Helvetica-Bold"]),
        random.choice([8, 9]),
        "colours" if names == "legend" else random.choice(["colours", "black", "blue"]),
        random.choice(["#c8c8c8", "#a0a0a0", "#dde4ee", "none"]),
        names,
        random.uniform(0.9, 1.6),
        random.choice(",."),
        random.uniform(230, 280),
        random.uniform(200, 245),
    )


def write_document(path: Path, diagrams: Sequence[Diagram], style: Style, notice: str = "") -> None:
    """Two to a page, each under its caption. The `notice` heads every page."""
    canvas = Canvas(str(path), pagesize=PAGE, invariant=True)
    for number, diagram in enumerate(diagrams):
        bottom = 440 - 390 * (number % 2)
        canvas.setFont("Helvetica-Bold", 10)
        if notice and not number % 2:
            canvas.drawString(50, PAGE[1] - 25, notice)
        canvas.drawString(50, bottom + PICTURE[1] + 12, diagram.caption)
        if style.dpi:
            canvas.drawImage(ImageReader(_render(diagram, style, style.dpi)), 50, bottom, *PICTURE)
        else:
            canvas.saveState()
            canvas.translate(50, bottom)
            _Drawing(diagram, style, canvas).draw()
            canvas.restoreState()
        if number % 2:
            canvas.showPage()
    canvas.save()


def _render(diagram: Diagram, style: Style, dpi: int) -> Image.Image:
    canvas = Canvas(io.BytesIO(), pagesize=PICTURE)
    _Drawing(diagram, style, canvas).draw()
    with pypdfium2.PdfDocument(canvas.getpdfdata()) as document:
        image: Image.Image = document[0].render(scale=dpi / 72).to_pil().convert("RGB")
    if style.jpeg_quality:
        image.save(file := io.BytesIO(), "JPEG", quality=style.jpeg_quality)
        return Image.open(file)
    return image


class _Drawing:
    def __init__(self, diagram: Diagram, style: Style, canvas: Canvas) -> None:
        self.diagram, self.style, self.canvas = diagram, style, canvas
        self.across, self.up = (diagram.y, diagram.x) if diagram.x_is_upright else (diagram.x, diagram.y)
        self.right, self.top = LEFT + style.width, BOTTOM + style.height

    def draw(self) -> None:
        self.canvas.setFont(self.style.font, self.style.size)
        self._axes()
        paths = [self._path(line) for line in self.diagram.lines]
        for number, path in enumerate(paths):
            self._stroke(path, self._colour(number), self.style.line_width)
        for number, (line, path) in enumerate(zip(self.diagram.lines, paths, strict=True)):
            if line.label:
                self._name(number, line.label.replace(".", self.style.decimal_mark), path)
        self._side_scales()

    def _colour(self, number: int) -> str:
        return {"colours": COLOURS[number], "black": "#000000", "blue": COLOURS[0]}[self.style.ink]

    def _x(self, values: Sequence[float] | np.ndarray) -> np.ndarray:
        return LEFT + self.style.width * self.across.shares(np.array(values))

    def _y(self, values: Sequence[float] | np.ndarray) -> np.ndarray:
        return BOTTOM + self.style.height * self.up.shares(np.array(values))

    def _path(self, line: Line) -> np.ndarray:
        x = (np.geomspace if self.diagram.x.is_log else np.linspace)(*line.span, 101)
        across, up = (line.law(x), x) if self.diagram.x_is_upright else (x, line.law(x))
        return np.column_stack([self._x(across), self._y(up)])

    def _stroke(
        self, points: Sequence[Sequence[float]] | np.ndarray, colour: str = "#000000", width: float = 0.7
    ) -> None:
        self.canvas.setStrokeColor(colour)
        self.canvas.setLineWidth(width)
        path = self.canvas.beginPath()
        path.moveTo(*points[0])
        for point in points[1:]:
            path.lineTo(*point)
        self.canvas.drawPath(path)

    def _write(
        self, text: str, x: float, y: float, align: float = 0.5, angle: float = 0, gap: bool = False
    ) -> None:
        """`y` is the middle of the capitals. With `gap`, what lies behind is painted out."""
        canvas, size = self.canvas, self.style.size
        length = canvas.stringWidth(text)
        canvas.saveState()
        canvas.translate(x, y)
        canvas.rotate(angle)
        if gap:
            canvas.setFillColor("#ffffff")
            canvas.rect(-align * length - 2, -0.5 * size, length + 4, size, stroke=0, fill=1)
            canvas.setFillColor("#000000")
        canvas.drawString(-align * length, -0.35 * size, text)
        canvas.restoreState()

    def _number(self, value: float) -> str:
        return f"{value:g}".replace(".", self.style.decimal_mark)

    def _axes(self) -> None:
        if self.style.grid != "none":
            for x in self._x(_grid(self.across)):
                self._stroke([(x, BOTTOM), (x, self.top)], self.style.grid, 0.5)
            for y in self._y(_grid(self.up)):
                self._stroke([(LEFT, y), (self.right, y)], self.style.grid, 0.5)
        for value, x in zip(self.across.ticks, self._x(self.across.ticks), strict=True):
            self._stroke([(x, BOTTOM), (x, BOTTOM - 3)])
            self._write(self._number(value), x, BOTTOM - 10)
        for value, y in zip(self.up.ticks, self._y(self.up.ticks), strict=True):
            self._stroke([(LEFT, y), (LEFT - 3, y)])
            self._write(self._number(value), LEFT - 6, y, align=1)
        self.canvas.rect(LEFT, BOTTOM, self.style.width, self.style.height)
        self._write(self.across.title, (LEFT + self.right) / 2, BOTTOM - 26)
        self._write(self.up.title, LEFT - 38, (BOTTOM + self.top) / 2, angle=90)

    def _name(self, number: int, label: str, path: np.ndarray) -> None:
        if self.style.names == "legend":
            x, y = LEFT + 10 if self.diagram.scales else self.right + 12, self.top - 12 - 12 * number
            self.canvas.setFillColor("#ffffff")
            self.canvas.rect(x - 4, y - 6, 64, 12, stroke=0, fill=1)
            self.canvas.setFillColor("#000000")
            self._stroke([(x, y), (x + 16, y)], self._colour(number), self.style.line_width)
            self._write(label, x + 20, y, align=0)
        elif self.style.names == "in a gap":
            # Staggered, so that names do not touch.
            step = 80 - 20 * (number % 2) if path[0, 1] == BOTTOM else 22 + 16 * number
            run, rise = path[step + 1] - path[step]
            self._write(label, *path[step], angle=math.degrees(math.atan(rise / run)), gap=True)
        elif path[-1, 0] > self.right - 1:
            self._write(label, self.right + 4, path[-1, 1], align=0)
        else:
            self._write(label.split("= ")[-1], path[-1, 0], path[-1, 1] + 8)

    def _side_scales(self) -> None:
        first = self.right + 18 + 44 * (self.style.names == "ends")
        for number, scale in enumerate(self.diagram.scales):
            x, heights = first + 32 * number, self._y(np.array(scale.ticks) / scale.law(np.ones(1)))
            self._stroke([(x, heights[0]), (x, heights[-1])])
            self._write(scale.label, x + 3, self.top + 14)
            for value, y in zip(scale.ticks, heights, strict=True):
                self._stroke([(x, y), (x + 3, y)])
                self._write(self._number(value), x + 5, y, align=0)
        if self.diagram.scales:
            self._write("F'U Nominale [N/mm]", first - 4, self.top + 28, align=0)
            self._write("c4 [%]", first - 4, BOTTOM - 12, align=0)


def _grid(axis: Axis) -> list[float]:
    steps = (
        [step * 10**power for power in range(-1, 5) for step in range(1, 10)] if axis.is_log else axis.ticks
    )
    return [value for value in steps if axis.ticks[0] < value < axis.ticks[-1]]
