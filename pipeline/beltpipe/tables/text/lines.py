"""Words set side by side: phrases, and the lines that they stand on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import Word
from beltpipe.page.text.glyphs import TOUCHING_EM
from beltpipe.tables.sheet.model import Boxed, Rule, rule_between, usual_size
from beltpipe.tables.text import lexicon

SAME_LINE_EM = 0.3
MAX_WORD_GAP_EM = 0.56
MAX_BULLET_GAP_EM = 2.5
MIN_PROSE_WORDS = 6
MAX_LEADING_EM = 1.5


class Phrase(Boxed):
    """Words that stand close together on one line."""

    __slots__ = ("bottom", "size", "text", "top", "words", "x0", "x1")

    def __init__(self, words: Sequence[Word]) -> None:
        self.words = list(words)
        self.x0, self.top, self.x1, self.bottom = boxes.union(word.box for word in words)
        self.size = max(words, key=lambda word: len(word.text)).size
        self.text = words[0].text + "".join(
            " "
            * (b.x0 - a.x1 > TOUCHING_EM / 2 * a.size and (a.spaced or b.x0 - a.x1 > TOUCHING_EM * a.size))
            + b.text
            for a, b in pairwise(words)
        )

    @property
    def bold(self) -> bool:
        return self.words[0].bold

    def leads_to(self, other: "Phrase") -> bool:
        """Whether the other is drawn next."""
        return other.words[0].order == self.words[-1].order + 1

    @property
    def is_wordy(self) -> bool:
        return len(self.words) >= MIN_PROSE_WORDS and sum(w.text[:2].isalpha() for w in self.words) >= 4


@dataclass(eq=False)
class Line:
    phrases: list[Phrase]
    parts: Sequence["Line"] = ()  # the lines of print, if this stands for several

    def __post_init__(self) -> None:
        self.x0, self.top, self.x1, self.bottom = boxes.union(phrase.box for phrase in self.phrases)
        longest = max(self.phrases, key=lambda phrase: (not phrase.words[0].turn, len(phrase.text)))
        self.y, self.size = longest.y, longest.size

    @property
    def box(self) -> Box:
        return self.x0, self.top, self.x1, self.bottom

    @property
    def text(self) -> str:
        return " ".join(phrase.text for phrase in self.phrases)

    @property
    def gaps(self) -> list[tuple[float, float]]:
        return [(left.x1, right.x0) for left, right in pairwise(self.phrases)]

    @property
    def printed(self) -> Sequence["Line"]:
        return self.parts or [self]

    def facing(self, other: "Line") -> tuple[float, float]:
        """The y of the two lines of print, one of each, that stand nearest; the upper first."""
        upper, lower = (self, other) if self.y < other.y else (other, self)
        return upper.printed[-1].y, lower.printed[0].y

    def step_to(self, other: "Line") -> float:
        upper_y, lower_y = self.facing(other)
        return lower_y - upper_y


def read_lines(words: Iterable[Word], upright: Sequence[Rule] = ()) -> list[Line]:
    """The lines of the upright words, from the top. A phrase never runs across a rule."""
    rows: list[list[Word]] = []
    for word in sorted((word for word in words if not word.turn), key=lambda word: word.y):
        if rows and word.y - rows[-1][0].y <= SAME_LINE_EM * max(
            word.size, min(rows[-1][0].size, 2 * word.size)
        ):
            rows[-1].append(word)
        else:
            rows.append([word])
    return [_line(row, upright) for row in rows]


def turned_phrases(words: Sequence[Word], level: Sequence[Rule]) -> list[Word]:
    """Text that reads up or down the page, each run of lines as one upright word in the same place."""
    found = []
    for turn in (1, 3):
        rules = [Rule(-r.at, r.start, r.end) if turn == 1 else Rule(r.at, -r.end, -r.start) for r in level]
        lines = read_lines([word.turned(turn) for word in words if word.turn == turn], rules)
        for phrase in (phrase for line in lines for phrase in line.phrases):
            doubts = tuple(doubt for word in phrase.words for doubt in word.doubts)
            found.append(
                Word(phrase.text, *boxes.turned(phrase.box, -turn), phrase.size, turn, doubts=doubts)
            )
    return found


def in_drawing_order(lines: Iterable[Line]) -> list[Phrase]:
    return sorted((p for line in lines for p in line.phrases), key=lambda phrase: phrase.words[0].order)


def lines_box(lines: Iterable[Line]) -> Box:
    return boxes.union(line.box for line in lines)


def lines_size(lines: Iterable[Line]) -> float:
    return usual_size(word for line in lines for phrase in line.phrases for word in phrase.words)


def _line(words: list[Word], upright: Sequence[Rule]) -> Line:
    y = words[0].y
    rules = [rule for rule in upright if rule.covers(y)]
    words.sort(key=lambda word: word.x0)
    groups = [[words[0]]]
    for left, right in pairwise(words):
        is_ruled = rules and rule_between(rules, max(left.x, left.x1 - 1.5), min(right.x, right.x0 + 1.5), y)
        if is_ruled or not _belong_together(groups[-1], right):
            groups.append([])
        groups[-1].append(right)
    return Line([Phrase(group) for group in groups])


def _belong_together(phrase: Sequence[Word], right: Word) -> bool:
    left = phrase[-1]
    gap = (right.x0 - left.x1) / max(left.size, right.size)
    if gap < TOUCHING_EM:
        return True
    is_sentence = left.spaced and not all(lexicon.is_number(word.text) for word in phrase)
    if left.leader or (lexicon.are_two_numbers(left.text, right.text) and not is_sentence):
        return False
    if len(phrase) == 1 and left.text in lexicon.CURRENCY and lexicon.is_value(right.text):
        return True
    if len(phrase) == 1 and lexicon.is_bullet(left.text) and right.text[:2].isalpha():
        return gap < (MAX_WORD_GAP_EM * 2 if left.text in "-–*" else MAX_BULLET_GAP_EM)
    return left.spaced or gap < MAX_WORD_GAP_EM or _is_typewriter_space(left, right)


def _is_typewriter_space(left: Word, right: Word) -> bool:
    """In a font of fixed pitch, a space is as wide as any letter."""
    widths = [(word.x1 - word.x0) / len(word.text) for word in (left, right)] + [right.x0 - left.x1]
    return max(widths) - min(widths) < 0.01 * left.size and not lexicon.is_value(right.text)
