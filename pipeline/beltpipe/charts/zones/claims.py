"""What each label of a plot speaks of: a line, or the area in which it stands or to which it points."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from beltpipe.charts.axes.numbers import parse_number
from beltpipe.charts.model import Chart, Text
from beltpipe.charts.names.curves import MAX_LEADER_GAP_HEIGHTS
from beltpipe.charts.names.labels import gaps_to_ends, outline_of
from beltpipe.charts.supplier import Drawn, Stroke, is_coloured
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box

# In heights of the label's text: a label this close to a line may be its name, and one this far is not.
CLOSE_HEIGHTS = 1.0
FAR_HEIGHTS = 2.5
# Where a label stands on the way from its nearest line to the next: 0.5 is midway.
ASIDE_SHARE = 0.3
MAX_LEADER_SHARE = 0.35  # of the frame's diagonal

Subject = Literal["line", "area", "either"]


@dataclass(frozen=True, eq=False)
class Claim:
    label: Text
    place: shapely.Point
    subject: Subject
    leader: Stroke | None = None
    is_heading: bool = False  # it stands outside the frame, at the edge of its area


def find_claims(chart: Chart, labels: Sequence[Text], drawn: Drawn) -> list[Claim]:
    frame = chart.bbox
    pointers = [
        *drawn.leaders,
        *(s for s in (*drawn.curves, *drawn.borders) if _could_point(s, drawn, frame)),
    ]
    led = {label: claim for label in labels if (claim := _led(label, labels, pointers, drawn.curves, frame))}
    lines = [curve for curve in drawn.curves if curve not in [claim.leader for claim in led.values()]]
    return [
        led.get(label)
        or Claim(label, shapely.Point(boxes.centre(label.bbox)), subject_of(label, lines, frame))
        for label in labels
        if label in led or not _marks_a_level(label, chart)
    ]


def _could_point(line: Stroke, drawn: Drawn, frame: Box) -> bool:
    others = [curve for curve in drawn.curves if curve is not line and curve.pen.width]
    is_slight = all(line.pen.width < 1.3 * curve.pen.width for curve in others) and bool(
        others or drawn.regions
    )
    is_plain = line.straight or len(line.points) == 3
    return is_slight and is_plain and line.length < MAX_LEADER_SHARE * boxes.diagonal(frame)


def _led(
    label: Text, labels: Sequence[Text], pointers: Sequence[Stroke], curves: Sequence[Stroke], frame: Box
) -> Claim | None:
    height = label.line_height
    for pointer in pointers:
        ends = pointer.points[[0, -1]]
        gaps = gaps_to_ends(pointer, label)
        tail, tip = ends[gaps.argsort()]
        nearest = min(labels, key=lambda other: gaps_to_ends(pointer, other)[gaps.argmin()])
        if nearest is not label or not gaps.min() < MAX_LEADER_GAP_HEIGHTS * height < gaps.max() + height:
            continue
        others = [curve for curve in curves if curve is not pointer]
        misses = np.array([polylines.distances_to_line(np.array([tail, tip]), c.points) for c in others])
        misses = misses.reshape(-1, 2).min(axis=0, initial=np.inf) / height
        inner = boxes.grown(frame, -0.3 * height)
        if pointer in curves and (misses.min() < 0.3 or not boxes.holds(inner, tip)):
            continue
        if boxes.holds(inner, tip) and misses[0] > 0.3:
            return Claim(label, shapely.Point(tip), "line" if misses[1] < 0.4 else "area", pointer)
    return None


def _marks_a_level(label: Text, chart: Chart) -> bool:
    """A label such as 1750 rpm that stands where the axis has that value names a guide line."""
    match = re.fullmatch(r"(\d[\d.,]*) ?[^\d\s]*", label.text)
    values = {parse_number(text) for text in (match[1], re.sub("[.,]", "", match[1]))} if match else set()
    with np.errstate(all="ignore"):
        places = chart.y.position_of([value for value in values if value])
    return bool((np.abs(places - boxes.centre(label.bbox)[1]) < label.line_height).any())


def subject_of(label: Text, lines: Sequence[Stroke], frame: Box) -> Subject:
    centre, height = shapely.Point(boxes.centre(label.bbox)), label.line_height
    if not boxes.holds(frame, boxes.centre(label.bbox)):
        return "line"
    if not lines:
        return "area"
    outline, drawn = outline_of(label), [shapely.LineString(line.points) for line in lines]
    nearest = min(drawn, key=centre.distance)
    gap, distance = outline.distance(nearest) / height, centre.distance(nearest)
    if (
        gap < 2 * FAR_HEIGHTS
        and lines[drawn.index(nearest)].pen.colour == label.colour
        and is_coloured(label.colour)
    ):
        return "line"
    if gap > FAR_HEIGHTS:
        return "area"
    foot = shapely.get_coordinates(shapely.shortest_line(nearest, centre))[0]
    ends = shapely.get_coordinates(nearest)[[0, -1]]
    if distance < 0.7 * height or (
        min(math.dist(foot, end) for end in ends) < 0.01 and not nearest.is_closed
    ):
        return "line"
    middle = np.array(centre.coords[0])
    onward = shapely.LineString([middle, middle + (middle - foot) / distance * boxes.diagonal(frame)])
    walls = shapely.union_all([shapely.box(*frame).exterior, *drawn])
    share = distance / (distance + centre.distance(onward & walls))
    if share < (ASIDE_SHARE if gap < CLOSE_HEIGHTS else ASIDE_SHARE / 1.5):
        return "line"
    return "area" if gap > CLOSE_HEIGHTS and share > ASIDE_SHARE else "either"
