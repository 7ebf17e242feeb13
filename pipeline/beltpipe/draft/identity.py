"""A document's maker and title, as far as its text tells."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from beltpipe.draft.naming import words_of
from beltpipe.page.document import open_document
from beltpipe.page.text.words import phrases, spelled
from beltpipe.specs.edition import CatalogueSpec
from beltpipe.specs.phrases import Wordings, plain

_COMPANY = re.compile(
    r"((?:[A-Z][\w&-]+ ){1,3}(?:Corporation|Company|Works|Inc\.|Ltd|GmbH|AG|S\.p\.A\.|S\.r\.l\.|B\.V\.))"
)
_SITE = re.compile(r"www\.([a-z][a-z-]+)\.", re.IGNORECASE)
# Lines this much smaller than the largest are still part of the title.
_TITLE_SHARE = 0.75
_MAX_TITLE_CHARS = 80


def identity(path: Path, decimal_mark: Literal[",", "."]) -> CatalogueSpec:
    text = "\n".join(open_document(path).rough_texts)
    lines = _title_lines(path)
    shown = [line for line in lines if Wordings().found([line], text)]
    return CatalogueSpec(
        maker=_maker(text),
        title=" ".join(lines) or path.stem,
        recognise=[max(shown, key=len)] if shown else [],
        decimal_mark=decimal_mark,
    )


def brand_words(path: Path) -> set[str]:
    """Those of trade marks, as in `Fast Grip®`. They name the whole document, and so none of its tables."""
    text = "\n".join(open_document(path).rough_texts)
    marks = re.findall(r"(?:([A-Z]\w+) )?(\w+) ?[®™]", text)
    first_words = Counter((first, last) for first, last in marks if first)
    lasts = Counter(last for _, last in marks)
    two_words = [first for (first, last), count in first_words.items() if count > max(lasts[last] / 2, 1)]
    return set(words_of(" ".join([*lasts, *two_words])))


def _maker(text: str) -> str:
    names = Counter(name.removeprefix("The ") for name in _COMPANY.findall(text))
    names = names or Counter(site.capitalize() for site in _SITE.findall(text))
    return max(names, key=names.__getitem__, default="Unknown")


def _title_lines(path: Path) -> Sequence[str]:
    """The largest words of the first page, from the top."""
    words = [word for word in open_document(path).page(1).words if not word.turn]
    runs = [run for run in phrases(words) if sum(map(str.isalpha, spelled(run))) > 2]
    largest = max((run[0].size for run in runs), default=0)
    lines: list[str] = []
    for run in sorted(runs, key=lambda run: (run[0].bottom, run[0].x0)):
        line = plain(re.sub("[®™]", "", spelled(run))).partition(". ")[0]
        if run[0].size >= _TITLE_SHARE * largest:
            if lines and len(" ".join([*lines, line])) > _MAX_TITLE_CHARS:
                break
            lines.append(line)
    return lines
