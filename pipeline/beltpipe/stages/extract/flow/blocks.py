"""From a page's words to blocks: a cell or a paragraph, with its wrapped lines joined."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from beltpipe.page.model import Word
from beltpipe.tables.sheet.model import Boxed, Rule, Sheet, rule_between

SAME_PLACE_PT = 1.5
# The widest gap between words with no space typed, on a page that has typed spaces and on one that has none.
_UNTYPED_GAP_EM = (0.42, 0.55)
_LINE_STEP_EM = (0.85, 2.2)
_USUAL_LEADING_EM = 1.35
# Browsers set lines on whole pixels.
_SAME_STEP_PT = 0.8
_PROSE_WORDS = 8
_MAX_UNIT_WORDS = 2
_BARE_NUMBER = re.compile(r"[-+]?[\d.,]+")


@dataclass(frozen=True, eq=False)
class Block(Boxed):
    text: str
    x0: float
    top: float
    x1: float
    bottom: float
    size: float
    bold: bool

    def is_left_of(self, other: "Block") -> bool:
        return self.x1 <= other.x0 + SAME_PLACE_PT

    def lines_up_with(self, other: "Block") -> bool:
        return min(abs(self.x0 - other.x0), abs(self.x - other.x), abs(self.x1 - other.x1)) < SAME_PLACE_PT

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
    drawn = [rule for rule in sheet.level if rule.drawn]
    stacks = _stacks(lines, drawn)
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
    # Steps from the end of a row to the start of the next, where no rule tells them from a wrapped line's.
    row_steps = [
        (b.y, b.bottom - a.bottom)
        for a, b in pairwise(lines)
        if b.is_left_of(a) and not rule_between(drawn, a.y, b.y, b.x)
    ]
    spacing = _Spacing(max(wraps, key=wraps.__getitem__, default=_USUAL_LEADING_EM), row_steps, sheet.level)
    blocks: list[Block] = []
    for stack in stacks:
        blocks.append(stack[0])
        for upper, lower in pairwise(stack):
            left = blocks[-2] if len(blocks) > 1 and _is_beside(blocks[-2], blocks[-1]) else None
            if lower in sure or spacing.is_wrap(upper, lower, left):
                blocks[-1] = _wrapped(blocks[-1], lower)
            else:
                blocks.append(lower)
    return blocks


def _is_beside(left: Block, block: Block) -> bool:
    return left.is_left_of(block) and abs(left.y - block.y) < 6 * block.size


def _lines(words: Sequence[Word], upright: Sequence[Rule]) -> Iterator[Block]:
    """Words that follow one another a space apart."""
    line: Block | None = None
    most_em = _UNTYPED_GAP_EM[10 * sum(word.spaced for word in words) < len(words)]
    for before, word in zip([None, *words], words, strict=False):
        block = Block(word.text, *word.box, word.size, word.bold)
        if line and before and _is_next_word(before, word, upright, most_em):
            # Subscripts and symbols from other fonts must not move the line.
            level = replace(block, top=line.top, bottom=line.bottom)
            line = line.with_text_of(level, " " * (word.x0 - before.x1 > 0.1 * word.size))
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
        and abs(upper.size - lower.size) < 0.1 * upper.size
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
        # Wholly above the next cell, it may be a caption.
        if upper.bottom < after.top and not upper.lines_up_with(lower):
            return
        yield lower


def _runs_on(upper: Block, lower: Block) -> bool:
    return len(upper.text.split()) >= _PROSE_WORDS and upper.text[-1].isalpha() and lower.text[0].islower()


def _step_em(upper: Block, lower: Block) -> float:
    return round((lower.bottom - upper.bottom) / upper.size, 2)


@dataclass(frozen=True)
class _Spacing:
    leading_em: float
    row_steps: Sequence[tuple[float, float]]  # where, and how far down
    level: Sequence[Rule]

    def is_wrap(self, upper: Block, lower: Block, left: Block | None) -> bool:
        step_pt = lower.bottom - upper.bottom
        most_pt = max(self.leading_em * upper.size + _SAME_STEP_PT, _USUAL_LEADING_EM * upper.size)
        if upper.bold != lower.bold or _is_ruled(upper, lower, self.level):
            return False
        if left and upper.text.endswith(","):
            return True
        if step_pt > most_pt:
            return False
        is_over_note = _BARE_NUMBER.fullmatch(upper.text) and len(lower.text.split()) > _MAX_UNIT_WORDS
        if is_over_note or not (upper.lines_up_with(lower) or _runs_on(upper, lower)):
            return False
        is_row_step = any(
            abs(step - step_pt) < _SAME_STEP_PT / 2 and abs(y - lower.y) < 5 * step_pt
            for y, step in self.row_steps
        )
        if not is_row_step:
            return True
        # Rows with no padding are spaced like wrapped lines, so only the words and the neighbour can tell.
        reads_on = lower.text[0] == "(" or bool(re.match("[a-z]{2}", lower.text))
        is_in_row = left is not None and (reads_on or left.top < upper.y < lower.y < left.bottom)
        return is_in_row or _runs_on(upper, lower)


def _wrapped(block: Block, line: Block) -> Block:
    is_broken_word = re.search(r"\w/$|[^\W\d]-$", block.text)
    return block.with_text_of(line, "" if is_broken_word else " ")
