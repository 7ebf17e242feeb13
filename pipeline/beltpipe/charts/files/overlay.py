"""What was read, drawn over the original figure so that a person can check it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

import numpy as np
import shapely
from PIL import Image, ImageDraw, ImageFont

from beltpipe.charts import placement
from beltpipe.charts.model import Axis, Chart, Floats, Zone
from beltpipe.page import boxes, polylines
from beltpipe.page.document import open_document

FRAME_PIXELS = 900
MAX_ZOOM = 8.0
MARGIN_SHARE = 0.2
FADE = 0.45
POINT_SPACING_PIXELS = 9
STRIP_PIXELS = 150
LINE_PIXELS = 20
KEY_COLUMN_PIXELS = 240
COLOURS = ("#d7191c", "#1565c0", "#1a9641", "#e66101", "#7b3294", "#00838f", "#c51b7d", "#8c6d1f")
CALIBRATION_COLOUR = "#e000e0"
_BAND_ALPHA = "50"
_ZONE_ALPHA = "30"
# Pillow's own font has Latin letters only.
_SPELLED = str.maketrans(
    {
        "α": "alpha",
        "β": "beta",
        "ε": "eps",
        "λ": "lambda",
        "μ": "mu",
        "µ": "mu",
        "®": "",
        "ρ": "rho",
        "−": "-",
        "–": "-",
        "′": "'",
    }
)


@dataclass(frozen=True, eq=False)
class DrawnFit:
    """A fitted curve in axis units. The band runs from `low` to `high` in y; in x when `along_y`."""

    x: Floats
    y: Floats
    low: Floats
    high: Floats
    # Each point less the fit, and where it lies on the axis that the curve is read from.
    residuals: Floats
    residuals_at: Floats
    along_y: bool = False
    # Which of the chart's series it fits; by default, the one in the same place.
    series: int | None = None


def draw_overlay(path: Path, chart: Chart, fits: Sequence[DrawnFit] = ()) -> Image.Image:
    """The figure with its points, names and calibration marks; with fits, their bands and residuals too."""
    figure, placed = _cropped(path, chart)
    colours = [colour for colour, _ in zip(cycle(COLOURS), placed.series, strict=False)]
    fit_colours = [
        COLOURS[(k if fit.series is None else fit.series) % len(COLOURS)] for k, fit in enumerate(fits)
    ]
    pen = ImageDraw.Draw(figure, "RGBA")
    pen.rectangle(placed.bbox, outline=CALIBRATION_COLOUR + "60")
    for axis in (placed.x, placed.y, *placed.side_axes):
        _draw_scale(pen, placed, axis)
    for zone, colour in zip(placed.zones, cycle(COLOURS[::-1]), strict=False):
        _draw_zone(pen, zone, colour)
    for fit, colour in zip(fits, fit_colours, strict=True):
        _draw_fit(pen, placed, fit, colour)
    for series, colour in zip(placed.series, colours, strict=True):
        for x, y in _thinned(series.path):
            pen.ellipse((x - 2, y - 2, x + 2, y + 2), fill=colour)
    for k, (series, colour) in enumerate(zip(placed.series, colours, strict=True)):
        x, y = series.path[int(len(series.path) * (0.9 - 0.08 * (k % 4)))]
        pen.ellipse((x - 10, y - 10, x + 10, y + 10), fill="white", outline=colour)
        _write(pen, (x, y), str(k + 1), colour, "mm")
    parts = [figure]
    if fits:
        parts.append(_residual_strip(placed, fits, fit_colours, figure.width))
    return stacked([*parts, _key(chart, colours, figure.width)])


def stacked(images: Sequence[Image.Image]) -> Image.Image:
    sheet = Image.new("RGB", (max(i.width for i in images), sum(i.height for i in images)), "white")
    top = 0
    for image in images:
        sheet.paste(image, (0, top))
        top += image.height
    return sheet


def _cropped(path: Path, chart: Chart) -> tuple[Image.Image, Chart]:
    """The faded figure, and the chart in its pixels."""
    x0, top, x1, bottom = chart.bbox
    longest = max(x1 - x0, bottom - top, 1.0)
    scales = [
        (x0, at, x1, at) if axis.horizontal else (at, top, at, bottom)
        for axis in chart.side_axes
        if (at := axis.stands_at) is not None
    ]
    zoom, document = min(FRAME_PIXELS / longest, MAX_ZOOM), open_document(path)
    view = document.view(
        chart.page, boxes.grow(boxes.union([chart.bbox, *scales]), MARGIN_SHARE * longest), zoom
    )
    enlarge = max(zoom, 1) if document.is_image else 1
    size = round(view.image.width * enlarge), round(view.image.height * enlarge)
    figure = Image.blend(
        view.image.resize(size, Image.Resampling.BICUBIC), Image.new("RGB", size, "white"), FADE
    )
    return figure, placement.transform_chart(
        chart, placement.to_pixels(view) @ placement.zoom_and_shift(enlarge, 0, 0)
    )


def _write(pen: ImageDraw.ImageDraw, place: tuple[float, float], text: str, colour: str, anchor: str) -> None:
    font = ImageFont.load_default(14)
    line = " ".join(text.translate(_SPELLED).split())
    pen.text(place, line, fill=colour, font=font, anchor=anchor, stroke_width=2, stroke_fill="white")


def _thinned(path: Floats) -> list[list[float]]:
    _, firsts = np.unique(polylines.arc_lengths(path) // POINT_SPACING_PIXELS, return_index=True)
    return [*path[firsts].tolist(), path[-1].tolist()]


def _draw_scale(pen: ImageDraw.ImageDraw, chart: Chart, axis: Axis) -> None:
    """A cross with its value wherever the calibration puts a tick label."""
    edge = chart.bbox[3] if axis.horizontal else chart.bbox[0]
    across = edge if axis.stands_at is None else axis.stands_at
    is_side = axis is not chart.x and axis is not chart.y
    values = axis.ticks or tuple(value for _, value in axis.anchors)
    positions = axis.position_of(values).tolist()
    for value, position in zip(values, positions, strict=True):
        x, y = (position, across) if axis.horizontal else (across, position)
        pen.line((x - 5, y, x + 5, y), fill=CALIBRATION_COLOUR)
        pen.line((x, y - 5, x, y + 5), fill=CALIBRATION_COLOUR)
        place, anchor = (
            ((x, y - 7), "mb") if axis.horizontal else ((x - 7, y), "rm") if is_side else ((x + 7, y), "lm")
        )
        _write(pen, place, f"{value:.6g}", CALIBRATION_COLOUR, anchor)
    if is_side and not axis.horizontal:
        _write(pen, (across, min(positions) - 14), f"[{axis.title}]", CALIBRATION_COLOUR, "mb")


def _draw_zone(pen: ImageDraw.ImageDraw, zone: Zone, colour: str) -> None:
    pen.polygon(zone.path.ravel().tolist(), fill=colour + _ZONE_ALPHA, outline=colour)
    middle = shapely.Polygon(zone.path).buffer(0).point_on_surface()
    _write(pen, (middle.x, middle.y), f"[{zone.label or 'no label'}]", colour, "mm")


def _line(chart: Chart, x: Floats, y: Floats) -> list[tuple[float, float]]:
    path = placement.unsquared(placement.positions_of(np.column_stack([x, y]), chart.x, chart.y), chart)
    return [(px, py) for px, py in path[np.isfinite(path).all(axis=1)].tolist()]


def _draw_fit(pen: ImageDraw.ImageDraw, chart: Chart, fit: DrawnFit, colour: str) -> None:
    low, high = (
        _line(chart, edge, fit.y) if fit.along_y else _line(chart, fit.x, edge)
        for edge in (fit.low, fit.high)
    )
    if len(low) + len(high) > 2:
        pen.polygon(low + high[::-1], fill=colour + _BAND_ALPHA)
    pen.line(_line(chart, fit.x, fit.y), fill=colour)


def _residual_strip(
    chart: Chart, fits: Sequence[DrawnFit], colours: Sequence[str], width: int
) -> Image.Image:
    strip = Image.new("RGB", (width, STRIP_PIXELS), "white")
    pen = ImageDraw.Draw(strip, "RGBA")
    largest = max(float(np.abs(fit.residuals).max(initial=0)) for fit in fits)
    left, right = chart.bbox[0], chart.bbox[2]
    middle, room = (STRIP_PIXELS + LINE_PIXELS) / 2, (STRIP_PIXELS - LINE_PIXELS) / 2 - 8
    pen.rectangle((left, middle - room, right, middle + room), outline="#bbbbbb")
    pen.line((left, middle, right, middle), fill="#888888")
    for fit, colour in zip(fits, colours, strict=True):
        axis = chart.y if fit.along_y else chart.x
        places = axis.position_of(fit.residuals_at)
        if not axis.horizontal:
            places = left + (right - left) * (chart.bbox[3] - places) / (chart.bbox[3] - chart.bbox[1])
        for x, y in zip(places, middle - room * fit.residuals / (largest or 1), strict=True):
            pen.ellipse((x - 1.5, y - 1.5, x + 1.5, y + 1.5), fill=colour)
    name = "y" if fits[0].along_y else "x"
    _write(
        pen,
        (left, 4),
        f"Residuals (point less fit) along {name}; the largest is {largest:.2g}",
        "#333333",
        "la",
    )
    return strip


def _key(chart: Chart, colours: Sequence[str], width: int) -> Image.Image:
    """Each curve's number and name, and what was remarked on the chart."""
    remarks = [(f"Doubt: {doubt}", COLOURS[0]) for doubt in chart.all_doubts]
    remarks += [(f"Note: {warning}", "#333333") for warning in chart.warnings]
    columns = max(width // KEY_COLUMN_PIXELS, 1)
    rows = math.ceil(len(chart.series) / columns)
    image = Image.new("RGB", (width, LINE_PIXELS * (rows + len(remarks)) + 8), "white")
    pen = ImageDraw.Draw(image)
    for k, (series, colour) in enumerate(zip(chart.series, colours, strict=True)):
        place = (8 + KEY_COLUMN_PIXELS * (k % columns), 4 + LINE_PIXELS * (k // columns))
        _write(pen, place, f"{k + 1}: {series.label[:30] or '(no label)'}", colour, "la")
    for k, (line, colour) in enumerate(remarks, rows):
        _write(pen, (8, 4 + LINE_PIXELS * k), line, colour, "la")
    return image
