"""`validation/errata/<catalogue>.toml`: where the print or its conversion is wrong, and the proof."""

from typing import Literal, Self

from pydantic import Field, model_validator

from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.edition import DocumentHash, has_lapsed
from beltpipe.specs.loading import Label, Name, Spec, load_spec
from beltpipe.specs.tables import Scalar


class ErratumSpec(Spec):
    id: str = Field(min_length=1)
    blame: Literal["maker", "conversion", "unknown"]
    proof: str = Field(min_length=1)
    edition: Label | None = None
    table: Name | None = None
    # With `key` and `column` it is about a value. Without them, `printed` and `corrected` list
    # neighbouring cells of one printed row. Without a table it is a note on `section`.
    key: dict[Name, Scalar | list[Scalar]] = {}
    column: Name | None = None
    # The printed cell of one document. It then finds the value, and `key` only describes it.
    document: DocumentHash | None = None
    page: int | None = None
    bbox: Box | None = None
    section: str = ""
    printed: Scalar | list[str]
    corrected: Scalar | list[str] | None = None
    suspect: bool = False
    by: str = ""

    @property
    def kind(self) -> str:
        if self.suspect:
            return "suspect"
        return "correction" if self.table and self.corrected is not None else "note"

    @property
    def is_about_cells(self) -> bool:
        return isinstance(self.printed, list)

    @model_validator(mode="after")
    def _check(self) -> Self:
        place = (self.document, self.page, self.bbox)
        if any(place) and not all((*place, self.edition, self.column)):
            raise ValueError("`document`, `page` and `bbox` go together, and with `edition` and `column`")
        if isinstance(self.printed, list):
            same_length = isinstance(self.corrected, list) and len(self.corrected) == len(self.printed)
            if not (self.table and self.printed and same_length) or self.key or self.suspect:
                raise ValueError("a list of printed cells needs a table, no key, and as many corrected cells")
        elif self.table:
            if not ((self.key or self.bbox) and self.column) or isinstance(self.corrected, list):
                raise ValueError("name the value with `key` and `column`, or list the printed cells")
            if self.suspect == (self.corrected is not None):
                raise ValueError("give either `corrected` or `suspect = true`")
        return self


class ErrataSpec(Spec):
    errata: list[ErratumSpec] = []

    @model_validator(mode="after")
    def _check(self) -> Self:
        ids = [erratum.id for erratum in self.errata]
        if twice := sorted({name for name in ids if ids.count(name) > 1}):
            raise ValueError(f"the id {twice[0]} is used twice. Give each erratum its own")
        return self


def load_errata(edition: Edition) -> list[ErratumSpec]:
    """The errata that hold for this edition and its present document."""
    errata = load_spec(edition.errata, ErrataSpec).errata
    return [e for e in errata if e.edition in (None, edition.label) and not has_lapsed(edition, e.document)]
