"""The place on a tick, a grid line or a curve that a click on the page was meant for."""

import math
from typing import Literal

import numpy as np
from scipy import ndimage

from beltpipe.charts import placement
from beltpipe.charts.model import Floats
from beltpipe.page import boxes, polylines
from beltpipe.page.document import Document

Target = Literal["upright", "level", "line"]

# Of 255: how far a line must stand out from the paper beside it.
MIN_CONTRAST = 14
RADIUS_PIXELS = 48
# A line is judged along this share of the radius each way, which is about the length of a tick.
JUDGED_SHARE = 0.4
_TURNS_DEG: dict[Target, range] = {"upright": range(1), "level": range(90, 91), "line": range(0, 180, 10)}


def snap(
    document: Document, page: int, click: tuple[float, float], radius: float, to: Target
) -> tuple[float, float] | None:
    """The middle of the nearest such line within the radius, straight across from the click."""
    view = document.view(page, boxes.grow((*click, *click), 3 * radius), RADIUS_PIXELS / radius)
    pixels = np.asarray(view.image, dtype=np.float32)
    ink = np.abs(pixels - np.median(pixels, axis=(0, 1))).max(axis=2)
    offsets = np.linspace(-2 * radius, 2 * radius, 4 * RADIUS_PIXELS + 1)
    steps = np.linspace(-JUDGED_SHARE * radius, JUDGED_SHARE * radius, 15)
    found: list[tuple[float, Floats]] = []
    for turn in map(math.radians, _TURNS_DEG[to]):
        across = np.array([math.cos(turn), math.sin(turn)]).round(12)
        places = click + offsets[:, None, None] * across + steps[:, None] * across[::-1] * (-1, 1)
        at = polylines.transform(places, placement.to_pixels(view)) - 0.5
        levels = ndimage.map_coordinates(ink, at.transpose(2, 0, 1)[::-1], order=1, mode="nearest")
        # A tick is on one side of the click only, so either half of the way may show it.
        halves = (levels[:, :8], levels[:, 7:]) if to != "line" else (levels,)
        profile = np.max([np.quantile(half, 0.25, axis=1) for half in halves], axis=0)
        for offset, contrast in _ridges(profile, offsets):
            if abs(offset) <= radius:
                found.append((abs(offset) / radius - 0.3 * contrast / 255, click + offset * across))
    if not found:
        return None
    x, y = min(found, key=lambda pair: pair[0])[1].tolist()
    return x, y


def _ridges(profile: Floats, offsets: Floats) -> list[tuple[float, float]]:
    """The middle and the contrast of each peak."""
    from scipy.signal import find_peaks

    _, peaks = find_peaks(profile, prominence=MIN_CONTRAST, width=0)
    middles = np.interp((peaks["left_ips"] + peaks["right_ips"]) / 2, np.arange(len(offsets)), offsets)
    return list(zip(middles.tolist(), peaks["prominences"].tolist(), strict=True))
