"""Runs every benchmark in turn. Those that need public documents run only when given their folder."""

import argparse
import os
import platform
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
# Seeds from here on are kept for the published figures: tune on lower ones.
UNSEEN_SEED = "2000"
POOL = ROOT / "build/pool"  # the pages that are not held out for blind trials


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data", type=Path, help="the folder of public test documents; see docs/benchmarks.md"
    )
    parser.add_argument("--traps", type=Path, help="a folder of traps, with cases.json and score_traps.py")
    parser.add_argument(
        "--peer-python", type=Path, help="a Python that has Camelot, PyMuPDF and plotdigitizer"
    )
    arguments = parser.parse_args()
    runs: list[list[str | Path]] = [
        [f"benchmarks/{name}.py"] for name in ("evaluator", "rebuild", "bands", "gate")
    ]
    runs += [["-m", "benchmarks.traps", suite, "--seed", UNSEEN_SEED] for suite in ("tables", "charts")]
    runs += [["-m", "benchmarks.diagrams", "--seed", UNSEEN_SEED]]
    if arguments.data:
        data = arguments.data.absolute()
        options = ["--traps", arguments.traps.absolute()] if arguments.traps else []
        options += ["--peer-python", arguments.peer_python.absolute()] if arguments.peer_python else []
        runs += [[f"benchmarks/{name}.py", data, *options] for name in ("tables", "charts")]
        runs += [["benchmarks/catalogues.py", data / "catalogues"]]
        runs += [["benchmarks/charts.py", "--labelled", data / "makers-charts"]]
        runs += [["-m", "benchmarks.chart_faults", data / "makers-charts", data / "figures"]]
        runs += [["benchmarks/pool.py", data / "pool", POOL], ["benchmarks/rendered_charts.py", POOL]]
        runs += [
            ["benchmarks/quick_loop.py", data / "manuals/gates-polychain-gt2.pdf", data / "manuals/polychain"]
        ]
    print(
        f"Python {platform.python_version()} on {platform.system()} "
        f"{platform.machine()}, {os.cpu_count()} cores"
    )
    failed = []
    for words in runs:
        print(f"\n## {(name := ' '.join(map(str, words)))}\n", flush=True)
        if subprocess.run([sys.executable, *words], cwd=ROOT, check=False).returncode:
            failed.append(name)
    if not arguments.data:
        print("\nThe readers were not measured on public documents. Run: make bench DATA=FOLDER")
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
