"""From an image to its charts, in the image's own pixels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image

from beltpipe.charts import geometry, placement
from beltpipe.charts.model import Axis, Chart, Floats, Hints, Text
from beltpipe.charts.raster.axes import find_layout
from beltpipe.charts.raster.loading import as_rgb
from beltpipe.charts.raster.plotting import read_charts
from beltpipe.charts.raster.sheet import Sheet, prepare
from beltpipe.page import ocr
from beltpipe.page.grid import Box

MIN_SIDE_PIXELS = 32


@dataclass(frozen=True)
class RasterResult:
    charts: list[Chart]
    # What looked like a chart but could not be read, and why.
    problems: list[str]


def trace_image(image: Image.Image, hints: Hints, texts: Sequence[Text] = ()) -> RasterResult:
    """`texts` are words known to stand in the image, such as a PDF's own. `hints.labels` are not applied."""
    if min(image.size) < MIN_SIDE_PIXELS:
        return RasterResult(
            [], [f"an image of {image.width} by {image.height} pixels is too small to hold a chart"]
        )
    sheet = prepare(as_rgb(image))
    back = np.linalg.inv(sheet.matrix).astype(float)
    moved = [replace(t, bbox=_moved_box(t.bbox, sheet.matrix), height=t.height * sheet.zoom) for t in texts]
    on_sheet = _hints_on(sheet, hints)
    layout = find_layout(sheet, on_sheet, moved)
    charts = (
        [_in_image(chart, sheet, back) for chart in read_charts(sheet, layout, on_sheet, moved)]
        if layout.plots
        else []
    )
    problems = [f"no curve was found in the chart at {_place(c.bbox)}" for c in charts if not c.series]
    cure = (
        "Give its calibration."
        if ocr.available()
        else f"Give its calibration, or let OCR read the labels. {ocr.HOW_TO_INSTALL}"
    )
    problems += [
        f"the chart at {_place(_moved_box(layout.in_pixels(frame), back))} is not calibrated: "
        f"no tick labels were read that state its scales. {cure}"
        for frame in (layout.unread if not (hints.x and hints.y) else ())
    ]
    return RasterResult([chart for chart in charts if chart.series], problems)


def _place(box: Box) -> list[int]:
    return [round(edge) for edge in box]


def _moved_box(box: Box, matrix: Floats) -> Box:
    """It keeps its shape, where the box around its turned corners would swell."""
    middle = geometry.transformed(np.array(geometry.centre(box)), matrix)
    half = np.subtract(box[2:], box[:2]) * np.hypot(*matrix[0, :2]) / 2
    return geometry.bounds(np.array([middle - half, middle + half]))


def _moved_axis(axis: Axis, matrix: Floats, frame: Box) -> Axis:
    """On a skewed image, positions hold along the bottom and the left of the frame."""

    def moved(position: float) -> float:
        point = (position, frame[3]) if axis.horizontal else (frame[0], position)
        return float(geometry.transformed(np.array(point), matrix)[int(not axis.horizontal)])

    start, end = ((moved(position), value) for position, value in axis.anchors)
    upright = placement.moved_axis(axis, matrix)
    return replace(upright, anchors=(start, end))


def _hints_on(sheet: Sheet, hints: Hints) -> Hints:
    moved = placement.moved_hints(hints, sheet.matrix)
    if not sheet.skew_deg:
        return moved
    left = min(position for position, _ in hints.x.anchors) if hints.x else 0.0
    bottom = max(position for position, _ in hints.y.anchors) if hints.y else 0.0
    x, y = (axis and _moved_axis(axis, sheet.matrix, (left, 0, 0, bottom)) for axis in (hints.x, hints.y))
    return replace(moved, x=x, y=y)


def _in_image(chart: Chart, sheet: Sheet, back: Floats) -> Chart:
    moved = placement.moved_chart(chart, back)
    if not sheet.skew_deg:
        return moved
    x, y, *sides = (_moved_axis(axis, back, chart.bbox) for axis in (chart.x, chart.y, *chart.side_axes))
    warning = f"the image is skewed by {sheet.skew_deg:.2f}°, and was straightened before it was read"
    return replace(moved, x=x, y=y, side_axes=tuple(sides), warnings=(*chart.warnings, warning))
