"""A column's declared unit against those that its printed header and its name give."""

import re
from collections.abc import Iterator

from beltpipe.specs.tables import TableSpec
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.parts.header import bind_header
from beltpipe.stages.extract.rows.body import tight
from beltpipe.stages.extract.sources.document import Matrix

# Only these are compared: any other word in brackets may be a symbol or a note.
_UNITS = {unit: unit for unit in ("mm", "cm", "m", "in", "ft", "w", "kw", "hp", "n", "dan", "kn", "lb", "kg")}
_UNITS |= {"inch": "in", "inches": "in", "lbf": "lb", "lbs": "lb"}
_BRACKETED = re.compile(r"[(\[] ?(\w+)\.? ?[)\]]")


def unit_conflicts(rows: Matrix, spec: TableSpec, reader: CellReader) -> Iterator[str]:
    """`rows` are those of a printed table that the spec has read."""
    rows = tight(rows, spec.transposed)
    header = bind_header(rows, spec, reader)
    for name, column in spec.columns.items():
        if not (unit := _UNITS.get(column.unit.lower())):
            continue
        cols = header.named.get(name, [])
        headings = " ".join(row[col].text for row in rows[: header.depth] for col in cols)
        printed = [word for word in _BRACKETED.findall(headings) if word.lower() in _UNITS]
        ending = name.rpartition("_")[2] if "_" in name and "_per_" not in name else ""
        if printed and unit not in (_UNITS[word.lower()] for word in printed):
            yield f'{name} has unit = "{column.unit}", but its header says {printed[0]}'
        elif _UNITS.get(ending, unit) != unit:
            yield f'{name} has unit = "{column.unit}", but its name says {ending}'
