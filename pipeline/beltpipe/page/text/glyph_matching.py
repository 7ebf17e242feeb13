"""Matching glyph bitmaps with reference glyphs, by histograms of gradients and their place on the line."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np
from numpy.typing import NDArray

from beltpipe.page.polylines import Floats

SIDE_PIXELS = 24
MARGIN_PIXELS = 3
DIRECTIONS = 8
ZONES = 5
# How far fonts differ before it counts: the ink's bottom and top in ems, and the log of its aspect.
USUAL_SPREAD = (0.09, 0.11, 0.38)
PLACE_WEIGHT = 0.12

Ink = NDArray[np.uint8]  # cut close; 255 is full ink
Features = NDArray[np.float32]


@dataclass(frozen=True)
class ReferenceGlyphs:
    """The features of known characters, in several fonts each."""

    chars: list[str]
    starts: NDArray[np.intp]  # each character's first row in the two arrays
    edges: Features
    places: Floats

    @staticmethod
    def of(samples: Sequence[tuple[str, Ink, tuple[float, float]]]) -> "ReferenceGlyphs":
        texts, inks, heights = zip(*sorted(samples, key=lambda sample: sample[0]), strict=True)
        chars, starts = np.unique(texts, return_index=True)
        return ReferenceGlyphs(
            chars.tolist(), starts, _compute_histograms(inks), _describe_places(inks, heights)
        )

    def similarity(self, inks: Sequence[Ink], heights_em: Sequence[tuple[float, float]]) -> Floats:
        """A row for each glyph, and a column for each character: near 1 for a match.

        `heights_em` has the bottom and the top of each glyph's ink above its baseline.
        """
        apart = np.abs(_describe_places(inks, heights_em)[:, None] - self.places) / USUAL_SPREAD
        scores = _compute_histograms(inks) @ self.edges.T - PLACE_WEIGHT * (apart - 1).clip(0, 4).sum(axis=2)
        return np.asarray(np.maximum.reduceat(scores, self.starts, axis=1))


def crop_to_ink(ink: Ink, faintest: int = 96) -> tuple[Ink, int, int]:
    """Return a bitmap cut to its ink, and the first and last rows that were kept."""
    x, y, width, height = cv2.boundingRect((ink >= faintest).view(np.uint8))
    return ink[y : y + height, x : x + width], y, y + height


def _describe_places(inks: Sequence[Ink], heights_em: Sequence[tuple[float, float]]) -> Floats:
    aspects = [(ink.shape[1] + 0.1 * max(ink.shape)) / (ink.shape[0] + 0.1 * max(ink.shape)) for ink in inks]
    return np.column_stack([np.array(heights_em), np.log(aspects)])


def _compute_histograms(inks: Sequence[Ink]) -> Features:
    """Return a unit vector for each bitmap: its gradients, pooled by direction and zone."""
    side = SIDE_PIXELS + 2 * MARGIN_PIXELS
    sheet = np.zeros((len(inks), side, side), np.float32)
    for target, ink in zip(sheet, inks, strict=True):
        # Thin glyphs are widened only part of the way, so that a bar stays unlike a dot.
        height, width = (max(round(SIDE_PIXELS * (n / max(ink.shape)) ** 0.4), 1) for n in ink.shape)
        top, left = (side - height) // 2, (side - width) // 2
        target[top : top + height, left : left + width] = cv2.resize(
            ink, (width, height), interpolation=cv2.INTER_AREA if max(ink.shape) > side else cv2.INTER_LINEAR
        )
    strip = cv2.GaussianBlur(sheet.reshape(-1, side), (5, 5), 0.9)
    strength, angle = cv2.cartToPolar(cv2.Sobel(strip, -1, 1, 0), cv2.Sobel(strip, -1, 0, 1))
    turn = angle * np.float32(DIRECTIONS / (2 * np.pi))
    pooled = []
    for direction in range(DIRECTIONS):
        off = np.abs(turn - direction)
        share = (1 - np.minimum(off, DIRECTIONS - off)).clip(min=0)
        pooled.append(
            _build_pooling_weights() @ (strength * share).reshape(-1, side, side) @ _build_pooling_weights().T
        )
    edges = np.sqrt(np.stack(pooled, axis=1).reshape(len(inks), -1))
    edges -= edges.mean(axis=1, keepdims=True)
    return np.asarray(edges / np.linalg.norm(edges, axis=1, keepdims=True).clip(min=1e-6))


@cache
def _build_pooling_weights() -> Features:
    middles = MARGIN_PIXELS + (np.arange(ZONES) + 0.5) * SIDE_PIXELS / ZONES
    offsets = np.arange(SIDE_PIXELS + 2 * MARGIN_PIXELS) + 0.5 - middles[:, None]
    return np.asarray(np.exp(-0.5 * (offsets / (0.5 * SIDE_PIXELS / ZONES)) ** 2), np.float32)
