"""The actions on one table or figure, and how they are saved in the edition's `edition.toml`."""

from typing import Any, Literal

from pydantic import BaseModel

from beltdata.errors import InputError
from beltpipe.paths import Edition, Workspace
from beltpipe.review.editor import edit_file
from beltpipe.specs.curves import Along
from beltpipe.specs.edition import EditionSpec, TableHint, document_hash, load_edition
from beltpipe.specs.editions import list_labels
from beltpipe.specs.figure_hints import Calibration, Edges, FigureHint, Pair
from beltpipe.specs.tables import Scalar
from beltpipe.workspace.hint_descriptions import HintEntry, describe_hint

# Keys whose entries each say who gave them, and `page`, which comes with any of them.
_LISTS = ("lines", "areas", "ignore", "parts", "labels", "zones", "follow", "placed", "page")


class HintAction(BaseModel):
    """What a person asks for. Each kind of action uses a few of the fields."""

    do: str
    by: str = ""
    page: int = 1
    box: Edges = (0, 0, 0, 0)
    points: tuple[Pair, ...] = ()
    shape: int = 0  # a line or zone, by its place in the figure's view
    name: str = ""
    # If another line or zone has the name: refuse, swap their names, or let both have it.
    taken: Literal["refuse", "swap", "share"] = "refuse"
    axes: dict[Along, Calibration] = {}
    keys: dict[str, Scalar] = {}
    entry: int = 0  # a hint, by its place in the view's list


def list_entries(edition: Edition, name: str, hint: TableHint | FigureHint) -> list[HintEntry]:
    """All that `edition.toml` says of one table or figure."""
    spec, entries = load_edition(edition), describe_hint(hint)
    if name in spec.dropped and isinstance(hint, TableHint):
        entries.append(HintEntry("said that it is not printed", hint.by.get("dropped", ""), "dropped"))
    if label := spec.carry_over.get(name):
        entries.append(HintEntry(f"kept from edition {label}", hint.by.get("carry_over", ""), "carry_over"))
    return entries


def hints_view(edition: Edition, name: str, hint: TableHint | FigureHint) -> dict[str, Any]:
    entries, labels = (
        list_entries(edition, name, hint),
        list_labels(Workspace(edition.root), edition.catalogue),
    )
    return {
        "hints": [entry._asdict() for entry in entries],
        "is_set_aside": any(entry.key in ("dropped", "carry_over", "absent") for entry in entries),
        "other_editions": [label for label in labels if label != edition.label],
    }


def apply_common_action(edition: Edition, name: str, hint: TableHint | FigureHint, action: HintAction) -> str:
    """Remove a hint, or say that the table or figure is absent or is kept from another edition."""
    if action.do == "keep":
        if action.name not in hints_view(edition, name, hint)["other_editions"]:
            raise InputError(f"{edition.catalogue} has no other edition {action.name!r}.")
        save_hint(edition, name, hint, action.by, carry_over=action.name)
        return f"Kept from edition {action.name}"
    if action.do == "absent":
        key = "dropped" if isinstance(hint, TableHint) else "absent"
        save_hint(edition, name, type(hint)(), action.by, **{key: True})
        return "Said that it is not printed"
    entries = list_entries(edition, name, hint)
    if action.do != "remove" or not 0 <= action.entry < len(entries):
        raise InputError(f"There is no such action or hint: {action.do}.")
    entry = entries[action.entry]
    given = getattr(hint, entry.key, None)
    if isinstance(given, dict):
        rest: Any = {key: value for key, value in given.items() if key != entry.entry}
    else:
        rest = (
            None if entry.entry is None else [each for k, each in enumerate(given or ()) if k != entry.entry]
        )
    save_hint(edition, name, hint, "", **{entry.key: rest})
    return f"Removed: {entry.what}"


def save_hint(edition: Edition, name: str, hint: TableHint | FigureHint, by: str, **changes: Any) -> None:
    """Write the hint with `changes`, of which None removes a key, bound to the edition's PDF.

    `carry_over` and `dropped` go to their own sections. `by` is recorded for each key whose value has none.
    """
    section, model = ("tables", TableHint) if isinstance(hint, TableHint) else ("figures", FigureHint)
    givers = hint.by | {
        key: by if value is not None else "" for key, value in changes.items() if key not in _LISTS
    }
    fields = {key: value for key, value in (dict(hint) | changes).items() if key in model.model_fields}
    fields |= {
        "document": document_hash(edition) or None,
        "by": {key: who for key, who in givers.items() if who},
    }
    given = {key: value for key, value in fields.items() if value is not None}
    written = model.model_validate(given).model_dump(mode="json", exclude_defaults=True)

    def alter(data: dict[str, Any]) -> None:
        _put(
            data, section, {**data.get(section, {}), name: written if written.keys() - {"document"} else None}
        )
        if "carry_over" in changes:
            _put(data, "carry_over", {**data.get("carry_over", {}), name: changes["carry_over"]})
        if "dropped" in changes:
            others = [other for other in data.pop("dropped", []) if other != name]
            data |= {"dropped": names} if (names := others + [name] * bool(changes["dropped"])) else {}

    edit_file(edition.hints, EditionSpec, alter)


def _put(data: dict[str, Any], key: str, entries: dict[str, Any]) -> None:
    """Set a section, without what says nothing."""
    data[key] = {name: said for name, said in entries.items() if said}
    if not data[key]:
        del data[key]
