"""The product as it is installed, away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from email import message_from_bytes

import pytest

from support.workspaces import CHECKOUT, newest


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The wheel, unpacked as an installer would."""
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=CHECKOUT, check=True, capture_output=True)
    shutil.unpack_archive(next(folder.glob("*.whl")), folder / "site", "zip")
    return folder / "site"


def run(site, folder, *words, alone=True):
    """`alone` hides every other package."""
    command = [sys.executable, *["-S"] * alone, "-m", *words]
    environment = os.environ | {"PYTHONPATH": str(site)}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)


def test_the_plain_install_needs_no_package_and_calculates(site, tmp_path):
    metadata = message_from_bytes(next(site.glob("*.dist-info/METADATA")).read_bytes())
    assert all("extra ==" in requirement for requirement in metadata.get_all("Requires-Dist"))
    (tmp_path / "case.toml").write_text(
        run(site, tmp_path, "beltdata", "calc", "conveyor", "--example").stdout, "utf-8"
    )
    assert json.loads(run(site, tmp_path, "beltdata", "calc", "conveyor", "case.toml", "--json").stdout)["ok"]
    assert (site / "beltdata" / "py.typed").exists()


def test_without_the_extra_beltpipe_has_help_and_says_how_to_get_it(site, tmp_path):
    assert "new-edition" in run(site, tmp_path, "beltpipe", "--help").stdout
    for words in (["build"], ["diff", "1.0.0", "1.0.0"], ["tables", "a.pdf"], ["chart", "a.pdf"]):
        done = run(site, tmp_path, "beltpipe", *words)
        assert done.returncode == 2 and "[pipeline]" in done.stderr, done.stderr


def test_with_the_extra_a_new_workspace_rebuilds_the_release(site, tmp_path):
    assert run(site, tmp_path, "beltpipe", "init", "là", alone=False).returncode == 0
    built = run(site, tmp_path / "là", "beltpipe", "build", "--json", alone=False)
    assert json.loads(built.stdout)["release"] == newest()
    assert not [
        name for name in zipfile.ZipFile(next(site.parent.glob("*.whl"))).namelist() if name.endswith(".pdf")
    ]
