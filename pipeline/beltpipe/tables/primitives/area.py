"""A page or a part of one, as the table reader sees it: words, ruling lines and marks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from statistics import median
from typing import NamedTuple

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import WHITE, Placing, Word


class RulingLine(NamedTuple):
    """A horizontal line at y = `at`, or a vertical one at x = `at`."""

    at: float
    start: float
    end: float
    drawn: bool = True  # False for the edge of a shaded area

    def covers(self, place: float, slack: float = 0.0) -> bool:
        return self.start - slack <= place <= self.end + slack

    def overlap(self, start: float, end: float) -> float:
        return min(self.end, end) - max(self.start, start)


@dataclass
class PageArea:
    """A page, or a part of one."""

    box: Box
    words: list[Word]
    horizontal: list[RulingLine] = field(default_factory=list)
    vertical: list[RulingLine] = field(default_factory=list)
    curves: list[Box] = field(default_factory=list)
    marks: list[Box] = field(default_factory=list)  # ink that no word explains
    problems: list[str] = field(default_factory=list)  # each goes on from "page 3 ..."
    placing: Placing | None = None
    pictures: list[Box] = field(default_factory=list)  # all those of the page
    fills: Sequence[tuple[Box, str]] = ()  # all those of the page, with their colours, as they are painted

    def within(self, box: Box, slack: float = 2.0) -> "PageArea":
        x0, top, x1, bottom = box
        return PageArea(
            box,
            [w for w in self.words if top <= w.y <= bottom and x0 <= w.x <= x1],
            [
                r
                for r in self.horizontal
                if top - slack <= r.at <= bottom + slack and r.overlap(x0, x1) > slack
            ],
            [r for r in self.vertical if x0 - slack <= r.at <= x1 + slack and r.overlap(top, bottom) > slack],
            [c for c in self.curves if c[0] <= x1 and x0 <= c[2] and c[1] <= bottom and top <= c[3]],
            [mark for mark in self.marks if boxes.holds(box, boxes.centre(mark))],
            placing=self.placing,
            pictures=self.pictures,
            fills=self.fills,
        )

    def fill_at(self, x: float, y: float) -> str:
        """Return the colour of the ground at that point."""
        under = (colour for b, colour in reversed(self.fills) if b[1] < y < b[3] and b[0] < x < b[2])
        return next(under, WHITE)

    def without(self, words: Iterable[Word]) -> "PageArea":
        gone = set(words)
        return replace(self, words=[word for word in self.words if word not in gone])

    def between(self, x0: float, x1: float) -> "PageArea":
        """A column of the page, with its horizontal rules cut off at the sides."""
        part = self.within((x0, self.box[1], x1, self.box[3]))
        part.words = [word for word in self.words if x0 <= word.x < x1]
        part.horizontal = [
            RulingLine(r.at, max(r.start, x0), min(r.end, x1), r.drawn) for r in part.horizontal
        ]
        return part

    def turned(self, turns: int) -> "PageArea":
        horizontal, vertical = self.horizontal, self.vertical
        for _ in range(turns % 4):
            horizontal, vertical = (
                [RulingLine(r.at, -r.end, -r.start, r.drawn) for r in vertical],
                [RulingLine(-r.at, r.start, r.end, r.drawn) for r in reversed(horizontal)],
            )
        words = [word.turned(turns) for word in self.words] if turns % 4 else list(self.words)
        curves, marks, pictures = (
            [boxes.turn_box(box, turns) for box in own] for own in (self.curves, self.marks, self.pictures)
        )
        fills = (
            [(boxes.turn_box(box, turns), colour) for box, colour in self.fills] if turns % 4 else self.fills
        )
        box = boxes.turn_box(self.box, turns)
        return PageArea(
            box, words, horizontal, vertical, curves, marks, self.problems, self.placing, pictures, fills
        )


def usual_size(words: Iterable[Word]) -> float:
    return median([word.size for word in words])


def cluster_values(values: Iterable[float], reach: float) -> list[list[float]]:
    """Sort the values into groups whose neighbours lie within `reach` (single linkage)."""
    groups: list[list[float]] = []
    for value in sorted(values):
        if groups and value - groups[-1][-1] <= reach:
            groups[-1].append(value)
        else:
            groups.append([value])
    return groups


def has_rule_between(rules: Sequence[RulingLine], low: float, high: float, place: float) -> bool:
    return any(low < rule.at < high and rule.start <= place <= rule.end for rule in rules)
