"""Size the same designs with two bundles, and list those whose width or verdict changed.

The designs are the grid in `designs.toml`, and variations of each procedure's worked examples.
"""

import math
import re
import tomllib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib.resources import files
from itertools import product
from typing import Any

from beltdata import BeltdataError, Bundle, Procedure, Result, calculate
from beltdata.calc.fields import Number
from beltdata.calc.result import failure_details
from beltpipe.audit.curves import SAME_WITHIN
from beltpipe.grouping import group_by
from beltpipe.views.contents import Record

# Gravest first.
EFFECTS = ("now_fails", "now_review", "wider", "narrower", "review_cleared", "now_passes", "verdict_changed")
# Not one that is part of a name, such as E 8/2 or c4.
_NUMBER = re.compile(r"(?<![\w/.-])(-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)(?![\w/]|\.\d)")
LOAD_DIGITS = 4
# From about half to twice, in steps of 5 %.
_FACTORS = [1.05**step for step in range(-14, 15)]
_MAX_CHOICES = 50


@dataclass(frozen=True)
class Answer:
    verdict: str  # passes (also with a review), fails, or refused where the bundle gives no answer
    width_mm: float | None = None
    why: str = ""
    review: tuple[str, ...] = ()

    @property
    def outcome(self) -> str:
        """The verdict as a result gives it, or refused."""
        outcomes = {"passes": "review" if self.review else "pass", "fails": "fail", "refused": "refused"}
        return outcomes[self.verdict]


@dataclass(frozen=True)
class DesignChange:
    method: str
    effect: str
    input: Record
    old: Answer
    new: Answer
    verdict: str  # this and the review are the new bundle's
    review: tuple[str, ...]
    reason: str
    data: tuple[str, ...]  # what it uses of the resources that changed

    @property
    def changes_answer(self) -> bool:
        """False for a design that needed a review already, and only has one more matter for it."""
        return (self.old.outcome, self.old.width_mm) != (self.new.outcome, self.new.width_mm)


@dataclass(frozen=True)
class Cause:
    """Designs that changed in the same way, for the same reason."""

    reason: str
    flips: list[DesignChange]

    def as_json(self) -> Record:
        first = self.flips[0]
        shared = {"method": first.method, "effect": first.effect, "data": first.data}
        return shared | {"reason": self.reason, "designs": len(self.flips)}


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
    flips: list[DesignChange] = field(default_factory=list)
    methods: list[MethodImpact] = field(default_factory=list)

    @property
    def causes(self) -> list[Cause]:
        groups = group_by(self.flips, lambda f: (f.effect, f.method, f.data, strip_numbers(f.reason)))
        causes = [Cause(merge_sentences([flip.reason for flip in flips]), flips) for flips in groups.values()]
        return sorted(causes, key=lambda cause: (EFFECTS.index(cause.flips[0].effect), -len(cause.flips)))


def assess_impact(old: Bundle, new: Bundle, changed: Collection[str]) -> Impact:
    """Size every design with both bundles. `changed` names the resources that differ between them."""
    impact, spreads = Impact(), load_designs()
    for name in (name for name in new.procedure_names if name in old.procedure_names):
        spreads[name] = vary_examples(old.procedure(name), new.procedure(name))
    for method, inputs in spreads.items():
        summary, flips = _assess_method(method, inputs, (old, new), changed)
        impact.methods.append(summary)
        impact.flips.extend(flips)
    return replace(impact, flips=sorted(impact.flips, key=lambda flip: EFFECTS.index(flip.effect)))


def _assess_method(
    method: str, inputs: list[Record], bundles: tuple[Bundle, Bundle], changed: Collection[str]
) -> tuple[MethodImpact, list[DesignChange]]:
    flips, answered, moved = [], 0, 0
    largest: tuple[float, str | None] = (0.0, None)
    for design in inputs:
        (before, old), (after, new) = (size_design(method, design, bundle) for bundle in bundles)
        old_values, new_values = (result.results if result else {} for result in (old, new))
        answered += bool(old_values or new_values)
        if effect := _classify_change(before, after):
            used = {method, *(use.resource for result in (old, new) if result for use in result.used)}
            data, reason = tuple(sorted(used.intersection(changed))), _explain_change(effect, before, after)
            outcome = (after.outcome, after.review, reason, data)
            flips.append(DesignChange(method, effect, design, before, after, *outcome))
        shifts = _measure_shifts_pct(old_values, new_values) if old_values != new_values else []
        moved += bool(effect or shifts)
        largest = max([largest, *shifts], key=lambda shift: shift[0])
    flipped = sum(flip.changes_answer for flip in flips)
    return MethodImpact(method, len(inputs), answered, moved, flipped, *largest), flips


def size_design(method: str, design: Record, bundle: Bundle) -> tuple[Answer, Result | None]:
    try:
        result = calculate(method, design, bundle)
    except BeltdataError as error:
        return Answer("refused", why=str(error)), None
    width = result.results.get("width_mm")
    verdict, why = ("passes", "") if result.ok else ("fails", failure_details(result))
    return Answer(verdict, width if isinstance(width, int | float) else None, why, result.review), result


def _classify_change(old: Answer, new: Answer) -> str | None:
    if old.verdict != new.verdict:
        return {old.verdict: "now_fails", new.verdict: "now_passes"}.get("passes", "verdict_changed")
    if old.width_mm != new.width_mm:
        return "wider" if (new.width_mm or math.inf) > (old.width_mm or math.inf) else "narrower"
    if new.outcome == "review" and _list_extra_reviews(new, old):
        return "now_review"
    return "review_cleared" if (old.outcome, new.outcome) == ("review", "pass") else None


def _list_extra_reviews(answer: Answer, other: Answer) -> str:
    """Return the matters for review that the other answer lacks, whatever their numbers."""
    known = {strip_numbers(sentence) for sentence in other.review}
    return " ".join(sentence for sentence in answer.review if strip_numbers(sentence) not in known)


def _explain_change(effect: str, old: Answer, new: Answer) -> str:
    if effect == "review_cleared":
        return _list_extra_reviews(old, new)
    return old.why if effect == "now_passes" else new.why or _list_extra_reviews(new, old)


def _measure_shifts_pct(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[tuple[float, str]]:
    numbers = ((name, before, new.get(name)) for name, before in old.items())
    return [
        (100 * abs(after - before) / (abs(before) or abs(after)), name)
        for name, before, after in numbers
        if isinstance(before, int | float) and isinstance(after, int | float)
        if not math.isclose(before, after, rel_tol=SAME_WITHIN)
    ]


def strip_numbers(sentence: str) -> tuple[str, ...]:
    return tuple(_NUMBER.split(sentence)[::2])


def merge_sentences(sentences: Sequence[str]) -> str:
    """Join sentences with the same words into one. A number that varies becomes a range: `[12 to 45]`."""
    places = zip(*(_NUMBER.split(sentence) for sentence in sentences), strict=True)
    return "".join(
        texts[0] if len(set(texts)) == 1 else f"[{min(texts, key=float)} to {max(texts, key=float)}]"
        for texts in places
    )


def load_designs() -> dict[str, list[Record]]:
    """Return the inputs of each built-in method's designs, by method."""
    methods = tomllib.loads(files("beltpipe.audit").joinpath("designs.toml").read_text(encoding="utf-8"))
    return {
        name: [method["base"] | varied for spread in method["spreads"] for varied in _expand_grid(spread)]
        for name, method in methods.items()
    }


def vary_examples(*versions: Procedure) -> list[Record]:
    """Return the inputs of a procedure's worked examples, and each with one input at a time changed."""
    found: dict[str, Record] = {}
    for procedure in versions:
        for case in (example["input"] for example in procedure.examples()):
            varied = [case | {k: own} for k in case for own in _list_alternatives(procedure, k, case[k])]
            found |= {repr(sorted(design.items())): design for design in (case, *varied)}
    return list(found.values())


def _list_alternatives(procedure: Procedure, name: str, value: Any) -> list[Any]:
    if (field := procedure.case.fields.get(name)) is None:
        return []
    if not (isinstance(field, Number) and isinstance(value, int | float)):
        return field.choices(procedure.bundle)[:_MAX_CHOICES]
    scaled = (float(f"{value * factor:.{LOAD_DIGITS}g}") for factor in _FACTORS)
    return [round(each) if field.whole or each.is_integer() else each for each in scaled]


def _expand_grid(spread: Record) -> Iterator[Record]:
    for choice in product(*(_list_choices(name, given) for name, given in spread.items())):
        yield {name: value for part in choice for name, value in part.items()}


def _list_choices(name: str, given: Any) -> list[Record]:
    if isinstance(given, dict):
        ratio = 1 + given["step_pct"] / 100
        steps = range(math.floor(math.log(given["to"] / given["from"], ratio)) + 1)
        return [{name: float(f"{given['from'] * ratio**step:.{LOAD_DIGITS}g}")} for step in steps]
    values = given if isinstance(given, list) else [given]
    return [value if isinstance(value, dict) else {name: value} for value in values]
