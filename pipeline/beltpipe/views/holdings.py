"""Summarise what a bundle holds and how far it can be trusted, for the report and the release notes."""

from collections import Counter
from collections.abc import Iterator

from beltdata.reader.grades import Grade
from beltpipe.views.contents import Contents, Record
from beltpipe.views.document import ReportCell, ReportTable, Section
from beltpipe.views.spelling import counted, shorten_hash

_FROM_THE_MAKER = {"printed", "corrected", "digitised"}
_ERRATUM_KINDS = {
    "correction": "Corrections",
    "suspect": "Doubtful values, kept as printed",
    "note": "Faults in formulas and examples",
}


def list_unnamed_makers(contents: Contents) -> list[str]:
    """Warn of each catalogue that still has the maker that `draft` writes when it finds none."""
    return [
        f'The maker of {name} is "{source["maker"]}", and every result cites it. '
        f"Name it in raw/{name}/catalogue.toml."
        for name, source in contents.sources.items()
        if source.get("maker", "").casefold() in ("unknown", "")
    ]


def describe_holdings(contents: Contents) -> str:
    rows = sum(len(contents.bundle.table(name)) for name in contents.tables)
    held = [
        f"{counted(len(contents.tables), 'table')} ({counted(rows, 'row')})",
        counted(len(contents.curves), "curve"),
        *[counted(len(contents.zones), "selection chart")] * bool(contents.zones),
        *[counted(len(contents.procedures), "procedure")] * bool(contents.procedures),
        counted(len(contents.constants), "constant"),
        counted(len(contents.errata), "erratum", "errata"),
    ]
    return ", ".join(held)


def tabulate_sources(contents: Contents) -> ReportTable:
    rows = [
        [name, f"{own['maker']}, {own['title']}", own["edition"], own["kind"], shorten_hash(own["sha256"])]
        for name, own in contents.sources.items()
    ]
    return ReportTable(("Catalogue", "Document", "Edition", "Read from", "SHA-256"), rows)


def list_grades(members: list[Record]) -> list[str]:
    """Return the grades that the members have, strongest first."""
    return [str(grade) for grade in Grade if any(member["grade"] == grade for member in members)]


def tabulate_weak_curves(contents: Contents) -> Section:
    """Tabulate the curves and selection charts that are not read from a maker's table or figure."""
    plotted = [(name, curve["title"], curve["members"]) for name, curve in contents.curves.items()]
    plotted += [(f"{name} (zones)", chart["title"], chart["zones"]) for name, chart in contents.zones.items()]
    rows = []
    for name, title, members in plotted:
        counts = Counter(member["grade"] for member in members)
        rows += [
            [name, title, ReportCell(grade, tone=grade), f"{counts[grade]} of {counts.total()}"]
            for grade in list_grades(members)
            if grade not in _FROM_THE_MAKER
        ]
    table = ReportTable(("Curve", "Title", "Grade", "Members"), rows)
    return "Curves that are not read from the makers' figures", [table]


def tabulate_errata(contents: Contents) -> Iterator[ReportTable]:
    for kind, caption in _ERRATUM_KINDS.items():
        texts = {"Printed": "printed"} | ({} if kind == "suspect" else {"Right": "corrected"})
        rows = [
            [
                ReportCell(own["resource"] or own["catalogue"], f"{own['key']} {own['column']}".strip()),
                *(own[field] for field in texts.values()),
                ReportCell(own["proof"], f"{own['catalogue']}, {own['id']}; blame: {own['blame']}"),
                ReportCell(own["status"], tone="good" if own["status"] == "resolved" else ""),
            ]
            for own in contents.errata
            if own["kind"] == kind
        ]
        yield ReportTable(("Where", *texts, "Proof", "Status"), rows, caption)


def count_evidence(found: Record, catalogue: str) -> tuple[int, int, int]:
    """From `validation.json`: the checks, the examples with a printed result, and the other cases."""
    checks = sum(Contents.catalogue_of(check["resource"]) == catalogue for check in found["checks"])
    values = [value for value in found["examples"] if value["catalogue"] == catalogue]
    printed = {value["example"] for value in values if value["evidence"] == "independent"}
    return checks, len(printed), len({value["example"] for value in values} - printed)
