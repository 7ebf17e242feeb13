"""The ways in which a frame may be divided into zones, and the borders of those that are chosen."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from beltpipe.charts.doubts import ChartDoubt
from beltpipe.charts.model import Floats
from beltpipe.charts.solver.scene import Scene
from beltpipe.charts.solver.styles import is_drawn_like, width_ratio
from beltpipe.charts.supplier import Stroke
from beltpipe.charts.zones.areas import MAX_SHORTFALL, Area, find_tinted_areas, split_into_faces
from beltpipe.page import boxes
from beltpipe.page.doubts import Doubt
from beltpipe.page.grid import Box

# Most charts are of curves. It is less so if lines close, or end on each other, or if there are tints.
SELECTION_CHART_COST = 6.5
BORDER_LIKE_GAIN = 2.5
MIN_COST = 1.5
MAX_BORDERS = 40
MAX_LOOSE_LINE = 0.12  # of the frame's diagonal


@dataclass(frozen=True)
class Partition:
    areas: Sequence[Area]  # those that a label may name
    cost: float  # of reading the chart this way


def find_partitions(scene: Scene, data_costs: Floats) -> Iterator[Partition]:
    """The tints alone; then with the faces that lines cut from the bare paper; then with cut tints too."""
    areas = find_tinted_areas(scene.frame, scene.tints)
    tints, bare = ([area for area in areas if bool(area.tint) == kind] for kind in (True, False))
    yield Partition(tints, 0)
    curves = [
        line for line, cost in zip(scene.lines, data_costs, strict=True) if cost < 0 and not line.scatter
    ]
    walls = [*curves, *find_borders([line for line in scene.lines if line not in curves], curves, scene)]
    if not scene.labels or not (walls or tints) or len(walls) > MAX_BORDERS:
        return
    cost = SELECTION_CHART_COST - BORDER_LIKE_GAIN * (
        _look_like_borders(walls, scene.frame) + (len(tints) > 1)
    )
    faces = [face for area in bare for face in split_into_faces(area, walls, scene.frame)]
    has_swatches = any(label.entry and label.entry.fill == "#ffffff" for label in scene.labels)
    if len(faces) + len(tints) > 1:
        yield Partition([*tints, *faces], max(cost, MIN_COST) * (not has_swatches))
    cut = [
        face
        for area in tints
        for face in split_into_faces(area, _crossing(area, walls, scene.frame), scene.frame)
    ]
    if len(cut) > len(tints):
        yield Partition([*cut, *faces], max(cost, MIN_COST) + BORDER_LIKE_GAIN)


def find_borders(lines: Sequence[Stroke], curves: Sequence[Stroke], scene: Scene) -> list[Stroke]:
    """The lines that are no data but may bound a zone: drawn as the curves are, and not along the frame."""
    inner = shapely.box(*boxes.grow(scene.frame, -_reach(scene.frame)))
    return [
        line
        for line in lines
        if line.shape.intersects(inner)
        and not (line in scene.leaders and (scene.leaders[line].has_head or not line.square))
        and (
            any(is_drawn_like(line, curve, bool(scene.grain)) for curve in curves)
            or line.closed
            or not curves
        )
    ]


def _reach(frame: Box) -> float:
    return MAX_SHORTFALL * boxes.diagonal(frame) / 2


def _crossing(area: Area, lines: Sequence[Stroke], frame: Box) -> list[Stroke]:
    inner = area.shape.buffer(-_reach(frame))
    return [line for line in lines if (line.shape & inner).length > 0.2 * line.length]


def _look_like_borders(lines: Sequence[Stroke], frame: Box) -> bool:
    """Curves seldom close, or end on the side of another away from the frame's edge."""
    reach = _reach(frame)
    inner = boxes.grow(frame, -2 * reach)
    ends = [(line, shapely.Point(p)) for line in lines for p in line.points[[0, -1]] if boxes.holds(inner, p)]
    meeting = sum(any(o is not line and o.shape.distance(end) < reach for o in lines) for line, end in ends)
    return sum(line.closed * (2 - line.square) for line in lines) > 1 or meeting > 0.7 * len(ends) > 0


def runs_along(line: Stroke, areas: Sequence[Area], frame: Box) -> bool:
    """Whether most of a line lies on the outlines of these areas."""
    if not areas or line.scatter:
        return False
    places = shapely.line_interpolate_point(line.shape, np.linspace(0.05, 0.95, 10), normalized=True)
    gaps = shapely.distance(places[:, None], [area.shape.boundary for area in areas]).min(axis=1)
    return bool((gaps < _reach(frame)).mean() > 0.5)


def doubt_outline(zone: Area, zones: Sequence[Area], lines: Sequence[Stroke], frame: Box) -> Iterator[Doubt]:
    """Doubt a zone on bare paper whose border may be incomplete, or may be no border."""
    if zone.tint:
        return
    inner, others = zone.shape.buffer(-_reach(frame)), [other for other in zones if other is not zone]
    solid = [line for line in lines if not line.dashed]
    for line in lines:
        is_light = bool(solid) and (line.dashed or min(width_ratio(line, other) for other in solid) < 0.65)
        is_shared = (
            line.shape & zone.shape.buffer(_reach(frame))
        ).length > 1.5 * MAX_LOOSE_LINE * boxes.diagonal(frame)
        if (line.shape & inner).length > MAX_LOOSE_LINE * boxes.diagonal(frame) and not line.closed:
            sentence = "a line runs into it and stops, so a part of its border may be missing"
        elif is_light and is_shared and not runs_along(line, others, frame):
            sentence = "a lighter line parts it from an area with no name, so it may reach further"
        else:
            continue
        yield Doubt(ChartDoubt.BORDER, line.bbox, sentence)
        return


def extend_border(curve: Stroke, stretches: list[Stroke], frame: Box) -> Stroke:
    """Carry a border on along the level and upright stretches at its ends, and take those from the list."""
    for line in list(stretches) if not (curve.gaps or curve.closed) else ():
        ways = [(way, onward) for way in (1, -1) for onward in (1, -1)]
        gaps = [math.dist(curve.points[::way][-1], line.points[::onward][0]) for way, onward in ways]
        if min(gaps) < _reach(frame):
            way, onward = ways[int(np.argmin(gaps))]
            points = np.vstack([curve.points[::way], line.points[::onward][1:]])[::way]
            curve = replace(curve, points=points, pieces=curve.pieces + line.pieces)
            stretches.remove(line)
    return curve
