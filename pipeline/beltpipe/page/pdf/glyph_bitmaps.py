"""Rendering glyph bitmaps: a page's own, and the reference glyphs of the 14 standard fonts."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache

import cv2
import numpy as np
import pypdfium2 as pdfium

from beltpipe.page.cache import cached, holds, shelf_for
from beltpipe.page.pdf.canvas import paint, switched
from beltpipe.page.pdf.characters import Characters, read_characters
from beltpipe.page.pdf.handles import PDFIUM_LOCK
from beltpipe.page.pdf.objects import PageObject, list_objects
from beltpipe.page.pdf.substitution import substituting_fonts
from beltpipe.page.text.glyph_matching import Ink, ReferenceGlyphs, crop_to_ink
from beltpipe.page.workers import Standby

EM_PIXELS = 52  # above 50, pdfium draws a glyph's true outline and not a hinted bitmap
MAX_SIDE_EM = 4
MARGIN_EM = 0.25
_LATIN = bytes(range(0x21, 0x7F)).translate(None, b"^`\\") + "–—°±×µ•·Øø§£€©®†‡½¼¾”’\1\3".encode("cp1252")
_SIGNS = b"abdeghlmnpqrstwDFSW-+=<>\xa3\xb3\xb1\xb4\xb8\xb9\xbb\xb0\xa2\xb2\xa5\xac\xad\xae\xaf\xc6"
_FONTS = {
    **dict.fromkeys(("Helvetica", "Helvetica-Bold", "Helvetica-Oblique", "Helvetica-BoldOblique"), _LATIN),
    **dict.fromkeys(("Times-Roman", "Times-Bold", "Times-Italic", "Times-BoldItalic"), _LATIN),
    **dict.fromkeys(("Courier", "Courier-Bold"), _LATIN),
    "Symbol": _SIGNS,
    "ZapfDingbats": b"3478Hlmnosut",
}

GlyphBitmap = tuple[Ink, tuple[float, float]]  # and the bottom and top of that ink, in ems


def render_glyph(
    page: pdfium.PdfPage, text: PageObject, found: Characters, place: int, em: float = 1
) -> GlyphBitmap:
    """One glyph upright. All objects must be switched off.

    `em` is the font's true em, as a share of the size that it states.
    """
    left, bottom, right, top = (edge / em for edge in found.font_glyphs[found.font_glyph[place]].ink_em)
    left, right = left - MARGIN_EM, right + MARGIN_EM
    width, height = (round(min(side, MAX_SIDE_EM) * EM_PIXELS) + 2 for side in (right - left, top - bottom))
    (a, b, c, d), (x, y) = found.to_display[place].tolist(), found.glyphs.origin[place].tolist()
    zoom = EM_PIXELS / em / (a * d - b * c)
    a, b, c, d = d * zoom, b * zoom, -c * zoom, -a * zoom
    shift = 1 - left * EM_PIXELS - a * x - c * y, 1 + top * EM_PIXELS - b * x - d * y
    pixels = np.zeros((max(height, 1), max(width, 1), 4), np.uint8)
    with switched([text], on=True):
        paint(page, pixels, (a, b, c, d, *shift), has_alpha=True)
    alpha = _drop_neighbours(pixels[..., 3], is_rough=found.glyphs.is_rough[place])
    ink, first, last = crop_to_ink((alpha * (255 / max(alpha.max(), 1))).astype(np.uint8))
    return ink, (top - (last - 1) / EM_PIXELS, top - (first - 1) / EM_PIXELS)


def _drop_neighbours(alpha: Ink, *, is_rough: bool) -> Ink:
    """Erase the connected components that belong to the glyphs on either side."""
    margin = round(MARGIN_EM * EM_PIXELS)
    _, labels, _, middles = cv2.connectedComponentsWithStats((alpha > alpha.max() // 4).view(np.uint8))
    is_other = (middles[:, 0] < margin) | (middles[:, 0] > alpha.shape[1] - margin)
    is_other[0] = False
    own = alpha * (1 - cv2.dilate(is_other.view(np.uint8)[labels], np.ones((3, 3), np.uint8)))
    touches = own[:, 0].any() or own[:, -1].any()
    return np.asarray(own if is_rough and not touches else own[:, margin:-margin])


@cache
def load_reference_glyphs() -> ReferenceGlyphs:
    """Return the features of the standard fonts' glyphs, rendered once and cached."""
    return cached(_shelf(), None, lambda: ReferenceGlyphs.of(list(_render_samples())))


@contextmanager
def preparing_reference_glyphs() -> Iterator[None]:
    """Render them meanwhile on a spare core, or each worker of a first reading renders its own."""
    with closing(Standby(load_reference_glyphs, load_reference_glyphs)) as standby:
        if not holds(_shelf(), None):
            standby.get_ready()
        yield


def _shelf() -> str:
    return shelf_for("glyphs", ("page",))


def _render_samples() -> Iterator[tuple[str, Ink, tuple[float, float]]]:
    for font, codes in _FONTS.items():
        sample = _write_sample_pdf(font, codes)
        # They are cached for all documents, so the page that is being read must not lend them its fonts.
        with PDFIUM_LOCK, substituting_fonts(on=False), closing(pdfium.PdfDocument(sample)) as document:
            page = document[0]
            objects = list_objects(page)
            found = read_characters(page, objects, objects.texts)
            texts = {drawn.order: drawn for drawn in objects.texts}
            with switched(objects.texts, on=False):
                for place, text in enumerate(found.glyphs.text):
                    ink, heights = render_glyph(page, texts[found.glyphs.painted[place]], found, place)
                    # A slanted bar would pass for a slash.
                    if ink.size and not (text == "|" and font.endswith(("Oblique", "Italic"))):
                        yield text, ink, heights


def _write_sample_pdf(font: str, codes: bytes) -> bytes:
    """Return a PDF with one line of text. pdfium brings the font, and rebuilds the missing index."""
    latin = "/Encoding<</BaseEncoding/WinAnsiEncoding/Differences[1/fi 3/fl]>>"
    encoding = latin if codes is _LATIN else ""
    # A text object for each, so that one can be drawn without the others.
    content = "BT /F 10 Tf 5 Tc 10 10 Td " + "".join(f"<{code:02x}> Tj " for code in codes) + "ET"
    return (
        "%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n"
        "2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n"
        "3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 2000 30]/Contents 4 0 R"
        f"/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/{font}{encoding}>>>>>>>>endobj\n"
        f"4 0 obj<</Length {len(content)}>>stream\n{content}\nendstream endobj\n"
        "trailer<</Root 1 0 R>>\n%%EOF"
    ).encode()
