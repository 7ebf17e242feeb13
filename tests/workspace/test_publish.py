import errno
import os
import subprocess
import sys

import pytest

import beltdata
from beltpipe.workspace.publish import next_version
from support.workspaces import beltpipe, contents, edit

EAGLE = "raw/eagle-pd/undated/transcript.txt"
SHIPPED = beltdata.versions()
NEXT = next_version(SHIPPED[-1], "minor")


def released(root):
    return sorted(path.name for path in (root / "releases").iterdir())


@pytest.fixture
def revised(built):
    edit(built / EAGLE, "1000\t57", "1000\t58")
    assert beltpipe(built, "build").status == 0
    return built


@pytest.mark.parametrize(("bump", "version"), [("major", "2.0.0"), ("minor", "1.10.0"), ("patch", "1.9.4")])
def test_next_version(bump, version):
    assert next_version("1.9.3", bump) == version


def test_a_changed_value_is_a_minor_release_and_the_old_one_stays(revised):
    before = contents(revised / "releases/1.0.0")
    ran = beltpipe(revised, "publish")
    bundle = beltdata.load(ran.data["path"])
    assert (bundle.version, bundle.curve("eagle_pd.tooth_rating")(1000, pitch_mm=8)) == (NEXT, 58)
    assert "tooth_rating" in (revised / f"releases/{NEXT}/NOTES.md").read_text(encoding="utf-8")
    assert contents(revised / "releases/1.0.0") == before
    assert beltpipe(revised, "publish").data["published"] is False
    assert released(revised) == [*SHIPPED, NEXT]


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        (EAGLE, "1000\t57", "1000\t58"),
        ("build/candidate/tables/eagle_pd.tension.csv", "4200", "4300"),
        ("validation/rules/eagle-pd.toml", "0.02", "0.001"),
    ],
)
def test_a_stale_candidate_is_refused(built, file, old, new):
    edit(built / file, old, new)
    ran = beltpipe(built, "publish")
    assert ran.status == 1 and "stale" in ran.stderr


def test_an_invalid_candidate_is_refused_even_with_a_forged_verdict(built):
    edit(built / EAGLE, "1250\t54", "1250\t45")
    assert beltpipe(built, "build").status == 1
    assert "failed validation" in beltpipe(built, "publish").stderr
    edit(built / "reports/validation.json", '\n "ok": false', '\n "ok": true')
    assert beltpipe(built, "publish").status == 1
    assert released(built) == SHIPPED


def test_a_full_disk_leaves_nothing_and_a_kill_nothing_that_counts(revised, monkeypatch):
    def no_space(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", no_space)
        assert "No space left" in beltpipe(revised, "publish").stderr
    assert released(revised) == SHIPPED
    killed = "import os; os.fsync = lambda _: os._exit(9); from beltpipe.cli import main; main(['publish'])"
    assert subprocess.run([sys.executable, "-c", killed], cwd=revised, check=False).returncode == 9
    assert not (revised / f"releases/{NEXT}").exists()
    assert beltpipe(revised, "publish").data["version"] == NEXT
    assert released(revised) == [*SHIPPED, NEXT]


def test_two_at_once_make_one_release(revised):
    command = [sys.executable, "-m", "beltpipe", "publish"]
    runs = [subprocess.Popen(command, cwd=revised, stdout=subprocess.PIPE, text=True) for _ in range(2)]
    assert sorted(run.communicate()[0].split()[0] for run in runs) == ["Nothing", "Published"]
    beltdata.load(revised / f"releases/{NEXT}").verify()
    assert released(revised) == [*SHIPPED, NEXT]
