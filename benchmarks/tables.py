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
from itertools import chain, cycle, zip_longest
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


def speed(data: Path, tools: Sequence[Tool]) -> Iterator[Sequence[object]]:
    documents = icdar_documents(data)
    page_count = sum(len(pdfium.PdfDocument(pdf)) for pdf in documents)
    pdf = joined_pdf(documents, page_count, tools[0].scratch / "long.pdf")
    ours, pdfplumber = tools[:2]
    runs = zip(*((pdfplumber.read([pdf]), ours.read([pdf])) for _ in range(SPEED_RUNS)), strict=True)
    times = [(median(run.wall_s for run in own), median(run.cpu_s for run in own)) for own in runs]
    yield f"{page_count} pages, median of {SPEED_RUNS}", "Wall s", "Of pdfplumber", "CPU s", "Of pdfplumber"
    for tool, (wall_s, cpu_s) in zip((pdfplumber, ours), times, strict=True):
        yield tool.name, *(f"{x:.2f}" for x in (wall_s, wall_s / times[0][0], cpu_s, cpu_s / times[0][1]))


def scale(data: Path, tools: Sequence[Tool]) -> Iterator[Sequence[object]]:
    ours = tools[0]
    short = joined_pdf(icdar_documents(data), SCALE_PAGES[0], ours.scratch / "short.pdf")
    yield "Pages, the same ones repeated", "Tables", "Wall s", "CPU s", "Peak MiB"
    for page_count in SCALE_PAGES:
        run = ours.read([joined_pdf([short], page_count, ours.scratch / "long.pdf")])
        tables = len(json.loads(run.outputs[0].read_bytes())["tables"])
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
