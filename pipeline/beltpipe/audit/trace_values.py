"""Trace a table's cell or a constant to its source."""

from beltdata import InputError
from beltdata.text.spelling import suggest
from beltpipe.audit.provenance import get_cell_origin, get_constant_origin, locate_in_original
from beltpipe.audit.question import Question
from beltpipe.views.contents import CONSTANTS, Contents, Record


def trace_row(contents: Contents, question: Question) -> list[Record]:
    table = contents.bundle.table(question.name)
    for column in (column for column in question.columns if column not in table.fields):
        raise InputError(f"{table.name} has no column {column}. {suggest(column, table.columns)}")
    row = table.lookup(**question.for_table(contents))
    values = [
        name
        for name, field in table.fields.items()
        if name not in table.primary_key and not field.get("label")
    ]
    return [
        trace_cell(contents, table.name, row.key, column)
        for column in question.columns or values or table.columns
    ]


def trace_cell(contents: Contents, name: str, key: str, column: str) -> Record:
    table = contents.bundle.table(name)
    row = next(row for row in table.rows if row.key == key)
    source, mark = get_cell_origin(contents, name, key, column), row.mark(column)
    erratum = (source["catalogue"], source.get("erratum"))
    return {
        "resource": name,
        "key": {part: row[part] for part in table.primary_key},
        "column": column,
        "value": row[column],
        "unit": table.fields[column].get("unit", ""),
        **mark._asdict(),
        "source": locate_in_original(contents, source) | {"section": table.section},
        "erratum": next(
            (item for item in contents.errata if (item["catalogue"], item["id"]) == erratum), None
        ),
        "settled": [
            each
            for each in contents.settled(name)
            if _bears_on(each, key, (column, *table.primary_key), source)
        ],
    }


def _bears_on(settled: Record, key: str, columns: tuple[str, ...], source: Record) -> bool:
    """A doubt about a row's key bears on its values, and one about a printed table on all on that page."""
    if not settled.get("key"):
        return bool(settled.get("page") == source.get("page"))
    return bool(settled["key"] == key and settled.get("column") in columns)


def trace_constant(contents: Contents, name: str) -> Record:
    told = {
        word: contents.constants[name][word]
        for word in ("value", "unit", "description", "grade", "suspect", "note")
    }
    place = {"resource": name, "key": {}, "column": ""}
    settled = [each for each in contents.settled(CONSTANTS) if each["key"] == name]
    source = locate_in_original(contents, get_constant_origin(contents, name))
    return place | told | {"source": source, "erratum": None, "settled": settled}


def drop_repeats(values: list[Record]) -> list[Record]:
    return [value for at, value in enumerate(values) if value not in values[:at]]
