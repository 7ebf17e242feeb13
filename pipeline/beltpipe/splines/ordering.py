"""Find and mend crossings between a family's digitised curves. Printed ones are left to validation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from beltpipe.specs.curves import CurveSpec, Parameter
from beltpipe.specs.extracted import describe
from beltpipe.specs.points import MemberPoints
from beltpipe.splines.spline import SIGNS, Fitted, Spline, evaluate_cubic, round_significant

SAMPLES = 400
BISECTIONS = 50
ROUNDING = 1e-8


@dataclass(eq=False)
class FittedMember:
    member: MemberPoints
    fitted: Fitted

    @property
    def is_law(self) -> bool:
        return self.member.source.get("kind") == "law"

    @property
    def is_measured(self) -> bool:
        return self.member.grade == "digitised"


@dataclass(frozen=True)
class Crossing:
    lower: FittedMember
    upper: FittedMember
    at: float
    within_bands: bool

    @property
    def measured(self) -> FittedMember:
        return self.upper if self.upper.is_measured else self.lower

    def __str__(self) -> str:
        upper, lower = (describe(line.member.parameters) for line in (self.upper, self.lower))
        return f"the member for {upper} must lie above that for {lower}, but lies below it at {self.at:.4g}"


def keep_order(lines: list[FittedMember], spec: CurveSpec) -> tuple[list[FittedMember], list[Crossing]]:
    """Mend what can be mended, in place. Returns the laws left out, and the crossings that remain."""
    left_out = []
    while law := next(
        (line for c in _find_crossings(lines, spec) for line in (c.lower, c.upper) if line.is_law), None
    ):
        lines.remove(law)
        left_out.append(law)
    faults = []
    for crossing in _find_crossings(lines, spec):
        lower, upper = crossing.lower.fitted, crossing.upper.fitted
        same_axes = (lower.x_scale, lower.y_scale) == (upper.x_scale, upper.y_scale)
        if crossing.within_bands and same_axes and crossing.upper.is_measured:
            crossing.upper.fitted = _take_upper_envelope(upper, lower)
        else:
            faults.append(crossing)
    return left_out, faults


def _find_crossings(lines: Sequence[FittedMember], spec: CurveSpec) -> Iterator[Crossing]:
    for parameter in (parameter for parameter in spec.parameters if parameter.order):
        for family in _group_families(lines, parameter):
            for lower, upper in pairwise(family):
                if (lower.is_measured or upper.is_measured) and (crossing := _find_crossing(lower, upper)):
                    yield crossing


def _group_families(lines: Sequence[FittedMember], parameter: Parameter) -> Iterator[list[FittedMember]]:
    """Yield each set of lines that differ in this parameter alone, the lowest line first."""
    families: dict[str, list[FittedMember]] = {}
    for line in lines:
        others = {name: value for name, value in line.member.parameters.items() if name != parameter.name}
        families.setdefault(describe(others), []).append(line)
    for family in families.values():
        yield family[:: SIGNS[parameter.order]]


def _find_crossing(lower: FittedMember, upper: FittedMember) -> Crossing | None:
    start, end = (pick(lower.fitted.domain[k], upper.fitted.domain[k]) for k, pick in enumerate((max, min)))
    places = [start + (end - start) * step / SAMPLES for step in range(SAMPLES + 1)] if start < end else []
    readings = [(x, lower.fitted.edges(x), upper.fitted.edges(x)) for x in places]
    slack = ROUNDING * max((abs(above[1]) for _, _, above in readings), default=0)
    crossed = [(x, below[0] <= above[2]) for x, below, above in readings if above[1] < below[1] - slack]
    if not crossed:
        return None
    at, within_bands = min(crossed, key=lambda found: found[1])
    return Crossing(lower, upper, at, within_bands)


def _take_upper_envelope(upper: Fitted, lower: Fitted) -> Fitted:
    """Raise the upper spline to the lower where they cross, as lines that touch may when traced."""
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
    breaks = sorted(
        {round_significant(cut) for cut in cuts if start < round_significant(cut) < end} | {start, end}
    )
    pieces = [_shift_piece(held((left + right) / 2), left, right) for left, right in pairwise(breaks)]
    return replace(upper, spline=Spline(breaks, pieces), quality=upper.quality | {"kept_in_order": True})


def _shift_piece(spline: Spline, left: float, right: float) -> list[float]:
    piece = spline.piece_at((left + right) / 2)
    (a, b, c, d), t = spline.coefficients[piece], left - spline.breaks[piece]
    return [
        round_significant(term)
        for term in (a, 3 * a * t + b, (3 * a * t + 2 * b) * t + c, evaluate_cubic((a, b, c, d), t))
    ]
