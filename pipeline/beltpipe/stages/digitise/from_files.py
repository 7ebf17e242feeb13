"""Read the CSV files of points that an engineer supplies in an edition's `curves` folder."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from beltdata.errors import InputError
from beltdata.text.delimited import Delimited, Record, column_name, read_delimited
from beltdata.text.spelling import squeeze, suggest
from beltpipe.paths import Edition
from beltpipe.specs import polygons
from beltpipe.specs.curves import CurveSpec, CurveSpecs, FigureSpec, Parameter, Plotted, Scale, Value
from beltpipe.specs.extracted import describe
from beltpipe.specs.points import SOURCE_COLUMNS, MemberPoints, Point, tidy_number

FOLDER = "curves"
TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
PROJECT_SUFFIXES = (".json", ".tar")
# What a person reads off a printed chart by eye, unless the file says otherwise.
DEFAULT_ERROR_PCT = 1.0
MAX_ERROR_PCT = 50
OPTIONAL_COLUMNS = ("error_pct", "x_scale", "y_scale")
_SCALES: dict[str, Scale] = {"linear": "linear", "log": "log"}
Known = Mapping[str, list[Value]]  # by parameter, the values that it is known to take
_LITTER = ("thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class SuppliedFile:
    """A file, the curve that it is for, and the figure where it is named after one."""

    path: Path
    curve: str
    figure: FigureSpec | None

    @property
    def fixed(self) -> dict[str, Value]:
        return dict(self.figure.parameters) if self.figure else {}


def describe_file(edition: Edition, path: Path) -> dict[str, str]:
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    document = path.relative_to(edition.folder).as_posix()
    return {"kind": "points", "edition": edition.label, "document": document, "sha256": digest}


def find_curve_files(edition: Edition, specs: CurveSpecs) -> Iterator[SuppliedFile]:
    figures = {name: figure for name, figure in specs.figures.items() if figure.curve}
    for path, name in _named_files(edition, FOLDER, "curve", [*specs.curves, *figures]):
        if path.suffix.lower() not in TABLE_SUFFIXES + PROJECT_SUFFIXES:
            raise InputError(
                f"{edition.shown(path)}: points are read from CSV, or from a WebPlotDigitizer project "
                f"(.json or .tar). Save it as {name}.csv."
            )
        figure = figures.get(name)
        yield SuppliedFile(path, (figure and figure.curve) or name, figure)


def find_zone_files(edition: Edition, specs: CurveSpecs) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for path, name in _named_files(edition, polygons.FOLDER, "zones", list(specs.zones)):
        if path.suffix.lower() not in TABLE_SUFFIXES:
            raise InputError(f"{edition.shown(path)}: corners are read from CSV. Save it as {name}.csv.")
        if files.setdefault(name, path) != path:
            raise InputError(f"{edition.shown(path)}: {files[name].name} gives {name} too. Keep one.")
    return files


def _named_files(edition: Edition, folder: str, what: str, names: list[str]) -> Iterator[tuple[Path, str]]:
    paths = sorted((edition.folder / folder).glob("*"))
    projects = {path.stem for path in paths if path.suffix.lower() in PROJECT_SUFFIXES}
    for path in paths:
        is_project_image = path.suffix.lower() == ".png" and path.stem in projects
        if path.name.startswith((".", "~$")) or path.name.lower() in _LITTER or is_project_image:
            continue
        name = column_name(path.stem).removeprefix(edition.resource(""))
        if name not in names:
            raise InputError(
                f"{edition.shown(path)}: {edition.catalogue} has no {what} {name}. "
                f"Rename or remove the file. {suggest(name, names)}"
            )
        yield path, name


def read_points(file: SuppliedFile, spec: CurveSpec, known: Known) -> tuple[list[MemberPoints], list[str]]:
    """Return the members in a table of points, and remarks."""
    table = read_delimited(file.path, columns=[*spec.columns, "x", "y"])
    needed = [p.name for p in spec.parameters if p.name not in file.fixed]
    x, y, remarks = read_table(table, spec, needed, spec.columns)
    members: dict[tuple[Value, ...], MemberPoints] = {}
    for record in table.records:
        point = parse_point(table, record, x, y)
        typed = (p for p in spec.parameters if p.name in record.cells)
        given = file.fixed | {p.name: _parse_parameter(table, record, p, known) for p in typed}
        parameters = {p.name: given[p.name] for p in spec.parameters}
        new = MemberPoints(parameters, "digitised", x_scale=None, y_scale=None, band_pct=-1)
        (member := members.setdefault(tuple(parameters.values()), new)).points.append(point)
        apply_options(table, record, member)
    remarks += (remark for member in members.values() for remark in _finish_member(table, spec, member))
    return list(members.values()), remarks


def _parse_parameter(table: Delimited, record: Record, parameter: Parameter, known: Known) -> Value:
    name, typed, values = parameter.name, record.cells[parameter.name], known[parameter.name]
    where = f"{table.name}, line {record.line}, {name}"
    is_numeric = parameter.unit or parameter.interpolation != "none" or values
    if is_numeric and not any(isinstance(value, str) for value in values):
        if (number := table.number(record, name)) <= 0 and parameter.interpolation == "log":
            raise InputError(f"{where}: it must be above 0.")
        return tidy_number(number)
    same = [value for value in values or [typed] if squeeze(str(value)) == squeeze(typed)]
    if not typed or not same:
        raise InputError(f"{where}: {typed!r} is not known. {suggest(typed, values)}")
    return same[0]


def _finish_member(table: Delimited, spec: CurveSpec, member: MemberPoints) -> Iterator[str]:
    """Sort and check a member's points, and give it a band. Yields remarks."""
    member.points.sort(key=lambda point: point[:2])
    which, points = describe(member.parameters) or "the curve", member.points
    if points[0].x == points[-1].x:
        cause = f"{which} has only one {spec.x.name}. Give at least two points."
        raise InputError(f"{table.name}, line {points[0].source_line}: {cause}")
    middle = points[len(points) // 2]
    if fault := spec.x.fault_in(middle.x) or spec.y.fault_in(middle.y):
        cure = f"Check the columns, and their units: {spec.x.unit} and {spec.y.unit}."
        raise InputError(f"{table.name}, line {middle.source_line}: {fault}. {cure}")
    if len(points) == 2 and not (member.x_scale or member.y_scale):
        yield f"{which} has two points, joined straight on linear axes. For log axes, add x_scale and y_scale"
    if member.band_pct < 0:
        member.band_pct = DEFAULT_ERROR_PCT
        member.note = f"The band takes the supplied points as good to {DEFAULT_ERROR_PCT:g} %."


def read_table(
    table: Delimited, spec: Plotted, needed: Sequence[str], allowed: Sequence[str]
) -> tuple[str, str, list[str]]:
    """The names of the columns for x and y, and remarks. `needed` and `allowed` are the other columns."""
    x = "x" if spec.x.name not in table.header and "x" in table.header else spec.x.name
    y = "y" if spec.y.name not in table.header and "y" in table.header else spec.y.name
    needed = [*needed, x, y]
    if lacking := [name for name in needed if name not in table.header]:
        cure = f"The header must have {', '.join(needed)}."
        raise InputError(f"{table.name}: there is no column {', '.join(lacking)}. {cure}")
    if not table.records:
        raise InputError(f"{table.name} has no points. Add a row for each.")
    unused = set(table.header) - {*needed, *allowed, *OPTIONAL_COLUMNS, *SOURCE_COLUMNS}
    return x, y, [f"the column {name} is not used" for name in sorted(unused)]


def parse_point(table: Delimited, record: Record, x: str, y: str) -> Point:
    if record.extra:
        raise InputError(
            f"{table.name}, line {record.line}: there are more values than columns. "
            "Between commas, write decimals with a point."
        )
    return Point(table.number(record, x), table.number(record, y), source_line=record.line)


def apply_options(table: Delimited, record: Record, member: MemberPoints) -> None:
    where = f"{table.name}, line {record.line}"
    if record.cells.get("error_pct"):
        error_pct = table.number(record, "error_pct")
        if not 0 <= error_pct <= MAX_ERROR_PCT:
            raise InputError(f"{where}, error_pct: give a number from 0 to {MAX_ERROR_PCT}.")
        member.band_pct = max(member.band_pct, error_pct)
    for column in ("x_scale", "y_scale"):
        if typed := record.cells.get(column, "").lower():
            if typed not in _SCALES:
                raise InputError(f"{where}, {column}: write linear or log.")
            setattr(member, column, _SCALES[typed])
