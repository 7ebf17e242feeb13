"""One change to a design that passes, and the verdict that the catalogue calls for."""

import re
from math import cos, radians, sin

import pytest
from pytest import approx

from beltdata import InputError, methods
from support.calculator import BUNDLE, NEWEST, failed, sizer, starter_case

SWAN_NECK = {"layout": "swan_neck", "conveyor_length_m": None, "sections": "1@0 2@40 1@0", "cleats": True}
TROUGH = {"layout": "troughed", "trough_deg": 20}
HELD = {"accumulation_length_m": 2, "accumulation_friction": 0.3}
OMEGA = {"omega_drive": True, "backflex_diameter_mm": 200}
STEEP_BULK = {"conveyor_length_m": 200, "incline_deg": 16, "width_mm": 1400}
SLOPE = {"layout": "inclined", "incline_deg": 10}

FAILS = [
    ("flat-drive", {"base_elongation_pct": 1, "width_mm": 120}, "width"),
    ("flat-drive", {"temperature_c": 81}, "temperature"),
    ("flat-drive", {"temperature_c": -21}, "temperature"),
    ("flat-drive", {"pulley_width_mm": 50}, "pulley_width"),
    ("live-roller", {"temperature_c": 71}, "temperature"),
    ("live-roller", {"incline_deg": 20, "pull_factor": 3}, "pull_factor"),
    ("elastic-belt", {"temperature_c": 61}, "temperature"),
    ("elastic-belt", {"elongation_pct": 3}, "shaft_load"),
    ("conveyor", {"belt_type": None, "load_kg": 9000, "width_mm": 400}, "belt_type"),
    ("conveyor", {"reversing": True, "take_up": "gravity"}, "take_up"),
    ("bulk-conveyor", {"material": None, "incline_deg": 40, "c6": 0.5}, "incline"),
    ("bulk-conveyor", {"required_capacity_m3_per_h": 200}, "capacity"),
    ("bulk-conveyor", STEEP_BULK | {"load_kg": 30_000}, "belt_type"),
    ("live-roller", {"nominal_pull_n_per_mm": None, "width_mm": 20}, "belt_type"),
    ("flat-drive", {"min_temperature_c": 25}, "temperature"),
    ("positive-drive", {"tooth_row_spacing_mm": 160}, "tooth_row_step"),
    ("positive-drive", {"tooth_row_spacing_mm": 25}, "tooth_row_spacing"),
    ("positive-drive", {"tooth_row_spacing_mm": 525}, "tooth_row_edge"),
    ("positive-drive", {"tooth_row_spacing_mm": 775, "width_mm": 900}, "outer_rows"),
    ("positive-drive", {"tooth_row_spacing_mm": 425, "width_mm": 1500, "tooth_rows": 4}, "outer_rows"),
    ("timing-belt", {"driver_teeth": 80, "driven_teeth": 20, "belt_speed_m_per_s": 22},
     "tooth_rating_n_per_cm"),
    ("timing-belt", {"driven_teeth": 12}, "teeth"),
    ("positive-drive", {"belt": None, "temperature_c": -25}, "temperature"),
    ("positive-drive", {"belt": None, "sprocket_teeth": 5}, "sprocket"),
    ("positive-drive", {"omega_drive": True, "sprocket_teeth": 11}, "sprocket"),
    ("positive-drive", {"omega_drive": True, "sprocket_diameter_mm": 170}, "sprocket_diameter"),
    ("positive-drive", {"omega_drive": True, "omega_distance_mm": 199}, "omega_distance"),
    ("positive-drive", {"cleat_pitch_mm": 300}, "cleat_pitch"),
    ("positive-drive", SLOPE | {"drive_position": "tail"}, "drive_position"),
    ("positive-drive", SLOPE | {"incline_deg": -10, "drive_position": "head"}, "drive_position"),
    ("positive-drive", SWAN_NECK | {"bend_radius_mm": 349}, "bend_radius"),
    ("positive-drive", SWAN_NECK | {"bend_guide": "shoes"}, "bend_guide"),
    ("positive-drive", TROUGH | {"transition_length_mm": 559}, "transition"),
]  # fmt: skip
REVIEWS = [
    ("flat-drive", {"driven_diameter_mm": 1600}, "above 5. The belt slips"),
    ("flat-drive", {"coating": "TG", "centrifugal_elongation_pct": 0.2}, "underside"),
    ("flat-drive", {"pulley_width_mm": 120, "width_mm": 120}, "pulley_width_mm .* less safe"),
    ("flat-drive", {"specific_pull_n_per_mm": 40}, "less safe"),
    ("flat-drive", {"min_pulley_diameter_mm": None}, "pulley is unchecked"),
    ("flat-drive", {"duty": "uneven"}, "Transverse resonance is unchecked"),
    ("flat-drive", {"duty": "heavy_shocks", "tension_member": "polyester_cord"}, "Cords .* Consult"),
    ("flat-drive", {"width_mm": 1100}, "width of 1100 mm is beyond"),
    ("flat-drive", {"nominal_pull_n_per_mm": 33}, "No type 33"),
    ("flat-drive", {"coating": "GG", "centrifugal_elongation_pct": 0.05}, "less safe"),
    ("conveyor", {"stiffness_1pct_n_per_mm": 0.8}, "above 1 %"),
    ("positive-drive", {"width_mm": 150}, "give tooth_row_spacing_mm"),
    ("live-roller", {"roller_count": 80}, "rollers take only"),
    ("live-roller", {"nominal_pull_n_per_mm": 50}, "above 40 N/mm"),
    ("elastic-belt", {"friction": 0.01}, "Even rollers"),
    ("conveyor", {"belt_type": None}, "type is unchecked"),
    ("conveyor", {"load_kg": None, "motor_power_kw": 1}, "give load_kg"),
    ("conveyor", {"incline_deg": -5, "accumulation": True, "driver_diameter_mm": 200}, "level belt only"),
    ("conveyor", {"incline_deg": -40, "table_friction": 0.5}, "brakes less"),
    ("conveyor", {"incline_deg": -25, "table_friction": 0.5, "take_up": "gravity"}, "brakes less"),
    ("bulk-conveyor", {"incline_deg": -14, "idler_resistance": 0.05}, "brakes less"),
    ("bulk-conveyor", {"required_mass_flow_t_per_h": 100, "load_kg": 200}, "puts 925.9 kg on the belt"),
    ("bulk-conveyor", STEEP_BULK, "no type carries over 70"),
    ("timing-belt", {"application": "conveying", "belt": "open"}, "spliced belts only"),
    ("timing-belt", {"driver_teeth": 20, "driver_wrap_deg": 220, "inner_idler_mm": 60}, "outer_idler_mm"),
    ("positive-drive", SWAN_NECK, "give bend_radius_mm, 350"),
    ("positive-drive", TROUGH, "give transition_length_mm, 560"),
    ("positive-drive", OMEGA, "give omega_distance_mm, 200"),
    ("positive-drive", SLOPE | {"incline_deg": 80, "cleats": True, "line_load_kg_per_m": 5}, "above 75°"),
    ("positive-drive", SLOPE | {"incline_deg": -40, "cleats": True, "friction": 0.5}, "brakes less"),
    ("positive-drive", {"slider": None, "friction": 0.58}, "give slider"),
    ("positive-drive", {"dirty": True, "service_factor": 0.9}, "allows nothing for dirt"),
    ("positive-drive", {"tooth_row_spacing_mm": 600, "width_mm": 900}, "above 800 mm"),
    ("positive-drive", HELD | {"accumulated_load_kg_per_m": 5}, "goods close up"),
    ("positive-drive", {"measured_length_mm": 16_010}, "too short"),
    ("positive-drive", {"conveyor_length_m": 0.1}, "Sprockets of 127.3 mm overlap"),
    ("bulk-conveyor", {"material": "sand", "density_t_per_m3": 0.5}, "less safe than the catalogue's 1.3"),
    # The catalogue's example has SD = 8 N/mm for E 8/2, at which this belt needs 1.44 %.
    ("conveyor", {"load_kg": 1400, "drive_position": "tail", "driver_diameter_mm": 400,
                  "stiffness_1pct_n_per_mm": 80}, "suggests 8, which needs 1.44 %"),
    ("live-roller", {"pull_factor": 2}, "less safe"),
    ("live-roller", {"tension_member": "aramid_fabric", "width_mm": 60}, "above 0.5 %"),
    ("elastic-belt", {"bending_pull_n_per_mm": 0}, "less safe"),
    ("conveyor", {"c1": 1.2}, "less safe"),
    ("conveyor", {"table_friction": 0.2}, "less safe"),
    ("bulk-conveyor", {"c4": 1.2}, "less safe"),
    ("timing-belt", {"safety_factor": 1}, "less safe"),
    ("timing-belt", {"driver_teeth": None, "driver_diameter_mm": 215}, "nearest listed pulley"),
    ("timing-belt", {"driver_teeth": 120}, "No pulley with 120 teeth"),
    ("positive-drive", {"width_mm": 1201}, "above 1200 mm. Consult"),
    ("positive-drive", {"stiffness_1pct_n_per_mm": None}, "stiffness"),
    ("positive-drive", {"service_factor": 1}, "less safe"),
    ("htd-tension", {"measured_deflection_mm": 12, "deflection_tolerance_pct": 50}, "less safe"),
]  # fmt: skip
PASSES = [
    ("flat-drive", {"coating": "GG", "centrifugal_elongation_pct": 0.15}),
    ("conveyor", {"table_friction": 0.4, "incline_deg": -3}),
    (
        "conveyor",
        {
            "table_friction": 0.4,
            "incline_deg": -35,
            "reversing": True,
            "driver_diameter_mm": 300,
            "stiffness_1pct_n_per_mm": 12,
        },
    ),
    ("positive-drive", {"belt": None}),
    ("positive-drive", SLOPE),
    ("positive-drive", {"measured_length_mm": 16_400}),
    ("positive-drive", {"line_load_kg_per_m": 140, "tooth_rows": 4}),
    ("bulk-conveyor", {"material": "sand", "density_t_per_m3": 1.6}),
    ("positive-drive", SWAN_NECK | {"bend_radius_mm": 350, "tooth_row_spacing_mm": 500}),
    ("positive-drive", TROUGH | {"transition_length_mm": 560}),
    ("positive-drive", OMEGA | {"omega_distance_mm": 393}),
    ("positive-drive", {"dirty": True, "service_factor": 0.7}),
    ("positive-drive", {"width_mm": 100, "tooth_row_spacing_mm": 50, "line_load_kg_per_m": 5}),
]
REFUSALS = [
    ("flat-drive", {"tension_member": "aramid_fabric", "coating": "GL"}, "coating"),
    ("live-roller", {"roller_count": 162}, "roller_count"),
    ("live-roller", {"roller_pitch_mm": 40}, "roller_pitch_mm"),
    ("conveyor", {"load_kg": None, "effective_pull_n": 900, "accumulation": True}, "accumulation"),
    ("conveyor", {"effective_pull_n": 900}, "effective_pull_n"),
    ("timing-belt", {"power_kw": 2}, "power_kw"),
    ("timing-belt", {"width_mm": 35}, "width_mm"),
    ("positive-drive", {"belt": "tpe20_pro"}, "belt_surface"),
    ("positive-drive", {"series": "pro_mini"}, "series"),
    ("positive-drive", {"trough_deg": 20}, "trough_deg"),
    ("positive-drive", {"belt": "tpu20_pro_mini", "tooth_row_spacing_mm": 200}, "tooth_row_spacing_mm"),
    ("htd-tension", {"centre_distance_mm": 100}, "centre_distance_mm"),
]


def changed(method, changes, bundle=NEWEST):
    return sizer(method, starter_case(method))(bundle, **changes)


@pytest.mark.parametrize("method", methods.NAMES)
def test_the_unchanged_design_passes(method):
    assert changed(method, {}).verdict == "pass"


@pytest.mark.parametrize(("method", "changes"), PASSES)
def test_an_ordinary_good_design_needs_no_review(method, changes):
    result = changed(method, changes)
    assert (result.verdict, result.review) == ("pass", ())


@pytest.mark.parametrize(
    "method", ["flat-drive", "live-roller", "elastic-belt", "timing-belt", "positive-drive"]
)
def test_with_no_temperature_the_check_is_made_at_a_stated_one(method):
    result = changed(method, {})
    assert result.defaults["temperature_c"] == 20 and "temperature" in {check.name for check in result.checks}


@pytest.mark.parametrize(("method", "changes", "check"), FAILS)
def test_what_the_catalogue_rules_out_fails(method, changes, check):
    assert check in failed(changed(method, changes))


@pytest.mark.parametrize(("method", "changes", "about"), REVIEWS)
def test_what_a_person_must_settle_is_listed(method, changes, about):
    result = changed(method, changes)
    assert result.verdict == "review" and re.search(about, " ".join(result.review))


@pytest.mark.parametrize(("method", "changes", "field"), REFUSALS)
def test_what_is_not_made_or_contradicts_itself_is_refused(method, changes, field):
    with pytest.raises(InputError) as refusal:
        changed(method, changes)
    assert refusal.value.field == field


def test_a_reversing_conveyor_is_sized_uphill():
    belt = changed("conveyor", {"incline_deg": -12, "reversing": True})
    level_n = 9.81 * (0.33 * (400 + 30 / 2) + 0.033 * (30 / 2 + 90))
    assert belt.effective_pull_n == approx(level_n + 9.81 * 400 * sin(radians(12)))


def test_a_falling_section_is_not_counted_on_to_help():
    belt = changed("positive-drive", SWAN_NECK | {"sections": "6@-40 5@40"})
    assert belt.effective_pull_n == approx(27 * 9.81 * 5 * (0.24 * cos(radians(40)) + sin(radians(40))))


def test_goods_held_back_on_a_downhill_belt_do_not_help_it_along():
    held = {"accumulation": True}
    downhill, level = changed("conveyor", held | {"incline_deg": -15}), changed("conveyor", held)
    assert downhill.effective_pull_n == approx(level.effective_pull_n)


def test_dirt_is_not_counted_on_to_brake():
    belt = changed("positive-drive", SLOPE | {"incline_deg": -40, "dirty": True, "service_factor": 0.5})
    assert belt.effective_pull_n == approx(27 * 9.81 * 8 * (sin(radians(40)) - 0.24 * cos(radians(40))))


def test_with_no_belt_named_the_sprocket_suits_every_belt():
    assert changed("positive-drive", {"belt": None}).sprocket_teeth == 11  # TPU/40's, in table 1


def test_no_gap_on_a_shaft_is_over_150_mm_at_a_custom_spacing():
    # Rows 400 mm apart take two rollers between them, and the 65 mm beside each takes one.
    assert changed("positive-drive", {"tooth_row_spacing_mm": 400}).support_rollers == 4


def test_a_bulk_belt_is_chosen_wide_enough_to_carry_its_pull():
    # 13 t on a 16° slope pull 39.5 kN. At a c1 of 1.2 and 70 N/mm, that takes 678 mm.
    case = STEEP_BULK | {"width_mm": None, "required_capacity_m3_per_h": 10, "load_kg": 13_000}
    assert changed("bulk-conveyor", case | {"material": None, "max_incline_deg": 16}).width_mm == 800


def test_what_is_remembered_of_one_calculation_does_not_leak_into_the_next():
    assert changed("flat-drive", {"pulley_width_mm": 50}).verdict == "fail"
    assert changed("flat-drive", {}).verdict == "pass"
    assert changed("flat-drive", {"pulley_width_mm": 200}).pulley_width_mm == 200


def test_the_best_engagement_is_half_the_thickness():
    assert changed("live-roller", {"thickness_mm": 3}).best_engagement_mm == 1.5


def test_the_width_is_chosen_from_the_load_or_the_capacity():
    belt = changed("conveyor", {"width_mm": None, "load_kg": 1500, "driver_diameter_mm": 400})
    assert (belt.min_width_mm, belt.width_mm) == (approx(belt.effective_pull_n * 1.5 / 15), 500)
    # 135 m³/h at 650 mm and 211 at 800, times 1.2 m/s and c6 of 0.97, less 30 %.
    assert changed("bulk-conveyor", {"width_mm": None, "required_capacity_m3_per_h": 120}).width_mm == 800


def test_a_friction_that_every_underside_shares_is_not_asked_for():
    assert changed("conveyor", {"underside": "V3", "support": "rollers"}).verdict == "pass"


@pytest.mark.parametrize(
    ("method", "changes", "constant"),
    [
        ("flat-drive", {}, "whistling_ratio"),
        ("positive-drive", {}, "consult_width_mm"),
        ("positive-drive", SWAN_NECK, "min_bend_radius_mm"),
        ("positive-drive", TROUGH, "min_transition_length_mm"),
        ("positive-drive", {"tooth_row_spacing_mm": 200}, "tooth_row_step_mm"),
        ("positive-drive", {"omega_drive": True}, "omega_min_distance_mm"),
    ],
)
def test_release_1_0_0_answers_and_names_the_check_that_it_cannot_make(method, changes, constant):
    result = changed(method, changes, BUNDLE)
    assert result.verdict == "review" and any(constant in sentence for sentence in result.review)
    assert result.effective_pull_n == changed(method, changes).effective_pull_n
