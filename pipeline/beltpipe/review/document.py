"""A document's pages with the inventory on them, and the actions that bring an item into the specs."""

from typing import Any

from beltdata.errors import InputError
from beltpipe.draft.adoption import ItemForm, adopt_item
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.review.editor import edit_file
from beltpipe.review.hints import save_hint
from beltpipe.review.pages import check_has_ink
from beltpipe.specs.curves import CurveSpecs, load_curves
from beltpipe.specs.edition import CatalogueSpec, TableHint, load_catalogue, load_edition
from beltpipe.specs.errata import load_errata
from beltpipe.specs.figure_hints import FigureHint
from beltpipe.specs.rules import RulesSpec
from beltpipe.specs.tables import TablesSpec, load_tables
from beltpipe.stages.usage import list_items


def document_view(edition: Edition, page: int | None) -> dict[str, Any]:
    """The items of one page; by default, of the first that has a pending one."""
    pending = sorted(
        {
            mark.page
            for specs in (load_tables(edition), load_curves(edition))
            for mark in specs.pending.values()
        }
    )
    page = page or next(iter(pending), 1)
    return {
        **load_catalogue(edition).model_dump(include={"maker", "title"}),
        "page": page,
        "items": [item.as_json() for item in list_items(edition, [page])],
        "pending_pages": pending,
    }


def adopt(edition: Edition, form: ItemForm, by: str) -> str:
    """Write the form's spec, and bind its hint to the document and to the person."""
    check_has_ink(edition, form.page, form.bbox)
    was_pending = set(load_curves(edition).pending)
    adopt_item(edition, form)
    hints = load_edition(edition)
    if form.kind == "table":
        hint = hints.tables.get(form.name, TableHint())
        save_hint(
            edition, form.name, hint, by, parts=[part.model_copy(update={"by": by}) for part in hint.parts]
        )
        return f"Adopted the table {form.name}"
    given = hints.figures[form.name]
    # A figure that was left out has kept its calibration and names, which follow it to its new name.
    for old in (was_pending - {form.name, *load_curves(edition).pending}) & set(hints.figures):
        given = hints.figures[old] | given
        save_hint(edition, old, FigureHint(), by)
    figure = FigureHint.model_validate(given)
    save_hint(edition, form.name, figure, by, region=figure.region, x_axis=figure.x_axis)
    return f"Adopted the chart {form.name}"


def leave_out(edition: Edition, name: str, page: int, bbox: Box, by: str) -> str:
    """Mark a spec as pending, so that it is not in the bundle and can be adopted anew."""
    is_table = name in load_tables(edition).tables
    if not is_table:
        load_curves(edition).check_figure(name)
    elif any(erratum.table == name for erratum in load_errata(edition)):
        raise InputError(f"The table {name} has errata. Withdraw them first.")
    mark = {"page": page, "bbox": [round(edge, 1) for edge in bbox], "why": f"{by or 'a person'} left it out"}

    def drop_rules(data: dict[str, Any]) -> None:
        kept = [rule for rule in data.pop("rules", []) if name not in (rule.get("table"), rule.get("join"))]
        data |= {"rules": kept} if kept else {}

    if is_table:
        edit_file(
            edition.specs / "tables.toml", TablesSpec, lambda data: data["tables"][name].update(pending=mark)
        )
        edit_file(edition.rules, RulesSpec, drop_rules)
        save_hint(edition, name, TableHint(), by, dropped=None, carry_over=None)
    else:
        edit_file(
            edition.specs / "curves.toml", CurveSpecs, lambda data: data["figures"][name].update(pending=mark)
        )
    return f"Left {name} out"


def rename_catalogue(edition: Edition, maker: str, title: str) -> str:
    if not (maker.strip() and title.strip()):
        raise InputError("Give the maker and the title: every result cites both.")
    edit_file(
        edition.specs / "catalogue.toml",
        CatalogueSpec,
        lambda data: data.update(maker=maker.strip(), title=title.strip()),
    )
    return "Named the catalogue"
