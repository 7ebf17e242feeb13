"""One printed cell, or anything else that can be doubted: what the build makes of it, and deciding on it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, Literal

from pydantic import BaseModel, Json

from beltdata.errors import InputError
from beltdata.text.numbers import parse_number
from beltpipe.failures import Failure
from beltpipe.folders import cell_text
from beltpipe.paths import Edition
from beltpipe.review.editor import replace_records
from beltpipe.review.queue import Target, describe_failure
from beltpipe.specs.edition import decimal_mark, has_lapsed
from beltpipe.specs.errata import ErrataSpec, ErratumSpec, load_errata
from beltpipe.specs.loading import load_spec
from beltpipe.specs.phrases import slugify
from beltpipe.specs.points import tidy_number
from beltpipe.specs.settled import MIN_SHARED_AREA, Decision, Settled, load_settled, overlap
from beltpipe.specs.tables import Scalar, load_tables
from beltpipe.stages.extract.corrections import find_cells_at, find_rows
from beltpipe.stages.extract.doubts import find_cell_doubts, find_other_decided_cells
from beltpipe.stages.extract.edition_reader import EditionReader
from beltpipe.stages.extract.records import Record
from beltpipe.stages.extract.resource import key_text, stored_value
from beltpipe.stages.extract.sources.pdf import PdfSource

# A box that was rounded, as the bundle's are, still shares this much with its cell.
SAME_CELL_AREA = 0.9


class ErratumForm(BaseModel):
    corrected: str  # empty where the right value cannot be proved, so that the print is only flagged
    proof: str
    blame: Literal["maker", "conversion", "unknown"] = "maker"
    value: int = 0  # which of the values that the cell gives


def cell_view(edition: Edition, spot: Json[Target]) -> dict[str, Any]:
    return CellState(edition, spot).view()


def list_actions(edition: Edition, spot: Target) -> dict[str, Callable[..., str]]:
    """Each action returns a summary, or raises `InputError` if the build could not apply it."""
    cell = CellState(edition, spot)
    return {"accept": cell.accept, "correct": cell.correct, "erratum": cell.report, "withdraw": cell.withdraw}


class CellState:
    """A target as the files now stand, read by the code of the extract stage."""

    def __init__(self, edition: Edition, target: Target) -> None:
        self.edition, self.target, self.spec = edition, target, load_tables(edition).tables.get(target.table)
        self.values: list[tuple[Record, str]] = []  # the rows and columns that it gives
        self.repeated_keys = 0
        self.failures: list[Failure] = []
        # Whether a decision on it reaches the bundle. For a cell of no known table, only a build can tell.
        self.is_held = None if target.kind == "cell" else True
        if target.kind == "cell" and self.spec:
            self._read_table()
        place, decisions = self.target.doubt, load_settled(edition).settled
        self.decision = next((each for each in decisions if place and each.is_about(place)), None)
        self.erratum = next(filter(self._is_about_it, load_errata(edition)), None)

    def _read_table(self) -> None:
        assert self.spec
        reading, target = EditionReader(self.edition), self.target
        reader = reading.table_reader(target.table)
        self.failures = reader.read()
        records = [row for read in reader.parts if read.state == "used" for row in read.records]
        records += reader.supplied
        list(reading.corrections.mend_values(target.table, records))  # a failure may have come before them
        self.repeated_keys = len(records) - len({key_text(row, self.spec) for row in records})
        keyed = [row for row in records if key_text(row, self.spec) == target.key and target.column in row]
        if not (target.page and target.bbox and isinstance(reading.source, PdfSource)):
            self.values = [(record, target.column) for record in keyed]
            return
        page, bbox = target.page, target.bbox
        for entry in (record[target.column] for record in keyed if record[target.column].spot.members):
            # The bundle gives one box for all the cells that a value was read from.
            cells = [cell for cell in entry.spot.members if cell.page == page] or entry.spot.members
            if not any(cell.bbox and overlap(cell.bbox, bbox) > SAME_CELL_AREA for cell in cells):
                holding = (c for c in cells if cell_text(entry.value) in c.text.replace(",", "."))
                bbox = min(holding, key=lambda cell: len(cell.text), default=cells[-1]).bbox or bbox
        blocks = replace(reading.source, settled=Settled()).blocks_on([page])
        for cell in find_cells_at((c for block in blocks for row in block.rows for c in row), page, bbox)[:1]:
            self.target = target.model_copy(update={"bbox": cell.bbox, "read": cell.text})
        for record in records:
            columns = (name for name, entry in record.items() if find_cells_at([entry.spot], page, bbox))
            self.values += [(record, name) for name in columns if not self.spec.columns[name].counter]
        self.values.sort(key=lambda value: value[1] != target.column)
        decided = [each.spot for each in find_cell_doubts(reader.parts, self.spec)]
        decided += find_other_decided_cells(reader.parts, self.spec)
        decided += [
            c for own in reader.parts if own.state == "near miss" for row in own.part.rows for c in row
        ]
        is_own = target.table not in (*reading.hints.carry_over, *reading.hints.dropped)
        self.is_held = is_own and bool(self.values or find_cells_at(decided, page, bbox))

    def _is_at(self, other: ErratumSpec | Failure) -> bool:
        box = self.target.bbox if other.page == self.target.page else None
        return bool(box and other.bbox and overlap(other.bbox, box) >= MIN_SHARED_AREA)

    def _is_about_it(self, erratum: ErratumSpec) -> bool:
        if erratum.bbox and self.target.bbox:
            return self._is_at(erratum)
        rows = [record for record, column in self.values if column == erratum.column]
        is_applied = any(record[column].erratum == erratum.id for record, column in self.values)
        return is_applied or (erratum.table == self.target.table and bool(rows and find_rows(erratum, rows)))

    @property
    def shown(self) -> str:
        """What the page shows there, as far as is known."""
        decision = self.decision
        return self.target.read if decision is None or decision.corrected is None else decision.corrected

    @property
    def own_failures(self) -> list[Failure]:
        return list(filter(self._is_at, self.failures))

    def key_of(self, record: Record) -> dict[str, Any]:
        names = self.spec.key if self.spec else ()
        return {name: stored_value(record[name].value) for name in names if name in record}

    def view(self) -> dict[str, Any]:
        values = [
            {
                "key": list(self.key_of(record).items()),
                "column": column,
                "value": stored_value(record[column].value),
                "unit": self.spec.columns[column].unit if self.spec else "",
                "expected": record[column].expected,
                "is_suspect": record[column].suspect,
            }
            for record, column in self.values
        ]
        erratum, applied = self.erratum, [record[column].erratum for record, column in self.values]
        return {
            "title": self.spec.title if self.spec else "",
            "spot": self.target.model_dump(),
            "shown": self.shown,
            "values": values,
            "is_held": self.is_held,
            "findings": [describe_failure(failure) for failure in self.own_failures],
            "table_failures": len(self.failures) - len(self.own_failures),
            "table_doubts": sum(bool(each.doubt and each.doubt.kind == "cell") for each in self.failures),
            "decision": self.decision and self.decision.model_dump(),
            "erratum": erratum and erratum.model_dump() | {"is_applied": erratum.id in applied},
        }

    def accept(self, by: str = "") -> str:
        self._settle(self.target.read, by)
        return f"Accepted {self.target.describe()}"

    def correct(self, corrected: str, by: str = "") -> str:
        text = corrected.strip()
        if self.target.kind == "constant":
            parse_number(text, decimal_mark=decimal_mark(self.edition))
        self._settle(text, by)
        CellState(self.edition, self.target).check(self, f"“{text}”")
        return f"Accepted “{text}”" if text == self.target.read else f"Corrected “{self.shown}” to “{text}”"

    def _settle(self, text: str, by: str) -> None:
        """Say what the page shows, in the place of any earlier decision on it."""
        if not self.target.doubt:
            raise InputError("Only a place on a page can be settled. Write an erratum, or mend the text.")
        if self.erratum and self.erratum.edition and self.shown != text:
            self._replace_erratum()
        corrected = {} if text == self.target.read else {"corrected": text}
        write_decisions(self.edition, [self.target], corrected | {"by": by})

    def report(self, erratum: ErratumForm, by: str = "") -> str:
        """Write an erratum for this edition alone. To blame the print is also to accept how it was read."""
        edition, target, right = self.edition, self.target, erratum.corrected.strip()
        if not (self.spec and 0 <= erratum.value < len(self.values)):
            raise InputError("This is no value of a table, so it can have no erratum here.")
        if not erratum.proof.strip():
            raise InputError("An erratum needs its proof: what in the catalogue shows the print to be wrong?")
        self._replace_erratum()
        plain = CellState(edition, target) if self.erratum and target.bbox else self
        new = plain.describe_print(*plain.values[erratum.value])
        if self.erratum and not target.bbox:  # with no position, the row is as the earlier erratum named it
            new |= self.erratum.model_dump(include={"key", "printed"})
        is_number = self.spec.columns[new["column"]].type in ("number", "integer")
        value = parse_typed_number(right) if right and is_number else right
        new |= {"corrected": value} if right else {"suspect": True}
        new |= {"blame": erratum.blame, "proof": erratum.proof.strip()} | ({"by": by} if by else {})
        self._replace_erratum(new)
        if any(failure.doubt for failure in plain.own_failures) and not self.decision:
            write_decisions(edition, [target], {"by": by})
        CellState(edition, target).check(plain if target.bbox else None, f"“{right}”")
        return f"Wrote an erratum for “{self.shown}”"

    def describe_print(self, record: Record, column: str) -> dict[str, Any]:
        """The keys of a new erratum that name it, and say which printed value it is about."""
        edition, table, entry = self.edition, self.target.table, record[column]
        key = {name: value for name, value in self.key_of(record).items() if value is not None}
        words = " ".join([edition.label, table, *map(cell_text, key.values()), column]).replace("_", " ")
        taken = {each.id for each in load_spec(edition.errata, ErrataSpec).errata}
        name = next(own for k in count(1) if (own := slugify(words) + f"-{k}" * (k > 1)) not in taken)
        is_whole_cell = not entry.spot.members and sum(own == column for _, own in self.values) == 1
        printed = _as_typed(entry.spot.text) if is_whole_cell or entry.expected else stored_value(entry.value)
        about = {"id": name, "edition": edition.label, "table": table, "key": key, "column": column}
        return about | self.target.locate(edition) | {"printed": 0 if printed is None else printed}

    def withdraw(self) -> str:
        if not (self.decision or self.erratum):
            raise InputError("Nothing has been decided about it.")
        if self.erratum and (self.erratum.edition or not self.decision):
            self._replace_erratum()
        write_decisions(self.edition, [self.target], None)
        return f"Withdrew the decision on {self.target.describe()}"

    def check(self, before: "CellState | None", typed: str) -> None:
        """Raise `InputError` unless the build would take what was just written."""
        for record, column in self.values:
            if record[column].expected:
                raise InputError(f"{typed} was not saved: {column} should be {record[column].expected}.")
        if not self.is_held or (before and before.values and self.shown and not self.values):
            raise InputError(f"{typed} was not saved: the table's spec would not take it into the bundle.")
        if outdated := [each for each in self.own_failures if each.rule == "erratum outdated"]:
            raise InputError(f"{typed} was not saved: {describe_failure(outdated[0])['wrong'][0]}")
        if before and self.repeated_keys > before.repeated_keys:
            raise InputError(f"{typed} was not saved: another row has that key.")

    def _replace_erratum(self, *new: dict[str, Any]) -> None:
        old, file = self.erratum, self.edition.errata
        if old and not old.edition:
            shown = self.edition.shown(file)
            raise InputError(f"The erratum {old.id} holds for every edition. Change it in {shown}.")
        replace_records(file, ErrataSpec, "errata", lambda each: ErratumSpec.model_validate(each) == old, new)


def write_decisions(edition: Edition, targets: Sequence[Target], said: dict[str, str] | None) -> None:
    """Replace the decisions on the targets in `settled.toml` by one each with what is `said`, or by none."""
    places = [target.doubt for target in targets if target.doubt]
    keys = {key: value for key, value in (said or {}).items() if value or key != "by"}
    new = [
        {"kind": each.kind} | each.locate(edition) | {"read": each.read} | keys for each in targets if said
    ]

    def is_replaced(record: object) -> bool:
        old = Decision.model_validate(record)
        return not has_lapsed(edition, old.document) and any(map(old.is_about, places))

    replace_records(edition.settled, Settled, "settled", is_replaced, new)


def parse_typed_number(text: str) -> int | float:
    """Parse a number with either decimal mark. One that can be read two ways is refused."""
    return tidy_number(parse_number(text, decimal_mark=None))


def _as_typed(text: str) -> Scalar:
    """A whole number where that is spelt just the same. In print, a point may stand for thousands."""
    return int(text) if re.fullmatch(r"0|-?[1-9][0-9]{0,17}", text) else text
