"""Match the lines of text around a chart with the captions that figure specs ask for."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise

from beltpipe.page.document import Document
from beltpipe.page.model import Word
from beltpipe.page.text.words import phrases, spelled
from beltpipe.specs.curves import FigureSpec
from beltpipe.specs.phrases import Wordings

# A longer line is prose, which names a figure only where no heading does.
MAX_HEADING_CHARS = 90
MAX_HEADING_LOWER_WORDS = 5
MAX_HALF_HEADING_CHARS = 30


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


def _group_into_lines(words: Sequence[Word]) -> list[str]:
    """Join upright words into lines of text, from the top down."""
    runs = phrases([word for word in words if not word.turn], max_gap_em=math.inf)
    return [spelled(run) for run in sorted(runs, key=lambda run: (run[0].bottom, run[0].x0))]
