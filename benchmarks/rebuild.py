"""Times a full rebuild, and `beltpipe --help`."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from beltpipe.workspace.template import make_workspace

RUNS = 5
HEAVY = {
    "dvc",
    "numpy",
    "pandas",
    "pandera",
    "pdfplumber",
    "PIL",
    "polars",
    "pydantic",
    "pypdfium2",
    "scipy",
    "sklearn",
}


def timed(*words: str | Path, folder: Path | None = None) -> tuple[float, subprocess.CompletedProcess[str]]:
    started = time.perf_counter()
    done = subprocess.run([sys.executable, *words], cwd=folder, capture_output=True, text=True, check=True)
    return time.perf_counter() - started, done


def imports(stderr: str) -> dict[str, float]:
    """Seconds by module, from `-X importtime`."""
    lines = re.findall(r"import time: +(\d+) \| +\d+ \| +(\S+)", stderr)
    return {module: int(microseconds) / 1e6 for microseconds, module in lines}


def rebuild(root: Path) -> None:
    command = ("-X", "importtime", "-m", "beltpipe", "build", "--force", "--json")
    runs = sorted((timed(*command, folder=root) for _ in range(RUNS)), key=lambda run: run[0])
    total_s, done = runs[RUNS // 2]
    starting_s = sum(imports(done.stderr).values()) + timed("-c", "pass")[0]
    stages: dict[str, float] = {}
    for address, seconds in json.loads(done.stdout)["stages"].items():
        stages[address.partition("@")[0]] = stages.get(address.partition("@")[0], 0) + seconds
    print("| Full rebuild | Seconds |\n|---|---|")
    for name, seconds in stages.items():
        print(f"| {name}, with the imports that it is first to need | {seconds:.2f} |")
    print(f"| DVC and start-up | {total_s - sum(stages.values()):.2f} |\n| total | {total_s:.2f} |")
    print(f"| of which starting and importing | {starting_s:.2f} ({starting_s / total_s:.0%}) |")
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    print(f"| by `dvc repro --force` instead | {timed('-m', 'dvc', 'repro', '-f', folder=root)[0]:.2f} |")


def help_text() -> None:
    seconds = median(timed("-m", "beltpipe", "--help")[0] for _ in range(RUNS))
    heavy = HEAVY & set(imports(timed("-X", "importtime", "-m", "beltpipe", "--help")[1].stderr))
    print(
        f"\n`beltpipe --help`: {1000 * seconds:.0f} ms; heavy imports: {', '.join(sorted(heavy)) or 'none'}"
    )


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        rebuild(make_workspace(Path(scratch) / "workspace").root)
        help_text()


if __name__ == "__main__":
    main()
