"""Running heads, footers and page numbers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from beltpipe.page import boxes
from beltpipe.tables.found import Kind, LooseText, PageReading
from beltpipe.tables.text import lexicon

MARGIN_SHARE = 0.065
RUNNING_HEAD_SHARE = 0.13
MIN_SHARE_OF_PAGES = 0.4
BY_TABLE_PT = 14
MAX_PHRASES = 3
_PAGE_NUMBER = re.compile(r"^\W*\d+\W*|(page |p\. ?)?\d+( ?(of|/) ?\d+)?\W*$", re.IGNORECASE)

Signature = tuple[str, int]


@dataclass(frozen=True)
class Furniture:
    running: frozenset[Signature] = frozenset()

    @classmethod
    def of(cls, pages: Sequence[PageReading]) -> Self:
        """What stands at one height near the edge of many pages, alike but for the page number."""
        counts = Counter(
            signature
            for page in pages
            for signature in {
                _make_signature(text, page)
                for text in page.texts
                if _measure_from_edge(text, page) < RUNNING_HEAD_SHARE
            }
        )
        least = max(2, MIN_SHARE_OF_PAGES * len(pages))
        return cls(frozenset(signature for signature, count in counts.items() if count >= least))

    def holds(self, text: LooseText, page: PageReading) -> bool:
        share = _measure_from_edge(text, page)
        if share >= RUNNING_HEAD_SHARE or lexicon.is_caption(text.text):
            return False
        level = [other for other in page.texts if other.turn == text.turn and _is_level(other, text)]
        numbers = sum(lexicon.is_number(other.text) for other in level)
        if share > MARGIN_SHARE * 0.75 and (len(level) > MAX_PHRASES or numbers > 1):
            return False  # a row of a table
        around = [s for s in page.scraps if s.kind is Kind.SCRAP and boxes.intersection(text.box, s.box)]
        if any(len(scrap.grid.cells) > MAX_PHRASES for scrap in around):
            return False
        is_running = _make_signature(text, page) in self.running
        is_at_foot = text.box[1] > boxes.centre(boxes.turn_box(page.box, text.turn))[1]
        if not _PAGE_NUMBER.sub("", text.text).strip():
            is_placed = (is_running and is_at_foot) if around else (is_running or is_at_foot)
            return share <= MARGIN_SHARE or is_placed
        is_by_table = not (is_running and is_at_foot) and any(
            boxes.intersection(boxes.grow(text.box, BY_TABLE_PT), t.box) for t in page.tables
        )
        return not is_by_table and (is_running or share < MARGIN_SHARE * 0.75)


def _is_level(one: LooseText, other: LooseText) -> bool:
    return one.box[1] < boxes.centre(other.box)[1] < one.box[3]


def _measure_from_edge(text: LooseText, page: PageReading) -> float:
    """Return the text's distance from the top or the foot, as a share of the page's height."""
    _, top, _, bottom = boxes.turn_box(page.box, text.turn)
    middle = boxes.centre(text.box)[1]
    return min(middle - top, bottom - middle) / (bottom - top)


def _make_signature(text: LooseText, page: PageReading) -> Signature:
    """Return what a running head keeps from page to page. A bare number must keep step with the pages."""
    is_bare = text.text.isdecimal() and len(text.text) < 5
    words = str(int(text.text) - page.number) if is_bare else _PAGE_NUMBER.sub("", text.text).strip()
    return words, round(text.box[1])
