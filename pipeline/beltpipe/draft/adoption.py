"""Adopting a table or chart of an edition: a form is proposed, a person edits it, and its spec is written."""

import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, Self

import tomlkit
from pydantic import Field, ValidationError, model_validator

from beltdata.errors import InputError
from beltdata.text.delimited import read_text
from beltdata.text.files import write_whole
from beltpipe.draft import writing
from beltpipe.draft.column_types import Settings
from beltpipe.draft.figures import DraftedFigure, propose_figure
from beltpipe.draft.identity import find_trade_marks
from beltpipe.draft.printed import find_tables
from beltpipe.draft.table_model import UndraftableError
from beltpipe.draft.tables import RESERVED_NAMES, DraftedTable, TableDrafter, name_tables
from beltpipe.draft.trial import round_outward
from beltpipe.figures.failures import PageBox
from beltpipe.figures.pages import read_charts
from beltpipe.inventory import Item, ItemKind, take_inventory
from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.curves import CurveSpecs, load_curves
from beltpipe.specs.edition import EditionSpec, PartHint, check_pdf, decimal_mark, load_edition
from beltpipe.specs.loading import Name, Spec, describe_fault
from beltpipe.specs.tables import Pending, TablesSpec, load_tables
from beltpipe.stages.extract.sources.document import list_filled
from beltpipe.stages.extract.sources.pdf import PdfSource
from beltpipe.tables.reader import checked_pages

_SAMPLE_CELLS = 3
# Two boxes are of one item if this share of the smaller lies in the other.
_SAME_PLACE_SHARE = 0.5


class FormField(Spec):
    """A table's column; or a chart's `x`, `y` or `line`, which with no name means that it has one line."""

    id: str
    name: Name | Literal[""]
    unit: str = ""
    key: bool = False
    title: str = ""  # the printed heading, or the axis title
    sample: list[str] = Field(default_factory=list)


class ItemForm(Spec):
    kind: Literal["table", "curves", "zones"]
    page: int
    bbox: Box
    name: Name
    title: str
    fields: list[FormField]
    names: list[str] = Field(default_factory=list)  # of the zones or lines; none, for those that are printed
    why: str = ""  # why it is pending

    @model_validator(mode="after")
    def _check(self) -> Self:
        names = [own.name for own in self.fields if own.name or own.id != "line" or self.kind == "table"]
        if not all(names) or len(set(names)) < len(names):
            raise ValueError("each column or axis needs a name of its own")
        return self


def propose_item(edition: Edition, kind: Literal["table", "chart"], page: int, bbox: Box) -> ItemForm:
    """Propose the form for the item in a box, under the name of its pending spec if it has one."""
    _check_place(edition, page, bbox)
    pending = _find_pending(edition, kind, page, bbox)
    taken = _taken_names(edition)
    if kind == "table":
        table = _propose_table(edition, page, bbox)
        (name,) = name_tables([table], find_trade_marks(edition.pdf), taken)
        about = {"kind": kind, "title": table.proposal.settings["title"], "fields": _table_fields(table)}
    else:
        name, figure = _propose_figure(edition, page, bbox)
        about = _figure_form(figure)
    name, why = next(((own, mark.why) for own, mark in pending.items()), (name, ""))
    return ItemForm.model_validate(about | {"page": page, "bbox": bbox, "name": name, "why": why})


def adopt_item(edition: Edition, form: ItemForm) -> list[Path]:
    """Write the form's spec in the place of any pending one, and its hint. Returns the files that changed."""
    _check_place(edition, form.page, form.bbox)
    is_table = form.kind == "table"
    pending = _find_pending(edition, "table" if is_table else "chart", form.page, form.bbox)
    if form.name in {*_taken_names(edition), *RESERVED_NAMES} - set(pending):
        raise InputError(f"{edition.catalogue} already has something named {form.name}. Choose another name.")
    path = edition.specs / ("tables.toml" if is_table else "curves.toml")
    specs, hints = _parse(path), _parse(edition.hints)
    for section in ("tables",) if is_table else ("figures", "curves", "zones"):
        for name in pending:
            specs.get(section, {}).pop(name, None)
    if is_table:
        table = _fill_table(_propose_table(edition, form.page, form.bbox), form)
        for state, wordings in writing.find_states([table]).items():
            if state not in specs.get("states", {}):
                specs.setdefault("states", tomlkit.table())[state] = wordings
        lines, hint = (
            writing.table_lines(form.name, table),
            table.hint.model_dump(mode="json", exclude_defaults=True),
        )
    else:
        figure = _fill_figure(_propose_figure(edition, form.page, form.bbox)[1], form)
        lines, hint = writing.figure_lines(form.name, figure), figure.hint
    section = hints.setdefault("tables" if is_table else "figures", tomlkit.table(is_super_table=True))
    section.setdefault(form.name, tomlkit.table()).update(hint)
    texts = {
        path: tomlkit.dumps(specs).rstrip() + "\n\n" + "\n".join(lines) + "\n",
        edition.hints: tomlkit.dumps(hints),
    }
    _check_text(texts[path], TablesSpec if is_table else CurveSpecs)
    _check_text(texts[edition.hints], EditionSpec)
    for file, text in texts.items():
        write_whole(file, text.lstrip())
    return list(texts)


def _check_place(edition: Edition, page: int, bbox: Box) -> None:
    check_pdf(edition)
    if not edition.pdf.exists():
        raise InputError(f"{edition} has no PDF, and only the items of a PDF can be adopted.")
    checked_pages(edition.pdf, [page])
    if min(boxes.size(bbox)) <= 0:
        raise InputError("a box is [x0, top, x1, bottom], with x0 < x1 and top < bottom.")


def _parse(path: Path) -> tomlkit.TOMLDocument:
    return tomlkit.parse(read_text(path) if path.exists() else "")


def _check_text(text: str, model: type[Spec]) -> None:
    try:
        model.model_validate(tomllib.loads(text))
    except ValidationError as error:
        raise InputError(f"Nothing was written. {describe_fault(error.errors()[0])}.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"Nothing was written: the spec cannot be added to its file's layout ({error})."
        ) from None


def _find_pending(edition: Edition, kind: str, page: int, bbox: Box) -> dict[str, Pending]:
    marks: Mapping[str, Pending] = (load_tables if kind == "table" else load_curves)(edition).pending
    here = (name for name, mark in marks.items() if mark.page == page and _is_at(mark.bbox, bbox))
    return {name: marks[name] for name in [*here][:1]}


def _is_at(one: Box, other: Box) -> bool:
    return boxes.overlap_share(one, other) > _SAME_PLACE_SHARE


def _taken_names(edition: Edition) -> list[str]:
    tables, curves = load_tables(edition), load_curves(edition)
    return [*tables.tables, *tables.pending, *curves.curves, *curves.zones, *curves.figures, *curves.pending]


def _propose_table(edition: Edition, page: int, bbox: Box) -> DraftedTable:
    """The table that the reader found in the box; or else the one that it reads when it is pointed there."""
    parts = (part for hint in load_edition(edition).tables.values() for part in hint.parts)
    pointed = [part.bbox for part in parts if part.action == "point_at" and part.page == page]
    why = "no table could be read in it"
    for own in ([], [round_outward(bbox)]):
        source = PdfSource(edition.pdf, given={page: [*pointed, *own]} if pointed or own else {})
        printed, shapeless = find_tables(source, source.blocks_on([page]))
        why = next((left.why for left in shapeless if left.bbox and _is_at(left.bbox, bbox)), why)
        inside = [table for table in printed if _is_at(table.bbox, bbox)]
        table = max(inside, key=lambda table: boxes.area(boxes.intersection(table.bbox, bbox)), default=None)
        if table and (
            own or boxes.area(table.bbox) > _SAME_PLACE_SHARE * boxes.area(bbox) or len(inside) > 1
        ):
            drafter = TableDrafter(source, printed, decimal_mark(edition))
            try:
                draft = drafter.propose([table])
            except UndraftableError as error:
                why = str(error)
                continue
            drafter.prove(draft, by_box=True)  # what stops it is for the build to tell
            points = [PartHint(action="point_at", page=page, bbox=box) for box in own]
            return replace(draft, hint=draft.hint.model_copy(update={"parts": [*points, *draft.hint.parts]}))
    raise InputError(
        f"{edition}, page {page}, box {[round(edge) for edge in bbox]}: {why}. Box the whole table."
    )


def _table_fields(table: DraftedTable) -> list[Settings]:
    return [
        {
            "id": column.name,
            "name": column.name,
            "unit": column.settings.get("unit", ""),
            "key": column.settings.get("key", False),
            "title": column.heading,
            "sample": [cell.text for cells in column.cells.values() for cell in list_filled(cells)][
                :_SAMPLE_CELLS
            ],
        }
        for column in table.proposal.columns
    ]


def _fill_table(table: DraftedTable, form: ItemForm) -> DraftedTable:
    """Give the proposed columns the names, units and keys of the form."""
    fields, proposal = {own.id: own for own in form.fields}, table.proposal
    if set(fields) != {column.name for column in proposal.columns}:
        raise InputError("The form is not that of this table's columns. Open the item again.")
    for column in list(proposal.columns):
        own, given = fields[column.name], column.settings
        given |= {"unit": own.unit, "key": own.key}
        if "same_as" in given:
            given["same_as"] = fields[given["same_as"]].name
        if own.key and given.pop("optional", False):
            given["merged"] = True
        column.name, column.settings = (
            own.name,
            {word: to for word, to in given.items() if to is not False and to != ""},
        )
        if given.get("counter") and not own.key:
            proposal.columns.remove(column)
    proposal.settings["title"] = form.title or proposal.settings["title"]
    return table


def _propose_figure(edition: Edition, page: int, bbox: Box) -> tuple[str, DraftedFigure]:
    """With the horizontal axis as x. The words read in a doubted picture are often junk, so none is used."""
    chart = next((own for own in read_charts(edition.pdf, page).charts if _is_at(own.bbox, bbox)), None)
    chart = None if chart and chart.kind == "raster" and chart.all_doubts else chart
    title = next((item.title for item in take_inventory(edition.pdf, [page]) if _is_at(item.bbox, bbox)), "")
    unread = Item(ItemKind.CHART, page, bbox, title)
    name, figure = propose_figure(chart or unread, find_trade_marks(edition.pdf), _taken_names(edition))
    if chart and not chart.x.horizontal:
        figure.spec |= {"x": figure.spec["y"], "y": figure.spec["x"]}
    return name, figure


def _figure_form(figure: DraftedFigure) -> dict[str, Any]:
    line = next(iter(figure.spec.get("parameters", [])), {"name": ""})
    fields = [
        {
            "id": own,
            "name": given["name"],
            "unit": given.get("unit", ""),
            "title": "".join(given.get("titles", [])),
        }
        for own, given in (("x", figure.spec["x"]), ("y", figure.spec["y"]), ("line", line))
    ]
    names = figure.spec.get("names") or line.get("values", [])
    return {"kind": figure.section, "title": figure.spec["title"], "fields": fields, "names": names}


def _fill_figure(figure: DraftedFigure, form: ItemForm) -> DraftedFigure:
    """Give the proposed figure the axes and names of the form, and a hint that finds it by its box."""
    fields = {own.id: own for own in form.fields}
    if not {"x", "y"} <= set(fields):
        raise InputError("The form of a chart needs the fields x and y. Open the item again.")
    spec: Settings = {"title": form.title or figure.spec["title"], "section": figure.spec.get("section", "")}
    for axis in "xy":
        own = fields[axis]
        spellings = (
            figure.spec[axis].get("printed_units") if own.unit == figure.spec[axis].get("unit") else []
        )
        spec[axis] = _given(
            {
                "name": own.name,
                "unit": own.unit,
                "titles": [own.title] * bool(own.title),
                "printed_units": spellings,
            }
        )
    if form.kind == "zones":
        spec["names"] = form.names
    elif (line := fields.get("line")) and line.name:
        spec["parameters"] = [_given({"name": line.name, "unit": line.unit, "values": form.names})]
    hint = {"page": form.page, "region": PageBox(form.page, form.bbox).region, "x_axis": "horizontal"}
    return replace(figure, section=form.kind, spec=_given(spec), hint=hint)


def _given(settings: Settings) -> Settings:
    return {word: given for word, given in settings.items() if given}
