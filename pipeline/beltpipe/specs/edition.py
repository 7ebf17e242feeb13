"""`catalogue.toml` and an edition's optional `edition.toml`."""

from typing import Any, Literal

from beltpipe.specs.loading import Spec, load_spec
from beltpipe.workspace import Edition


class CatalogueSpec(Spec):
    maker: str
    title: str
    # Words that its pages must show, any one of them, to tell it from another catalogue.
    recognise: list[str] = []
    decimal_mark: Literal[",", "."] = "."


class TableHint(Spec):
    page: int | None = None
    # Which of the matching tables on that page, from 1.
    number: int | None = None


class EditionSpec(Spec):
    decimal_mark: Literal[",", "."] | None = None
    # A table's or curve's short name, and the earlier edition to take it from.
    carry_over: dict[str, str] = {}
    # Printed tables that this edition no longer has.
    dropped: list[str] = []
    tables: dict[str, TableHint] = {}
    # Hints for figures, checked by the curve specs.
    figures: dict[str, dict[str, Any]] = {}


def load_catalogue(edition: Edition) -> CatalogueSpec:
    return load_spec(edition.specs / "catalogue.toml", CatalogueSpec)


def load_edition(edition: Edition) -> EditionSpec:
    return load_spec(edition.folder / "edition.toml", EditionSpec)


def decimal_mark(edition: Edition) -> str:
    return load_edition(edition).decimal_mark or load_catalogue(edition).decimal_mark
