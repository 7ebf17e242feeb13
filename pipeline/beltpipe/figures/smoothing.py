"""The fit of any chart's series, to draw on its overlay."""

import numpy as np

from beltpipe.charts.files.overlay import DrawnFit
from beltpipe.charts.model import Chart, Series
from beltpipe.figures.strokes import Reading, traced_member
from beltpipe.splines.measured import fit_measured
from beltpipe.splines.spline import PoorFitError

DRAWN_POINTS = 300


def smooth_series(series: Series, chart: Chart) -> DrawnFit | None:
    """As y of x, or else as x of y. None for a line that is neither, such as a loop."""
    for along_y in (False, True):
        member = traced_member(Reading(chart, swapped=along_y), series, {})
        try:
            fitted = fit_measured(member, None)
        except PoorFitError:
            continue
        spaced = np.geomspace if fitted.x_scale == "log" else np.linspace
        stops = spaced(*fitted.domain, DRAWN_POINTS)
        low, values, high = np.array([fitted.edges(stop) for stop in stops]).T
        residuals = np.array([point.y - fitted.edges(point.x)[1] for point in member.points])
        residuals_at = np.array([point.x for point in member.points])
        x, y = (values, stops) if along_y else (stops, values)
        index = next((k for k, other in enumerate(chart.series) if other is series), None)
        return DrawnFit(x, y, low, high, residuals, residuals_at, along_y, index)
    return None
