import math

import pytest

from beltpipe.audit.diff import compare
from support.toy_bundle import Toy, grip, polyline


def diffed(old_members, new_members):
    old, new = Toy(), Toy()
    old.curve["members"], new.curve["members"] = old_members, new_members
    return compare(old.bundle(), new.bundle())


def line(*points, **options):
    return [polyline(points, wrap_deg=100, **options)]


def test_other_knots_for_the_same_function_are_no_change():
    diff = diffed(line((100, 20), (300, 40)), line((100, 20), (170, 27), (300, 40)))
    assert (diff.curves, diff.bump) == ([], "patch")


def test_a_narrow_spike_is_found_with_its_size_and_place():
    spiked = line((100, 20), (199.99, 29.999), (200, 27), (200.01, 30.001), (300, 40))
    (change,) = diffed([grip(100), grip(200)], [*spiked, grip(200)]).curves
    assert (change.series, change.at, change.changed) == ("wrap_deg=100", 200, ["value"])
    assert (change.max_shift_pct, change.old_value, change.new_value) == pytest.approx((10, 30, 27))


@pytest.mark.parametrize(("rise", "exceeds"), [(1.9, False), (2.1, True), (-2.1, True)])
def test_a_shift_exceeds_the_bands_when_they_part(rise, exceeds):
    old, new = (line((100, 20 + by), (300, 40), half_width=1) for by in (0, rise))
    (change,) = diffed(old, new).curves
    assert (change.exceeds_bands, change.changed) == (exceeds, ["value"])


@pytest.mark.parametrize(
    ("edit", "changed"),
    [
        ({"band": {"at": [100], "half_width": [2]}}, "band"),
        ({"domain": [100, 250]}, "domain"),
        ({"above_domain": "consult"}, "domain"),
        ({"grade": "digitised"}, "grade"),
        ({"suspect": True}, "suspect"),
    ],
)
def test_what_is_not_the_value_is_minor_too(edit, changed):
    diff = diffed([grip(100)], [grip(100) | edit])
    assert [(change.changed, change.max_shift_pct) for change in diff.curves] == [([changed], 0)]
    assert diff.bump == "minor"


def test_a_new_member_is_compared_with_the_old_family_between_its_members():
    old = [grip(100), grip(200)]
    assert diffed(old, [*old, grip(150)]).curves == []
    higher = polyline([(100, 33), (300, 60)], wrap_deg=150)
    for versions, shift_pct in (((old, [*old, higher]), 10), (([*old, higher], old), 100 / 11)):
        (change,) = diffed(*versions).curves
        assert (change.kind, change.at, change.max_shift_pct) == ("changed", 100, pytest.approx(shift_pct))


def test_members_beyond_the_other_family_are_added_or_removed():
    diff = diffed([grip(100), grip(200)], [grip(200), grip(240)])
    found = [(change.series, change.kind, change.max_shift_pct) for change in diff.curves]
    assert found == [("wrap_deg=240", "added", None), ("wrap_deg=100", "removed", None)]


def test_a_missing_curve_that_is_supplied():
    gap = [{"parameters": {}, "grade": "missing", "note": "lost"}]
    (change,) = diffed(gap, [grip(100, grade="digitised")]).curves
    assert (change.kind, change.old.grade, change.new.grade) == ("added", "missing", "digitised")
    assert diffed(gap, [gap[0] | {"note": "still lost"}]).bump == "patch"


def test_a_change_of_scale_is_compared_by_value():
    """y = x / 5 is straight on linear and on log axes."""
    logs = [math.log(100), math.log(300)]
    on_log_axes = {
        "x_scale": "log",
        "y_scale": "log",
        "breaks": logs,
        "coefficients": [[0, 0, 1, math.log(20)]],
    }
    (straight,) = line((100, 20), (300, 60))
    assert (
        diffed([straight], [straight | on_log_axes | {"band": {"at": logs, "half_width": [0, 0]}}]).curves
        == []
    )


def test_a_curve_that_leaves_zero_has_a_finite_shift():
    (change,) = diffed(line((100, 0), (300, 0)), line((100, 0), (300, 1))).curves
    assert 0 < change.max_shift_pct < math.inf
    assert change.at == 300


def test_domains_with_nothing_in_common_give_no_shift():
    (change,) = diffed(line((100, 1), (200, 2)), line((300, 1), (400, 2))).curves
    assert (change.changed, change.max_shift_pct) == (["domain"], None)
