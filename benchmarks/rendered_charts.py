"""Hold the reading of real charts as pictures against their reading as drawings, whose geometry is exact.

    python benchmarks/rendered_charts.py FOLDER [--every 3] [--seed 1] [--keep DIR]

Each drawn chart in FOLDER's PDFs that is read without a doubt is rendered with the text round it, at 100 to
200 dpi, turned by up to 1.5° and saved as a JPEG. The picture agrees if it gives the same curves and zones
under the same names, within 2 % of the frame. One that differs is doubted if it has a doubt or a problem,
and is silent otherwise.
"""

import argparse
import io
import re
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from pathlib import Path
from random import Random
from statistics import median

import numpy as np
import shapely
from PIL import Image

from beltpipe.charts import digitise, placement
from beltpipe.charts.document import digitise_image
from beltpipe.charts.model import Chart, Floats, Hints
from beltpipe.page import boxes, polylines
from beltpipe.page.document import open_document

TOLERANCE = 0.02  # of the frame
MIN_SHARED_ZONE_AREA = 0.9
MIN_NAME_LIKENESS = 0.85
MARGIN = 0.45  # of the frame's longer side
DPIS = (100, 150, 200)
MAX_SKEW_DEG = 1.5
JPEG_QUALITIES = (60, 90)
OUTCOMES = ("agrees", "agrees, needlessly doubted", "differs, doubted", "differs silently")


def render(path: Path, chart: Chart, random: Random) -> tuple[Image.Image, tuple[float, float], int]:
    """Return the chart as a skewed JPEG, about where the middle of its frame lies in that, and the dpi."""
    dpi, area = random.choice(DPIS), boxes.grow(chart.bbox, MARGIN * max(boxes.size(chart.bbox)))
    view = open_document(path).view(chart.page, area, 2 * dpi / 72)
    middle = view.pixel(*boxes.centre(chart.bbox))
    angle_deg = random.uniform(-MAX_SKEW_DEG, MAX_SKEW_DEG)
    turned = view.image.rotate(angle_deg, Image.Resampling.BICUBIC, center=middle, fillcolor="white")
    turned.reduce(2).save(file := io.BytesIO(), "JPEG", quality=random.randint(*JPEG_QUALITIES))
    return Image.open(file), (middle[0] / 2, middle[1] / 2), dpi


def is_same_name(found: str, true: str) -> bool:
    """Case, spaces and punctuation do not count, and digits must be exact."""
    a, b = (re.sub(r"[\W_]", "", name).casefold() for name in (found, true))
    return (
        re.findall(r"\d", a) == re.findall(r"\d", b)
        and SequenceMatcher(None, a, b).ratio() >= MIN_NAME_LIKENESS
    )


def in_frame_shares(points: Floats, chart: Chart) -> Floats:
    """Place values by the drawing's own axes, so that a wrong scale shows as a shift."""
    return np.asarray(placement.positions_of(points, chart.x, chart.y) / boxes.size(chart.bbox))


def distance_between(line: Floats, other: Floats) -> float:
    """Return the Hausdorff distance, so that a trace cut short counts as well as one that runs on."""
    if not (np.isfinite(line).all() and np.isfinite(other).all()):
        return np.inf
    return float(max(polylines.distances_to_line(a, b).max() for a, b in ((line, other), (other, line))))


def find_faults(drawn: Sequence[Chart], pictured: Sequence[Chart]) -> Iterator[str]:
    """Both are the charts of one frame: there is one for each pair of scales."""
    left = [series for chart in pictured for series in chart.series]
    for chart in drawn:
        for true in chart.series:
            line = in_frame_shares(true.points, chart)
            gaps = [distance_between(line, in_frame_shares(series.points, chart)) for series in left]
            if min(gaps, default=np.inf) > TOLERANCE:
                yield f"{true.label or 'the curve'} is off by {min(gaps, default=np.inf):.1%}"
            elif not is_same_name(name := left.pop(int(np.argmin(gaps))).label, true.label):
                yield f"{true.label!r} is named {name!r}"
        for name in {zone.label for zone in chart.zones}:
            true_area, area = (
                shapely.union_all(
                    [
                        shapely.make_valid(
                            shapely.Polygon(np.nan_to_num(in_frame_shares(zone.polygon, chart)))
                        )
                        for own in charts
                        for zone in own.zones
                        if is_same_name(zone.label, name)
                    ]
                )
                for charts in (drawn, pictured)
            )
            if (true_area & area).area < MIN_SHARED_ZONE_AREA * (true_area | area).area:
                yield f"the zone {name!r} is missing or off"
    yield from (f"a false series {series.label!r}" for series in left)


def compare(path: Path, seed: int, per_page: int, keep: Path | None) -> Iterator[tuple[str, float]]:
    """Yield the outcome and the CPU seconds for each sound drawn frame of a PDF."""
    frames: dict[tuple[int, tuple[float, ...]], list[Chart]] = {}
    for chart in digitise(path).charts:
        frames.setdefault((chart.page, chart.bbox), []).append(chart)
    sound = [own for own in frames.values() if all(c.kind == "vector" and not c.all_doubts for c in own)]
    for k, drawn in enumerate(sound[:per_page]):
        image, middle, dpi = render(path, drawn[0], Random(f"{seed} {path.name} {k}"))
        if keep:
            image.save(keep / f"{path.stem}-{k}.png")
        started = time.process_time()
        found = digitise_image(image, Hints())
        cpu_s = time.process_time() - started
        pictured = [chart for chart in found.charts if boxes.holds(chart.bbox, middle)]
        faults = list(find_faults(drawn, pictured)) if pictured else ["it is not read"]
        doubts = [doubt for chart in pictured for doubt in chart.all_doubts] if pictured else found.problems
        outcome = OUTCOMES[3 - bool(doubts) if faults else bool(doubts)]
        print(f"{path.stem}-{k} at {dpi} dpi: {outcome}", *faults[:2], *doubts[:1], sep="; ", flush=True)
        yield outcome, cpu_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--match", default="*.pdf", metavar="PATTERN", help="the files to take (default: *.pdf)"
    )
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth file")
    parser.add_argument("--first", type=int, default=0, metavar="K", help="start at this file, from 0")
    parser.add_argument("--charts", type=int, default=99, metavar="N", help="at most this many charts a file")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the pictures there")
    options = parser.parse_args()
    if not (paths := sorted(options.folder.glob(options.match))[options.first :: max(options.every, 1)]):
        parser.error(f"{options.folder} holds no file that matches {options.match}")
    if options.keep:
        options.keep.mkdir(parents=True, exist_ok=True)
    trials = [trial for path in paths for trial in compare(path, options.seed, options.charts, options.keep)]
    if not trials:
        parser.exit(1, "No drawn chart was read without a doubt, so there is nothing to compare.\n")
    counts = Counter(outcome for outcome, _ in trials)
    print(f"\n{len(trials)} charts, with a median of {median(cpu_s for _, cpu_s in trials):.1f} CPU s each")
    print(
        *(f"{outcome}: {counts[outcome]} ({counts[outcome] / len(trials):.0%})" for outcome in OUTCOMES),
        sep="\n",
    )


if __name__ == "__main__":
    main()
