"""A step that reads a table: one row, the next row up or down, or between rows, in one column or several."""

from collections.abc import Mapping, Sequence
from itertools import product

from beltdata.calc.formula import Value, Values, round_off_noise
from beltdata.calc.sheet import Gap, Worksheet
from beltdata.errors import NoValueError
from beltdata.procedures.scope import Entry, ProcedureError, Scope, require_arguments
from beltdata.procedures.sources import Source, evaluate_arguments
from beltdata.reader.rows import Row
from beltdata.reader.table import Table
from beltdata.text.spelling import described, show, suggest
from beltdata.text.units import unit_of

_SEARCHES = ("at_least", "at_most", "between")
# Each one doubles the number of cells that are read.
MAX_INTERPOLATED_COLUMNS = 3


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
        self._searches = self._read_searches(entry)
        searched = {by: entry[how][by] for by, how in self._searches.items()}
        self._searched = scope.arguments(searched, units, ())
        keys = [name for name in _key_names(table, scope) if name not in (self.column, *searched)]
        self._at = scope.arguments(entry.get("at", {}), units, keys)
        if not searched and self._at.keys() <= set(keys):
            require_arguments(self._at, keys)

    def _read_searches(self, entry: Entry) -> dict[str, str]:
        """Each searched column, with how it is searched."""
        asked = [(column, how) for how in _SEARCHES for column in dict(entry.get(how, {}))]
        searches = dict(asked)
        numeric = [name for name, field in self._table.fields.items() if field["type"] != "string"]
        if len(searches) < len(asked) or not searches.keys() <= set(numeric):
            raise ProcedureError(
                f"name each column once in {', '.join(_SEARCHES)}, and only columns of numbers: "
                f"{', '.join(numeric)}."
            )
        for how in (how for how in _SEARCHES if how in entry and not entry[how]):
            raise ProcedureError(f"`{how}` names no column. Choose from: {', '.join(numeric)}.")
        if len(entry.get("between", ())) > MAX_INTERPOLATED_COLUMNS:
            raise ProcedureError(f"`between` may name at most {MAX_INTERPOLATED_COLUMNS} columns.")
        if "between" in entry and not self.is_number:
            raise ProcedureError(f"{self.column} holds text, so it cannot be read between two rows.")
        return searches

    def value(self, values: Values, sheet: Worksheet) -> Value:
        criteria = evaluate_arguments(self._at, values)
        if not self._searches:
            return self._take(sheet, self.name, sheet.row(self.name, self._short_name, criteria))
        wanted = {by: round_off_noise(formula.number(values)) for by, formula in self._searched.items()}
        try:
            matching = self._table.matches(**criteria)
        except NoValueError as error:
            raise Gap(self.name, str(error)) from None
        place = f"{self.resource}, {described(criteria)}" if criteria else self.resource
        levels = {by: self._find_levels(matching, by, x, place) for by, x in wanted.items()}
        corners = [dict(zip(levels, corner, strict=True)) for corner in product(*levels.values())]
        rows = [self._find_row(matching, corner, place) for corner in corners]
        for row, by in product(rows, levels):
            if by not in (*self._table.primary_key, self.column):  # this cell decided the row
                sheet.take(f"{by}={show(row[by])} for {self.name}", self._short_name, row, by)
        if len(rows) == 1:
            return self._take(sheet, self.name, rows[0])
        names = (f"{self.name} at {', '.join(map(show, corner.values()))}" for corner in corners)
        cells = [float(self._take(sheet, name, row)) for name, row in zip(names, rows, strict=True)]
        value, sheet.formulas[self.name] = _interpolate(cells, list(levels.values()), list(wanted.values()))
        return value

    def _find_levels(self, rows: Sequence[Row], by: str, wanted: float, place: str) -> list[float]:
        """The one or two printed values of the column `by` that serve for `wanted`."""
        printed = [row[by] for row in rows if type(row[by]) in (int, float)]
        below = [max(lower)] if (lower := [each for each in printed if each <= wanted]) else []
        above = [min(higher)] if (higher := [each for each in printed if each >= wanted]) else []
        either = sorted({*below, *above}) if below and above else []
        if levels := {"at_least": above, "at_most": below, "between": either}[self._searches[by]]:
            return levels
        extent = f"runs from {show(min(printed))} to {show(max(printed))}" if printed else "has no number"
        raise Gap(self.name, f"{place}: {by} {extent}, so no row serves for {show(wanted)}.")

    def _find_row(self, rows: Sequence[Row], corner: Mapping[str, float], place: str) -> Row:
        """A hole in the table is a gap: it is never bridged from rows further away."""
        found = [row for row in rows if all(row[by] == level for by, level in corner.items())]
        if not found:
            raise Gap(self.name, f"{place} has no row for {described(corner)}, which is needed here.")
        if any(row[self.column] != found[0][self.column] for row in found):
            keys = [key for key in self._table.primary_key if len({row[key] for row in found}) > 1]
            fault = f"{self.resource} has several rows for {described(corner)}"
            raise Gap(self.name, f"{fault}. The procedure must also say {' and '.join(keys)}.")
        return found[0]

    def _take(self, sheet: Worksheet, name: str, row: Row) -> Value:
        cell: Value = sheet.take(name, self._short_name, row, self.column, self.name)
        return cell


def _interpolate(cells: list[float], levels: list[list[float]], wanted: list[float]) -> tuple[float, str]:
    """Multilinear interpolation: the value, and its formula in numbers. `cells` are in row-major order."""
    if len(cells) == 1:
        return cells[0], _spell(cells[0])
    if len(levels[0]) == 1:
        return _interpolate(cells, levels[1:], wanted[1:])
    half, (x0, x1), x = len(cells) // 2, levels[0], wanted[0]
    (y0, low), (y1, high) = (
        _interpolate(part, levels[1:], wanted[1:]) for part in (cells[:half], cells[half:])
    )
    low, high = (f"({text})" if half > 1 else text for text in (low, high))
    formula = "{0} + ({1} - {0}) * ({2} - {3}) / ({4} - {3})".format(low, high, *map(_spell, (x, x0, x1)))
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0), formula


def _spell(number: float) -> str:
    return f"({number:.12g})" if number < 0 else f"{number:.12g}"


def _criteria(table: Table) -> list[tuple[str, str]]:
    """The names that it can be looked up by, each with its column."""
    return [*((name, name) for name in table.columns), *table.ranges.items(), *table.lists.items()]


def _key_names(table: Table, scope: Scope) -> list[str]:
    """A range is asked for by a number, and a list by an item, unless the procedure holds the whole cell."""
    names = {column: name for name, column in _criteria(table)}
    is_held = {column: column in scope.units and names[column] not in scope.units for column in names}
    return [column if is_held[column] else names[column] for column in table.primary_key]
