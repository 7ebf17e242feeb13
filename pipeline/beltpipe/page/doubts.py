"""A reason not to trust a reading: its kind and box for programs, and a sentence for people."""

from enum import StrEnum
from typing import Self

from beltpipe.page.grid import Box


class Doubt(str):
    """It is its sentence, so it prints and is stored as text. Logic reads `kind`, never the sentence.

    Each reader lists its kinds in an enumeration of its own.
    """

    kind: StrEnum
    bbox: Box

    def __new__(cls, kind: StrEnum, bbox: Box, sentence: str) -> Self:
        doubt = super().__new__(cls, sentence)
        doubt.kind, doubt.bbox = kind, bbox
        return doubt

    def __reduce__(self) -> tuple[type[Self], tuple[StrEnum, Box, str]]:
        return type(self), (self.kind, self.bbox, str(self))


class TextDoubt(StrEnum):
    """Why a word of a page may not be what a person reads there."""

    HIDDEN = "hidden"  # in part
    OVERPRINTED = "overprinted"
    CROSSED = "crossed"  # by a line
    FONT = "font"  # its glyphs are not the characters that the font claims
    OCR = "ocr"  # OCR is unsure, or the shapes speak against it
    COLUMN = "column"  # it does not fit among the numbers above and below it
    SCRIPT = "script"  # the OCR model does not know its script

    def saying(self, sentence: str) -> Doubt:
        """Make a doubt that gets its box from the word to which it is added."""
        return Doubt(self, (0, 0, 0, 0), sentence)


def doubt_reading(text: str, why: str, kind: TextDoubt = TextDoubt.OCR) -> Doubt:
    """Make a doubt about what OCR has read. `why` ends its sentence."""
    return kind.saying(f"It is read as “{text}” from a picture, {why}.")
