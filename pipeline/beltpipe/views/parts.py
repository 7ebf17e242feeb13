"""Compare, between two bundles, the printed tables (parts) that each of their tables is made of."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from beltpipe.grouping import group_by
from beltpipe.views.contents import Contents, Record
from beltpipe.views.document import ReportCell, ReportTable
from beltpipe.views.spelling import pairs, spelled

# In the order in which they are listed.
_TONES = {"new": "warn", "vanished": "bad", "changed": "warn", "moved": "", "same": "", "": ""}
BRIEF_ROWS = 20


@dataclass(frozen=True)
class Extent:
    pages: list[int]
    rows: int
    caption: str = ""


@dataclass(frozen=True)
class PartChange:
    resource: str
    key: Record  # what its captions gave
    kind: str  # new, vanished, changed (in its count of rows), moved or same; empty where nothing is compared
    old: Extent | None
    new: Extent | None

    @property
    def came_or_went(self) -> bool:
        return self.kind in ("new", "vanished")


def compare_parts(old: Contents | None, new: Contents, tables: Iterable[str]) -> list[PartChange]:
    """List the parts of these tables, those that are new or have vanished first."""
    parts = [part for name in sorted(tables) for part in _compare_table(old, new, name)]
    return sorted(parts, key=lambda part: list(_TONES).index(part.kind))


def _compare_table(old: Contents | None, new: Contents, name: str) -> Iterator[PartChange]:
    sides = [side for side in (old, new) if side and name in side.tables]
    parts = {side: side.tables[name].get("parts", ()) for side in sides}
    given = dict.fromkeys(column for side in sides[::-1] for part in parts[side] for column in part["key"])
    if not all(parts.values()):  # a bundle that records none: those of both are found from their rows
        parts = {side: _infer_parts(side, name) for side in sides}
    columns = [c for c in given if all(any(c in part["key"] for part in own) for own in parts.values())]

    def select_key(part: Record) -> Record:
        return {column: part["key"].get(column) for column in columns}

    before, after = (
        group_by(parts.get(side, ()) if side else (), lambda part: pairs(select_key(part)))
        for side in (old, new)
    )
    for text, group in (after | before).items():
        was, now = (_measure_extent(side[text]) if text in side else None for side in (before, after))
        yield PartChange(name, select_key(group[0]), _classify_change(was, now) if old else "", was, now)


def _classify_change(old: Extent | None, new: Extent | None) -> str:
    if not (old and new):
        return "new" if new else "vanished"
    return "changed" if old.rows != new.rows else "moved" if old.pages != new.pages else "same"


def _measure_extent(parts: Sequence[Record]) -> Extent:
    pages = sorted({page for part in parts for page in part["pages"]})
    return Extent(pages, sum(part["rows"] for part in parts), parts[0].get("caption", "") * (len(parts) == 1))


def _infer_parts(contents: Contents, name: str) -> Sequence[Record]:
    pages = {key: cell["page"] for (key, _), cell in contents.cells(name).items() if cell.get("page")}
    return [
        {"key": row, "pages": [pages[key]] if key in pages else [], "rows": 1}
        for key, row in contents.rows(name).items()
    ]


def tabulate_parts(parts: Sequence[PartChange]) -> ReportTable:
    is_compared = any(part.kind for part in parts)
    rows = []
    for part in parts:
        sides = [side for side in (part.old, part.new) if side]
        pages = dict.fromkeys(spelled(side.pages or None) for side in sides)
        counts = dict.fromkeys(str(side.rows) for side in sides)
        named = ReportCell(pairs(part.key) or "the whole table", sides[-1].caption * (part.kind != "same"))
        change = [ReportCell(part.kind, tone=_TONES[part.kind])] * is_compared
        rows.append([*change, part.resource, named, " → ".join(pages), " → ".join(counts)])
    brief_rows = max(BRIEF_ROWS, sum(part.came_or_went for part in parts))
    return ReportTable((*["Change"] * is_compared, "Table", "Part", "Pages", "Rows"), rows, "", brief_rows)
