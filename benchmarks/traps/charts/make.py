"""Pages with one chart or a few panels, and what a person reads from them."""

from contextlib import suppress
from dataclasses import asdict
from random import Random

from ..cases import Case, Json
from ..page import BLACK, WHITE, Box, Page
from .axes import Axis, draw_grid, draw_old_scales, draw_scales, in_values, invent_axes
from .curves import draw_curves, invent_curves
from .media import publish
from .panel import Crowded, Panel
from .styles import WAYS, Style, choose_style
from .zones import draw_zones

ATTEMPTS = 200


def make_chart(kind: str, seed: int, index: int = 0) -> Case:
    """Successive indices go through the ways of a kind."""
    random = Random(f"{kind} {seed} {index}")
    way = list(WAYS[kind])[(seed + index) % len(WAYS[kind])]
    style, panels, charts = _draw_fair_page(random, WAYS[kind][way])
    dpi = random.choice([150, 200] if "scan" in style.medium else [100, 120, 150, 200])
    suffix, document, boxes = publish(panels, random, dpi)
    truth = {"charts": [{"bbox": box, **chart} for box, chart in zip(boxes, charts, strict=True)]}
    medium = style.medium if style.medium == "drawing" else f"{style.medium} at {dpi} dpi"
    made = f"{way}; {medium}, x {style.x}, y {style.y}, grid {style.grid}, {style.ink}, names {style.names}"
    return Case(f"{kind}-{seed}-{index}", made, suffix, document, truth)


def _draw_fair_page(random: Random, traits: Json) -> tuple[Style, list[Panel], list[Json]]:
    for _ in range(ATTEMPTS):
        style, page = choose_style(random, traits), Page(*random.choice([(595, 842), (612, 792)]))
        with suppress(Crowded):
            panels = [Panel(page, random, style, box) for box in _frames(random, page, style)]
            return style, panels, [_draw(panel) for panel in panels]
    raise Crowded(f"no fair chart has the traits {traits}")


def _frames(random: Random, page: Page, style: Style) -> list[Box]:
    columns, rows = style.panels
    if (columns > 1 and style.names == "ends") or (rows > 1 and "legend" in style.names):
        raise Crowded  # the names would stand between two panels
    gap = random.uniform(56, 66)
    width = random.uniform(240, 350) if columns == 1 else (490 + gap) / columns - gap
    height = min(width * random.uniform(0.7, 1), 290 if rows == 1 else 190)
    left, top = random.uniform(70, 100 if columns == 1 else 80), page.height - random.uniform(135, 190)
    corners = [
        (left + a * (width + gap), top - b * (height + gap)) for b in range(rows) for a in range(columns)
    ]
    return [(x, y - height, x + width, y) for x, y in corners]


def _draw(panel: Panel) -> Json:
    x, y = invent_axes(panel)
    _draw_unseen(panel, x, y)
    curves, zones = [], []
    if panel.style.zones:
        zones = draw_zones(panel, x, y)
    else:
        draw_grid(panel, x, y)
        curves = draw_curves(panel)
    draw_scales(panel, x, y)
    return {
        "x": asdict(x),
        "y": asdict(y),
        "series": [{"label": " ".join(name.split()), "points": in_values(at, x, y)} for name, at in curves],
        "zones": [{"label": " ".join(name.split()), "polygon": in_values(at, x, y)} for name, at in zones],
        "nested": panel.style.zones == "nested",
    }


def _draw_unseen(panel: Panel, x: Axis, y: Axis) -> None:
    """What an earlier edition left in the file."""
    page, way, (x0, y0, x1, y1) = panel.page, panel.style.unseen, panel.box
    if way == "old chart":
        draw_grid(panel, x, y)
    if way in ("old scale", "old chart"):
        draw_old_scales(panel, x, y)
    if way in ("old curve", "old chart", "layer off"):
        with page.within("/OC /Off BDC", "EMC") if way == "layer off" else page.within(""):
            page.stroke(panel.on_page(invent_curves(panel)[0]).tolist(), 1.5, BLACK)
    if "old" in way:
        page.fill((x0 - 68, y0 - 40, x1 + 25, y1 + 12), WHITE)
