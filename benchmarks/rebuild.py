"""Times a full rebuild, `beltpipe --help`, and reading one catalogue's specified tables beside pdfplumber."""

import argparse
import json
import os
import re
import shutil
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
# Each is timed from a new process, imports included.
OURS = """
import sys, pathlib
from beltpipe.stages.extract.stage import extract
from beltpipe.paths import Edition
extract(Edition(pathlib.Path(sys.argv[1]), sys.argv[2], "benchmark"))
"""
PEER = """
import sys, pdfplumber
with pdfplumber.open(sys.argv[1]) as pdf:
    for page in pdf.pages:
        page.extract_tables()
        page.close()
"""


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


def specified_tables(root: Path, catalogue: str, pdf: Path) -> None:
    edition = root / "raw" / catalogue / "benchmark"
    edition.mkdir()
    shutil.copyfile(pdf, edition / "catalogue.pdf")
    pairs = [(timed("-c", OURS, root, catalogue)[0], timed("-c", PEER, pdf)[0]) for _ in range(RUNS)]
    ours_s, peer_s = map(median, zip(*pairs, strict=True))
    print(
        f"\nThe specified tables of {pdf.name}: {ours_s:.2f} s. "
        f"pdfplumber over all its pages: {peer_s:.2f} s, {peer_s / ours_s:.1f} times as long."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--editions", type=Path, help="a folder of PDFs named by catalogue, as extremultus.pdf"
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        root = make_workspace(Path(scratch) / "workspace").root
        rebuild(root)
        help_text()
        for pdf in sorted(arguments.editions.glob("*.pdf")) if arguments.editions else ():
            if (root / "raw" / pdf.stem).is_dir():
                specified_tables(root, pdf.stem, pdf)


if __name__ == "__main__":
    main()
