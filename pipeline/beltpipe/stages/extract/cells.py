"""From a cell's printed text to the value that its column declares."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from beltpipe.specs.extracted import RangeKey
from beltpipe.specs.phrases import Wordings, plain, slugify, squeeze
from beltpipe.specs.tables import ColumnSpec, State
from beltpipe.stages.extract.numbers import (
    UnreadableError,
    own_unit,
    read_interval,
    read_number,
    read_quantity,
    read_tolerance,
)

Value = int | float | str | RangeKey | None
_LIST_SEPARATOR = r"[^,;\s][^,;]*"
_NAMED_CHOICES = 8


@dataclass(frozen=True)
class CellReader:
    decimal_mark: str
    wordings: Wordings
    states: Mapping[State, Sequence[str]]

    def read(self, text: str, column: ColumnSpec) -> Value:
        """The value, a state's name, or None for an empty cell. Raises `UnreadableError`."""
        text = plain(text)
        if not text:
            return column.default
        if column.type == "label":
            return text
        if column.mixed:
            return self._read_mixed(text, column)
        if not column.key and (state := self._match_state(text)) and not self._is_listed(text, column):
            return state
        if column.type == "list":
            return self._read_list(text, column)
        if column.pattern:
            match = re.search(column.pattern, text, re.IGNORECASE)
            if not match:
                if column.optional or column.default is not None:
                    return column.default
                raise UnreadableError(f"text like /{column.pattern}/")
            text = next((group for group in match.groups() if group), match[0]).strip()
        if column.type == "text":
            return text
        if column.type == "range":
            return read_interval(text, column.unit, self.decimal_mark)
        if column.type == "choice":
            return self._match_choice(text, column)
        return self._read_number(self._match_choice(text, column) if column.values else text, column)

    def can_read(self, text: str, column: ColumnSpec) -> bool:
        try:
            return self.read(text, column) is not None
        except UnreadableError:
            return False

    def _read_mixed(self, text: str, column: ColumnSpec) -> Value:
        """One part of a cell that may or may not be a quantity."""
        unit = column.unit or own_unit(text)
        parts = read_quantity(text, unit, self.decimal_mark)
        if column.part == "unit":
            return unit if parts and unit else None
        return parts.get(column.part or "nominal")

    def _match_state(self, text: str) -> str | None:
        return next((name for name, words in self.states.items() if self.wordings.equals(words, text)), None)

    def _is_listed(self, text: str, column: ColumnSpec) -> bool:
        return any(self.wordings.equals(phrases, text) for phrases in column.values.values())

    def _read_number(self, text: str, column: ColumnSpec) -> int | float | None:
        number = self._read_part(text, column)
        if number is None or math.isinf(number):
            if column.optional:
                return None
            raise UnreadableError(f"a {column.part} value")
        if column.type == "number":
            return number
        if not number.is_integer():
            raise UnreadableError("a whole number")
        return int(number)

    def _read_part(self, text: str, column: ColumnSpec) -> float | None:
        if column.part is None:
            return read_number(text, column.unit, self.decimal_mark)
        if column.part in ("min", "max"):
            interval = read_interval(text, column.unit, self.decimal_mark)
            return interval.low if column.part == "min" else interval.high
        tolerance = read_tolerance(text, column.unit, self.decimal_mark)
        if column.part == "tolerance" and tolerance.upper != -tolerance.lower:
            raise UnreadableError("the same tolerance both ways")
        return {"nominal": tolerance.nominal, "lower": tolerance.lower}.get(column.part, tolerance.upper)

    def _match_choice(self, text: str, column: ColumnSpec) -> str:
        for name, phrases in column.values.items():
            if self.wordings.equals(phrases, text):
                return name
        if column.open and slugify(text):
            return slugify(text)
        found = {
            squeeze(phrase): name
            for name, phrases in column.values.items()
            for phrase in self.wordings.found(phrases, text)
        }
        # "PRO mini" outweighs the "PRO" within it.
        names = {name for phrase, name in found.items() if sum(phrase in other for other in found) == 1}
        if len(names) == 1:
            return names.pop()
        known = [phrases[0] for phrases in column.values.values() if phrases][:_NAMED_CHOICES]
        raise UnreadableError(f"one of the wordings in its spec ({'; '.join(known)})")

    def _read_list(self, text: str, column: ColumnSpec) -> str:
        if column.values and not column.pattern:
            return self._match_choice(text, column)
        matches = re.finditer(column.pattern or _LIST_SEPARATOR, text, re.IGNORECASE)
        items = [self._read_item(match, column) for match in matches]
        if not items:
            raise UnreadableError("a list")
        return ", ".join(items)

    def _read_item(self, match: re.Match[str], column: ColumnSpec) -> str:
        """An item's name, or else its text; a pattern's groups are joined, to even out spacing."""
        for name, phrases in column.values.items():
            if self.wordings.equals(phrases, match[0]):
                return name
        return (" ".join(filter(None, match.groups())) or match[0]).strip().upper()
