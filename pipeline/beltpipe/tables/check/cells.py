"""Each cell against the pixels: its words bring their own doubts, and any other ink in it is one more."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence

from beltpipe.page import boxes
from beltpipe.page.doubts import Doubt
from beltpipe.page.grid import Box
from beltpipe.page.model import Word
from beltpipe.tables.check.misplaced import find_crowded_cells
from beltpipe.tables.doubts import TableDoubtKind
from beltpipe.tables.found import to_displayed_box
from beltpipe.tables.primitives.area import PageArea, usual_size
from beltpipe.tables.structure.layout import TableLayout
from beltpipe.tables.text.lines import Phrase

SENTENCES = {
    TableDoubtKind.UNREAD_INK: "It holds ink that is not text and could not be read.",
    TableDoubtKind.OVERPRINTED: "Something is drawn over it.",
    TableDoubtKind.CROWDED: "It holds several numbers in a column of single ones. Cells may have merged.",
}
MAX_PRINT_EM = 1.8  # a taller mark is an illustration, and so are those near it
MIN_PRINT_EM = 0.2
MAX_LINE_EM = 0.22
MIN_RULE_EM = 1.5
NEAR_EM = 0.4
RULE_EDGE_PT = 1.5  # from the middle of a rule to the edge of its mark
ILLUSTRATION_REACH_EM = 1.5

Slot = tuple[int, int]  # row, column


def doubt_cells(layout: TableLayout, turn: int) -> dict[Slot, tuple[str, ...]]:
    """Return the doubts of each cell, by its first slot. A slot with no text may have one too."""
    doubts: dict[Slot, list[str]] = defaultdict(list)
    if any(word.doubts for word in layout.area.words):
        for piece in layout.pieces:
            doubts[piece.first_row, piece.first_col] += [
                doubt for word in piece.words for doubt in word.doubts
            ]
    found = _classify_marks(layout) if layout.area.marks else []
    found += [((p.first_row, p.first_col), TableDoubtKind.CROWDED, p.box) for p in find_crowded_cells(layout)]
    for slot, kind, box in found:
        doubts[slot].append(Doubt(kind, to_displayed_box(box, turn, layout.area.placing), SENTENCES[kind]))
    return {slot: tuple(dict.fromkeys(own)) for slot, own in doubts.items() if own}


def doubt_digits(phrase: Phrase, area: PageArea, turn: int) -> tuple[str, ...]:
    """Return the doubts about the numbers in a phrase that stands outside the tables."""
    numbers = [word for word in phrase.words if not word.text.isalpha()]
    doubts = [doubt for word in numbers for doubt in word.doubts]
    numbers = [word for word in numbers if any(map(str.isdigit, word.text))] if area.marks else []
    for mark in (mark for mark in area.marks if numbers and mark[1] < phrase.bottom and phrase.top < mark[3]):
        is_near = any(boxes.intersection(boxes.grow(w.box, NEAR_EM * phrase.size), mark) for w in numbers)
        is_print = phrase.top < boxes.centre(mark)[1] < phrase.bottom
        if not (is_near and is_print) or is_ruling(mark, area, phrase.size):
            continue
        if kind := _classify_mark(mark, numbers, [mark] * _is_tall(mark, phrase.size), phrase.size):
            doubts.append(Doubt(kind, to_displayed_box(mark, turn, area.placing), SENTENCES[kind]))
    return tuple(dict.fromkeys(doubts))


def _is_tall(mark: Box, em: float) -> bool:
    return boxes.size(mark)[1] > MAX_PRINT_EM * em


def _classify_marks(layout: TableLayout) -> list[tuple[Slot, TableDoubtKind, Box]]:
    em = usual_size(layout.area.words)
    pieces = {(row, col): piece for piece in layout.pieces for row in piece.rows for col in piece.cols}
    found = []
    marks = [mark for mark in layout.area.marks if not is_ruling(mark, layout.area, em)]
    drawn = [box for box in (*marks, *layout.area.curves) if _is_tall(box, em)]
    for mark in marks:
        x, y = boxes.centre(mark)
        slot = _find_index(layout.ys, y), _find_index(layout.xs, x)
        piece = pieces.get(slot)
        kind = _classify_mark(mark, piece.words if piece else [], drawn, em)
        # An underline may lie just within the next row.
        if kind and not any(_underlines(mark, word, em) for word in layout.area.words):
            found.append(((piece.first_row, piece.first_col) if piece else slot, kind, mark))
    return found


def _find_index(edges: Sequence[float], at: float) -> int:
    return min(max(bisect_right(edges, at), 1), len(edges) - 1) - 1


def is_ruling(mark: Box, area: PageArea, em: float) -> bool:
    """Tell whether a mark is a short rule, a piece of a broken one, or a shaded area."""
    (x, y), (width, height) = boxes.centre(mark), boxes.size(mark)
    if min(width, height) > MAX_LINE_EM * em:
        return width > MIN_RULE_EM * em and all(
            any(
                abs(rule.at - at) < RULE_EDGE_PT and rule.overlap(mark[0], mark[2]) > width - 2 * RULE_EDGE_PT
                for rule in area.horizontal
            )
            for at in mark[1::2]
        )
    return any(
        abs(rule.at - across) < MAX_LINE_EM * em and rule.covers(along, 1) and rule.end - rule.start > least
        for rules, across, along, least in (
            (area.horizontal, y, x, MIN_RULE_EM * em),
            (area.vertical, x, y, em),
        )
        for rule in rules
    )


def _classify_mark(
    mark: Box, words: Sequence[Word], drawn: Sequence[Box], em: float
) -> TableDoubtKind | None:
    """Return the kind of doubt that ink near those words raises. `drawn` are the illustrations."""
    width, height = boxes.size(mark)
    near = [word for word in words if boxes.intersection(boxes.grow(word.box, NEAR_EM * em), mark)]
    if any(boxes.encloses(boxes.grow(mark, MIN_PRINT_EM * em), word.box) for word in near):
        return None  # a frame, a ring or a highlight
    if any(_underlines(mark, word, em) for word in near):
        return None
    if any(boxes.intersection(boxes.grow(word.box, -MIN_PRINT_EM * em), mark) for word in near):
        return TableDoubtKind.OVERPRINTED
    if max(width, height) < MIN_PRINT_EM * em:
        is_by_digit = any(word.text[0].isdigit() or word.text[-1].isdigit() for word in near)
        return TableDoubtKind.UNREAD_INK if is_by_digit else None
    is_illustration = any(
        boxes.intersection(boxes.grow(box, ILLUSTRATION_REACH_EM * em), mark) for box in drawn
    )
    return None if is_illustration else TableDoubtKind.UNREAD_INK


def _underlines(mark: Box, word: Word, em: float) -> bool:
    width, height = boxes.size(mark)
    is_beneath = word.baseline[0][1] - 0.1 * em < mark[1] < word.bottom + NEAR_EM * em
    return height < min(MAX_LINE_EM * em, width) and is_beneath and word.x0 < boxes.centre(mark)[0] < word.x1
