"""The steps of docs/new-catalogue.md, on the demo's catalogue."""

import re
import shutil

import pytest
from examples.demo import draw

import beltdata
from beltpipe.workspace.template import make_workspace
from support.workspaces import CHECKOUT, alone, beltpipe

DEMO = CHECKOUT / "examples/demo"
BY_HAND = [
    "raw/fictional/procedures.toml",
    "raw/fictional/constants.toml",
    "validation/examples/fictional.toml",
]


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = alone(make_workspace(tmp_path_factory.mktemp("drafted") / "work"), "htd")
    draw.draw_edition(root / "first.pdf", "first")
    ran = beltpipe(root, "draft", "fictional", "first.pdf")
    assert (ran.data["figures"], ran.data["undrafted"]) == (["profile_selection", "power_rating"], [])
    for name in BY_HAND:
        shutil.copyfile(DEMO / name, root / name)
    ran = beltpipe(root, "new-edition", "fictional", "first.pdf", "--edition", "1")
    assert ran.status == 0, ran.messages
    return root


def test_the_page_shows_the_files_that_are_tried():
    page = (CHECKOUT / "docs/new-catalogue.md").read_text("utf-8")
    assert re.findall(r"```toml\n(.*?)```", page, re.DOTALL) == [
        (DEMO / name).read_text("utf-8") for name in BY_HAND
    ]


def test_the_procedure_sizes_another_drive_from_the_drafted_tables_and_charts(root):
    drive = beltdata.load(root / "build/candidate").procedure("fictional.drive")
    result = drive(motor_power_kw=1.5, speed_rpm=2900, diameter_mm=50, machine="fan", hours_h=10)
    assert (result.verdict, result.service_factor, result.profile, result.width_mm) == ("pass", 1.4, "X5", 16)
    assert result.rating_kw == pytest.approx(0.8 * 2.9**0.7, rel=0.01)


def test_the_worked_example_stops_an_edition_with_a_changed_cell(root, tmp_path, monkeypatch):
    copy = shutil.copytree(root, tmp_path / "work")
    changed = [
        [cell.replace("1.6", "1.7") if row[0] == "Pump" else cell for cell in row]
        for row in draw.SERVICE_FACTORS
    ]
    monkeypatch.setattr(draw, "SERVICE_FACTORS", changed)
    draw.draw_edition(copy / "next.pdf", "first")
    ran = beltpipe(copy, "new-edition", "fictional", "next.pdf", "--edition", "2")
    assert (ran.status, "Pump drive" in ran.messages, "4.25" in ran.messages) == (1, True, True), ran.messages
