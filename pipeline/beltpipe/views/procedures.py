"""A procedure as people read it."""

from collections.abc import Iterator

from beltdata import Procedure
from beltpipe.views.contents import Record
from beltpipe.views.document import Cell, Row, Table
from beltpipe.views.spelling import spelled

# The keys that only describe an input, a step or a check.
WORDING = ("name", "description", "section", "says", "cure")
_FIRST = ("formula", "table", "curve", "zones", "constant", "holds")


def meaning(entry: Record) -> str:
    """All of an input, step or check that bears on an answer."""
    keys = sorted((key for key in entry if key not in WORDING), key=lambda key: (key not in _FIRST, key))
    return "; ".join(f"{key}: {spelled(entry[key])}" for key in keys)


def procedure_tables(procedure: Procedure) -> Iterator[Table]:
    for part, noun in (("inputs", "Input"), ("steps", "Step"), ("checks", "Check")):
        rows: list[Row] = [
            [
                Cell(entry["name"], entry.get("description") or entry.get("says", "")),
                procedure.units.get(entry["name"], "") * (part != "checks"),
                meaning({key: value for key, value in entry.items() if key != "unit"}),
            ]
            for entry in procedure.document[part]
        ]
        yield Table((noun, "Unit", "Definition"), rows, f"{procedure.name}: {part}")
