"""From a page's words to blocks: a cell or a paragraph, with its wrapped lines joined."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from beltpipe.tables.model import Rule, Sheet, Word, rule_between

SAME_PLACE_PT = 1.5
# The widest gap between words with no space typed, on a page that has typed spaces and on one that has none.
_UNTYPED_GAP_EM = (0.42, 0.55)
_LINE_STEP_EM = (0.85, 1.9)
_USUAL_LEADING_EM = 1.35
# Browsers set lines on whole pixels.
_SAME_STEP_PT = 0.8
_PROSE_WORDS = 8
_BARE_NUMBER = re.compile(r"[-+]?[\d.,]+")


@dataclass(frozen=True, eq=False)
class Block:
    text: str
    x0: float
    top: float
    x1: float
    bottom: float
    size: float
    bold: bool

    @property
    def x(self) -> float:
        return (self.x0 + self.x1) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    def is_left_of(self, other: "Block") -> bool:
        return self.x1 <= other.x0 + SAME_PLACE_PT

    def with_text_of(self, other: "Block", separator: str = " ") -> "Block":
        return replace(
            self,
            text=self.text + separator + other.text,
            x0=min(self.x0, other.x0),
            top=min(self.top, other.top),
            x1=max(self.x1, other.x1),
            bottom=max(self.bottom, other.bottom),
        )


def read_blocks(sheet: Sheet) -> list[Block]:
    lines = list(_lines([word for word in sheet.words if not word.turn], sheet.upright))
    stacks = _stacks(lines, [rule for rule in sheet.level if rule.drawn])
    followers = [*(stack[0] for stack in stacks[1:]), None]
    sure = {
        line
        for stack, after in zip(stacks, followers, strict=False)
        for line in _surely_wrapped(stack, after)
    }
    wraps = Counter(
        _step_em(upper, lower)
        for stack in stacks
        for upper, lower in pairwise(stack)
        if lower in sure or _runs_on(upper, lower)
    )
    spacing = _Spacing(
        max(wraps, key=wraps.__getitem__, default=_USUAL_LEADING_EM),
        [(b.y, b.bottom - a.bottom) for a, b in pairwise(lines) if b.is_left_of(a)],
    )
    blocks: list[Block] = []
    for stack in stacks:
        blocks.append(stack[0])
        for upper, lower in pairwise(stack):
            # A shaded band may run behind a merged cell.
            if lower in sure or (spacing.is_wrap(upper, lower) and not _is_ruled(upper, lower, sheet.level)):
                blocks[-1] = _wrapped(blocks[-1], lower)
            else:
                blocks.append(lower)
    return blocks


def _lines(words: Sequence[Word], upright: Sequence[Rule]) -> Iterator[Block]:
    """Words that follow one another a space apart."""
    line: Block | None = None
    most_em = _UNTYPED_GAP_EM[10 * sum(word.spaced for word in words) < len(words)]
    for before, word in zip([None, *words], words, strict=False):
        block = Block(word.text, *word.box, word.size, word.bold)
        if line and before and _is_next_word(before, word, upright, most_em):
            line = line.with_text_of(block, " " * (word.x0 - before.x1 > 0.1 * word.size))
            continue
        if line:
            yield line
        line = block
    if line:
        yield line


def _is_next_word(before: Word, word: Word, upright: Sequence[Rule], most_em: float) -> bool:
    size = max(before.size, word.size)
    gap_em = (word.x0 - before.x1) / size
    is_near = abs(word.y - before.y) < size / 2 and gap_em > -0.5
    if not is_near or not (before.spaced or gap_em < most_em):
        return False
    return not rule_between(upright, before.x1 - 0.5, word.x0 + 0.5, word.y)


def _stacks(lines: Sequence[Block], level: Sequence[Rule]) -> list[list[Block]]:
    """Lines that are drawn one right under the other."""
    stacks: list[list[Block]] = []
    for line in lines:
        if stacks and _is_under(stacks[-1][-1], line, level):
            stacks[-1].append(line)
        else:
            stacks.append([line])
    return stacks


def _is_under(upper: Block, lower: Block, level: Sequence[Rule]) -> bool:
    return (
        _LINE_STEP_EM[0] < _step_em(upper, lower) < _LINE_STEP_EM[1]
        and not (upper.is_left_of(lower) or lower.is_left_of(upper))
        and not (_BARE_NUMBER.fullmatch(upper.text) and _BARE_NUMBER.fullmatch(lower.text))
        and abs(upper.size - lower.size) < 0.2 * upper.size
        and not _is_ruled(upper, lower, level)
    )


def _is_ruled(upper: Block, lower: Block, level: Sequence[Rule]) -> bool:
    return rule_between(level, upper.y, lower.y, (max(upper.x0, lower.x0) + min(upper.x1, lower.x1)) / 2)


def _surely_wrapped(stack: Sequence[Block], after: Block | None) -> Iterator[Block]:
    """Where the drawing goes back up to start the next cell, the lines before it were one cell."""
    last = stack[-1]
    if not (
        after and last.is_left_of(after) and stack[0].top - 6 * last.size < after.y < last.y - last.size / 3
    ):
        return
    for lower, upper in pairwise(reversed(stack)):
        if upper.bold != lower.bold or _step_em(upper, lower) > _step_em(stack[-2], last) + 0.15:
            return
        yield lower


def _runs_on(upper: Block, lower: Block) -> bool:
    return len(upper.text.split()) >= _PROSE_WORDS and upper.text[-1].isalpha() and lower.text[0].islower()


def _step_em(upper: Block, lower: Block) -> float:
    return round((lower.bottom - upper.bottom) / upper.size, 2)


@dataclass(frozen=True)
class _Spacing:
    leading_em: float
    # Each step from the end of a row to the start of the next: where, and how far down.
    row_steps: Sequence[tuple[float, float]]

    def is_wrap(self, upper: Block, lower: Block) -> bool:
        step_pt = lower.bottom - upper.bottom
        is_row_step = any(
            abs(step - step_pt) < _SAME_STEP_PT / 2 and abs(y - lower.y) < 5 * step_pt
            for y, step in self.row_steps
        )
        most_pt = max(self.leading_em * upper.size + _SAME_STEP_PT, _USUAL_LEADING_EM * upper.size)
        return upper.bold == lower.bold and step_pt <= most_pt and not is_row_step


def _wrapped(block: Block, line: Block) -> Block:
    is_broken_word = re.search(r"\w/$|[^\W\d]-$", block.text)
    return block.with_text_of(line, "" if is_broken_word else " ")
