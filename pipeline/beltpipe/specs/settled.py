"""`settled.toml` in an edition's folder: what a person decided about the readings of one document."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from beltpipe.failures import DoubtedReading, DoubtKind, Failure
from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.edition import HASH_DIGITS, DocumentHash, EditionSpec, has_lapsed, lapsed_hints
from beltpipe.specs.errata import ErrataSpec
from beltpipe.specs.loading import Spec, load_spec

# A later reader may draw the same cell's box a little differently.
MIN_SHARED_AREA = 0.5
# The lines of a family have similar boxes, so only this much overlap shows a line to be the same one.
SAME_LINE_AREA = 0.97
FIGURE_KINDS = ("chart", "series", "zone")


class Decision(Spec):
    """Accepts what was read at one place or, with `corrected`, says what the page shows there."""

    document: DocumentHash
    kind: DoubtKind
    page: Annotated[int, Field(ge=1)]
    bbox: Box
    read: str = ""
    corrected: str | None = None
    by: str = ""
    note: str = ""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.corrected is not None and self.kind not in ("cell", "constant"):
            raise ValueError("only a cell or a constant can be `corrected`. Use hints for the rest")
        return self

    def is_about(self, other: "DoubtedReading | Decision") -> bool:
        """Whether both concern one printed thing. Only a cell is alone in its box; `read` tells the rest."""
        shared = overlap(self.bbox, other.bbox) if (self.kind, self.page) == (other.kind, other.page) else 0
        if self.kind == "cell" or self.read == other.read:
            return shared >= MIN_SHARED_AREA
        return self.kind in ("series", "zone") and shared >= SAME_LINE_AREA

    def is_among(self, records: Iterable[Mapping[str, Any]]) -> bool:
        """Whether it is one of the `settled` records that a bundle keeps."""
        own = self.model_dump(mode="json", include={"kind", "page", "bbox", "read"})
        return any(own.items() <= record.items() for record in records)

    def describe(self) -> str:
        thing = f"the {self.kind}" + f" “{self.read}”" * bool(self.read)
        done = f"Accepted {thing}" if self.corrected is None else f"Corrected {thing} to “{self.corrected}”"
        return f"{done} on page {self.page}"


class Settled(Spec):
    settled: list[Decision] = []

    def find(self, sha256: str, doubt: DoubtedReading, is_renamed: bool = False) -> Decision | None:
        """Return the decision that settles the doubt, if there is one.

        An acceptance holds only for the reading that was judged, unless a person has since named the line.
        """
        own = (each for each in reversed(self.settled) if sha256.startswith(each.document))
        last = next((each for each in own if each.is_about(doubt)), None)
        holds = last and (is_renamed or last.corrected is not None or last.read == doubt.read)
        return last if holds else None


def overlap(one: Box, other: Box) -> float:
    """The share of the larger box that the two have in common."""
    return boxes.area(boxes.intersection(one, other)) / max(boxes.area(one), boxes.area(other), 1e-9)


def load_settled(edition: Edition) -> Settled:
    """The decisions in force: those about the edition's present PDF, and of several on one thing the last."""
    given = [d for d in load_spec(edition.settled, Settled).settled if not has_lapsed(edition, d.document)]
    return Settled(settled=[one for k, one in enumerate(given) if not any(map(one.is_about, given[k + 1 :]))])


def unapplied_failure(edition: Edition, decision: Decision, why: str) -> Failure:
    place = [round(edge, 1) for edge in decision.bbox]
    message = (
        f"{edition}, page {decision.page}: the decision on the {decision.kind} “{decision.read}” at {place} "
        f"cannot be applied: {why}. Withdraw it in `beltpipe review`, or mend or remove it in "
        f"{edition.shown(edition.settled)}."
    )
    where = {"page": decision.page, "bbox": decision.bbox, "printed": decision.read}
    return Failure.of(edition, "", "decision not applied", message, unapplied=decision.kind, **where)


def how_to_settle(edition: Edition, sha256: str, doubt: DoubtedReading) -> str:
    """The end of a doubt's message: the entry that would accept it."""
    import tomlkit

    entry = {"document": sha256[:HASH_DIGITS], "kind": doubt.kind, "page": doubt.page}
    entry |= {"bbox": [round(edge, 1) for edge in doubt.bbox], "read": doubt.read}
    lines = tomlkit.dumps({"settled": [entry]}).strip().splitlines()
    if doubt.kind in ("cell", "constant"):
        lines.append('# corrected = "what the page shows"')
    cure = f"Settle it in `beltpipe review`, or accept it by adding to {edition.shown(edition.settled)}:"
    return "\n    ".join([cure, *lines])


def describe_lapsed(edition: Edition) -> list[str]:
    """Return a sentence for each. None of them is applied."""
    decisions = load_spec(edition.settled, Settled).settled
    errata = load_spec(edition.errata, ErrataSpec).errata
    hints = lapsed_hints(edition, load_spec(edition.hints, EditionSpec))
    found = [(each.describe(), edition.settled) for each in decisions if has_lapsed(edition, each.document)]
    found += [(f"The hints for {section[:-1]} {name}", edition.hints) for section, name in hints]
    own = (each for each in errata if each.edition == edition.label and has_lapsed(edition, each.document))
    found += [(f"The erratum {each.id}", edition.errata) for each in own]
    return [f"{what} ({edition.shown(path)})" for what, path in found]
