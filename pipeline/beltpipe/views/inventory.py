"""What a bundle holds and how far it can be trusted, for the report and the release notes."""

from collections import Counter
from collections.abc import Iterator

from beltdata.reader.grades import Grade
from beltpipe.views.contents import Contents, Record
from beltpipe.views.document import Cell, Table, graded
from beltpipe.views.spelling import counted, short_hash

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


def holdings(contents: Contents) -> str:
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


def sources_table(contents: Contents) -> Table:
    rows = [
        [
            name,
            f"{source['maker']}, {source['title']}",
            source["edition"],
            source["kind"],
            short_hash(source["sha256"] or ""),
        ]
        for name, source in contents.sources.items()
    ]
    return Table(("Catalogue", "Document", "Edition", "Read from", "SHA-256"), rows)


def grades_of(members: list[Record]) -> list[str]:
    """Strongest first."""
    return [str(grade) for grade in Grade if any(member["grade"] == grade for member in members)]


def weak_curves_table(contents: Contents) -> Table:
    """The curves and selection charts that are not read from a maker's table or figure."""
    plotted = [(name, curve["title"], curve["members"]) for name, curve in contents.curves.items()]
    plotted += [(f"{name} (zones)", chart["title"], chart["zones"]) for name, chart in contents.zones.items()]
    rows = []
    for name, title, members in plotted:
        counts = Counter(member["grade"] for member in members)
        rows += [
            [name, title, graded(grade), f"{counts[grade]} of {counts.total()}"]
            for grade in grades_of(members)
            if grade not in _FROM_THE_MAKER
        ]
    return Table(("Curve", "Title", "Grade", "Members"), rows)


def erratum_place(erratum: Record) -> Cell:
    return Cell(erratum["resource"] or erratum["catalogue"], f"{erratum['key']} {erratum['column']}".strip())


def errata_tables(contents: Contents) -> Iterator[Table]:
    for kind, caption in _ERRATUM_KINDS.items():
        rows = [
            [
                erratum_place(erratum),
                erratum["printed"],
                *[erratum["corrected"]] * (kind != "suspect"),
                Cell(erratum["proof"], f"{erratum['catalogue']}, {erratum['id']}; blame: {erratum['blame']}"),
                Cell(erratum["status"], tone="good" if erratum["status"] == "resolved" else ""),
            ]
            for erratum in contents.errata
            if erratum["kind"] == kind
        ]
        yield Table(("Where", "Printed", *["Right"] * (kind != "suspect"), "Proof", "Status"), rows, caption)
