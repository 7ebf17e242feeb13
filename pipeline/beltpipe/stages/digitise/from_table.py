"""Take a curve's points from a printed table."""

from itertools import takewhile

from beltdata.errors import InputError
from beltpipe.grouping import group_by
from beltpipe.specs.curves import CurveSpec, Value
from beltpipe.specs.extracted import ExtractedTable, Extraction, Row, describe
from beltpipe.specs.points import MemberPoints, Point, tidy_number


class SpecError(InputError):
    """A curve's spec asks for what the catalogue does not have. The stage adds where."""


class DroppedError(Exception):
    """A curve rests on a table that the maker has withdrawn."""


def require_table(extraction: Extraction, name: str, columns: list[str]) -> ExtractedTable:
    if name in extraction.source.get("dropped", "").split():
        raise DroppedError(f"this edition no longer prints the table {name}")
    if name not in extraction.tables:
        raise SpecError(f"there is no table {name}. The tables are {', '.join(extraction.tables)}")
    table = extraction.tables[name]
    for column in columns:
        if column not in table.columns:
            raise SpecError(f"{name} has no column {column}. Its columns are {', '.join(table.columns)}")
    return table


def is_number(value: object) -> bool:
    return isinstance(value, int | float)


def read_table_members(spec: CurveSpec, extraction: Extraction) -> list[MemberPoints]:
    """One member for each set of parameters that has a number."""
    table = require_table(extraction, spec.table, spec.columns)
    names = [parameter.name for parameter in spec.parameters]
    usable = (row for row in table.rows if is_number(row[spec.x.name]) and row[spec.y.name] is not None)
    groups = group_by(usable, lambda r: tuple(tidy_number(r[n]) if is_number(r[n]) else r[n] for n in names))
    return [
        _member(spec, table, dict(zip(names, values, strict=True)), rows, extraction.source["edition"])
        for values, rows in groups.items()
        if any(is_number(row[spec.y.name]) for row in rows)
    ]


def _member(
    spec: CurveSpec, table: ExtractedTable, parameters: dict[str, Value], rows: list[Row], edition: str
) -> MemberPoints:
    x, y = spec.x.name, spec.y.name
    if len({row[x] for row in rows}) < len(rows):
        raise SpecError(
            f"{spec.table} has several rows for one {x} ({describe(parameters) or 'no parameters'}). "
            "List the rest of its key under `parameters`"
        )
    rows = sorted(rows, key=lambda row: row[x])
    rows = rows[next(at for at, row in enumerate(rows) if is_number(row[y])) :]
    # Nothing is drawn across a cell that holds a state, such as "consult".
    used = list(takewhile(lambda row: is_number(row[y]), rows))
    if len(used) == 1:
        note = f"The table prints one value, at {x} {used[0][x]:g}: read it there."
        return MemberPoints(parameters, "missing", note)
    keys = [table.key_of(row) for row in used]
    cells = [table.cells[key, name] for key in keys for name in spec.columns if (key, name) in table.cells]
    origins = [table.cells.get((key, y)) for key in keys]
    source = {"kind": "table", "table": table.resource["name"], "column": y}
    if earlier := {cell.edition for cell in cells} - {edition, ""}:
        source |= {"edition": min(earlier), "carried_over": True}
    return MemberPoints(
        parameters,
        "corrected" if any(cell.grade == "corrected" for cell in cells) else "printed",
        points=[
            Point(row[x], row[y], key, origin.page if origin else None, origin.line if origin else None)
            for row, key, origin in zip(used, keys, origins, strict=True)
        ],
        suspect=any(cell.suspect for cell in cells),
        above_domain="consult" if len(used) < len(rows) and rows[len(used)][y] == "consult" else "refuse",
        source=source,
    )
