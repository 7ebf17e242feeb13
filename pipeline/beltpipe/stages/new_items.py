"""The tables and charts that are new in an edition and that no spec uses, for the report and the diff."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from beltdata.errors import InputError
from beltpipe.inventory import ItemKind
from beltpipe.paths import Edition, Workspace
from beltpipe.stages.usage import ItemState, ListedItem, list_items, list_printed
from beltpipe.views.document import Paragraph, ReportSection, ReportTable, make_sections

HEADING = "New tables and charts that no spec uses"
# Two editions print the same item if this share of their words are in both.
SAME_WORDS_SHARE = 0.5
SAME_TITLE_BONUS = 0.4


@dataclass
class NewItems:
    items: list[tuple[Edition, ListedItem]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)  # the editions that could not be compared

    def read(self, edition: Edition, lister: Callable[[Edition], list[ListedItem]]) -> list[ListedItem]:
        """An edition whose document is not at hand stops neither a build nor a diff."""
        try:
            if edition.folder.is_dir():
                return lister(edition)
            self.problems.append(f"{edition} is not in this workspace, so it was not compared.")
        except InputError as error:
            self.problems.append(f"{edition} was not compared: {error}")
        return []

    def as_json(self) -> list[dict[str, Any]]:
        return [{"catalogue": e.catalogue, "edition": e.label} | item.as_json() for e, item in self.items]

    def as_sections(self) -> list[ReportSection]:
        rows = [[str(edition), item.place, item.kind, item.label, item.why] for edition, item in self.items]
        table = ReportTable(("Edition", "Where", "Kind", "Title", "Why"), rows)
        return make_sections((HEADING, [*map(Paragraph, self.problems), table]))


def find_new_items(workspace: Workspace, earlier: Mapping[tuple[str, str], Sequence[str]]) -> NewItems:
    """Compare each catalogue and edition, which are the keys, with the labels of its earlier editions."""
    found = NewItems()
    for (catalogue, label), labels in earlier.items():
        edition, *others = (workspace.edition(catalogue, own) for own in (label, *labels))
        items = found.read(edition, list_items)
        for other in others:
            if any(item.state is not ItemState.USED for item in items):
                items = _drop_matched(items, found.read(other, list_printed))
        found.items += [(edition, item) for item in items if item.state is not ItemState.USED]
    return found


def _drop_matched(items: list[ListedItem], old: Sequence[ListedItem]) -> list[ListedItem]:
    """Pair items one to one, the most alike first, and return those that are left without a partner."""
    pairs = [(_measure_likeness(a, b), k, j) for k, a in enumerate(items) for j, b in enumerate(old)]
    partners: dict[int, int] = {}
    for _, k, j in sorted((pair for pair in pairs if pair[0] >= SAME_WORDS_SHARE), reverse=True):
        if k not in partners and j not in partners.values():
            partners[k] = j
    return [item for k, item in enumerate(items) if k not in partners]


def _measure_likeness(one: ListedItem, other: ListedItem) -> float:
    """Return the Jaccard index of their words, raised if they have one title: all values may be revised."""
    if (one.kind is ItemKind.TABLE) != (other.kind is ItemKind.TABLE):
        return 0.0
    both = one.words | other.words
    shared = len(one.words & other.words) / len(both) if both else 1.0
    return shared + SAME_TITLE_BONUS * (one.title == other.title != "")
