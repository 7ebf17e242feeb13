"""The workbench's JSON routes. The chart reader and the drafter are imported when first needed."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

from flask import Blueprint, Response, current_app, request
from pydantic import BaseModel, BeforeValidator, FiniteFloat, Json

from beltdata.errors import InputError
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.review.bench import Bench
from beltpipe.review.cells import CellState, ErratumForm, typed_number, write_decisions
from beltpipe.review.confinement import find_edition, open_pdf
from beltpipe.review.editor import hash_files, spec_files
from beltpipe.review.hints import HintAction
from beltpipe.review.pages import check_has_ink, render_png, snap_to_tick
from beltpipe.review.queue import Target
from beltpipe.review.tables import apply_table_action, table_view
from beltpipe.specs.curves import Along
from beltpipe.views.spelling import counted

Answer = dict[str, Any]
Edges = Annotated[
    tuple[FiniteFloat, FiniteFloat, FiniteFloat, FiniteFloat], BeforeValidator(lambda text: text.split(","))
]

api = Blueprint("api", __name__)
_EDITION = "/editions/<catalogue>/<label>"


class PictureQuery(BaseModel):
    box: Edges
    zoom: FiniteFloat = 2


class Click(BaseModel):
    x: FiniteFloat
    y: FiniteFloat
    radius: FiniteFloat
    axis: Along


class TargetQuery(BaseModel):
    spot: Json[Target]


class Seen(BaseModel):
    seen: dict[str, str]  # the stamps of the files as the page last had them


class CellAction(BaseModel):
    do: Literal["accept", "correct", "erratum", "withdraw"]
    spot: Target
    by: str = ""
    corrected: str = ""
    erratum: ErratumForm | None = None


class Acceptances(BaseModel):
    spots: list[Target]
    by: str = ""


class Boxed(BaseModel):
    page: int
    bbox: Edges
    kind: Literal["table", "chart"]


class DocumentAction(BaseModel):
    do: Literal["adopt", "leave_out", "rename"]
    by: str = ""
    form: dict[str, Any] = {}
    name: str = ""
    page: int = 1
    bbox: Box = (0, 0, 0, 0)
    maker: str = ""
    title: str = ""


class SignOff(BaseModel):
    digest: str
    reviewer: str
    note: str = ""


def _bench() -> Bench:
    bench: Bench = current_app.config["BENCH"]
    return bench


def _edition(catalogue: str, label: str) -> Edition:
    return find_edition(_bench().workspace, catalogue, label)


def _client() -> str:
    """Each tab has its own undo."""
    return request.headers.get("X-Client", "")


def _with_stamps(edition: Edition, view: Callable[[], Answer]) -> Answer:
    """The stamps are taken first, so that an edit made while the view is worked out counts as not seen."""
    with _bench().editor.lock:
        return {"seen": hash_files(edition), **view()}


def _transact(paths: Sequence[Path], act: Callable[[], str]) -> Answer:
    """Run an action that writes those files and returns its summary, as one transaction."""
    with _bench().editor.transaction(_client(), paths, Seen.model_validate(request.json).seen) as transaction:
        transaction.summary = act()
    return state() | {"said": transaction.summary}


@api.get("/state")
def state() -> Answer:
    return _bench().state(_client())


@api.get("/contents")
def contents() -> Answer:
    return {"editions": _bench().contents()}


@api.get("/number")
def number() -> Answer:
    return {"number": typed_number(request.args["text"])}


@api.get("/changes")
def changes() -> Answer:
    from beltpipe.review.changes import changes_view

    _bench().check_candidate()
    return changes_view(_bench())


@api.get(f"{_EDITION}/pages/<int:page>")
def page_facts(catalogue: str, label: str, page: int) -> Answer:
    document = open_pdf(_edition(catalogue, label))
    return {"box": document.page(page).box, "count": document.page_count}


@api.get(f"{_EDITION}/pages/<int:page>/picture")
def picture(catalogue: str, label: str, page: int) -> Response:
    asked = PictureQuery.model_validate(request.args.to_dict())
    png = render_png(open_pdf(_edition(catalogue, label)), page, asked.box, asked.zoom)
    return Response(png, mimetype="image/png")


@api.get(f"{_EDITION}/pages/<int:page>/snap")
def snap(catalogue: str, label: str, page: int) -> Answer:
    click, document = Click.model_validate(request.args.to_dict()), open_pdf(_edition(catalogue, label))
    return {"position": snap_to_tick(document, page, click.x, click.y, click.axis, click.radius)}


@api.get(f"{_EDITION}/cell")
def cell(catalogue: str, label: str) -> Answer:
    edition, target = _edition(catalogue, label), TargetQuery.model_validate(request.args.to_dict()).spot
    return _with_stamps(edition, lambda: CellState(edition, target).view())


@api.get(f"{_EDITION}/tables/<name>")
def table(catalogue: str, label: str, name: str) -> Answer:
    edition = _edition(catalogue, label)
    return _with_stamps(edition, lambda: table_view(edition, name))


@api.get(f"{_EDITION}/figures/<name>")
def figure(catalogue: str, label: str, name: str) -> Answer:
    from beltpipe.review.figures import figure_view

    edition = _edition(catalogue, label)
    return _with_stamps(edition, lambda: figure_view(edition, name))


@api.get(f"{_EDITION}/document")
def document(catalogue: str, label: str) -> Answer:
    from beltpipe.review.document import document_view

    edition = _edition(catalogue, label)
    return _with_stamps(edition, lambda: document_view(edition, request.args.get("page", type=int)))


@api.get(f"{_EDITION}/document/form")
def item_form(catalogue: str, label: str) -> Answer:
    from beltpipe.draft.adoption import propose_item

    edition, item = _edition(catalogue, label), Boxed.model_validate(request.args.to_dict())
    check_has_ink(edition, item.page, item.bbox)
    return _with_stamps(
        edition, lambda: {"form": propose_item(edition, item.kind, item.page, item.bbox).model_dump()}
    )


@api.post(f"{_EDITION}/document")
def change_specs(catalogue: str, label: str) -> Answer:
    from beltpipe.draft.adoption import ItemForm
    from beltpipe.review.document import adopt, leave_out, rename_catalogue

    edition, asked = _edition(catalogue, label), DocumentAction.model_validate(request.json)
    actions = {
        "adopt": lambda: adopt(edition, ItemForm.model_validate(asked.form), asked.by),
        "leave_out": lambda: leave_out(edition, asked.name, asked.page, asked.bbox, asked.by),
        "rename": lambda: rename_catalogue(edition, asked.maker, asked.title),
    }
    return _transact([edition.hints, *spec_files(edition)], actions[asked.do])


@api.post(f"{_EDITION}/cell")
def decide_cell(catalogue: str, label: str) -> Answer:
    edition, asked = _edition(catalogue, label), CellAction.model_validate(request.json)

    def act() -> str:
        cell, by = CellState(edition, asked.spot), asked.by.strip()
        if asked.do == "erratum":
            return cell.report(ErratumForm.model_validate(asked.erratum), by)
        if asked.do == "withdraw":
            return cell.withdraw()
        return cell.settle(asked.corrected if asked.do == "correct" else None, by)

    return _transact([edition.settled, edition.errata], act)


@api.post(f"{_EDITION}/tables/<name>/accept")
def accept_doubts(catalogue: str, label: str, name: str) -> Answer:
    edition, asked = _edition(catalogue, label), Acceptances.model_validate(request.json)

    def act() -> str:
        doubted = [each["doubt"] for each in table_view(edition, name)["findings"]]
        if not asked.spots or any(spot.model_dump() not in doubted for spot in asked.spots):
            raise InputError("Tick some of the readings that are in doubt.")
        write_decisions(edition, asked.spots, asked.by.strip())
        return f"Accepted {counted(len(asked.spots), 'reading')}"

    return _transact([edition.settled], act)


@api.post(f"{_EDITION}/tables/<name>")
def help_table(catalogue: str, label: str, name: str) -> Answer:
    edition, action = _edition(catalogue, label), HintAction.model_validate(request.json)
    return _transact([edition.hints], lambda: apply_table_action(edition, name, action))


@api.post(f"{_EDITION}/figures/<name>")
def help_figure(catalogue: str, label: str, name: str) -> Answer:
    from beltpipe.review.figure_actions import FigureEditor

    edition, action = _edition(catalogue, label), HintAction.model_validate(request.json)
    return _transact([edition.hints], lambda: FigureEditor(edition, name, action).apply())


@api.post("/<any(undo, redo):step>")
def undo(step: str) -> Answer:
    summary = _bench().editor.step(_client(), is_redo=step == "redo")
    return state() | {"said": f"{step.capitalize()}ne: {summary}"}


@api.post("/build")
def build() -> Answer:
    with _bench().editor.lock:
        _bench().builder.start()
    return state()


@api.post("/publish")
def publish() -> Answer:
    asked = SignOff.model_validate(request.json)
    return _bench().publish(asked.digest, asked.reviewer, asked.note)
