"""Finding tables by their rules and shading.

Rules of one width, one under another, make a stack; a grid counts as one too. A slab lies between two of
its rules, and a run of slabs with cells is a table.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from statistics import fmean

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.tables.find.bands import Holds, Slab, classify, mark_spaces_between_tables
from beltpipe.tables.find.rule_grids import TOUCH_PT, Lattice, find_lattices
from beltpipe.tables.model import Sheet, clusters
from beltpipe.tables.rules import joined
from beltpipe.tables.text.boundaries import DOUBLE_RULE_PT
from beltpipe.tables.text.lines import Line, Phrase, read_lines, turned_phrases

SAME_END_PT = 5.0
MAX_COLUMN_BREAK_PT = 6.0
MIN_WIDTH_PT = 40.0
MAX_LONE_SLAB_LINES = 12


@dataclass
class Stack:
    x0: float
    x1: float
    ys: list[float]
    lattices: list[Lattice]


def ruled_regions(sheet: Sheet) -> Iterator[Box]:
    """Likely tables, widest first. The caller takes the words of each true one out of the sheet."""
    lattices = find_lattices(sheet)
    stacks = _stacks(sheet, lattices)
    for stack in stacks:
        slabs = _slabs(stack, sheet, stacks)
        for is_other, run in groupby(slabs, key=lambda slab: slab.holds is Holds.OTHER):
            kept = [] if is_other else _trimmed(list(run))
            if len(kept) > 1 or (
                kept and (kept[0].holds is Holds.GRID or len(kept[0].lines) <= MAX_LONE_SLAB_LINES)
            ):
                box = boxes.union(slab.box for slab in kept)
                if not _are_side_by_side(box, [line for slab in kept for line in slab.lines], sheet):
                    yield box


def _are_side_by_side(box: Box, lines: Sequence[Line], sheet: Sheet) -> bool:
    """Whether the top rule has a break that no line reaches over, with rows of cells on both sides."""
    for x in (r.end for r in sheet.level if abs(r.at - box[1]) < TOUCH_PT and box[0] < r.end < box[2]):
        rows = [line for line in lines if len(line.phrases) > 1]
        left, right = sum(line.x1 < x for line in rows), sum(line.x0 > x for line in rows)
        if min(left, right) > 1 and left + right == len(rows):
            return True
    return False


def _stacks(sheet: Sheet, lattices: Sequence[Lattice]) -> list[Stack]:
    stacks: list[Stack] = []

    def stack_at(x0: float, x1: float) -> Stack:
        for stack in stacks:
            if abs(stack.x0 - x0) <= SAME_END_PT and abs(stack.x1 - x1) <= SAME_END_PT:
                return stack
        stacks.append(Stack(x0, x1, [], []))
        return stacks[-1]

    for lattice in lattices:
        stack = stack_at(lattice.box[0], lattice.box[2])
        stack.ys += lattice.box[1::2]
        stack.ys += [y for rule in lattice.inner for y in (rule.start, rule.end) if _is_outermost(y, lattice)]
        stack.lattices.append(lattice)
    for rule in joined(sheet.level, MAX_COLUMN_BREAK_PT) + sheet.level:
        if rule.end - rule.start >= MIN_WIDTH_PT:
            stack_at(rule.start, rule.end).ys.append(rule.at)
    for stack in stacks:
        stack.ys = [fmean(group) for group in clusters(stack.ys, DOUBLE_RULE_PT / 2)]
    return sorted((s for s in stacks if len(s.ys) > 1), key=lambda stack: stack.x0 - stack.x1)


def _is_outermost(y: float, lattice: Lattice) -> bool:
    """Whether no inner rule passes `y`, and a level rule lies there: the grid proper starts or stops."""
    is_passed = any(rule.covers(y, -TOUCH_PT) for rule in lattice.inner)
    return not is_passed and any(abs(rule.at - y) <= TOUCH_PT for rule in lattice.level)


def _slabs(stack: Stack, sheet: Sheet, stacks: Sequence[Stack]) -> list[Slab]:
    words = [w for w in sheet.words if w.x1 > stack.x0 - w.size / 2 and w.x0 < stack.x1 + w.size / 2]
    if not any(stack.ys[0] < word.y < stack.ys[-1] for word in words):
        return []
    slabs = []
    for top, bottom in pairwise(stack.ys):
        own = [word for word in words if top < word.y <= bottom]
        lines = read_lines(own, sheet.upright)
        if not lines and len(vertical := turned_phrases(own, sheet.level)) > 1:
            lines = [Line([Phrase([word]) for word in sorted(vertical, key=lambda word: word.x)])]
        is_walled = any(lattice.box[1] < (top + bottom) / 2 < lattice.box[3] for lattice in stack.lattices)
        sides = [rule.at for rule in sheet.upright if rule.drawn and rule.covers((top + bottom) / 2)]
        is_framed = all(any(abs(at - x) <= SAME_END_PT for at in sides) for x in (stack.x0, stack.x1))
        slab = Slab((stack.x0, top, stack.x1, bottom), lines, is_walled, is_framed)
        if not _holds_other_tables(slab, stack, stacks):
            slab.holds = classify(slab, is_gridded=_is_gridded(slab, stack))
        slabs.append(slab)
    mark_spaces_between_tables(slabs)
    return slabs


def _is_gridded(slab: Slab, stack: Stack) -> bool:
    _, top, _, bottom = slab.box
    inner = [rule for lattice in stack.lattices for rule in lattice.inner]
    return any(rule.overlap(top, bottom) > 0.7 * (bottom - top) for rule in inner)


def _holds_other_tables(slab: Slab, own: Stack, stacks: Sequence[Stack]) -> bool:
    """Rules across a whole page may enclose smaller tables, which have rules of their own."""
    x0, top, x1, bottom = slab.box
    if len(slab.lines) < 3:
        return False
    for other in stacks:
        if other is own or other.x0 < x0 - SAME_END_PT or other.x1 > x1 + SAME_END_PT:
            continue
        if any(
            top < t.box[1]
            and t.box[3] < bottom
            and len(t.level) > 2
            and len(t.inner) > 0
            and boxes.area(t.box) > 0.1 * boxes.area(slab.box)
            for t in other.lattices
        ):
            return True
        ys = [y for y in other.ys if top + TOUCH_PT < y < bottom - TOUCH_PT]
        is_wide = other.x1 - other.x0 > 0.3 * (x1 - x0) and other.x1 < x1 - 0.2 * (x1 - x0)
        if len(ys) > 2 and is_wide and not _is_gridded(slab, own):
            return True
    return False


def _trimmed(run: list[Slab]) -> list[Slab]:
    """Without the titles and notes that share the table's frame."""
    run = [slab for slab in run if slab.holds is not Holds.NOTHING]
    if all(slab.holds is Holds.LABEL for slab in run):
        return []
    while run[0].holds is Holds.LABEL and not _is_short(run[0], 1.0):
        run = run[1:]
    while run[-1].holds is Holds.LABEL and not _is_short(run[-1], 0.4):
        run = run[:-1]
    return run


def _is_short(slab: Slab, share: float) -> bool:
    line = slab.lines[0]
    return len(slab.lines) == 1 and line.x1 - line.x0 < share * (slab.box[2] - slab.box[0])
