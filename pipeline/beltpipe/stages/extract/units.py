"""A column's declared unit against those that its printed header and its name give."""

import re
from collections.abc import Iterator

from beltdata.text.units import kind_of, same_unit, unit_of
from beltpipe.specs.tables import TableSpec
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.parts.header import bind_header
from beltpipe.stages.extract.rows.body import drop_empty_lines
from beltpipe.stages.extract.sources.document import Matrix

# Only units of these kinds are compared: another word in brackets may be a symbol or a note.
_KINDS = ("a length", "a mass", "a force", "a power")
_BRACKETED = re.compile(r"[(\[] ?(\w+)\.? ?[)\]]")


def find_unit_conflicts(rows: Matrix, spec: TableSpec, reader: CellReader) -> Iterator[str]:
    """Compare each column's unit with the units in its printed header and at the end of its name."""
    rows = drop_empty_lines(rows, spec.transposed)
    header = bind_header(rows, spec, reader)
    for name, column in spec.columns.items():
        if kind_of(column.unit) not in _KINDS:
            continue
        cols = header.named.get(name, [])
        headings = " ".join(row[col].text for row in rows[: header.depth] for col in cols)
        # Of single letters, all but these are more often symbols.
        words = [word for word in _BRACKETED.findall(headings) if len(word) > 1 or word in "mWN"]
        printed = [word for word in words if kind_of(word) in _KINDS]
        if printed and not any(same_unit(word, column.unit) for word in printed):
            yield f'{name} has unit = "{column.unit}", but its header says {printed[0]}'
        elif kind_of(named := unit_of(name)) in _KINDS and not same_unit(named, column.unit):
            yield f'{name} has unit = "{column.unit}", but its name says {named}'
