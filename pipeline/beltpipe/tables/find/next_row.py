"""Whether a line is one more row of a table, or the start of another."""

from bisect import bisect_right
from collections.abc import Sequence

from beltpipe.tables.text import lexicon
from beltpipe.tables.text.boundaries import are_aligned
from beltpipe.tables.text.lines import Phrase, TextLine

SET_OFF_EM = 0.7
# A heading is at least this much larger than the rows; a section row is not.
HEADING_SIZE = 1.08


def is_in_column(phrase: Phrase, taken: Sequence[TextLine]) -> bool:
    """Tell whether the phrase shares an edge or a middle with a phrase above or below it."""
    return any(
        other.x0 < phrase.x1 and phrase.x0 < other.x1 and are_aligned([phrase, other])
        for line in taken
        for other in line.phrases
    )


def is_another_table(line: TextLine, taken: Sequence[TextLine], edges: Sequence[float], is_up: bool) -> bool:
    """Tell whether a line after a gap or a heading starts another table, by its header and its columns."""
    if is_up and not has_values(line):
        return False
    if is_header(taken) if is_up else is_new_header(line, taken):
        return True
    cells = line.phrases[1:]
    columns = {bisect_right(edges, phrase.x) for phrase in line.phrases}
    is_crowded = len(columns) < 0.75 * len(line.phrases) and not line.parts
    return is_crowded or sum(is_in_column(cell, taken) for cell in cells) < len(cells) / 2


def has_values(line: TextLine) -> bool:
    return any(lexicon.is_value(phrase.text) for phrase in line.phrases[1:])


def is_header(taken: Sequence[TextLine]) -> bool:
    """Tell whether growing upwards has reached a line of words above lines of values."""
    rows = [line for line in taken if len(line.phrases) > 1]
    return len(rows) > 1 and not has_values(rows[-1]) and sum(map(has_values, rows)) > len(rows) / 2


def is_new_header(line: TextLine, taken: Sequence[TextLine]) -> bool:
    """Tell whether the line repeats the header, or has only words where the rows so far have values."""
    is_repeat = any(line.text == other.text for other in taken[:2])
    return is_repeat or (not has_values(line) and sum(map(has_values, taken)) > len(taken) / 2)
