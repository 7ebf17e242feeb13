"""Replaying a bundle's worked examples through the methods."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from beltdata.bundle import Bundle
from beltdata.calc.result import failure_details
from beltdata.errors import BeltdataError, BundleError
from beltdata.methods import calculate
from beltdata.reader.bundle import MALFORMED
from beltdata.text.spelling import squeeze, suggest


class Comparison(NamedTuple):
    """One printed value beside ours. `error` says why there is none of ours."""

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


def replay(bundle: Bundle) -> list[Comparison]:
    try:
        return [comparison for example in bundle.examples for comparison in _compare(example, bundle)]
    except BeltdataError:
        raise
    except MALFORMED as error:
        raise BundleError(
            f"{bundle.location}: examples.json is malformed ({error!r}). Get a fresh copy."
        ) from None


def _compare(example: Mapping[str, Any], bundle: Bundle) -> Iterator[Comparison]:
    name, method = example["name"], example["method"]
    steps: list[str] = []
    try:
        result = calculate(method, example["input"], bundle)
        values, error, steps = dict(result.results), failure_details(result), list(result.steps)
        # A procedure that fails for want of a value is not the failing design that an example may show.
        if "." not in method or not any(check.name in steps for check in result.checks):
            values["ok"] = result.ok
    except BeltdataError as refusal:
        values, error = {}, str(refusal)
    except MALFORMED as fault:
        values, error = {}, f"the data is not what the method expects ({fault!r})."
    for key, expect in example["expect"].items():
        expected = expect["value"] if isinstance(expect["value"], str) else expect["value"] + 0
        why = error or f"{method} gives no {key} here. {suggest(key, steps) * (key not in steps)}".strip()
        compared = expected, values.get(key), "" if key in values else why
        grounds = float(expect["tolerance_pct"]), expect["reason"], expect["evidence"]
        yield Comparison(name, method, key, *compared, *grounds, tuple(expect.get("checks", ())))
    ok = bool(example["ok"])
    why = error if ok or "ok" not in values else ""
    yield Comparison(name, method, "ok", ok, values.get("ok"), why, 0, "The verdict.")
