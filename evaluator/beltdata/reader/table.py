"""A catalogue table: typed rows, and looking one up by key, list or range."""

from __future__ import annotations

import csv
import io
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping
from math import isfinite
from typing import TYPE_CHECKING, Any

from beltdata.errors import InputError, NoValueError, OutOfRangeError
from beltdata.reader.grades import State
from beltdata.reader.rows import Interval, Mark, Row
from beltdata.text.spelling import described, squeeze, suggest

if TYPE_CHECKING:
    import pandas
    import polars

MAX_REMEMBERED = 1024


def _parse_finite(text: str) -> float:
    if not isfinite(number := float(text)):
        raise ValueError(f"{text} is not a finite number")
    return number


_PARSERS: dict[str, Callable[[str], Any]] = {
    "string": str,
    "integer": int,
    "number": _parse_finite,
    "boolean": lambda text: text.lower() in ("true", "1"),
}


def _read_texts(content: bytes) -> list[dict[str, str]]:
    try:
        header, *lines = csv.reader(io.StringIO(content.decode()))
    except csv.Error as error:
        raise ValueError(error) from None
    return [dict(zip(header, line, strict=True)) for line in lines]


def _parse_cells(texts: list[dict[str, str]], schema: Mapping[str, Any]) -> list[dict[str, Any]]:
    absent = {text: State(text) for text in schema.get("missingValues", ()) if text} | {"": None}
    parsers = [(field["name"], _PARSERS[field["type"]]) for field in schema["fields"]]
    return [
        {name: absent[row[name]] if row[name] in absent else parse(row[name]) for name, parse in parsers}
        for row in texts
    ]


def read_records(content: bytes, schema: Mapping[str, Any]) -> list[dict[str, Any]]:
    return _parse_cells(_read_texts(content), schema)


class Table:
    """`rows` are read-only dicts. A cell is a number, text, a `State`, or None where the print is empty."""

    def __init__(self, resource: Mapping[str, Any], content: bytes) -> None:
        self.resource = resource
        self.name, self.title, self.section = (str(resource[key]) for key in ("name", "title", "section"))
        self.fields: dict[str, dict[str, Any]] = {
            field["name"]: field for field in resource["schema"]["fields"]
        }
        self.columns = tuple(self.fields)
        self.primary_key: tuple[str, ...] = tuple(resource["schema"]["primaryKey"])
        self.ranges: dict[str, str] = dict(resource.get("ranges", {}))
        self.lists: dict[str, str] = dict(resource.get("lists", {}))
        self.marks = {(mark["key"], mark["column"]): Mark.of(mark) for mark in resource.get("marks", ())}
        texts = _read_texts(content)
        self.rows = tuple(map(self._make_row, texts, _parse_cells(texts, resource["schema"])))
        self._range_ends = {
            name: sorted({end for row in self.rows for end in row.intervals[name][:2]})
            for name in self.ranges
        }
        self._selected: dict[tuple[Any, ...], tuple[Row, ...]] = {}
        self._choices: dict[str, list[Any]] = {}
        if not self.fields.keys() >= set(self.lists.values()):
            raise ValueError("a list names no column")

    def _make_row(self, texts: Mapping[str, str], values: Mapping[str, Any]) -> Row:
        key = "|".join(texts[column] for column in self.primary_key)
        marks = {column: self.marks[key, column] for column in values if (key, column) in self.marks}
        intervals = {name: Interval.of(texts[column]) for name, column in self.ranges.items()}
        return Row(values, key, marks, intervals)

    def __repr__(self) -> str:
        return f"<Table {self.name}: {len(self.rows)} rows of {', '.join(self.columns)}>"

    def __len__(self) -> int:
        return len(self.rows)

    def lookup(self, /, **criteria: Any) -> Row:
        """The one row that matches.

        A value at an end that two ranges share gets the lower range. One in a gap between ranges is
        refused, with the ranges beside it.
        """
        rows = self._select(criteria)
        if len(rows) == 1:
            return rows[0]
        if not rows:
            raise self._no_row_error(criteria)
        for name in self.ranges.keys() & criteria.keys():
            lowest = min(row.intervals[name] for row in rows)
            rows = tuple(row for row in rows if row.intervals[name] == lowest)
        if len(rows) > 1:
            names = {column: name for name, column in self.ranges.items()}
            open_keys = [names.get(c, c) for c in self.primary_key if len({row[c] for row in rows}) > 1]
            raise InputError(
                f"{self.name} has {len(rows)} rows for {described(criteria)}. "
                f"Also give {' and '.join(open_keys)}, or get them all with select()."
            )
        return rows[0]

    def matches(self, /, **criteria: Any) -> tuple[Row, ...]:
        """As `select`, but finding none is an error that says why."""
        if rows := self.select(**criteria):
            return rows
        raise self._no_row_error(criteria)

    def select(self, /, **criteria: Any) -> tuple[Row, ...]:
        """Every row that matches. Letter case, spaces, `_` and `-` do not count in text."""
        return self._select(criteria)

    def _select(self, criteria: Mapping[str, Any]) -> tuple[Row, ...]:
        """The matching rows, memoised. A value of a range counts only by its place among the printed ends."""
        places = dict(criteria)
        for name, ends in self._range_ends.items():
            if name in places:
                if (value := places[name]) is None or isinstance(value, str) or value != value:
                    raise InputError(f"{self.name}: {name} must be a number, not {value!r}.")
                places[name] = bisect_left(ends, value) + bisect_right(ends, value)
        key = (*places.items(),)
        try:
            rows = self._selected.get(key)
        except TypeError:
            raise InputError(f"{self.name}: give each criterion as one number or name.") from None
        if rows is None:
            if len(self._selected) > MAX_REMEMBERED:
                self._selected.clear()
            rows = self._selected[key] = self._filter_rows(criteria)
        return rows

    def choices(self, name: str) -> list[Any]:
        """The values that can be looked up by this column or list, in printed order."""
        if name not in self._choices:
            self._choices[name] = _choices(self.rows, self.lists.get(name, name), name in self.lists)
        return list(self._choices[name])

    def _filter_rows(self, criteria: Mapping[str, Any]) -> tuple[Row, ...]:
        rows = self.rows
        # Lists follow columns: `other` is what no row lists among those that match otherwise.
        for name in sorted(criteria, key=lambda name: (name in self.ranges, name in self.lists)):
            wanted = _match_key(criteria[name])
            if name in self.ranges:
                rows = tuple(row for row in rows if row.intervals[name].holds(criteria[name]))
            elif name in self.lists:
                items = [(row, set(map(squeeze, _items(row[self.lists[name]])))) for row in rows]
                listing = [row for row, listed in items if wanted in listed or "all" in listed]
                rows = tuple(listing or [row for row, listed in items if "other" in listed])
            elif name in self.fields:
                rows = tuple(row for row in rows if _match_key(row[name]) == wanted)
            else:
                known = suggest(name, [*self.ranges, *self.lists, *self.columns])
                raise InputError(f"{self.name} has no column {name}. {known}")
        return rows

    def _no_row_error(self, criteria: Mapping[str, Any]) -> NoValueError:
        """Name the first criterion that leaves no row."""
        met: dict[str, Any] = {}
        for name in sorted(criteria, key=lambda name: (name in self.ranges, name in self.lists)):
            if not self.select(**met, **{name: criteria[name]}):
                rows, value = self.select(**met), criteria[name]
                start = f"{self.name} has no row for {described(met | {name: value})}"
                if name in self.ranges:
                    return OutOfRangeError(f"{start}: {self._describe_nearest_ranges(rows, name, value)}.")
                known = _choices(rows, self.lists.get(name, name), name in self.lists)
                return NoValueError(f"{start}. {suggest(value, known)}")
            met[name] = criteria[name]
        return NoValueError(f"{self.name} has no rows.")

    def _describe_nearest_ranges(self, rows: tuple[Row, ...], name: str, value: float) -> str:
        printed = sorted({(row.intervals[name], row[self.ranges[name]]) for row in rows})
        below = [text for interval, text in printed if interval.high <= value][-1:]
        above = [text for interval, text in printed if interval.low >= value][:1]
        if below and above:
            return f"it lies in the gap between the printed ranges {below[0]} and {above[0]}"
        return f"it lies beyond the printed ranges, of which the nearest is {''.join(below + above)}"

    def to_columns(self) -> dict[str, list[Any]]:
        """By column. In a numeric column a state becomes None, and is named in `COLUMN_state`."""
        columns = {}
        for name, field in self.fields.items():
            cells = [row[name] for row in self.rows]
            states = [cell.value if isinstance(cell, State) else None for cell in cells]
            is_text = field["type"] == "string"
            columns[name] = [(s if is_text else None) if s else c for c, s in zip(cells, states, strict=True)]
            if any(states) and not is_text:
                columns[f"{name}_state"] = states
        return columns

    def to_pandas(self) -> pandas.DataFrame:
        pandas = _import_optional("pandas")
        types = {"integer": "Int64", "number": "float64"}
        numeric = {
            name: types[field["type"]] for name, field in self.fields.items() if field["type"] in types
        }
        return pandas.DataFrame(self.to_columns()).astype(numeric)

    def to_polars(self) -> polars.DataFrame:
        library = _import_optional("polars")
        types = {"integer": library.Int64, "number": library.Float64}
        overrides = {name: types.get(field["type"], library.String) for name, field in self.fields.items()}
        frame: polars.DataFrame = library.DataFrame(self.to_columns(), schema_overrides=overrides)
        return frame


def _import_optional(package: str) -> Any:
    try:
        return __import__(package)
    except ImportError:
        raise ImportError(f"This needs {package}. Install it with: pip install {package}") from None


def _match_key(value: Any) -> str:
    return squeeze(value) if isinstance(value, str) else str(value).removesuffix(".0")


def _items(cell: Any) -> list[str]:
    return str(cell).split(", ") if cell is not None else []


def _choices(rows: tuple[Row, ...], column: str, is_list: bool) -> list[Any]:
    values = (value for row in rows for value in (_items(row[column]) if is_list else [row[column]]))
    return [value for value in dict.fromkeys(values) if value is not None]
