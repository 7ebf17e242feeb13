"""A table against the rest of its page: no row or number in it or just beside it may be left out."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile
from statistics import fmean, median

from beltpipe.page import boxes
from beltpipe.page.doubts import Doubt
from beltpipe.page.grid import Box
from beltpipe.page.model import Word
from beltpipe.tables.check.cells import MAX_PRINT_EM, is_ruling
from beltpipe.tables.doubts import TableDoubtKind
from beltpipe.tables.find.next_row import HEADING_SIZE, is_in_column
from beltpipe.tables.primitives.area import PageArea
from beltpipe.tables.structure.header import MAX_HEADER_LINES, read_distinct_heading
from beltpipe.tables.structure.layout import TableLayout
from beltpipe.tables.structure.steps import lay_out
from beltpipe.tables.structure.wrapped_lines import is_data
from beltpipe.tables.text import lexicon
from beltpipe.tables.text.lines import Phrase, TextLine, read_lines

NEXT_ROW_PITCHES = 1.35
MAX_GAP_PITCHES = 2.2  # from row to row, with an empty one between
MAX_BESIDE_EM = 2.5
MAX_HEADER_GAP_EM = 3.5  # room for the title of a first group of rows
SAME_BASELINE_EM = 0.12
MAX_UNREAD_COLUMN_EM = 8.0
MIN_LETTER_EM = 0.4
COMPARED_ROWS = 6
MIN_SHARED_AREA = 0.2
_QUOTED_CHARS = 40


def complete_tables(tables: Sequence[TableLayout], area: PageArea) -> list[TableLayout]:
    """Extend the tables by the rows that were split off or passed over and that keep to their columns."""
    whole: list[TableLayout] = []
    rest = area.without(word for table in tables for word in table.area.words)
    for table in sorted(tables, key=lambda table: table.area.box[1]):
        for upper in whole:
            is_one = _are_entwined(upper, table) or _is_header_of(upper, table)
            both = lay_out(area.within(boxes.union([upper.area.box, table.area.box]))) if is_one else None
            if both or (
                _is_split_off(table, upper, rest) and (both := _extend_table(table.area.box, upper, area))
            ):
                whole.remove(upper)
                table = both
                break
        while (row := next(_find_rows_beside(table, rest), None)) and (
            more := _extend_table(row.box, table, area)
        ):
            table, rest = more, rest.without(more.area.words)
        whole.append(table)
    return whole


def doubt_left_out(table: TableLayout, rest: PageArea) -> list[Doubt]:
    """Return doubts about the numbers, rows and print in or beside the table that could not be taken in."""
    inside = [*rest.within(table.area.box).words, *(word for word in table.area.words if word.turn == 2)]
    found: dict[str, Sequence[Word | TextLine | Phrase]] = {
        "stands in it, but is in none of its cells": inside * any(lexicon.is_number(w.text) for w in inside),
        "stands in its columns just outside it": list(_find_rows_beside(table, rest)),
        "stands just beside its rows, in no column": list(_find_numbers_beside(table, rest)),
    }
    doubts = []
    for where, parts in found.items():
        if text := " ".join(part.text for part in parts)[:_QUOTED_CHARS]:
            doubts.append(
                Doubt(TableDoubtKind.LEFT_OUT, boxes.union(p.box for p in parts), f'"{text}" {where}.')
            )
    if ink := _find_unread_print(table, rest):
        sentence = "Print that could not be read stands where a further row or column would."
        doubts.append(Doubt(TableDoubtKind.INK_BESIDE, boxes.union(ink), sentence))
    return doubts


def _find_unread_print(table: TableLayout, rest: PageArea) -> list[Box]:
    """Return letter-sized marks that stand in several columns of a next row, or beside several rows."""
    em, (x0, top, x1, bottom) = table.size, table.area.box
    if not rest.marks or table.is_gridded:
        return []
    near = rest.within(boxes.grow(table.area.box, MAX_UNREAD_COLUMN_EM * em))
    tall = [box for box in (*near.marks, *near.curves) if boxes.size(box)[1] > MAX_PRINT_EM * em]
    marks = {
        mark: boxes.centre(mark)[1]
        for mark in near.marks
        if MIN_LETTER_EM * em < boxes.size(mark)[1] and not is_ruling(mark, near, em)
        if all(boxes.box_gap(mark, box) > em for box in tall)
        and all(boxes.box_gap(mark, w.box) > em / 2 for w in near.words)
    }
    pitch, first, last = _measure_row_pitch(table), table.strips[0].y, table.strips[-1].y
    for y in (first - pitch, last + pitch):
        row = [mark for mark, at in marks.items() if abs(at - y) < pitch / 2 and not top < at < bottom]
        # The rest of that row may be text that was read.
        typed = [w.box for w in near.words if any(abs(w.y - marks[mark]) < em / 3 for mark in row)]
        both = row + typed
        if fmean(any(m[0] < right and left < m[2] for m in both) for left, right in table.extents) > 0.5:
            return row
    for column in ([m for m in marks if m[2] < x0], [m for m in marks if m[0] > x1]):
        if fmean(any(abs(marks[m] - y) < em / 3 for m in column) for y in table.middles) > 0.5:
            return column
    return []


def _measure_row_pitch(table: TableLayout) -> float:
    return median([b - a for a, b in pairwise(table.middles)] or [2 * table.size])


def _list_lines(table: TableLayout) -> list[TextLine]:
    return [TextLine([p for piece in strip.pieces for p in piece.phrases]) for strip in table.strips]


def _keeps_to_columns(line: TextLine, table: TableLayout) -> bool:
    lines = _list_lines(table)
    near = lines[:COMPARED_ROWS] + lines[-COMPARED_ROWS:]
    return _is_same_size(line, table) and all(
        is_in_column(phrase, near) for phrase in line.phrases[1:] or line.phrases
    )


def _span_width(table: TableLayout, top: float, bottom: float) -> Box:
    return table.area.box[0] - table.size, top, table.area.box[2] + table.size, bottom


def _is_split_off(lower: TableLayout, upper: TableLayout, rest: PageArea) -> bool:
    """Tell whether `lower` has no header, and follows `upper` after at most an empty row and a label."""
    last, first = upper.strips[-1].y, lower.strips[0].y
    if first < last or not boxes.encloses(_span_width(upper, last, lower.area.box[3]), lower.area.box):
        return False
    labels = read_lines(rest.within(_span_width(upper, last, first)).words)
    steps = [b - a for a, b in pairwise([last, *(label.y for label in labels), first])]
    return (
        len(labels) <= 1
        and max(steps) < (NEXT_ROW_PITCHES if labels else MAX_GAP_PITCHES) * _measure_row_pitch(upper)
        and not any(label.phrases[0].bold or lexicon.is_caption(label.text) for label in labels)
        and not read_distinct_heading(lower)
        and _list_lines(lower)[0].text != _list_lines(upper)[0].text
        and all(
            _keeps_to_columns(line, upper) for line in [*labels, *_list_lines(lower)[:2]] if line.phrases[1:]
        )
    )


def _is_header_of(upper: TableLayout, lower: TableLayout) -> bool:
    """Tell whether `upper` has only headings, and `lower` starts with values close under them."""
    (x0, _, x1, bottom), (left, top, right, _) = upper.area.box, lower.area.box
    return (
        -upper.size < top - bottom < MAX_HEADER_GAP_EM * upper.size
        and max(abs(x0 - left), abs(x1 - right)) < MAX_BESIDE_EM * upper.size
        and abs(upper.column_count - lower.column_count) <= upper.column_count / 4
        and len(upper.strips) < MAX_HEADER_LINES
        and not any(lexicon.is_number(piece.text) for piece in upper.pieces)
        and not read_distinct_heading(lower)
        and any(map(is_data, lower.strips[:2]))
    )


def _find_rows_beside(table: TableLayout, rest: PageArea) -> Iterator[TextLine]:
    """Yield the lines of numbers that stand where a next row would, above or below the table."""
    reach, first, last = NEXT_ROW_PITCHES * _measure_row_pitch(table), table.strips[0].y, table.strips[-1].y
    below = _join_staggered(
        read_lines(rest.within(_span_width(table, last, last + reach + table.size)).words, rest.vertical)
    )
    above = read_lines(rest.within(_span_width(table, first - reach, first)).words, rest.vertical)[-1:]
    below = [line for line in below if line.y < last + reach]
    for line in (*below, *(line for line in above if line.phrases[1:])):
        cells = line.phrases[1:] or line.phrases
        is_numeric = 2 * sum(lexicon.is_number(cell.text) for cell in cells) > len(cells) - bool(line.parts)
        if is_numeric and not lexicon.is_caption(line.text) and _keeps_to_columns(line, table):
            yield line
    yield from _find_rows_between_rules(table, rest)


def _find_rows_between_rules(table: TableLayout, rest: PageArea) -> Iterator[TextLine]:
    """Yield the lines with a number that stand above or below, where most of its vertical rules run on."""
    _, top, _, bottom = table.area.box
    rules = [r for edge in range(1, table.column_count) for r in table.vertical_rules(edge) if r.drawn]
    for ends, edge in (
        ([r.end for r in rules if r.end > bottom + table.size], bottom),
        ([r.start for r in rules if r.start < top - table.size], top),
    ):
        if 2 * len(ends) >= table.column_count:
            low, high = sorted((edge, median(ends)))
            lines = read_lines(rest.within(_span_width(table, low, high)).words, rest.vertical)
            yield from (line for line in lines if any(lexicon.is_number(p.text) for p in line.phrases[1:]))


def _join_staggered(lines: Sequence[TextLine]) -> list[TextLine]:
    """Join the first lines into one if they overlap in height, as the centred cells of a row do."""
    count = 1 + len(list(takewhile(lambda pair: pair[1].top < pair[0].bottom, pairwise(lines))))
    phrases = sorted((p for line in lines[:count] for p in line.phrases), key=lambda p: p.x0)
    return [TextLine(phrases, lines[:count])] if count > 1 else list(lines[:1])


def _find_numbers_beside(table: TableLayout, rest: PageArea) -> Iterator[Phrase]:
    x0, top, x1, bottom = table.area.box
    reach = MAX_BESIDE_EM * table.size
    for line in read_lines(rest.within((rest.box[0], top, rest.box[2], bottom)).words):
        is_level = any(abs(strip.y - line.y) < SAME_BASELINE_EM * table.size for strip in table.strips)
        for phrase in line.phrases if is_level and _is_same_size(line, table) else ():
            is_near = max(x0 - phrase.x, phrase.x - x1) >= 0 and max(x0 - phrase.x1, phrase.x0 - x1) < reach
            if is_near and lexicon.is_number(phrase.text) and not lexicon.is_list_marker(phrase.text):
                yield phrase


def _is_same_size(line: TextLine, table: TableLayout) -> bool:
    return max(line.size, table.size) < HEADING_SIZE * min(line.size, table.size)


def _are_entwined(one: TableLayout, other: TableLayout) -> bool:
    """Tell whether two tables overlap, as when some columns were taken for a table of their own."""
    return boxes.overlap_share(one.area.box, other.area.box) > MIN_SHARED_AREA


def _extend_table(box: Box, table: TableLayout, area: PageArea) -> TableLayout | None:
    """Read the table again with the box added. Return it if it then has more rows in the same columns."""
    more = lay_out(area.within(boxes.union([table.area.box, box])))
    is_same = more and more.column_count == table.column_count and len(more.middles) > len(table.middles)
    return more if is_same else None
