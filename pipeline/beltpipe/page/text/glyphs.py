"""A page's glyphs as a structure of arrays, since a page has thousands."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from beltpipe.page.polylines import Floats

TOUCHING_EM = 0.14  # the widest gap within a word
MAX_KERN_EM = 0.35
SAME_SIZE = 0.05

Mask = NDArray[np.bool_]
Places = NDArray[np.intp]


@dataclass
class Glyphs:
    text: NDArray[Any]  # a string each: a ligature has several letters, and a typed space is " "
    origin: Floats
    ahead: Floats  # the unit vector along the baseline
    advance: Floats
    size: Floats
    ink: Floats  # boxes
    is_rough: Mask  # its box is as wide as its advance, and its ink lies somewhere in that
    painted: Places  # as `Word.painted`
    bold: Mask
    colour: NDArray[Any]
    doubt: NDArray[Any]  # a sentence, or ""

    def __len__(self) -> int:
        return len(self.text)

    def __getitem__(self, chosen: Mask | Places) -> "Glyphs":
        places = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return Glyphs(*(getattr(self, column.name).take(places, axis=0) for column in fields(self)))

    @staticmethod
    def concatenate(parts: Sequence["Glyphs"]) -> "Glyphs":
        return Glyphs(*(np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(Glyphs)))

    def offsets(self, chosen: Places | slice, points: Floats) -> tuple[Floats, Floats]:
        """How far each point lies ahead of its glyph's origin, and above its baseline, in points."""
        (dx, dy), (ax, ay) = (points - self.origin[chosen]).T, self.ahead[chosen].T
        return dx * ax + dy * ay, dx * ay - dy * ax

    def steps(self) -> tuple[Floats, Floats]:
        """From each glyph to the next, in the next one's size: the gap, and the rise of the baseline."""
        along, rise = self.offsets(slice(None, -1), self.origin[1:])
        is_aligned = (self.ahead[:-1] * self.ahead[1:]).sum(axis=1) > 0.97
        return np.where(is_aligned, (along - self.advance[:-1]) / self.size[1:], np.inf), rise / self.size[1:]
