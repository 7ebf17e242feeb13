"""The spline through printed points, as the evaluator reads it."""

from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator

from beltpipe.specs.points import MemberPoints
from beltpipe.splines.spline import Fitted, interpolate
from support.fitted import evaluated

STEPS = st.integers(1, 2000).map(lambda tenths: tenths / 10)


def tables(rises):
    rows = st.lists(st.tuples(STEPS, rises), min_size=2, max_size=12)
    return rows.map(
        lambda steps: [[round(at, 1) for at in accumulate(column)] for column in zip(*steps, strict=True)]
    )


def through(x, y):
    fitted = Fitted(interpolate(x, y), (x[0], x[-1]), [x[0], x[-1]], [0, 0])
    return evaluated(MemberPoints({}, "printed"), fitted)


@given(tables(st.one_of(st.just(0), STEPS, STEPS.map(lambda step: -step))))
def test_the_evaluator_agrees_with_scipy(table):
    x, y = table
    between = np.linspace(x[0], x[-1], 101)
    expected = pytest.approx(PchipInterpolator(x, y)(between), abs=1e-5)
    assert through(x, y).values(between) == expected
    assert [through(x, y).value(at) for at in x] == pytest.approx(y, abs=1e-11)


@given(tables(st.one_of(st.just(0), STEPS)), st.sampled_from([1, -1]))
def test_monotone_points_give_a_monotone_curve(table, sign):
    x, y = table
    values = through(x, [sign * value for value in y]).values(np.linspace(x[0], x[-1], 1001))
    assert (sign * np.diff(values)).min() > -1e-9
