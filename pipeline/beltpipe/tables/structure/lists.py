"""A list in a cell: lines that were broken on purpose, not for want of room."""

from itertools import pairwise

from beltpipe.tables.structure.layout import Piece, TableLayout
from beltpipe.tables.text import lexicon
from beltpipe.tables.text.boundaries import ALIGNED_EM
from beltpipe.tables.text.lines import MAX_PLAIN_GAP_EM, Phrase


def list_items(piece: Piece, layout: TableLayout) -> tuple[str, ...]:
    """Return a cell's list items without their bullets, or none if it is no list."""
    if piece.first_row < layout.header_rows or " " not in piece.text:
        return ()
    if (numbers := _split_numbers(piece)) or len(piece.phrases) < 2:
        return numbers
    is_bulleted = sum(map(_has_bullet, piece.phrases)) > 1
    left, right = layout.extents[piece.first_col][0], layout.extents[piece.last_col][1]
    if layout.vertical_rules(piece.last_col + 1):  # as much padding on the right as on the left
        right = max(right, layout.xs[piece.last_col + 1] - (left - layout.xs[piece.first_col]))
    room = right - left
    items, breaks_with_room = [_strip_bullet(piece.phrases[0])], 0
    for upper, lower in pairwise(piece.phrases):
        if _has_bullet(lower) if is_bulleted else _may_start_item(upper, lower, piece):
            items.append(_strip_bullet(lower))
            breaks_with_room += upper.x1 - upper.x0 + lower.words[0].x1 - lower.x0 + lower.size < room
        else:
            items[-1] += f" {lower.text}"
    return tuple(items) if len(items) > 1 and (is_bulleted or 2 * breaks_with_room >= len(items) - 1) else ()


def _split_numbers(piece: Piece) -> tuple[str, ...]:
    """Return the cell's numbers if they stand on lines of their own or far apart: `100 200` is two."""
    runs = []
    for phrase in piece.phrases:
        runs.append(phrase.words[:1])
        for left, right in pairwise(phrase.words):
            runs += [[]] * (right.x0 - left.x1 > MAX_PLAIN_GAP_EM * phrase.size)
            runs[-1].append(right)
    texts = tuple(Phrase(run).text for run in runs) if len(runs) > 1 else ()
    return texts if all(text[0].isdigit() and lexicon.is_number(text) for text in texts) else ()


def _has_bullet(line: Phrase) -> bool:
    return len(line.words) > 1 and lexicon.is_bullet(line.words[0].text)


def _strip_bullet(line: Phrase) -> str:
    return Phrase(line.words[1:]).text if _has_bullet(line) else line.text


def _may_start_item(upper: Phrase, lower: Phrase, piece: Piece) -> bool:
    reach = ALIGNED_EM * lower.size
    is_set_left = sum(line.x0 < piece.x0 + reach for line in piece.phrases) > 1
    is_indented = is_set_left and lower.x0 > piece.x0 + reach
    return not (is_indented or upper.text.endswith(":") or lexicon.runs_on(upper.text, lower.text))
