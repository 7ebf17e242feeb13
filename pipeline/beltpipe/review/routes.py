"""The workbench's JSON routes. The chart reader and the drafter are imported when first needed."""

from collections.abc import Callable, Mapping, Sequence
from inspect import signature
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, current_app, g, request
from pydantic import ConfigDict, TypeAdapter, validate_call

from beltdata.errors import InputError
from beltpipe.review import cells, pages, tables
from beltpipe.review.confinement import find_edition
from beltpipe.review.editor import hash_files, spec_files

Answer = dict[str, Any]
Actions = Mapping[str, Callable[..., str]]

api = Blueprint("api", __name__)
within = Blueprint("edition", __name__, url_prefix="/editions/<catalogue>/<label>")
api.register_blueprint(within)


@api.before_request
def take_fields() -> None:
    """Gather the request's fields: those of its query or body, and the edition, name or page in its path."""
    sent = request.json if request.method == "POST" else request.args.to_dict()
    g.bench, g.client = current_app.config["BENCH"], request.headers.get("X-Client", "")
    g.fields = TypeAdapter(Answer).validate_python(sent) | (place := request.view_args or {})
    if "label" in place:
        g.edition = find_edition(g.bench.workspace, place.pop("catalogue"), place.pop("label"))
        g.fields["edition"] = g.edition


def _call(function: Callable[..., Any]) -> Any:
    """Call it with the fields that it has parameters for, each checked against its annotation."""
    fields = {name: g.fields[name] for name in signature(function).parameters if name in g.fields}
    return validate_call(config=ConfigDict(allow_inf_nan=False))(function)(**fields)


def _show(view: Callable[..., Answer]) -> Answer:
    """The files' hashes are taken first, so that an edit made meanwhile counts as not seen."""
    with g.bench.editor.lock:
        return {"seen": hash_files(g.edition), **_call(view)}


def _act(paths: Sequence[Path], list_actions: Callable[..., Actions]) -> Answer:
    """Run the action that the field `do` names, which writes those files, as one transaction."""
    seen = TypeAdapter(dict[str, str]).validate_python(g.fields.get("seen"))
    with g.bench.editor.transaction(g.client, paths, seen) as transaction:
        if not (action := _call(list_actions).get(str(g.fields.get("do")))):
            raise InputError(f"There is no such action here: {g.fields.get('do')}.")
        transaction.summary = _call(action)
    return state() | {"said": transaction.summary}


@api.get("/state")
def state() -> Answer:
    return dict(g.bench.state(g.client))


@api.get("/number")
def number() -> Answer:
    return {"number": _call(cells.parse_typed_number)}


@api.get("/changes")
def changes() -> Answer:
    from beltpipe.review.changes import changes_view

    return changes_view(g.bench)


@within.get("/pages/<int:page>")
def page_facts(page: int) -> Answer:
    document = pages.open_pdf(g.edition)
    return {"box": document.page(page).box, "count": document.page_count}


@within.get("/pages/<int:page>/picture")
def picture(page: int) -> Response:
    return Response(_call(pages.render_png), mimetype="image/png")


@within.get("/pages/<int:page>/snap")
def snap(page: int) -> Answer:
    return {"position": _call(pages.snap_to_tick)}


@within.route("/cell", methods=["GET", "POST"])
def cell() -> Answer:
    paths = [g.edition.settled, g.edition.errata]
    return _act(paths, cells.list_actions) if request.method == "POST" else _show(cells.cell_view)


@within.route("/tables/<subject>", methods=["GET", "POST"])
def table(subject: str) -> Answer:
    paths = [g.edition.hints, g.edition.settled]
    return _act(paths, tables.list_actions) if request.method == "POST" else _show(tables.table_view)


@within.route("/figures/<subject>", methods=["GET", "POST"])
def figure(subject: str) -> Answer:
    from beltpipe.review.figure_actions import list_actions
    from beltpipe.review.figures import figure_view

    paths = [g.edition.hints, g.edition.specs / "curves.toml"]
    return _act(paths, list_actions) if request.method == "POST" else _show(figure_view)


@within.route("/document", methods=["GET", "POST"])
def document() -> Answer:
    from beltpipe.review.document import ACTIONS, document_view

    paths = [g.edition.hints, *spec_files(g.edition)]
    return _act(paths, lambda: ACTIONS) if request.method == "POST" else _show(document_view)


@within.get("/document/form")
def item_form() -> Answer:
    from beltpipe.review.document import form_view

    return _show(form_view)


@api.post("/<any(undo, redo):step>")
def undo(step: str) -> Answer:
    summary = g.bench.editor.step(g.client, is_redo=step == "redo")
    return state() | {"said": f"{step.capitalize()}ne: {summary}"}


@api.post("/build")
def build() -> Answer:
    with g.bench.editor.lock:
        g.bench.builder.start()
    return state()


@api.post("/publish")
def publish() -> Answer:
    return dict(_call(g.bench.publish))
