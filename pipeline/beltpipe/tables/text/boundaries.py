"""Where one column ends and the next begins.

Every gap between two phrases of a line asks for a boundary. Vertical rules answer first; then the place
that answers most of the gaps left, and cuts through least text, is taken again and again.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import inf
from statistics import fmean, median

from beltpipe.tables.primitives.area import RulingLine, cluster_values
from beltpipe.tables.text import lexicon
from beltpipe.tables.text.lines import MAX_WORD_GAP_EM, Phrase, TextLine, lines_box, sort_by_drawing_order

DOUBLE_RULE_PT = 3.5
CLEAR_PT = 2.0
ALIGNED_EM = 0.25
MIN_LONE_GAP_EM = 0.9
STAGGERED_EM = 0.8
# Text that crosses a boundary counts against it by this much; a gap counts one for it.
CROSSING_COST = 0.6
# So many lines with one phrase for each ruled column show that there are no other columns.
FULL_LINES_SHARE, MIN_FULL_LINES = 0.7, 5
MAX_FRACTION_GAP_EM = 1.8  # a tab may set a number's fraction this far from it
_FRACTION = re.compile(r"\d+/(2|4|8|16|32|64)")


@dataclass(eq=False, slots=True)
class WordGap:
    left: Phrase
    right: Phrase
    line: int

    def holds(self, x: float, slack: float = 0.0) -> bool:
        return self.left.x1 - slack <= x <= self.right.x0 + slack


def find_boundaries(lines: Sequence[TextLine], vertical: Sequence[RulingLine] = ()) -> list[float]:
    """Return the x of each column boundary, from the rules and a projection profile of the gaps."""
    lines = [part for line in lines for part in line.printed]
    ruled = _find_ruled_boundaries(lines, vertical)
    if ruled and all(len(line.phrases) <= len(ruled) + 1 for line in lines):
        full = sum(len(line.phrases) == len(ruled) + 1 for line in lines)
        if (
            full > FULL_LINES_SHARE * len(lines) > MIN_FULL_LINES
        ):  # the rules explain all, wherever the text stands
            return ruled
    gaps = _list_gaps(lines)
    walls = [*ruled, inf]
    open_gaps = [
        g for g in gaps if g.right.x0 > g.left.x1 and walls[bisect_right(walls, g.left.x)] >= g.right.x
    ]
    is_ruled = (len(open_gaps) < len(gaps) / 2 or len(ruled) > 1) and _are_ruled(lines, ruled, vertical)
    phrases = [phrase for line in lines for phrase in line.phrases]
    places, crossings = _project_phrases(phrases) if open_gaps else ([], [])
    found = list(ruled)
    while open_gaps:
        x = _choose_place(open_gaps, places, crossings)
        support = [gap for gap in open_gaps if gap.holds(x)]
        open_gaps = [gap for gap in open_gaps if not gap.holds(x)]
        if _are_mixed_numbers(support):
            continue
        crossing = [phrase for phrase in phrases if phrase.x0 < x < phrase.x1]
        is_headed = _heads_columns(support[0], x, phrases)
        if is_ruled:
            is_headed = is_headed and not crossing and _are_headings(support[0])
        if is_headed or (
            _is_boundary(support, crossing, lines)
            and not (is_ruled and not _splits_ruled_column(x, support, crossing, ruled, lines))
        ):
            found.append(x)
    return _drop_empty_columns(sorted(found), phrases)


def _list_gaps(lines: Sequence[TextLine]) -> list[WordGap]:
    """List the gaps between neighbours on a line, and between cells that centring has staggered."""
    gaps = [WordGap(a, b, k) for k, line in enumerate(lines) for a, b in pairwise(line.phrases)]
    for k, (upper, lower) in enumerate(pairwise(lines)):
        if 0 < lower.y - upper.y < STAGGERED_EM * upper.size:
            both = sorted(upper.phrases + lower.phrases, key=lambda phrase: phrase.x0)
            gaps += [
                WordGap(a, b, k)
                for a, b in pairwise(both)
                if (a in upper.phrases) != (b in upper.phrases) and b.x0 - a.x1 > MAX_WORD_GAP_EM * a.size
            ]
    line_of = {phrase: k for k, line in enumerate(lines) for phrase in line.phrases}
    return gaps + [
        WordGap(a, b, line_of[b])
        for a, b in pairwise(sort_by_drawing_order(lines))
        if a.leads_to(b) and b.x0 - a.x1 > MAX_WORD_GAP_EM * a.size and a.y - b.y >= STAGGERED_EM * a.size
    ]


def _find_ruled_boundaries(lines: Sequence[TextLine], vertical: Sequence[RulingLine]) -> list[float]:
    x0, _, x1, _ = lines_box(lines)
    inner = [r for r in vertical if x0 < r.at < x1 and any(r.covers(line.y) for line in lines)]
    places = [fmean(group) for group in cluster_values((rule.at for rule in inner), DOUBLE_RULE_PT)]
    return [
        x for x in places if _separates_text(x, [r for r in inner if abs(r.at - x) <= DOUBLE_RULE_PT], lines)
    ]


def _are_ruled(lines: Sequence[TextLine], ruled: Sequence[float], vertical: Sequence[RulingLine]) -> bool:
    """A few shaded cells show where their own columns end, but not that there are no others."""
    inner = [rule for rule in vertical if any(abs(rule.at - x) <= DOUBLE_RULE_PT for x in ruled)]
    edged = (any(rule.covers(line.y) for rule in inner) for line in lines)
    return any(rule.drawn for rule in inner) or sum(edged) > len(lines) / 3


def _separates_text(x: float, rules: Sequence[RulingLine], lines: Sequence[TextLine]) -> bool:
    """A rule between columns runs through little text, or at least parts the headings of a long table."""
    ys = {line.y for rule in rules for line in lines if rule.start <= line.y <= rule.end}
    beside = [line for line in lines if line.y in ys]
    if not any(rule.drawn for rule in rules):
        parted = sum(any(a <= x <= b for a, b in line.gaps) for line in beside)
        crossed = sum(line.is_crossed_at(x, CLEAR_PT) for line in lines)
        return parted == len(beside) > 1 or (parted > 0 and crossed <= len(beside) / 2)
    struck = [line.is_crossed_at(x, CLEAR_PT) for line in beside]
    is_long = len(beside) > FULL_LINES_SHARE * len(lines) > MIN_FULL_LINES
    return sum(struck) <= len(beside) / 2 or (is_long and not struck[0] and len(beside[-1].phrases) > 2)


def _project_phrases(phrases: Sequence[Phrase]) -> tuple[list[float], list[int]]:
    """Return the projection profile: all phrase edges, and how many phrases cover the stretch after each."""
    steps: dict[float, int] = {}
    for phrase in phrases:
        steps[phrase.x0] = steps.get(phrase.x0, 0) + 1
        steps[phrase.x1] = steps.get(phrase.x1, 0) - 1
    places = sorted(steps)
    return places, list(accumulate(steps[place] for place in places))


def _choose_place(gaps: Sequence[WordGap], places: Sequence[float], crossings: Sequence[int]) -> float:
    steps = [0] * len(places)
    for gap in gaps:
        steps[bisect_left(places, gap.left.x1)] += 1
        steps[bisect_left(places, gap.right.x0)] -= 1
    scores = (
        (support - CROSSING_COST * crossings[k], places[k + 1] - places[k], k)
        for k, support in enumerate(accumulate(steps))
        if support
    )
    best = max(scores)[2]
    return (places[best] + places[best + 1]) / 2


def _is_boundary(support: Sequence[WordGap], crossing: Sequence[Phrase], lines: Sequence[TextLine]) -> bool:
    size, line_count = support[0].left.size, len(lines)
    start = min(gap.left.x0 for gap in support)
    # Lines of a paragraph start together; a value spread over several columns stands apart.
    flush = sum(abs(phrase.x0 - start) < ALIGNED_EM * size for phrase in crossing)
    if (
        (flush < 2 or all(gap.line < 2 and _is_wide(gap) for gap in support))
        and all(_separates_numbers(gap) for gap in support)
        and (len(support) > 1 or support[0].line < 2 or line_count <= 4 or _has_one_row(lines))
    ):
        return True
    if len(support) == 1:
        gap = support[0]
        is_wide, is_head = _is_wide(gap), gap.line <= 1 or line_count <= 3
        is_shown = (lexicon.is_value(gap.right.text) and line_count <= 4) or (
            gap.left.bold and gap.right.bold
        )
        return (not crossing and (is_wide or is_head)) or (is_wide and is_shown and len(crossing) <= 1)
    lefts, rights = [gap.left for gap in support], [gap.right for gap in support]
    if len(support) > 2 * len(crossing):
        return True
    if not are_aligned(rights):
        return False
    is_wide = median(gap.right.x0 - gap.left.x1 for gap in support) >= MIN_LONE_GAP_EM * size
    return len(support) >= len(crossing) or (is_wide and flush <= len(support) and are_aligned(lefts))


def _are_mixed_numbers(support: Sequence[WordGap]) -> bool:
    """Tell whether the gaps only part whole numbers from their fractions, as in `4  5/8`, and no headings."""
    pairs = [gap for gap in support if gap.left.text.isdecimal() and _FRACTION.fullmatch(gap.right.text)]
    is_close = [gap.right.x0 - gap.left.x1 < MAX_FRACTION_GAP_EM * gap.left.size for gap in pairs]
    return sum(is_close) > len(support) / 2 and not any(map(_are_headings, support))


def _has_one_row(lines: Sequence[TextLine]) -> bool:
    """As the rest of a table may have under its repeated header."""
    return not any(lexicon.is_number(phrase.text) for line in lines[:-1] for phrase in line.phrases)


def _is_wide(gap: WordGap) -> bool:
    return gap.right.x0 - gap.left.x1 >= MIN_LONE_GAP_EM * gap.left.size


def _heads_columns(gap: WordGap, x: float, phrases: Sequence[Phrase]) -> bool:
    """Two columns that are never filled in the same row show only the gap between their headings."""
    crossing = sum(phrase.x0 < x < phrase.x1 for phrase in phrases)
    left = [p for p in phrases if gap.left.x0 < p.x1 <= x and p.y > gap.left.bottom]
    right = [p for p in phrases if x <= p.x0 < gap.right.x1 and p.y > gap.right.bottom]
    is_valued = not crossing and all(lexicon.is_value(p.text) for p in (*left, *right))
    return _is_wide(gap) and min(len(left), len(right)) > max(crossing, not is_valued)


def _are_headings(gap: WordGap) -> bool:
    return not (lexicon.is_value(gap.left.text) or lexicon.is_value(gap.right.text))


def _separates_numbers(gap: WordGap) -> bool:
    is_wide = gap.right.x0 - gap.left.x1 > MAX_WORD_GAP_EM * gap.left.size
    return (
        is_wide
        and not gap.left.words[-1].spaced
        and lexicon.is_number(gap.left.text)
        and lexicon.is_number(gap.right.text)
    )


def are_aligned(phrases: Sequence[Phrase]) -> bool:
    """Tell whether most of them share a left edge, a right edge or a middle."""
    reach = ALIGNED_EM * phrases[0].size
    edges = ([p.x0 for p in phrases], [p.x1 for p in phrases], [p.x for p in phrases])
    most = max(len(group) for values in edges for group in cluster_values(values, reach))
    return most >= max(2, 0.6 * len(phrases))


def _splits_ruled_column(
    x: float,
    support: Sequence[WordGap],
    crossing: Sequence[Phrase],
    ruled: Sequence[float],
    lines: Sequence[TextLine],
) -> bool:
    """Where rules part the columns, white space must make a strong case to part one further."""
    side = bisect_right(ruled, x)
    filled = sum(any(bisect_right(ruled, p.x) == side for p in line.phrases) for line in lines)
    if len(support) < max(2, 0.4 * filled) or len(crossing) > len(support) / 2:
        return False
    is_narrow = all(gap.right.x0 - gap.left.x1 < MIN_LONE_GAP_EM * gap.left.size for gap in support)
    if all(lexicon.is_list_marker(gap.left.text) for gap in support) or (is_narrow and len(support) < 4):
        return False
    if all(_is_space_in_code(gap) for gap in support):
        return False
    values = sum(lexicon.is_value(gap.right.text) for gap in support)
    return (values >= len(support) / 2 or len(support) >= 0.7 * filled) and are_aligned(
        [g.right for g in support]
    )


def _is_space_in_code(gap: WordGap) -> bool:
    """Tell whether one plain space parts two groups of digits, as in `25 7521 0104`."""
    is_space = gap.right.x0 - gap.left.x1 < MAX_WORD_GAP_EM * gap.left.size
    return is_space and gap.left.text.isdecimal() and gap.right.text.isdecimal()


def _drop_empty_columns(boundaries: Sequence[float], phrases: Sequence[Phrase]) -> list[float]:
    """A column needs a phrase that begins or ends in it. Of two boundaries with none between, one stays."""
    starts = {bisect_right(boundaries, p.x) for p in phrases}
    if len(starts) <= len(boundaries):
        starts |= {bisect_right(boundaries, min(p.x0 + CLEAR_PT, p.x)) for p in phrases}
    return [x for k, x in enumerate(boundaries) if k + 1 in starts and min(starts) <= k]
