"""Split and select the phrases round a plot: tick labels against other text, and the lines of the caption."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.axes.plots import Plot
from beltpipe.charts.axes.scales import Ruler
from beltpipe.charts.model import Text
from beltpipe.page import boxes
from beltpipe.page.grid import Box

CAPTION_LINES = 3
CAPTION = re.compile(r"(fig|abb|bild|diagram|chart|graph|gr[aá]fic|рис)\w*\.? ?\d", re.IGNORECASE)


def drop_tick_labels(words: Sequence[Text], phrases: Sequence[Text], plots: Sequence[Plot]) -> list[Text]:
    """Return the phrases without the tick labels of the plots."""
    labels = list({label for plot in plots for ruler in plot.rulers for label in ruler.labels})
    free = []
    for phrase, parts, own in zip(
        phrases, _find_parts(words, phrases), _find_parts(labels, phrases), strict=True
    ):
        if phrase.is_garbled:
            continue
        if not own:
            free += _split_repeated_labels(phrase, parts)
        elif rest := [w for w in parts if not any(boxes.holds(t.bbox, boxes.centre(w.bbox)) for t in own)]:
            free.append(merge_words(phrase, rest))
    return [text for text in free if not _restates(text, labels)]


def _find_parts(words: Sequence[Text], phrases: Sequence[Text]) -> list[list[Text]]:
    """Return the words of each phrase."""
    found = boxes.list_overlapping([p.bbox for p in phrases], [boxes.centre(w.bbox) * 2 for w in words])
    return [[words[k] for k in own if words[k].text in p.text] for p, own in zip(phrases, found, strict=True)]


def _restates(phrase: Text, labels: Iterable[Text]) -> bool:
    """A number in brackets beside a tick label is the same value in another unit."""
    is_bracketed = phrase.text[0] in "([" and phrase.text[-1] in ")]" and is_number(phrase.text[1:-1])
    return is_bracketed and any(boxes.box_gap(phrase.bbox, t.bbox) < 1.5 * t.line_height for t in labels)


def merge_words(phrase: Text, words: Sequence[Text]) -> Text:
    return replace(phrase, text=" ".join(w.text for w in words), bbox=boxes.union(w.bbox for w in words))


def _split_repeated_labels(phrase: Text, parts: Sequence[Text]) -> list[Text]:
    """Labels set close together read as one phrase, which repeats itself but for its numbers."""
    forms = ["0" if is_number(part) else part for part in phrase.text.split()]
    periods = (k for k in range(1, len(forms) // 2 + 1) if forms == forms[:k] * (len(forms) // k))
    if "0" not in forms or not (period := next(periods, 0)):
        return [phrase]
    return [merge_words(phrase, parts[k : k + period]) for k in range(0, len(parts), period)]


def outward_of(ruler: Ruler, frame: Box) -> int:
    """1 when the labels stand after the frame's middle (below, or to the right), else -1."""
    return 1 if sum(ruler.band) > sum(boxes.span(frame, not ruler.horizontal)) else -1


def find_caption_lines(
    frame: Box, phrases: Sequence[Text], others: Sequence[Box], above: bool
) -> tuple[str, ...]:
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


def split_words(phrase: Text) -> list[Text]:
    """Split a phrase into words, each placed by its share of the characters."""
    turns = round(phrase.angle_deg / 90)
    x0, top, x1, bottom = boxes.turn_box(phrase.bbox, turns)
    step = (x1 - x0) / len(phrase.text)
    return [
        replace(
            phrase,
            text=word[0],
            bbox=boxes.turn_box((x0 + step * word.start(), top, x0 + step * word.end(), bottom), -turns),
            height=phrase.line_height,
        )
        for word in re.finditer(r"\S+", phrase.text)
    ]
