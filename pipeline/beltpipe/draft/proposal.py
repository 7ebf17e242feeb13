"""One spec for a family of printed tables."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, islice, takewhile
from typing import Any

from beltpipe.draft.captions import CaptionKeys, find_caption_keys
from beltpipe.draft.column_types import is_numeric
from beltpipe.draft.columns import Column, choose_key, corner_code, propose_columns, row_keys
from beltpipe.draft.naming import make_unique, split_at_preposition, split_label
from beltpipe.draft.printed import Family, PrintedTable
from beltpipe.draft.table_model import designation
from beltpipe.draft.title_patterns import find_fixed_phrase, shared_title, title_shape
from beltpipe.draft.two_way import are_designations, propose_two_way, subject
from beltpipe.specs.phrases import Wordings, plain, squeeze
from beltpipe.stages.extract.parts.part import HEADER_WINDOW_ROWS, MAX_TITLE_WORDS
from beltpipe.stages.extract.resource import range_columns
from beltpipe.stages.extract.sources.document import list_filled

_USUAL_PHRASES = 2
_MAX_PHRASES = 4
_MAX_PHRASE_WORDS = 7


@dataclass
class Proposal:
    captioned: CaptionKeys
    settings: dict[str, Any]  # of the table, as TOML has them, without its columns
    columns: list[Column]
    printed_title: str  # empty if the members share none

    @property
    def members(self) -> list[PrintedTable]:
        return self.captioned.members

    @property
    def spec(self) -> dict[str, Any]:
        return self.settings | {"columns": {column.name: column.settings for column in self.columns}}


def propose(family: Family, others: Family, texts: Sequence[str], mark: str) -> Proposal:
    """Propose one spec for as many of a family as it can hold. `texts` are the pages' unchecked texts."""
    key = choose_key(family)
    entries = cache(lambda member: _index_values(member, key))

    def clash(one: PrintedTable, other: PrintedTable) -> bool:
        return any(entries(other).get(own, values) != values for own, values in entries(one).items())

    found = find_caption_keys(family, clash, _has_designations(family, key))
    members, model = found.members, found.members[0].model
    columns = propose_two_way(members, mark) if model.crossed else propose_columns(members, mark)
    taken = [column.name for column in columns]
    for name in [name for name in found.columns if name in taken]:
        new = make_unique(f"table_{name}", taken)
        found.columns[new], found.lines[new] = found.columns.pop(name), found.lines.pop(name)
    _rename_clashing_ranges([*found.columns, *taken], columns)
    depth = min(len(member.model.header) for member in members)
    title, labels = _shared_title(found), (split_label(heading.text)[1] for heading in members[0].own)
    settings = {
        "title": ": ".join([*_outer_headings(found, title), title or _headings_title(members[0])]),
        "section": next(filter(None, labels), "") if len(members) == 1 else "",
        **_choose_first_words(members, [other for other in others if other not in members], texts),
        "transposed": model.is_transposed,
        "headerless": not depth,
        "fold_width": model.fold_width,
        "beside_another": any(member.is_beside_another for member in members),
        "header_rows": depth if depth > 1 else 0,
        "skip": list(dict.fromkeys(plain(cell.text) for member in members for cell in member.model.asides)),
    }
    keys = [Column(name, column) for name, column in found.columns.items()]
    given: dict[str, Any] = {name: value for name, value in settings.items() if value} | {"skip_columns": []}
    return Proposal(found, given, [*keys, *columns], title)


def _rename_clashing_ranges(names: list[str], columns: Sequence[Column]) -> None:
    """A range is stored as three columns, whose names must be new too."""
    for column in (column for column in columns if column.settings.get("type") == "range"):
        if set(range_columns(column.name)) & set(names):
            column.name += "_range"
        names += range_columns(column.name)


def _index_values(table: PrintedTable, key: Sequence[int]) -> dict[Hashable, Hashable]:
    model = table.model
    rows = list(zip(row_keys(model, key), model.rows, strict=True))
    if not model.crossed:
        return {own: tuple(plain(cell.text) for cell in row[max(key, default=0) :]) for own, row in rows}
    levels = [*model.levels.values()][: model.key_levels]
    crossed = [(col, tuple(squeeze(own[at].text) for own in levels)) for at, col in enumerate(model.crossed)]
    return {(own, heading): row[col].text for own, row in rows for col, heading in crossed if row[col].text}


def _has_designations(family: Family, key: Sequence[int]) -> bool:
    """Whether each row or column has a part number, which means the same under any title."""
    if family[0].model.crossed:
        return all(are_designations([*member.model.levels.values()][-1]) for member in family)
    texts = (cell.text for member in family for cell in member.model.cells(key[0]))
    return bool(key) and all(re.search(r"\d", t) and re.search("[A-Z]", t) and " " not in t for t in texts)


def _outer_headings(found: CaptionKeys, title: str) -> list[str]:
    """The headings over the title that all members have and that name a product, from the outermost."""
    shared = set.intersection(*(set(member.outline) for member in found.members)) - found.key_lines
    texts = (split_label(text)[0] for text in reversed(found.members[0].outline) if text in shared)
    texts = (text for text in texts if len(text.split()) <= MAX_TITLE_WORDS)
    return [text for text in texts if "" in title_shape(text) and squeeze(text) not in squeeze(title)]


def _shared_title(found: CaptionKeys) -> str:
    """What the members' titles have in common, less those that are keys."""
    members, first = found.members, found.members[0]
    if first.model.crossed and subject(first):
        return _common_title(list(map(subject, members)))
    shared = _common_title([member.title for member in members if member.title])
    if not (levels := sum("title" in column for column in found.columns.values())):
        return shared
    outer = [member.outline[levels] for member in members if len(member.outline) > levels]
    titles = [shared, _common_words(outer) * (2 * len(outer) > len(members))]
    usable = (title for title in titles if " " in title and title not in found.key_lines)
    return "" if first.model.is_key_value else next(usable, "")


def _common_title(titles: Sequence[str]) -> str:
    """The usual title less its varying codes, or else the words that all have."""
    alike = [title for title in titles if title_shape(title) == title_shape(titles[0])]
    is_usual = alike and 2 * len(alike) >= len(titles)
    shared = shared_title(alike) if is_usual else _common_words(titles)
    return re.sub(r" \((?:.{20,}|\W*)\)$", "", shared)


def _common_words(titles: Sequence[str]) -> str:
    """The words that all titles end with, or else begin with."""
    for step in (-1, 1):
        places = zip(*(split_label(title)[0].split()[::step] for title in titles), strict=False)
        if common := [own[0] for own in takewhile(lambda own: len(set(map(squeeze, own))) == 1, places)]:
            return " ".join(common[::step])
    return ""


def _headings_title(first: PrintedTable) -> str:
    model = first.model
    if model.is_key_value:
        return "Properties"
    names = [plain(cell.text) for col in model.named for cell in model.headings(col)[:1]]
    return ", ".join(list(dict.fromkeys(names))[:3]) or f"The table on page {first.page}"


def _choose_first_words(members: Family, others: Family, texts: Sequence[str]) -> dict[str, Any]:
    """`begins`, with a phrase from the header's first row; and `lacks`, if a look-alike has all those too."""
    found = Wordings().found
    shows = cache(lambda table, phrase: any(found([phrase], text) for text in table.model.opening))
    phrases = [p for p in dict.fromkeys(_header_phrases(members[0])) if all(shows(m, p) for m in members)]
    # A page is read only if its unchecked text has the words.
    phrases = [p for p in phrases if all(found([p], texts[m.page - 1]) for m in members)] or phrases
    if not (begins := phrases[:1]):  # each member has its own wording
        corners = {m: list_filled(chain(*m.model.header, *m.model.body))[0] for m in members}
        firsts = (next(_header_phrases(m), None) or plain(corner.text) for m, corner in corners.items())
        return {"begins": [list(dict.fromkeys(firsts))]}
    alike = [other for other in others if shows(other, begins[0])]
    while len(begins) < min(_MAX_PHRASES, len(phrases)):
        best = min((p for p in phrases if p not in begins), key=lambda p: sum(shows(o, p) for o in alike))
        if len(begins) >= _USUAL_PHRASES and all(shows(other, best) for other in alike):
            break
        begins, alike = [*begins, best], [other for other in alike if shows(other, best)]
    whole = " ".join(cell.text for m in members for row in m.block.rows for cell in list_filled(row))
    lacks: list[str] = []
    for other in alike:
        if not any(shows(other, own) for own in lacks):
            lacks += islice((phrase for phrase in _header_phrases(other) if not found([phrase], whole)), 1)
    return {"begins": begins, "lacks": lacks}


def _header_phrases(table: PrintedTable) -> Iterator[str]:
    """From the top row down; in a two-way table, its title first."""
    model = table.model
    rows = model.header[:HEADER_WINDOW_ROWS] or [row[:1] for row in model.body[:1]]
    crossed = chain(*model.levels.values()) if model.crossed else ()
    varying = {c for c in crossed if is_numeric(c.text) or designation(c.text) or model.lists_properties}
    cells = chain((cell for cell in model.titles if cell in rows[0]), *map(list_filled, rows))
    for cell in (cell for cell in cells if cell not in varying and cell is not corner_code(model)):
        text = re.sub(r"(?<=\w{3}) ?[(\[].*", "", plain(cell.text))
        if any(row.count(cell) > 1 for row in rows) and "" in title_shape(text):
            text = find_fixed_phrase([text])
        if len(text.split()) > _MAX_PHRASE_WORDS:
            text = split_at_preposition(text)[0]
        if sum(map(str.isalpha, phrase := " ".join(text.split()[:_MAX_PHRASE_WORDS]))) > 1:
            yield phrase
