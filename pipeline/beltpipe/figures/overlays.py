"""Draw the bundle's zones, or its points, splines and bands, over their original figures."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from beltdata.reader.spline import Member
from beltpipe.charts.files.export import png_bytes
from beltpipe.charts.files.overlay import draw_overlay
from beltpipe.charts.model import Series, Zone
from beltpipe.figures.calibration_records import load_calibration
from beltpipe.figures.labels import name_member
from beltpipe.figures.smoothing import sample_fit
from beltpipe.paths import Edition
from beltpipe.specs import polygons
from beltpipe.specs.curves import FigureSpec, load_curves
from beltpipe.specs.points import FIGURES


def draw_overlays(edition: Edition, resource: str = "", figure_name: str = "") -> list[tuple[str, bytes]]:
    """A title and a PNG for each figure whose PDF is here, or those named. It shows what the bundle holds."""
    index, figures = edition.points / FIGURES, load_curves(edition).figures
    pictures = []
    for name, by_curve in json.loads(index.read_bytes()).items() if index.exists() else ():
        for given, record in by_curve.items():
            pdf, shown = replace(edition, label=record["edition"]).pdf, edition.resource(given)
            if resource in ("", shown) and figure_name in ("", name) and pdf.exists():
                members = [*map(Member, _load_from_figure(edition.curves / f"{given}.json", "members", name))]
                zones = _load_from_figure(edition.curves / polygons.FOLDER / f"{given}.json", "zones", name)
                series = tuple(_to_series(member, figures[name]) for member in members)
                chart = replace(load_calibration(record), series=series, zones=tuple(map(_to_zone, zones)))
                title = f"{shown}: figure {name}, edition {record['edition']}, page {chart.page}"
                if members or zones:
                    pictures.append((title, png_bytes(draw_overlay(pdf, chart, [*map(sample_fit, members)]))))
    return pictures


def _load_from_figure(path: Path, key: str, figure: str) -> list[dict[str, Any]]:
    held = json.loads(path.read_bytes())[key] if path.exists() else []
    return [own for own in held if "positions" in own.get("source", {}) and own["source"]["figure"] == figure]


def _to_zone(zone: dict[str, Any]) -> Zone:
    polygon, path = (np.array(rows, dtype=float) for rows in (zone["polygon"], zone["source"]["positions"]))
    return Zone(zone["name"], polygon, path, line_width=0)


def _to_series(member: Member, figure: FigureSpec) -> Series:
    label = name_member(member.parameters, figure)
    points, path = member.document["points"], member.document["source"]["positions"]
    return Series(label, np.array(points, dtype=float), np.array(path, dtype=float), line_width=0)
