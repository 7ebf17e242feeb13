"""Each cell against the pixels: its words bring their own doubts, and any other ink in it is one more."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence

from beltpipe.page import boxes
from beltpipe.page.doubts import Doubt
from beltpipe.page.grid import Box
from beltpipe.page.model import Word
from beltpipe.tables.check.misplaced import find_crowded_cells
from beltpipe.tables.doubts import TableDoubt
from beltpipe.tables.found import displayed
from beltpipe.tables.sheet.model import Sheet, usual_size
from beltpipe.tables.structure.layout import Layout, Piece
from beltpipe.tables.text.lines import Phrase

SENTENCES = {
    TableDoubt.UNREAD_INK: "It holds ink that is not text and could not be read.",
    TableDoubt.OVERPRINTED: "Something is drawn over it.",
    TableDoubt.CROWDED: "It holds several numbers in a column of single ones: cells may have run together.",
}
MAX_PRINT_EM = 1.8  # a taller mark is an illustration, and so are those near it
MIN_PRINT_EM = 0.2
MAX_LINE_EM = 0.22
MIN_RULE_EM = 1.5
NEAR_EM = 0.4
ILLUSTRATION_REACH_EM = 1.5

Slot = tuple[int, int]  # row, column


def words_of(piece: Piece) -> list[Word]:
    return [word for phrase in piece.phrases for word in phrase.words]


def cell_doubts(layout: Layout, turn: int) -> dict[Slot, tuple[str, ...]]:
    """By each cell's first slot. A slot with no text may have one too."""
    doubts: dict[Slot, list[str]] = defaultdict(list)
    if any(word.doubts for word in layout.sheet.words):
        for piece in layout.pieces:
            doubts[piece.first_row, piece.first_col] += [
                doubt for word in words_of(piece) for doubt in word.doubts
            ]
    found = _of_marks(layout) if layout.sheet.marks else []
    found += [((p.first_row, p.first_col), TableDoubt.CROWDED, p.box) for p in find_crowded_cells(layout)]
    for slot, kind, box in found:
        doubts[slot].append(Doubt(kind, displayed(box, turn, layout.sheet.placing), SENTENCES[kind]))
    return {slot: tuple(dict.fromkeys(own)) for slot, own in doubts.items() if own}


def figure_doubts(phrase: Phrase, sheet: Sheet, turn: int) -> tuple[str, ...]:
    """The same for the figures in a phrase outside the tables."""
    figures = [word for word in phrase.words if not word.text.isalpha()]
    doubts = [doubt for word in figures for doubt in word.doubts]
    figures = [word for word in figures if any(map(str.isdigit, word.text))] if sheet.marks else []
    for mark in (
        mark for mark in sheet.marks if figures and mark[1] < phrase.bottom and phrase.top < mark[3]
    ):
        is_near = any(boxes.intersection(boxes.grown(w.box, NEAR_EM * phrase.size), mark) for w in figures)
        is_print = phrase.top < boxes.centre(mark)[1] < phrase.bottom
        if not (is_near and is_print) or is_ruling(mark, sheet, phrase.size):
            continue
        if kind := _classify_mark(mark, figures, [mark] * _is_tall(mark, phrase.size), phrase.size):
            doubts.append(Doubt(kind, displayed(mark, turn, sheet.placing), SENTENCES[kind]))
    return tuple(dict.fromkeys(doubts))


def _is_tall(mark: Box, em: float) -> bool:
    return boxes.size(mark)[1] > MAX_PRINT_EM * em


def _of_marks(layout: Layout) -> list[tuple[Slot, TableDoubt, Box]]:
    em = usual_size(layout.sheet.words)
    pieces = {(row, col): piece for piece in layout.pieces for row in piece.rows for col in piece.cols}
    found = []
    marks = [mark for mark in layout.sheet.marks if not is_ruling(mark, layout.sheet, em)]
    drawn = [box for box in (*marks, *layout.sheet.curves) if _is_tall(box, em)]
    for mark in marks:
        x, y = boxes.centre(mark)
        slot = _place(layout.ys, y), _place(layout.xs, x)
        piece = pieces.get(slot)
        kind = _classify_mark(mark, words_of(piece) if piece else [], drawn, em)
        # An underline may lie just within the next row.
        if kind and not any(_underlines(mark, word, em) for word in layout.sheet.words):
            found.append(((piece.first_row, piece.first_col) if piece else slot, kind, mark))
    return found


def _place(edges: Sequence[float], at: float) -> int:
    return min(max(bisect_right(edges, at), 1), len(edges) - 1) - 1


def is_ruling(mark: Box, sheet: Sheet, em: float) -> bool:
    """A short rule, a piece of a broken one, or a shaded area."""
    (x, y), (width, height) = boxes.centre(mark), boxes.size(mark)
    if min(width, height) > MAX_LINE_EM * em:
        return width > MIN_RULE_EM * em and all(
            any(abs(rule.at - at) < 1 and rule.overlap(mark[0], mark[2]) > width - 2 for rule in sheet.level)
            for at in mark[1::2]
        )
    return any(
        abs(rule.at - across) < MAX_LINE_EM * em and rule.covers(along, 1) and rule.end - rule.start > least
        for rules, across, along, least in ((sheet.level, y, x, MIN_RULE_EM * em), (sheet.upright, x, y, em))
        for rule in rules
    )


def _classify_mark(mark: Box, words: Sequence[Word], drawn: Sequence[Box], em: float) -> TableDoubt | None:
    """Return the kind of doubt that ink near those words raises. `drawn` are the illustrations."""
    width, height = boxes.size(mark)
    near = [word for word in words if boxes.intersection(boxes.grown(word.box, NEAR_EM * em), mark)]
    if any(boxes.encloses(boxes.grown(mark, MIN_PRINT_EM * em), word.box) for word in near):
        return None  # a frame, a ring or a highlight
    if any(_underlines(mark, word, em) for word in near):
        return None
    if any(boxes.intersection(boxes.grown(word.box, -MIN_PRINT_EM * em), mark) for word in near):
        return TableDoubt.OVERPRINTED
    if max(width, height) < MIN_PRINT_EM * em:
        is_by_digit = any(word.text[0].isdigit() or word.text[-1].isdigit() for word in near)
        return TableDoubt.UNREAD_INK if is_by_digit else None
    is_illustration = any(
        boxes.intersection(boxes.grown(box, ILLUSTRATION_REACH_EM * em), mark) for box in drawn
    )
    return None if is_illustration else TableDoubt.UNREAD_INK


def _underlines(mark: Box, word: Word, em: float) -> bool:
    width, height = boxes.size(mark)
    is_beneath = word.baseline[0][1] - 0.1 * em < mark[1] < word.bottom + NEAR_EM * em
    return height < min(MAX_LINE_EM * em, width) and is_beneath and word.x0 < boxes.centre(mark)[0] < word.x1
