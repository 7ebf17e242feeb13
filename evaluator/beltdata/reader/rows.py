"""A table's row, with the standing of its cells and its printed ranges."""

from collections.abc import Mapping
from typing import Any, NamedTuple, NoReturn, Self

from beltdata.reader.grades import Grade, State


class Mark(NamedTuple):
    """The standing of one cell."""

    grade: Grade = Grade.PRINTED
    suspect: bool = False
    note: str = ""

    @classmethod
    def of(cls, listed: Mapping[str, Any]) -> Self:
        return cls(Grade(listed["grade"]), bool(listed.get("suspect")), str(listed.get("note") or ""))


PLAIN = Mark()
ABSENT = Mark(Grade.MISSING)


class Interval(NamedTuple):
    low: float
    high: float
    has_low: bool
    has_high: bool

    @classmethod
    def of(cls, text: str) -> Self:
        """From `[300, 5000]` or `(15000, inf)`. An empty cell or a state holds nothing."""
        if not text.startswith(("[", "(")):
            return cls(0, 0, False, False)
        low, high = map(float, text[1:-1].split(","))
        return cls(low, high, text[0] == "[", text[-1] == "]")

    def holds(self, value: float) -> bool:
        low, high, has_low, has_high = self
        return low < value < high or (has_low and value == low) or (has_high and value == high)


class Row(dict[str, Any]):
    """A read-only dict of a row's cells. `key` is its primary key's cells, joined by `|`."""

    def __init__(
        self, cells: Mapping[str, Any], key: str, marks: Mapping[str, Mark], intervals: Mapping[str, Interval]
    ) -> None:
        super().__init__(cells)
        self.key, self.marks, self.intervals = key, marks, intervals

    def mark(self, column: str) -> Mark:
        return self.marks.get(column, ABSENT if self[column] is State.MISSING else PLAIN)

    def __reduce__(self) -> tuple[Any, ...]:
        return Row, (dict(self), self.key, self.marks, self.intervals)

    def _refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise TypeError("A bundle's rows are read-only. Change a copy: dict(row).")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse
