"""What a bundle holds and how far it can be trusted, for the report and the release notes."""

from collections import Counter

from beltdata.grades import Grade
from beltpipe.report.contents import Contents, Record
from beltpipe.report.document import Cell, Table, graded
from beltpipe.report.wording import counted, short_hash, spelled

_FROM_THE_MAKER = {"printed", "corrected", "digitised"}


def holdings(contents: Contents) -> str:
    rows = sum(len(contents.bundle.table(name)) for name in contents.tables)
    return (
        f"{counted(len(contents.tables), 'table')} ({counted(rows, 'row')}), "
        f"{counted(len(contents.curves), 'curve')}, {counted(len(contents.constants), 'constant')}, "
        f"{counted(len({(item['catalogue'], item['id']) for item in contents.errata}), 'erratum', 'errata')}"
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


def errata_table(contents: Contents) -> Table:
    lines: dict[tuple[str, ...], list[Record]] = {}
    for erratum in contents.errata:
        lines.setdefault((erratum["catalogue"], erratum["id"], erratum["status"]), []).append(erratum)
    rows = []
    for (catalogue, name, status), (first, *others) in lines.items():
        places = "; ".join(f"{line['key']} {line['column']}".strip() for line in (first, *others))
        rows.append(
            [
                Cell(first["resource"] or catalogue, places),
                *(spelled(first[word] or None) for word in ("printed", "corrected")),
                Cell(first["proof"], name),
                Cell(
                    first["kind"], f"blame: {first['blame']}", "suspect" if first["kind"] == "suspect" else ""
                ),
                Cell(status, tone="good" if status == "resolved" else ""),
            ]
        )
    return Table(("Where", "Printed", "Corrected", "Proof", "Kind", "Status"), rows)
