"""The accuracy, speed and memory of `beltpipe tables`, beside pdfplumber, Camelot and PyMuPDF.

    python benchmarks/tables.py DATA [--peer-python VENV/bin/python] [--only icdar]

DATA holds the scorers, score_tables.py and score_rows.py; icdar2013/ with a .pdf and its true .json for each
document; and vendors/ and ordinary/, each with PDFs and cases.json.
"""

import argparse
import json
import runpy
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from statistics import fmean, median

import pypdfium2 as pdfium

from charts import measured

OURS = "beltpipe"
OUTSIDE_PEERS = ("camelot-hybrid", "camelot-stream", "pymupdf-layout")
SPEED_RUNS = 3
SCALE_PAGES = (50, 500)


@dataclass(frozen=True)
class Run:
    output: Path
    wall_s: float
    cpu_s: float
    peak_mib: float  # of the largest process


@dataclass(frozen=True)
class Tool:
    name: str
    python: Path
    scratch: Path

    def read(self, pdf: Path, page: int | None = None) -> Run:
        """One process for one document, as a user would run it. A run that fails has found no tables."""
        if self.name == OURS:
            words = ["-m", "beltpipe", "tables", pdf, "--json", *(["--pages", page] if page else [])]
        else:
            words = [Path(__file__).with_name("table_peers.py"), self.name, pdf, *([page] if page else [])]
        output, start = self.scratch / "tables.json", time.perf_counter()
        cost = measured([self.python, *words], output, self.scratch)
        wall_s = time.perf_counter() - start
        if b'"tables"' not in output.read_bytes():
            print(f"{self.name} failed on {pdf.name}", file=sys.stderr)
            output.write_text('{"tables": []}', encoding="utf-8")
        return Run(output, wall_s, *cost)


def icdar_documents(data: Path) -> list[Path]:
    return sorted(data.glob("icdar2013/*.pdf"))


def icdar(data: Path, tools: Sequence[Tool]) -> Iterator[Sequence[object]]:
    scorer = runpy.run_path(str(data / "score_tables.py"))
    documents = icdar_documents(data)
    page_count = sum(len(pdfium.PdfDocument(pdf)) for pdf in documents)
    yield f"ICDAR 2013, {len(documents)} documents", "F1", "Precision", "Recall", "CPU s a page"
    for tool in tools:
        scores, cpu_s = [], 0.0
        for pdf in documents:
            run = tool.read(pdf)
            scores.append(scorer["score_document"](pdf.with_suffix(".json"), run.output))
            cpu_s += run.cpu_s
        precision, recall = map(fmean, zip(*scores, strict=True))
        figures = scorer["f1"](precision, recall), precision, recall, cpu_s / page_count
        yield tool.name, *(f"{figure:.3f}" for figure in figures)


def rows(data: Path, tools: Sequence[Tool]) -> Iterator[Sequence[object]]:
    score = runpy.run_path(str(data / "score_rows.py"))["score"]
    folders = [data / "vendors", data / "ordinary"]
    cases = {folder: json.loads((folder / "cases.json").read_bytes()) for folder in folders}
    totals = [sum(len(case["rows"]) for case in cases[folder]) for folder in folders]
    yield "Rows right", *(f"{f.name}, of {total}" for f, total in zip(folders, totals, strict=True)), "All"
    for tool in tools:
        right = dict.fromkeys(folders, 0)
        for folder in folders:
            for case in cases[folder]:
                run = tool.read(folder / case["file"], case["page"])
                right[folder] += score(case, json.loads(run.output.read_bytes()))
        yield tool.name, *right.values(), sum(right.values())


def joined_pdf(sources: Sequence[Path], page_count: int, target: Path) -> Path:
    """The sources one after another, and again, up to the page count. Each copy has its own fonts."""
    joined = pdfium.PdfDocument.new()
    for source in cycle(map(pdfium.PdfDocument, sources)):
        if len(joined) == page_count:
            break
        joined.import_pages(source, list(range(min(len(source), page_count - len(joined)))))
    joined.save(target)
    return target


def speed(data: Path, tools: Sequence[Tool]) -> Iterator[Sequence[object]]:
    documents = icdar_documents(data)
    page_count = sum(len(pdfium.PdfDocument(pdf)) for pdf in documents)
    pdf = joined_pdf(documents, page_count, tools[0].scratch / "long.pdf")
    ours, pdfplumber = tools[:2]
    runs = zip(*((pdfplumber.read(pdf), ours.read(pdf)) for _ in range(SPEED_RUNS)), strict=True)
    times = [(median(run.wall_s for run in own), median(run.cpu_s for run in own)) for own in runs]
    yield f"{page_count} pages, median of {SPEED_RUNS}", "Wall s", "Of pdfplumber", "CPU s", "Of pdfplumber"
    for tool, (wall_s, cpu_s) in zip((pdfplumber, ours), times, strict=True):
        yield tool.name, *(f"{x:.2f}" for x in (wall_s, wall_s / times[0][0], cpu_s, cpu_s / times[0][1]))


def scale(data: Path, tools: Sequence[Tool]) -> Iterator[Sequence[object]]:
    ours = tools[0]
    short = joined_pdf(icdar_documents(data), SCALE_PAGES[0], ours.scratch / "short.pdf")
    yield "Pages, the same ones repeated", "Tables", "Wall s", "CPU s", "Peak MiB"
    for page_count in SCALE_PAGES:
        run = ours.read(joined_pdf([short], page_count, ours.scratch / "long.pdf"))
        tables = len(json.loads(run.output.read_bytes())["tables"])
        yield page_count, tables, f"{run.wall_s:.1f}", f"{run.cpu_s:.1f}", f"{run.peak_mib:.0f}"


PARTS = {"icdar": icdar, "rows": rows, "speed": speed, "scale": scale}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--peer-python", type=Path, help="of a venv with camelot-py and pymupdf-layout")
    parser.add_argument("--only", choices=PARTS)
    arguments = parser.parse_args()
    if not icdar_documents(arguments.data) or not (arguments.data / "score_tables.py").is_file():
        parser.error(f"{arguments.data} must hold score_tables.py and icdar2013/*.pdf")
    if arguments.peer_python and not arguments.peer_python.is_file():
        parser.error(f"{arguments.peer_python} does not exist")
    pythons = dict.fromkeys((OURS, "pdfplumber"), Path(sys.executable))
    pythons |= dict.fromkeys(OUTSIDE_PEERS if arguments.peer_python else (), arguments.peer_python)
    with tempfile.TemporaryDirectory() as scratch:
        tools = [Tool(name, python, Path(scratch)) for name, python in pythons.items()]
        for name in [arguments.only] if arguments.only else PARTS:
            for index, row in enumerate(PARTS[name](arguments.data, tools)):
                print("|", " | ".join(map(str, row)), "|", flush=True)
                if not index:
                    print("|---" * len(row) + "|")
            print()


if __name__ == "__main__":
    main()
