"""After an upgrade the reader may see other words than those that a stored spec was drafted from."""

import pytest

import beltdata
from support.small_catalogue import BELTS, TABLES, draw_belts, edition_sheet, small_workspace
from support.workspaces import beltpipe, edit


@pytest.fixture(
    params=[
        ("[tables.belts]", '[tables.belts]\nlacks = ["Width"]'),
        ('header = "Width"', 'header = "Wldth"'),
    ],
    ids=["missed", "misread"],
)
def outdated(tmp_path, request):
    root = small_workspace(tmp_path / "work", tables=TABLES)
    sheet = edition_sheet(root, "first")
    draw_belts(sheet)
    sheet.save()
    assert beltpipe(root, "build").status == 0
    edit(root / "raw/fictional/tables.toml", *request.param)
    return root


def test_a_table_is_read_where_it_was_but_only_after_an_upgrade(outdated):
    assert beltpipe(outdated, "build").status == 1
    (outdated / "code.sha256").write_text("0" * 64)
    ran = beltpipe(outdated, "build")
    assert ran.status == 0, ran.messages
    assert "where they were read before" in ran.stderr
    rows = beltdata.load(outdated / "build/candidate").table("fictional.belts").rows
    assert [row["pull_n"] for row in rows] == [float(pull) for *_, pull in BELTS]
    assert beltpipe(outdated, "build").data["stages"] == {}


def test_no_hint_is_left_where_the_rows_would_differ(outdated):
    edit(outdated / "digitised/fictional/tables/belts.csv", "3400", "3500")
    (outdated / "code.sha256").write_text("0" * 64)
    assert beltpipe(outdated, "build").status == 1
    assert not (outdated / "raw/fictional/first/edition.toml").exists()
