"""What a stage reports when the data fails a check."""

from collections.abc import Iterable
from dataclasses import dataclass

from beltdata.errors import CheckError
from beltpipe.documents.grid import Box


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


class StageFailedError(CheckError):
    """All that one stage found wrong, at once."""

    def __init__(self, failures: Iterable[Failure]) -> None:
        self.failures = tuple(failures)
        super().__init__("\n".join(failure.message for failure in self.failures))
