"""Move an edition's hints for tables to where those tables stand in the next edition."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from beltpipe.paths import Edition
from beltpipe.specs.edition import PartHint, TableHint
from beltpipe.specs.phrases import fold
from beltpipe.stages.extract.edition_reader import EditionReader
from beltpipe.stages.extract.parts.part import PartPiece
from beltpipe.stages.extract.parts.search import PartSearch
from beltpipe.stages.extract.sources.document import Block, DocumentSource, list_filled
from beltpipe.tables.found import Kind

# Of two tables' words, at least this share must be common to both, and so much less with any other table.
MIN_LIKENESS = 0.6
MIN_LEAD = 0.02
_CAPTION_WEIGHT = 0.3


@dataclass(frozen=True, eq=False)
class _Fingerprint:
    piece: PartPiece
    words: Counter[str]
    caption: Counter[str]

    def likeness(self, other: "_Fingerprint") -> float:
        shares = [_jaccard_index(self.words, other.words), _jaccard_index(self.caption, other.caption)]
        return shares[0] + _CAPTION_WEIGHT * (shares[1] - shares[0])


def migrate_hints(old: Edition, new: Edition) -> dict[str, tuple[TableHint, list[tuple[str, str]]]]:
    """Match tables across editions by the Jaccard index of their words, and move each hint with its table.

    Returns each table's new hint, with the outcome and the detail of each thing that the old one said.
    """
    earlier, later = EditionReader(old), EditionReader(new)
    tables = [_fingerprint_tables(reader.source) for reader in (earlier, later)]
    migration = _HintMigration(tables[0], tables[1], (earlier.search, later.search))
    return {name: migration.move(name, hint) for name, hint in earlier.hints.tables.items()}


@dataclass
class _HintMigration:
    old: Sequence[_Fingerprint]
    new: Sequence[_Fingerprint]
    searches: tuple[PartSearch, PartSearch]  # of the old document and the new

    def move(self, name: str, hint: TableHint) -> tuple[TableHint, list[tuple[str, str]]]:
        ignore, parts, told = [], [], []
        for printed in hint.ignore:
            twin = self._find_counterpart(next((own for own in self.old if own.piece.name == printed), None))
            ignore += [twin.piece.name] if twin else []
            told.append(_describe_move(f'ignore "{printed}"', printed, twin and twin.piece.name))
        for part in hint.parts:
            moved, outcome = self._move_part(part)
            parts += [moved] if moved else []
            told.append(outcome)
        if sum(own.action == "take" for own in parts) < sum(own.action == "take" for own in hint.parts):
            parts = [part for part in parts if part.action != "take"]  # its words must find them all
        pages = self._move_pages(name, hint.pages)
        told += [_describe_move(f"pages = {hint.pages}", sorted(hint.pages), pages)] if hint.pages else []
        return TableHint(pages=pages, ignore=ignore, parts=parts), told

    def _find_counterpart(self, table: _Fingerprint | None) -> _Fingerprint | None:
        """Among tables that are all alike, as reprints are, the one in the same place in the order."""
        best = max(map(table.likeness, self.new), default=0) if table else 0
        if table is None or best < MIN_LIKENESS:
            return None
        twins = [other for other in self.new if table.likeness(other) > best - MIN_LEAD]
        fellows = [other for other in self.old if table.likeness(other) > 1 - MIN_LEAD]
        return twins[fellows.index(table)] if len(twins) == len(fellows) else None

    def _move_pages(self, name: str, pages: Sequence[int]) -> list[int]:
        """A table that now runs on to another page must not be cut there, unless it was cut before."""
        twins = [self._find_counterpart(table) for table in self.old if table.piece.page in pages]
        if not (twins and all(twins)):
            return []
        moved = {twin.piece.page for twin in twins if twin and twin.piece.page}
        old, new = ([set(part.pages) for part in search.parts(name)] for search in self.searches)
        was_cut = any(own.intersection(pages) and own.difference(pages) for own in old)
        return sorted(moved if was_cut else moved.union(*(own for own in new if own & moved)))

    def _move_part(self, hint: PartHint) -> tuple[PartHint | None, tuple[str, str]]:
        table = next((table for table in self.old if hint.covers(table.piece.page, table.piece.bbox)), None)
        twin, what = self._find_counterpart(table), f"{hint.action} on page {hint.page}"
        if not (table and twin and twin.piece.bbox):
            return None, _describe_move(what, hint.page, None)
        _, page, bbox = twin.piece
        # Keys are a person's reading, and a box may have been drawn round what the reader overlooks.
        if (hint.keys or hint.action == "point_at") and table.likeness(twin) < 1:
            return None, ("dropped", f"{what}, its table has changed: look at page {page}")
        moved = hint.model_copy(update={"page": page, "bbox": bbox})
        return moved, _describe_move(what, f"page {hint.page}", f"page {page}")


def _describe_move(hint: str, was: object, now: object) -> tuple[str, str]:
    if not now:
        return "dropped", f"{hint}, its table cannot be told in the new edition"
    return ("carried", hint) if now == was else ("moved", f"{hint}, now {now}")


def _fingerprint_tables(source: DocumentSource) -> list[_Fingerprint]:
    with source.every_page():
        blocks = [block for block in source.blocks([[]]) if block.kind is not Kind.FURNITURE]
    captions = ([b for b in blocks[max(k - 2, 0) : k] if len(b.rows) == 1] for k in range(len(blocks)))
    return [
        _Fingerprint(PartPiece.of(block.rows), _count_words([block]), _count_words(caption))
        for block, caption in zip(blocks, captions, strict=True)
        if len(block.rows) > 1
    ]


def _count_words(blocks: Sequence[Block]) -> Counter[str]:
    cells = (cell for block in blocks for cell in list_filled(cell for row in block.rows for cell in row))
    return Counter(word for cell in cells for word in fold(cell.text).split())


def _jaccard_index(one: Counter[str], other: Counter[str]) -> float:
    return (one & other).total() / (one | other).total() if one or other else 1.0
