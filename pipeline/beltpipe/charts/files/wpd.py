"""Reading WebPlotDigitizer projects: JSON or tar, versions 3 and 4."""

import json
import math
import tarfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from beltdata.errors import InputError
from beltdata.text.delimited import read_text
from beltpipe.charts import placement
from beltpipe.charts.axes.numbers import parse_number
from beltpipe.charts.model import Axis, Chart, Floats, Scale, Series
from beltpipe.page import limits, pdf, polylines

SUFFIXES = (".json", ".tar")
MAX_TAR_MEMBERS = 1000
# A point is placed by hand or by colour, to about a pixel.
POINT_ERROR_PIXELS = 1.0
_CURE = "Save it again from WebPlotDigitizer, with File, Save Project."


def read_project(path: Path) -> list[Chart]:
    """One chart for each pair of XY axes that has points. Positions are pixels of the project's image."""
    pdf.check_file(path)
    if path.stat().st_size > limits.MAX_UNPACKED_BYTES:
        raise InputError(
            f"{path}: over the limit of {limits.MAX_UNPACKED_BYTES // 1024**2} MiB for a project."
        )
    try:
        project = json.loads(_text_in_tar(path) if path.suffix.lower() == ".tar" else read_text(path))
        with np.errstate(all="ignore"):
            charts = list(_charts(*_axes_and_datasets(project)))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: this is not JSON ({error.msg}). {_CURE}") from None
    except _UnusableError as error:
        raise InputError(f"{path}: {error}") from None
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError):
        raise InputError(
            f"{path}: this is not a WebPlotDigitizer project, or it is damaged. {_CURE}"
        ) from None
    if not charts:
        raise InputError(f"{path}: the project has no points on XY axes. Add some in WebPlotDigitizer.")
    return charts


class _UnusableError(Exception):
    """A sound project that holds something which cannot become a curve."""


def _text_in_tar(path: Path) -> bytes:
    """The project's JSON, read in memory. A compressed archive is refused, so nothing can swell."""
    try:
        with tarfile.open(path, "r:") as archive:
            for _, member in zip(range(MAX_TAR_MEMBERS), archive, strict=False):
                name = PurePosixPath(member.name).name
                is_project = name.endswith(".json") and name != "info.json" and not name.startswith(".")
                if (
                    is_project
                    and member.isreg()
                    and not member.issparse()
                    and (file := archive.extractfile(member))
                ):
                    return file.read(limits.MAX_UNPACKED_BYTES)
    except tarfile.TarError:
        raise _UnusableError(f"this is not a plain tar archive, or it is truncated. {_CURE}") from None
    raise _UnusableError(f"the archive holds no wpd.json. {_CURE}")


def _axes_and_datasets(project: Any) -> tuple[list[Any], list[Any]]:
    """In the layout of version 4."""
    if "wpd" not in project:
        return project["axesColl"], project["datasetColl"]
    old = project["wpd"]
    axes = {"name": "", "type": old["axesType"], "calibrationPoints": old["calibration"]}
    datasets = [{**dataset, "axesName": ""} for dataset in old["dataSeries"]]
    return [axes | (old.get("axesParameters") or {})], datasets


def _charts(all_axes: list[Any], datasets: list[Any]) -> Iterator[Chart]:
    usable = [axes for axes in all_axes if axes["type"] == "XYAxes"]
    names = {axes["name"] for axes in usable}
    datasets = [dataset for dataset in datasets if dataset["data"]]
    left_out = tuple(
        f"the dataset {dataset['name']!r} is not on XY axes, and was left out"
        for dataset in datasets
        if dataset.get("axesName") not in names
    )
    for axes in usable:
        if own := [dataset for dataset in datasets if dataset.get("axesName") == axes["name"]]:
            yield _chart(axes, own, left_out)


def _chart(axes: Any, datasets: list[Any], warnings: tuple[str, ...]) -> Chart:
    known = axes["calibrationPoints"]
    marks = np.array([[point["px"], point["py"]] for point in known[:4]], dtype=float).reshape(4, 2)
    steps = marks[1::2] - marks[::2]
    upright = bool(abs(steps[0, 0]) >= abs(steps[0, 1]))
    if axes.get("noRotation"):
        steps = steps * (np.eye(2) if upright else 1 - np.eye(2))
    if not abs(np.linalg.det(steps)) > 1:
        raise _UnusableError(f"the calibration points of {axes['name']!r} lie on one line. Place them again.")
    x = _axis(known[:2], "dx", axes.get("isLogX"), upright)
    y = _axis(known[2:4], "dy", axes.get("isLogY"), not upright)
    series = tuple(_series(dataset, x, y, marks, steps) for dataset in datasets)
    bbox = polylines.bounds(np.vstack([marks, *(one.path for one in series)]))
    return Chart(
        int(axes.get("page") or 1), bbox, x, y, series, "raster", caption=str(axes["name"]), warnings=warnings
    )


def _axis(points: list[Any], key: str, is_log: object, horizontal: bool) -> Axis:
    scale: Scale = "log" if is_log else "linear"
    start, end = ((float(point["px" if horizontal else "py"]), _value(point[key])) for point in points)
    if start[1] == end[1] or (is_log and start[1] * end[1] <= 0):
        raise _UnusableError(f"{start[1]:g} and {end[1]:g} cannot calibrate a {scale} axis. Correct them.")
    return Axis(scale, (start, end), error=POINT_ERROR_PIXELS, horizontal=horizontal)


def _value(typed: object) -> float:
    value = (
        float(typed)
        if isinstance(typed, int | float)
        else None
        if "/" in str(typed)
        else parse_number(str(typed))
    )
    if value is None or not math.isfinite(value) or "," in str(typed):
        raise _UnusableError(
            f"the calibration value {typed!r} is not a plain number. Type it with a decimal point."
        )
    return value


def _series(dataset: Any, x: Axis, y: Axis, marks: Floats, steps: Floats) -> Series:
    """Values come from the pixels, which are what a person corrects. The axes may be askew."""
    pixels = np.array([[point["x"], point["y"]] for point in dataset["data"]], dtype=float)
    columns = []
    for k, axis in enumerate((x, y)):
        share = ((pixels - marks[2 * k]) @ np.linalg.inv(steps))[:, k]
        (start, _), (end, _) = axis.anchors
        columns.append(start + share * (end - start))
    path = np.column_stack(columns if x.horizontal else columns[::-1])
    points = placement.values_at(path, x, y)
    if not np.isfinite(points).all():
        raise _UnusableError(f"the dataset {dataset['name']!r} has a point with no position. Delete it.")
    name = str(dataset["name"]).encode(errors="replace").decode()  # JSON can hold half a character
    return Series(name, points, path, POINT_ERROR_PIXELS, "WebPlotDigitizer dataset")
