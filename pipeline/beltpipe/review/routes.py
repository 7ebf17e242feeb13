"""What the page may ask for, and what it may do. The readers are imported when first needed."""

from typing import Annotated, Any, Literal

from flask import Blueprint, Response, current_app, request
from pydantic import BaseModel, BeforeValidator, FiniteFloat, Json

from beltpipe.paths import Edition
from beltpipe.review.bench import Bench
from beltpipe.review.cells import Erratum, Rulings, Spot, typed_number
from beltpipe.review.confinement import document_of, edition_named
from beltpipe.review.editor import stamps
from beltpipe.review.hints import Help, Section, helping
from beltpipe.review.pages import page_png, snapped
from beltpipe.specs.curves import Along

Answer = dict[str, Any]
Edges = Annotated[
    tuple[FiniteFloat, FiniteFloat, FiniteFloat, FiniteFloat], BeforeValidator(lambda text: text.split(","))
]

api = Blueprint("api", __name__)
_EDITION = "/editions/<catalogue>/<label>"


class Picture(BaseModel):
    box: Edges
    zoom: FiniteFloat = 2


class Click(BaseModel):
    x: FiniteFloat
    y: FiniteFloat
    radius: FiniteFloat
    axis: Along


class SpotQuery(BaseModel):
    spot: Json[Spot]


class Action(BaseModel):
    summary: str  # for the undo button
    seen: dict[str, str]  # the stamps of the files as the page last had them


class Ruling(Action):
    verdict: Literal["accept", "correct", "erratum", "withdraw"]
    spot: Spot
    by: str = ""
    corrected: str = ""
    erratum: Erratum | None = None


class Helping(Action):
    help: Help


class Undoing(BaseModel):
    number: int


class SignOff(BaseModel):
    digest: str
    reviewer: str
    note: str = ""


def _bench() -> Bench:
    bench: Bench = current_app.config["BENCH"]
    return bench


def _edition(catalogue: str, label: str) -> Edition:
    return edition_named(_bench().workspace, catalogue, label)


@api.get("/state")
def state() -> Answer:
    return _bench().state()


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
    return changes_view(_bench().workspace)


@api.get(f"{_EDITION}/pages/<int:page>")
def page_facts(catalogue: str, label: str, page: int) -> Answer:
    document = document_of(_edition(catalogue, label))
    return {"box": document.page(page).box, "count": document.page_count}


@api.get(f"{_EDITION}/pages/<int:page>/picture")
def picture(catalogue: str, label: str, page: int) -> Response:
    asked = Picture.model_validate(request.args.to_dict())
    png = page_png(document_of(_edition(catalogue, label)), page, asked.box, asked.zoom)
    return Response(png, mimetype="image/png")


@api.get(f"{_EDITION}/pages/<int:page>/snap")
def snap(catalogue: str, label: str, page: int) -> Answer:
    click, document = Click.model_validate(request.args.to_dict()), document_of(_edition(catalogue, label))
    return {"position": snapped(document, page, click.x, click.y, click.axis, click.radius)}


# A view takes its stamps first: an edit made while it is worked out then counts as not seen.
@api.get(f"{_EDITION}/cell")
def cell(catalogue: str, label: str) -> Answer:
    edition, spot = _edition(catalogue, label), SpotQuery.model_validate(request.args.to_dict()).spot
    return {"seen": stamps(edition), **Rulings(edition).view(spot)}


@api.get(f"{_EDITION}/tables/<name>")
def table(catalogue: str, label: str, name: str) -> Answer:
    from beltpipe.review.tables import table_view

    edition = _edition(catalogue, label)
    return {"seen": stamps(edition), **table_view(edition, name)}


@api.get(f"{_EDITION}/figures/<name>")
def figure(catalogue: str, label: str, name: str) -> Answer:
    from beltpipe.review.figures import figure_view

    edition = _edition(catalogue, label)
    return {"seen": stamps(edition), **figure_view(edition, name)}


@api.post(f"{_EDITION}/cell")
def rule(catalogue: str, label: str) -> Answer:
    rulings, asked = Rulings(_edition(catalogue, label)), Ruling.model_validate(request.json)
    if asked.verdict == "withdraw":
        edits = rulings.withdrawing(asked.spot)
    elif asked.verdict == "erratum":
        edits = rulings.reporting(asked.spot, Erratum.model_validate(asked.erratum), asked.by)
    else:
        edits = [
            rulings.settling(asked.spot, asked.corrected if asked.verdict == "correct" else None, asked.by)
        ]
    _bench().editor.apply(asked.summary, edits, asked.seen)
    return state()


@api.post(f"{_EDITION}/<any(tables, figures):section>/<name>")
def give_help(catalogue: str, label: str, section: Section, name: str) -> Answer:
    asked = Helping.model_validate(request.json)
    edit = helping(_edition(catalogue, label), section, name, asked.help)
    _bench().editor.apply(asked.summary, [edit], asked.seen)
    return state()


@api.post("/undo")
def undo() -> Answer:
    _bench().editor.undo(Undoing.model_validate(request.json).number)
    return state()


@api.post("/build")
def build() -> Answer:
    _bench().builder.start()
    return state()


@api.post("/publish")
def publish() -> Answer:
    asked = SignOff.model_validate(request.json)
    return _bench().publish(asked.digest, asked.reviewer, asked.note)
