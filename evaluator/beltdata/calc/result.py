"""A method's answer: its values, checks and warnings, and the data behind them."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, ClassVar, NamedTuple, NoReturn

from beltdata.grades import Grade


class Check(NamedTuple):
    """`detail` of a failed check says what to change."""

    name: str
    ok: bool
    detail: str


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
    """One line of the calculation sheet. On a result it reads as the value, or None if not computed."""

    def __init__(self, description: str, section: str) -> None:
        self.description, self.section = description, section

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, result: "Result | None", owner: type | None = None) -> Any:
        return self if result is None else result.results.get(self.name)


def step(description: str, section: str) -> Any:
    return Step(description, section)


class Result:
    """Frozen. A subclass declares each value as an annotated `Step`; `results` holds them by name."""

    steps: ClassVar[dict[str, Step]]
    method: str
    ok: bool
    grade: Grade
    checks: tuple[Check, ...]
    warnings: tuple[str, ...]
    used: tuple[Use, ...]
    source: str
    bundle_version: str | None
    bundle_digest: str
    evaluator_version: str
    _results: dict[str, Any]
    _inputs: dict[str, Any]
    _overrides: dict[str, float]

    def __init_subclass__(cls) -> None:
        cls.steps = {name: line for name, line in vars(cls).items() if isinstance(line, Step)}

    def __init__(self, **parts: Any) -> None:
        vars(self).update(parts)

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
        return type(other) is type(self) and vars(self) == vars(other)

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
            "grade": self.grade.value,
            "results": {name: self._results[name] for name in self.steps if name in self._results},
            "checks": [check._asdict() for check in self.checks],
            "warnings": list(self.warnings),
            "inputs": dict(self._inputs),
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
