"""A calculation in progress. It looks data up, and holds the user's own readings against it."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from operator import itemgetter
from typing import TYPE_CHECKING, Any, TypeVar, cast

from beltdata.calc.ledger import ROUNDING, SAME_SHARE, Breach, Gap, Ledger
from beltdata.calc.result import Use
from beltdata.errors import MissingDataError, NoValueError
from beltdata.reader.curve import Reading
from beltdata.reader.grades import Grade, State
from beltdata.reader.rows import Row
from beltdata.reader.spline import Blend, Member
from beltdata.reader.table import Table
from beltdata.text.spelling import described

if TYPE_CHECKING:
    from beltdata.reader.zones import ZoneReading

__all__ = ["ROUNDING", "Breach", "Gap", "Worksheet"]

T = TypeVar("T")
MAX_REMEMBERED = 2048
_NUMBERS = (int, float)
_STATES = {
    State.CONSULT: "the maker asks to be consulted",
    State.NOT_RECOMMENDED: "this is not recommended",
    State.NOT_AVAILABLE: "this is not available",
    State.MISSING: "the value is missing from this bundle; `beltpipe new-edition` reads it from the PDF",
}
_UNCOVERED = "Your {} of {:g} is used where the catalogue has none, so confirm it with the maker. {}"


class Worksheet(Ledger):
    """A ledger that looks up one catalogue's tables, curves and constants, by names without its prefix."""

    _readings: list[tuple[str, float]] | None = None

    def constant(self, name: str, override: str = "") -> float:
        use: Use = self.found.get(name) or self._constant(name)
        value: float = use.value
        if not override:
            self.used[name] = use
        elif (own := self.own(override)) is not None:
            self.hold(override, value, value)
            return own
        else:
            self.used[name], self.terms[override] = use, value
        return value

    def _constant(self, name: str) -> Use:
        self.bundle.constant(self.prefix + name)  # raises if it is absent
        each = self.bundle.constants[self.prefix + name]
        use = Use(name, each.value, each.name, (), each.section, each.grade, each.suspect, each.note)
        return self.remember(name, use)

    def constant_if_any(self, name: str) -> float | None:
        """A constant, or None from an older bundle that lacks it. The register reports that lack."""
        return self.constant(name) if self.prefix + name in self.bundle.constants else None

    def table(self, name: str) -> Table:
        return self.bundle.table(self.prefix + name)

    def rows(self, table: str, /, **criteria: Any) -> tuple[Row, ...]:
        """Every row that matches."""
        rows: tuple[Row, ...] | None = self.found.get(key := (table, *criteria.items()))
        return self.remember(key, self.table(table).select(**criteria)) if rows is None else rows

    def row(self, name: str, table: str, criteria: Mapping[str, Any]) -> Row:
        """The row that `name` is to be read from."""
        try:
            return self.bundle.table(self.prefix + table).lookup(**criteria)
        except NoValueError as error:
            # The inputs are known names, so a near miss would be another material or coating.
            raise self._gap(
                name, str(error).partition(" Did you mean")[0].partition(" Choose from")[0]
            ) from None

    def cell(self, name: str, table: str, column: str, /, **criteria: Any) -> Any:
        """A table's value, unless the user gave `name`. Then a criterion may be None."""
        return self._cell(name, table, column, criteria)

    def put_cell(self, name: str, table: str, column: str, /, **criteria: Any) -> Any:
        """Look a table's value up, unless the user gave `name`, and record it as a result."""
        self.results[name] = value = self._cell(name, table, column, criteria)
        return value

    def put_listed(self, name: str, table: str, column: str, /, **criteria: Any) -> bool:
        """Record a table's value that decides nothing as a result. If it is absent, warn and return False."""
        try:
            self.results[name] = self._cell(name, table, column, criteria)
        except Gap as gap:
            self.warn(gap.detail)
            return False
        return True

    def greatest(self, table: str, column: str, /, **criteria: Any) -> float:
        """The greatest number in a column, among the rows that match; 0 if none does."""
        if (most := self.found.get(key := (max, table, column, *criteria.items()))) is None:
            rows = self.ranked(self.rows(table, **criteria), column)
            most = self.remember(key, rows[-1][column] if rows else 0)
        return float(most)

    def ranked(self, rows: Sequence[Row], column: str) -> list[Row]:
        """Sort the rows that have a number in this column by it. The order is cached for what `rows` gave."""
        if (kept := self.found.get(key := (id(rows), column))) is None:
            numbered = (row for row in rows if type(row[column]) in _NUMBERS)
            # With the rows themselves, so that nothing else gets their id.
            kept = self.remember(key, (sorted(numbered, key=itemgetter(column)), rows))
        ranked: list[Row] = kept[0]
        return ranked

    def recall(self, part: Callable[..., T], *choices: Hashable) -> T:
        """Memoise `part(sheet, *choices)`: work it out, or copy it from an earlier calculation.

        Its sheet is blank, and holds no input but the user's readings.
        """
        if self._readings is None:
            self._readings = [(name, value) for name, value in self.given.items() if name in self.safer]
        if (kept := self.found.get(key := (part, choices, *self._readings))) is None:
            blank = self.without(*self.given.keys() - self.safer.keys())
            kept = self.remember(key, (blank, part(blank, *choices)))
        self.adopt(kept[0])
        value: T = kept[1]
        return value

    def _cell(self, name: str, table: str, column: str, criteria: dict[str, Any]) -> Any:
        if name in self.given:
            return self._own_cell(name, table, column, criteria)
        if (use := self.found.get(key := (name, table, column, *criteria.items()))) is None:
            value = self.take(name, table, self.row(name, table, criteria), column)
            if self.table(table).ranges:  # a value within a range is seldom asked for twice
                return value
            use = self.remember(key, cast("Use", self.used[name]))
        self.used[name] = use
        return use.value

    def _own_cell(self, name: str, table: str, column: str, criteria: dict[str, Any]) -> Any:
        if None in criteria.values():
            criteria = {key: value for key, value in criteria.items() if value is not None}
        if (rows := self.rows(table, **criteria)) or self.table(table).ranges:
            return self.held(name, table, rows, column)
        # The table does not list this product, which may behave like the worst of those that it does list.
        listed = {key: value for key, value in criteria.items() if self.rows(table, **{key: value})}
        return self.held(name, table, self.rows(table, **listed) or self.rows(table), column, to_worst=True)

    def remember(self, key: Any, value: T) -> T:
        if len(self.found) > MAX_REMEMBERED:
            self.found.clear()
        self.found[key] = value
        return value

    def held(self, name: str, table: str, rows: Sequence[Row], column: str, to_worst: bool = False) -> Any:
        """The user's `name`, held against the most favourable of these rows, or against the worst."""
        own = self.own(name)
        if ranked := self.ranked(rows, column):
            least, most = ranked[0][column], ranked[-1][column]
            self.hold(name, most if to_worst else least, least if to_worst else most)
        for row in rows if to_worst or not ranked else ():
            if (state := row[column]) in _STATES and state is not State.MISSING:
                self.uncovered(name, f"{self.prefix}{table}: {_STATES[state]}.")
        return own

    def take(self, name: str, table: str, row: Row, column: str, override: str = "") -> Any:
        """A cell of a row already found. `override` is the input to name if it has no value."""
        use: Use | None = self.found.get((name, table, row.key, column))
        if use is None:
            source, value = self.table(table), row[column]
            at = {key: row[key] for key in source.primary_key}
            if value is None or isinstance(value, State):
                state = "nothing is printed" if value is None else _STATES[value]
                cause = f"{source.name}, {described(at)}: {state}."
                if value in (State.NOT_RECOMMENDED, State.NOT_AVAILABLE):
                    raise Breach(override or name, cause, cure="Change the design, or consult the maker.")
                raise self._gap(override or name, cause, value is State.MISSING)
            use = Use(name, value, source.name, (*at.items(),), source.section, *row.mark(column))
            self.found[name, table, row.key, column] = use
        self.used[name] = use
        return use.value

    def curve(self, name: str, curve: str, x: float, /, **parameters: Any) -> Reading:
        """A curve's value and band, unless the user gave `name`. Then a parameter may be None."""
        if name in self.given and (own := self.own(name)) is not None:
            return self._own_reading(name, own, curve, x, parameters)
        source = self.bundle.curve(self.prefix + curve)
        try:
            value, low, high, grade, suspect, note = reading = source.reading(x, parameters)
        except NoValueError as error:
            raise self._gap(name, str(error), isinstance(error, MissingDataError)) from None
        at = ((source.x_name, x), *parameters.items())
        self.used[name] = (name, value, source.name, at, source.section, grade, suspect, note, low, high)
        return reading

    def read_line(
        self, name: str, curve: str, line: Member | Blend | None, x: float, at: dict[str, Any]
    ) -> float:
        """A curve's value, as `curve` gives it. It is quicker where `line`, the one for `at`, is at hand."""
        if line is None or name in self.given or not line.start <= x <= line.end:
            return self.curve(name, curve, x, **at).value
        source, (value, low, high) = self.bundle.curve(self.prefix + curve), line.banded(x)
        place = source.name, ((source.x_name, x), *at.items()), source.section
        self.used[name] = (name, value, *place, line.grade, line.suspect, line.note, low, high)
        return value

    def _own_reading(self, name: str, own: float, curve: str, x: float, at: Mapping[str, Any]) -> Reading:
        low = high = own
        try:
            if None not in at.values():
                read = self.bundle.curve(self.prefix + curve).reading(x, at)
                is_either_way = self.safer.get(name) == "neither"
                self.hold(name, *((read.low, read.high) if is_either_way else (read.value, read.value)))
                if abs(own - read.value) <= abs(own) * SAME_SHARE:  # a copy is no surer than its source
                    low, high = min(own, read.low), max(own, read.high)
        except MissingDataError:
            pass
        except NoValueError as error:
            self.uncovered(name, str(error))
        return Reading(own, low, high, Grade.PRINTED)

    def uncovered(self, name: str, cause: str) -> None:
        """The user's reading stands where the catalogue rules a value out, or ends."""
        self.refer(_UNCOVERED, name, self.own(name), cause)

    def member(self, name: str, curve: str, /, **parameters: Any) -> Member | Blend:
        """The line that `name` is to be read from."""
        try:
            key = (Member, curve, *parameters.items())
            return self.found.get(key) or self.remember(
                key, self.bundle.curve(self.prefix + curve).member(**parameters)
            )
        except NoValueError as error:
            raise self._gap(name, str(error), isinstance(error, MissingDataError)) from None

    def zones(self, name: str, chart: str, x: float, y: float) -> "ZoneReading":
        """The zones of a selection chart that hold a point."""
        source = self.bundle.zones(self.prefix + chart)
        try:
            found = source.at(x, y)
        except NoValueError as error:
            raise Gap(name, str(error), isinstance(error, MissingDataError)) from None
        at = (source.x.name, x), (source.y.name, y)
        standing = found.grade, found.suspect, found.note
        self.used[name] = (name, found.names, source.name, at, source.section, *standing)
        return found

    def _gap(self, name: str, cause: str, is_missing: bool = False) -> Gap:
        return Gap(name, cause, is_missing, f"With a value of your own, give {name}.")
