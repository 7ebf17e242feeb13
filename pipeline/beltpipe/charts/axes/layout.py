"""Find a figure's plots from its words and rules, reading its text again or turning it if need be."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from beltpipe.charts import placement
from beltpipe.charts.axes.hints import apply_hints, is_wanted
from beltpipe.charts.axes.orientation import turns_to_upright
from beltpipe.charts.axes.plots import Layout, Plot, distance_from, find_plots
from beltpipe.charts.axes.rules import Rules
from beltpipe.charts.axes.runs import middle_of
from beltpipe.charts.axes.scales import Ruler, find_rulers
from beltpipe.charts.axes.table_cells import drop_table_cells
from beltpipe.charts.model import Hints, Text
from beltpipe.charts.supplier import Figure
from beltpipe.page import boxes
from beltpipe.page.grid import Box

MAX_REREADINGS = 2
# A scale with this many labels, this many text heights from any frame, is of a chart that was not found.
MIN_LONE_LABELS = 4
LONE_HEIGHTS = 12.0


def lay_out(figure: Figure, hints: Hints) -> tuple[Figure, Layout]:
    """Return the figure, upright and with its labels read, and its plots. Hints are page positions."""

    def own(figure: Figure) -> Hints:
        return placement.transform_hints(hints, np.linalg.inv(figure.to_page).astype(float))

    layout = _find_layout(figure, own(figure))
    for _ in range(MAX_REREADINGS):
        if not (better := figure.reread(layout)):
            break
        again = _find_layout(better, own(better))
        if again.found or not layout.found:
            figure, layout = better, again
    if turns := turns_to_upright(layout.found, own(figure)):
        figure = figure.turned(turns)
        layout = _find_layout(figure, own(figure))
    return figure, layout


def _find_layout(figure: Figure, hints: Hints) -> Layout:
    words = [w for w in figure.words if not any(boxes.holds(b, boxes.centre(w.bbox)) for b in hints.ignore)]
    words = _split_shared_zeros(drop_table_cells(words), figure.frames)
    rulers = _find_clean_rulers(words, figure.rules, figure.frames)
    found = find_plots(rulers, figure.rules, words)
    plots = apply_hints(found, figure.frames, rulers, figure.rules, hints)
    unread = [
        frame
        for frame in (
            *figure.frames,
            *_find_lone_scales(rulers, [*figure.frames, *(p.frame for p in plots)], found),
        )
        if is_wanted(frame, hints) and all(boxes.overlap_share(frame, plot.frame) < 0.5 for plot in plots)
    ]
    return Layout(rulers, found, plots, [] if hints.x and hints.y else unread)


def _find_lone_scales(rulers: Sequence[Ruler], frames: Sequence[Box], found: Sequence[Plot]) -> Iterator[Box]:
    """The strips along sound scales that belong to no plot and no frame."""
    used = {label for plot in found for ruler in plot.rulers for label in ruler.labels}
    for ruler in rulers:
        is_sound = ruler.ticked and ruler.line_at is not None and ruler.fit.snapped >= MIN_LONE_LABELS
        is_apart = all(boxes.box_gap(ruler.bbox, frame) > LONE_HEIGHTS * ruler.height for frame in frames)
        if (
            is_sound
            and is_apart
            and used.isdisjoint(ruler.labels)
            and not (ruler.fit.axis.marks or ruler.fit.offset)
        ):
            yield boxes.grow(ruler.bbox, ruler.height)


def explain_unread(frame: Box, layout: Layout) -> str:
    def has_scale(horizontal: bool) -> bool:
        return any(
            ruler.horizontal == horizontal
            and distance_from(frame, ruler) < 5 * ruler.height
            and boxes.span_gap(ruler.labelled, boxes.span(frame, horizontal)) < 0
            for ruler in layout.rulers
        )

    missing = [name for name, horizontal in (("x", True), ("y", False)) if not has_scale(horizontal)]
    if not missing:
        return "its two scales do not enclose a plot"
    return f"no tick labels state a linear or log scale for {' or '.join(missing)}"


def _split_shared_zeros(labels: Sequence[Text], frames: Sequence[Box]) -> list[Text]:
    """One 0 off the corner of a frame serves both axes. Give each its own, in line with the corner."""
    placed = list(labels)
    for label in labels:
        (x, y), (x0, top, x1, bottom) = boxes.centre(label.bbox), label.bbox
        height = bottom - top
        for left, _, _, foot in frames if label.text == "0" or (label.ocr and label.text in "Oo") else ():
            if 0 < left - x1 < 2 * height and 0 < top - foot < 1.5 * height and label in placed:
                placed.remove(label)
                placed.append(replace(label, bbox=(x0 + left - x, top, x1 + left - x, bottom)))
                placed.append(replace(label, bbox=(x0, top + foot - y, x1, bottom + foot - y)))
    return placed


def _find_clean_rulers(labels: Sequence[Text], rules: Rules, frames: Sequence[Box]) -> list[Ruler]:
    """A scale that has taken in a label from elsewhere is looked for again without it."""
    rulers = find_rulers(labels, rules)
    for ruler in rulers:
        if (cut := _find_cut_between_frames(ruler, frames)) is not None:
            way = ruler.horizontal
            sides = ([t for t in labels if (middle_of(t, way) < cut) == side] for side in (True, False))
            parted = [
                r for side in sides for r in _find_clean_rulers(side, rules, frames) if r.horizontal == way
            ]
            return parted + [r for r in rulers if r.horizontal != way]
    return rulers


def _find_cut_between_frames(ruler: Ruler, frames: Sequence[Box]) -> float | None:
    """A place between two frames, if the scale starts beside one and ends beside the other."""
    first, last = (
        next((f for f in frames if boxes.box_gap(f, label.bbox) < 2 * ruler.height), None)
        for label in (ruler.fit.labels[0], ruler.fit.labels[-1])
    )
    if not first or not last:
        return None
    end, start = boxes.span(first, ruler.horizontal)[1], boxes.span(last, ruler.horizontal)[0]
    low, high = (middle_of(ruler.fit.labels[k], ruler.horizontal) for k in (0, -1))
    cut = (end + start) / 2
    return cut if start - end > 3 * ruler.height and low < cut < high else None
