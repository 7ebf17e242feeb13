"""Group a build's failures by table, figure or cell, worst first."""

import hashlib
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from itertools import takewhile
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel

from beltdata.errors import InputError
from beltpipe.failures import DoubtedReading, DoubtKind, Failure
from beltpipe.grouping import group_by
from beltpipe.page.grid import Box
from beltpipe.paths import Edition, Workspace
from beltpipe.specs.curves import load_curves
from beltpipe.specs.edition import document_hash
from beltpipe.specs.tables import load_tables

View = Literal["note", "table", "figure", "cell"]
# What loses most comes first: a whole table, then a figure, then a value.
_GRAVITY: tuple[View, ...] = ("table", "figure", "cell", "note")
_DETAIL_INDENT = "    "
# A sentence after the first that names a file or a command, and all that follows it.
_TYPED_CURE = re.compile(r"(?<=\.) (?=[A-Z](?:(?!\. ).)*(?:\.toml|`beltpipe |docs/|add the hints)).*")


class Target(BaseModel):
    """What a decision is about: a cell, or anything else that can be doubted."""

    kind: DoubtKind = "cell"
    page: int | None = None
    bbox: Box | None = None
    read: str = ""
    resource: str = ""
    key: str = ""
    column: str = ""

    @classmethod
    def of(cls, failure: Failure) -> "Target":
        place = vars(failure) | {"kind": failure.unapplied or "cell", "read": failure.printed}
        return cls.model_validate(place | (vars(failure.doubt) if failure.doubt else {}))

    @property
    def table(self) -> str:
        return self.resource.partition(".")[2]

    @property
    def doubt(self) -> DoubtedReading | None:
        """Its place, as a decision is matched against."""
        return DoubtedReading(self.kind, self.page, self.bbox, self.read) if self.page and self.bbox else None

    def locate(self, edition: Edition) -> dict[str, Any]:
        """The keys that bind a decision or an erratum to it."""
        bbox = [round(edge, 1) for edge in self.bbox or ()]
        return {"document": document_hash(edition), "page": self.page, "bbox": bbox} if bbox else {}

    def describe(self) -> str:
        thing = f"the {self.kind.replace('series', 'line')}" + f" “{self.read}”" * bool(self.read)
        return f"“{self.read}”" if self.kind == "cell" else thing


class QueueItem(NamedTuple):
    """All the failures about one table, figure or cell. A note holds those of one rule that have no place."""

    view: View
    edition: Edition | None
    name: str
    cell: object  # which cell of the table
    failures: list[Failure]

    @property
    def is_doubt(self) -> bool:
        return all(failure.doubt for failure in self.failures)

    @property
    def spot(self) -> Target:
        return Target.of(max(self.failures, key=lambda failure: bool(failure.column)))

    def as_json(self) -> dict[str, Any]:
        return {
            "id": hashlib.sha256(repr(self[:-1]).encode()).hexdigest()[:12],
            "view": self.view,
            "catalogue": self.failures[0].catalogue,
            "edition": self.failures[0].edition,
            "name": self.name,
            "rule": "doubt" if self.is_doubt else next(f.rule for f in self.failures if not f.doubt),
            "is_doubt": self.is_doubt,
            "spot": self.spot.model_dump(),
            "findings": [describe_failure(failure) for failure in self.failures],
        }


def describe_failure(failure: Failure) -> dict[str, Any]:
    """Describe a failure for the page. `wrong` is its message without the place and the lines to type."""
    first, *rest = failure.message.split("\n")
    first = re.sub(rf"^{re.escape(f'{failure.catalogue} {failure.edition}')}, .*?: ", "", first)
    details = takewhile(lambda line: line.startswith(_DETAIL_INDENT), rest)
    seen = failure.doubt.seen if failure.doubt else ()
    return {
        "wrong": list(seen) or [strip_typed_cure(first), *map(str.strip, details)],
        "message": failure.message,
        "kind": " and ".join(sorted({str(getattr(each, "kind", "other")) for each in seen})),
        "doubt": Target.of(failure).model_dump() if failure.doubt else None,
    }


def strip_typed_cure(text: str) -> str:
    """Remove the advice to edit a file or run a command, for which the workbench has buttons."""
    return _TYPED_CURE.sub("", text)


def make_queue(workspace: Workspace, failures: Iterable[Failure]) -> list[QueueItem]:
    """Return failures before doubts, and otherwise in the order of the pages."""
    names = cache(_names)

    def locate(failure: Failure) -> tuple[View, Edition | None, str, object]:
        edition = workspace.edition(failure.catalogue, failure.edition) if failure.edition else None
        (view, name), spot = _subject(failure, *names(edition)), Target.of(failure)
        cell = (spot.page, spot.bbox) if spot.bbox else (spot.resource, spot.key, spot.column)
        return view, edition, name, cell if view == "cell" else None

    def rank(item: QueueItem) -> tuple[object, ...]:
        place = str(item.edition), item.spot.page or 0, (item.spot.bbox or ())[1::-1]
        return item.is_doubt, _GRAVITY.index(item.view), place

    return sorted((QueueItem(*key, own) for key, own in group_by(failures, locate).items()), key=rank)


def _names(edition: Edition | None) -> tuple[list[str], list[str]]:
    """The tables and the figures that there is a document to show of."""
    with suppress(InputError):  # the build has told what is wrong with the spec
        if edition and edition.pdf.is_file():
            return list(load_tables(edition).tables), list(load_curves(edition).figures)
    return [], []


def _subject(failure: Failure, tables: list[str], figures: list[str]) -> tuple[View, str]:
    name = failure.resource.partition(".")[2]
    if failure.figure in figures:
        return "figure", failure.figure
    is_cell = failure.doubt.kind in ("cell", "constant") if failure.doubt else failure.column and name
    if (is_cell or failure.unapplied) and failure.edition:
        return "cell", name
    return ("table", name) if name in tables else ("note", f"{failure.catalogue} {failure.rule}")
