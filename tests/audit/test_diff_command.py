import json

import pytest

from beltpipe.audit.diff import compare
from beltpipe.audit.diff_views import write_release_notes
from support.toy_bundle import Toy, grip


def revised():
    toy = Toy("2027")
    toy.rows[0]["pull_n"] = 110
    toy.curve["members"][0] = grip(100, half_width=1, grade="digitised")
    return toy


@pytest.fixture
def releases(workspace):
    Toy().write(workspace / "releases" / "1.9.0", "1.9.0")
    revised().write(workspace / "releases" / "1.10.0", "1.10.0")
    return "1.9.0", "1.10.0"


def test_two_folders_need_no_workspace(tmp_path, monkeypatch, beltpipe):
    monkeypatch.chdir(tmp_path)
    diff = beltpipe("diff", Toy().write(tmp_path / "a"), revised().write(tmp_path / "b é"), "--json")
    assert diff["bump"] == "minor"
    assert diff["changes"][0].keys() >= {"resource", "kind", "key", "column", "old", "new"}
    assert diff["curves"][0].keys() >= {"resource", "series", "max_shift_pct", "at"}
    assert diff["impact"] == []
    assert "Give both OLD and NEW" in beltpipe("diff", "a", status=2)


@pytest.mark.parametrize("name", ["d.txt", "d.md", "d.HTML"])
def test_each_format_tells_the_value_its_sources_and_the_curve(releases, workspace, beltpipe, name):
    beltpipe("diff", *releases, "--output", name)
    text = (workspace / name).read_text(encoding="utf-8")
    for told in (
        "minor",
        "110 N (+10 %)",
        "toy 2026, page 1, printed “100”",
        "toy 2027",
        "printed → digitised",
    ):
        assert told in text
    assert ("<svg" in text, "| --- |" in text) == (name == "d.HTML", name == "d.md")


def test_the_default_is_the_newest_release_against_the_candidate_with_its_problems(
    releases, workspace, beltpipe
):
    assert "no candidate yet" in beltpipe("diff", status=2)
    candidate = revised()
    candidate.rows[0]["pull_n"] = 11
    candidate.write(workspace / "build" / "candidate")
    diff = beltpipe("diff", "--json")
    assert [(change["old"], change["new"]) for change in diff["changes"]] == [(110, 11)]
    assert "stale" in diff["warnings"][0]
    (workspace / "reports").mkdir()
    verdict = {"ok": False, "digest": candidate.bundle().digest}
    (workspace / "reports" / "validation.json").write_text(json.dumps(verdict))
    assert "Warning: the candidate failed validation" in beltpipe("diff")


def test_bad_input_names_the_cure(releases, workspace, beltpipe):
    assert "(1.9.0, 1.10.0)" in beltpipe("diff", "1.0.0", "1.10.0", status=2)
    assert "--format" in beltpipe("diff", *releases, "-o", "diff.pdf", status=2)
    assert "never changes" in beltpipe("diff", *releases, "-o", "releases/1.9.0/NOTES.md", status=2)
    assert not (workspace / "releases" / "1.9.0" / "NOTES.md").exists()


def test_a_file_changed_behind_its_hash_is_not_passed_over(releases, workspace, beltpipe):
    copy = Toy().write(workspace / "copy")
    table = copy / "tables" / "toy.belts.csv"
    table.write_text(table.read_text().replace("100", "900"))
    assert "tables/toy.belts.csv has changed" in beltpipe("diff", releases[0], copy, status=1)


def test_notes_put_the_gravest_first():
    new = revised()
    new.fields[2]["unit"] = "kN"
    notes = write_release_notes(compare(Toy().bundle(), new.bundle()), new.bundle(), "2.0.0")
    headings = [line.lstrip("# ") for line in notes.splitlines() if line.startswith("#")]
    assert headings == [
        "Release 2.0.0",
        "Changes that break callers",
        "Values",
        "Curves",
        "Other parts of these tables",
        "Sources and wording",
        "Catalogues",
    ]


def test_the_first_notes_say_which_curves_are_not_the_makers():
    toy = Toy()
    toy.curve["members"][0]["grade"] = "assumed"
    notes = write_release_notes(None, toy.bundle(), "1.0.0")
    assert "| toy.grip | Grip | assumed | 1 of 2 |" in notes
    assert toy.bundle().digest in notes
