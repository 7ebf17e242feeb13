"""Finding tables by their rules and shading.

Rules of one width, one under another, make a stack; a grid counts as one too. A band lies between two of
its rules, and a run of bands with cells is a table.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from statistics import fmean

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import Word
from beltpipe.tables.find.bands import Band, BandContent, classify, mark_spaces_between_tables
from beltpipe.tables.find.rule_grids import TOUCH_PT, RuleGrid, find_rule_grids
from beltpipe.tables.primitives.area import PageArea, cluster_values
from beltpipe.tables.primitives.ruling_lines import join_collinear
from beltpipe.tables.text.boundaries import DOUBLE_RULE_PT
from beltpipe.tables.text.lines import Phrase, TextLine, read_lines, read_vertical_phrases

SAME_END_PT = 5.0
MAX_COLUMN_BREAK_PT = 6.0
MIN_WIDTH_PT = 40.0
MAX_LONE_BAND_LINES = 12
MAX_SKETCH_ROW_LINES = 5
MIN_SKETCH_ROW_PT, MAX_SKETCH_ROW_PT = 25.0, 120.0


@dataclass
class RuleStack:
    x0: float
    x1: float
    ys: list[float]
    rule_grids: list[RuleGrid]


def find_ruled_regions(area: PageArea) -> Iterator[Box]:
    """Yield the boxes of likely tables, widest first. The caller removes the words of each true one."""
    rule_grids = find_rule_grids(area)
    stacks = _stack_rules(area, rule_grids)
    for stack in stacks:
        bands = _cut_bands(stack, area, stacks)
        for is_other, run in groupby(bands, key=lambda band: band.holds is BandContent.OTHER):
            kept = [] if is_other else _trim_titles(list(run))
            if len(kept) > 1 or (
                kept and (kept[0].holds is BandContent.GRID or len(kept[0].lines) <= MAX_LONE_BAND_LINES)
            ):
                box = boxes.union(band.box for band in kept)
                if not _are_side_by_side(box, [line for band in kept for line in band.lines], area):
                    yield box


def _are_side_by_side(box: Box, lines: Sequence[TextLine], area: PageArea) -> bool:
    """Tell whether the top rule has a break that no line reaches over, with rows of cells on both sides."""
    for x in (r.end for r in area.horizontal if abs(r.at - box[1]) < TOUCH_PT and box[0] < r.end < box[2]):
        rows = [line for line in lines if len(line.phrases) > 1]
        left, right = sum(line.x1 < x for line in rows), sum(line.x0 > x for line in rows)
        if min(left, right) > 1 and left + right == len(rows):
            return True
    return False


def _stack_rules(area: PageArea, rule_grids: Sequence[RuleGrid]) -> list[RuleStack]:
    stacks: list[RuleStack] = []

    def stack_at(x0: float, x1: float) -> RuleStack:
        for stack in stacks:
            if abs(stack.x0 - x0) <= SAME_END_PT and abs(stack.x1 - x1) <= SAME_END_PT:
                return stack
        stacks.append(RuleStack(x0, x1, [], []))
        return stacks[-1]

    for rule_grid in rule_grids:
        stack = stack_at(rule_grid.box[0], rule_grid.box[2])
        stack.ys += rule_grid.box[1::2]
        stack.rule_grids.append(rule_grid)
    for rule in join_collinear(area.horizontal, MAX_COLUMN_BREAK_PT) + area.horizontal:
        if rule.end - rule.start >= MIN_WIDTH_PT:
            stack_at(rule.start, rule.end).ys.append(rule.at)
    for stack in stacks:
        stack.ys = [fmean(group) for group in cluster_values(stack.ys, DOUBLE_RULE_PT / 2)]
    return sorted((s for s in stacks if len(s.ys) > 1), key=lambda stack: stack.x0 - stack.x1)


def _cut_bands(stack: RuleStack, area: PageArea, stacks: Sequence[RuleStack]) -> list[Band]:
    words = [w for w in area.words if w.x1 > stack.x0 - w.size / 2 and w.x0 < stack.x1 + w.size / 2]
    if not any(stack.ys[0] < word.y < stack.ys[-1] for word in words):
        return []
    bands = []
    held: list[list[Word]] = [[] for _ in range(len(stack.ys) + 1)]
    for word in words:
        held[bisect_left(stack.ys, word.y)].append(word)
    for (top, bottom), own in zip(pairwise(stack.ys), held[1:], strict=False):
        lines = read_lines(own, area.vertical)
        if not lines and len(turned := read_vertical_phrases(own, area.horizontal)) > 1:
            lines = [TextLine([Phrase([word]) for word in sorted(turned, key=lambda word: word.x)])]
        is_walled = any(
            rule_grid.box[1] < (top + bottom) / 2 < rule_grid.box[3] for rule_grid in stack.rule_grids
        )
        sides = [rule.at for rule in area.vertical if rule.drawn and rule.covers((top + bottom) / 2)]
        is_framed = all(any(abs(at - x) <= SAME_END_PT for at in sides) for x in (stack.x0, stack.x1))
        box = stack.x0, top, stack.x1, bottom
        is_illustrated = (
            len(lines) <= MAX_SKETCH_ROW_LINES
            and MIN_SKETCH_ROW_PT < bottom - top < MAX_SKETCH_ROW_PT
            and any(
                2 * (ink[3] - ink[1]) > bottom - top and boxes.encloses(box, ink)
                for ink in (*area.curves, *area.pictures)
            )
        )
        band = Band(box, lines, is_walled, is_framed, is_illustrated)
        if not _holds_other_tables(band, stack, stacks):
            band.holds = classify(band, is_gridded=_is_gridded(band, stack))
        bands.append(band)
    mark_spaces_between_tables(bands)
    return bands


def _is_gridded(band: Band, stack: RuleStack) -> bool:
    _, top, _, bottom = band.box
    inner = [rule for rule_grid in stack.rule_grids for rule in rule_grid.inner]
    return any(rule.overlap(top, bottom) > 0.7 * (bottom - top) for rule in inner)


def _holds_other_tables(band: Band, own: RuleStack, stacks: Sequence[RuleStack]) -> bool:
    """Rules across a whole page may enclose smaller tables, which have rules of their own."""
    x0, top, x1, bottom = band.box
    if len(band.lines) < 3:
        return False
    for other in stacks:
        if other is own or other.x0 < x0 - SAME_END_PT or other.x1 > x1 + SAME_END_PT:
            continue
        if any(
            top < t.box[1]
            and t.box[3] < bottom
            and len(t.horizontal) > 2
            and len(t.inner) > 0
            and boxes.area(t.box) > 0.1 * boxes.area(band.box)
            and sum(boxes.holds(t.box, (p.x, p.y)) for line in band.lines for p in line.phrases) > 3
            for t in other.rule_grids
        ):
            return True
        ys = [y for y in other.ys if top + TOUCH_PT < y < bottom - TOUCH_PT]
        is_wide = other.x1 - other.x0 > 0.3 * (x1 - x0) and other.x1 < x1 - 0.2 * (x1 - x0)
        if len(ys) > 2 and is_wide and not _is_gridded(band, own):
            return True
    return False


def _trim_titles(run: list[Band]) -> list[Band]:
    """Return the bands without the titles and notes that share the table's frame."""
    run = [band for band in run if band.holds is not BandContent.NOTHING]
    if all(band.holds is BandContent.LABEL for band in run):
        return []
    while run[0].holds is BandContent.LABEL and not _is_short(run[0], 1.0):
        run = run[1:]
    while run[-1].holds is BandContent.LABEL and not _is_short(run[-1], 0.4):
        run = run[:-1]
    return run


def _is_short(band: Band, share: float) -> bool:
    line = band.lines[0]
    return len(band.lines) == 1 and line.x1 - line.x0 < share * (band.box[2] - band.box[0])
