from math import cos, radians, sin, sqrt

import pytest
from pytest import approx

from beltdata import InputError
from support.calculator import failed, printed_case, sizer, starter_case, warns

sorter = sizer("conveyor", printed_case("Sorting conveyor for unit goods"))
bulk = sizer("bulk-conveyor", starter_case("bulk-conveyor"))
G = 9.81
ON_TABLE = 0.33 * G * (1200 + 75.6) + 0.033 * G * (75.6 + 570)
ON_ROLLERS = 0.033 * G * (1200 + 151.2 + 570)


@pytest.mark.parametrize(
    ("changes", "pull"),
    [
        ({"support": "rollers"}, ON_ROLLERS),
        ({"support": "table_both_runs", "return_load_kg": 300}, 0.33 * G * (1200 + 300 + 151.2)),
        ({"support": "rollers", "incline_deg": 10}, ON_ROLLERS + G * 1200 * sin(radians(10))),
        ({"incline_deg": -5}, ON_TABLE - G * 1200 * sin(radians(5))),
        ({"accumulation": True}, ON_TABLE + 0.33 * G * 1200),
        ({"load_kg": None, "motor_power_kw": 5.5}, 5.5 * 0.8 * 1000 / 0.8),
    ],
)
def test_every_load_case(changes, pull):
    assert sorter(**changes).effective_pull_n == approx(pull)


def test_downhill_is_sized_on_the_braking_force_or_the_empty_belt():
    steep = sorter(support="rollers", incline_deg=-15)
    assert steep.braking and steep.effective_pull_n == approx(G * 1200 * sin(radians(15)) - ON_ROLLERS)
    assert steep.elongation_pct == approx(steep.effective_pull_n * (1.5 - 0.25) / (8 * 600))
    balanced = sorter(support="rollers", incline_deg=-3)
    assert balanced.effective_pull_n == approx(0.033 * G * (151.2 + 570)) and warns(balanced, "empty belt")


def test_elongation_at_each_drive_position():
    pull, slack = ON_TABLE, ON_TABLE / 2
    assert sorter(drive_position="head").elongation_pct == approx((pull / 2 + 2 * slack) / (2 * 8 * 600))
    assert sorter(drive_position="tail").elongation_pct == approx(
        (pull / 2 + 2 * slack + pull) / (2 * 8 * 600)
    )


def test_shaft_loads_at_other_wraps():
    belt = sorter(driver_wrap_deg=210, drum_wrap_deg=15)
    tight, slack = 1.4 * ON_TABLE, 0.4 * ON_TABLE
    assert belt.driver_shaft_load_n == approx(
        sqrt(tight**2 + slack**2 - 2 * tight * slack * cos(radians(210)))
    )
    assert belt.tight_drum_shaft_load_n == approx(2 * tight * sin(radians(7.5)))
    assert belt.static_shaft_load_n == approx(2 * ON_TABLE * (1.4 - 0.62) * sin(radians(105)))


def test_a_gravity_take_up():
    belt = sorter(take_up="gravity", take_up_wrap_deg=150, take_up_drum_weight_n=400)
    assert belt.counterweight_n == approx(2 * ON_TABLE / 2 * cos(radians(30 / 2)) - 400)
    assert "screw" in failed(sorter(take_up="gravity", reversing=True))["take_up"]


def test_holes_weaken_the_belt_and_stronger_types_are_offered():
    belt = sorter(hole_count=20, hole_diameter_mm=10)
    assert belt.belt_load_n_per_mm == approx(1.5 * ON_TABLE / 400)
    assert "belt_type" in failed(belt) and belt.belt_types[0] == "E 12/3"


def test_a_suspect_type_is_checked_with_a_warning_but_not_offered():
    assert warns(sorter(belt_type="e3/2", load_kg=900), "suspect")
    assert "E 3/2" not in sorter(belt_type=None, load_kg=900).belt_types


@pytest.mark.parametrize(
    ("changes", "check", "words"),
    [
        ({"drum": "steel", "wet": True}, "c1", "not recommended"),
        ({"underside": "V1", "drum": "steel", "wet": True}, "c3", "not recommended"),
        ({"underside": "V3"}, "table_friction", "give table_friction"),
        ({"underside": "V2H"}, "c3", "give c3"),
        ({"underside": "A0"}, "c1", "Give c1"),
        ({"driver_wrap_deg": 150}, "c1", "180 to 240"),
        ({"motor_power_kw": 4}, "motor", "larger"),
        ({"driver_diameter_mm": 200}, "driver_diameter", "larger"),
    ],
)
def test_what_the_tables_rule_out_or_lack(changes, check, words):
    assert words in failed(sorter(**changes))[check]


def test_holes_across_the_whole_width_are_refused():
    with pytest.raises(InputError, match="hole_count"):
        sorter(hole_count=60, hole_diameter_mm=10)


def test_bulk_capacity_mass_flow_and_pull():
    belt, capacity = bulk(conveyor_length_m=50, bearings="plain", scraper_pull_n=100), 135 * 1.2 * 0.97
    load = capacity * 1.4 / 3.6 / 1.2 * 50
    assert (belt.capacity_m3_per_h, belt.least_capacity_m3_per_h) == approx((capacity, 0.7 * capacity))
    assert belt.mass_flow_t_per_h == approx(1.3 * capacity)
    assert belt.effective_pull_n == approx(
        G * 1.9 * 0.05 * (load + 260 + 420) + G * load * sin(radians(8)) + 100
    )


def test_a_flat_belt_s_capacity_has_the_shifted_row_corrected():
    belt = bulk(trough_deg=0, surcharge_deg=0, width_mm=400, incline_deg=0, belt_speed_m_per_s=1)
    assert (belt.capacity_m3_per_h, belt.grade) == (25, "corrected") and warns(belt, "side profiles")


def test_idler_spacing():
    loaded = {"load_kg": 1800, "belt_mass_kg_per_m": 5}
    assert bulk(**loaded).idler_spacing_mm == approx(8 * 3000 / 50)
    assert bulk(**loaded, sag_mm=10).idler_spacing_mm == approx(sqrt(10 * 800 * 3000 / 50))
    assert bulk(**loaded, belt_force_n=30_000).idler_spacing_mm == 2 * 650


def test_bulk_limits():
    assert "incline" in failed(bulk(material="potatoes", incline_deg=-13))
    assert warns(bulk(incline_deg=18), "16 to 22")
    assert warns(bulk(material="clinker"), "give max_incline_deg")
    assert "20, 30" in failed(bulk(trough_deg=10))["table_capacity_m3_per_h"]


def test_downhill_nothing_that_may_be_absent_is_counted_on_to_brake():
    falling = {"support": "rollers", "incline_deg": -15}
    assert sorter(**falling, accumulated_load_kg=600).effective_pull_n == sorter(**falling).effective_pull_n
    both_runs = sorter(support="table_both_runs", incline_deg=-30, return_load_kg=100)
    assert both_runs.braking and both_runs.effective_pull_n == approx(
        G * (1200 * 0.5 - 0.33 * (1200 + 151.2))
    )


def test_a_pull_given_downhill_must_say_whether_it_brakes():
    given = {"load_kg": None, "effective_pull_n": 3000, "incline_deg": -15, "take_up": "gravity"}
    with pytest.raises(InputError, match="Give braking"):
        sorter(**given)
    assert "take_up" in failed(sorter(**given, braking=True))
    assert "motor" in failed(sorter(**given, braking=False, efficiency=None, motor_power_kw=2))


def test_a_material_that_the_tables_group_differently_takes_the_lower_limit():
    assert "at most 16°" in failed(bulk(material="ash", incline_deg=17))["incline"]
