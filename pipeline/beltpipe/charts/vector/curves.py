"""The curves of one plot, apart from its grid, frame, ticks, guide lines and legend."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from beltpipe.charts.model import Floats, Hints, Text
from beltpipe.charts.names.labels import midline
from beltpipe.charts.supplier import Drawn, Stroke, is_coloured
from beltpipe.charts.vector.joining import join, join_across_gaps, to_end_markers
from beltpipe.charts.vector.legend import Entry
from beltpipe.charts.vector.markers import Marker, with_markers
from beltpipe.charts.vector.pointers import MAX_LEADER_MISS_PT, find_pointers
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import BLACK, WHITE, Pen

# As shares of the frame.
OVERHANG = 0.06
SPANNING = 0.85
MIN_CURVE_SIZE = 0.06
MIN_LOOP_SIZE = 0.15
MIN_LEVEL_CURVE = 0.25
MAX_FOLLOW_MISS = 0.02
MIN_STEPS = 5
ON_EDGE_PT = 0.6
MIN_BORDER_PT = 6.0
MAX_SHADOW_PT = 4.0


@dataclass(frozen=True)
class Contents:
    """What is drawn in and around a frame."""

    strokes: Sequence[Stroke]
    markers: Sequence[Marker]
    phrases: Sequence[Text]
    legend: Sequence[Entry]
    # Small filled shapes: arrowheads, and letters drawn as outlines.
    blots: Sequence[Box]
    heads: Sequence[Floats]
    paper: str = WHITE


def find_curves(frame: Box, contents: Contents, hints: Hints) -> Drawn:
    """The curves, the leader lines that tie labels to them, and the other lines that are no grid."""
    room = boxes.grown(frame, OVERHANG * min(frame[2] - frame[0], frame[3] - frame[1]))
    samples = {stroke for entry in contents.legend for stroke in entry.strokes}
    pieces = [piece for s in contents.strokes if s not in samples for piece in _pieces(s, frame, room)]
    rules, grid_pens = _rules(pieces, frame)
    markers = [
        marker
        for marker in contents.markers
        if boxes.holds(boxes.grown(frame, ON_EDGE_PT), marker.centre)
        and not any(boxes.holds(boxes.grown(entry.bbox, 2), marker.centre) for entry in contents.legend)
    ]
    covers = [*(phrase.bbox for phrase in contents.phrases), *contents.blots]
    lines = join([p for p in pieces if p not in rules and not _is_box(p, frame)], covers, markers)
    lines = [line for line in lines if _mostly_inside(line, frame)]
    curves = _distinct([line for line in lines if _is_curve(line, frame)], contents.paper)
    leaders = find_pointers(lines, curves, frame, contents.phrases, contents.heads)
    curves = [curve for curve in curves if curve not in leaders]
    levels = [line for line in (*lines, *rules) if line.level and line.pen not in grid_pens]
    curves += [line for line in levels if _is_constant(line, curves, frame, contents.legend)]
    curves += [
        line
        for line in lines
        if line not in [*curves, *leaders] and _is_like(line, curves, frame, contents.legend)
    ]
    curves += [
        line
        for line in (*lines, *rules)
        if line not in [*curves, *leaders]
        and line.pen not in grid_pens
        and _is_square_member(line, curves, frame, contents.phrases)
    ]
    has_lines = any(entry.pen for entry in contents.legend)
    apart = [entry.marker for entry in contents.legend if entry.marker and not entry.pen and has_lines]
    guides = [line for line in lines if line not in curves and line.square and not line.straight]
    faintest = min((pen.width for pen in grid_pens), default=0)
    pens = {curve.pen for curve in curves if curve.pen.width > faintest}
    borders = [
        line
        for line in (*lines, *(piece for piece in pieces if piece in rules or _is_box(piece, frame)))
        if line not in [*curves, *leaders]
        and line.length > MIN_BORDER_PT
        and (line.pen not in grid_pens or line.pen in pens)
    ]
    curves = [to_end_markers(curve, markers) for curve in with_markers(curves, markers, guides, frame, apart)]
    curves = join_across_gaps(sorted(curves, key=lambda curve: curve.order), frame)
    leaders = leaders or [s for s in contents.strokes if s in samples and s.straight and _is_led(s, curves)]
    drawn = Drawn(curves, contents.phrases, leaders=leaders, borders=borders, other_lines=guides)
    return _as_hinted(drawn, [*lines, *rules], frame, hints)


def _is_led(sample: Stroke, curves: Sequence[Stroke]) -> bool:
    """What looks like a legend's sample is a leader if it ends on a curve."""
    return any(
        polylines.distances_to_line(sample.points[[0, -1]], c.points).min() < MAX_LEADER_MISS_PT
        for c in curves
    )


def _as_hinted(drawn: Drawn, lines: Sequence[Stroke], frame: Box, hints: Hints) -> Drawn:
    """Any line that is to be followed is a curve, and no curve runs through a box that is to be ignored."""
    curves, remarks = list(drawn.curves), []
    for label, way in hints.follow:
        if not boxes.holds(boxes.grown(frame, MAX_FOLLOW_MISS * boxes.diagonal(frame)), way[len(way) // 2]):
            continue
        misses = {s: polylines.distances_to_line(np.array(way), s.points).max() for s in (*curves, *lines)}
        line = min(misses, key=lambda stroke: round(misses[stroke], 1), default=None)
        if line and misses[line] < MAX_FOLLOW_MISS * boxes.diagonal(frame):
            curves = [*(curve for curve in curves if curve is not line), replace(line, label=label)]
        else:
            remarks.append(f"following {label!r} changes nothing: no line of the drawing passes its points")
    curves = [part for curve in curves if (part := curve.without(hints.ignore))]
    return replace(drawn, curves=curves, remarks=tuple(remarks))


def _pieces(stroke: Stroke, frame: Box, room: Box) -> Iterator[Stroke]:
    for line in polylines.clipped(stroke.points, room):
        if len(line) > 3 and math.dist(line[0], line[-1]) < 0.01 and not stroke.square:
            yield from (replace(stroke, points=part) for part in _off_the_frame(line, frame))
        else:
            yield stroke if line is stroke.points else replace(stroke, points=line)


def _off_the_frame(loop: Floats, frame: Box) -> list[Floats]:
    """The border of a zone, without the stretches that only follow the frame."""
    on_side = np.abs(np.hstack([loop, loop]) - frame) < ON_EDGE_PT
    along = np.flatnonzero((on_side[:-1] & on_side[1:]).any(axis=1))
    if not len(along):
        return [loop]
    twice = np.vstack([loop[:-1], loop])
    stops = [*along, along[0] + len(loop) - 1]
    return [twice[a + 1 : b + 1] for a, b in pairwise(stops) if b > a + 1]


def _rules(pieces: Sequence[Stroke], frame: Box) -> tuple[set[Stroke], set[Pen]]:
    """The frame, grid and ticks, and the pens of the grid."""
    rows: dict[tuple[Pen, bool, float], list[Stroke]] = defaultdict(list)
    ticks: dict[tuple[Pen, bool, float], list[Stroke]] = defaultdict(list)
    for piece in pieces:
        if piece.square and piece.straight:
            rows[piece.pen, piece.level, round(piece.bbox[piece.level], 1)].append(piece)
            edges = np.array(boxes.span(frame, piece.level))
            if (
                np.abs(edges[:, None] - boxes.span(piece.bbox, piece.level)).min()
                < ON_EDGE_PT + piece.pen.width
            ):
                ticks[piece.pen, piece.level, round(piece.length, 1)].append(piece)

    def spans(row: Sequence[Stroke], level: bool) -> bool:
        (start, end), (low, high) = (
            boxes.span(frame, level),
            boxes.span(boxes.union(s.bbox for s in row), level),
        )
        return high - low > SPANNING * (end - start) and sum(s.length for s in row) > 0.15 * (end - start)

    full = {key: row for key, row in rows.items() if spans(row, key[1])}
    counts = Counter(pen for pen, _, _ in full)
    rules = {piece for (pen, _, _), row in full.items() if counts[pen] > 1 or len(row) == 1 for piece in row}
    rules.update(piece for row in ticks.values() if len(row) > 2 for piece in row)
    return rules, {pen for pen, count in counts.items() if count > 1}


def _is_box(piece: Stroke, frame: Box) -> bool:
    """A rectangle, or sides of the frame drawn in one go."""
    if not piece.square or piece.straight:
        return False
    on_side = np.abs(np.hstack([piece.points, piece.points]) - frame) < ON_EDGE_PT
    return math.dist(piece.points[0], piece.points[-1]) < 0.01 or bool(
        (on_side[:-1] & on_side[1:]).any(axis=1).all()
    )


def _is_like(line: Stroke, curves: Sequence[Stroke], frame: Box, legend: Sequence[Entry]) -> bool:
    """Whether a line too short or too square to be taken alone is drawn as one more of the curves."""
    size = boxes.diagonal(line.bbox) / boxes.diagonal(frame)
    if (line.square and line.straight) or size < MIN_CURVE_SIZE / 3 or line.closed:
        return False
    if any(curve.pen.colour == line.pen.colour and curve.pen.dashes == line.pen.dashes for curve in curves):
        return False
    if any(entry.pen == line.pen for entry in legend):
        return True
    has_corners = np.count_nonzero(np.diff(np.abs(np.diff(line.points, axis=0)).argmax(axis=1))) > 1
    alike = any(is_coloured(curve.pen.colour) and curve.pen[1:] == line.pen[1:] for curve in curves)
    return (
        is_coloured(line.pen.colour)
        and alike
        and (size < MIN_CURVE_SIZE or bool(has_corners and line.square))
    )


def _is_square_member(line: Stroke, curves: Sequence[Stroke], frame: Box, labels: Sequence[Text]) -> bool:
    """A level or stepped line with a curve's pen and a label. A guide line or a border ends on a curve."""
    if not line.square or line.closed or all(curve.pen != line.pen for curve in curves):
        return False
    steps, ends = np.abs(np.diff(line.points, axis=0)), line.points[[0, -1]]
    width = line.bbox[2] - line.bbox[0]
    is_onward = (steps[[0, -1], 0] > steps[[0, -1], 1]).all() and steps[:, 0].sum() < 1.01 * width
    is_inner = frame[1] + ON_EDGE_PT < line.bbox[3] and line.bbox[1] < frame[3] - ON_EDGE_PT
    if not is_onward or not is_inner or width < MIN_LEVEL_CURVE * (frame[2] - frame[0]):
        return False
    if any(polylines.distances_to_line(ends, c.points).min() < MAX_LEADER_MISS_PT for c in curves):
        return False
    return any(
        polylines.distances_to_line(midline(label), line.points).min() < 1.5 * label.line_height
        for label in labels
    )


def _mostly_inside(line: Stroke, frame: Box) -> bool:
    inside = polylines.clipped(line.points, boxes.grown(frame, ON_EDGE_PT))
    return sum(polylines.run_lengths(part)[-1] for part in inside) > 0.5 * line.length


def _is_curve(line: Stroke, frame: Box) -> bool:
    size = boxes.diagonal(line.bbox) / boxes.diagonal(frame)
    steps = np.diff(line.points, axis=0)
    lengths = np.hypot(steps[:, 0], steps[:, 1])
    square_share = lengths[polylines.square_steps(line.points)].sum() / line.length
    if line.closed:
        is_arrow = len(steps) < 10 and polylines.enclosed_area(line.points) < 0.015 * line.length**2
        return bool(size > MIN_LOOP_SIZE and square_share < 0.75 and not is_arrow)
    if line.square:
        # A staircase is data; a line with a corner or two shows how to read the chart.
        level = np.abs(steps[:, 0]) > np.abs(steps[:, 1])
        one_way = abs(steps[:, 0].sum()) > 0.99 * np.abs(steps[:, 0]).sum()
        is_grid = len(set(np.round(lengths[~level]))) == 1 and lengths[~level][0] > SPANNING * (
            frame[3] - frame[1]
        )
        return bool(
            np.count_nonzero(np.diff(level)) + 1 >= MIN_STEPS
            and one_way
            and not is_grid
            and size > MIN_CURVE_SIZE
        )
    # A guide line drawn in one go with its arrowhead, or by hand and not quite square.
    slants = np.abs(steps).min(axis=1) / np.maximum(lengths, 1e-9)
    is_guide = len(steps) < 8 and lengths[slants < 0.012].sum() > line.length - min(15, 0.2 * line.length)
    return size > MIN_CURVE_SIZE and not (is_guide and (not line.straight or slants[0] < 0.006))


def _distinct(curves: Sequence[Stroke], paper: str) -> list[Stroke]:
    """Without haloes in the paper's colour, and without a curve that is only drawn again."""
    inked = [curve for curve in curves if curve.pen.colour != paper] or list(curves)
    seen: dict[tuple[object, ...], Stroke] = {}
    for curve in inked:
        outline = (*np.round(curve.bbox, 1), round(curve.length, 1))
        seen.setdefault((curve.pen.colour, curve.pen.dashes, outline), curve)
    kept = list(seen.values())
    return [curve for curve in kept if not any(_retraces(curve, o) or _is_shadow(curve, o) for o in kept)]


def _is_shadow(line: Stroke, curve: Stroke) -> bool:
    """A grey copy that lies under the curve, a little aside."""
    is_grey = not is_coloured(line.pen.colour) and line.pen.colour not in (BLACK, curve.pen.colour)
    if not is_grey or line.order >= curve.order or len(line.points) != len(curve.points):
        return False
    shifts = np.abs(line.points - curve.points)
    return bool(np.ptp(shifts, axis=0).max() < 0.05 and shifts.min() > 0.1 and shifts.max() < MAX_SHADOW_PT)


def _retraces(curve: Stroke, other: Stroke) -> bool:
    """Some programs draw a dashed line, and then its dashes again one by one."""
    if not (curve.broken and other.pen.dashes and not other.broken and curve.pen.colour == other.pen.colour):
        return False
    return bool(
        np.quantile(polylines.distances_to_line(curve.points, other.points), 0.9) < 1.5 * other.pen.width
    )


def _is_constant(line: Stroke, curves: Sequence[Stroke], frame: Box, legend: Sequence[Entry]) -> bool:
    """Whether a level line is data: the legend names it, or it is drawn as the curves are."""
    on_frame = min(abs(line.bbox[1] - frame[1]), abs(line.bbox[1] - frame[3])) < ON_EDGE_PT
    if (
        line.length < MIN_LEVEL_CURVE * (frame[2] - frame[0])
        or not frame[1] - 1 < line.bbox[1] < frame[3] + 1
    ):
        return False
    if on_frame and not is_coloured(line.pen.colour) and len(line.points) < MIN_STEPS:
        return False
    if is_coloured(line.pen.colour) and any(
        (curve.order, curve.pen) == (line.order, line.pen) for curve in curves
    ):
        return True
    if any(entry.pen == line.pen for entry in legend):
        return all(curve.pen != line.pen for curve in curves)
    if on_frame or line.broken or line.pen.colour == WHITE:
        return False
    ends = np.array(boxes.span(line.bbox, True))
    return (len(line.points) > 2 * MIN_STEPS and line.pieces == 1) or any(
        is_coloured(line.pen.colour)
        and curve.pen[1:] == line.pen[1:]
        and np.abs(ends - boxes.span(curve.bbox, True)).max() < 0.1
        for curve in curves
    )
