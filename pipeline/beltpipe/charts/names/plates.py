"""What text stands on: ovals and patches, the box of a legend, and notes laid over a plot."""

from collections.abc import Sequence
from dataclasses import replace

from beltpipe.charts.model import Text
from beltpipe.charts.names.legend import true_keys, with_misfits, with_whole_names
from beltpipe.charts.supplier import Drawn, Region
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box

BACKING_MARGIN_HEIGHTS = 2.5
# A panel that is laid over a plot sticks out of it by this share of its diagonal at least.
MIN_OVERHANG = 0.02
# Letters taller than this share of the frame's diagonal name nothing.
WATERMARK = 0.08


def sorted_out(drawn: Drawn, frame: Box) -> Drawn:
    """A ring or a patch around text is neither a curve nor a zone, and a key has all its lines."""
    panels = [polylines.bounds(r.outline) for r in drawn.regions if _is_laid_over(r, frame, drawn.phrases)]
    rings = [
        s
        for s in (*drawn.curves, *drawn.borders, *drawn.other_lines)
        if s.closed and is_backing(s.bbox, drawn.phrases)
    ]
    patches = [r for r in drawn.regions if is_backing(polylines.bounds(r.outline), drawn.phrases)]
    plates = [*drawn.plates, *(ring.bbox for ring in rings), *(polylines.bounds(r.outline) for r in patches)]

    def is_on_panel(box: Box) -> bool:
        return any(boxes.encloses(boxes.grown(panel, 1), box) for panel in panels)

    phrases = [
        phrase
        for phrase in drawn.phrases
        if not (is_on_panel(phrase.bbox) and boxes.intersection(phrase.bbox, frame))
    ]
    phrases = [phrase for phrase in phrases if phrase.line_height < WATERMARK * boxes.diagonal(frame)]
    legend = with_whole_names(true_keys(drawn.legend, frame), phrases)
    curves = zip(drawn.curves, with_misfits(drawn.curves, legend), strict=True)
    return replace(
        drawn,
        curves=[fitted for curve, fitted in curves if curve not in rings],
        phrases=phrases,
        legend=legend,
        borders=[line for line in drawn.borders if line not in rings and not is_on_panel(line.bbox)],
        regions=[
            r for r in drawn.regions if r not in patches and not is_on_panel(polylines.bounds(r.outline))
        ],
        other_boxes=[*drawn.other_boxes, *panels],
        plates=[plate for plate in plates if boxes.area(plate) < 0.5 * boxes.area(frame)],
    )


def _is_laid_over(region: Region, frame: Box, phrases: Sequence[Text]) -> bool:
    """A rectangle with text, which lies partly on the plot and partly beside it."""
    if len(region.outline) < 4 or not polylines.is_square(region.outline):
        return False
    box = polylines.bounds(region.outline)
    sticks_out = not boxes.encloses(boxes.grown(frame, MIN_OVERHANG * boxes.diagonal(frame)), box)
    is_small = boxes.area(boxes.intersection(box, frame)) < 0.3 * boxes.area(frame)
    return sticks_out and is_small and sum(boxes.encloses(box, phrase.bbox) for phrase in phrases) > 1


def is_backing(box: Box, phrases: Sequence[Text]) -> bool:
    """Whether a shape is only the box, oval or patch that some text stands on."""
    inside = [text for text in phrases if boxes.holds(box, boxes.centre(text.bbox))]
    if not inside:
        return False
    x0, top, x1, bottom = boxes.union(text.bbox for text in inside)
    margin = BACKING_MARGIN_HEIGHTS * max(text.line_height for text in inside)
    # Labels that lie far apart do not fill the box around them.
    is_block = sum(boxes.area(text.bbox) for text in inside) > 0.2 * (x1 - x0) * (bottom - top)
    room = max(x1 - x0, bottom - top) / 2 + margin / 2
    x, y = (x0 + x1) / 2, (top + bottom) / 2
    around = boxes.grown((x0, top, x1, bottom), margin)
    is_round = boxes.encloses(boxes.grown((x, y, x, y), room), box) and room < 2 * margin
    return is_block and (boxes.encloses(around, box) or is_round)
