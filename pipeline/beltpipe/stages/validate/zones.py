"""Check that each zone of a selection chart is a simple polygon inside the chart's frame."""

from collections.abc import Callable

import numpy as np

from beltdata import Bundle, Grade
from beltdata.reader.zones import ChartZone
from beltpipe.stages.validate.findings import Checked, Findings, make_source_failure

# As a share of the frame. An outline that is traced or clicked may overshoot by this much beyond its band.
_SLIP = 0.005


def check_zones(bundle: Bundle, findings: Findings) -> None:
    checks: dict[str, tuple[str, Callable[[ChartZone], str | None]]] = {
        "within the frame": ("a zone's corners lie within the chart's frame", _check_inside_frame),
        "outline": ("a zone has a name and an area, and its sides do not cross", _check_outline),
    }
    for chart in map(bundle.zones, bundle.zone_names):
        zones = [zone for zone in chart.zones if zone.grade is not Grade.MISSING]
        for name, (description, fault_of) in checks.items() if zones else ():
            failures = [
                make_source_failure(chart.document, f"zone {zone.name}", zone.document, name, fault)
                for zone in zones
                if (fault := fault_of(zone))
            ]
            findings.add(Checked(name, "zones", chart.name, description, len(zones), len(failures)), failures)


def _check_inside_frame(zone: ChartZone) -> str | None:
    is_outside = (np.abs(np.array(zone.corners) - 0.5) > 0.5 + _SLIP + np.array(zone.band)).any(axis=1)
    corner = _format_corner(zone, int(is_outside.argmax()))
    return f"its corner {corner} is outside the frame" if is_outside.any() else None


def _check_outline(zone: ChartZone) -> str | None:
    if not zone.name:
        return "it has no name"
    starts = np.array(zone.corners)
    runs = np.roll(starts, -1, axis=0) - starts
    lengths = np.hypot(*runs.T)
    normals = runs[:, ::-1] * (1, -1) / np.where(lengths > 0, lengths, 1)[:, None]
    # How far each corner (a column) lies to one side of each side's line (a row).
    offsets = normals @ starts.T - (normals * starts).sum(axis=1)[:, None]
    sides = np.sign(offsets) * (np.abs(offsets) > _SLIP + max(zone.band))
    straddles = sides * np.roll(sides, -1, axis=1) < 0
    if len(crossing := np.argwhere(straddles & straddles.T)):
        first, second = (_format_corner(zone, at) for at in crossing[0])
        return f"its sides from {first} and from {second} cross, so its corners are out of order"
    area = abs(float(np.sum(starts[:, 0] * runs[:, 1] - starts[:, 1] * runs[:, 0]))) / 2
    return "it has no area" if area < _SLIP**2 else None


def _format_corner(zone: ChartZone, at: int) -> str:
    return "({:g}, {:g})".format(*zone.polygon[at])
