"""Merging words that OCR has read with the text layer, where even one word may be partly typed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beltpipe.page import boxes
from beltpipe.page.doubts import TextDoubt
from beltpipe.page.model import Word
from beltpipe.page.polylines import Floats

# OCR cannot tell these apart, so the typed ones stand.
_HOMOGLYPHS = str.maketrans("oil|−–—,×:", "0111---.x.")
MIN_UNTYPED_EM = 0.12  # of width; less is only the difference between a word's ink and its advance


def merge_words(all_typed: Sequence[Word], read: Sequence[Word], runs: Floats) -> list[Word]:
    """Return the union. `read` come from pixels that showed the typed too, and `runs` is the other ink."""
    lines = boxes.as_rows(word.box for word in read)
    near = boxes.find_overlaps(lines, boxes.as_rows(word.box for word in all_typed))[1]
    typed = [all_typed[k] for k in np.unique(near).tolist()]
    cores = boxes.as_rows((w.x0 + 0.1 * w.size, w.y, w.x1 - 0.1 * w.size, w.y) for w in read)
    a, b = boxes.find_overlaps(cores, boxes.as_rows(word.box for word in typed))
    group_of = boxes.label_components(len(read) + len(typed), a, b + len(read))
    groups: dict[int, tuple[list[Word], list[Word]]] = defaultdict(lambda: ([], []))
    for k, word in enumerate([*read, *typed]):
        groups[group_of[k]][k >= len(read)].append(word)
    has_loose_ink = np.isin(group_of, group_of[boxes.find_overlaps(cores, runs)[0]])
    gone: set[Word] = set()
    added = []
    for first, (own, parts) in groups.items():
        own, parts = (sorted(words, key=lambda word: word.x0) for words in (own, parts))
        if not parts:
            added += own
        elif has_loose_ink[first] and _has_untyped_width(own, parts):
            gone.update(parts)
            added.append(_splice(own, parts))
    return [word for word in all_typed if word not in gone] + added


def _has_untyped_width(read: list[Word], typed: list[Word]) -> bool:
    gaps = np.subtract([*(w.x0 for w in typed), read[-1].x1], [read[0].x0, *(w.x1 for w in typed)])
    return bool(gaps.max() > MIN_UNTYPED_EM * typed[0].size)


def _splice(read: list[Word], typed: list[Word]) -> Word:
    """Write the typed parts over what OCR made of them. Doubt the word if it read something else there."""
    chars = list(" ".join(word.text for word in read))
    places = [k for k, char in enumerate(chars) if char != " "]
    folded, start = _fold("".join(chars[k] for k in places)), 0
    doubts = [doubt for word in (*read, *typed) for doubt in word.doubts]
    for part in typed:
        text = part.text.replace(" ", "")
        if (found := folded.find(_fold(text), start)) < 0:
            doubts.append(
                TextDoubt.OCR.saying(f"It is partly drawn, and OCR does not find its typed “{text}”.")
            )
            continue
        start = found + len(text)
        for place, char in zip(places[found:start], text, strict=True):
            chars[place] = char
    x0, x1 = min(read[0].x0, typed[0].x0), max(read[-1].x1, typed[-1].x1)
    word = replace(typed[0], text="".join(chars), x0=x0, x1=x1, ocr=True, spaced=read[-1].spaced, gaps_em=())
    word.add_doubts(*doubts)
    return word


def _fold(text: str) -> str:
    return "".join(char.lower()[0] for char in text).translate(_HOMOGLYPHS)
