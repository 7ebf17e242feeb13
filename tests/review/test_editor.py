"""Writes are whole, never over an edit that was not seen, and can be undone."""

import os

import pytest

from beltdata.errors import InputError
from beltpipe.paths import Workspace
from beltpipe.review.editor import ConflictError, Editor, hash_files
from beltpipe.review.hints import HintEditor
from beltpipe.specs.edition import load_edition
from beltpipe.specs.figure_hints import FigureHint
from support.small_catalogue import CURVES, small_workspace

TYPED = "# Geprüft.\n[Figures.power]\nPage = 3  # not 4\n"


@pytest.fixture
def edition(tmp_path):
    edition = Workspace(small_workspace(tmp_path / "workspace", curves=CURVES)).edition("fictional", "2030")
    edition.folder.mkdir()
    return edition


@pytest.fixture
def editor(edition):
    return Editor(Workspace(edition.root))


def give(editor, edition, seen=None, client="A", **changes):
    with editor.transaction(client, [edition.hints], seen or hash_files(edition)) as transaction:
        hint = FigureHint.model_validate(load_edition(edition).figures.get("power", {}))
        HintEditor(edition, "power", hint).save(**changes)
        transaction.summary = str(changes)


def give_page(editor, edition, page, seen=None):
    give(editor, edition, seen, page=page)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_file_as_people_save_it_keeps_its_comments_and_comes_back_by_undo(
    editor, edition, encoding, line_end
):
    edition.hints.write_bytes(saved := TYPED.replace("\n", line_end).encode(encoding))
    give_page(editor, edition, 5)
    assert load_edition(edition).figures == {"power": {"page": 5}}
    text = edition.hints.read_bytes().decode()
    assert f"# Geprüft.{line_end}" in text and "# not 4" in text
    editor.step("A", is_redo=False)
    assert edition.hints.read_bytes() == saved


def test_undo_goes_back_step_by_step_to_no_file(editor, edition):
    give_page(editor, edition, 1)
    give_page(editor, edition, 2)
    assert editor.step("A", is_redo=False) == "{'page': 2}"
    assert load_edition(edition).figures == {"power": {"page": 1}}
    editor.step("A", is_redo=False)
    assert list(edition.folder.iterdir()) == editor.histories["A"].undo == []


def test_neither_an_action_nor_an_undo_overwrites_an_edit_made_meanwhile(editor, edition):
    give_page(editor, edition, 1)
    seen = hash_files(edition)
    edition.hints.write_text(TYPED, encoding="utf-8")
    with pytest.raises(ConflictError, match=r"raw/fictional/2030/edition\.toml was changed meanwhile"):
        give_page(editor, edition, 2, seen)
    with pytest.raises(ConflictError):
        editor.step("A", is_redo=False)
    assert edition.hints.read_text(encoding="utf-8") == TYPED


def test_each_tab_undoes_and_redoes_its_own_action_among_the_other_s(editor, edition):
    first, second = {"at": [1, 2], "name": "X3"}, {"at": [3, 4], "name": "X5"}
    give(editor, edition, page=1, lines=[first])
    give(editor, edition, client="B", lines=[first, second])
    editor.step("A", is_redo=False)
    assert load_edition(edition).figures == {"power": {"page": 1, "lines": [second]}}
    editor.step("A", is_redo=True)
    editor.step("B", is_redo=False)
    assert load_edition(edition).figures == {"power": {"page": 1, "lines": [first]}}


@pytest.mark.parametrize("other", [{"lines": [{"at": [1, 2], "drop": True}]}, {"page": 2}])
def test_an_undo_that_is_refused_stays_the_next_one(editor, edition, other):
    give(editor, edition, page=1, x_axis="vertical")
    give(editor, edition, lines=[{"at": [1, 2], "name": "X3"}])
    give(editor, edition, client="B", **other)
    saved = edition.hints.read_bytes()
    for _ in range(2):
        with pytest.raises(ConflictError, match=r"X3.* cannot be undone"):
            editor.step("A", is_redo=False)
    assert edition.hints.read_bytes() == saved


def test_a_broken_file_is_named_and_left_alone(editor, edition):
    edition.hints.write_text("[figures", encoding="utf-8")
    with pytest.raises(InputError, match=r"edition\.toml: this is not valid TOML"):
        give_page(editor, edition, 1)
    assert edition.hints.read_text(encoding="utf-8") == "[figures"


def test_a_write_that_fails_leaves_the_file_whole(editor, edition, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    edition.hints.write_text(TYPED, encoding="utf-8")
    monkeypatch.setattr(os, "replace", full_disk)
    with pytest.raises(OSError, match="No space"):
        give_page(editor, edition, 1)
    assert [path.read_text(encoding="utf-8") for path in edition.folder.iterdir()] == [TYPED]
    assert editor.histories["A"].undo == []
