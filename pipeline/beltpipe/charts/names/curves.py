"""A name for each curve: from the legend, a leader line, or the label on or beside it."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from beltpipe.charts.model import NAME_DOUBT, Floats, Text
from beltpipe.charts.names.labels import MAX_LABEL_DISTANCE_HEIGHTS, form_of, gaps_to_ends, midline
from beltpipe.charts.names.legend import is_beside, match_key
from beltpipe.charts.supplier import Key, Stroke, is_coloured
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box

MAX_LEADER_GAP_HEIGHTS = 1.8
MAX_MARGIN_HEIGHTS = 8.0
# Costs are squares of distances, in heights of the label's text.
ODD_LABEL_COST = 7.0
CROSSING_COST = 4.0
NO_NAME_COST = MAX_LABEL_DISTANCE_HEIGHTS**2 + 1
# Another way to give out the names is a rival if it costs less than this factor more, plus the margin.
RIVAL_FACTOR = 1.5
RIVAL_MARGIN = 0.15
MIN_FAMILY_SHARE = 0.35  # of the largest family's labels
_NO_MATCH = 1e6


@dataclass(frozen=True)
class Name:
    label: Text | None = None
    doubts: tuple[str, ...] = ()

    @property
    def text(self) -> str:
        return self.label.text if self.label else ""


def name_curves(
    curves: Sequence[Stroke],
    frame: Box,
    labels: Sequence[Text],
    legend: Sequence[Key],
    leaders: Sequence[Stroke],
) -> list[Name]:
    """One name a curve."""
    matches = [match_key(curve, legend, frame) for curve in curves]
    # Samples that all look alike are leader lines or ticks, and curves that look alike have labels too.
    keys = [match.key if match and not match.rival else None for match in matches]
    names = [Name(key.name) if key and keys.count(key) == 1 else Name() for key in keys]
    names = [Name(Text(c.label, c.bbox)) if c.label else name for c, name in zip(curves, names, strict=True)]
    spent = [key.name.bbox for key in keys if key]
    labels = [t for t in labels if not any(boxes.shared_area(t.bbox, box) > 0.5 for box in spent)]
    unnamed = [k for k, name in enumerate(names) if not name.label]
    for k, name in zip(unnamed, _by_place([curves[k] for k in unnamed], frame, labels, leaders), strict=True):
        match = matches[k]
        if name.label or not match:
            names[k] = name
        elif not match.rival:
            names[k] = Name(match.key.name)
        elif is_beside(match.key, frame):
            pair = f"{match.key.name.text!r} and {match.rival.name.text!r}"
            names[k] = Name(None, (f"{NAME_DOUBT} is unknown: the legend draws {pair} alike",))
    return [replace(name, doubts=name.doubts + _misread(name.label)) for name in names]


def _misread(label: Text | None) -> tuple[str, ...]:
    return (f"{NAME_DOUBT} may be misread: {label.doubts[0]}",) if label and label.doubts else ()


def _by_place(
    curves: Sequence[Stroke], frame: Box, labels: Sequence[Text], leaders: Sequence[Stroke]
) -> Iterator[Name]:
    if not curves or not labels:
        yield from [Name()] * len(curves)
        return
    costs = np.array([[_cost(curve, label, frame, leaders) for label in labels] for curve in curves])
    costs += ODD_LABEL_COST * _odd_ones_out(labels, len(curves))
    for k, column in _paired_by_colour(curves, labels):
        costs[:, column] = _NO_MATCH
        costs[k, column] = 0
    # Leaving a curve without a name must be cheaper than taking its neighbour's.
    costs = np.hstack([costs, np.full((len(curves), len(curves)), NO_NAME_COST)])
    texts = np.array([*(label.text for label in labels), *[""] * len(curves)])
    chosen = _assigned(costs)
    for k, column in enumerate(chosen):
        if column >= len(labels):
            yield Name()
            continue
        barred = costs.copy()
        barred[k, texts == texts[column]] = _NO_MATCH
        other = _assigned(barred)
        moved = np.flatnonzero(texts[other] != texts[chosen])
        before, after = (costs[moved, columns[moved]] for columns in (chosen, other))
        # What both ways pay for a curve with no name says nothing about either.
        shared = NO_NAME_COST * min((texts[columns[moved]] == "").sum() for columns in (chosen, other))
        lead, paid = after.sum() - before.sum(), max(before.sum() - shared, 0)
        rival = str(texts[other[k]])
        if lead > (RIVAL_FACTOR - 1) * paid + RIVAL_MARGIN or not (rival or len(moved) > 1):
            yield Name(labels[column])
        else:
            why = f"may as well be {rival!r}" if rival else "stands as near to another curve"
            yield Name(labels[column], (f"{NAME_DOUBT} {why}",))


def _paired_by_colour(curves: Sequence[Stroke], labels: Sequence[Text]) -> list[tuple[int, int]]:
    """Names that are each set in the colour of one curve need not stand near it. One alone may be a note."""
    pens = [curve.pen.colour for curve in curves]
    inks = ["" if label.angle_deg % 180 == 90 else label.colour for label in labels]
    own = [ink for ink in inks if ink and is_coloured(ink) and pens.count(ink) == inks.count(ink) == 1]
    return [(pens.index(ink), inks.index(ink)) for ink in own] if len(own) > 1 else []


def _assigned(costs: Floats) -> NDArray[np.intp]:
    from scipy.optimize import linear_sum_assignment

    return np.asarray(linear_sum_assignment(costs)[1])


def _odd_ones_out(labels: Sequence[Text], curve_count: int) -> Floats:
    """Where the labels make a family, other text is a remark."""
    forms = [form_of(label) for label in labels]
    counts = Counter(forms)
    least = max(3, max(counts.values()) * MIN_FAMILY_SHARE)
    is_family = max(counts.values()) >= max(3, curve_count / 3)
    return np.array([is_family and counts[form] < least for form in forms], dtype=float)


def _cost(curve: Stroke, label: Text, frame: Box, leaders: Sequence[Stroke]) -> float:
    height = label.line_height
    for leader in leaders:
        ends = leader.points[[0, -1]]
        from_label = gaps_to_ends(leader, label)
        if from_label.min() < MAX_LEADER_GAP_HEIGHTS * height:
            miss = polylines.distances_to_line(ends[[from_label.argmax()]], curve.points)[0]
            if miss < height:
                return float(miss / height + from_label.min() / height - 5)
    if (gap := _gap_to_margin(curve, label, frame)) is not None:
        return gap**2 * (0.1 if label.colour == curve.pen.colour != "#000000" else 1)
    if boxes.box_gap(label.bbox, curve.bbox) > MAX_LABEL_DISTANCE_HEIGHTS * height:
        return _NO_MATCH
    middle = midline(label)
    distances = polylines.distances_to_line(middle, curve.points) / height
    # A label that carries on from the curve's end is judged by where the curve is heading.
    onward = min(_distance_onward(curve.points[::way], middle, height) for way in (1, -1))
    if not boxes.holds(frame, boxes.centre(label.bbox)):
        distances = polylines.distances_to_line(curve.points[[0, -1]], middle) / height
    if distances.min() > MAX_LABEL_DISTANCE_HEIGHTS:
        return _NO_MATCH
    distance = min(onward, (distances.min() + min(distances[len(distances) // 2], distances.min() + 2)) / 2)
    in_colour = label.colour == curve.pen.colour != "#000000"
    wordy = not any(character.isdigit() for character in label.text)
    # Where families cross, a label belongs to the curve that it runs along, or stands at the end of.
    at_end = polylines.distances_to_box(curve.points[[0, -1]], label.bbox).min() < 2 * height
    crosses = not at_end and np.ptp(distances) > 0.3 * math.dist(middle[0], middle[-1]) / height
    return float(distance**2 * (0.1 if in_colour else 1) + 0.5 * wordy + CROSSING_COST * crosses)


def _gap_to_margin(curve: Stroke, label: Text, frame: Box) -> float | None:
    """Names may stand in a column beside the frame, each level with the end of a curve that stops short."""
    height, end = label.line_height, curve.points[curve.points[:, 0].argmax()]
    across, up = (label.bbox[0] - end[0]) / height, abs(boxes.centre(label.bbox)[1] - end[1]) / height
    is_beside = label.bbox[0] > frame[2] and MAX_LABEL_DISTANCE_HEIGHTS - 1 < across < MAX_MARGIN_HEIGHTS
    return float(math.hypot(1.5, 1.5 * up)) if is_beside and up < 1 else None


def _distance_onward(line: Floats, middle: Floats, height: float) -> float:
    way = line[-1] - line[-2]
    ahead = line[-1] + np.array([[0.0], [2.5 * height]]) * way / max(math.hypot(*way), 1e-9)
    return float(polylines.distances_to_line(middle[[0, 3, -1]], ahead).min() / height + 0.4)
