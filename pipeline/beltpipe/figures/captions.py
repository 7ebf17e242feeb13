"""Read the lines of text around a chart, and match them with the captions that figure specs ask for."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise

from beltpipe.charts.model import Chart
from beltpipe.page import boxes
from beltpipe.page.document import Document
from beltpipe.page.grid import Box
from beltpipe.page.model import Word
from beltpipe.page.text.words import phrases, spelled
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


def is_caption_of(text: str, figure: FigureSpec, wordings: Wordings) -> bool:
    return bool(figure.caption) and all(wordings.found(entry, text) for entry in figure.caption)


def find_caption_lines(lines: Sequence[str], names: Callable[[str], bool]) -> Iterator[str]:
    """Yield the lines that `names` accepts, and the short pairs of lines that it accepts only together."""
    for line, after in pairwise([*lines, ""]):
        is_short = max(len(line), len(after)) <= MAX_HALF_HEADING_CHARS
        if names(line):
            yield line
        elif is_short and not names(after) and names(f"{line} {after}"):
            yield f"{line} {after}"


def find_headed_charts(mentions: Sequence[tuple[int, str]]) -> set[int]:
    """Return the charts whose naming line is or holds a heading. `mentions` pair charts with such lines."""
    headings = [squeeze(line) for _, line in mentions if not is_prose(line)]
    return {chart for chart, line in mentions if any(heading in squeeze(line) for heading in headings)}


def is_prose(line: str) -> bool:
    lower_case_words = sum(word[0].islower() for word in line.split())
    return len(line) > MAX_HEADING_CHARS or line[:1].islower() or lower_case_words > MAX_HEADING_LOWER_WORDS


def find_nearest_caption(
    lines: Sequence[str], figures: Mapping[str, FigureSpec], wordings: Wordings
) -> dict[str, str]:
    """Return the figures that the nearest caption among the lines names, each with that caption."""
    found = find_caption_lines(
        lines, lambda text: any(is_caption_of(text, f, wordings) for f in figures.values())
    )
    line = min(found, key=lambda line: len(line) > MAX_HEADING_CHARS, default="")
    return {name: line for name, figure in figures.items() if is_caption_of(line, figure, wordings)}


def read_page_texts(document: Document) -> list[str]:
    """Return each page's rough text, by OCR for a page that has no text layer."""
    return [
        text or "\n".join(_group_into_lines(document.lettered_page(number).words))
        for number, text in enumerate(document.rough_texts, 1)
    ]


def read_lines_around(document: Document, chart: Chart, charts: Sequence[Chart]) -> dict[str, list[str]]:
    """Return the lines above and below a chart, nearest first, up to the next chart or over a page break."""
    return {
        "above": [*chart.above, *_read_further_lines(document, chart, charts, -1)],
        "below": [*chart.below, *_read_further_lines(document, chart, charts, 1)],
    }


def _read_further_lines(document: Document, chart: Chart, charts: Sequence[Chart], step: int) -> list[str]:
    x0, top, x1, bottom = chart.bbox
    others = [other.bbox for other in charts if other.page == chart.page and other is not chart]
    is_beside = any(boxes.intersection(other, (-math.inf, top, math.inf, bottom)) for other in others)
    in_line = [other for other in others if boxes.intersection(other, (x0, -math.inf, x1, math.inf))]
    anywhere = -math.inf, math.inf
    lines, is_open = _read_lines(
        document, chart.page, chart.bbox[2 + step], step, in_line, (x0, x1) if is_beside else anywhere
    )
    page = chart.page + step
    if is_open and not is_beside and len(lines) <= MAX_MARGIN_LINES and 1 <= page <= document.page_count:
        frames = [other.bbox for other in charts if other.page == page]
        lines += _read_lines(document, page, -step * math.inf, step, frames, anywhere)[0]
    return lines[:FURTHER_LINES]


def _read_lines(
    document: Document,
    number: int,
    start: float,
    step: int,
    frames: Sequence[Box],
    column: tuple[float, float],
) -> tuple[list[str], bool]:
    """Return the worded lines from `start` up or down the page, and whether they reach its edge."""
    stops = [edge for frame in frames if step * ((edge := frame[2 - step]) - start) > 0]
    end = min(stops, key=lambda edge: step * edge, default=step * math.inf)
    area = column[0], min(start, end), column[1], max(start, end)
    page = document.page(number) if document.rough_texts[number - 1] else document.lettered_page(number)
    words = [
        word
        for word in page.words
        if boxes.holds(area, boxes.centre(page.placing.displayed(word.box) if page.placing else word.box))
    ]
    lines = [line for line in _group_into_lines(words) if sum(map(str.isalpha, line)) > 2]
    return lines[::step], not stops


def _group_into_lines(words: Sequence[Word]) -> list[str]:
    """Join upright words into lines of text, from the top down."""
    runs = phrases([word for word in words if not word.turn], max_gap_em=math.inf)
    return [spelled(run) for run in sorted(runs, key=lambda run: (run[0].bottom, run[0].x0))]
