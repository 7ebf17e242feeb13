"""The text around a plot: axis titles, multipliers, the headings of side scales, and the caption."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.axes.scales import Ruler
from beltpipe.charts.model import Text
from beltpipe.page import boxes
from beltpipe.page.grid import Box

# In heights of the tick labels.
MAX_TITLE_DISTANCE_HEIGHTS = 6.0
MAX_HEADING_DISTANCE_HEIGHTS = 10.0
CAPTION_LINES = 3
_CAPTION = re.compile(r"(fig|abb|bild|diagram|chart|graph|gr[aá]fic|рис)\w*\.? ?\d", re.IGNORECASE)
_SYMBOL = r"[^\W\d]\w{0,3}"
_DIFFERENCE = re.compile(rf"{_SYMBOL} ?[-−–+] ?{_SYMBOL}")


def free_phrases(words: Sequence[Text], phrases: Sequence[Text], plots: Sequence[Plot]) -> list[Text]:
    """The phrases that are not tick labels."""
    labels = {label for plot in plots for ruler in plot.rulers for label in ruler.labels}
    free = []
    for phrase in phrases:
        if phrase.is_garbled or _restates(phrase, labels):
            continue
        if not any(_is_part(label, phrase) for label in labels):
            free += _apart(phrase, words)
            continue
        rest = [
            word
            for word in words
            if _is_part(word, phrase) and not any(_is_part(word, label) for label in labels)
        ]
        if rest:
            free.append(_of_words(phrase, rest))
    return free


def _restates(phrase: Text, labels: Iterable[Text]) -> bool:
    """A number in brackets beside a tick label is the same value in another unit."""
    is_bracketed = phrase.text[0] in "([" and phrase.text[-1] in ")]" and is_number(phrase.text[1:-1])
    return is_bracketed and any(boxes.box_gap(phrase.bbox, t.bbox) < 1.5 * t.line_height for t in labels)


def _of_words(phrase: Text, words: Sequence[Text]) -> Text:
    return replace(phrase, text=" ".join(w.text for w in words), bbox=boxes.union(w.bbox for w in words))


def _apart(phrase: Text, words: Sequence[Text]) -> list[Text]:
    """Labels set close together read as one phrase, which repeats itself but for its numbers."""
    forms = ["0" if is_number(part) else part for part in phrase.text.split()]
    periods = (k for k in range(1, len(forms) // 2 + 1) if forms == forms[:k] * (len(forms) // k))
    if "0" not in forms or not (period := next(periods, 0)):
        return [phrase]
    parts = [word for word in words if _is_part(word, phrase)]
    return [_of_words(phrase, parts[k : k + period]) for k in range(0, len(parts), period)]


def _is_part(word: Text, phrase: Text) -> bool:
    return boxes.holds(phrase.bbox, boxes.centre(word.bbox)) and word.text in phrase.text


def outward_of(ruler: Ruler, frame: Box) -> int:
    """1 when the labels stand after the frame's middle (below, or to the right), else -1."""
    return 1 if sum(ruler.band) > sum(boxes.span(frame, not ruler.horizontal)) else -1


def find_title(ruler: Ruler, frame: Box, phrases: Sequence[Text]) -> list[Text]:
    """The pieces of a scale's title: beyond its labels, or else at its far end."""
    outward = outward_of(ruler, frame)
    start, end = boxes.span(frame, ruler.horizontal)
    options = []
    for phrase in phrases:
        if is_number(phrase.text) or boxes.holds(boxes.grown(frame, -1), boxes.centre(phrase.bbox)):
            continue
        if _CAPTION.match(phrase.text):
            continue
        along, across = (boxes.span(phrase.bbox, ruler.horizontal == way) for way in (True, False))
        distance = max(boxes.span_gap(across, ruler.band), 0) / ruler.height
        overshoot = max(boxes.span_gap(along, (start, end)), 0) / ruler.height
        inward = (sum(across) - sum(ruler.band)) * outward < 0 and distance > 1
        if distance > MAX_TITLE_DISTANCE_HEIGHTS or overshoot > 3 or inward:
            continue
        off_centre = abs(sum(along) - start - end) / (end - start)
        crosswise = (45 < phrase.angle_deg % 180 < 135) == ruler.horizontal
        options.append((distance + 2 * overshoot + 3 * off_centre + 2 * crosswise, phrase))
    if not options:
        return []
    best = min(options, key=lambda option: option[0])[1]
    others = [phrase for _, phrase in options]
    return _fraction_of(best, others) or _line_of(best, others)


def _fraction_of(part: Text, phrases: Sequence[Text]) -> list[Text]:
    """A difference that is set over a symbol, such as D - d over C."""
    for above, below in (pair for other in phrases for pair in ((part, other), (other, part))):
        (x, y), (under_x, under_y) = boxes.centre(above.bbox), boxes.centre(below.bbox)
        is_stacked = abs(x - under_x) < part.line_height < under_y - y < 2.5 * part.line_height
        if is_stacked and _DIFFERENCE.fullmatch(above.text) and re.fullmatch(_SYMBOL, below.text):
            return [above, below]
    return []


def spelled_title(pieces: Sequence[Text]) -> str:
    if len(pieces) > 1 and _fraction_of(pieces[0], pieces[1:2]):
        return " ".join([f"({pieces[0].text})/{pieces[1].text}", *(text.text for text in pieces[2:])])
    return " ".join(text.text for text in pieces)


def _line_of(first: Text, phrases: Sequence[Text]) -> list[Text]:
    """The phrase with those that carry on its line, in reading order."""
    level = not 45 < first.angle_deg % 180 < 135
    line = [
        phrase
        for phrase in phrases
        if phrase.angle_deg == first.angle_deg
        and boxes.span_gap(boxes.span(phrase.bbox, not level), boxes.span(first.bbox, not level)) < 0
        and boxes.box_gap(phrase.bbox, first.bbox) < 2.5 * first.line_height
    ]
    return sorted(line or [first], key=lambda text: text.bbox[not level], reverse=45 < first.angle_deg < 225)


def find_headings(
    sides: Sequence[Ruler], frame: Box, words: Sequence[Text], phrases: Sequence[Text]
) -> list[Text | None]:
    """What heads each upright side scale. All are headed on one side, the one that tells them apart."""
    stacks = [
        [_stack(side, sides, frame, words, phrases, above) for side in sides] for above in (True, False)
    ]
    layers = [
        [stack[depth] if depth < len(stack) else None for stack in side_stacks]
        for depth in (0, 1)
        for side_stacks in stacks
    ]

    def merit(layer: list[Text | None]) -> tuple[int, int, float]:
        found = [(text, side) for text, side in zip(layer, sides, strict=True) if text]
        numbered = {text.text for text, _ in found if re.search(r"(?<![a-z])\d", text.text)}
        distance = sum(boxes.box_gap(text.bbox, side.bbox) for text, side in found)
        return len(numbered), len({text.text for text, _ in found}), -distance

    return max(layers, key=merit)


def _column(ruler: Ruler) -> tuple[float, float]:
    edges = [*ruler.band, *([] if ruler.line_at is None else [ruler.line_at])]
    room = ruler.height * (ruler.line_at is None)
    return min(edges) - room, max(edges) + room


def _stack(
    side: Ruler,
    sides: Sequence[Ruler],
    frame: Box,
    words: Sequence[Text],
    phrases: Sequence[Text],
    above: bool,
) -> list[Text]:
    """The texts straight above or below a scale, nearest first."""

    def served(text: Text) -> list[Ruler]:
        return [s for s in sides if boxes.span_gap(boxes.span(text.bbox, True), _column(s)) < 0.5 * s.height]

    room = MAX_HEADING_DISTANCE_HEIGHTS * side.height
    low, high = (frame[1] - room, side.labelled[0]) if above else (side.labelled[1], frame[3] + room)
    stack: list[Text] = []
    for phrase in phrases:
        if not low < boxes.centre(phrase.bbox)[1] < high or side not in served(phrase):
            continue
        # Headings set close together read as one phrase.
        parts = [word for word in words if _is_part(word, phrase)]
        if len(served(phrase)) > 1 and all(is_number(word.text) for word in parts):
            stack += [word for word in parts if _nearest_side(word, sides) is side]
        elif _nearest_side(phrase, served(phrase)) is side:
            stack.append(phrase)
    return sorted(stack, key=lambda text: text.bbox[1], reverse=above)


def _nearest_side(text: Text, sides: Sequence[Ruler]) -> Ruler:
    middle = boxes.centre(text.bbox)[0]
    return min(sides, key=lambda side: boxes.span_gap((middle, middle), _column(side)))


def caption_lines(frame: Box, phrases: Sequence[Text], others: Sequence[Box], above: bool) -> tuple[str, ...]:
    """The nearest lines of text above or below a frame, up to the next chart."""
    column = (frame[0] - 0.15 * (frame[2] - frame[0]), frame[2])
    sign, edge = (-1, frame[1]) if above else (1, frame[3])

    def distance(box: Box) -> float:
        return sign * (boxes.centre(box)[1] - edge)

    def in_line(box: Box) -> bool:
        return distance(box) > 0 and boxes.span_gap(boxes.span(box, True), column) < 0

    limit = min(
        (distance(box) - (box[3] - box[1]) / 2 for box in others if in_line(box)), default=float("inf")
    )
    level = [phrase for phrase in phrases if phrase.angle_deg == 0]
    near = sorted(
        (p for p in level if in_line(p.bbox) and distance(p.bbox) < limit), key=lambda p: distance(p.bbox)
    )
    lines: list[str] = []
    while near and len(lines) < CAPTION_LINES:
        row = [p for p in near if distance(p.bbox) - distance(near[0].bbox) <= near[0].line_height / 2]
        lines.append(" ".join(phrase.text for phrase in sorted(row, key=lambda p: p.bbox[0])))
        near = near[len(row) :]
    return tuple(lines)


def words_of(phrase: Text) -> list[Text]:
    """Its words, placed by their share of its letters."""
    if phrase.angle_deg:
        return [phrase]
    x0, top, x1, bottom = phrase.bbox
    step, start, words = (x1 - x0) / len(phrase.text), 0, []
    for word in phrase.text.split(" "):
        box = (x0 + step * start, top, x0 + step * (start + len(word)), bottom)
        words += [Text(word, box, ocr=phrase.ocr, height=phrase.line_height)] if word else []
        start += len(word) + 1
    return words
