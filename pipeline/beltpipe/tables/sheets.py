"""The table reader's one input: a page's words and rules."""

from contextlib import closing
from pathlib import Path

from beltpipe.page import boxes
from beltpipe.page.pdf import open_pdf
from beltpipe.page.pdf_content import Content, read_contents
from beltpipe.page.pdf_fonts import UNKNOWN
from beltpipe.tables.model import Sheet
from beltpipe.tables.rules import find_rules
from beltpipe.tables.words import read_words

# A scan may carry a stamp or a page number as text.
MAX_GLYPHS_ON_A_SCAN = 120
MIN_OUTLINED_LETTERS = 60
MIN_SCAN_SHARE = 0.5


def page_count(path: Path) -> int:
    with closing(open_pdf(path)) as document:
        return len(document)


def read_sheet(path: Path, number: int) -> Sheet:
    """A page that cannot be read has no words, and `problems` that go on from "page 3 ..."."""
    ((_, content),) = read_contents(path, [number])
    if isinstance(content, Exception):
        return Sheet((0, 0, 0, 0), [], problems=[unreadable(content)])
    return _scanned(path, number, content) if _lacks_text_layer(content) else sheet_of(content)


def unreadable(error: Exception) -> str:
    cause = " ".join(str(error).split())[:100] or type(error).__name__
    return f"cannot be read ({cause}). Print it to a new PDF and try that."


def sheet_of(content: Content) -> Sheet:
    words, typed_rules = read_words(content.glyphs)
    level, upright = find_rules(content, typed_rules)
    # An invisible text layer was made by somebody's OCR.
    is_ocr = content.invisible_glyphs > len(content.glyphs) / 2
    return Sheet(content.box, words, level, upright, content.curves, is_ocr)


def _scanned(path: Path, number: int, content: Content) -> Sheet:
    from beltpipe.page import ocr
    from beltpipe.tables.scanned import scanned_sheet

    if not ocr.available():
        return Sheet(content.box, [], problems=[f"has no text layer and needs OCR. {ocr.HOW_TO_INSTALL}"])
    return scanned_sheet(path, number)


def _lacks_text_layer(content: Content) -> bool:
    letters = [glyph.text for glyph in content.glyphs if glyph.text.strip()]
    if letters.count(UNKNOWN) > len(letters) / 2:
        return True
    if len(letters) > MAX_GLYPHS_ON_A_SCAN or content.invisible_glyphs:
        return False
    pictured = sum(map(boxes.area, content.images)) / max(boxes.area(content.box), 1)
    outlined = sum(max(boxes.size(curve)) < 20 for curve in content.curves)
    if not letters:
        return pictured > 0 or outlined > MIN_OUTLINED_LETTERS / 4
    return pictured > MIN_SCAN_SHARE or outlined > MIN_OUTLINED_LETTERS + 3 * len(letters)
