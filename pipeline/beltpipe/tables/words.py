"""From characters to words: without doubles and dot leaders, and with their sub- and superscripts."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.pdf_content import Glyph
from beltpipe.tables.justified import mark_stretched_spaces
from beltpipe.tables.model import ASCENT_EM, DESCENT_EM, Word
from beltpipe.tables.wording import SUPERSCRIPTS

LETTER_GAP_EM = 0.14
MAX_KERN_EM = 0.35
MAX_SPACE_EM = 0.9
MAX_DOUBLE_SHIFT_EM = 0.11
MAX_SCRIPT_SIZE = 0.92
MAX_SCRIPT_GAP_EM = 0.45
SUPERSCRIPT_RISE_EM = (0.17, 0.7)
MAX_SUBSCRIPT_DROP_EM = 0.55
MIN_LEADER_DOTS = 4
MAX_LEADER_PITCH_EM = 1.3
MIN_TYPED_RULE_LENGTH = 8
_DOTS = {".": 1, "·": 1, "…": 3}


def read_words(glyphs: Sequence[Glyph]) -> tuple[list[Word], list[Box]]:
    """The words of a page as it is displayed, and the rules that are typed as rows of dashes."""
    words: list[Word] = []
    rules: list[Box] = []
    for turn in sorted({glyph.turn for glyph in glyphs}):
        runs = list(_runs(_without_leaders(_without_doubles([g for g in glyphs if g.turn == turn]))))
        rules += [boxes.turned((w.x0, w.y, w.x1, w.y), -turn) for w in runs if _is_typed_rule(w)]
        upright = _with_scripts([word for word in runs if not _is_typed_rule(word)])
        mark_stretched_spaces(upright)
        words += [word.turned(-turn) for word in upright] if turn else upright
    for order, word in enumerate(words):
        word.order = order
    return words, rules


def _is_typed_rule(word: Word) -> bool:
    return len(word.text) >= MIN_TYPED_RULE_LENGTH and not word.text.strip("-_=─━—+")


def _without_doubles(glyphs: Sequence[Glyph]) -> list[Glyph]:
    """Bold and shadows are often faked by drawing a character twice."""
    seen: dict[tuple[str, int], list[Glyph]] = {}
    kept = []
    for glyph in glyphs:
        text, x0, x1, baseline, size, _, _ = glyph
        shift = MAX_DOUBLE_SHIFT_EM * size
        slip = min(shift, (x1 - x0) / 2)
        for column in {int(x0 - slip), int(x0), int(x0 + slip)}:
            near = seen.get((text, column))
            if near and any(abs(g.baseline - baseline) <= shift and abs(g.x0 - x0) <= slip for g in near):
                break
        else:
            seen.setdefault((text, int(x0)), []).append(glyph)
            kept.append(glyph)
    return kept


def _without_leaders(glyphs: Sequence[Glyph]) -> list[Glyph]:
    """Each row of dots is replaced by one tab."""
    rows: list[list[int]] = []
    previous = -1
    for index, glyph in enumerate(glyphs):
        if glyph.text in _DOTS:
            if rows and rows[-1][-1] == previous and _follows(glyphs[previous], glyph, MAX_LEADER_PITCH_EM):
                rows[-1].append(index)
            else:
                rows.append([index])
        if glyph.text != " ":
            previous = index
    leaders = [row for row in rows if sum(_DOTS[glyphs[k].text] for k in row) >= MIN_LEADER_DOTS]
    ends = {round(glyphs[row[-1]].x1) for row in leaders}
    # After a long label there is room for only a dot or two, which end where the others do.
    leaders += [row for row in rows if round(glyphs[row[-1]].x1) in ends and not _is_decimal(glyphs, row[-1])]
    dropped = {k for row in leaders for k in row}
    dropped -= {row[-1] for row in leaders if _starts_number(glyphs, row)}
    return [g._replace(text="\t") if k in dropped else g for k, g in enumerate(glyphs)]


def _follows(first: Glyph, second: Glyph, reach_em: float) -> bool:
    level = abs(first.baseline - second.baseline) < LETTER_GAP_EM * first.size
    return level and -MAX_KERN_EM < (second.x0 - first.x1) / first.size < reach_em


def _is_decimal(glyphs: Sequence[Glyph], dot: int) -> bool:
    after = glyphs[dot + 1 : dot + 2]
    return bool(after) and after[0].text.isdigit() and _follows(glyphs[dot], after[0], LETTER_GAP_EM)


def _starts_number(glyphs: Sequence[Glyph], row: Sequence[int]) -> bool:
    """Whether the last dot of a leader is the point of `.25`: it touches a digit and is out of step."""
    if len(row) < 3 or not _is_decimal(glyphs, row[-1]):
        return False
    first, second, last = (glyphs[k] for k in row[-3:])
    return abs(last.x0 - 2 * second.x0 + first.x0) > LETTER_GAP_EM * last.size


def _runs(glyphs: Sequence[Glyph]) -> Iterator[Word]:
    """Characters drawn one after another, close together, in one size on one baseline."""
    word: Word | None = None
    level, spaces = 0.0, 0
    for text, x0, x1, baseline, size, _, bold in glyphs:
        if text in (" ", "\t", ""):
            spaces += text != "" and (word is None or x1 - word.x1 > 0)
            if word and text == "\t":
                word.leader = True
            continue
        if word:
            gap = (x0 - word.x1) / size
            in_line = abs(baseline - level) < LETTER_GAP_EM * size and gap > -MAX_KERN_EM
            # A typed space that takes no room is only a trick of kerning.
            reach = LETTER_GAP_EM / 2 if spaces else LETTER_GAP_EM
            if in_line and gap < reach and abs(size - word.size) < 0.05 * size:
                word.text += text
                word.x1, spaces = max(x1, word.x1), 0
                continue
            word.spaced = in_line and spaces == 1 and gap < MAX_SPACE_EM and not word.leader
            yield word
        word = Word(text, x0, baseline - ASCENT_EM * size, x1, baseline + DESCENT_EM * size, size, bold=bold)
        level, spaces = baseline, 0
    if word:
        yield word


def _baseline(word: Word) -> float:
    return word.bottom - DESCENT_EM * word.size


def _with_scripts(words: list[Word]) -> list[Word]:
    """Join small words to the larger ones that they touch, and write raised ones as superscripts."""
    by_level = sorted(words, key=_baseline)
    levels = [_baseline(word) for word in by_level]
    largest = max((word.size for word in words), default=0.0)
    joined: set[Word] = set()
    for word in sorted(words, key=lambda word: word.x0):
        if word.size > MAX_SCRIPT_SIZE * largest:
            continue
        level = _baseline(word)
        near = by_level[bisect_left(levels, level - word.size) : bisect_right(levels, level + word.size)]
        hosts = [
            h for h in near if MAX_SCRIPT_SIZE * h.size >= word.size and h not in joined and _hosts(h, word)
        ]
        if hosts:
            _join(min(hosts, key=lambda host: (host.x0 > word.x0, abs(host.y - word.y))), word)
            joined.add(word)
    return [word for word in words if word not in joined]


def _hosts(host: Word, script: Word) -> bool:
    gap = max(script.x0 - host.x1, host.x0 - script.x1) / host.size
    rise = (_baseline(host) - _baseline(script)) / host.size
    if not -MAX_SUBSCRIPT_DROP_EM < rise < SUPERSCRIPT_RISE_EM[1] or script.size < 0.35 * host.size:
        return False
    # A subscript and a superscript may stand one over the other.
    overhang = 1.0 if script.x0 > host.x0 and len(script.text) <= 3 else MAX_KERN_EM
    return -overhang < gap < (MAX_SCRIPT_GAP_EM if abs(rise) > 0.08 else LETTER_GAP_EM)


def _join(host: Word, script: Word) -> None:
    is_raised = _baseline(host) - _baseline(script) > SUPERSCRIPT_RISE_EM[0] * host.size
    text = script.text.translate(SUPERSCRIPTS) if is_raised else script.text
    if script.x0 < host.x0:
        host.text = text + host.text
    else:
        is_apart = not is_raised and script.x0 - host.x1 > LETTER_GAP_EM * host.size
        host.text += " " * is_apart + text
        host.spaced, host.leader = script.spaced, script.leader or host.leader
    host.x0, host.x1 = min(host.x0, script.x0), max(host.x1, script.x1)
