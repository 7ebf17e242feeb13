"""Builds and publishing, by the very commands that a person would type.

Each runs in a process of its own, since DVC changes the working folder, and a build may have to be stopped.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from beltdata.errors import InputError
from beltpipe.failures import Failure
from beltpipe.paths import Edition, Workspace
from beltpipe.specs.edition import EditionSpec, load_edition
from beltpipe.specs.editions import current_editions

_STAGE_LINE = re.compile(r"\[ *(\d+)/(\d+)\] (.*)")
_KEPT_LINES = 12

# Each file that people edit: a TOML file's content, or another's size and time.
Inputs = dict[Path, object]


@dataclass
class Progress:
    step: int = 0
    steps: int = 0
    stage: str = "starting"
    lines: list[str] = field(default_factory=list)

    def take(self, line: str) -> None:
        self.lines = [*self.lines, line][-_KEPT_LINES:]
        if stage := _STAGE_LINE.match(line):
            self.step, self.steps, self.stage = int(stage[1]), int(stage[2]), stage[3]


class CommandProcess:
    def __init__(self, workspace: Workspace, *words: str) -> None:
        self.progress = Progress()
        self._output = tempfile.TemporaryFile()  # noqa: SIM115  `answer` closes it
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "beltpipe", *words, "--json"],
            cwd=workspace.root,
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
            stdin=subprocess.DEVNULL,
            stdout=self._output,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )

    def answer(self) -> dict[str, Any]:
        """Wait for the command's JSON. One that failed has `error`."""
        with self._output, self._process:
            for line in filter(str.strip, self._process.stderr or ()):
                self.progress.take(line.rstrip())
            self._process.wait()
            self._output.seek(0)
            try:
                return dict(json.load(self._output))
            except ValueError:
                return {"error": "\n".join(["The command ended with no answer:", *self.progress.lines])}

    def stop(self) -> None:
        self._process.terminate()
        self._process.wait()


@dataclass(frozen=True)
class BuildResult:
    """A build's failures, and what it was made from."""

    inputs: Inputs
    settings: dict[Edition, EditionSpec]
    failures: list[Failure] = field(default_factory=list)


class Builder:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._lock = threading.Lock()
        self._running: CommandProcess | None = None
        self.last: BuildResult | None = None
        self.count = 0

    @property
    def progress(self) -> Progress | None:
        running = self._running
        return running.progress if running else None

    def start(self) -> None:
        with self._lock:
            if self._running is None:
                begun = BuildResult(self.inputs(), self._settings())
                self._running = CommandProcess(self._workspace, "build")
                threading.Thread(target=self._follow, args=(self._running, begun), daemon=True).start()

    def stop(self) -> None:
        with self._lock:
            if self._running:
                self._running.stop()
                self._running = None

    def _follow(self, command: CommandProcess, begun: BuildResult) -> None:
        answer = command.answer()
        failures = answer.get("failures", [{"rule": "build", "message": answer.get("error")}])
        with self._lock:
            if command is self._running:
                self.last = replace(begun, failures=TypeAdapter(list[Failure]).validate_python(failures))
                self.count += 1
                self._running = None

    def _settings(self) -> dict[Edition, EditionSpec]:
        try:
            return {edition: load_edition(edition) for edition in current_editions(self._workspace)}
        except InputError:  # the build will tell of it
            return {}

    def inputs(self) -> Inputs:
        """Return the state of the files that people edit. A build adds empty specs and DVC's pointers."""
        found: Inputs = {}
        for top in ("raw", "validation"):
            for path in (self._workspace.root / top).rglob("[!.]*"):
                with suppress(OSError):  # an editor's passing file
                    if (state := path.stat()).st_size and path.is_file() and path.suffix != ".dvc":
                        is_text = path.suffix == ".toml"
                        found[path] = (
                            hash(path.read_bytes()) if is_text else (state.st_size, state.st_mtime_ns)
                        )
        return found
