"""The actions that tables and figures share, and how a hint is saved in the edition's `edition.toml`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from beltdata.errors import InputError
from beltpipe.paths import Edition, Workspace
from beltpipe.review.editor import edit_file
from beltpipe.specs.edition import EditionSpec, TableHint, document_hash, load_edition
from beltpipe.specs.editions import list_labels
from beltpipe.specs.figure_hints import FigureHint
from beltpipe.workspace.hint_descriptions import HintEntry, describe_hint

# Keys whose entries each say who gave them, and `page`, which comes with any of them.
_LISTS = ("lines", "areas", "ignore", "parts", "labels", "zones", "follow", "placed", "page")


@dataclass
class HintEditor:
    """All that `edition.toml` says of one table or figure. `by` is the person who acts."""

    edition: Edition
    name: str
    hint: TableHint | FigureHint
    by: str = ""

    def view(self) -> dict[str, Any]:
        entries, labels = (
            self._list_entries(),
            list_labels(Workspace(self.edition.root), self.edition.catalogue),
        )
        return {
            "hints": [entry._asdict() for entry in entries],
            "is_set_aside": any(entry.key in ("dropped", "carry_over", "absent") for entry in entries),
            "other_editions": [label for label in labels if label != self.edition.label],
        }

    @property
    def actions(self) -> dict[str, Callable[..., str]]:
        return {"keep": self._keep, "absent": self._set_absent, "remove": self._remove}

    def save(self, **changes: Any) -> None:
        """Write the hint with `changes`, of which None removes a key, bound to the edition's PDF.

        `carry_over` and `dropped` go to their own sections. `by` is recorded for each key that has none.
        """
        name, model = self.name, type(self.hint)
        changed = {key: self.by * (to is not None) for key, to in changes.items() if key not in _LISTS}
        by = {key: who for key, who in (self.hint.by | changed).items() if who}
        fields = dict(self.hint) | changes | {"document": document_hash(self.edition) or None, "by": by}
        given = {
            key: value for key, value in fields.items() if key in model.model_fields and value is not None
        }
        written = model.model_validate(given).model_dump(mode="json", exclude_defaults=True)
        sections = {
            "tables" if model is TableHint else "figures": len(written) > ("document" in written) and written
        }
        sections |= {key: changes[key] for key in changes.keys() & {"carry_over"}}

        def alter(data: dict[str, Any]) -> None:
            for section, said in sections.items():
                data[section] = {
                    key: own for key, own in (data.get(section, {}) | {name: said}).items() if own
                }
            if "dropped" in changes:
                others = [other for other in data.get("dropped", []) if other != name]
                data["dropped"] = others + [name] * bool(changes["dropped"])

        edit_file(self.edition.hints, EditionSpec, alter)

    def _list_entries(self) -> list[HintEntry]:
        spec, entries, by = load_edition(self.edition), describe_hint(self.hint), self.hint.by
        if self.name in spec.dropped and isinstance(self.hint, TableHint):
            entries.append(HintEntry("said that it is not printed", "dropped", by=by.get("dropped", "")))
        if label := spec.carry_over.get(self.name):
            entries.append(HintEntry(f"kept from edition {label}", "carry_over", by=by.get("carry_over", "")))
        return entries

    def _keep(self, name: str) -> str:
        if name not in self.view()["other_editions"]:
            raise InputError(f"{self.edition.catalogue} has no other edition {name!r}.")
        self.save(carry_over=name)
        return f"Kept from edition {name}"

    def _set_absent(self) -> str:
        self.hint = type(self.hint)()
        self.save(**{"dropped" if isinstance(self.hint, TableHint) else "absent": True})
        return "Said that it is not printed"

    def _remove(self, entry: int) -> str:
        """`entry` is the hint's place in the view's list."""
        if not 0 <= entry < len(entries := self._list_entries()):
            raise InputError("There is no such hint.")
        what, key, place, _ = entries[entry]
        # A figure's older forms, which go by name, are dictionaries until a chart is found for it.
        given = getattr(self.hint, key) if place is not None else ()
        rest = {
            k: own
            for k, own in (given.items() if isinstance(given, dict) else enumerate(given))
            if k != place
        }
        self.save(**{key: (rest if isinstance(given, dict) else [*rest.values()]) or None})
        return f"Removed: {what}"
