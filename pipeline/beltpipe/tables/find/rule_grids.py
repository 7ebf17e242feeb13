"""Groups of rules that touch: grids, with or without an outer border."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.tables.sheet.model import Rule, Sheet, clusters

TOUCH_PT = 2.5
MIN_CELL_PT = 6.0
MIN_GRID_SIZE_PT = (60.0, 18.0)
# A table's rules cross these shares of its width and height, where most lines of a drawing are short.
FULL_RULE_SHARE = 0.9
LONG_RULE_SHARE = 0.6


@dataclass(frozen=True)
class RuleGrid:
    box: Box
    level: Sequence[Rule]
    inner: Sequence[Rule]  # the upright rules, less the borders


def find_rule_grids(sheet: Sheet) -> list[RuleGrid]:
    found = []
    for level, upright in group_touching_rules(sheet.level, sheet.upright):
        box = rules_box(level, upright)
        inner = [rule for rule in upright if box[0] + MIN_CELL_PT < rule.at < box[2] - MIN_CELL_PT]
        if inner and box[3] - box[1] > MIN_CELL_PT:
            found.append(RuleGrid(box, level, inner))
    return found


def is_tabular(grid: RuleGrid) -> bool:
    """Tell whether long rules part the grid into at least two rows and two columns."""
    width, height = boxes.size(grid.box)
    ys = [rule.at for rule in grid.level if rule.end - rule.start > FULL_RULE_SHARE * width]
    return (
        width > MIN_GRID_SIZE_PT[0]
        and height > MIN_GRID_SIZE_PT[1]
        and len(clusters(ys, MIN_GRID_SIZE_PT[1] / 3)) > 2
        and any(rule.end - rule.start > LONG_RULE_SHARE * height for rule in grid.inner)
    )


def rules_box(level: Sequence[Rule], upright: Sequence[Rule]) -> Box:
    return boxes.union(
        [(r.start, r.at, r.end, r.at) for r in level] + [(r.at, r.start, r.at, r.end) for r in upright]
    )


def group_touching_rules(
    level: Sequence[Rule], upright: Sequence[Rule]
) -> list[tuple[list[Rule], list[Rule]]]:
    """Return the level and upright rules of each connected component, by union-find."""
    level = sorted(level, key=lambda rule: rule.at)
    places = [rule.at for rule in level]
    parent = list(range(len(level)))

    def root(index: int) -> int:
        while parent[index] != index:
            parent[index] = parent[parent[index]]
            index = parent[index]
        return index

    anchored = []
    for rule in upright:
        near = range(bisect_left(places, rule.start - TOUCH_PT), bisect_right(places, rule.end + TOUCH_PT))
        met = [index for index in near if level[index].covers(rule.at, TOUCH_PT)]
        for index in met[1:]:
            parent[root(index)] = root(met[0])
        anchored += [(met[0], rule)] if met else []
    groups: dict[int, tuple[list[Rule], list[Rule]]] = {}
    for index, rule in anchored:
        groups.setdefault(root(index), ([], []))[1].append(rule)
    for index, rule in enumerate(level):
        if root(index) in groups:
            groups[root(index)][0].append(rule)
    return list(groups.values())
