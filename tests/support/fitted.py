"""Measured members for the fit, and a fit as the evaluator reads it."""

import json
from dataclasses import replace

from beltdata.reader import spline
from beltpipe.specs.points import MemberPoints, PageGeometry, Point
from beltpipe.stages.fit.document import serialise_member


def stroke(x, y, line_width=1.0, error=0.0, joined=True, **fields):
    """A line on a chart 300 points square, whose linear axes run from 0 to 100."""
    drawn = PageGeometry(3, 3, error, error, line_width, 300, joined)
    return replace(
        typed(x, y), **{"x_scale": "linear", "y_scale": "linear", "band_pct": 0, "drawn": drawn} | fields
    )


def typed(x, y):
    points = [Point(float(f"{at:.7g}"), float(f"{value:.7g}")) for at, value in zip(x, y, strict=True)]
    return MemberPoints(
        {}, "digitised", points=points, x_scale=None, y_scale=None, band_pct=1, source={"kind": "points"}
    )


def evaluated(member, fitted):
    return spline.Member(
        json.loads(json.dumps(serialise_member(replace(member, source={"kind": "points"}), fitted)))
    )
