"""Flattening annotations and form fields into the page's content, as a viewer displays them."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import pypdfium2 as pdfium
from pypdfium2 import raw

from beltpipe.page.grid import Box

_WITHOUT_INK = (raw.FPDF_ANNOT_LINK, raw.FPDF_ANNOT_POPUP)
_THUMBNAIL_PIXELS = 50
_UNSEEN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW


def flatten_page(document: pdfium.PdfDocument, path: Path, number: int) -> tuple[pdfium.PdfPage, list[Box]]:
    """The page (from 1), and where it has typed notes that only some viewers draw, in its own space.

    Only the document in memory changes.
    """
    page = document[number - 1]
    if all(raw.FPDFAnnot_GetSubtype(each) in _WITHOUT_INK for _, each in _open_annotations(page)):
        return page, []
    with closing(page):
        # This makes pdfium work out the looks that the file leaves to the viewer.
        page.render(scale=_THUMBNAIL_PIXELS / max(*page.get_size(), 1))
        undrawn, switched_off = [], _find_on_hidden_layers(page, path, number)
        for index, annotation in _open_annotations(page):
            kind, flags = raw.FPDFAnnot_GetSubtype(annotation), raw.FPDFAnnot_GetFlags(annotation)
            if kind in _WITHOUT_INK or flags & _UNSEEN or index in switched_off:
                raw.FPDFAnnot_SetFlags(annotation, flags | raw.FPDF_ANNOT_FLAG_HIDDEN)
            elif kind == raw.FPDF_ANNOT_FREETEXT and not raw.FPDFAnnot_HasKey(annotation, b"AP"):
                rect = raw.FS_RECTF()
                raw.FPDFAnnot_GetRect(annotation, rect)
                undrawn.append((rect.left, rect.bottom, rect.right, rect.top))
        # Flattening forgets boxes that a page inherits.
        page.set_cropbox(*(box := page.get_bbox()))
        page.set_mediabox(*box)
        raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY)
    page = document[number - 1]
    return page, undrawn


def _open_annotations(page: pdfium.PdfPage) -> Iterator[tuple[int, Any]]:
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        if annotation := raw.FPDFPage_GetAnnot(page, index):
            try:
                yield index, annotation
            finally:
                raw.FPDFPage_CloseAnnot(annotation)


def _find_on_hidden_layers(page: pdfium.PdfPage, path: Path, number: int) -> set[int]:
    if not any(raw.FPDFAnnot_HasKey(annotation, b"OC") for _, annotation in _open_annotations(page)):
        return set()
    from beltpipe.page.pdf.layers import find_hidden_annotations  # slow to import, and seldom needed

    return find_hidden_annotations(path, number)
