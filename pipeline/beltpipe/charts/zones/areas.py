"""Divide a frame into areas by its tints and lines, with shapely's polygonize."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from beltpipe.charts.model import Floats
from beltpipe.charts.supplier import Region, Stroke
from beltpipe.page import boxes
from beltpipe.page.grid import Box

# As shares of the frame: a tint this large is the paper, and one this small is no zone.
MIN_GROUND_SHARE = 0.97
MIN_AREA_SHARE = 0.002
# As shares of its diagonal: how far a border may stop short of the next, and the width of a seam.
MAX_SHORTFALL = 0.02
SEAM = 0.003
SAME_TINT_LEVELS = 4


@dataclass(frozen=True, eq=False)
class Area:
    shape: Polygon
    tint: str = ""  # none for bare paper


def find_tinted_areas(frame: Box, regions: Sequence[Region]) -> list[Area]:
    """Return what is seen of each tint within the frame, and then the bare paper."""
    whole, seam = shapely.box(*frame), SEAM * boxes.diagonal(frame)
    ground, covered = "#ffffff", Polygon()
    seen: dict[str, list[BaseGeometry]] = {}
    for region in reversed([region for region in regions if len(region.outline) > 2]):
        shape = shapely.union_all(polygons_of(shapely.make_valid(Polygon(region.outline)))) & whole
        if shape.area > MIN_GROUND_SHARE * whole.area:
            ground = region.colour
            break
        seen.setdefault(region.colour, []).append(shape - covered)
        covered = covered | shape
    areas = [
        Area(part, colour)
        for colour, shapes in seen.items()
        if tints_apart(colour, ground) > SAME_TINT_LEVELS
        for part in _drop_slivers(_close_seams(shapely.union_all(shapes), seam) & whole, whole)
        if part.area < MIN_GROUND_SHARE * whole.area
    ]
    bare = whole - shapely.union_all([area.shape for area in areas])
    opened = bare.buffer(-seam, join_style="mitre").buffer(seam, join_style="mitre")
    return areas + [Area(part) for part in _drop_slivers(opened & whole, whole)]


def tints_apart(one: str, other: str) -> int:
    return max(abs(a - b) for a, b in zip(bytes.fromhex(one[1:]), bytes.fromhex(other[1:]), strict=True))


def stand_in_tint(number: int) -> str:
    """A grey for an area that has no one colour."""
    return "#" + 3 * f"{(200 - 13 * number) % 230:02x}"


def _close_seams(shape: BaseGeometry, seam: float) -> BaseGeometry:
    return shape.buffer(seam, join_style="mitre").buffer(-seam, join_style="mitre")


def _drop_slivers(shape: BaseGeometry, whole: Polygon) -> list[Polygon]:
    return [part for part in polygons_of(shape) if part.area > MIN_AREA_SHARE * whole.area]


def polygons_of(shape: BaseGeometry) -> list[Polygon]:
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, Polygon) and not part.is_empty]


def split_into_faces(area: Area, lines: Sequence[Stroke], frame: Box) -> list[Area]:
    """Return the faces into which lines cut an area. Lines that stop just short are extended."""
    reach = MAX_SHORTFALL * boxes.diagonal(frame)
    walls = [area.shape.boundary, *(line.shape for line in lines)]
    links = [
        link
        for k in range(1, len(walls))
        for link in _close_gaps(walls[k], walls[:k] + walls[k + 1 :], reach)
    ]
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([*walls, *links], grid_size=1e-3)]))
    inside = [face for face in faces if area.shape.contains(face.point_on_surface())]
    return [Area(face, area.tint) for face in inside]


def _close_gaps(line: BaseGeometry, others: Sequence[BaseGeometry], reach: float) -> Iterator[LineString]:
    """From each end that stops just short of another line, to a little beyond that line."""
    points = shapely.get_coordinates(line)
    if np.hypot(*(points[0] - points[-1])) < reach < line.length / 4:
        yield LineString(points[[0, -1]])
    for end in points[[0, -1]]:
        for other in others:
            start, target = shapely.get_coordinates(shapely.shortest_line(shapely.Point(end), other))
            if 0 < (gap := float(np.hypot(*(target - start)))) < reach:
                yield LineString([start, target + 0.01 * (target - start) / gap])


def corners_of(shape: Polygon, tolerance: float) -> Floats:
    """One ring for the whole shape: a cut of no width leads to each hole and back."""
    shape = shapely.orient_polygons(shape.simplify(tolerance))
    ring = shapely.get_coordinates(shape.exterior)[:-1]
    for hole in (shapely.get_coordinates(inner)[:-1] for inner in shape.interiors):
        distances = np.linalg.norm(ring[:, None] - hole, axis=2)
        k, j = np.unravel_index(distances.argmin(), distances.shape)
        ring = np.vstack([ring[: k + 1], hole[j:], hole[: j + 1], ring[k:]])
    return np.asarray(ring)
