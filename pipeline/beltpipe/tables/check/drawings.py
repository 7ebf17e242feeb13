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
MAX_STRUCK_SHARE = 0.15
MAX_CHART_INK = 0.12
MIN_TICKS = 4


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
    if _has_scattered_numbers(layout) or _has_axis(layout) or _is_struck_through(layout):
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
    return MIN_TICKS <= band_count <= row_count <= band_count + 2 and full_rows > 0.7 * row_count


def _has_scattered_numbers(layout: TableLayout) -> bool:
    """The labels of bars and points stand wherever their values put them, not in lines."""
    labels = [piece for strip in layout.strips for piece in strip.pieces]
    numbers = (lexicon.is_number(label.text) for label in labels)
    crowded = sum(b.y - a.y < layout.size for a, b in pairwise(layout.strips))
    is_sparse = len(labels) < min(2.2, 0.55 * layout.column_count) * len(layout.strips)
    is_full = len(layout.pieces) >= max(0.9 * len(layout.middles) * layout.column_count, 12)
    return is_sparse and not is_full and crowded > len(layout.strips) / 4 and sum(numbers) > 0.7 * len(labels)


def _has_axis(layout: TableLayout) -> bool:
    """Tell whether evenly spaced numbers head rows or columns that are otherwise empty."""
    in_row = Counter(row for piece in layout.pieces for row in piece.rows)
    in_column = Counter(col for piece in layout.pieces for col in piece.cols)
    labelled = {p.first_row for p in layout.pieces if p.first_col == 0 and not lexicon.is_number(p.text)}
    numbers = [piece for piece in layout.pieces if lexicon.is_number(piece.text)]
    side = [p.y for p in numbers if in_row[p.first_row] == 1 and p.first_col == 0]
    bare = [p for p in numbers if in_column[p.first_col] <= 2 and p.first_row not in labelled]
    has_full_row = len(layout.middles) <= 4 and in_row[len(layout.middles) - 1] == layout.column_count
    if has_full_row and bare and layout.is_ruled_between(bare[0].y, bare[-1].y, bare[0].x):
        bare = []  # a header over its only row
    foot = list({p.first_col: p.x for p in bare}.values())
    return (len(side) > len(layout.middles) / 2 and _are_ticks(side)) or (
        len(layout.middles) > 2 and 0.7 < len(foot) / layout.column_count <= 1 and _are_ticks(foot)
    )


def _are_ticks(places: list[float]) -> bool:
    steps = [b - a for a, b in pairwise(sorted(places))]
    return len(places) >= MIN_TICKS and max(map(len, cluster_values(steps, 1.0))) > len(steps) / 2


def _is_struck_through(layout: TableLayout) -> bool:
    words, rules = layout.area.words, [rule for rule in layout.area.horizontal if rule.drawn]
    near = {y: [r for r in rules if abs(r.at - y) < 0.2 * layout.size] for y in {word.y for word in words}}
    struck = sum(any(r.covers(w.x) for r in near[w.y]) for w in words if near[w.y] and not w.turn)
    return struck > max(2, MAX_STRUCK_SHARE * len(words))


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
