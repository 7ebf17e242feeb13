"""A page without a text layer: its rules from the pixels, its words by OCR."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from beltpipe.page import ocr
from beltpipe.page.page_text import OCR_DPI
from beltpipe.page.pdf import open_pdf, render_page
from beltpipe.tables.model import ASCENT_EM, DESCENT_EM, Rule, Sheet, Word
from beltpipe.tables.rules import MAX_THICKNESS_PT, joined

MIN_RULE_PT = 16
MIN_CONTRAST = 45
INK_WINDOW_PT = 5
MAX_SKEW_DEG = 3.0
SKEW_STEP_DEG = 0.1
CAP_HEIGHT_EM = 0.72
CELL_GAP_HEIGHTS = 1.0
MIN_CONFIDENCE = 0.5
LETTER_HEIGHT_PT = (3.0, 20.0)
MAX_DASH_HEIGHT_PT = 1.6
MIN_DASH_PT = 1.5
MIN_EN_DASH_HEIGHTS = 0.52

Mask = NDArray[np.bool_]
Window = tuple[slice, slice]


def scanned_sheet(path: Path, number: int) -> Sheet:
    with closing(open_pdf(path)) as document:
        picture, scale = render_page(document, number, OCR_DPI)
    grey = _straightened(picture.convert("L"))
    ink, paper = _ink(np.asarray(grey), scale)
    level, upright = (_long_runs(ink, scale, axis) for axis in (1, 0))
    ruled = ndimage.binary_dilation(level | upright)
    clean = Image.fromarray(np.where(ruled, paper, np.asarray(grey)))
    words = _words(clean, ink & ~ruled, upright, scale)
    box = (0, 0, grey.width / scale, grey.height / scale)
    return Sheet(box, words, _rules(level, scale), _rules(upright.T, scale), ocr=True)


def _straightened(grey: Image.Image) -> Image.Image:
    """Turn a skewed scan to the angle at which its ink falls into the sharpest lines."""
    ys, xs = np.nonzero(np.asarray(grey)[:, ::4] < 128)
    if not len(ys):
        return grey

    def sharpness(angle_deg: float) -> float:
        rows = np.rint(ys - 4 * xs * math.tan(math.radians(angle_deg))).astype(int)
        return float(np.square(np.diff(np.bincount(rows - rows.min())).astype(float)).sum())

    steps = round(MAX_SKEW_DEG / SKEW_STEP_DEG)
    angle = max((k * SKEW_STEP_DEG for k in sorted(range(-steps, steps + 1), key=abs)), key=sharpness)
    return grey.rotate(angle, Image.Resampling.BICUBIC, fillcolor=255) if angle else grey


def _ink(pixels: NDArray[Any], scale: float) -> tuple[Mask, NDArray[Any]]:
    """Thin marks that differ from the paper round them, be it light or dark; and that paper."""
    window = round(INK_WINDOW_PT * scale) | 1
    is_dark = ndimage.uniform_filter(pixels, 3 * window) < 128
    paper = np.where(is_dark, ndimage.grey_opening(pixels, window), ndimage.grey_closing(pixels, window))
    return np.abs(pixels.astype(np.int16) - paper) > MIN_CONTRAST, paper


def _long_runs(ink: Mask, scale: float, axis: int) -> Mask:
    length = round(MIN_RULE_PT * scale) | 1
    runs: Mask = ndimage.maximum_filter1d(ndimage.minimum_filter1d(ink, length, axis), length, axis)
    return runs


def _windows(mask: Mask) -> list[Window]:
    return list(ndimage.find_objects(ndimage.label(mask, np.ones((3, 3)))[0]))


def _rules(mask: Mask, scale: float) -> list[Rule]:
    return joined(
        Rule((across.start + across.stop) / 2 / scale, along.start / scale, along.stop / scale)
        for across, along in _windows(mask)
        if across.stop - across.start <= 2 * MAX_THICKNESS_PT * scale
    )


def _words(picture: Image.Image, ink: Mask, upright: Mask, scale: float) -> list[Word]:
    """The engine joins close cells and overlooks lone digits and dashes, so these are read again."""
    read: list[tuple[str, Window]] = []
    again: list[Window] = []
    left_over = ink.copy()
    for found in ocr.read_words(picture):
        x0, top, x1, bottom = (max(round(edge), 0) for edge in found.bbox)
        window = (slice(top, bottom), slice(x0, x1))
        left_over[window] = False
        parts = list(_parts(window, ink, upright))
        if len(parts) == 1 and not _dash(parts[0], ink, scale):
            read.append((found.text, parts[0]))
        else:
            again += parts
    marks = _overlooked(left_over, read, scale)
    thin = [(ys, xs) for ys, xs in marks if ys.stop - ys.start <= LETTER_HEIGHT_PT[0] * scale]
    again += [window for window in marks if window not in thin]
    dashes = [dash for window in thin + again if (dash := _dash(window, ink, scale))]
    again = [window for window in again if not _dash(window, ink, scale)]
    crops = [picture.crop((xs.start - 1, ys.start - 1, xs.stop + 1, ys.stop + 1)) for ys, xs in again]
    for window, found in zip(again, ocr.read_crops(crops), strict=True):
        if found.confidence >= MIN_CONFIDENCE:
            read.append((found.text, window))
    return _placed([(text, window) for text, window in read if text], dashes, scale)


def _parts(window: Window, ink: Mask, upright: Mask) -> Iterator[Window]:
    """The ink of one found line, cut at rules and wide gaps, each part in a close box."""
    ys, xs = window
    rows = np.flatnonzero(ink[window].any(axis=1))
    if not len(rows):
        return
    # The engine's box may clip the lines above and below.
    rows = max(np.split(rows, np.flatnonzero(np.diff(rows) > 2) + 1), key=len)
    ys = slice(ys.start + int(rows[0]), ys.start + int(rows[-1]) + 1)
    columns = np.flatnonzero(ink[ys, xs].any(axis=0))
    walls = np.cumsum(upright[ys, xs].all(axis=0))[columns]
    cuts = np.flatnonzero((np.diff(columns) > CELL_GAP_HEIGHTS * len(rows)) | (np.diff(walls) > 0)) + 1
    for part in np.split(columns, cuts):
        yield ys, slice(xs.start + int(part[0]), xs.start + int(part[-1]) + 1)


def _overlooked(ink: Mask, read: Sequence[tuple[str, Window]], scale: float) -> list[Window]:
    """Marks no larger than a few letters that stand level with text that was read."""
    low, high = (height * scale for height in LETTER_HEIGHT_PT)
    middles = np.array([(ys.start + ys.stop) / 2 for _, (ys, _) in read])
    return [
        (ys, xs)
        for ys, xs in _windows(ndimage.maximum_filter1d(ink, round(3 * scale), 1))
        if ys.stop - ys.start < high
        and xs.stop - xs.start < 3 * high
        and (np.abs(middles - (ys.start + ys.stop) / 2) < low / 2).any()
    ]


def _dash(window: Window, ink: Mask, scale: float) -> Window | None:
    """The close box of a mark that is one short level stroke."""
    ys, xs = window
    columns = np.flatnonzero(ink[window].any(axis=0))
    height = ys.stop - ys.start
    if not len(columns) or height > MAX_DASH_HEIGHT_PT * scale or np.ptp(columns) >= len(columns):
        return None
    is_long = 1.5 * height <= len(columns) and len(columns) > MIN_DASH_PT * scale
    return (ys, slice(xs.start + int(columns[0]), xs.start + int(columns[-1]) + 1)) if is_long else None


def _placed(read: Sequence[tuple[str, Window]], dashes: Sequence[Window], scale: float) -> list[Word]:
    """Ink gives only a rough size, so sizes near the page's usual one become that one."""
    usual = median((ys.stop - ys.start for _, (ys, _) in read)) if read else 0
    words = []
    strokes = [
        ("–" if xs.stop - xs.start > MIN_EN_DASH_HEIGHTS * usual else "-", (ys, xs)) for ys, xs in dashes
    ]
    for text, (ys, xs) in (*read, *strokes):
        height = ys.stop - ys.start
        size = (usual if height < 1.5 * usual else height) / CAP_HEIGHT_EM / scale
        y, half = (ys.start + ys.stop) / 2 / scale, size * (ASCENT_EM + DESCENT_EM) / 2
        words.append(Word(text, xs.start / scale, y - half, xs.stop / scale, y + half, size))
    return words
