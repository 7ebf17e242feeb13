"""Charts that a PDF holds as pictures: cut out with the text around them, and traced as images."""

from collections.abc import Sequence

import cv2
import numpy as np
from PIL.Image import Image

from beltpipe.charts import placement
from beltpipe.charts.axes.hints import is_wanted
from beltpipe.charts.flow import FigureCharts, read_figure
from beltpipe.charts.model import Floats, Hints, Text
from beltpipe.page import boxes, polylines
from beltpipe.page.document import Viewer
from beltpipe.page.grid import Box
from beltpipe.page.image import as_rgb
from beltpipe.page.model import Picture

MIN_SIDE_PT = 70.0
# Room for tick labels and titles that are set as text around the picture.
MARGIN_PT = 45.0
WORKING_SIDE_PIXELS = 1100
# In pixels a point: 300 dpi is enough, unless the picture is small.
FINEST_ZOOM = 4.2
# A chart has plain areas, and a level edge across this share of its picture.
MIN_EDGE_SHARE = 0.3
# Of 32 bands of grey, a chart's background fills about a dozen at most, and a photograph's 26 or more.
# A scan of a whole page may hold both.
MAX_SHADES = 22
MIN_SHADE_SHARE = 0.004
MIN_PAGE_SIDE_PT = 400.0
_EDGE_CONTRAST = 12
_THUMBNAIL_PIXELS = 500


def find_large_pictures(pictures: Sequence[Picture]) -> list[Picture]:
    """Pictures big enough to be a chart. Some programs store one as many strips, which are joined."""
    joined: list[Picture] = []
    for picture in (picture for picture in pictures if picture.pixels_per_point):
        while touching := [other for other in joined if boxes.box_gap(other.bbox, picture.bbox) < 1]:
            joined = [other for other in joined if other not in touching]
            parts = [picture, *touching]
            density = max(parts, key=lambda part: boxes.area(part.bbox)).pixels_per_point
            picture = Picture(boxes.union(part.bbox for part in parts), density)
        joined.append(picture)
    return [p for p in joined if min(p.bbox[2] - p.bbox[0], p.bbox[3] - p.bbox[1]) >= MIN_SIDE_PT]


def trace_picture(
    view: Viewer,
    picture: Picture,
    others: Sequence[Picture],
    words: Sequence[Text],
    phrases: Sequence[Text],
    hints: Hints,
) -> FigureCharts:
    """Read the charts of one picture. `view` shows no text; `words` and `phrases` are the page's own."""
    if not is_wanted(picture.bbox, hints):
        return FigureCharts([], [])
    box = boxes.grow(picture.bbox, MARGIN_PT)
    # Small pictures are enlarged, or the page's own pixels would shift theirs.
    least = max(WORKING_SIDE_PIXELS / max(boxes.size(box)), 1.0)
    zoom = min(max(picture.pixels_per_point, least), max(FINEST_ZOOM, 1.5 * least))
    seen = view(box, zoom)
    image, to_pixels = seen.image, placement.to_pixels(seen)
    for other in others:
        if not boxes.overlap_share(other.bbox, picture.bbox):
            x0, top, x1, bottom = map(round, polylines.transform_box(other.bbox, to_pixels))
            image.paste("white", (x0, top, x1, bottom))
    own = image.crop(boxes.grow(polylines.transform_box(picture.bbox, to_pixels), -3))
    if not (hints.region or hints.x or hints.y or _could_hold_chart(own, picture)):
        return FigureCharts([], [])

    words, phrases = (
        [t for t in texts if boxes.encloses(box, t.bbox) and not _is_of_other(t, picture, others)]
        for texts in (words, phrases)
    )
    to_page, pixel = np.linalg.inv(to_pixels).astype(float), seen.zoom / picture.pixels_per_point
    traced = read_picture(image, hints, words, phrases, to_page, pixel)
    return FigureCharts(
        [chart for chart in traced.charts if boxes.overlap_share(chart.bbox, picture.bbox) > 0.5],
        [pair for pair in traced.unread if boxes.overlap_share(pair[0], picture.bbox) > 0.5],
    )


def read_picture(
    image: Image,
    hints: Hints,
    words: Sequence[Text] = (),
    phrases: Sequence[Text] = (),
    to_page: Floats | None = None,
    pixel: float = 1.0,
) -> FigureCharts:
    """Read each chart of a picture by itself. The texts are a PDF's own, in positions on the page.

    `to_page` places the picture, and `pixel` is the size of its stored pixels, if it was enlarged.
    """
    # SciPy and scikit-image are slow to import, and a drawn page does not need them.
    from beltpipe.charts.raster.figure import PictureSource, build_figure
    from beltpipe.charts.raster.segmentation import find_chart_areas

    image, to_page = as_rgb(image), np.eye(3) if to_page is None else to_page
    whole: Box = (0, 0, *image.size)
    areas = [(polylines.transform_box(frame, to_page), area) for frame, area in find_chart_areas(image)]
    areas = [(frame, area) for frame, area in areas if is_wanted(frame, hints)]
    found = FigureCharts([], [])
    for frame, area in areas or [(polylines.transform_box(whole, to_page), whole)]:
        on_page = polylines.transform_box(area, to_page)
        own_words, own_phrases = (
            tuple(t for t in texts if boxes.holds(on_page, boxes.centre(t.bbox)))
            for texts in (words, phrases)
        )
        part = image.crop(boxes.intersection(area, whole))
        placed = placement.zoom_and_shift(1, *area[:2]) @ to_page
        figure = build_figure(PictureSource(part, placed, frame, own_words, own_phrases, pixel))
        read = read_figure(figure, hints)
        # The area may show a part of a neighbour, which is read in its own turn.
        known = [*(other for other, _ in areas if other != frame), *(chart.bbox for chart in found.charts)]
        found.charts.extend(
            c for c in read.charts if all(boxes.overlap_share(c.bbox, box) < 0.5 for box in known)
        )
        found.unread.extend(
            u for u in read.unread if all(boxes.overlap_share(u[0], box) < 0.5 for box in known)
        )
    return found


def _is_of_other(text: Text, picture: Picture, others: Sequence[Picture]) -> bool:
    """A chart's labels and titles stand on its left or below it, so they may be nearer to its neighbour."""
    gap = boxes.box_gap(text.bbox, picture.bbox)
    share = 0.25 if text.bbox[2] < picture.bbox[0] or text.bbox[1] > picture.bbox[3] else 1.0
    return any(boxes.box_gap(text.bbox, other.bbox) < share * gap for other in others)


def _could_hold_chart(image: Image, picture: Picture) -> bool:
    """False for most photographs, which saves reading them. A thumbnail forgives a skewed scan."""
    thumbnail = image.convert("L")
    thumbnail.thumbnail((_THUMBNAIL_PIXELS, _THUMBNAIL_PIXELS))
    grey = np.asarray(thumbnail, dtype=int)
    if min(grey.shape) < 8:
        return False
    background = cv2.morphologyEx(np.asarray(thumbnail), cv2.MORPH_CLOSE, np.ones((9, 9), np.uint8))
    shades = np.count_nonzero(np.bincount(background.ravel() // 8) > MIN_SHADE_SHARE * grey.size)
    if shades > MAX_SHADES and min(boxes.size(picture.bbox)) < MIN_PAGE_SIDE_PT:
        return False
    plain = np.abs(np.diff(grey, axis=1)) <= 2
    edges = np.abs(grey[2:] - grey[:-2]) > _EDGE_CONTRAST
    nearby = edges[:-4] | edges[1:-3] | edges[2:-2] | edges[3:-1] | edges[4:]
    return bool(plain.mean() > 0.3 and nearby.mean(axis=1).max() > MIN_EDGE_SHARE)
