"""Remove the ink of photographs and sketches, so that it passes neither for rules nor for print."""

from dataclasses import replace

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.tables.primitives.area import PageArea, usual_size

# A picture of one value, pasted into a cell, is lower than this.
MIN_HEIGHT_EM = 2.3
# Arrows and dimension lines stand this near.
REACH_EM = 1.2


def drop_illustrations(area: PageArea) -> PageArea:
    """Return the sheet without the rules and marks that lie in a tall picture with no words on it."""
    if not (area.words and area.pictures):
        return area
    em = usual_size(area.words)
    found = [
        box for box in area.pictures if min(boxes.size(box)) > MIN_HEIGHT_EM * em and _is_bare(box, area)
    ]
    near = [boxes.grow(box, REACH_EM * em) for box in found]

    def is_in(box: Box, areas: list[Box]) -> bool:
        return any(boxes.encloses(outer, box) for outer in areas)

    def touches_word(mark: Box) -> bool:
        return any(boxes.box_gap(mark, word.box) < em / 5 for word in area.words)

    own = [boxes.grow(box, em / 5) for box in found]
    return replace(
        area,
        horizontal=[r for r in area.horizontal if not is_in((r.start, r.at, r.end, r.at), near)],
        vertical=[r for r in area.vertical if not is_in((r.at, r.start, r.at, r.end), near)],
        marks=[m for m in area.marks if not (is_in(m, own) or (is_in(m, near) and not touches_word(m)))],
    )


def _is_bare(picture: Box, area: PageArea) -> bool:
    """Tell whether no word stands well inside the picture, as on a scan or a background."""
    inner = boxes.grow(picture, -0.1 * min(boxes.size(picture)))
    return not any(boxes.holds(inner, (word.x, word.y)) for word in area.words)
