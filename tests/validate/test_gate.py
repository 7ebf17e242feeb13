"""The gate passes the release, and can fail."""

import json
import os
import subprocess
import sys

import pytest

import beltdata
from beltdata.errors import InputError
from beltpipe.specs.rules import load_rules
from beltpipe.stages.validate.findings import Findings
from beltpipe.stages.validate.stage import check_tables, read_rules, validate
from support.toy_procedure import example, toy_with
from support.workspaces import CHECKOUT, append

RELEASE = beltdata.load("1.0.0")
RULES = read_rules(CHECKOUT / "validation" / "rules", RELEASE)


def corrupted(path, old, new):
    content = RELEASE.files()[path].decode()
    assert old in content
    return RELEASE.replacing({path: content.replace(old, new, 1).encode()})


def table_failures(table, old, new):
    findings = Findings()
    check_tables(corrupted(f"tables/{table}.csv", old, new), [table], RULES, findings)
    return findings.failures


def test_the_release_passes_and_tells_what_it_could_not_check():
    verdict = validate(RELEASE, RULES)
    assert verdict.failures == []
    unchecked = {
        curve["parameters"].get("tension_member")
        for curve in verdict.unchecked_curves
        if curve["curve"] == "extremultus.specific_pull"
    }
    assert {"polyester_fabric", "polyester_cord", "aramid_fabric", "aramid_cord"} <= unchecked
    assert "extremultus.elastic_shaft_load" in {curve["curve"] for curve in verdict.unchecked_curves}
    assert {example["evidence"] for example in verdict.examples} == {"independent", "circular"}


@pytest.mark.parametrize(
    ("table", "old", "new", "key", "words"),
    [
        ("eagle_pd.pulleys", "44,112.05", "44,101.86", "8|16|44", "teeth · pitch / π"),
        ("eagle_pd.tooth_rating", "8,1250,54", "8,1250,45", "8|1250", "lies below the 51 at speed_rpm 1500"),
        ("eagle_pd.tooth_rating", "8,1500,51", "8,1500,61", "8|1500", "lies above the 54"),
        ("eagle_pd.tension", "8640,4300", "8640,3400", "8|50", "about half"),
        ("eagle_pd.tension", "2100,14700", "2100,4100", "8|25", "below the breaking load"),
        ("eagle_pd.safety_factor", ",1.7", ",17", "medium", "is above 4"),
        ("eagle_pd.belts", "8,25,145", "8,16,85", "8|16", "another row's too"),
        ("soliflex.belts", "159.8,10,good", "143.5,9,good", "tpu20_pro", "4 teeth more"),
        ("extremultus.drum_taper", '"[400, 600]",400,600', '"[400, 700]",400,700', "[600, 1000]", "overlaps"),
        (
            "extremultus.centrifugal_elongation",
            "GT,28,50,GT,0.6",
            "GT,28,50,GT,0.8",
            "polyamide_sheet|GT|28|50",
            "stiffer",
        ),
    ],
)
def test_a_corrupt_cell_is_named(table, old, new, key, words):
    assert any(failure.key == key and words in failure.message for failure in table_failures(table, old, new))


def test_an_ordinary_revision_passes():
    assert table_failures("eagle_pd.tension", "25,4200", "25,4400") == []


def test_a_corrupt_constant_fails_a_worked_example():
    name = next(name for name, constant in RELEASE.constants.items() if constant.value == 0.62)
    failures = validate(corrupted("constants.csv", f"{name},0.62", f"{name},0.26"), RULES).failures
    assert "elongation_pct" in {failure.column for failure in failures if failure.rule == "worked example"}


def test_a_corrupt_curve_fails_its_points_and_a_worked_example():
    path = "curves/eagle_pd.tooth_rating.json"
    curve = json.loads(RELEASE.files()[path])
    member = next(member for member in curve["members"] if member["parameters"] == {"pitch_mm": 8})
    member["coefficients"][member["breaks"].index(300)][3] = 140
    failures = validate(RELEASE.replacing({path: json.dumps(curve).encode()}), RULES).failures
    assert {"through its points", "trend", "worked example"} <= {failure.rule for failure in failures}


def test_a_family_out_of_order_fails():
    path = "curves/extremultus.specific_pull.json"
    curve = json.loads(RELEASE.files()[path])
    first, second = curve["members"][:2]
    first["parameters"], second["parameters"] = second["parameters"], first["parameters"]
    failures = validate(RELEASE.replacing({path: json.dumps(curve).encode()}), RULES).failures
    assert "family order" in {failure.rule for failure in failures}


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ('table = "beltz"\nholds = "width_mm > 0"', "Did you mean eagle_pd.belts"),
        ('table = "belts"\nholds = "widht_mm > 0"', "widht_mm"),
        ('table = "belts"\nholds = "width_mm >"', "cannot be applied"),
        ('table = "belts"\nholds = "width_mm"', "cannot be applied"),
    ],
)
def test_a_mistyped_rule_is_refused_not_skipped(tmp_path, rule, cause):
    append(tmp_path / "eagle-pd.toml", f'[[rules]]\ncolumn = "width_mm"\nsays = "x"\n{rule}')
    with pytest.raises(InputError, match=cause):
        check_tables(RELEASE, ["eagle_pd.belts"], read_rules(tmp_path, RELEASE), Findings())


def test_a_rule_s_names_may_have_other_case_and_stray_spaces(tmp_path):
    rule = '[[Rules]]\nTable = " Pulleys "\ncolumn = "TEETH"\nsays = "it has teeth"\nholds = "teeth > 0"'
    (tmp_path / "rules.toml").write_text(rule, encoding="utf-16", newline="\r\n")
    assert [(each.table, each.column) for each in load_rules(tmp_path / "rules.toml")] == [
        ("pulleys", "teeth")
    ]


@pytest.mark.parametrize(
    ("rule", "why"),
    [
        ('holds = "width_mm < 0"\nwhere = "pitch_mm = 9"', "its `where` matches no row"),
        ('rises_with = "pitch_mm"\nwhere = "pitch_mm = 8"', "no two rows differ in pitch_mm alone"),
    ],
)
def test_a_rule_that_tries_nothing_is_named_and_is_no_pass(tmp_path, rule, why):
    append(
        tmp_path / "eagle-pd.toml", f'[[rules]]\ntable = "belts"\ncolumn = "width_mm"\nsays = "idle"\n{rule}'
    )
    findings = Findings()
    check_tables(RELEASE, ["eagle_pd.belts"], read_rules(tmp_path, RELEASE), findings)
    assert list(map(str, findings.untried)) == [f'eagle_pd.belts: "idle" was not tried, since {why}']
    assert [check.kind for check in findings.checks] == ["schema"]


GATE = """
import beltdata, FIRST
from beltpipe.stages.validate.stage import check_tables, Findings
release, path, findings = beltdata.load("1.0.0"), "tables/eagle_pd.safety_factor.csv", Findings()
bundle = release.replacing({path: release.files()[path].replace(b",1.7", b",17")})
check_tables(bundle, ["eagle_pd.safety_factor"], {}, findings)
print(*(failure.rule for failure in findings.failures))
"""


@pytest.mark.parametrize(("first", "depth"), [("pandera.polars", "SCHEMA_ONLY"), ("sys", "nonsense")])
def test_no_setting_of_pandera_turns_the_gate_off(first, depth):
    settings = {"PANDERA_VALIDATION_ENABLED": "False", "PANDERA_VALIDATION_DEPTH": depth}
    words = [sys.executable, "-c", GATE.replace("FIRST", first)]
    ran = subprocess.run(words, env=os.environ | settings, capture_output=True, text=True)
    assert ran.stdout.split() == ["bounds"], ran.stderr


def test_a_point_that_is_not_a_number_fails():
    toy = toy_with()
    toy.curve["members"][1]["points"][0][1] = float("inf")
    assert "a point has y = inf" in validate(toy.bundle(), {}).failures[0].message


@pytest.mark.parametrize(
    ("polygon", "fault"),
    [
        ([[0, 0], [1000, 4], [1000, 0], [0, 4]], "its corners are out of order"),
        ([[0, 0], [1200, 0], [0, 4]], "(1200, 0) is outside the frame"),
        ([[0, 0], [500, 2], [1000, 4]], "it has no area"),
    ],
)
def test_a_bad_zone_fails_at_its_page(polygon, fault):
    toy = toy_with()
    toy.zones["zones"][0]["polygon"] = polygon
    (failure,) = validate(toy.bundle(), {}).failures
    assert fault in failure.message and (failure.page, failure.figure) == (3, "sizes")


def test_a_procedure_s_example_gates_its_cells_and_one_without_is_named():
    toy = toy_with()
    assert [each.resource for each in validate(toy.bundle(), {}).untried] == ["toy.drive"]
    toy.examples = [example()]
    verdict = validate(toy.bundle(), {})
    assert (verdict.failures, verdict.untried) == ([], [])
    toy.rows[0]["pull_n"] = 10
    assert "10 ≥ 65" in validate(toy.bundle(), {}).failures[0].message
