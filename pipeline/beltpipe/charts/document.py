"""Find and read the charts of a PDF or an image, page by page."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PIL.Image import Image

from beltdata.errors import InputError
from beltpipe.charts.axes.hints import is_wanted
from beltpipe.charts.axes.numbers import is_number
from beltpipe.charts.axes.phrases import find_caption_lines
from beltpipe.charts.flow import GEOMETRY_ERRORS, describe_failure, read_figure
from beltpipe.charts.hinted_names import apply_hinted_labels
from beltpipe.charts.model import Chart, Digitised, Hints, Text, Unread
from beltpipe.charts.pictures import find_large_pictures, read_picture, trace_picture
from beltpipe.charts.texts import words_and_phrases
from beltpipe.charts.vector.drawing import Drawing, flatten_shapes
from beltpipe.charts.vector.figure import could_hold_curves, figure_of
from beltpipe.charts.vector.frames import find_unscaled_panels
from beltpipe.page import boxes
from beltpipe.page.document import Document, open_document
from beltpipe.page.progress import with_progress

CAPTION_LINES_A_SIDE = 2
MIN_SIDE_PIXELS = 32
NO_SCALES = "is not calibrated: it has a curve, but no scales of its own. Give its region and calibration."


def digitise(path: Path, pages: Sequence[int] | None = None, hints: Hints | None = None) -> Digitised:
    """Every chart on the pages (from 1; default all), in reading order."""
    hints, document = hints or Hints(), open_document(path)
    found = Digitised([], [])
    numbers = range(1, document.page_count + 1) if pages is None else pages
    for number in with_progress(numbers, len(numbers), "pages searched for charts"):
        try:
            if document.is_image:
                on_page = digitise_image(document.view(number).image, hints)
            else:
                on_page = _digitise_page(document, number, hints)
        except InputError:
            raise
        except GEOMETRY_ERRORS as error:  # before any frame was known, so the box is the page's
            box = (
                (0, 0, *document.view(number).image.size) if document.is_image else document.page(number).box
            )
            on_page = _collect_problems(
                [], [Unread(number, box, describe_failure(error))], f"page {number}: "
            )
        found.charts.extend(apply_hinted_labels(chart, hints) for chart in on_page.charts)
        found.problems.extend(on_page.problems)
        found.unread.extend(on_page.unread)
    return found


def digitise_image(image: Image, hints: Hints) -> Digitised:
    """Positions are the image's pixels. `hints.labels` are not applied."""
    if min(image.size) < MIN_SIDE_PIXELS:
        return Digitised(
            [], [f"an image of {image.width} by {image.height} pixels is too small to hold a chart"]
        )
    reading = read_picture(image, hints)
    return _collect_problems(reading.charts, [Unread(1, *pair) for pair in reading.unread], "")


def _collect_problems(charts: list[Chart], unread: Sequence[Unread], place: str) -> Digitised:
    """One problem for each frame that none of the charts lies in."""
    left: list[Unread] = []
    for frame in unread:
        known = [chart.bbox for chart in charts] + [other.bbox for other in left]
        if all(boxes.overlap_share(frame.bbox, box) < 0.5 for box in known):
            left.append(frame)
    problems = [f"{place}the chart at {[round(edge) for edge in frame.bbox]} {frame.why}" for frame in left]
    return Digitised(charts, problems, left)


def _digitise_page(document: Document, number: int, hints: Hints) -> Digitised:
    page, view = document.page(number), partial(document.view, number)
    shapes, pictures = flatten_shapes(page), find_large_pictures(page.pictures)
    if not pictures and not could_hold_curves(shapes):
        return Digitised([], [f"page {number}: it {problem}" for problem in page.problems])
    words, phrases = words_and_phrases(page.words)
    reading = read_figure(figure_of(Drawing(shapes, words, phrases), view, hints), hints)
    charts, unread = list(reading.charts), list(reading.unread)
    for picture in pictures:
        if all(boxes.overlap_share(picture.bbox, chart.bbox) < 0.5 for chart in reading.charts):
            traced = trace_picture(partial(view, with_text=False), picture, pictures, words, phrases, hints)
            charts += [_caption_picture(chart, phrases) for chart in traced.charts]
            unread += traced.unread
    if not (hints.x or hints.y):
        bare = find_unscaled_panels(shapes, [chart.bbox for chart in charts])
        unread += [(box, NO_SCALES) for box in bare if is_wanted(box, hints)]
    charts = [_add_caption(replace(chart, page=number), document) for chart in charts]
    return _collect_problems(charts, [Unread(number, *pair) for pair in unread], f"page {number}: ")


def _caption_picture(chart: Chart, phrases: Sequence[Text]) -> Chart:
    """A traced picture's caption is the page's text, beyond its tick labels and axis titles."""
    phrases = [p for p in phrases if p.text not in (chart.x.title, chart.y.title)]
    phrases = [p for p in phrases if not all(is_number(part) for part in p.text.split())]
    above, below = (find_caption_lines(chart.bbox, phrases, (), above) for above in (True, False))
    return replace(chart, above=above or chart.above, below=below or chart.below)


def _add_caption(chart: Chart, document: Document) -> Chart:
    """A chart at the very top of a page may have left its heading at the foot of the page before."""
    above = chart.above
    if not above and chart.page > 1 and chart.x.horizontal:
        before = document.page(chart.page - 1)
        (_, phrases), (width, height) = words_and_phrases(before.words), before.box[2:]
        above = find_caption_lines((0, height, width, height), phrases, (), above=True)
    lines = (*reversed(above[:CAPTION_LINES_A_SIDE]), *chart.below[:CAPTION_LINES_A_SIDE])
    return replace(chart, above=above, caption="\n".join(lines))
