"""Telling a chart or a drawing from a table. Both have rules, and numbers in lines."""

from collections import Counter
from itertools import pairwise

from beltpipe.page import boxes
from beltpipe.tables.find.rule_grids import FULL_RULE_SHARE
from beltpipe.tables.primitives.area import cluster_values
from beltpipe.tables.structure.layout import TableLayout
from beltpipe.tables.text import lexicon

MIN_FILLED_SHARE_OF_GRID = 0.12
MIN_CURVE_EM = 2.5
MAX_CURVE_SHARE = 0.2
MAX_CHART_INK = 0.12
MIN_RULED_ROWS = 4
MAX_SKETCH_FILL = 0.4  # of the slots, in which a cell starts
MIN_STRAY_LINES = 3
MAX_SKETCH_LABELS = 6


def is_chart_or_drawing(layout: TableLayout) -> bool:
    """Tell whether a layout is the labels of a chart or a drawing, by its sparseness and its curves."""
    area = layout.area
    if _has_rule_under_each_row(layout):
        return False
    ruled_rows, ruled_columns = (
        len(cluster_values((rule.at for rule in rules), layout.size / 2)) - 1
        for rules in (area.horizontal, area.vertical)
    )
    slots = sum(len(piece.rows) * len(piece.cols) for piece in layout.pieces)
    if slots < MIN_FILLED_SHARE_OF_GRID * ruled_rows * ruled_columns:
        return True
    if _has_scattered_numbers(layout) or _is_sketch(layout):
        return True
    is_dense = slots >= 0.75 * len(layout.middles) * layout.column_count and len(layout.pieces) >= 12
    has_values = any(lexicon.is_value(piece.text) for piece in layout.pieces)
    ink = sum(boxes.area(word.box) for word in area.words) / max(boxes.area(area.box), 1)
    if is_dense and (has_values or ink > MAX_CHART_INK):
        return False
    is_mostly_empty = ruled_columns > 1.5 * layout.column_count or ruled_rows > 1.5 * len(layout.middles)
    return _has_curves(layout, ink) or (ink < MAX_CHART_INK and is_mostly_empty)


def _has_rule_under_each_row(layout: TableLayout) -> bool:
    """Tell whether rules across the whole region part it into rows, most of them with several cells."""
    width, row_count = boxes.size(layout.area.box)[0], len(layout.middles)
    rules = [rule.at for rule in layout.area.horizontal if rule.end - rule.start > FULL_RULE_SHARE * width]
    band_count = len(cluster_values(rules, layout.size / 2)) - 1
    full_rows = sum(count > 1 for count in Counter(piece.first_row for piece in layout.pieces).values())
    return MIN_RULED_ROWS <= band_count <= row_count <= band_count + 2 and full_rows > 0.7 * row_count


def _is_sketch(layout: TableLayout) -> bool:
    """Tell whether it is a few labels among lines that part no cells, or has no two rows alike."""
    area, em, count, row_count = layout.area, layout.size, len(layout.pieces), len(layout.middles)
    stray = sum(
        rule.drawn and rule.end - rule.start > em and min(abs(rule.at - edge) for edge in edges) > em / 2
        for rules, edges in ((area.horizontal, layout.ys), (area.vertical, layout.xs))
        for rule in rules
    )
    if count <= MAX_SKETCH_LABELS:
        stray += sum(max(boxes.size(curve)) > em for curve in area.curves)
    if stray >= max(MIN_STRAY_LINES, count):
        return True
    if count > MAX_SKETCH_FILL * row_count * layout.column_count or not area.vertical:
        return False
    rows = [tuple(p.cols for p in layout.pieces if p.first_row == row) for row in range(row_count)]
    records = [row for row in rows if len(row) > 1]
    labels = max(Counter(row[0] for row in records).values(), default=0)
    return len(set(records)) == len(records) and 2 * labels <= row_count


def _has_scattered_numbers(layout: TableLayout) -> bool:
    """The labels of bars and points stand wherever their values put them, not in lines."""
    labels = [piece for strip in layout.strips for piece in strip.pieces]
    numbers = (lexicon.is_number(label.text) for label in labels)
    crowded = sum(b.y - a.y < layout.size for a, b in pairwise(layout.strips))
    is_sparse = len(labels) < min(2.2, 0.55 * layout.column_count) * len(layout.strips)
    is_full = len(layout.pieces) >= max(0.9 * len(layout.middles) * layout.column_count, 12)
    return is_sparse and not is_full and crowded > len(layout.strips) / 4 and sum(numbers) > 0.7 * len(labels)


def _has_curves(layout: TableLayout, ink: float) -> bool:
    box, size = layout.area.box, layout.size
    large = [
        curve
        for curve in layout.area.curves
        if max(boxes.size(curve)) > MIN_CURVE_EM * size and not boxes.encloses(boxes.grow(curve, size), box)
    ]
    # A picture in a cell stays inside it; the curves of a chart run across.
    across = [c for c in large if any(c[0] + size < x < c[2] - size for x in layout.xs[1:-1])]
    covered = sum(boxes.area(boxes.intersection(curve, box)) for curve in across)
    return covered > MAX_CURVE_SHARE * boxes.area(box) or (len(large) > 5 and ink < 0.1)
