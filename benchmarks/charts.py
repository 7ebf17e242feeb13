"""The share of true curves that `beltpipe chart` recovers from published charts, beside plotdigitizer.

    python benchmarks/charts.py DATA [--peer-python VENV/bin/python] [--only vector]

DATA holds the scorer, score_charts.py, and charts/<name>/ with a chart, case.json and truth.csv.
"""

import argparse
import json
import os
import runpy
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
from PIL import Image

from beltpipe.charts import placement
from beltpipe.charts.files.calibration_file import read_calibration
from beltpipe.page import pdf
from beltpipe.page.image import load_image

# Each measure's name, its kind of chart, and whether the calibration is given.
MEASURES = (
    ("vector, no hints", "vector", False),
    ("raster, calibration given", "raster", True),
    ("raster, no hints", "raster", False),
)
PEER_DPI = 300
PEER_MARGIN_PIXELS = 4

Prediction = tuple[dict[str, Any], float, float]  # the JSON, CPU seconds, and peak MiB


def measured(command: Sequence[object], output: Path, scratch: Path) -> tuple[float, float]:
    """Run a command in a process of its own. Returns its CPU seconds and peak MiB."""
    with output.open("wb") as file:
        words, environment = [str(word) for word in command], os.environ | {"TMPDIR": str(scratch)}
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
    if case["kind"] == "vector":
        image, zoom = pdf.render_page(pdf.open_pdf(source), case.get("page", 1), PEER_DPI)
    else:
        image, zoom = load_image(source), 1.0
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
    for folder in folders:
        prediction, cpu_s, peak_mib = predict(folder)
        found, total, extra = score(folder, prediction)
        print(f"{name}: {folder.name}: {found} of {total}, {extra} other series", file=sys.stderr)
        shares.append(found / total)
        others += extra
        times.append(cpu_s)
        peaks.append(peak_mib)
    return (
        f"| {name} | {len(folders)} | {mean(shares):.2f} | {others} | {mean(times):.1f} | {max(peaks):.0f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--peer-python", type=Path, help="the Python of a venv that has plotdigitizer")
    parser.add_argument("--only", choices=("vector", "raster"))
    arguments = parser.parse_args()
    cases = sorted(path.parent for path in arguments.data.glob("charts/*/case.json"))
    if not cases or not (arguments.data / "score_charts.py").is_file():
        parser.error(f"{arguments.data} must hold score_charts.py and charts/<name>/case.json")
    score = runpy.run_path(str(arguments.data / "score_charts.py"))["score"]
    rows = [
        "| Measure | Charts | Share recovered | Other series | CPU s a chart | Peak MiB |",
        "|---" * 6 + "|",
    ]
    with tempfile.TemporaryDirectory() as scratch:
        for name, kind, calibrated in MEASURES:
            folders = [folder for folder in cases if read_case(folder)["kind"] == kind]
            if not folders or arguments.only not in (None, kind):
                continue
            rows.append(
                report(name, folders, partial(ours, scratch=Path(scratch), calibrated=calibrated), score)
            )
            if arguments.peer_python and (calibrated or kind == "vector"):
                peer = partial(plotdigitizer, scratch=Path(scratch), python=arguments.peer_python)
                rows.append(report(f"plotdigitizer, {kind}, calibration given", folders, peer, score))
    print("\n".join(rows))


if __name__ == "__main__":
    main()
