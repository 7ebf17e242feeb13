from math import cos, radians, sin

import pytest
from pytest import approx

from beltdata import InputError
from support.calculator import failed, sizer, starter_case, warns

belt = sizer("positive-drive", starter_case("positive-drive"))
G = 9.81
SWAN_NECK = {"layout": "swan_neck", "conveyor_length_m": None, "sections": "1@0 3@45 2@0"}


def test_horizontal_with_accumulation_dirt_and_a_scraper():
    held = {"accumulation_length_m": 2, "accumulated_load_kg_per_m": 60, "accumulation_friction": 0.4}
    result = belt(**held, dirty=True, scraper=True, service_factor=0.6, oversized_sprocket=True)
    pull = 0.24 * 1.25 * 8 * 27 * G + 85 * 0.56 + 0.4 * 1.25 * 2 * 60 * G
    assert result.effective_pull_n == approx(pull)
    assert result.allowable_pull_n == approx(1.0 * 0.56 * 9 * 0.6 * 1000)
    assert result.motor_power_kw == approx(pull * 0.4 / 1000 / 0.8)


@pytest.mark.parametrize(
    "sections", ["1@0 3@45 2@0", "1 @ 0; 3 @ 45; 2 @ 0", [(1, 0), [3, 45], {"length_m": 2, "incline_deg": 0}]]
)
def test_a_swan_neck_is_the_sum_of_its_sections(sections):
    result = belt(**SWAN_NECK | {"sections": sections})
    rise = 3 * 27 * G * (0.24 * cos(radians(45)) + sin(radians(45)))
    assert result.effective_pull_n == approx(0.24 * 3 * 27 * G + rise)
    assert result.service_factor == 0.7 and result.needs_cleats and result.length_mm is None


@pytest.mark.parametrize(
    ("layout", "hours", "factor"), [("horizontal", 6, 1), ("inclined", 6, 0.9), ("troughed", 8, 0.7)]
)
def test_service_factors(layout, hours, factor):
    assert belt(layout=layout, hours_per_day=hours).service_factor == factor


@pytest.mark.parametrize(
    ("changes", "check"),
    [
        ({"dirty": True}, "service_factor"),
        ({"belt_speed_m_per_s": 1.1}, "service_factor"),
        ({"line_load_kg_per_m": 200}, "load"),
        ({"slider": "stainless steel"}, "slider"),
        ({"layout": "inclined", "incline_deg": 20, "cleats": False}, "cleats"),
        (SWAN_NECK | {"sections": "2@80"}, "incline"),
        (SWAN_NECK | {"width_mm": 1100}, "swan_neck_width"),
        ({"layout": "troughed", "trough_deg": 30}, "trough"),
        ({"belt": "tpu20_pro_mini", "width_mm": 1300}, "width"),
        ({"omega_drive": True, "sprocket_teeth": 10}, "sprocket"),
        ({"pretension_pct": 0.3}, "pretension"),
        ({"pretension_pct": 0, "scraper": True}, "scraper_pretension"),
        ({"temperature_c": -10}, "temperature"),
        ({"cleat_thickness_mm": 5}, "cleat_thickness"),
        ({"sprocket_teeth": 10, "side_wall_height_mm": 55}, "side_wall_sprocket"),
    ],
)
def test_limits(changes, check):
    result = belt(**changes)
    assert failed(result).keys() == {check} and result.effective_pull_n


def test_the_length_is_in_whole_pitches_and_grows_with_heat():
    result = belt(belt="tpu20_pro_mini", measured_length_mm=5000, temperature_c=60)
    assert result.length_mm == 197 * 25.5
    assert result.thermal_expansion_mm == approx(197 * 0.0255 * 0.17 * 40) and warns(
        result, "reached at 50 °C"
    )


@pytest.mark.parametrize(("width", "rollers"), [(250, 0), (400, 2), (560, 4), (1200, 8)])
def test_support_rollers_stand_within_150_mm(width, rollers):
    assert belt(width_mm=width).support_rollers == rollers


def test_downhill_never_gives_a_negative_load():
    result = belt(layout="inclined", incline_deg=-15, friction=0.1)
    assert result.braking and result.effective_pull_n == approx(
        8 * 27 * G * (sin(radians(15)) - 0.1 * cos(radians(15)))
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"incline_deg": 5},
        {"sections": "1@0"},
        SWAN_NECK | {"sections": "1 2"},
        {"accumulation_length_m": 2},
        {"series": "pro_mini"},
        {"belt_surface": "smooth_tpe"},
        {"slider": "stainless_steel", "friction": 0.58, "belt_surface": None},
    ],
)
def test_inputs_that_contradict_are_refused_by_name(changes):
    with pytest.raises(InputError, match=list(changes)[-1]):
        belt(**changes)


def test_an_omega_drive_takes_the_service_factor_for_back_flex_rollers():
    assert belt(omega_drive=True).service_factor == 0.7


def test_the_load_at_the_top_counts_where_it_exceeds_the_sum():
    result = belt(**SWAN_NECK | {"sections": "4@45 4@-45"})
    assert result.effective_pull_n == approx(4 * 27 * G * (0.24 * cos(radians(45)) + sin(radians(45))))


def test_the_smallest_sprocket_that_takes_the_side_wall_is_chosen():
    result = belt(belt="tpu20_pro", side_wall_height_mm=50)
    assert (result.sprocket_teeth, result.ok) == (10, True)
