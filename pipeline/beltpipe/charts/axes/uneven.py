"""A scale that is neither linear nor log, known only at its labelled ticks."""

from collections.abc import Sequence

import numpy as np

from beltpipe.charts.axes.calibrate import AxisFit, fit_axis
from beltpipe.charts.axes.numbers import readings
from beltpipe.charts.axes.rules import Rules
from beltpipe.charts.axes.runs import middle_of, usual_height
from beltpipe.charts.model import Axis, Text
from beltpipe.page import boxes

MIN_LABELS = 4
# In text heights: how long a tick is at most, and how far from its label, ahead and aside.
MAX_TICK_HEIGHTS = 2.0
MAX_GAP_HEIGHTS = 1.5
MAX_OFFSET_HEIGHTS = 0.8


def fit_uneven(row: Sequence[Text], rules: Rules, horizontal: bool) -> AxisFit | None:
    """None unless the values run one way, and each stands at a short tick of its own."""
    if len(row) < MIN_LABELS:
        return None
    values = np.array(readings([label.text for label in row], row[0].ocr)[0].values, dtype=float)
    if not ((np.diff(values) > 0).all() or (np.diff(values) < 0).all()):
        return None
    lines, height = rules.along(not horizontal), usual_height(row)
    distances = lines.distance_to(*boxes.span(boxes.union(t.bbox for t in row), not horizontal))
    ticks = lines.at[
        (distances < MAX_GAP_HEIGHTS * height) & (lines.end - lines.start < MAX_TICK_HEIGHTS * height)
    ]
    if len(ticks) < len(row):
        return None
    middles = np.array([middle_of(label, horizontal) for label in row])
    positions = ticks[np.abs(middles[:, None] - ticks).argmin(axis=1)]
    if np.abs(positions - middles).max() > MAX_OFFSET_HEIGHTS * height or (np.diff(positions) <= 0).any():
        return None
    even = fit_axis(row, positions.tolist(), horizontal)
    if even and even.snapped == len(row):
        return even
    marks = tuple(zip(positions.tolist(), values.tolist(), strict=True))
    extent = (float(values.min()), float(values.max()))
    axis = Axis(
        "linear", (marks[0], marks[-1]), "", 0.0, horizontal, extent, tuple(values.tolist()), None, marks
    )
    return AxisFit(
        axis, ("it is neither linear nor log, and is read between its labels",), (), tuple(row), len(row)
    )
