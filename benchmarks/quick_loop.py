"""Times a manual's first build, and a build after editing one spec, beside pdfplumber over its pages."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import tomlkit

from beltpipe.page.cache import FOLDER_VARIABLE
from beltpipe.workspace.template import make_workspace

PEER = """
import sys, pdfplumber
with pdfplumber.open(sys.argv[1]) as pdf:
    for page in pdf.pages:
        page.extract_tables()
        page.close()
"""


class Timing(NamedTuple):
    wall_s: float
    cpu_s: float  # of the workers too
    output: str


def timed(folder: Path, *words: str | Path) -> Timing:
    """In a new process, imports included. The cache is the folder's own, and starts empty."""
    environment = os.environ | {FOLDER_VARIABLE: str(folder / "build" / "cache")}
    before, started = os.times(), time.perf_counter()
    done = subprocess.run(
        [sys.executable, *words], cwd=folder, env=environment, capture_output=True, text=True, check=False
    )
    wall_s, after = time.perf_counter() - started, os.times()
    if done.returncode:
        sys.exit(f"It failed, so its time says nothing:\n{done.stdout[:2000]}\n{done.stderr[-2000:]}")
    cpu_s = after.children_user + after.children_system - before.children_user - before.children_system
    return Timing(wall_s, cpu_s, done.stdout)


def built(root: Path, *words: str | Path) -> Timing:
    return timed(root, "-m", "beltpipe", *words, "--json")


def loop(root: Path, pdf: Path, specs: Path, is_alone: bool) -> Iterator[tuple[str, Timing]]:
    make_workspace(root, empty=is_alone)
    if not is_alone:
        built(root, "build")
    folder = root / "raw" / "manual"
    folder.mkdir()
    for spec in specs.glob("*.toml"):
        shutil.copyfile(spec, folder / spec.name)
    yield "first build", built(root, "new-edition", "manual", pdf, "--edition", "first")
    tables: Any = tomlkit.parse((folder / "tables.toml").read_text(encoding="utf-8"))
    edits = []
    for name, table in tables["tables"].items():
        table["title"] += ", edited"  # it reaches the bundle, so every later stage runs too
        (folder / "tables.toml").write_text(tomlkit.dumps(tables), encoding="utf-8")
        edits.append((built(root, "build"), name))
        assert "report" in json.loads(edits[-1][0].output)["stages"]
    yield "after editing one spec, the slowest", max(edits)[0]
    yield "with nothing changed", built(root, "build")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pdf", type=Path, help="a manual")
    parser.add_argument("specs", type=Path, help="a folder with its catalogue.toml and tables.toml")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    pdf, peer = arguments.pdf.resolve(), "pdfplumber, `extract_tables` on every page"
    timings: dict[str, list[Timing]] = {peer: []}
    for _ in range(arguments.runs):
        with tempfile.TemporaryDirectory() as scratch:
            timings[peer].append(timed(Path(scratch), "-c", PEER, pdf))
            for where, is_alone in (("alone", True), ("beside the five catalogues", False)):
                for step, timing in loop(Path(scratch, where), pdf, arguments.specs, is_alone):
                    timings.setdefault(f"{where}: {step}", []).append(timing)
    seconds = {name: [median(run[k] for run in runs) for k in (0, 1)] for name, runs in timings.items()}
    print(f"| {pdf.name} | Seconds | Of the peer's | CPU seconds | Of the peer's |\n|---|---|---|---|---|")
    for name, own in seconds.items():
        shares = (
            f"{ours:.1f} | {ours / theirs:.2f}" for ours, theirs in zip(own, seconds[peer], strict=True)
        )
        print(f"| {name} | {' | '.join(shares)} |")


if __name__ == "__main__":
    main()
