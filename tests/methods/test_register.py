"""The register of limits, and the conformance cases that lie on each side of its entries."""

import ast
import json
from collections import defaultdict
from pathlib import Path

import pytest

import beltdata
from beltdata import methods
from beltdata.calc.html_sheet import html_sheet
from beltdata.calc.ledger import Ledger
from beltdata.conformance import replay
from beltdata.reader.limits import read_limits
from support.calculator import BUNDLE, NEWEST, edited, failed, starter_case
from support.designs import designs

CASES = [example for example in NEWEST.examples if "side" in example]
RANK = ["pass", "review", "fail", "refused"].index
every_method = pytest.mark.parametrize("method", methods.NAMES)


def entries(method, bundle=NEWEST):
    return [each for each in read_limits(bundle, methods.find(method).catalogue)[0] if method in each.methods]


def check_names(method):
    failing = (each.checks or [each.name] * (each.outcome == "fail") for each in entries(method))
    return {name for names in failing for name in names}


def test_the_cases_hold_and_every_example_has_a_verdict():
    assert [each for each in replay(NEWEST) if not each.ok] == []
    assert len(CASES) >= 100 and {case["evidence"] for case in CASES} == {"computed"}
    assert all("verdict" in example for example in NEWEST.examples)


@every_method
def test_every_entry_has_a_case_on_each_side(method):
    cases = {case["name"]: case for case in CASES if case["method"] == method}
    for entry in (each for each in entries(method) if each.outcome != "out_of_scope"):
        beyond = [case for case in cases.values() if (case["limit"], case["side"]) == (entry.name, "beyond")]
        assert entry.outcome in {case["verdict"] for case in beyond}, entry.name
        for case in beyond:
            within = cases[case["name"].replace("beyond", "within")]
            assert RANK(within["verdict"]) < RANK(case["verdict"]) or (
                entry.name in {*case["review_limits"]} - {*within["review_limits"]}
            ), case["name"]
            if case["verdict"] == "fail":
                assert case["failed"] and {*case["failed"]} <= {*entry.checks, entry.name}, case["name"]
            if case["verdict"] == "review":
                assert entry.name in case["review_limits"], case["name"]


def test_every_check_and_review_that_the_methods_name_has_an_entry():
    named = defaultdict(set)
    for path in Path(methods.__file__).parent.glob("*.py"):
        for call in (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call)):
            if call.args and isinstance(call.args[0], ast.Constant):
                named[ast.unparse(call.func).rpartition(".")[2]].add(call.args[0].value)
    checks = set().union(*(named[maker] for maker in ("check", "at_most", "at_least", "Breach", "Gap")))
    assert len(checks) > 25 and len(named["flag"]) > 25
    # Only a bundle that lacks a whole table gives these.
    assert checks - {"belt", "max_incline_deg"} <= set().union(*map(check_names, methods.NAMES))
    listed = {each.name for method in methods.NAMES for each in entries(method)}
    assert named["flag"] | named["reviewed"] <= listed


@every_method
def test_every_check_and_review_of_the_seeded_designs_has_an_entry(method):
    results = [result for _, result in designs(method)]
    assert {check.name for result in results for check in result.checks} <= check_names(method)
    assert {name for each in results for name in each.review_limits} <= {e.name for e in entries(method)}


@every_method
def test_switching_off_any_one_check_changes_the_verdict_of_a_case(method, monkeypatch):
    cases = [case for case in CASES if case["method"] == method and case["verdict"] != "refused"]
    results = [beltdata.calculate(method, case["input"], NEWEST) for case in cases]
    made = {check.name for each in (*results, *(r for _, r in designs(method))) for check in each.checks}
    freeze = Ledger.result

    def without_the_check(ledger, *arguments):
        ledger.checks = [check for check in ledger.checks if check[0] != switched_off]
        ledger.ok = all(check[1] for check in ledger.checks)
        return freeze(ledger, *arguments)

    monkeypatch.setattr(Ledger, "result", without_the_check)
    for switched_off in made:
        about_it = [case for case in cases if switched_off in case["failed"]]
        assert any(not each.actual.startswith("fail") for each in replay(NEWEST, about_it)), switched_off


@every_method
def test_taking_any_one_condition_out_of_the_register_fails_a_case(method):
    register = json.loads(NEWEST.files()["limits.json"])
    for entry in (each for each in register if method in each["methods"] and "cure" in each):
        fewer = NEWEST.replacing({"limits.json": json.dumps([e for e in register if e != entry]).encode()})
        cases = [case for case in CASES if (case["method"], case["limit"]) == (method, entry["name"])]
        assert not all(each.ok for each in replay(fewer, cases)), entry["name"]


@pytest.mark.parametrize("version", ["1.0.0", "1.1.0"])
def test_a_release_without_a_register_passes_nothing_that_is_beyond_a_limit(version):
    old = beltdata.load(version)
    for case in CASES:
        if case["side"] == "beyond" and case["verdict"] != "refused":
            result = beltdata.calculate(case["method"], case["input"], old)
            listed = {entry.name: entry.reason for entry in result.unchecked}
            assert result.verdict != "pass" or "lacks" in listed[case["limit"]], case["name"]
    assert "has no register of limits" in beltdata.conveyor(**starter_case("conveyor"), bundle=old).explain()


def test_release_1_1_0_gives_the_verdicts_of_the_cases_but_for_the_constants_that_it_lacks():
    differing = {each.example.split()[1] for each in replay(beltdata.load("1.1.0"), CASES) if not each.ok}
    assert differing == {"drive_belt_power", "power_kw", "peak_temperature", "cleat_gap", "swan_neck_width"}


@every_method
def test_the_copy_for_older_bundles_is_the_bundled_register(method):
    assert sorted(entries(method, BUNDLE)) == sorted(entries(method))


def test_a_condition_takes_its_number_from_the_bundle():
    case = starter_case("timing-belt") | {"peak_temperature_c": 100}
    lowered = edited("constants.csv", "max_peak_temperature_c,110,", "max_peak_temperature_c,95,", NEWEST)
    assert beltdata.calculate("timing-belt", case).ok
    assert "at most 95 °C" in failed(beltdata.calculate("timing-belt", case, lowered))["peak_temperature"]


def test_a_design_that_stops_at_a_gap_switches_no_condition_off_for_the_next():
    case = next(
        each["input"] for each in CASES if each["name"] == "extremultus aramid_base_elongation 1, beyond"
    )
    fresh = beltdata.load()
    assert not beltdata.calculate("flat-drive", case | {"driver_speed_rpm": 9000}, fresh).ok
    assert beltdata.calculate("flat-drive", case, fresh).review_limits == ("aramid_base_elongation",)


def test_the_sheets_list_what_was_not_checked_and_each_condition_that_took_a_default():
    case = starter_case("flat-drive")
    silent, stated = beltdata.flat_drive(**case), beltdata.flat_drive(**case, temperature_c=20, humid=False)
    assert {*silent.to_dict()["unchecked"]} - {*stated.to_dict()["unchecked"]} == {"temperature", "humidity"}
    assert "longitudinal_resonance" in stated.to_dict()["unchecked"]
    assert "leather_care" not in stated.to_dict()["unchecked"]
    for sheet in " ".join(silent.explain().split()), html_sheet(beltdata.flat_drive, silent, NEWEST):
        assert "temperature_c is taken as 20: Working temperature of the line [6.4]." in sheet
        assert "Margin from longitudinal resonance [9.8]." in sheet
