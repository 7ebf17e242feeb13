"""A procedure answers as a built-in method does. Expected values follow from the toy's table and laws."""

import pickle

import jsonschema
import pytest

import beltdata
from beltdata.conformance import replay
from support.calculator import command, failed
from support.toy_bundle import grip
from support.toy_procedure import SPEC, example, toy_with


def procedure(inputs, steps, checks="", toy=None):
    made = toy_with(f'title = "t"\n[inputs]\n{inputs}\n[steps]\n{steps}\n[checks]\n{checks}')
    if toy:
        toy(made)
    return made.bundle().procedure("toy.drive")


@pytest.fixture
def drive():
    return toy_with().bundle().procedure("toy.drive")


@pytest.fixture
def folder(tmp_path):
    toy = toy_with()
    toy.examples = [example()]
    return toy.write(tmp_path / "bundle")


def test_a_design_passes_or_fails_with_its_working(drive):
    result = drive(load_n=50, kind="Open")
    assert (result.verdict, result.grade, result.pull_n, result.needed_n) == ("pass", "printed", 100, 65)
    assert "= 50 × (1 + 0.3)" in result.explain() and "pull_n = 100 N" in result.explain()
    assert result == beltdata.calculate("toy.drive", {"load_n": "0.05 kN", "kind": "open"}, drive.bundle)
    assert pickle.loads(pickle.dumps(result)).explain() == result.explain()
    assert failed(drive(load_n=80, kind="open")) == {
        "strength": "The belt carries the load: pull_n ≥ needed_n is 100 ≥ 104, "
        "which is not so. Take a wider belt."
    }


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({"load_n": "3 kW"}, "load_n"),
        ({"kind": "shut"}, "kind"),
        ({"load_n": -1}, "load_n"),
        ({"lod": 1}, "lod"),
    ],
)
def test_a_bad_input_is_refused_by_name(drive, inputs, field):
    with pytest.raises(beltdata.InputError) as refusal:
        drive(**{"load_n": 50, "kind": "open"} | inputs)
    assert refusal.value.field == field


def test_a_group_is_chosen_by_a_whole_item_that_no_other_has():
    run = procedure(
        'machine = { choices = ["Fans; Saws", "Pumps (except gear); Saws"] }', 'group = "machine"'
    )
    assert run(machine="fans").group == "Fans; Saws"
    for typed, cause in (("Saws", "several groups"), ("gear", "not known")):
        with pytest.raises(beltdata.InputError, match=cause):
            run(machine=typed)


def test_a_lookup_that_finds_nothing_fails_and_the_rest_is_still_worked_out(drive):
    result = drive(load_n=50, kind="open", width_mm=11)
    assert list(failed(result)) == ["pull_n"] and "no row for" in failed(result)["pull_n"]
    assert (result.verdict, result.pull_n, result.needed_n, result.review) == ("fail", None, 65, ())


def test_a_result_has_the_weakest_grade_and_warns_of_a_suspect_cell():
    toy = toy_with()
    toy.mark("open|10", "pull_n", grade="corrected", suspect=True)
    result = beltdata.calculate("toy.drive", {"load_n": 50, "kind": "open"}, toy.bundle())
    assert result.grade == "corrected" and "pull_n is suspect" in result.warnings[0]


@pytest.mark.parametrize(
    ("own", "width_mm", "verdict"), [(90, 10, "pass"), (110, 10, "review"), (90, 11, "review")]
)
def test_a_reading_is_used_and_held_against_the_catalogue(drive, own, width_mm, verdict):
    result = drive(load_n=50, kind="open", width_mm=width_mm, pull_n=own)
    assert (result.pull_n, result.verdict, result.overrides) == (own, verdict, {"pull_n": own})


@pytest.mark.parametrize(
    ("search", "x", "expected"),
    [
        ('column = "pull_n", between = { width_mm = "x" }', 11, 110),
        ('column = "pull_n", between = { width_mm = "x" }', 12.5, 125),
        ('column = "pull_n", between = { width_mm = "x" }', 13, None),
        ('column = "pull_n", between = { width_mm = "x" }', 9, None),
        ('column = "pull_n", at_most = { width_mm = "x" }', 12, 100),
        ('column = "width_mm", at_least = { pull_n = "x" }', 100, 10),
        ('column = "width_mm", at_least = { pull_n = "x" }', 101, 12.5),
        ('column = "width_mm", at_least = { pull_n = "x" }', 126, None),
    ],
)
def test_a_table_is_searched_and_never_extrapolated(search, x, expected):
    result = procedure("x = {}", f"""y = {{ table = "belts", at = {{ kind = "'open'" }}, {search} }}""")(x=x)
    assert (result.y, result.ok) == (pytest.approx(expected), expected is not None)
    assert "give y" not in str(result.checks)  # it takes no reading


def test_a_search_that_leaves_two_rows_does_not_choose_one():
    result = procedure("x = {}", 'pull_n = { table = "belts", at_most = { width_mm = "x" } }')(x=11)
    assert "must also say kind" in failed(result)["pull_n"]


@pytest.mark.parametrize(("load_n", "verdict"), [(27, "pass"), (29, "review"), (31, "fail")])
def test_a_check_must_hold_throughout_a_curve_s_band(load_n, verdict):
    def banded(toy):
        toy.curve["members"] = [grip(100, half_width=2, grade="digitised")]

    step = 'grip_n = { curve = "grip", at = { diameter_mm = 200, wrap_deg = 100 }%s }'
    check = 'grips = { holds = "grip_n >= load_n" }'
    result = procedure("load_n = {}", step % "", check, banded)(load_n=load_n)
    assert (result.grip_n, result.grade, result.verdict) == (pytest.approx(30), "digitised", verdict)
    consulted = procedure("load_n = {}", step % "", check.replace(" }", ', otherwise = "review" }'), banded)
    assert consulted(load_n=load_n).verdict == verdict.replace("fail", "review")
    at_edge = procedure("load_n = {}", step % ', edge = "low"', check, banded)(load_n=load_n)
    assert (at_edge.grip_n, at_edge.ok) == (pytest.approx(28), verdict == "pass")


@pytest.mark.parametrize(
    ("power_kw", "size", "verdict"),
    [(2, 8, "pass"), (6, 14, "pass"), (3.95, 8, "review"), (9, None, "fail"), (11, None, "fail")],
)
def test_a_zone_gives_a_value_and_a_border_is_for_review(power_kw, size, verdict):
    step = 'size = { zones = "sizes", at = { speed_rpm = 500 }, values = { S = 8, L = 14 } }'
    result = procedure("power_kw = {}", step)(power_kw=power_kw)
    assert (result.size, result.verdict) == (size, verdict)


def test_a_check_that_lacks_an_input_is_for_review():
    checked = procedure("a = { optional = true }", 'b = "2 * a"', 'small = { holds = "b < 5" }')
    assert [checked(a=a).verdict for a in (1, 3, None)] == ["pass", "fail", "review"]
    assert checked().review == ("small is unchecked, since a has no value.",)


def test_steps_and_checks_apply_only_when_their_condition_holds():
    steps = 'extra = { formula = "a / 2", when = "idler" }\ntotal = "a + (extra if idler else 0)"'
    checks = 'x = { holds = "extra < 1", when = "idler", otherwise = "review" }\n'
    checks += 'y = { holds = "a > 9", otherwise = "warn" }'
    run = procedure('a = {}\nidler = { type = "flag", default = false }', steps, checks)
    plain, with_idler = run(a=4), run(a=4, idler="yes")
    assert (plain.total, plain.verdict, len(plain.warnings)) == (4, "pass", 1)
    assert (with_idler.total, with_idler.verdict) == (6, "review")


def test_a_formula_with_no_value_fails_the_design():
    result = procedure("a = { min = 0 }", 'b = "1 / a"', 'c = { holds = "sqrt(a - 1) > 0" }')(a=0)
    assert list(failed(result)) == ["b", "c"]


def test_names_that_the_classes_use_are_free_for_a_procedure():
    run = procedure("required = {}\nfields = { default = 2 }", 'results = "required * fields"')
    assert run(required=3).results == {"results": 6}


def test_another_bundle_answers_with_its_own_procedure(drive):
    other = toy_with(SPEC.replace("(1 + friction)", "2")).bundle()
    assert drive(load_n=40, kind="open", bundle=other).needed_n == 80


def test_calc_gives_a_procedure_all_that_it_gives_a_method(folder, tmp_path):
    def calc(*words):
        return command("calc", "toy.drive", *words, "--bundle", folder)

    case, sheet, cases = tmp_path / "case.toml", tmp_path / "sheet.html", tmp_path / "cases.csv"
    case.write_text(calc("--example").out, encoding="utf-8")
    answer = calc(case, "--sheet", sheet, "--json")
    assert (answer.status, answer.data["verdict"], answer.data["results"]["needed_n"]) == (0, "pass", 65)
    assert "needed_n = load_n × (1 + friction) = 50 × (1 + 0.3)" in sheet.read_text(encoding="utf-8")
    assert calc(case, "load_n=20 lbf").status == 1  # 89 N needs 116
    assert "The load [N]" in calc("--help").out
    schema = calc("--schema").data
    jsonschema.validate(answer.data["inputs"], schema)
    assert (schema["required"], schema["properties"]["kind"]["enum"]) == (["load_n", "kind"], ["open", "0"])
    cases.write_text("load [kN];kind\n0,05;open\n0,08;open\n", encoding="utf-8")
    rows = calc("--batch", cases).rows
    assert [(row["verdict"], float(row["needed_n"])) for row in rows] == [("pass", 65), ("fail", 104)]
    assert "toy.drive" in command("list", "--bundle", folder).out
    assert "Did you mean toy.drive" in command("calc", "toy.driv", "--bundle", folder).err


@pytest.mark.parametrize(
    ("case", "holds"),
    [
        (example(), True),
        (example(ok=False), False),
        (example(width_mm=11), False),
        (example(ok=False, width_mm=11), False),
    ],
)
def test_a_worked_example_cannot_pass_on_a_lookup_that_finds_nothing(case, holds):
    toy = toy_with()
    toy.examples = [case]
    assert all(comparison.ok for comparison in replay(toy.bundle())) == holds
