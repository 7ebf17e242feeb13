"""Find and mend crossings between a family's digitised curves. Printed ones are left to validation."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from beltpipe.specs.curves import CurveSpec
from beltpipe.specs.extracted import describe
from beltpipe.specs.points import MemberPoints
from beltpipe.splines.spline import SIGNS, Fitted, Spline, evaluate_cubic, round_significant

SAMPLES = 400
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
    """Compare each two neighbours among the lines that differ in one ordered parameter alone."""
    for parameter in (parameter for parameter in spec.parameters if parameter.order):
        families = defaultdict(list)
        for line in lines:
            families[describe(line.member.parameters | {parameter.name: ""})].append(line)
        for family in families.values():
            for lower, upper in pairwise(family[:: SIGNS[parameter.order]]):
                if (lower.is_measured or upper.is_measured) and (crossing := _find_crossing(lower, upper)):
                    yield crossing


def _find_crossing(lower: FittedMember, upper: FittedMember) -> Crossing | None:
    below, above = lower.fitted.to_member(), upper.fitted.to_member()
    places = _space_evenly(max(below.start, above.start), min(below.end, above.end))
    slack = ROUNDING * max((abs(above.value(x)) for x in places), default=0)
    crossed = [x for x in places if above.value(x) < below.value(x) - slack]
    apart = [x for x in crossed if below.banded(x)[1] > above.banded(x)[2]]
    return Crossing(lower, upper, (apart or crossed)[0], not apart) if crossed else None


def _space_evenly(start: float, end: float) -> list[float]:
    return [start + (end - start) * step / SAMPLES for step in range(SAMPLES + 1)] if start < end else []


def _take_upper_envelope(upper: Fitted, lower: Fitted) -> Fitted:
    """Raise the upper spline to the lower where they cross, as lines that touch may when traced."""
    from scipy.optimize import bisect  # slow to import, and seldom needed

    own, floor = upper.spline, lower.spline
    start, end = own.breaks[0], own.breaks[-1]
    first, last = max(start, floor.breaks[0]), min(end, floor.breaks[-1])

    def take_higher(u: float) -> Spline:
        # Beyond the lower line's end it stays level, so that the upper one has no step there.
        edge = min(max(u, first), last)
        other = floor if edge == u else Spline([start, end], [[0, 0, 0, floor(edge)]])
        return other if own(edge) < floor(edge) and own(u) < other(u) else own

    cuts = {first, last, *own.breaks, *floor.breaks}
    for left, right in pairwise(sorted({first, last, *_space_evenly(start, end)})):
        if (take_higher(left) is own) != (take_higher(right) is own):
            cuts.add(bisect(lambda u: 1 if take_higher(u) is own else -1, left, right))
    breaks = sorted({cut for cut in map(round_significant, cuts) if start < cut < end} | {start, end})
    pieces = [_shift_piece(take_higher((left + right) / 2), left, right) for left, right in pairwise(breaks)]
    return replace(upper, spline=Spline(breaks, pieces), quality=upper.quality | {"kept_in_order": True})


def _shift_piece(spline: Spline, left: float, right: float) -> list[float]:
    piece = spline.piece_at((left + right) / 2)
    (a, b, c, d), t = spline.coefficients[piece], left - spline.breaks[piece]
    terms = a, 3 * a * t + b, (3 * a * t + 2 * b) * t + c, evaluate_cubic((a, b, c, d), t)
    return list(map(round_significant, terms))
