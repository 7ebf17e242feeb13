"""Digitise the charts of a PDF or an image, or show those of a WebPlotDigitizer project.

Positions count from the top left of the page as displayed: points in a PDF, pixels in an image.
"""

from __future__ import annotations

import argparse
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from beltdata.console import Outcome
from beltdata.errors import InputError
from beltdata.text.files import write_whole
from beltpipe.audit.output import check_outputs

if TYPE_CHECKING:
    from beltpipe.charts.model import Axis, Chart, Digitised, Hints
    from beltpipe.page.grid import Box

BOX = "X0,TOP,X1,BOTTOM"
NOTHING_FOUND = (
    "no chart was found: nothing has a frame or tick labels, and a curve. "
    "If there is one, give its --page, --region and --calibration."
)
_OUTPUT_SUFFIXES = {"overlay": (".png",), "wpd": (".tar", ".json"), "csv": (".csv", ".txt")}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a PDF, PNG, JPEG or TIFF, or a project (.json, .tar)")
    add("--page", type=int, action="append", metavar="N", help="only this page, from 1; may be repeated")
    add("--calibration", type=Path, metavar="FILE", help="JSON with two known positions an axis")
    add("--region", type=_box, metavar=BOX, help="only the chart in this box")
    ignored = f"leave out what lies in {BOX}, or has the colour #rrggbb; may be repeated"
    add("--ignore", type=_box_or_colour, action="append", default=[], metavar="BOX_OR_COLOUR", help=ignored)
    add("--overlay", type=Path, metavar="FILE.png", help="draw points, fits and residuals on the figure")
    add("--csv", type=Path, metavar="FILE.csv", help="write the points as a table")
    add("--wpd", type=Path, metavar="FILE.tar", help="write a WebPlotDigitizer project (.tar or .json)")


def _box(text: str) -> Box:
    try:
        x0, top, x1, bottom = (float(part) for part in re.split(r"[,;\s]+", text.strip("[]() ")))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not four numbers, {BOX}") from None
    if not (x0 < x1 and top < bottom and math.isfinite(x0 + top + x1 + bottom)):
        raise argparse.ArgumentTypeError(f"in {text!r}, X0 must be less than X1, and TOP less than BOTTOM")
    return x0, top, x1, bottom


def _box_or_colour(text: str) -> Box | str:
    colour = re.fullmatch(r"#?([0-9a-f]{6})", text.strip().lower())
    return f"#{colour[1]}" if colour else _box(text)


def run(arguments: argparse.Namespace) -> Outcome:
    from beltpipe.charts.files.export import chart_json

    check_outputs(arguments, _OUTPUT_SUFFIXES, [arguments.file, arguments.calibration])
    found = _read(arguments)
    problems = found.problems or ([] if found.charts else [NOTHING_FOUND])
    written = _write_outputs(arguments, found.charts) if found.charts else []
    ok = any(not chart.all_doubts for chart in found.charts)
    lines = [line for number, chart in enumerate(found.charts, 1) for line in _describe(number, chart)]
    lines += [f"{arguments.file}: {problem}" for problem in problems]
    if found.charts and not ok:
        cure = "Check --overlay, and give a hint if it is wrong."
        lines.append(f"{arguments.file}: the reading is in doubt. {cure}")
    lines += [f"wrote {path}" for path in written]
    data = {"ok": ok, "charts": [chart_json(chart) for chart in found.charts], "problems": problems}
    return Outcome(data, "\n".join(lines), 0 if ok else 1)


def _read(arguments: argparse.Namespace) -> Digitised:
    from beltpipe.charts import Digitised, digitise
    from beltpipe.charts.files import wpd

    if arguments.file.suffix.lower() not in wpd.SUFFIXES:
        found = digitise(arguments.file, arguments.page and sorted(set(arguments.page)), _hints(arguments))
        return _drop_tables(found, arguments.file) if found.unread else found
    for flag in ("page", "calibration", "region", "ignore", "overlay", "wpd"):
        if getattr(arguments, flag):
            cause = f"--{flag} needs a PDF or an image, not a project."
            raise InputError(f"{arguments.file}: {cause} Leave it out.")
    return Digitised(wpd.read_project(arguments.file), [])


def _drop_tables(found: Digitised, path: Path) -> Digitised:
    """Drop the problems about frames that the inventory lists as tables."""
    from beltpipe.inventory import is_table_at
    from beltpipe.page.pdf import is_pdf

    tables = [frame for frame in found.unread if is_pdf(path) and is_table_at(path, frame.page, frame.bbox)]
    places = [str([round(edge) for edge in frame.bbox]) for frame in tables]
    return replace(found, problems=[own for own in found.problems if not any(at in own for at in places)])


def _hints(arguments: argparse.Namespace) -> Hints:
    from beltpipe.charts.files.calibration_file import read_calibration
    from beltpipe.charts.model import Hints

    x, y = read_calibration(arguments.calibration) if arguments.calibration else (None, None)
    boxes = tuple(item for item in arguments.ignore if not isinstance(item, str))
    colours = tuple(item for item in arguments.ignore if isinstance(item, str))
    return Hints(arguments.region, x, y, boxes, colours)


def _write_outputs(arguments: argparse.Namespace, charts: Sequence[Chart]) -> list[Path]:
    from beltpipe.charts.files import export, overlay

    written = export.write_project(arguments.wpd, arguments.file, charts) if arguments.wpd else []
    if arguments.csv:
        write_whole(arguments.csv, export.points_csv(charts))
        written.append(arguments.csv)
    if arguments.overlay:
        from beltpipe.figures.smoothing import smooth_series

        fitted = ((own, [fit for s in own.series if (fit := smooth_series(s, own))]) for own in charts)
        images = [overlay.draw_overlay(arguments.file, chart, fits) for chart, fits in fitted]
        write_whole(arguments.overlay, export.png_bytes(overlay.stacked(images)))
        written.append(arguments.overlay)
    return written


def _describe(number: int, chart: Chart) -> list[str]:
    frame = ",".join(f"{edge:.0f}" for edge in chart.bbox)
    lines = [f"chart {number}: page {chart.page}, {chart.kind}, at {frame}"]
    lines += [f"  caption: {line}" for line in (chart.above or chart.below)[:1]]
    lines += [f"  x: {_describe_axis(chart.x)}", f"  y: {_describe_axis(chart.y)}"]
    lines += [f"  side scale: {_describe_axis(axis)}" for axis in chart.side_axes]
    for k, series in enumerate(chart.series, 1):
        (x0, y0), (x1, y1) = series.points.min(axis=0), series.points.max(axis=0)
        extent = f"x {x0:.4g} to {x1:.4g}, y {y0:.4g} to {y1:.4g}"
        lines.append(f"  {k}. {series.label or '(no label)'}: {len(series.points)} points, {extent}")
    for k, zone in enumerate(chart.zones, 1):
        lines.append(f"  zone {k}. {zone.label or '(no label)'}: {len(zone.polygon)} corners")
    return lines + [f"  note: {w}" for w in chart.warnings] + [f"  DOUBT: {d}" for d in chart.all_doubts]


def _describe_axis(axis: Axis) -> str:
    low, high = axis.extent or sorted(value for _, value in axis.anchors)
    return f"{axis.title or '(no title)'}, {'uneven' if axis.marks else axis.scale}, {low:g} to {high:g}"
