"""Selection charts: named regions, each between two borders."""

from itertools import pairwise
from random import Random

import numpy as np

from ..page import BLACK, WHITE, Colour
from .axes import Axis, draw_grid
from .curves import invent_names
from .geometry import Points, closed, distances, inside
from .panel import Crowded, Panel

PALETTES = [
    [(0.92, 0.92, 0.92), (0.78, 0.78, 0.78), (0.64, 0.64, 0.64), (0.52, 0.52, 0.52)],
    [(0.62, 0.8, 0.94), (0.97, 0.68, 0.58), (0.72, 0.87, 0.62), (1.0, 0.88, 0.5)],
    [(0.86, 0.93, 1.0), (0.68, 0.82, 0.96), (0.5, 0.7, 0.9), (0.35, 0.58, 0.84)],
]


def invent_borders(random: Random, way: str, count: int) -> list[Points]:
    """One more than there are zones, in shares of the frame."""
    places = [(index + random.uniform(-0.12, 0.12)) / count for index in range(1, count + 1)]
    if way == "nested":
        knee, foot = random.uniform(0.35, 0.6), random.uniform(0.3, 0.55)
        corner = np.array([(0, 1), (knee, 1), (1, foot), (1, 0)])
        return [np.zeros((1, 2)), *(corner * (0.12 + 0.79 * place) for place in places)]
    if way == "bands":
        t, sag = np.linspace(0, 1, 31), random.uniform(0.12, 0.25)
        inner = [np.column_stack([t, place + sag * (0.4 - t**2)]) for place in places[:-1]]
        return [np.array([(0, 0), (1, 0)]), *inner, np.array([(0, 1), (1, 1)])]
    lean, knee = random.uniform(0.08, 0.16), random.choice([1, random.uniform(0.55, 0.8)])
    inner = [np.array([(x - lean, 0), (x + lean, knee), (x + lean, 1)]) for x in places[:-1]]
    return [np.array([(0, 0), (0, 1)]), *inner, np.array([(1, 0), (1, 1)])]


def draw_zones(panel: Panel, x: Axis, y: Axis) -> list[tuple[str, Points]]:
    """Returns each zone's name and polygon, in shares of the frame."""
    style, random, page = panel.style, panel.random, panel.page
    borders = invent_borders(random, style.zones, random.randint(2, 4))
    polygons = [np.vstack([first, second[::-1]]) for first, second in pairwise(borders)]
    shapes = [panel.on_page(polygon) for polygon in polygons]
    names = invent_names(random, len(polygons))
    if style.names == "two lines":
        names = [f"{name}\nPower Line" for name in names]
    colours = (random.choice(PALETTES) if style.filled else [WHITE] * 4)[: len(names)]
    stacked = style.zones == "nested" and random.random() < 0.5
    for index in reversed(range(len(names)) if style.filled else []):
        whole = panel.on_page(np.vstack([(0, 0), borders[index + 1]]))
        page.fill((whole if stacked else shapes[index]).tolist(), colours[index])
    draw_grid(panel, x, y)
    width = random.uniform(1.3, 2)
    if not style.filled or random.random() < 0.7:
        for border in borders[1:] if style.zones == "nested" else borders[1:-1]:
            page.stroke(panel.on_page(border).tolist(), width)
    if "legend" in style.names:
        for (left, level), colour in zip(panel.legend(names, []), colours, strict=True):
            page.fill(swatch := (left + 8, level - 4, left + 24, level + 4), colour)
            page.stroke(swatch, 0.4)
    else:
        for name, shape, colour in zip(names, shapes, colours, strict=True):
            if style.names == "leader":
                _name_by_leader(panel, name, shape)
            else:
                _name_inside(panel, name, shape, colour)
    return list(zip(names, polygons, strict=True))


def _deepest_first(spots: Points, shape: Points) -> Points:
    spots = spots[inside(spots, shape)]
    return spots[np.argsort(-distances(spots, closed(shape)), kind="stable")]


def _name_inside(panel: Panel, name: str, shape: Points, ground: Colour) -> None:
    for spot in _deepest_first(panel.spots(), shape)[:20]:
        plate = panel.plate(spot, name, oval="oval" in panel.style.names)
        if panel.is_free(plate, [closed(shape)], 4):
            return panel.name(plate, name, ground=ground)
    raise Crowded


def _name_by_leader(panel: Panel, name: str, shape: Points) -> None:
    """From a dot in the zone to a name outside the frame."""
    above, along = panel.style.zones == "side by side", np.linspace(0.02, 0.98, 49)
    shares = np.column_stack([along, np.full_like(along, 0.92)])
    spots = _deepest_first(panel.on_page(shares if above else shares[:, ::-1]), shape)
    if not len(spots) or distances(spots[:1], closed(shape))[0] < 8:
        raise Crowded
    x, y = spots[0]
    end = (x + 8, panel.box[3] + 10) if above else (panel.box[2] + 12, y + 6)
    panel.page.stroke([(x, y), end], 0.6)
    with panel.page.within("1 J"):
        panel.page.stroke([(x, y), (x + 0.01, y)], 3, BLACK)
    panel.write(np.add(end, (0, 6) if above else (2, 0)), name, 0.5 * above, is_name=True)
