"""Reading a document's tables, with its pages spread over the cores."""

import multiprocessing
import os
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from beltdata.errors import InputError
from beltpipe.page import boxes
from beltpipe.page.grid import Grid
from beltpipe.page.page_text import text_of_page
from beltpipe.page.pdf import open_pdf
from beltpipe.page.pdf_content import Content, read_contents
from beltpipe.page.pdf_fonts import UNKNOWN
from beltpipe.tables.document.context import in_context, pages_claiming_scraps
from beltpipe.tables.page import PageReading, read_page, sheet_of

# A forked worker starts at once; elsewhere it has to import everything again.
MIN_PAGES_A_WORKER = 2 if sys.platform == "linux" else 20
MAX_WORKERS = 8
# A scan may carry a stamp or a page number as text.
MAX_GLYPHS_ON_A_SCAN = 120
MIN_OUTLINED_LETTERS = 60
MIN_SCAN_SHARE = 0.5


@dataclass(frozen=True)
class Reading:
    tables: list[Grid]
    problems: list[str]


def read_tables(path: Path, pages: Sequence[int] | None = None) -> Reading:
    """The tables on the given pages (from 1), or on all, in reading order."""
    with closing(open_pdf(path)) as document:
        count = len(document)
        numbers = sorted(set(range(1, count + 1) if pages is None else pages))
        if outside := [number for number in numbers if not 1 <= number <= count]:
            raise InputError(f"{path}: there is no page {outside[0]}. Give pages from 1 to {count}.")
        beside = {n + step for n in numbers for step in (-1, 1) if 1 <= n + step <= count} - set(numbers)
        unread = {number: text_of_page(document, number).splitlines() for number in beside}
    readings = [_read_by_ocr(path, page) if page.needs_ocr else page for page in _read_spread(path, numbers)]
    problems = [f"page {page.number} {page.problem}" for page in readings if page.problem]
    claiming = sorted({number for page in readings for number in pages_claiming_scraps(page)} & beside)
    readings = sorted(
        readings + (_read_spread(path, claiming) if claiming else []), key=lambda page: page.number
    )
    return Reading([grid for grid in in_context(readings, unread) if grid.page not in beside], problems)


def _read_spread(path: Path, numbers: Sequence[int]) -> list[PageReading]:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    workers = min(cores, MAX_WORKERS, len(numbers) // MIN_PAGES_A_WORKER)
    if workers < 2 or multiprocessing.current_process().daemon:
        return _read_pages(path, numbers)
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    try:
        with ProcessPoolExecutor(workers - 1, context) as pool:
            shares = [pool.submit(_read_pages, path, numbers[k::workers]) for k in range(1, workers)]
            pages = _read_pages(path, numbers[::workers]) + [p for share in shares for p in share.result()]
    except (BrokenProcessPool, OSError):  # no room for more processes
        return _read_pages(path, numbers)
    return sorted(pages, key=lambda page: page.number)


def _read_pages(path: Path, numbers: Sequence[int]) -> list[PageReading]:
    return [_read_one(number, content) for number, content in read_contents(path, numbers)]


def _read_one(number: int, content: Content | Exception) -> PageReading:
    if isinstance(content, Exception):
        return _unreadable(number, content)
    if _lacks_text_layer(content):
        return PageReading(number, content.box, needs_ocr=True)
    try:
        return read_page(sheet_of(content), number)
    except (ArithmeticError, LookupError, ValueError) as error:  # one odd page must not lose the rest
        return _unreadable(number, error)


def _unreadable(number: int, error: Exception) -> PageReading:
    cause = " ".join(str(error).split())[:100] or type(error).__name__
    return PageReading(number, problem=f"cannot be read ({cause}). Print it to a new PDF and try that.")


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


def _read_by_ocr(path: Path, page: PageReading) -> PageReading:
    from beltpipe.page import ocr
    from beltpipe.tables.scanned import scanned_sheet

    if not ocr.available():
        return PageReading(page.number, problem=f"has no text layer and needs OCR. {ocr.HOW_TO_INSTALL}")
    try:
        return read_page(scanned_sheet(path, page.number), page.number)
    except (ArithmeticError, LookupError, ValueError, RuntimeError) as error:
        return _unreadable(page.number, error)
