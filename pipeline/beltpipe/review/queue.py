"""A build's failures as things to look at, worst first."""

import hashlib
import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from itertools import takewhile
from typing import Any, Literal

from beltdata.errors import InputError
from beltpipe.failures import Failure
from beltpipe.paths import Edition, Workspace
from beltpipe.review.cells import Rulings, Spot
from beltpipe.specs.curves import load_curves
from beltpipe.specs.figure_hints import load_hints
from beltpipe.specs.points import FIGURES
from beltpipe.specs.tables import load_tables

View = Literal["note", "table", "figure", "cell"]
# What loses most comes first: a whole table, then a figure, then a value.
_GRAVITY: tuple[View, ...] = ("table", "figure", "cell", "note")
_DETAIL_INDENT = "    "
_CURE_BY_FILE = re.compile(r"(?<=\.) If the print is wrong, add an erratum to \S+$")


@dataclass
class Item:
    """All the failures about one table, figure or cell. A note holds those of one rule that have no place."""

    view: View
    edition: Edition | None
    name: str
    failures: list[Failure] = field(default_factory=list)

    @property
    def is_doubt(self) -> bool:
        return all(failure.doubt for failure in self.failures)

    @property
    def spot(self) -> Spot:
        return Spot.of(max(self.failures, key=lambda failure: bool(failure.column)))

    def is_settled(self, rulings: Rulings) -> bool:
        def has_ruling(failure: Failure) -> bool:
            spot = Spot.of(failure)
            # To accept a reading answers a doubt, but not a rule that the value breaks.
            is_answered = rulings.decision(spot) if failure.doubt else rulings.shown(spot) != spot.read
            return bool(is_answered or (not failure.doubt and rulings.erratum(spot)))

        return all(map(has_ruling, self.failures))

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
            "findings": [finding(failure) for failure in self.failures],
        }


def finding(failure: Failure) -> dict[str, Any]:
    """A failure for a page. `wrong` is its message less the place, which is shown, and the lines to type."""
    first, *rest = failure.message.split("\n")
    first = re.sub(rf"^{re.escape(f'{failure.catalogue} {failure.edition}')}, .*?: ", "", first)
    first = _CURE_BY_FILE.sub("", first)
    details = takewhile(lambda line: line.startswith(_DETAIL_INDENT), rest)
    seen = failure.doubt.seen if failure.doubt else ()
    return {
        "wrong": list(seen) or [first, *map(str.strip, details)],
        "message": failure.message,
        "doubt": Spot.of(failure).model_dump() if failure.doubt else None,
    }


def queue_of(workspace: Workspace, failures: Iterable[Failure]) -> list[Item]:
    """Failures before doubts, and otherwise in the order of the pages."""
    names = cache(_names)
    items: dict[object, Item] = {}
    for failure in failures:
        edition = workspace.edition(failure.catalogue, failure.edition) if failure.edition else None
        view, name = _subject(failure, *names(edition))
        place = _cell_place(failure) if view == "cell" else name
        items.setdefault((view, edition, place), Item(view, edition, name)).failures.append(failure)

    def rank(item: Item) -> tuple[object, ...]:
        spot = item.spot
        return (
            item.is_doubt,
            _GRAVITY.index(item.view),
            str(item.edition),
            spot.page or 0,
            (spot.bbox or ())[1::-1],
        )

    return sorted(items.values(), key=rank)


def unread_figures(edition: Edition) -> list[str]:
    """Those of which the last build read nothing, though nobody has said that they are not printed."""
    if not (index := edition.points / FIGURES).is_file():
        return []
    read, hints = json.loads(index.read_bytes()), load_hints(edition, load_curves(edition))
    return [name for name, hint in hints.items() if name not in read and not hint.absent]


def _cell_place(failure: Failure) -> object:
    spot = Spot.of(failure)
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
    if is_cell and failure.edition:
        return "cell", name
    return ("table", name) if name in tables else ("note", f"{failure.catalogue} {failure.rule}")
