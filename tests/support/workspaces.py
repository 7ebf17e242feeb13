"""Scratch workspaces, and the commands run in them."""

import io
import json
import os
import shutil
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

from beltpipe import cli
from beltpipe.paths import Workspace

CHECKOUT = Path(__file__).parents[2]


class Ran(NamedTuple):
    status: int
    data: dict
    stderr: str

    @property
    def messages(self):
        return "\n".join(failure["message"] for failure in self.data.get("failures", ())) + self.stderr


def beltpipe(folder, *words):
    out, err = io.StringIO(), io.StringIO()
    with chdir(folder), redirect_stdout(out), redirect_stderr(err):
        status = cli.main([*map(str, words), "--json"])
    return Ran(status, json.loads(out.getvalue()), err.getvalue())


def dvc(root, *words):
    command = [sys.executable, "-m", "dvc", *map(str, words)]
    subprocess.run(
        command, cwd=root, env=os.environ | {"DVC_NO_ANALYTICS": "1"}, check=True, capture_output=True
    )


def alone(workspace, catalogue):
    """The root of an unbuilt workspace, cut down to one catalogue and no release, which is quicker."""
    (workspace.root / "raw/editions.toml").write_text(f'[editions]\n{catalogue} = "undated"\n')
    for version in workspace.versions():
        shutil.rmtree(workspace.releases / version)
    return workspace.root


def newest(root=CHECKOUT):
    return Workspace(root).versions()[-1]


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text, f"{old!r} is not in {path}"
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def append(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a", encoding="utf-8") as file:
        file.write(f"\n{text}\n")


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def transcript_of(catalogue):
    """Its tables, without the excerpts that follow them."""
    edition = "2026-02" if catalogue == "extremultus" else "undated"
    text = (CHECKOUT / "raw" / catalogue / edition / "transcript.txt").read_text(encoding="utf-8")
    return text.partition("\n[line ")[0]
