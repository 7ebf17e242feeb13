"""One chart's frame on a page, and the placing of names so that nothing is ambiguous."""

from dataclasses import dataclass, field
from random import Random

import numpy as np

from ..page import BLACK, WHITE, Box, Colour, Page, Point
from .geometry import Points, closed, distances, lattice
from .styles import Style

LINE_SPACING = 1.15


class Crowded(Exception):
    """The chart would not be fair to read, so another is drawn."""


@dataclass(frozen=True)
class Text:
    at: Point
    words: str
    align: float = 0.5
    angle: float = 0
    colour: Colour = BLACK
    is_name: bool = False


@dataclass
class Panel:
    page: Page
    random: Random
    style: Style
    box: Box
    texts: list[Text] = field(default_factory=list)
    """Printed last, since they may go over a picture of the rest."""
    taken: list[Points] = field(default_factory=list)
    """Outlines of the names and leaders so far."""

    def on_page(self, shares: Points | Point) -> Points:
        """From shares of the frame to points."""
        return self.box[:2] + np.asarray(shares) * np.subtract(self.box[2:], self.box[:2])

    def width(self, words: str) -> float:
        return max(self.style.font.width(line, self.style.size) for line in words.split("\n"))

    def write(
        self, middle: Points | Point, words: str, align: float = 0.5, angle: float = 0,
        colour: Colour = BLACK, is_name: bool = False,
    ) -> None:  # fmt: skip
        """`middle` is at half the height of the lines."""
        lines = words.split("\n")
        for index, line in enumerate(lines):
            rise = (((len(lines) - 1) / 2 - index) * LINE_SPACING - 0.35) * self.style.size
            x, y = middle + _turned(np.array([0, rise]), angle)
            self.texts.append(Text((x, y), line, align, angle, colour, is_name))

    def plate(self, middle: Points, words: str, angle: float = 0, oval: bool = False) -> Points:
        """The outline of the ground that a name needs."""
        half = np.array([self.width(words) + 4, (words.count("\n") + 1) * LINE_SPACING * self.style.size]) / 2
        if oval:
            turn = np.linspace(0, 2 * np.pi, 40, endpoint=False)
            return middle + np.column_stack([np.cos(turn), np.sin(turn)]) * half * (1.25, 1.6)
        return middle + _turned(half * [(-1, -1), (1, -1), (1, 1), (-1, 1)], angle)

    def is_free(self, outline: Points, lines: list[Points], margin_pt: float) -> bool:
        """Whether it lies in the frame, and away from those lines and from earlier names."""
        if (outline < np.add(self.box[:2], 3)).any() or (outline > np.subtract(self.box[2:], 3)).any():
            return False
        middle, rim = outline.mean(axis=0), closed(outline)
        body = np.vstack([middle + (rim - middle) * share for share in (1, 0.75, 0.5, 0.25)])
        body = np.vstack([body, np.linspace(rim[:-1], rim[1:], 60 // len(outline)).reshape(-1, 2)])
        return all(distances(body, line).min() > margin_pt for line in lines) and all(
            distances(body, line).min() > 4 for line in self.taken
        )

    def spots(self) -> Points:
        """Places all over the frame, in random order."""
        spots = self.on_page(lattice(np.linspace(0.05, 0.95, 19), np.linspace(0.05, 0.95, 19)))
        return spots[self.random.sample(range(len(spots)), len(spots))]

    def name(self, plate: Points, words: str, angle: float = 0, ground: Colour = WHITE) -> None:
        dark = self.style.names == "black oval"
        self.page.fill(plate.tolist(), BLACK if dark else ground)
        if "oval" in self.style.names:
            self.page.stroke(closed(plate).tolist(), 0.7)
        self.write(plate.mean(axis=0), words, angle=angle, colour=WHITE if dark else BLACK, is_name=True)
        self.taken.append(closed(plate))

    def legend(self, names: list[str], lines: list[Points]) -> list[Point]:
        """Prints the names, and returns where each one's sample, 24 points long, begins."""
        x0, y0, x1, y1 = self.box
        step = self.style.size * LINE_SPACING
        heights = [step * (name.count("\n") + 1.5) for name in names]
        width, height = max(map(self.width, names)) + 38, sum(heights) + 4
        left, top = (x1 + 14, y1) if "beside" in self.style.names else (x0 + 10, y0 - 42)
        if "inside" in self.style.names:
            shape = np.array([(0, 0), (width, 0), (width, -height), (0, -height)])
            box = next((shape + at for at in self.spots() if self.is_free(shape + at, lines, 8)), None)
            if box is None:
                raise Crowded
            left, top = box[0]
            self.page.fill(box.tolist(), WHITE)
            self.page.stroke(closed(box).tolist(), 0.5)
        samples, level_with_first_line = [], self.random.random() < 0.5
        for index, name in enumerate(names):
            y = top - 2 - sum(heights[:index]) - heights[index] / 2
            self.write((left + 33, y), name, align=0, is_name=True)
            samples.append((left + 4, y + level_with_first_line * name.count("\n") * step / 2))
        return samples


def _turned(points: Points, angle: float) -> Points:
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    return points @ np.array([[cos, sin], [-sin, cos]])
