"""Growing a table from a part of it, line by line, for as long as the text keeps to its columns."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.tables.find.next_row import (
    HEADING_SIZE,
    SET_OFF_EM,
    has_values,
    is_another_table,
    is_header,
)
from beltpipe.tables.primitives.area import PageArea, RulingLine
from beltpipe.tables.structure.header import MAX_HEADER_LINES
from beltpipe.tables.text import lexicon
from beltpipe.tables.text.boundaries import find_boundaries
from beltpipe.tables.text.lines import TextLine, lines_box, lines_size, read_lines
from beltpipe.tables.text.row_lines import merge_row_lines

MAX_LABELS_IN_A_ROW = 3
MAX_STEP_EM = 2.9
MAX_STEP_PITCHES = 2.3
WRAPPED_EM = 1.4
LARGER = 1.17
MAX_SIDE_GAP_EM = 14.0


def grow_beyond_rules(box: Box, area: PageArea) -> Box:
    """Return the box of a ruled table with the header, rows and labels that lie outside its rules."""
    box = _widen_to_labels(_widen_to_whole_rows(box, area), area)
    x0, top, x1, bottom = box
    words = [word for word in area.words if word.x1 > x0 - word.size / 2 and word.x0 < x1 + word.size / 2]
    if not any(0 < max(top - word.y, word.y - bottom) < MAX_STEP_EM * word.size for word in words):
        return box
    inside = merge_row_lines([word for word in words if top <= word.y <= bottom], area)
    if not inside:
        return box
    above = merge_row_lines([word for word in words if word.y < top], area)[::-1]
    below = merge_row_lines([word for word in words if word.y > bottom], area)
    part = area.within(box)
    rules = [rule for rule in area.horizontal if rule.overlap(x0, x1) > 0.9 * (x1 - x0)]
    added = grow(inside, _select_adjoining(below, box, inside, rules), rules, part.vertical, box)
    added += grow(
        (inside + added)[::-1], _select_adjoining(above, box, inside[::-1], rules), rules, part.vertical, box
    )
    return boxes.union([box, *(line.box for line in added)])


def _select_adjoining(
    lines: Sequence[TextLine], box: Box, inside: Sequence[TextLine], rules: Sequence[RulingLine]
) -> list[TextLine]:
    """Return the lines beyond one end of the rules, if they begin at once and keep within the sides."""
    if not lines:
        return []
    end = box[3] if lines[0].y > box[3] else box[1]
    size = lines[0].size
    inner, outer = (min(abs(part.y - end) for part in line.printed) for line in (inside[-1], lines[0]))
    is_under_header = end == box[3] and _is_bare_header(inside) and has_values(lines[0])
    if outer > (MAX_STEP_EM * size if is_under_header else min(inner + 0.7 * size, 2.2 * size)):
        return []
    is_closed = any(rule.drawn and abs(rule.at - end) < 2 for rule in rules) and len(inside) > 3
    if (
        is_closed
        and end == box[3]
        and len(lines[0].phrases) == 1
        and (len(lines) < 3 or len(lines[2].phrases) < 3)
    ):
        return []
    kept = []
    for line in lines:
        if line.x0 < box[0] - size or line.x1 > box[2] + size:
            break
        kept.append(line)
    return kept


def _is_bare_header(lines: Sequence[TextLine]) -> bool:
    """Tell whether ruled lines hold no number, so that their rows may follow well below."""
    return len(lines) < MAX_HEADER_LINES and not any(
        lexicon.is_number(p.text) for line in lines for p in line.phrases
    )


def grow(
    own: Sequence[TextLine],
    beyond: Sequence[TextLine],
    horizontal: Sequence[RulingLine],
    vertical: Sequence[RulingLine] = (),
    box: Box | None = None,
) -> list[TextLine]:
    """Return those of the lines `beyond` that keep to the columns of `own`. Both run outwards."""
    size, taken = lines_size(own), list(own)
    edges = find_boundaries(sorted(own, key=lambda line: line.y), vertical) if beyond else []
    labels: list[TextLine] = []
    for line in beyond if edges else ():
        last = (labels or taken)[-1]
        is_up = line.y < last.y
        is_under_header = (
            bool(box) and not is_up and last is own[-1] and _is_bare_header(own) and has_values(line)
        )
        step = min(line.step_to(last), 1.5 * size) if is_under_header else line.step_to(last)
        steps = [a.step_to(b) for a, b in pairwise(taken[-12:]) if a.step_to(b) > size]
        pitch = median(steps) if steps else 2 * size
        if step > max(
            MAX_STEP_EM * size, min(MAX_STEP_PITCHES * pitch, pitch + 1.5 * size)
        ) or line.size > LARGER * size * (1.15 if len(line.phrases) > 2 - is_up else 1):
            break
        if lexicon.is_caption(line.text) or (
            not is_under_header and _opens_another(last, line, horizontal, pitch)
        ):
            break
        is_ruled_off = any(min(last.y, line.y) < rule.at < max(last.y, line.y) for rule in horizontal)
        if _fits(
            line,
            _measure_gutters(edges, taken),
            is_up,
            strictly=bool(labels) or step > 1.5 * pitch or box is not None,
        ):
            is_set_off = bool(labels) or step > pitch + SET_OFF_EM * size
            is_headed = any(label.size > HEADING_SIZE * max(size, line.size) for label in labels)
            if is_headed or (is_set_off and is_another_table(line, taken, edges, is_up)):
                break
            taken += [*labels, line]
            labels = []
            if len(taken) - len(own) <= 6:
                edges = find_boundaries(sorted(taken, key=lambda line: line.y), vertical) or edges
        elif not labels and not is_ruled_off and _completes(line, last, edges, step / size, pitch / size):
            taken.append(line)
        elif (
            _is_label(line, edges) and len(labels) < MAX_LABELS_IN_A_ROW and not (is_up and is_header(taken))
        ):
            labels.append(line)
        else:
            break
    return taken[len(own) :]


def _opens_another(last: TextLine, line: TextLine, horizontal: Sequence[RulingLine], pitch: float) -> bool:
    """A rule after a blank, or two rules with a blank between them, part two tables."""
    low, high = last.facing(line)
    return high - low > pitch + line.size and any(low < rule.at < high for rule in horizontal)


def _measure_gutters(edges: Sequence[float], taken: Sequence[TextLine]) -> list[tuple[float, float]]:
    """Return the white space round each column edge. The true edge may lie anywhere in it."""
    phrases = [phrase for line in (*taken[:6], *taken[6:][-6:]) for phrase in line.phrases]
    return [
        (
            max((p.x1 for p in phrases if p.x1 <= x), default=x),
            min((p.x0 for p in phrases if p.x0 >= x), default=x),
        )
        for x in edges
    ]


def _fits(line: TextLine, gutters: Sequence[tuple[float, float]], is_up: bool, *, strictly: bool) -> bool:
    edges = [(low + high) / 2 for low, high in gutters]
    if len(line.phrases) < 2 or (
        len(line.phrases) == 2 and lexicon.is_list_marker(line.phrases[0].text) and line.phrases[1].is_wordy
    ):
        return False
    crossing = [p for p in line.phrases if any(p.x0 < low and high < p.x1 for low, high in gutters)]
    if len({bisect_right(edges, phrase.x) for phrase in line.phrases}) < 2:
        return False
    if any(phrase.is_wordy and phrase.x0 < edges[0] for phrase in crossing) and len(line.phrases) < 3:
        return False
    if is_up and line.phrases[0].x0 > edges[0] - line.size:
        return True
    if len(crossing) == 1 and crossing[0].x0 > edges[0] and not crossing[0].is_wordy:
        return True
    return len(crossing) <= len(line.phrases) / (3 if strictly and not is_up else 2) or (
        is_up and line.phrases[0] not in crossing
    )


def _completes(
    line: TextLine, last: TextLine, edges: Sequence[float], step_em: float, pitch_em: float
) -> bool:
    """Tell whether a lone phrase is the rest of a cell, or a heading over the columns of values."""
    if len(line.phrases) > 1:
        return False
    phrase = line.phrases[0]
    is_inside = not any(phrase.x0 + 1 < x < phrase.x1 - 1 for x in edges)
    if line.y < last.y and phrase.x0 > edges[0]:
        return step_em < max(WRAPPED_EM, 1.15 * pitch_em) and not (
            phrase.is_wordy
            and abs(line.x0 + line.x1 - last.x0 - last.x1) < 2 * line.size
            and line.x1 - line.x0 > 0.6 * (last.x1 - last.x0)
        )
    if not is_inside or step_em > WRAPPED_EM or line.size < 0.93 * last.size:
        return False
    return (
        phrase.x0 > edges[0]
        or last.phrases[0].leads_to(phrase)
        or step_em < 0.88 * pitch_em
        or lexicon.runs_on(last.phrases[0].text, phrase.text)
    )


def _is_label(line: TextLine, edges: Sequence[float]) -> bool:
    """Tell whether the line is a section row, or the first line of a wrapped label."""
    if len(line.phrases) > 1:
        return False
    crossed = sum(line.x0 < x < line.x1 for x in edges)
    return (
        not crossed
        or (not line.phrases[0].is_wordy and not line.text.endswith("."))
        or (crossed <= len(edges) / 3)
    )


def _widen_to_whole_rows(box: Box, area: PageArea) -> Box:
    """Rules under a heading span only some columns, but the pen runs on through the whole row."""
    if area.within(box).vertical:
        return box
    lines = read_lines(area.within((area.box[0], box[1], area.box[2], box[3])).words)
    rows = []
    for line in lines:
        own = [k for k, phrase in enumerate(line.phrases) if box[0] <= phrase.x <= box[2]]
        is_one_row = all(a.leads_to(b) and not (a.is_wordy or b.is_wordy) for a, b in pairwise(line.phrases))
        if is_one_row and 1 < len(own) < len(line.phrases):
            rows.append(line)
    if len(rows) <= max(0.7 * len(lines), 1):
        return box
    whole = boxes.union([box, lines_box(rows)])
    return boxes.union(
        [whole, *(p.box for line in lines for p in line.phrases if boxes.intersection(p.box, whole))]
    )


def _widen_to_labels(box: Box, area: PageArea) -> Box:
    """Take in a column of labels that stands on the table's own lines, left of its rules."""
    x0, top, x1, bottom = box
    if not any(top <= word.y <= bottom and word.x < x0 for word in area.words):
        return box
    inside = read_lines(area.within(box).words, area.vertical)
    if len(inside) < 3:
        return box
    size = lines_size(inside)
    limit = max(
        (r.end for r in area.horizontal if top - 2 <= r.at <= bottom + 2 and r.end < x0 - 1),
        default=area.box[0],
    )
    beside = read_lines([w for w in area.words if top <= w.y <= bottom and limit < w.x < x0], area.vertical)
    aligned = [line for line in beside if any(abs(line.y - other.y) < 0.15 * size for other in inside)]
    if (
        len(aligned) < 0.7 * max(len(inside), len(beside))
        or sum(line.phrases[-1].is_wordy for line in beside) > len(beside) / 3
    ):
        return box
    labels = [TextLine(line.phrases[-1:]) for line in aligned]
    if x0 - lines_box(labels)[2] > MAX_SIDE_GAP_EM * size or all(
        lexicon.is_number(line.text) for line in labels
    ):
        return box
    return lines_box(labels)[0], top, x1, bottom
