"""Apply the names that a user gives, each by a point on its curve."""

from dataclasses import replace

import numpy as np

from beltpipe.charts import placement
from beltpipe.charts.doubts import is_about_name
from beltpipe.charts.model import Chart, Hints
from beltpipe.page import boxes, polylines

# How far a hinted point may lie from its curve, as a share of the frame's diagonal.
MAX_LABEL_MISS = 0.05


def apply_hinted_labels(chart: Chart, hints: Hints) -> Chart:
    """Return the chart with each hinted name on the series nearest to its point."""
    series, warnings = list(chart.series), list(chart.warnings)
    hinted: set[int] = set()
    for label, point in hints.labels if series else ():
        position = placement.positions_of(np.array([point], dtype=float), chart.x, chart.y)
        position = placement.unsquared(position, chart)
        misses = np.array([polylines.distances_to_line(position, s.path)[0] for s in series])
        nearest = int(misses.argmin())
        if not misses[nearest] <= MAX_LABEL_MISS * boxes.diagonal(chart.bbox) or nearest in hinted:
            warnings.append(
                f"no curve of its own passes near {point[0]:g}, {point[1]:g}, the point given for {label!r}"
            )
            continue
        hinted.add(nearest)
        series = [
            replace(s, label="") if s.label == label and k not in hinted else s for k, s in enumerate(series)
        ]
        own = series[nearest]
        doubts = tuple(doubt for doubt in own.doubts if not is_about_name(doubt))
        if (own.label, own.doubts) == (label, doubts):
            warnings.append(f"the point given for {label!r} changes nothing: that is the curve's name")
        series[nearest] = replace(own, label=label, doubts=doubts)
    return replace(chart, series=tuple(series), warnings=tuple(warnings))
