"""A name for each curve: from the legend, a leader line, or the label on or beside it."""

import math
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from beltpipe.charts import geometry
from beltpipe.charts.model import Floats, Text
from beltpipe.charts.supplier import Key, Stroke
from beltpipe.charts.vector.pointers import MAX_LEADER_GAP_HEIGHTS
from beltpipe.page.grid import Box

# In heights of the label's text.
MAX_LABEL_DISTANCE_HEIGHTS = 3.0
MAX_LINE_SPACING_HEIGHTS = 0.9
MAX_LABEL_LENGTH = 48
ODD_LABEL_COST = 7.0
CROSSING_COST = 4.0
MIN_FAMILY_SHARE = 0.35  # of the largest family's labels
_NO_MATCH = 1e6


def name_curves(
    curves: Sequence[Stroke],
    frame: Box,
    phrases: Sequence[Text],
    legend: Sequence[Key],
    leaders: Sequence[Stroke],
) -> list[str]:
    """One name a curve; empty where nothing names it."""
    by_style = [_legend_entry(k, legend, frame) for k in range(len(curves))]
    names = [entry.name.text if entry and by_style.count(entry) == 1 else "" for entry in by_style]
    spent = {entry.name for entry in by_style if entry}
    unnamed = [k for k, name in enumerate(names) if not name]
    labels = [p for p in phrases if p not in spent and len(p.text) <= MAX_LABEL_LENGTH and _is_near(p, frame)]
    labels = _with_second_lines([label for label in labels if not _is_in_heading(label, frame, phrases)])
    if unnamed and labels:
        from scipy.optimize import linear_sum_assignment

        costs = np.array([[_cost(curves[k], label, frame, leaders) for label in labels] for k in unnamed])
        costs += ODD_LABEL_COST * _odd_ones_out(labels, len(unnamed))
        # Leaving a curve without a name must be cheaper than taking its neighbour's.
        spare = np.full((len(unnamed), len(unnamed)), MAX_LABEL_DISTANCE_HEIGHTS**2 + 1)
        for row, column in zip(*linear_sum_assignment(np.hstack([costs, spare])), strict=True):
            names[unnamed[row]] = labels[column].text if column < len(labels) else ""
    return [name or (entry.name.text if entry else "") for name, entry in zip(names, by_style, strict=True)]


def _legend_entry(curve: int, legend: Sequence[Key], frame: Box) -> Key | None:
    ranked = sorted(
        ((entry.misfits[curve], geometry.box_gap(entry.sample, frame), k) for k, entry in enumerate(legend)),
    )
    if not ranked or ranked[0][0] >= 4:
        return None
    # Samples that all look alike are leader lines or ticks, not a legend.
    tied = len(ranked) > 1 and ranked[1][:2] == ranked[0][:2]
    return None if tied else legend[ranked[0][2]]


def _odd_ones_out(labels: Sequence[Text], curve_count: int) -> Floats:
    """A family's labels differ only in their numbers. Where there is such a set, other text is a remark."""
    forms = [re.sub(r"[\d.,]+", "0", "".join(label.text.split())) for label in labels]
    counts = Counter(forms)
    least = max(3, max(counts.values()) * MIN_FAMILY_SHARE)
    is_family = max(counts.values()) >= max(3, curve_count / 3)
    return np.array([is_family and counts[form] < least for form in forms], dtype=float)


def _is_near(label: Text, frame: Box) -> bool:
    return geometry.box_gap(label.bbox, frame) < MAX_LABEL_DISTANCE_HEIGHTS * geometry.text_height(label)


def _is_in_heading(label: Text, frame: Box, phrases: Sequence[Text]) -> bool:
    """Above the frame, a few level words that run on into more words."""
    if label.angle_deg or label.bbox[3] > frame[1] or sum(map(str.isalpha, label.text)) < 4:
        return False
    room = 1.5 * geometry.text_height(label)
    beside = (p for p in phrases if geometry.span_gap(p.bbox[1::2], label.bbox[1::2]) < 0 and p is not label)
    return any(geometry.box_gap(phrase.bbox, label.bbox) < room for phrase in beside)


def _with_second_lines(labels: Sequence[Text]) -> list[Text]:
    """Join a label with a line of words that is set right under it."""
    joined: list[Text] = []
    for label in labels:
        last = joined[-1] if joined else label
        height = geometry.text_height(label)
        under = 0 < label.bbox[1] - last.bbox[3] < MAX_LINE_SPACING_HEIGHTS * height
        aligned = (
            min(
                abs(label.bbox[0] - last.bbox[0]),
                abs(geometry.centre(label.bbox)[0] - geometry.centre(last.bbox)[0]),
            )
            < 0.3 * height
        )
        # Lines that begin alike, or with digits, are a column of separate labels.
        is_column = label.text[0] == last.text[0] or (label.text[0].isdigit() and last.text[0].isdigit())
        if (
            under
            and aligned
            and not is_column
            and label.angle_deg == last.angle_deg == 0
            and 2 < len(last.text + label.text) < MAX_LABEL_LENGTH / 2
        ):
            bbox = geometry.union([last.bbox, label.bbox])
            joined[-1] = Text(f"{last.text} {label.text}", bbox, colour=last.colour, height=height)
        else:
            joined.append(label)
    return joined


def _midline(label: Text) -> Floats:
    """Points along the middle of the text, at whatever angle it is set."""
    cos, sin = math.cos(math.radians(label.angle_deg)), math.sin(math.radians(label.angle_deg))
    width, height = label.bbox[2] - label.bbox[0], label.bbox[3] - label.bbox[1]
    thickness = geometry.text_height(label)
    length = (
        (width - thickness * abs(sin)) / abs(cos)
        if abs(cos) > abs(sin)
        else (height - thickness * abs(cos)) / abs(sin)
    )
    return np.asarray(
        geometry.centre(label.bbox) + np.linspace(-0.5, 0.5, 7)[:, None] * length * np.array([cos, -sin])
    )


def _cost(curve: Stroke, label: Text, frame: Box, leaders: Sequence[Stroke]) -> float:
    height = geometry.text_height(label)
    for leader in leaders:
        ends = leader.points[[0, -1]]
        from_label = geometry.distances_to_box(ends, label.bbox)
        if from_label.min() < MAX_LEADER_GAP_HEIGHTS * height:
            miss = geometry.distances_to_line(ends[[from_label.argmax()]], curve.points)[0]
            if miss < height:
                return float(miss / height + from_label.min() / height - 5)
    if geometry.box_gap(label.bbox, curve.bbox) > MAX_LABEL_DISTANCE_HEIGHTS * height:
        return _NO_MATCH
    midline = _midline(label)
    distances = geometry.distances_to_line(midline, curve.points) / height
    # A label that carries on from the curve's end is judged by where the curve is heading.
    onward = min(_distance_onward(curve.points[::way], midline, height) for way in (1, -1))
    if not geometry.holds(frame, geometry.centre(label.bbox)):
        distances = geometry.distances_to_line(curve.points[[0, -1]], midline) / height
    if distances.min() > MAX_LABEL_DISTANCE_HEIGHTS:
        return _NO_MATCH
    distance = min(onward, (distances.min() + min(distances[len(distances) // 2], distances.min() + 2)) / 2)
    in_colour = label.colour == curve.pen.colour != "#000000"
    wordy = not any(character.isdigit() for character in label.text)
    # Where families cross, a label belongs to the curve that it runs along, or stands at the end of.
    at_end = geometry.distances_to_box(curve.points[[0, -1]], label.bbox).min() < 2 * height
    crosses = not at_end and np.ptp(distances) > 0.3 * math.dist(midline[0], midline[-1]) / height
    return float(distance**2 * (0.1 if in_colour else 1) + 0.5 * wordy + CROSSING_COST * crosses)


def _distance_onward(line: Floats, midline: Floats, height: float) -> float:
    way = line[-1] - line[-2]
    ahead = line[-1] + np.array([[0.0], [2.5 * height]]) * way / max(math.hypot(*way), 1e-9)
    return float(geometry.distances_to_line(midline[[0, 3, -1]], ahead).min() / height + 0.4)
