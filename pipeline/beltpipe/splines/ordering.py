"""Keeping a family's measured members in their order. Printed members are left to validation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from beltpipe.specs.curves import CurveSpec, Parameter
from beltpipe.specs.extracted import describe
from beltpipe.specs.points import Member
from beltpipe.splines.spline import SIGNS, Fitted, Spline, cubic, rounded

SAMPLES = 400
BISECTIONS = 50
ROUNDING = 1e-8


@dataclass(eq=False)
class Line:
    member: Member
    fitted: Fitted

    @property
    def is_law(self) -> bool:
        return self.member.source.get("kind") == "law"

    @property
    def is_measured(self) -> bool:
        return self.member.grade == "digitised"


@dataclass(frozen=True)
class Crossing:
    lower: Line
    upper: Line
    at: float
    within_bands: bool

    @property
    def measured(self) -> Line:
        return self.upper if self.upper.is_measured else self.lower

    def __str__(self) -> str:
        upper, lower = (describe(line.member.parameters) for line in (self.upper, self.lower))
        return f"the member for {upper} must lie above that for {lower}, but lies below it at {self.at:.4g}"


def keep_order(lines: list[Line], spec: CurveSpec) -> tuple[list[Line], list[Crossing]]:
    """Mend what can be mended, in place. Returns the laws left out, and the crossings that remain."""
    left_out = []
    while law := next(
        (line for c in _crossings(lines, spec) for line in (c.lower, c.upper) if line.is_law), None
    ):
        lines.remove(law)
        left_out.append(law)
    faults = []
    for crossing in _crossings(lines, spec):
        lower, upper = crossing.lower.fitted, crossing.upper.fitted
        same_axes = (lower.x_scale, lower.y_scale) == (upper.x_scale, upper.y_scale)
        if crossing.within_bands and same_axes and crossing.upper.is_measured:
            crossing.upper.fitted = _lifted(upper, lower)
        else:
            faults.append(crossing)
    return left_out, faults


def _crossings(lines: Sequence[Line], spec: CurveSpec) -> Iterator[Crossing]:
    for parameter in (parameter for parameter in spec.parameters if parameter.order):
        for family in _families(lines, parameter):
            for lower, upper in pairwise(family):
                if (lower.is_measured or upper.is_measured) and (crossing := _crossing(lower, upper)):
                    yield crossing


def _families(lines: Sequence[Line], parameter: Parameter) -> Iterator[list[Line]]:
    """Each set of lines that differ in this parameter alone, the lowest line first."""
    families: dict[str, list[Line]] = {}
    for line in lines:
        others = {name: value for name, value in line.member.parameters.items() if name != parameter.name}
        families.setdefault(describe(others), []).append(line)
    for family in families.values():
        yield family[:: SIGNS[parameter.order]]


def _crossing(lower: Line, upper: Line) -> Crossing | None:
    start, end = (pick(lower.fitted.domain[k], upper.fitted.domain[k]) for k, pick in enumerate((max, min)))
    places = [start + (end - start) * step / SAMPLES for step in range(SAMPLES + 1)] if start < end else []
    readings = [(x, lower.fitted.edges(x), upper.fitted.edges(x)) for x in places]
    slack = ROUNDING * max((abs(above[1]) for _, _, above in readings), default=0)
    crossed = [(x, below[0] <= above[2]) for x, below, above in readings if above[1] < below[1] - slack]
    if not crossed:
        return None
    at, within_bands = min(crossed, key=lambda found: found[1])
    return Crossing(lower, upper, at, within_bands)


def _lifted(upper: Fitted, lower: Fitted) -> Fitted:
    """Lines that touch may be traced as crossing. The upper then follows the lower, where that is higher."""
    own, floor = upper.spline, lower.spline
    start, end = own.breaks[0], own.breaks[-1]
    first, last = max(start, floor.breaks[0]), min(end, floor.breaks[-1])

    def is_under(u: float) -> bool:
        return own(u) < floor(u)

    def held(u: float) -> Spline:
        # Beyond the lower line's end it stays level, so that the upper one has no step there.
        edge = min(max(u, first), last)
        if edge == u:
            return floor if is_under(u) else own
        return (
            Spline([start, end], [[0, 0, 0, floor(edge)]]) if is_under(edge) and own(u) < floor(edge) else own
        )

    stops = sorted({first, last, *(start + (end - start) * step / SAMPLES for step in range(SAMPLES + 1))})
    cuts = {first, last, *own.breaks, *(at for at in floor.breaks if first < at < last)}
    for left, right in pairwise(stops):
        before = held(left)
        if before != held(right):
            for _ in range(BISECTIONS):
                middle = (left + right) / 2
                left, right = (middle, right) if held(middle) == before else (left, middle)
            cuts.add(right)
    breaks = sorted({rounded(cut) for cut in cuts if start < rounded(cut) < end} | {start, end})
    pieces = [_piece_from(held((left + right) / 2), left, right) for left, right in pairwise(breaks)]
    return replace(upper, spline=Spline(breaks, pieces), quality=upper.quality | {"kept_in_order": True})


def _piece_from(spline: Spline, left: float, right: float) -> list[float]:
    piece = spline.piece_at((left + right) / 2)
    (a, b, c, d), t = spline.coefficients[piece], left - spline.breaks[piece]
    return [rounded(term) for term in (a, 3 * a * t + b, (3 * a * t + 2 * b) * t + c, cubic((a, b, c, d), t))]
