"""A tour in a scratch workspace: a sixth catalogue is added with no Python, then refreshed and audited."""

import argparse
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from draw import EDITIONS, draw_edition

HERE = Path(__file__).parent
MARKER = "made-by-the-demo"


def say(text: str) -> None:
    print(f"\n### {text}", flush=True)


def run(folder: Path, command: str) -> None:
    print(f"\n$ {command}", flush=True)
    if subprocess.run([sys.executable, "-m", *shlex.split(command)], cwd=folder, check=False).returncode:
        sys.exit(f"The demo stopped: `{command}` failed.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to make the workspace")
    folder = parser.parse_args().folder.resolve()
    if (folder / MARKER).exists():
        shutil.rmtree(folder)
    folder.parent.mkdir(parents=True, exist_ok=True)

    say("1. Make a workspace. It has the five catalogues and release 1.0.0.")
    run(folder.parent, f"beltpipe init {shlex.quote(folder.name)}")
    (folder / MARKER).touch()
    for edition in EDITIONS:
        draw_edition(folder / f"{edition}.pdf", edition)

    say("2. A fictional maker sends first.pdf. See its tables, a starting spec, and its chart.")
    run(folder, "beltpipe tables first.pdf")
    run(folder, "beltpipe tables first.pdf --table 1 --suggest-spec")
    run(folder, "beltpipe chart first.pdf --overlay overlay.png")

    say("3. The finished specs go in raw/fictional/. They are all that a new catalogue needs.")
    for name in ("raw", "validation"):
        shutil.copytree(HERE / name, folder / name, dirs_exist_ok=True)
    run(folder, "beltpipe new-edition fictional first.pdf --edition first")
    run(folder, "beltpipe publish")
    run(folder, "beltdata curve fictional.power_rating 1000 profile=X8 --bundle releases/1.1.0")

    say("4. second.pdf is restyled and reordered, and some numbers have moved. No spec changes.")
    run(folder, "beltpipe new-edition fictional second.pdf --edition second")
    run(folder, "beltpipe diff")
    run(folder, "beltpipe publish")

    say("5. An auditor asks what moved, and where a number came from.")
    run(folder, "beltpipe diff 1.1.0 1.2.0 --output diff.html")
    run(folder, "beltpipe trace fictional.belts profile=X8 width_mm=30 allowable_pull_n")
    run(folder, "beltpipe history fictional.belts")

    say(f"Done. In {folder}, open diff.html, reports/index.html and overlay.png.")


if __name__ == "__main__":
    main()
