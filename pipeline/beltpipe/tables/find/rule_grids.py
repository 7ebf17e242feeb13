"""Groups of rules that touch: grids, with or without an outer border."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.tables.primitives.area import PageArea, RulingLine, cluster_values

TOUCH_PT = 2.5
MIN_CELL_PT = 6.0
MIN_GRID_SIZE_PT = (60.0, 18.0)
# A table's rules cross these shares of its width and height, where most lines of a drawing are short.
FULL_RULE_SHARE = 0.9
LONG_RULE_SHARE = 0.6


@dataclass(frozen=True)
class RuleGrid:
    box: Box
    horizontal: Sequence[RulingLine]
    inner: Sequence[RulingLine]  # the vertical rules, less the borders


def find_rule_grids(area: PageArea) -> list[RuleGrid]:
    """Return the groups of touching rules that have a vertical rule inside them."""
    found = []
    for horizontal, vertical in group_touching_rules(area.horizontal, area.vertical):
        box = rules_box(horizontal, vertical)
        inner = [rule for rule in vertical if box[0] + MIN_CELL_PT < rule.at < box[2] - MIN_CELL_PT]
        if inner and box[3] - box[1] > MIN_CELL_PT:
            found.append(RuleGrid(box, horizontal, inner))
    return found


def is_tabular(grid: RuleGrid) -> bool:
    """Tell whether long rules part the grid into at least two rows and two columns."""
    width, height = boxes.size(grid.box)
    ys = [rule.at for rule in grid.horizontal if rule.end - rule.start > FULL_RULE_SHARE * width]
    return (
        width > MIN_GRID_SIZE_PT[0]
        and height > MIN_GRID_SIZE_PT[1]
        and len(cluster_values(ys, MIN_GRID_SIZE_PT[1] / 3)) > 2
        and any(rule.end - rule.start > LONG_RULE_SHARE * height for rule in grid.inner)
    )


def rules_box(horizontal: Sequence[RulingLine], vertical: Sequence[RulingLine]) -> Box:
    return boxes.union(
        [(r.start, r.at, r.end, r.at) for r in horizontal] + [(r.at, r.start, r.at, r.end) for r in vertical]
    )


def group_touching_rules(
    horizontal: Sequence[RulingLine], vertical: Sequence[RulingLine]
) -> list[tuple[list[RulingLine], list[RulingLine]]]:
    """Return the level and vertical rules of each connected component, by union-find."""
    horizontal = sorted(horizontal, key=lambda rule: rule.at)
    places = [rule.at for rule in horizontal]
    parent = list(range(len(horizontal)))

    def root(index: int) -> int:
        while parent[index] != index:
            parent[index] = parent[parent[index]]
            index = parent[index]
        return index

    anchored = []
    for rule in vertical:
        near = range(bisect_left(places, rule.start - TOUCH_PT), bisect_right(places, rule.end + TOUCH_PT))
        met = [index for index in near if horizontal[index].covers(rule.at, TOUCH_PT)]
        for index in met[1:]:
            parent[root(index)] = root(met[0])
        anchored += [(met[0], rule)] if met else []
    groups: dict[int, tuple[list[RulingLine], list[RulingLine]]] = {}
    for index, rule in anchored:
        groups.setdefault(root(index), ([], []))[1].append(rule)
    for index, rule in enumerate(horizontal):
        if root(index) in groups:
            groups[root(index)][0].append(rule)
    return list(groups.values())
