"""A procedure that cannot be right is refused when it is read, with its place."""

import pytest

from beltdata import BundleError, Procedure
from beltdata.calc.formula import Formula, FormulaError, evaluate
from beltdata.procedures.scope import ProcedureError
from support.calculator import command
from support.toy_bundle import Toy
from support.toy_procedure import SPEC, document, toy_with


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (
            "load_n * (1",
            "lod_n * (1",
            "steps.needed_n: lod_n is no input or earlier step. Did you mean load_n",
        ),
        ("load_n * (1", "needed_n * (1", "needed_n is no input or earlier step"),
        (
            'table = "belts"',
            'table = "belt"',
            "steps.pull_n: the catalogue has no table belt. Did you mean belts",
        ),
        ("width_mm = { default = 10 }", "", "say what width_mm is"),
        ("{ default = 10 }", '{ unit = "in" }', "width_mm is in in, but is looked up in mm"),
        ("{ default = 10 }", "{ default = 0 }", "inputs.width_mm: it must be above 0"),
        ('safer = "lower"', 'unit = "lbf"', "gives N, not lbf"),
        ('safer = "lower"', 'edge = "low"', "takes no `edge`"),
        ('safer = "lower"', 'formula = "1"', "give one of"),
        ('safer = "lower"', 'at = { colour = "1" }', "cannot be looked up by colour"),
        ("friction = {", "load_n = {", "has this name"),
        ("friction = {", "verdict = {", "cannot be a name"),
        ("strength = {", "pull_n = {", "checks.pull_n: a step has this name"),
        ("pull_n >= needed_n", "2 > 1", "checks nothing"),
        ("belts.kind", "belts.knd", "Did you mean kind"),
    ],
)
def test_a_mistake_is_named(old, new, cause):
    assert old in SPEC
    with pytest.raises(ProcedureError, match=cause):
        Procedure(document(SPEC.replace(old, new)), Toy().bundle())


@pytest.mark.parametrize(
    "change",
    [
        {"steps": [{"name": "a", "formula": "print(1)"}]},
        {"steps": [{"name": f"a{number}", "formula": "1"} for number in range(201)]},
        {"steps": [{"name": "a", "formula": "1", "repeat": 5}]},
        {"steps": [{"name": "a", "table": ["belts"]}]},
        {"steps": [{"name": "a", "formula": "1", "description": "\x07"}]},
        {"inputs": None},
    ],
)
def test_a_foreign_bundle_with_a_bad_procedure_does_not_verify(tmp_path, change):
    toy = toy_with()
    toy.procedure |= {"checks": []} | change
    with pytest.raises(BundleError, match=r"toy\.drive\.json is malformed"):
        toy.bundle().verify()
    assert command("calc", "toy.drive", "--bundle", toy.write(tmp_path)).status == 1


@pytest.mark.parametrize(
    "text",
    [
        "__import__('math')", "x.real", "[1][0]", "(lambda: 1)()", "[n for n in x]", "f'{x}'", "(y := 1)",
        "min(*x)", "1 << 9", "x # + 1", "1,5", "1if x else 2", "1j", "", "-" * 200 + "1", "1+" * 300 + "1",
        "(" * 240 + "1" + ")" * 240,
    ],
)  # fmt: skip
def test_only_arithmetic_is_a_formula(text):
    with pytest.raises(FormulaError):
        Formula(text)


@pytest.mark.parametrize(
    "text",
    ["9^9^9^9", "'ab' * 10^9", "round(1, 1e9)", "1e999", "9" * 400, "text(t, t)", "(-8)^0.5"],
)
def test_no_value_grows_without_bound(text):
    with pytest.raises(FormulaError):
        Formula(text).value({"t": "x" * 150})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 + 3 × 4^2", 50), ("-2^2", -4), ("round(2.675, 2)", 2.68), ("ceil(0.1 * 30)", 3),
        ("1 if 0.1 * 3 <= 0.3 < 1 else 0", 1), ("1 if text(14, 'M-', x) == '14m 2' else 0", 1),
        ("1 if -x == '2' else 0", 0), ("sin(π / 6)", 0.5),
    ],
)  # fmt: skip
def test_arithmetic_is_as_on_paper(text, expected):
    assert evaluate(text, {"x": 2}) == pytest.approx(expected)


def test_all_mistakes_are_told_at_once_and_none_twice():
    spec = SPEC.replace("load_n * (1", "lod_n * (1").replace('table = "belts"', 'table = "belt"')
    with pytest.raises(ProcedureError) as raised:
        Procedure(document(spec), Toy().bundle())
    places = {line.partition(":")[0] for line in str(raised.value).splitlines()}
    assert places == {"steps.needed_n", "steps.pull_n"}
