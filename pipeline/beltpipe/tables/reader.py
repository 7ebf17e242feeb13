"""Reading a document's tables, with its pages spread over the cores."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from beltdata.errors import InputError
from beltpipe.page.document import open_document, unreadable
from beltpipe.page.grid import Grid
from beltpipe.page.workers import spread
from beltpipe.tables.document.context import in_context, pages_claiming_scraps
from beltpipe.tables.page import PageReading, read_page
from beltpipe.tables.sheets import page_count, read_sheet

SECONDS_A_PAGE = 0.05


@dataclass(frozen=True)
class Reading:
    tables: list[Grid]
    problems: list[str]


def read_tables(path: Path, pages: Sequence[int] | None = None) -> Reading:
    """The tables on the given pages (from 1), or on all, in reading order."""
    count = page_count(path)
    numbers = sorted(set(range(1, count + 1) if pages is None else pages))
    if outside := [number for number in numbers if not 1 <= number <= count]:
        raise InputError(f"{path}: there is no page {outside[0]}. Give pages from 1 to {count}.")
    beside = {n + step for n in numbers for step in (-1, 1) if 1 <= n + step <= count} - set(numbers)
    unread = {number: open_document(path).rough_texts[number - 1].splitlines() for number in beside}
    readings = _read_pages(path, numbers)
    problems = [f"page {page.number} {problem}" for page in readings for problem in page.problems]
    claiming = sorted({number for page in readings for number in pages_claiming_scraps(page)} & beside)
    readings = sorted(readings + _read_pages(path, claiming), key=lambda page: page.number)
    return Reading([grid for grid in in_context(readings, unread) if grid.page not in beside], problems)


def _read_pages(path: Path, numbers: Sequence[int]) -> list[PageReading]:
    return list(spread(partial(_read_one, path), numbers, SECONDS_A_PAGE))


def _read_one(path: Path, number: int) -> PageReading:
    """One odd page must not lose the rest."""
    try:
        return read_page(read_sheet(path, number), number)
    except (
        ArithmeticError,
        LookupError,
        ValueError,
        RuntimeError,
    ) as error:
        return PageReading(number, problems=[unreadable(error)])
