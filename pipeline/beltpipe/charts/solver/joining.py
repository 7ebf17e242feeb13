"""Join strokes into whole lines: segments, dashes, and the two sides of a label or a marker."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

import numpy as np

from beltpipe.charts.model import Floats
from beltpipe.charts.solver.styles import colour_distance, width_ratio
from beltpipe.charts.supplier import Stroke
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import WHITE

TOUCH_PT = 0.12
MAX_DASH_PT = 24.0
MAX_DASH_GAP_PT = 9.0
MAX_LABEL_GAP_PT = 120.0
MAX_CORNER_DEG = 75.0
MAX_DASH_TURN_DEG = 40.0
MAX_LABEL_TURN_DEG = 25.0
MAX_RULED_TURN_DEG = 2.0
# A line that changes from solid to dashed goes straight on.
MAX_RESTYLED_TURN_DEG = 15.0
WIDTH_RATIO = 1.3
MAX_RESTYLED_WIDTH_RATIO = 2.2
SAME_COLOUR = 1.2  # see `colour_distance`
_NEIGHBOURS = 12


def join_strokes(strokes: Sequence[Stroke], covers: Sequence[Box], grain: float) -> list[Stroke]:
    """Whole lines, each once. A line may be broken for one of `covers`, such as a label or a marker."""
    lines = []
    for pieces in _group_by_colour(strokes, bool(grain)):
        whole = [piece for piece in pieces if piece.label or piece.gaps or piece.scatter]
        pieces = [piece for piece in pieces if piece not in whole]
        joined = _join_nearest_ends(pieces if grain else _join_in_order(pieces), covers, grain)
        lines += whole + joined
    return sorted(lines if grain else _drop_retraced(lines), key=lambda line: line.order)


def _drop_retraced(lines: Sequence[Stroke]) -> list[Stroke]:
    """Drop each line that is drawn again within a longer one of its colour, or under a solid one."""
    kept: list[Stroke] = []
    for line in sorted(lines, key=lambda line: (line.broken, -round(line.length), -line.order)):
        around = (o for o in kept if boxes.encloses(boxes.grow(o.bbox, o.pen.width + 0.5), line.bbox))
        probes = polylines.points_along(line.points, np.linspace(0, line.length, 25))
        if not any(
            polylines.distances_to_line(probes, o.points).max() < max(o.pen.width, line.pen.width) / 2 + 0.05
            and (line.dashed or not o.dashed)
            and (colour_distance(line.pen.colour, o.pen.colour) < 1 or _hides(o, line))
            for o in around
        ):
            kept.append(line)
    return [line for line in lines if line in kept]


def _hides(top: Stroke, line: Stroke) -> bool:
    return (
        top.order > line.order
        and not top.dashed
        and top.pen.width >= line.pen.width
        and top.pen.colour != WHITE
    )


def join_across_gaps(curves: Sequence[Stroke], frame: Box) -> list[Stroke]:
    """One path that leaves the frame and comes back, or skips missing data, is one curve with gaps."""
    joined: list[Stroke] = []
    for curve in curves:
        last = joined[-1] if joined else curve
        onward = all(line.points[0, 0] < line.points[-1, 0] for line in (last, curve))
        onward &= last.bbox[2] <= curve.bbox[0] + TOUCH_PT
        # Curves of one family that share a path lie side by side, and meet the frame at different edges.
        heights = np.array([last.points[-1, 1], curve.points[0, 1]])
        on_edge = np.abs(heights[:, None] - frame[1::2]) < 1
        onward &= (on_edge[0] == on_edge[1]).all()
        is_same_path = (
            last is not curve
            and curve.order
            and not (last.square or curve.square)
            and (last.order, last.pen) == (curve.order, curve.pen)
        )
        if is_same_path and onward:
            gaps = (*last.gaps, len(last.points))
            points = np.vstack([last.points, curve.points])
            joined[-1] = replace(last, points=points, pieces=last.pieces + curve.pieces, gaps=gaps)
        else:
            joined.append(curve)
    return joined


def _group_by_colour(strokes: Iterable[Stroke], is_picture: bool) -> list[list[Stroke]]:
    groups: dict[str, list[Stroke]] = defaultdict(list)
    for stroke in strokes:
        colour = stroke.pen.colour
        if colour not in groups:
            colour = next((c for c in groups if colour_distance(colour, c, is_picture) < SAME_COLOUR), colour)
        groups[colour].append(stroke)
    return list(groups.values())


def _angle_deg(a: Floats, b: Floats) -> float:
    return abs(math.degrees(math.atan2(a[0] * b[1] - a[1] * b[0], a[0] * b[0] + a[1] * b[1])))


def _heading(stroke: Stroke, at_end: bool) -> Floats:
    """The unit vector in which the stroke would go on."""
    points = stroke.points[::-1] if at_end else stroke.points
    reach = min(max(2 * stroke.pen.width, 1.5), stroke.length / 2)
    step = next(
        (s for point in points[1:] if math.hypot(*(s := points[0] - point)) >= reach), points[0] - points[1]
    )
    return np.asarray(step / max(math.hypot(*step), 1e-12))


def _join_in_order(pieces: Sequence[Stroke]) -> list[Stroke]:
    """Join pieces drawn one after the other, each from where the last one stopped."""
    chains: list[list[Stroke]] = []
    for piece in pieces:
        if chains and _carries_on(chains[-1][-1], piece):
            chains[-1].append(piece)
        else:
            chains.append([piece])
    return [_merge(chain, [piece.points for piece in chain]) for chain in chains]


def _carries_on(last: Stroke, piece: Stroke) -> bool:
    gap = piece.points[0] - last.points[-1]
    distance = math.hypot(*gap)
    is_same_width = 1 / WIDTH_RATIO < width_ratio(last, piece) < WIDTH_RATIO
    if last.pen[::2] != piece.pen[::2] or not is_same_width or distance > _dash_gap(last):
        return False
    out, on = _heading(last, True), -_heading(piece, False)
    if distance <= TOUCH_PT:
        # Data may zigzag, but two lines that meet at a point and turn back are two lines.
        turns_back = (last.points[-1, 0] - last.points[0, 0]) * (piece.points[-1, 0] - piece.points[0, 0]) < 0
        return _angle_deg(out, on) < MAX_CORNER_DEG or not turns_back
    if max(last.length, piece.length) > MAX_DASH_PT:
        return False
    onward = min(gap[0] * out[0], gap[0] * on[0]) > 0 and not (last.level and piece.level)
    return onward or max(_angle_deg(out, gap), _angle_deg(gap, on)) < MAX_DASH_TURN_DEG


def _dash_gap(stroke: Stroke) -> float:
    return max(MAX_DASH_GAP_PT, 6 * stroke.pen.width)


def _merge(chain: Sequence[Stroke], lines: Sequence[Floats]) -> Stroke:
    if len(chain) == 1:
        return chain[0]
    points = np.vstack(lines)
    points = points[np.concatenate([[True], np.diff(polylines.arc_lengths(points)) > 1e-6])]
    main = max(chain, key=lambda piece: (not piece.pen.dashes, piece.length))
    gaps = sum(math.dist(a[-1], b[0]) > TOUCH_PT for a, b in pairwise(lines))
    partly_dashed = len({bool(piece.pen.dashes) for piece in chain}) > 1
    return replace(
        main,
        points=points,
        order=min(piece.order for piece in chain),
        pieces=sum(piece.pieces for piece in chain),
        doubts=tuple(dict.fromkeys(doubt for piece in chain for doubt in piece.doubts)),
        broken=(gaps > 2 and median(piece.length for piece in chain) < MAX_DASH_PT)
        or any(piece.broken for piece in chain),
        note="partly dashed" if partly_dashed else main.note,
    )


def _join_nearest_ends(pieces: Sequence[Stroke], labels: Sequence[Box], grain: float) -> list[Stroke]:
    """Join pieces in any order and direction, the smoothest joints first. End 2k starts piece k."""
    if len(pieces) < 2:
        return list(pieces)
    ends = np.array([piece.points[k] for piece in pieces for k in (0, -1)])
    headings = [_heading(piece, at_end) for piece in pieces for at_end in (False, True)]
    pairs = {(min(a, b), max(a, b)) for a in range(len(ends)) for b in _nearest_ends(ends, a)}
    costs = [
        (
            _joint_cost(
                pieces[a // 2], pieces[b // 2], ends[[a, b]], headings[a], headings[b], labels, grain
            ),
            a,
            b,
        )
        for a, b in pairs
        if a // 2 != b // 2
    ]
    partner: dict[int, int] = {}
    far_end = {end: end ^ 1 for end in range(len(ends))}
    for cost, a, b in sorted(costs):
        if math.isfinite(cost) and a not in partner and b not in partner and far_end[a] != b:
            partner[a], partner[b] = b, a
            first, last = far_end[a], far_end[b]
            far_end[first], far_end[last] = last, first
    starts = [end for end in range(len(ends)) if end not in partner and end < far_end[end]]
    return [_walk_chain(start, partner, pieces, headings) for start in starts]


def _nearest_ends(ends: Floats, own: int) -> list[int]:
    distances = np.hypot(*(ends - ends[own]).T)
    nearest = np.argpartition(distances, min(_NEIGHBOURS, len(ends)) - 1)[:_NEIGHBOURS]
    return list(nearest[distances[nearest] < MAX_LABEL_GAP_PT].tolist())


def _joint_cost(
    one: Stroke, other: Stroke, ends: Floats, out: Floats, back: Floats, labels: Sequence[Box], grain: float
) -> float:
    gap = ends[1] - ends[0]
    distance, turn = math.hypot(*gap), _angle_deg(out, -back)
    widening = max(width_ratio(one, other), width_ratio(other, one))
    restyled = one.dashed != other.dashed if grain else one.pen.dashes != other.pen.dashes
    restyled |= widening > WIDTH_RATIO + bool(grain) / 3
    if widening > MAX_RESTYLED_WIDTH_RATIO:
        return math.inf
    if distance <= max(TOUCH_PT, one.pen.width if one.note else 0.6 * one.pen.width, 2 * grain):
        return (
            turn / 180 + restyled / 2
            if turn < (MAX_RESTYLED_TURN_DEG if restyled else MAX_CORNER_DEG)
            else math.inf
        )
    aside = abs(out[0] * gap[1] - out[1] * gap[0])
    if distance < 2 * one.pen.width + 1 and turn < MAX_LABEL_TURN_DEG and aside < one.pen.width + 0.3:
        return float(1 + aside)  # pieces that were placed by hand leave a small gap, or overlap
    if turn > 2 * MAX_DASH_TURN_DEG:
        return math.inf
    swerve = max(_angle_deg(out, gap), _angle_deg(-back, gap))
    cost = 1 + swerve / 10 + distance / _dash_gap(one)
    is_dashed = any(piece.broken or piece.pen.dashes or piece.length < MAX_DASH_PT for piece in (one, other))
    if distance < _dash_gap(one) and is_dashed:
        return cost if swerve < (MAX_RESTYLED_TURN_DEG if restyled else MAX_DASH_TURN_DEG) else math.inf
    ruled = any(len(piece.points) == 2 for piece in (one, other) if piece.square or piece.length > 10)
    are_leaders = all(len(piece.points) == 2 and piece.length < distance for piece in (one, other))
    if restyled or are_leaders or swerve > (MAX_RULED_TURN_DEG if ruled else MAX_LABEL_TURN_DEG):
        return math.inf
    # Across a label, a smooth curve leaves and arrives at the same angle to the gap.
    offset = _angle_deg(out - back, gap)
    return 5 + offset + distance / MAX_LABEL_GAP_PT if offset < 8 and _is_covered(ends, labels) else math.inf


def _is_covered(ends: Floats, labels: Sequence[Box]) -> bool:
    path = np.linspace(ends[0], ends[1], 9)[1:-1]
    near = [box for box in labels if boxes.box_gap(box, polylines.bounds(ends)) < 2]
    return (
        bool(near)
        and (np.min([polylines.distances_to_box(path, box) for box in near], axis=0) < 2).mean() > 0.5
    )


def _walk_chain(
    start: int, partner: dict[int, int], pieces: Sequence[Stroke], headings: Sequence[Floats]
) -> Stroke:
    chain: list[Stroke] = []
    lines: list[Floats] = []
    end: int | None = start
    hidden = 0.0
    while end is not None:
        piece = pieces[end // 2]
        line = piece.points[::-1] if end % 2 else piece.points
        if lines and (gap := math.dist(lines[-1][-1], line[0])) > _dash_gap(piece):
            hidden += gap
            line = np.vstack([_bridge(lines[-1][-1], headings[partner[end]], line[0], headings[end]), line])
        chain.append(piece)
        lines.append(line)
        end = partner.get(end ^ 1)
    whole = _merge(chain, lines)
    return replace(whole, inferred_share=round(hidden / whole.length, 2)) if hidden else whole


def _bridge(start: Floats, out: Floats, end: Floats, back: Floats) -> Floats:
    """The smooth way across the gap left for a label."""
    reach = math.dist(start, end) / 3
    t = np.linspace(0, 1, 10)[1:-1, None]
    near, far = start + reach * out, end + reach * back
    return np.asarray((1 - t) ** 3 * start + 3 * t * (1 - t) * ((1 - t) * near + t * far) + t**3 * end)
