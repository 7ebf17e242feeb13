import pytest

from beltpipe.audit.diff import compare
from support.toy_bundle import Toy, erratum


def diffed(old, new):
    return compare(old.bundle(), new.bundle()).as_json()


def brief(changes):
    return [(c["kind"], *c["key"].values(), c["column"], c["old"], c["new"]) for c in changes]


def test_a_changed_value_has_its_key_numbers_and_both_sources():
    new = Toy("2027")
    new.rows[1]["pull_n"], new.page = 130, 4
    diff = diffed(Toy(), new)
    (change,) = diff["changes"]
    assert (change["resource"], change["key"]) == ("toy.belts", {"kind": "open", "width_mm": 12.5})
    assert (change["kind"], change["column"], change["old"], change["new"]) == ("changed", "pull_n", 125, 130)
    sources = [
        (side["edition"], side["page"], side["printed"])
        for side in (change["old_source"], change["new_source"])
    ]
    assert sources == [("2026", 1, "125"), ("2027", 4, "130")]
    assert (diff["bump"], diff["reason"]) == ("minor", "1 value changed")


def test_rows_come_and_go_as_one_entry_a_value():
    new = Toy()
    new.rows[0] = Toy.row("open", 20, 200, 30, coatings=None)
    assert brief(diffed(Toy(), new)["changes"]) == [
        ("added", "open", 20, "pull_n", None, 200),
        ("added", "open", 20, "teeth", None, 30),
        ("removed", "open", 10, "pull_n", 100, None),
        ("removed", "open", 10, "teeth", 20, None),
        ("removed", "open", 10, "coatings", "G, T", None),
    ]


def test_a_row_that_is_only_a_key_shows():
    new = Toy()
    new.rows.append(Toy.row("open", 20, None, None, coatings=None))
    assert brief(diffed(Toy(), new)["changes"]) == [("added", "open", 20, "width_mm", None, 20)]


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ("missing", 5, ("added", None, 5)),
        (None, 0, ("added", None, 0)),
        (5, "missing", ("removed", 5, None)),
        (5, "consult", ("changed", 5, "consult")),
        (None, "missing", ("changed", None, "missing")),
    ],
)
def test_states_and_empty_cells(before, after, expected):
    old, new = Toy(), Toy()
    old.rows[0]["pull_n"], new.rows[0]["pull_n"] = before, after
    assert [(c["kind"], c["old"], c["new"]) for c in diffed(old, new)["changes"]] == [expected]


def test_order_spelling_labels_and_pages_are_no_change_of_value():
    new = Toy("2027")
    new.rows[0] |= {"width_mm": "10.0", "pull_n": "1e2", "coatings": "T, G", "wording": "offen"}
    for items in (new.rows, new.fields, new.key):
        items.reverse()
    diff = diffed(Toy(), new)
    assert (diff["bump"], diff["changes"], diff["curves"]) == ("patch", [], [])
    assert [(label["old"], label["new"]) for label in diff["labels"]] == [("aperta", "offen")]
    assert diff["provenance"] == [
        {"resource": "constants", "moved": 1},
        {"resource": "toy.belts", "moved": 17},
    ]


def test_a_resolved_erratum_changes_a_grade_and_no_value():
    old, new = Toy(), Toy("2027")
    old.mark("open|10", "pull_n", "corrected", erratum="pull")
    old.errata, new.errata = [erratum()], [erratum(status="resolved")]
    diff = diffed(old, new)
    assert (diff["bump"], diff["changes"]) == ("minor", [])
    assert brief(diff["grades"]) == [("changed", "open", 10, "pull_n", "corrected", "printed")]
    assert [(item["name"], item["kind"]) for item in diff["errata"]] == [("pull", "resolved")]


def test_a_constant_is_a_value_and_its_status_is_not():
    confirmed, changed = Toy(), Toy()
    confirmed.constants[0]["status"] = "confirmed"
    changed.constants[0] |= {"status": "changed", "value": 0.35}
    diff = diffed(Toy(), confirmed)
    assert (diff["bump"], diff["changes"], diff["constants"][0]["new"]) == ("patch", [], "confirmed")
    assert brief(diffed(Toy(), changed)["changes"]) == [("changed", "toy.friction", "value", 0.3, 0.35)]


EDITS = {
    "nothing": ("none", lambda toy: None),
    "a description": ("patch", lambda toy: toy.fields[2].update(description="Pull")),
    "a curve's title": ("patch", lambda toy: toy.curve.update(title="Traction")),
    "an example": ("patch", lambda toy: toy.examples.append({"name": "first"})),
    "a suspect flag": ("minor", lambda toy: toy.mark("open|10", "teeth", suspect=True)),
    "a constant's grade": ("minor", lambda toy: toy.constants[0].update(grade="assumed")),
    "a new column": ("minor", lambda toy: toy.fields.append({"name": "mass_kg", "type": "number"})),
    "interpolation": ("minor", lambda toy: toy.curve["parameters"][0].update(interpolation="log")),
    "a column's unit": ("major", lambda toy: toy.fields[2].update(unit="kN")),
    "a constant's unit": ("major", lambda toy: toy.constants[0].update(unit="%")),
    "an axis's unit": ("major", lambda toy: toy.curve["x"].update(unit="m")),
    "a renamed axis": ("major", lambda toy: toy.curve["y"].update(name="pull_n")),
    "a renamed column": ("major", lambda toy: toy.fields[3].update(name="cogs")),
    "a removed label": ("major", lambda toy: toy.fields.pop()),
    "a longer key": ("major", lambda toy: toy.key.append("teeth")),
    "a removed table": ("major", lambda toy: toy.fields.clear()),
    "a removed curve": ("major", lambda toy: toy.curve.clear()),
}


@pytest.mark.parametrize("name", EDITS)
def test_the_bump(name):
    bump, edit = EDITS[name]
    edit(new := Toy())
    assert diffed(Toy(), new)["bump"] == bump


def test_a_new_table_or_curve_is_minor():
    old = Toy()
    old.fields, old.curve = [], {}
    diff = diffed(old, Toy())
    assert diff["bump"] == "minor"
    assert {change["kind"] for change in diff["changes"] + diff["curves"]} == {"added"}
