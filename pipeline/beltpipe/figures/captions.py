"""The lines of text around a chart, and the figures that they name."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from itertools import pairwise
from pathlib import Path

import pypdfium2 as pdfium

from beltpipe.charts.model import Chart
from beltpipe.page import boxes
from beltpipe.page.pdf import open_pdf
from beltpipe.specs.curves import FigureSpec
from beltpipe.specs.phrases import Wordings, squeeze

# A longer line is prose, which names a figure only where no heading does.
MAX_HEADING_CHARS = 90
MAX_HEADING_LOWER_WORDS = 5
MAX_HALF_HEADING_CHARS = 30
# How far a caption is looked for, beyond the lines that the digitiser gives.
FURTHER_LINES = 8
# Between a frame and the edge of the page, more lines than this leave no doubt that its caption is there.
MAX_MARGIN_LINES = 4


def names_figure(text: str, figure: FigureSpec, wordings: Wordings) -> bool:
    return bool(figure.caption) and all(wordings.found(phrases, text) for phrases in figure.caption)


def naming_lines(lines: Sequence[str], names: Callable[[str], bool]) -> Iterator[str]:
    """Those that name a figure, and the short pairs that do so only together."""
    for line, after in pairwise([*lines, ""]):
        is_short = max(len(line), len(after)) <= MAX_HALF_HEADING_CHARS
        if names(line):
            yield line
        elif is_short and not names(after) and names(f"{line} {after}"):
            yield f"{line} {after}"


def headed(mentions: Sequence[tuple[int, str]]) -> set[int]:
    """Of the charts and the lines that name them, those beside a heading, even one run on into other text."""
    headings = [squeeze(line) for _, line in mentions if not _is_prose(line)]
    return {chart for chart, line in mentions if any(heading in squeeze(line) for heading in headings)}


def _is_prose(line: str) -> bool:
    lower_case_words = sum(word[0].islower() for word in line.split())
    return len(line) > MAX_HEADING_CHARS or line[:1].islower() or lower_case_words > MAX_HEADING_LOWER_WORDS


def nearest_named(
    lines: Sequence[str], figures: Mapping[str, FigureSpec], wordings: Wordings
) -> dict[str, str]:
    """The figures that the first line to name any of them names, each with that line."""
    found = naming_lines(lines, lambda text: any(names_figure(text, f, wordings) for f in figures.values()))
    line = min(found, key=lambda line: len(line) > MAX_HEADING_CHARS, default="")
    return {name: line for name, figure in figures.items() if names_figure(line, figure, wordings)}


def lines_around(path: Path, chart: Chart, charts: Sequence[Chart]) -> dict[str, list[str]]:
    """The lines above and below, nearest first: up to the next chart, and over the turn of a page."""
    with closing(open_pdf(path)) as document:
        return {
            "above": [*chart.above, *_further(document, chart, charts, -1)],
            "below": [*chart.below, *_further(document, chart, charts, 1)],
        }


def _further(document: pdfium.PdfDocument, chart: Chart, charts: Sequence[Chart], step: int) -> list[str]:
    column = boxes.span(chart.bbox, True)
    others = [other for other in charts if other.page == chart.page and other is not chart]
    is_beside = any(boxes.span_gap(boxes.span(o.bbox, False), chart.bbox[1::2]) < 0 for o in others)
    in_line = [o for o in others if boxes.span_gap(boxes.span(o.bbox, True), column) < 0]
    lines, is_open = _lines(
        document, chart.page, chart.bbox[2 + step], step, in_line, column if is_beside else None
    )
    page = chart.page + step
    if is_open and not is_beside and len(lines) <= MAX_MARGIN_LINES and 1 <= page <= len(document):
        edge = document[page - 1].get_height() if step < 0 else 0
        lines += _lines(document, page, edge, step, [o for o in charts if o.page == page], None)[0]
    return lines[:FURTHER_LINES]


def _lines(
    document: pdfium.PdfDocument,
    page: int,
    start: float,
    step: int,
    charts: Sequence[Chart],
    column: tuple[float, float] | None,
) -> tuple[list[str], bool]:
    """The worded lines from `start` up or down the page, and whether they reach its edge."""
    sheet = document[page - 1]
    if sheet.get_rotation():
        return [], False
    left, _, right, top = sheet.get_bbox()
    stops = [edge for other in charts if step * ((edge := other.bbox[2 - step]) - start) > 0]
    end = min(stops, key=lambda edge: step * edge, default=0 if step < 0 else sheet.get_height())
    if column:
        left, right = left + column[0], left + column[1]
    text = sheet.get_textpage().get_text_bounded(left, top - max(start, end), right, top - min(start, end))
    lines = [line.strip() for line in text.splitlines() if sum(map(str.isalpha, line)) > 2]
    return lines[::step], not stops
