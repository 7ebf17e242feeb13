"""Write and read a curve's digitised points: a CSV of the points, and a JSON of its members."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from beltpipe.folders import cell_text, csv_text, json_text
from beltpipe.grouping import group_by
from beltpipe.specs.curves import CurveSpec, Plotted, Scale, Value
from beltpipe.specs.extracted import read_csv

# No curve's name can start like this.
FIGURES = "_figures.json"
# The `source_key` of a point that a person put on the figure.
HAND_PLACED = "hand-placed"


class Point(NamedTuple):
    """A point, and where it came from: a table's row, a file's line, or a position on a page."""

    x: float
    y: float
    source_key: str = ""
    source_page: int | None = None
    source_line: int | None = None
    source_x: float | None = None
    source_y: float | None = None


SOURCE_COLUMNS = Point._fields[2:]


@dataclass(frozen=True)
class PageGeometry:
    """The scale, calibration error and line width with which a figure draws a curve, in page units."""

    # The length of one unit along each axis; of one unit of the natural logarithm on a log axis.
    x_unit: float
    y_unit: float
    x_error: float
    y_error: float
    line_width: float
    frame: float  # the longer side
    # True where the points are those of a stroke, so that the line between them is known too.
    joined: bool = True
    # True for a line traced in pixels, whose points jitter and whose ends hook.
    traced: bool = False
    # The lengths at its start and its end over which a trace is mixed up with other ink.
    blurred: tuple[float, float] = (0, 0)


@dataclass
class MemberPoints:
    parameters: dict[str, Value]
    grade: str
    note: str = ""
    points: list[Point] = field(default_factory=list)
    suspect: bool = False
    above_domain: str = "refuse"
    # None leaves the choice to the fit.
    x_scale: Scale | None = "linear"
    y_scale: Scale | None = "linear"
    # A stated uncertainty, for points that were not measured on a page.
    band_pct: float = 0.0
    drawn: PageGeometry | None = None
    source: dict[str, Any] = field(default_factory=dict)


def tidy_number(value: float) -> int | float:
    """Turn a whole float into an int, as JSON should spell a parameter."""
    return int(value) if value == int(value) and abs(value) < 2**53 else value


def sort_members(members: Sequence[MemberPoints], spec: CurveSpec) -> list[MemberPoints]:
    """Sort members by their parameters: along `values`, where the spec lists them."""

    def rank(member: MemberPoints) -> list[tuple[Any, ...]]:
        values = [(parameter, member.parameters.get(parameter.name, "")) for parameter in spec.parameters]
        return [
            (p.values.index(value) if value in p.values else len(p.values), isinstance(value, str), value)
            for p, value in values
        ]

    return sorted(members, key=rank)


def format_members(name: str, spec: CurveSpec, members: Sequence[MemberPoints]) -> dict[str, str]:
    """Return the text of a curve's two files, by their names."""
    rows = (member.parameters | format_point(point, spec) for member in members for point in member.points)
    described = [asdict(replace(member, points=[])) for member in members]
    return {
        f"{name}.csv": csv_text([*spec.columns, *SOURCE_COLUMNS], rows),
        f"{name}.json": json_text([{key: own[key] for key in own if key != "points"} for own in described]),
    }


def read_members(folder: Path, name: str, spec: CurveSpec) -> list[MemberPoints]:
    names = [parameter.name for parameter in spec.parameters]
    rows = group_by(read_csv(folder / f"{name}.csv"), lambda row: tuple(row[name] for name in names))
    members = []
    for fields in json.loads((folder / f"{name}.json").read_bytes()):
        drawn = fields["drawn"] and PageGeometry(**fields["drawn"])
        drawn = drawn and replace(drawn, blurred=(drawn.blurred[0], drawn.blurred[1]))
        member = MemberPoints(**fields | {"drawn": drawn})
        member.parameters = {name: member.parameters[name] for name in names if name in member.parameters}
        key = tuple(cell_text(member.parameters.get(name)) for name in names)
        member.points = [parse_point(row, spec) for row in rows.get(key, ())]
        members.append(member)
    return members


def format_point(point: Point, spec: Plotted) -> dict[str, Any]:
    return point._asdict() | {spec.x.name: point.x, spec.y.name: point.y}


def parse_point(row: Mapping[str, str], spec: Plotted) -> Point:
    page, line = (int(row[name]) if row[name] else None for name in ("source_page", "source_line"))
    across, down = (float(row[name]) if row[name] else None for name in ("source_x", "source_y"))
    x, y = float(row[spec.x.name]), float(row[spec.y.name])
    return Point(x, y, row["source_key"], page, line, across, down)
