"""Read each printed table of a spec into records, and reconcile those that are printed twice."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from beltpipe.folders import cell_text
from beltpipe.grouping import group_by
from beltpipe.specs.edition import PartHint, TableHint
from beltpipe.specs.extracted import describe
from beltpipe.specs.tables import TableSpec
from beltpipe.stages.extract.cells import Value
from beltpipe.stages.extract.corrections import Corrections
from beltpipe.stages.extract.parts.captions import Caption
from beltpipe.stages.extract.parts.header import HeaderError, header_depth
from beltpipe.stages.extract.parts.part import Part, PartPiece
from beltpipe.stages.extract.parts.search import PartSearch
from beltpipe.stages.extract.records import Record, has_values, read_entry, read_typed, values_of
from beltpipe.stages.extract.rows.body import Body, read_body
from beltpipe.stages.extract.sources.document import Matrix, SourceCell, list_filled

State = Literal["used", "reprint", "passed over", "near miss"]


@dataclass(eq=False)
class ReadPart(Body):
    part: Part
    captions: dict[str, Caption]
    state: State = "used"
    why: str = ""
    keys: dict[str, Value] = field(default_factory=dict)  # what its captions give
    is_chosen: bool = False


@dataclass
class PartReader:
    name: str
    search: PartSearch
    corrections: Corrections
    hint: TableHint = field(default_factory=TableHint)
    idle_ignores: list[str] = field(default_factory=list)  # those of the hint that name none of its pieces

    def read_all(self) -> list[ReadPart]:
        """Find the spec's printed tables, and read each or say why it is left out."""
        parts = self.search.parts(self.name, self.hint.parts)
        ignored = self._resolve_ignored(parts)
        read = [self._read(part, ignored) for part in parts]
        _mark_lost([record for part in read for record in part.records], self.spec)
        return read

    @property
    def spec(self) -> TableSpec:
        return self.search.specs[self.name]

    def _resolve_ignored(self, parts: Sequence[Part]) -> set[str]:
        """A name that fits no piece counts only the specified tables on its page, as earlier messages did."""
        names = {piece.name for part in parts for piece in (*part.pieces, *part.adrift)}
        meant = {name: name for name in self.hint.ignore}
        if stray := meant.keys() - names:
            every = (part for name in self.search.specs for part in self.search.parts(name))
            homes = sorted({part.start.block.place: part.home for part in every}.items())
            for page, own in group_by((home for _, home in homes), lambda home: home.page).items():
                counted = {f"page {page} table {k}": home.name for k, home in enumerate(own, 1)}
                meant |= {name: counted[name] for name in stray & counted.keys()}
        self.idle_ignores = [given for given, name in meant.items() if name not in names]
        return set(meant.values())

    def _hints_for(self, piece: PartPiece, *actions: str) -> list[PartHint]:
        return [h for h in self.hint.parts if h.action in actions and h.covers(piece.page, piece.bbox)]

    def _is_wanted(self, piece: PartPiece, ignored: set[str]) -> bool:
        is_on_page = not self.hint.pages or piece.page is None or piece.page in self.hint.pages
        return is_on_page and piece.name not in ignored and not self._hints_for(piece, "pass_over")

    def _read(self, part: Part, ignored: set[str]) -> ReadPart:
        read = ReadPart(part, self.search.captions(self.name).of(part))
        if not self._is_wanted(part.home, ignored):
            return replace(read, state="passed over", why="a hint in edition.toml passes it over")
        wanted = {piece.name for piece in part.pieces if self._is_wanted(piece, ignored)}
        part.rows = self.corrections.mend_cells(self.name, [r for r in part.rows if r[0].table in wanted])
        part.adrift = [piece for piece in part.adrift if self._is_wanted(piece, ignored)]
        columns, reader = self.spec.columns, self.search.reader
        context = {name: read_entry(own.spot, columns[name], reader) for name, own in read.captions.items()}
        for hint in self._hints_for(part.home, "choose", "point_at", "take"):
            read.is_chosen = read.is_chosen or hint.action != "take"
            for name, value in hint.keys.items():
                typed = SourceCell(cell_text(value), "hint", page=hint.page, bbox=hint.bbox)
                read.captions[name], context[name] = Caption(typed), read_typed(typed, columns[name], reader)
        read.keys = {name: entry.value for name, entry in context.items()}
        if why := self._explain_look_alike(part, context):
            return replace(read, state="passed over", why=why)
        try:
            body = read_body(part.rows, context, self.spec, reader)
        except HeaderError as error:
            return replace(read, state="near miss", why=str(error))
        body.lost_rows = self._find_rows_lost_above(part, context) + body.lost_rows
        return replace(read, **vars(body))

    def _find_rows_lost_above(self, part: Part, context: Record) -> Matrix:
        """With no header, the rows of data just before the spec's first words would be lost."""
        (block, start), spec = part.start, self.spec
        is_searched = not self._hints_for(part.home, "take")
        if not (spec.headerless and start and is_searched) or len(self.search.starts.of(block)) > 1:
            return []
        with suppress(HeaderError):
            row = block.rows[start - 1]
            records = read_body([row], context, spec, self.search.reader).records
            if not header_depth([row]) and any(not any(e.expected for e in r.values()) for r in records):
                return [row]
        return []

    def _explain_look_alike(self, part: Part, context: Record) -> str:
        """Which of the spec's conditions tells it for a look-alike. A box to `take` needs no words."""
        spec, found = self.spec, self.search.reader.wordings.found
        if (spec.contains or spec.lacks) and not self._hints_for(part.home, "take"):
            words = " ".join(cell.text for row in part.rows for cell in list_filled(row))
            if absent := [phrases[0] for phrases in spec.contains if not found(phrases, words)]:
                return f'it does not have "{absent[0]}", which `contains` asks for'
            if present := found(spec.lacks, words):
                return f'it has "{present[0]}", which `lacks` rules out'
        return "" if has_values(context, spec.only) else f"`only` asks for {describe(spec.only)}"


def _mark_lost(records: list[Record], spec: TableSpec) -> None:
    """A column that a transcript has lost in every row is `missing`, where the spec expects that."""
    for name in spec.columns if spec.lost else ():
        entries = [record[name] for record in records if name in record]
        if all(entry.expected and entry.spot.method == "transcript" for entry in entries):
            for record, entry in zip(records, entries, strict=False):
                record[name] = replace(entry, value="missing", expected="", grade="missing")


class Rivals(NamedTuple):
    """Two printed tables that share most of their keys, but not all their values."""

    earlier: ReadPart
    later: ReadPart
    differing: list[tuple[Record, Record]]


def set_reprints_aside(parts: Sequence[ReadPart], spec: TableSpec) -> list[Rivals]:
    """Set aside each part that adds nothing or yields to a chosen one. Returns those that disagree."""
    key = [name for name in spec.key if not spec.columns[name].counter]
    compared = _compared_columns(spec)
    kept: list[tuple[ReadPart, dict[object, list[Record]]]] = []
    rivals = []
    for part in sorted((part for part in parts if part.state == "used"), key=lambda part: not part.is_chosen):
        keyed = (record for record in part.records if None not in values_of(record, key))
        own: dict[object, list[Record]] = group_by(keyed, lambda record: values_of(record, key))
        for other, theirs in kept:
            shared = [values for values in own if values in theirs]
            differing = [
                (first, second)
                for values in shared
                for first, second in zip(theirs[values], own[values], strict=False)
                if values_of(first, compared) != values_of(second, compared)
            ]
            if shared and not differing and sum(len(theirs[v]) for v in shared) == len(part.records):
                part.state, part.why = "reprint", f"it agrees with {other.part.name}"
            elif differing and other.is_chosen and not part.is_chosen:
                part.state, part.why = "passed over", f"a hint in edition.toml chooses {other.part.name}"
            elif differing and 2 * len(shared) > max(len(own), len(theirs)):
                rivals.append(Rivals(other, part, differing))
            else:
                continue
            break
        else:
            kept.append((part, own))
    return rivals


def _compared_columns(spec: TableSpec) -> list[str]:
    return [name for name, column in spec.columns.items() if column.type != "label"]


def merge_repeats(
    records: Sequence[Record], spec: TableSpec
) -> tuple[list[Record], list[tuple[Record, Record]]]:
    """Keep one of the rows that agree in key and values. Also returns the pairs that agree in key alone."""
    compared = _compared_columns(spec)
    merged = {name for name, column in spec.columns.items() if column.merged and column.type != "label"}
    kept: dict[object, Record] = {}
    clashes = []
    for record in records:
        first = kept.setdefault(values_of(record, spec.key), record)
        # Twins under one merged cell are rather a sign that the second has lost its own.
        shared = merged & {*first} & {*record} if first is not record else ()
        is_twin = any(first[name].spot is record[name].spot for name in shared)
        if is_twin or values_of(first, compared) != values_of(record, compared):
            clashes.append((first, record))
    return list(kept.values()), clashes
