"""Build a chart with no curves from a plot: its titled axes, its caption, and the doubts on its scales."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beltpipe.charts.axes import multipliers
from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.axes.phrases import find_caption_lines, split_words
from beltpipe.charts.axes.plots import Layout, Plot, distance_from
from beltpipe.charts.axes.scales import Ruler
from beltpipe.charts.axes.titles import MAX_UNIT_LENGTH, ScaleTitle, find_titles
from beltpipe.charts.axes.uneven import extend_to_frame
from beltpipe.charts.model import Axis, Chart, Text
from beltpipe.charts.supplier import Figure
from beltpipe.page import boxes
from beltpipe.page.grid import Box

# No tick of a picture is located better than this, however well the ticks agree.
TICK_ERROR_PIXELS = 0.5
MAX_CHANCE_LABELS = 4


def find_title_texts(plot: Plot, phrases: Sequence[Text]) -> list[Text]:
    """Return the phrases that title the plot's scales, side scales included."""
    return [text for title in find_titles(plot, phrases).values() for text in title.sources]


def _build_axes(plot: Plot, phrases: Sequence[Text]) -> list[Axis]:
    """Return x, y and the side scales, each with its title and in plain units."""
    notes = {
        r: multipliers.find_multiplier(r, _stretch_to_scale(plot, r), phrases)
        for r in plot.rulers
        if r.labels and distance_from(_stretch_to_scale(plot, r), r) < 5 * r.height
    }
    found = find_titles(plot, [phrase for phrase in phrases if phrase not in notes.values()])
    axes = []
    for ruler in plot.rulers:
        axis = (_extend_to_last_ticks(ruler) if ruler in plot.sides else ruler).fit.axis
        title = axis.title or found.get(ruler, ScaleTitle()).text
        axis = replace(axis, stands_at=ruler.line_at, title=title)
        axes.append(axis if ruler.given else multipliers.apply_multiplier(axis, notes.get(ruler)))
    return axes


def build_blank_chart(plot: Plot, figure: Figure, phrases: Sequence[Text], layout: Layout) -> Chart:
    """Return the chart of a plot with its axes, titles and caption, and no series yet."""
    frames = [other.frame for other in layout.found]
    words = [word for p in phrases for word in split_words(p)] if figure.grain else figure.words
    x, y, *beside = _build_axes(plot, phrases)
    x, y = extend_to_frame(x, plot.frame), extend_to_frame(y, plot.frame)
    sides = [replace(axis, doubts=side.fit.doubts) for axis, side in zip(beside, plot.sides, strict=True)]
    # Text above the frame may be the y axis's title or the chart's heading, so it serves as both.
    spent = {
        t
        for t in find_title_texts(plot, phrases)
        if t.bbox[3] > plot.frame[1] or len(t.text) <= MAX_UNIT_LENGTH
    }
    prose = [phrase for phrase in phrases if phrase not in spent]
    others = [frame for frame in frames if boxes.overlap_share(frame, plot.frame) < 0.5]
    above, below = (find_caption_lines(plot.frame, prose, others, above) for above in (True, False))
    named = [("x axis", plot.x), ("y axis", plot.y)]
    warnings = [
        f"{name}: it has no labels, so those of the panel beside it were used"
        for name, r in named
        if plot.borrows(r) and not r.given
    ]
    doubts = [f"{name}: {doubt}" for name, ruler in named for doubt in ruler.fit.doubts]
    doubts += [
        f"{name}: two labels in a row are alike, so they are rounded too far to state the scale"
        for name, ruler in named
        if _is_rounded_alike(ruler, words)
    ]
    doubts += [
        f"{name}: its few labels are neither round nor evenly stepped, so they may be misread"
        for name, ruler in named
        if _is_chance(ruler)
    ]
    if _has_unread_left_scale(plot, words):
        doubts.append(
            "y axis: it is the one on the right, and the curves may belong to the unread one on the left"
        )
    for side, axis in zip(plot.sides, sides, strict=True):
        warnings += [f"side scale {axis.title!r}: {remark}" for remark in side.fit.warnings + side.fit.doubts]
    warnings += [f"{name}: {warning}" for name, ruler in named for warning in ruler.fit.warnings]
    x, y, *rest = (
        replace(axis, error=axis.error + TICK_ERROR_PIXELS * figure.grain) for axis in (x, y, *sides)
    )
    return Chart(
        1, plot.frame, x, y, (), figure.kind, tuple(rest), "", tuple(warnings), tuple(doubts), above, below
    )


def _is_rounded_alike(ruler: Ruler, words: Sequence[Text]) -> bool:
    if ruler.given or len(ruler.labels) < 2:
        return False
    step = np.array([ruler.step, 0] if ruler.horizontal else [0, ruler.step])
    return any(
        np.abs(np.abs(np.subtract(word.bbox[:2], end.bbox[:2])) - step).max() < 0.3
        for end in (ruler.labels[0], ruler.labels[-1])
        for word in words
        if word.text == end.text != "0"
    )


def _has_unread_left_scale(plot: Plot, words: Sequence[Text]) -> bool:
    x0, top, x1, bottom = plot.frame
    if not plot.y.labels or plot.y.given or plot.borrows(plot.y) or plot.y.band[0] < (x0 + x1) / 2:
        return False
    spent = {label for ruler in plot.rulers for label in ruler.labels}
    spelled = {label.text for label in plot.y.labels}
    return any(
        x0 - 1.5 * plot.y.height < word.bbox[2] < x0
        and top <= boxes.centre(word.bbox)[1] <= bottom
        and is_number(word.text, word.ocr)
        for word in words
        if word not in spent and word.text not in spelled
    )


def _extend_to_last_ticks(side: Ruler) -> Ruler:
    """A side scale is valid as far as it is graduated, with labels or without."""
    axis = side.fit.axis
    if axis.marks or not side.graduated:
        return side
    values = [*axis.ticks, *(float(f"{value:.4g}") for value in axis.value_at(side.graduated))]
    return replace(side, fit=replace(side.fit, axis=replace(axis, extent=(min(values), max(values)))))


def _stretch_to_scale(plot: Plot, ruler: Ruler) -> Box:
    """The frame, stretched to where a borrowed scale is printed."""
    if not plot.borrows(ruler):
        return plot.frame
    low, high = boxes.span(plot.frame, not ruler.horizontal)
    low, high = min(low, ruler.band[1]), max(high, ruler.band[0])
    x0, top, x1, bottom = plot.frame
    return (x0, low, x1, high) if ruler.horizontal else (low, top, high, bottom)


def _is_chance(ruler: Ruler) -> bool:
    """Whether a few misread labels may have fallen on a scale: real ones are round, or evenly stepped."""
    axis = ruler.fit.axis
    if ruler.given or not 2 < len(axis.ticks) <= MAX_CHANCE_LABELS or not ruler.labels[0].ocr:
        return False
    levels = np.log10(axis.ticks) if axis.scale == "log" else np.array(axis.ticks)
    steps = np.abs(np.diff(levels))
    multiples = steps / steps.min()
    is_round = all(float(f"{tick:.0e}") == tick for tick in axis.ticks)
    return not is_round and not np.allclose(multiples, multiples.round(), atol=0.01)
