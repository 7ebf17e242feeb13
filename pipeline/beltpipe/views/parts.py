"""Compare, between two bundles, the printed tables (parts) that each of their tables is made of."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from beltpipe.views.contents import Contents, Record
from beltpipe.views.document import ReportCell, ReportTable, Row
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
    sides = [side for side in (new, old) if side and name in side.tables]
    recorded = [side.tables[name].get("parts", ()) for side in sides]
    # Where either bundle records no parts, those of both are found from their rows.
    listed, known = _infer_parts, [set(side.fields(name)) for side in sides]
    if all(recorded):
        listed, known = (
            _get_recorded_parts,
            [{column for part in own for column in part["key"]} for own in recorded],
        )
    given = dict.fromkeys(column for own in recorded for part in own for column in part["key"])
    columns = [column for column in given if all(column in own for own in known)]
    before, after = (
        _group_by_key(listed(side, name), columns) if side and side in sides else {} for side in (old, new)
    )
    for text, (key, _) in (after | before).items():
        was, now = (side[text][1] if text in side else None for side in (before, after))
        yield PartChange(name, key, _classify_change(was, now) if old else "", was, now)


def _classify_change(old: Extent | None, new: Extent | None) -> str:
    if not (old and new):
        return "new" if new else "vanished"
    return "changed" if old.rows != new.rows else "moved" if old.pages != new.pages else "same"


def _get_recorded_parts(contents: Contents, name: str) -> Sequence[Record]:
    return list(contents.tables[name]["parts"])


def _infer_parts(contents: Contents, name: str) -> Sequence[Record]:
    pages = {key: cell["page"] for (key, _), cell in contents.cells(name).items() if cell.get("page")}
    return [
        {"key": row, "pages": [pages[key]] if key in pages else [], "rows": 1}
        for key, row in contents.rows(name).items()
    ]


def _group_by_key(parts: Sequence[Record], columns: Sequence[str]) -> dict[str, tuple[Record, Extent]]:
    """Merge the parts that have the same values in these columns."""
    groups: dict[str, tuple[Record, list[Record]]] = {}
    for part in parts:
        key = {column: part["key"].get(column) for column in columns}
        groups.setdefault(pairs(key), (key, []))[1].append(part)
    return {text: (key, _measure_extent(group)) for text, (key, group) in groups.items()}


def _measure_extent(parts: Sequence[Record]) -> Extent:
    pages = sorted({page for part in parts for page in part["pages"]})
    return Extent(pages, sum(part["rows"] for part in parts), parts[0].get("caption", "") * (len(parts) == 1))


def tabulate_parts(parts: Sequence[PartChange]) -> ReportTable:
    is_compared = any(part.kind for part in parts)
    rows: list[Row] = []
    for part in parts:
        sides = [side for side in (part.old, part.new) if side]
        pages = dict.fromkeys(spelled(side.pages or None) for side in sides)
        counts = dict.fromkeys(str(side.rows) for side in sides)
        named = ReportCell(pairs(part.key) or "the whole table", sides[-1].caption * (part.kind != "same"))
        change = [ReportCell(part.kind, tone=_TONES[part.kind])] * is_compared
        rows.append([*change, part.resource, named, " → ".join(pages), " → ".join(counts)])
    brief_rows = max(BRIEF_ROWS, sum(part.came_or_went for part in parts))
    return ReportTable(
        (*["Change"] * is_compared, "Table", "Part", "Pages", "Rows"), rows, brief_rows=brief_rows
    )
