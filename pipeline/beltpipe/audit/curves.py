"""Compare two bundles' curves as functions, by sampling both in every piece of either spline."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

from beltdata import Curve, InputError, Reading
from beltdata.plots.lines import is_log, knots, samples
from beltpipe.audit.provenance import get_member_origin
from beltpipe.views.contents import Contents, Record
from beltpipe.views.spelling import pairs

# Two values are the same within this share. It allows for the rounding of stored coefficients.
SAME_WITHIN = 1e-9
# Two cubics that agree at four points of a piece are one; more points find the largest shift.
SAMPLES_PER_PIECE = 8
# Near zero, a shift is measured against this share of the curve's peak.
ZERO_FLOOR = 0.01


@dataclass(frozen=True)
class MemberState:
    """The grade, domain, band and source of one curve of a family, in one bundle."""

    grade: str
    suspect: bool = False
    domain: tuple[float, float] | None = None
    above_domain: str | None = None
    max_band_pct: float | None = None
    source: Record | None = None  # None where the family is interpolated between two members


@dataclass(frozen=True)
class CurveChange:
    resource: str
    series: str
    parameters: Record
    kind: str  # changed, added or removed
    changed: list[str]  # of value, band, domain, grade and suspect
    old: MemberState | None
    new: MemberState | None
    # The rest is None where the two versions have no x in common.
    max_shift_pct: float | None = None
    at: float | None = None
    old_value: float | None = None
    new_value: float | None = None
    exceeds_bands: bool | None = None
    shifts_pct: list[tuple[float, float]] = field(default_factory=list)  # for the plot

    @property
    def has_moved(self) -> bool:
        """True if the function changed, and not only its grade or suspect flag."""
        return not set(self.changed) <= {"grade", "suspect"}

    def as_json(self) -> Record:
        data = asdict(replace(self, shifts_pct=[]))
        del data["shifts_pct"]
        return data


class ReadingPair(NamedTuple):
    x: float
    old: Reading
    new: Reading


def compare_curves(old: Contents, new: Contents) -> list[CurveChange]:
    names = sorted(old.curves.keys() | new.curves.keys())
    return [change for name in names for change in compare_curve(old, new, name)]


def compare_curve(old: Contents, new: Contents, name: str) -> list[CurveChange]:
    before, after = old.curves.get(name), new.curves.get(name)
    places = _list_members(before, after) if before != after else []
    return [change for parameters in places if (change := _compare_member(old, new, name, parameters))]


def _list_members(old: Record | None, new: Record | None) -> list[Record]:
    """Return the parameters of both versions' members, less placeholders that the other has filled."""
    before, after = ((curve or {}).get("members", []) for curve in (old, new))
    places: list[Record] = []
    for members, others in ((after, before), (before, after)):
        for member in members:
            given = member["parameters"]
            is_filled = member["grade"] == "missing" and any(
                given.items() < other["parameters"].items() for other in others
            )
            if not is_filled and given not in places:
                places.append(given)
    return places


def _read_state(contents: Contents, name: str, parameters: Mapping[str, Any]) -> MemberState | None:
    if name not in contents.curves:
        return None
    curve = contents.bundle.curve(name)
    try:
        line = curve.member(**parameters)
    except InputError:
        gaps = (member.parameters for member in curve.members if member.grade == "missing")
        return MemberState("missing") if any(gap.items() <= parameters.items() for gap in gaps) else None
    if line.start > line.end:  # its neighbours have no x in common
        return None
    own = next((dict(member.document) for member in curve.members if member is line), None)
    readings = [curve.read(x, **parameters) for x in samples(line.start, line.end, (), is_log(curve, "x"))]
    floor = _find_least_divisor([reading.value for reading in readings])
    return MemberState(
        grade=str(line.grade),
        suspect=line.suspect,
        domain=(line.start, line.end),
        above_domain="consult" if line.consult_above else "refuse",
        max_band_pct=max(50 * (each.high - each.low) / max(abs(each.value), floor) for each in readings),
        source=get_member_origin(contents, name, own) if own else None,
    )


def _find_least_divisor(values: list[float]) -> float:
    """Return the least value that a relative shift is taken of. Only a curve that reaches 0 needs one."""
    peak = max(map(abs, values)) or 1.0
    return peak * ZERO_FLOOR if min(values) <= peak * SAME_WITHIN else 0.0


def _compare_member(old: Contents, new: Contents, name: str, parameters: Record) -> CurveChange | None:
    before, after = (_read_state(side, name, parameters) for side in (old, new))
    domains = [side.domain if side else None for side in (before, after)]
    aspects = ("grade", "suspect", "domain", "above_domain")
    differing = (own for own in aspects if getattr(before, own, None) != getattr(after, own, None))
    changed = list(dict.fromkeys(own.removeprefix("above_") for own in differing))
    change = CurveChange(name, pairs(parameters), parameters, "changed", changed, before, after)
    if not (domains[0] and domains[1]):
        kind = "added" if domains[1] or before is None else "removed"
        changed = [word for word in changed if word != "suspect"]
        return replace(change, kind=kind, changed=changed) if changed else None
    start, end = max(domains[0][0], domains[1][0]), min(domains[0][1], domains[1][1])
    if start > end:
        return change
    read = list(_read_both(old.bundle.curve(name), new.bundle.curve(name), parameters, start, end))
    floor = _find_least_divisor([pair.old.value for pair in read])
    shifts = [(pair.new.value - pair.old.value) / max(abs(pair.old.value), floor) for pair in read]
    shifts = [shift if abs(shift) > SAME_WITHIN else 0.0 for shift in shifts]
    changed = ["value"] * any(shifts) + ["band"] * _has_band_changed(read) + changed
    if not changed:
        return None
    largest, worst = max(zip(map(abs, shifts), read, strict=True), key=lambda found: round(found[0], 9))
    moved = [pair for shift, pair in zip(shifts, read, strict=True) if shift]
    return replace(
        change,
        changed=changed,
        max_shift_pct=100 * largest,
        at=worst.x,
        old_value=worst.old.value,
        new_value=worst.new.value,
        exceeds_bands=any(now.low > was.high or now.high < was.low for _, was, now in moved),
        shifts_pct=[(pair.x, 100 * shift) for shift, pair in zip(shifts, read, strict=True)],
    )


def _read_both(old: Curve, new: Curve, parameters: Record, start: float, end: float) -> Iterator[ReadingPair]:
    def shaping(curve: Curve) -> list[Mapping[str, Any]]:
        own = [member.document for member in curve.members if member.parameters == parameters]
        return own or [member.document for member in curve.members]

    for x in samples(start, end, knots(shaping(old) + shaping(new)), is_log(new, "x"), SAMPLES_PER_PIECE):
        yield ReadingPair(x, old.read(x, **parameters), new.read(x, **parameters))


def _has_band_changed(read: list[ReadingPair]) -> bool:
    """Compare the error bands. One that keeps its absolute or its relative width has not changed."""

    def differs(before: float, after: float, scale: float) -> bool:
        return not math.isclose(before, after, rel_tol=SAME_WITHIN, abs_tol=SAME_WITHIN * abs(scale))

    widths = [(old.high - old.low, new.high - new.low, old.value, new.value) for _, old, new in read]
    return any(differs(before, after, old) for before, after, old, _ in widths) and any(
        differs(before * new, after * old, old * new) for before, after, old, new in widths
    )
