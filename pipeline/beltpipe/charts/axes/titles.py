"""Assign the text round a plot to its scales: a title along each scale, and a heading at its end.

Every pair of a scale and a text has a cost in heights of the tick labels. The cheapest pairs are taken first,
so a text goes to the scale that it stands nearest, and never to a neighbour as well.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from beltpipe.charts.axes import multipliers
from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.axes.phrases import CAPTION, merge_words, outward_of, split_words
from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.axes.scales import Ruler
from beltpipe.charts.model import Text
from beltpipe.page import boxes
from beltpipe.page.grid import Box

# In heights of the tick labels.
MAX_TITLE_DISTANCE_HEIGHTS = 6.0
MAX_HEADING_DISTANCE_HEIGHTS = 3.5
MAX_SECOND_TITLE_HEIGHTS = 4.5  # under a scale that has a heading, further text heads the next chart
# The headings of a bank of scales stand in one row, however short a scale is.
MAX_BANK_DISTANCE_HEIGHTS = 10.0
# The parts of a title, such as a name, a symbol and a unit, may be this many of its heights apart.
MAX_WORD_GAP_HEIGHTS = 3.5
# A longer text at a scale's end is the chart's own heading, unless the scale has no other title.
MAX_UNIT_LENGTH = 12
MAX_TITLE_LENGTH = 60

_SYMBOL = r"[^\W\d]\w{0,3}"
_DIFFERENCE = re.compile(rf"{_SYMBOL} ?[-−–+] ?{_SYMBOL}")


@dataclass(frozen=True)
class ScaleTitle:
    text: str = ""
    sources: tuple[Text, ...] = ()  # the phrases that it was taken from


def find_titles(plot: Plot, phrases: Sequence[Text]) -> dict[Ruler, ScaleTitle]:
    """Return the title of each printed scale of the plot. One with both parts reads "Flow (GPM)"."""
    rulers, inner = [ruler for ruler in plot.rulers if ruler.labels], boxes.grow(plot.frame, -1)
    room = boxes.union([plot.frame, *(ruler.bbox for ruler in rulers)])
    room = boxes.grow(room, MAX_BANK_DISTANCE_HEIGHTS * max((ruler.height for ruler in rulers), default=0))
    outside = [
        p for p in phrases if boxes.intersection(p.bbox, room) and not CAPTION.match(p.text) and p.text != "0"
    ]
    factors = [phrase for phrase in outside if multipliers.states_a_factor(phrase)]
    outside = [phrase for phrase in outside if phrase not in factors]
    bank = _head_bank([side for side in plot.sides if not side.horizontal], outside, plot.frame)
    spent = {source for _, source in bank.values()}
    words = [p for p in outside if p not in spent and not is_number(p.text) and re.search(r"[\w%°]", p.text)]
    headings = _head_scales([ruler for ruler in rulers if ruler not in bank], rulers, words, inner)
    spent = {source for _, source in headings.values()}
    words = [p for p in words if p not in spent and not boxes.holds(inner, boxes.centre(p.bbox))]
    lines = _assign_lines([ruler for ruler in rulers if ruler not in bank], headings, words, plot.frame)
    titles = {ruler: ScaleTitle(piece.text, (source,)) for ruler, (piece, source) in bank.items()}
    for ruler in (ruler for ruler in rulers if ruler not in bank):
        line, (heading, source) = lines.get(ruler, []), headings.get(ruler, (None, None))
        text, sources = _spell(line), list(line)
        if heading and source and not (line and len(heading.text) > MAX_UNIT_LENGTH):
            unit = heading.text if not line or heading.text[-1] in ")]" else f"({heading.text})"
            text, sources = text if unit in text else f"{text} {unit}".strip(), [*line, source]
        factor = [f for f in factors if _is_factor_of(f, ruler, sources, plot.frame)][:1]
        titles[ruler] = ScaleTitle(" ".join([text, *(f.text for f in factor)]).strip(), (*sources, *factor))
    return titles


def _strip_of(ruler: Ruler) -> tuple[float, float]:
    """Return the strip that the labels fill, widened to the scale's line if that is near."""
    edges = [*ruler.band, *([] if ruler.line_at is None else [ruler.line_at])]
    return min(edges), max(edges)


def _find_end_texts(
    ruler: Ruler, rulers: Sequence[Ruler], phrases: Sequence[Text]
) -> list[tuple[float, Text, Text]]:
    """Return the texts in line with a scale beyond its labels, nearest first.

    Each comes as its distance (negative before the start), the text, and the phrase that it is a part of:
    the headings of scales that stand close together read as one phrase.
    """
    way = ruler.horizontal

    def offset(text: Text, other: Ruler) -> float:
        return abs(sum(boxes.span(text.bbox, not way)) - sum(other.band))

    def served(text: Text) -> list[Ruler]:
        across = boxes.span(text.bbox, not way)
        return [
            r for r in rulers if r.horizontal == way and boxes.span_gap(across, _strip_of(r)) < r.height / 3
        ]

    (start, end), found = boxes.span(ruler.bbox, way), []
    for phrase in phrases:
        low, high = boxes.span(phrase.bbox, way)
        if start < (low + high) / 2 < end or ruler not in (near := served(phrase)):
            continue
        words = split_words(phrase)
        words = words if len(words) == len(near) else [phrase]
        if own := [word for word in words if min(near, key=lambda r: offset(word, r)) is ruler]:
            # The first step of a scale often has no label.
            ends = (
                (start, end)
                if ruler.line_at is None
                else (min(start, ruler.reach[0]), max(end, ruler.reach[1]))
            )
            gaps = [max(boxes.span_gap((low, high), span), 1e-3) for span in (ends, ends, (start, end))]
            gap = sum(gaps) / len(gaps) / ruler.height
            found.append((gap if low > start else -gap, merge_words(phrase, own), phrase))
    return sorted(found, key=lambda option: abs(option[0]))


def _head_bank(sides: Sequence[Ruler], phrases: Sequence[Text], frame: Box) -> dict[Ruler, tuple[Text, Text]]:
    """Head a bank of upright scales by the row of texts whose numbers tell them apart: Type 6, Type 10."""
    stacks = {side: _find_end_texts(side, sides, phrases) for side in sides}
    room = boxes.size(frame)[1]
    reaches = {s: MAX_BANK_DISTANCE_HEIGHTS + (room - boxes.size(s.bbox)[1]) / s.height for s in sides}
    rows = [
        {
            side: own[depth]
            for side, stack in stacks.items()
            if len(own := [o for o in stack if 0 < sign * o[0] < reaches[side]]) > depth
        }
        for depth in (0, 1)
        for sign in (-1, 1)
    ]

    def merit(row: dict[Ruler, tuple[float, Text, Text]]) -> tuple[int, float]:
        numbered = {text.text for _, text, _ in row.values() if re.search(r"(?<![^\W\d])\d", text.text)}
        return len(numbered), -sum(abs(gap) for gap, _, _ in row.values())

    best = max(rows, key=merit)
    return (
        {side: option[1:] for side, option in best.items()} if merit(best)[0] > max(len(sides) / 2, 1) else {}
    )


def _head_scales(
    wanted: Sequence[Ruler], rulers: Sequence[Ruler], phrases: Sequence[Text], inner: Box
) -> dict[Ruler, tuple[Text, Text]]:
    """Give each scale the nearest text at its end. Turned text is the other axis's title."""
    options = [
        # An upright scale is seldom headed from below.
        (abs(gap) + 2 * (gap > 0 and not ruler.horizontal), ruler, piece, phrase)
        for ruler in wanted
        for gap, piece, phrase in _find_end_texts(ruler, rulers, phrases)
        if not boxes.holds(inner, boxes.centre(piece.bbox))
        and (not piece.angle_deg or piece.angle_deg == ruler.labels[0].angle_deg)
    ]
    headings: dict[Ruler, tuple[Text, Text]] = {}
    for cost, ruler, piece, phrase in sorted(options, key=lambda option: option[0]):
        is_free = all(boxes.overlap_share(piece.bbox, other.bbox) < 0.5 for other, _ in headings.values())
        if cost < MAX_HEADING_DISTANCE_HEIGHTS and is_free:
            headings.setdefault(ruler, (piece, phrase))
    return headings


def _line_cost(ruler: Ruler, phrase: Text, frame: Box) -> float | None:
    """Return the cost of a phrase as the title along a scale, or None if it is too far away."""
    along, across = (boxes.span(phrase.bbox, ruler.horizontal == way) for way in (True, False))
    start, end = boxes.span(frame, ruler.horizontal)
    if ruler.labelled[1] - ruler.labelled[0] < 0.6 * (end - start):
        start, end = ruler.labelled
    distance = max(boxes.span_gap(across, ruler.band), 0) / ruler.height
    overshoot = max(boxes.span_gap(along, (start, end)), 0) / ruler.height
    is_inward = (sum(across) - sum(ruler.band)) * outward_of(ruler, frame) < 0
    if distance > (2 if is_inward else MAX_TITLE_DISTANCE_HEIGHTS) or overshoot > 3:
        return None
    is_crosswise = _is_upright(phrase) == ruler.horizontal
    off_centre = abs(sum(along) - start - end) / (end - start)
    is_odd = len(phrase.text) > MAX_TITLE_LENGTH or (
        len(phrase.text) < 4 and phrase.line_height < 0.75 * ruler.height
    )  # prose, or a subscript
    return distance + 2 * overshoot + 3 * off_centre + 2 * is_crosswise + 1.5 * is_inward + 3 * is_odd


def _is_upright(text: Text) -> bool:
    return 45 < text.angle_deg % 180 < 135


def _assign_lines(
    rulers: Sequence[Ruler], headings: dict[Ruler, tuple[Text, Text]], phrases: Sequence[Text], frame: Box
) -> dict[Ruler, list[Text]]:
    """Give each scale the title along it. Scales that are headed by their units may share one."""
    options = [(cost, r, p) for r in rulers for p in phrases if (cost := _line_cost(r, p, frame)) is not None]
    firsts: dict[Ruler, Text] = {}
    for cost, ruler, phrase in sorted(options, key=lambda option: option[0]):
        is_aside = (
            _is_upright(phrase) == ruler.horizontal
            or (ruler.horizontal and cost > MAX_SECOND_TITLE_HEIGHTS)
            or boxes.span_gap(boxes.span(phrase.bbox, ruler.horizontal), ruler.reach) > 0
        )
        if phrase not in firsts.values() and not (
            is_aside and ruler in headings and len(headings[ruler][0].text) <= MAX_UNIT_LENGTH
        ):
            firsts.setdefault(ruler, phrase)
    near = [phrase for _, _, phrase in options if phrase not in firsts.values()]
    lines = {ruler: _complete_title(first, near) for ruler, first in firsts.items()}
    for ruler in (ruler for ruler in headings if ruler not in lines):
        beside = [
            other
            for other in firsts
            if other in headings
            and other.horizontal == ruler.horizontal
            and boxes.box_gap(other.bbox, ruler.bbox) < 3 * ruler.height
        ]
        lines[ruler] = lines[beside[0]] if beside else []
    return lines


def _complete_title(first: Text, phrases: Sequence[Text]) -> list[Text]:
    """Return the phrase with those that carry on its line or stand as its second line, in reading order."""
    level, height, pieces = not _is_upright(first), first.line_height, [first]
    for piece in pieces:
        for other in (p for p in phrases if p not in pieces and p.angle_deg == first.angle_deg):
            ahead, apart = (
                boxes.span_gap(boxes.span(piece.bbox, way), boxes.span(other.bbox, way))
                for way in (level, not level)
            )
            # Under a level title stands the caption, which is no unit and no denominator.
            may_stack = (
                not level or other.text[0] in "([" or _is_fraction(piece, other) or _is_fraction(other, piece)
            )
            is_stacked = may_stack and piece is first and ahead < 0 and apart < 1.2 * height
            if is_stacked or (apart < 0 and ahead < MAX_WORD_GAP_HEIGHTS * height):
                pieces.append(other)
    turns = round(first.angle_deg / 90)
    middle = boxes.centre(boxes.turn_box(first.bbox, turns))[1]

    def place(text: Text) -> tuple[int, float]:
        x, y = boxes.centre(boxes.turn_box(text.bbox, turns))
        return int((y - middle) / height), x

    return sorted(pieces, key=place)


def _is_fraction(above: Text, below: Text) -> bool:
    """Tell whether a difference is set over a symbol, such as D - d over C."""
    is_over = above.bbox[3] < below.bbox[1] and boxes.span_gap(above.bbox[::2], below.bbox[::2]) < 0
    return is_over and bool(_DIFFERENCE.fullmatch(above.text) and re.fullmatch(_SYMBOL, below.text))


def _spell(pieces: Sequence[Text]) -> str:
    texts = [piece.text for piece in pieces]
    if len(pieces) > 1 and _is_fraction(*pieces[:2]):
        texts[:2] = [f"({texts[0]})/{texts[1]}"]
    return " ".join(texts)


def _is_factor_of(factor: Text, ruler: Ruler, title: Sequence[Text], frame: Box) -> bool:
    """Tell whether a factor such as (× 1000) stands beside the title, in its place, or at the far end."""
    end = frame[2] if ruler.horizontal else frame[1]
    along, across = (boxes.span(factor.bbox, ruler.horizontal == way) for way in (True, False))
    gap = max(boxes.span_gap(along, (end, end)), boxes.span_gap(across, ruler.band))
    return (
        gap < multipliers.MAX_MULTIPLIER_DISTANCE_HEIGHTS * ruler.height
        or any(boxes.box_gap(factor.bbox, text.bbox) < 2.5 * text.line_height for text in title)
        or (not title and _line_cost(ruler, factor, frame) is not None)
    )
