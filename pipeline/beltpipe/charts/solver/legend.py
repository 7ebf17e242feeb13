"""Find legend entries: a sample of a line, a marker or a tint, with a line of text beside it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from beltpipe.charts.model import Text
from beltpipe.charts.solver.styles import colour_distance, style_distance
from beltpipe.charts.supplier import Marker, Primitives, Region, Stroke
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import WHITE, Pen

# In heights of the entry's text.
SAMPLE_LENGTH_HEIGHTS = (0.45, 10.0)
SWATCH_HEIGHTS = (0.5, 3.0)
MAX_TEXT_GAP_HEIGHTS = 3.5
MAX_ROW_OFFSET_HEIGHTS = 0.6
MAX_COLUMN_STEP_HEIGHTS = 7.0
MAX_ROW_STEP_HEIGHTS = 40.0
MAX_STYLE_DISTANCE = 4.5
SAME_SWATCH_DISTANCE = 0.4

Item = TypeVar("Item", Text, Stroke, Region, Marker)


@dataclass(frozen=True, eq=False)
class LegendEntry:
    text: Text
    bbox: Box  # of the sample
    sample: Stroke  # its style; a marker or a swatch is a scatter of one point
    parts: tuple[Stroke | Marker | Region, ...]  # the primitives that make up the sample
    fill: str = ""  # the colour of a swatch
    heading: Text | None = None  # the text before the sample, which tells entries of one name apart
    is_aligned: bool = False  # it stands in a row or column with an entry of another style


def find_legend(primitives: Primitives, frame: Box) -> list[LegendEntry]:
    """The candidate entries. Whether one names a curve, and which, is for the assignment to decide."""
    empty = [Region(s.points, WHITE) for s in primitives.strokes if s.square and s.closed]
    patches = [f for f in (*primitives.fills, *empty) if boxes.area(f.bbox) < boxes.area(frame) / 20]
    centres = boxes.as_rows(boxes.grow(boxes.centre(text.bbox) * 2, 0.1) for text in primitives.texts)
    lettered = boxes.find_overlaps(boxes.as_rows(patch.bbox for patch in patches), centres)[0]
    primitives = replace(primitives, fills=[patch for k, patch in enumerate(patches) if k not in lettered])
    texts = [text for text in primitives.texts if min(text.angle_deg, 360 - text.angle_deg) < 3]
    strokes = [stroke for stroke in primitives.strokes if stroke.level]
    rows = [
        replace(primitives, texts=beside, strokes=level, fills=fills, markers=markers)
        for beside, level, fills, markers in zip(
            _find_beside(texts, texts),
            _find_beside(texts, strokes),
            _find_beside(texts, primitives.fills),
            _find_beside(texts, primitives.markers),
            strict=True,
        )
    ]
    sides = []
    for side in (-1, 1):
        found = (_entry(text, side, row, primitives.strokes) for text, row in zip(texts, rows, strict=True))
        sides.append(_aligned([entry for entry in found if entry], frame))
    # Samples stand before their text, unless more are explained the other way round, as in gnuplot.
    first, second = sorted(sides, key=lambda entries: -sum(entry.is_aligned for entry in entries))
    taken = {part for entry in first for part in (entry.text, *entry.parts)}
    first = [replace(entry, heading=_find_heading(entry, first, texts)) for entry in first]
    return first + [entry for entry in second if taken.isdisjoint((entry.text, *entry.parts))]


def _find_heading(entry: LegendEntry, entries: Sequence[LegendEntry], texts: Sequence[Text]) -> Text | None:
    """Where a legend repeats a name, the text before this entry's sample or before one just above it."""
    if not any(other.text.text == entry.text.text and _line_up(entry, other) for other in entries):
        return None
    (x0, y, _, _), height = entry.bbox, entry.text.line_height
    strip = (x0 - 2 * height, y - 4 * height, x0, y)
    before = (t for t in texts if t is not entry.text and boxes.holds(strip, (t.bbox[2] - 0.5, t.bbox[1])))
    return max(before, key=lambda text: text.bbox[1], default=None)


def _find_beside(texts: Sequence[Text], items: Sequence[Item]) -> list[list[Item]]:
    """For each text, the items that are near enough to be a part of its entry."""
    reach = [boxes.grow(text.bbox, SAMPLE_LENGTH_HEIGHTS[1] * text.line_height) for text in texts]
    rows = [
        (r[0], t.bbox[1] - t.line_height, r[2], t.bbox[3] + 2 * t.line_height)
        for r, t in zip(reach, texts, strict=True)
    ]
    return [[items[k] for k in own] for own in boxes.list_overlapping(rows, [item.bbox for item in items])]


def _entry(text: Text, side: int, beside: Primitives, strokes: Sequence[Stroke]) -> LegendEntry | None:
    """The sample on one side of a text, -1 for its left and 1 for its right, among what is beside it."""
    if not (beside.strokes or beside.fills or beside.markers):
        return None
    height, middle = text.line_height, boxes.centre(text.bbox)[1]
    shortest, longest = (height * share for share in SAMPLE_LENGTH_HEIGHTS)

    # A sample stands level with its text, or midway between that and the next line.
    beneath = (
        t for t in beside.texts if abs(t.bbox[0] - text.bbox[0]) < 1 and 0 < t.bbox[1] - middle < 2 * height
    )
    rows = np.array([middle, *((text.bbox[1] + t.bbox[3]) / 2 for t in beneath)])

    def gap(box: Box) -> float:
        away = text.bbox[0] - box[2] if side < 0 else box[0] - text.bbox[2]
        if not -0.2 * height < away < longest > box[2] - box[0]:
            return np.inf
        return (
            away if np.abs(rows - (box[1] + box[3]) / 2).min() < MAX_ROW_OFFSET_HEIGHTS * height else np.inf
        )

    def nearness(box: Box) -> float:
        return gap(box) + 3 * abs(boxes.centre(box)[1] - middle)

    reach = MAX_TEXT_GAP_HEIGHTS * height
    markers = [marker for marker in beside.markers if abs(marker.centre[1] - middle) < height]
    row = sorted((s for s in beside.strokes if gap(s.bbox) < longest), key=lambda s: nearness(s.bbox))
    if row and gap(row[0].bbox) < reach:
        dashes = list(_dashes_of(row, height))
        box = boxes.union(dash.bbox for dash in dashes)
        if shortest < box[2] - box[0] < longest:
            on_it = [m for m in markers if boxes.holds(boxes.grow(box, 0.3 * height), m.centre)]
            is_broken = row[0].broken or len({round(dash.bbox[0]) for dash in dashes}) > 1 + len(on_it[:1])
            sample = replace(row[0], marker=on_it[0].symbol if on_it else row[0].marker, broken=is_broken)
            return LegendEntry(text, box, sample, (*dashes, *on_it))
    patches: list[tuple[Marker | Region, str, str]] = [(m, m.colour, m.symbol) for m in markers]
    patches += [(f, f.colour, "") for f in beside.fills if gap(f.bbox) < reach and _is_swatch(f, height)]
    patch, colour, symbol = min(patches, key=lambda p: nearness(p[0].bbox), default=(None, "", ""))
    if patch is None or gap(patch.bbox) > reach or _lies_on_a_line(patch, strokes):
        return None
    sample = Stroke(np.array([boxes.centre(patch.bbox)] * 2), Pen(colour, 0), marker=symbol, scatter=True)
    return LegendEntry(
        text, patch.bbox, sample, (patch,), WHITE if isinstance(patch, Marker) and patch.is_hollow else colour
    )


def _dashes_of(row: Sequence[Stroke], height: float) -> Iterator[Stroke]:
    """The first stroke of a row, and those of its colour that follow it in line at short gaps."""
    last = row[0]
    for stroke in row:
        is_in_line = abs(stroke.bbox[1] - last.bbox[1]) < 0.15 * height
        if (
            stroke.pen.colour == last.pen.colour
            and is_in_line
            and boxes.box_gap(stroke.bbox, last.bbox) < height
        ):
            yield (last := stroke)


def _is_swatch(fill: Region, height: float) -> bool:
    is_solid = polylines.enclosed_area(fill.outline) > 0.7 * boxes.area(fill.bbox)
    return is_solid and SWATCH_HEIGHTS[0] < boxes.size(fill.bbox)[1] / height < SWATCH_HEIGHTS[1]


def _lies_on_a_line(patch: Marker | Region, strokes: Sequence[Stroke]) -> bool:
    """A marker on a curve, with a label beside it, is no sample."""
    centre, size = np.array([boxes.centre(patch.bbox)]), min(boxes.size(patch.bbox))
    lines = (s for s in strokes if not s.square and boxes.box_gap(s.bbox, patch.bbox) == 0)
    return any(polylines.distances_to_line(centre, line.points)[0] < size / 4 for line in lines)


def _aligned(entries: Sequence[LegendEntry], frame: Box) -> list[LegendEntry]:
    """Give each sample to the nearest of its texts, and mark the entries that line up with another."""
    kept: list[LegendEntry] = []
    for entry in sorted(entries, key=lambda e: abs(boxes.centre(e.bbox)[1] - boxes.centre(e.text.bbox)[1])):
        if all(set(entry.parts).isdisjoint(other.parts) for other in kept):
            kept.append(entry)

    marked = [replace(entry, is_aligned=any(_line_up(entry, other) for other in kept)) for entry in kept]
    # Far from the frame, one entry alone is a part of something else.
    near = boxes.grow(frame, boxes.diagonal(frame) / 2)
    return [
        e for e in marked if e.is_aligned or (e.sample.pen.colour != WHITE and boxes.encloses(near, e.bbox))
    ]


def keep_matching(
    legend: Sequence[LegendEntry], lines: Sequence[Stroke], tints: Sequence[Region], is_picture: bool
) -> list[LegendEntry]:
    """The entries that look like a line or a tint of the plot, and those in line with such an entry."""

    def matches_line(entry: LegendEntry) -> bool:
        own = [line for line in lines if line.length > 2 * boxes.diagonal(entry.bbox)]
        own = [line for line in own if entry.is_aligned or line.scatter == entry.sample.scatter]
        return any(style_distance(entry.sample, line, is_picture) < MAX_STYLE_DISTANCE for line in own)

    def with_neighbours(matching: Sequence[LegendEntry]) -> list[LegendEntry]:
        return [e for e in legend if any(e is other or _line_up(e, other) for other in matching)]

    inked = [entry for entry in legend if entry.sample.pen.colour != WHITE]
    colours = {tint.colour for tint in tints} - {WHITE}
    swatches = with_neighbours(
        [
            e
            for e in inked
            if e.fill and any(colour_distance(e.fill, c) < 1 and e.fill != WHITE for c in colours)
        ]
    )
    samples = with_neighbours([entry for entry in inked if matches_line(entry)])
    return swatches + [
        replace(entry, fill="") for entry in samples if entry in inked and entry not in swatches
    ]


def _line_up(one: LegendEntry, other: LegendEntry) -> bool:
    """Whether two entries of different styles stand in one column or row."""
    height = one.text.line_height
    x, y = np.abs(np.subtract(boxes.centre(one.bbox), boxes.centre(other.bbox))) / height
    styles = {(e.sample.pen, e.sample.marker, len(e.parts)) for e in (one, other)}
    is_bullets = (  # in a picture, no two bullets of a line of text have quite the same colour
        one.sample.scatter
        and other.sample.scatter
        and one.sample.marker == other.sample.marker
        and colour_distance(one.sample.pen.colour, other.sample.pen.colour) < SAME_SWATCH_DISTANCE
    )
    is_near = (x < 0.5 and y < MAX_COLUMN_STEP_HEIGHTS) or (y < 0.3 and x < MAX_ROW_STEP_HEIGHTS)
    is_as_long = abs(boxes.size(one.bbox)[0] - boxes.size(other.bbox)[0]) < height
    return is_near and is_as_long and len(styles) > 1 and not is_bullets


def drop_keyed_texts(texts: Sequence[Text], markers: Sequence[Marker]) -> list[Text]:
    """Drop the level texts that a marker stands just before, since they are no titles of axes."""
    before = boxes.as_rows((t.bbox[0] - t.line_height, t.bbox[1], t.bbox[0], t.bbox[3]) for t in texts)
    keyed = boxes.find_overlaps(before, boxes.as_rows(marker.centre * 2 for marker in markers))[0].tolist()
    return [text for k, text in enumerate(texts) if text.angle_deg or k not in keyed]
