"""What a generator makes, and what a scorer says of an answer to it."""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any

Json = dict[str, Any]


@dataclass(frozen=True)
class Case:
    name: str
    way: str
    """How this one of its kind was made."""
    suffix: str
    document: bytes
    truth: Json

    def save(self, folder: Path) -> Path:
        path = folder / f"{self.name}{self.suffix}"
        path.write_bytes(self.document)
        return path


class Outcome(StrEnum):
    RIGHT = "right"
    NEEDLESS = "needless doubt"
    DOUBTED = "doubted"
    SILENT = "silently wrong"


@dataclass(frozen=True)
class Score:
    faults: list[str]
    doubts: list[str]
    warned: bool
    """Whether the doubts would lead a person to every fault."""

    @property
    def outcome(self) -> Outcome:
        if self.faults:
            return Outcome.DOUBTED if self.warned else Outcome.SILENT
        return Outcome.NEEDLESS if self.doubts else Outcome.RIGHT
