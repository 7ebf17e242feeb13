"""Zones and procedures are diffed, traced and exported as tables and curves are."""

from unittest.mock import patch

import pytest

import beltdata
from beltpipe.audit.diff import compare
from beltpipe.audit.diff_views import report_diff
from beltpipe.views.html import render_html
from beltpipe.views.text import render_text
from support.toy_bundle import Toy
from support.toy_procedure import SPEC, example, sizes, toy_with


@pytest.fixture(autouse=True)
def no_built_in_designs():
    with patch("beltpipe.audit.impact.load_designs", dict):
        yield


def diff_to(new, old=None):
    return compare((old or toy_with()).bundle(), new.bundle())


@pytest.mark.parametrize(("border_kw", "shift_pct", "exceeds"), [(4.5, 5, True), (3.9, 1, False)])
def test_a_border_that_moves_is_measured(border_kw, shift_pct, exceeds):
    new = toy_with()
    new.zones = sizes(border_kw)
    diff = diff_to(new)
    assert diff.bump == "minor" and "<polygon" in render_html(report_diff(diff))
    assert [(c.zone, c.changed, c.max_shift_pct, c.exceeds_bands) for c in diff.zones] == [
        (name, ["border"], pytest.approx(shift_pct), exceeds) for name in "SL"
    ]
    assert diff.zones[0].at[1] in (4, border_kw)


def test_the_same_zone_with_other_corners_has_not_moved():
    new = toy_with()
    new.zones["zones"][0]["polygon"] = [[0, 4], [300, 4], [1000, 4], [1000, 0], [0, 0]]
    assert (diff_to(new).zones, diff_to(new).bump) == ([], "patch")


def test_zones_and_procedures_that_come_are_minor_and_that_go_are_major():
    assert [(c.zone, c.kind) for c in diff_to(toy_with(), Toy()).zones] == [("S", "added"), ("L", "added")]
    assert (diff_to(toy_with(), Toy()).bump, diff_to(Toy()).bump) == ("minor", "major")


@pytest.mark.parametrize(
    ("old", "new", "bump"),
    [
        ("The load", "The pull of the load", "patch"),
        ("(1 + friction)", "(1.1 + friction)", "minor"),
        ("pull_n >= needed_n", "pull_n > needed_n", "minor"),
        ("{ default = 10 }", "{}", "major"),
        ('description = "The load"', 'unit = "kN"', "major"),
        ("needed_n", "design_n", "major"),
    ],
)
def test_a_procedure_s_change_sets_the_bump(old, new, bump):
    diff = diff_to(toy_with(SPEC.replace(old, new)))
    assert (diff.bump, bool(diff.records["procedures"])) == (bump, bump != "patch")


def test_designs_that_fail_for_one_cause_are_told_once():
    old, new = toy_with(), toy_with()
    old.examples = new.examples = [example()]
    new.rows[0]["pull_n"] = 70
    diff = diff_to(new, old)
    data = diff.as_json()
    # Loads of 50 · 1.05ⁿ that need over 70 N and at most 100, at 1.3 N each: n = 2 to 8.
    assert [(c["effect"], c["designs"], c["data"]) for c in data["causes"]] == [
        ("now_fails", 7, ("toy.belts",))
    ]
    assert "70 ≥ [71.6" in data["causes"][0]["reason"]
    assert {(flip["verdict"], flip["old"]["verdict"], flip["new"]["verdict"]) for flip in data["impact"]} == {
        ("fail", "passes", "fails")
    }
    assert render_html(report_diff(diff)).count("Take a wider belt") == 1


def test_a_design_that_now_needs_a_review_is_listed():
    old, new = toy_with(), toy_with(SPEC + 'heavy = { holds = "load_n < 70", otherwise = "review" }')
    old.examples = [example()]
    flips = diff_to(new, old).impact.flips
    assert [(flip.effect, flip.verdict, flip.input["load_n"]) for flip in flips] == [
        ("now_review", "review", 70.36),
        ("now_review", "review", 73.87),
    ]
    assert "load_n < 70" in flips[0].review[0]
    assert {flip.effect for flip in diff_to(old, new).impact.flips} == {"review_cleared"}


def test_one_more_matter_for_review_is_no_change_of_verdict():
    always = SPEC + 'always = { holds = "0 > load_n", otherwise = "review" }\n'
    old, new = toy_with(always), toy_with(always + 'heavy = { holds = "load_n < 70", otherwise = "review" }')
    old.examples = [example()]
    told = " ".join(render_text(report_diff(diff_to(new, old))).split())
    assert "none changed width or verdict. 2 have a new matter for review." in told


def test_trace_history_and_export(workspace, beltpipe):
    steps = """
    size = { zones = "sizes", at = { speed_rpm = 500, power_kw = 2 } }
    grip_n = { curve = "grip", at = { diameter_mm = 200, wrap_deg = 150 } }
    teeth = { table = "belts", at = { width_mm = 12.5 }, at_least = { pull_n = 110 } }
    [checks]"""
    toy = toy_with(SPEC.replace("[checks]", steps))
    toy_with().write(workspace / "releases" / "1.0.0", "1.0.0")
    toy.zones = sizes(5)
    toy.write(workspace / "releases" / "1.1.0", "1.1.0")

    traced = beltpipe("trace", "toy.sizes", "speed_rpm=500", "power_kw=4.95", "--json")
    assert [(zone["name"], zone["source"]["page"]) for zone in traced["zones"]] == [("S", 3), ("L", 3)]
    assert "within the error band, with L" in beltpipe("trace", "toy.sizes", "speed_rpm=500", "power_kw=4.95")
    assert "Give speed_rpm=X power_kw=Y" in beltpipe("trace", "toy.sizes", "speed_rpm=500", status=2)

    assert "load_n * (1 + friction)" in beltpipe("trace", "toy.drive")
    traced = beltpipe("trace", "toy.drive", "load_n=50", "kind=open", "--json")
    assert [(value["column"], value["value"]) for value in traced["values"]] == [
        ("", 0.3), ("pull_n", 100), ("pull_n", 125), ("teeth", 22),
    ]  # fmt: skip
    assert (len(traced["members"]), [zone["name"] for zone in traced["zones"]]) == (2, ["S"])

    assert "10 % of the frame" in beltpipe("history", "toy.sizes")
    assert "toy.drive steps.size" in beltpipe("history", "toy.drive")
    beltpipe("export", "1.1.0")
    exported = beltdata.load(workspace / "beltdata-1.1.0.zip")
    assert exported.procedure("toy.drive")(load_n=50, kind="open").size == "S"
