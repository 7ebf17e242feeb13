"""Compare two bundles' selection charts, by the Hausdorff distance between each zone's borders."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from beltdata.reader.grades import weakest
from beltdata.reader.zones import ChartZone, Zones
from beltpipe.audit.curves import SAME_WITHIN
from beltpipe.views.contents import Contents

Floats = NDArray[np.float64]
# A border is compared at places this share of the frame apart.
STEP = 0.005


@dataclass(frozen=True)
class ZoneChange:
    resource: str
    zone: str
    kind: str  # changed, added or removed
    changed: list[str]  # of border, band, frame, grade and suspect
    old_grade: str | None
    new_grade: str | None
    # The rest is None unless both versions have a border. The shift is a share of the new frame.
    max_shift_pct: float | None = None
    at: list[float] | None = None
    exceeds_bands: bool | None = None


def compare_zones(old: Contents, new: Contents) -> list[ZoneChange]:
    changes = []
    for name in sorted(old.zones.keys() | new.zones.keys()):
        before, after = (side.bundle.zones(name) if name in side.zones else None for side in (old, new))
        for zone in dict.fromkeys(zone for chart in (after, before) if chart for zone in chart.names):
            if change := _compare_zone(name, zone, before, after):
                changes.append(change)
    return changes


def _compare_zone(resource: str, name: str, old: Zones | None, new: Zones | None) -> ZoneChange | None:
    before, after = ([z for z in chart.zones if z.name == name] if chart else [] for chart in (old, new))
    was, now = (str(weakest(*(zone.grade for zone in side))) if side else None for side in (before, after))
    is_drawn = [grade not in (None, "missing") for grade in (was, now)]
    if not (old and new and all(is_drawn)):
        kind = "added" if is_drawn[1] else "removed"
        return ZoneChange(resource, name, kind, ["border", "grade"], was, now) if any(is_drawn) else None
    shift, at = _measure_hausdorff(before, old, after, new)
    aspects = {
        "border": shift > SAME_WITHIN,
        "band": {zone.band for zone in before} != {zone.band for zone in after},
        "frame": [old.x.domain, old.y.domain] != [new.x.domain, new.y.domain],
        "grade": was != now,
        "suspect": any(zone.suspect for zone in before) != any(zone.suspect for zone in after),
    }
    if not (changed := [aspect for aspect, differs in aspects.items() if differs]):
        return None
    bands = sum(max(max(zone.band) for zone in side) for side in (before, after))
    moved = (100 * shift, at, shift > bands) if aspects["border"] else (0.0, None, False)
    return ZoneChange(resource, name, "changed", changed, was, now, *moved)


def _measure_hausdorff(
    before: Sequence[ChartZone], old: Zones, after: Sequence[ChartZone], new: Zones
) -> tuple[float, list[float]]:
    """Return the greatest distance from either border to the other, as a share of the frame, and where."""
    outlines, places = [], []
    for zones, chart in ((before, old), (after, new)):
        sampled = [_sample_border(zone, chart) for zone in zones]
        # A side that is straight on one chart's scales is curved on the other's.
        corners = sampled if _get_scales(chart) != _get_scales(new) else [zone.polygon for zone in zones]
        outlines.append([shapely.LinearRing(_normalise_to_frame(own, new)) for own in corners])
        places.append(np.vstack(sampled))
    distances = np.concatenate(
        [
            shapely.distance(shapely.points(_normalise_to_frame(own, new)), shapely.multilinestrings(others))
            for own, others in zip(places, outlines[::-1], strict=True)
        ]
    )
    return float(distances.max()), [float(f"{value:.6g}") for value in np.vstack(places)[distances.argmax()]]


def _get_scales(chart: Zones) -> tuple[bool, bool]:
    return chart.x.is_log, chart.y.is_log


def _sample_border(zone: ChartZone, chart: Zones) -> Floats:
    """Return closely spaced points all round the zone, in axis units."""
    sides = []
    for at, (start, end) in enumerate(zip(zone.polygon, [*zone.polygon[1:], zone.polygon[0]], strict=True)):
        length = min(math.dist(zone.corners[at], zone.corners[(at + 1) % len(zone.corners)]), 2)
        spacings = (np.geomspace if is_log else np.linspace for is_log in _get_scales(chart))
        count = math.ceil(length / STEP) + 1
        sides.append([spaced(a, b, count) for spaced, a, b in zip(spacings, start, end, strict=True)])
    return np.hstack(sides).T


def _normalise_to_frame(places: Floats | Sequence[tuple[float, float]], chart: Zones) -> Floats:
    def share(axis: int, value: float) -> float:
        scale = (chart.x, chart.y)[axis]
        return 0.0 if scale.is_log and value <= 0 else scale.share(value)

    return np.array([[share(0, x), share(1, y)] for x, y in places])
