"""The keys that tell a family's printed tables apart, and the members that they hold for."""

import re
from collections import Counter
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from statistics import mode

from beltpipe.draft.column_types import Settings
from beltpipe.draft.columns import PRODUCT_CODE, corner_code
from beltpipe.draft.naming import make_unique, split_label, split_words
from beltpipe.draft.printed import Family, Heading, PrintedTable
from beltpipe.draft.title_patterns import (
    find_fixed_phrase,
    find_measure_tokens,
    find_varying_tokens,
    propose_token_column,
    title_shape,
)
from beltpipe.specs.phrases import plain, squeeze
from beltpipe.stages.extract.sources.document import SourceCell
from beltpipe.tables.text import lexicon

# How many headings before a table may still be its own.
_REACH = 25
_SAME_SIZE_PT = 0.5
_OUTLINE_LEVELS = 3
# Such as `Model: X 5`. Where other text follows on its line, only a code in capitals is taken.
_PRODUCT_WORD = r"(?:belt )?(?:model+[oe]?|modèle|type?|tipo|series?|profile?|profilo|section|product|тип)"
_PRODUCT_NAME, _PRODUCT_CODE = r"(\S.{0,30})$", r"(?-i:((?:[A-Z\d][A-Z\d./-]* )*[A-Z\d][A-Z\d./-]*))(?: |$)"

Clash = Callable[[PrintedTable, PrintedTable], bool]  # whether two tables give one key different values
Titles = Mapping[PrintedTable, str]


@dataclass
class CaptionKeys:
    members: list[PrintedTable]
    columns: dict[str, Settings] = field(default_factory=dict)
    # By column, the line that each member must take it from.
    lines: dict[str, Titles] = field(default_factory=dict)

    def keys_of(self, member: PrintedTable) -> tuple[str, ...]:
        return tuple(squeeze(split_label(titles[member])[0]) for titles in self.lines.values())

    def clashes(self, clash: Clash) -> int:
        members = self.members
        pairs = ((one, other) for at, one in enumerate(members) for other in members[:at])
        return sum(self.keys_of(one) == self.keys_of(other) and clash(one, other) for one, other in pairs)

    def add_line_key(self, name: str, place: Settings, titles: Titles) -> "CaptionKeys":
        """With one more key, which takes a whole line as text."""
        name, column = make_unique(name, self.columns), {"type": "text", "key": True} | place
        return CaptionKeys(list(titles), self.columns | {name: column}, self.lines | {name: titles})

    def add_token_keys(self, titles: Titles, place: Settings, places: Sequence[int]) -> "CaptionKeys":
        """With a key for the token at each of those places; or unchanged, if one cannot be read."""
        added = CaptionKeys(list(titles), dict(self.columns), dict(self.lines))
        for at in places:
            if not (column := propose_token_column(list(titles.values()), at)):
                return self
            name = make_unique(column[0], added.columns)
            added.columns[name], added.lines[name] = {"key": True} | place | column[1], titles
        return added if places else self

    @property
    def key_lines(self) -> set[str]:
        return {line for titles in self.lines.values() for line in titles.values()}


def find_caption_keys(family: Family, clash: Clash, has_designations: bool) -> CaptionKeys:
    """Find the keys that the members' captions give. Members that are left out need a spec of their own."""
    found = _add_product_line(CaptionKeys(list(family)))
    if has_designations and not found.clashes(clash):
        return _add_outline_key(found, 1)
    spanning = {member: spanning_headings(member) for member in found.members}
    if len({tuple(map(title_shape, texts)) for texts in spanning.values()}) == 1:
        for texts in zip(*spanning.values(), strict=True):
            titles = dict(zip(spanning, texts, strict=True))
            found = found.add_token_keys(titles, {"heading": True}, find_varying_tokens(texts))
    has_header_keys, taken = bool(found.columns), set(map(title_shape, found.key_lines))
    for shape in (own for own in _rank_shapes(found.members) if own not in taken):
        found = _add_template_key(found, shape, clash)
    for level in range(1, _OUTLINE_LEVELS + 1):
        if not found.columns or found.clashes(clash):
            found = _add_outline_key(found, level)
    return _keep_consistent_members(found, clash, has_header_keys)


def _add_product_line(found: CaptionKeys) -> CaptionKeys:
    """A heading such as `Model: X 5` on each page is a key. So is a code that heads the row labels."""
    lines = {member: line for member in found.members if (line := _find_product_line(member))}
    if 2 * len(lines) > len(found.members):
        word = next(iter(lines.values())).text.partition(":")[0].strip()
        lines = {member: line for member, line in lines.items() if line.text.lower().startswith(word.lower())}
        value = _PRODUCT_NAME if all(not line.members for line in lines.values()) else _PRODUCT_CODE
        place: Settings = {"before": word, "pattern": rf"^{word} ?: ?{value}"}
        titles = {member: plain(line.text) for member, line in lines.items()}
        return found.add_line_key("_".join(split_words(word)), place, titles)
    codes = {member: plain(code.text) for member in found.members if (code := corner_code(member.model))}
    place = {"heading": True, "pattern": f"^(?-i:{PRODUCT_CODE})$"}
    return found.add_line_key("model", place, codes) if len(codes) == len(found.members) else found


def _find_product_line(table: PrintedTable) -> SourceCell | None:
    """The nearest such line on its page. In plain type, it must give a code with a digit."""
    headings = {heading.text for heading in table.above[:_REACH]}
    for line in table.page_lines:
        value = _PRODUCT_CODE if line.members or plain(line.text) not in headings else _PRODUCT_NAME
        match = re.match(rf"{_PRODUCT_WORD} ?: ?{value}", plain(line.text), re.IGNORECASE)
        if match and (value == _PRODUCT_NAME or re.search(r"[A-Z] ?\d|\d[A-Z]", match[1])):
            return line
    return None


def _add_outline_key(found: CaptionKeys, level: int) -> CaptionKeys:
    """Where the headings at this level of the outline differ, they name the members' products."""
    titles = {member: member.outline[level - 1] for member in found.members if len(member.outline) >= level}
    own = {squeeze(split_label(title)[0]) for title in titles.values()}
    is_continued = any(lexicon.says_continued(title) for title in titles.values())
    if len(own) < 2 or "" in own or is_continued or len(titles) < len(found.members):
        return found
    return found.add_line_key("product", {"title": level}, titles)


def spanning_headings(table: PrintedTable) -> list[str]:
    """The headings over several columns, which may hold a key such as a width."""
    if table.model.crossed:
        return table.model.title_texts
    rows = ([row[col] for col in table.model.named] for row in table.model.header)
    cells = (cell for row in rows for cell in row if cell.text and row.count(cell) > 1)
    return [cell.text for cell in dict.fromkeys(cells) if cell is not corner_code(table.model)]


def _rank_shapes(family: Family) -> list[tuple[str, ...]]:
    """Of the headings with a number or code: those that stand nearest to the most members first."""
    nearness = Counter[tuple[str, ...]]()
    for member in family:
        ranked = list(enumerate(member.above[:_REACH], 1))[::-1]
        nearness.update({title_shape(heading.text): _REACH**2 // rank for rank, heading in ranked})
    return [shape for shape, _ in nearness.most_common() if "" in shape and any(shape)]


def _add_template_key(found: CaptionKeys, shape: tuple[str, ...], clash: Clash) -> CaptionKeys:
    """Add keys from the tokens that vary in like headings. A far one counts only if it ends clashes."""
    alike = {m: next((h for h in m.above if title_shape(h.text) == shape), None) for m in found.members}
    nearest = {member: heading for member, heading in alike.items() if heading}
    headings = {member: heading for member, heading in nearest.items() if _governs(heading, member, nearest)}
    if len(headings) < (len(found.members) if found.columns else len(found.members) // 2 + 1):
        return found
    texts = [heading.text for heading in headings.values()]
    is_near = all(_is_near(heading, member) for member, heading in headings.items())
    places = find_varying_tokens(texts)
    if is_near and found.members[0].model.crossed:
        places = sorted({*places, *find_measure_tokens(texts)})
    titles = dict(zip(headings, texts, strict=True))
    added = found.add_token_keys(titles, {"before": find_fixed_phrase(texts)}, places)
    without = CaptionKeys(added.members, {}, found.lines)
    return added if is_near or added.clashes(clash) < without.clashes(clash) else found


def _first_of_run(member: PrintedTable, among: Container[PrintedTable]) -> PrintedTable:
    """The table that a member carries on, or else the member."""
    while member.follows and member.follows in among:
        member = member.follows
    return member


def _is_near(heading: Heading, member: PrintedTable) -> bool:
    """By the table or by one that it follows, or else the greatest title on its page."""
    while member.follows and heading not in member.own and member.page != heading.page:
        member = member.follows
    greatest = max((other.size for other in member.above if other.page == member.page), default=0)
    return heading in member.own or (heading.page == member.page and heading.size > greatest - _SAME_SIZE_PT)


def _governs(heading: Heading, member: PrintedTable, nearest: Mapping[PrintedTable, Heading]) -> bool:
    """Whether the table stands under that heading, and not merely after it."""
    if heading in _first_of_run(member, nearest).own:
        return True
    between = [h for h in takewhile(lambda h: h is not heading, member.above) if h.run != heading.run]
    greatest = max((other.size for other in between), default=0)
    if greatest < heading.size - _SAME_SIZE_PT:
        return True
    is_anothers = any(own is heading and heading in other.own[:1] for other, own in nearest.items())
    return greatest < heading.size + _SAME_SIZE_PT and not is_anothers


def _keep_consistent_members(found: CaptionKeys, clash: Clash, has_header_keys: bool) -> CaptionKeys:
    """Under one key there is only one table: its halves, its continuations and its reprints."""
    titles = {m: split_label(_first_of_run(m, found.members).title)[0] for m in found.members}
    keyed = set(map(title_shape, found.key_lines))
    # What a title says beyond the keys must be the same for all.
    said = {member: "" if title_shape(own) in keyed else squeeze(own) for member, own in titles.items()}
    usual = {"", next(filter(None, said.values()), "")} if has_header_keys else {mode(said.values())}
    kept: list[PrintedTable] = []
    for member in (member for member in found.members if said[member] in usual):
        if not any(found.keys_of(own) == found.keys_of(member) and clash(own, member) for own in kept):
            kept.append(member)
    return CaptionKeys(kept, found.columns, found.lines)
