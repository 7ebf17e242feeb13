"""Smoothing, bands and refusals."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import BSpline, PPoly

from beltpipe.splines.measured import fit_measured
from beltpipe.splines.spline import PoorFitError
from support.fitted import evaluated, stroke, typed

X = np.linspace(0, 100, 201)
SEEDS = st.integers(0, 10**6)


def bend(x):
    return 50 + 40 * np.tanh((x - 50) / 15)


def noisy(seed, law=bend, noise=0.15):
    return stroke(X, law(X) + np.random.default_rng(seed).normal(0, noise, len(X)))


def read(member, trend="rising"):
    return evaluated(member, fit_measured(member, trend))


@settings(max_examples=25)
@given(SEEDS, st.sampled_from([6, 12, 30, 200]), st.sampled_from(["rising", "falling"]))
def test_the_trend_holds_though_noise_goes_against_it(seed, count, trend):
    random, sign = np.random.default_rng(seed), 1 if trend == "rising" else -1
    x = np.linspace(0, 100, count)
    y = 50 + sign * (bend(np.minimum(x, random.uniform(50, 100))) - 50) + random.normal(0, 0.2, count)
    values = read(stroke(x, y, joined=False), trend).values(np.linspace(0, 100, 2001))
    assert (sign * np.diff(values)).min() > -1e-7


@settings(max_examples=15)
@given(SEEDS)
def test_smoothing_comes_nearer_the_truth_than_the_points_and_the_band_holds_it(seed):
    curve = read(noisy(seed))
    value, low, high = np.array([curve.banded(x) for x in X]).T
    assert np.std(value - bend(X)) < 0.15 * 2 / 3
    assert np.mean((low <= bend(X)) & (bend(X) <= high)) >= 0.95
    assert np.median(high - low) < 1
    assert curve.document["fit"]["knots"] <= 16


@settings(max_examples=10)
@given(SEEDS)
def test_the_evaluator_agrees_with_scipy(seed):
    curve = read(noisy(seed))
    theirs = PPoly(np.transpose(curve.document["coefficients"]), curve.document["breaks"])
    assert [curve.value(x) for x in X] == pytest.approx(theirs(X), rel=1e-12)
    inner = theirs.x[1:-1]
    assert theirs(inner - 1e-9) == pytest.approx(theirs(inner), abs=1e-6)


def test_a_straight_line_is_one_straight_piece():
    assert fit_measured(stroke(X, 0.75 * X), "rising").spline.coefficients == [[0, 0, 0.75, 0]]


def test_a_corner_is_kept():
    corners = [0, 30, 100], [5, 70, 80]
    curve = read(stroke(*corners))
    assert curve.values(X) == pytest.approx(np.interp(X, *corners), abs=0.02)
    assert curve.document["fit"]["corners"] == 1


def test_a_few_points_of_a_power_law_get_log_axes():
    x = np.array([10, 100, 1000])
    assert read(typed(x, 500 / x**0.6), "falling").value(30) == pytest.approx(500 / 30**0.6, rel=1e-5)


def test_the_band_adds_calibration_and_line_width_as_squares():
    value, _, high = read(stroke(X, 0 * X + 40, line_width=1.8, error=1.2), None).banded(50)
    assert 3 * (high - value) == pytest.approx(1.5, rel=0.01)


@pytest.mark.parametrize(
    ("member", "reason"),
    [
        (stroke(X, 100 - X), "no smooth rising curve"),
        (noisy(1, noise=6), "no smooth rising curve"),
        (stroke([0, 60, 40, 100], [0, 30, 60, 90]), "turns back"),
        (stroke([5, 5], [0, 30]), "fewer than two points"),
        (stroke([0, 5], [1, 30], x_scale="log"), "log axis"),
    ],
)
def test_a_poor_fit_gives_its_reason_and_no_numbers(member, reason):
    with pytest.raises(PoorFitError, match=reason):
        fit_measured(member, "rising")


def test_the_last_bits_of_the_maths_libraries_do_not_show(monkeypatch):
    x = np.geomspace(1, 100, 40)
    members = [noisy(1), stroke(X, bend(X)), stroke(X, 0.3 * X), stroke([0, 50, 100], [0, 80, 90])]
    members += [typed(x, x**0.7), typed(x[::5], x[::5] ** 0.7), noisy(2, lambda x: np.minimum(x, 60))]
    before = [fit_measured(member, "rising") for member in members]
    random = np.random.default_rng(0)

    def jitter(owner, name):
        exact = getattr(owner, name)

        def jittered(*given, **options):
            result = exact(*given, **options)
            return result * (1 + random.integers(-2, 3, np.shape(result)) * 2e-16)

        monkeypatch.setattr(owner, name, jittered)

    for owner, name in ((np.linalg, "solve"), (np, "log"), (np, "hypot"), (PPoly, "__call__")):
        jitter(owner, name)
    exact_basis = BSpline.design_matrix
    monkeypatch.setattr(
        BSpline, "design_matrix", lambda *given, **options: exact_basis(*given, **options) * (1 + 2e-16)
    )
    assert [fit_measured(member, "rising") for member in members] == before


@pytest.mark.parametrize(
    "x", [[10, 20, 40, 1000, 2000, 4000, 8000], [10, 1000, 1500, 2000, 3000, 5000, 8000]]
)
@pytest.mark.parametrize("scales", [{}, {"x_scale": "log", "y_scale": "log"}])
def test_few_points_round_a_corner_stay_on_their_chords(x, scales):
    def limit(at):
        return np.minimum(at, 1000) * 1.3

    curve, between = read(replace(typed(x, limit(np.array(x))), **scales)), np.geomspace(10, 8000, 200)
    assert curve.values(between) == pytest.approx(limit(between), rel=0.005)


def test_power_laws_that_meet_in_a_corner_get_log_axes():
    def limit(at):
        return np.minimum(at**1.5, 1000 * (at / 100) ** -0.7)

    x, between = np.array([2, 8, 30, 100, 300, 1000, 5000]), np.geomspace(2, 5000, 200)
    assert read(typed(x, limit(x)), None).values(between) == pytest.approx(limit(between), rel=0.005)


def test_the_band_holds_a_bend_that_three_points_cannot_tell_from_a_corner():
    x = np.array([0, 25, 100])
    curve = read(typed(x, 10 * np.sqrt(x)))
    _, low, high = curve.banded(56)
    assert curve.value(56) == pytest.approx(np.interp(56, x, 10 * np.sqrt(x)), rel=0.1)
    assert low <= 10 * np.sqrt(56) <= high


def test_many_points_with_one_long_gap_stay_near_its_chord():
    x = np.array([*np.linspace(0, 12, 13), 90, 95, 100])
    y = np.interp(x, [0, 12, 100], [0, 80, 90])
    assert read(typed(x, y), None).value(50) == pytest.approx(np.interp(50, x, y), rel=0.01)


@pytest.mark.parametrize("traced", [True, False])
def test_a_hook_at_the_end_of_a_straight_line_does_not_bend_it(traced):
    x = np.linspace(10.15, 89.85, 500)
    y = 5 + x + np.maximum(10.9 - x, 0) * 0.6 - np.maximum(x - 89.1, 0) * 0.6
    member = stroke(x, y, error=0.2)
    curve = read(replace(member, drawn=replace(member.drawn, traced=traced)), None)
    between = np.linspace(curve.start, curve.end, 400)
    assert curve.values(between) == pytest.approx(5 + between, abs=0.02 if traced else 0.7)


def traced(x, y):
    member = stroke(x, y, line_width=1.4, error=0.2)
    return read(replace(member, drawn=replace(member.drawn, traced=True)))


def test_a_trace_may_turn_back_in_the_blot_at_its_end():
    x = np.r_[11.8, 13.4, 10.2, np.linspace(10.5, 90, 400)]
    member = stroke(x, 5 + x, line_width=1.0, error=0.2)
    curve = read(replace(member, drawn=replace(member.drawn, traced=True, blurred=(20.0, 0.0))))
    assert curve.values(np.array([20.0, 80.0])) == pytest.approx([25, 85], abs=0.02)


def test_a_bump_within_the_width_of_a_trace_is_no_part_of_its_curve():
    x = np.linspace(10, 90, 400)
    curve = traced(x, 5 + x + 0.25 * np.exp(-(((x - 60) / 1.2) ** 2)))
    assert curve.values(x[1:-1]) == pytest.approx(5 + x[1:-1], abs=0.02)


@pytest.mark.parametrize("lift", [0, 3])
def test_a_trace_that_ends_at_the_origin_is_drawn_from_there_and_one_above_it_is_not(lift):
    x = np.linspace(0.3, 90, 400)
    curve = traced(x, x + lift)
    assert (curve.start, curve.value(curve.start)) == pytest.approx((0, lift), abs=1e-3)


@pytest.mark.parametrize(
    ("ends", "slope", "domain"),
    [((10.7, 79.2), 0.3, (10, 80)), ((12.7, 78.1), 0.3, (12.7, 78.1)), ((10.7, 19.2), 9, (10.7, 19.2))],
)
def test_a_trace_that_stops_just_short_of_a_tick_answers_at_that_tick(ends, slope, domain):
    """Not so one that ends well before it, or so steeply that the tick is far along it."""
    x = np.linspace(*ends, 400)
    curve = traced(x, slope * (x - 10))
    assert (curve.start, curve.end) == pytest.approx(domain, abs=0.25)
    assert curve.value(curve.end) == pytest.approx(slope * (curve.end - 10), abs=0.01)


def test_points_clicked_just_short_of_a_tick_answer_at_that_tick():
    curve = read(stroke([0.2, 41, 79.8], [10, 30, 50], error=0.5, joined=False))
    _, low, high = curve.banded(80)
    assert (curve.start, curve.end, low < 50 < high) == (0, 80, True)
