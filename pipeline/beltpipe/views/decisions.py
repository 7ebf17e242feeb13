"""What people did to a bundle's data: the doubts that they settled, and the points that they placed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from beltpipe.views.contents import CONSTANTS, Contents, Record
from beltpipe.views.document import ReportCell, ReportTable, Row
from beltpipe.views.spelling import counted, pairs


@dataclass(frozen=True)
class DecisionRow:
    resource: str
    place: str
    page: int | None
    what: str
    by: str
    note: str = ""


def decisions(contents: Contents) -> list[DecisionRow]:
    found = [
        DecisionRow(name, place, each.get("page"), settlement(each), each.get("by", ""), each.get("note", ""))
        for name in (*contents.tables, CONSTANTS)
        for each in contents.settled(name)
        for place in [f"{each.get('key', '')} {each.get('column', '')}".strip()]
    ]
    for name, curve in contents.curves.items():
        for member in curve["members"]:
            found += _of_source(name, pairs(member["parameters"]), member.get("source", {}))
    for name, chart in contents.zones.items():
        for zone in chart["zones"]:
            found += _of_source(name, f"zone {zone['name']}", zone.get("source", {}))
    return found


def _of_source(resource: str, place: str, source: Record) -> Iterator[DecisionRow]:
    page = source.get("page")
    for each in source.get("settled", ()):
        yield DecisionRow(resource, place, page, settlement(each), each.get("by", ""), each.get("note", ""))
    if placed := source.get("hand_placed"):
        what = f"{counted(len(placed), 'point')} placed by hand."
        yield DecisionRow(resource, place, page, what, ", ".join(source.get("placed_by", ())))


def settlement(settled: Record) -> str:
    thing = f"The {settled['kind']}" + f" “{settled.get('read')}”" * bool(settled.get("read"))
    is_accepted = settled.get("corrected") is None
    done = "was accepted as read" if is_accepted else f"was corrected to “{settled['corrected']}”"
    seen = "; ".join(sentence.rstrip(".") for sentence in settled.get("seen", ()))
    return f"{thing} {done}." + f" The doubt: {seen}." * bool(seen)


def decisions_table(found: Sequence[DecisionRow]) -> ReportTable:
    rows: list[Row] = [
        [
            ReportCell(each.resource, each.place),
            str(each.page or ""),
            ReportCell(each.what, each.note),
            each.by,
        ]
        for each in found
    ]
    return ReportTable(("Where", "Page", "What", "By"), rows)
