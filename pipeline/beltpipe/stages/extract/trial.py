"""Trying one spec on an edition, with nothing written."""

from dataclasses import dataclass
from typing import Any

from beltpipe.failures import Failure
from beltpipe.paths import Edition
from beltpipe.specs.extracted import Row
from beltpipe.specs.loading import check_names
from beltpipe.stages.extract.edition_reader import EditionReader
from beltpipe.stages.extract.resource import describe_table, stored_row, stored_value
from beltpipe.stages.extract.rows.part_reader import ReadPart


@dataclass(frozen=True)
class Trial:
    name: str
    parts: list[dict[str, Any]]
    columns: list[str]
    rows: list[Row]
    row_count: int
    failures: list[Failure]
    remarks: list[str]


def try_with_parts(edition: Edition, name: str, first_rows: int = 0) -> tuple[Trial, list[ReadPart]]:
    """What the spec finds in the edition's own document, also if the table fails."""
    reading = EditionReader(edition)
    check_names(edition.specs / "tables.toml", "table", [name], reading.specs.tables)
    spec, reader = reading.specs.tables[name], reading.table_reader(name)
    failures = reader.read()
    columns = [field["name"] for field in describe_table(edition, name, spec)["schema"]["fields"]]
    rows = [stored_row(record, spec) for record in reader.records[:first_rows]]
    parts = list(map(_describe_part, reader.parts))
    return Trial(name, parts, columns, rows, len(reader.records), failures, reader.remarks()), reader.parts


def _describe_part(read: ReadPart) -> dict[str, Any]:
    spots = {column: caption.spot for column, caption in read.captions.items()}
    return read.part.home._asdict() | {
        "state": read.state,
        "why": read.why,
        "pages": read.part.pages,
        "keys": {column: stored_value(value) for column, value in read.keys.items()},
        "rows": len(read.records),
        "captions": [{"column": c, "text": s.text, "page": s.page, "bbox": s.bbox} for c, s in spots.items()],
    }
