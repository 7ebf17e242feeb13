"""Building the page model from a PDF's page: its visible words, shapes, pictures and unread ink."""

import numpy as np
import pypdfium2 as pdfium

from beltpipe.page import boxes
from beltpipe.page.doubts import TextDoubt
from beltpipe.page.grid import Box
from beltpipe.page.model import BLACK, Page, Picture, Shape, Word
from beltpipe.page.pdf.canvas import Canvas, switched
from beltpipe.page.pdf.glyph_check import GlyphChecker
from beltpipe.page.pdf.glyph_names import PageSource, name_glyphs
from beltpipe.page.pdf.graphics import read_pictures, read_shapes
from beltpipe.page.pdf.objects import list_objects, transform_boxes
from beltpipe.page.pdf.visible_shapes import keep_visible_shapes
from beltpipe.page.pdf.visible_text import (
    TextLayer,
    Visibility,
    find_stray_ink,
    find_visible_text,
    hide_overtyped_text,
)
from beltpipe.page.pixels.unread_ink import MAX_HEIGHT_PT, find_marks
from beltpipe.page.polylines import Floats
from beltpipe.page.text.glyphs import Glyphs, Places
from beltpipe.page.text.overprint import doubt_clashes, doubt_scribbles, find_last_copies, strike_out
from beltpipe.page.text.signs import insert_drawn_signs, mend_underlined_signs
from beltpipe.page.text.words import group_into_words

CUT_OFF = TextDoubt.HIDDEN.saying("One of its digits is partly hidden or cut off.")
SAME_MARK_PT = 1.0
MAX_PICTURE_MARGIN_PT = 10.0


def read_page(sheet: pdfium.PdfPage, source: PageSource, checker: GlyphChecker, undrawn: list[Box]) -> Page:
    """Build a `Page`. `undrawn` has boxes, in the page's own space, of text that pdfium does not draw."""
    objects, canvas = list_objects(sheet), Canvas(sheet)
    page = Page(source.number, objects.box, shapes=read_shapes(objects), pictures=read_pictures(objects))
    with switched(objects.texts, on=False):
        ground = canvas.render()
        page.shapes = keep_visible_shapes(canvas, objects, page.shapes, page.pictures, ground)
        found = list(find_visible_text(canvas, objects, ground))
        hide_overtyped_text(canvas, objects, found)
        for each in found:
            name_glyphs(each.found, source)
            checker.mend(sheet, objects, each.found, each.seen == Visibility.WHOLLY)
    marks = find_marks(ground, canvas.zoom) if _may_leave_marks(page) else np.empty((0, 4))
    unread = transform_boxes(boxes.as_rows(undrawn), np.array(objects.to_display))
    if found:
        glyphs = _keep_visible_glyphs(found)
        unread = np.vstack([unread, find_stray_ink(found, glyphs, canvas.zoom)])
        marks = _add_words(page, glyphs, marks)
        page.claims = _read_hidden_text_layer(found, page.pictures)
    page.marks = [(x0, top, x1, bottom) for x0, top, x1, bottom in np.vstack([marks, unread]).tolist()]
    return page


def _may_leave_marks(page: Page) -> bool:
    return bool(page.pictures) or any(s.clip or s.hull[3] - s.hull[1] < MAX_HEIGHT_PT for s in page.shapes)


def _keep_visible_glyphs(found: list[TextLayer]) -> Glyphs:
    """Return them in the order of drawing. Of several copies the last is kept, whole if any is seen."""
    glyphs = Glyphs.concatenate([each.found.glyphs for each in found])
    order = np.argsort(glyphs.painted, kind="stable")
    glyphs, seen = glyphs[order], np.concatenate([each.seen for each in found])[order]
    last = find_last_copies(glyphs)
    is_copy = last != np.arange(len(last))
    seen[last[is_copy & (np.maximum(seen, seen[last]) > Visibility.NOT)]] = Visibility.WHOLLY
    for k in np.flatnonzero(seen == Visibility.PARTLY).tolist():
        glyphs.doubt[k] = CUT_OFF if glyphs.text[k].isdigit() else glyphs.doubt[k]
    is_space = glyphs.text == " "
    is_unseen = (seen == Visibility.NOT) & ~is_space
    glyphs = glyphs[~is_copy & ~is_unseen & ~(is_space & np.r_[False, is_unseen[:-1]])]
    if len(found) > 1:
        doubt_clashes(glyphs, ~np.isin(glyphs.painted, found[0].found.glyphs.painted))
    return glyphs


def _add_words(page: Page, glyphs: Glyphs, marks: Floats) -> Floats:
    """Set the page's words, and return the marks that are left. Shapes that are a part of a word go."""
    drawn = [*page.shapes, *map(_convert_to_bar, page.pictures)]
    glyphs, strikes = strike_out(glyphs, drawn)
    doubt_scribbles(glyphs, page.shapes)
    struck = [
        boxes.grow(shape.hull, (shape.pen.width if shape.pen else 0) + SAME_MARK_PT) for shape in strikes
    ]
    marks = np.delete(marks, boxes.find_overlaps(marks, boxes.as_rows(struck))[0], axis=0)
    own = _find_whole_objects(marks, drawn)
    underlines = mend_underlined_signs(glyphs, marks[own])
    glyphs, signs = insert_drawn_signs(glyphs, marks[own])
    signs = own[np.r_[signs, underlines]]
    page.words, bars = group_into_words(glyphs, np.delete(marks, signs, axis=0))
    used = [*bars, *marks[signs].tolist()]
    if used or strikes:
        is_text = _lie_in(boxes.as_rows(shape.hull for shape in page.shapes), used)
        gone: set[Shape] = {*strikes, *(page.shapes[k] for k in np.flatnonzero(is_text))}
        page.shapes = [shape for shape in page.shapes if shape not in gone]
    return np.asarray(marks[~_lie_in(marks, used)])


def _find_whole_objects(marks: Floats, drawn: list[Shape]) -> Places:
    """Return the marks that are something drawn for itself, and not a speck of a larger picture."""
    hulls = boxes.as_rows(shape.hull for shape in drawn if shape.hull[3] - shape.hull[1] < MAX_HEIGHT_PT)
    mark, hull = boxes.find_overlaps(marks, hulls)
    is_near = np.abs(marks[mark] - hulls[hull]).max(axis=1) < MAX_PICTURE_MARGIN_PT
    return np.unique(mark[is_near])


def _convert_to_bar(picture: Picture) -> Shape:
    """Some programs draw a line as a thin picture."""
    return Shape([picture.bbox[:2], picture.bbox[2:]], None, BLACK, picture.order)


def _lie_in(inner: Floats, outer: list[Box]) -> np.ndarray:
    return boxes.are_enclosed(inner, boxes.as_rows(boxes.grow(box, SAME_MARK_PT) for box in outer))


def _read_hidden_text_layer(found: list[TextLayer], pictures: list[Picture]) -> list[Word]:
    """Return the invisible words that lie on pictures, as a scanner's own OCR leaves them."""
    if not pictures:
        return []
    unseen = Glyphs.concatenate([each.found.glyphs[each.seen == Visibility.NOT] for each in found])
    on_picture, _ = boxes.find_overlaps(unseen.ink, boxes.as_rows(picture.bbox for picture in pictures))
    return group_into_words(unseen[np.unique(on_picture)], np.empty((0, 4)))[0]
