"""Count what becomes of each printed table of real catalogues, with no hints and no edit.

    python benchmarks/catalogues.py FOLDER [--only NAME ...] [--read-only]

FOLDER holds PDFs and `cases.json`, a list of documents with `name`, `file` and `tables`. A table has `page`,
`bbox`, `what`, a few of its `rows` as lists of cell texts, and `about`: the products that it is for. Each
document is cut to the pages that have such tables.

Read, by `beltpipe tables`: right; doubted (right, with a doubt); flagged (wrong, and each wrong row has a
doubt); silent (wrong with none); vanished (no table there).

Built, by `draft` and `new-edition`: right; unkeyed (the cells are in the bundle, but not their product);
listed (named in `undrafted`); stopped (the build failed); silent (only some cells are there); vanished.
"""

import argparse
import csv
import json
import re
import subprocess
import sys
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

import pypdfium2 as pdfium

from beltpipe.page import boxes

Json = dict[str, Any]
OUTCOMES = {
    "Read": ("right", "doubted", "flagged", "silent", "vanished"),
    "Built": ("right", "unkeyed", "listed", "stopped", "silent", "vanished"),
}
CATALOGUE = "trial"
# Two boxes are at one place if this share of the smaller lies in the other.
SAME_PLACE_SHARE = 0.3
SPELLINGS = {"-": "−–—‐‑", "x": "×", '"': "”“″", "'": "’‘′", "/": "⁄", "°": "º", "": "•·\uf0b7\uf0a7"}
_ONE_SPELLING = {ord(other): usual for usual, others in SPELLINGS.items() for other in others}


def normalise(text: str) -> str:
    """Return the text without spaces, case and variants of signs, which a label cannot match."""
    folded = unicodedata.normalize("NFKC", text.translate(_ONE_SPELLING)).translate(_ONE_SPELLING)
    return "".join(folded.casefold().split())


def filled_cells(texts: Sequence[str]) -> list[str]:
    return [text for text in map(normalise, texts) if text.strip("-_")]


@dataclass(frozen=True)
class PrintedTable:
    page: int  # in the cut document
    truth: Json

    def is_at(self, page: object, box: Sequence[float] | None) -> bool:
        if not box or str(page) != str(self.page):
            return False
        return boxes.overlap_share((box[0], box[1], box[2], box[3]), self.truth["bbox"]) > SAME_PLACE_SHARE


def read_rows(table: Json) -> Iterator[tuple[list[str], bool]]:
    """Yield each row's cells, merged ones included, and whether it has a doubt."""
    by_column = sorted(table["cells"], key=lambda cell: cell["col"])
    for row in sorted({cell["row"] for cell in by_column}):
        cells = [cell for cell in by_column if 0 <= row - cell["row"] < cell["rowspan"]]
        is_doubted = any(each["doubts"] for each in (table, *cells))
        yield filled_cells([cell["text"] for cell in cells]), is_doubted


def score_reading(printed: PrintedTable, tables: Sequence[Json]) -> str:
    rows = [
        row for table in tables if printed.is_at(table["page"], table["bbox"]) for row in read_rows(table)
    ]
    if not rows:
        return "vanished"
    outcomes = set()
    for wanted in map(filled_cells, printed.truth["rows"]):
        # Further cells at either end do not matter, since a label may leave out a merged one.
        holding = [
            row for row in rows if any(row[0][k : k + len(wanted)] == wanted for k in range(len(row[0])))
        ]
        _, is_doubted = max(
            holding or rows,
            key=lambda row: SequenceMatcher(None, "|".join(wanted), "|".join(row[0]), False).ratio(),
        )
        outcomes.add((("silent", "flagged"), ("right", "doubted"))[bool(holding)][is_doubted])
    return next(outcome for outcome in ("silent", "flagged", "doubted", "right") if outcome in outcomes)


def read_bundle(bundle: Path) -> list[tuple[str, list[Json]]]:
    """Return each drafted table's title and description, and the origins of its cells."""
    found = []
    for resource in json.loads((bundle / "datapackage.json").read_bytes())["resources"]:
        if resource["role"] == "table" and resource["name"].startswith(f"{CATALOGUE}."):
            with (bundle / "cells" / f"{resource['name']}.csv").open(encoding="utf-8", newline="") as file:
                found.append(
                    (f"{resource.get('title')} {resource.get('description')}", list(csv.DictReader(file)))
                )
    return found


def score_build(
    printed: PrintedTable, undrafted: Sequence[Json], built: list[tuple[str, list[Json]]] | None
) -> str:
    kept, context = set[str](), ""
    for title, cells in built or ():
        if own := [
            cell for cell in cells if printed.is_at(cell["page"], [*map(float, cell["bbox"].split())])
        ]:
            kept |= {normalise(cell["printed"]) for cell in own}
            context += normalise(title + "".join(cell["printed"] for cell in cells))

    def is_kept(text: str) -> bool:  # words may be part of a joined cell, but a number must stand alone
        return text in kept or (not re.fullmatch(r"[\d.,]+", text) and any(text in own for own in kept))

    if kept and all(is_kept(text) for row in printed.truth["rows"] for text in filled_cells(row)):
        codes = re.findall(r"\w*\d\w*", " ".join(printed.truth.get("about", ())))
        return "right" if all(normalise(code) in context for code in codes) else "unkeyed"
    if any(printed.is_at(entry.get("page"), entry.get("bbox")) for entry in undrafted):
        return "listed"
    return "stopped" if built is None else "silent" if kept else "vanished"


def run_command(folder: Path, *words: str | Path) -> Json:
    command = [sys.executable, "-m", "beltpipe", *words, "--json"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if not done.stdout:
        print(f"beltpipe {words[0]} gave no answer: {done.stderr.strip()[-300:]}", file=sys.stderr)
    answer: Json = json.loads(done.stdout or "{}")
    return answer


def score_document(case: Json, source: Path, scratch: Path, is_built: bool) -> list[list[str]]:
    pages, cut = sorted({table["page"] for table in case["tables"]}), scratch / "cut.pdf"
    with pdfium.PdfDocument.new() as document:
        document.import_pages(pdfium.PdfDocument(source), [page - 1 for page in pages])
        document.save(cut)
    printed = [PrintedTable(pages.index(table["page"]) + 1, table) for table in case["tables"]]
    tables = run_command(scratch, "tables", cut).get("tables", [])
    outcomes = [[score_reading(table, tables)] for table in printed]
    if is_built:
        run_command(scratch, "init", workspace := scratch / "workspace", "--empty")
        undrafted = run_command(workspace, "draft", CATALOGUE, cut).get("undrafted", [])
        build = run_command(workspace, "new-edition", CATALOGUE, cut, "--edition", "1")
        built = read_bundle(workspace / build["bundle"]) if build.get("ok") else None
        for table, own in zip(printed, outcomes, strict=True):
            own.append(score_build(table, undrafted, built))
    return outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", metavar="NAME", help="only these documents")
    parser.add_argument("--read-only", action="store_true", help="leave out drafting and building")
    arguments = parser.parse_args()
    if not (path := arguments.folder / "cases.json").is_file():
        parser.error(f"{arguments.folder} must hold cases.json")
    cases = {case["name"]: case for case in json.loads(path.read_bytes())}
    if unknown := set(arguments.only or ()) - cases.keys():
        parser.error(f"{path} has no document {min(unknown)}. It has: {', '.join(cases)}")
    counts: dict[str, Counter[str]] = {}
    for name in arguments.only or cases:
        with tempfile.TemporaryDirectory() as scratch:
            source = arguments.folder / cases[name]["file"]
            outcomes = score_document(cases[name], source, Path(scratch), not arguments.read_only)
        for table, own in zip(cases[name]["tables"], outcomes, strict=True):
            for measure, outcome in zip(OUTCOMES, own, strict=False):
                counts.setdefault(measure, Counter())[outcome] += 1
            if set(own) != {"right"}:
                print(f"{name}, page {table['page']}, {table['what']}: {', '.join(own)}", flush=True)
    for measure, count in counts.items():
        names = OUTCOMES[measure]
        print(f"\n| | {' | '.join(names)} |\n{'|---' * (len(names) + 1)}|")
        print(f"| {measure}, of {count.total()} | {' | '.join(str(count[name]) for name in names)} |")


if __name__ == "__main__":
    main()
