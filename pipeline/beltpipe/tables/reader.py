"""Reading a document's tables. Pages are spread over the cores, and each is read once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from beltdata.errors import InputError
from beltpipe.page import cache, ocr
from beltpipe.page.document import open_document, unreadable
from beltpipe.page.grid import Box, Grid
from beltpipe.page.progress import with_progress
from beltpipe.page.workers import spread
from beltpipe.tables.document.context import add_context, list_pages_claiming_scraps
from beltpipe.tables.doubts import TableDoubtKind
from beltpipe.tables.find.plot_frames import overlaps_any
from beltpipe.tables.found import PageReading
from beltpipe.tables.page import read_page
from beltpipe.tables.primitives.from_page import read_page_area

SECONDS_A_PAGE = 0.05

Given = Mapping[int, Sequence[Box]]  # by page, boxes that are known to hold a table


@dataclass(frozen=True)
class Reading:
    tables: list[Grid]
    problems: list[str]


def read_tables(path: Path, pages: Sequence[int] | None = None) -> Reading:
    """Read the tables on the given pages (from 1), or on all, in reading order."""
    count, numbers = open_document(path).page_count, checked_pages(path, pages)
    beside = {n + step for n in numbers for step in (-1, 1) if 1 <= n + step <= count} - set(numbers)
    readings = read_pages(path, numbers, {})
    problems = [f"page {page.number} {problem}" for page in readings for problem in page.problems]
    left = [(page.number, doubt) for page in readings for doubt in page.unread]
    claiming = {number for page in readings if beside for number in list_pages_claiming_scraps(page)} & beside
    readings = sorted(readings + read_pages(path, sorted(claiming), {}), key=lambda page: page.number)
    unread = {
        number: open_document(path).rough_texts[number - 1].splitlines() for number in beside - claiming
    }
    grids = [grid for grid in add_context(readings, unread) if grid.page not in beside]
    problems += [
        f"page {number} seems to have a table at {[round(edge) for edge in doubt.bbox]}: {doubt}."
        for number, doubt in left
        if doubt.kind is not TableDoubtKind.EMPTY_GRID
        and not overlaps_any(
            doubt.bbox, [g.bbox for g in grids if g.page == number and g.continues and g.bbox]
        )
    ]
    return Reading(grids, problems)


def checked_pages(path: Path, pages: Sequence[int] | None) -> list[int]:
    """Return the page numbers in order, or all for None. Raise `InputError` for one that is absent."""
    count = open_document(path).page_count
    numbers = sorted(set(range(1, count + 1) if pages is None else pages))
    if outside := [number for number in numbers if not 1 <= number <= count]:
        raise InputError(f"{path}: there is no page {outside[0]}. Give pages from 1 to {count}.")
    return numbers


def read_pages(path: Path, numbers: Sequence[int], given: Given) -> list[PageReading]:
    """Read the pages on all cores, or take them from the cache."""
    read = partial(_read_once, path, given)
    fresh = [number for number in numbers if not cache.holds(_shelf(), _key(path, given, number))]
    done = with_progress(spread(read, fresh, SECONDS_A_PAGE), len(fresh), "pages read")
    made = dict(zip(fresh, done, strict=True))
    return [made.get(number) or read(number) for number in numbers]


def _read_once(path: Path, given: Given, number: int) -> PageReading:
    """Read one page through the cache. A failure becomes its problem, so that it loses no other page."""
    try:
        return cache.cached(
            _shelf(),
            _key(path, given, number),
            lambda: read_page(read_page_area(path, number), number, given.get(number, ())),
        )
    except (ArithmeticError, LookupError, ValueError, RuntimeError) as error:
        return PageReading(number, problems=[unreadable(error)])


def _key(path: Path, given: Given, number: int) -> object:
    return open_document(path).sha256, number, list(given.get(number, ())), ocr.available()


def _shelf() -> str:
    return cache.shelf_for("tables", ("page", "tables"))
