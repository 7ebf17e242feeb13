"""What a bundle holds and how far it can be trusted, for the report and the release notes."""

from collections import Counter
from collections.abc import Iterator

from beltdata.grades import Grade
from beltpipe.views.contents import Contents, Record
from beltpipe.views.document import Cell, Table, graded
from beltpipe.views.spelling import counted, short_hash

_FROM_THE_MAKER = {"printed", "corrected", "digitised"}
_ERRATUM_KINDS = {
    "correction": "Corrections",
    "suspect": "Doubtful values, kept as printed",
    "note": "Faults in formulas and examples",
}


def holdings(contents: Contents) -> str:
    rows = sum(len(contents.bundle.table(name)) for name in contents.tables)
    return (
        f"{counted(len(contents.tables), 'table')} ({counted(rows, 'row')}), "
        f"{counted(len(contents.curves), 'curve')}, {counted(len(contents.constants), 'constant')}, "
        f"{counted(len(contents.errata), 'erratum', 'errata')}"
    )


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
    """The curves that are not read from a maker's table or figure."""
    rows = []
    for name, curve in contents.curves.items():
        counts = Counter(member["grade"] for member in curve["members"])
        rows += [
            [name, curve["title"], graded(grade), f"{counts[grade]} of {counts.total()}"]
            for grade in grades_of(curve["members"])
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
