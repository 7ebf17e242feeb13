"""One table, as its page in the workbench needs it."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

from beltpipe.paths import Edition
from beltpipe.review.cells import Spot
from beltpipe.review.hints import help_view
from beltpipe.review.queue import finding
from beltpipe.specs.extracted import INDEX, read_extraction
from beltpipe.specs.tables import load_tables
from beltpipe.stages.extract.trial import try_table


def table_view(edition: Edition, name: str) -> dict[str, Any]:
    trial, spec = try_table(edition, name), load_tables(edition).tables[name]
    return {
        **asdict(replace(trial, failures=[])),
        **help_view(edition, "tables", name),
        "title": spec.title,
        "findings": [finding(failure) for failure in trial.failures],
        "caption_columns": [column for column, declared in spec.columns.items() if declared.is_context],
        "cells": [spot.model_dump() for spot in _built_cells(edition, name)],
    }


def _built_cells(edition: Edition, name: str) -> Iterator[Spot]:
    """Those of the last extraction, if that was of this edition, so that any of them can be corrected."""
    if not (edition.extracted / INDEX).is_file():
        return
    extraction = read_extraction(edition.extracted)
    if extraction.source["edition"] != edition.label or name not in extraction.tables:
        return
    for (key, column), origin in extraction.tables[name].cells.items():
        if origin.bbox and origin.edition in ("", edition.label):
            place = {"page": origin.page, "bbox": origin.bbox.split(), "read": origin.printed}
            yield Spot.model_validate(
                place | {"resource": edition.resource(name), "key": key, "column": column}
            )
