"""A family keeps its order."""

import numpy as np
import pytest

from beltpipe.specs.curves import CurveSpec
from beltpipe.splines.measured import fit_measured
from beltpipe.splines.ordering import FittedMember, keep_order
from support.fitted import stroke

X = np.linspace(0, 100, 51)
SPEC = CurveSpec.model_validate(
    {"title": "", "x": {"name": "x"}, "y": {"name": "y"}, "parameters": [{"name": "size", "order": "rising"}]}
)


def family(*laws):
    members = [stroke(X, y, parameters={"size": size}) for size, y in enumerate(laws)]
    return [FittedMember(member, fit_measured(member, "rising")) for member in members]


def test_lines_that_cross_within_their_bands_are_put_in_order():
    lines = family(0.1 + 0.5 * X, 0.8 * X)
    assert keep_order(lines, SPEC) == ([], [])
    for x in np.linspace(0, 100, 2001):
        assert lines[1].fitted.spline(x) == pytest.approx(max(0.1 + 0.5 * x, 0.8 * x), abs=1e-4)


def test_lines_with_each_others_labels_are_a_fault():
    _, (crossing,) = keep_order(family(0.8 * X, 0.5 * X), SPEC)
    assert "size 1 must lie above that for size 0" in str(crossing)


def test_a_law_that_crosses_a_measured_line_is_left_out():
    measured, law = lines = family(0.8 * X, 0.5 * X)
    law.member.grade, law.member.source = "derived", {"kind": "law"}
    assert keep_order(lines, SPEC) == ([law], [])
    assert lines == [measured]
