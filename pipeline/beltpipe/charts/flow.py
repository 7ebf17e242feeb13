"""Read a figure's charts: frames and scales, then primitives, then one assignment, then the check."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
from shapely.errors import ShapelyError

from beltdata.errors import InputError
from beltpipe.charts import placement
from beltpipe.charts.axes.blank_chart import build_blank_chart, find_title_texts
from beltpipe.charts.axes.curve_names import drop_scales_of_curve_names, find_readings_of_x
from beltpipe.charts.axes.layout import explain_unread, lay_out
from beltpipe.charts.axes.plots import Layout, Plot, is_inset
from beltpipe.charts.check.charts import Evidence, check_charts, spell_box
from beltpipe.charts.check.ink import MARGIN, MIN_INK_LEVELS, Ink
from beltpipe.charts.check.strokes import cut_hidden_parts
from beltpipe.charts.model import Chart, Hints
from beltpipe.charts.series import build_charts
from beltpipe.charts.solver.assignment import solve
from beltpipe.charts.solver.legend import drop_keyed_texts
from beltpipe.charts.solver.roles import is_explained
from beltpipe.charts.solver.scales import find_quantities
from beltpipe.charts.solver.scene import build_scene
from beltpipe.charts.supplier import Figure, Marker
from beltpipe.charts.texts import doubt_look_alikes
from beltpipe.page import boxes, ocr, polylines
from beltpipe.page.grid import Box

MIN_INK_PIXELS = 4
MAX_MARKER_SIZE = 10.0  # in the figure's units; larger squares may be the tiles of a grid, and hide nothing
# What numerical code raises on geometry that it did not foresee. Errors of the file or the system pass.
GEOMETRY_ERRORS = (ArithmeticError, AssertionError, LookupError, ValueError, cv2.error, ShapelyError)


@dataclass(frozen=True)
class FigureCharts:
    charts: list[Chart]
    # Frames that gave no chart, each with the reason and the cure.
    unread: list[tuple[Box, str]]


def read_figure(figure: Figure, hints: Hints) -> FigureCharts:
    """The charts of a drawing or a picture. The hints and the result are in positions on the page."""
    figure, layout = lay_out(figure, hints)
    own_hints = placement.transform_hints(hints, np.linalg.inv(figure.to_page).astype(float))
    cure = "Give its calibration."
    if not ocr.available():
        cure = f"Give its calibration, or let OCR read labels that are not text. {ocr.HOW_TO_INSTALL}"
    charts: list[Chart] = []
    unread = [
        (frame, f"is not calibrated: {explain_unread(frame, layout)}. {cure}") for frame in layout.unread
    ]
    inks = _render_inks(figure, layout.plots)
    for plot, ink in zip(layout.plots, inks, strict=True):
        try:
            found = read_plot(figure, plot, layout, own_hints, ink)
        except InputError:
            raise
        except GEOMETRY_ERRORS as error:
            unread.append((plot.frame, describe_failure(error)))
            continue
        charts += found
        is_framed = any(boxes.overlap_share(frame, plot.frame) > 0.5 for frame in figure.frames)
        if not found and (plot.is_sound or is_framed or figure.grain):
            unread.append((plot.frame, "has scales, but no curve was found. Bars are not read."))
    remarks = [
        f"ignoring the box {spell_box(hints.ignore[k])} changes nothing: it holds no curve or text"
        for k in _find_idle_boxes(own_hints, inks, figure)
    ]
    if skew_deg := placement.skew_deg(figure.to_page):
        remarks.append(f"the image is skewed by {skew_deg:.2f}°, and was straightened before it was read")
    return FigureCharts(
        [
            placement.transform_chart(replace(c, warnings=(*c.warnings, *remarks)), figure.to_page)
            for c in charts
        ],
        [(polylines.transform_box(frame, figure.to_page), why) for frame, why in unread],
    )


def describe_failure(error: Exception) -> str:
    """Why a chart was not read, to go on from "the chart at ..."."""
    cause = f"{type(error).__name__}: {str(error).strip()[:80]}"
    return f"could not be read: the reader failed with {cause}. Try --ignore, or place its points by hand."


def read_plot(figure: Figure, plot: Plot, layout: Layout, hints: Hints, ink: Ink) -> list[Chart]:
    """The charts of one frame, in the figure's units: one for each pair of scales that has a curve."""
    primitives = figure.primitives(plot, layout, hints)
    texts = [
        t
        for t in doubt_look_alikes(primitives.texts)
        if not any(boxes.holds(b, boxes.centre(t.bbox)) for b in hints.ignore)
    ]
    plot, names = drop_scales_of_curve_names(plot, primitives.strokes, texts)
    swatches = [
        Marker((f.bbox[2], boxes.centre(f.bbox)[1]), 0, f.colour, "")
        for f in primitives.fills
        if not boxes.overlap_share(f.bbox, plot.frame)
    ]
    unkeyed = drop_keyed_texts(texts, [*primitives.markers, *swatches])
    blank = build_blank_chart(plot, figure, unkeyed, layout)
    near = (p for p in layout.plots if boxes.box_gap(p.frame, plot.frame) < boxes.diagonal(plot.frame) / 2)
    spent = {text for other in near for text in find_title_texts(other, unkeyed)}
    scales = [find_quantities(blank, plot, horizontal) for horizontal in (True, False)]

    spent |= find_readings_of_x(names, plot)
    primitives = replace(primitives, texts=[text for text in names if text not in spent])
    scene = build_scene(
        primitives, plot.frame, figure.grain, hints, lambda s: cut_hidden_parts(s, names, ink)
    )
    solution = solve(scene, [*scales[0][1:], *scales[1]])
    blank = replace(blank, warnings=(*blank.warnings, *primitives.remarks, *scene.remarks))
    views = list(build_charts(blank, plot, scales, scene, solution, figure))
    if not views:
        return []

    other_lines = [line for line in solution.other_lines if is_explained(line, scene)]
    other_boxes = [
        *(other.frame for other in layout.found if is_inset(other.frame, plot.frame)),
        *(label.bbox for other in layout.found for ruler in other.rulers for label in ruler.labels),
        *(label.entry.bbox for label in scene.labels if label.entry),
        *(marker.bbox for marker in primitives.markers if marker.size < MAX_MARKER_SIZE),
        *(*scene.plates, *scene.bars, *primitives.other_boxes, *hints.ignore),
    ]
    other_lines += [*scene.hatching, *primitives.other_lines]
    return check_charts(views, Evidence(figure, scene, ink, scales, names, other_lines, other_boxes))


def _render_inks(figure: Figure, plots: Sequence[Plot]) -> list[Ink]:
    if not plots:
        return []
    pixels = figure.pixels(boxes.grow(boxes.union(plot.frame for plot in plots), MARGIN))
    return [Ink(pixels, plot.frame, figure.rules, figure.grain) for plot in plots]


def _find_idle_boxes(hints: Hints, inks: Sequence[Ink], figure: Figure) -> Iterator[int]:
    """The places of the boxes to ignore that hold no word, and no ink of any chart but its grid."""
    for k, box in enumerate(hints.ignore):
        has_word = any(boxes.holds(box, boxes.centre(word.bbox)) for word in figure.words)
        inked = ((ink.within([box]) & (ink.lines > MIN_INK_LEVELS) & ~ink.ruled).sum() for ink in inks)
        if not has_word and sum(inked) < MIN_INK_PIXELS:
            yield k
