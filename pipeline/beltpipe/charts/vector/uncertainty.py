"""Remove error bars and confidence bands, and reduce a shaded area to its top."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from beltpipe.charts.model import Floats
from beltpipe.charts.supplier import Stroke
from beltpipe.charts.vector.drawing import FlatShape
from beltpipe.page import polylines
from beltpipe.page.model import Pen

MAX_CAP_PT = 24.0
MIN_CAPS = 6
MIN_BAND_PT = 30.0
MIN_AREA_POINTS = 12


def drop_error_bar_caps(strokes: Sequence[Stroke]) -> list[Stroke]:
    """Drop the caps of error bars, which side by side would pass for a curve's dashes."""
    bars = [stroke for stroke in strokes if len(stroke.points) == 2 and stroke.square]
    caps = [bar for bar in bars if bar.length < MAX_CAP_PT]
    if len(caps) < MIN_CAPS:
        return list(strokes)
    ends = shapely.STRtree(shapely.points(np.vstack([bar.points for bar in bars])))
    meeting = ends.query(shapely.points([cap.points.mean(axis=0) for cap in caps]), "dwithin", 0.1)
    pairs = ((caps[k], bars[end // 2]) for k, end in meeting.T.tolist())
    found = {cap for cap, stem in pairs if stem.level != cap.level and stem.pen.colour == cap.pen.colour}
    return [stroke for stroke in strokes if stroke not in found or len(found) < MIN_CAPS]


def drop_bands(shapes: Sequence[FlatShape]) -> list[FlatShape]:
    """Drop each filled band around a line, and replace an area down to a level base by its top."""
    wide = [s for s in shapes if s.size > MIN_BAND_PT and (not s.square or len(s.points) > MIN_AREA_POINTS)]
    lines = [shape for shape in wide if shape.pen and not shape.closed]
    ends = np.array([line.bbox[::2] for line in lines]).reshape(-1, 2)
    changed: dict[FlatShape, FlatShape | None] = {}
    for shape in wide:
        if shape.fill and shape.closed and (sides := _sides(shape.points)):
            alongside = np.flatnonzero(np.abs(ends - shape.bbox[::2]).max(axis=1) < 1)
            is_band = any(_lies_within(lines[k].points, sides) for k in alongside)
            changed[shape] = None if is_band else _top_of_area(shape, sides, lines)
    return [kept for shape in shapes if (kept := changed.get(shape, shape))]


def _sides(outline: Floats) -> list[Floats]:
    """The two ways from an outline's left end to its right, the upper first. Empty if one turns back."""
    ring = np.roll(outline[:-1], -int(outline[:-1, 0].argmin()), axis=0)
    turn = int(ring[:, 0].argmax())
    sides = [ring[: turn + 1], np.vstack([ring[turn:], ring[:1]])[::-1]]
    if any((np.diff(side[:, 0]) < -0.01).any() for side in sides):
        return []
    return sorted(sides, key=lambda side: float(np.diff(side[:, 0]) @ (side[1:, 1] + side[:-1, 1])))


def _lies_within(line: Floats, sides: Sequence[Floats]) -> bool:
    upper, lower = (np.interp(line[:, 0], *side.T) - line[:, 1] for side in sides)
    return bool((upper * lower < 0.1).mean() > 0.7)


def _top_of_area(area: FlatShape, sides: Sequence[Floats], lines: Sequence[FlatShape]) -> FlatShape:
    """The area's top as a line, if it is shaded down to a level base and no line is drawn there."""
    upper, lower = (_without_upright_ends(side) for side in sides)
    if len(upper) < MIN_AREA_POINTS or len(lower) < 2 or np.ptp(lower[:, 1]) > 0.01 or not area.fill:
        return area
    probes = upper[:: len(upper) // 5]
    if any(np.median(polylines.distances_to_line(probes, line.points)) < 1 for line in lines):
        return area
    return replace(area, points=upper, pen=area.pen or Pen(area.fill, 0.0), fill=None)


def _without_upright_ends(side: Floats) -> Floats:
    onward = np.flatnonzero(np.diff(side[:, 0]) > 0.01)
    return side[onward[0] : onward[-1] + 2] if len(onward) else side[:0]
