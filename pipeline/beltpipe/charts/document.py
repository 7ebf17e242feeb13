"""The charts of a PDF or an image."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pypdfium2 as pdfium
from PIL.Image import Image

from beltdata.errors import InputError
from beltpipe.charts import geometry, placement
from beltpipe.charts.axes import lettering
from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.flow import Reading, read_figure
from beltpipe.charts.model import Chart, Digitised, Hints, Text
from beltpipe.charts.pictures import large_pictures, trace_picture
from beltpipe.charts.vector.drawing import Drawing
from beltpipe.charts.vector.figure import could_hold_curves, figure_of
from beltpipe.charts.vector.outlines import restroked
from beltpipe.charts.vector.pdf_paths import Artwork, read_artwork
from beltpipe.charts.vector.pdf_text import read_glyphs
from beltpipe.charts.vector.words import words_and_phrases
from beltpipe.page import pdf
from beltpipe.page.grid import Box

# How far a hinted point may lie from its curve, as a share of the frame's diagonal.
MAX_LABEL_MISS = 0.05
CAPTION_LINES_A_SIDE = 2
MIN_SIDE_PIXELS = 32


def digitise(path: Path, pages: Sequence[int] | None = None, hints: Hints | None = None) -> Digitised:
    """Every chart on the pages (from 1; default all), in reading order."""
    hints = hints or Hints()
    pdf.check_file(path)
    is_pdf = pdf.is_pdf(path) or path.suffix.lower() == ".pdf"
    found = _digitise_pdf(path, pages, hints) if is_pdf else _digitise_image(path, pages, hints)
    return Digitised([_with_hinted_labels(chart, hints) for chart in found.charts], found.problems)


def _check_pages(path: Path, pages: Sequence[int], count: int) -> None:
    for page in pages:
        if not 1 <= page <= count:
            raise InputError(f"{path}: there is no page {page}. Give a page from 1 to {count}.")


def _digitise_image(path: Path, pages: Sequence[int] | None, hints: Hints) -> Digitised:
    from beltpipe.charts import raster

    _check_pages(path, pages or (), 1)
    return digitise_image(raster.load_image(path), hints)


def digitise_image(image: Image, hints: Hints) -> Digitised:
    """Positions are the image's pixels. `hints.labels` are not applied."""
    from beltpipe.charts import raster

    if min(image.size) < MIN_SIDE_PIXELS:
        return Digitised(
            [], [f"an image of {image.width} by {image.height} pixels is too small to hold a chart"]
        )
    reading = read_figure(raster.figure_of(image), hints)
    return Digitised(reading.charts, reading.problems)


def _digitise_pdf(path: Path, pages: Sequence[int] | None, hints: Hints) -> Digitised:
    found = Digitised([], [])
    with pdf.open_pdf(path) as document:
        _check_pages(path, pages or (), len(document))
        for page in range(1, len(document) + 1) if pages is None else pages:
            try:
                on_page = _digitise_page(path, document, page, hints)
            except pdfium.PdfiumError:
                on_page = Digitised([], ["it is damaged. Download or copy the file again."])
            found.charts.extend(_captioned(chart, path, document) for chart in on_page.charts)
            found.problems.extend(f"page {page}: {problem}" for problem in on_page.problems)
    return found


def _drawing(path: Path, page: int, sheet: pdfium.PdfPage, artwork: Artwork) -> Drawing:
    return Drawing(
        restroked(artwork.shapes), *words_and_phrases(read_glyphs(path, page, sheet, artwork), artwork.shapes)
    )


def _digitise_page(path: Path, document: pdfium.PdfDocument, page: int, hints: Hints) -> Digitised:
    sheet = document[page - 1]
    artwork = read_artwork(sheet)
    pictures = large_pictures(artwork.pictures)
    if not pictures and not could_hold_curves(artwork.shapes):
        return Digitised([], [])
    drawing = _drawing(path, page, sheet, artwork)
    reading = read_figure(figure_of(drawing, sheet, hints), hints)
    charts, unread = list(reading.charts), list(reading.unread)
    for picture in pictures:
        if all(geometry.shared_area(picture.bbox, chart.bbox) < 0.5 for chart in reading.charts):
            traced = trace_picture(sheet, picture, drawing, hints)
            charts += [_between_its_lines(chart, drawing) for chart in traced.charts]
            unread += traced.unread
    problems: list[tuple[Box, str]] = []
    for frame, why in unread:
        known = [*(chart.bbox for chart in charts), *(box for box, _ in problems)]
        if all(geometry.shared_area(frame, box) < 0.5 for box in known):
            problems.append((frame, why))
    return Digitised([replace(chart, page=page) for chart in charts], Reading([], problems).problems)


def _between_its_lines(chart: Chart, drawing: Drawing) -> Chart:
    """A traced picture's caption is the page's text, beyond its tick labels and axis titles."""
    phrases = [p for p in drawing.phrases if p.text not in (chart.x.title, chart.y.title)]
    phrases = [p for p in phrases if not all(is_number(part) for part in p.text.split())]
    above, below = (lettering.caption_lines(chart.bbox, phrases, (), above) for above in (True, False))
    return replace(chart, above=above or chart.above, below=below or chart.below)


def _captioned(chart: Chart, path: Path, document: pdfium.PdfDocument) -> Chart:
    """A chart at the very top of a page may have left its heading at the foot of the page before."""
    above = chart.above
    if not above and chart.page > 1 and chart.x.horizontal:
        sheet = document[chart.page - 2]
        phrases: list[Text] = _drawing(path, chart.page - 1, sheet, read_artwork(sheet)).phrases
        width, height = sheet.get_size()
        above = lettering.caption_lines((0, height, width, height), phrases, (), above=True)
    lines = (*reversed(above[:CAPTION_LINES_A_SIDE]), *chart.below[:CAPTION_LINES_A_SIDE])
    return replace(chart, above=above, caption="\n".join(lines))


def _with_hinted_labels(chart: Chart, hints: Hints) -> Chart:
    series, warnings = list(chart.series), list(chart.warnings)
    hinted: set[int] = set()
    for label, point in hints.labels if series else ():
        position = placement.positions_of(np.array([point], dtype=float), chart.x, chart.y)
        misses = np.array([geometry.distances_to_line(position, s.path)[0] for s in series])
        nearest = int(misses.argmin())
        if not misses[nearest] <= MAX_LABEL_MISS * geometry.diagonal(chart.bbox) or nearest in hinted:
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
