"""Labels that touch a curve."""

from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw

from beltpipe.charts.model import Text
from beltpipe.charts.raster import glyphs as marks
from beltpipe.charts.raster.colours import SAME_HUE, hue
from beltpipe.charts.raster.labels import MAX_LETTER_HEIGHTS, find_labels
from beltpipe.charts.raster.lettering import Lettering
from beltpipe.charts.raster.pieces import Trace
from beltpipe.charts.raster.sheet import Levels, Sheet, strongest
from beltpipe.page import boxes
from beltpipe.page.grid import Box


def freed_labels(
    traces: Sequence[Trace], frame: Box, known: Sequence[Text], lettering: Lettering, sheet: Sheet
) -> list[Text]:
    """Letters that touch a curve were lost with it. With the curves taken away, they are read again."""
    ink = _without(traces, lettering.ink, sheet.pixel)
    mask = marks.inked(strongest(ink), sheet.noise, round(sheet.pixel) + 1)
    printed = [text for text in known if not text.ocr]
    glyphs = [
        glyph
        for glyph in marks.find_glyphs(mask, MAX_LETTER_HEIGHTS * lettering.height, 2 * sheet.pixel)
        if boxes.encloses(frame, glyph.bbox) and not glyph.is_under(printed)
    ]
    texts = [label.text for label in find_labels(ink, glyphs, lettering.height) if label.text]
    # Alone, a letter is more likely what is left of a marker.
    return [
        text
        for text in texts
        if len(text.text)
        > max([1, *(len(k.text) for k in known if boxes.shared_area(k.bbox, text.bbox) > 0.5)])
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
