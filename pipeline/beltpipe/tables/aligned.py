"""Finding tables that have no rules: runs of lines whose gaps stand one under another."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from beltpipe.documents import boxes
from beltpipe.documents.grid import Box
from beltpipe.tables.columns import are_aligned
from beltpipe.tables.growth import MAX_STEP_EM, grow
from beltpipe.tables.lines import Line, Phrase, lines_box, read_lines
from beltpipe.tables.model import Sheet, Word

MIN_PARAGRAPH_LINES = 3
PROSE_COLUMN_SHARE = (0.22, 0.62)
MAX_ZONE_DEPTH = 4


def aligned_regions(sheet: Sheet) -> Iterator[Box]:
    """Likely tables. The caller takes the words of each true one out of the sheet."""
    for zone in _zones(sheet.words, MAX_ZONE_DEPTH):
        free = set(sheet.words)
        lines = read_lines([word for word in zone if word in free], sheet.upright)
        while seed := _best_seed(lines):
            start, stop = seed
            x0, _, x1, _ = lines_box(lines[start:stop])
            rules = [rule for rule in sheet.level if rule.overlap(x0, x1) > 0.9 * (x1 - x0)]
            stop += len(grow(lines[start:stop], lines[stop:], rules))
            start -= len(grow(lines[start:stop][::-1], lines[:start][::-1], rules))
            yield boxes.grown(lines_box(lines[start:stop]), 1.0)
            del lines[start:stop]


def _best_seed(lines: Sequence[Line]) -> tuple[int, int] | None:
    """The run of alike lines with the most cells."""
    runs: list[list[int]] = []
    rows = [k for k, line in enumerate(lines) if len(line.phrases) > 1]
    for upper, lower in pairwise(rows):
        if _are_alike(lines[upper], lines[lower]) and _is_wrapped_between(lines[upper : lower + 1]):
            if runs and runs[-1][-1] == upper:
                runs[-1].append(lower)
            else:
                runs.append([upper, lower])
    best = max(runs, key=lambda run: sum(len(lines[k].phrases) for k in run), default=None)
    return (best[0], best[-1] + 1) if best else None


def _is_wrapped_between(lines: Sequence[Line]) -> bool:
    """Whether the first and last lines are neighbours, but for the wrapped text of a cell."""
    if any(b.y - a.y > (MAX_STEP_EM if len(lines) == 2 else 2.2) * a.size for a, b in pairwise(lines)):
        return False
    gaps = lines[0].gaps + lines[-1].gaps
    return all(
        not any(line.x0 < low and high < line.x1 for low, high in gaps) and line.y - above.y < 1.4 * line.size
        for above, line in pairwise(lines[:-1])
    )


def _are_alike(upper: Line, lower: Line) -> bool:
    fewer, more = sorted((upper, lower), key=lambda line: len(line.phrases))
    shared = sum(any(max(a, c) < min(b, d) for c, d in more.gaps) for a, b in fewer.gaps)
    aligned = sum(
        any(are_aligned([p, q]) for q in more.phrases if p.x0 < q.x1 and q.x0 < p.x1) for p in fewer.phrases
    )
    is_even = max(upper.size, lower.size) < 1.25 * min(upper.size, lower.size)
    return (
        is_even
        and shared >= 0.7 * len(fewer.gaps)
        and (aligned >= max(2, len(fewer.phrases) / 2) or shared >= 3)
    )


def _zones(words: Sequence[Word], depth: int) -> Iterator[Sequence[Word]]:
    """Part the words at the gutters beside columns of prose."""
    lines = read_lines(words)
    gutter = _gutter(lines) if depth and lines else None
    if gutter is None:
        yield words
        return
    x, top, bottom = gutter
    beside = [word for word in words if top <= word.y <= bottom]
    for part in (
        [word for word in words if word.y < top],
        [word for word in beside if word.x < x],
        [word for word in beside if word.x >= x],
        [word for word in words if word.y > bottom],
    ):
        yield from _zones(part, depth - 1)


def _paragraphs(lines: Sequence[Line]) -> list[list[Phrase]]:
    found: list[list[Phrase]] = []
    for phrase in (
        phrase
        for line in lines
        for phrase in line.phrases
        if phrase.is_wordy or (len(phrase.words) > 3 and phrase.text[0].islower())
    ):
        for paragraph in reversed(found[-6:]):
            last = paragraph[-1]
            if 0 < phrase.y - last.y < 1.7 * phrase.size and abs(phrase.x0 - last.x0) < 2 * phrase.size:
                paragraph.append(phrase)
                break
        else:
            found.append([phrase])
    return [p for p in found if len(p) >= MIN_PARAGRAPH_LINES and any(q.text[0].islower() for q in p[1:])]


def _gutter(lines: Sequence[Line]) -> tuple[float, float, float] | None:
    """The x, top and bottom of the tallest clear strip between a paragraph and other text."""
    left, _, right, _ = lines_box(lines)
    found = []
    for paragraph in _paragraphs(lines):
        x0, top, x1, bottom = boxes.union(phrase.box for phrase in paragraph)
        if not PROSE_COLUMN_SHARE[0] < (x1 - x0) / (right - left) < PROSE_COLUMN_SHARE[1]:
            continue
        own = [k for k, line in enumerate(lines) if top <= line.y <= bottom]
        size = paragraph[0].size
        for x in (x0 - size / 2, x1 + size / 2):
            if not own or min(x - left, right - x) < PROSE_COLUMN_SHARE[0] * (right - left):
                continue
            if any(_crosses(lines[k], x) for k in own):
                continue
            first = own[0] - _clear_count(lines[: own[0]][::-1], x)
            last = own[-1] + _clear_count(lines[own[-1] + 1 :], x)
            run = lines[first : last + 1]
            if any(line.x0 < x for line in run) and any(line.x1 > x for line in run):
                found.append((x, run[0].top, run[-1].bottom))
    return max(found, key=lambda gutter: gutter[2] - gutter[1], default=None)


def _crosses(line: Line, x: float) -> bool:
    return any(phrase.x0 < x < phrase.x1 for phrase in line.phrases)


def _clear_count(lines: Sequence[Line], x: float) -> int:
    """How many lines the gutter runs on for: until text crosses it, or rows of cells reach over it."""
    count = next((k for k, line in enumerate(lines) if _crosses(line, x)), len(lines))
    is_row = [
        len(line.phrases) > 2 and line.x0 < x < line.x1 and not any(p.is_wordy for p in line.phrases)
        for line in lines[:count]
    ]
    return next((k for k in range(count - 3) if all(is_row[k : k + 4])), count)
