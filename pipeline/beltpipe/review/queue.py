"""Group a build's failures by table, figure or cell, worst first."""

import hashlib
import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from itertools import takewhile
from typing import Any, Literal

from pydantic import BaseModel

from beltdata.errors import InputError
from beltpipe.failures import DoubtedReading, DoubtKind, Failure
from beltpipe.page.grid import Box
from beltpipe.paths import Edition, Workspace
from beltpipe.specs.curves import load_curves
from beltpipe.specs.figure_hints import load_hints
from beltpipe.specs.points import FIGURES
from beltpipe.specs.tables import load_tables

View = Literal["note", "table", "figure", "cell"]
# What loses most comes first: a whole table, then a figure, then a value.
_GRAVITY: tuple[View, ...] = ("table", "figure", "cell", "note")
_DETAIL_INDENT = "    "
_CURE_BY_FILE = re.compile(r"(?<=\.) If the print is wrong, add an erratum to \S+$")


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
        doubt, row = (
            failure.doubt,
            {"resource": failure.resource, "key": failure.key, "column": failure.column},
        )
        if doubt:
            return cls(kind=doubt.kind, page=doubt.page, bbox=doubt.bbox, read=doubt.read, **row)
        return cls(
            kind=failure.unapplied or "cell",
            page=failure.page,
            bbox=failure.bbox,
            read=failure.printed,
            **row,
        )

    @property
    def table(self) -> str:
        return self.resource.partition(".")[2]

    @property
    def doubt(self) -> DoubtedReading | None:
        """Its place, as a decision is matched against."""
        return DoubtedReading(self.kind, self.page, self.bbox, self.read) if self.page and self.bbox else None

    @property
    def rounded_box(self) -> list[float]:
        return [round(edge, 1) for edge in self.bbox or ()]

    def describe(self) -> str:
        quoted = f"“{self.read}”"
        return (
            quoted
            if self.kind == "cell"
            else f"the {self.kind.replace('series', 'line')}" + f" {quoted}" * bool(self.read)
        )


@dataclass
class QueueItem:
    """All the failures about one table, figure or cell. A note holds those of one rule that have no place."""

    view: View
    edition: Edition | None
    name: str
    failures: list[Failure] = field(default_factory=list)

    @property
    def is_doubt(self) -> bool:
        return all(failure.doubt for failure in self.failures)

    @property
    def spot(self) -> Target:
        return Target.of(max(self.failures, key=lambda failure: bool(failure.column)))

    def as_json(self) -> dict[str, Any]:
        first = self.failures[0]
        place = (self.view, str(self.edition), self.name, _cell_place(first) if self.view == "cell" else "")
        return {
            "id": hashlib.sha256(repr(place).encode()).hexdigest()[:12],
            "view": self.view,
            "catalogue": first.catalogue,
            "edition": first.edition,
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
    first = _CURE_BY_FILE.sub("", first)
    details = takewhile(lambda line: line.startswith(_DETAIL_INDENT), rest)
    seen = failure.doubt.seen if failure.doubt else ()
    return {
        "wrong": list(seen) or [first, *map(str.strip, details)],
        "message": failure.message,
        "kind": " and ".join(sorted({str(getattr(each, "kind", "other")) for each in seen})),
        "doubt": Target.of(failure).model_dump() if failure.doubt else None,
    }


def make_queue(workspace: Workspace, failures: Iterable[Failure]) -> list[QueueItem]:
    """Return failures before doubts, and otherwise in the order of the pages."""
    names = cache(_names)
    items: dict[object, QueueItem] = {}
    for failure in failures:
        edition = workspace.edition(failure.catalogue, failure.edition) if failure.edition else None
        view, name = _subject(failure, *names(edition))
        place = _cell_place(failure) if view == "cell" else name
        items.setdefault((view, edition, place), QueueItem(view, edition, name)).failures.append(failure)

    def rank(item: QueueItem) -> tuple[object, ...]:
        spot = item.spot
        return (
            item.is_doubt,
            _GRAVITY.index(item.view),
            str(item.edition),
            spot.page or 0,
            (spot.bbox or ())[1::-1],
        )

    return sorted(items.values(), key=rank)


def list_unread_figures(edition: Edition) -> list[str]:
    """Return the figures of which the last build read nothing, and which are not said to be absent."""
    if not (index := edition.points / FIGURES).is_file():
        return []
    read, hints = json.loads(index.read_bytes()), load_hints(edition, load_curves(edition))
    return [name for name, hint in hints.items() if name not in read and not hint.absent]


def _cell_place(failure: Failure) -> object:
    spot = Target.of(failure)
    return (spot.page, spot.bbox) if spot.bbox else (spot.resource, spot.key, spot.column)


def _names(edition: Edition | None) -> tuple[list[str], list[str]]:
    """The tables and the figures that there is a document to show of."""
    try:
        if edition and edition.pdf.is_file():
            return list(load_tables(edition).tables), list(load_curves(edition).figures)
    except InputError:
        pass  # the build has told what is wrong with the spec
    return [], []


def _subject(failure: Failure, tables: list[str], figures: list[str]) -> tuple[View, str]:
    name = failure.resource.partition(".")[2]
    if failure.figure in figures:
        return "figure", failure.figure
    is_cell = failure.doubt.kind in ("cell", "constant") if failure.doubt else failure.column and name
    if (is_cell or failure.unapplied) and failure.edition:
        return "cell", name
    return ("table", name) if name in tables else ("note", f"{failure.catalogue} {failure.rule}")
