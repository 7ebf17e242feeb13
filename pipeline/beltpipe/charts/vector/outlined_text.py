"""Text that a page holds only as shapes: letters turned into outlines, or drawn with a plotter's pen.

Shapes that are drawn one after another make a line of text. Its strip of the rendered page is read by OCR.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from beltpipe.charts import placement
from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.model import Floats
from beltpipe.charts.texts import words_and_phrases
from beltpipe.charts.vector.drawing import Drawing, FlatShape
from beltpipe.page import boxes, polylines
from beltpipe.page.document import Viewer
from beltpipe.page.grid import Box
from beltpipe.page.model import UNKNOWN
from beltpipe.page.pixels.labels import read_strips
from beltpipe.page.pixels.text_strips import CAPITAL_SHARE, Strip

LETTER_SIZE_PT = (1.5, 30.0)
MAX_GAP_HEIGHTS = 0.8  # of the taller letter
# A dash or a dot fills more of the box around it than a letter does.
SOLID_SHARE = 0.72
MIN_INSCRIPTIONS = 3
MAX_SQUARE_TILT_DEG = 14.0  # a tail or an exponent tilts a short word this much
ZOOM = 5.0
_MIN_LETTER_POINTS = 7


@dataclass(frozen=True, eq=False)
class Inscription:
    """A line of text that is yet to be read."""

    strip: Strip
    bbox: Box
    colour: str
    order: int
    shapes: tuple[FlatShape, ...]


def find_inscriptions(drawing: Drawing, zones: Sequence[Box], stroked: bool) -> list[Inscription]:
    """With `stroked`, zones that have no other labels are searched for a plotter's font."""

    def in_zone(box: Box) -> bool:
        return any(boxes.holds(zone, boxes.centre(box)) for zone in zones)

    # A page may hold its lettering twice, once as proper text.
    readable = [text.bbox for text in drawing.phrases + drawing.words if UNKNOWN not in text.text]
    small = [s for s in drawing.shapes if s.fill and s.size < LETTER_SIZE_PT[1] and in_zone(s.bbox)]
    small = [s for s in small if not s.pen or (s.pen.colour == s.fill and s.pen.width < 0.1 * s.size)]
    outlined = [word for run in _group_letters(small) if (word := _as_inscription(run))]
    typed = sum(is_number(word.text) and in_zone(word.bbox) for word in drawing.words)
    if stroked and typed + len(outlined) < 2 * MIN_INSCRIPTIONS:
        lines = [s for s in drawing.shapes if s.pen and s.size < LETTER_SIZE_PT[1] and in_zone(s.bbox)]
        outlined = [_lay_out_line(run) for run in _cluster_strokes(lines)]
    return [w for w in outlined if all(boxes.overlap_share(w.bbox, box) < 0.2 for box in readable)]


def read_inscriptions(drawing: Drawing, inscriptions: Sequence[Inscription], view: Viewer) -> Drawing:
    """Return the drawing with these lines as text, and without their outlines."""
    seen = view(boxes.grow(boxes.union(line.bbox for line in inscriptions), 10), ZOOM)
    to_pixels = placement.to_pixels(seen)
    strips = [
        Strip(
            polylines.transform(s.centre, to_pixels),
            s.length * seen.zoom,
            s.height * seen.zoom,
            s.angle_deg,
        )
        for s in (line.strip for line in inscriptions)
    ]
    words = []
    spent: set[FlatShape] = set()
    for line, read in zip(inscriptions, read_strips(np.asarray(seen.image), strips), strict=True):
        text = "".join(word.text for word in read)
        if len(text) > 1 or (text.isalnum() and text.isascii()) or text in ("η", "%"):
            words += [replace(word, colour=line.colour, painted=line.order) for word in read]
            # A lone ring or cross may be a marker as well as a 0 or an x.
            spent.update(line.shapes if len(text) > 1 else ())
    to_page = np.linalg.inv(to_pixels).astype(float)
    own_words, own_phrases = (placement.transform_texts(texts, to_page) for texts in words_and_phrases(words))
    return Drawing(
        [shape for shape in drawing.shapes if shape not in spent],
        [word for word in drawing.words if not word.is_garbled] + own_words,
        [phrase for phrase in drawing.phrases if not phrase.is_garbled] + own_phrases,
    )


def _strip_round(points: Floats, angle_deg: float) -> Strip:
    """Return the strip at that angle that holds the points, with as much room as the text detector leaves."""
    level = Strip(np.zeros(2), 0, 0, angle_deg)
    x0, top, x1, bottom = polylines.bounds(level.offsets(points))
    height, centre = max(bottom - top, 1.0), np.array([(x0 + x1) / 2, (top + bottom) / 2]) @ level.axes
    return Strip(centre, x1 - x0 + 0.4 * height, height / CAPITAL_SHARE, angle_deg)


def _group_letters(shapes: Sequence[FlatShape]) -> Iterator[list[FlatShape]]:
    """Shapes drawn one after the other, each close beside the last."""
    run: list[FlatShape] = []
    for shape in shapes:
        if run and not _continues(run, shape):
            yield run
            run = []
        run.append(shape)
    if run:
        yield run


def _continues(run: Sequence[FlatShape], shape: FlatShape) -> bool:
    box, height = boxes.union(s.bbox for s in run), max(s.size for s in (*run, shape))
    across, down = (
        boxes.span_gap(boxes.span(box, way), boxes.span(shape.bbox, way)) for way in (True, False)
    )
    # The next label of a column is as close as the next letter of an upright word, but this word lies flat.
    lies_flat = box[2] - box[0] > 1.3 * height
    return (
        shape.fill == run[0].fill
        and across < MAX_GAP_HEIGHTS * height
        and down < (0.15 if lies_flat else 0.4) * height
    )


def _cluster_strokes(strokes: Sequence[FlatShape]) -> Iterator[list[FlatShape]]:
    """A plotter draws its strokes in any order, so words are the connected components of their boxes."""
    if not (heights := [boxes.size(s.bbox)[1] for s in strokes if not s.square]):
        return
    height = float(np.quantile(heights, 0.8))
    strokes = [stroke for stroke in strokes if stroke.size < 2 * height]
    rows = boxes.as_rows(stroke.bbox for stroke in strokes) + height * np.array([-0.4, -0.15, 0.4, 0.15])
    labels = boxes.label_components(len(rows), *boxes.find_overlaps(rows, rows))
    for label in np.unique(labels):
        word = [strokes[k] for k in np.flatnonzero(labels == label)]
        width, tall = boxes.size(boxes.union(stroke.bbox for stroke in word))
        if tall > height / 2 and not all(stroke.square for stroke in word):
            yield sorted(word, key=lambda s: s.bbox[0] if tall < max(width, 2 * height) else -s.bbox[3])


def _as_inscription(run: Sequence[FlatShape]) -> Inscription | None:
    sizes = np.array([boxes.diagonal(shape.bbox) for shape in run])
    has_hole = any(
        boxes.encloses(a.bbox, b.bbox) and a.size > 1.1 * b.size for a, b in permutations(run[:8], 2)
    )
    is_plain = all(map(_is_solid, run)) and not has_hole
    is_dashed_line = len(run) > 3 and np.ptp(sizes[:-1]) < 0.1 * sizes.max()
    if max(shape.size for shape in run) < LETTER_SIZE_PT[0] or is_dashed_line or is_plain:
        return None
    return _lay_out_line(run)


def _lay_out_line(run: Sequence[FlatShape]) -> Inscription:
    box = boxes.union(shape.bbox for shape in run)
    dx, dy = np.subtract(boxes.centre(run[-1].bbox), boxes.centre(run[0].bbox))
    largest, angle_deg = max(shape.size for shape in run), math.degrees(math.atan2(-dy, dx))
    square_deg = 90.0 * round(angle_deg / 90)
    if (
        min(boxes.size(box)) < 1.7 * largest
        or abs(angle_deg - square_deg) < MAX_SQUARE_TILT_DEG / len(run) ** 0.5
    ):
        angle_deg = (
            square_deg
            if abs(dy) > max(abs(dx), 0.6 * largest) and boxes.size(box)[1] > 1.3 * largest
            else 0.0
        )
    angle_deg = (angle_deg + 90) % 180 - 90 if angle_deg % 90 else angle_deg
    strip = _strip_round(np.vstack([shape.points for shape in run]), angle_deg)
    return Inscription(strip, box, run[0].colour, run[0].order, tuple(run))


def _is_solid(shape: FlatShape) -> bool:
    if len(shape.points) < _MIN_LETTER_POINTS:
        return True
    spread = shape.points - shape.points.mean(axis=0)
    own_axes = np.linalg.eigh(spread.T @ spread)[1]
    return polylines.enclosed_area(shape.points) > SOLID_SHARE * boxes.area(
        polylines.bounds(spread @ own_axes)
    )
