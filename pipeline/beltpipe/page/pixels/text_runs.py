"""Grouping connected components into runs of text on one line. Nothing is read here."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.pixels.ink import SeparatedInk
from beltpipe.page.polylines import Floats
from beltpipe.page.text.glyph_matching import Ink
from beltpipe.page.text.glyphs import Places

# In heights of a capital.
MAX_GAP = 0.85
MIN_LETTER = 0.45
MAX_LETTER = 4.0
MAX_LINE = 1.75
ACCENT_REACH = 0.35
MIN_VERTICAL_LENGTH = 2.2
MAX_LETTER_GAP = 0.27
MIN_VERTICAL_LETTERS = 3
# The width of a digit over its height. Even narrow fonts have more than the least.
USUAL_ASPECT, MIN_ASPECT = 0.66, 0.48
MAX_SQUEEZE = 2.5


@dataclass(eq=False)
class TextRun:
    """Connected components that stand close together on one line."""

    source: SeparatedInk
    members: Places  # from left to right

    @cached_property
    def components(self) -> Floats:
        return np.asarray(self.source.components[self.members])

    @cached_property
    def box(self) -> Box:
        return boxes.union(self.components.tolist())

    @property
    def width(self) -> float:
        return self.box[2] - self.box[0]

    @property
    def height(self) -> float:
        return self.box[3] - self.box[1]

    @cached_property
    def letters(self) -> list["TextRun"]:
        """The run's letters. Components that stand over each other, as an i and its dot do, are one."""
        starts, ends = self.components[1:, 0], np.maximum.accumulate(self.components[:-1, 2])
        narrower = np.minimum(
            np.diff(self.components[1:, ::2])[:, 0], np.diff(self.components[:-1, ::2])[:, 0]
        )
        is_beside = self.components[1:, 1] >= self.components[:-1, 3] - 1
        is_beside = ~(is_beside | (self.components[:-1, 1] >= self.components[1:, 3] - 1))
        cuts = np.flatnonzero((ends - starts < narrower / 2) | (is_beside & (ends - starts < narrower))) + 1
        return [TextRun(self.source, part) for part in np.split(self.members, cuts)]

    @cached_property
    def gaps(self) -> Floats:
        """The gap after each component but the last."""
        return np.asarray(self.components[1:, 0] - np.maximum.accumulate(self.components[:-1, 2]))

    @cached_property
    def line(self) -> tuple[float, float]:
        """Its baseline, and the height of its capitals or digits."""
        tops, bottoms = self.components[:, 1], self.components[:, 3]
        is_tall = bottoms - tops > 0.6 * (bottoms - tops).max()
        baseline = float(np.sort(bottoms[is_tall])[(is_tall.sum() - 1) // 2])
        heights = np.sort(baseline - tops[is_tall & (bottoms > baseline - 0.2 * (bottoms - tops).max())])
        return baseline, max(float(heights[len(heights) * 3 // 4]), 1.0)

    @cached_property
    def stroke_width(self) -> float:
        """The width of its strokes: twice the area of its ink over the perimeter."""
        ink = np.pad(self.ink(margin=1), 1).astype(float)
        outline = np.hypot(np.diff(ink, axis=0)[:, 1:], np.diff(ink, axis=1)[1:]).sum()
        return float(2 * ink.sum() / max(outline, 1))

    def split(self, after: Places) -> list["TextRun"]:
        return [TextRun(self.source, part) for part in np.split(self.members, np.sort(after) + 1)]

    def ink(self, margin: int = 0) -> Ink:
        """Return a bitmap of the run's own ink, with its soft edges."""
        x0, top, x1, bottom = (max(round(edge), 0) for edge in boxes.grow(self.box, margin))
        is_own = np.isin(self.source.labels[top:bottom, x0:x1], self.members + 1).view(np.uint8)
        ink = self.source.strength[top:bottom, x0:x1] * cv2.dilate(is_own, np.ones((3, 3), np.uint8))
        return np.asarray(ink * (255 / max(ink.max(), 1)), np.uint8)


def estimate_capital_height(source: SeparatedInk, zoom: float) -> float:
    """Return the usual height of a picture's capitals and digits, in pixels."""
    width, height = (source.components[:, 2:] - source.components[:, :2]).T
    heights = height[(height > 2.5 * zoom) & (width < 3 * height)]
    return float(np.percentile(heights, 70)) if len(heights) else 6 * zoom


def estimate_squeeze(source: SeparatedInk, zoom: float) -> float:
    """Return by what factor a picture's letters are too tall for their width, or 1 if they are not."""
    width, height = (source.components[:, 2:] - source.components[:, :2]).T
    is_capital = np.abs(height / estimate_capital_height(source, zoom) - 1) < 0.2
    aspect = float(np.percentile(width[is_capital] / height[is_capital], 60)) if is_capital.sum() > 20 else 1
    return min(USUAL_ASPECT / aspect, MAX_SQUEEZE) if aspect < MIN_ASPECT else 1


def find_runs(source: SeparatedInk, capital: float) -> list[TextRun]:
    """Link neighbouring components into runs, from the top. None crosses a rule; a lone dash is one."""
    components = source.components
    width, height = (components[:, 2:] - components[:, :2]).T
    real = np.flatnonzero((height > 0) & (height < MAX_LETTER * capital))
    is_letter = height > MIN_LETTER * capital
    reach = np.maximum(height[real], capital)[:, None] * (-MAX_GAP, -ACCENT_REACH, MAX_GAP, ACCENT_REACH)
    a, b = (real[side] for side in boxes.find_overlaps(components[real] + reach, components[real]))
    a, b = a[(a != b) & is_letter[a]], b[(a != b) & is_letter[a]]
    gap, rift = (
        np.maximum(components[a, k], components[b, k])
        - np.minimum(components[a, k + 2], components[b, k + 2])
        for k in (0, 1)
    )
    is_level = -rift >= np.where(is_letter[b], 0.45 * np.minimum(height[a], height[b]), 0)
    is_level &= ~is_letter[b] | (np.maximum(height[a], height[b]) < 2.6 * np.minimum(height[a], height[b]))
    is_accent = (
        ~is_letter[b] & (gap < 0) & (width[b] < 0.7 * capital) & (components[b, 3] <= components[a, 1] + 1)
    )
    linked = (is_level | is_accent) & ~_is_walled(source, a, b)
    # Letters first and near ones first, so that a dot between two lines cannot join them.
    order = np.flatnonzero(linked)[np.lexsort((np.maximum(gap, rift)[linked], ~is_letter[b][linked]))]
    groups = _join_linked(components, np.maximum(height, capital), real, a[order], b[order])
    runs = [TextRun(source, np.array(sorted(group, key=lambda k: components[k, 0]))) for group in groups]
    return sorted(runs, key=lambda run: (round(run.box[3] / capital), run.box[0]))


def find_vertical_runs(runs: list[TextRun], capital: float) -> list[tuple[TextRun, TextRun]]:
    """Find lines that run up or down among the components of level runs. Return each turned both ways.

    The letters of such a line stand closer than the rows of a table do.
    """
    short = [run.members for run in runs]
    if len(short) < MIN_VERTICAL_LETTERS:
        return []
    upward, downward = (runs[0].source.turn(np.sort(np.concatenate(short)), turns) for turns in (1, 3))
    return [
        (run, TextRun(downward, run.members[np.argsort(downward.components[run.members, 0])]))
        for run in find_runs(upward, capital)
        if sum(letter.height > MIN_LETTER * capital for letter in run.letters) >= MIN_VERTICAL_LETTERS
        and run.width > MIN_VERTICAL_LENGTH * capital
        and run.line[1] < MAX_LINE * capital
        and np.median(run.gaps) < MAX_LETTER_GAP * capital
    ]


def _is_walled(source: SeparatedInk, a: Places, b: Places) -> np.ndarray:
    middles = (source.components[:, :2] + source.components[:, 2:]) / 2
    between = np.hstack([np.minimum(middles[a], middles[b]), np.maximum(middles[a], middles[b])])
    return np.isin(np.arange(len(a)), boxes.find_overlaps(between, source.upright)[0])


def _join_linked(components: Floats, heights: Floats, real: Places, a: Places, b: Places) -> list[list[int]]:
    """Join the linked components in turn (union-find), for as long as a group stays one line high."""
    group_of = {k: [k] for k in real.tolist()}
    spans = {k: (components[k, 1], components[k, 3], heights[k]) for k in group_of}
    for first, second in zip(a.tolist(), b.tolist(), strict=True):
        large, small = sorted((group_of[first], group_of[second]), key=len, reverse=True)
        if large is small:
            continue
        tops, bottoms, tallest = zip(spans[large[0]], spans[small[0]], strict=True)
        if max(bottoms) - min(tops) <= MAX_LINE * max(tallest):
            spans[large[0]] = min(tops), max(bottoms), max(tallest)
            large += small
            group_of.update(dict.fromkeys(small, large))
    return [group for k, group in group_of.items() if group[0] == k]
