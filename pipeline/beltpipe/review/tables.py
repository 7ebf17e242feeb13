"""One table, as its page in the workbench needs it."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

from beltpipe.paths import Edition
from beltpipe.review.cells import Spot
from beltpipe.review.hints import help_view
from beltpipe.review.queue import finding
from beltpipe.specs.tables import TableSpec, load_tables
from beltpipe.stages.extract.records import Record
from beltpipe.stages.extract.resource import key_text
from beltpipe.stages.extract.trial import try_with_records


def table_view(edition: Edition, name: str) -> dict[str, Any]:
    (trial, records), spec = try_with_records(edition, name), load_tables(edition).tables[name]
    return {
        **asdict(replace(trial, failures=[])),
        **help_view(edition, "tables", name),
        "title": spec.title,
        "findings": [finding(failure) for failure in trial.failures],
        "caption_columns": [column for column, declared in spec.columns.items() if declared.is_context],
        "cells": [spot.model_dump() for spot in _cells(edition.resource(name), spec, records)],
    }


def _cells(resource: str, spec: TableSpec, records: list[Record]) -> Iterator[Spot]:
    """Each printed cell once, though many rows may share it, so that any can be corrected."""
    seen = set()
    for record in records:
        key = key_text(record, spec)
        for column, entry in record.items():
            spot = entry.spot
            if spot.bbox and (spot.page, spot.bbox) not in seen:
                seen.add((spot.page, spot.bbox))
                read = spot.misprint if spot.erratum else spot.text
                yield Spot(
                    page=spot.page, bbox=spot.bbox, read=read, resource=resource, key=key, column=column
                )
