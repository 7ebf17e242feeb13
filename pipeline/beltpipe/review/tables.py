"""One table as the build reads it, and the actions that say which printed tables are its parts."""

import sys
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

from beltdata.errors import InputError
from beltpipe.failures import Failure
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.review.cells import write_decisions
from beltpipe.review.hints import HintEditor
from beltpipe.review.pages import check_has_ink
from beltpipe.review.queue import Target, describe_failure
from beltpipe.specs.edition import TableHint, load_edition
from beltpipe.specs.loading import check_names
from beltpipe.specs.settled import MIN_SHARED_AREA, overlap
from beltpipe.specs.tables import Scalar, load_tables
from beltpipe.stages.extract.edition_reader import EditionReader
from beltpipe.stages.extract.stage import find_unapplied_hints
from beltpipe.stages.extract.trial import try_with_parts
from beltpipe.views.spelling import counted

_PART_ACTIONS = {"choose": "Chose", "pass_over": "Passed over", "point_at": "Pointed at"}


def table_view(edition: Edition, subject: str) -> dict[str, Any]:
    """Its parts and rows; and each printed cell of the parts that are used, so that any can be corrected."""
    (trial, parts), spec = try_with_parts(edition, subject, sys.maxsize), load_tables(edition).tables[subject]
    hint = load_edition(edition).tables.get(subject, TableHint())
    failures = [*trial.failures, *(_list_unapplied(edition, subject) if hint.parts else ())]
    rows = (row for read in parts if read.state == "used" for row in read.part.rows)
    cells = {(one.page, one.bbox): one.text for row in rows for cell in row for one in cell.members or [cell]}
    return {
        **asdict(replace(trial, failures=[])),
        **HintEditor(edition, subject, hint).view(),
        "title": spec.title,
        "findings": list(map(describe_failure, failures)),
        "caption_columns": [column for column, declared in spec.columns.items() if declared.is_context],
        "cells": [
            {"page": page, "bbox": bbox, "read": text, "resource": edition.resource(subject)}
            for (page, bbox), text in cells.items()
            if bbox
        ],
    }


def list_actions(edition: Edition, subject: str, by: str = "") -> dict[str, Callable[..., str]]:
    """Each action returns a summary, or raises `InputError` if the build could not apply it."""
    check_names(edition.hints, "table", [subject], load_tables(edition).tables)
    hint = load_edition(edition).tables.get(subject, TableHint())
    editor = HintEditor(edition, subject, hint, by)

    def mark_part(do: str, page: int, box: Box, keys: dict[str, Scalar] | None = None) -> str:
        check_has_ink(edition, page, box)
        new = {"action": do, "page": page, "bbox": [round(at, 1) for at in box], "keys": keys or {}, "by": by}
        same = (old for old in hint.parts if old.page == page and overlap(old.bbox, box) >= MIN_SHARED_AREA)
        replaced, before = [old for old in same if old.action != "take"], _list_unapplied(edition, subject)
        editor.save(parts=[*(old for old in hint.parts if old not in replaced), new])
        if any(failure not in before for failure in _list_unapplied(edition, subject)):
            raise InputError(
                "No table can be read in that box. Drag it round the whole table and its header."
            )
        return f"{_PART_ACTIONS[do]} a table on page {page}"

    def accept(spots: list[Target]) -> str:
        doubted = [each["doubt"] for each in table_view(edition, subject)["findings"]]
        if not spots or any(spot.model_dump() not in doubted for spot in spots):
            raise InputError("Tick some of the readings that are in doubt.")
        write_decisions(edition, spots, {"by": by})
        return f"Accepted {counted(len(spots), 'reading')}"

    return editor.actions | dict.fromkeys(_PART_ACTIONS, mark_part) | {"accept": accept}


def _list_unapplied(edition: Edition, name: str) -> list[Failure]:
    return list(find_unapplied_hints(EditionReader(edition), [name]))
