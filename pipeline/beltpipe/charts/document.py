"""The charts of a PDF or an image."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PIL.Image import Image

from beltpipe.charts import placement
from beltpipe.charts.axes import lettering
from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.flow import Reading, read_figure
from beltpipe.charts.model import Chart, Digitised, Hints, Text
from beltpipe.charts.pictures import large_pictures, trace_picture
from beltpipe.charts.texts import words_and_phrases
from beltpipe.charts.vector.drawing import Drawing, shapes_of
from beltpipe.charts.vector.figure import could_hold_curves, figure_of
from beltpipe.charts.vector.outlines import restroked
from beltpipe.page import boxes, polylines
from beltpipe.page.document import Document, open_document
from beltpipe.page.grid import Box
from beltpipe.page.progress import with_progress

# How far a hinted point may lie from its curve, as a share of the frame's diagonal.
MAX_LABEL_MISS = 0.05
CAPTION_LINES_A_SIDE = 2
MIN_SIDE_PIXELS = 32


def digitise(path: Path, pages: Sequence[int] | None = None, hints: Hints | None = None) -> Digitised:
    """Every chart on the pages (from 1; default all), in reading order."""
    hints, document = hints or Hints(), open_document(path)
    found = Digitised([], [])
    numbers = range(1, document.page_count + 1) if pages is None else pages
    for number in with_progress(numbers, len(numbers), "pages searched for charts"):
        if document.is_image:
            on_page = digitise_image(document.view(number).image, hints)
        else:
            on_page = _digitise_page(document, number, hints)
        found.charts.extend(with_hinted_labels(chart, hints) for chart in on_page.charts)
        found.problems.extend(on_page.problems)
    return found


def digitise_image(image: Image, hints: Hints) -> Digitised:
    """Positions are the image's pixels. `hints.labels` are not applied."""
    from beltpipe.charts import raster

    if min(image.size) < MIN_SIDE_PIXELS:
        return Digitised(
            [], [f"an image of {image.width} by {image.height} pixels is too small to hold a chart"]
        )
    reading = read_figure(raster.figure_of(image), hints)
    return Digitised(reading.charts, reading.problems)


def _digitise_page(document: Document, number: int, hints: Hints) -> Digitised:
    page, view = document.page(number), partial(document.view, number)
    shapes, pictures = shapes_of(page), large_pictures(page.pictures)
    if not pictures and not could_hold_curves(shapes):
        return Digitised([], [f"page {number}: it {problem}" for problem in page.problems])
    words, phrases = words_and_phrases(page.words)
    reading = read_figure(figure_of(Drawing(restroked(shapes), words, phrases), view, hints), hints)
    charts, unread = list(reading.charts), list(reading.unread)
    for picture in pictures:
        if all(boxes.shared_area(picture.bbox, chart.bbox) < 0.5 for chart in reading.charts):
            traced = trace_picture(view, picture, words, phrases, hints)
            charts += [_between_its_lines(chart, phrases) for chart in traced.charts]
            unread += traced.unread
    problems: list[tuple[Box, str]] = []
    for frame, why in unread:
        known = [*(chart.bbox for chart in charts), *(box for box, _ in problems)]
        if all(boxes.shared_area(frame, box) < 0.5 for box in known):
            problems.append((frame, why))
    return Digitised(
        [_captioned(replace(chart, page=number), document) for chart in charts],
        [f"page {number}: {problem}" for problem in Reading([], problems).problems],
    )


def _between_its_lines(chart: Chart, phrases: Sequence[Text]) -> Chart:
    """A traced picture's caption is the page's text, beyond its tick labels and axis titles."""
    phrases = [p for p in phrases if p.text not in (chart.x.title, chart.y.title)]
    phrases = [p for p in phrases if not all(is_number(part) for part in p.text.split())]
    above, below = (lettering.caption_lines(chart.bbox, phrases, (), above) for above in (True, False))
    return replace(chart, above=above or chart.above, below=below or chart.below)


def _captioned(chart: Chart, document: Document) -> Chart:
    """A chart at the very top of a page may have left its heading at the foot of the page before."""
    above = chart.above
    if not above and chart.page > 1 and chart.x.horizontal:
        before = document.page(chart.page - 1)
        (_, phrases), (width, height) = words_and_phrases(before.words), before.box[2:]
        above = lettering.caption_lines((0, height, width, height), phrases, (), above=True)
    lines = (*reversed(above[:CAPTION_LINES_A_SIDE]), *chart.below[:CAPTION_LINES_A_SIDE])
    return replace(chart, above=above, caption="\n".join(lines))


def with_hinted_labels(chart: Chart, hints: Hints) -> Chart:
    series, warnings = list(chart.series), list(chart.warnings)
    hinted: set[int] = set()
    for label, point in hints.labels if series else ():
        position = placement.positions_of(np.array([point], dtype=float), chart.x, chart.y)
        position = placement.unsquared(position, chart)
        misses = np.array([polylines.distances_to_line(position, s.path)[0] for s in series])
        nearest = int(misses.argmin())
        if not misses[nearest] <= MAX_LABEL_MISS * boxes.diagonal(chart.bbox) or nearest in hinted:
            warnings.append(
                f"no curve of its own passes near {point[0]:g}, {point[1]:g}, the point given for {label!r}"
            )
            continue
        hinted.add(nearest)
        series = [
            replace(s, label="") if s.label == label and k not in hinted else s for k, s in enumerate(series)
        ]
        series[nearest] = replace(series[nearest], label=label)
    return replace(chart, series=tuple(series), warnings=tuple(warnings))
