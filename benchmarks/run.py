"""Runs every benchmark in turn. Those that need public documents run only when given their folder."""

import argparse
import os
import platform
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", help="the folder of public test documents; see docs/benchmarks.md")
    parser.add_argument("--editions", help="a folder of catalogue PDFs, named as extremultus.pdf")
    parser.add_argument("--peer-python", help="a Python that has Camelot, PyMuPDF and plotdigitizer")
    arguments = parser.parse_args()
    peer = ["--peer-python", arguments.peer_python] if arguments.peer_python else []
    runs = {
        "evaluator": [],
        "rebuild": ["--editions", arguments.editions] if arguments.editions else [],
        "bands": [],
        "gate": [],
    }
    if arguments.data:
        manual = [Path(arguments.data, "manuals", name) for name in ("gates-polychain-gt2.pdf", "polychain")]
        runs["quick_loop"] = list(map(str, manual))
        runs |= {"tables": [arguments.data, *peer], "charts": [arguments.data, *peer]}
    print(
        f"Python {platform.python_version()} on {platform.system()} "
        f"{platform.machine()}, {os.cpu_count()} cores"
    )
    failed = []
    for name, words in runs.items():
        print(f"\n## {name}\n", flush=True)
        if subprocess.run([sys.executable, HERE / f"{name}.py", *words], check=False).returncode:
            failed.append(name)
    if not arguments.data:
        print("\nThe table and chart readers were not measured. Run: make bench DATA=FOLDER")
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
