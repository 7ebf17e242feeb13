"""The accuracy, speed and memory of `beltpipe tables`, beside pdfplumber, Camelot and PyMuPDF.

    python benchmarks/tables.py DATA [--traps DIR] [--peer-python VENV/bin/python] [--only icdar] [--runs 3]

DATA holds the scorers, score_tables.py and score_rows.py; icdar2013/ with a .pdf and its true .json for each
document; vendors/ and ordinary/, each with PDFs and cases.json; and manuals/gates-polychain-gt2.pdf, Gates'
Poly Chain GT2 Drive Design Manual. DIR holds score_traps.py and cases.json with their files.
"""

import argparse
import json
import math
import re
import runpy
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, cycle, zip_longest
from pathlib import Path
from statistics import fmean, median
from typing import Any

import pypdfium2 as pdfium

from charts import measured, scored

OURS = "beltpipe"
OUTSIDE_PEERS = ("camelot-hybrid", "camelot-stream", "pymupdf-layout")
SCALE_PAGES = (50, 500)
MANUAL = Path("manuals", "gates-polychain-gt2.pdf")
DRIVE_SELECTION_PAGES = range(30, 64)
# The manual prints hundredths.
AGREEING_IN = 0.01
MM_AN_INCH = 25.4


@dataclass(frozen=True)
class Run:
    outputs: list[Path]
    wall_s: float
    cpu_s: float
    peak_mib: float  # of the largest process


@dataclass(frozen=True)
class Tool:
    name: str
    python: Path
    scratch: Path

    def read(self, pdfs: Sequence[Path], pages: Sequence[int] = ()) -> Run:
        """In a process of its own: one page of each PDF, or all. A failure counts as no tables."""
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        jobs = chain.from_iterable(zip_longest(pdfs, pages, fillvalue=0))
        command = [self.python, Path(__file__).with_name("table_peers.py"), self.name, folder, *jobs]
        start = time.perf_counter()
        cost = measured(command, folder / "log.txt", folder)
        wall_s = time.perf_counter() - start
        outputs = [folder / f"{pdf.stem}.json" for pdf in pdfs]
        for output in outputs:
            if not output.exists() or b'"tables"' not in output.read_bytes():
                print(f"{self.name} failed on {output.stem}", file=sys.stderr)
                output.write_text('{"tables": []}', encoding="utf-8")
        return Run(outputs, wall_s, *cost)


def icdar_documents(data: Path) -> list[Path]:
    return sorted(data.glob("icdar2013/*.pdf"))


def icdar(data: Path, tools: Sequence[Tool]) -> Iterator[Sequence[object]]:
    scorer = runpy.run_path(str(data / "score_tables.py"))
    documents = icdar_documents(data)
    page_count = sum(len(pdfium.PdfDocument(pdf)) for pdf in documents)
    yield f"ICDAR 2013, {len(documents)} documents", "F1", "Precision", "Recall", "CPU s a page"
    for tool in tools:
        run = tool.read(documents)
        scores = map(scorer["score_document"], (pdf.with_suffix(".json") for pdf in documents), run.outputs)
        precision, recall = map(fmean, zip(*scores, strict=True))
        figures = scorer["f1"](precision, recall), precision, recall, run.cpu_s / page_count
        yield tool.name, *(f"{figure:.3f}" for figure in figures)


def rows(data: Path, tools: Sequence[Tool]) -> Iterator[Sequence[object]]:
    score = runpy.run_path(str(data / "score_rows.py"))["score"]
    folders = [data / "vendors", data / "ordinary"]
    cases = {folder: json.loads((folder / "cases.json").read_bytes()) for folder in folders}
    totals = [sum(len(case["rows"]) for case in cases[folder]) for folder in folders]
    yield "Rows right", *(f"{f.name}, of {total}" for f, total in zip(folders, totals, strict=True)), "All"
    for tool in tools:
        right = []
        for folder, own in cases.items():
            run = tool.read([folder / case["file"] for case in own], [case["page"] for case in own])
            right.append(sum(map(score, own, (json.loads(output.read_bytes()) for output in run.outputs))))
        yield tool.name, *right, sum(right)


def joined_pdf(sources: Sequence[Path], page_count: int, target: Path) -> Path:
    """The sources one after another, and again, up to the page count. Each copy has its own fonts."""
    joined = pdfium.PdfDocument.new()
    for source in cycle(map(pdfium.PdfDocument, sources)):
        if len(joined) == page_count:
            break
        joined.import_pages(source, list(range(min(len(source), page_count - len(joined)))))
    joined.save(target)
    return target


def centre_distance_in(pitch_mm: int, belt_teeth: int, grooves: Sequence[int]) -> float:
    """Of an open drive: L = 2 C cos φ + π (R + r) + 2 φ (R − r), with sin φ = (R − r) / C."""
    offset = abs(grooves[0] - grooves[1]) / (2 * math.pi)
    rest = belt_teeth - sum(grooves) / 2
    distance = rest / 2
    for _ in range(100):
        angle = math.asin(min(offset / distance, 0.999))
        distance = (rest - 2 * angle * offset) / (2 * math.cos(angle))
    return distance * pitch_mm / MM_AN_INCH


def distance_misses_in(cells: Sequence[dict[str, Any]]) -> Iterator[float]:
    """How far each centre distance of a drive selection table is from what its row and column give."""
    texts = {(cell["row"], cell["col"]): cell["text"] for cell in cells}
    groove_cols = sorted({col for (_, col), text in texts.items() if "grooves" in text.lower()})
    headings = ((col, re.search(r"(\d+)MGT-.* (\d+) teeth", text, re.I)) for (_, col), text in texts.items())
    belts = {col: (int(match[1]), int(match[2])) for col, match in headings if match}
    for (row, col), text in texts.items():
        grooves = [texts.get((row, own), "") for own in groove_cols]
        if col in belts and len(grooves) == 2 and all(map(str.isdecimal, grooves)):
            printed = float(text) if re.fullmatch(r"\d+\.\d+", text) else math.inf
            yield abs(printed - centre_distance_in(*belts[col], list(map(int, grooves))))


def geometry(data: Path, tools: Sequence[Tool]) -> Iterator[Sequence[object]]:
    tables = json.loads(tools[0].read([data / MANUAL]).outputs[0].read_bytes())["tables"]
    tables = [table for table in tables if table["page"] in DRIVE_SELECTION_PAGES]
    misses = [miss for table in tables for miss in distance_misses_in(table["cells"])]
    agreeing = sum(miss <= AGREEING_IN for miss in misses)
    cells = [cell for table in tables for cell in table["cells"]]
    doubted = (sum(bool(each["doubts"]) for each in own) for own in (cells, tables))
    yield "Centre distances", f"Within {AGREEING_IN} in", "Not", "Cells", "Doubted cells", "Doubted tables"
    yield len(misses), agreeing, len(misses) - agreeing, len(cells), *doubted


def speed(data: Path, tools: Sequence[Tool], run_count: int) -> Iterator[Sequence[object]]:
    """All tables, the check included. Each run starts with an empty cache."""
    documents = icdar_documents(data)
    page_count = sum(len(pdfium.PdfDocument(pdf)) for pdf in documents)
    joined = joined_pdf(documents, page_count, tools[0].scratch / "icdar-joined.pdf")
    ours, pdfplumber = tools[:2]
    yield f"Median of {run_count}", "Pages", "Wall s", "pdfplumber", "Times faster", "CPU s", "pdfplumber"
    for pdf in (data / MANUAL, joined):
        runs = list(zip(*((ours.read([pdf]), pdfplumber.read([pdf])) for _ in range(run_count)), strict=True))
        wall_s = [median(run.wall_s for run in own) for own in runs]
        cpu_s = [median(run.cpu_s for run in own) for own in runs]
        figures = (f"{figure:.1f}" for figure in (*wall_s, wall_s[1] / wall_s[0], *cpu_s))
        yield pdf.name, len(pdfium.PdfDocument(pdf)), *figures


def scale(data: Path, tools: Sequence[Tool]) -> Iterator[Sequence[object]]:
    ours = tools[0]
    short = joined_pdf(icdar_documents(data), SCALE_PAGES[0], ours.scratch / "short.pdf")
    yield "Pages, the same ones repeated", "Tables", "Wall s", "CPU s", "Peak MiB"
    for page_count in SCALE_PAGES:
        run = ours.read([joined_pdf([short], page_count, ours.scratch / "long.pdf")])
        tables = len(json.loads(run.outputs[0].read_bytes())["tables"])
        yield page_count, tables, f"{run.wall_s:.1f}", f"{run.cpu_s:.1f}", f"{run.peak_mib:.0f}"


PARTS = ("icdar", "rows", "geometry", "speed", "scale")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--peer-python", type=Path, help="of a venv with camelot-py and pymupdf-layout")
    parser.add_argument("--traps", type=Path, metavar="DIR")
    parser.add_argument("--only", choices=PARTS)
    parser.add_argument("--runs", type=int, default=3, help="of each timing")
    arguments = parser.parse_args()
    names = [arguments.only] if arguments.only else PARTS
    if {"geometry", "speed"} & set(names) and not (arguments.data / MANUAL).is_file():
        parser.error(f"{arguments.data} must hold {MANUAL}")
    if not icdar_documents(arguments.data) or not (arguments.data / "score_tables.py").is_file():
        parser.error(f"{arguments.data} must hold score_tables.py and icdar2013/*.pdf")
    if arguments.peer_python and not arguments.peer_python.is_file():
        parser.error(f"{arguments.peer_python} does not exist")
    pythons = dict.fromkeys((OURS, "pdfplumber"), Path(sys.executable))
    pythons |= dict.fromkeys(OUTSIDE_PEERS if arguments.peer_python else (), arguments.peer_python)
    with tempfile.TemporaryDirectory() as scratch:
        tools = [Tool(name, python, Path(scratch)) for name, python in pythons.items()]
        steps = (icdar, rows, geometry, partial(speed, run_count=arguments.runs), scale)
        for name in names:
            for index, row in enumerate(steps[PARTS.index(name)](arguments.data, tools)):
                print("|", " | ".join(map(str, row)), "|", flush=True)
                if not index:
                    print("|---" * len(row) + "|")
            print()
        if traps := arguments.traps:
            print("| No hints | Tables | Outcome | Most CPU s a page |\n|---|---|---|---|")
            print(scored("traps", traps / "score_traps.py", traps, None, Path(scratch), "tables"))


if __name__ == "__main__":
    main()
