from math import degrees, pi, tan

from pytest import approx

from support.calculator import failed, printed_case, sizer, starter_case, warns

rollers = sizer("live-roller", starter_case("live-roller"))
elastic = sizer("elastic-belt", printed_case("Elastic belt"))


def test_live_roller_follows_the_formulas():
    belt, pull = rollers(width_mm=60, driver_diameter_mm=125), 3 * (20 * 40 + 4 + 260) * 0.033 * 9.81
    wrap = pull / 160 / (60 * 25 * 0.10)
    assert belt.ok and belt.effective_pull_n == approx(pull)
    assert belt.elongation_pct == approx(pull / (20 / 2.0 * 60))
    assert belt.min_driver_diameter_mm == approx(2 * pull / (pi * 60 * 0.10))
    assert belt.roller_wrap_deg == approx(degrees(wrap))
    assert belt.pressure_roller_travel_mm == approx(tan(wrap) * 125 / 2 - 2)


def test_live_roller_checks():
    assert rollers().width_mm == 55
    assert rollers(tension_member="polyester_cord").width_mm == 70
    assert "at most 1.5 %" in failed(rollers(tension_member="polyester_cord", width_mm=55))["elongation"]
    assert failed(rollers(width_mm=50, driver_diameter_mm=100)).keys() == {"width", "driver_diameter"}
    assert "horizontal" in failed(rollers(incline_deg=5))["pull_factor"]
    assert rollers(incline_deg=5, pull_factor=6).effective_pull_n == approx(2 * rollers().effective_pull_n)
    assert "roller_wrap" in failed(rollers(roller_count=1, width_mm=60))
    assert "capacity_n_per_mm2" in failed(
        rollers(tension_member="polyurethane_sheet", nominal_pull_n_per_mm=None, width_mm=50)
    )


def test_an_elastic_belt_says_that_its_diagram_is_assumed():
    assert elastic().grade == "assumed" and warns(elastic(), "no evidence")
    own = elastic(specific_shaft_load_n_per_mm=1.5, elongation_pct=5)
    assert (own.grade, own.shaft_load_n, own.warnings) == ("printed", 450, ())


def test_an_elastic_belt_keeps_to_its_range():
    assert "at most 8 %" in failed(elastic(load_kg=30))["elongation"]
    light = elastic(load_kg=3)
    assert light.elongation_pct < 3 == light.fitting_elongation_pct and warns(light, "3 to 8 %")
    assert warns(elastic(load_kg=24), "edge of the error bands")


def test_an_elastic_belt_on_rollers():
    belt = elastic(support="rollers", friction=None)
    assert belt.effective_pull_n == approx(15 * 9.81 * 0.033 + 15 * 2 + 2 * 0.05 * 300)
