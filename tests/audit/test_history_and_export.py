import os
import zipfile

import pytest

import beltdata
from support.toy_bundle import Toy, polyline


@pytest.fixture(autouse=True)
def releases(workspace):
    toy = Toy()
    toy.write(workspace / "releases" / "1.0.0", "1.0.0")
    toy.rows[0]["pull_n"], toy.source["edition"] = 110, "2027"
    toy.write(workspace / "releases" / "1.2.0", "1.2.0")
    toy.curve["members"][0] = polyline([(100, 22), (250, 35)], wrap_deg=100)
    del toy.rows[0]
    toy.write(workspace / "releases" / "1.10.0", "1.10.0")


def test_a_cell_across_releases(beltpipe):
    steps = beltpipe("history", "toy.belts", "kind=open", "width_mm=10", "pull_n", "--json")["releases"]
    told = [
        (s["version"], [v["value"] for v in s["values"]], [c["kind"] for c in s["changes"]]) for s in steps
    ]
    assert told == [("1.0.0", [100], []), ("1.2.0", [110], ["changed"]), ("1.10.0", [], ["removed"])]


def test_a_whole_table_shows_only_what_ever_changed(beltpipe):
    text = beltpipe("history", "toy.belts")
    assert "kind=open width_mm=10 pull_n 100 110 –" in " ".join(text.split())
    assert "12.5" not in text


def test_a_point_on_a_curve_across_releases(beltpipe):
    def history(*words):
        return beltpipe("history", "toy.grip", *words, "--json")["releases"]

    assert [step["reading"]["value"] for step in history("wrap_deg=100", "diameter_mm=100")] == [20, 20, 22]
    assert [step["reading"]["value"] for step in history("wrap_deg=100", "diameter_mm=300")] == [40, 40, None]
    assert [len(step["curves"]) for step in history()] == [0, 0, 1]
    assert [len(step["curves"]) for step in history("wrap_deg=200")] == [0, 0, 0]
    page = beltpipe("history", "toy.grip", "--format", "html")
    assert ("from 1.10.0" in page, "from 1.2.0" in page) == (True, False)


def test_a_constant_and_the_candidate(workspace, beltpipe):
    toy = Toy()
    toy.constants[0]["value"] = 0.4
    toy.write(workspace / "build" / "candidate")
    steps = beltpipe("history", "toy.friction", "--candidate", "--json")["releases"]
    assert [step["values"][0]["value"] for step in steps] == [0.3, 0.3, 0.3, 0.4]


def test_a_key_that_no_release_has_is_an_error(beltpipe):
    assert "no release has anything" in beltpipe("history", "toy.belts", "width_mm=11", status=2)
    assert "Did you mean width_mm?" in beltpipe("history", "toy.belts", "widht_mm=10", status=2)


def test_an_export_opens_as_its_release(workspace, beltpipe):
    (workspace / "releases" / "1.10.0" / "NOTES.md").write_text("Notes\n")
    path = beltpipe("export", "--json")["path"]
    exported, release = beltdata.load(path), beltdata.load(workspace / "releases" / "1.10.0")
    assert (exported.version, exported.files()) == ("1.10.0", release.files())
    with zipfile.ZipFile(path) as archive:
        assert archive.read("NOTES.md") == b"Notes\n"


def test_an_export_depends_on_no_clock_line_end_or_stray_file(workspace, beltpipe):
    beltpipe("export", "1.0.0", "-o", "first.zip")
    release = workspace / "releases" / "1.0.0"
    for path in filter(os.path.isfile, release.rglob("*")):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
        os.utime(path, (1e9, 1e9))
    (release / ".DS_Store").write_text("stray")
    beltpipe("export", "1.0.0", "-o", "second.zip")
    beltpipe("export", "first.zip", "-o", "third.zip")
    assert len({(workspace / f"{name}.zip").read_bytes() for name in ("first", "second", "third")}) == 1


def test_only_an_intact_release_is_exported(workspace, beltpipe):
    assert "not a release" in beltpipe("export", Toy().write(workspace / "draft"), status=2)
    (workspace / "releases" / "1.0.0" / "constants.csv").write_text("changed")
    assert "constants.csv has changed" in beltpipe("export", "1.0.0", status=1)
    assert not list(workspace.glob("*.zip*"))
