"""Text that a page holds only as shapes: letters turned into outlines, and fonts that name no characters."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from beltpipe.charts.vector.drawing import Drawing, Shape
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import UNKNOWN

LETTER_SIZE_PT = (1.5, 30.0)
# In heights of the taller letter.
WORD_GAP_HEIGHTS = 0.5
RAISED_HEIGHTS = 0.3
# A dash or a dot fills more of the box around it than a letter does.
SOLID_SHARE = 0.72
MIN_INSCRIPTIONS = 3
MAX_STROKES = 200
_MIN_LETTER_POINTS = 7


@dataclass(frozen=True, eq=False)
class Inscription:
    """A word yet to be read."""

    bbox: Box
    angle_deg: float
    colour: str
    order: int
    # Its letters in reading order, where they are outlines.
    letters: tuple[Box, ...] = ()
    shapes: tuple[Shape, ...] = ()


def find_inscriptions(drawing: Drawing, zones: Sequence[Box], stroked: bool) -> list[Inscription]:
    """With `stroked`, a page that has no other lettering is searched for that of a plotter's font."""

    def in_zone(box: Box) -> bool:
        return any(boxes.holds(zone, boxes.centre(box)) for zone in zones)

    # A page may hold its lettering twice, once as proper text.
    readable = [text.bbox for text in drawing.phrases + drawing.words if UNKNOWN not in text.text]
    garbled = [
        Inscription(word.bbox, word.angle_deg, word.colour, word.order)
        for word in drawing.words
        if word.is_garbled and in_zone(word.bbox)
    ]
    small = [s for s in drawing.shapes if s.fill and s.size < LETTER_SIZE_PT[1] and in_zone(s.bbox)]
    small = [s for s in small if not s.pen or (s.pen.colour == s.fill and s.pen.width < 0.1 * s.size)]
    outlined = [word for run in _runs(small) if (word := _inscription(run))]
    if stroked and not drawing.words and len(outlined) < MIN_INSCRIPTIONS:
        lines = [s for s in drawing.shapes if s.pen and s.size < LETTER_SIZE_PT[1] and in_zone(s.bbox)]
        outlined = [word for run in _runs(lines) if (word := _stroked_inscription(run))]
    return [w for w in garbled + outlined if all(boxes.shared_area(w.bbox, box) < 0.2 for box in readable)]


def _runs(shapes: Sequence[Shape]) -> Iterator[list[Shape]]:
    """Shapes drawn one after the other, each close beside the last."""
    run: list[Shape] = []
    for shape in shapes:
        if run and not _continues(run, shape):
            yield run
            run = []
        run.append(shape)
    if run:
        yield run


def _continues(run: Sequence[Shape], shape: Shape) -> bool:
    box, height = boxes.union(s.bbox for s in run), max(s.size for s in (*run, shape))
    across, down = (
        boxes.span_gap(boxes.span(box, way), boxes.span(shape.bbox, way)) for way in (True, False)
    )
    # The next label of a column is as close as the next letter of an upright word, but this word lies flat.
    lies_flat = box[2] - box[0] > 1.3 * height
    return (
        (shape.fill or shape.pen) == (run[0].fill or run[0].pen)
        and across < WORD_GAP_HEIGHTS * height
        and down < (0.15 if lies_flat else 0.4) * height
    )


def _stroked_inscription(run: Sequence[Shape]) -> Inscription | None:
    pen = run[0].pen
    if not pen or len(run) > MAX_STROKES or all(len(shape.points) == 2 for shape in run):
        return None
    word = _laid_out(run, pen.colour)
    letters = tuple(boxes.grown(letter, pen.width / 2) for letter in word.letters)
    return replace(word, bbox=boxes.grown(word.bbox, pen.width / 2), letters=letters)


def _inscription(run: Sequence[Shape]) -> Inscription | None:
    sizes = np.array([boxes.diagonal(shape.bbox) for shape in run])
    has_hole = any(
        boxes.encloses(a.bbox, b.bbox) and a.size > 1.1 * b.size for a, b in permutations(run[:8], 2)
    )
    is_plain = all(map(_is_solid, run)) and not has_hole and not is_equals(run)
    is_dashed_line = len(run) > 3 and np.ptp(sizes[:-1]) < 0.1 * sizes.max()
    if max(shape.size for shape in run) < LETTER_SIZE_PT[0] or is_dashed_line or is_plain:
        return None
    return _laid_out(run, run[0].fill or "")


def _laid_out(run: Sequence[Shape], colour: str) -> Inscription:
    box = boxes.union(shape.bbox for shape in run)
    first, last = np.array(boxes.centre(run[0].bbox)), np.array(boxes.centre(run[-1].bbox))
    largest = max(shape.size for shape in run)
    upright = box[3] - box[1] > 1.5 * largest and box[2] - box[0] < 1.5 * largest
    slanted = min(box[3] - box[1], box[2] - box[0]) > 1.7 * largest
    if slanted:
        dx, dy = (last - first) * (1 if last[0] > first[0] else -1)
        return Inscription(
            box, float(np.degrees(np.arctan2(-dy, dx))) % 360, colour, run[0].order, (), tuple(run)
        )
    return Inscription(
        box, 90.0 * upright, colour, run[0].order, () if upright else _letters(run), tuple(run)
    )


def _is_solid(shape: Shape) -> bool:
    if len(shape.points) < _MIN_LETTER_POINTS:
        return True
    spread = shape.points - shape.points.mean(axis=0)
    own_axes = np.linalg.eigh(spread.T @ spread)[1]
    return polylines.enclosed_area(shape.points) > SOLID_SHARE * boxes.area(
        polylines.bounds(spread @ own_axes)
    )


def _letters(run: Sequence[Shape]) -> tuple[Box, ...]:
    """From left to right, each with its holes and dots."""
    letters: list[Box] = []
    for box in sorted(shape.bbox for shape in run):
        if letters and boxes.centre(box)[0] <= letters[-1][2]:
            letters[-1] = boxes.union([letters[-1], box])
        else:
            letters.append(box)
    return tuple(letters)


def exponent_start(letters: Sequence[Box]) -> int:
    """The first of the raised letters at a word's end; the word's length if there are none."""
    height = max(letter[3] - letter[1] for letter in letters)
    baseline = max(letter[3] for letter in letters)
    start = len(letters)
    while start > 1 and letters[start - 1][3] < baseline - RAISED_HEIGHTS * height:
        start -= 1
    return start


def is_equals(shapes: Sequence[Shape]) -> bool:
    bars = [shape.bbox for shape in shapes]
    return len(bars) == 2 and all(map(is_minus, bars)) and abs(bars[0][0] - bars[1][0]) < 0.1


def is_bar(shape: Shape) -> bool:
    """A minus sign at any angle."""
    sides = np.linalg.norm(np.diff(shape.points[:3], axis=0), axis=1)
    return bool(shape.fill and 4 <= len(shape.points) < _MIN_LETTER_POINTS and sides.max() > 3 * sides.min())


def is_minus(letter: Box) -> bool:
    return letter[2] - letter[0] > 2.2 * (letter[3] - letter[1])
