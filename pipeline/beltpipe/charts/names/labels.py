"""The labels of a plot: its lines of text, joined where they read as one."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from beltpipe.charts.model import Floats, Text
from beltpipe.charts.supplier import Drawn, Stroke
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box

# In heights of the label's text.
MAX_LABEL_DISTANCE_HEIGHTS = 3.0
MAX_LINE_SPACING_HEIGHTS = 1.0
ALIGNED_HEIGHTS = 0.6
# Anything longer is a note.
MAX_LABEL_LENGTH = 48
MAX_LABEL_LINES = 3


def find_labels(phrases: Sequence[Text], frame: Box, drawn: Drawn) -> list[Text]:
    """The texts in and close around the frame that could be a name."""
    near = [p for p in phrases if _is_near(p, frame) and not _is_in_heading(p, frame, phrases)]
    plates = {text: _plate_of(text, drawn) for text in near}

    def belong(first: Text, second: Text) -> bool:
        if plates[first] != plates[second] or any(key.name.bbox[1] == second.bbox[1] for key in drawn.legend):
            return False
        if plates[first]:
            return abs(first.angle_deg - second.angle_deg) < 3
        return carries_on(first, second) and not _are_apart(first, second, drawn.curves)

    blocks: list[list[Text]] = []
    for line in sorted(near, key=lambda text: _in_reading_position(text)[1]):
        if block := next((block for block in blocks if belong(block[-1], line)), None):
            block.append(line)
        else:
            blocks.append([line])
    family = Counter(form_of(block[0]) for block in blocks if len(block) == 1)
    # A word over one of a family's numbers heads them all.
    headed = [b for b in blocks if len(b) == 2 and "0" not in form_of(b[0]) and family[form_of(b[1])] > 1]
    blocks = [block[1:] if [block] == headed and "0" in form_of(block[1]) else block for block in blocks]
    labels = [joined(block) for block in blocks if len(block) <= MAX_LABEL_LINES]
    return [t for t in labels if len(t.text) <= MAX_LABEL_LENGTH and any(map(str.isalnum, t.text))]


def _plate_of(text: Text, drawn: Drawn) -> Box | None:
    """The smallest that it stands on, unless that has room for one line only, which tells nothing."""
    under = [plate for plate in drawn.plates if boxes.holds(plate, boxes.centre(text.bbox))]
    plate = min(under, key=boxes.area, default=None)
    is_own = plate and min(boxes.size(plate)) < 2.4 * text.line_height
    return None if is_own else plate


def joined(lines: Sequence[Text]) -> Text:
    if len(lines) == 1:
        return lines[0]
    text, bbox = " ".join(line.text for line in lines), boxes.union(line.bbox for line in lines)
    doubts = tuple(doubt for line in lines for doubt in line.doubts)
    return replace(lines[0], text=text, bbox=bbox, height=lines[0].line_height, doubts=doubts)


def carries_on(first: Text, second: Text) -> bool:
    """Whether the second is set as the next line of the first."""
    heights = [text.line_height for text in (first, second)]
    if abs(first.angle_deg - second.angle_deg) > 3 or max(heights) > 1.5 * min(heights):
        return False
    if first.colour and second.colour and first.colour != second.colour:
        return False
    (a0, a1), above = _in_reading_position(first)
    (b0, b1), below = _in_reading_position(second, first.angle_deg)
    aligned = min(abs(a0 - b0), abs(a1 - b1), abs(a0 + a1 - b0 - b1) / 2) < ALIGNED_HEIGHTS * max(heights)
    return aligned and 0.8 < (below - above) / np.mean(heights) < 1 + MAX_LINE_SPACING_HEIGHTS


def form_of(label: Text) -> str:
    """The labels of a family differ only in their numbers."""
    return re.sub(r"[\d.,]+", "0", "".join(label.text.split()))


def _are_apart(first: Text, second: Text, curves: Sequence[Stroke]) -> bool:
    """Lines that are alike, that a curve parts, or that each end a curve, are labels of their own."""
    if form_of(first) == form_of(second) or (first.text[:2] == second.text[:2] and len(first.text) > 1):
        return True
    height = first.line_height
    ends = np.array([curve.points[[0, -1]] for curve in curves]).reshape(-1, 2)
    gaps = [polylines.distances_to_box(ends, text.bbox) for text in (first, second)]
    if len(ends) and max(g.min() for g in gaps) < 1.5 * height and gaps[0].argmin() != gaps[1].argmin():
        return True
    between = shapely.LineString([boxes.centre(first.bbox), boxes.centre(second.bbox)])
    outlines = [outline_of(text).buffer(-0.2 * height) for text in (first, second)]
    lines = (shapely.LineString(curve.points) for curve in curves)
    return any(line.intersects(between) and not shapely.intersects(line, outlines).any() for line in lines)


def _in_reading_position(text: Text, angle_deg: float | None = None) -> tuple[tuple[float, float], float]:
    """Where the text starts and ends along its line, and where that line stands."""
    angle = math.radians(text.angle_deg if angle_deg is None else angle_deg)
    line = midline(text)[[0, -1]]
    start, end = line @ (math.cos(angle), -math.sin(angle))
    return (float(start), float(end)), float(line.mean(axis=0) @ (math.sin(angle), math.cos(angle)))


def midline(label: Text) -> Floats:
    """Points along the middle of the text, at whatever angle it is set."""
    cos, sin = math.cos(math.radians(label.angle_deg)), math.sin(math.radians(label.angle_deg))
    width, height = label.bbox[2] - label.bbox[0], label.bbox[3] - label.bbox[1]
    thickness = label.line_height
    length = (
        (width - thickness * abs(sin)) / abs(cos)
        if abs(cos) > abs(sin)
        else (height - thickness * abs(cos)) / abs(sin)
    )
    return np.asarray(
        boxes.centre(label.bbox) + np.linspace(-0.5, 0.5, 7)[:, None] * length * np.array([cos, -sin])
    )


def gaps_to_ends(leader: Stroke, label: Text) -> Floats:
    """How far the label is from each end. After an elbow, a leader may run on under its label."""
    gaps = polylines.distances_to_box(leader.points[[0, -1]], label.bbox)
    if len(leader.points) == 3 and not leader.straight:
        for k, arm in enumerate((leader.points[:2], leader.points[1:])):
            if abs(arm[0, 1] - arm[1, 1]) < 0.1:
                gaps[k] = min(gaps[k], polylines.distances_to_box(arm.mean(axis=0)[None], label.bbox)[0])
    return gaps


def outline_of(label: Text) -> shapely.Polygon:
    if min(label.angle_deg % 90, -label.angle_deg % 90) < 1:
        return shapely.box(*label.bbox)
    line = shapely.LineString(midline(label)[[0, -1]])
    return line.buffer(label.line_height / 2, cap_style="flat") or shapely.box(*label.bbox)


def _is_near(label: Text, frame: Box) -> bool:
    return boxes.box_gap(label.bbox, frame) < MAX_LABEL_DISTANCE_HEIGHTS * label.line_height


def _is_in_heading(label: Text, frame: Box, phrases: Sequence[Text]) -> bool:
    """Above the frame, a few level words that run on into more words."""
    if label.angle_deg or label.bbox[3] > frame[1] or sum(map(str.isalpha, label.text)) < 4:
        return False
    room = 1.5 * label.line_height
    beside = (p for p in phrases if boxes.span_gap(p.bbox[1::2], label.bbox[1::2]) < 0 and p is not label)
    return any(boxes.box_gap(phrase.bbox, label.bbox) < room for phrase in beside)
