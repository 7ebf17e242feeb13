"""Records a calculation in progress: its values, checks, warnings and matters for review."""

from collections.abc import Callable, Mapping
from typing import Any, Self, TypeVar

from beltdata._version import __version__
from beltdata.calc.fields import Safer
from beltdata.calc.result import Result, Sentence
from beltdata.reader.bundle import BundleReader

R = TypeVar("R", bound=Result)
# A value that equals its limit but for rounding is within it.
ROUNDING = 1 + 1e-9
# A reading that agrees with the bundle's to four digits, as one copied from a sheet does, is the bundle's.
SAME_SHARE = 5e-4
AT_MOST = "{0} is {1:.6g}{3}; at most {2:.6g}{3} is allowed."
AT_LEAST = "{0} is {1:.6g}{3}; at least {2:.6g}{3} is needed."


class Gap(Exception):
    """The calculation cannot go on from here. `name` is the value that it lacks."""

    def __init__(self, name: str, cause: str, is_missing: bool = False, cure: str = "") -> None:
        self.name, self.cause, self.is_missing = name, cause, is_missing
        self.detail = f"{cause} {cure}" if cure else cause


class Breach(Gap):
    """The calculation cannot go on because a limit is broken. `name` is the check's."""


class _OnGap:
    """Ends a `with` block at a gap, and reports it."""

    __slots__ = ("_report",)

    def __init__(self, report: Callable[[Gap], None]) -> None:
        self._report = report

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if error is None or not isinstance(error, Gap):
            return False
        self._report(error)
        return True


class Ledger:
    """The record of a calculation. `safer` names each reading, with the way that errs on the safe side."""

    def __init__(
        self,
        bundle: BundleReader,
        prefix: str,
        given: Mapping[str, Any],
        safer: Mapping[str, Safer | None] | None = None,
    ) -> None:
        self.bundle, self.prefix, self.given, self.safer = bundle, prefix, given, safer or {}
        # What earlier calculations looked up in this catalogue.
        self.found: dict[Any, Any] = bundle.memo.get(prefix) or bundle.memo.setdefault(prefix, {})
        self.results: dict[str, Any] = {}
        self.put = self.results.update
        # A step's formula where it is not the declared one, and the values in formulas that are no step.
        self.formulas: dict[str, str] = {}
        self.terms: dict[str, Any] = {}
        # Defaults that follow from other inputs or from the bundle.
        self.assumed: dict[str, Any] = {}
        self.ok = True
        # Name, outcome, detail and cure. The outcome is None where a value was lacking.
        self.checks: list[tuple[str, bool | None, Sentence, str]] = []
        self.review: list[Sentence] = []
        self.flagged: list[str] = []
        self.warnings: list[Sentence] = []
        self.used: dict[str, tuple[Any, ...]] = {}
        self.overrides: dict[str, float] = {}
        self.lacks_data = False

    def result(
        self, kind: type[R], method: str, source: str, defaults: Mapping[str, Any], register: Any
    ) -> R:
        """Freeze the calculation as a result. `defaults` holds every input that has one."""
        result = object.__new__(kind)
        object.__setattr__(result, "__dict__", {
            "method": method, "ok": self.ok, "source": source, "bundle_version": self.bundle.version,
            "bundle_digest": self.bundle.digest, "evaluator_version": __version__, "_results": self.results,
            "_inputs": self.given, "_defaults": defaults, "_assumed": self.assumed,
            "_overrides": self.overrides, "_formulas": self.formulas, "_terms": self.terms,
            "_checks": self.checks, "_review": self.review, "_warnings": self.warnings, "_used": self.used,
            "_lacks_data": self.lacks_data, "_flagged": self.flagged, "_limits": register.entries,
            "has_bundled_limits": register.is_bundled,
        })  # fmt: skip
        return result

    def essential(self) -> _OnGap:
        """A gap in this block fails the design; what follows the block is still computed."""
        return _OnGap(self.fail)

    def reviewed(self, limit: str) -> _OnGap:
        """A gap in this block leaves that entry of the register for a person to settle."""
        return _OnGap(lambda gap: self.flag(limit, gap.detail))

    def advisory(self) -> _OnGap:
        """A gap in this block is only a warning."""
        return _OnGap(lambda gap: self.warn(gap.detail))

    def fail(self, gap: Gap) -> None:
        self.check(gap.name, False if isinstance(gap, Breach) else None, gap.detail, "")
        self.lacks_data |= gap.is_missing

    def trial(self) -> Self:
        """A blank sheet for trying an alternative. `adopt` keeps its work."""
        return type(self)(self.bundle, self.prefix, self.given, self.safer)

    def without(self, *names: str) -> Self:
        """A blank sheet on which these inputs were not given."""
        given = {name: value for name, value in self.given.items() if name not in names}
        return type(self)(self.bundle, self.prefix, given, self.safer)

    def adopt(self, trial: Self) -> None:
        self.put(trial.results)
        self.used.update(trial.used)
        self.checks += trial.checks
        self.formulas |= trial.formulas
        self.terms |= trial.terms
        self.assumed |= trial.assumed
        self.overrides |= trial.overrides
        if trial.review or trial.warnings:
            self.review += trial.review
            self.flagged += trial.flagged
            self.warnings += trial.warnings
        if not trial.ok:
            self.ok = False
            self.lacks_data |= trial.lacks_data

    def work(self, name: str, value: float, formula: str) -> float:
        """A step whose formula depends on the case."""
        self.results[name], self.formulas[name] = value, formula
        return value

    def warn(self, text: str, *values: Any) -> None:
        """`values` fill the text's braces, when it is read."""
        self.warnings.append((text, values))

    def refer(self, text: str, *values: Any) -> None:
        """Something that a person must settle: it makes the verdict `review`."""
        self.review.append((text, values))

    def flag(self, limit: str, text: str, *values: Any) -> None:
        """Refer a matter for review under the name of its entry in the register of limits."""
        self.flagged.append(limit)
        self.review.append((text, values))

    def unused(self, why: str, *names: str) -> None:
        """Say so if any of these inputs was given, since it has no effect."""
        for name in names:
            if name in self.given and (self.given[name] or name.endswith("_c")):
                self.warn("{} is not used: {}.", name, why)

    def check(self, name: str, ok: bool | None, detail: str, cure: str, *values: Any) -> bool:
        self.checks.append((name, ok, (detail, values), cure))
        self.ok &= bool(ok)
        return bool(ok)

    def at_most(self, name: str, what: str, value: float, limit: float, unit: str, cure: str) -> bool:
        ok = value <= limit or value <= limit * ROUNDING
        self.checks.append((name, ok, (AT_MOST, (what, value, limit, unit)), cure))
        self.ok &= ok
        return ok

    def at_least(self, name: str, what: str, value: float, limit: float, unit: str, cure: str) -> bool:
        ok = value >= limit or value * ROUNDING >= limit
        self.checks.append((name, ok, (AT_LEAST, (what, value, limit, unit)), cure))
        self.ok &= ok
        return ok

    def own(self, name: str) -> float | None:
        """The user's own reading, if there is one."""
        value: float | None = self.given.get(name)
        if value is not None:
            self.overrides[name] = value
        return value

    def hold(self, name: str, least: float, most: float) -> None:
        """Hold the user's reading against the values that the catalogue has for the inputs given."""
        own, safer = self.given[name], self.safer.get(name)
        if safer in ("higher", "neither") and own < least - abs(least) * SAME_SHARE:
            limit = least
        elif safer in ("lower", "neither") and own > most + abs(most) * SAME_SHARE:
            limit = most
        else:
            return
        text = "Your {} of {:g} is used, though it is less safe than the catalogue's {:.5g}. Confirm it."
        self.refer(text, name, own, limit)
