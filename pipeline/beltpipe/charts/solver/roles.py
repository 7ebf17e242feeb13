"""The cost of reading each line as data, against reading it as a guide, a leader, a border or clutter."""

from dataclasses import replace

import numpy as np
import shapely

from beltpipe.charts.model import Floats
from beltpipe.charts.solver.scene import Scene
from beltpipe.charts.solver.styles import is_drawn_like, width_ratio
from beltpipe.charts.supplier import Stroke, is_coloured
from beltpipe.page import boxes, polylines

CERTAIN = 20.0
# A sloping line of this share of the frame's diagonal is as likely data as not. Doubling it gains this much.
EVEN_SIZE = 0.1
DOUBLING_GAIN = 3.5
SURE_COST = -3.0  # the lines below this cost show how the chart's curves are drawn

LEVEL_COST = 4.5
GUIDE_COST = 9.0  # an upright line, or level and upright ones with a corner or two
MIN_STAIRS = 5
LOOP_COST = 4.0
SKETCH_COST = 4.0  # it winds back and forth, as a drawing or a letter does
ARROW_COST = 12.0
LEADER_COST = 9.0
LOOSE_LEADER_COST = 4.0  # it starts at a text, but ends on no line
ON_PLATE_COST = 8.0
GRID_PEN_COST = 5.0
THIN_PEN_COST = 2.0
CURVE_PEN_GAIN = 2.0
SQUARE_PEN_GAIN = 1.5  # more for a level line, which has little else to show
MAX_GUIDE_SLOPE = 0.012
# In the figure's units.
MAX_TIP_MISS = 2.5


def data_costs(scene: Scene) -> Floats:
    """One cost for each of the scene's lines: below 0 it is more likely data than not."""
    shapes = {line: _shape_cost(line, scene) for line in scene.lines}
    sure = [line for line, cost in shapes.items() if cost < SURE_COST and line not in scene.leaders]
    costs = [
        -CERTAIN if line.label else cost + _pen_cost(line, sure, scene) + _pointing_cost(line, sure, scene)
        for line, cost in shapes.items()
    ]
    return np.array(costs)


def _shape_cost(line: Stroke, scene: Scene) -> float:
    if line.scatter:
        return GUIDE_COST if line.level else 2 * SURE_COST  # marks in a level row point at places
    frame, extent = scene.frame, boxes.diagonal(line.bbox)
    if (line.shape & shapely.box(*boxes.grow(frame, 1))).length < 0.5 * line.shape.length:
        return CERTAIN
    if any(boxes.encloses(boxes.grow(box, 1), line.bbox) for box in (*scene.plates, *scene.bars)):
        return ON_PLATE_COST
    cost = max(-DOUBLING_GAIN * np.log2(extent / boxes.diagonal(frame) / EVEN_SIZE), 3 * SURE_COST)
    corners = polylines.simplify(line.points, max(scene.grain, 0.05))
    if scene.grain and boxes.size(line.bbox)[1] < line.pen.width + 2 * scene.grain:  # a level trace wavers
        corners = corners[[0, -1]]
    steps = np.abs(np.diff(corners, axis=0))
    is_square = steps.min(axis=1) <= MAX_GUIDE_SLOPE * steps.max(axis=1) + 2 * scene.grain
    # A guide may end in an arrowhead, and a curve may be flat but for a slow drift.
    slanted = steps[~is_square].sum() > min(0.15 * steps.sum(), 15) or not is_square.any()
    if slanted or (
        not line.square
        and len(steps) > 2
        and steps[:, 0].sum() > 10 * steps[:, 1].sum() > 20 * (scene.grain + 0.3)
    ):
        winding = steps.sum(axis=0) / np.maximum(boxes.size(line.bbox), 1)
        return float(cost + (LOOP_COST if line.closed else SKETCH_COST * (winding[0] > 2.2)))
    on_frame = (line.shape & shapely.box(*frame).exterior.buffer(1 + scene.grain)).length / line.length
    is_level = steps[is_square, 0] > steps[is_square, 1]
    is_onward = steps[:, 0].sum() < 1.05 * boxes.size(line.bbox)[0]
    rises = steps[is_square][~is_level, 1]
    if (
        is_onward
        and np.count_nonzero(np.diff(is_level)) + 1 >= MIN_STAIRS
        and on_frame < 0.3
        and rises.min() < 0.8 * boxes.size(frame)[1]
    ):
        return float(cost + SKETCH_COST * (rises.sum() > 3 * boxes.size(line.bbox)[1]))
    if not (is_onward and is_level[0] and is_level[-1]):
        return GUIDE_COST
    return LEVEL_COST + GUIDE_COST * (extent < 0.25 * boxes.size(frame)[0] or on_frame > 0.3)


def _pen_cost(line: Stroke, sure: list[Stroke], scene: Scene) -> float:
    others = [curve for curve in sure if curve is not line and not curve.scatter]
    if line.scatter or not others:
        return GRID_PEN_COST * (line.square and line.pen in scene.grid_pens)
    if line.pen in scene.grid_pens and (line.square or all(curve.pen != line.pen for curve in others)):
        return GRID_PEN_COST * (1 if line.square else 0.3)
    if any(is_drawn_like(line, curve, bool(scene.grain)) for curve in others):
        return -CURVE_PEN_GAIN - SQUARE_PEN_GAIN * line.square
    # A program gives each series a colour of its own, with one width and over one range of x.
    alike = [
        c
        for c in others
        if is_drawn_like(replace(line, pen=line.pen._replace(colour=c.pen.colour)), c, bool(scene.grain))
    ]
    siblings = alike if is_coloured(line.pen.colour) else []
    if any(
        np.allclose(curve.bbox[::2], line.bbox[::2], atol=0.1 + 3 * scene.grain, rtol=0) for curve in siblings
    ):
        return -3 * CURVE_PEN_GAIN
    is_thin = all(width_ratio(line, curve) < 0.7 for curve in others)
    return THIN_PEN_COST * is_thin - CURVE_PEN_GAIN * bool(siblings)


def _pointing_cost(line: Stroke, sure: list[Stroke], scene: Scene) -> float:
    """Leaders and guides end on a curve. Another curve seldom does, unless it is drawn like that one."""
    leader, is_picture = scene.leaders.get(line), bool(scene.grain)
    if leader and leader.has_head:
        return ARROW_COST
    if not leader and (not line.square or line in sure):
        return 0.0
    tips = shapely.multipoints(leader.tip[None] if leader else line.points[[0, -1]])
    reach = MAX_TIP_MISS + 2 * scene.grain + 0.5 * (leader.text.line_height if leader and leader.text else 0)
    for other in scene.lines:
        is_target = other.length > 1.2 * line.length and not other.square if leader else other in sure
        if not is_target or other is line or other.shape.distance(tips) > reach + other.pen.width / 2:
            continue
        if not leader or other.length > 3 * line.length or not is_drawn_like(line, other, is_picture):
            return LEADER_COST
    is_unlike = not any(is_drawn_like(line, curve, is_picture) for curve in sure)
    return LOOSE_LEADER_COST * bool(leader and is_unlike and (sure or scene.tints)) * (1 + bool(scene.tints))


def is_explained(line: Stroke, scene: Scene) -> bool:
    """Whether a line that is no data is plainly something else. The check counts the others as stray ink."""
    return line in scene.leaders or _shape_cost(line, scene) > SURE_COST
