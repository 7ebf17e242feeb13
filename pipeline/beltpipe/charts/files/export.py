"""Charts as JSON, as a table of points, and as a WebPlotDigitizer project."""

import csv
import io
import json
import tarfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PIL import ImageColor
from PIL.Image import Image

from beltdata.errors import InputError
from beltdata.text.files import write_whole
from beltpipe.charts import placement
from beltpipe.charts.files.overlay import COLOURS
from beltpipe.charts.model import Axis, Chart
from beltpipe.page.document import open_document

WPD_ZOOM = 3.0
SIGNIFICANT_DIGITS = 10
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _rounded(value: float) -> float:
    return float(f"{value:.{SIGNIFICANT_DIGITS}g}")


def chart_json(chart: Chart) -> dict[str, Any]:
    """With its `calibration`, this object also serves as a calibration file."""
    return {
        "page": chart.page,
        "bbox": [round(edge, 3) for edge in chart.bbox],
        "kind": chart.kind,
        "caption": chart.caption,
        "x": _axis_json(chart.x),
        "y": _axis_json(chart.y),
        "calibration": {"x": _anchors(chart.x), "y": _anchors(chart.y)},
        "side_axes": [
            _axis_json(axis) | {"calibration": _anchors(axis), "doubts": list(axis.doubts)}
            for axis in chart.side_axes
        ],
        "series": [
            {
                "label": s.label,
                "stroke": s.stroke,
                "gaps": list(s.gaps),
                "points": [[_rounded(x), _rounded(y)] for x, y in s.points.tolist()],
                "doubts": list(s.doubts),
            }
            for s in chart.series
        ],
        "zones": [
            {
                "label": zone.label,
                "polygon": [[_rounded(x), _rounded(y)] for x, y in zone.polygon.tolist()],
                "doubts": list(zone.doubts),
            }
            for zone in chart.zones
        ],
        "warnings": list(chart.warnings),
        "doubts": list(chart.doubts),
    }


def _axis_json(axis: Axis) -> dict[str, Any]:
    return {
        "scale": "uneven" if axis.marks else axis.scale,
        "title": axis.title,
        **({"between": axis.scale} if axis.marks else {}),
        "horizontal": axis.horizontal,
        "error": round(axis.error, 3),
    }


def _anchors(axis: Axis) -> list[list[float]]:
    return [[_rounded(position), _rounded(value)] for position, value in axis.marks or axis.anchors]


def points_csv(charts: Sequence[Chart]) -> str:
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(["page", "chart", "series", "label", "x", "y"])
    for number, chart in enumerate(charts, 1):
        for k, series in enumerate(chart.series, 1):
            label = "'" + series.label if series.label.startswith(_FORMULA_STARTS) else series.label
            table.writerows(
                [chart.page, number, k, label, _rounded(x), _rounded(y)] for x, y in series.points.tolist()
            )
    return text.getvalue()


def png_bytes(image: Image) -> bytes:
    content = io.BytesIO()
    image.save(content, "PNG")
    return content.getvalue()


def write_project(target: Path, source: Path, charts: Sequence[Chart]) -> list[Path]:
    """Write a version 4 project: a tar with its image, or JSON with the image beside it."""
    pages = sorted({chart.page for chart in charts})
    if len(pages) > 1:
        raise InputError(f"{target}: a project holds one page, but pages {pages} have charts. Give --page.")
    if any(chart.x.marks or chart.y.marks for chart in charts):
        raise InputError(f"{target}: a project cannot hold an axis that is broken or uneven. Use --csv.")
    view = open_document(source).view(pages[0], zoom=WPD_ZOOM)
    image, zoom = view.image, view.zoom
    in_pixels = [placement.transform_chart(chart, placement.zoom_and_shift(zoom, 0, 0)) for chart in charts]
    project = json.dumps(_project(in_pixels)).encode()
    if target.suffix.lower() == ".tar":
        info = json.dumps({"version": [4, 0], "json": "wpd.json", "images": ["chart.png"]}).encode()
        write_whole(target, _tar({"info.json": info, "wpd.json": project, "chart.png": png_bytes(image)}))
        return [target]
    # An image file is its own picture; a PDF's page must be drawn.
    pictures = [] if zoom == 1 else [target.with_name(target.name + ".png")]
    for picture in pictures:
        write_whole(picture, png_bytes(image))
    write_whole(target, project)
    return [target, *pictures]


def _project(charts: Sequence[Chart]) -> dict[str, Any]:
    all_axes = []
    datasets: list[dict[str, Any]] = []
    for number, chart in enumerate(charts, 1):
        name = f"chart {number}"
        all_axes.append(
            {
                "name": name,
                "type": "XYAxes",
                "isLogX": chart.x.scale == "log",
                "isLogY": chart.y.scale == "log",
                "noRotation": False,
                "calibrationPoints": _calibration_points(chart),
            }
        )
        for k, series in enumerate(chart.series):
            label = series.label or f"curve {k + 1}"
            taken = any(dataset["name"] == label for dataset in datasets)
            places = zip(series.path.tolist(), series.points.tolist(), strict=True)
            datasets.append(
                {
                    "name": f"{label} ({name}, curve {k + 1})" if taken else label,
                    "axesName": name,
                    "colorRGB": [*ImageColor.getrgb(COLOURS[k % len(COLOURS)]), 255],
                    "metadataKeys": [],
                    "data": [{"x": x, "y": y, "value": value} for (x, y), value in places],
                }
            )
    return {"version": [4, 2], "axesColl": all_axes, "datasetColl": datasets, "measurementColl": []}


def _calibration_points(chart: Chart) -> list[dict[str, Any]]:
    """X1, X2, Y1, Y2, each on the line through the other axis's first known position."""
    (x1, x2), (y1, y2) = chart.x.anchors, chart.y.anchors
    points = []
    for (along_x, dx), (along_y, dy) in ((x1, y1), (x2, y1), (x1, y1), (x1, y2)):
        px, py = (along_x, along_y) if chart.x.horizontal else (along_y, along_x)
        points.append({"px": px, "py": py, "dx": repr(float(dx)), "dy": repr(float(dy)), "dz": None})
    return points


def _tar(files: dict[str, bytes]) -> bytes:
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        folder = tarfile.TarInfo("project/")
        folder.type, folder.mode = tarfile.DIRTYPE, 0o755
        archive.addfile(folder)
        for name, data in files.items():
            member = tarfile.TarInfo(f"project/{name}")
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return content.getvalue()
