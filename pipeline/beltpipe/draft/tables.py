"""From a document's printed tables to the specs that read them right."""

import math
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from beltpipe.draft.column_types import STATES
from beltpipe.draft.columns import Column, has_key
from beltpipe.draft.families import group_families
from beltpipe.draft.naming import content_words, make_unique, name_from_title, truncate
from beltpipe.draft.printed import Family, PrintedTable
from beltpipe.draft.proposal import Proposal, propose
from beltpipe.draft.table_model import UndraftableError, confine_errors, find_flaw
from beltpipe.draft.trial import Faults, assign_failures, find_misreadings, hint_to_pass_over, hint_to_take
from beltpipe.grouping import group_by
from beltpipe.page.document import open_document
from beltpipe.paths import Edition
from beltpipe.specs.edition import TableHint
from beltpipe.specs.extracted import RangeKey
from beltpipe.specs.phrases import Wordings
from beltpipe.specs.tables import Pending, TableSpec
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.corrections import Corrections
from beltpipe.stages.extract.parts.search import PartSearch
from beltpipe.stages.extract.records import Record, values_of
from beltpipe.stages.extract.resource import stored_value
from beltpipe.stages.extract.rows.part_reader import PartReader, ReadPart
from beltpipe.stages.extract.sources.document import quoted
from beltpipe.stages.extract.sources.pdf import PdfSource
from beltpipe.stages.extract.table_reader import TableReader

# Bounds stand this far beyond the printed values: room for a revision, none for a shifted decimal mark.
_BOUND_FACTOR = 3
_ON_TRIAL = "drafted"
# The extract stage has files of these names beside the tables.
RESERVED_NAMES = ("constants", "errata", "index")


@dataclass
class DraftedTable:
    proposal: Proposal
    hint: TableHint = field(default_factory=TableHint)
    pending: Pending | None = None
    parts: list[ReadPart] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)

    @property
    def pages(self) -> list[int]:
        read = {page for part in self.parts for page in part.part.pages}
        return sorted(read | {member.page for member in self.proposal.members})


@dataclass
class TableDrafter:
    source: PdfSource
    printed: Sequence[PrintedTable]
    decimal_mark: str
    # Why each table that is left out needs a person.
    causes: dict[PrintedTable, str] = field(default_factory=dict)

    def draft_all(self, wanted: Iterable[PrintedTable]) -> list[DraftedTable]:
        """Draft each family. A member at fault is tried alone, and its family again without it."""
        waiting, drafts = deque(group_families(filter(self._is_sound, wanted))), []
        while waiting:
            family = waiting.popleft()
            try:
                draft, faults = self.draft_family(family)
            except UndraftableError as error:
                waiting += self._bisect(family, str(error))
                continue
            tried = draft.proposal.members
            if not faults:
                drafts.append(draft)
            elif len(tried) == 1:
                self.causes |= faults.by_member or {tried[0]: faults.general}
            elif 0 < len(faults.by_member) < len(tried):
                waiting += ([member] for member in faults.by_member)
            else:
                waiting += self._bisect(tried, faults.general)
            done = faults.by_member or tried
            waiting += filter(None, [[member for member in family if member not in done]])
        return sorted(drafts, key=lambda draft: draft.proposal.members[0].block.place)

    def _is_sound(self, table: PrintedTable) -> bool:
        """One odd member must not spoil the columns of all."""
        is_scrap = table.is_beside_another and not has_key(table)
        if cause := _find_doubt(table) or find_flaw(table.model) or "nothing tells its rows apart" * is_scrap:
            self.causes[table] = cause
        return not cause

    def _bisect(self, family: list[PrintedTable], why: str) -> list[list[PrintedTable]]:
        """A family that fails as a whole is tried in halves."""
        if len(family) == 1:
            self.causes[family[0]] = why
            return []
        return [family[: len(family) // 2], family[len(family) // 2 :]]

    @confine_errors()
    def propose(self, family: Family) -> DraftedTable:
        texts = open_document(self.source.path).rough_texts
        return DraftedTable(propose(family, self.printed, texts, self.decimal_mark))

    @confine_errors()
    def draft_family(self, family: Family) -> tuple[DraftedTable, Faults]:
        """Propose a spec and try it: finding its tables by their words, or else by their boxes."""
        draft = self.propose(family)
        faults = self.prove(draft, by_box=False)
        return draft, self.prove(draft, by_box=True) if faults else faults

    def prove(self, draft: DraftedTable, by_box: bool) -> Faults:
        """Read by the spec as the build would, and give it the hints that this takes."""
        members = draft.proposal.members
        boxed = draft.hint = hint_to_take(members) if by_box else TableHint()
        reader = self._make_reader(draft)
        found = reader.part_reader.read_all()
        # Without a header and a column of numbers, any line would pass for one more row.
        is_telling = not reader.spec.headerless and any(map(reader.spec.tells_data, reader.spec.columns))
        others = [table for table in self.printed if table not in members] if is_telling else None
        # A look-alike that cannot be read, or a line after the table, needs a hint only if it is in the way.
        tried: list[TableHint] = []
        used = [part for part in found if part.state == "used"]
        begun = [part for part in found if part.state in ("used", "near miss")]
        for strangers, known in ((used, others), (begun, others), (begun, None)):
            passed = hint_to_pass_over(strangers, members, known)
            if passed in tried:
                continue
            tried.append(passed)
            draft.hint = TableHint(pages=passed.pages, parts=[*boxed.parts, *passed.parts])
            reader = self._make_reader(draft)
            parts = found if draft.hint == boxed else reader.part_reader.read_all()
            faults = find_misreadings(draft.proposal, reader, parts)
            if not (faults := faults or assign_failures(reader.read(), members)):
                draft.parts = [part for part in reader.parts if part.state in ("used", "reprint")]
                draft.records = reader.records
                _add_parts_and_bounds(draft)
                break
        return faults

    def _make_reader(self, draft: DraftedTable) -> TableReader:
        spec = TableSpec.model_validate(draft.proposal.spec)
        cells = CellReader(self.decimal_mark, Wordings(), STATES)
        search = PartSearch(self.source, {_ON_TRIAL: spec}, cells)
        edition = Edition(self.source.path.parent, _ON_TRIAL, _ON_TRIAL)
        return TableReader(PartReader(_ON_TRIAL, search, Corrections([]), draft.hint), edition)


def _find_doubt(table: PrintedTable) -> str:
    """The first doubt on a table or on one of its values, as the cause for which it is pending."""
    if table.block.found and (doubts := table.block.found.grid.doubts):
        return f"it is in doubt: {doubts[0].rstrip('.')}"
    if not (doubted := [cell for row in table.model.body for cell in dict.fromkeys(row) if cell.doubts]):
        return ""
    more = f"; so are {len(doubted) - 1} more" * (len(doubted) > 1)
    return f"its cell {quoted(doubted[:1])} is in doubt: {doubted[0].doubts[0].rstrip('.')}{more}"


def _add_parts_and_bounds(draft: DraftedTable) -> None:
    """Add what only the values tell: the parts that an edition must have, and the bounds."""
    proposal = draft.proposal
    keys = [{name: stored_value(value) for name, value in part.keys.items()} for part in draft.parts]
    if len(parts := [own for at, own in enumerate(keys) if own not in keys[:at]]) > 1:
        proposal.settings["parts"] = parts
    key = [column.name for column in proposal.columns if column.settings.get("key")]
    for column in proposal.columns:
        if column.name in key and _ranges_overlap(draft.records, column.name, key):
            kept = {word: given for word, given in column.settings.items() if word != "unit"}
            column.settings, column.remark = kept | {"type": "text"}, "text, since its ranges overlap"
        elif column.cells:
            column.settings |= _propose_bounds(list(_numbers(draft.records, column.name)))


def _ranges_overlap(records: Sequence[Record], name: str, key: Sequence[str]) -> bool:
    groups = group_by(records, lambda record: values_of(record, [other for other in key if other != name]))
    spans = ([span for r in own if isinstance(span := r[name].value, RangeKey)] for own in groups.values())
    return any(one.overlaps(other) for own in spans for one, other in combinations(own, 2))


def _numbers(records: Sequence[Record], name: str) -> Iterator[float]:
    for value in {record[name].value for record in records}:
        ends = (value.low, value.high) if isinstance(value, RangeKey) else (value,)
        yield from (end for end in ends if isinstance(end, int | float) and math.isfinite(end))


def _propose_bounds(numbers: Sequence[float]) -> dict[str, float]:
    def beyond(number: float, side: int) -> float:
        far = number * _BOUND_FACTOR ** (side if number > 0 else -side)
        return float(f"{far:.1g}")

    if not any(numbers):
        return {}
    low, high = beyond(min(numbers), -1), beyond(max(numbers), 1)
    return {"min": math.floor(low) if all(isinstance(n, int) for n in numbers) else low, "max": high}


def name_tables(
    drafts: Sequence[DraftedTable], marks: Collection[str], taken: Collection[str] = ()
) -> dict[str, DraftedTable]:
    """Name each draft by its title or columns. Of two with one name, the smaller adds a word of its own."""
    names: dict[str, DraftedTable] = {}
    for draft in sorted(drafts, key=lambda draft: (-len(draft.parts), -len(draft.records))):
        proposal = draft.proposal
        name = name_from_title(proposal.printed_title, marks) or _name_by_columns(proposal)
        said = _caption_words(names[name]) if name in names else []
        own = [word for word in _caption_words(draft) if word not in said and word not in name.split("_")]
        names[make_unique(name, [*names, *taken, *RESERVED_NAMES], own)] = draft
    return dict(sorted(names.items(), key=lambda pair: drafts.index(pair[1])))


def _name_by_columns(proposal: Proposal) -> str:
    """Such as `pitch_length_by_part_no`."""
    first = proposal.members[0]
    if first.model.is_key_value or first.model.lists_properties:
        return "properties"
    own = [column for column in proposal.columns if column.name not in proposal.captioned.columns]
    key = next(column for column in own if column.settings.get("key"))
    value = min(own, key=lambda c: (bool(c.settings.get("key")), not c.settings.get("body"), _is_wording(c)))
    names = [column.name.removeprefix("printed_") for column in (value, key)]
    if names[0].startswith("column_"):  # nothing in print names it
        return f"table_page_{first.page}"
    return truncate("_by_".join("_".join(name.split("_")[:3]) for name in names))


def _caption_words(draft: DraftedTable) -> list[str]:
    """The words of its captions, codes first."""
    lines = [heading.text for member in draft.proposal.members for heading in member.own]
    lines += [text for titles in draft.proposal.captioned.lines.values() for text in titles.values()]
    words = [word for line in (*lines, draft.proposal.settings["title"]) for word in content_words(line)]
    return [word for word in dict.fromkeys(words) if not word.isdigit() and word != "no"]


def _is_wording(column: Column) -> bool:
    return column.settings.get("type") in ("text", "choice") and not column.name.startswith("printed_")
