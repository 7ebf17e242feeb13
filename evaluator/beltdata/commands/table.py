"""Print a table, `constants` or `errata`. With name=value, only the rows for that key or range."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping, Sequence
from typing import Any

from beltdata.calc.fields import parse_argument
from beltdata.commands import add_bundle_option, open_bundle
from beltdata.commands.case_files import read_pairs
from beltdata.console import Outcome, aligned
from beltdata.errors import InputError
from beltdata.reader.table import Table
from beltdata.text.delimited import column_name, to_csv
from beltdata.text.spelling import show
from beltdata.text.units import unit_of


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="as `beltdata list` shows it")
    parser.add_argument(
        "words", nargs="*", metavar="name=value", help="a column, list or range to look up by"
    )
    parser.add_argument("--csv", action="store_true", help="print CSV")
    add_bundle_option(parser)


def run(arguments: Namespace) -> Outcome:
    bundle, name, pairs = open_bundle(arguments.bundle), arguments.name, read_pairs(arguments.words)
    rows: Sequence[Mapping[str, Any]]
    marks: list[dict[str, Any]] = []
    if name in ("constants", "errata") or name in bundle.constants:
        if pairs:
            raise InputError(f"{name} is printed whole. Leave out name=value.")
        constants = [each._asdict() for each in bundle.constants.values() if name in ("constants", each.name)]
        rows = bundle.errata if name == "errata" else constants
        about: dict[str, Any] = {
            "name": name,
            "title": "Errata" if name == "errata" else "Numbers stated in prose",
            "columns": list(rows[0] if rows else ()),
        }
    else:
        table = bundle.table(name)
        found = table.matches(
            **{column_name(key): _criterion(table, key, text) for key, text in pairs.items()}
        )
        marks = [
            {"key": row.key, "column": column, **mark._asdict()}
            for row in found
            for column, mark in row.marks.items()
        ]
        rows = found
        about = {
            "name": table.name,
            "title": table.title,
            "section": table.section,
            "columns": list(table.columns),
        }
    data = about | {
        "bundle": bundle.version or "unreleased",
        "rows": [dict(row) for row in rows],
        "marks": marks,
    }
    if arguments.csv:
        return Outcome(data, to_csv([about["columns"], *(row.values() for row in rows)]))
    cells = [["" if value is None else show(value) for value in row.values()] for row in rows]
    notes = dict.fromkeys(
        f"{mark['key']}, {mark['column']}: {mark['grade']}{', suspect' * mark['suspect']}. {mark['note']}"
        for mark in marks
    )
    parts = [f"{about['name']}: {about['title']}", aligned([about["columns"], *cells]), "\n".join(notes)]
    return Outcome(data, "\n\n".join(parts))


def _criterion(table: Table, key: str, text: str) -> float | str:
    name = column_name(key)
    if name not in table.ranges and table.fields.get(name, {}).get("type", "string") == "string":
        return text
    return parse_argument(table.name, name, text, unit_of(name))
