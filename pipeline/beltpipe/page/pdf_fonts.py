"""What a PDF font says about its characters, looked up once for each."""

import re
import unicodedata
from statistics import median

from pdfminer.pdffont import PDFFont, PDFType3Font, PDFUnicodeNotDefined

UNKNOWN = "\ufffd"
USUAL_WIDTH_EM = 0.52
_CREDIBLE_EM = (0.6, 1.6)
_BOLD = re.compile(r"bold|black|heavy|demi|-bd|cmbx|sfbx", re.IGNORECASE)
# Word processors give the Symbol font's characters private code points: U+F000 plus these.
_SYMBOL_BASE = 0xF000
_SYMBOLS = dict(
    zip(
        "abcdefghlmnpqrstwDFSW-\xa3\xb3\xb4\xb7\xb8\xb9\xbb\xc6\xd7\xa2\xae\xac",
        "αβχδεφγηλμνπθρστωΔΦΣΩ−≤≥×•÷≠≈∅·′→←",
        strict=True,
    )
) | {same: same for same in " 0123456789.,+=<>()[]%/°±"}


class Typeface(dict[int, tuple[str, float]]):
    """From a character's code to its text and its width, as a share of the font size."""

    def __init__(self, font: PDFFont) -> None:
        super().__init__()
        self.font = font
        self.name = str(getattr(font, "basefont", font.fontname))
        self.bold = bool(_BOLD.search(f"{self.name} {font.fontname}"))
        # A Type 3 font may state any size, and only its widths tell whether that is the true one.
        widths = [w for w in font.widths.values() if w] if isinstance(font, PDFType3Font) else []
        em = abs(median(widths) * font.hscale) / USUAL_WIDTH_EM if widths else 1.0
        self.em = 1.0 if _CREDIBLE_EM[0] < em < _CREDIBLE_EM[1] else em

    def __bool__(self) -> bool:
        return True

    def __missing__(self, code: int) -> tuple[str, float]:
        try:
            text = "".join(map(self._plain, self.font.to_unichr(code)))
        except PDFUnicodeNotDefined:
            text = UNKNOWN
        self[code] = (" " if text.isspace() else text.strip(), self.font.char_width(code))
        return self[code]

    def _plain(self, char: str) -> str:
        if "\ufb00" <= char <= "\ufb06":
            return unicodedata.normalize("NFKC", char)
        if ord(char) >= _SYMBOL_BASE and "symbol" in self.name.lower():
            return _SYMBOLS.get(chr(ord(char) - _SYMBOL_BASE), char)
        if char == "\xad":
            return "-"
        kind = unicodedata.category(char)
        return "" if kind == "Cf" else UNKNOWN if kind in ("Cc", "Cs") and not char.isspace() else char
