"""An ordinary design that falls in a gap of a table gets an answer, or is told the one input to give."""

import re
from math import radians, sin

import pytest
from pytest import approx

from beltdata import InputError, methods
from support.calculator import NEWEST, sizer, starter_case, warns
from support.designs import designs, size

G = 9.81


def changed(method, **changes):
    return sizer(method, starter_case(method))(NEWEST, **changes)


@pytest.mark.parametrize(
    ("method", "changes", "result", "value", "words"),
    [
        ("conveyor", {"driver_wrap_deg": 270}, "c1", 1.3, "up to 240°"),
        ("bulk-conveyor", {"surcharge_deg": 15, "load_kg": 2000}, "capacity_m3_per_h", 157.14, "10°"),
        ("bulk-conveyor", {"trough_deg": 25, "load_kg": 2000}, "capacity_m3_per_h", 128.04, "20° trough"),
        ("bulk-conveyor", {"width_mm": 1600, "load_kg": 2000}, "capacity_m3_per_h", 818.292, "1400 mm"),
        ("bulk-conveyor", {"conveyor_length_m": 12}, "c4", 2 * 25 / 12, "not printed for 12 m"),
        ("bulk-conveyor", {"conveyor_length_m": 250}, "c4", 1.3, "not printed for 250 m"),
        ("positive-drive", {"belt_speed_m_per_s": 1}, "service_factor", 0.9, "at that speed too"),
        ("flat-drive", {"coating": "GG", "driver_speed_rpm": 960}, "centrifugal_elongation_pct", 0.1, "LT"),
    ],
)  # fmt: skip
def test_the_safe_neighbour_is_taken_and_named(method, changes, result, value, words):
    answer = changed(method, **changes)
    assert (answer.verdict, answer.results[result]) == ("pass", approx(value)) and warns(answer, words)


def test_a_short_conveyor_brakes_with_the_least_resistance_that_the_table_allows():
    belt = changed("bulk-conveyor", conveyor_length_m=12, incline_deg=-15, load_kg=600, roller_mass_kg=40)
    assert belt.effective_pull_n == approx(G * (600 * sin(radians(15)) - 2 * 0.025 * (600 + 260 + 40)))


@pytest.mark.parametrize(
    ("method", "changes", "name", "value"),
    [
        ("conveyor", {"driver_wrap_deg": 175}, "c1", 1.53),
        ("conveyor", {"underside": "V2H"}, "c3", 30),
        ("bulk-conveyor", {"width_mm": 300}, "table_capacity_m3_per_h", 20),
        ("positive-drive", {"dirty": True}, "service_factor", 0.7),
        ("flat-drive", {"coating": "GG"}, "centrifugal_elongation_pct", 0.2),
        ("live-roller", {"incline_deg": 2}, "pull_factor", 4),
    ],
)
def test_with_no_safe_neighbour_the_one_input_is_named_and_suffices(method, changes, name, value):
    (check,) = (check for check in changed(method, **changes).checks if not check.ok)
    assert check.cause == "value_lacking" and re.search(f"[Gg]ive {name}", check.detail)
    assert changed(method, **changes, **{name: value}).ok


@pytest.mark.parametrize(
    ("method", "changes"),
    [
        ("conveyor", {"drum": "steel", "wet": True}),
        ("conveyor", {"driver_diameter_mm": 50}),
        ("timing-belt", {"load_kg": 5000}),
        ("flat-drive", {"power_kw": 1500}),
    ],
)
def test_a_broken_limit_is_not_called_a_lacking_value(method, changes):
    checks = changed(method, **changes).to_dict()["checks"]
    assert {check["cause"] for check in checks if not check["ok"]} == {"limit_broken"}
    assert {check["cause"] for check in checks if check["ok"]} <= {""}


def test_a_check_still_unpacks_as_three():
    name, ok, _ = changed("conveyor", driver_wrap_deg=175).checks[0]
    assert (name, ok) == ("c1", False)


@pytest.mark.parametrize("method", methods.NAMES)
def test_an_input_that_is_asked_for_exists_and_is_not_then_refused(method):
    fields = methods.find(method).case.fields
    narrow_mini = starter_case(method) | {"belt": "tpu20_pro_mini", "width_mm": 150}
    extra = [(narrow_mini, size(method, narrow_mini))] if method == "positive-drive" else []
    for case, result in [*designs(method), *extra]:
        said = " ".join([*result.review, *(check.detail for check in result.checks if not check.ok)])
        for name in set(re.findall(r"[Gg]ive (?:a |that as )?(\w+_\w+)", said)):
            values = fields[name].choices(NEWEST) or [0.5, 20, 200, 2000]
            assert any(is_accepted(method, case | {name: value}) for value in values), (name, case)


def is_accepted(method, case):
    try:
        return bool(size(method, case))
    except InputError:
        return False


def test_a_width_is_picked_clear_of_the_consult_zone():
    case = {"tension_member": "aramid_fabric", "coating": "GG", "nominal_pull_n_per_mm": 25}
    belt = changed("flat-drive", **case, shaft_load_1pct_n_per_mm=60)
    # At a c4 of 0.8 % type 25 carries 25 N/mm, so 2949 N need 118 mm and the band's margin.
    assert (belt.verdict, belt.base_elongation_pct, belt.width_mm) == ("pass", approx(0.8), 140)


def test_an_oversized_sprocket_is_picked_above_the_least():
    assert changed("positive-drive", oversized_sprocket=True).sprocket_teeth == 9
    assert changed("positive-drive", oversized_sprocket=True, belt="tpu20_pro_mini").sprocket_teeth == 10
