"""Fit a spline to any chart's series, and sample a fit for drawing."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from beltpipe.charts.files.overlay import DrawnFit
from beltpipe.charts.model import Chart, Series
from beltpipe.figures.members import OrientedChart, series_to_member
from beltpipe.specs.points import MemberPoints
from beltpipe.splines.measured import fit_measured
from beltpipe.splines.spline import Fitted, PoorFitError

DRAWN_POINTS = 200


def sample_fit(fitted: Fitted, member: MemberPoints) -> DrawnFit:
    """Return the spline and its band at evenly spaced x, and the residual of each of the member's points."""
    stops = (np.geomspace if fitted.x_scale == "log" else np.linspace)(*fitted.domain, DRAWN_POINTS)
    low, values, high = np.array([fitted.edges(stop) for stop in stops]).T
    at, residuals = np.array([(point.x, point.y - fitted.edges(point.x)[1]) for point in member.points]).T
    return DrawnFit(stops, values, low, high, residuals, at)


def smooth_series(series: Series, chart: Chart) -> DrawnFit | None:
    """Fit y as a function of x, or else x of y. None for a line that is neither, such as a loop."""
    for along_y in (False, True):
        member = series_to_member(OrientedChart(chart, swapped=along_y), series, {})
        with suppress(PoorFitError):
            fit = replace(sample_fit(fit_measured(member, None), member), series=chart.series.index(series))
            return replace(fit, x=fit.y, y=fit.x, along_y=True) if along_y else fit
    return None
