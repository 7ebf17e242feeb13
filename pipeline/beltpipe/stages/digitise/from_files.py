"""Read the CSV files of points that an engineer supplies in an edition's `curves` folder."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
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


def list_known_values(parameter: Parameter, members: Sequence[MemberPoints]) -> list[Value]:
    held = (member.parameters[parameter.name] for member in members if parameter.name in member.parameters)
    return list(dict.fromkeys([*parameter.values, *held]))


@dataclass
class PointFile:
    """A table of points. `present` are the curve's members so far, whose names it must use."""

    supplied: SuppliedFile
    spec: CurveSpec
    present: Sequence[MemberPoints]
    remarks: list[str] = field(default_factory=list)

    def members(self) -> list[MemberPoints]:
        table = read_delimited(self.supplied.path, columns=[*self.spec.columns, "x", "y"])
        needed = [p.name for p in self.spec.parameters if p.name not in self.supplied.fixed]
        x, y, self.remarks = read_table(table, self.spec, needed, self.spec.columns)
        known = {
            parameter.name: list_known_values(parameter, self.present) for parameter in self.spec.parameters
        }
        members: dict[tuple[Value, ...], MemberPoints] = {}
        for record in table.records:
            point = parse_point(table, record, x, y)
            parameters = self._parameters(table, record, known)
            key = tuple(parameters.values())
            if key not in members:
                members[key] = MemberPoints(parameters, "digitised", x_scale=None, y_scale=None, band_pct=-1)
            members[key].points.append(point)
            apply_options(table, record, members[key])
        return [self._finished(table, member) for member in members.values()]

    def _parameters(
        self, table: Delimited, record: Record, known: Mapping[str, list[Value]]
    ) -> dict[str, Value]:
        values = self.supplied.fixed
        for parameter in (p for p in self.spec.parameters if p.name in record.cells):
            name, typed = parameter.name, record.cells[parameter.name]
            where = f"{table.name}, line {record.line}, {name}"
            is_numeric = parameter.unit or parameter.interpolation != "none" or known[name]
            if is_numeric and not any(isinstance(value, str) for value in known[name]):
                values[name] = number = tidy_number(table.number(record, name))
                if parameter.interpolation == "log" and number <= 0:
                    raise InputError(f"{where}: it must be above 0.")
                continue
            same = [value for value in known[name] or [typed] if squeeze(str(value)) == squeeze(typed)]
            if not typed or not same:
                raise InputError(f"{where}: {typed!r} is not known. {suggest(typed, known[name])}")
            values[name] = same[0]
        return {parameter.name: values[parameter.name] for parameter in self.spec.parameters}

    def _finished(self, table: Delimited, member: MemberPoints) -> MemberPoints:
        member.points.sort(key=lambda point: point[:2])
        which = describe(member.parameters) or "the curve"
        if member.points[0].x == member.points[-1].x:
            raise InputError(
                f"{table.name}, line {member.points[0].source_line}: {which} has only one "
                f"{self.spec.x.name}. Give at least two points."
            )
        middle = member.points[len(member.points) // 2]
        if fault := self.spec.x.fault_in(middle.x) or self.spec.y.fault_in(middle.y):
            raise InputError(
                f"{table.name}, line {middle.source_line}: {fault}. "
                f"Check the columns, and their units: {self.spec.x.unit} and {self.spec.y.unit}."
            )
        if len(member.points) == 2 and not (member.x_scale or member.y_scale):
            self.remarks.append(
                f"{which} has two points, joined straight on linear axes. "
                "For log axes, add x_scale and y_scale"
            )
        if member.band_pct < 0:
            member.band_pct = DEFAULT_ERROR_PCT
            member.note = f"The band takes the supplied points as good to {DEFAULT_ERROR_PCT:g} %."
        return member


def read_table(
    table: Delimited, spec: Plotted, needed: Sequence[str], allowed: Sequence[str]
) -> tuple[str, str, list[str]]:
    """The names of the columns for x and y, and remarks. `needed` and `allowed` are the other columns."""
    x, y = (
        short if name not in table.header and short in table.header else name
        for name, short in ((spec.x.name, "x"), (spec.y.name, "y"))
    )
    needed = [*needed, x, y]
    if lacking := [name for name in needed if name not in table.header]:
        raise InputError(
            f"{table.name}: there is no column {', '.join(lacking)}. "
            f"The header must have {', '.join(needed)}."
        )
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
