from math import pi

import pytest
from pytest import approx

from beltdata import InputError
from support.calculator import failed, printed_case, sizer, warns

linear = sizer("timing-belt", printed_case("Open linear drive, with the printed width") | {"width_mm": None})
conveying = sizer("timing-belt", printed_case("Spliced conveying belt"))


def test_the_catalogue_s_32_mm_belt_is_too_narrow():
    assert failed(linear(width_mm=32)).keys() == {"width"}
    belt = linear()
    assert (belt.width_mm, belt.allowable_tension_n, belt.ok, belt.grade) == (50, 8640, True, "printed")
    assert (belt.clamp_plate_l_mm, belt.warnings) == (120, ())


def test_the_tension_can_decide_the_width():
    belt = linear(power_kw=None, torque_nm=80, driver_teeth=40, driver_speed_rpm=20, load_variation="steady")
    assert belt.effective_pull_n == approx(2000 * 80 / (40 * 8 / pi))
    assert belt.min_width_mm < 16 and belt.max_tension_n > 2470 and belt.width_mm == 25


def test_a_vertical_drive_lifts_the_whole_weight():
    belt = linear(application="vertical", power_kw=None, load_kg=100, acceleration_m_per_s2=2)
    assert belt.effective_pull_n == belt.pretension_n == approx(100 * (2 + 9.81))


def test_friction_comes_from_the_guide():
    assert conveying(friction=None, guide="pu_polyamide").effective_pull_n == conveying().effective_pull_n


def test_both_pitches_are_tried():
    assert linear(pitch_mm=None).passing_pitches_mm == (8,)
    heavy = conveying(pitch_mm=None, load_kg=900)
    assert (heavy.pitch_mm, heavy.ok) == (14, True)
    hopeless = conveying(pitch_mm=None, load_kg=9000)
    assert not hopeless.ok and hopeless.width_mm is None and warns(hopeless, "fails too")


def test_a_diameter_gives_the_nearest_listed_pulley():
    assert linear(driver_teeth=None, driver_diameter_mm=50).driver_teeth == 20


def test_the_44_tooth_pulley_is_the_corrected_one():
    belt = linear(driver_teeth=44, power_kw=0.5)
    assert (belt.width_mm, belt.pulley_pitch_diameter_mm, belt.grade) == (16, 112.05, "corrected")


def test_a_spliced_belt_has_whole_teeth_and_a_least_length():
    assert conveying(centre_distance_mm=5001).length_mm == 10_312
    assert "900" in failed(conveying(centre_distance_mm=200))["length"]


def test_a_larger_second_pulley_takes_teeth_out_of_mesh():
    assert linear(driven_teeth=80, centre_distance_mm=200).teeth_in_mesh == 7


def test_an_omega_drive():
    belt = linear(application="omega", outer_idler_mm=100, omega_offset_mm=150)
    assert belt.outer_idler_pitch_diameter_mm == approx(103.1)
    straight = 2000 - 50.93 - 103.1 + 2 * 150
    assert belt.length_mm == approx(straight + pi * 50.93 / 2 + 2 * pi * 103.1 / 4, rel=1e-5)
    assert linear(application="omega").length_mm is None


@pytest.mark.parametrize(
    ("changes", "check"),
    [
        ({"driver_teeth": 18, "power_kw": 0.2}, "teeth"),
        ({"inner_idler_mm": 40}, "inner_idler"),
        ({"outer_idler_mm": 90}, "outer_idler"),
        ({"temperature_c": 90}, "temperature"),
        ({"driver_speed_rpm": 20_000}, "tooth_rating_n_per_cm"),
        ({"power_kw": 10}, "width"),
    ],
)
def test_limits(changes, check):
    assert failed(linear(**changes)).keys() == {check}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"width_mm": 40}, "16, 25, 32, 50"),
        ({"pitch_mm": 10}, "8, 14"),
        ({"torque_nm": 5}, "only one of torque_nm, power_kw"),
        ({"driver_speed_rpm": 0}, "standstill"),
        ({"driver_teeth": 20.5}, "whole number"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(InputError, match=words):
        linear(**changes)
