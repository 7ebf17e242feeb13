"""A pending or missed item is adopted through its form, and is then built."""

from dataclasses import replace

import pytest

from beltdata.errors import InputError
from beltpipe.draft import adoption
from beltpipe.draft.adoption import ItemForm, adopt_item, propose_item
from beltpipe.figures.preview import preview
from beltpipe.paths import Workspace
from beltpipe.specs.curves import load_curves
from beltpipe.specs.tables import load_tables
from beltpipe.stages.extract.stage import extract
from beltpipe.workspace.editions import add_edition
from support import small_catalogue
from support.table_pages import flowed, heading, table
from support.workspaces import beltpipe, contents

PLAY = [["Class", "Play (mm) (in)"], ["A", "2.54"], ["B", "3.10"], ["C", "5.08"]]


def take_in(workspace, file):
    undrafted = beltpipe(workspace.root, "draft", "acme", file).data["undrafted"]
    edition = workspace.edition("acme", "1")
    add_edition(edition, file, may_replace=False, force=False, inherits=True)
    return edition, undrafted


@pytest.fixture
def pending(unbuilt, tmp_path):
    edition, (left,) = take_in(unbuilt, flowed(tmp_path / "manual.pdf", heading("Play"), table(PLAY)))
    return edition, propose_item(edition, "table", left["page"], tuple(left["bbox"]))


def edited(form, fields, **changes):
    given = form.model_dump() | changes
    given["fields"] = [own | fields.get(own["id"], {}) for own in given["fields"]]
    return ItemForm.model_validate(given)


def test_a_pending_table_is_not_built_until_it_is_adopted(pending):
    edition, form = pending
    assert (form.name, form.why) == ("play", "its column 2 gives its values in two units")
    assert extract(edition)[0].tables == {}
    adopt_item(edition, edited(form, {"play": {"name": "play_mm", "unit": "mm"}}, name="clearance"))
    assert load_tables(edition).pending == {}
    assert extract(edition)[0].tables["clearance"].rows == [
        {"class": name, "play_mm": float(play)} for name, play in PLAY[1:]
    ]


@pytest.mark.parametrize(
    ("fields", "changes", "cause"),
    [
        ({"class": {"key": False}}, {}, "key = true"),
        ({}, {"name": "constants"}, "Choose another name"),
        ({}, {"bbox": (300, 600, 500, 700), "name": "other"}, "no table could be read"),
        ({}, {"page": 2}, "there is no page 2"),
    ],
)
def test_a_bad_form_writes_nothing(pending, fields, changes, cause):
    edition, form = pending
    before = contents(edition.specs)
    with pytest.raises(InputError, match=cause):
        adopt_item(edition, edited(form, fields, **changes))
    assert contents(edition.specs) == before


def test_a_chart_that_cannot_be_read_is_pending_and_can_be_adopted(unbuilt, tmp_path):
    sheet = small_catalogue.Sheet(tmp_path / "chart.pdf")
    small_catalogue.draw_chart(sheet, is_lettered=False)
    sheet.save()
    edition, (left,) = take_in(unbuilt, tmp_path / "chart.pdf")
    assert (left["kind"], list(load_curves(edition).pending)) == ("figure", [left["name"]])
    form = propose_item(edition, "chart", left["page"], tuple(left["bbox"]))
    axes = {"x": {"name": "speed_rpm", "unit": "rpm"}, "y": {"name": "power_kw", "unit": "kW"}}
    adopt_item(edition, edited(form, axes, name="selection", kind="zones", names=["A", "B"]))
    specs = load_curves(edition)
    assert (specs.pending, specs.curves, specs.zones["selection"].names) == ({}, {}, ["A", "B"])
    assert preview(edition, "selection").page == 1


@pytest.mark.parametrize(("doubts", "names"), [((), ["X3", "X5", "X8"]), (("its labels are blurred",), [])])
def test_the_words_of_a_doubted_picture_are_not_offered(tmp_path, monkeypatch, doubts, names):
    root = small_catalogue.small_workspace(tmp_path / "workspace")
    sheet = small_catalogue.edition_sheet(root, "2030")
    graph = small_catalogue.draw_chart(sheet)
    sheet.save()
    edition = Workspace(root).edition("fictional", "2030")
    read = adoption.read_charts(edition.pdf, 1)
    picture = replace(read.charts[0], kind="raster", doubts=doubts)
    monkeypatch.setattr(adoption, "read_charts", lambda *_: replace(read, charts=[picture]))
    form = propose_item(edition, "chart", 1, graph.bbox)
    assert (sorted(form.names), form.fields[0].title) == (names, "Speed" if names else "")
    assert names or form.title == "Power rating"
