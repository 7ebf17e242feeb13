"""The text in and around the plots, told from dashes and markers by its shapes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from beltpipe.charts.model import Text
from beltpipe.charts.raster.colours import hue, is_grey
from beltpipe.charts.raster.glyphs import FAINTEST_TEXT, Glyph, Inscription, lines_of
from beltpipe.charts.raster.reading import read
from beltpipe.charts.raster.sheet import Levels, strongest
from beltpipe.page import boxes, ocr

MAX_LETTER_SOLIDITY = 0.8
# In heights of the tick labels.
MIN_LETTER_HEIGHTS = 0.45
MAX_LETTER_HEIGHTS = 2.4
MAX_COMPANION_GAP_HEIGHTS = 0.85
MAX_HUE_SPREAD = 0.13
MIN_MARKERS = 6
MAX_LINES_READ = 120
# What OCR makes of a marker, a bent dash or two that cross.
_STROKE_LIKE = frozenset("xXoOvVyYLlIiTt<>^/\\|+-·.()JrΛ")
_FIRST_IDEOGRAPH = "\u2e80"


@dataclass(frozen=True, eq=False)
class Label:
    inscription: Inscription
    text: Text | None  # None if it could not be read


def find_markers(glyphs: Sequence[Glyph], height: float) -> list[Glyph]:
    """Marks as broad as they are long, of which there are many alike."""
    round_ones = [g for g in glyphs if g.extents[1] > max(0.78 * g.extents[0], 0.25 * height)]
    shapes = np.array([(*np.subtract(g.bbox[2:], g.bbox[:2]), 10 * g.solidity) for g in round_ones]).reshape(
        -1, 3
    )
    alike = KDTree(shapes).query_ball_point(shapes, 1.0 + 0.03 * height, p=np.inf, return_length=True)
    return [glyph for glyph, count in zip(round_ones, alike, strict=True) if count >= MIN_MARKERS]


def find_labels(ink: Levels, glyphs: Sequence[Glyph], height: float) -> list[Label]:
    letters = {
        glyph for glyph in glyphs if _is_letter(glyph, height) and _hue_spread(ink, glyph) < MAX_HUE_SPREAD
    }
    markers = set(find_markers(glyphs, height))
    letters -= {marker for marker in markers & letters if not _is_in_a_row(marker, letters - markers, height)}
    members = _with_companions(ink, letters, glyphs, height)
    lines = [line for line in lines_of(members, letters, height) if _is_lettered(line, letters, ink)]
    lines.sort(key=lambda line: len(line.glyphs))
    texts: list[Text | None] = read(strongest(ink), lines[:MAX_LINES_READ]) if ocr.available() else []
    texts += [None] * (len(lines) - len(texts))
    return [
        Label(line, text)
        for line, text in zip(lines, texts, strict=True)
        if (text and _says_something(text.text))
        or len(letters.intersection(line.glyphs)) > (2 if ocr.available() else 1)
    ]


def _is_lettered(line: Inscription, letters: set[Glyph], ink: Levels) -> bool:
    """Dashes that run into their markers make a few letter-like shapes among many plain ones."""
    inks = np.vstack([_inks(ink, glyph) for glyph in line.glyphs])
    share = len(letters.intersection(line.glyphs)) / len(line.glyphs)
    return bool(inks.max() > FAINTEST_TEXT and share > (0.2 if is_grey(inks.sum(axis=0)) else 0.45))


def _says_something(text: str) -> bool:
    # OCR takes a marker or a crossing for a Chinese character.
    return any(c.isalnum() and c not in _STROKE_LIKE and c < _FIRST_IDEOGRAPH for c in text)


def _inks(ink: Levels, glyph: Glyph) -> Levels:
    return np.asarray(ink[glyph.pixels[:, 1].astype(int), glyph.pixels[:, 0].astype(int)])


def _hue_spread(ink: Levels, glyph: Glyph) -> float:
    """Large where lines of several colours meet."""
    return float(np.linalg.norm(hue(_inks(ink, glyph)).std(axis=0)))


def _is_in_a_row(glyph: Glyph, letters: set[Glyph], height: float) -> bool:
    return any(
        abs(other.bbox[3] - glyph.bbox[3]) < 0.15 * height
        and boxes.box_gap(other.bbox, glyph.bbox) < 3.5 * height
        for other in letters
    )


def _is_letter(glyph: Glyph, height: float) -> bool:
    length, breadth = glyph.extents
    return (
        glyph.solidity < MAX_LETTER_SOLIDITY
        and length > MIN_LETTER_HEIGHTS * height
        and 0.5 * MIN_LETTER_HEIGHTS * height < breadth < MAX_LETTER_HEIGHTS * height
    )


def _with_companions(ink: Levels, letters: set[Glyph], glyphs: Sequence[Glyph], height: float) -> list[Glyph]:
    """Dots, signs and plain letters such as l are text when they stand close to text of their colour."""
    hues = {glyph: hue(_inks(ink, glyph).sum(axis=0)) for glyph in glyphs}
    members = [glyph for glyph in glyphs if glyph in letters]
    others = [glyph for glyph in glyphs if glyph not in letters and glyph.extents[0] < 1.5 * height]
    for _ in range(2 if letters else 0):
        tree = KDTree(np.vstack([glyph.pixels[::3] for glyph in members]))
        owners = [glyph for glyph in members for _ in glyph.pixels[::3]]
        for glyph in list(others):
            gaps, nearest = tree.query(
                glyph.pixels[::3], distance_upper_bound=MAX_COMPANION_GAP_HEIGHTS * height
            )
            if (
                np.isfinite(gaps).any()
                and np.linalg.norm(hues[glyph] - hues[owners[nearest[gaps.argmin()]]]) < MAX_HUE_SPREAD
            ):
                members.append(glyph)
                others.remove(glyph)
    return members
