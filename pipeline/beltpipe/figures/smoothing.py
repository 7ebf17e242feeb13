"""Fit a spline to any chart's series, and sample a fit for drawing."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from beltdata.reader.spline import Member
from beltpipe.charts.files.overlay import DrawnFit
from beltpipe.charts.model import Chart, Series
from beltpipe.figures.members import OrientedChart, series_to_member
from beltpipe.splines.measured import fit_measured
from beltpipe.splines.spline import PoorFitError

DRAWN_POINTS = 200


def sample_fit(member: Member) -> DrawnFit:
    """Return the spline and its band at evenly spaced x, and the residual of each of the member's points."""
    spaced = np.geomspace if member.document["x_scale"] == "log" else np.linspace
    x = spaced(member.start, member.end, DRAWN_POINTS)
    y, low, high = np.array([member.banded(at) for at in x]).T
    at, values = np.array(member.document["points"], dtype=float).T
    return DrawnFit(x, y, low, high, values - member.values(at), at)


def smooth_series(series: Series, chart: Chart) -> DrawnFit | None:
    """Fit y as a function of x, or else x of y. None for a line that is neither, such as a loop."""
    for along_y in (False, True):
        member = series_to_member(OrientedChart(chart, swapped=along_y), series, {})
        with suppress(PoorFitError):
            fit = replace(
                sample_fit(fit_measured(member, None).to_member(member.points)),
                series=chart.series.index(series),
            )
            return replace(fit, x=fit.y, y=fit.x, along_y=True) if along_y else fit
    return None
