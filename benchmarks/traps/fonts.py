"""Fonts for the PDF writer: the standard ones, and embedded ones whose character map can be spoilt."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import reportlab
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFontFile

BOLD = {
    "Helvetica": "Helvetica-Bold",
    "Times-Roman": "Times-Bold",
    "Courier": "Courier-Bold",
    "Vera": "VeraBd",
}


@cache
def true_type(name: str) -> TTFontFile:
    return TTFontFile(str(Path(reportlab.__file__).parent / "fonts" / f"{name}.ttf"))


@dataclass(frozen=True)
class Font:
    name: str
    claims: tuple[tuple[str, str], ...] = ()
    """Pairs of a character as it looks and as the map gives it."""
    mapped: bool = True

    @property
    def embedded(self) -> bool:
        return self.name.startswith("Vera")

    @property
    def bold(self) -> "Font":
        return Font(BOLD.get(self.name, self.name), self.claims, self.mapped)

    def program(self) -> bytes:
        return Path(true_type(self.name).filename).read_bytes()

    def code(self, text: str) -> str:
        """The character codes, in hexadecimal."""
        if self.embedded:
            return "".join(f"{true_type(self.name).charToGlyph[ord(letter)]:04x}" for letter in text)
        return text.encode(pdfmetrics.getFont(self.name).encName).hex()

    def width(self, text: str, size: float) -> float:
        if self.embedded:
            return sum(true_type(self.name).charWidths[ord(letter)] for letter in text) * size / 1000
        return float(pdfmetrics.stringWidth(text, self.name, size))

    def character_map(self, letters: set[str]) -> bytes:
        claims, code_bytes = dict(self.claims), 2 if self.embedded else 1
        pairs = "".join(
            f"1 beginbfchar <{self.code(letter)}> <{ord(claims.get(letter, letter)):04x}> endbfchar\n"
            for letter in sorted(letters)
        )
        return (
            "/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapName /M def /CMapType 2 def\n"
            f"1 begincodespacerange <{'00' * code_bytes}> <{'ff' * code_bytes}> endcodespacerange\n{pairs}"
            "endcmap CMapName currentdict /CMap defineresource pop end end"
        ).encode()
