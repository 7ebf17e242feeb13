"""What `beltpipe chart` makes of published charts, of makers' charts and of traps.

    python benchmarks/charts.py [DATA] [--labelled DIR] [--traps DIR] [--peer-python PYTHON] [--only vector]

DATA holds score_charts.py and charts/<name>/ with a chart, case.json and truth.csv. A labelled folder holds
PDFs and a cases.json as benchmarks/labelled_charts.py describes it; DATA/figures is one. The folder of traps
holds score_traps.py and cases.json with their files.
Each page is read by a process of its own, with an empty cache. A published chart is right when all its
curves are recovered; the scorers say "flagged" for a wrong result that is doubted.
"""

import argparse
import json
import os
import runpy
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import mean, median
from typing import Any

import numpy as np
from labelled_charts import score_case
from PIL import Image

from beltpipe.charts import placement
from beltpipe.charts.files.calibration_file import read_calibration
from beltpipe.page.cache import FOLDER_VARIABLE
from beltpipe.page.document import open_document

# Each measure's name, its kind of chart, and whether the calibration is given.
MEASURES = (
    ("vector, no hints", "vector", False),
    ("raster, calibration given", "raster", True),
    ("raster, no hints", "raster", False),
)
OUTCOMES = ("right", "needlessly doubted", "doubted", "silently wrong")
PEER_DPI = 300
PEER_MARGIN_PIXELS = 4

Prediction = tuple[dict[str, Any], float, float]  # the JSON, CPU seconds, and peak MiB


def measured(command: Sequence[object], output: Path, scratch: Path) -> tuple[float, float]:
    """Run a command in a process of its own. Returns its CPU seconds and peak MiB."""
    with output.open("wb") as file, tempfile.TemporaryDirectory(dir=scratch) as own:
        words, environment = (
            [str(word) for word in command],
            os.environ | {"TMPDIR": own, FOLDER_VARIABLE: own},
        )
        process = subprocess.Popen(words, stdout=file, stderr=subprocess.DEVNULL, env=environment)
        _, _, usage = os.wait4(process.pid, 0)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def read_case(folder: Path) -> dict[str, Any]:
    return json.loads((folder / "case.json").read_text(encoding="utf-8"))


def ours(folder: Path, scratch: Path, calibrated: bool) -> Prediction:
    command = [sys.executable, "-m", "beltpipe", "chart", next(folder.glob("chart.*")), "--json"]
    command += ["--page", read_case(folder).get("page", 1)]
    command += ["--calibration", folder / "case.json"] if calibrated else []
    cost = measured(command, scratch / "chart.json", scratch)
    return json.loads((scratch / "chart.json").read_text(encoding="utf-8") or "{}"), *cost


def plotdigitizer(folder: Path, scratch: Path, python: Path) -> Prediction:
    """The peer at its best: given the frame as an image, with the calibration and log axes done for it."""
    case, source = read_case(folder), next(folder.glob("chart.*"))
    x, y = read_calibration(folder / "case.json")
    view = open_document(source).view(case.get("page", 1), zoom=PEER_DPI / 72)
    image, zoom = view.image, view.zoom
    limits = np.array([[case[name][end] for name in "xy"] for end in ("min", "max")], dtype=float)
    low, high = np.sort(placement.positions_of(limits, x, y) * zoom, axis=0).round().astype(int)
    frame: Image.Image = image.crop((*(low + PEER_MARGIN_PIXELS), *(high - PEER_MARGIN_PIXELS)))
    frame.save(scratch / "frame.png")
    traced = scratch / "traced.txt"
    traced.unlink(missing_ok=True)
    command = [python, "-c", "from plotdigitizer.plotdigitizer import main; main()", scratch / "frame.png"]
    for point in ("1,1", "101,1", "1,101"):
        command += ["-p", point, "-l", point]
    cost = measured([*command, "-o", traced], scratch / "log.txt", scratch)
    if not traced.exists():
        return {}, *cost
    pixels = np.loadtxt(traced, ndmin=2) * (1, -1) + (0, frame.height) + low + PEER_MARGIN_PIXELS + 0.5
    return {"charts": [{"series": [{"points": placement.values_at(pixels / zoom, x, y).tolist()}]}]}, *cost


def report(
    name: str, folders: Sequence[Path], predict: Callable[[Path], Prediction], score: Callable[..., Any]
) -> str:
    shares, others, times, peaks = [], 0, [], []
    counts: Counter[str] = Counter()
    for folder in folders:
        prediction, cpu_s, peak_mib = predict(folder)
        found, total, extra = score(folder, prediction)
        doubts = [doubt for chart in prediction.get("charts", []) for doubt in doubts_of(chart)]
        outcome = outcome_of(found == total, bool(doubts or prediction.get("problems")))
        line = (
            f"{name}: {folder.name}: {outcome}, {found} of {total}, {extra} other series, {cpu_s:.1f} CPU s"
        )
        print(line, *doubts[:2], sep="; ", file=sys.stderr)
        shares.append(found / total)
        others += extra
        counts[outcome] += 1
        times.append(cpu_s)
        peaks.append(peak_mib)
    outcomes = " | ".join(str(counts[outcome]) for outcome in OUTCOMES)
    figures = f"{outcomes} | {mean(shares):.2f} | {others} | {mean(times):.1f} | {max(peaks):.0f}"
    return f"| {name} | {len(folders)} | {figures} |"


def doubts_of(chart: dict[str, Any]) -> list[str]:
    parts = (chart, *chart["series"], *chart.get("zones", []))
    return [doubt for part in parts for doubt in part.get("doubts", [])]


def outcome_of(is_right: bool, is_doubted: bool) -> str:
    return OUTCOMES[is_doubted] if is_right else OUTCOMES[3 - is_doubted]


def score_labelled(folder: Path, only: str | None, scratch: Path) -> list[str]:
    """One row for the drawn charts of a labelled folder, and one for its pictures."""
    cases, rows = json.loads((folder / "cases.json").read_text(encoding="utf-8")), []
    for kind in [only] if only else ["vector", "raster"]:
        counts, times = Counter[str](), []
        for case in (case for case in cases if case["kind"] == kind):
            command = [sys.executable, "-m", "beltpipe", "chart", folder / case["file"], "--json"]
            times.append(measured(command, scratch / "chart.json", scratch)[0])
            answer = json.loads((scratch / "chart.json").read_text(encoding="utf-8") or "{}")
            is_right, is_doubted, faults = score_case(case, answer)
            counts[outcome := outcome_of(is_right, is_doubted)] += 1
            print(f"{case['name']}: {outcome}", *faults[:2], sep="; ", file=sys.stderr)
        if times:
            outcomes = ", ".join(f"{counts[outcome]} {outcome}" for outcome in OUTCOMES)
            rows.append(f"| {folder.name}, {kind} | {len(times)} | {outcomes} | {median(times):.1f} |")
    return rows


def scored(
    name: str, scorer: Path, folder: Path, only: str | None, scratch: Path, tool: str = "chart"
) -> str:
    """A row that says how many are right, doubted and silently wrong, by the data's own scorer."""
    cases = json.loads((folder / "cases.json").read_text(encoding="utf-8"))
    cases = [case for case in cases if case.get("tool", "chart") == tool]
    kinds = [
        case["kind"] if "name" in case else "vector" if case["file"].endswith(".pdf") else "raster"
        for case in cases
    ]
    cases = [case for case, kind in zip(cases, kinds, strict=True) if only in (None, kind)]
    times = []
    for file in dict.fromkeys(case["file"] for case in cases):
        answer = scratch / "answer.txt"
        cpu_s, _ = measured(
            [sys.executable, "-m", "beltpipe", tool, folder / file, "--json"], answer, scratch
        )
        print(f"{name}: {file}: {cpu_s:.1f} CPU s", file=sys.stderr)
        times.append(cpu_s)
        for case in (case for case in cases if case["file"] == file):
            (scratch / f"{case.get('name', Path(file).stem)}.json").write_bytes(answer.read_bytes())
    (scratch / "cases.json").write_text(json.dumps(cases), encoding="utf-8")
    command = [sys.executable, scorer, scratch / "cases.json", scratch]
    *each, total = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    print(*each, sep="\n", file=sys.stderr)
    return f"| {name} | {len(cases)} | {total} | {median(times):.1f} |"


def score_published(arguments: argparse.Namespace, scratch: Path) -> list[str]:
    """The table of the published charts, whose truth is their authors' data."""
    cases = sorted(path.parent for path in arguments.data.glob("charts/*/case.json"))
    score = runpy.run_path(str(arguments.data / "score_charts.py"))["score"]
    rows = [
        f"| Measure | Charts | {' | '.join(map(str.capitalize, OUTCOMES))} "
        "| Share recovered | Other series | CPU s a chart | Peak MiB |",
        "|---" * 10 + "|",
    ]
    for name, kind, calibrated in MEASURES:
        folders = [folder for folder in cases if read_case(folder)["kind"] == kind]
        if not folders or arguments.only not in (None, kind):
            continue
        rows.append(report(name, folders, partial(ours, scratch=scratch, calibrated=calibrated), score))
        if arguments.peer_python and (calibrated or kind == "vector"):
            peer = partial(plotdigitizer, scratch=scratch, python=arguments.peer_python)
            rows.append(report(f"plotdigitizer, {kind}, calibration given", folders, peer, score))
    return [*rows, ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path, nargs="?")
    parser.add_argument("--labelled", type=Path, action="append", default=[], metavar="DIR")
    parser.add_argument("--peer-python", type=Path, help="the Python of a venv that has plotdigitizer")
    parser.add_argument("--traps", type=Path, metavar="DIR")
    parser.add_argument("--only", choices=("vector", "raster"))
    arguments = parser.parse_args()
    folders = arguments.labelled + (list(arguments.data.glob("figures")) if arguments.data else [])
    if arguments.data and not (arguments.data / "score_charts.py").is_file():
        parser.error(f"{arguments.data} must hold score_charts.py and charts/<name>/case.json")
    if not (arguments.data or folders) or not all((folder / "cases.json").is_file() for folder in folders):
        parser.error("give DATA, or --labelled with a folder that holds cases.json")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        rows = score_published(arguments, scratch) if arguments.data else []
        rows += ["| No hints | Charts | Outcome | Median CPU s a page |", "|---" * 4 + "|"]
        rows += [row for folder in folders for row in score_labelled(folder, arguments.only, scratch)]
        if traps := arguments.traps:
            rows.append(scored("traps", traps / "score_traps.py", traps, arguments.only, scratch))
    print("\n".join(rows))


if __name__ == "__main__":
    main()
