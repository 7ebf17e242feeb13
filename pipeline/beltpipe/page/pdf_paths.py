"""The shapes in a PDF's paths."""

from collections.abc import Iterator, Sequence
from typing import Any

from pdfminer.utils import Matrix, apply_matrix_pt

from beltpipe.page import boxes
from beltpipe.page.grid import Box

MAX_RULE_SLANT_PT = 0.6

Point = tuple[float, float]


def outlines(path: Sequence[Any], matrix: Matrix) -> Iterator[tuple[list[Point], set[int]]]:
    """The corners of each subpath, and the places of those that a curve leads to."""
    points: list[Point] = []
    bent: set[int] = set()
    for segment in path:
        if segment[0] == "m":
            if len(points) > 1:
                yield points, bent
            points, bent = [], set()
        if segment[0] in "cvy":
            bent.add(len(points))
        points += points[:1] if segment[0] == "h" else [apply_matrix_pt(matrix, segment[-2:])]
    if len(points) > 1:
        yield points, bent


def is_box(box: Box, points: Sequence[Point]) -> bool:
    x0, top, x1, bottom = box
    return all(min(x - x0, x1 - x, y - top, bottom - y) <= MAX_RULE_SLANT_PT for x, y in points)


def is_rounded_box(box: Box, straight: Sequence[Box]) -> bool:
    """Mostly straight along its rim: a panel with round corners, or a rule with mitred ends."""
    rim = sum(max(boxes.size(side)) for side in straight)
    return rim > 1.5 * sum(boxes.size(box)) and len(straight) <= 6
