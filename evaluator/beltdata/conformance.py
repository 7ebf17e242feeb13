"""Replays a bundle's worked examples and conformance cases through the methods."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from beltdata.bundle import Bundle
from beltdata.calc.result import failure_details
from beltdata.errors import BeltdataError, BundleError, InputError
from beltdata.methods import calculate
from beltdata.reader.bundle import MALFORMED
from beltdata.text.spelling import squeeze, suggest

Names = Sequence[str]


class Comparison(NamedTuple):
    """One expected value or verdict beside ours. `error` says why there is none of ours."""

    example: str
    method: str
    result: str
    expected: Any
    actual: Any
    error: str
    tolerance_pct: float
    reason: str
    evidence: str = "independent"
    checks: tuple[Mapping[str, Any], ...] = ()

    @property
    def ok(self) -> bool:
        if isinstance(self.expected, str):
            return isinstance(self.actual, str) and squeeze(self.actual) == squeeze(self.expected)
        if not isinstance(self.actual, int | float):
            return False
        return bool(
            abs(self.actual - self.expected) <= abs(self.expected) * (self.tolerance_pct / 100 + 1e-12)
        )


def replay(bundle: Bundle, examples: Sequence[Mapping[str, Any]] | None = None) -> list[Comparison]:
    """Run the bundle's examples, or these, and compare each expected value and verdict."""
    try:
        examples = bundle.examples if examples is None else examples
        return [comparison for example in examples for comparison in _compare(example, bundle)]
    except BeltdataError:
        raise
    except MALFORMED as error:
        raise BundleError(
            f"{bundle.location}: examples.json is malformed ({error!r}). Get a fresh copy."
        ) from None


def _compare(example: Mapping[str, Any], bundle: Bundle) -> Iterator[Comparison]:
    name, method = example["name"], example["method"]
    steps: list[str] = []
    outcome = None
    try:
        result = calculate(method, example["input"], bundle)
        values, error, steps = dict(result.results), failure_details(result), list(result.steps)
        # A procedure that fails for want of a value is not the failing design that an example may show.
        if "." not in method or not any(check.name in steps for check in result.checks):
            values["ok"] = result.ok
        failed = [check.name for check in result.checks if not check.ok]
        outcome = _describe_outcome(example, str(result.verdict), failed, result.review_limits)
    except BeltdataError as refusal:
        values, error = {}, str(refusal)
        if isinstance(refusal, InputError) and example.get("verdict") == "refused":
            values["ok"], outcome = False, _describe_outcome(example, "refused", [refusal.field or ""], ())
    except MALFORMED as fault:
        values, error = {}, f"the data is not what the method expects ({fault!r})."
    for key, expect in example["expect"].items():
        expected = expect["value"] if isinstance(expect["value"], str) else expect["value"] + 0
        why = error or f"{method} gives no {key} here. {suggest(key, steps) * (key not in steps)}".strip()
        compared = expected, values.get(key), "" if key in values else why
        grounds = float(expect["tolerance_pct"]), expect["reason"], expect["evidence"]
        yield Comparison(name, method, key, *compared, *grounds, tuple(expect.get("checks", ())))
    is_printed = any(expect["evidence"] == "independent" for expect in example["expect"].values())
    evidence = "independent" if is_printed else "computed"
    if example["expect"]:
        ok = bool(example["ok"])
        why = error if ok or "ok" not in values else ""
        yield Comparison(name, method, "ok", ok, values.get("ok"), why, 0, "The verdict.", evidence)
    if "verdict" in example:
        lists = example.get("failed", ()), example.get("review_limits", ())
        compared = _describe_outcome(example, example["verdict"], *lists), outcome, "" if outcome else error
        yield Comparison(
            name, method, "verdict", *compared, 0, example.get("reason", "The verdict."), evidence
        )


def _describe_outcome(example: Mapping[str, Any], verdict: str, failed: Names, flagged: Names) -> str:
    """A verdict as one text to compare, with the limits for review if the example lists them."""
    parts = {"failed": failed, "for review": flagged if "review_limits" in example else ()}
    return "; ".join(
        [verdict, *(f"{key}: {', '.join(sorted({*each}))}" for key, each in parts.items() if each)]
    )
