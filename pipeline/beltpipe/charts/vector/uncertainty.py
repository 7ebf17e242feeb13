"""Error bars and confidence bands, which go with a curve and are none themselves."""

from collections.abc import Sequence

import numpy as np

from beltpipe.charts.model import Floats
from beltpipe.charts.vector.drawing import Shape
from beltpipe.charts.vector.strokes import Stroke

MAX_CAP_PT = 24.0
MIN_CAPS = 6
MIN_BAND_PT = 30.0


def without_error_bars(strokes: Sequence[Stroke]) -> list[Stroke]:
    """A bar ends at the middle of each cap. Side by side, the caps would pass for a curve's dashes."""
    bars = [stroke for stroke in strokes if len(stroke.points) == 2 and stroke.square]
    caps = [bar for bar in bars if bar.length < MAX_CAP_PT]
    if len(caps) < MIN_CAPS:
        return list(strokes)
    from scipy.spatial import KDTree

    ends = KDTree(np.vstack([bar.points for bar in bars]))
    found: set[Stroke] = set()
    for cap, near in zip(
        caps, ends.query_ball_point([c.points.mean(axis=0) for c in caps], 0.1), strict=True
    ):
        stems = (bars[end // 2] for end in near)
        if any(stem.level != cap.level and stem.pen.colour == cap.pen.colour for stem in stems):
            found.add(cap)
    return [stroke for stroke in strokes if stroke not in found or len(found) < MIN_CAPS]


def without_bands(shapes: Sequence[Shape]) -> list[Shape]:
    """A band is filled, and runs out on one side of a line and back on the other."""
    wide = [shape for shape in shapes if shape.size > MIN_BAND_PT and not shape.square]
    lines = [shape for shape in wide if shape.pen and not shape.closed]
    ends = np.array([line.bbox[::2] for line in lines]).reshape(-1, 2)
    bands = set()
    for shape in wide:
        if shape.fill and shape.closed:
            alongside = np.flatnonzero(np.abs(ends - shape.bbox[::2]).max(axis=1) < 1)
            if any(_lies_within(lines[k].points, shape.points) for k in alongside):
                bands.add(shape)
    return [shape for shape in shapes if shape not in bands]


def _lies_within(line: Floats, outline: Floats) -> bool:
    ring = np.roll(outline[:-1], -int(outline[:-1, 0].argmin()), axis=0)
    turn = int(ring[:, 0].argmax())
    sides = ring[: turn + 1], np.vstack([ring[turn:], ring[:1]])[::-1]
    if any((np.diff(side[:, 0]) < -0.01).any() for side in sides):
        return False
    one, other = (np.interp(line[:, 0], *side.T) - line[:, 1] for side in sides)
    return bool((one * other < 0.1).mean() > 0.7)
