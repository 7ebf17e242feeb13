"""A document's maker and title, as far as its text tells."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from beltpipe.page.document import open_document
from beltpipe.page.text.words import phrases, spelled
from beltpipe.specs.edition import CatalogueSpec
from beltpipe.specs.phrases import Wordings, fold, plain

UNKNOWN_MAKER = "Unknown"
_COMPANY = re.compile(
    r"((?:[A-Z][\w&-]+ ){1,3}(?:Corporation|Company|Works|Inc\.|Ltd|GmbH|AG|S\.p\.A\.|S\.r\.l\.|B\.V\.))"
)
_SITE = re.compile(r"www\.([a-z][a-z-]+)\.", re.IGNORECASE)
# Lines this much smaller than the largest are still part of the title.
_TITLE_SHARE = 0.75
_AS_LARGE = 0.95
_MAX_LEADING = 2  # in font sizes, from one line of a title to the next
_MAX_TITLE_CHARS = 80
# A shorter trade mark may stand in any maker's text.
_MIN_MARK_CHARS = 5


def guess_identity(path: Path, decimal_mark: Literal[",", "."]) -> CatalogueSpec:
    """Guess the maker from company names and sites, and the title from the first page's largest type."""
    document = open_document(path)
    text = "\n".join(document.rough_texts)
    stated = plain(re.sub("[®™]", "", document.stated_title))
    # A file's stated title is often that of a template, or its name on the typesetter's disk.
    words = fold(stated).split()
    is_printed = len(words) > 1 and len(Wordings().found(words, text)) == len(words)
    lines = [stated] if is_printed else _title_lines(path)
    shown = [line for line in lines if Wordings().found([line], text)]
    marks = [mark for mark in find_trade_marks(path) if len(mark) >= _MIN_MARK_CHARS]
    return CatalogueSpec(
        maker=_guess_maker(text),
        title=" ".join(lines) or path.stem,
        recognise=sorted(shown, key=len)[-1:] or marks[:1],
        decimal_mark=decimal_mark,
    )


def find_trade_marks(path: Path) -> list[str]:
    """Find trade marks such as `Fast Grip®`, the commonest first."""
    marks = re.findall(r"(?:([A-Z]\w+) )?(\w+) ?[®™]", "\n".join(open_document(path).rough_texts))
    pairs, lasts = Counter(marks), Counter(last for _, last in marks)
    firsts = {last: first for (first, last), count in pairs.items() if count > max(lasts[last] / 2, 1)}
    return [f"{firsts.get(last, '')} {last}".strip() for last, _ in lasts.most_common()]


def _guess_maker(text: str) -> str:
    names = Counter(name.removeprefix("The ") for name in _COMPANY.findall(text))
    names = names or Counter(site.capitalize() for site in _SITE.findall(text))
    return max(names, key=names.__getitem__, default=UNKNOWN_MAKER)


def _title_lines(path: Path) -> Sequence[str]:
    """The first page's largest line, and those nearly as large that follow it closely."""
    words = [word for word in open_document(path).page(1).words if not word.turn]
    runs = [run for run in phrases(words) if sum(map(str.isalpha, spelled(run))) > 2]
    largest = max((run[0].size for run in runs), default=0)
    lines: list[str] = []
    bottom = 0.0
    for run in sorted(runs, key=lambda run: (run[0].bottom, run[0].x0)):
        line = plain(re.sub("[®™]", "", spelled(run))).partition(". ")[0]
        if run[0].size >= (_TITLE_SHARE if lines else _AS_LARGE) * largest:
            is_apart = run[0].bottom - bottom > _MAX_LEADING * run[0].size
            if lines and (is_apart or len(" ".join([*lines, line])) > _MAX_TITLE_CHARS):
                break
            lines.append(line)
            bottom = run[0].bottom
    return lines
