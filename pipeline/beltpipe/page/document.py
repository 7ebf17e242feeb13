"""A PDF, a scan or an image, as pages that are built once and kept under the file's hash."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import pypdfium2 as pdfium
from PIL import Image

from beltdata.errors import InputError
from beltpipe.page import boxes, cache, ocr, pdf
from beltpipe.page.grid import Box
from beltpipe.page.image import load_image
from beltpipe.page.model import Page, Picture
from beltpipe.page.pdf.annotations import flattened_page
from beltpipe.page.pdf.canvas import Canvas, switched
from beltpipe.page.pdf.objects import list_objects
from beltpipe.page.pdf.reading import read_page
from beltpipe.page.pdf.typefaces import Typefaces
from beltpipe.page.pixels.pictured import lettered_areas, with_lettering

# pdfium's stand-ins for a hyphen at the end of a line
_LINE_END_HYPHENS = {0xFFFE: "-\n", 0x02: "-\n"}
_DAMAGED = "it is damaged"
# pdfium must never run in two threads at once.
_ONE_AT_A_TIME = threading.RLock()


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
        self._typefaces = Typefaces()
        self._undrawn_notes: dict[int, list[Box]] = {}
        with _ONE_AT_A_TIME:
            self._image = load_image(path) if self.is_image else None
            self._pdf = None if self.is_image else pdf.open_pdf(path)
            self.page_count = 1 if self._pdf is None else len(self._pdf)
        key = sha256, "unsound"
        self._unsound_pages = {} if self.is_image else cache.cached(_shelf(), key, self._find_unsound_pages)

    def page(self, number: int) -> Page:
        """What the page shows. Its pictures are not read, and a page that is broken has only `problems`."""
        self._check(number)
        if self._image:
            box = (0, 0, *self._image.size)
            return Page(number, box, pictures=[Picture(box, 1.0)])
        return cache.cached(_shelf(), (self.sha256, number), lambda: self._read(number))

    def lettered_page(self, number: int) -> Page:
        """The same, with the words and rules of a scan, or of any picture of a table or a value."""
        page = self.page(number)
        if not (areas := lettered_areas(page, is_image=self.is_image)):
            return page

        def grey(box: Box, zoom: float) -> tuple[Image.Image, complex, float]:
            view = self.view(number, box, zoom, with_text=False)
            return view.image.convert("L"), complex(view.left, view.top), view.zoom

        key = self.sha256, number, "lettered", ocr.available()
        return cache.cached(_shelf(), key, lambda: with_lettering(page, areas, grey))

    def view(self, number: int, box: Box | None = None, zoom: float = 2.0, *, with_text: bool = True) -> View:
        """The zoom is lower than asked for a huge page. An image file keeps its own pixels."""
        self._check(number)
        if self._image:
            whole = (0, 0, *self._image.size)
            x0, top, x1, bottom = map(round, boxes.intersection(box or whole, whole) or whole)
            return View(self._image.crop((x0, top, max(x1, x0 + 1), max(bottom, top + 1))), x0, top, 1.0)
        with self._sheet(number) as sheet:
            canvas = Canvas(sheet, zoom, in_colour=True, part=box)
            ys, xs = canvas.window(box or (0, 0, sheet.get_width(), sheet.get_height()))
            with switched([] if with_text else list_objects(sheet).texts, on=False):
                image = Image.fromarray(canvas.render((ys, xs))[..., :3])
        return View(image, xs.start / canvas.zoom, ys.start / canvas.zoom, canvas.zoom)

    @cached_property
    def rough_texts(self) -> list[str]:
        """Each page's text as the file claims it, unchecked: quick, and only for choosing pages to read."""
        return cache.cached(
            _shelf(), (self.sha256, "rough"), lambda: list(map(self._rough_text, range(self.page_count)))
        )

    @property
    def stated_title(self) -> str:
        """What the file's properties claim, unchecked."""
        with _ONE_AT_A_TIME:
            return "" if self._pdf is None else str(self._pdf.get_metadata_value("Title"))

    def _rough_text(self, index: int) -> str:
        try:
            with self._sheet(index + 1) as sheet:
                text: str = sheet.get_textpage().get_text_range()
        except InputError:
            return ""
        return text.replace("\r\n", "\n").translate(_LINE_END_HYPHENS).strip()

    def _check(self, number: int) -> None:
        if not 1 <= number <= self.page_count:
            raise InputError(
                f"{self.path}: there is no page {number}. Give pages from 1 to {self.page_count}."
            )

    def _find_unsound_pages(self) -> dict[int, str]:
        from beltpipe.page.pdf.soundness import unsound_pages  # slow to import, and seldom needed

        return unsound_pages(self.path)

    @contextmanager
    def _sheet(self, number: int) -> Iterator[pdfium.PdfPage]:
        if cause := self._unsound_pages.get(number):
            raise InputError(f"{self.path}: page {number} {unreadable(cause)}")
        with _ONE_AT_A_TIME:
            try:
                sheet = self._loaded(number)
            except pdfium.PdfiumError:
                raise InputError(f"{self.path}: page {number} {unreadable(_DAMAGED)}") from None
            with closing(sheet):
                yield sheet

    def _loaded(self, number: int) -> pdfium.PdfPage:
        if self._pdf is None:
            raise pdfium.PdfiumError
        if number in self._undrawn_notes:
            return self._pdf[number - 1]
        sheet, self._undrawn_notes[number] = flattened_page(self._pdf, self.path, number)
        return sheet

    def _read(self, number: int) -> Page:
        try:
            with self._sheet(number) as sheet:
                return read_page(sheet, self.path, number, self._typefaces, self._undrawn_notes[number])
        except InputError:
            problem = unreadable(self._unsound_pages.get(number, _DAMAGED))
        except (ArithmeticError, ValueError, pdfium.PdfiumError) as error:  # must not lose the other pages
            problem = unreadable(error)
        return Page(number, (0, 0, 0, 0), problems=[problem])


def unreadable(cause: Exception | str) -> str:
    """One of `Page.problems`."""
    told = " ".join(str(cause).split())[:100] or type(cause).__name__
    return f"cannot be read ({told}). Print it to a new PDF and try that."


def open_document(path: Path) -> Document:
    """A process opens a file once for as long as it stays the same, so call this freely."""
    pdf.check_file(path)
    return _opened(path, cache.sha256_of(path), os.getpid())


@lru_cache(maxsize=4)
def _opened(path: Path, sha256: str, _process_id: int) -> Document:
    return Document(path, sha256)


def _shelf() -> str:
    return cache.shelf_for("pages", ("page",), ("pypdfium2", "rapidocr"))
