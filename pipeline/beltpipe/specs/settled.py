"""`settled.toml` in an edition's folder: what a person decided about the doubts of one document."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from beltpipe.failures import Doubt, DoubtKind
from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.loading import Spec, load_spec

# A later reader may draw the same cell's box a little differently.
MIN_SHARED_AREA = 0.5


class Decision(Spec):
    """Accepts what was read at one spot or, with `corrected`, says what the page shows there."""

    document: Annotated[str, Field(pattern=r"^[0-9a-f]{12,64}$")]  # its SHA-256, or the start of that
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

    def settles(self, sha256: str, doubt: Doubt) -> bool:
        """A decision lapses with its document, and when the reader no longer reads what was judged."""
        shared = boxes.area(boxes.intersection(self.bbox, doubt.bbox))
        return (
            sha256.startswith(self.document)
            and (self.kind, self.page, self.read) == (doubt.kind, doubt.page, doubt.read)
            and shared >= MIN_SHARED_AREA * max(boxes.area(self.bbox), boxes.area(doubt.bbox))
        )


class Settled(Spec):
    settled: list[Decision] = []

    def find(self, sha256: str, doubt: Doubt) -> Decision | None:
        return next((each for each in reversed(self.settled) if each.settles(sha256, doubt)), None)


def load_settled(edition: Edition) -> Settled:
    return load_spec(edition.settled, Settled)


def how_to_settle(edition: Edition, sha256: str, doubt: Doubt) -> str:
    """The end of a doubt's message."""
    import tomlkit

    entry = {"document": sha256[:16], "kind": doubt.kind, "page": doubt.page}
    entry |= {"bbox": [round(edge, 1) for edge in doubt.bbox], "read": doubt.read}
    lines = tomlkit.dumps({"settled": [entry]}).strip().splitlines()
    if doubt.kind in ("cell", "constant"):
        lines.append('# corrected = "what the page shows"')
    cure = f"Settle it in `beltpipe review`, or accept it by adding to {edition.shown(edition.settled)}:"
    return "\n    ".join([cure, *lines])
