"""Which lines make one row.

Rules cut the lines into bands. Within a band, a value under a value starts a new row, and text that
had no room on the line above, or is set closer than the rows are, carries the row on.
"""

from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean, median

from beltpipe.tables import wording
from beltpipe.tables.layout import Layout, Piece, Strip

OVERLAPPING_EM = 0.8
MAX_LEADING_EM = 1.5
# Wrapped lines are closer than rows by at least this factor, if cells have any padding.
PADDED = 0.88
MAX_HEADER_LINES = 9
FULL_RULE_SHARE = 0.85

Row = list[Strip]


def group_rows(layout: Layout) -> None:
    """Fill in the layout's rows, and join the lines of each cell into one piece."""
    bands = _bands(layout)
    pitch = _row_pitch(bands, layout)
    head = _header_length(bands, layout)
    header = [
        row
        for band in bands
        for row in _header_rows([s for s in band if s in layout.strips[:head]], pitch, layout)
    ]
    body_bands = [rest for band in bands if (rest := [s for s in band if s not in layout.strips[:head]])]
    rows = header + _body_rows(body_bands, pitch, layout)
    layout.header_rows = len(header)
    layout.middles = [(row[0].y + row[-1].y) / 2 for row in rows]
    edges = [_edge(upper[-1].y, lower[0].y, layout) for upper, lower in pairwise(rows)]
    layout.ys = [layout.sheet.box[1], *edges, layout.sheet.box[3]]
    layout.pieces = [piece for index, row in enumerate(rows) for piece in _joined(row, index)]


def _bands(layout: Layout) -> list[list[Strip]]:
    bands = [[layout.strips[0]]]
    for upper, lower in pairwise(layout.strips):
        if _ruled_share(upper, lower, layout) > 0:
            bands.append([])
        bands[-1].append(lower)
    return bands


def _ruled_share(upper: Strip, lower: Strip, layout: Layout) -> float:
    """The share of the columns that a rule crosses between two lines. Underlining does not count."""
    rules = [
        rule
        for rule in layout.sheet.level
        if upper.y < rule.at < lower.y
        and not (
            rule.at < upper.y + 0.65 * layout.size
            and any(p.x0 - 1 < rule.start and rule.end < p.x1 + 3 and len(p.cols) == 1 for p in upper.pieces)
        )
    ]
    middles = map(layout.column_middle, range(layout.column_count))
    return fmean(any(rule.covers(x) for rule in rules) for x in middles) if rules else 0.0


def _edge(upper_y: float, lower_y: float, layout: Layout) -> float:
    rules = [rule for rule in layout.sheet.level if upper_y < rule.at < lower_y]
    return max(rules, key=lambda rule: rule.end - rule.start).at if rules else (upper_y + lower_y) / 2


def _above(piece: Piece, row: Row) -> Piece | None:
    return next((p for strip in reversed(row) for p in strip.pieces if p.shares_column(piece)), None)


def _stacked_values(row: Row, strip: Strip) -> int:
    return sum(
        wording.is_value(piece.text)
        and (upper := _above(piece, row)) is not None
        and wording.is_value(upper.text)
        for piece in strip.pieces
    )


def _row_pitch(bands: Sequence[Row], layout: Layout) -> float | None:
    """How far apart two lines stand when they are surely in different rows."""
    steps = [b.y - a.y for band in bands for a, b in pairwise(band) if _stacked_values([a], b)]
    steps = steps or [b.y - a.y for a, b in pairwise(layout.strips) if _stacked_values([a], b)]
    return sorted(steps)[len(steps) // 4] if steps else None


def _is_data(strip: Strip) -> bool:
    values = sum(wording.is_number(piece.text) for piece in strip.pieces if piece.first_col > 0)
    return values > 0 and values >= (len(strip.pieces) - 1) / 2


def _header_length(bands: Sequence[Row], layout: Layout) -> int:
    """The number of lines above the first rule across the table, or else above the first line of data."""
    strips = layout.strips
    for count, (upper, lower) in enumerate(pairwise(strips[: MAX_HEADER_LINES + 1]), 1):
        is_labelled = [s for s in strips[:count] if _is_data(s) and s.pieces[0].first_col == 0]
        if any(_stacked_values([a], b) for a, b in pairwise(is_labelled)):
            break
        has_columns = any(len(strip.pieces) > 1 for strip in strips[:count])
        if has_columns and _ruled_share(upper, lower, layout) >= FULL_RULE_SHARE:
            if count > 3 and count > len(strips) - count and len(bands) == 2 and not _is_data(lower):
                break
            return count + _second_tier(strips[:count], strips[count:], layout)
    first = next((k for k, s in enumerate(strips) if _is_data(s) and s.pieces[0].first_col == 0), 0)
    while first and len(strips[first - 1].pieces) == 1 and strips[first - 1].pieces[0].first_col == 0:
        first -= 1
    is_sparse = not any(
        s.pieces[0].first_col == 0 and len(s.pieces) > 1 for s in strips[1 : max(first - 1, 0)]
    )
    return first if first <= MAX_HEADER_LINES and (first <= 3 or is_sparse) else 0


def _second_tier(header: Row, rest: Row, layout: Layout) -> int:
    """The lines of a further band of header, under a first whose cells span columns."""
    filled = {piece.first_col for strip in header for piece in strip.pieces} | {0}
    if len(filled) == layout.column_count:
        return 0
    for count, (upper, lower) in enumerate(pairwise(rest[:MAX_HEADER_LINES]), 1):
        if _is_data(upper) and (upper.pieces[0].first_col == 0 or count > 1):
            return 0
        if _ruled_share(upper, lower, layout) >= FULL_RULE_SHARE:
            more = {piece.first_col for strip in rest[:count] for piece in strip.pieces} - filled
            return count if more else 0
    return 0


def _header_rows(strips: Row, pitch: float | None, layout: Layout) -> list[Row]:
    """Lines of a header make one row, until a heading has several under it."""
    rows: list[Row] = []
    is_gridded = any(layout.upright_rules(edge) for edge in range(1, layout.column_count))
    for strip in strips:
        if not rows:
            rows.append([strip])
            continue
        step = strip.y - rows[-1][-1].y
        is_far = step > MAX_LEADING_EM * layout.size and step > PADDED * (pitch or 0) and not is_gridded
        is_values = _stacked_values(rows[-1], strip) > len(strip.pieces) / 2
        if is_far or is_values or _heads_several(rows[-1], strip, strips, layout):
            rows.append([])
        rows[-1].append(strip)
    return rows


def _heads_several(row: Row, strip: Strip, band: Row, layout: Layout) -> bool:
    """Whether the row holds a heading over several columns, one of which has its own on this line."""
    later = [piece for other in band if other.y >= strip.y for piece in other.pieces]
    for upper in (piece for line in row for piece in line.pieces):
        under = {piece.first_col for piece in later if piece.shares_column(upper)}
        below = [piece for piece in strip.pieces if piece.shares_column(upper)]
        if below and len(under) > 1 and all(piece.cols != upper.cols for piece in below):
            return True
        if len(below) == 1 and _stands_off(upper, below[0], layout):
            return True
    return False


def _stands_off(upper: Piece, lower: Piece, layout: Layout) -> bool:
    """The lines of one cell share an edge or a middle."""
    offsets = (upper.x0 - lower.x0, upper.x1 - lower.x1, upper.x - lower.x)
    return upper.first_col > 0 and min(map(abs, offsets)) > 0.8 * layout.size


def _body_rows(bands: Sequence[Row], pitch: float | None, layout: Layout) -> list[Row]:
    split = [_split(band, pitch, layout) for band in bands]
    records = [sum(map(_is_record, rows)) for rows in split]
    is_gridded = any(layout.upright_rules(edge) for edge in range(1, layout.column_count))
    several = sum(count > 1 for count in records)
    has_rule_each_row = (len(bands) >= 2 and several < len(bands) / 2 - 0.5) or (is_gridded and not several)
    has_rule_each_row |= is_gridded and len(bands) >= 4
    rows: list[Row] = []
    for band, parts in zip(bands, split, strict=True):
        rows += [band] if has_rule_each_row and not _holds_rows_of_values(parts, layout) else parts
    return rows


def _is_record(row: Row) -> bool:
    cols = {piece.first_col for strip in row for piece in strip.pieces}
    return len(cols) > 1 and (0 in cols or any(map(_is_data, row)))


def _holds_rows_of_values(rows: Sequence[Row], layout: Layout) -> bool:
    for upper, lower in pairwise(rows):
        fresh = [Strip(s.y, [p for p in s.pieces if p.text[0] not in "(["]) for s in lower]
        stacked = max(_stacked_values(upper, strip) for strip in fresh)
        filled = {piece.first_col for strip in lower for piece in strip.pieces}
        if stacked >= 2 or (stacked and len(filled) > 1 and len(filled) >= layout.column_count - 1):
            return True
    return False


def _split(band: Row, pitch: float | None, layout: Layout) -> list[Row]:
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


def _carries_on(row: Row, strip: Strip, following: Row, pitch: float | None, layout: Layout) -> bool:
    step = strip.y - row[-1].y
    pairs = [(upper, piece) for piece in strip.pieces if (upper := _above(piece, row))]
    is_close = pitch is not None and step < PADDED * pitch
    if stacked := _stacked_values(row, strip):
        return is_close and stacked == 1 and len(strip.pieces) < sum(len(s.pieces) for s in row) / 2
    if step < OVERLAPPING_EM * layout.size:
        return all(lower.y - upper.y < MAX_LEADING_EM * layout.size for upper, lower in pairs)
    if step > MAX_LEADING_EM * layout.size * (1.15 if is_close else 1):
        return False
    if not pairs:
        return is_close or (
            strip.pieces[0].first_col > 0 and all(p.first_col == 0 for s in row for p in s.pieces)
        )
    if any(upper.phrases[0].bold != lower.phrases[0].bold for upper, lower in pairs) and not is_close:
        return False
    if is_close and (len(pairs) < layout.column_count or any(wraps(a, b, layout) for a, b in pairs)):
        return True
    if any(wording.is_value(upper.text) for upper, _ in pairs):
        return False
    upper, lower = pairs[0]
    if lower.first_col > 0:
        return not any(wording.is_number(p.text) for p in strip.pieces) and (
            all(wraps(a, b, layout) for a, b in pairs) and not _starts_entry(row, strip, layout)
        )
    return _label_runs_on(upper, lower, row, strip, following, layout)


def _starts_entry(row: Row, strip: Strip, layout: Layout) -> bool:
    """A line with every column but the first filled afresh is a row under a shared label."""
    fresh = [p for p in strip.pieces if (upper := _above(p, row)) and not wording.runs_on(upper.text, p.text)]
    return len(fresh) >= max(2, layout.column_count - 1)


def _label_runs_on(
    upper: Piece, lower: Piece, row: Row, strip: Strip, following: Row, layout: Layout
) -> bool:
    has_cells_above = any(piece.first_col > 0 for line in row for piece in line.pieces)
    has_cells = len(strip.pieces) > 1
    if upper.phrases[-1].words[-1].leader or upper.text.endswith(":") or not is_full(upper, lower, layout):
        return False
    if wording.runs_on(row[0].pieces[0].text if row[0].pieces[0].first_col == 0 else upper.text, lower.text):
        return not (has_cells and has_cells_above and _is_data(strip) and any(map(_is_data, row)))
    if wording.runs_on(upper.text, lower.text):
        return not (has_cells and has_cells_above)
    # A hanging indent, unless the next line keeps it: then these are entries under a heading.
    indent = lower.x0 - upper.x0
    is_last = all(s.pieces[0].x0 < lower.x0 - 0.2 * layout.size for s in following)
    return has_cells != has_cells_above and 0.2 < indent / layout.size < 2.5 and is_last


def is_full(upper: Piece, lower: Piece, layout: Layout) -> bool:
    """Whether the lower line's first word had no room on the upper line."""
    last, word = upper.phrases[-1], lower.phrases[0].words[0]
    room = layout.extents[upper.last_col][1] - layout.extents[upper.first_col][0]
    if upper.first_col == 0:
        room = layout.extents[upper.last_col][1] - last.x0
    return last.x1 - last.x0 + word.x1 - word.x0 + layout.size > room


def wraps(upper: Piece, lower: Piece, layout: Layout) -> bool:
    if wording.runs_on(upper.phrases[-1].text, lower.text):
        return True
    return is_full(upper, lower, layout) and (len(upper.phrases[-1].words) > 1 or lower.text[0].islower())


def _joined(row: Row, index: int) -> list[Piece]:
    cells: list[Piece] = []
    for line_piece in (piece for strip in row for piece in strip.pieces):
        piece = Piece(list(line_piece.phrases), line_piece.first_col, line_piece.last_col, index, index)
        touched = [cell for cell in cells if cell.shares_column(piece)]
        if not touched:
            cells.append(piece)
            continue
        if len(touched) > 1 or any(c is not touched[0] and c.shares_column(touched[0]) for c in cells):
            piece.first_col, piece.last_col = touched[0].first_col, touched[0].last_col
        touched[0].absorb(piece)
    return sorted(cells, key=lambda cell: cell.first_col)
