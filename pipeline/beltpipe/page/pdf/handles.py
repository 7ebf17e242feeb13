"""The PDFs that this process holds open in pdfium: the most recently used few, all behind one lock."""

import os
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import pypdfium2 as pdfium

from beltdata.errors import InputError
from beltpipe.page.cache import sha256_of
from beltpipe.page.grid import Box
from beltpipe.page.pdf.annotations import flatten_page
from beltpipe.page.pdf.opening import open_pdf
from beltpipe.page.pdf.substitution import substituting_fonts

MAX_OPEN_PDFS = 4
# pdfium must never run in two threads at once, not even to close a document.
PDFIUM_LOCK = threading.RLock()


@dataclass
class OpenPdf:
    path: Path
    document: pdfium.PdfDocument
    # For each page that has been prepared, the boxes of its notes that pdfium does not draw.
    undrawn_notes: dict[int, list[Box]] = field(default_factory=dict)

    @contextmanager
    def loading(self, number: int, user_unit: float) -> Iterator[pdfium.PdfPage]:
        """Load a page (from 1) with its annotations flattened, and with points as its unit."""
        if number not in self.undrawn_notes:
            page, notes = flatten_page(self.document, self.path, number)
            self.undrawn_notes[number] = [_scale_box(box, user_unit) for box in notes]
            if user_unit != 1:  # pdfium leaves that to its caller
                with closing(page):
                    _scale_page(page, user_unit)
                page = self.document[number - 1]
        else:
            page = self.document[number - 1]
        with closing(page):
            yield page


def _scale_box(box: Box, factor: float) -> Box:
    return box[0] * factor, box[1] * factor, box[2] * factor, box[3] * factor


def _scale_page(page: pdfium.PdfPage, factor: float) -> None:
    """Only the document in memory changes, and the page must be loaded again."""
    box = _scale_box(page.get_bbox(), factor)
    pdfium.raw.FPDFPage_TransFormWithClip(page, pdfium.raw.FS_MATRIX(factor, 0, 0, factor, 0, 0), None)
    page.set_mediabox(*box)
    page.set_cropbox(*box)


_open_pdfs: dict[tuple[Path, str, bool, int], OpenPdf] = {}  # the least recently used first


@contextmanager
def using_pdf(path: Path, sha256: str, *, substitutes_fonts: bool = False) -> Iterator[OpenPdf]:
    """Hold the lock, and open the file unless it is open. A forked process opens its own."""
    with PDFIUM_LOCK, substituting_fonts(on=substitutes_fonts):
        key = path, sha256, substitutes_fonts, os.getpid()
        if key not in _open_pdfs and path.is_file() and sha256_of(path) != sha256:
            raise InputError(f"{path}: the file changed while it was being read. Run the command again.")
        _open_pdfs[key] = _open_pdfs.pop(key) if key in _open_pdfs else OpenPdf(path, open_pdf(path))
        close_pdfs(keep=MAX_OPEN_PDFS)
        yield _open_pdfs[key]


def close_pdfs(keep: int = 0) -> None:
    """Close all but that many of the most recently used."""
    with PDFIUM_LOCK:
        while len(_open_pdfs) > keep:
            _open_pdfs.pop(next(iter(_open_pdfs))).document.close()
