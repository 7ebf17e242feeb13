"""A page's shapes, as a table sees them: straight strokes, filled boxes, and all else as curves."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import MAX_RULE_SLANT_PT, Page, Shape


@dataclass
class Linework:
    strokes: list[Box] = field(default_factory=list)
    fills: list[tuple[Box, str]] = field(default_factory=list)  # with their colours, in the order of painting
    curves: list[Box] = field(default_factory=list)


def classify_shapes(page: Page) -> Linework:
    """Sort a page's shapes into straight strokes, filled boxes and curves."""
    drawing = Linework()
    for _, path in groupby(page.shapes, key=lambda shape: shape.order):
        filled = [shape for shape in path if _add_outline(drawing, shape)]
        if len(filled) > 1 and all(boxes.encloses(filled[0].hull, shape.hull) for shape in filled):
            # A box with holes is a frame or a grid.
            drawing.strokes += [
                side for shape in filled for side in _clip_to_visible(shape, boxes.sides(shape.hull))
            ]
        else:
            drawing.fills += [
                (box, shape.fill or "") for shape in filled for box in _clip_to_visible(shape, [shape.hull])
            ]
    return drawing


def _add_outline(drawing: Linework, shape: Shape) -> bool:
    """Add the shape's sides to the drawing, and return whether it is a filled box besides."""
    if len(shape.knots) == 2 and min(boxes.size(shape.hull)) <= MAX_RULE_SLANT_PT:  # as most are
        drawing.strokes += _clip_to_visible(shape, [shape.hull] if shape.pen else [])
        return False
    sides = list(shape.sides())
    straight = [boxes.bound_points([start, end]) for start, end, is_square in sides if is_square]
    if shape.pen:
        drawing.strokes += _clip_to_visible(shape, straight)
    is_bent = len(straight) < len(sides)
    if is_bent and not _is_rounded_box(shape.hull, straight):
        corners = [sides[0][0], *(end for _, end, _ in sides)]
        drawing.curves += _clip_to_visible(shape, [boxes.bound_points(corners)])
    elif shape.fill and (is_bent or _is_box(shape)):
        return True
    elif shape.fill and not shape.pen:
        drawing.strokes += _clip_to_visible(shape, straight)
    return False


def _clip_to_visible(shape: Shape, parts: Iterable[Box]) -> list[Box]:
    """Return what is left of the straight parts of a shape that is clipped or painted over."""
    if shape.uncovered is not None:
        windows = [boxes.bound_points(line.tolist()) for line in shape.uncovered]
    elif shape.clip:
        window = boxes.grow(shape.clip, MAX_RULE_SLANT_PT)
        return [seen for part in parts if (seen := boxes.intersection(part, window))]
    else:
        return list(parts)
    windows = boxes.merge_overlapping(boxes.grow(window, MAX_RULE_SLANT_PT) for window in windows)
    return [seen for part in parts for window in windows if (seen := boxes.intersection(part, window))]


def _is_box(shape: Shape) -> bool:
    x0, top, x1, bottom = shape.hull
    return all(min(x - x0, x1 - x, y - top, bottom - y) <= MAX_RULE_SLANT_PT for x, y in shape.knots)


def _is_rounded_box(box: Box, straight: Sequence[Box]) -> bool:
    """Tell whether the rim is mostly straight: a panel with round corners, or a rule with mitred ends."""
    rim = sum(max(boxes.size(side)) for side in straight)
    return rim > 1.5 * sum(boxes.size(box)) and len(straight) <= 6
