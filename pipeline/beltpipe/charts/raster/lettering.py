"""Taking the text and the legends out of the ink, before curves are traced."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from beltpipe.charts.model import Mask, Text
from beltpipe.charts.raster import glyphs as marks
from beltpipe.charts.raster.axes import Layout
from beltpipe.charts.raster.colours import SAME_HUE, hue
from beltpipe.charts.raster.glyphs import Glyph
from beltpipe.charts.raster.labels import MAX_LETTER_HEIGHTS, find_labels
from beltpipe.charts.raster.legend import Entry, find_legend
from beltpipe.charts.raster.sheet import Levels, Sheet, strongest
from beltpipe.page import boxes
from beltpipe.page.grid import Box

# In heights of the tick labels: how far around a plot its titles and legend are looked for.
SURROUNDINGS_HEIGHTS = 11.0


@dataclass(frozen=True)
class Lettering:
    phrases: list[Text]
    boxes: list[Box]  # of what could not be read, too
    legend: list[Entry]
    covered: Mask
    height: float
    ink: Levels  # as it was, with the text in it


def lift_lettering(ink: Levels, sheet: Sheet, layout: Layout, texts: Sequence[Text]) -> Lettering:
    """Clears what it finds from `ink`. `texts` are known without OCR."""
    rulers = [ruler for plot in layout.plots + layout.found for ruler in plot.rulers if ruler.labels]
    ticks = [layout.in_pixels(label.bbox) for ruler in rulers for label in ruler.labels]
    heights = [ruler.height * layout.pixels_per_point for ruler in rulers]
    height = float(np.median(heights)) if heights else _likely_height(layout, sheet)
    rim = round(sheet.pixel) + 1
    mask = marks.inked(strongest(ink), sheet.noise, rim)
    for box in ticks:
        mask[sheet.window(box)] = False
    glyphs = _glyphs_about_plots(mask, sheet, layout, height)
    printed = [glyph for glyph in glyphs if glyph.is_under(texts)]
    labels = find_labels(ink, [glyph for glyph in glyphs if glyph not in printed], height)
    lettered = [glyph for label in labels for glyph in label.inscription.glyphs]
    letters = marks.mask_of(printed + lettered, mask.shape)
    letters |= marks.mask_of(printed + lettered, mask.shape, rim) & ~mask
    whole = ink.copy()
    ink[letters] = 0
    own = [text for text in texts if not any(boxes.shared_area(text.bbox, box) > 0.5 for box in ticks)]
    phrases = [*own, *(label.text for label in labels if label.text)]
    unread = [
        Text("", label.inscription.bbox, label.inscription.angle_deg) for label in labels if not label.text
    ]
    legend = find_legend(ink, mask & ~letters, phrases + unread, height)
    covered = marks.mask_of(lettered, mask.shape, round(0.6 * height))
    for entry in legend:
        row = boxes.union([entry.bbox, entry.name.bbox])
        covered[sheet.window(boxes.grown(row, 0.7 * height))] = True
        sample = ink[sheet.window(boxes.grown(entry.bbox, 2))]
        sample[np.linalg.norm(hue(sample) - hue(entry.ink), axis=2) < 3 * SAME_HUE] = 0
    return Lettering(phrases, [text.bbox for text in phrases + unread], legend, covered, height, whole)


def _glyphs_about_plots(mask: Mask, sheet: Sheet, layout: Layout, height: float) -> list[Glyph]:
    frames = [layout.in_pixels(plot.frame) for plot in layout.plots]
    plots = [boxes.union([plot.frame, *(side.bbox for side in plot.sides)]) for plot in layout.plots]
    zones = [boxes.grown(layout.in_pixels(box), SURROUNDINGS_HEIGHTS * height) for box in plots]
    return [
        glyph
        for glyph in marks.find_glyphs(mask, MAX_LETTER_HEIGHTS * height, 2 * sheet.pixel)
        if any(boxes.holds(zone, glyph.bbox[:2]) for zone in zones)
        and not any(_stands_on(glyph, frame, 3 * sheet.pixel) for frame in frames)
    ]


def _stands_on(glyph: Glyph, frame: Box, reach: float) -> bool:
    """What stands on the bottom of the frame is a tick, or a curve that runs along it."""
    return boxes.encloses(boxes.grown(frame, reach), glyph.bbox) and glyph.bbox[3] > frame[3] - reach


def _likely_height(layout: Layout, sheet: Sheet) -> float:
    """The height of the letters, when no tick labels were read."""
    heights = [
        g.bbox[3] - g.bbox[1] for g in layout.glyphs if g.solidity < 0.8 and g.extents[1] > 3 * sheet.pixel
    ]
    return float(np.quantile(heights, 0.6)) if len(heights) > 3 else 0.015 * sheet.side
