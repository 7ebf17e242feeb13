"""`catalogue.toml`, an edition's optional `edition.toml`, and the check of its PDF against DVC's pointer."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import Field, PositiveInt

from beltdata.errors import InputError
from beltpipe.grouping import group_by
from beltpipe.page import boxes
from beltpipe.page.cache import sha256_of
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.loading import Label, Name, Spec, load_spec
from beltpipe.specs.tables import Phrases, Scalar

MIN_COVERED_SHARE = 0.6
HASH_DIGITS = 16
# A PDF's SHA-256, or the start of that.
DocumentHash = Annotated[str, Field(pattern=r"^[0-9a-f]{12,64}$")]


class CatalogueSpec(Spec):
    maker: str
    title: str
    # Words that its pages must show, any one of them, to tell it from another catalogue.
    recognise: list[str] = []
    decimal_mark: Literal[",", "."] = "."


class Hint(Spec):
    """Help with one table or figure. With `document`, it lapses when the edition has another PDF."""

    document: DocumentHash | None = None
    # Who gave each key, such as `region`, whose value has no `by` of its own.
    by: dict[str, str] = {}


class PartHint(Spec):
    """What to do with the printed table in a box. With `take`, a spec reads the boxes and nothing else."""

    action: Literal["pass_over", "choose", "point_at", "take"]
    page: int = Field(ge=1)
    bbox: Box
    # The values that its caption should have given.
    keys: dict[Name, Scalar] = {}
    by: str = ""

    def covers(self, page: int | None, bbox: Box | None) -> bool:
        shared = boxes.area(bbox and boxes.intersection(self.bbox, bbox))
        return page == self.page and shared > MIN_COVERED_SHARE * boxes.area(bbox)


class TableHint(Hint):
    pages: list[int] = []
    # Printed tables to pass over, as messages name them: "page 4 table 2", "line 120".
    ignore: list[str] = []
    parts: list[PartHint] = []
    # For this document, in place of the spec's: columns by their place from 1, and the header's depth.
    positions: dict[Name, PositiveInt] = {}
    header_rows: PositiveInt | None = None


class KeptConstant(Spec):
    value: float
    edition: str


class OriginalText(Spec):
    """The whole text that a transcript was cut from."""

    sha256: str
    # Of the transcript's first lines, which hold its tables. `lines` is true only while they are unchanged.
    tables_sha256: str = ""
    # Where each run of lines begins: in the transcript, and in the original.
    lines: list[tuple[int, int]] = []


class EditionSpec(Spec):
    decimal_mark: Literal[",", "."] | None = None
    # A table's or curve's short name, and the earlier edition to take it from.
    carry_over: dict[str, Label] = {}
    # Tables, or parts of them, that this edition no longer prints.
    dropped: list[str] = []
    tables: dict[str, TableHint] = {}
    wordings: dict[str, Phrases] = {}
    # True for the edition that constants.toml was written from.
    constants_recorded_here: bool = False
    original: OriginalText | None = None
    # Constants that the engineer has read in this edition's text.
    constants: dict[str, float] = {}
    # The last known values of constants that an earlier edition changed; `new-edition` writes them.
    earlier_constants: dict[str, KeptConstant] = {}
    # Hints for figures, checked by the curve specs.
    figures: dict[str, dict[str, Any]] = {}

    @property
    def pointed_boxes(self) -> dict[int, list[Box]]:
        """By page, the boxes in which a person says that a table stands."""
        parts = (part for hint in self.tables.values() for part in hint.parts if part.action == "point_at")
        return {page: [part.bbox for part in own] for page, own in group_by(parts, lambda p: p.page).items()}


def load_catalogue(edition: Edition) -> CatalogueSpec:
    return load_spec(edition.specs / "catalogue.toml", CatalogueSpec)


def load_edition(edition: Edition) -> EditionSpec:
    """The edition's settings, without the hints that were given for another document."""
    spec = load_spec(edition.hints, EditionSpec)
    for section, name in lapsed_hints(edition, spec):
        del getattr(spec, section)[name]
    return spec


def lapsed_hints(edition: Edition, spec: EditionSpec) -> list[tuple[str, str]]:
    """The section and name of each hint that was given for another document."""
    documents = {("tables", name): hint.document for name, hint in spec.tables.items()}
    for name, hint in spec.figures.items():
        documents["figures", name] = next((hint[key] for key in hint if key.lower() == "document"), None)
    return [key for key, document in documents.items() if has_lapsed(edition, document)]


def document_hash(edition: Edition) -> str:
    """The start of the PDF's SHA-256, as decisions record it. Empty for an edition with no PDF."""
    return sha256_of(edition.pdf)[:HASH_DIGITS] if edition.pdf.is_file() else ""


def has_lapsed(edition: Edition, document: object) -> bool:
    """Whether `document` is the hash of a PDF other than the edition's."""
    if not (document and edition.pdf.is_file()):
        return bool(document) and not edition.pointer.exists()  # a PDF that DVC has yet to fetch may be it
    return not sha256_of(edition.pdf).startswith(str(document).lower())


def decimal_mark(edition: Edition) -> str:
    return load_edition(edition).decimal_mark or load_catalogue(edition).decimal_mark


def carried_from(edition: Edition) -> list[Edition]:
    """Return the other editions that this one takes a table or a figure from."""
    try:
        labels = set(load_edition(edition).carry_over.values()) - {edition.label}
    except InputError:  # the stages tell what is wrong with the hints
        return []
    folders = sorted(path for path in edition.specs.iterdir() if path.name in labels)
    return [replace(edition, label=folder.name) for folder in folders if folder.is_dir()]


def find_carrying_edition(edition: Edition, name: str, aliases: Iterable[str | None] = ()) -> Edition:
    """Return the edition that a table or figure is carried over from, which must print it itself."""
    older = replace(edition, label=load_edition(edition).carry_over[name])
    if older not in carried_from(edition) or {name, *aliases} & load_edition(older).carry_over.keys():
        raise InputError(
            f"{edition.shown(edition.hints)}: {name} cannot be carried over from {older.label!r}. "
            "Name an edition that has a folder here and that does not carry it over itself."
        )
    return older


def check_pdf(edition: Edition) -> None:
    """Refuse a PDF that is absent or differs from its pointer, as after `git pull` with no `dvc pull`."""
    if not edition.pointer.exists():
        return
    pdf, pointer = edition.shown(edition.pdf), edition.shown(edition.pointer)
    fetch = f'dvc pull "{pointer}"'
    named = re.findall(rb"^[- ] md5: ([0-9a-f]{32})", edition.pointer.read_bytes(), re.MULTILINE)
    if len(named) != 1:
        raise InputError(
            f"{edition}: {pointer} does not name one document, as after a merge of two. "
            f"Keep the right one with git, and run: {fetch}"
        )
    if not edition.pdf.exists():
        raise InputError(
            f"{edition}: {pdf} is tracked by DVC, and is not on this machine. "
            f"Fetch it with: {fetch} (once its owner has run `dvc push`)."
        )
    with edition.pdf.open("rb") as file:
        found = hashlib.file_digest(file, lambda: hashlib.md5(usedforsecurity=False)).hexdigest()
    if found != named[0].decode():
        raise InputError(
            f"{edition}: {pdf} is not the document that its pointer {edition.pointer.name} names. "
            f"If a colleague replaced it, fetch theirs with: {fetch}. "
            f'If you replaced it yourself, record that with: dvc add "{pdf}"'
        )
