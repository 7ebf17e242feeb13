"""Compare the JSON of `beltpipe chart` with what the page shows. Distances are shares of the frame."""

import re

import numpy as np

from ..cases import Json, Score
from .axes import in_shares
from .geometry import Points, closed, distances, inside, lattice, length, sampled

TOLERANCE = 0.02
LONGEST = 1.25
"""A trace longer than this many times its curve zigzags."""
PROBES = lattice(np.linspace(0.025, 0.975, 39), np.linspace(0.025, 0.975, 39))


def score_chart(truth: Json, answer: Json) -> Score:
    """A doubt counts for its own chart, and a problem for a chart that is missing."""
    found, problems = list(answer.get("charts", [])), [str(each) for each in answer.get("problems", [])]
    doubts = problems + [doubt for chart in found for doubt in _doubts(chart)]
    faults, warned = [], True
    for shown in truth["charts"]:
        chart = max(found, key=lambda each: _overlap(each["bbox"], shown["bbox"]), default=None)
        if chart is None or _overlap(chart["bbox"], shown["bbox"]) < 0.3:
            faults.append("a chart is not found")
            warned &= bool(problems)
            continue
        found.remove(chart)
        if wrong := _series_faults(shown, chart) + _zone_faults(shown, chart):
            faults += wrong
            warned &= bool(_doubts(chart))
    faults += ["a false chart" for _ in found]
    return Score(faults, doubts, warned and all(map(_doubts, found)))


def _doubts(chart: Json) -> list[str]:
    parts = [chart, *chart["series"], *chart.get("zones", [])]
    return [str(doubt) for part in parts for doubt in part.get("doubts", [])]


def _overlap(a: list[float], b: list[float]) -> float:
    shared = max(0, min(a[2], b[2]) - max(a[0], b[0])) * max(0, min(a[3], b[3]) - max(a[1], b[1]))
    return shared / ((a[2] - a[0]) * (a[3] - a[1]) + (b[2] - b[0]) * (b[3] - b[1]) - shared)


def _letters(name: str | None) -> str:
    """Case, spaces and punctuation do not count."""
    return re.sub(r"[\W_]", "", name or "").casefold()


def _trace(points: list[list[float]], shown: Json) -> Points:
    """Straight between its points in axis units, which on a changing step is not straight on the page."""
    if len(points) > 1 and not shown["x"].get("log") and not shown["y"].get("log"):
        points = sampled(np.array(points, dtype=float), 4).tolist()
    return in_shares(points, shown)


def _apart(line: Points, curve: Points) -> float:
    """Both ways, so that a trace cut short counts as well as one that runs on."""
    if len(line) < 2:
        return np.inf
    return float(max(distances(curve, line).max(), distances(line, curve).max()))


def _series_faults(shown: Json, chart: Json) -> list[str]:
    faults, left = [], [(each["label"], _trace(each["points"], shown)) for each in chart["series"]]
    for series in shown["series"]:
        name, curve = series["label"], in_shares(series["points"], shown)
        gaps = [_apart(line, curve) for _, line in left]
        if min(gaps, default=np.inf) > TOLERANCE:
            faults.append(f"{name} is " + (f"off by {min(gaps):.1%} of the frame" if gaps else "missing"))
            continue
        label, line = left.pop(int(np.argmin(gaps)))
        if _letters(label) != _letters(name):
            faults.append(f"{name} is named {label!r}")
        if length(line) > LONGEST * length(curve):
            faults.append(f"{name} zigzags")
    # The borders of zones may come as series too, under any name.
    borders = [closed(in_shares(zone["polygon"], shown)) for zone in shown["zones"]]
    return faults + [f"a false series {label!r}" for label, line in left if not _runs_along(line, borders)]


def _runs_along(line: Points, borders: list[Points]) -> bool:
    if not borders or len(line) < 2:
        return False
    return np.min([distances(sampled(line, 4), border) for border in borders], axis=0).max() <= TOLERANCE


def _zone_faults(shown: Json, chart: Json) -> list[str]:
    """Of nested zones, an outer one may hold the inner ones or leave them out."""
    faults, inner = [], np.zeros(len(PROBES), bool)
    zones = [zone for zone in chart.get("zones", []) if len(zone["polygon"]) > 2]
    for zone in shown["zones"]:
        polygon = in_shares(zone["polygon"], shown)
        true, read = inside(PROBES, polygon), np.zeros(len(PROBES), bool)
        for each in zones:
            if _letters(each["label"]) == _letters(zone["label"]):
                read |= inside(PROBES, in_shares(each["polygon"], shown))
        if ((true != read) & ~inner & (distances(PROBES, closed(polygon)) > TOLERANCE)).any():
            faults.append(f"the zone {zone['label']} is {'off' if read.any() else 'missing'}")
        inner |= true & shown["nested"]
    # What lies outside every zone may come as a zone with no name.
    names = {_letters(zone["label"]) for zone in shown["zones"]}
    allowed = names | {""} if names else names
    return faults + [
        f"a false zone {zone['label']!r}" for zone in zones if _letters(zone["label"]) not in allowed
    ]
