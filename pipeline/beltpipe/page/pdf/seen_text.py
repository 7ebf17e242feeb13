"""Which characters can be seen: those that change the pixels when their text is switched on."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import cv2
import numpy as np

from beltpipe.page import boxes
from beltpipe.page.pdf.canvas import Canvas, Pixels, Window, switched
from beltpipe.page.pdf.characters import Characters, read_characters
from beltpipe.page.pdf.objects import Drawn, Objects, extents
from beltpipe.page.pixels.marks import patches
from beltpipe.page.polylines import Floats
from beltpipe.page.text.glyphs import Glyphs, Places

FAINTEST_INK = 14  # of 255
SECOND_LOOK_ZOOM = 5.0
MAX_SHEETS = 8
MIN_PIXELS_TO_DIVIDE = 5
MIN_STRAY_PT = 0.9
STRAY_REACH_PT = 1.5
MAX_OVERHANG_EM = 0.12
ROUGH_RIM = 0.2  # of the advance


class Seen(IntEnum):
    NOT = 0
    PARTLY = 1
    WHOLLY = 2


@dataclass
class Sighting:
    found: Characters
    seen: Places  # a `Seen` for each glyph
    strays: Floats  # boxes of ink that the text leaves and no seen character explains


def sightings(canvas: Canvas, objects: Objects, ground: Pixels) -> Iterator[Sighting]:
    """All text must be switched off, and `ground` is the page so."""
    for texts in _sheets(objects.texts):
        with switched(texts, on=True):
            found = read_characters(canvas.page, objects, texts)
            window = canvas.window(boxes.grown(boxes.union(extents(texts).tolist()), STRAY_REACH_PT))
            ink = _changed(canvas.render(window), ground[window])
        glyphs = found.glyphs
        seen = _how_seen(glyphs, ink, window, canvas.zoom)
        inked = glyphs.text != " "
        if len(unclear := np.flatnonzero(inked & (seen < Seen.WHOLLY))):
            seen[unclear] = _looked_at_again(canvas, texts, glyphs[unclear])
        reach = np.where(glyphs.is_rough, MAX_OVERHANG_EM * glyphs.size, 0)[:, None] * (-1, -1, 1, 1)
        shown = (glyphs.ink + reach)[inked & (seen > Seen.NOT)]
        yield Sighting(found, seen, _strays(shown, ink, window, canvas.zoom))


def _sheets(texts: list[Drawn]) -> list[list[Drawn]]:
    """Texts that overlap go on different sheets, so that one cannot pass for another.

    It also stops pdfium from dropping a new character as a double of the covered one below it.
    """
    extent = extents(texts)
    inset = np.minimum((extent[:, 2:] - extent[:, :2]) * 0.3, 1.2)
    core = extent + np.hstack([inset, -inset])
    later, earlier = boxes.meeting(core, core)
    below: dict[int, list[int]] = {}
    for upper, lower in zip(later[later > earlier].tolist(), earlier[later > earlier].tolist(), strict=True):
        below.setdefault(upper, []).append(lower)
    places = [0] * len(texts)
    for upper in sorted(below):
        places[upper] = min(set(range(MAX_SHEETS)) - {places[k] for k in below[upper]}, default=0)
    return [[text for text, own in zip(texts, places, strict=True) if own == k] for k in sorted(set(places))]


def _changed(shown: Pixels, ground: Pixels) -> Pixels:
    change = cv2.absdiff(shown, ground)
    if change.ndim == 3:
        change = np.maximum(np.maximum(change[..., 0], change[..., 1]), change[..., 2])
    return (change > FAINTEST_INK).view(np.uint8)


def _looked_at_again(canvas: Canvas, texts: list[Drawn], glyphs: Glyphs) -> Places:
    """Closer, and in colour: red on green may be one grey."""
    spots = glyphs.ink
    closer = Canvas(canvas.page, SECOND_LOOK_ZOOM if len(spots) < 2000 else canvas.zoom, in_colour=True)
    seen = np.zeros(len(spots), np.intp)
    bands = np.floor(spots[:, 1] / 40)
    for band in np.unique(bands):
        own = np.flatnonzero(bands == band)
        window = closer.window(boxes.grown(boxes.union(spots[own].tolist()), 1))
        ground = closer.render(window)
        with switched(texts, on=True):
            seen[own] = _how_seen(glyphs[own], _changed(closer.render(window), ground), window, closer.zoom)
    return seen


def _in_pixels(spots: Floats, window: Window, zoom: float) -> Floats:
    return np.asarray(spots * zoom - [window[1].start, window[0].start] * 2)


def _how_seen(glyphs: Glyphs, ink: Pixels, window: Window, zoom: float) -> Places:
    """A whole glyph has ink in the first and the last third of its box, across and down."""
    sums = cv2.integral(ink)
    is_rough = glyphs.is_rough[:, None] & (np.abs(glyphs.ahead) > 0.1)  # across, and down
    rim = (glyphs.ink[:, 2:] - glyphs.ink[:, :2]) * ROUGH_RIM * is_rough
    x0, top, x1, bottom = _in_pixels(glyphs.ink + np.hstack([rim, -rim]), window, zoom).T

    def thirds(start: Floats, end: Floats, limit: int) -> list[Places]:
        inset = np.where(end - start > MIN_PIXELS_TO_DIVIDE, 0.5, 0)
        step = (end - start) / 3
        cuts = np.floor(start + inset), np.rint(start + step), np.rint(end - step), np.ceil(end - inset)
        return [cut.clip(0, limit).astype(np.intp) for cut in cuts]

    def has_ink(left: Places, upper: Places, right: Places, lower: Places) -> np.ndarray:
        return np.asarray(sums[lower, right] - sums[lower, left] - sums[upper, right] + sums[upper, left] > 0)

    xs, ys = thirds(x0, x1, ink.shape[1]), thirds(top, bottom, ink.shape[0])
    seen = has_ink(xs[0], ys[0], xs[3], ys[3]) * Seen.WHOLLY
    across = [has_ink(xs[k], ys[0], xs[k + 1], ys[3]) for k in range(3)]
    down = [has_ink(xs[0], ys[k], xs[3], ys[k + 1]) for k in range(3)]
    is_divided = (np.column_stack([x1 - x0, bottom - top]) > MIN_PIXELS_TO_DIVIDE) & ~is_rough
    for (first, middle, last), counts in zip((across, down), is_divided.T, strict=True):
        own = np.where(first & last, Seen.WHOLLY, np.where(middle, Seen.PARTLY, Seen.NOT))
        seen = np.where(counts, np.minimum(seen, own), seen)
    return np.asarray(seen)


def _strays(shown: Floats, ink: Pixels, window: Window, zoom: float) -> Floats:
    if len(shown):
        apart = (np.abs(shown[1:, :2] - shown[:-1, [2, 1]]) > STRAY_REACH_PT).any(axis=1)
        starts = np.flatnonzero(np.r_[True, apart])
        lows, highs = np.minimum.reduceat(shown[:, :2], starts), np.maximum.reduceat(shown[:, 2:], starts)
        runs = _in_pixels(np.hstack([lows - STRAY_REACH_PT, highs + STRAY_REACH_PT]), window, zoom)
        for x0, top, x1, bottom in np.rint(runs).clip(min=0).astype(int).tolist():
            ink[top:bottom, x0:x1] = 0
    if not cv2.hasNonZero(ink):
        return np.empty((0, 4))
    found = patches(ink, zoom) + np.array([window[1].start, window[0].start] * 2) / zoom
    return np.asarray(found[(found[:, 2:] - found[:, :2]).max(axis=1) > MIN_STRAY_PT])
