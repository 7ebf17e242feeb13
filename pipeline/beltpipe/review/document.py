"""A document's pages with the inventory on them, and the actions that bring an item into the specs."""

from collections.abc import Callable
from typing import Any, Literal

from beltdata.errors import InputError
from beltpipe.draft.adoption import ItemForm, adopt_item, propose_item
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.review.editor import edit_file, replace_records
from beltpipe.review.hints import HintEditor
from beltpipe.review.pages import QueryBox, check_has_ink
from beltpipe.specs.curves import CurveSpecs, load_curves
from beltpipe.specs.edition import CatalogueSpec, TableHint, load_catalogue, load_edition
from beltpipe.specs.errata import load_errata
from beltpipe.specs.figure_hints import FigureHint
from beltpipe.specs.rules import RulesSpec
from beltpipe.specs.tables import TablesSpec, load_tables
from beltpipe.stages.usage import list_items


def document_view(edition: Edition, page: int | None = None) -> dict[str, Any]:
    """The items of one page; by default, of the first that has a pending one."""
    marks = [*load_tables(edition).pending.values(), *load_curves(edition).pending.values()]
    pending = sorted({mark.page for mark in marks})
    page = page or next(iter(pending), 1)
    return {
        **load_catalogue(edition).model_dump(include={"maker", "title"}),
        "page": page,
        "items": [item.as_json() for item in list_items(edition, [page])],
        "pending_pages": pending,
    }


def form_view(edition: Edition, kind: Literal["table", "chart"], page: int, bbox: QueryBox) -> dict[str, Any]:
    check_has_ink(edition, page, bbox)
    return {"form": propose_item(edition, kind, page, bbox).model_dump()}


def adopt(edition: Edition, form: ItemForm, by: str = "") -> str:
    """Write the form's spec, and bind its hint to the document and to the person."""
    check_has_ink(edition, form.page, form.bbox)
    was_pending = set(load_curves(edition).pending)
    adopt_item(edition, form)
    hints = load_edition(edition)
    if form.kind == "table":
        hint = hints.tables.get(form.name, TableHint())
        parts = [part.model_copy(update={"by": by}) for part in hint.parts]
        HintEditor(edition, form.name, hint, by).save(parts=parts)
        return f"Adopted the table {form.name}"
    given = hints.figures[form.name]
    # A figure that was left out has kept its calibration and names, which follow it to its new name.
    for old in (was_pending - {form.name, *load_curves(edition).pending}) & set(hints.figures):
        given = hints.figures[old] | given
        HintEditor(edition, old, FigureHint()).save()
    figure = FigureHint.model_validate(given)
    HintEditor(edition, form.name, figure, by).save(region=figure.region, x_axis=figure.x_axis)
    return f"Adopted the chart {form.name}"


def leave_out(edition: Edition, name: str, page: int, bbox: Box, by: str = "") -> str:
    """Mark a spec as pending, so that it is not in the bundle and can be adopted anew."""
    mark = {"page": page, "bbox": [round(edge, 1) for edge in bbox], "why": f"{by or 'a person'} left it out"}
    if name not in load_tables(edition).tables:
        load_curves(edition).check_figure(name)
        edit_file(
            edition.specs / "curves.toml", CurveSpecs, lambda s: s["figures"][name].update(pending=mark)
        )
        return f"Left {name} out"
    if any(erratum.table == name for erratum in load_errata(edition)):
        raise InputError(f"The table {name} has errata. Withdraw them first.")
    edit_file(edition.specs / "tables.toml", TablesSpec, lambda s: s["tables"][name].update(pending=mark))
    replace_records(
        edition.rules, RulesSpec, "rules", lambda rule: name in (rule.get("table"), rule.get("join"))
    )
    HintEditor(edition, name, TableHint()).save(dropped=None, carry_over=None)
    return f"Left {name} out"


def rename_catalogue(edition: Edition, maker: str, title: str) -> str:
    if not all((names := {"maker": maker.strip(), "title": title.strip()}).values()):
        raise InputError("Give the maker and the title: every result cites both.")
    edit_file(edition.specs / "catalogue.toml", CatalogueSpec, lambda data: data.update(names))
    return "Named the catalogue"


ACTIONS: dict[str, Callable[..., str]] = {"adopt": adopt, "leave_out": leave_out, "rename": rename_catalogue}
