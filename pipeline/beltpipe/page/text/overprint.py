"""Characters that are drawn over each other, or have a line drawn through them."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from beltpipe.page import boxes, polylines
from beltpipe.page.doubts import TextDoubt
from beltpipe.page.model import Shape
from beltpipe.page.polylines import Floats
from beltpipe.page.text.glyphs import SAME_SIZE, Glyphs, Mask, Places

MAX_DOUBLE_SHIFT_EM = 0.11
MIN_CLASH_SHARE = 0.45
STRIKE_HEIGHT_EM = (0.14, 0.56)
MAX_STRIKE_WIDTH_EM = 0.22
MAX_OVERHANG_EM = 1.2
MIN_STRUCK_ROW_WORDS = 3
MIN_CURVE_PT = 80.0
MAX_SCRIBBLE_PT = 120.0
SCRIBBLE_STEP_PT = 0.7
RIM_SHARE = 0.3
TYPED_STRIKES = frozenset("-–—−―─_=/\\")
CLASH = TextDoubt.OVERPRINTED.saying("Two different characters are printed over each other.")
CROSSED = TextDoubt.CROSSED.saying("A line runs through it, so it may be struck out.")


def find_last_copies(glyphs: Glyphs) -> Places:
    """For each glyph, the last that is drawn like it in its place, which is mostly itself.

    Bold and shadows are often faked by drawing a character twice, and a page may be drawn in strips.
    """
    codes = np.fromiter(map(hash, glyphs.text), np.int64, len(glyphs)) % 1_000_003
    (x, y), (dx, dy) = glyphs.origin.T, glyphs.ahead.T
    along, across = x * dx + y * dy, y * dx - x * dy
    shift = MAX_DOUBLE_SHIFT_EM * glyphs.size
    slip = np.minimum(shift, glyphs.advance / 2)
    pairs = []
    # Copies share a band in at least one of two sets of bands.
    for offset in (0, 0.5):
        order = np.lexsort((along, codes * 65536 + np.floor(across / (3 * shift) + offset)))
        a, b = order[:-1], order[1:]
        is_near = (np.abs(along[b] - along[a]) <= slip[a]) & (np.abs(across[b] - across[a]) <= shift[a])
        a, b = a[is_near], b[is_near]
        is_alike = (glyphs.text[a] == glyphs.text[b]) & (np.abs(shift[b] / shift[a] - 1) < SAME_SIZE)
        pairs.append(np.array([a, b])[:, is_alike & (dx[a] * dx[b] + dy[a] * dy[b] > 0.99)])
    backward = len(glyphs) - 1 - np.hstack(pairs)
    return np.asarray(len(glyphs) - 1 - boxes.label_components(len(glyphs), *backward)[::-1])


def doubt_clashes(glyphs: Glyphs, overlying: Mask) -> None:
    """`overlying` marks the glyphs whose text lies on other text. A watermark is of another size or angle."""
    own = np.flatnonzero(overlying)
    a, b = boxes.find_overlaps(glyphs.ink[own], glyphs.ink)
    a = own[a]
    first, second = glyphs.ink[a], glyphs.ink[b]
    shared = (np.minimum(first[:, 2:], second[:, 2:]) - np.maximum(first[:, :2], second[:, :2])).prod(axis=1)
    larger = np.maximum(*((ink[:, 2:] - ink[:, :2]).prod(axis=1) for ink in (first, second)))
    is_other = (glyphs.painted[a] != glyphs.painted[b]) & (
        (glyphs.ahead[a] * glyphs.ahead[b]).sum(axis=1) > 0.99
    )
    for one, other in ((a[is_other], b[is_other]), (b[is_other], a[is_other])):
        _doubt_typed_strikes(glyphs, one, other)
    clashes = is_other & (shared > MIN_CLASH_SHARE * larger)
    for pair in zip(a[clashes].tolist(), b[clashes].tolist(), strict=True):
        if all(glyphs.text[k].isalnum() for k in pair):
            glyphs.doubt[list(pair)] = CLASH


def _doubt_typed_strikes(glyphs: Glyphs, strikes: Places, victims: Places) -> None:
    """Dashes or slashes typed through the middle of a digit."""
    first, second = glyphs.ink[strikes], _shrink_to_cores(glyphs)[victims]
    meets = ((first[:, :2] < second[:, 2:]) & (second[:, :2] < first[:, 2:])).all(axis=1)
    for strike, victim in zip(strikes[meets].tolist(), victims[meets].tolist(), strict=True):
        if glyphs.text[strike] in TYPED_STRIKES and glyphs.text[victim].isdigit():
            glyphs.doubt[victim] = CROSSED


def _shrink_to_cores(glyphs: Glyphs) -> Floats:
    rim = (glyphs.ink[:, 2:] - glyphs.ink[:, :2]) * RIM_SHARE
    return np.asarray(glyphs.ink + np.hstack([rim, -rim]))


def strike_out(glyphs: Glyphs, shapes: Sequence[Shape]) -> tuple[Glyphs, list[Shape]]:
    """The glyphs not struck out, and the lines that strike the rest. Other crossings are doubted."""
    lines = [
        (shape, ends) for shape in shapes if shape.uncovered is None and (ends := _convert_to_line(shape))
    ]
    inked = np.flatnonzero(glyphs.text != " ")
    up = glyphs.ahead[inked][:, ::-1] * (1, -1) * glyphs.size[inked, None]
    middles = glyphs.origin[inked] + glyphs.ahead[inked] * glyphs.advance[inked, None] / 2
    low, high = (middles + up * share for share in STRIKE_HEIGHT_EM)
    cores = np.hstack([np.minimum(low, high), np.maximum(low, high)])
    which, met = boxes.find_overlaps(boxes.as_rows(boxes.bound_points(ends[:2]) for _, ends in lines), cores)
    is_struck, strikes = np.zeros(len(glyphs), bool), []
    for k in np.unique(which).tolist():
        shape, (start, end, width) = lines[k]
        near = inked[met[which == k]]
        crossed = _find_crossed(
            glyphs, near[glyphs.size[near] * MAX_STRIKE_WIDTH_EM >= width], np.array([start, end])
        )
        if not len(crossed):
            continue
        whole = _find_struck(glyphs, crossed, np.array([start, end]), partial(_is_in_a_chart, shape, shapes))
        if len(whole):
            is_struck[whole] = True
            strikes.append(shape)
        else:
            glyphs.doubt[[c for c in crossed.tolist() if glyphs.text[c].isdigit()]] = CROSSED
    return (glyphs[~is_struck] if strikes else glyphs), strikes


def doubt_scribbles(glyphs: Glyphs, shapes: Sequence[Shape]) -> None:
    """A bent line of about a word's size that runs through a digit. A ring round it does not."""
    bent = [s for s in shapes if s.pen and len(s.knots) > 2 and max(boxes.size(s.hull)) < MAX_SCRIBBLE_PT]
    cores = _shrink_to_cores(glyphs)
    scribbles = [
        line
        for shape in (
            bent[k] for k in np.unique(boxes.find_overlaps(boxes.as_rows(s.hull for s in bent), cores)[0])
        )
        if not all(is_square for *_, is_square in shape.sides())
        for line in shape.visible()
    ]
    near, _ = boxes.find_overlaps(
        boxes.as_rows(boxes.bound_points(line.tolist()) for line in scribbles), cores
    )
    for line in (scribbles[k] for k in np.unique(near)):
        points = polylines.points_along(line, np.arange(0, polylines.arc_lengths(line)[-1], SCRIBBLE_STEP_PT))
        met = boxes.find_overlaps(np.tile(points, 2), cores)[1]
        glyphs.doubt[[k for k in set(met.tolist()) if glyphs.text[k].isdigit()]] = CROSSED


def _convert_to_line(shape: Shape) -> tuple[tuple[float, float], tuple[float, float], float] | None:
    """The ends and the width of a single stroke or a thin bar."""
    if shape.pen and len(shape.knots) == 2:
        return shape.knots[0], shape.knots[1], shape.pen.width
    x0, top, x1, bottom = shape.hull
    width, (x, y) = min(x1 - x0, bottom - top), boxes.centre(shape.hull)
    if width > 3 or max(x1 - x0, bottom - top) < 3 * width:
        return None
    return ((x0, y), (x1, y), width) if x1 - x0 > width else ((x, top), (x, bottom), width)


def _find_crossed(glyphs: Glyphs, near: Places, ends: Floats) -> Places:
    """Those that the line runs along, through their middle."""
    (along0, rise0), (along1, rise1) = (glyphs.offsets(near, end) for end in ends)
    is_along = np.abs(along1 - along0) > np.abs(rise1 - rise0)
    share = (glyphs.advance[near] / 2 - along0) / np.where(is_along, along1 - along0, 1)
    height = (rise0 + share * (rise1 - rise0)) / glyphs.size[near]
    low, high = STRIKE_HEIGHT_EM
    return near[is_along & (share >= 0) & (share <= 1) & (low <= height) & (height <= high)]


def _is_in_a_chart(line: Shape, shapes: Sequence[Shape]) -> bool:
    """Whether long slanted or bent lines come near it, as they do not in a table."""
    near = boxes.grow(line.hull, 1)
    return any(
        sum(math.dist(start, end) for start, end, is_square in shape.sides() if not is_square) > MIN_CURVE_PT
        for shape in shapes
        if boxes.intersection(shape.hull, near)
    )


def _find_struck(glyphs: Glyphs, crossed: Places, ends: Floats, is_in_a_chart: Callable[[], bool]) -> Places:
    """A strike ends with its words, or takes in a row of numbers. A grid line or a leader does neither."""
    first = crossed[:1]
    size = glyphs.size[crossed].max()
    (start, end), rises = (np.sort(values) for values in glyphs.offsets(first, ends))
    along, rise = glyphs.offsets(first, glyphs.origin)
    is_under = (
        (np.abs(rise) < 0.1 * size)
        & (start <= along + glyphs.advance / 2)
        & (along + glyphs.advance / 2 <= end)
    )
    is_under &= (glyphs.text != " ") & (glyphs.ahead @ glyphs.ahead[first[0]] > 0.99)
    under = np.flatnonzero(is_under)
    under = under[np.argsort(along[under])]
    if not len(under) or rises[0] < -size or rises[1] > 1.6 * size:
        return under[:0]
    stops = along[under] + glyphs.advance[under]
    words = np.split(glyphs.text[under], np.flatnonzero(along[under][1:] - stops[:-1] > size) + 1)
    fits = max(along[under[0]] - start, end - stops[-1]) < MAX_OVERHANG_EM * size
    # A bar through one letter makes another letter, as in Ø.
    is_letter = len(under) == 1 and not glyphs.text[under[0]].isdigit()
    numbers = sum(word[-1].isdigit() for word in words)
    is_row = numbers >= MIN_STRUCK_ROW_WORDS and rises[1] - rises[0] < 0.1 * size
    return under if (fits and not is_letter) or (is_row and not is_in_a_chart()) else under[:0]
