"""Fit a family of curves: interpolate printed points, smooth digitised ones, and keep their order."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from beltpipe.specs.curves import CurveSpec, Direction
from beltpipe.specs.points import MemberPoints
from beltpipe.splines.ordering import FittedMember, keep_order
from beltpipe.splines.spline import Fitted, PoorFitError, interpolate, round_significant


@dataclass(frozen=True)
class Misfit:
    member: MemberPoints
    rule: str
    reason: str


@dataclass
class Family:
    lines: list[FittedMember] = field(default_factory=list)
    misfits: list[Misfit] = field(default_factory=list)
    # A law's members that would cross a measured one.
    left_out: list[FittedMember] = field(default_factory=list)


def fit_family(members: Sequence[MemberPoints], spec: CurveSpec) -> Family:
    """Fit each of the members, which are sorted by their parameters, and collect those that fail."""
    family = Family()
    for member in (member for member in members if member.grade != "missing"):
        try:
            fit = _fit_digitised(member, spec.trend) if member.grade == "digitised" else _interpolate(member)
            family.lines.append(FittedMember(member, fit))
        except PoorFitError as error:
            family.misfits.append(Misfit(member, "fit", str(error)))
    family.left_out, crossings = keep_order(family.lines, spec)
    family.misfits += [Misfit(each.measured.member, "family order", str(each)) for each in crossings]
    return family


def _fit_digitised(member: MemberPoints, trend: Direction | None) -> Fitted:
    """Fit through the cache, since cross-validation is slow."""
    from beltpipe.page.cache import cached, shelf_for

    def fit() -> Fitted:
        from beltpipe.splines.measured import fit_measured

        return fit_measured(member, trend)

    points = [point[:2] for point in member.points]
    key = points, member.x_scale, member.y_scale, member.band_pct, member.drawn, trend
    return cached(shelf_for("fits", ("splines",), ("numpy", "scipy", "scikit-learn")), key, fit)


def _interpolate(member: MemberPoints) -> Fitted:
    x, y = [point.x for point in member.points], [point.y for point in member.points]
    at = x if member.band_pct else [x[0], x[-1]]
    half = [round_significant(abs(value) * member.band_pct / 100) for value in y[: len(at)]]
    return Fitted(interpolate(x, y), (x[0], x[-1]), at, half, quality={"method": "pchip"})
