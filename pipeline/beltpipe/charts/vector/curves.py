"""The curves of one plot, apart from its grid, frame, ticks, guide lines and legend."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from beltpipe.charts import geometry
from beltpipe.charts.model import Floats, Text
from beltpipe.charts.vector.drawing import Pen, square_steps
from beltpipe.charts.vector.joining import join
from beltpipe.charts.vector.legend import Entry
from beltpipe.charts.vector.markers import Marker
from beltpipe.charts.vector.strokes import Stroke
from beltpipe.documents.grid import Box

# As shares of the frame.
OVERHANG = 0.06
SPANNING = 0.85
MIN_CURVE_SIZE = 0.06
MIN_LOOP_SIZE = 0.15
MAX_LEADER_SIZE = 0.35
MIN_LEVEL_CURVE = 0.25
MIN_STEPS = 5
MIN_SCATTER_POINTS = 4
ON_EDGE_PT = 0.6
WHITE = "#ffffff"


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


def find_curves(frame: Box, contents: Contents) -> tuple[list[Stroke], list[Stroke]]:
    """The curves, and the leader lines that tie labels to them."""
    room = geometry.grown(frame, OVERHANG * min(frame[2] - frame[0], frame[3] - frame[1]))
    samples = {stroke for entry in contents.legend for stroke in entry.strokes}
    pieces = [piece for s in contents.strokes if s not in samples for piece in _pieces(s, frame, room)]
    rules, grid_pens = _rules(pieces, frame)
    markers = [
        marker
        for marker in contents.markers
        if geometry.holds(geometry.grown(frame, ON_EDGE_PT), marker.centre)
        and not any(geometry.holds(geometry.grown(entry.bbox, 2), marker.centre) for entry in contents.legend)
    ]
    covers = [*(phrase.bbox for phrase in contents.phrases), *contents.blots]
    lines = join([piece for piece in pieces if piece not in rules], covers, markers)
    lines = [line for line in lines if _mostly_inside(line, frame)]
    curves = _distinct([line for line in lines if _is_curve(line, frame)])
    leaders = [line for line in lines if _is_pointer(line, curves, frame, contents)]
    curves = [curve for curve in curves if curve not in leaders]
    levels = [line for line in (*lines, *rules) if line.level and line.pen not in grid_pens]
    curves += [line for line in levels if _is_constant(line, curves, frame, contents.legend)]
    guides = [line for line in lines if line not in curves and line.square and not line.straight]
    curves = _with_markers(curves, markers, guides, frame)
    return sorted(curves, key=lambda curve: curve.order), leaders or [s for s in samples if s.straight]


def _pieces(stroke: Stroke, frame: Box, room: Box) -> Iterator[Stroke]:
    for line in geometry.clipped(stroke.points, room):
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
    return [twice[a + 1 : b + 1] for a, b in zip(stops, stops[1:], strict=False) if b > a + 1]


def _rules(pieces: Sequence[Stroke], frame: Box) -> tuple[set[Stroke], set[Pen]]:
    """The frame, grid and ticks, and the pens of the grid."""
    rows: dict[tuple[Pen, bool, float], list[Stroke]] = defaultdict(list)
    ticks: dict[tuple[Pen, bool, float], list[Stroke]] = defaultdict(list)
    for piece in pieces:
        if piece.square and piece.straight:
            rows[piece.pen, piece.level, round(piece.bbox[piece.level], 1)].append(piece)
            edges = np.array(geometry.span(frame, piece.level))
            if (
                np.abs(edges[:, None] - geometry.span(piece.bbox, piece.level)).min()
                < ON_EDGE_PT + piece.pen.width
            ):
                ticks[piece.pen, piece.level, round(piece.length, 1)].append(piece)

    def spans(row: Sequence[Stroke], level: bool) -> bool:
        (start, end), (low, high) = (
            geometry.span(frame, level),
            geometry.span(geometry.union(s.bbox for s in row), level),
        )
        return high - low > SPANNING * (end - start) and sum(s.length for s in row) > 0.15 * (end - start)

    full = {key: row for key, row in rows.items() if spans(row, key[1])}
    counts = Counter(pen for pen, _, _ in full)
    rules = {piece for (pen, _, _), row in full.items() if counts[pen] > 1 or len(row) == 1 for piece in row}
    rules.update(piece for row in ticks.values() if len(row) > 2 for piece in row)
    return rules, {pen for pen, count in counts.items() if count > 1}


def _mostly_inside(line: Stroke, frame: Box) -> bool:
    inside = geometry.clipped(line.points, geometry.grown(frame, ON_EDGE_PT))
    return sum(geometry.run_lengths(part)[-1] for part in inside) > 0.5 * line.length


def _is_curve(line: Stroke, frame: Box) -> bool:
    size = geometry.diagonal(line.bbox) / geometry.diagonal(frame)
    steps = np.diff(line.points, axis=0)
    lengths = np.hypot(steps[:, 0], steps[:, 1])
    square_share = lengths[square_steps(line.points)].sum() / line.length
    if math.dist(line.points[0], line.points[-1]) < 0.05 * line.length and line.length > 0:
        return bool(size > MIN_LOOP_SIZE and square_share < 0.75)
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


def _distinct(curves: Sequence[Stroke]) -> list[Stroke]:
    """Without white haloes, and without a curve that is only drawn again."""
    inked = [curve for curve in curves if curve.pen.colour != WHITE] or list(curves)
    seen: dict[tuple[object, ...], Stroke] = {}
    for curve in inked:
        outline = (*np.round(curve.bbox, 1), round(curve.length, 1))
        seen.setdefault((curve.pen.colour, curve.pen.dashes, outline), curve)
    return list(seen.values())


def _is_pointer(line: Stroke, curves: Sequence[Stroke], frame: Box, contents: Contents) -> bool:
    """Whether the line is an arrow, or leads from a label to a curve."""
    if (
        line.length > MAX_LEADER_SIZE * geometry.diagonal(frame) * (2 if line.straight else 1)
        or line.length < 3
    ):
        return False
    for tail, tip in (line.points[[0, -1]], line.points[[-1, 0]]):
        if any(_is_arrowhead(head, line, tip) for head in contents.heads):
            return True
        if line.length > MAX_LEADER_SIZE * geometry.diagonal(frame) or (
            len(line.points) > 3 and not line.straight
        ):
            continue
        labelled = any(
            geometry.distances_to_box(tail[None], p.bbox)[0] < geometry.text_height(p)
            for p in contents.phrases
        )
        others = [
            curve
            for curve in curves
            if curve is not line and (curve.pen != line.pen or curve.length > 3 * line.length)
        ]
        if (
            labelled
            and not geometry.distances_to_line(tip[None], np.vstack([geometry.corners(frame), frame[:2]]))[0]
            < ON_EDGE_PT
        ):
            if any(
                geometry.distances_to_line(tip[None], curve.points)[0] < 2 + curve.pen.width
                for curve in others
            ):
                return True
    return False


def _is_arrowhead(head: Floats, line: Stroke, tip: Floats) -> bool:
    """A wedge at the line's end that points the way the line goes."""
    middle = head.mean(axis=0)
    size = geometry.diagonal(geometry.bounds(head))
    if math.dist(middle, tip) > size or size > line.length:
        return False
    way = (
        tip
        - geometry.points_along(
            line.points, np.array([size if (tip == line.points[0]).all() else line.length - size])
        )[0]
    )
    way = way / max(math.hypot(*way), 1e-9)
    along, across = (head - tip) @ way, (head - tip) @ np.array([-way[1], way[0]])
    symmetric = abs(across.max() + across.min()) < 0.15 * size and abs(across[along.argmax()]) < 0.08 * size
    return bool(symmetric and np.ptp(across) > 0.2 * size)


def _is_constant(line: Stroke, curves: Sequence[Stroke], frame: Box, legend: Sequence[Entry]) -> bool:
    """Whether a level line is data: the legend names it, or it is drawn as the curves are."""
    on_frame = min(abs(line.bbox[1] - frame[1]), abs(line.bbox[1] - frame[3])) < ON_EDGE_PT
    if (
        line.length < MIN_LEVEL_CURVE * (frame[2] - frame[0])
        or not frame[1] - 1 < line.bbox[1] < frame[3] + 1
    ):
        return False
    if any(entry.pen == line.pen for entry in legend):
        return all(curve.pen != line.pen for curve in curves)
    if on_frame or line.broken or line.pen.colour == WHITE:
        return False
    ends = np.array(geometry.span(line.bbox, True))
    coloured = len({line.pen.colour[k : k + 2] for k in (1, 3, 5)}) > 1
    return (len(line.points) > 2 * MIN_STEPS and line.pieces == 1) or any(
        coloured
        and curve.pen[1:] == line.pen[1:]
        and np.abs(ends - geometry.span(curve.bbox, True)).max() < 0.1
        for curve in curves
    )


def _with_markers(
    curves: Sequence[Stroke], markers: Sequence[Marker], guides: Sequence[Stroke], frame: Box
) -> list[Stroke]:
    """Markers on a line belong to it; the others are a series of their own."""
    sets: dict[tuple[str, str, float], list[Marker]] = defaultdict(list)
    for marker in markers:
        sets[marker.colour, marker.symbol, round(marker.size)].append(marker)
    lines, scatters = list(curves), []
    for (colour, symbol, size), members in sets.items():
        centres = np.array(list(dict.fromkeys(marker.centre for marker in members)))
        free = np.ones(len(centres), dtype=bool)
        for k in sorted(range(len(lines)), key=lambda k: abs(lines[k].order - members[0].order)):
            on = geometry.distances_to_line(centres, lines[k].points) < max(0.08 * size, 0.3)
            if (on & free).sum() >= max(
                2, 0.8 * _count_alongside(centres[free], lines[k]) / len(lines)
            ) and _is_marked(lines[k], centres, on):
                lines[k], free = replace(lines[k], marker=lines[k].marker or symbol), free & ~on
        for guide in guides:
            free &= geometry.distances_to_line(centres, guide.points) > size / 2
        points = centres[free]
        if colour == WHITE or len(points) < max(MIN_SCATTER_POINTS, len(centres) / 2):
            continue
        if np.ptp(points[:, 0]) > MIN_LOOP_SIZE * (frame[2] - frame[0]):
            points = points[np.argsort(points[:, 0], kind="stable")]
            scatters.append(Stroke(points, Pen(colour, 0.0), members[0].order, marker=symbol, scatter=True))
    return lines + scatters


def _count_alongside(centres: Floats, line: Stroke) -> int:
    return int(((centres[:, 0] >= line.bbox[0] - 1) & (centres[:, 0] <= line.bbox[2] + 1)).sum())


def _is_marked(line: Stroke, centres: Floats, on: "np.typing.NDArray[np.bool_]") -> bool:
    """A fitted line passes through a few of its data's markers by chance, but has no corner there."""
    if on.sum() >= 0.9 * _count_alongside(centres, line):
        return True
    at_corner = np.abs(centres[on][:200, None] - line.points).max(axis=2).min(axis=1) < 0.2
    return bool(at_corner.mean() > 0.9)
