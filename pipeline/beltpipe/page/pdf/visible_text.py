"""Finding the visible characters by differential rendering: with their text switched off, and on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum

import cv2
import numpy as np

from beltpipe.page import boxes
from beltpipe.page.pdf.canvas import Canvas, Pixels, Window, switched
from beltpipe.page.pdf.characters import Characters, read_characters
from beltpipe.page.pdf.objects import PageObject, PageObjects, read_extents
from beltpipe.page.pixels.unread_ink import find_component_boxes
from beltpipe.page.polylines import Floats
from beltpipe.page.text.glyphs import Glyphs, Places

FAINTEST_INK = 14  # of 255
GHOST_INK = 70  # the most that is left along the edges of a glyph typed over in white
FULL_INK = 128
MIN_INKED_SHARE = 0.2  # of a glyph's box
SEEN_SHARES = (0.4, 0.8)  # of a glyph's ink, to be seen partly and wholly
SECOND_LOOK_ZOOM = 5.0
BAND_PT = 40
MAX_TEXTS_BEFORE_A_REPEAT = 6
MAX_LAYERS = 8
# Texts that share less than this, across or down, only touch.
MAX_TOUCH_SHARE, MAX_TOUCH_PT = 0.35, 2.4
MIN_PIXELS_TO_DIVIDE = 5
MIN_STRAY_PT = 0.9
STRAY_REACH_PT = 1.5
MAX_OVERHANG_EM = 0.12
MAX_SIGN_EM = 0.35
ROUGH_RIM = 0.2  # of the advance


class Visibility(IntEnum):
    NOT = 0
    PARTLY = 1
    WHOLLY = 2


@dataclass
class TextLayer:
    """Text objects that do not overlap each other, and how much of each of their glyphs shows."""

    found: Characters
    seen: Places  # a `Visibility` for each glyph
    ink: Pixels  # 1 where its texts change the page, within `window`
    window: Window


def find_visible_text(canvas: Canvas, objects: PageObjects, ground: Pixels) -> Iterator[TextLayer]:
    """Give the page's text in layers. All text must be switched off, and `ground` is the page so."""
    for texts, found in _read_layers(canvas, objects):
        window = canvas.window(boxes.grow(boxes.union(read_extents(texts).tolist()), STRAY_REACH_PT))
        with switched(texts, on=True):
            ink = _threshold_difference(canvas.render(window), ground[window])
        glyphs = found.glyphs
        seen, pixel_count = _rate_visibility(glyphs, ink, window, canvas.zoom)
        box_pixels = (glyphs.ink[:, 2:] - glyphs.ink[:, :2]).prod(axis=1) * canvas.zoom**2
        is_faint = pixel_count < MIN_INKED_SHARE * box_pixels / (1 + glyphs.is_rough)
        is_tiny = glyphs.size * canvas.zoom < 2 * MIN_PIXELS_TO_DIVIDE
        unclear = np.flatnonzero((glyphs.text != " ") & ((seen < Visibility.WHOLLY) | is_faint | is_tiny))
        if len(unclear):
            seen[unclear] = _check_closely(canvas, objects, texts, glyphs[unclear])
        yield TextLayer(found, seen, ink, window)


def hide_overtyped_text(canvas: Canvas, objects: PageObjects, found: Sequence[TextLayer]) -> None:
    """Text in the colour of its ground shows nothing itself, but hides the text that it is typed over."""
    if len(found) < 2:
        return
    glyphs = Glyphs.concatenate([each.found.glyphs for each in found])
    is_seen = (np.concatenate([each.seen for each in found]) > Visibility.NOT) & (glyphs.text != " ")
    blank = glyphs[~np.isin(glyphs.painted, glyphs.painted[is_seen]) & (glyphs.text != " ")]
    if not len(blank):
        return
    erasers = _select_texts(objects, blank)
    closer = Canvas(canvas.page, SECOND_LOOK_ZOOM, in_colour=True)
    for each in found:
        own = each.found.glyphs
        below, above = boxes.find_overlaps(own.ink, blank.ink)
        below = np.unique(
            below[(own.painted[below] < blank.painted[above]) & (each.seen[below] > Visibility.NOT)]
        )
        if len(below):
            window = closer.window(boxes.grow(boxes.union(own.ink[below].tolist()), 1))
            ground, counts = closer.render(window), []
            for texts in (_select_texts(objects, own[below]), _select_texts(objects, own[below]) + erasers):
                with switched(texts, on=True):
                    ink = _threshold_difference(closer.render(window), ground, GHOST_INK)
                counts.append(_rate_visibility(own[below], ink, window, closer.zoom)[1])
            left = np.searchsorted(SEEN_SHARES, (counts[1] + 1) / (counts[0] + 1))
            each.seen[below] = np.minimum(each.seen[below], left)
            for box in own.ink[below[left == Visibility.NOT]]:
                x0, top, x1, bottom = _to_pixels(box, each.window, canvas.zoom).astype(int).clip(min=1)
                each.ink[top - 1 : bottom + 2, x0 - 1 : x1 + 2] = 0


def _select_texts(objects: PageObjects, glyphs: Glyphs) -> list[PageObject]:
    orders = set(glyphs.painted.tolist())
    return [text for text in objects.texts if text.order in orders]


def find_stray_ink(found: Sequence[TextLayer], shown: Glyphs, zoom: float) -> Floats:
    """Return the boxes of the ink that text leaves and that no shown character explains."""
    shown = shown[shown.text != " "]
    spots = shown.ink + (shown.is_rough * MAX_OVERHANG_EM * shown.size)[:, None] * (-1, -1, 1, 1)
    return np.vstack([_find_strays(spots, each.ink, each.window, zoom) for each in found])


def _read_layers(canvas: Canvas, objects: PageObjects) -> list[tuple[list[PageObject], Characters]]:
    """pdfium passes over a text that repeats one just before it, so a repeat is drawn with the first."""
    layers, found = _split_into_layers(objects.texts), []
    for texts in layers:
        with switched(texts, on=True):
            found.append(read_characters(canvas.page, objects, texts))
    if len(layers) > 1:
        layer_of = {
            order: k for k, own in enumerate(found) for order in np.unique(own.glyphs.painted).tolist()
        }
        extent, layers = read_extents(objects.texts), [[] for _ in layers]
        for k, text in enumerate(objects.texts):
            if text.order not in layer_of:
                earlier = range(max(k - MAX_TEXTS_BEFORE_A_REPEAT, 0), k)
                first = min(earlier, key=lambda j: np.abs(extent[j] - extent[k]).sum(), default=k)
                layer_of[text.order] = layer_of.get(objects.texts[first].order, 0)
            layers[layer_of[text.order]].append(text)
    return [(texts, own) for texts, own in zip(layers, found, strict=True) if texts]


def _split_into_layers(texts: list[PageObject]) -> list[list[PageObject]]:
    """Texts that overlap go on different layers, so that one cannot pass for another.

    It also stops pdfium from dropping a new character as a double of the covered one below it.
    """
    extent = read_extents(texts)
    later, earlier = boxes.find_overlaps(extent, extent)
    later, earlier = later[later > earlier], earlier[later > earlier]
    first, second = extent[earlier], extent[later]
    shared = np.minimum(first[:, 2:], second[:, 2:]) - np.maximum(first[:, :2], second[:, :2])
    smaller = np.minimum(first[:, 2:] - first[:, :2], second[:, 2:] - second[:, :2])
    overlap = (shared >= np.minimum(MAX_TOUCH_SHARE * smaller, MAX_TOUCH_PT)).all(axis=1)
    below: dict[int, list[int]] = {}
    for upper, lower in zip(later[overlap].tolist(), earlier[overlap].tolist(), strict=True):
        below.setdefault(upper, []).append(lower)
    places = [0] * len(texts)
    for upper in sorted(below):
        places[upper] = min(set(range(MAX_LAYERS)) - {places[k] for k in below[upper]}, default=0)
    return [[text for text, own in zip(texts, places, strict=True) if own == k] for k in sorted(set(places))]


def _threshold_difference(shown: Pixels, ground: Pixels, faintest: int = FAINTEST_INK) -> Pixels:
    change = cv2.absdiff(shown, ground)
    if change.ndim == 3:
        change = np.maximum(np.maximum(change[..., 0], change[..., 1]), change[..., 2])
    return (change > faintest).view(np.uint8)


def _check_closely(canvas: Canvas, objects: PageObjects, texts: list[PageObject], glyphs: Glyphs) -> Places:
    """Test glyphs larger, in colour (red on green may be one grey), and against their own full ink."""
    closer = Canvas(canvas.page, SECOND_LOOK_ZOOM if len(glyphs) < 2000 else canvas.zoom, in_colour=True)
    seen, pixel_count = np.zeros((2, len(glyphs)), np.intp)
    band_of = np.floor(glyphs.ink[:, 1] / BAND_PT)
    bands = [np.flatnonzero(band_of == band) for band in np.unique(band_of)]
    windows = [closer.window(boxes.grow(boxes.union(glyphs.ink[own].tolist()), 1)) for own in bands]
    grounds = list(map(closer.render, windows))
    with switched(texts, on=True):
        for own, window, ground in zip(bands, windows, grounds, strict=True):
            ink = _threshold_difference(closer.render(window), ground)
            seen[own], pixel_count[own] = _rate_visibility(glyphs[own], ink, window, closer.zoom)
        with switched(objects.paths + objects.pictures if seen.any() else [], on=False):
            for own, window in zip(bands, windows, strict=True):
                if seen[own].any():
                    ink = (closer.render_alpha(window) > FULL_INK).view(np.uint8)
                    _, full_count = _rate_visibility(glyphs[own], ink, window, closer.zoom)
                    share = pixel_count[own] / full_count.clip(min=1)
                    seen[own] = np.minimum(seen[own], np.searchsorted(SEEN_SHARES, share))
    return np.asarray(seen)


def _to_pixels(spots: Floats, window: Window, zoom: float) -> Floats:
    return np.asarray(spots * zoom - [window[1].start, window[0].start] * 2)


def _rate_visibility(glyphs: Glyphs, ink: Pixels, window: Window, zoom: float) -> tuple[Places, Places]:
    """Rate each glyph by the ink in the thirds of its box (integral image), and count its pixels."""
    sums = cv2.integral(ink)
    # Across, and down. A slanted glyph need not reach the sides of its box either.
    runs_that_way = np.abs(glyphs.ahead) > 0.1
    is_rough = (glyphs.is_rough | runs_that_way.all(axis=1))[:, None] & runs_that_way
    rim = (glyphs.ink[:, 2:] - glyphs.ink[:, :2]) * ROUGH_RIM * is_rough
    x0, top, x1, bottom = _to_pixels(glyphs.ink + np.hstack([rim, -rim]), window, zoom).T

    def thirds(start: Floats, end: Floats, limit: int) -> list[Places]:
        inset = np.where(end - start > MIN_PIXELS_TO_DIVIDE, 0.5, 0)
        step = (end - start) / 3
        cuts = np.floor(start + inset), np.rint(start + step), np.rint(end - step), np.ceil(end - inset)
        return [cut.clip(0, limit).astype(np.intp) for cut in cuts]

    def inked(left: Places, upper: Places, right: Places, lower: Places) -> Places:
        return np.asarray(sums[lower, right] - sums[lower, left] - sums[upper, right] + sums[upper, left])

    xs, ys = thirds(x0, x1, ink.shape[1]), thirds(top, bottom, ink.shape[0])
    pixel_count = inked(xs[0], ys[0], xs[3], ys[3])
    seen = (pixel_count > 0) * Visibility.WHOLLY
    across = [inked(xs[k], ys[0], xs[k + 1], ys[3]) > 0 for k in range(3)]
    down = [inked(xs[0], ys[k], xs[3], ys[k + 1]) > 0 for k in range(3)]
    is_divided = (np.column_stack([x1 - x0, bottom - top]) > MIN_PIXELS_TO_DIVIDE) & ~is_rough
    # A Type 3 font's box for a dash reaches down to the baseline.
    is_divided &= runs_that_way | (glyphs.ink[:, 2:] - glyphs.ink[:, :2] > MAX_SIGN_EM * glyphs.size[:, None])
    for (first, middle, last), counts in zip((across, down), is_divided.T, strict=True):
        own = np.where(first & last, Visibility.WHOLLY, np.where(middle, Visibility.PARTLY, Visibility.NOT))
        seen = np.where(counts, np.minimum(seen, own), seen)
    return np.asarray(seen), pixel_count


def _find_strays(shown: Floats, ink: Pixels, window: Window, zoom: float) -> Floats:
    if len(shown):
        apart = np.maximum(shown[1:, :2] - shown[:-1, 2:], shown[:-1, :2] - shown[1:, 2:]).max(axis=1)
        apart = (apart > 2 * STRAY_REACH_PT) | (np.abs(np.diff(shown[:, 3])) > 2 * STRAY_REACH_PT)
        starts = np.flatnonzero(np.r_[True, apart])
        lows, highs = np.minimum.reduceat(shown[:, :2], starts), np.maximum.reduceat(shown[:, 2:], starts)
        runs = _to_pixels(np.hstack([lows - STRAY_REACH_PT, highs + STRAY_REACH_PT]), window, zoom)
        for x0, top, x1, bottom in np.rint(runs).clip(min=0).astype(int).tolist():
            ink[top:bottom, x0:x1] = 0
    if not cv2.hasNonZero(ink):
        return np.empty((0, 4))
    found = find_component_boxes(ink, zoom) + np.array([window[1].start, window[0].start] * 2) / zoom
    return np.asarray(found[(found[:, 2:] - found[:, :2]).max(axis=1) > MIN_STRAY_PT])
