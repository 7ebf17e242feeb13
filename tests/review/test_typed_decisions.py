"""Decisions, table hints and errata as people type them: each is applied, or the build stops."""

import pytest

from beltpipe.failures import StageFailedError
from beltpipe.paths import Workspace
from beltpipe.specs.edition import document_hash
from beltpipe.stages.extract.stage import extract
from support.routes import Tab, started
from support.small_catalogue import TABLES, draw_belts, edition_sheet, small_workspace
from support.workspaces import append

FIRST_PULL, UNUSED_CELL, BLANK = [340, 120, 460, 140], [340, 420, 460, 440], [20, 600, 140, 620]
ERRATUM = '[[errata]]\nid = "e"\ntable = "belts"\nblame = "maker"\nproof = "Sum"\ncolumn = "pull_n"\n'
FIRST_ROW = 'key = { profile = "X5", width_mm = 10 }\n'


@pytest.fixture
def edition(tmp_path):
    root = small_workspace(tmp_path / "workspace", tables=TABLES)
    sheet = edition_sheet(root, "2030")
    draw_belts(sheet)
    draw_belts(sheet, top=400, header=("Kind", "Length [mm]", "Price"))
    sheet.save()
    return Workspace(root).edition("fictional", "2030")


def decide(edition, bbox, read, corrected=None, page=1, document=None):
    entry = (
        f'document = "{document or document_hash(edition)}"\nkind = "cell"\npage = {page}\nbbox = {bbox}\n'
    )
    append(
        edition.settled,
        f'[[settled]]\n{entry}read = "{read}"' + f'\ncorrected = "{corrected}"' * bool(corrected),
    )


def first_pull(edition):
    extraction, remarks = extract(edition)
    return extraction.tables["belts"].rows[0]["pull_n"], "\n".join(remarks)


def refusal(edition):
    with pytest.raises(StageFailedError) as raised:
        extract(edition)
    (failure,) = raised.value.failures
    return failure.message


def test_of_several_decisions_on_a_cell_the_last_holds_whatever_it_took_the_cell_to_say(edition):
    decide(edition, FIRST_PULL, "600", "650")
    decide(edition, FIRST_PULL, "650", "700")
    assert first_pull(edition)[0] == 700
    assert [each["corrected"] for each in extract(edition)[0].tables["belts"].resource["settled"]] == ["700"]


@pytest.mark.parametrize(
    ("bbox", "read", "corrected", "page", "told"),
    [
        (BLANK, "600", "650", 1, "no cell stands there"),
        (BLANK, "600", None, 1, "no cell stands there"),
        (FIRST_PULL, "600", "650", 9, "no cell stands there"),
        (FIRST_PULL, "800", None, 1, "that cell is read as “600”"),
        (UNUSED_CELL, "600", "650", 1, "no spec takes that cell into the bundle"),
    ],
)
def test_a_decision_that_cannot_be_applied_stops_the_build_until_it_is_withdrawn(
    edition, bbox, read, corrected, page, told
):
    decide(edition, bbox, read, corrected, page)
    assert told in refusal(edition)
    assert "Withdrew" in Tab(started(edition.root)).does(
        "cell", do="withdraw", spot={"page": page, "bbox": bbox}
    )
    assert first_pull(edition)[0] == 600


def test_what_was_decided_for_another_document_is_reported_and_not_applied(edition):
    decide(edition, FIRST_PULL, "600", "650", document="0" * 16)
    place = f'edition = "2030"\ndocument = "{"0" * 16}"\npage = 1\nbbox = {FIRST_PULL}\n'
    append(edition.errata, f"{ERRATUM}{place}printed = 600\ncorrected = 700")
    pull, remarks = first_pull(edition)
    assert pull == 600
    assert "lapsed" in remarks and "Corrected the cell “600” to “650”" in remarks and "erratum e " in remarks


def test_a_hint_or_an_edition_s_erratum_that_matches_nothing_stops_the_build(edition):
    append(edition.hints, f'[[tables.belts.parts]]\naction = "choose"\npage = 1\nbbox = {BLANK}')
    assert "matches no printed table" in refusal(edition)
    edition.hints.unlink()
    append(edition.errata, f'{ERRATUM}edition = "2030"\n{FIRST_ROW}printed = 800\nsuspect = true')
    assert "erratum e cannot be applied" in refusal(edition)


def test_an_erratum_for_every_edition_is_shown_at_its_cell_and_guards_it(edition):
    append(edition.errata, f"{ERRATUM}{FIRST_ROW}printed = 600\ncorrected = 700")
    tab, spot = Tab(started(edition.root)), {"page": 1, "bbox": FIRST_PULL, "resource": "fictional.belts"}
    shown = tab.get("cell", spot=spot)
    assert (shown["erratum"]["is_applied"], shown["values"][0]["value"]) == (True, 700)
    assert "was not saved" in tab.does("cell", do="correct", spot=spot, corrected="650")
    assert "holds for every edition" in tab.does("cell", do="withdraw", spot=spot)
    assert "would not take it" in tab.does(
        "cell", do="correct", spot=spot | {"bbox": UNUSED_CELL}, corrected="1"
    )
    assert not edition.settled.exists()
