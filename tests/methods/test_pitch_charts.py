"""The choice of pitch where a bundle has the selection charts. The charts here are invented."""

import json
from hashlib import sha256

import pytest

from beltdata import Bundle, methods
from beltdata.calc.html_sheet import html_sheet
from support.calculator import BUNDLE, sizer, warns

NAME = "eagle_pd.pitch_by_power"
drive = sizer(
    "timing-belt",
    {"application": "linear", "driver_teeth": 40, "driver_speed_rpm": 1000, "load_variation": "steady"},
)


def as_zones():
    """8 mm up to 3 kW, and 14 mm from there to 10 kW."""
    zones = [
        {
            "name": name,
            "grade": "digitised",
            "polygon": [[0, low], [4000, low], [4000, high], [0, high]],
            "band": {"x": 10, "y": 0.1},
        }
        for name, low, high in (("8", 0, 3), ("14", 3, 10))
    ]
    axes = {"x": {"name": "speed_rpm", "domain": [0, 4000]}, "y": {"name": "power_kw", "domain": [0, 10]}}
    chart = json.dumps({"name": NAME, "title": "Pitch", "section": "1", "zones": zones, **axes}).encode()
    files = BUNDLE.files()
    descriptor = json.loads(files["datapackage.json"])
    digest = f"sha256:{sha256(chart).hexdigest()}"
    descriptor["resources"].append(
        {"name": f"{NAME}.zones", "role": "zones", "path": "pitch.json", "bytes": len(chart), "hash": digest}
    )
    return Bundle(files | {"pitch.json": chart, "datapackage.json": json.dumps(descriptor).encode()})


def as_limit_lines():
    """The same, as the curves that users' points give."""
    line = {"grade": "digitised", "domain": [0, 4000], "breaks": [0, 4000], "x_scale": "linear"}
    line |= {"y_scale": "linear", "band": {"at": [0], "half_width": [0]}}
    members = [
        line | {"parameters": {"pitch_mm": pitch}, "coefficients": [[0, 0, 0, most_kw]]}
        for pitch, most_kw in ((8, 3), (14, 10))
    ]
    document = {**BUNDLE.curve(NAME).document, "members": members}
    return BUNDLE.replacing({f"curves/{NAME}.json": json.dumps(document).encode()})


@pytest.fixture(params=[as_zones, as_limit_lines])
def charted(request):
    return request.param()


def test_the_chart_chooses_among_the_pitches_that_pass(charted):
    assert drive(power_kw=4).pitch_mm == drive(charted, power_kw=2).pitch_mm == 8
    belt = drive(charted, power_kw=4)
    assert (belt.pitch_mm, belt.passing_pitches_mm, belt.grade) == (14, (8, 14), "digitised")
    assert html_sheet(methods.find("timing-belt"), belt, charted).count('class="operating-point"') == 2


def test_a_pitch_given_against_the_chart_is_kept_with_a_warning(charted):
    belt = drive(charted, power_kw=4, pitch_mm=8)
    assert belt.verdict == "pass" and warns(belt, "chart gives a pitch of 14 mm")


def test_beyond_the_chart_the_checks_alone_decide(charted):
    assert drive(charted, power_kw=4, driver_speed_rpm=4500).pitch_mm == 8
