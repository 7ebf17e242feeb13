"""Following an edition's hints for tables to where those tables stand in the next edition."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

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


class HintMove(NamedTuple):
    table: str
    hint: str
    outcome: Literal["carried", "moved", "dropped"]
    detail: str


@dataclass(frozen=True, eq=False)
class _Fingerprint:
    piece: PartPiece
    words: Counter[str]
    caption: Counter[str]

    def likeness(self, other: "_Fingerprint") -> float:
        shares = [_jaccard_index(self.words, other.words), _jaccard_index(self.caption, other.caption)]
        return (1 - _CAPTION_WEIGHT) * shares[0] + _CAPTION_WEIGHT * shares[1]


def migrate_hints(old: Edition, new: Edition) -> tuple[dict[str, TableHint], list[HintMove]]:
    """Match tables across editions by the Jaccard index of their words, and move each hint with its table."""
    earlier = EditionReader(old)
    if not earlier.hints.tables:
        return {}, []
    later = EditionReader(new)
    migration = _HintMigration(
        _fingerprint_tables(earlier.source),
        _fingerprint_tables(later.source),
        (earlier.search, later.search),
        [],
    )
    hints = {name: migration.moved(name, hint) for name, hint in earlier.hints.tables.items()}
    return {name: hint for name, hint in hints.items() if hint != TableHint()}, migration.moves


@dataclass
class _HintMigration:
    old: Sequence[_Fingerprint]
    new: Sequence[_Fingerprint]
    searches: tuple[PartSearch, PartSearch]  # of the old document and the new
    moves: list[HintMove]

    def moved(self, name: str, hint: TableHint) -> TableHint:
        ignored = [self._move_ignored(name, printed) for printed in hint.ignore]
        parts = [self._move_part(name, part) for part in hint.parts]
        if any(old.action == "take" and not new for old, new in zip(hint.parts, parts, strict=True)):
            parts = [part for part in parts if part and part.action != "take"]  # its words must find them all
        return TableHint(
            pages=self._move_pages(name, hint.pages),
            ignore=[*filter(None, ignored)],
            parts=[*filter(None, parts)],
        )

    def _find_counterpart(self, table: _Fingerprint | None) -> _Fingerprint | None:
        """Among tables that are all alike, as reprints are, the one in the same place in the order."""
        best = max(map(table.likeness, self.new), default=0) if table else 0
        if table is None or best < MIN_LIKENESS:
            return None
        twins = [other for other in self.new if table.likeness(other) > best - MIN_LEAD]
        fellows = [other for other in self.old if table.likeness(other) > 1 - MIN_LEAD]
        return twins[fellows.index(table)] if len(twins) == len(fellows) else None

    def _note(self, name: str, hint: str, was: object, now: object, lost: str = "") -> None:
        if now:
            self.moves.append(
                HintMove(name, hint, "carried" if now == was else "moved", "" if now == was else f"now {now}")
            )
        else:
            self.moves.append(
                HintMove(name, hint, "dropped", lost or "its table cannot be told in the new edition")
            )

    def _move_pages(self, name: str, pages: Sequence[int]) -> list[int]:
        twins = [self._find_counterpart(table) for table in self.old if table.piece.page in pages]
        moved = sorted({twin.piece.page for twin in twins if twin and twin.piece.page}) if all(twins) else []
        if moved:
            moved = self._with_overflow(name, pages, moved)
        if pages:
            self._note(name, f"pages = {list(pages)}", sorted(pages), moved)
        return moved

    def _with_overflow(self, name: str, pages: Sequence[int], moved: list[int]) -> list[int]:
        """A table that now runs on to another page must not be cut there, unless it was cut before."""
        old, new = ([set(part.pages) for part in search.parts(name)] for search in self.searches)
        if any(own.intersection(pages) and own.difference(pages) for own in old):
            return moved
        return sorted(set(moved).union(*(own for own in new if own.intersection(moved))))

    def _move_ignored(self, name: str, printed: str) -> str:
        twin = self._find_counterpart(
            next((table for table in self.old if table.piece.name == printed), None)
        )
        self._note(name, f'ignore "{printed}"', printed, moved := twin.piece.name if twin else "")
        return moved

    def _move_part(self, name: str, hint: PartHint) -> PartHint | None:
        table = next((table for table in self.old if hint.covers(table.piece.page, table.piece.bbox)), None)
        twin, what = self._find_counterpart(table), f"{hint.action} on page {hint.page}"
        if not (table and twin and twin.piece.page and twin.piece.bbox):
            self._note(name, what, hint.page, None)
            return None
        # Keys are a person's reading, and a box may have been drawn round what the reader overlooks.
        if (hint.keys or hint.action == "point_at") and (table.words, table.caption) != (
            twin.words,
            twin.caption,
        ):
            self._note(name, what, hint.page, None, f"its table has changed: look at page {twin.piece.page}")
            return None
        self._note(name, what, f"page {hint.page}", f"page {twin.piece.page}")
        return hint.model_copy(update={"page": twin.piece.page, "bbox": twin.piece.bbox})


def _fingerprint_tables(source: DocumentSource) -> list[_Fingerprint]:
    with source.every_page():
        blocks = [block for block in source.blocks([[]]) if block.kind is not Kind.FURNITURE]
    return [
        _Fingerprint(
            PartPiece.of(block.rows),
            _count_words([block]),
            _count_words([b for b in blocks[max(k - 2, 0) : k] if len(b.rows) == 1]),
        )
        for k, block in enumerate(blocks)
        if len(block.rows) > 1
    ]


def _count_words(blocks: Sequence[Block]) -> Counter[str]:
    cells = (cell for block in blocks for cell in list_filled(cell for row in block.rows for cell in row))
    return Counter(word for cell in cells for word in fold(cell.text).split())


def _jaccard_index(one: Counter[str], other: Counter[str]) -> float:
    return (one & other).total() / (one | other).total() if one or other else 1.0
