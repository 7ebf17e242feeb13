"""Assemble the web calculator: a folder that any static host can serve, and that fetches nothing else.

    python examples/web/assemble.py build/web [--bundle VERSION_OR_PATH]

It holds the page, the beltdata wheel, a bundle and Pyodide, which npm fetches.
"""

import argparse
import base64
import hashlib
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import beltdata
from beltpipe.audit.export import zip_bundle

HERE = Path(__file__).resolve().parent
PYODIDE = "pyodide@314.0.8"
PYODIDE_SHA512 = "74Wq1kXOC+CCEzAfxuRAO701nAcCMLjf8NrwvWpu8S41dVMXwXmLQ05dYB+F4e46AdnGo0oq7YHSVUpHsoarLQ=="
PYODIDE_FILES = (
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "python_stdlib.zip",
    "pyodide-lock.json",
)


def run(*command: str | Path, cwd: Path) -> None:
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    if done.returncode:
        raise beltdata.InputError(f"{' '.join(map(str, command))} failed:\n{done.stderr.strip()}")


def add_pyodide(site: Path, scratch: Path) -> None:
    if not (npm := shutil.which("npm")):
        raise beltdata.InputError("npm is needed to fetch Pyodide. Install Node.js, and run this again.")
    run(npm, "pack", "--prefer-offline", PYODIDE, cwd=scratch)
    package = next(scratch.glob("*.tgz"))
    if base64.b64encode(hashlib.sha512(package.read_bytes()).digest()).decode() != PYODIDE_SHA512:
        raise beltdata.InputError(f"{PYODIDE} does not have the hash that is pinned here, so it is not used.")
    (site / "pyodide").mkdir()
    with tarfile.open(package) as archive:
        for name in PYODIDE_FILES:
            (site / "pyodide" / name).write_bytes(archive.extractfile(f"package/{name}").read())


def add_wheel(site: Path, scratch: Path) -> None:
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", scratch, cwd=HERE.parents[1])
    shutil.move(next(scratch.glob("*.whl")), site / "beltdata.whl")


def assemble(folder: Path, bundle: beltdata.Bundle) -> None:
    """The folder is written only when every part is at hand."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        site = shutil.copytree(HERE / "page", scratch / "site", ignore=shutil.ignore_patterns("__pycache__"))
        (site / "bundle.zip").write_bytes(zip_bundle(bundle))
        add_pyodide(site, scratch)
        add_wheel(site, scratch)
        shutil.copytree(site, folder, dirs_exist_ok=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--bundle", metavar="VERSION_OR_PATH", help="the newest shipped release by default")
    arguments = parser.parse_args()
    try:
        assemble(arguments.folder, beltdata.load(arguments.bundle))
    except (beltdata.BeltdataError, OSError) as error:
        parser.exit(2, f"{error}\n")
    print(f"To try it: python -m http.server --bind 127.0.0.1 --directory {arguments.folder}")


if __name__ == "__main__":
    main()
