"""Tell the numbers that name curves from those that belong to a scale."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beltpipe.charts.axes.numbers import parse_number
from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.axes.scales import Ruler
from beltpipe.charts.model import Text
from beltpipe.charts.supplier import Stroke
from beltpipe.page import boxes, polylines

MAX_END_DISTANCE_HEIGHTS = 1.5
MIN_READINGS = 5  # fewer may be names that stand at their own values by chance


def drop_scales_of_curve_names(
    plot: Plot, strokes: Sequence[Stroke], texts: Sequence[Text]
) -> tuple[Plot, list[Text]]:
    """Numbers that each stand at the end of a curve name those curves, even if they lie on a scale.

    Returns the plot, and its phrases with those names among them.
    """
    # In a picture a side scale's own line is traced with its ticks, and so is not square.
    curves = [s for s in strokes if not s.square and boxes.box_gap(s.bbox, plot.frame) == 0]
    ends = np.array([curve.points[[0, -1]] for curve in curves]).reshape(-1, 2)

    def names_curves(side: Ruler) -> bool:
        gaps = [polylines.distances_to_box(ends, label.bbox).min(initial=np.inf) for label in side.labels]
        return len(gaps) <= len(curves) and max(gaps) < MAX_END_DISTANCE_HEIGHTS * side.height

    def is_foreign(side: Ruler) -> bool:
        """Above the frame, another chart may end."""
        return side.horizontal and (side.line_at or np.inf) < side.band[0] and side.band[1] < plot.frame[1]

    named = [side for side in plot.sides if names_curves(side)]
    sides = tuple(side for side in plot.sides if side not in named and not is_foreign(side))
    return replace(plot, sides=sides), [*texts, *(label for side in named for label in side.labels)]


def find_readings_of_x(texts: Sequence[Text], plot: Plot) -> set[Text]:
    """Return the numbers in the frame that each state x where they stand: they tag guide lines."""
    found = set()
    for text in (text for text in texts if boxes.encloses(plot.frame, text.bbox)):
        if (value := parse_number(text.text.replace(",", "."))) and value > 0:
            x0, _, x1, _ = boxes.grow(text.bbox, text.line_height)
            found |= {text} if x0 < plot.x.fit.axis.position_of(value) < x1 else set()
    return found if len(found) >= MIN_READINGS else set()
