"""`tables.toml`: how to find each printed table, and the one declaration of each of its columns."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.loading import Name, Spec, load_spec

# One wording, or several of which any will do.
Phrases = Annotated[list[str], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)]
Scalar = int | float | str
ColumnType = Literal["number", "integer", "text", "label", "choice", "list", "range"]
ValuePart = Literal["min", "max", "nominal", "tolerance", "upper", "lower", "unit"]
State = Literal["consult", "not_recommended", "not_available"]


class Pending(Spec):
    """Marks a drafted table or figure that needs a person. Its spec is not checked, and is not built."""

    page: int = Field(ge=1)
    bbox: Box
    why: str = ""


class ColumnSpec(Spec):
    type: ColumnType = "number"
    unit: str = ""
    description: str = ""
    key: bool = False
    min: float | None = None
    max: float | None = None
    optional: bool = False
    hidden: bool = False  # read only to serve a `template` or `only`
    # The name by which `lookup` searches a list.
    item: Name | None = None

    # Where its text stands. Of the last five, several may be given; the first that yields is taken.
    header: Phrases = []
    position: int | Literal["row"] | None = None
    same_as: Name | None = None
    across: bool = False
    # The header row of an `across` column, counted up from the lowest. By default, the lowest that reads.
    level: int | None = Field(default=None, ge=1)
    body: bool = False
    template: str = ""
    counter: bool = False
    section: bool = False
    heading: bool = False
    before: Phrases = []
    after: Phrases = []
    # A heading over the table on its page: 1 is the nearest, 2 the next in larger type.
    title: int = Field(default=0, ge=0)

    # How to read the text.
    merged: bool = False
    pattern: str = ""
    part: ValuePart | None = None
    # Not every cell is a number, and without a `unit` each has its own. `same_as` keeps their text.
    mixed: bool = False
    values: dict[str, Phrases] = {}
    open: bool = False
    default: Scalar | None = None

    @property
    def is_context(self) -> bool:
        return self.section or self.heading or bool(self.before or self.after or self.title)

    @model_validator(mode="after")
    def _check(self) -> Self:
        places = (self.header, self.position, self.same_as, self.across, self.body, self.template)
        if sum(map(bool, (*places, self.counter, self.is_context))) != 1:
            raise ValueError(
                "say where the text stands, with one of header, position, same_as, across, body, "
                "template, counter, or section, heading, before, after and title"
            )
        if self.type == "choice" and not (self.values or self.open):
            raise ValueError("a choice needs `values`, or `open = true`")
        if self.level and not self.across:
            raise ValueError("`level` needs `across = true`")
        if self.mixed and not (self.same_as and self.optional):
            raise ValueError("a `mixed` column needs `optional`, and `same_as` a column that keeps the text")
        if self.part == "unit" and not (self.mixed and self.type == "text"):
            raise ValueError('part = "unit" needs type = "text" and `mixed`')
        check_pattern(self.pattern)
        return self


class TableSpec(Spec):
    title: str
    section: str = ""
    # All of these stand in the table's first rows.
    begins: list[Phrases] = Field(min_length=1)
    contains: list[Phrases] = []
    lacks: Phrases = []
    # Take only the printed tables whose hidden context columns have these values.
    only: dict[Name, Scalar] = {}
    # The printed tables that must all be found, each named by some of its columns' values.
    parts: list[dict[Name, Scalar]] = []
    min_rows: int = 1
    transposed: bool = False
    headerless: bool = False
    # Another table may stand beside it in one grid, and start with the same corner cell.
    beside_another: bool = False
    # It is folded into blocks of this many columns, side by side, whatever their headers say.
    fold_width: int = Field(default=0, ge=0)
    # The least depth of the header, where its lower rows name no column.
    header_rows: int = Field(default=1, ge=1, le=12)
    one_row: bool = False
    skip: Phrases = []
    # The headings of the printed columns to leave out; any other stops the build. By default, it is remarked.
    skip_columns: Phrases | None = None
    # A column, and a pattern for the several entries in each of its cells.
    split: dict[Name, str] = {}
    # How to supply the values, where a transcript has the rows but has lost them.
    lost: str = ""
    columns: dict[Name, ColumnSpec]

    @property
    def key(self) -> list[str]:
        return [name for name, column in self.columns.items() if column.key]

    @property
    def shown_columns(self) -> dict[str, ColumnSpec]:
        return {name: column for name, column in self.columns.items() if not column.hidden}

    def source_of(self, name: str) -> ColumnSpec:
        """The column that says where the text of column `name` stands."""
        return self.columns[self.columns[name].same_as or name]

    def tells_data(self, name: str) -> bool:
        """Whether column `name` is read from the row itself, and would not take just any text."""
        column, source = self.columns[name], self.source_of(name)
        takes_any = column.type == "label" or (column.type in ("text", "list") and not column.pattern)
        is_in_row = bool(source.header or source.position or source.body)
        return is_in_row and not (takes_any or column.open or column.mixed) and column.default is None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.key:
            raise ValueError("mark at least one column with `key = true`")
        named = [*self.only, *self.split, *(name for part in self.parts for name in part)]
        for column in self.columns.values():
            named += [column.same_as] if column.same_as else re.findall(r"\{(\w*)\}", column.template)
        if unknown := sorted(set(named) - set(self.columns)):
            raise ValueError(f"{', '.join(unknown)} is named but is not among the columns")
        if any(self.source_of(name).same_as for name in self.columns):
            raise ValueError("`same_as` must name a column that says itself where its text stands")
        if any(column.key and (column.hidden or column.optional) for column in self.columns.values()):
            raise ValueError("a key column cannot be hidden or optional")
        for pattern in self.split.values():
            check_pattern(pattern)
        return self


class TablesSpec(Spec):
    states: dict[State, Phrases] = {}
    wordings: dict[str, Phrases] = {}
    # Sets of `values` that several columns share, named there by a string.
    vocabularies: dict[Name, dict[str, Phrases]] = {}
    tables: dict[Name, TableSpec] = {}
    # The tables whose spec has a `pending` key. They are not in `tables`.
    pending: dict[Name, Pending] = {}

    @model_validator(mode="before")
    @classmethod
    def _set_pending_aside(cls, data: object) -> object:
        return set_pending_aside(data, "tables")

    @model_validator(mode="before")
    @classmethod
    def _share_vocabularies(cls, data: object) -> object:
        for table in _inside(data, "tables").values():
            for column in _inside(table, "columns").values():
                if isinstance(column, dict) and isinstance(name := column.get("values"), str):
                    if name not in _inside(data, "vocabularies"):
                        raise ValueError(f"values = {name!r} names no table under [vocabularies]")
                    column["values"] = _inside(data, "vocabularies")[name]
        return data


def set_pending_aside(data: Any, section: str) -> Any:
    """Move the entries of a TOML section that have a `pending` key to the section `pending`."""
    entries = _inside(data, section)
    pending = {name: _inside(entries, name).get("pending") for name in entries}
    pending = {name: mark for name, mark in pending.items() if mark is not None}
    live = {name: own for name, own in entries.items() if name not in pending}
    return data | {section: live, "pending": pending} if pending else data


def _inside(data: object, key: str) -> dict[str, object]:
    inner = data.get(key) if isinstance(data, dict) else None
    return inner if isinstance(inner, dict) else {}


def check_pattern(pattern: str) -> None:
    try:
        re.compile(pattern)
    except re.error as error:
        raise ValueError(f"{pattern!r} is not a regular expression: {error}") from None


def part_name(table: str, part: dict[str, Scalar]) -> str:
    """As `dropped` names it."""
    return " ".join([table, *map(str, part.values())])


def load_tables(edition: Edition) -> TablesSpec:
    return load_spec(edition.specs / "tables.toml", TablesSpec)
