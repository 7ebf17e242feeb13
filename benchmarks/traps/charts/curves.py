"""Families of curves, and the ways in which catalogues name them."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from random import Random

import numpy as np

from ..page import BLACK, WHITE, Colour, outline
from .axes import TINT
from .geometry import Points, closed, distances, sampled
from .panel import Crowded, Panel

COLOURS = [(0.8, 0.1, 0.12), (0.0, 0.35, 0.7), (0.05, 0.55, 0.25), (0.92, 0.52, 0.0), (0.5, 0.2, 0.6)]
DASHES = [(), (7, 3), (2, 2), (8, 2, 2, 2)]
NAMES = ["KT {}", "{} mm RB2", "{}M", "Type {}", "b = {} mm", "HX-{}", "{} teeth"]
REMARKS = ["steel cord", "aramid cord", "open ended", "with fabric back"]
SAMPLES = 61


def invent_curves(panel: Panel) -> list[Points]:
    """In shares of the frame, from the lowest up."""
    style, random = panel.style, panel.random
    count = random.randint(2, 4) if style.panels == (1, 1) else 2
    if style.y in ("gap", "slashes"):
        return [_family(random, 1, *band, 0.95)[0] for band in ((0.03, 0.4), (0.6, 0.97))]
    inner_end = random.uniform(0.7, 0.8) if style.names == "ends" else random.uniform(0.85, 0.97)
    end = 1.0 if style.unseen or style.panels != (1, 1) else random.choice([1.0, inner_end])
    low, high = (0.18 if style.y == "cut zero" else 0.05), 0.7 if "inside" in style.names else 0.95
    curves = _family(random, count, low, high, end)
    if style.labels == "inside":
        curves = [curve[curve[:, 0] > 0.2] for curve in curves]  # clear of the labels
    xs, first, last = curves[0][:, 0], curves[0][:, 1], curves[-1][:, 1]
    if style.curves == "close":
        gaps = np.linspace(random.uniform(0.02, 0.03), random.uniform(0.04, 0.05), SAMPLES)
        curves[0] = np.column_stack([xs, curves[1][:, 1] - gaps])
    if style.curves == "fan":
        rise = np.linspace(0, 1, SAMPLES) ** random.uniform(0.7, 1.3)
        curves = [np.column_stack([xs, 0.04 + top * rise]) for top in np.linspace(0.55, 0.88, count + 1)]
    if style.curves == "crossing":
        curves[0] = np.column_stack([xs, np.linspace(last[0] + 0.04, first[-1], SAMPLES)])
    return curves


def _family(random: Random, count: int, low: float, high: float, end: float) -> list[Points]:
    t = np.linspace(0, 1, SAMPLES)
    rise = random.choice([t, t**1.7, 1 - (1 - t) ** 2, np.sin(2.1 * t), np.minimum(1.4 * t, 0.6 + 0.4 * t)])
    rise = random.choice([rise, rise, 1 - rise])
    xs = np.linspace(random.choice([0, random.uniform(0.04, 0.12)]), end, SAMPLES)
    spread = (high - low) * min(0.2 * (count - 1) + 0.1 * (count > 1), 0.6)
    starts = low + np.linspace(0, spread * random.uniform(0.7, 1), count)
    ends = high - random.uniform(0, 0.06) - np.linspace(spread, 0, count)
    return [np.column_stack([xs, a + (b - a) * rise]) for a, b in zip(starts, ends, strict=True)]


def invent_names(random: Random, count: int) -> list[str]:
    pattern = random.choice(NAMES)
    return [pattern.format(size) for size in sorted(random.sample([3, 5, 8, 14, 20, 25, 32, 50], count))]


def draw_curves(panel: Panel) -> list[tuple[str, Points]]:
    """Returns each curve's name and what is seen of it, in shares of the frame."""
    style, random, page = panel.style, panel.random, panel.page
    curves = invent_curves(panel)
    names = invent_names(random, len(curves))
    if "long legend" in style.names:
        names = [f"{name} belt,\n{remark}" for name, remark in zip(names, REMARKS, strict=False)]
    colours = {"colours": random.sample(COLOURS, 5), "one colour": [random.choice(COLOURS)] * 5}
    width = random.uniform(1.2, 2)
    pens = [
        (width, colours.get(style.ink, [BLACK] * 5)[index], DASHES[index] if style.ink == "dashes" else ())
        for index in range(len(curves))
    ]
    seen = curves
    if style.unseen in ("inside the frame", "by a form"):
        seen = [curve[: SAMPLES * 3 // 4] for curve in curves]
    if style.unseen == "at the frame":
        curves = [np.vstack([curve, curve[-1] + 12 * (curve[-1] - curve[-2])]) for curve in curves]
    lines = [panel.on_page(curve) for curve in seen]
    with _clip(panel, lines[0][-1, 0]):
        for curve, pen in zip(curves, pens, strict=True):
            page.stroke(panel.on_page(curve).tolist(), *pen)
    if "legend" in style.names:
        for (x, y), pen in zip(panel.legend(names[::-1], lines), pens[::-1], strict=True):
            page.stroke([(x, y), (x + 24, y)], *pen)
    elif style.names == "ends":
        _name_ends(panel, names, lines, [pen[1] for pen in pens])
    else:
        for index, name in enumerate(names):
            place = _name_by_leader if "leader" in style.names or style.names == "arrow" else _name_on_line
            place(panel, name, lines[index], lines[:index] + lines[index + 1 :])
    return list(zip(names, seen, strict=True))


def _clip(panel: Panel, right: float) -> AbstractContextManager[None]:
    box = (*panel.box[:2], right, panel.box[3])
    if panel.style.unseen == "by a form":
        return panel.page.form(box)
    return panel.page.within(f"{outline(box)} W n") if "frame" in panel.style.unseen else nullcontext()


def _ground(panel: Panel) -> Colour:
    return TINT if panel.style.grid == "tinted" else WHITE


def _name_ends(panel: Panel, names: list[str], lines: list[Points], colours: list[Colour]) -> None:
    if min(np.diff(sorted(line[-1, 1] for line in lines))) < 1.1 * panel.style.size:
        raise Crowded
    for name, line, colour in zip(names, lines, colours, strict=True):
        x, y = line[-1]
        if panel.box[2] - x < 15:
            x = panel.box[2]
        elif x + panel.width(name) + 8 > panel.box[2]:
            raise Crowded
        else:
            half = 0.55 * panel.style.size
            panel.page.fill((x + 3, y - half, x + 6 + panel.width(name), y + half), _ground(panel))
        panel.write((x + 4, y), name, 0, colour=colour, is_name=True)


def _stations(panel: Panel, line: Points) -> Iterator[tuple[Points, Points]]:
    """Points of the line's middle part in random order, each with the direction there."""
    middle = range(len(line) // 5, len(line) * 4 // 5)
    for index in panel.random.sample(middle, len(middle)):
        step = line[index + 3] - line[index - 3]
        yield line[index], step / np.linalg.norm(step)


def _name_on_line(panel: Panel, name: str, line: Points, others: list[Points]) -> None:
    way, size = panel.style.names, panel.style.size
    for point, (dx, dy) in _stations(panel, line):
        angle = 0 if "oval" in way else float(np.degrees(np.arctan2(dy, dx)))
        middle = point + np.array([-dy, dx]) * (0.6 * size + 3) * (way == "along")
        plate = panel.plate(middle, name, angle, "oval" in way)
        ends_show = np.linalg.norm(line[[0, -1]] - middle, axis=1).min() > 0.7 * panel.width(name) + 12
        off_line = way != "along" or distances(sampled(closed(plate)), line).min() > 1.2
        if ends_show and off_line and panel.is_free(plate, others, size if way == "along" else 4):
            return panel.name(plate, name, angle, _ground(panel))
    raise Crowded


def _name_by_leader(panel: Panel, name: str, line: Points, others: list[Points]) -> None:
    for tip, (dx, dy) in _stations(panel, line):
        for reach in (28, -28, 42, -42):
            # Oblique, so that it is taken neither for the grid nor for a curve.
            direction = np.sign(reach) * (np.array([-dy, dx]) + 0.4 * np.sign(dy) * np.array([-dx, -dy]))
            direction /= np.linalg.norm(direction)
            middle = tip + abs(reach) * direction
            plate = panel.plate(middle, name, oval="oval" in panel.style.names)
            leader = np.array([tip, middle])
            if panel.is_free(plate, [line, *others], 6) and panel.is_free(leader, others, 4):
                panel.page.stroke(leader.tolist(), 0.6)
                if panel.style.names == "arrow":
                    back, side = tip + 6 * direction, 1.8 * direction[::-1] * (1, -1)
                    panel.page.fill(np.array([tip, back + side, back - side]).tolist(), BLACK)
                panel.taken.append(leader)
                return panel.name(plate, name, ground=_ground(panel))
    raise Crowded
