"""One table as the build reads it, and the actions that say which printed tables are its parts."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

from beltdata.errors import InputError
from beltpipe.paths import Edition
from beltpipe.review.hints import HintAction, apply_common_action, hints_view, save_hint
from beltpipe.review.pages import check_has_ink
from beltpipe.review.queue import Target, describe_failure
from beltpipe.specs.edition import PartHint, TableHint, load_edition
from beltpipe.specs.loading import check_names
from beltpipe.specs.settled import MIN_SHARED_AREA, overlap
from beltpipe.specs.tables import TableSpec, load_tables
from beltpipe.stages.extract.edition_reader import EditionReader
from beltpipe.stages.extract.records import Record
from beltpipe.stages.extract.resource import key_text
from beltpipe.stages.extract.trial import try_with_records
from beltpipe.stages.extract.unapplied import find_unapplied_hints

_PART_ACTIONS = {"choose": "Chose", "pass_over": "Passed over", "point_at": "Pointed at"}


def table_view(edition: Edition, name: str) -> dict[str, Any]:
    (trial, records), spec = try_with_records(edition, name), load_tables(edition).tables[name]
    hint = load_edition(edition).tables.get(name, TableHint())
    unapplied = find_unapplied_hints(EditionReader(edition), [name]) if hint.parts else ()
    return {
        **asdict(replace(trial, failures=[])),
        **hints_view(edition, name, hint),
        "title": spec.title,
        "findings": [describe_failure(failure) for failure in (*trial.failures, *unapplied)],
        "caption_columns": [column for column, declared in spec.columns.items() if declared.is_context],
        "cells": [target.model_dump() for target in _cells(edition.resource(name), spec, records)],
    }


def _cells(resource: str, spec: TableSpec, records: list[Record]) -> Iterator[Target]:
    """Each printed cell once, though many rows may share it, so that any can be corrected."""
    seen = set()
    for record in records:
        key = key_text(record, spec)
        # A cell that gives several values is listed for one that it gives alone, or else for a number.
        ranks = {name: (bool(own.spot.members), isinstance(own.value, str)) for name, own in record.items()}
        for column in sorted(record, key=ranks.__getitem__):
            entry = record[column]
            for cell in entry.spot.members or (entry.spot,):
                if cell.bbox and cell.method != "hint" and (cell.page, cell.bbox) not in seen:
                    seen.add((cell.page, cell.bbox))
                    yield Target(
                        page=cell.page,
                        bbox=cell.bbox,
                        read=cell.text,
                        resource=resource,
                        key=key,
                        column=column,
                    )


def apply_table_action(edition: Edition, name: str, action: HintAction) -> str:
    """Write the action's hint, and return a summary. Raises `InputError` if the build could not apply it."""
    check_names(edition.hints, "table", [name], load_tables(edition).tables)
    hint = load_edition(edition).tables.get(name, TableHint())
    if action.do not in _PART_ACTIONS:
        return apply_common_action(edition, name, hint, action)
    check_has_ink(edition, action.page, action.box)
    bbox = [round(edge, 1) for edge in action.box]
    part = PartHint.model_validate(
        {"action": action.do, "page": action.page, "bbox": bbox, "keys": action.keys, "by": action.by}
    )
    others = [
        old
        for old in hint.parts
        if old.action == "take" or old.page != part.page or overlap(old.bbox, part.bbox) < MIN_SHARED_AREA
    ]
    before = list(find_unapplied_hints(EditionReader(edition), [name]))
    save_hint(edition, name, hint, action.by, parts=[*others, part])
    if any(failure not in before for failure in find_unapplied_hints(EditionReader(edition), [name])):
        raise InputError("No table can be read in that box. Drag it round the whole table, with its header.")
    return f"{_PART_ACTIONS[action.do]} a table on page {action.page}"
