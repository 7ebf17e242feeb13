"""Score the JSON of `beltpipe chart` against a labelled chart: named points of each curve and zone.

A case has `name`, `file`, `kind`, `bbox`, the ranges `x` and `y` (`min`, `max`, `scale`), and the lists
`curves` and `zones` (`label`, `points`). A curve on another scale has its own `x` or `y`. A case that is
`complete` lists every curve, so any further series is false.
"""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import Any

import numpy as np
import shapely

# As shares of the frame: how far a series may miss a point, and how far it may wander.
MAX_MISS = 0.02
MAX_DETOUR, DETOUR_SLACK = 1.25, 0.1
MIN_FRAME_OVERLAP = 0.3
MIN_NAME_LIKENESS = 0.85

Json = dict[str, Any]


def score_case(case: Json, answer: Json) -> tuple[bool, bool, list[str]]:
    """Whether the chart is right, whether it or else each fault is doubted, and the faults."""
    frame = shapely.box(*case["bbox"])
    found = [(chart, shapely.box(*chart["bbox"])) for chart in answer.get("charts", [])]
    charts = [chart for chart, box in found if (box & frame).area > MIN_FRAME_OVERLAP * (box | frame).area]
    if not charts:
        return False, bool(answer.get("problems")), ["it was not found"]
    series, zones = ([part for chart in charts for part in chart[key]] for key in ("series", "zones"))
    faults = list(find_faults(case, series, zones))
    suspects = [parts for _, parts in faults] or [series + zones]
    is_doubted = all(any(part["doubts"] for part in (*charts, *parts)) for parts in suspects)
    return not faults, is_doubted, [fault for fault, _ in faults]


def find_faults(case: Json, series: list[Json], zones: list[Json]) -> Iterator[tuple[str, list[Json]]]:
    """Each fault, with the series or zones on which a doubt would point at it."""
    left = list(series)
    for curve in case["curves"]:
        truth = as_shares(curve["points"], case | curve)
        near = [one for one in left if follows(as_shares(one["points"], case | curve), truth)]
        namesakes = [one for one in left if is_named(one, curve)]
        if right := [one for one in near if one in namesakes]:
            left.remove(right[0])
        elif near:
            yield f"{curve['label']} is named {near[0]['label']!r}", near[:1]
        else:
            yield (
                f"{curve['label'] or 'a curve'} is missing or off",
                (curve["label"] and namesakes) or left + zones,
            )
    if case.get("complete") and len(series) - len(left) == len(case["curves"]):
        yield from ((f"the series {one['label']!r} is false", [one]) for one in left)
    for zone in case["zones"]:
        namesakes = [one for one in zones if is_named(one, zone)]
        areas = [shapely.make_valid(shapely.Polygon(as_shares(one["polygon"], case))) for one in namesakes]
        if not shapely.intersects_xy(shapely.union_all(areas), *as_shares(zone["points"], case).T).all():
            yield f"the zone {zone['label']} is missing or off", namesakes or left + zones


def as_shares(points: list[list[float]], ranges: Json) -> np.ndarray:
    """Points in axis units as shares of the frame."""
    columns = []
    for values, axis in zip(np.array(points, dtype=float).T, (ranges["x"], ranges["y"]), strict=True):
        levels = np.r_[axis["min"], axis["max"], values]
        levels = np.log(levels.clip(min=1e-300)) if axis["scale"] == "log" else levels
        columns.append((levels[2:] - levels[0]) / (levels[1] - levels[0]))
    return np.column_stack(columns)


def follows(line: np.ndarray, truth: np.ndarray) -> bool:
    if len(line) < 2 or shapely.distance(shapely.LineString(line), shapely.points(truth)).max() > MAX_MISS:
        return False
    between = line[(line[:, 0] >= truth[:, 0].min()) & (line[:, 0] <= truth[:, 0].max())]
    own, true = (np.hypot(*np.diff(points, axis=0).T).sum() for points in (between, truth))
    return bool(own <= MAX_DETOUR * true + DETOUR_SLACK)


def is_named(found: Json, true: Json) -> bool:
    """Digits must agree, and letters nearly, brackets aside. A curve with no true name takes any."""
    own, wanted = (re.sub(r"\(.*?\)|[\W_]", "", part["label"] or "").casefold() for part in (found, true))
    same_digits = re.findall(r"\d", own) == re.findall(r"\d", wanted)
    return not wanted or (same_digits and SequenceMatcher(None, own, wanted).ratio() >= MIN_NAME_LIKENESS)
