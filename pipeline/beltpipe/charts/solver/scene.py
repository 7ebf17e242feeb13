"""Gather the evidence of one plot: whole lines, labels, legend entries, leaders and tints."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from beltpipe.charts.model import Hints, Text
from beltpipe.charts.solver.joining import join_across_gaps, join_strokes
from beltpipe.charts.solver.labels import group_labels, is_backing, join_fragments, join_lines
from beltpipe.charts.solver.leaders import Leader, find_leaders
from beltpipe.charts.solver.legend import LegendEntry, find_legend, keep_matching
from beltpipe.charts.solver.markers import attach_markers, find_point_labels
from beltpipe.charts.supplier import Primitives, Region, Stroke
from beltpipe.charts.zones.patterns import find_bars, find_hatching, find_stripes
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import WHITE, Pen

# As shares of the frame's diagonal.
MAX_FOLLOW_MISS = 0.02
MAX_TEXT_HEIGHT = 0.12  # taller letters are a watermark
MIN_LINE_SIZE = 0.02
MIN_TINT_SIZE = 0.08
MIN_TILES = 12  # so many small tints are the tiles of a grid, and no logos
MAX_LOGO = 0.02  # of the frame's area
MAX_LABEL_GAP_HEIGHTS = 6.0  # from the frame


@dataclass(frozen=True, eq=False)
class Label:
    text: Text  # its lines, joined
    lines: Sequence[Text]
    entry: LegendEntry | None  # if a legend's sample stands beside it
    leaders: Sequence[Leader]
    marks_point: bool  # it stands at a dot on a curve, and tells of that point

    @property
    def is_in_legend(self) -> bool:
        return bool(self.entry and self.entry.is_aligned)


@dataclass(frozen=True)
class Scene:
    frame: Box
    grain: float  # the size of a picture's pixel; 0 for a drawing
    lines: Sequence[Stroke]
    labels: Sequence[Label]
    leaders: dict[Stroke, Leader]
    tints: Sequence[Region]
    plates: Sequence[Box]  # the boxes, ovals and patches that text stands on
    bars: Sequence[Box]
    hatching: Sequence[Stroke]
    grid_pens: frozenset[Pen]
    remarks: tuple[str, ...]


def build_scene(
    primitives: Primitives,
    frame: Box,
    grain: float,
    hints: Hints,
    cut_hidden: Callable[[list[Stroke]], list[Stroke]],
) -> Scene:
    """Group the primitives of a plot. `cut_hidden` cuts from lines what the page does not show."""
    diagonal = boxes.diagonal(frame)
    # Text that is printed twice over counts once.
    once = {(t.text, round(t.bbox[0]), round(t.bbox[1])): t for t in primitives.texts}.values()
    texts = join_fragments(
        [
            t
            for t in once
            if t.line_height < MAX_TEXT_HEIGHT * diagonal and boxes.box_gap(t.bbox, frame) < 1.5 * diagonal
        ]
    )
    legend = find_legend(replace(primitives, texts=texts), frame)
    samples = {part for entry in legend if entry.is_aligned for part in entry.parts}
    around = [text for text in texts if _is_near(text, frame)]

    room = boxes.grow(frame, 0.1 * diagonal)
    strokes = [s for s in primitives.strokes if s not in samples and boxes.box_gap(s.bbox, room) == 0]
    markers = [
        m for m in primitives.markers if m not in samples and boxes.holds(boxes.grow(frame, 1), m.centre)
    ]
    covers = [*(text.bbox for text in around), *(marker.bbox for marker in markers), *primitives.other_boxes]
    lines = join_strokes(strokes, covers, grain)
    fills = [fill for fill in primitives.fills if boxes.overlap_share(fill.bbox, frame) > 0.1]
    plates = [
        box
        for box in (*(fill.bbox for fill in fills), *(line.bbox for line in lines if line.closed))
        if boxes.area(box) < 0.4 * boxes.area(frame) and is_backing(box, around)
    ]
    plates += [fill.bbox for fill in fills if _is_inset(fill, around, frame)]
    lines = [line for line in lines if line.bbox not in plates]
    # The box round a slanted plate covers much more than the plate does.
    backings, slanted = plates, [boxes.centre(text.bbox) for text in around if text.is_slanted]
    plates = [box for box in backings if not any(boxes.holds(box, centre) for centre in slanted)]
    lines = cut_hidden(lines)
    leaders = find_leaders(
        lines, [t for t in around if not t.is_slanted], primitives.arrowheads, markers, frame
    )
    tips = [leader.tip for leader in leaders.values() if leader.has_head]
    markers = [m for m in markers if not any(boxes.holds(boxes.grow(m.bbox, 1), tip) for tip in tips)]
    lines = [line for line in lines if boxes.diagonal(line.bbox) > MIN_LINE_SIZE * diagonal]
    leaders = {line: leader for line, leader in leaders.items() if line in lines or leader.text}

    hatching, hatched = find_hatching(lines, frame, len(around))
    bars = find_bars(fills)
    leaders = {line: leader for line, leader in leaders.items() if line not in hatching}
    plain = [line for line in lines if line not in leaders and line not in hatching]
    # A ring or a patch round a number is no data.
    markers = [m for m in markers if not any(boxes.holds(m.bbox, boxes.centre(t.bbox)) for t in around)]
    at_points = find_point_labels(around, [m for m in markers if m.colour != WHITE], plain)
    plain = join_across_gaps(attach_markers(plain, markers, legend, frame), frame)
    lines = [*plain, *leaders]
    # A picture's supplier has traced the lines to follow.
    lines, remarks = (lines, ()) if grain else _follow_hints(lines, frame, hints)
    lines = [part for line in lines if (part := line.without(hints.ignore))]
    lines.sort(
        key=lambda line: (line.order, bool(line.label), float(np.median(line.points[:, 1])) * bool(grain))
    )
    leaders = {line: leader for line, leader in leaders.items() if line in lines}

    tints = [
        f
        for f in fills
        if f.bbox not in (*backings, *bars) and boxes.diagonal(f.bbox) > MIN_TINT_SIZE * diagonal
    ]
    stripes = find_stripes(tints, frame)
    tints = [tint for tint in tints if tint not in stripes and tint not in samples]
    logos = _find_logos(tints, frame)
    tints = [tint for tint in tints if tint not in logos]
    logos = logos if len(logos) < MIN_TILES else []
    plates += [logo.bbox for logo in logos]
    long = [line for line in lines if line not in leaders]
    legend = [entry for entry in legend if entry.is_aligned or leaders.keys().isdisjoint(entry.parts)]
    entries = {entry.text: entry for entry in keep_matching(legend, lines, tints, bool(grain))}
    texts = [
        t
        for t in texts
        if t in around or any(boxes.box_gap(t.bbox, e.bbox) < 2 * e.line_height for e in entries)
    ]
    texts = [
        text
        for text in texts
        if not any(
            boxes.holds(box, boxes.centre(text.bbox)) for box in (*bars, *(logo.bbox for logo in logos))
        )
    ]
    anchored = {
        *entries,
        *(
            t.text
            for t in leaders.values()
            if t.text and (t.has_head or t.stroke.length > 1.5 * t.text.line_height)
        ),
    }
    headings = {entry.heading for entry in entries.values()}
    labels = []
    for block in group_labels([text for text in texts if text not in headings], anchored, long, plates):
        text, entry = join_lines(block), next((entries[text] for text in block if text in entries), None)
        if entry and entry.heading:
            text = replace(text, text=f"{entry.heading.text} {text.text}")
        if any(map(str.isalnum, text.text)):
            own = [leader for leader in leaders.values() if leader.text in block]
            labels.append(Label(text, block, entry, own, not at_points.isdisjoint(block)))
    return Scene(
        frame,
        grain,
        lines,
        labels,
        leaders,
        [*tints, *hatched],
        plates,
        bars,
        hatching,
        primitives.grid_pens,
        remarks,
    )


def _find_logos(tints: Sequence[Region], frame: Box) -> list[Region]:
    """The small tints that touch no large one."""
    shares = {t: polylines.enclosed_area(t.outline) / boxes.area(frame) for t in tints if t.colour != WHITE}
    large = [
        shapely.MultiPoint(t.outline).convex_hull for t, share in shares.items() if MAX_LOGO < share < 0.9
    ]
    small = (tint for tint, share in shares.items() if share <= MAX_LOGO)
    return [tint for tint in small if not shapely.dwithin(shapely.LineString(tint.outline), large, 1).any()]


def _is_inset(fill: Region, texts: Sequence[Text], frame: Box) -> bool:
    """A white rectangle with text, laid on the grid: it holds notes, a sketch or a legend."""
    is_box = fill.colour == WHITE and len(fill.outline) == 5 and polylines.is_square(fill.outline)
    return (
        is_box
        and boxes.area(fill.bbox) < boxes.area(frame) / 4
        and any(boxes.encloses(fill.bbox, t.bbox) for t in texts)
    )


def _is_near(text: Text, box: Box) -> bool:
    return boxes.box_gap(text.bbox, box) < MAX_LABEL_GAP_HEIGHTS * text.line_height


def _follow_hints(lines: list[Stroke], frame: Box, hints: Hints) -> tuple[list[Stroke], tuple[str, ...]]:
    """Label the line that each `follow` hint runs along, and remark on each hint that finds none."""
    reach, remarks = MAX_FOLLOW_MISS * boxes.diagonal(frame), []
    for label, way in hints.follow:
        if not boxes.holds(boxes.grow(frame, reach), way[len(way) // 2]):
            continue
        misses = [polylines.distances_to_line(np.array(way), line.points).max() for line in lines]
        if min(misses, default=reach) < reach:
            nearest = int(np.argmin(misses))
            lines[nearest] = replace(lines[nearest], label=label)
        else:
            remarks.append(f"following {label!r} changes nothing: no line of the drawing passes its points")
    return lines, tuple(remarks)
