"""Read the charts of a PDF's pages, cached by the document's hash, the page and the hints."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from beltpipe.charts import digitise
from beltpipe.charts.model import Axis, Chart, Digitised, Hints
from beltpipe.figures.decisions import follow_label
from beltpipe.page import boxes
from beltpipe.page.cache import cached, holds, sha256_of, shelf_for
from beltpipe.page.progress import with_progress
from beltpipe.page.workers import spread
from beltpipe.specs.figure_hints import FigureHint

# A position that an engineer reads off the page is taken as good to this.
HINTED_POSITION_ERROR_PT = 0.5
SECONDS_A_PAGE = 0.2
_LIBRARIES = ("pypdfium2", "numpy", "scipy", "rapidocr", "onnxruntime", "opencv-python-headless", "shapely")


def read_charts(path: Path, page: int, hints: Hints | None = None) -> Digitised:
    hints = hints or Hints()
    return cached(_shelf(), (sha256_of(path), page, hints), lambda: digitise(path, [page], hints))


def read_charts_by_page(path: Path, pages: Sequence[int]) -> dict[int, Digitised]:
    new = [page for page in pages if not holds(_shelf(), (sha256_of(path), page, Hints()))]
    done = spread(partial(read_charts, path), new, SECONDS_A_PAGE)
    read = dict(zip(new, with_progress(done, len(new), "pages searched for charts"), strict=True))
    return {page: read.get(page) or read_charts(path, page) for page in pages}


def read_hinted_charts(path: Path, page: int, hint: FigureHint) -> Digitised:
    """Read a page with a figure's hints. If no chart is found, two calibrated axes still make an empty one.

    Names are applied afterwards, by `decisions.apply_decisions`, so that a new one costs no second reading.
    """
    x, y = (
        Axis(given.scale, given.at, error=HINTED_POSITION_ERROR_PT, horizontal=is_across) if given else None
        for given, is_across in ((hint.horizontal, True), (hint.vertical, False))
    )
    colours = tuple(colour.lower() for colour in hint.ignore_colours)
    ways = (*(each.follow for each in hint.lines if each.follow), *hint.follow.values())
    follow = tuple((follow_label(way), way) for way in ways)
    ignore = tuple(each.box for each in hint.ignore)
    read = read_charts(path, page, Hints(hint.region, x, y, ignore, colours, follow=follow))
    if read.charts or not (x and y):
        return read
    between = boxes.bound_points([(across, down) for across, _ in x.anchors for down, _ in y.anchors])
    return replace(read, charts=[Chart(page, hint.region or between, x, y, (), "raster")])


def _shelf() -> str:
    return shelf_for("charts", ("charts", "page"), _LIBRARIES)
