"""The same designs, sized with both bundles."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from beltdata import BeltdataError, Bundle
from beltdata.calc.result import failure_details
from beltpipe.audit.curves import SAME_WITHIN
from beltpipe.audit.designs import designs
from beltpipe.views.contents import Record

# Gravest first.
EFFECTS = ("now_fails", "wider", "narrower", "now_passes", "verdict_changed")


@dataclass(frozen=True)
class Answer:
    verdict: str  # passes, fails, or refused where the bundle gives no answer
    width_mm: float | None = None
    why: str = ""


@dataclass(frozen=True)
class Flip:
    method: str
    effect: str
    input: Record
    old: Answer
    new: Answer


@dataclass(frozen=True)
class MethodImpact:
    method: str
    designs: int
    answered: int  # by either bundle
    results_changed: int
    flipped: int
    max_shift_pct: float
    max_shift_in: str | None


@dataclass(frozen=True)
class Impact:
    flips: list[Flip] = field(default_factory=list)
    methods: list[MethodImpact] = field(default_factory=list)


def assess(old: Bundle, new: Bundle) -> Impact:
    impact = Impact()
    for method, inputs in designs().items():
        summary, flips = _assess_method(method, inputs, old, new)
        impact.methods.append(summary)
        impact.flips.extend(flips)
    return replace(impact, flips=sorted(impact.flips, key=lambda flip: EFFECTS.index(flip.effect)))


def _assess_method(
    method: str, inputs: list[Record], old: Bundle, new: Bundle
) -> tuple[MethodImpact, list[Flip]]:
    flips, answered, changed = [], 0, 0
    largest: tuple[float, str | None] = (0.0, None)
    for design in inputs:
        (before, old_results), (after, new_results) = (size(method, design, bundle) for bundle in (old, new))
        answered += bool(old_results or new_results)
        if effect := _effect(before, after):
            flips.append(Flip(method, effect, design, before, after))
        shifts = _shifts_pct(old_results, new_results) if old_results != new_results else []
        changed += bool(effect or shifts)
        largest = max([largest, *shifts], key=lambda shift: shift[0])
    return MethodImpact(method, len(inputs), answered, changed, len(flips), *largest), flips


def size(method: str, design: Record, bundle: Bundle) -> tuple[Answer, Mapping[str, Any]]:
    from beltdata.methods import calculate

    try:
        result = calculate(method, design, bundle)
    except BeltdataError as error:
        return Answer("refused", why=str(error)), {}
    results = result.results
    why = failure_details(result)
    return Answer("passes" if result.ok else "fails", results.get("width_mm"), why), results


def _effect(old: Answer, new: Answer) -> str | None:
    if old.verdict != new.verdict:
        return {old.verdict: "now_fails", new.verdict: "now_passes"}.get("passes", "verdict_changed")
    if old.width_mm == new.width_mm:
        return None
    return "wider" if (new.width_mm or math.inf) > (old.width_mm or math.inf) else "narrower"


def _shifts_pct(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[tuple[float, str]]:
    numbers = ((name, before, new.get(name)) for name, before in old.items())
    return [
        (100 * abs(after - before) / (abs(before) or abs(after)), name)
        for name, before, after in numbers
        if isinstance(before, int | float) and isinstance(after, int | float)
        if not math.isclose(before, after, rel_tol=SAME_WITHIN)
    ]
