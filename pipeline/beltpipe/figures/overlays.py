"""Each digitised figure with its points, splines, bands and residuals, for the report."""

import json
from dataclasses import replace
from typing import Any

import numpy as np

from beltdata.spline import Member
from beltpipe.charts.files.export import png_bytes
from beltpipe.charts.files.overlay import DrawnFit, draw_overlay
from beltpipe.charts.model import Axis, Chart, Series
from beltpipe.folders import cell_text
from beltpipe.paths import Edition
from beltpipe.specs.curves import FigureSpec, load_curves
from beltpipe.specs.points import FIGURES

DRAWN_POINTS = 200


def overlays(edition: Edition) -> list[tuple[str, bytes]]:
    """A title and a PNG for each figure whose PDF is here. The splines drawn are those of the bundle."""
    index, figures = edition.points / FIGURES, load_curves(edition).figures
    pictures = []
    figures_read = json.loads(index.read_bytes()) if index.exists() else {}
    records = ((name, *entry) for name, by_curve in figures_read.items() for entry in by_curve.items())
    for name, curve_name, record in records:
        pdf, figure = replace(edition, label=record["edition"]).pdf, figures[name]
        curve = json.loads((edition.curves / f"{curve_name}.json").read_bytes())
        members = [Member(own) for own in curve["members"] if own.get("source", {}).get("figure") == name]
        if pdf.exists() and members:
            chart = _chart(record, tuple(_series(member, figure) for member in members))
            title = f"{curve['name']}: figure {name}, edition {record['edition']}, page {record['page']}"
            pictures.append(
                (title, png_bytes(draw_overlay(pdf, chart, [_fit(member) for member in members])))
            )
    return pictures


def _chart(record: dict[str, Any], series: tuple[Series, ...]) -> Chart:
    x, y, *sides = (Axis(**axis) for axis in (record["x"], record["y"], *record["side_axes"]))
    warnings = tuple(record["warnings"])
    return Chart(
        record["page"], record["bbox"], x, y, series, record["kind"], tuple(sides), warnings=warnings
    )


def _series(member: Member, figure: FigureSpec) -> Series:
    label = ", ".join(
        cell_text(value) for name, value in member.parameters.items() if name not in figure.parameters
    )
    points, path = member.document["points"], member.document["source"]["positions"]
    return Series(label, np.array(points, dtype=float), np.array(path, dtype=float), line_width=0)


def _fit(member: Member) -> DrawnFit:
    spaced = np.geomspace if member.document["x_scale"] == "log" else np.linspace
    x = spaced(member.start, member.end, DRAWN_POINTS)
    y, low, high = np.array([member.banded(at) for at in x]).T
    at, values = np.array(member.document["points"], dtype=float).T
    return DrawnFit(x, y, low, high, values - member.values(at), at)
