"""One spot on a page: what has been decided about it, and the edits that decide it."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from beltdata.errors import InputError
from beltdata.text.numbers import parse_number
from beltpipe.failures import Doubt, DoubtKind, Failure
from beltpipe.folders import cell_text
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.review.confinement import document_of
from beltpipe.review.editor import Edit
from beltpipe.specs.errata import ErrataSpec, ErratumSpec, load_errata
from beltpipe.specs.loading import Spec
from beltpipe.specs.phrases import slug
from beltpipe.specs.points import tidy_number
from beltpipe.specs.settled import Decision, Settled, load_settled
from beltpipe.specs.tables import Scalar, TableSpec, load_tables

HASH_DIGITS = 16


class Spot(BaseModel):
    """A cell, or anything else that can be doubted. In a transcript it has no page."""

    kind: DoubtKind = "cell"
    page: int | None = None
    bbox: Box | None = None
    read: str = ""
    resource: str = ""
    key: str = ""
    column: str = ""

    @classmethod
    def of(cls, failure: Failure) -> "Spot":
        cell = cls(resource=failure.resource, key=failure.key, column=failure.column)
        place: dict[str, Any]
        if doubt := failure.doubt:
            place = {"kind": doubt.kind, "page": doubt.page, "bbox": doubt.bbox, "read": doubt.read}
        else:
            place = {"page": failure.page, "bbox": failure.bbox, "read": failure.printed}
        return cell.model_copy(update=place)

    @property
    def table(self) -> str:
        return self.resource.partition(".")[2]


class Erratum(BaseModel):
    corrected: str  # empty where the right value cannot be proved, so that the print is only flagged
    proof: str
    blame: Literal["maker", "conversion", "unknown"] = "maker"


class Rulings:
    """What an edition's files say about its spots."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._decisions, self._errata = load_settled(edition).settled, load_errata(edition)
        self._tables = load_tables(edition).tables

    def decision(self, spot: Spot) -> Decision | None:
        if not (spot.page and spot.bbox and self._decisions):
            return None
        sha256, doubt = document_of(self._edition).sha256, Doubt(spot.kind, spot.page, spot.bbox, spot.read)
        # Once built, a corrected cell is known by its corrected text.
        about_it = (each for each in reversed(self._decisions) if spot.read in (each.read, each.corrected))
        return next((each for each in about_it if each.settles(sha256, replace(doubt, read=each.read))), None)

    def erratum(self, spot: Spot) -> ErratumSpec | None:
        """One that is about this cell of this edition alone. Others are left to an editor."""
        wanted = self._edition.label, spot.table, spot.column, self.key(spot)
        return next((e for e in self._errata if (e.edition, e.table, e.column, e.key) == wanted), None)

    def shown(self, spot: Spot) -> str:
        """What the page shows there, as far as is known."""
        decision = self.decision(spot)
        return spot.read if decision is None or decision.corrected is None else decision.corrected

    def key(self, spot: Spot) -> dict[str, Scalar] | None:
        """The row's key by column. None unless an erratum can name this cell."""
        spec, values = self._spec(spot), spot.key.split("|")
        if spec is None or spot.column not in spec.columns or not spot.key or len(values) != len(spec.key):
            return None
        return dict(zip(spec.key, map(_as_typed, values), strict=True))

    def _spec(self, spot: Spot) -> TableSpec | None:
        return self._tables.get(spot.table) if spot.kind == "cell" else None

    def view(self, spot: Spot) -> dict[str, Any]:
        decision, erratum, spec = self.decision(spot), self.erratum(spot), self._spec(spot)
        column = spec.columns.get(spot.column) if spec else None
        return {
            "title": spec.title if spec else "",
            "unit": column.unit if column else "",
            "key": list((self.key(spot) or {}).items()),
            "read": decision.read if decision else spot.read,
            "decision": decision and decision.model_dump(),
            "erratum": erratum and erratum.model_dump(),
        }

    def settling(self, spot: Spot, corrected: str | None, by: str) -> Edit:
        """Accept the reading or say what the page shows, in the place of any earlier decision."""
        if not (spot.page and spot.bbox):
            raise InputError(
                "Only a spot on a page can be settled. Write an erratum, or mend the transcript."
            )
        earlier = self.decision(spot)
        read = earlier.read if earlier else spot.read
        entry = {
            "document": document_of(self._edition).sha256[:HASH_DIGITS],
            "kind": spot.kind,
            "page": spot.page,
            "bbox": [round(edge, 1) for edge in spot.bbox],
            "read": read,
            **({} if corrected is None or corrected.strip() == read else {"corrected": corrected.strip()}),
            **({"by": by.strip()} if by.strip() else {}),
        }
        return Edit(self._edition.settled, Settled, partial(_replace_entry, "settled", earlier, entry))

    def reporting(self, spot: Spot, erratum: Erratum, by: str) -> list[Edit]:
        """An erratum for this edition alone. To blame the print is also to accept how it was read."""
        if (key := self.key(spot)) is None:
            raise InputError(f"This is no single value of a table. Edit {self._edition.errata.name} by hand.")
        if not erratum.proof.strip():
            raise InputError(
                "An erratum needs its proof: what in the catalogue shows that the print is wrong?"
            )
        earlier, right = self.erratum(spot), erratum.corrected.strip()
        is_number = self._tables[spot.table].columns[spot.column].type in ("number", "integer")
        name = slug(f"{self._edition.label} {spot.table} {spot.key} {spot.column}".replace("_", " "))
        entry = {
            "id": earlier.id if earlier else name,
            "edition": self._edition.label,
            "table": spot.table,
            "key": key,
            "column": spot.column,
            "printed": _as_typed(self.shown(spot), only_whole=True),
            **({"corrected": typed_number(right) if is_number else right} if right else {"suspect": True}),
            "blame": erratum.blame,
            "proof": erratum.proof.strip(),
        }
        edits = [Edit(self._edition.errata, ErrataSpec, partial(_replace_entry, "errata", earlier, entry))]
        return [*edits, self.settling(spot, None, by)] if spot.bbox and not self.decision(spot) else edits

    def withdrawing(self, spot: Spot) -> list[Edit]:
        found: list[tuple[Path, type[Spec], str, Spec | None]] = [
            (self._edition.errata, ErrataSpec, "errata", self.erratum(spot)),
            (self._edition.settled, Settled, "settled", self.decision(spot)),
        ]
        return [
            Edit(path, model, partial(_replace_entry, key, entry, None))
            for path, model, key, entry in found
            if entry
        ]


def _replace_entry(key: str, old: Spec | None, new: dict[str, Any] | None, data: dict[str, Any]) -> None:
    kept = [entry for entry in data.pop(key, []) if old is None or old.model_validate(entry) != old]
    if entries := [*kept, *filter(None, [new])]:
        data[key] = entries


def typed_number(text: str) -> int | float:
    """With either decimal mark. One that can be read two ways is refused."""
    return tidy_number(parse_number(text, decimal_mark=None))


def _as_typed(text: str, only_whole: bool = False) -> Scalar:
    """A number where that is spelt just the same. In print, a point may stand for thousands."""
    with suppress(ValueError, OverflowError):
        if cell_text(number := int(text) if only_whole else tidy_number(float(text))) == text:
            return number
    return text
