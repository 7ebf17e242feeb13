"""Fit a least-squares B-spline, monotone if asked, with knots chosen by k-fold cross-validation.

Linear algebra gives other last bits on other processors. So whatever comes out of it is put on a grid far
coarser than those bits, before it decides anything or is written down.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import BSpline
from scipy.optimize import nnls

Floats = NDArray[np.float64]

CUBIC = 3
MAX_KNOTS = 48
FOLDS = 5
# Neighbours on a traced line err together, so they are held out together, in about this many blocks.
BLOCKS = 100
MIN_POINTS_A_PIECE = 3
# An end piece is at least this many times as long as its part that has no points.
END_PIECE_RATIO = 5
# A knot must lower the cross-validated error by this share; the search ends after so many that do not.
MIN_GAIN = 0.04
PATIENCE = 6
# A corner turns by at least this angle within a few points, and little more over three times as many.
MIN_CORNER_RAD = np.radians(8)
MAX_CORNER_SPREAD = 1.8
# On a noisy line, it must turn this many times more than the line usually does.
MIN_CORNER_TO_NOISE = 7
CORNER_REACH_POINTS = 3
MAX_CORNERS = 24
# Bumps take up at most this share of a trace, and none of this share at either end.
MAX_BUMPY, SOUND_ENDS = 0.08, 0.04
# Just enough stiffness to settle a piece that a fold leaves without points.
_STIFFNESS = 1e-9
_ANGLE_GRID_RAD = 2.0**-20


def quantise(values: ArrayLike, grid: float) -> Floats:
    """Round to multiples of `grid`, which is a power of two so that this is exact."""
    return np.asarray(np.rint(np.divide(values, grid)) * grid + 0.0)


@dataclass(frozen=True, eq=False)
class FitSample:
    """The weighted points to fit, sorted by `u`. Lengths are those of the page."""

    u: Floats
    v: Floats
    weights: Floats
    # A miss that is too small to be worth a knot.
    tolerance: Floats
    ends: tuple[float, float]
    grid: float
    # 1 for a curve that must rise, -1 for one that must fall, else 0.
    sign: int
    # How far a trace may be pulled aside here and there, by a letter or a grid line that touches it.
    bump: float = 0.0

    @property
    def room(self) -> tuple[float, float]:
        """Where a knot may stand. A short piece would swing where it is carried on past the last point."""
        start, end = self.ends
        return (
            start + END_PIECE_RATIO * (self.u[0] - start),
            end - END_PIECE_RATIO * (end - self.u[-1]),
        )


@dataclass(frozen=True, eq=False)
class KnotModel:
    """The least-squares fit for one choice of knots. A corner is a knot of multiplicity three."""

    sample: FitSample
    degree: int = CUBIC
    knots: tuple[float, ...] = ()

    @cached_property
    def _all_knots(self) -> Floats:
        start, end = self.sample.ends
        return np.array([start] * (self.degree + 1) + sorted(self.knots) + [end] * (self.degree + 1))

    @cached_property
    def _basis(self) -> Floats:
        matrix = BSpline.design_matrix(self.sample.u, self._all_knots, self.degree)
        return np.asarray(matrix.toarray() * self.sample.weights[:, None])

    @cached_property
    def _target(self) -> Floats:
        return self.sample.v * self.sample.weights

    @cached_property
    def _equations(self) -> tuple[Floats, Floats]:
        steps = np.diff(np.eye(self._basis.shape[1]), axis=0)
        return self._basis.T @ self._basis + _STIFFNESS * steps.T @ steps, self._basis.T @ self._target

    @cached_property
    def excess(self) -> Floats:
        """How far each point's miss is beyond its tolerance."""
        misses = self._basis @ self._solved(*self._equations) - self._target
        return quantise(np.maximum(np.abs(misses) - self.sample.tolerance, 0), self.sample.grid)

    @cached_property
    def is_close(self) -> bool:
        """Whether it is within the tolerance, but for a few bumps."""
        ends = math.ceil(SOUND_ENDS * len(self.excess))
        return bool(
            self.excess.max() <= self.sample.bump
            and np.mean(self.excess > 0) <= MAX_BUMPY
            and not (self.excess[:ends].any() or self.excess[-ends:].any())
        )

    @cached_property
    def held_out_error(self) -> float:
        """The root mean square miss at points that the fit did not see. The two ends are always seen."""
        count, (gram, moments) = len(self._target), self._equations
        folds = np.arange(count) // max(count // BLOCKS, 1) % FOLDS
        folds[[0, -1]] = -1
        squares = 0.0
        for fold in range(FOLDS):
            basis, target = self._basis[folds == fold], self._target[folds == fold]
            coefficients = self._solved(gram - basis.T @ basis, moments - basis.T @ target)
            squares += float(np.sum((basis @ coefficients - target) ** 2))
        return float(quantise(np.sqrt(squares / max(count - 2, 1)), self.sample.grid))

    @property
    def corners(self) -> list[float]:
        return sorted(knot for knot in set(self.knots) if self.knots.count(knot) == CUBIC)

    def pieces(self) -> tuple[Floats, Floats]:
        """The breaks, and the four terms of the cubic that starts at each but the last."""
        knots, coefficients = self._all_knots, quantise(self._solved(*self._equations), self.sample.grid)
        breaks = np.unique(knots)
        terms = np.zeros((len(breaks) - 1, CUBIC + 1))
        for order in range(self.degree + 1):
            degree = self.degree - order
            terms[:, CUBIC - order] = _de_boor(knots, coefficients, degree, breaks[:-1]) / math.factorial(
                order
            )
            spans = knots[degree + 1 : -1] - knots[1 : -degree - 1]
            knots, coefficients = knots[1:-1], degree * np.diff(coefficients) / np.where(spans, spans, np.inf)
        return breaks, terms

    def _solved(self, gram: Floats, moments: Floats) -> Floats:
        """Solve the normal equations; for a monotone spline, by non-negative least squares on the steps."""
        coefficients = np.linalg.solve(gram, moments)
        if (self.sample.sign * np.diff(coefficients) < 0).any():
            climb = self.sample.sign * np.tri(len(coefficients))
            # The first coefficient is free, so it gets a column of each sign.
            climb = np.column_stack([-climb[:, 0], climb])
            root = np.linalg.cholesky(gram).T
            coefficients = climb @ nnls(root @ climb, root @ coefficients, maxiter=100 * len(climb))[0]
        return np.asarray(coefficients)


def _de_boor(knots: Floats, coefficients: Floats, degree: int, at: Floats) -> Floats:
    """Evaluate a B-spline by de Boor's algorithm, without the fused operations that scipy may use."""
    first = np.searchsorted(knots, at, side="right") - 1 - degree
    values = [coefficients[first + k] for k in range(degree + 1)]
    for level in range(1, degree + 1):
        for k in range(degree, level - 1, -1):
            left, right = knots[first + k], knots[first + k + degree + 1 - level]
            values[k] = values[k - 1] + (at - left) / (right - left) * (values[k] - values[k - 1])
    return values[degree]


def select_knots(sample: FitSample) -> KnotModel:
    """Insert knots greedily until the tolerance is met or the held-out error stops falling; then prune."""
    best = KnotModel(sample, 1)
    model: KnotModel | None = KnotModel(sample, 2)
    idle = 0
    while model and not best.is_close and idle < PATIENCE:
        is_exact = model.is_close and len(model.knots) + model.degree < len(sample.u) / 2
        if is_exact or model.held_out_error < (1 - MIN_GAIN) * best.held_out_error:
            best, idle = model, 0
        else:
            idle += 1
        model = _insert_knot(model)
    return _prune_knots(best)


def _insert_knot(model: KnotModel) -> KnotModel | None:
    """Add a knot where the residuals weigh most. The first cubic has the corners alone."""
    u = model.sample.u
    if model.degree < CUBIC:
        return KnotModel(model.sample, CUBIC, tuple(_detect_corners(model.sample)) * CUBIC)
    knots = np.unique(model.knots)
    edges = np.concatenate([[0], np.searchsorted(u, knots), [len(u) - 1]])
    total = np.concatenate([[0], np.cumsum(model.excess**2)])
    misses = np.diff(total[edges] + np.append(np.zeros(len(edges) - 1), model.excess[-1] ** 2))
    misses[np.diff(edges) < 2 * MIN_POINTS_A_PIECE] = 0
    if len(knots) >= MAX_KNOTS or not misses.any():
        return None
    first, last = edges[misses.argmax() :][:2]
    centre = np.searchsorted(total, (total[first] + total[last]) / 2)
    places = np.clip([centre, (first + last) // 2], first + MIN_POINTS_A_PIECE, last - MIN_POINTS_A_PIECE)
    start, end = model.sample.room
    options = [
        KnotModel(model.sample, CUBIC, (*model.knots, float(knot)))
        for knot in np.unique(u[places])
        if start < knot < end and knot not in knots
    ]
    return min(options, key=lambda option: float(np.sum(option.excess**2)), default=None)


def _prune_knots(model: KnotModel) -> KnotModel:
    """Remove the knots that later ones made needless, and the corners that were only noise."""
    is_exact, allowed = model.is_close, model.held_out_error * (1 + MIN_GAIN / 2)
    for knot in dict.fromkeys(model.knots):
        others = tuple(other for other in model.knots if other != knot)
        for knots in (others, (*others, knot))[: model.knots.count(knot)]:
            simpler = KnotModel(model.sample, CUBIC, knots)
            if simpler.is_close if is_exact else simpler.held_out_error <= allowed:
                model = simpler
                break
    return model


def _detect_corners(sample: FitSample) -> list[float]:
    near, far = (_measure_turning(sample, CORNER_REACH_POINTS * times) for times in (1, 3))
    sharpness = np.where(
        (near * far > 0) & (np.abs(far) < MAX_CORNER_SPREAD * np.abs(near)),
        np.minimum(np.abs(near), MAX_CORNER_SPREAD * np.abs(far)),
        0,
    )
    least = max(MIN_CORNER_RAD, MIN_CORNER_TO_NOISE * float(np.median(np.abs(near))))
    found: list[int] = []
    for at in np.argsort(-sharpness, kind="stable"):
        if sharpness[at] < least or len(found) == MAX_CORNERS:
            break
        if all(abs(at - other) > 2 * CORNER_REACH_POINTS for other in found):
            found.append(int(at))
    start, end = sample.room
    return sorted({float(knot) for knot in sample.u[found] if start < knot < end})


def _measure_turning(sample: FitSample, reach: int) -> Floats:
    """Return the angle by which the line turns at each point, between its chords to points `reach` away."""
    places, index = sample.u + 1j * sample.v, np.arange(len(sample.u))
    before, after = (places[np.clip(index + step, 0, index[-1])] for step in (-reach, reach))
    angles = np.angle((after - places) * np.conj(places - before))
    angles[:MIN_POINTS_A_PIECE] = angles[-MIN_POINTS_A_PIECE:] = 0
    return quantise(angles, _ANGLE_GRID_RAD)
