"""Find the chart beside a figure that does the work of its side scales, as in a nomogram."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from beltpipe.charts.model import Chart
from beltpipe.figures.axes import check_bounds, match_axes
from beltpipe.figures.members import OrientedChart
from beltpipe.specs.curves import CurveSpec
from beltpipe.specs.phrases import Wordings

# How far two panels' scales may differ on the page, and still be one scale.
MAX_SHIFT_PT = 1.0


def find_side_panels(
    main: OrientedChart, charts: Sequence[Chart], spec: CurveSpec, wordings: Wordings
) -> Iterator[OrientedChart]:
    """Yield the charts that share the main chart's y axis, and whose other axis names `spec`'s y."""
    is_across = main.y.horizontal
    along = slice(0 if is_across else 1, None, 2)
    span = np.array(main.chart.bbox)[along]
    for chart in charts:
        start, end = np.array(chart.bbox)[along]
        if start >= span[1] or end <= span[0]:
            continue
        match = match_axes(chart, spec, wordings, "horizontal" if is_across else "vertical")
        if not match or match.reading.x.horizontal != is_across:
            continue
        shared = replace(match.reading, x_factor=main.y_factor)
        with np.errstate(all="ignore"):
            is_shared = np.abs(shared.x.position_of(main.y.value_at(span)) - span).max() <= MAX_SHIFT_PT
        reading = match.reading if match.named == 2 else shared
        is_named = wordings.found(spec.y.titles, reading.y.title)
        if is_named and (match.named == 2 or is_shared) and not check_bounds(reading, spec):
            yield reading
