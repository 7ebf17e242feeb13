import json
from math import log, pi, sqrt

import pytest
from pytest import approx

from support.calculator import BUNDLE, edited, failed, sizer, starter_case, warns

drive = sizer("htd-tension", starter_case("htd-tension"))
SPAN_MM = sqrt(500**2 - (152.79 - 76.39) ** 2 / 4)
PULL_N = 3000 * 60_000 / (pi * 76.39 * 1450)


def test_an_own_reading_gives_the_deflection():
    result = drive()
    assert (result.effective_pull_n, result.deflection_mm) == approx((PULL_N, 18 * SPAN_MM / 1000))
    assert result.ok and result.overrides == {"chart_reading": 18}


def test_with_no_chart_and_no_reading_there_is_no_deflection():
    result = drive(chart_reading=None, width_mm=20)
    assert (result.deflection_mm, result.test_force_n, result.grade) == (None, None, "missing")
    assert "give chart_reading" in failed(result)["chart_reading"] and warns(result, "give test_force_n")
    assert result.free_span_mm == approx(SPAN_MM)


def test_a_bundle_that_has_the_chart_and_the_forces_is_read():
    path = "curves/htd.deflection.json"
    line = {
        "parameters": {"pitch": "8M"}, "grade": "digitised", "x_scale": "log", "y_scale": "log",
        "domain": [10, 10_000], "breaks": [log(10), log(10_000)], "coefficients": [[0, 0, -0.5, log(100)]],
        "band": {"at": [0], "half_width": [0.01]},
    }  # fmt: skip
    bundle = BUNDLE.replacing(
        {path: json.dumps(json.loads(BUNDLE.files()[path]) | {"members": [line]}).encode()}
    )
    result = drive(bundle, chart_reading=None)
    assert (result.chart_reading, result.grade) == (approx(100 * sqrt(10 / PULL_N)), "digitised")
    with_forces = edited("tables/htd.test_force.csv", "8M,8 M,missing", "8M,8 M,1.5")
    assert drive(with_forces, width_mm=20).test_force_n == 30


@pytest.mark.parametrize(("measured", "verdict"), [(8, "too_tight"), (9, "correct"), (10, "too_slack")])
def test_a_measured_deflection_gets_a_verdict(measured, verdict):
    result = drive(measured_deflection_mm=measured)
    assert (result.verdict, result.ok) == (verdict, verdict == "correct")
    assert warns(result, "our convention")
