"""Drafted specs as TOML that a person will go on editing."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import tomlkit

from beltpipe.draft.column_types import STATES
from beltpipe.draft.figures import DraftedFigure
from beltpipe.draft.naming import split_label
from beltpipe.draft.rules import propose_rules
from beltpipe.draft.tables import DraftedTable
from beltpipe.grouping import group_by
from beltpipe.specs.edition import CatalogueSpec
from beltpipe.specs.phrases import squeeze
from beltpipe.specs.tables import Pending
from beltpipe.views.spelling import counted

LINE_CHARS = 110
# The order of a column's settings: what it is, where it stands, how it is read, and its bounds.
_ORDER = (
    "type unit key header position across level body counter section heading before title same_as mixed "
    "pattern part values open default merged optional min max description"
)


def page_list(pages: Iterable[int]) -> str:
    """Such as `pages 3-5, 9`."""
    numbers = sorted(set(pages))
    runs = group_by(numbers, lambda page: page - numbers.index(page)).values()
    spans = (f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"page{'s' * (len(numbers) > 1)} {', '.join(spans)}"


def _format_value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_format_setting(name, given) for name, given in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_format_value, value))}]"
    if isinstance(value, str) and re.search(r'[\\"]', value) and "'" not in value and value.isprintable():
        return f"'{value}'"
    is_whole = isinstance(value, float) and value.is_integer()
    return tomlkit.item(int(value) if is_whole else value).as_string()


def _format_setting(name: str, value: Any) -> str:
    return f"{tomlkit.key(name).as_string()} = {_format_value(value)}"


def _format_settings(settings: Mapping[str, Any]) -> list[str]:
    """A long list has a line for each item."""
    lines = []
    for name, value in settings.items():
        if isinstance(value, list) and len(_format_setting(name, value)) > LINE_CHARS:
            lines += [f"{name} = [", *(f"  {_format_value(item)}," for item in value), "]"]
        else:
            lines.append(_format_setting(name, value))
    return lines


def comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return [f"# {line}" for line in textwrap.wrap(printable, LINE_CHARS - 2)]


def _join_blocks(*blocks: Sequence[str]) -> str:
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def catalogue_toml(spec: CatalogueSpec) -> str:
    note = "Drafted from the document. Check the maker and the title, which every result cites."
    return _join_blocks([*comment(note), *_format_settings(spec.model_dump())])


def _pending_lines(mark: Pending | None) -> list[str]:
    return _format_settings({"pending": mark.model_dump()}) if mark else []


def table_lines(name: str, draft: DraftedTable | Pending) -> list[str]:
    if isinstance(draft, Pending):
        return [f"[tables.{name}]", *_pending_lines(draft)]
    lines = [] if draft.pending else comment(_describe_sources(draft))
    lines += [f"[tables.{name}]", *_pending_lines(draft.pending), *_format_settings(draft.proposal.settings)]
    lines.append(f"[tables.{name}.columns]")
    for column in draft.proposal.columns:
        ordered = dict(sorted(column.settings.items(), key=lambda pair: _ORDER.split().index(pair[0])))
        lines.append("  ".join([_format_setting(column.name, ordered), *comment(column.remark)[:1]]))
    return lines


def _describe_sources(draft: DraftedTable) -> str:
    proposal, first = draft.proposal, draft.proposal.members[0]
    captions = dict.fromkeys(lines[first] for lines in proposal.captioned.lines.values()) or [first.title]
    under = [f'"{own}"' for own in captions if split_label(own)[0] not in ("", proposal.settings["title"])]
    states = Counter(part.state for part in draft.parts)
    said = page_list(draft.pages).capitalize()
    said += f": {counted(len(draft.records), 'row')}" * bool(draft.records)
    said += f" from {states['used']} printed tables" * (states["used"] > 1)
    said += f", with {counted(states['reprint'], 'reprint')}" * bool(states["reprint"])
    if under:
        said += f". {'The first' if len(proposal.members) > 1 else 'It'} stands under {' / '.join(under)}"
    return said + ". The rows that `skip` names are left out" * ("skip" in proposal.settings) + "."


def find_states(drafts: Iterable[DraftedTable]) -> dict[str, list[str]]:
    """The wordings for a missing value that stand in these tables, by their state."""
    members = (member for draft in drafts for member in draft.proposal.members)
    rows = (row for m in members for own in (m.model.body, *(block.rows for block in m.rest)) for row in own)
    printed = set(map(squeeze, {cell.text for row in rows for cell in row}))
    used = {state: [word for word in words if squeeze(word) in printed] for state, words in STATES.items()}
    return {state: words for state, words in used.items() if words}


def states_lines(drafts: Iterable[DraftedTable]) -> list[str]:
    lines = _format_settings(find_states(drafts))
    return ["[states]", *lines] if lines else []


def tables_toml(drafts: Mapping[str, DraftedTable], pending: Mapping[str, DraftedTable | Pending]) -> str:
    note = (
        "Drafted from the document; docs/specs.md has the keys. Check each name, key and unit against its "
        "page, and delete the tables that you do not need. Bounds stand about a factor of 3 beyond the "
        "printed values. A spec with `pending` is not built: adopt it in `beltpipe review`."
    )
    specs = (table_lines(name, draft) for name, draft in {**drafts, **pending}.items())
    return _join_blocks(comment(note), states_lines(drafts.values()), *specs)


def figure_lines(name: str, figure: DraftedFigure) -> list[str]:
    shown = {"zones" if figure.section == "zones" else "curve": name}
    return [
        *([] if figure.pending else [f"# Page {figure.page}."]),
        f"[{figure.section}.{name}]",
        *_format_settings(figure.spec),
        f"[figures.{name}]",
        *_format_settings(shown | ({"caption": figure.caption} if figure.caption else {})),
        *_pending_lines(figure.pending),
    ]


def curves_toml(figures: Mapping[str, DraftedFigure]) -> str:
    note = "Drafted from the document; docs/curves.md has the keys. Check the overlays in reports/index.html."
    return _join_blocks(comment(note), *(figure_lines(name, figure) for name, figure in figures.items()))


def hint_lines(name: str, draft: DraftedTable) -> list[str]:
    hint = draft.hint.model_dump(mode="json", exclude_defaults=True)
    return [f"[tables.{name}]", *_format_settings(hint)] if hint else []


def hints_toml(drafts: Mapping[str, DraftedTable], figures: Mapping[str, DraftedFigure]) -> str:
    """Empty if none is needed."""
    blocks = [lines for name, draft in drafts.items() if (lines := hint_lines(name, draft))]
    blocks += [[f"[figures.{n}]", *_format_settings(own.hint)] for n, own in figures.items() if own.hint]
    note = (
        "Drafted for one document: where the words of a spec fit more than it was written for. "
        "`beltpipe new-edition` starts that document's edition.toml with these."
    )
    return _join_blocks(comment(note), *blocks) if blocks else ""


def rules_toml(drafts: Mapping[str, DraftedTable]) -> str:
    """Empty if the values suggest none."""
    rules = [rule for name, draft in drafts.items() for rule in propose_rules(name, draft)]
    note = (
        "The drafted document obeys these rules, but only you can say whether every edition must. "
        "Remove the # from those that it must: they then catch a misprint or a misreading."
    )
    blocks = ([f"# {line}" for line in ("[[rules]]", *_format_settings(rule))] for rule in rules)
    return _join_blocks([f"#{line}" for line in comment(note)], *blocks) if rules else ""
