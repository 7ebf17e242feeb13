"""What people did to a bundle's data: the doubts that they settled, and the points that they placed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from beltpipe.views.contents import CONSTANTS, Contents, Record
from beltpipe.views.document import ReportCell, ReportTable, Section
from beltpipe.views.spelling import counted


@dataclass(frozen=True)
class DecisionRow:
    resource: str
    place: str
    page: int | None
    what: str
    by: str
    note: str = ""


def list_decisions(contents: Contents) -> Iterator[DecisionRow]:
    for name in (*contents.tables, CONSTANTS):
        for each in contents.settled(name):
            place = f"{each.get('key', '')} {each.get('column', '')}".strip()
            yield _describe(name, place, each.get("page"), each)
    for name, place, source in contents.list_plotted_sources():
        yield from (_describe(name, place, source.get("page"), each) for each in source.get("settled", ()))
        if placed := source.get("hand_placed"):
            what = f"{counted(len(placed), 'point')} placed by hand."
            yield DecisionRow(name, place, source.get("page"), what, ", ".join(source.get("placed_by", ())))


def _describe(resource: str, place: str, page: int | None, settled: Record) -> DecisionRow:
    by, note = settled.get("by", ""), settled.get("note", "")
    return DecisionRow(resource, place, page, describe_settlement(settled), by, note)


def describe_settlement(settled: Record) -> str:
    thing = f"The {settled['kind']}" + f" “{settled.get('read')}”" * bool(settled.get("read"))
    is_accepted = settled.get("corrected") is None
    done = "was accepted as read" if is_accepted else f"was corrected to “{settled['corrected']}”"
    seen = "; ".join(sentence.rstrip(".") for sentence in settled.get("seen", ()))
    return f"{thing} {done}." + f" The doubt: {seen}." * bool(seen)


def tabulate_decisions(found: Iterable[DecisionRow]) -> Section:
    rows = [[ReportCell(d.resource, d.place), d.page or "", ReportCell(d.what, d.note), d.by] for d in found]
    return "Settled doubts, and points placed by hand", [ReportTable(("Where", "Page", "What", "By"), rows)]
