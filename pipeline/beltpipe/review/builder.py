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
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from beltpipe.failures import Failure
from beltpipe.paths import Workspace

_STAGE_LINE = re.compile(r"\[ *(\d+)/(\d+)\] (.*)")
_KEPT_LINES = 12

# Each file that people edit: a TOML file's content, or another's size and time.
Inputs = dict[Path, bytes]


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


class BuildResult(NamedTuple):
    """A build's failures, and what it was made from."""

    inputs: Inputs
    failures: list[Failure]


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
                inputs, self._running = self.inputs(), CommandProcess(self._workspace, "build")
                threading.Thread(target=self._follow, args=(self._running, inputs), daemon=True).start()

    def stop(self) -> None:
        with self._lock:
            if self._running:
                self._running.stop()
                self._running = None

    def _follow(self, command: CommandProcess, inputs: Inputs) -> None:
        answer = command.answer()
        failures = answer.get("failures", [{"rule": "build", "message": answer.get("error")}])
        with self._lock:
            if command is self._running:
                self.last = BuildResult(inputs, TypeAdapter(list[Failure]).validate_python(failures))
                self.count += 1
                self._running = None

    def inputs(self) -> Inputs:
        """Return the state of the files that people edit. A build adds empty specs and DVC's pointers."""
        found: Inputs = {}
        for top in ("raw", "validation"):
            for path in (self._workspace.root / top).rglob("[!.]*"):
                with suppress(OSError):  # an editor's passing file
                    if (state := path.stat()).st_size and path.is_file() and path.suffix != ".dvc":
                        stamp = f"{state.st_size} {state.st_mtime_ns}".encode()
                        found[path] = path.read_bytes() if path.suffix == ".toml" else stamp
        return found
