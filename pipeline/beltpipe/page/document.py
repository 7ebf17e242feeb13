"""A PDF, a scan or an image, as pages that are built once and kept under the file's hash."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import cv2
import numpy as np
import pypdfium2 as pdfium
from PIL import Image

from beltdata.errors import InputError
from beltpipe.page import boxes, cache, ocr, pdf
from beltpipe.page.grid import Box
from beltpipe.page.image import load_image
from beltpipe.page.model import Page, Picture, Placing
from beltpipe.page.pdf.canvas import Canvas, switched
from beltpipe.page.pdf.glyph_check import GlyphChecker
from beltpipe.page.pdf.glyph_names import PageSource
from beltpipe.page.pdf.handles import close_pdfs, using_pdf
from beltpipe.page.pdf.objects import list_objects
from beltpipe.page.pdf.reading import read_page
from beltpipe.page.pdf.substitution import find_undrawn_characters
from beltpipe.page.pixels.area_ocr import add_untyped_print, has_untyped_print

# pdfium's stand-ins for a hyphen at the end of a line
_LINE_END_HYPHENS = {0xFFFE: "-\n", 0x02: "-\n"}
_DAMAGED = "it is damaged"
_NO_FONT = (
    "has text in a font that is neither embedded nor installed, and cannot be shown. "
    "Install that font or the Liberation fonts, or print the file to a new PDF on a machine that has it."
)


@dataclass(frozen=True)
class View:
    """A part of a page as RGB pixels."""

    image: Image.Image
    left: float
    top: float
    zoom: float

    def pixel(self, x: float, y: float) -> tuple[float, float]:
        return (x - self.left) * self.zoom, (y - self.top) * self.zoom


Viewer = Callable[[Box, float], View]  # of one page: from a box and a zoom


class Document:
    """Pages count from 1. Positions are in points, or in pixels for an image file."""

    def __init__(self, path: Path, sha256: str) -> None:
        self.path, self.sha256, self.is_image = path, sha256, not pdf.is_pdf(path)
        self._checker = GlyphChecker()
        self._lacks_fonts: dict[int, bool] = {}
        self._image = load_image(path) if self.is_image else None
        self.page_count = 1
        self._page_faults: dict[int, str] = {}
        self._user_units: dict[int, float] = {}
        if not self.is_image:
            with using_pdf(path, sha256) as opened:
                self.page_count = len(opened.document)
            self._page_faults, self._user_units = cache.cached(
                _shelf(), (sha256, "preflight"), self._preflight
            )

    def page(self, number: int) -> Page:
        """Return what a page shows, without OCR. A page that is broken has only `problems`."""
        self._check_page_number(number)
        if self._image:
            box = (0, 0, *self._image.size)
            return Page(number, box, pictures=[Picture(box, 1.0)])
        return cache.cached(_shelf(), (self.sha256, number), lambda: self._read(number))

    def lettered_page(self, number: int) -> Page:
        """Return the page with the words and rules of its scans, pictures and outlined letters."""
        page = self.page(number)
        if not has_untyped_print(page, is_image=self.is_image):
            return page

        def render(box: Box, zoom: float, *, with_text: bool) -> tuple[np.ndarray, Placing]:
            view = self.view(number, box, zoom, with_text=with_text)
            return np.array(view.image.convert("L")), Placing(1 / view.zoom, complex(view.left, view.top))

        key = self.sha256, number, "lettered", ocr.available()
        return cache.cached(_shelf(), key, lambda: add_untyped_print(page, render, is_image=self.is_image))

    def view(self, number: int, box: Box | None = None, zoom: float = 2.0, *, with_text: bool = True) -> View:
        """Render a box of a page. The zoom is lowered for a huge page, and an image file keeps its pixels."""
        self._check_page_number(number)
        if self._image:
            whole = (0, 0, *self._image.size)
            x0, top, x1, bottom = map(round, boxes.intersection(box or whole, whole) or whole)
            return View(self._image.crop((x0, top, max(x1, x0 + 1), max(bottom, top + 1))), x0, top, 1.0)
        with self._loading(number) as (sheet, _):
            canvas = Canvas(sheet, zoom, in_colour=True, part=box)
            ys, xs = canvas.window(box or (0, 0, sheet.get_width(), sheet.get_height()))
            with switched([] if with_text else list_objects(sheet).texts, on=False):
                image = Image.fromarray(cv2.cvtColor(canvas.render((ys, xs)), cv2.COLOR_RGBA2RGB))
        return View(image, xs.start / canvas.zoom, ys.start / canvas.zoom, canvas.zoom)

    @cached_property
    def rough_texts(self) -> list[str]:
        """Each page's text as the file claims it, unchecked: quick, and only for choosing pages to read."""
        return cache.cached(
            _shelf(), (self.sha256, "rough"), lambda: list(map(self._read_rough_text, range(self.page_count)))
        )

    @property
    def stated_title(self) -> str:
        """What the file's properties claim, unchecked."""
        if self.is_image:
            return ""
        with using_pdf(self.path, self.sha256) as opened:
            return str(opened.document.get_metadata_value("Title"))

    def _read_rough_text(self, index: int) -> str:
        try:
            with self._loading(index + 1, is_drawn=False) as (sheet, _):
                text: str = sheet.get_textpage().get_text_range()
        except InputError:
            return ""
        return text.replace("\r\n", "\n").translate(_LINE_END_HYPHENS).strip()

    def _check_page_number(self, number: int) -> None:
        if not 1 <= number <= self.page_count:
            raise InputError(
                f"{self.path}: there is no page {number}. Give pages from 1 to {self.page_count}."
            )

    def _preflight(self) -> tuple[dict[int, str], dict[int, float]]:
        from beltpipe.page.pdf.preflight import run_preflight  # slow to import, and seldom needed

        return run_preflight(self.path)

    @contextmanager
    def _loading(self, number: int, *, is_drawn: bool = True) -> Iterator[tuple[pdfium.PdfPage, list[Box]]]:
        """Load a page, with substitute fonts if it needs them. Also give its notes that are not drawn."""
        if self.is_image or number in self._page_faults:
            raise InputError(
                f"{self.path}: page {number} {unreadable(self._page_faults.get(number, _DAMAGED))}"
            )
        for substitutes in (True,) if self._lacks_fonts.get(number) else (False, True):
            with (
                using_pdf(self.path, self.sha256, substitutes_fonts=substitutes) as opened,
                ExitStack() as stack,
            ):
                try:
                    sheet = stack.enter_context(opened.loading(number, self._user_units.get(number, 1)))
                    if is_drawn and number not in self._lacks_fonts:
                        self._lacks_fonts[number] = bool(find_undrawn_characters(sheet))
                except pdfium.PdfiumError:
                    raise InputError(f"{self.path}: page {number} {unreadable(_DAMAGED)}") from None
                if substitutes or not self._lacks_fonts.get(number):
                    yield sheet, opened.undrawn_notes[number]
                    return

    def _read(self, number: int) -> Page:
        with using_pdf(self.path, self.sha256):  # a file that is gone is no fault of one page, to be cached
            pass
        try:
            with self._loading(number) as (sheet, notes):
                undrawn = find_undrawn_characters(sheet) if self._lacks_fonts[number] else []
                unit = self._user_units.get(number, 1)
                page = read_page(sheet, PageSource(self.path, number, unit), self._checker, notes + undrawn)
                page.problems += [_NO_FONT] * bool(undrawn)
                return page
        except InputError:
            problem = unreadable(self._page_faults.get(number, _DAMAGED))
        except (ArithmeticError, ValueError, pdfium.PdfiumError) as error:  # must not lose the other pages
            problem = unreadable(error)
        return Page(number, (0, 0, 0, 0), problems=[problem])


def unreadable(cause: Exception | str) -> str:
    """Word the cause as one of `Page.problems`."""
    told = " ".join(str(cause).split())[:100] or type(cause).__name__
    return f"cannot be read ({told}). Print it to a new PDF and try that."


def open_document(path: Path) -> Document:
    """Open a PDF or an image. A process does so once for as long as the file stays the same."""
    pdf.check_file(path)
    return _open_once(path, cache.sha256_of(path))


def close_documents() -> None:
    """Close every PDF, so that it can be renamed or deleted. A `Document` reopens its file on need."""
    close_pdfs()


@lru_cache(maxsize=4)
def _open_once(path: Path, sha256: str) -> Document:
    return Document(path, sha256)


def _shelf() -> str:
    return cache.shelf_for("pages", ("page",))
