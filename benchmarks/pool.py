"""Split a pool of real pages into those for development and those kept for blind trials.

    python benchmarks/pool.py POOL OUTPUT [--held-out]

POOL holds one-page PDFs and an `index.json` that gives each one's `file` and `source`. The split is by source
document and by hash, so it is the same everywhere and nobody chooses it.
"""

import argparse
import hashlib
import json
import shutil
from pathlib import Path

PARTS = 3  # one of them is held out


def is_held_out(source: dict[str, str]) -> bool:
    digest = hashlib.sha256(f"{source['repo']}/{source['path']}".encode()).hexdigest()
    return int(digest, 16) % PARTS == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("pool", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--held-out", action="store_true", help="copy the pages kept for blind trials")
    args = parser.parse_args()
    index = json.loads((args.pool / "index.json").read_text(encoding="utf-8"))
    pages = [page for page in index if is_held_out(page["source"]) == args.held_out]
    args.output.mkdir(parents=True, exist_ok=True)
    for page in pages:
        shutil.copyfile(args.pool / page["file"], args.output / page["file"])
    (args.output / "index.json").write_text(json.dumps(pages, indent=1), encoding="utf-8")
    print(f"{len(pages)} of {len(index)} pages are in {args.output}")


if __name__ == "__main__":
    main()
