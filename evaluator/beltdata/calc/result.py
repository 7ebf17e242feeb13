"""A method's answer: its values, checks and warnings, and the data behind them."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from math import isclose
from types import MappingProxyType
from typing import Any, ClassVar, Literal, NamedTuple, NoReturn

from beltdata.calc.working import Line, Origin, written
from beltdata.reader.grades import Grade, weakest
from beltdata.reader.limits import Limit
from beltdata.text.spelling import show

Verdict = Literal["pass", "review", "fail"]
# A text, and the values for its braces if it has any.
Sentence = tuple[str, tuple[Any, ...]]


class Check(NamedTuple):
    """One check of a design. The `detail` of a failed one says what to change."""

    name: str
    ok: bool
    detail: str

    @property
    def cause(self) -> str:
        """Why it failed: `limit_broken` or `value_lacking`. It is no field, so a check unpacks as three."""
        return "" if self.ok else "value_lacking" if isinstance(self, _Lacking) else "limit_broken"


class _Lacking(Check):
    """A check that failed for want of a value."""


class Use(NamedTuple):
    """One value taken from the bundle. `low` and `high` are the edges of a curve's band."""

    name: str
    value: Any
    resource: str
    at: tuple[tuple[str, Any], ...]
    section: str
    grade: Grade
    suspect: bool
    note: str
    low: float | None = None
    high: float | None = None


class Step:
    """One line of the calculation sheet. On a result it reads as the value, or None if not computed.

    `formula` is arithmetic on the names of inputs, earlier steps and data used. `read_as` is the name of
    the reading, where it is not the step's own.
    """

    def __init__(
        self, description: str, section: str, formula: str = "", name: str = "", read_as: str = ""
    ) -> None:
        self.description, self.section, self.formula, self.name = description, section, formula, name
        self.read_as = read_as

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = self.name or name

    def __get__(self, result: "Result | None", owner: type | None = None) -> Any:
        return self if result is None else result._results.get(self.name)


def step(description: str, section: str, formula: str = "", name: str = "", read_as: str = "") -> Any:
    return Step(description, section, formula, name, read_as)


def format_sentence(sentence: Sentence) -> str:
    text, values = sentence
    return text.format(*values) if values else text


class Result:
    """A method's frozen answer. A subclass declares each value as a `Step`; `results` holds them.

    Its sentences are worded when they are first read, since a sweep of designs reads none.
    """

    steps: ClassVar[dict[str, Step]]
    angle_unit: ClassVar[str] = "degrees"  # of the sines and cosines in its formulas
    method: str
    ok: bool
    source: str
    bundle_version: str | None
    bundle_digest: str
    evaluator_version: str
    has_bundled_limits: bool  # false where the bundle has no register of limits, and this package's was used
    _results: dict[str, Any]
    _inputs: Mapping[str, Any]
    _defaults: Mapping[str, Any]
    _assumed: dict[str, Any]
    _overrides: dict[str, float]
    _formulas: dict[str, str]
    _terms: dict[str, Any]
    _checks: list[tuple[str, bool | None, Sentence, str]]
    _flagged: list[str]
    _limits: Mapping[str, Limit]
    _review: list[Sentence]
    _warnings: list[Sentence]
    _used: dict[str, tuple[Any, ...]]
    _lacks_data: bool

    def __init_subclass__(cls) -> None:
        cls.steps = {line.name: line for line in vars(cls).values() if isinstance(line, Step)}

    def __init__(self, **parts: Any) -> None:
        vars(self).update(parts)

    @property
    def verdict(self) -> Verdict:
        """`review`: no check failed, but a person must settle what the list `review` says."""
        return "fail" if not self.ok else "review" if self._review else "pass"

    @cached_property
    def review(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(format_sentence, self._review)))

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        return tuple(
            (_Lacking if ok is None else Check)(
                name, bool(ok), f"{format_sentence(text)} {cure * (not ok)}".strip()
            )
            for name, ok, text, cure in self._checks
        )

    @property
    def review_limits(self) -> tuple[str, ...]:
        """The names of the register's entries that are for review."""
        return tuple(dict.fromkeys(self._flagged))

    @cached_property
    def unchecked(self) -> tuple[Limit, ...]:
        """The register's entries that apply to this design and were not checked, each with its `reason`."""
        stated, defaults = {**self._inputs, **self._terms, **self._results}, self.defaults
        values, found = {**defaults, **stated}, []
        for entry in self._limits.values():
            if entry.outcome == "out_of_scope":
                found.append(entry)
            elif (name := entry.value) and name not in stated:
                state = f"is taken as {show(defaults[name]).lower()}" if name in defaults else "has no value"
                found.append(entry._replace(reason=f"{name} {state}."))
        return tuple(entry for entry in found if entry.applies_to(values))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Doubts about the data, then what is to be reviewed, then remarks."""
        return tuple(
            dict.fromkeys(
                (*_describe_weak_data(self.used), *self.review, *map(format_sentence, self._warnings))
            )
        )

    @cached_property
    def used(self) -> tuple[Use, ...]:
        return tuple(Use(*use) for use in self._used.values())

    @cached_property
    def grade(self) -> Grade:
        return Grade.MISSING if self._lacks_data else weakest(*{use.grade for use in self.used})

    @cached_property
    def working(self) -> tuple[Line, ...]:
        """The steps that were computed, each with its formula or the origin of its value."""
        used = {use.name: use.value for use in self.used}
        values = {**self.defaults, **used, **self._inputs, **self._results, **self._terms}
        lines = []
        for name, line in self.steps.items():
            if name not in self._results:
                continue
            value, formula = self._results[name], self._formulas.get(name, line.formula)
            source = line.read_as or name
            origin: Origin = "formula" if formula else "catalogue" if source in used else "chosen"
            if _is_given(self._inputs.get(source), value) and not self._formulas.get(name):
                origin, formula = "given", ""
            shown = written(formula), written(formula, values)
            lines.append(Line(name, line.description, line.section, value, origin, *shown))
        return tuple(lines)

    @property
    def defaults(self) -> Mapping[str, Any]:
        """The inputs that were not given, and took a default."""
        defaults = {**self._defaults, **self._assumed}
        return {name: value for name, value in defaults.items() if name not in self._inputs}

    @property
    def results(self) -> Mapping[str, Any]:
        return MappingProxyType(self._results)

    @property
    def inputs(self) -> Mapping[str, Any]:
        return MappingProxyType(self._inputs)

    @property
    def overrides(self) -> Mapping[str, float]:
        """The user's own readings that took the place of the bundle's."""
        return MappingProxyType(self._overrides)

    def _refuse(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError(f"A result is frozen: {name} cannot change. Calculate again with other inputs.")

    __setattr__ = __delattr__ = _refuse

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.method, self.bundle_digest, frozenset(self._results.items())))

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in self._results.items())
        return f"{type(self).__name__}(ok={self.ok}, grade={self.grade.value!r}, {values})"

    def to_dict(self) -> dict[str, Any]:
        """What `beltdata calc --json` prints."""
        return {
            "method": self.method,
            "bundle": self.bundle_version or "unreleased",
            "bundle_digest": self.bundle_digest,
            "evaluator_version": self.evaluator_version,
            "ok": self.ok,
            "verdict": str(self.verdict),
            "review": list(self.review),
            "grade": self.grade.value,
            "results": {name: self._results[name] for name in self.steps if name in self._results},
            "checks": [check._asdict() | {"cause": check.cause} for check in self.checks],
            "review_limits": list(self.review_limits),
            "unchecked": [entry.name for entry in self.unchecked],
            "warnings": list(self.warnings),
            "inputs": dict(self._inputs),
            "defaults": dict(self.defaults),
            "overrides": dict(self._overrides),
            "used": [use._asdict() | {"at": dict(use.at), "grade": use.grade.value} for use in self.used],
        }

    def explain(self) -> str:
        """The calculation sheet, as text."""
        from beltdata.calc.explain import calculation_sheet

        return calculation_sheet(self)


def failure_details(result: Result) -> str:
    """What its failed checks say, in one line."""
    return " ".join(check.detail for check in result.checks if not check.ok)


def _is_given(given: Any, value: Any) -> bool:
    """An input that is worked back from what it gave may differ in its last digit."""
    return isclose(given, value) if isinstance(given, float) and isinstance(value, float) else given == value


def _describe_weak_data(used: tuple[Use, ...]) -> Iterator[str]:
    for use in used:
        if use.grade in (Grade.DERIVED, Grade.ASSUMED):
            yield f"{use.name} is {use.grade}, not printed or measured ({use.resource}). {use.note}".strip()
        if use.suspect:
            yield f"{use.name} is suspect ({use.resource}). {use.note}".strip()
