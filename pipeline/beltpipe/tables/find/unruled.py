"""Finding tables that have no rules: runs of lines whose gaps stand one under another."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.tables.find.growth import MAX_STEP_EM, grow
from beltpipe.tables.find.gutters import find_prose_gutter, split_page_columns
from beltpipe.tables.primitives.area import PageArea
from beltpipe.tables.text import lexicon
from beltpipe.tables.text.boundaries import are_aligned
from beltpipe.tables.text.lines import TextLine, lines_box
from beltpipe.tables.text.row_lines import merge_row_lines


def find_aligned_regions(area: PageArea) -> Iterator[Box]:
    """Yield the boxes of likely unruled tables. The caller removes the words of each true one."""
    for column in split_page_columns(area, find_prose_gutter):
        free = set(area.words)
        lines = merge_row_lines([word for word in column.words if word in free], area)
        while seed := _find_best_seed(lines):
            start, stop = seed
            x0, _, x1, _ = lines_box(lines[start:stop])
            rules = [rule for rule in area.horizontal if rule.overlap(x0, x1) > 0.9 * (x1 - x0)]
            stop += len(grow(lines[start:stop], lines[stop:], rules))
            start -= len(grow(lines[start:stop][::-1], lines[:start][::-1], rules))
            yield boxes.grow(lines_box(lines[start:stop]), 1.0)
            del lines[start:stop]
        # A table may leave a single row on either side of a page break.
        rows = [line for line in lines if len(line.phrases) > 1]
        yield from (boxes.grow(line.box, 1.0) for line in dict.fromkeys(rows[:2] + rows[-2:]))


def _find_best_seed(lines: Sequence[TextLine]) -> tuple[int, int] | None:
    """Return the start and stop of the run of alike lines that has the most cells."""
    runs: list[list[int]] = []
    rows = [k for k, line in enumerate(lines) if len(line.phrases) > 1 and not lexicon.is_caption(line.text)]
    for upper, lower in pairwise(rows):
        if _are_alike(lines[upper], lines[lower]) and _is_wrapped_between(lines[upper : lower + 1]):
            if runs and runs[-1][-1] == upper:
                runs[-1].append(lower)
            else:
                runs.append([upper, lower])
    best = max(runs, key=lambda run: sum(len(lines[k].phrases) for k in run), default=None)
    return (best[0], best[-1] + 1) if best else None


def _is_wrapped_between(lines: Sequence[TextLine]) -> bool:
    """Tell whether the first and last lines are neighbours, but for the wrapped text of a cell."""
    if any(a.step_to(b) > (MAX_STEP_EM if len(lines) == 2 else 2.2) * a.size for a, b in pairwise(lines)):
        return False
    gaps = lines[0].gaps + lines[-1].gaps
    return all(
        not any(line.x0 < low and high < line.x1 for low, high in gaps)
        and above.step_to(line) < 1.4 * line.size
        for above, line in pairwise(lines[:-1])
    )


def _are_alike(upper: TextLine, lower: TextLine) -> bool:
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
