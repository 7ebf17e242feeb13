"""What a cleared plot holds, as the flow takes it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from PIL import ImageColor

from beltpipe.charts import placement
from beltpipe.charts.model import Floats, Hints, Text
from beltpipe.charts.raster.clearing import Clearing
from beltpipe.charts.raster.colours import SAME_HUE, hue, is_grey
from beltpipe.charts.raster.glyphs import FAINTEST_INK
from beltpipe.charts.raster.legend import misfits_of
from beltpipe.charts.raster.sheet import Levels, Sheet, dilated, filled, levels_at, strongest
from beltpipe.charts.raster.tracing.curves import Traced, find_curves
from beltpipe.charts.raster.tracing.field import Field
from beltpipe.charts.raster.tracing.following import with_followed
from beltpipe.charts.raster.tracing.pieces import Trace
from beltpipe.charts.supplier import Drawn, Key, Stroke
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import BLACK, Pen

# A longer jump, as a share of the frame's diagonal, is reported as a gap unless a label fills it.
MAX_BRIDGE = 0.08
MAX_LABEL_BRIDGE = 0.25
MIN_REPORTED_HIDDEN_SHARE = 0.03
# A leader may start this far outside the frame, in heights of the text.
MARGIN_HEIGHTS = 6.0


def contents_of(
    clearing: Clearing, index: int, insets: Sequence[Box], hints: Hints, to_figure: Floats
) -> Drawn:
    """The hints are in the clearing's pixels, and the result is in the figure's units."""
    field, traced, remarks = _traced(clearing, index, (*insets, *hints.ignore), hints.ignore_colours)
    curves, unfollowed = with_followed(traced.curves, hints.follow, field)

    def placed(box: Box) -> Box:
        return polylines.transformed_box(box, to_figure)

    def strokes(traces: Sequence[Trace]) -> list[Stroke]:
        return [_stroke(trace, field, clearing.sheet, to_figure) for trace in traces]

    def is_heeded(box: Box) -> bool:
        return not any(boxes.holds(blank, boxes.centre(box)) for blank in hints.ignore)

    misfits = misfits_of(curves, clearing.legend, field.darkness)
    legend = [
        Key(e.name, e.bbox, own) for e, own in zip(clearing.legend, misfits, strict=True) if e.name.text
    ]
    lines = strokes(curves)
    phrases = list(_in_shared_colours([t for t in clearing.lettering.phrases if is_heeded(t.bbox)], lines))
    return Drawn(
        lines,
        placement.moved_texts(phrases, to_figure),
        [
            replace(key, name=placement.moved_texts([key.name], to_figure)[0], sample=placed(key.sample))
            for key in (*legend, *clearing.swatches)
            if is_heeded(key.sample)
        ],
        strokes(traced.leaders),
        strokes(traced.borders),
        [replace(r, outline=polylines.transformed(r.outline, to_figure)) for r in clearing.regions[index]],
        other_boxes=[placed(box) for box in (*clearing.lettering.unread, *(e.bbox for e in clearing.legend))],
        plates=[placed(box) for box in clearing.lettering.plates],
        remarks=(*remarks, *unfollowed),
    )


def _in_shared_colours(texts: Sequence[Text], lines: Sequence[Stroke]) -> Iterator[Text]:
    """The flow compares colours exactly, and no two marks of a picture have quite the same."""
    palette = [line.pen.colour for line in lines]
    for text in texts:
        own, *known = hue([255 - np.array(ImageColor.getrgb(c or BLACK)) for c in (text.colour, *palette)])
        apart = np.array([math.dist(own, other) for other in known])
        if is_grey(own):
            yield text
        elif apart.min(initial=np.inf) > 1.5 * SAME_HUE:
            palette.append(text.colour)
            yield text
        else:
            is_clear = (apart < apart.min() + SAME_HUE / 2).sum() == 1
            yield replace(text, colour=palette[int(apart.argmin())] if is_clear else "")


@lru_cache(maxsize=2)
def _traced(
    clearing: Clearing, index: int, blanks: tuple[Box, ...], colours: tuple[str, ...]
) -> tuple[Field, Traced, list[str]]:
    sheet, frame = clearing.sheet, clearing.frames[index]
    wanted = filled(
        [polylines.corners(boxes.grown(frame, MARGIN_HEIGHTS * clearing.text_height))], sheet.ink.shape
    )
    neighbours = [other for other in clearing.frames if not boxes.shared_area(other, frame)]
    left_out = filled([polylines.corners(box) for box in blanks], wanted.shape)
    wanted &= ~left_out & ~filled([polylines.corners(box) for box in neighbours], wanted.shape)
    ink = clearing.ink * wanted[..., None]
    absent = [colour for colour in colours if not _take_out(colour, ink, sheet)]
    field = Field(
        ink,
        sheet.darkness,
        clearing.covered | left_out,
        sheet.noise,
        sheet.pixel,
        [
            *(text.bbox for text in clearing.lettering.phrases),
            *clearing.lettering.unread,
            *clearing.lettering.plates,
        ],
        clearing.text_height,
        clearing.legend,
        frame,
        clearing.grids[index],
    )
    return (
        field,
        find_curves(field),
        [f"ignoring {c} changes nothing: no line has that colour" for c in absent],
    )


def _take_out(colour: str, ink: Levels, sheet: Sheet) -> bool:
    """Whether there was any ink of that colour."""
    shown = np.array(ImageColor.getrgb(colour)[:3]) / 255
    taken, darkness = shown if sheet.inverted else 1 - shown, strongest(ink)
    # Grey is not black, but the rim of a black line is grey.
    alike = (dilated(darkness, sheet.pixel) < taken.max() + 0.2) & (darkness > 0)
    alike[alike] = np.linalg.norm(hue(ink[alike]) - hue(taken), axis=1) < 1.5 * SAME_HUE
    ink[alike] = 0
    return bool((darkness[alike] > taken.max() / 2).sum() > 20 * sheet.pixel**2)


def _stroke(trace: Trace, field: Field, sheet: Sheet, to_figure: Floats) -> Stroke:
    jumps = np.flatnonzero(
        np.diff(polylines.run_lengths(trace.points)) > MAX_BRIDGE * field.diagonal
    ).tolist()
    gaps = tuple(
        k + 1 for k in jumps if not (trace.is_followed or _is_bridged(trace.points[k : k + 2], field))
    )
    colour, share = sheet.colour_name(255 * (1 - trace.ink)), trace.hidden / max(trace.length, 1)
    is_dashed = field.is_dashed(trace)
    return Stroke(
        polylines.transformed(trace.points, to_figure),
        Pen(colour, max(trace.width, sheet.pixel) * float(to_figure[0, 0])),
        broken=is_dashed,
        look=f"{colour} {trace.width / sheet.pixel:.1f} px {'dashed' if is_dashed else 'solid'}",
        note="followed by hand"
        if trace.is_followed
        else "traced" + f" in {trace.pieces} pieces" * (trace.pieces > 1),
        gaps=gaps,
        inferred_share=share if share > MIN_REPORTED_HIDDEN_SHARE else 0,
        doubts=trace.doubts,
        label=trace.label,
    )


def _is_bridged(jump: Floats, field: Field) -> bool:
    """Under a label a curve runs straight on. Under a whole legend it could do anything."""
    between = np.linspace(jump[0], jump[1], 30)
    under_label = levels_at(field.covered, between) & (math.dist(*jump) < MAX_LABEL_BRIDGE * field.diagonal)
    return bool((under_label | (levels_at(field.whole, between) > FAINTEST_INK)).mean() > 0.7)
