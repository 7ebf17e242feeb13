"""Drop the side scales that are really the names of curves, or belong to another chart."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.axes.scales import Ruler
from beltpipe.charts.model import Text
from beltpipe.charts.supplier import Stroke
from beltpipe.page import boxes, polylines

MAX_END_DISTANCE_HEIGHTS = 1.5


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
        """Two numbers beside the main scale are misread labels of it. Above, another chart may end."""
        if side.horizontal:
            return side.line_at is not None and side.line_at < side.band[0] and side.band[1] < plot.frame[1]
        return side.labels[0].ocr and len(side.fit.labels) == 2 and side.band[1] < plot.frame[0]

    named = [side for side in plot.sides if names_curves(side)]
    sides = tuple(side for side in plot.sides if side not in named and not is_foreign(side))
    phrases = list(texts)
    for side in named:  # the unit above or below a column of names is no part of the nearest one
        phrases = [p for p in phrases if not _heads_column(p, side)]
    for label in (label for side in named for label in side.labels):
        if rest := next((phrase for phrase in phrases if _follows(phrase, label)), None):
            phrases.remove(rest)
            label = replace(
                label, text=f"{label.text} {rest.text}", bbox=boxes.union([label.bbox, rest.bbox])
            )
        phrases.append(label)
    return replace(plot, sides=sides), phrases


def _heads_column(phrase: Text, side: Ruler) -> bool:
    is_in_line = boxes.span_gap(phrase.bbox[::2], side.band) < -0.5 * boxes.size(phrase.bbox)[0]
    is_beyond = 0 < boxes.span_gap(phrase.bbox[1::2], side.bbox[1::2]) < side.height
    return not side.horizontal and is_in_line and is_beyond and not any(map(str.isdigit, phrase.text))


def _follows(phrase: Text, label: Text) -> bool:
    in_line = boxes.span_gap(phrase.bbox[1::2], label.bbox[1::2]) < -label.line_height / 2
    return in_line and not phrase.angle_deg and 0 <= phrase.bbox[0] - label.bbox[2] < label.line_height
