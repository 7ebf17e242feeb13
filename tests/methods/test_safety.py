"""What must hold of every design, tried on seeded ones."""

import re
from contextlib import suppress

import pytest
from pytest import approx

from beltdata import InputError, methods
from beltdata.calc.fields import Number
from beltdata.calc.html_sheet import html_sheet
from support.calculator import NEWEST, failed, starter_case
from support.designs import designs, size

LOADS = (
    "power_kw", "torque_nm", "load_kg", "line_load_kg_per_m", "return_load_kg", "required_capacity_m3_per_h",
)  # fmt: skip
PICKS = ("width_mm", "nominal_pull_n_per_mm", "pitch_mm", "sprocket_teeth")
# A demand that need not be made, or a part that a machine need not have.
OPTIONAL = {
    "max_shaft_load_n", "motor_power_kw", "required_capacity_m3_per_h", "measured_deflection_mm",
    "side_wall_height_mm",
}  # fmt: skip
# A narrower or more loaded belt does load its shafts less, or vibrate at another frequency.
NOT_OF_STRENGTH = {"shaft_load", "first_stage_shaft_load", "tight_side_resonance", "slack_side_resonance"}
TOO_WIDE = {"swan_neck_width", "transition"}
BELT_SPEED = "belt_speed_m_per_s"
every_method = pytest.mark.parametrize("method", methods.NAMES)


def is_too_weak(result):
    return bool(failed(result).keys() - NOT_OF_STRENGTH)


def picks(case, result):
    fields = methods.find(result.method).case.fields
    return {
        name: result.results[name]
        for name in PICKS
        if name in fields and name in result.results.keys() - case.keys()
    }


@every_method
def test_the_designs_both_pass_and_fail(method):
    verdicts = [result.verdict for _, result in designs(method)]
    assert verdicts.count("pass") >= 10 and verdicts.count("fail") >= 10


@every_method
def test_more_load_never_turns_a_fail_into_a_pass(method):
    for case, result in designs(method):
        for name in case.keys() & LOADS if is_too_weak(result) else ():
            for factor in (1.05, 1.5, 4):
                assert not size(method, case, **{name: case[name] * factor}).ok, (case, name, factor)


@every_method
def test_less_width_never_turns_a_fail_into_a_pass(method):
    for case, result in designs(method):
        if "width_mm" in case and failed(result).keys() - NOT_OF_STRENGTH - TOO_WIDE:
            for width in (
                (25, 16) if method == "timing-belt" else (case["width_mm"] * 0.9, case["width_mm"] / 2)
            ):
                assert not size(method, case, width_mm=width).ok, (case, width)


def mirrored(method, case, result):
    """The same machine, seen from its other end."""
    if method in ("flat-drive", "htd-tension"):
        driver, driven = case["driver_diameter_mm"], case["driven_diameter_mm"]
        speed = case["driver_speed_rpm"] * driver / driven
        return {"driver_diameter_mm": driven, "driven_diameter_mm": driver, "driver_speed_rpm": speed}
    if "driven_teeth" in case:
        driver, driven = case["driver_teeth"], case["driven_teeth"]
        changes = {"driver_teeth": driven, "driven_teeth": driver}
        ratios = {"driver_speed_rpm": driver / driven, "torque_nm": driven / driver}
        return changes | {name: case[name] * ratio for name, ratio in ratios.items() if name in case}
    if "sections" in case and result.defaults["reversing"]:
        return {"sections": [(length, -slope) for length, slope in reversed(case["sections"])]}
    if case.get("incline_deg") and (case.get("reversing") or case.get("omega_drive")):
        return {"incline_deg": -case["incline_deg"]}
    return None


@pytest.mark.parametrize("method", sorted({*methods.NAMES} - {"live-roller", "elastic-belt"}))
def test_a_mirrored_or_swapped_drive_gives_the_same_belt(method):
    pairs = [(case, result, mirrored(method, case, result)) for case, result in designs(method)]
    pairs = [(case, result, size(method, case, **changes)) for case, result, changes in pairs if changes]
    assert len(pairs) >= 15
    for case, result, other in pairs:
        assert other.verdict == result.verdict, case
        for name in (*PICKS, "effective_pull_n", "elongation_pct", "length_mm") if result.ok else ():
            assert other.results.get(name) == approx(result.results.get(name)), (case, name)


@every_method
def test_giving_back_the_picks_defaults_and_readings_changes_nothing(method):
    fields = methods.find(method).case.fields
    for case, result in designs(method):
        if not result.ok:
            continue
        own = picks(case, result)
        readings = {
            use.name: use.value for use in result.used if getattr(fields.get(use.name), "is_reading", 0)
        }
        singly = (own | {name: value} for name, value in readings.items())
        for given in (own, own | readings, own | dict(result.defaults), *singly):
            again = size(method, case, **given)
            assert (again.verdict, again.review) == (result.verdict, result.review), (case, given)
            for name in again.results.keys() & result.results.keys():
                assert again.results[name] == approx(result.results[name]), (case, given, name)


@every_method
def test_leaving_an_input_out_never_turns_fail_into_pass(method):
    """But for another machine, which the sheet describes: it states the default, pick or reading taken."""
    for case, result in designs(method):
        for name in case.keys() - OPTIONAL if result.verdict == "fail" else ():
            try:
                less = size(method, case, **{name: None})
            except InputError as error:
                assert error.field
                continue
            if less.verdict != "pass":
                continue
            taken = {use.name: use.value for use in less.used} | picks({}, less) | dict(less.defaults)
            stated = "series" if name == "belt" and method == "positive-drive" else name
            assert stated in taken, (case, name)
            assert taken[stated] != {**result.defaults, **case}[stated], (case, name)


@pytest.mark.parametrize(
    ("method", "name", "others"),
    [
        ("flat-drive", "width_mm", (20, 50, 100, 200, 400, 800)),
        ("flat-drive", "nominal_pull_n_per_mm", (6, 10, 14, 20, 25, 28, 30, 40, 54, 80)),
        ("live-roller", "width_mm", (20, 50, 100, 200, 400, 800)),
        ("conveyor", "width_mm", (400, 650, 1000, 1400)),
        ("bulk-conveyor", "width_mm", (400, 650, 1000, 1400)),
        ("timing-belt", "pitch_mm", (8, 14)),
        ("positive-drive", "sprocket_teeth", (6, 8, 10, 12, 14)),
    ],
)
def test_no_other_choice_has_a_better_verdict_than_the_pick(method, name, others):
    rank = ["pass", "review", "fail"].index
    for case, result in designs(method):
        if name == "nominal_pull_n_per_mm" and failed(result).keys() & {*NOT_OF_STRENGTH, "slack_side"}:
            continue  # these follow from a data sheet, and another type has another
        for other in others if name not in case and result.verdict != "pass" else ():
            assert rank(size(method, case, **{name: other}).verdict) >= rank(result.verdict), (case, other)


@every_method
def test_no_number_is_ignored_in_silence(method):
    def told(result):
        return dict(result.results), result.checks, result.warnings

    for case, result in [design for design in designs(method) if design[1].ok][:10]:
        for name, field in methods.find(method).case.fields.items():
            if name not in case and isinstance(field, Number):
                values = [value for value in (0.37, 7, 170, -2) if field.least <= value <= field.most]
                with suppress(InputError):
                    assert any(told(size(method, case, **{name: each})) != told(result) for each in values), (
                        name
                    )


@every_method
def test_with_no_pull_computed_there_is_no_pass(method):
    for case, result in designs(method)[:40]:
        for name in (None, *case):
            with suppress(InputError):
                less = size(method, case, **{name: None}) if name else result
                assert less.verdict != "pass" or less.effective_pull_n is not None, (case, name)


@every_method
def test_a_design_that_passes_has_no_warning_of_a_breach_and_its_sheet_claims_no_more(method):
    breach = re.compile(r"consult|exceed|outside|beyond|is above|is below|more than any|not recommended")
    passing = [result for _, result in designs(method) if result.verdict == "pass"]
    for result in passing:
        remarks = [each for each in result.warnings if "to keep c4 out" not in each and "suspect" not in each]
        assert not any(map(breach.search, remarks)), remarks
        assert result.unchecked or not any("unchecked" in each for each in remarks)
    banner = html_sheet(methods.find(method), passing[0], NEWEST).partition("</header>")[0]
    assert "Every check" not in banner and f"not checked: {len(passing[0].unchecked)}." in banner


@every_method
def test_an_own_reading_that_is_less_safe_than_the_one_looked_up_never_passes(method):
    fields = methods.find(method).case.fields
    for case, result in designs(method)[:60]:
        for use in result.used if result.verdict == "pass" else ():
            if (safer := getattr(fields.get(use.name), "safer", None)) and use.value:
                own = use.value + abs(use.value) * (0.2 if safer == "lower" else -0.2)
                with suppress(InputError):
                    answer = size(method, case, **picks(case, result), **{use.name: own})
                    assert answer.verdict != "pass" or is_below_the_c5_table(use, result), (case, use.name)


def is_below_the_c5_table(use, result):
    return use.name == "centrifugal_elongation_pct" and dict(use.at)[BELT_SPEED] > result.results[BELT_SPEED]


@pytest.mark.parametrize(
    ("method", "changes"),
    [
        ("positive-drive", {"belt": "tpe20_pro", "belt_surface": None, "friction": 0.24}),
        ("positive-drive", {"belt": "tpe20_pro", "belt_surface": None, "slider": None, "friction": 0.24}),
        ("positive-drive", {"hours_per_day": None, "service_factor": 1}),
        ("positive-drive", {"layout": "inclined", "incline_deg": -12, "belt_surface": None, "friction": 0.9}),
        ("flat-drive", {"motor": None, "min_operating_factor": 1}),
        ("flat-drive", {"guide_min_elongation_pct": 0}),
        ("flat-drive", {"driver_speed_rpm": 1150, "centrifugal_elongation_pct": 0}),
        ("positive-drive", {"belt": None, "sprocket_diameter_mm": 300}),
        ("timing-belt", {"load_variation": None, "safety_factor": 1.4}),
        ("conveyor", {"underside": "V2H", "drum": "steel", "c3": 25, "driver_diameter_mm": 400}),
        ("conveyor", {"underside": "A0", "drum": "steel", "wet": True, "c1": 5, "c3": 80, "load_kg": 50}),
    ],
)
def test_an_own_reading_is_held_against_what_the_other_inputs_imply(method, changes):
    assert size(method, starter_case(method), **changes).verdict == "review"


def test_an_elastic_belt_loads_its_shafts_as_it_is_fitted():
    for case, result in designs("elastic-belt"):
        for belt in (result, size("elastic-belt", case, elongation_pct=6)) if result.ok else ():
            fitted_n = belt.fitting_elongation_pct * case["shaft_load_1pct_n_per_mm"] * case["width_mm"]
            assert belt.shaft_load_n == approx(fitted_n, rel=1e-4), case
