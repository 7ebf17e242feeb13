"""Words set side by side: phrases, and the lines that they stand on."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from math import inf
from operator import attrgetter

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import Word
from beltpipe.page.text.glyphs import TOUCHING_EM
from beltpipe.tables.primitives.area import RulingLine, usual_size
from beltpipe.tables.text import lexicon

SAME_LINE_EM = 0.3
MAX_WORD_GAP_EM = 0.56
MAX_BULLET_GAP_EM = 2.5
MIN_PROSE_WORDS = 6
MAX_LEADING_EM = 1.5
RULE_OVERLAP_PT = 1.5
# No gap between two plain words of a phrase is wider, even in a typewriter's font.
MAX_PLAIN_GAP_EM = 0.7


class Phrase:
    """Words that stand close together on one line."""

    __slots__ = ("bottom", "size", "text", "top", "words", "x", "x0", "x1", "y")

    def __init__(self, words: Sequence[Word]) -> None:
        self.words = list(words)
        if len(words) == 1:
            (word,) = words
            self.x0, self.top, self.x1, self.bottom = word.x0, word.top, word.x1, word.bottom
            self.x, self.y, self.size, self.text = word.x, word.y, word.size, word.text
            return
        self.move_to(boxes.union([word.box for word in words]))
        self.size = max(words, key=lambda word: len(word.text)).size
        self.text = words[0].text + "".join(" " * _is_spaced(a, b) + b.text for a, b in pairwise(words))

    @property
    def box(self) -> Box:
        return self.x0, self.top, self.x1, self.bottom

    def move_to(self, box: Box) -> None:
        self.x0, self.top, self.x1, self.bottom = box
        self.x, self.y = boxes.centre(box)

    @property
    def bold(self) -> bool:
        return self.words[0].bold

    def leads_to(self, other: "Phrase") -> bool:
        """Whether the other is drawn next."""
        return other.words[0].order == self.words[-1].order + 1

    @property
    def is_wordy(self) -> bool:
        return len(self.words) >= MIN_PROSE_WORDS and sum(w.text[:2].isalpha() for w in self.words) >= 4


def _is_spaced(left: Word, right: Word) -> bool:
    return right.x0 - left.x1 > TOUCHING_EM / (2 if left.spaced else 1) * left.size


@dataclass(eq=False)
class TextLine:
    phrases: list[Phrase]
    parts: Sequence["TextLine"] = ()  # the lines of print, if this stands for several

    def __post_init__(self) -> None:
        self.x0, self.top, self.x1, self.bottom = boxes.union(
            [(p.x0, p.top, p.x1, p.bottom) for p in self.phrases]
        )
        longest = max(self.phrases, key=lambda phrase: (not phrase.words[0].turn, len(phrase.text)))
        self.y, self.size = longest.y, longest.size

    @property
    def box(self) -> Box:
        return self.x0, self.top, self.x1, self.bottom

    @cached_property
    def text(self) -> str:
        return " ".join(phrase.text for phrase in self.phrases)

    @cached_property
    def gaps(self) -> list[tuple[float, float]]:
        return [(left.x1, right.x0) for left, right in pairwise(self.phrases)]

    @property
    def printed(self) -> Sequence["TextLine"]:
        return self.parts or [self]

    @cached_property
    def _starts(self) -> list[float]:
        return [phrase.x0 for phrase in self.phrases]

    def is_crossed_at(self, x: float, margin: float = 0.0) -> bool:
        """Whether a phrase reaches over `x`, by that margin on either side."""
        before = bisect_left(self._starts, x - margin)
        return before > 0 and x + margin < self.phrases[before - 1].x1

    def facing(self, other: "TextLine") -> tuple[float, float]:
        """The y of the two lines of print, one of each, that stand nearest; the upper first."""
        upper, lower = (self, other) if self.y < other.y else (other, self)
        return upper.printed[-1].y, lower.printed[0].y

    def step_to(self, other: "TextLine") -> float:
        upper_y, lower_y = self.facing(other)
        return lower_y - upper_y


def read_lines(words: Iterable[Word], vertical: Sequence[RulingLine] = ()) -> list[TextLine]:
    """Group the upright words into lines and phrases, from the top. No phrase runs across a rule."""
    rows: list[list[Word]] = []
    y, most = -inf, 0.0
    for word in sorted([word for word in words if not word.turn], key=attrgetter("y")):
        drop = (word.y - y) / SAME_LINE_EM
        if drop <= word.size or (drop <= most and drop <= 2 * word.size):
            rows[-1].append(word)
        else:
            rows.append([word])
            y, most = word.y, word.size
    ys = [row[0].y for row in rows]
    walls: list[list[float]] = [[] for _ in rows]
    for rule in vertical:
        for own in walls[bisect_left(ys, rule.start) : bisect_right(ys, rule.end)]:
            own.append(rule.at)
    return list(map(_build_line, map(tuple, rows), map(tuple, walls)))


def read_vertical_phrases(words: Sequence[Word], horizontal: Sequence[RulingLine]) -> list[Word]:
    """Return each phrase that reads up or down the page as one word in the same place."""
    found = []
    for turn in sorted({word.turn for word in words} & {1, 3}):
        rules = [
            RulingLine(-r.at, r.start, r.end) if turn == 1 else RulingLine(r.at, -r.end, -r.start)
            for r in horizontal
        ]
        lines = read_lines([word.turned(turn) for word in words if word.turn == turn], rules)
        for phrase in (phrase for line in lines for phrase in line.phrases):
            doubts = tuple(doubt for word in phrase.words for doubt in word.doubts)
            found.append(
                Word(phrase.text, *boxes.turn_box(phrase.box, -turn), phrase.size, turn, doubts=doubts)
            )
    return found


def sort_by_drawing_order(lines: Iterable[TextLine]) -> list[Phrase]:
    return sorted((p for line in lines for p in line.phrases), key=lambda phrase: phrase.words[0].order)


def lines_box(lines: Iterable[TextLine]) -> Box:
    return boxes.union(line.box for line in lines)


def lines_size(lines: Iterable[TextLine]) -> float:
    return usual_size([word for line in lines for phrase in line.phrases for word in phrase.words])


@lru_cache(maxsize=512)  # the search for tables asks for a page's lines again and again
def _build_line(words: tuple[Word, ...], rules_x: tuple[float, ...]) -> TextLine:
    walls = [*sorted(rules_x), inf]
    first, *rest = sorted(words, key=attrgetter("x0"))
    groups = [[first]]
    for right in rest:
        left = groups[-1][-1]
        wall = walls[bisect_right(walls, max(left.x, left.x1 - RULE_OVERLAP_PT))]
        if wall < min(right.x, right.x0 + RULE_OVERLAP_PT) or not _belong_together(groups[-1], right):
            groups.append([right])
        else:
            groups[-1].append(right)
    return TextLine(list(map(Phrase, groups)))


def _belong_together(phrase: Sequence[Word], right: Word) -> bool:
    left = phrase[-1]
    gap = (right.x0 - left.x1) / max(left.size, right.size)
    if gap < TOUCHING_EM:
        return True
    if gap > MAX_PLAIN_GAP_EM and not left.spaced and len(left.text) > 1:
        return False
    is_sentence = left.spaced and not all(lexicon.is_number(word.text) for word in phrase)
    if left.leader or (lexicon.are_two_numbers(left.text, right.text) and not is_sentence):
        return False
    if len(phrase) == 1 and left.text in lexicon.CURRENCY and lexicon.is_value(right.text):
        return True
    if len(phrase) == 1 and lexicon.is_bullet(left.text) and right.text[:2].isalpha():
        return gap < (MAX_WORD_GAP_EM * 2 if left.text in "-–*" else MAX_BULLET_GAP_EM)
    return left.spaced or gap < MAX_WORD_GAP_EM
