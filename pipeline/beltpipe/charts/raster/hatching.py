"""The areas of a plot that are hatched. Evenly spaced slanted lines are one peak in its spectrum."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
from scipy import fft

from beltpipe.charts.model import Floats, Mask
from beltpipe.charts.raster.preprocessing import (
    FAINTEST_INK,
    Levels,
    Scan,
    Window,
    apply_morphology,
    box_of,
    dilate,
)
from beltpipe.charts.raster.tints import find_contours
from beltpipe.charts.supplier import Region
from beltpipe.page.grid import Box

MIN_SPACING_PIXELS = 3.5
MAX_SPACING = 0.03  # of the frame's diagonal
MIN_SLANT_DEG = 12.0
# A family of curves has fewer lines than this, or is spaced less evenly.
MIN_LINES = 10
MIN_AREA_SHARE = 0.015  # of the frame
MIN_DEPTH = 0.02  # of the waves in darkness
MAX_HATCHINGS = 4
# In spacings: how far around a place its hatching is judged.
REACH_SPACINGS = 1.0
# A few parallel curves have an overtone as fine as a hatching, but leave most of its lines bare.
MIN_INKED_SHARE = 0.75


@dataclass(frozen=True, eq=False)
class Hatching:
    window: Window
    area: Mask
    lines: Mask
    across: Floats  # a step from one line to the next


def find_hatchings(scan: Scan, frame: Box) -> list[Hatching]:
    """A cross-hatched area is in two of them."""
    window = scan.window(frame)
    darkness = scan.darkness[window]
    if min(darkness.shape) < MIN_LINES * MIN_SPACING_PIXELS:
        return []
    found = (_demodulate(darkness, wave, window) for wave in _find_spectral_peaks(darkness))
    return [hatching for hatching in found if hatching]


def remove_hatching(scan: Scan, hatching: Hatching) -> Scan:
    """Its lines are cleared, but not where a grid line, a letter or a curve goes on at both sides."""
    spacing, ink = math.hypot(*hatching.across), scan.ink.copy()
    own, near = ink[hatching.window], dilate(hatching.area, 1.5 * spacing)
    gone = hatching.lines & near
    reach = math.ceil(0.8 * spacing * gone.sum() / near.sum()) + 1
    np.minimum(own, apply_morphology(own * ~gone[..., None], cv2.MORPH_CLOSE, 2 * reach + 1), out=own)
    return replace(scan, ink=ink)


def outline_hatchings(hatchings: Sequence[Hatching]) -> list[Region]:
    """Each pattern stands for a grey of its own."""
    if not hatchings:
        return []
    patterns = np.sum([hatching.area * 2**k for k, hatching in enumerate(hatchings)], axis=0)
    spacing, corner = max(math.hypot(*h.across) for h in hatchings), box_of(hatchings[0].window)[:2]
    regions = [
        (area, Region(outline + corner, "#" + f"{225 - 13 * pattern:02x}" * 3))
        for pattern in np.unique(patterns[patterns > 0]).tolist()
        for area, outline in find_contours(
            apply_morphology(patterns == pattern, cv2.MORPH_OPEN, 1.5 * spacing)
        )
    ]
    return [region for _, region in sorted(regions, key=lambda pair: -pair[0])]


def _find_spectral_peaks(darkness: Levels) -> Iterator[Floats]:
    """The strongest slanted waves, in turns a pixel along x and y, without their overtones."""
    shape = [fft.next_fast_len(side, real=True) for side in darkness.shape]
    strengths = np.abs(fft.rfft2(darkness, shape)) / darkness.size
    waves = np.stack(np.meshgrid(fft.rfftfreq(shape[1]), fft.fftfreq(shape[0])), axis=-1)
    is_peak = (strengths >= dilate(strengths, 3)) & (strengths > MIN_DEPTH * MIN_AREA_SHARE * 4)
    waves, strengths = waves[is_peak], strengths[is_peak]
    rates = np.hypot(*waves.T)
    is_open = (rates < 1 / MIN_SPACING_PIXELS) & (rates * MAX_SPACING * math.hypot(*darkness.shape) > 1)
    is_open &= np.abs(waves).min(axis=1) > rates * math.sin(math.radians(MIN_SLANT_DEG))
    for _ in range(MAX_HATCHINGS):
        if not is_open.any():
            return
        best = int((strengths * is_open).argmax())
        is_parallel = is_open & (np.abs(waves @ waves[best]) > 0.995 * rates * rates[best])
        strong = np.flatnonzero(is_parallel & (strengths > 0.6 * strengths[best]))
        yield waves[strong[rates[strong].argmin()]]
        is_open &= ~is_parallel


def _demodulate(darkness: Levels, wave: Floats, window: Window) -> Hatching | None:
    spacing = 1 / math.hypot(*wave)
    turns = [
        np.exp(2j * np.pi * rate * np.arange(side))
        for rate, side in zip(wave[::-1], darkness.shape, strict=True)
    ]
    carrier = np.outer(*turns).astype(np.complex64)
    local = (darkness * carrier).view(np.float32).reshape(*darkness.shape, 2)
    for _ in range(3):
        local = cv2.blur(local, (round(2 * REACH_SPACINGS * spacing) | 1,) * 2)
    depth = np.hypot(local[..., 0], local[..., 1])
    # A lone line makes a narrow ridge, which is not counted.
    full = float(np.quantile(apply_morphology(depth, cv2.MORPH_ERODE, 3 * spacing), 1 - MIN_AREA_SHARE))
    area = apply_morphology(depth > 0.55 * full, cv2.MORPH_OPEN, 2.5 * spacing)
    phases = np.argwhere(area[::4, ::4])[:, ::-1] @ (4 * wave)
    if full < MIN_DEPTH or not len(phases) or np.ptp(phases) < MIN_LINES:
        return None
    off_line = np.abs(np.angle(carrier * (local[..., 0] - 1j * local[..., 1]))) / np.pi
    on_line = darkness[area & (off_line < 1 / spacing)]
    is_inked = darkness > 0.3 * np.quantile(on_line, 0.8)
    if (
        is_inked[area & (off_line < 1 / spacing)].mean() < MIN_INKED_SHARE
        or np.median(on_line) < FAINTEST_INK
    ):
        return None
    inked_share = float(is_inked[area].mean() - is_inked[area & (off_line > 0.85)].mean())
    return Hatching(window, area, off_line < inked_share + 1.5 / spacing, wave * spacing**2)
