"""What must hold for any two versions of a table or a curve."""

import json
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from beltpipe.audit.diff import compare
from beltpipe.audit.impact import Impact
from support.toy_bundle import Toy, polyline

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)
numbers = st.sampled_from([0, 1, 1.5, -2, 1e-9, 4200]) | st.floats(-1e9, 1e9)
keys = st.tuples(st.sampled_from(["open", "0", "a,b", 'é "x"', "1|2"]), st.sampled_from([1, 2, 12.5]))
tables = st.dictionaries(keys, st.tuples(numbers | st.sampled_from([None, "consult"]), st.integers(0, 3)))
heights = st.lists(st.floats(1, 100), min_size=2, max_size=8)


def diffed(old, new):
    # No method reads the toy's tables.
    with patch("beltpipe.audit.diff.assess_impact", return_value=Impact()):
        return compare(old.bundle(), new.bundle())


def toy_with(table):
    toy = Toy()
    toy.rows = [Toy.row(*key, *values, coatings=None) for key, values in table.items()]
    return toy


def toy_through(ys, xs=None):
    toy = Toy()
    toy.curve["members"] = [polyline(list(zip(xs or range(len(ys)), ys, strict=True)), wrap_deg=100)]
    return toy


def values_of(table):
    cells = (
        (key, *cell) for key, row in table.items() for cell in zip(("pull_n", "teeth"), row, strict=True)
    )
    return {(*key, column): value for key, column, value in cells if value is not None}


@seeded
@given(tables, tables)
def test_the_changes_turn_the_old_table_into_the_new(old, new):
    diff = diffed(toy_with(old), toy_with(new))
    values = values_of(old)
    for change in json.loads(json.dumps(diff.as_json(), allow_nan=False))["changes"]:
        place = (*change["key"].values(), change["column"])
        assert values.pop(place, None) == change["old"] != change["new"]
        if change["kind"] != "removed":
            values[place] = change["new"]
    assert values == values_of(new)
    assert (diff.bump == "minor") == (old != new)


@seeded
@given(tables, tables)
def test_the_diff_backwards_is_its_mirror(old, new):
    mirrored = {"added": "removed", "removed": "added", "changed": "changed"}
    there, back = (diffed(*map(toy_with, sides)).values.changes for sides in ((old, new), (new, old)))
    assert {(mirrored[c.kind], *c.key.values(), c.column, c.new, c.old) for c in there} == {
        (c.kind, *c.key.values(), c.column, c.old, c.new) for c in back
    }


@seeded
@given(tables, st.randoms())
def test_reordering_is_no_change(table, random):
    shuffled = toy_with(table)
    for items in (shuffled.rows, shuffled.fields, shuffled.key, shuffled.curve["members"]):
        random.shuffle(items)
    diff = diffed(toy_with(table), shuffled)
    assert (diff.values.changes, diff.curves, diff.structure) == ([], [], [])
    assert diff.bump == ("none" if toy_with(table).files() == shuffled.files() else "patch")


@seeded
@given(heights, st.data(), st.floats(0.001, 50), st.sampled_from([1, -1]))
def test_a_moved_point_is_found_with_its_size(ys, data, shift_pct, sign):
    at = data.draw(st.integers(0, len(ys) - 1))
    moved = [y * (1 + sign * shift_pct / 100) if x == at else y for x, y in enumerate(ys)]
    (change,) = diffed(toy_through(ys), toy_through(moved)).curves
    assert change.max_shift_pct == pytest.approx(shift_pct, rel=1e-3)
    assert change.at == at


@seeded
@given(heights, st.floats(0.01, 0.99))
def test_a_knot_on_the_curve_moves_nothing(ys, share):
    finer = toy_through([ys[0], ys[0] + share * (ys[1] - ys[0]), *ys[1:]], [0, share, *range(1, len(ys))])
    assert diffed(toy_through(ys), finer).curves == []
