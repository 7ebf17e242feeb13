"""A step that reads a table: one row, the next row up or down, or between two rows."""

from collections.abc import Sequence
from typing import Any

from beltdata.calc.formula import Value, Values, tidied
from beltdata.calc.sheet import Gap, Sheet
from beltdata.errors import NoValueError
from beltdata.procedures.scope import Entry, ProcedureError, Scope, need
from beltdata.procedures.sources import Source, worked_out
from beltdata.reader.rows import Row
from beltdata.reader.table import Table
from beltdata.text.spelling import described, show, suggest
from beltdata.text.units import unit_of

_SEARCHES = ("at_least", "at_most", "between")


class TableSource(Source):
    keys = ("table", "column", "at", *_SEARCHES, "safer")

    def __init__(self, entry: Entry, scope: Scope) -> None:
        super().__init__(entry, scope)
        self._short_name, self.column = entry["table"], entry.get("column", self.name)
        self.resource = scope.resource("table", self._short_name, scope.bundle.table_names)
        table = self._table = scope.bundle.table(self.resource)
        if self.column not in table.fields:
            raise ProcedureError(f"say which `column` to read. {suggest(self.column, table.columns)}")
        units = {name: table.fields[column].get("unit", unit_of(name)) for name, column in _criteria(table)}
        self.title, self.section, self.unit = table.title, table.section, units[self.column]
        self.is_number = table.fields[self.column]["type"] != "string"
        self._search, searched = self._read_search(entry)
        self._searched = scope.arguments(searched, units, ())
        keys = [name for name in _key_names(table, scope) if name not in (self.column, *searched)]
        self._at = scope.arguments(entry.get("at", {}), units, keys)
        if not searched and self._at.keys() <= set(keys):
            need(self._at, keys)

    def _read_search(self, entry: Entry) -> tuple[str, Entry]:
        searches = [key for key in _SEARCHES if key in entry]
        if not searches:
            return "", {}
        search, searched = searches[0], entry[searches[0]]
        numeric = [name for name, field in self._table.fields.items() if field["type"] != "string"]
        if len(searches) > 1 or len(searched) != 1 or not searched.keys() <= set(numeric):
            raise ProcedureError(
                f"give one of {', '.join(_SEARCHES)}, with one column of numbers: {', '.join(numeric)}."
            )
        if search == "between" and not self.is_number:
            raise ProcedureError(f"{self.column} holds text, so it cannot be read between two rows.")
        return search, searched

    def value(self, values: Values, sheet: Sheet) -> Value:
        criteria = worked_out(self._at, values)
        if not self._search:
            return self._take(sheet, self.name, sheet.row(self.name, self._short_name, criteria))
        ((by, formula),) = self._searched.items()
        wanted = tidied(formula.number(values))
        try:
            rows = [row for row in self._table.matches(**criteria) if type(row[by]) in (int, float)]
        except NoValueError as error:
            raise Gap(self.name, str(error)) from None
        below = max((row[by] for row in rows if row[by] <= wanted), default=None)
        above = min((row[by] for row in rows if row[by] >= wanted), default=None)
        levels = {"at_least": [above], "at_most": [below], "between": [below, above]}[self._search]
        if None in levels:
            printed = [row[by] for row in rows]
            extent = f"runs from {show(min(printed))} to {show(max(printed))}" if rows else "has no number"
            place = f"{self.resource}, {described(criteria)}" if criteria else self.resource
            raise Gap(self.name, f"{place}: {by} {extent}, so no row serves for {show(wanted)}.")
        found = [self._only(rows, by, level) for level in dict.fromkeys(levels)]
        for row in found if by not in (*self._table.primary_key, self.column) else ():
            sheet.take(
                f"{by}={show(row[by])} for {self.name}", self._short_name, row, by
            )  # it decided the row
        if len(found) == 1:
            return self._take(sheet, self.name, found[0])
        return self._interpolated(sheet, found, by, wanted)

    def _only(self, rows: Sequence[Row], by: str, level: Any) -> Row:
        first, *others = [row for row in rows if row[by] == level]
        if any(row[self.column] != first[self.column] for row in others):
            keys = [key for key in self._table.primary_key if any(row[key] != first[key] for row in others)]
            fault = f"{self.resource} has several rows for {by} = {show(level)}"
            raise Gap(self.name, f"{fault}. The procedure must also say {' and '.join(keys)}.")
        return first

    def _take(self, sheet: Sheet, name: str, row: Row) -> Value:
        cell: Value = sheet.take(name, self._short_name, row, self.column, self.name)
        return cell

    def _interpolated(self, sheet: Sheet, rows: Sequence[Row], by: str, x: float) -> float:
        (x0, y0), (x1, y1) = (
            (row[by], float(self._take(sheet, f"{self.name} at {show(row[by])}", row))) for row in rows
        )
        numbers = (f"({number:.12g})" if number < 0 else f"{number:.12g}" for number in (y0, y1, x, x0, x1))
        sheet.formulas[self.name] = "{0} + ({1} - {0}) * ({2} - {3}) / ({4} - {3})".format(*numbers)
        return float(y0 + (y1 - y0) * (x - x0) / (x1 - x0))


def _criteria(table: Table) -> list[tuple[str, str]]:
    """The names that it can be looked up by, each with its column."""
    return [*((name, name) for name in table.columns), *table.ranges.items(), *table.lists.items()]


def _key_names(table: Table, scope: Scope) -> list[str]:
    """A range is asked for by a number, and a list by an item, unless the procedure holds the whole cell."""
    names = {column: name for name, column in _criteria(table)}
    is_held = {column: column in scope.units and names[column] not in scope.units for column in names}
    return [column if is_held[column] else names[column] for column in table.primary_key]
