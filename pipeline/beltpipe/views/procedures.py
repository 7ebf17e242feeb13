"""Present a procedure's inputs, steps and checks as tables."""

from collections.abc import Iterator

from beltdata import Procedure
from beltpipe.views.contents import Record
from beltpipe.views.document import ReportCell, ReportTable
from beltpipe.views.spelling import spelled

# The keys that only describe an input, a step or a check.
WORDING = ("name", "description", "section", "says", "cure")
_FIRST = ("formula", "table", "curve", "zones", "constant", "holds")


def describe_definition(entry: Record) -> str:
    """Spell out all of an input, step or check that bears on an answer."""
    keys = sorted((key for key in entry if key not in WORDING), key=lambda key: (key not in _FIRST, key))
    return "; ".join(f"{key}: {spelled(entry[key])}" for key in keys)


def tabulate_procedure(procedure: Procedure) -> Iterator[ReportTable]:
    for part, noun in (("inputs", "Input"), ("steps", "Step"), ("checks", "Check")):
        rows = [
            [
                ReportCell(entry["name"], entry.get("description") or entry.get("says", "")),
                procedure.units.get(entry["name"], "") * (part != "checks"),
                describe_definition({key: value for key, value in entry.items() if key != "unit"}),
            ]
            for entry in procedure.document[part]
        ]
        yield ReportTable((noun, "Unit", "Definition"), rows, f"{procedure.name}: {part}")
