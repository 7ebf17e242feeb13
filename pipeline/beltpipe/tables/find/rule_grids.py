"""Groups of rules that touch: grids, with or without an outer border."""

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
    """Return the horizontal and vertical rules of each connected component that has both."""
    if not (horizontal and vertical):
        return []
    across = boxes.as_rows([(r.start - TOUCH_PT, r.at, r.end + TOUCH_PT, r.at) for r in horizontal])
    down = boxes.as_rows([(r.at, r.start - TOUCH_PT, r.at, r.end + TOUCH_PT) for r in vertical])
    a, b = boxes.find_overlaps(down, across)
    labels = boxes.label_components(len(down) + len(across), a, b + len(down)).tolist()
    groups: dict[int, tuple[list[RulingLine], list[RulingLine]]] = {}
    for index, (label, rule) in enumerate(zip(labels, [*vertical, *horizontal], strict=True)):
        groups.setdefault(label, ([], []))[index < len(down)].append(rule)
    return [group for group in groups.values() if all(group)]
