"""One spec for a family of printed tables."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import takewhile
from typing import Any

from beltpipe.draft import templates
from beltpipe.draft.captions import Captioned, captioned, spanning_headings
from beltpipe.draft.columns import Column, named_columns, row_key, row_keys
from beltpipe.draft.kinds import is_figure
from beltpipe.draft.layout import designation
from beltpipe.draft.naming import parted, unlabelled, unused
from beltpipe.draft.printed import Printed
from beltpipe.draft.two_way import are_designations, key_levels, subject, two_way_columns
from beltpipe.specs.phrases import Wordings, plain, squeeze
from beltpipe.stages.extract.parts.part import HEADER_WINDOW_ROWS
from beltpipe.stages.extract.sources.document import filled

_USUAL_PHRASES = 2
_MAX_PHRASES = 4
_MAX_PHRASE_WORDS = 7


@dataclass
class Proposal:
    captioned: Captioned
    settings: dict[str, Any]  # of the table, as TOML has them, without its columns
    columns: list[Column]
    printed_title: str  # empty if the members share none

    @property
    def members(self) -> list[Printed]:
        return self.captioned.members

    @property
    def spec(self) -> dict[str, Any]:
        return self.settings | {"columns": {column.name: column.settings for column in self.columns}}


def shape_of(table: Printed) -> Hashable:
    """What the printed tables of one family have in common."""
    layout = table.layout
    spanning = spanning_headings(table)
    stacks = [
        [cell.text for cell in layout.headings(col) if cell.text not in spanning] for col in layout.named
    ]
    own = tuple(squeeze(" ".join(stack)) for stack in stacks)
    levels = tuple(all(is_figure(cell.text) for cell in level) for level in layout.levels if layout.crossed)
    groups = tuple(templates.skeleton(text) for text in spanning)
    return layout.is_transposed, 0 in layout.crossed, own, groups, levels, bool(layout.sections)


def propose(
    family: Sequence[Printed], others: Sequence[Printed], texts: Sequence[str], mark: str
) -> Proposal:
    """For as many of the family as one spec can hold. `texts` are those of the pages."""
    key = row_key(family)
    entries = cache(lambda member: _entries(member, key))

    def clash(one: Printed, other: Printed) -> bool:
        return any(entries(other).get(own, values) != values for own, values in entries(one).items())

    found = captioned(family, clash, _has_designations(family, key))
    members, layout = found.members, found.members[0].layout
    columns = two_way_columns(members, mark) if layout.crossed else named_columns(members, mark)
    taken = [column.name for column in columns]
    for name in [name for name in found.columns if name in taken]:
        new = unused(f"table_{name}", taken)
        found.columns[new], found.lines[new] = found.columns.pop(name), found.lines.pop(name)
    depth = min(len(member.layout.header) for member in members)
    title, labels = _title(members), (unlabelled(heading.text)[1] for heading in members[0].own)
    settings = {
        "title": title or _headings_title(members[0]),
        "section": next(filter(None, labels), "") if len(members) == 1 else "",
        **_first_words(members, [other for other in others if other not in members], texts),
        "transposed": layout.is_transposed,
        "beside_another": any(member.is_beside_another for member in members),
        "header_rows": depth if depth > 1 else 0,
        "skip": list(dict.fromkeys(plain(cell.text) for member in members for cell in member.layout.asides)),
    }
    keys = [Column(name, column) for name, column in found.columns.items()]
    given = {name: value for name, value in settings.items() if value}
    return Proposal(found, given, [*keys, *columns], title)


def _entries(table: Printed, key: Sequence[int]) -> dict[Hashable, Hashable]:
    layout = table.layout
    rows = list(zip(row_keys(layout, key), layout.rows, strict=True))
    if not layout.crossed:
        return {own: tuple(plain(cell.text) for cell in row[key[-1] :]) for own, row in rows}
    headings = zip(
        *([squeeze(c.text) for c in level] for level in layout.levels[: key_levels(layout)]), strict=True
    )
    crossed = list(zip(layout.crossed, headings, strict=True))
    return {(own, heading): row[col].text for own, row in rows for col, heading in crossed if row[col].text}


def _has_designations(family: Sequence[Printed], key: Sequence[int]) -> bool:
    """Whether each row or column has a part number, which means the same under any title."""
    if family[0].layout.crossed:
        return all(are_designations(member.layout.levels[-1]) for member in family)
    texts = [cell.text for member in family for cell in member.layout.cells(key[0])]
    numbered = [
        text for text in texts if re.search(r"\d", text) and re.search(r"[A-Z]", text) and " " not in text
    ]
    return len(numbered) == len(texts)


def _title(members: Sequence[Printed]) -> str:
    first = members[0]
    if first.layout.crossed and subject(first):
        titles = list(map(subject, members))
    else:
        titles = [member.title for member in members if member.title]
    alike = [title for title in titles if templates.skeleton(title) == templates.skeleton(titles[0])]
    shared = templates.shared_title(alike) if alike and 2 * len(alike) >= len(titles) else _common_end(titles)
    return re.sub(r" \((?:.{20,}|\W*)\)$", "", shared)


def _common_end(titles: Sequence[str]) -> str:
    ends = zip(*(unlabelled(title)[0].split()[::-1] for title in titles), strict=False)
    common = [words[0] for words in takewhile(lambda words: len(set(map(squeeze, words))) == 1, ends)]
    return " ".join(common[::-1])


def _headings_title(first: Printed) -> str:
    layout = first.layout
    names = [plain(cell.text) for col in layout.named for cell in layout.headings(col)[:1]]
    return ", ".join(list(dict.fromkeys(names))[:3]) or f"The table on page {first.page}"


def _first_words(
    members: Sequence[Printed], others: Sequence[Printed], texts: Sequence[str]
) -> dict[str, Any]:
    """`begins`, with a phrase from the header's first row; and `lacks`, if a look-alike has all those too."""
    shows = cache(
        lambda table, phrase: any(Wordings().found([phrase], text) for text in table.layout.opening)
    )
    phrases = [p for p in dict.fromkeys(_phrases(members[0])) if all(shows(member, p) for member in members)]
    # A page is read only if its unchecked text has the words.
    phrases = [
        p for p in phrases if all(Wordings().found([p], texts[m.page - 1]) for m in members)
    ] or phrases
    begins = phrases[:1]
    while len(begins) < min(_MAX_PHRASES, len(phrases)):
        alike = [other for other in others if all(shows(other, phrase) for phrase in begins)]
        unused_phrases = [phrase for phrase in phrases if phrase not in begins]
        best = min(unused_phrases, key=lambda phrase: sum(shows(other, phrase) for other in alike))
        if len(begins) >= _USUAL_PHRASES and all(shows(other, best) for other in alike):
            break
        begins.append(best)
    blocks = [member.block for member in members]
    whole = " ".join(cell.text for block in blocks for row in block.rows for cell in filled(row))
    lacks: list[str] = []
    for other in others:
        if all(shows(other, phrase) for phrase in begins) and not any(shows(other, own) for own in lacks):
            lacks += [phrase for phrase in _phrases(other) if not Wordings().found([phrase], whole)][:1]
    return {"begins": begins or [filled(members[0].layout.header[0])[0].text], "lacks": lacks}


def _phrases(table: Printed) -> Iterator[str]:
    """From the top row down; in a two-way table, its title first."""
    layout = table.layout
    rows = layout.header[:HEADER_WINDOW_ROWS]
    crossed = (cell for level in layout.levels for cell in level) if layout.crossed else ()
    headings = {cell for cell in crossed if is_figure(cell.text) or designation(cell.text)}
    cells = [*(cell for cell in layout.titles if cell in rows[0]), *(c for row in rows for c in filled(row))]
    for cell in (cell for cell in cells if cell not in headings):
        text = re.sub(r"(?<=\w{3}) ?[(\[].*", "", plain(cell.text))
        if any(row.count(cell) > 1 for row in rows):
            text = templates.fixed_phrase([text]) if "" in templates.skeleton(text) else text
        words = (text if len(text.split()) <= _MAX_PHRASE_WORDS else parted(text)[0]).split()[
            :_MAX_PHRASE_WORDS
        ]
        if sum(map(str.isalpha, "".join(words))) > 1:
            yield " ".join(words)
