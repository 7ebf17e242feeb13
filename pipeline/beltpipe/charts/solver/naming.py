"""The cost of giving each label to each line or area, and of leaving it as a note."""

import math
import re
from collections.abc import Sequence

import numpy as np
import shapely

from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.model import Floats, Text
from beltpipe.charts.solver.labels import form_of
from beltpipe.charts.solver.legend import MAX_STYLE_DISTANCE
from beltpipe.charts.solver.scene import Label, Scene
from beltpipe.charts.solver.styles import colour_distance, style_distance
from beltpipe.charts.supplier import Stroke, is_coloured
from beltpipe.charts.texts import midline, outline_of
from beltpipe.charts.zones.areas import Area
from beltpipe.page import boxes, polylines

NEVER = 1e3

# What it costs to leave a label unused. A short one in the frame is probably a name; a title is not.
SHORT_NAME = 2.5
FAMILY_MEMBER = 1.0  # for each of up to two other labels of its form
LEGEND_ENTRY = 11.0
LED_NAME = 3.0
NOTE = -2.0
TITLE = -7.0
MAX_NAME_LETTERS = 32
MAX_LONE_LEGEND_GAP = 0.3  # of the frame's diagonal: a lone curve takes no name from a legend further off

# Distance costs DISTANCE_WEIGHT × ln(1 + d / NEAR_HEIGHTS), with d in heights of the label's text.
DISTANCE_WEIGHT = 2.6
NEAR_HEIGHTS = 0.4
MAX_DISTANCE_HEIGHTS = 9.0
BEHIND_CURVE_COST = 4.0  # another curve runs between the label and this one
ASKEW_COST = 3.0  # a slanted label does not run along this curve
OUTSIDE_COST = 4.0  # the label stands outside the frame, and not at this curve's end
MAX_OUTSIDE_COST = 5.5  # further out, text belongs to the page
ANCHORED_COST = 4.0  # the label has a sample or a leader, which says otherwise
SAME_COLOUR_GAIN = 2.0
COLOUR_KEY_COST = 2.5  # a label in the colour of one curve alone may stand anywhere
LONE_ENTRY_COST = 1.5
REMOTE_LEGEND_COST = 15.0  # at the distance of the frame's diagonal
IN_TINT_COST = 1.5
AT_TINT_COST = 3.5  # the label stands outside the frame, at the tint's edge
OFF_CENTRE_COST = 4.0
PARAMETER_COST = 2.5  # one value of a parameter, such as T = 25 °C, holds on a line and not in an area
PROSE_COST = 1.5  # several words on bare paper, unlike any other label, are more often a note


def unused_costs(scene: Scene) -> Floats:
    """For each label, the cost of taking it for a note that names nothing."""
    forms = [form_of(label.lines[0]) for label in scene.labels]
    count = sum(not line.square and line.length > 0.1 * boxes.diagonal(scene.frame) for line in scene.lines)
    return np.array(
        [
            _unused_cost(t, forms.count(form) - 1, count, scene)
            for t, form in zip(scene.labels, forms, strict=True)
        ]
    )


def _is_in_frame(label: Label, scene: Scene) -> bool:
    return boxes.holds(scene.frame, boxes.centre(label.text.bbox))


def _unused_cost(label: Label, kin_count: int, curve_count: int, scene: Scene) -> float:
    text, (x0, top, x1, bottom) = label.text, scene.frame
    if label.is_in_legend:
        is_remote = boxes.box_gap(text.bbox, scene.frame) > MAX_LONE_LEGEND_GAP * boxes.diagonal(scene.frame)
        return TITLE if is_remote and curve_count < 2 and not scene.tints else LEGEND_ENTRY
    if label.marks_point:
        return TITLE
    has_kin, family = kin_count > 0, FAMILY_MEMBER * min(kin_count, 2)
    if any(leader.has_head for leader in label.leaders):
        return LED_NAME + family
    if label.entry and label.entry.fill:
        return LED_NAME + REMOTE_LEGEND_COST / 4
    is_long = len(text.text) > MAX_NAME_LETTERS or len(label.lines) > 3 or text.text.count("=") > 1
    if not _is_in_frame(label, scene):
        is_on_axis = text.bbox[2] < x0 or text.bbox[1] > bottom
        is_wordy = len(re.findall(r"[^\W\d]", text.text)) > 10 and text.bbox[0] < x1
        is_wordy |= bool(
            re.fullmatch(r"\D*[(\[]\D+\d?\D*[)\]]", text.text)
        )  # a symbol with its unit heads a scale
        is_led = any(leader.stroke.length > text.line_height for leader in label.leaders)
        if curve_count < 2 and not (is_led or scene.tints or 0 < text.bbox[0] - x1 < 2 * text.line_height):
            return TITLE  # a lone curve needs no name, so this is the page's text
        if (is_long or is_wordy or is_on_axis) and not has_kin:
            return TITLE
        if all(map(is_number, text.text.split())) and (
            is_on_axis or (kin_count > curve_count + 2 and not is_led)
        ):  # probably a tick label that no scale took
            return 2 * NOTE
        is_short = has_kin or len(text.text) < 8
        return NOTE if is_long or is_wordy else SHORT_NAME + family if is_short else SHORT_NAME / 2
    room = 2 * text.line_height
    is_in_corner = (
        min(text.bbox[0] - x0, x1 - text.bbox[2]) < room > min(text.bbox[1] - top, bottom - text.bbox[3])
    )
    is_note = not has_kin and (is_long or (is_in_corner and len(text.text) > 5))
    return max(NOTE if is_note else SHORT_NAME, LED_NAME * bool(label.leaders) or NOTE) + family


def line_costs(scene: Scene, data_costs: Floats) -> Floats:
    """A row for each line and a column for each label: the cost of that name for that line."""
    costs = np.full((len(scene.lines), len(scene.labels)), NEVER)
    curves = [line for line, cost in zip(scene.lines, data_costs, strict=True) if cost < 0]
    pointers = {line for line, cost in zip(scene.lines, data_costs, strict=True) if cost > 0}
    for j, label in enumerate(scene.labels):
        tips = [leader for leader in label.leaders if leader.stroke in pointers]
        alike = [curve for curve in curves if _shares_colour(label.text, curve, scene)]
        is_anchored = any(
            leader.has_head or curve.shape.distance(shapely.Point(leader.tip)) < label.text.line_height / 2
            for leader in tips
            for curve in curves
        )
        keyed = {line: _legend_cost(label, line, scene) for line in scene.lines}
        if not label.is_in_legend and sum(keyed[curve] < NEVER for curve in curves) > 1:
            keyed = {}  # a lone sample that is drawn like several curves tells none of them apart
        for i, line in enumerate(scene.lines):
            if data_costs[i] > 8 or any(leader.stroke is line for leader in tips):
                continue
            beside = (
                _place_cost(label, line, curves, scene)
                + ANCHORED_COST * is_anchored
                + 2 * LEGEND_ENTRY * label.is_in_legend
            )
            if alike:
                beside = (
                    min(beside - SAME_COLOUR_GAIN, COLOUR_KEY_COST * len(alike))
                    if line in alike
                    else beside + 1
                )
            misses = (
                line.shape.distance(shapely.Point(t.tip)) - line.pen.width / 2
                for t in tips
                if data_costs[i] < 0
            )
            pointed = (1.5 * _distance_cost(2 * max(miss, 0) / label.text.line_height) - 1 for miss in misses)
            costs[i, j] = min(beside, keyed.get(line, NEVER), *pointed)
    return costs


def _distance_cost(heights: float) -> float:
    return DISTANCE_WEIGHT * math.log1p(heights / NEAR_HEIGHTS) if heights < MAX_DISTANCE_HEIGHTS else NEVER


def _shares_colour(text: Text, curve: Stroke, scene: Scene) -> bool:
    if not text.colour or not is_coloured(text.colour) or not is_coloured(curve.pen.colour):
        return False
    return colour_distance(text.colour, curve.pen.colour, bool(scene.grain)) < 1 + bool(scene.grain)


def _legend_cost(label: Label, line: Stroke, scene: Scene) -> float:
    entry = label.entry
    if not entry or line in entry.parts:
        return NEVER
    cost = style_distance(entry.sample, line, bool(scene.grain))
    remoteness = boxes.box_gap(entry.bbox, scene.frame) / boxes.diagonal(scene.frame)
    if cost > (MAX_STYLE_DISTANCE if entry.is_aligned else MAX_STYLE_DISTANCE / 2):
        return NEVER
    return float(
        1.5 * cost
        + LONE_ENTRY_COST * (not entry.is_aligned)
        + REMOTE_LEGEND_COST * min(remoteness, 1) ** 0.5
        - 1
    )


def _place_cost(label: Label, line: Stroke, curves: Sequence[Stroke], scene: Scene) -> float:
    """By where the label stands: on or beside the line, or beyond one of its ends."""
    height = label.text.line_height
    if boxes.box_gap(label.text.bbox, line.bbox) > MAX_DISTANCE_HEIGHTS * height:
        return NEVER
    text = min(label.lines, key=lambda own: outline_of(own).distance(line.shape))
    outline, middle = outline_of(text), midline(text)
    feet = polylines.nearest_on_line(middle, line.points)
    gap, mean = outline.distance(line.shape) / height, float(np.hypot(*(middle - feet).T).mean()) / height
    beside = _distance_cost(gap + 0.3 * float(np.clip(mean - 0.5 - gap, 0, 3)))
    if gap > 0:
        way = shapely.shortest_line(outline.centroid, line.shape)
        between = (c for c in curves if c is not line and not c.scatter and c.shape.crosses(way))
        beside += BEHIND_CURVE_COST * any(outline.distance(c.shape) < (gap - 0.02) * height for c in between)
    if text.is_slanted:
        along, chord = middle[-1] - middle[0], feet[-1] - feet[0]
        cosine = abs(along @ chord) / max(math.hypot(*along) * math.hypot(*chord), 1e-9)
        beside += ASKEW_COST * min(math.degrees(math.acos(min(cosine, 1))) / 25, 1)
    beside += OUTSIDE_COST * (not _is_in_frame(label, scene))
    ends = (_end_distance(line.points[::way], middle, height) for way in (1, -1) if not line.closed)
    cost = min([beside, *map(_distance_cost, ends)])
    return cost if _is_in_frame(label, scene) or cost < MAX_OUTSIDE_COST else NEVER


def _end_distance(points: Floats, middle: Floats, height: float) -> float:
    """How far a label is from carrying a line on, or from standing level with its end, in text heights."""
    end = points[-1]
    back = polylines.points_along(points[::-1], np.array([height]))[0]
    way = (end - back) / max(math.dist(end, back), 1e-9)
    reading = (middle[-1] - middle[0]) / max(math.dist(middle[0], middle[-1]), 1e-9)
    distances = [MAX_DISTANCE_HEIGHTS]
    for place, onward in ((middle[0], reading), (middle[-1], -reading), (middle[3], way)):
        for direction in (way, onward) if way @ onward > -0.1 else ():
            ahead, aside = np.array([direction, (-direction[1], direction[0])]) @ (place - end) / height
            if ahead > -0.5:
                distances.append(0.1 + 0.2 * abs(ahead) + 0.04 * ahead**2 + 0.8 * abs(aside))
    return float(min(distances))


def area_costs(scene: Scene, areas: Sequence[Area], data_costs: Floats) -> Floats:
    """A row for each area and a column for each label: the cost of that name for that area."""
    costs = np.full((len(areas), len(scene.labels)), NEVER)
    pointers = {line for line, cost in zip(scene.lines, data_costs, strict=True) if cost > 0}
    inner, forms = shapely.box(*boxes.grow(scene.frame, -2)), [form_of(label.text) for label in scene.labels]
    for i, area in enumerate(areas):
        walls = area.shape.boundary & inner
        radius = shapely.maximum_inscribed_circle(area.shape, 1).length
        inside = [label for label in scene.labels if area.shape.contains(outline_of(label.text).centroid)]
        tallest = max((label.text.line_height for label in inside), default=0)
        for j, label in enumerate(scene.labels):
            outline, height = outline_of(label.text), label.text.line_height
            leaders = [t for t in label.leaders if t.stroke in pointers and t.stroke.length > 1.5 * height]
            tips = [shapely.Point(t.tip) for t in leaders if area.tint or t.has_head or not t.stroke.square]
            options = [NEVER]
            if label.entry and label.entry.fill:
                apart = colour_distance(label.entry.fill, area.tint or "#ffffff")
                options.append(2 * apart - 1 if apart < 2 else NEVER)
            for tip in filter(area.shape.contains, tips):
                options.append(OFF_CENTRE_COST * (walls.distance(tip) < min(height, radius / 3)))
            if label in inside:
                is_remark = label.text.line_height < 0.75 * tallest
                clearance = np.nan_to_num(walls.distance(outline.centroid), nan=radius) / min(
                    radius, 5 * height
                )
                placed = IN_TINT_COST if area.tint else OFF_CENTRE_COST * max(1 - clearance / 0.8, 0)
                is_prose = not area.tint and forms.count(forms[j]) == 1 and len(label.text.text) > 10
                options.append(
                    placed
                    + PROSE_COST * is_prose
                    + ANCHORED_COST * (bool(tips) + is_remark + 3 * label.is_in_legend)
                )
            elif (
                area.tint
                and not tips
                and outline.distance(inner) < 2.5 * height
                and not _is_in_frame(label, scene)
            ):
                foot = shapely.get_point(shapely.shortest_line(inner, outline.centroid), 0)
                options.append(AT_TINT_COST if area.shape.contains(foot) else NEVER)
            is_parameter = not area.tint and bool(re.search("[=°˚ᵒ]", label.text.text))
            costs[i, j] = min(options) + PARAMETER_COST * is_parameter
    return costs
