"""Draw the bundle's zones, or its points, splines and bands, over their original figures."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from beltdata.reader.spline import Member
from beltpipe.charts.files.export import png_bytes
from beltpipe.charts.files.overlay import DrawnFit, draw_overlay
from beltpipe.charts.model import Series, Zone
from beltpipe.figures.calibration_records import load_calibration
from beltpipe.folders import cell_text
from beltpipe.paths import Edition
from beltpipe.specs import polygons
from beltpipe.specs.curves import FigureSpec, load_curves
from beltpipe.specs.points import FIGURES

DRAWN_POINTS = 200


def draw_overlays(edition: Edition, resource: str = "", figure_name: str = "") -> list[tuple[str, bytes]]:
    """A title and a PNG for each figure whose PDF is here, or those named. It shows what the bundle holds."""
    index, figures = edition.points / FIGURES, load_curves(edition).figures
    pictures = []
    figures_read = json.loads(index.read_bytes()) if index.exists() else {}
    records = ((name, *entry) for name, by_curve in figures_read.items() for entry in by_curve.items())
    for name, given, record in records:
        if resource not in ("", edition.resource(given)) or figure_name not in ("", name):
            continue
        pdf, figure = replace(edition, label=record["edition"]).pdf, figures[name]
        members = [
            Member(own) for own in _load_from_figure(edition.curves / f"{given}.json", "members", name)
        ]
        zones = _load_from_figure(edition.curves / polygons.FOLDER / f"{given}.json", "zones", name)
        if pdf.exists() and (members or zones):
            series = tuple(_to_series(member, figure) for member in members)
            chart = replace(load_calibration(record), series=series, zones=tuple(map(_to_zone, zones)))
            title = (
                f"{edition.resource(given)}: figure {name}, edition {record['edition']}, page {chart.page}"
            )
            pictures.append(
                (title, png_bytes(draw_overlay(pdf, chart, [_sample_spline(member) for member in members])))
            )
    return pictures


def _load_from_figure(path: Path, key: str, figure: str) -> list[dict[str, Any]]:
    held = json.loads(path.read_bytes())[key] if path.exists() else []
    return [
        own
        for own in held
        if (source := own.get("source", {})).get("figure") == figure and "positions" in source
    ]


def _to_zone(zone: dict[str, Any]) -> Zone:
    polygon, path = (np.array(rows, dtype=float) for rows in (zone["polygon"], zone["source"]["positions"]))
    return Zone(zone["name"], polygon, path, line_width=0)


def _to_series(member: Member, figure: FigureSpec) -> Series:
    label = ", ".join(
        cell_text(value) for name, value in member.parameters.items() if name not in figure.parameters
    )
    points, path = member.document["points"], member.document["source"]["positions"]
    return Series(label, np.array(points, dtype=float), np.array(path, dtype=float), line_width=0)


def _sample_spline(member: Member) -> DrawnFit:
    spaced = np.geomspace if member.document["x_scale"] == "log" else np.linspace
    x = spaced(member.start, member.end, DRAWN_POINTS)
    y, low, high = np.array([member.banded(at) for at in x]).T
    at, values = np.array(member.document["points"], dtype=float).T
    return DrawnFit(x, y, low, high, values - member.values(at), at)
