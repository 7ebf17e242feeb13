"""A bundle's procedure, as a method."""

import os
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import Any, TypeVar

from beltdata.calc import result
from beltdata.calc.case import Case
from beltdata.calc.fields import LARGEST, InputField, reading
from beltdata.calc.formula import FormulaError
from beltdata.calc.method import Method, opened
from beltdata.calc.sheet import Worksheet
from beltdata.errors import InputError
from beltdata.procedures.inputs import read_input
from beltdata.procedures.lookups import TableSource
from beltdata.procedures.scope import MAX_ENTRIES, Entry, ProcedureError, Scope, allow_only, read_sentence
from beltdata.procedures.sources import CurveSource
from beltdata.procedures.steps import ProcedureCheck, ProcedureRun, ProcedureStep
from beltdata.reader.bundle import BundleReader
from beltdata.text.spelling import squeeze

T = TypeVar("T")
# Each one doubles the number of runs that try the edges of the bands.
MAX_BANDED_CURVES = 5


class ProcedureResult(result.Result):
    """Each step's value is in `results`, and is also an attribute where its name is free."""

    angle_unit = "radians"
    units: Mapping[str, str]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self.steps:
            raise AttributeError(f"The result has no {name}.")
        return self._results.get(name)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle cannot find a class that was made for one procedure."""
        return ProcedureResult, (), {**vars(self), "steps": self.steps, "units": self.units}


class Procedure(Method[..., ProcedureResult]):
    """Call it with the inputs as keywords. `document` is its JSON in the bundle."""

    def __init__(self, document: Entry, bundle: BundleReader) -> None:
        allow_only(
            document, "a procedure", "name", "catalogue", "title", "section", "inputs", "steps", "checks"
        )
        self.document, self.bundle = document, bundle
        name, catalogue = read_sentence(document, "name"), document["catalogue"]
        scope = Scope(bundle, catalogue.replace("-", "_") + ".")
        faults: list[str] = []
        self.inputs = _read(document, "inputs", read_input, scope, faults)
        self.steps = _read(document, "steps", ProcedureStep, scope, faults)
        self.checks = _read(document, "checks", ProcedureCheck, scope, faults)
        if faults:
            raise ProcedureError("\n".join(faults))
        if shared := self.checks.keys() & self.steps.keys():
            raise ProcedureError(f"checks.{min(shared)}: a step has this name. Choose another.")
        self.units = scope.units
        title = read_sentence(document, "title")
        super().__init__(catalogue, self._case(), self._result(), self._work_out, name, title)

    def __repr__(self) -> str:
        return f"<Procedure {self.name}>"

    def calculate(
        self, inputs: Mapping[str, Any], bundle: BundleReader | str | os.PathLike[str] | None = None
    ) -> ProcedureResult:
        """On its own bundle. Given another, it runs that one's procedure of this name."""
        if bundle is None or bundle is self.bundle:
            return super().calculate(inputs, self.bundle)
        return procedure_in(opened(bundle), self.name).calculate(inputs)

    def examples(self) -> Iterator[dict[str, Any]]:
        """The bundle's worked examples of it."""
        return (each for each in self.bundle.examples if squeeze(each["method"]) == squeeze(self.name))

    def starter(self) -> dict[str, Any]:
        return next((dict(example["input"]) for example in self.examples()), {})

    def column_of(self, use: result.Use) -> str | None:
        """The column that a result's value was read from, if it is a table's."""
        first = use.name.partition(" ")[0]  # as `TableSource` names the further cells that it reads
        if first not in self.steps:
            return first.partition("=")[0]
        source = self.steps[first].source
        return source.column if isinstance(source, TableSource) else None

    def _case(self) -> type[Case]:
        fields: dict[str, InputField] = dict(self.inputs)
        for step in (step for step in self.steps.values() if step.safer):
            fields[step.name] = reading(step.description, step.safer, least=-LARGEST, unit=step.unit)
        case: type[Case] = type("ProcedureCase", (Case,), {})
        for name, field in fields.items():
            field.__set_name__(case, name)
        case.declare(fields)
        return case

    def _result(self) -> type[ProcedureResult]:
        kind: type[ProcedureResult] = type("ProcedureResult", (ProcedureResult,), {"units": self.units})
        kind.steps = {
            name: result.Step(step.description, step.section, step.source.formula, name)
            for name, step in self.steps.items()
        }
        return kind

    def _work_out(self, case: Case, sheet: Worksheet) -> None:
        self._run(sheet, {})
        if sheet.ok:
            self._try_band_edges(sheet)

    def _run(self, sheet: Worksheet, pinned: Mapping[str, float]) -> Worksheet:
        run = ProcedureRun(sheet, {**self.case.defaults, **sheet.given}, pinned)
        return run.through([*self.steps.values()], [*self.checks.values()])

    def _try_band_edges(self, sheet: Worksheet) -> None:
        """A design that holds only on the middle of a curve's band is not known to hold."""
        bands: dict[str, tuple[Any, Any]] = {
            name: (use.low, use.high)
            for name, step in self.steps.items()
            if isinstance(step.source, CurveSource) and not step.source.edge and name in sheet.used
            if (use := result.Use(*sheet.used[name])).low != use.high
        }
        if len(bands) > MAX_BANDED_CURVES:
            sheet.refer("The checks were not tried at the edges of the error bands of {}.", ", ".join(bands))
            return
        is_clear = not sheet.review
        for corner in product(*bands.values()) if bands else ():
            trial = self._run(sheet.trial(), dict(zip(bands, corner, strict=True)))
            for name in (name for name, ok, *_ in trial.checks if not ok):
                text = "{} holds, but not throughout the error band of {}. Leave more margin, or confirm it."
                sheet.refer(text, name, " and ".join(bands))
            for matter in trial.review if is_clear else ():
                sheet.refer(
                    "At an edge of the error band of {}: {}",
                    " and ".join(bands),
                    result.format_sentence(matter),
                )


def procedure_in(bundle: BundleReader, name: str) -> Procedure:
    """The bundle's procedure of that name, parsed once."""
    key = (Procedure, name)
    if key not in bundle.memo:
        bundle.memo[key] = bundle.read_json("procedure", name, lambda document: Procedure(document, bundle))
    procedure: Procedure = bundle.memo[key]
    return procedure


def _read(
    document: Entry, part: str, read: Callable[[Entry, Scope], T], scope: Scope, faults: list[str]
) -> dict[str, T]:
    entries, found = document[part], {}
    if len(entries) > MAX_ENTRIES:
        raise ProcedureError(f"{part}: there may be at most {MAX_ENTRIES}.")
    for entry in entries:
        name = read_sentence(entry, "name")
        try:
            if name in found:
                raise ProcedureError("it is given twice.")
            found[name] = read(entry, scope)
        except (ProcedureError, FormulaError, InputError) as error:
            faults.append(f"{part}.{name}: {' '.join(str(error).splitlines()).rstrip('.')}.")
            scope.units.setdefault(name, "")  # so that what uses it is not blamed too
    return found
