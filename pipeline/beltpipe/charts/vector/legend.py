"""Legends: a sample of a line or a marker, with its name beside it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from beltpipe.charts.model import Text
from beltpipe.charts.names.labels import carries_on, joined
from beltpipe.charts.supplier import Stroke
from beltpipe.charts.vector.markers import Marker
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import Pen

# In heights of the name's text.
SAMPLE_LENGTH_HEIGHTS = (0.5, 9.0)
MAX_NAME_DISTANCE_HEIGHTS = 3.0
# How many paths may be drawn between a sample and its name.
MAX_NAME_DELAY = 6
MIN_RULE_PT = 80.0
MIN_SAMPLE_WIDTH = 0.35  # of its curve's
SWATCH_MISFIT = 3.0


@dataclass(frozen=True, eq=False)
class Entry:
    name: Text
    bbox: Box  # of the sample
    pen: Pen | None
    marker: Marker | None
    strokes: tuple[Stroke, ...] = ()
    is_swatch: bool = False  # its marker is drawn nowhere else, so it shows only a colour

    @property
    def colour(self) -> str:
        return self.pen.colour if self.pen else self.marker.colour if self.marker else ""

    def mismatch(self, curve: Stroke) -> float:
        """0 for a curve in exactly this style; infinite for another colour."""
        if self.is_swatch and self.colour == curve.pen.colour:
            return SWATCH_MISFIT
        if self.colour != curve.pen.colour or (self.pen is None and not curve.marker):
            return np.inf
        cost = 2.0 * ((self.marker.symbol if self.marker else "") != curve.marker)
        if self.pen and not curve.scatter:
            cost += 4 * (
                bool(self.pen.dashes or len(self.strokes) > 1) != bool(curve.pen.dashes or curve.broken)
            )
            cost += _dashes_apart(self.pen.dashes, curve.pen.dashes)
            cost += min(abs(self.pen.width - curve.pen.width), 0.5)
            cost += 4 * (0 < self.pen.width < MIN_SAMPLE_WIDTH * curve.pen.width)
        return cost + 3 * ((self.pen is None) != curve.scatter)


def _dashes_apart(one: Sequence[float], other: Sequence[float]) -> float:
    """From 0 to 1.5. A sample may be drawn to another scale, so the rhythm counts for most."""
    if len(one) != len(other) or not one:
        return 1.5 * (len(one) != len(other))
    rhythm = np.abs(np.divide(one, sum(one) or 1) - np.divide(other, sum(other) or 1)).sum()
    return float(min(rhythm, 0.9) + 0.5 * abs(sum(one) - sum(other)) / max(sum(one), sum(other), 1e-9))


def find_legend(strokes: Sequence[Stroke], markers: Sequence[Marker], phrases: Sequence[Text]) -> list[Entry]:
    names = [phrase for phrase in phrases if phrase.angle_deg == 0]
    loose = _loose_level_strokes(strokes)
    before, after = (_entries(names, loose, markers, side) for side in (-1, 1))
    before, after = ([e for e in found if not _marks_a_line(e, strokes)] for found in (before, after))
    # In a row of entries a sample has a name on either side. It belongs to the one after it,
    # unless, as gnuplot has it, more are explained by the names before them.
    if len(_stacked(after)) > len(_stacked(before)) or (not before and after):
        before, after = after, before
    named, used = {entry.name for entry in before}, {entry.bbox for entry in before}
    entries = before + [entry for entry in after if entry.name not in named and entry.bbox not in used]
    stacked = _stacked(entries)
    styles = Counter(marker.style for marker in markers)
    return [
        replace(entry, is_swatch=not entry.pen and bool(entry.marker and styles[entry.marker.style] == 1))
        for entry in entries
        if entry.pen or entry in stacked or _is_lone_sample(entry, markers)
    ]


def _entries(
    names: Sequence[Text], strokes: Sequence[Stroke], markers: Sequence[Marker], side: int
) -> list[Entry]:
    """A sample may stand midway between the two lines of its name."""
    entries = {name: entry for name in names if (entry := _entry(name, strokes, markers, side))}
    for pair in pairwise(names) if side < 0 else ():
        is_block = abs(pair[0].bbox[0] - pair[1].bbox[0]) < 1 and carries_on(*pair)
        if (
            is_block
            and entries.keys().isdisjoint(pair)
            and (entry := _entry(joined(pair), strokes, [], side))
        ):
            entries |= dict.fromkeys(pair, entry)
    return list(dict.fromkeys(entries.values()))


def _marks_a_line(entry: Entry, strokes: Sequence[Stroke]) -> bool:
    """The last marker of a line, with the line's label beside it, is no sample."""
    if entry.pen or not entry.marker:
        return False
    lines = (s for s in strokes if s.pen.colour == entry.colour and not s.square)
    return any(polylines.distances_to_line(np.array([entry.marker.centre]), s.points)[0] < 0.3 for s in lines)


def _is_lone_sample(entry: Entry, markers: Sequence[Marker]) -> bool:
    """A legend of one marker is drawn with its name, before or after all the markers that it stands for."""
    assert entry.marker
    others = [
        m.order for m in markers if m.style == entry.marker.style and not boxes.holds(entry.bbox, m.centre)
    ]
    if not others or min(others) < entry.marker.order < max(others):
        return False
    apart = min(abs(order - entry.marker.order) for order in others)
    return apart > 1 and abs(entry.name.order - entry.marker.order) <= MAX_NAME_DELAY


def _stacked(entries: Sequence[Entry]) -> list[Entry]:
    def lined_up(a: Entry, b: Entry) -> bool:
        (ax, ay), (bx, by), height = (
            boxes.centre(a.bbox),
            boxes.centre(b.bbox),
            a.name.line_height,
        )
        return (abs(ax - bx) < 1 and abs(ay - by) < 4 * height) or (
            abs(ay - by) < 1 and abs(ax - bx) < 25 * height
        )

    return [
        a
        for a in entries
        if any(
            a.colour != b.colour or a.marker != b.marker or a.pen != b.pen for b in entries if lined_up(a, b)
        )
    ]


def _loose_level_strokes(strokes: Sequence[Stroke]) -> list[Stroke]:
    """Level strokes that are no piece of a grid, nor of the line drawn just before or after them."""

    def touches(a: Stroke, b: Stroke) -> bool:
        return a.pen == b.pen and not (a.level and b.level) and np.abs(a.points[-1] - b.points[0]).max() < 0.1

    rules = Counter(stroke.pen for stroke in strokes if stroke.level and stroke.length > MIN_RULE_PT)
    slanted = {stroke.pen for stroke in strokes if not stroke.square}
    return [
        stroke
        for k, stroke in enumerate(strokes)
        if stroke.level
        and (rules[stroke.pen] < 3 or stroke.pen in slanted)
        and not (k and touches(strokes[k - 1], stroke))
        and not (k + 1 < len(strokes) and touches(stroke, strokes[k + 1]))
    ]


def _entry(name: Text, strokes: Sequence[Stroke], markers: Sequence[Marker], side: int) -> Entry | None:
    """The sample on one side of a name: -1 for its left."""
    height, middle = name.line_height, boxes.centre(name.bbox)[1]
    edge = name.bbox[0] if side < 0 else name.bbox[2]
    shortest, longest = (height * share for share in SAMPLE_LENGTH_HEIGHTS)

    def distance(box: Box) -> float:
        away = side * (box[2 if side < 0 else 0] - edge)
        return away if away > -0.2 * height and abs(boxes.centre(box)[1] - middle) < 0.6 * height else np.inf

    markers = [m for m in markers if abs(m.centre[1] - middle) < height]
    row = sorted(
        (s for s in strokes if s.length < longest and distance(s.bbox) < longest),
        key=lambda s: distance(s.bbox),
    )
    sample = row[:1] if row and distance(row[0].bbox) < MAX_NAME_DISTANCE_HEIGHTS * height else []
    for stroke in row[1:] if sample else []:
        if stroke.pen.colour == sample[0].pen.colour and boxes.box_gap(stroke.bbox, sample[-1].bbox) < height:
            sample.append(stroke)
    box = boxes.union(stroke.bbox for stroke in sample) if sample else None
    if box and box[2] - box[0] > longest:
        return None
    if box and box[2] - box[0] >= shortest:
        marker = next((m for m in markers if boxes.holds(boxes.grown(box, 0.3 * height), m.centre)), None)
        return Entry(name, box, sample[0].pen, marker, tuple(sample))
    spots = {m: boxes.grown((*m.centre, *m.centre), m.size / 2) for m in markers}
    beside = [m for m in markers if distance(spots[m]) < (MAX_NAME_DISTANCE_HEIGHTS + 1) * height]
    if not beside:
        return None
    # Data may lie under the legend. A sample is one marker, or a few alike that are drawn in a row.
    marker = min(beside, key=lambda m: abs(m.order - name.order))
    alike = [m for m in markers if m.style == marker.style and abs(m.order - marker.order) <= MAX_NAME_DELAY]
    row_of = [spots[m] for m in alike if distance(spots[m]) < longest]
    return Entry(name, boxes.union(row_of if len(row_of) <= 3 else [spots[marker]]), None, marker)
