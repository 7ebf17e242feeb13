"""Check names against their labels without the solver's costs: by pixels for a legend, else by distance."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import permutations

import numpy as np
import shapely
from numpy.typing import NDArray
from PIL.Image import Image

from beltpipe.charts.doubts import ChartDoubt
from beltpipe.charts.model import Floats
from beltpipe.charts.solver.scene import Label
from beltpipe.charts.supplier import Stroke
from beltpipe.charts.texts import outline_of
from beltpipe.page import boxes, polylines
from beltpipe.page.doubts import Doubt
from beltpipe.page.grid import Box

# Two names are doubted if exchanging them lowers their misfits by this much. A misfit of 1 is one text height
# of distance, or one of these steps in hue, in strength of ink, or in the share of the line that is inked.
MIN_GAIN = 0.8
LOOK_STEPS = np.array([0.12, 0.12, 0.12, 0.4, 0.25])
MAX_DISTANCE_HEIGHTS = 8.0
MIN_FAMILY = 4  # three curves are often in no order
_NUMBERED = re.compile(r"([^\d.,−–-]*)([-−–]?\d*[.,]?\d+)(\D*)")
_MINUS = str.maketrans("−–", "--")

Pixels = Callable[[Box], tuple[Image, Floats]]


def doubt_names(
    curves: Sequence[Stroke], labels: Sequence[Label], pixels: Pixels
) -> Iterator[tuple[int, Doubt]]:
    """The places of the curves whose names, in `Stroke.label`, fit better when two are exchanged."""
    printed = {k: own for k, c in enumerate(curves) if (own := [t for t in labels if t.text.text == c.label])}
    if len(printed) < 2:
        return
    entries = [label.entry.bbox for own in printed.values() for label in own if label.entry]
    render = cache(
        lambda: _as_ink(*pixels(boxes.grow(boxes.union([*entries, *(c.bbox for c in curves)]), 2)))
    )
    curve_look = cache(lambda k: _measure_look(curves[k].points, curves[k].scatter, *render()))

    @cache
    def misfit(label: Label, k: int) -> float:
        if label.entry and label.entry.is_aligned:
            (x0, _, x1, _), (x, y) = label.entry.bbox, boxes.centre(label.entry.bbox)
            is_spot = label.entry.sample.scatter
            sample = np.array([(x, y)] * 2 if is_spot else [(x0, y), (x1, y)])
            apart = np.abs(_measure_look(sample, is_spot, *render()) - curve_look(k)) / LOOK_STEPS
            return float(apart[: 4 if is_spot else 5].sum())
        if len({c.pen.colour for c in curves}) > 1 and label.text.colour == curves[k].pen.colour != "#000000":
            return 0.0
        tips = [shapely.Point(leader.tip) for leader in label.leaders]
        tips = [
            tip for tip in tips if min(c.shape.distance(tip) for c in curves) < label.text.line_height / 2
        ]
        outline = outline_of(label.text)
        gaps = shapely.distance(curves[k].shape, tips or [outline, outline.centroid]) / label.text.line_height
        return float(min(3 * gaps.min() if tips else gaps.mean(), MAX_DISTANCE_HEIGHTS))

    def fit(name: int, k: int) -> float:
        return min(misfit(label, k) for label in printed[name])

    doubted = {
        k: j for k, j in permutations(printed, 2) if fit(k, k) + fit(j, j) > fit(k, j) + fit(j, k) + MIN_GAIN
    }
    for k, j in doubted.items():
        sentence = f"its name and {curves[j].label!r} fit their labels better the other way round"
        yield k, Doubt(ChartDoubt.NAME, printed[k][0].text.bbox, sentence)


def _as_ink(image: Image, to_pixels: Floats) -> tuple[Floats, Floats]:
    """How far each pixel differs from the paper, in red, green and blue, from 0 to 1."""
    levels = np.asarray(image, dtype=np.float32) / 255
    return np.abs(levels - np.median(levels[::7, ::7], axis=(0, 1))), to_pixels


def _measure_look(points: Floats, is_scatter: bool, ink: Floats, to_pixels: Floats) -> Floats:
    """A line's hue (three shares), its strength, and the share of it that is inked, from its pixels."""
    if not is_scatter:
        points = polylines.points_along(
            points, np.linspace(0.02, 0.98, 300) * polylines.arc_lengths(points)[-1]
        )
    x, y = polylines.transform(points, to_pixels).astype(int).T
    across = np.stack([ink[(y + dy).clip(0, len(ink) - 1), x.clip(0, ink.shape[1] - 1)] for dy in (-1, 0, 1)])
    along = across[across.max(axis=2).argmax(axis=0), np.arange(len(x))]
    strength = np.quantile(along.max(axis=1), 0.8)
    is_inked = along.max(axis=1) >= 0.7 * strength
    colour = np.median(along[is_inked], axis=0) + 0.02
    return np.array([*(colour / colour.sum()), strength, is_inked.mean()])


def doubt_order(curves: Sequence[Stroke]) -> Iterator[tuple[int, Doubt]]:
    """The places of the curves whose numbers break the order of a family whose curves do not cross."""
    families = defaultdict(list)
    is_headed = sum("=" in curve.label for curve in curves) == 1  # only the first name may have the symbol
    for k, curve in enumerate(curves):
        if match := _NUMBERED.fullmatch(curve.label.rpartition("=")[2].strip() if is_headed else curve.label):
            value = float(match[2].replace(",", ".").translate(_MINUS))
            families[match[1], match[3].strip()].append((k, value))
    for family in (own for own in families.values() if len(own) >= MIN_FAMILY):
        places, values = np.array(family).T
        order = _sort_across([curves[int(k)] for k in places])
        # The steps that run against the family's direction.
        wrong = min((order[:-1][sign * np.diff(values[order]) < 0] for sign in (1, -1)), key=len)
        for k in (int(places[j]) for j in wrong):
            yield k, Doubt(ChartDoubt.NAME, curves[k].bbox, "its number, or its neighbour's, is out of order")


def _sort_across(curves: Sequence[Stroke]) -> NDArray[np.intp]:
    """The order in which level and upright cuts meet all the curves. Empty if they cross, or none does."""
    shapes, orders = [curve.shape for curve in curves], []
    for way in (0, 1):
        low, high = max(c.bbox[way] for c in curves), min(c.bbox[way + 2] for c in curves)
        for at in np.linspace(low, high, 7)[1:-1] if low < high else ():
            cut = shapely.LineString(np.array([(at, -1e5), (at, 1e5)])[:, :: 1 - 2 * way])
            orders.append(np.array(shapely.bounds(shapely.intersection(shapes, cut)))[:, 1 - way].argsort())
    is_steady = all((order == orders[0]).all() or (order == orders[0][::-1]).all() for order in orders)
    return np.array(orders[0] if orders and is_steady else [], np.intp)
