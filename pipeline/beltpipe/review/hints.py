"""The edits that help with one table or figure, all in the edition's `edition.toml`."""

from typing import Any, Literal

from pydantic import BaseModel

from beltpipe.paths import Edition, Workspace
from beltpipe.review.editor import Edit
from beltpipe.specs.curves import load_curves
from beltpipe.specs.edition import EditionSpec, TableHint, load_edition
from beltpipe.specs.editions import labels_of
from beltpipe.specs.figure_hints import FigureHint
from beltpipe.specs.loading import check_names
from beltpipe.specs.tables import load_tables
from beltpipe.workspace.hint_words import DEEDS

Section = Literal["tables", "figures"]


class Help(BaseModel):
    """All that `edition.toml` says of one table or figure."""

    hint: dict[str, Any] = {}
    carry_over: str = ""
    dropped: bool = False


def help_in(spec: EditionSpec, section: Section, name: str) -> Help:
    given = getattr(spec, section).get(name, {})
    return Help(
        hint=_tidied(section, given),
        carry_over=spec.carry_over.get(name, ""),
        dropped=section == "tables" and name in spec.dropped,
    )


def help_view(edition: Edition, section: Section, name: str) -> dict[str, Any]:
    labels = labels_of(Workspace(edition.root), edition.catalogue)
    given = help_in(load_edition(edition), section, name)
    return {
        "help": given.model_dump(),
        "deeds": [deed._asdict() for deed in DEEDS[section](given.hint)],
        "other_editions": [label for label in labels if label != edition.label],
    }


def helping(edition: Edition, section: Section, name: str, wanted: Help) -> Edit:
    known = load_tables(edition).tables if section == "tables" else load_curves(edition).figures
    check_names(edition.hints, section.removesuffix("s"), [name], known)
    hint = _tidied(section, wanted.hint)

    def alter(data: dict[str, Any]) -> None:
        _put(data, section, {**data.get(section, {}), name: hint})
        _put(data, "carry_over", {**data.get("carry_over", {}), name: wanted.carry_over})
        if section == "tables" and wanted.dropped != (name in data.get("dropped", [])):
            _put(data, "dropped", sorted({name} ^ set(data.get("dropped", []))))

    return Edit(edition.hints, EditionSpec, alter)


def _tidied(section: Section, hint: object) -> dict[str, Any]:
    model = TableHint if section == "tables" else FigureHint
    return model.model_validate(hint).model_dump(mode="json", exclude_defaults=True)


def _put(data: dict[str, Any], key: str, entries: dict[str, Any] | list[str]) -> None:
    """What says nothing is left out."""
    data[key] = (
        {name: said for name, said in entries.items() if said} if isinstance(entries, dict) else entries
    )
    if not data[key]:
        del data[key]
