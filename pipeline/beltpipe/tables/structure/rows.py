"""Which lines make one row.

Rules cut the lines into bands. Within a band, a value under a value starts a new row, and text that
had no room on the line above, or is set closer than the rows are, carries the row on.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import inf
from statistics import median

from beltpipe.tables.structure.drawing_order import group_by_drawing_order, is_drawn_by_cell
from beltpipe.tables.structure.header import count_header_lines, group_header_lines
from beltpipe.tables.structure.layout import Piece, Row, TableLayout, TableLine
from beltpipe.tables.structure.row_edges import place_rows
from beltpipe.tables.structure.wrapped_lines import (
    OVERLAPPING_EM,
    PADDED,
    ROOMY_EM,
    count_stacked_values,
    find_above,
    is_data,
    is_full,
    measure_ruled_share,
    wraps,
)
from beltpipe.tables.text import lexicon
from beltpipe.tables.text.lines import MAX_LEADING_EM

BLANK_LINE_EM = 1.9
# Half the leading of a loosely set cell, beside which a single line is centred.
STAGGERED_EM = 0.9


def group_rows(layout: TableLayout) -> None:
    """Fill in the layout's rows, and join the lines of each cell into one piece."""
    bands, drawn = _split_at_rules(layout), group_by_drawing_order(layout) or []
    pitch = _measure_row_pitch(bands, layout)
    end_y = max((strip.y for strip in layout.strips[: count_header_lines(bands, layout)]), default=-inf)
    header = _select_drawn_header(drawn, end_y)
    drawn_body = drawn[len(header) :]
    drawn_end_y = max((row[-1].y for row in header), default=-inf)
    if drawn_body and drawn_end_y < drawn_body[0][0].y:
        end_y = drawn_end_y
    else:
        header, drawn_body = [], []
    if not is_drawn_by_cell(header, layout):
        header_bands = ([strip for strip in band if strip.y <= end_y] for band in bands)
        header = [row for band in header_bands for row in group_header_lines(band, pitch, layout)]
    body_bands = [rest for band in bands if (rest := [strip for strip in band if strip.y > end_y])]
    layout.header_rows = len(header)
    place_rows(header + _group_body_lines(body_bands, drawn_body, pitch, layout), layout)


def _select_drawn_header(drawn: Sequence[Row], end_y: float) -> list[Row]:
    """Return the rows that start above `end_y`, less any of data."""
    rows = [row for row in drawn if row[0].y <= end_y]
    data = [index for index, row in enumerate(rows) if any(map(is_data, row))]
    return rows[: data[0]] if len(data) > 1 and data[0] and 0 in _list_columns(rows[data[0]]) else rows


def _split_at_rules(layout: TableLayout) -> list[list[TableLine]]:
    bands = [[layout.strips[0]]]
    for upper, lower in pairwise(layout.strips):
        if measure_ruled_share(upper, lower, layout) > 0:
            bands.append([])
        bands[-1].append(lower)
    return bands


def _measure_row_pitch(bands: Sequence[Row], layout: TableLayout) -> float | None:
    """Return how far apart two lines stand when they are surely in different rows."""
    steps = [b.y - a.y for band in bands for a, b in pairwise(band) if count_stacked_values([a], b)]
    steps = steps or [b.y - a.y for a, b in pairwise(layout.strips) if count_stacked_values([a], b)]
    steps = steps or [b.y - a.y for a, b in pairwise(layout.strips) if _are_records(a, b, layout)]
    return sorted(steps)[len(steps) // 4] if steps else None


def _are_records(upper: TableLine, lower: TableLine, layout: TableLayout) -> bool:
    """Tell whether both lines are rows of cells, set far apart or with no text that runs on."""
    pairs = [(a, b) for a in upper.pieces for b in lower.pieces if a.shares_column(b)]
    least_em = 1.0 if all(_are_entries(a, b) for a, b in pairs) else ROOMY_EM
    return _is_record([upper]) and _is_record([lower]) and lower.y - upper.y > least_em * layout.size


def _group_body_lines(
    bands: Sequence[Row], drawn: list[Row], pitch: float | None, layout: TableLayout
) -> list[Row]:
    split = [_split_band(band, pitch, layout) for band in bands]
    several = sum(sum(map(_is_record, rows)) > 1 for rows in split)
    has_rule_each_row = (len(bands) >= 2 and several < len(bands) / 2 - 0.5) or (
        layout.is_gridded and (not several or len(bands) >= 4)
    )
    if drawn and (not has_rule_each_row or len(drawn) == len(bands)):
        return drawn
    rows: list[Row] = []
    for band, parts in zip(bands, split, strict=True):
        rows += [band] if has_rule_each_row and not _holds_rows_of_values(parts, layout) else parts
    return rows


def _list_columns(row: Row) -> set[int]:
    return {piece.first_col for strip in row for piece in strip.pieces}


def _is_record(row: Row) -> bool:
    cols = _list_columns(row)
    return len(cols) > 1 and (0 in cols or any(map(is_data, row)))


def _holds_rows_of_values(rows: Sequence[Row], layout: TableLayout) -> bool:
    for upper, lower in pairwise(rows):
        fresh = [TableLine(s.y, [p for p in s.pieces if p.text[0] not in "(["]) for s in lower]
        stacked = max(count_stacked_values(upper, strip) for strip in fresh)
        filled = _list_columns(lower)
        is_after_blank = lower[0].y - upper[-1].y > BLANK_LINE_EM * layout.size
        if is_after_blank and all(
            len(_list_columns(row)) == layout.column_count > 2 for row in (upper, lower)
        ):
            return True
        if stacked and is_after_blank and 0 in filled & _list_columns(upper):
            return True
        if stacked >= 2 or (stacked and len(filled) > 1 and len(filled) >= layout.column_count - 1):
            return True
    return False


def _split_band(band: Row, pitch: float | None, layout: TableLayout) -> list[Row]:
    steps = [b.y - a.y for a, b in pairwise(band) if b.y - a.y > OVERLAPPING_EM * layout.size]
    if pitch is None and steps:
        wide = [step for step in steps if step * PADDED > min(steps)]
        pitch = median(wide) if len(wide) >= len(steps) / 5 else None
    rows = [[band[0]]]
    for index, strip in enumerate(band[1:], 1):
        if not _carries_on(rows[-1], strip, band[index + 1 : index + 2], pitch, layout):
            rows.append([])
        rows[-1].append(strip)
    return rows


def _carries_on(row: Row, strip: TableLine, following: Row, pitch: float | None, layout: TableLayout) -> bool:
    step = strip.y - row[-1].y
    is_close = pitch is not None and step < PADDED * pitch
    if stacked := count_stacked_values(row, strip):
        return is_close and stacked == 1 and len(strip.pieces) < sum(len(s.pieces) for s in row) / 2
    pairs = [(upper, piece) for piece in strip.pieces if (upper := find_above(piece, row))]
    is_beside = not any(find_above(piece, row[-1:]) for piece in strip.pieces)
    if len(pairs) > 1 and all(_are_entries(upper, lower) for upper, lower in pairs):
        return False
    if step < STAGGERED_EM * layout.size and (step < OVERLAPPING_EM * layout.size or is_beside):
        return all(lower.y - upper.y < 2 * STAGGERED_EM * layout.size for upper, lower in pairs)
    if step > MAX_LEADING_EM * layout.size * (1.15 if is_close else 1):
        return False
    is_apart = pitch is not None and not is_close and step > ROOMY_EM * layout.size
    if is_apart and not any(lexicon.runs_on(upper.text, lower.text) for upper, lower in pairs):
        return False
    if not pairs:
        return is_close or (
            strip.pieces[0].first_col > 0 and all(p.first_col == 0 for s in row for p in s.pieces)
        )
    if any(upper.phrases[0].bold != lower.phrases[0].bold for upper, lower in pairs) and not is_close:
        return False
    if is_close and (len(pairs) < layout.column_count or any(wraps(a, b, layout) for a, b in pairs)):
        return True
    if any(lexicon.is_value(upper.text) for upper, _ in pairs):
        return False
    upper, lower = pairs[0]
    if lower.first_col > 0:
        return not any(lexicon.is_number(p.text) for p in strip.pieces) and (
            all(wraps(a, b, layout) for a, b in pairs)
        )
    return _label_runs_on(upper, lower, row, strip, following, layout)


def _are_entries(upper: Piece, lower: Piece) -> bool:
    """Tell whether both are short texts, and the second does not carry on the first."""
    is_short = sum(word.isalpha() and len(word) > 2 for word in upper.text.split()) < 4
    return is_short and not lexicon.runs_on(upper.text, lower.text)


def _label_runs_on(
    upper: Piece, lower: Piece, row: Row, strip: TableLine, following: Row, layout: TableLayout
) -> bool:
    has_cells_above = any(piece.first_col > 0 for line in row for piece in line.pieces)
    has_cells = len(strip.pieces) > 1
    next_labels = [s.pieces[0] for s in following if s.pieces[0].first_col == 0]
    if (
        has_cells
        and not has_cells_above
        and any(p.text[0].islower() for p in next_labels)
        and all(map(is_data, following))
    ):
        return False
    is_drawn_on = upper.phrases[-1].leads_to(lower.phrases[0]) and has_cells_above and not has_cells
    if is_drawn_on and not any(lower.phrases[-1].leads_to(p.phrases[0]) for p in next_labels):
        return True
    if upper.phrases[-1].words[-1].leader or upper.text.endswith(":") or not is_full(upper, lower, layout):
        return False
    if lexicon.runs_on(row[0].pieces[0].text if row[0].pieces[0].first_col == 0 else upper.text, lower.text):
        return not (has_cells and has_cells_above and is_data(strip) and any(map(is_data, row)))
    if lexicon.runs_on(upper.text, lower.text):
        return not (has_cells and has_cells_above)
    # A hanging indent, unless the next line keeps it: then these are entries under a heading.
    indent = lower.x0 - upper.x0
    is_last = all(s.pieces[0].x0 < lower.x0 - 0.2 * layout.size for s in following)
    return has_cells != has_cells_above and 0.2 < indent / layout.size < 2.5 and is_last
