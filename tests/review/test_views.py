"""What a table's or figure's page is given to show, and the names that a person can type there."""

import re

import pytest

from beltpipe.paths import Workspace
from beltpipe.specs.curves import load_curves
from support.routes import Tab, started
from support.small_catalogue import (
    CURVES,
    TABLES,
    draw_belts,
    draw_chart,
    edition_sheet,
    on_chart,
    pull_cell,
    small_workspace,
)

LISTED = ', values = ["X3", "X5", "X8"], order = "rising"'


def open_chart(tmp_path, curves):
    root = small_workspace(tmp_path / "workspace", curves=curves)
    sheet = edition_sheet(root, "2030")
    draw_chart(sheet)
    sheet.save()
    return Tab(started(root)), Workspace(root).edition("fictional", "2030")


@pytest.mark.parametrize("last", ["pull_n = { optional = true,", "pull_n = {"])
def test_every_row_is_shown_and_a_blank_cell_can_be_corrected(tmp_path, last):
    root = small_workspace(tmp_path / "workspace", tables=TABLES.replace("pull_n = {", last))
    sheet = edition_sheet(root, "2030")
    draw_belts(sheet, [("X5", str(10 + k), "" if k == 12 else str(600 + 50 * k)) for k in range(14)])
    sheet.save()
    tab, (x, y) = Tab(started(root)), pull_cell(12)
    cells = tab.get("tables/belts")["cells"]
    (blank,) = (c for c in cells if c["bbox"][0] < x < c["bbox"][2] and c["bbox"][1] < y < c["bbox"][3])
    assert tab.does("cell", do="correct", spot=blank, corrected="1200") == "Corrected “” to “1200”"
    assert [row["pull_n"] for row in tab.get("tables/belts")["rows"]] == [600 + 50 * k for k in range(14)]


@pytest.mark.parametrize("listed", ["", ', values = ["X3", "X5", "X8"]'])
def test_a_name_that_is_typed_is_added_to_the_spec_until_it_is_undone(tmp_path, listed):
    tab, edition = open_chart(tmp_path, CURVES.replace(LISTED, listed))
    before = load_curves(edition)
    for shape, name in enumerate(["Y5", "Y5 wide"]):
        assert tab.does("figures/power", do="name", page=1, shape=shape, name=name).endswith(name)
    view = tab.get("figures/power")
    assert [line["used_as"] for line in view["shapes"]] == ["Y5", "Y5 wide", "X8" if listed else "8"]
    assert view["state"] == "read"
    tab.post("undo")
    tab.post("undo")
    assert load_curves(edition) == before


@pytest.mark.parametrize(("spec", "told"), [(LISTED, "X3, X5, X8"), (', unit = "mm"', "a number")])
def test_a_name_that_the_spec_rules_out_is_refused(tmp_path, spec, told):
    tab, _ = open_chart(tmp_path, CURVES.replace(LISTED, spec))
    assert tab.does("figures/power", do="name", page=1, shape=0, name="wide").endswith(f"It can be {told}.")


def test_a_failure_is_shown_without_the_cure_that_is_typed(tmp_path):
    tab, _ = open_chart(tmp_path, CURVES)
    tab.does("figures/power", do="place", page=1, name="X3", points=[on_chart(700, 9)])
    (finding,) = tab.get("figures/power")["findings"]
    assert "edition.toml" in finding["message"]
    (shown,) = finding["wrong"]
    assert re.fullmatch(r"the member for profile X5 must lie above .* below it at [\d.]+", shown)
