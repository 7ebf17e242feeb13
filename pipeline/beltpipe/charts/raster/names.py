"""A name for each traced curve: from the legend, or from the text on or beside it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PIL import Image, ImageDraw

from beltpipe.charts import geometry
from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.axes.scales import Ruler
from beltpipe.charts.model import Text
from beltpipe.charts.names.curves import name_curves
from beltpipe.charts.raster import glyphs as marks
from beltpipe.charts.raster.colours import SAME_HUE, hue
from beltpipe.charts.raster.labels import MAX_LETTER_HEIGHTS, find_labels
from beltpipe.charts.raster.legend import legend_names
from beltpipe.charts.raster.lettering import Lettering
from beltpipe.charts.raster.pieces import Trace
from beltpipe.charts.raster.sheet import Levels, Sheet, strongest
from beltpipe.charts.supplier import Stroke
from beltpipe.charts.vector.drawing import Pen
from beltpipe.page import ocr
from beltpipe.page.grid import Box

MAX_END_DISTANCE_HEIGHTS = 1.5


def without_false_scales(plot: Plot, curves: Sequence[Trace], zoom: float) -> tuple[Plot, list[Text]]:
    """The plot with its own side scales alone, and the numbers that turn out to name its curves."""
    ends = np.array([curve.points[[0, -1]] for curve in curves]).reshape(-1, 2) / zoom

    def names_curves(side: Ruler) -> bool:
        gaps = [geometry.distances_to_box(ends, label.bbox).min(initial=np.inf) for label in side.labels]
        return len(gaps) <= len(curves) and max(gaps) < MAX_END_DISTANCE_HEIGHTS * side.height

    def is_foreign(side: Ruler) -> bool:
        """Two numbers beside the main scale are misread labels of it. Above, another chart may end."""
        if side.horizontal:
            return side.line_at is not None and side.line_at < side.band[0] and side.band[1] < plot.frame[1]
        return len(side.fit.labels) == 2 and side.band[1] < plot.frame[0]

    named = [side for side in plot.sides if names_curves(side)]
    sides = tuple(side for side in plot.sides if side not in named and not is_foreign(side))
    return replace(plot, sides=sides), [label for side in named for label in side.labels]


def find_names(
    curves: Sequence[Trace],
    leaders: Sequence[Trace],
    frame: Box,
    labels: Sequence[Text],
    lettering: Lettering,
    sheet: Sheet,
) -> list[str]:
    """One name a curve; empty where nothing names it."""
    names = legend_names(curves, lettering.legend, sheet.darkness)
    unnamed = [k for k, name in enumerate(names) if not name]
    if unnamed and not lettering.legend and ocr.available():
        freed = _freed_labels([*curves, *leaders], frame, labels, lettering, sheet)
        labels = freed + [a for a in labels if all(geometry.shared_area(a.bbox, b.bbox) < 0.5 for b in freed)]
    beside = name_curves([_stroke(curves[k]) for k in unnamed], frame, labels, [], [*map(_stroke, leaders)])
    for k, name in zip(unnamed, beside, strict=True):
        names[k] = name
    return names


def _stroke(trace: Trace) -> Stroke:
    return Stroke(np.vstack([trace.points[:-1:6], trace.points[-1:]]), Pen("#000000", trace.width), 0)


def _freed_labels(
    traces: Sequence[Trace], frame: Box, known: Sequence[Text], lettering: Lettering, sheet: Sheet
) -> list[Text]:
    """Letters that touch a curve were lost with it. With the curves taken away, they are read again."""
    ink = _without(traces, lettering.ink, sheet.pixel)
    mask = marks.inked(strongest(ink), sheet.noise, round(sheet.pixel) + 1)
    printed = [text for text in known if not text.ocr]
    glyphs = [
        glyph
        for glyph in marks.find_glyphs(mask, MAX_LETTER_HEIGHTS * lettering.height, 2 * sheet.pixel)
        if geometry.encloses(frame, glyph.bbox) and not glyph.is_under(printed)
    ]
    texts = [label.text for label in find_labels(ink, glyphs, lettering.height) if label.text]
    # Alone, a letter is more likely what is left of a marker.
    return [
        text
        for text in texts
        if len(text.text)
        > max([1, *(len(k.text) for k in known if geometry.shared_area(k.bbox, text.bbox) > 0.5)])
    ]


def _without(traces: Sequence[Trace], ink: Levels, pixel: float) -> Levels:
    ink = ink.copy()
    for trace in traces:
        picture = Image.new("1", ink.shape[1::-1])
        ImageDraw.Draw(picture).line(
            trace.points.ravel().tolist(), 1, round(trace.width + 2 * pixel), "curve"
        )
        under = np.array(picture)
        under[under] = np.linalg.norm(hue(ink[under]) - trace.hue, axis=1) < 2 * SAME_HUE
        ink[under] = 0
    return ink
