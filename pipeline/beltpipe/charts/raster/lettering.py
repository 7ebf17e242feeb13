"""The text in and around the plots: found, read, and taken out of the ink before lines are traced."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
from PIL import Image

from beltpipe.charts.model import Floats, Mask, Text
from beltpipe.charts.raster import glyphs as marks
from beltpipe.charts.raster.colours import core_ink, is_grey
from beltpipe.charts.raster.glyphs import Glyph, Inscription
from beltpipe.charts.raster.grid import GridLine, under_grid
from beltpipe.charts.raster.plates import LIGHTEST_PATCH, patch_under, ring_around
from beltpipe.charts.raster.reading import read
from beltpipe.charts.raster.sheet import Levels, Sheet, box_of, dilated, filled, levels_at, strongest
from beltpipe.charts.raster.strips import (
    Strip,
    inscriptions_in,
    line_by_line,
    strip_around,
    strip_between,
    strip_of,
)
from beltpipe.page import boxes, ocr, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import BLACK

# OCR finds text best at about this height.
FINDING_PIXELS = 13.0
MAX_LINES_READ = 120
# In heights of the tick labels.
MIN_LETTER_HEIGHTS = 0.58
MAX_LETTER_HEIGHTS = 2.4
MAX_LETTER_SOLIDITY = 0.8
# A grid line passes through a name if it is inked along this share of its way there.
MIN_THROUGH_SHARE = 0.9
MIN_MARKERS = 6
# What OCR makes of a marker, a bent dash or two that cross.
_STROKE_LIKE = frozenset("xXoOvVyYlIitJrΛ")
_FIRST_IDEOGRAPH = "\u2e80"


@dataclass(frozen=True)
class Lettering:
    phrases: list[Text]
    unread: list[Box]
    plates: list[Box]
    ink: Mask  # of the letters and their plates
    covered: Mask  # where a line may pass unseen


@dataclass(frozen=True)
class _Line:
    inscription: Inscription
    free: Sequence[Glyph]  # those of its glyphs that touch no other ink
    plates: Sequence[Floats] = ()
    text: Text | None = None


def find_lettering(
    ink: Levels,
    sheet: Sheet,
    grid: Sequence[GridLine],
    printed: Sequence[Text],
    ticks: Sequence[Box],
    frames: Sequence[Box],
    height: float,
) -> Lettering:
    """`ink` is without the grid. `printed` is a PDF's own text, which the pixels do not show."""
    darkness = strongest(ink)
    for box in ticks:
        darkness[sheet.window(boxes.grown(box, 1))] = 0
    found = _find_strips(darkness, sheet, height) if ocr.available() else []
    for strip in found:
        _restore_letters(strip, darkness, sheet, grid)
    mask = marks.inked(darkness, sheet.noise, round(sheet.pixel) + 1)
    lines: list[_Line] = []
    for strip in found:
        _turn_light_letters(strip, darkness, mask, sheet)
        own = _lift_plates(strip, darkness, mask, sheet, frames)
        lines += [_Line(line, free, own) for line, free in inscriptions_in(strip, mask, sheet)]
    lines = _read_lines(_distinct(lines)[:MAX_LINES_READ], darkness, sheet)
    lines = [line for line in lines if _is_lettered(line, height)]
    plates = [plate for line in lines if line.text for plate in line.plates]
    plates += [p for text in printed if (p := _plate(strip_of(text), darkness, sheet, frames)) is not None]
    spent = filled([strip_around(line.inscription).outline(1) for line in lines] + plates, mask.shape)
    apart = _letters_apart(sheet, frames, height) & ~spent
    darkness[apart], mask[apart] = sheet.darkness[apart], True
    lines += _overlooked(_loose_rows(mask & ~spent, frames, height, sheet.pixel), darkness)
    on_grid = dilated(under_grid(grid, mask.shape), sheet.pixel) & ~apart
    lines = [line for line in lines if not _is_scrap(line, on_grid, sheet)]

    letters = [glyph for line in lines for glyph in line.free]
    rim, on_plates = round(sheet.pixel) + 1, dilated(filled(plates, mask.shape), sheet.pixel + 1.5)
    lettered = marks.mask_of(letters, mask.shape) | (marks.mask_of(letters, mask.shape, rim) & ~mask)
    strips = [*map(strip_of, printed), *(strip_around(line.inscription) for line in lines)]
    return Lettering(
        [*printed, *(_in_its_colour(line.text, line, ink, sheet) for line in lines if line.text)],
        [line.inscription.bbox for line in lines if not line.text],
        [polylines.bounds(plate) for plate in plates],
        lettered | on_plates,
        filled([s.outline(0.7 * s.height, 0.5 * s.height) for s in strips], mask.shape)
        | dilated(on_plates, 3),
    )


def _in_its_colour(text: Text, line: _Line, ink: Levels, sheet: Sheet) -> Text:
    """Thin letters are paler than their ink, so only a clear hue tells their colour."""
    own = core_ink(levels_at(ink, line.inscription.pixels))
    if line.plates:
        return text
    return replace(text, colour=BLACK if is_grey(own) else sheet.colour_name(255 * (1 - own)))


def _find_strips(darkness: Levels, sheet: Sheet, height: float) -> list[Strip]:
    grey = cv2.cvtColor(sheet.pixels, cv2.COLOR_RGB2GRAY)
    gone = darkness < sheet.darkness
    grey[gone] = (cv2.cvtColor(sheet.paper, cv2.COLOR_RGB2GRAY)[gone] * (1 - darkness[gone])).astype(np.uint8)
    zoom = min(FINDING_PIXELS / height, 1.5)
    small = cv2.resize(
        grey, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_AREA if zoom < 1 else cv2.INTER_CUBIC
    )
    strips = [strip_between(np.array(c) / zoom + 0.5, height) for c in ocr.find_lines(Image.fromarray(small))]
    strips = [line for strip in strips for line in line_by_line(strip, darkness, height)]
    return [strip for strip in strips if strip.height < 2.5 * MAX_LETTER_HEIGHTS * height]


def _restore_letters(strip: Strip, darkness: Levels, sheet: Sheet, grid: Sequence[GridLine]) -> None:
    """Where the grid is left out for a name, what was taken for it there is part of the letters."""
    box = polylines.bounds(strip.outline())
    for line in grid:
        (start, end), (low, high) = boxes.span(box, line.level), boxes.span(box, not line.level)
        if not low < line.at < high:
            continue
        along = np.arange(max(start, line.columns.start), end)
        points = np.column_stack([along, np.full_like(along, line.at)])[:, :: 1 if line.level else -1]
        is_within = (np.abs(strip.offsets(points)) < (strip.length / 2, strip.height / 2)).all(axis=1)
        blanks = along[is_within & (levels_at(sheet.darkness, points) < 0.4 * line.profile.max())]
        if len(blanks) > (1 - MIN_THROUGH_SHARE) * is_within.sum():
            between = slice(*(int(at) - line.columns.start for at in blanks[[0, -1]]))
            line.band_of(darkness)[:, between] = line.band_of(sheet.darkness)[:, between]


def _turn_light_letters(strip: Strip, darkness: Levels, mask: Mask, sheet: Sheet) -> None:
    """Where light letters stand on a dark ground, make them the ink."""
    window = sheet.window(polylines.bounds(strip.outline(1)))
    if not sheet.pixels[window].size:
        return
    grey, corner = sheet.pixels[window].mean(axis=2, dtype=np.float32), np.array(box_of(window)[:2])
    area = filled([strip.outline(1) - corner], grey.shape)
    middle = grey[filled([strip.outline(-0.1 * strip.height) - corner], grey.shape) | (not area.any())]
    darkest, low, usual, lightest = np.quantile(middle, [0.02, 0.35, 0.5, 0.98]) if middle.size else [255] * 4
    if usual > LIGHTEST_PATCH or lightest - usual < usual - darkest + 20:
        return
    light = ((grey - low) / (lightest - low)).clip(0, 1)
    _, numbers = cv2.connectedComponents((light > marks.EDGE_SHARE).view(np.uint8))
    rim = np.r_[numbers[~area], numbers[[0, -1]].ravel(), numbers[:, [0, -1]].ravel(), 0]
    letters = ~np.isin(numbers, rim)
    around = sheet.window(polylines.bounds(strip.outline(strip.overhang, 2)))
    darkness[around], mask[around] = 0, False
    darkness[window][area], mask[window][area] = (light * dilated(letters, 1))[area], letters[area]


def _plate(strip: Strip, darkness: Levels, sheet: Sheet, frames: Sequence[Box]) -> Floats | None:
    if all(polylines.distances_to_box(strip.centre[None], frame)[0] > 4 * strip.height for frame in frames):
        return None
    patch = patch_under(strip, sheet)
    return ring_around(strip, darkness, sheet) if patch is None else patch


def _lift_plates(
    strip: Strip, darkness: Levels, mask: Mask, sheet: Sheet, frames: Sequence[Box]
) -> list[Floats]:
    """The plates under a strip's text. Their edges are cleared, or they would be read as brackets."""
    plates = []
    for line, free in list(inscriptions_in(strip, mask, sheet)):
        inner = [g for g in free if not any(o is not g and _is_around(g, o) for o in free)]
        is_whole = sum(len(glyph.pixels) for glyph in inner) > 0.4 * len(line.pixels)
        text = strip_around(Inscription(tuple(inner), line.angle_deg) if is_whole else line)
        if (plate := _plate(text, darkness, sheet, frames)) is not None:
            edge = np.zeros(mask.shape, np.uint8)
            cv2.polylines(edge, [plate.astype(np.int32)], True, (1,), round(2 * sheet.pixel + 2))
            edge = edge.view(bool) & ~marks.mask_of(inner, mask.shape)
            darkness[edge], mask[edge] = 0, False
            plates.append(plate)
    return plates


def _is_around(glyph: Glyph, other: Glyph) -> bool:
    return (
        boxes.encloses(glyph.bbox, other.bbox) and boxes.size(other.bbox)[1] > 0.3 * boxes.size(glyph.bbox)[1]
    )


def _distinct(lines: Sequence[_Line]) -> list[_Line]:
    """Words that were found apart, and share letters, are one line. Level text goes before any other."""
    kept: list[tuple[_Line, set[tuple[float, ...]]]] = []
    for line in sorted(
        lines, key=lambda one: (one.inscription.angle_deg == 90, -len(one.inscription.pixels))
    ):
        new, places = line.inscription, set(map(tuple, line.inscription.pixels.tolist()))
        k = next((k for k, (_, known) in enumerate(kept) if len(known & places) > 0.1 * len(places)), None)
        if k is None:
            kept.append((line, places))
            continue
        first, known = kept[k]
        old = first.inscription
        more = [glyph for glyph in new.glyphs if tuple(glyph.pixels[0]) not in known]
        whole = replace(old, glyphs=tuple(sorted([*old.glyphs, *more], key=lambda glyph: glyph.bbox)))
        if abs(old.angle_deg - new.angle_deg) < 10 and whole.height < 1.35 * max(old.height, new.height):
            kept[k] = _Line(whole, [*first.free, *line.free], first.plates or line.plates), known | places
    return [line for line, _ in kept]


def _read_lines(lines: Sequence[_Line], darkness: Levels, sheet: Sheet) -> list[_Line]:
    """What is unsure is read again: downward if it is steep, or else with the grid left in."""
    texts = read(darkness, [line.inscription for line in lines])
    for is_steep, levels in ((True, darkness), (False, sheet.darkness)):
        unsure = {
            k: replace(own, angle_deg=own.angle_deg + 180 * is_steep)
            for k, own in enumerate(line.inscription for line in lines)
            if not _is_sure(texts[k]) and (abs(own.angle_deg) > 60) == is_steep
        }
        for k, text in zip(unsure, read(levels, list(unsure.values())), strict=True):
            texts[k] = text if _is_sure(text) else texts[k]
    return [
        replace(line, text=text) if text and _says_something(text) else line
        for line, text in zip(lines, texts, strict=True)
    ]


def _overlooked(rows: Sequence[Inscription], darkness: Levels) -> list[_Line]:
    texts = read(darkness, rows) if ocr.available() else [None] * len(rows)
    lines = [
        _Line(row, row.glyphs, (), t if _is_sure(t) else None) for row, t in zip(rows, texts, strict=True)
    ]
    return [line for line in lines if line.text or len(line.free) > 1]


def _is_lettered(line: _Line, height: float) -> bool:
    """OCR reads one character into any scrap of a line, so the shapes must bear that out."""
    characters = len(line.text.text) if line.text else 0
    return characters + sum(_is_letter(glyph, height) for glyph in line.free) > 1


def _is_scrap(line: _Line, on_grid: Mask, sheet: Sheet) -> bool:
    """What is left of a grid line may look like a 1 or an L, and so may a steep curve between two."""
    if line.plates or (line.text and len(line.text.text) > 1):
        return False
    pixels = line.inscription.pixels
    top, foot = (pixels[pixels[:, 1] == end].mean(axis=0) for end in (pixels[:, 1].min(), pixels[:, 1].max()))
    onward = np.linspace(0.1, 0.7, 12)[:, None] * (foot - top)
    places = np.array([top - onward, foot + onward])[:, :, None] + sheet.pixel * np.array(
        [[-1, 0], [0, 0], [1, 0]]
    )
    is_inked = levels_at(sheet.darkness, places).max(axis=2) > marks.FAINTEST_INK
    return bool(levels_at(on_grid, pixels).mean() > 0.6 or (line.text and is_inked.mean(axis=1).max() > 0.8))


def _is_sure(text: Text | None) -> bool:
    return bool(text and not text.doubts and _says_something(text))


def _is_letter(glyph: Glyph, height: float) -> bool:
    is_tall = MIN_LETTER_HEIGHTS * height < boxes.size(glyph.bbox)[1] < MAX_LETTER_HEIGHTS * height
    return is_tall and glyph.solidity < MAX_LETTER_SOLIDITY and glyph.extents[1] > 0.25 * height


def _says_something(text: Text) -> bool:
    # OCR takes a marker or a crossing for a Chinese character.
    return any(c.isalnum() and c not in _STROKE_LIKE and c < _FIRST_IDEOGRAPH for c in text.text)


def _letters_apart(sheet: Sheet, frames: Sequence[Box], height: float) -> Mask:
    """Letters in a gap of the grid, which may have gone with the lines that they stand in line with."""
    inside = filled([polylines.corners(frame) for frame in frames], sheet.darkness.shape)
    mask = marks.inked(sheet.darkness, sheet.noise, round(sheet.pixel) + 1) & inside
    glyphs = marks.find_glyphs(mask, MAX_LETTER_HEIGHTS * height, height * sheet.pixel)
    return marks.mask_of([glyph for glyph in glyphs if _is_letter(glyph, height)], mask.shape)


def _loose_rows(mask: Mask, frames: Sequence[Box], height: float, pixel: float) -> list[Inscription]:
    """Rows of marks that are shaped as letters. OCR overlooks a lone digit, and may not be installed."""
    near = filled([polylines.corners(boxes.grown(frame, 3 * height)) for frame in frames], mask.shape)
    glyphs = marks.find_glyphs(mask, MAX_LETTER_HEIGHTS * height, 2 * pixel)
    glyphs = [glyph for glyph in glyphs if levels_at(near, glyph.pixels[0])]
    letters = [glyph for glyph in glyphs if _is_letter(glyph, height)]
    signs = [glyph for glyph in glyphs if glyph not in letters and max(boxes.size(glyph.bbox)) < 0.9 * height]
    sizes = np.array([boxes.size(glyph.bbox) for glyph in letters]).reshape(-1, 2)
    twins = (np.abs(sizes[:, None] - sizes).max(axis=2, initial=0) < 1 + 0.03 * height).sum(axis=1)
    markers = {
        g for g, (w, h), n in zip(letters, sizes, twins, strict=True) if n >= MIN_MARKERS and w > 0.85 * h
    }
    letters = [glyph for glyph in letters if glyph not in markers]
    rows = []
    for row in marks.rows_of([*letters, *signs], marks.PHRASE_GAP_HEIGHTS) if letters else ():
        # Between letters a small mark is a point or a sign. Beyond them it may be a curve's dash.
        if places := [k for k, glyph in enumerate(row.glyphs) if glyph in letters]:
            rows.append(Inscription(row.glyphs[places[0] : places[-1] + 1]))
    return [row for row in rows if row.height < MAX_LETTER_HEIGHTS * height][: MAX_LINES_READ // 4]
