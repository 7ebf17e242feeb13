"""A calculation in progress. It looks data up, and keeps the books so that a method need not."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from beltdata._version import __version__
from beltdata.bundle import Bundle
from beltdata.calc.result import Result, Sentence, Use
from beltdata.curve import Reading
from beltdata.errors import MissingDataError, NoValueError
from beltdata.grades import Grade, State
from beltdata.rows import Row
from beltdata.spelling import described
from beltdata.spline import Blend, Member
from beltdata.table import Table

R = TypeVar("R", bound=Result)
# A value that equals its limit but for rounding is within it.
ROUNDING = 1 + 1e-9
_STATES = {
    State.CONSULT: "the maker asks to be consulted",
    State.NOT_RECOMMENDED: "this is not recommended",
    State.NOT_AVAILABLE: "this is not available",
    State.MISSING: "the value is missing from this bundle; `beltpipe new-edition` reads it from the PDF",
}


class Gap(Exception):
    """The calculation cannot go on from here. `name` is the value that it lacks."""

    def __init__(self, name: str, detail: str, is_missing: bool = False) -> None:
        self.name, self.detail, self.is_missing = name, detail, is_missing


class _OnGap:
    """Ends a `with` block at a gap, and reports it."""

    def __init__(self, report: Callable[[Gap], None]) -> None:
        self._report = report

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if isinstance(error, Gap):
            self._report(error)
        return isinstance(error, Gap)


class Sheet:
    """Table, curve and constant names are those of one catalogue, without its prefix."""

    def __init__(self, bundle: Bundle, prefix: str, given: Mapping[str, Any]) -> None:
        self.bundle, self.prefix, self.given = bundle, prefix, given
        self.results: dict[str, Any] = {}
        self.put = self.results.update
        # A step's formula where it is not the declared one, and the values in formulas that are no step.
        self.formulas: dict[str, str] = {}
        self.terms: dict[str, Any] = {}
        self.ok = True
        self.checks: list[tuple[str, bool, Sentence, str]] = []
        self.review: list[Sentence] = []
        self.warnings: list[Sentence] = []
        self.used: dict[str, tuple[Any, ...]] = {}
        self.overrides: dict[str, float] = {}
        self.lacks_data = False

    def result(self, kind: type[R], method: str, source: str, defaults: Mapping[str, Any]) -> R:
        """The finished calculation. `defaults` holds every input that has one."""
        result = object.__new__(kind)
        vars(result).update({
            "method": method, "ok": self.ok, "source": source, "bundle_version": self.bundle.version,
            "bundle_digest": self.bundle.digest, "evaluator_version": __version__, "_results": self.results,
            "_inputs": self.given, "_defaults": defaults, "_overrides": self.overrides,
            "_formulas": self.formulas, "_terms": self.terms, "_checks": self.checks, "_review": self.review,
            "_warnings": self.warnings, "_used": self.used, "_lacks_data": self.lacks_data,
        })  # fmt: skip
        return result

    def essential(self) -> _OnGap:
        """A gap in this block fails the design; what follows the block is still computed."""
        return _OnGap(self._fail)

    def advisory(self) -> _OnGap:
        """A gap in this block is only a warning."""
        return _OnGap(lambda gap: self.warn(gap.detail))

    def reviewed(self) -> _OnGap:
        """A gap in this block leaves a check unmade, for a person to settle."""
        return _OnGap(lambda gap: self.refer(gap.detail))

    def _fail(self, gap: Gap) -> None:
        self.check(gap.name, False, gap.detail, "")
        self.lacks_data |= gap.is_missing

    def trial(self) -> "Sheet":
        """A blank sheet for trying an alternative. `adopt` keeps its work."""
        return Sheet(self.bundle, self.prefix, self.given)

    def adopt(self, trial: "Sheet") -> None:
        self.put(trial.results)
        self.formulas |= trial.formulas
        self.terms |= trial.terms
        self.ok &= trial.ok
        self.checks += trial.checks
        self.review += trial.review
        self.warnings += trial.warnings
        self.used |= trial.used
        self.overrides |= trial.overrides
        self.lacks_data |= trial.lacks_data

    def warn(self, text: str, *values: Any) -> None:
        """`values` fill the text's braces, when it is read."""
        self.warnings.append((text, values))

    def refer(self, text: str, *values: Any) -> None:
        """Something that a person must settle: it makes the verdict `review`."""
        self.review.append((text, values))

    def check(self, name: str, ok: bool, detail: str, cure: str, *values: Any) -> bool:
        self.checks.append((name, ok, (detail, values), cure))
        if not ok:
            self.ok = False
        return ok

    def at_most(self, name: str, what: str, value: float, limit: float, unit: str, cure: str) -> bool:
        ok, detail = (
            value <= limit or value <= limit * ROUNDING,
            "{0} is {1:.6g}{3}; at most {2:.6g}{3} is allowed.",
        )
        return self.check(name, ok, detail, cure, what, value, limit, unit)

    def at_least(self, name: str, what: str, value: float, limit: float, unit: str, cure: str) -> bool:
        ok, detail = (
            value >= limit or value * ROUNDING >= limit,
            "{0} is {1:.6g}{3}; at least {2:.6g}{3} is needed.",
        )
        return self.check(name, ok, detail, cure, what, value, limit, unit)

    def own(self, name: str) -> float | None:
        """The user's own reading, if there is one."""
        value: float | None = self.given.get(name)
        if value is not None:
            self.overrides[name] = value
        return value

    def constant(self, name: str, override: str = "") -> float:
        if override and (own := self.own(override)) is not None:
            return own
        use: Use | None = self.bundle.memo.get((self.prefix, name))
        if use is None:
            self.bundle.constant(self.prefix + name)  # raises if it is absent
            each = self.bundle.constants[self.prefix + name]
            use = Use(name, each.value, each.name, (), each.section, each.grade, each.suspect, each.note)
            self.bundle.memo[self.prefix, name] = use
        self.used[name] = use
        return float(use.value)

    def table(self, name: str) -> Table:
        return self.bundle.table(self.prefix + name)

    def row(self, name: str, table: str, criteria: Mapping[str, Any]) -> Row:
        """The row that `name` is to be read from."""
        try:
            return self.bundle.table(self.prefix + table).lookup(**criteria)
        except NoValueError as error:
            # The inputs are known names, so a near miss would be another material or coating.
            raise self._gap(name, str(error).partition(" Did you mean")[0]) from None

    def cell(self, name: str, table: str, column: str, /, **criteria: Any) -> Any:
        """A table's value, unless the user gave `name`."""
        if name in self.given:
            return self.own(name)
        return self.take(name, table, self.row(name, table, criteria), column)

    def put_cell(self, name: str, table: str, column: str, /, **criteria: Any) -> Any:
        """The same, and it is a result too."""
        self.results[name] = value = self.cell(name, table, column, **criteria)
        return value

    def take(self, name: str, table: str, row: Row, column: str, override: str = "") -> Any:
        """A cell of a row already found. `override` is the input to name if it has no value."""
        use: Use | None = self.bundle.memo.get((self.prefix, name, table, row.key, column))
        if use is None:
            source, value = self.table(table), row[column]
            at = {key: row[key] for key in source.primary_key}
            if value is None or isinstance(value, State):
                state = "nothing is printed" if value is None else _STATES[value]
                cause = f"{source.name}, {described(at)}: {state}."
                raise self._gap(override or name, cause, value is State.MISSING)
            use = Use(name, value, source.name, (*at.items(),), source.section, *row.mark(column))
            self.bundle.memo[self.prefix, name, table, row.key, column] = use
        self.used[name] = use
        return use.value

    def curve(self, name: str, curve: str, x: float, /, **parameters: Any) -> Reading:
        """A curve's value and band, unless the user gave `name`."""
        if (own := self.own(name)) is not None:
            return Reading(own, own, own, Grade.PRINTED)
        source = self.bundle.curve(self.prefix + curve)
        try:
            value, low, high, grade, suspect, note = reading = source.read(x, **parameters)
        except NoValueError as error:
            raise self._gap(name, str(error), isinstance(error, MissingDataError)) from None
        at = ((source.x_name, x), *parameters.items())
        self.used[name] = (name, value, source.name, at, source.section, grade, suspect, note, low, high)
        return reading

    def member(self, name: str, curve: str, /, **parameters: Any) -> Member | Blend:
        """The line that `name` is to be read from."""
        try:
            return self.bundle.curve(self.prefix + curve).member(**parameters)
        except NoValueError as error:
            raise self._gap(name, str(error), isinstance(error, MissingDataError)) from None

    def _gap(self, name: str, cause: str, is_missing: bool = False) -> Gap:
        return Gap(name, f"{cause} With a value of your own, give {name}.", is_missing)
