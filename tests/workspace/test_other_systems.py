"""Kills inside DVC, the rules of Windows and macOS for files, and a workspace that cannot be written."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from examples.demo.draw import draw_edition

from beltpipe.workspace.template import make_workspace
from support.workspaces import alone, beltpipe, contents, edit

PDF = "raw/fictional/first/catalogue.pdf"


def forbid_moving_open_pdfs(patch):
    """As Windows does. Gives the list of attempts, since a clean-up may swallow the error."""
    refused = []

    def guarded(function):
        def guard(*paths, **options):
            held = [Path(file.path) for file in psutil.Process().open_files() if file.path.endswith(".pdf")]
            folder = options.get("dir_fd")
            for path in paths if held else ():
                if os.access(path, os.F_OK, dir_fd=folder):
                    state = os.stat(path, dir_fd=folder)
                    places = (place for pdf in held for place in (pdf, *pdf.parents) if place.exists())
                    if any(os.path.samestat(state, place.stat()) for place in places):
                        refused.append(path)
                        raise PermissionError(13, "It is being used by another process", path)
            return function(*paths, **options)

        return guard

    for name in ("rename", "replace", "unlink", "remove"):
        patch.setattr(os, name, guarded(getattr(os, name)))
    return refused


@pytest.fixture
def refused(monkeypatch):
    return forbid_moving_open_pdfs(monkeypatch)


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """A workspace with a release made from a PDF, and the attempts to move an open PDF on the way."""
    root = alone(make_workspace(tmp_path_factory.mktemp("systems") / "work"), "htd")
    for edition in ("first", "second"):
        draw_edition(root / f"{edition}.pdf", edition)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BELTPIPE_CACHE", str(tmp_path_factory.mktemp("cold")))
        refused = forbid_moving_open_pdfs(patch)
        assert beltpipe(root, "draft", "fictional", "first.pdf", "--pages", "1").status == 0
        ran = beltpipe(root, "new-edition", "fictional", "first.pdf", "--edition", "first")
        assert ran.status == 0, ran.messages
    assert beltpipe(root, "publish").status == 0
    return root, refused


@pytest.fixture
def root(published, tmp_path):
    return shutil.copytree(published[0], tmp_path / "work")


def add(root, file, label, *flags):
    return beltpipe(root, "new-edition", "fictional", file, "--edition", label, *flags)


def test_the_fixture_forbids_what_windows_does(root, refused):
    with (root / PDF).open("rb"), pytest.raises(PermissionError):
        (root / PDF).parent.rename(root / "moved")
    assert len(refused) == 1


def test_no_pdf_is_moved_while_it_is_open(published, root, refused):
    assert add(root, "first.pdf", "next").status == 0
    assert add(root, "second.pdf", "next", "--replace").status == 0
    assert beltpipe(root, "rebuild").data["identical"]
    assert published[1] == refused == []


@pytest.mark.parametrize("torn", [b"", b'{"write": {"raw/'])
def test_a_torn_lock_of_dvc_stops_nothing(root, torn):
    (root / ".dvc/tmp/rwlock").write_bytes(torn)
    assert add(root, "first.pdf", "next").status == 0


def test_a_pdf_stays_in_place_while_it_is_tracked(root, monkeypatch):
    """So no kill can lose it. An empty pointer is what a kill during the last step leaves."""
    pointer, moved = root / f"{PDF}.dvc", []
    whole = pointer.read_bytes()
    pointer.write_bytes(b"")
    shutil.rmtree(root / ".dvc/cache")
    for name in ("rename", "replace", "unlink", "remove"):
        real = getattr(os, name)
        monkeypatch.setattr(
            os, name, lambda *paths, real=real, **more: moved.extend(paths) or real(*paths, **more)
        )
    assert beltpipe(root, "build").data["release"] == "1.0.0"
    assert pointer.read_bytes() == whole
    assert moved and "catalogue.pdf" not in {Path(path).name for path in moved}


@pytest.mark.parametrize(
    ("label", "cause"), [("First", "ignores case"), ("aux", "Windows"), ("COM1.2027", "Windows")]
)
def test_a_label_that_another_system_cannot_store_is_refused(root, label, cause):
    before = contents(root / "raw")
    ran = add(root, "second.pdf", label, "--replace")
    assert ran.status == 2 and cause in ran.stderr and contents(root / "raw") == before


def test_a_catalogue_is_not_named_as_a_device_of_windows(root):
    ran = beltpipe(root, "draft", "Nul", "first.pdf")
    assert ran.status == 2 and "Windows" in ran.stderr and not (root / "raw/nul").exists()


def test_an_edition_that_has_such_a_label_already_still_builds(root):
    (root / "raw/fictional/first").rename(root / "raw/fictional/aux")
    assert beltpipe(root, "editions", "fictional", "aux").status == 0


def test_an_unknown_maker_is_not_published_in_silence(root):
    edit(root / "raw/fictional/catalogue.toml", "Fictional Belt Works", "Unknown")
    warning = 'The maker of fictional is "Unknown"'
    assert warning in beltpipe(root, "build").stderr
    ran = beltpipe(root, "publish")
    assert warning in ran.stderr and warning in ran.data["warnings"][0]
    assert warning in Path(ran.data["path"], "NOTES.md").read_text(encoding="utf-8")


AUDIT = """
import json, sys
from support.workspaces import beltpipe
try:
    open("written", "w")
except PermissionError:
    print(json.dumps([beltpipe(".", *words) for words in json.loads(sys.argv[1])]))
"""


def run_without_writing(root, commands):
    """The superuser obeys permissions only once it has given up the right to override them."""
    is_root = os.name == "posix" and os.geteuid() == 0
    if os.name != "posix" or (is_root and not shutil.which("setpriv")):
        pytest.skip("needs a user who cannot write")
    modes = {path: path.stat().st_mode for path in (root, *root.rglob("*"))}
    try:
        for path, mode in modes.items():
            path.chmod(mode & ~0o222)
        prefix = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] * is_root
        command = [*prefix, sys.executable, "-c", AUDIT, json.dumps(commands)]
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
        ran = subprocess.run(command, cwd=root, env=environment, capture_output=True, text=True, check=False)
    finally:
        for path, mode in modes.items():
            path.chmod(mode)
    assert ran.stdout, ran.stderr or "the workspace could be written"
    return json.loads(ran.stdout)


def test_an_auditor_works_in_a_read_only_workspace(root, tmp_path):
    edit(root / "raw/htd/constants.toml", "value = 5", "value = 6")
    commands = [
        ["diff"],
        ["trace", "fictional.standard_widths", "profile=X8", "width_mm=30", "allowable_pull_n"],
        ["history", "fictional.standard_widths"],
        ["inventory", "fictional"],
        ["rebuild"],
        ["export", "--output", str(tmp_path / "release.zip")],
        ["export"],
    ]
    diff, trace, *others, export = run_without_writing(root, commands)
    assert [status for status, _, _ in (diff, trace, *others)] == [0] * 6, (diff, trace, others)
    assert "stale: extract@htd must run again" in diff[1]["warnings"][0]
    assert Path(trace[1]["values"][0]["picture"]).read_bytes().startswith(b"\x89PNG")
    assert export[0] == 2 and "--output" in export[2]
