"""Remove the ink of photographs and sketches, so that it passes neither for rules nor for print."""

from dataclasses import replace

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.tables.sheet.model import Sheet, usual_size

# A picture of one value, pasted into a cell, is lower than this.
MIN_HEIGHT_EM = 2.3
# Arrows and dimension lines stand this near.
REACH_EM = 1.2


def drop_illustrations(sheet: Sheet) -> Sheet:
    """Return the sheet without the rules and marks that lie in a tall picture with no words on it."""
    if not (sheet.words and sheet.pictures):
        return sheet
    em = usual_size(sheet.words)
    found = [
        box for box in sheet.pictures if min(boxes.size(box)) > MIN_HEIGHT_EM * em and _is_bare(box, sheet)
    ]
    near = [boxes.grown(box, REACH_EM * em) for box in found]

    def is_in(box: Box, areas: list[Box]) -> bool:
        return any(boxes.encloses(area, box) for area in areas)

    def touches_word(mark: Box) -> bool:
        return any(boxes.box_gap(mark, word.box) < em / 5 for word in sheet.words)

    own = [boxes.grown(box, em / 5) for box in found]
    return replace(
        sheet,
        level=[r for r in sheet.level if not is_in((r.start, r.at, r.end, r.at), own)],
        upright=[r for r in sheet.upright if not is_in((r.at, r.start, r.at, r.end), own)],
        marks=[m for m in sheet.marks if not (is_in(m, own) or (is_in(m, near) and not touches_word(m)))],
    )


def _is_bare(picture: Box, sheet: Sheet) -> bool:
    """Tell whether no word stands well inside the picture, as on a scan or a background."""
    inner = boxes.grown(picture, -0.1 * min(boxes.size(picture)))
    return not any(boxes.holds(inner, (word.x, word.y)) for word in sheet.words)
