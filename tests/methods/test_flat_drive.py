from math import acos, pi

import pytest
from pytest import approx

from beltdata import InputError
from support.calculator import failed, printed_case, sizer, warns

saw = sizer("flat-drive", printed_case("Frame saw, read from the curves"))
NO_DATA_SHEET = dict.fromkeys(("nominal_pull_n_per_mm", "shaft_load_1pct_n_per_mm", "belt_mass_kg_per_m2"))


def test_the_width_is_chosen_on_the_safe_edge():
    drive = saw()
    assert drive.min_width_mm < 300 < drive.safe_width_mm
    assert (drive.width_mm, drive.ok, drive.grade) == (320, True, "derived")
    assert warns(drive, "is derived") and warns(drive, "Longitudinal resonance is unchecked")
    assert "width" in failed(saw(width_mm=300))


def test_type_40_is_recommended_with_no_data_sheet():
    drive = saw(**NO_DATA_SHEET)
    assert (drive.candidate_types_n_per_mm, drive.nominal_pull_n_per_mm) == ((40, 54, 80), 40)
    assert (drive.width_mm, drive.static_shaft_load_n, drive.ok) == (320, None, True)


@pytest.mark.parametrize(
    ("member", "capacity", "nominal_elongation", "nominal", "c5"),
    [
        ("polyamide_sheet", 0.08, 2.0, 20, 0.1),
        ("polyester_fabric", 0.10, 2.0, 25, 0.1),
        ("polyester_cord", 0.10, 2.0, 28, 0.1),
        ("aramid_fabric", 0.15, 0.8, 40, 0.05),
        ("aramid_cord", 0.15, 0.8, 54, 0.05),
    ],
)
def test_a_speed_up_drive_reads_the_diagram_at_its_driven_pulley(
    member, capacity, nominal_elongation, nominal, c5
):
    drive = saw(
        power_kw=10, driver_diameter_mm=300, driver_speed_rpm=950, driven_diameter_mm=100,
        centre_distance_mm=800, tension_member=member, nominal_pull_n_per_mm=nominal, coating=None,
    )  # fmt: skip
    pull = capacity * 2 * acos(100 / 800) * 100 / 2
    assert drive.specific_pull_n_per_mm == approx(pull, rel=1e-5)
    assert drive.elongation_pct == approx(nominal_elongation * pull / nominal + c5, rel=1e-5)
    assert drive.driver_wrap_deg > 180 and warns(drive, "errs toward grip")


def test_a_light_type_is_capped_at_the_elongation_limit():
    drive = saw(nominal_pull_n_per_mm=20, driver_speed_rpm=30 * 60_000 / (pi * 450))
    assert drive.elongation_pct == approx(3)
    assert drive.specific_pull_n_per_mm == approx((3 - 0.3) * 20 / 2.0)
    assert "elongation" not in failed(drive) and warns(drive, "capped")


def test_an_own_c4_beyond_the_limit_fails_and_is_recorded():
    drive = saw(base_elongation_pct=2.9)
    assert "stronger type" in failed(drive)["elongation"]
    assert drive.overrides == {"operating_factor": 1.7, "base_elongation_pct": 2.9}


@pytest.mark.parametrize(
    ("member", "share"), [("polyester_fabric", 2 / 3), ("polyester_cord", 2 / 3), ("polyamide_sheet", 1)]
)
def test_a_u_coating_transmits_a_third_less_on_some_lines(member, share):
    def pull(coating):
        return saw(
            tension_member=member, coating=coating, centrifugal_elongation_pct=0.1
        ).specific_pull_n_per_mm

    assert pull("UU") == approx(share * pull("GG"), rel=1e-5)


@pytest.mark.parametrize(
    ("duty", "motor", "c2"), [("uneven", "variable_speed", 1.35), ("steady", "direct_on_line", 1.7)]
)
def test_c2_is_the_greater_of_the_duty_s_and_the_motor_s(duty, motor, c2):
    assert saw(operating_factor=None, duty=duty, motor=motor).operating_factor == c2


@pytest.mark.parametrize(
    ("changes", "check", "words"),
    [
        ({"driver_speed_rpm": 3100}, "centrifugal_elongation_pct", "Consult"),
        ({"driver_speed_rpm": 2400, "nominal_pull_n_per_mm": 10}, "centrifugal_elongation_pct", "Consult"),
        ({"coating": "GG"}, "centrifugal_elongation_pct", "GT, LT only"),
        ({"shaft_load_1pct_n_per_mm": 5}, "slack_side", "slip"),
        ({"excitations_per_rev": 3.5}, "slack_side_resonance", "centre distance"),
        ({"operating_factor": 1.2, "motor": "direct_on_line"}, "operating_factor", "1.7"),
        ({"operating_factor": 1, "duty": "uneven"}, "operating_factor", "1.35"),
        ({"power_kw": 1000}, "width", "end at 1000"),
        ({"max_shaft_load_n": 30_000}, "shaft_load", "bearings"),
        ({"driver_diameter_mm": 15}, "specific_pull_n_per_mm", "not extrapolated"),
    ],
)
def test_a_design_that_is_ruled_out_says_what_to_change(changes, check, words):
    drive = saw(**changes)
    assert not drive.ok and words in failed(drive)[check]
    assert drive.effective_pull_n > 0


def test_limits_to_consult_on_are_reviewed():
    drive = saw(driver_speed_rpm=2000, driven_diameter_mm=450, centre_distance_mm=600)
    assert warns(drive, "special") and warns(drive, "bending frequency") and drive.verdict == "review"


def test_ordering_pulleys_and_marks():
    drive = saw(base_elongation_pct=1.75, centrifugal_elongation_pct=0.25)
    assert drive.order_length_mm == approx(9091 / 1.02, rel=1e-4)
    assert drive.tensioned_mark_distance_mm == approx(1020)
    assert (drive.length_tolerance_pct, drive.upper_width_tolerance_mm) == (0.3, 3)
    assert (drive.pulley_width_mm, drive.driver_crown_mm, drive.driven_crown_mm) == (450, 1.0, 2.5)
    assert saw().pulley_width_mm == 355
    assert saw(width_mm=330).pulley_width_mm == approx(363)


def test_a_pulley_between_the_printed_crowns_gets_none():
    drive = saw(driver_diameter_mm=530)
    assert drive.driver_crown_mm is None and warns(drive, "gap between") and drive.ok


def test_two_stages_keep_a_new_belt_off_the_shaft_load_limit():
    assert saw(max_shaft_load_n=75_000).tensioning_stages == 1
    drive = saw(max_shaft_load_n=50_000, base_elongation_pct=2.25, centrifugal_elongation_pct=0.25)
    assert (drive.tensioning_stages, drive.first_stage_elongation_pct, drive.ok) == (2, 1.25, True)
    assert drive.first_stage_shaft_load_n == approx(70_400 / 2)


def test_overlapping_pulleys_are_refused():
    with pytest.raises(InputError, match=r"centre_distance_mm.*overlap.*1225"):
        saw(centre_distance_mm=1200)
