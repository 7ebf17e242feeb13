"""A procedure's steps and checks, and working through them on a sheet."""

from collections.abc import Mapping, Sequence
from typing import Any

from beltdata.calc.fields import Safer
from beltdata.calc.formula import AbsentError, FormulaError, Value, Values
from beltdata.calc.sheet import Gap, Worksheet
from beltdata.calc.working import written
from beltdata.errors import InputError
from beltdata.procedures.lookups import TableSource
from beltdata.procedures.scope import Entry, ProcedureError, Scope, allow_only, read_keyword, read_sentence
from beltdata.procedures.sources import ConstantSource, CurveSource, FormulaSource, Source, ZoneSource
from beltdata.text.units import same_unit, unit_of

_SOURCES: dict[str, type[Source]] = {
    kind.keys[0]: kind for kind in (FormulaSource, TableSource, CurveSource, ZoneSource, ConstantSource)
}


class ProcedureStep:
    """With `safer`, a user may give a reading of their own in its place."""

    def __init__(self, entry: Entry, scope: Scope) -> None:
        kinds = [kind for kind in _SOURCES if kind in entry]
        if len(kinds) != 1:
            raise ProcedureError(f"give one of {', '.join(_SOURCES)}.")
        self.kind, self.name = kinds[0], str(entry["name"])
        source = _SOURCES[self.kind]
        allow_only(
            entry,
            f"a step with `{self.kind}`",
            *source.keys,
            "when",
            "name",
            "description",
            "section",
            "unit",
        )
        self.source = source(entry, scope)
        self.when = scope.formula(entry["when"]) if "when" in entry else None
        self.description = read_sentence(entry, "description", self.source.title or self.name)
        self.section = read_sentence(entry, "section", self.source.section)
        self.unit = read_sentence(entry, "unit", self.source.unit or unit_of(self.name))
        self.safer: Safer | None = read_keyword(entry, "safer", "higher", "lower", "neither")
        named = self.unit if "unit" in entry else unit_of(self.name)
        if not same_unit(named, self.source.unit):
            raise ProcedureError(
                f"{self.source.resource} gives {self.source.unit}, not {named}. Convert it in a formula."
            )
        if self.safer and not self.source.is_number:
            raise ProcedureError("only a number can be `safer`.")
        scope.declare(self.name, self.unit)

    def value(self, values: Values, sheet: Worksheet) -> Value:
        if (own := sheet.own(self.name)) is None:
            return self.source.value(values, sheet)
        try:
            theirs = float(self.source.value(values, Worksheet(sheet.bundle, sheet.prefix, {})))
            sheet.hold(self.name, theirs, theirs)
        except Gap as gap:
            if not gap.is_missing:
                sheet.uncovered(self.name, gap.cause)
        except AbsentError as absent:
            text = "Your {} of {:g} is used, but cannot be held against the catalogue without {}."
            sheet.refer(text, self.name, own, absent.name)
        return own


class ProcedureCheck:
    """`otherwise` is what follows where it does not hold: fail, review or warn."""

    def __init__(self, entry: Entry, scope: Scope) -> None:
        allow_only(entry, "a check", "name", "holds", "says", "cure", "otherwise", "when")
        self.name = read_sentence(entry, "name")
        self.holds = scope.formula(entry["holds"])
        self.when = scope.formula(entry["when"]) if "when" in entry else None
        self.says, self.cure = read_sentence(entry, "says").rstrip("."), read_sentence(entry, "cure")
        self.otherwise = read_keyword(entry, "otherwise", "fail", "review", "warn") or "fail"
        if not self.holds.names:
            raise ProcedureError("`holds` names no input or step, so it checks nothing.")

    def make(self, values: Values, sheet: Worksheet) -> None:
        is_met = self.holds.holds(values)
        working = f"{written(self.holds.text)} is {written(self.holds.text, values)}"
        detail = f"{f'{self.says}: ' * bool(self.says)}{working}, which {'holds' if is_met else 'is not so'}."
        if is_met or self.otherwise == "fail":
            sheet.check(self.name, is_met, detail, self.cure)
        else:
            (sheet.refer if self.otherwise == "review" else sheet.warn)(f"{detail} {self.cure}".strip())


class ProcedureRun:
    """One pass through a procedure. What does not rest on a failed step is still worked out."""

    def __init__(self, sheet: Worksheet, inputs: Mapping[str, Any], pinned: Values | None = None) -> None:
        self.sheet, self.values, self._pinned = sheet, dict(inputs), pinned or {}
        # For each step with no value, the name that it goes back to; None where that is a failure.
        self._lacking: dict[str, str | None] = {}

    def through(self, steps: Sequence[ProcedureStep], checks: Sequence[ProcedureCheck]) -> Worksheet:
        for step in steps:
            self._work(step)
        for check in checks:
            self._check(check)
        return self.sheet

    def _work(self, step: ProcedureStep) -> None:
        name = step.name
        self.values.pop(name, None)  # a reading counts only where its step applies
        try:
            if step.when is None or step.when.holds(self.values):
                value = self._pinned[name] if name in self._pinned else step.value(self.values, self.sheet)
                self.values[name] = self.sheet.results[name] = value
            else:
                self.sheet.unused(f"it applies only when {step.when.text}", name)
        except AbsentError as absent:
            self._lacking[name] = self._lacking.get(absent.name, absent.name)
        except Gap as gap:
            self._fail(type(gap)(name, gap.detail if step.safer else gap.cause, gap.is_missing))
        except (FormulaError, InputError) as error:
            self._fail(Gap(name, f"{str(error).rstrip('.')}."))

    def _fail(self, gap: Gap) -> None:
        self._lacking[gap.name] = None
        self.sheet.fail(gap)

    def _check(self, check: ProcedureCheck) -> None:
        try:
            if check.when is None or check.when.holds(self.values):
                check.make(self.values, self.sheet)
        except AbsentError as absent:
            if cause := self._lacking.get(absent.name, absent.name):
                report = self.sheet.warn if check.otherwise == "warn" else self.sheet.refer
                report("{} is unchecked, since {} has no value.", check.name, cause)
        except FormulaError as error:
            self.sheet.check(check.name, None, f"It cannot be made: {error}.", "")
