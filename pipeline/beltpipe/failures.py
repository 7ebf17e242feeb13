"""What a stage reports when the data fails a check."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, Self

from beltdata.errors import CheckError
from beltpipe.page.grid import Box
from beltpipe.paths import Edition

DoubtKind = Literal["cell", "table", "constant", "chart", "series", "zone"]


@dataclass(frozen=True)
class DoubtedReading:
    """A reading that the page does not bear out, and that a person can settle."""

    kind: DoubtKind
    page: int
    bbox: Box
    read: str  # a cell's or constant's text, or a series' or zone's label
    seen: tuple[str, ...] = ()


@dataclass(frozen=True)
class Failure:
    rule: str
    message: str  # stands alone: where, what, and what to do
    catalogue: str = ""
    resource: str = ""
    key: str = ""
    column: str = ""
    edition: str = ""
    page: int | None = None
    bbox: Box | None = None
    printed: str = ""
    picture: str = ""  # a crop of the page, as a path in the workspace
    figure: str = ""  # its name in curves.toml
    doubt: DoubtedReading | None = None
    unapplied: DoubtKind | None = None  # the kind of a decision at `page` and `bbox` that matches nothing

    @classmethod
    def of(cls, edition: Edition, name: str, rule: str, message: str, **about: Any) -> Self:
        """Make the failure of an edition's table, curve or constant; with no `name`, of the edition."""
        resource = edition.resource(name) if name else ""
        return cls(rule, message, edition.catalogue, resource, edition=edition.label, **about)


class StageFailedError(CheckError):
    """All that one stage found wrong, at once."""

    def __init__(self, failures: Iterable[Failure]) -> None:
        self.failures = tuple(failures)
        super().__init__("\n".join(failure.message for failure in self.failures))
