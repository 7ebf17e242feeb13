"""Names from a legend."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from beltpipe.charts.model import Text
from beltpipe.charts.names.labels import carries_on, joined
from beltpipe.charts.supplier import Key, Stroke
from beltpipe.page import boxes
from beltpipe.page.grid import Box

MAX_MISFIT = 4.0
# Two samples that fit a curve within this of each other cannot be told apart.
MIN_LEAD = 0.1
MAX_DISTANCE_SHARE = 0.25  # of the frame's diagonal


class Match(NamedTuple):
    key: Key
    rival: Key | None


def true_keys(legend: Sequence[Key], frame: Box) -> list[Key]:
    """A dash beside some text is a key only if a curve is drawn like it, or like a key in line with it.

    Far from the frame, one alone is a part of something else.
    """
    used = [key for key in legend if key.fill or min(key.misfits, default=MAX_MISFIT) < MAX_MISFIT]
    return [
        key
        for key in legend
        if any(_are_in_line(key, other) for other in used)
        and (is_beside(key, frame) or any(_are_in_line(key, other) for other in legend if other is not key))
    ]


def is_beside(key: Key, frame: Box) -> bool:
    return boxes.box_gap(key.sample, frame) < MAX_DISTANCE_SHARE * boxes.diagonal(frame)


def _are_in_line(key: Key, other: Key) -> bool:
    height = key.name.line_height
    (x, y), (width, _) = np.abs(np.subtract(key.sample[:2], other.sample[:2])), boxes.size(other.sample)
    is_as_long = abs(boxes.size(key.sample)[0] - width) < height
    return bool(
        is_as_long and ((x < 0.5 * height and y < 12 * height) or (y < 0.5 * height and x < 40 * height))
    )


def with_whole_names(legend: Sequence[Key], phrases: Sequence[Text]) -> list[Key]:
    """Each key with all the lines of its name. A sample may stand beside any of them."""
    lines = {key: [key.name] for key in legend}
    spare = sorted(
        (p for p in phrases if not any(boxes.encloses(key.name.bbox, p.bbox) for key in legend)),
        key=lambda p: p.bbox[1],
    )

    def distance(line: Text, key: Key) -> float:
        return abs(boxes.centre(line.bbox)[1] - boxes.centre(key.sample)[1])

    def is_centred(key: Key, line: Text) -> bool:
        return distance(line, key) < distance(key.name, key) + 1.2 * line.line_height * (
            distance(key.name, key) > 0.4 * line.line_height
        )

    for line in spare:
        under = [key for key in legend if carries_on(lines[key][-1], line)]
        over = [key for key in legend if carries_on(line, lines[key][0]) and is_centred(key, line)]
        if over:
            lines[over[0]].insert(0, line)
        elif under:
            lines[under[0]].append(line)
    return [replace(key, name=joined(own)) for key, own in lines.items()]


def with_misfits(curves: Sequence[Stroke], legend: Sequence[Key]) -> list[Stroke]:
    """Each curve carries how it fits each key, since curves are yet to be dropped, cut and joined."""
    return [
        replace(curve, misfits=tuple(key.misfits[k] if key.misfits else MAX_MISFIT for key in legend))
        for k, curve in enumerate(curves)
    ]


def match_key(curve: Stroke, legend: Sequence[Key], frame: Box) -> Match | None:
    """The key that is drawn as the curve is. Of several legends, the nearest counts."""
    misfits = dict(zip(legend, curve.misfits, strict=False))
    fitting = [key for key, misfit in misfits.items() if misfit < MAX_MISFIT]
    ranked = sorted(fitting, key=lambda key: (misfits[key], boxes.box_gap(key.sample, frame)))
    if not ranked:
        return None
    best = ranked[0]
    rivals = (
        key
        for key in ranked[1:]
        if misfits[key] - misfits[best] < MIN_LEAD
        and key.name.text != best.name.text
        and boxes.box_gap(key.sample, frame) - boxes.box_gap(best.sample, frame) < 3 * best.name.line_height
    )
    return Match(best, next(rivals, None))
