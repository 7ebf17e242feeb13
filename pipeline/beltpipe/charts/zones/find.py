"""The zones of a plot: areas that a label or a legend names."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from beltpipe.charts import placement
from beltpipe.charts.model import NAME_DOUBT, Chart, Floats, Text, Zone
from beltpipe.charts.names.labels import form_of
from beltpipe.charts.names.legend import match_key
from beltpipe.charts.series import POINT_SPACING
from beltpipe.charts.supplier import Drawn, Key, Stroke
from beltpipe.charts.zones import borders
from beltpipe.charts.zones.areas import (
    SEAM,
    Area,
    corners_of,
    faces_of,
    polygons_of,
    tinted_areas,
    tints_apart,
)
from beltpipe.charts.zones.claims import Claim, find_claims, subject_of
from beltpipe.charts.zones.lines_or_areas import speak_of_areas
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.page.model import WHITE

MAX_SWATCH_LEVELS = 24
# A tint with no name is reported when it takes this share of the frame.
MIN_NAMELESS_SHARE = 0.015
MAX_HEIGHT_RATIO = 1.35
CORNER_TOLERANCE = 0.0003  # of the frame's diagonal
MAX_HEADING_GAP_HEIGHTS = 2.0
MAX_GROWTH = 1.1
LOOSE_LINE = "a line runs into it and stops, so a part of its border may be missing"
LIGHTER_LINE = "a lighter line parts it from an area with no name, so it may reach further"


@dataclass(frozen=True)
class Zoning:
    zones: list[Zone]
    curves: Sequence[Stroke]  # with the level and upright stretches of borders, and without leaders
    labels: Sequence[Text]  # those that are left to name curves
    leaders: list[Stroke] = field(default_factory=list)
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Named:
    area: Area
    label: Text | None
    doubts: tuple[str, ...] = ()


def find_zones(chart: Chart, drawn: Drawn, labels: Sequence[Text], grain: float) -> Zoning:
    frame = chart.bbox
    swatches = [key for key in drawn.legend if key.fill]
    keys = [
        match.key for c in drawn.curves if (match := match_key(c, drawn.legend, frame)) and not match.rival
    ]
    free = [t for t in labels if all(boxes.shared_area(t.bbox, k.name.bbox) < 0.5 for k in keys + swatches)]
    claims = find_claims(chart, free, drawn)
    curves = [curve for curve in drawn.curves if curve not in [claim.leader for claim in claims]]
    stretches = [
        line
        for line in borders.drawn_as_curves(drawn.borders, curves, frame)
        if line not in [claim.leader for claim in claims]
    ]
    lines = [line for line in (*curves, *stretches) if not line.scatter]
    areas = tinted_areas(frame, drawn.regions)
    tints = [area for area in areas if area.tint]
    claims = _with_headings(claims, tints, lines, frame)
    named = [one for area in tints for one in _in_tint(area, claims, swatches, lines, frame)]
    bare = [area for area in areas if not area.tint]
    if named and (blank := next((key for key in swatches if key.fill == WHITE), None)):
        named += [_Named(area, blank.name) for area in bare]
        bare = []
    if claims and (named or not keys):
        named += _on_paper(bare, claims, tuple(named), lines, frame)
    if named or _are_all_there_is(tints, curves, frame):
        named += _nameless(tints, named, frame)
    if not named:
        return Zoning([], borders.as_limits(drawn.curves, stretches, frame), labels)
    used = [claim for claim in claims if claim.label in [one.label for one in named]]
    shapes = [one.area.shape for one in named]
    width = max([grain, *(line.pen.width for line in lines)])
    curves = [curve for curve in drawn.curves if curve not in [claim.leader for claim in used]]
    curves, left = borders.carried_on(curves, borders.along_zones(stretches, shapes, frame), frame)
    return Zoning(
        [_zone(one, chart, width, grain) for one in named],
        [*curves, *(replace(line, look=line.look or line.pen.colour) for line in left)],
        [t for t in labels if t not in free]
        + [claim.label for claim in claims if claim not in used and claim.subject == "line"],
        [claim.leader for claim in used if claim.leader],
        _left_without_a_zone(named, claims, frame),
    )


def _left_without_a_zone(named: Sequence[_Named], claims: Sequence[Claim], frame: Box) -> tuple[str, ...]:
    """A label that reads like the names of the zones, and names none."""
    names = {one.label.text: form_of(one.label) for one in named if one.label}
    spare = [
        claim.label.text
        for claim in claims
        if claim.label.text not in names
        and form_of(claim.label) in names.values()
        and boxes.holds(frame, claim.place.coords[0])
    ]
    return tuple(f"no zone was found for {text!r}" for text in dict.fromkeys(spare))


def _with_headings(
    claims: Sequence[Claim], tints: Sequence[Area], lines: Sequence[Stroke], frame: Box
) -> list[Claim]:
    """Tints that hold no name may be named from just outside the frame, each where it meets the edge."""
    inner = shapely.box(*boxes.grown(frame, -3 * SEAM * boxes.diagonal(frame)))
    empty = [area for area in tints if not _inside(area, claims)]
    moved = {}
    for claim in claims:
        reach = MAX_HEADING_GAP_HEIGHTS * claim.label.line_height
        ends = np.array([line.points[[0, -1]] for line in lines]).reshape(-1, 2)
        is_at_a_line = (polylines.distances_to_box(ends, claim.label.bbox) < reach).any()
        if not (claim.leader or is_at_a_line) and 0 < boxes.box_gap(claim.label.bbox, frame) < reach:
            place = shapely.get_point(shapely.shortest_line(inner, claim.place), 0)
            moved[claim] = replace(claim, place=place, subject="area", is_heading=True)
    alone = [own[0] for area in empty if len(own := _inside(area, list(moved.values()))) == 1]
    return [moved[c] if len(alone) > 1 and moved.get(c) in alone else c for c in claims]


def _zone(named: _Named, chart: Chart, width: float, grain: float) -> Zone:
    path = corners_of(named.area.shape, max(CORNER_TOLERANCE * boxes.diagonal(chart.bbox), grain / 2))
    label = named.label.text if named.label else ""
    return _placed(Zone(label, path, path, width, named.doubts), path, chart)


def cut_zones(chart: Chart, blanks: Sequence[Box]) -> Chart:
    """The chart without what its zones have in these boxes."""
    room = boxes.grown(chart.bbox, 1)
    lost = shapely.union_all(
        [shapely.box(*part) for box in blanks if (part := boxes.intersection(box, room))]
    )
    if lost.is_empty:
        return chart
    parts = [
        (zone, part)
        for zone in chart.zones
        for part in polygons_of(shapely.Polygon(zone.path).buffer(0) - lost)
    ]
    return replace(chart, zones=tuple(_placed(zone, corners_of(part, 0), chart) for zone, part in parts))


def _placed(zone: Zone, path: Floats, chart: Chart) -> Zone:
    """Where a scale's step changes, a side that is straight on the page needs more corners."""
    if chart.x.marks or chart.y.marks:
        path = polylines.densified(np.vstack([path, path[:1]]), POINT_SPACING * boxes.diagonal(chart.bbox))[
            :-1
        ]
    return replace(zone, path=path, polygon=placement.values_at(path, chart.x, chart.y))


def _inside(area: Area, claims: Sequence[Claim]) -> list[Claim]:
    """Without the remarks that stand by a name in smaller type."""
    own = [claim for claim in claims if area.shape.contains(claim.place)]
    tallest = max((claim.label.line_height for claim in own if claim.subject != "line"), default=0)
    return [c for c in own if c.subject == "line" or MAX_HEIGHT_RATIO * c.label.line_height > tallest]


def _crossing(area: Area, lines: Sequence[Stroke], frame: Box) -> list[Stroke]:
    """The lines that run through an area, and not along its edge."""
    inner = area.shape.buffer(-3 * SEAM * boxes.diagonal(frame))
    return [line for line in lines if (shapely.LineString(line.points) & inner).length > 0.2 * line.length]


def _in_tint(
    area: Area, claims: Sequence[Claim], swatches: Sequence[Key], lines: Sequence[Stroke], frame: Box
) -> Iterator[_Named]:
    ranked = sorted(swatches, key=lambda key: tints_apart(key.fill, area.tint))
    levels = [tints_apart(key.fill, area.tint) for key in ranked]
    if ranked and levels[0] < MAX_SWATCH_LEVELS:
        is_close = len(ranked) > 1 and levels[1] < 2 * levels[0] + 2
        doubts = [f"{NAME_DOUBT} may as well be {ranked[1].name.text!r}"] if is_close else []
        yield _Named(area, ranked[0].name, tuple(doubts))
        return
    through = _crossing(area, lines, frame)
    within = [claim for claim in claims if area.shape.contains(claim.place)]
    # A level or upright scrap, as a scanned grid leaves, does not take a tint's only name.
    slanted = [line for line in through if min(boxes.size(line.bbox)) > 2 * line.pen.width]
    own = [claim for claim in within if not _is_of_a_line(claim, through, frame)]
    own = own or [claim for claim in within if not _is_of_a_line(claim, slanted, frame)]
    for face in faces_of(area, through, frame) if len(own) > 1 else [area]:
        yield from _each_name(face, _inside(face, own))


def _is_of_a_line(claim: Claim, through: Sequence[Stroke], frame: Box) -> bool:
    """In a tint, a label may name a line that runs through it. An arrow stops a little short of that."""
    if claim.is_heading:
        return False
    if not claim.leader:
        return subject_of(claim.label, through, frame) == "line"
    gaps = (shapely.LineString(line.points).distance(claim.place) for line in through)
    return claim.subject == "line" or any(gap < claim.label.line_height for gap in gaps)


def _each_name(area: Area, claims: Sequence[Claim]) -> Iterator[_Named]:
    labels = list({claim.label.text: claim.label for claim in claims}.values())
    for label in labels:
        rivals = [other.text for other in labels if other is not label]
        doubt = f"{NAME_DOUBT} shares the area with {rivals[:1] and rivals[0]!r}, so a border may be missing"
        yield _Named(area, label, (doubt,) if rivals else ())


def _on_paper(
    bare: Sequence[Area],
    claims: Sequence[Claim],
    tinted: Sequence[_Named],
    lines: Sequence[Stroke],
    frame: Box,
) -> Iterator[_Named]:
    claims = [claim for claim in claims if any(area.shape.contains(claim.place) for area in bare)]
    if not (tinted or any(claim.subject != "line" for claim in claims)) or not (lines or tinted):
        return
    faces = [face for area in bare for face in faces_of(area, lines, frame)]
    # A name may be printed twice in its area.
    claims = list({(face, c.label.text): c for face in faces for c in _inside(face, claims)}.values())
    alone = [
        own[0] for face in faces if len(own := [c for c in _inside(face, claims) if c.subject != "line"]) == 1
    ]
    if not tinted and not speak_of_areas(alone, claims, faces, lines, frame):
        return
    models = [one.label for one in tinted if one.label] or [claim.label for claim in alone]
    heavy = borders.heaviest(lines)
    wider = (
        [face for area in bare for face in faces_of(area, heavy, frame)]
        if 0 < len(heavy) < len(lines)
        else []
    )
    for face in faces:
        own = [claim for claim in _inside(face, claims) if _is_set_like(claim.label, models)]
        if len(tinted) == 1:  # a curve chart with a shaded part
            own = [claim for claim in own if claim.subject == "area"]
        elif len(own) > 1 or any(claim.leader for claim in own):
            own = [claim for claim in own if claim.subject != "line"]
        for one in _each_name(_whole_outline(face, lines), own):
            if one.doubts or one.area is not face:
                yield one
            elif borders.has_loose_line(face.shape, lines, frame):
                yield replace(one, doubts=(LOOSE_LINE,))
            elif _may_reach_further(face, wider, claims):
                yield replace(one, doubts=(LIGHTER_LINE,))
            else:
                yield one


def _may_reach_further(face: Area, wider: Sequence[Area], claims: Sequence[Claim]) -> bool:
    """Whether the heavy lines alone would give its name a larger area, and still one of its own."""
    return any(
        other.shape.contains(face.shape.point_on_surface())
        and other.shape.area > MAX_GROWTH * face.shape.area
        and _inside(other, claims) == _inside(face, claims)
        for other in wider
    )


def _is_set_like(label: Text, models: Sequence[Text]) -> bool:
    """Notes are set in another size than the names of zones."""
    heights = [model.line_height for model in models]
    return min(heights) / MAX_HEIGHT_RATIO < label.line_height < max(heights) * MAX_HEIGHT_RATIO


def _whole_outline(face: Area, lines: Sequence[Stroke]) -> Area:
    """Where closed outlines cross, each zone is all that its outline holds."""
    loops = [shapely.Polygon(line.points).buffer(0) for line in lines if line.closed and len(line.points) > 3]
    around = [loop for loop in loops if loop.contains(face.shape.point_on_surface())]
    if len(around) != 1 or not isinstance(around[0], shapely.Polygon):
        return face
    shared = [(around[0] & other).area / min(around[0].area, other.area) for other in loops if other.area]
    return Area(around[0]) if any(0.05 < share < 0.95 for share in shared) else face


def _are_all_there_is(tints: Sequence[Area], curves: Sequence[Stroke], frame: Box) -> bool:
    """Several tints with slanted sides, and no curve but their edges, are zones whose names were not read."""
    slanted = [area for area in tints if area.shape.area < 0.9 * area.shape.envelope.area]
    rims = shapely.union_all([area.shape.boundary for area in tints]).buffer(3 * SEAM * boxes.diagonal(frame))
    along = [(shapely.LineString(c.points) & rims).length > 0.8 * c.length for c in curves]
    return len({area.tint for area in slanted}) > 1 and all(along)


def _nameless(tints: Sequence[Area], named: Sequence[_Named], frame: Box) -> list[_Named]:
    return [
        _Named(area, None, (f"{NAME_DOUBT} was not found",))
        for area in tints
        if area.shape.area > MIN_NAMELESS_SHARE * boxes.area(frame)
        and not any(area.shape.contains(one.area.shape.point_on_surface()) for one in named)
    ]
