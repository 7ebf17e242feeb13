import json

import pytest

from beltpipe.cli import main


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    """An empty workspace, as the current folder."""
    root = tmp_path / "área de trabajo"
    (root / "raw").mkdir(parents=True)
    (root / "dvc.yaml").write_text("stages: {}\n")
    monkeypatch.chdir(root)
    return root


@pytest.fixture
def beltpipe(capsys):
    """Run a command, and give its output: parsed if it is JSON, and the message if it fails."""

    def run(*words, status=0):
        assert main([str(word) for word in words]) == status
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in words else err if status else out

    return run
