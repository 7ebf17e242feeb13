"""What the space between two rules holds: cells, a lone label, nothing, or something that is no table."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from statistics import median

from beltpipe.page.grid import Box
from beltpipe.tables.text import lexicon
from beltpipe.tables.text.boundaries import find_boundaries
from beltpipe.tables.text.lines import TextLine, lines_size

MAX_EMPTY_BAND_PT = 6.5
MAX_PADDING_EM = 2.2
EXTRA_PADDING_EM = 0.55
MAX_INNER_GAP_EM = 3.5
MAX_LABEL_LINES = 3
PROSE_WIDTH_SHARE = 0.6


class BandContent(Enum):
    GRID = auto()
    CELLS = auto()
    LABEL = auto()
    NOTHING = auto()
    OTHER = auto()


@dataclass
class Band:
    box: Box
    lines: list[TextLine]
    is_walled: bool
    is_framed: bool
    is_illustrated: bool  # a sketch in it sets its height, so the room round its text tells nothing
    holds: BandContent = BandContent.OTHER

    @property
    def padding(self) -> float:
        room = max(self.lines[0].top - self.box[1], self.box[3] - self.lines[-1].bottom)
        return 0 if self.is_illustrated else room


def classify(band: Band, *, is_gridded: bool) -> BandContent:
    """Return what a band holds, judged by its padding, its gaps and its wording."""
    x0, top, x1, bottom = band.box
    lines = band.lines
    if is_gridded:
        return BandContent.GRID if lines else BandContent.NOTHING
    if not lines:
        is_thin = bottom - top <= MAX_EMPTY_BAND_PT * (3 if band.is_walled else 1)
        return BandContent.NOTHING if is_thin else BandContent.OTHER
    size = lines_size(lines)
    sticks_out = any(line.x0 < x0 - size or line.x1 > x1 + size for line in lines)
    is_loose = any(b.top - a.bottom > MAX_INNER_GAP_EM * size for a, b in pairwise(lines))
    if sticks_out or is_loose or band.padding > MAX_PADDING_EM * size * (2 if band.is_walled else 1):
        return BandContent.OTHER
    if any(lexicon.is_caption(line.text) and len(line.phrases) <= 2 for line in lines):
        return BandContent.OTHER
    if all(len(line.phrases) == 1 for line in lines) and not _are_staggered(lines):
        return BandContent.LABEL if len(lines) <= MAX_LABEL_LINES else BandContent.OTHER
    prose = [_is_prose(line, lines, x1 - x0) for line in lines]
    return BandContent.OTHER if prose[-1] or any(a and b for a, b in pairwise(prose)) else BandContent.CELLS


def _are_staggered(lines: Sequence[TextLine]) -> bool:
    """Cells centred in a row stand on different lines, but side by side."""
    return any(b.top < a.bottom and (a.x1 < b.x0 or b.x1 < a.x0) for a, b in pairwise(lines))


def _is_prose(line: TextLine, lines: Sequence[TextLine], width: float) -> bool:
    phrase = max(line.phrases, key=lambda phrase: phrase.x1 - phrase.x0)
    if not phrase.is_wordy or phrase.x1 - phrase.x0 < PROSE_WIDTH_SHARE * width:
        return False
    is_first = phrase.x0 < min(other.x0 for other in lines) + 3 * line.size
    return (
        is_first
        and len(line.phrases) == 1
        and any(phrase.x0 < low and high < phrase.x1 for other in lines for low, high in other.gaps)
    )


def mark_spaces_between_tables(bands: Sequence[Band]) -> None:
    """Mark the bands that are headings between tables: they have more room or larger letters than rows."""
    rows = [band for band in bands if band.holds in (BandContent.CELLS, BandContent.GRID)]
    if not rows:
        return
    for band in bands:
        if band.holds not in (BandContent.LABEL, BandContent.CELLS) or band.is_walled:
            continue
        if not band.is_framed and _lies_between_frames(band, bands):
            band.holds = BandContent.OTHER
            continue
        near = sorted((row for row in rows if row is not band), key=lambda r: abs(r.box[1] - band.box[1]))[:4]
        if not near:
            continue
        size = lines_size(line for row in near for line in row.lines)
        is_roomy = band.padding > median(row.padding for row in near) + EXTRA_PADDING_EM * size
        is_large = max(line.size for line in band.lines) > 1.2 * size
        is_ragged = sum(len(line.phrases) == 1 for line in band.lines) >= len(band.lines) / 2
        is_ragged = is_ragged and not (len(band.lines) <= MAX_LABEL_LINES and _are_staggered(band.lines))
        if (
            band.holds is BandContent.LABEL and (is_roomy or is_large or _lies_between_grids(band, bands))
        ) or (
            (is_roomy or is_large) and (is_ragged or len(band.lines) == 1) and not _shares_columns(band, near)
        ):
            band.holds = BandContent.OTHER


def _lies_between_frames(band: Band, bands: Sequence[Band]) -> bool:
    index = bands.index(band)
    return 0 < index < len(bands) - 1 and bands[index - 1].is_framed and bands[index + 1].is_framed


def _lies_between_grids(band: Band, bands: Sequence[Band]) -> bool:
    """Beside grids, text with no rule of the grid's own round it is outside them."""
    index = bands.index(band)
    beside = [*bands[max(index - 1, 0) : index], *bands[index + 1 : index + 2]]
    is_ragged = any(len(line.phrases) == 1 for line in band.lines)
    if not is_ragged or not all(other.holds is BandContent.GRID for other in beside):
        return False
    if len(beside) == 2:
        return len(band.lines) > 1 and not _shares_columns(band, beside)
    return band.holds is BandContent.LABEL


def _shares_columns(band: Band, near: Sequence[Band]) -> bool:
    edges = find_boundaries([line for row in near[:2] for line in row.lines])
    phrases = [phrase for line in band.lines for phrase in line.phrases]
    crossed = sum(any(p.x0 < x < p.x1 for x in edges) for p in phrases)
    return crossed <= len(phrases) / 4 and max(len(line.phrases) for line in band.lines) > len(edges) / 2
