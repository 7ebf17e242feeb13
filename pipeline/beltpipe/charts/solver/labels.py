"""Join the lines of text in and around a plot into labels, each of which may name a curve or a zone."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import shapely

from beltpipe.charts.model import Text
from beltpipe.charts.supplier import Stroke
from beltpipe.charts.texts import midline, outline_of
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box

# In heights of the text.
MAX_LINE_PITCH_HEIGHTS = 2.1
ALIGNED_HEIGHTS = 0.7
CENTRED_HEIGHTS = 1.2
SPACE_HEIGHTS = 0.5
EQUATION_GAP_HEIGHTS = 1.2
BACKING_MARGIN_HEIGHTS = 2.5


def group_labels(
    texts: Sequence[Text], anchored: Collection[Text], lines: Sequence[Stroke], plates: Sequence[Box]
) -> list[list[Text]]:
    """The lines of each label, from the top down.

    `anchored` texts have a legend sample or a leader of their own, so no label holds two of them.
    """

    def plate_of(text: Text) -> Box | None:
        under = [plate for plate in plates if boxes.holds(plate, boxes.centre(text.bbox))]
        plate = min(under, key=boxes.area, default=None)
        return plate if plate and min(boxes.size(plate)) > 2.4 * text.line_height else None

    def takes(block: list[Text], text: Text) -> bool:
        if boxes.box_gap(block[-1].bbox, text.bbox) > MAX_LINE_PITCH_HEIGHTS * text.line_height:
            return False
        if plate_of(text) != plate_of(block[-1]) or not _is_next_line(block[-1], text):
            return False
        anchors = sum(line in anchored for line in (*block, text))
        return anchors == 1 or (not anchors and not _are_apart(block[-1], text, lines))

    blocks: list[list[Text]] = []
    for text in sorted(texts, key=lambda text: _reading_position(text, text.angle_deg)[2]):
        options = [block for block in blocks if takes(block, text)]
        if options:
            options[0].append(text)
        else:
            blocks.append([text])
    # A heading over the first label of a family, or a unit under the last, is no part of that label.
    forms = [form_of(block[0]) for block in blocks if len(block) == 1]
    headed = [b for b in blocks if len(b) == 2 and ("0" in form_of(b[0])) != ("0" in form_of(b[1]))]
    if len(headed) == 1:
        heading, label = sorted(headed[0], key=lambda text: "0" in form_of(text))
        if sum(form_of(label).endswith(form) for form in forms) > 1:
            headed[0].remove(heading)
            blocks.append([heading])
    return blocks


def join_fragments(texts: Sequence[Text]) -> list[Text]:
    """Join the parts of a line of text that a subscript parts, or that are drawn out of order."""

    def goes_on(left: Text, right: Text) -> bool:
        is_equation = right.text.startswith("=") or left.text.endswith(("=", "⁼"))
        widest = EQUATION_GAP_HEIGHTS if is_equation else SPACE_HEIGHTS
        return (
            abs(right.bbox[0] - left.bbox[2]) < widest * right.line_height
            and boxes.span_gap(left.bbox[1::2], right.bbox[1::2]) < -0.3 * right.line_height
            and (is_equation or not (left.ocr or left.angle_deg or right.angle_deg))
            and (is_equation or (left.colour == right.colour and form_of(left) != form_of(right)))
        )

    whole: list[Text] = []
    for text in sorted(texts, key=lambda text: text.bbox[0]):
        for k, left in enumerate(whole):
            if goes_on(left, text):
                whole[k] = join_lines([replace(left, text=left.text.replace("⁼", " =")), text])
                break
        else:
            whole.append(text)
    return whole


def join_lines(lines: Sequence[Text]) -> Text:
    text, bbox = " ".join(line.text for line in lines), boxes.union(line.bbox for line in lines)
    doubts = tuple(doubt for line in lines for doubt in line.doubts)
    return replace(lines[0], text=text, bbox=bbox, height=lines[0].line_height, doubts=doubts)


def form_of(label: Text, with_symbol: bool = False) -> str:
    """The text with each number as 0, and by default less any "symbol =". A family has one form."""
    return re.sub(
        r"[-−–+]?[\d.,/]*\d",
        "0",
        "".join((label.text if with_symbol else label.text.rpartition("=")[2]).split()),
    )


def is_backing(box: Box, texts: Sequence[Text]) -> bool:
    """Whether a shape is only the box, oval or patch that some text stands on."""
    inside = [text for text in texts if boxes.holds(box, boxes.centre(text.bbox))]
    if not inside:
        return False
    block = boxes.union(text.bbox for text in inside)
    margin = BACKING_MARGIN_HEIGHTS * max(text.line_height for text in inside)
    radius = max(boxes.size(block)) / 2 + margin / 2
    is_round = boxes.encloses(boxes.grow(boxes.centre(block) * 2, radius), box) and radius < 2 * margin
    # Labels that lie far apart do not fill the box around them.
    is_block = sum(boxes.area(text.bbox) for text in inside) > 0.2 * boxes.area(block)
    return is_block and (is_round or boxes.encloses(boxes.grow(block, margin), box))


def _is_next_line(first: Text, second: Text) -> bool:
    """Whether the second text is set under the first: same size, angle and colour, and aligned with it."""
    small, large = sorted(text.line_height for text in (first, second))
    is_recoloured = first.colour != second.colour and not first.ocr
    if abs(first.angle_deg - second.angle_deg) > 3 or large > 1.5 * small or is_recoloured:
        return False
    start, end, down = _reading_position(second, first.angle_deg) - _reading_position(first, first.angle_deg)
    is_aligned = (
        min(abs(start), abs(end)) < ALIGNED_HEIGHTS * large or abs(start + end) / 2 < CENTRED_HEIGHTS * large
    )
    return bool(is_aligned and 0.8 * small < down < MAX_LINE_PITCH_HEIGHTS * large)


def _are_apart(first: Text, second: Text, lines: Sequence[Stroke]) -> bool:
    """Stacked lines are separate labels if they are alike, if each ends a curve, or if a curve parts them."""
    height, curves = first.line_height, [line for line in lines if not line.square]
    if form_of(first) == form_of(second) and "=" not in second.text:
        return True
    ends = np.array([curve.points[[0, -1]] for curve in curves]).reshape(-1, 2)
    gaps = [polylines.distances_to_box(ends, text.bbox) for text in (first, second)]
    if len(ends) and max(g.min() for g in gaps) < 1.5 * height and gaps[0].argmin() != gaps[1].argmin():
        return True
    between = shapely.LineString([boxes.centre(first.bbox), boxes.centre(second.bbox)])
    outlines = [outline_of(text).buffer(-0.2 * height) for text in (first, second)]
    crossing = [curve.shape for curve in curves if curve.shape.intersects(between)]
    return any(not shapely.intersects(shape, outlines).all() for shape in crossing)


def _reading_position(text: Text, angle_deg: float) -> np.ndarray:
    """Where a text starts and ends along a direction of writing, and how far down its line stands."""
    cos, sin = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
    ends = midline(text)[[0, -1]]
    return np.append(ends @ (cos, -sin), ends.mean(axis=0) @ (sin, cos))
