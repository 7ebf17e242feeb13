"""From a document's printed tables to the specs that read them right."""

import math
from collections import deque
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from beltpipe.draft.columns import named_columns
from beltpipe.draft.kinds import STATES
from beltpipe.draft.layout import UndraftableError, confined
from beltpipe.draft.naming import shortened, telling_words, title_name, unused
from beltpipe.draft.printed import Printed, Undrafted, left_out
from beltpipe.draft.proposal import Proposal, propose, shape_of
from beltpipe.draft.trial import Faults, blamed, misreadings, passing_over
from beltpipe.draft.two_way import two_way_columns
from beltpipe.page.document import open_document
from beltpipe.paths import Edition
from beltpipe.specs.edition import TableHint
from beltpipe.specs.extracted import Interval
from beltpipe.specs.phrases import Wordings
from beltpipe.specs.settled import Settled
from beltpipe.specs.tables import TableSpec
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.complaints import Complaints
from beltpipe.stages.extract.corrections import Corrections
from beltpipe.stages.extract.parts.search import Search
from beltpipe.stages.extract.records import Record, values_of
from beltpipe.stages.extract.resource import stored_value
from beltpipe.stages.extract.rows.gather import Gatherer, ReadPart
from beltpipe.stages.extract.sources.pdf import PdfSource
from beltpipe.stages.extract.table_reader import TableReader

# Bounds stand this far beyond the printed values: room for a revision, none for a shifted decimal mark.
_BOUND_FACTOR = 3
_ON_TRIAL = "drafted"


@dataclass
class DraftedTable:
    proposal: Proposal
    hint: TableHint = field(default_factory=TableHint)
    parts: list[ReadPart] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)

    @property
    def pages(self) -> list[int]:
        read = {page for part in self.parts for page in part.part.pages}
        return sorted(read | {member.page for member in self.proposal.members})


@dataclass
class TableDrafter:
    source: PdfSource
    printed: Sequence[Printed]
    decimal_mark: str
    undrafted: list[Undrafted] = field(default_factory=list)

    def drafts(self, wanted: Iterable[Printed]) -> list[DraftedTable]:
        """A member at fault is left out, and its family tried again. One that differs gets its own spec."""
        waiting, drafts = deque(self._families(wanted)), []
        while waiting:
            family = waiting.popleft()
            try:
                draft, faults = self.attempt(family)
            except UndraftableError as error:
                waiting += self._parted(family, str(error))
                continue
            tried = draft.proposal.members
            if not faults:
                drafts.append(draft)
            elif not faults.by_member:
                waiting += self._parted(tried, faults.general)
            self.leave_out(faults.by_member)
            done = faults.by_member or tried
            waiting += filter(None, [[member for member in family if member not in done]])
        return sorted(drafts, key=lambda draft: draft.proposal.members[0].block.place)

    def leave_out(self, faults: dict[Printed, str]) -> None:
        self.undrafted += [left_out(table.block, table.title, why) for table, why in faults.items()]

    def _families(self, tables: Iterable[Printed]) -> list[list[Printed]]:
        families: dict[Hashable, list[Printed]] = {}
        for table in tables:
            try:
                # One odd member must not spoil the columns of all.
                with confined():
                    (two_way_columns if table.layout.crossed else named_columns)([table], self.decimal_mark)
                    shape = shape_of(table)
                families.setdefault(shape, []).append(table)
            except UndraftableError as error:
                self.leave_out({table: str(error)})
        return list(families.values())

    def _parted(self, family: list[Printed], why: str) -> list[list[Printed]]:
        """A family that fails as a whole is tried in halves."""
        if len(family) == 1:
            self.leave_out({family[0]: why})
            return []
        return [family[: len(family) // 2], family[len(family) // 2 :]]

    @confined()
    def attempt(self, family: Sequence[Printed]) -> tuple[DraftedTable, Faults]:
        texts = open_document(self.source.path).rough_texts
        draft = DraftedTable(propose(family, self.printed, texts, self.decimal_mark))
        members = draft.proposal.members
        others = [table for table in self.printed if table not in members]
        reader = self._reader(draft)
        found = reader.gatherer.gather()
        # A look-alike that cannot be read needs a hint only if the reader stumbles over it.
        for states in (("used",), ("used", "near miss")):
            draft.hint = passing_over([part for part in found if part.state in states], members, others)
            reader = self._reader(draft)
            parts = found if draft.hint == TableHint() else reader.gatherer.gather()
            if faults := misreadings(draft.proposal, reader, parts):
                return draft, faults
            if not (faults := blamed(reader.read(), members)).general:
                break
        is_wordy = all(column.settings.get("type") in ("text", "choice") for column in draft.proposal.columns)
        if not faults and is_wordy and draft.hint != TableHint():
            # Its hints could stop a later edition, for the sake of no number.
            faults = Faults(dict.fromkeys(members, "it has no numbers, and its words fit other tables too"))
        if not faults:
            draft.parts = [part for part in reader.parts if part.state in ("used", "reprint")]
            draft.records = reader.records
            _finish(draft)
        return draft, faults

    def _reader(self, draft: DraftedTable) -> TableReader:
        spec = TableSpec.model_validate(draft.proposal.spec)
        cells = CellReader(self.decimal_mark, Wordings(), STATES)
        search = Search(self.source, {_ON_TRIAL: spec}, cells)
        edition = Edition(self.source.path.parent, _ON_TRIAL, _ON_TRIAL)
        complaints = Complaints(edition, "", _ON_TRIAL, spec)
        return TableReader(
            Gatherer(_ON_TRIAL, search, Corrections([]), draft.hint), complaints, Settled(), (), ()
        )


def _finish(draft: DraftedTable) -> None:
    """Add what only the values tell: the parts that an edition must have, and the bounds."""
    proposal = draft.proposal
    keys = [{name: stored_value(value) for name, value in part.keys.items()} for part in draft.parts]
    if len(parts := [own for at, own in enumerate(keys) if own not in keys[:at]]) > 1:
        proposal.settings["parts"] = parts
    key = [column.name for column in proposal.columns if column.settings.get("key")]
    for column in proposal.columns:
        if column.name in key and _overlap(draft.records, column.name, key):
            kept = {word: given for word, given in column.settings.items() if word != "unit"}
            column.settings, column.remark = kept | {"type": "text"}, "text, since its ranges overlap"
        elif column.cells:
            column.settings |= _bounds(list(_numbers(draft.records, column.name)))


def _overlap(records: Sequence[Record], name: str, key: Sequence[str]) -> bool:
    groups: dict[object, list[Interval]] = {}
    for record in records:
        if isinstance(span := record[name].value, Interval):
            groups.setdefault(values_of(record, [other for other in key if other != name]), []).append(span)
    pairs = (pair for spans in groups.values() for pair in combinations(spans, 2))
    return any(min(one.high, other.high) > max(one.low, other.low) for one, other in pairs)


def _numbers(records: Sequence[Record], name: str) -> Iterator[float]:
    for value in {record[name].value for record in records}:
        ends = (value.low, value.high) if isinstance(value, Interval) else (value,)
        yield from (end for end in ends if isinstance(end, int | float) and math.isfinite(end))


def _bounds(numbers: Sequence[float]) -> dict[str, float]:
    def beyond(number: float, side: int) -> float:
        far = number * _BOUND_FACTOR ** (side if number > 0 else -side)
        return float(f"{far:.1g}")

    if not any(numbers):
        return {}
    low, high = beyond(min(numbers), -1), beyond(max(numbers), 1)
    return {"min": math.floor(low) if all(isinstance(n, int) for n in numbers) else low, "max": high}


def named(drafts: Sequence[DraftedTable], marks: Collection[str]) -> dict[str, DraftedTable]:
    """Of two with one title, the smaller takes a word of its own into its name."""
    names: dict[str, DraftedTable] = {}
    for draft in sorted(drafts, key=lambda draft: -len(draft.records)):
        proposal = draft.proposal
        name = title_name(proposal.printed_title, marks) or _name_by_columns(proposal)
        said = _said(names[name]) if name in names else []
        own = [word for word in _said(draft) if word not in said and word not in name.split("_")]
        names[unused(name, [*names, "constants", "errata", "index"], own)] = draft
    return dict(sorted(names.items(), key=lambda pair: drafts.index(pair[1])))


def _name_by_columns(proposal: Proposal) -> str:
    """Such as `pitch_length_by_part_no`."""
    own = [column for column in proposal.columns if column.name not in proposal.captioned.columns]
    key = next(column.name for column in own if column.settings.get("key"))
    values = [column for column in own if not column.settings.get("key")]
    value = min(values, key=lambda column: not column.settings.get("body")).name
    return shortened("_by_".join("_".join(name.split("_")[:3]) for name in (value, key)))


def _said(draft: DraftedTable) -> list[str]:
    """The words of its captions, codes first."""
    lines = [heading.text for member in draft.proposal.members for heading in member.own]
    lines += [text for titles in draft.proposal.captioned.lines.values() for text in titles.values()]
    words = [word for line in (*lines, draft.proposal.settings["title"]) for word in telling_words(line)]
    return [word for word in dict.fromkeys(words) if not word.isdigit() and word != "no"]
