"""A procedure's inputs, as the fields that built-in methods have."""

from typing import Any

from beltdata.calc.fields import LARGEST, REQUIRED, SMALLEST, Choice, Flag, InputField, Number
from beltdata.errors import InputError
from beltdata.procedures.scope import Entry, ProcedureError, Scope, allow_only, read_keyword, read_sentence
from beltdata.reader.bundle import BundleReader
from beltdata.text.spelling import squeeze, suggest
from beltdata.text.units import unit_of

_COMMON = ("name", "description", "default", "optional")


class _GroupChoice(Choice):
    """A choice that lists several things, as `Fans; Pumps` does, may be named by one that no other lists."""

    def parse(self, value: Any, bundle: BundleReader) -> Any:
        try:
            return super().parse(value, bundle)
        except InputError:
            groups = {each: str(each).split("; ") for each in self.choices(bundle)}
            holding = [each for each, items in groups.items() if squeeze(str(value)) in map(squeeze, items)]
            if len(holding) == 1:
                return holding[0]
            if holding:
                raise InputError(f"{value} is in several groups. {suggest(None, holding)}") from None
            items = (item for group in groups.values() for item in group)
            raise InputError(f"{repr(value)[:40]} is not known. {suggest(value, items)}") from None


def read_input(entry: Entry, scope: Scope) -> InputField:
    name = entry["name"]
    unit = read_sentence(entry, "unit", unit_of(name))
    scope.declare(name, unit)
    field = _make_field(entry, read_sentence(entry, "description", name), unit, scope)
    field.default = None if entry.get("optional") else REQUIRED
    if "default" in entry:
        field.default = field.parse(entry["default"], scope.bundle)
    return field


def _make_field(entry: Entry, description: str, unit: str, scope: Scope) -> InputField:
    if "choices" in entry:
        allow_only(entry, "a choice", *_COMMON, "unit", "choices")
        choices = _read_choices(entry["choices"], scope)
        has_groups = any("; " in str(choice) for choice in choices)
        return (_GroupChoice if has_groups else Choice)(description, choices, None, unit)
    kind = read_keyword(entry, "type", "number", "integer", "flag")
    if kind == "flag":
        allow_only(entry, "a flag", *_COMMON, "type")
        return Flag(description, unit="")
    allow_only(entry, "a number", *_COMMON, "type", "unit", "min", "max")
    least, most = float(entry.get("min", SMALLEST)), float(entry.get("max", LARGEST))
    if not least <= most:
        raise ProcedureError("`min` must not be above `max`. Without `min`, a number must be above 0.")
    return Number(description, least=least, most=most, whole=kind == "integer", unit=unit)


def _read_choices(given: Any, scope: Scope) -> list[Any]:
    """A list, or `TABLE.COLUMN` for the values that a table has."""
    if isinstance(given, str):
        short_name, _, column = given.partition(".")
        table = scope.bundle.table(scope.resource("table", short_name, scope.bundle.table_names))
        if column not in (known := [*table.lists, *table.columns]):
            raise ProcedureError(f"`choices` must be a list, or TABLE.COLUMN. {suggest(column, known)}")
        given = table.choices(column)
    if not given or not all(isinstance(choice, str | int | float) for choice in given):
        raise ProcedureError("`choices` must hold names or numbers.")
    return list(given)
