"""Name the zones of a selection chart that hold the point X Y. Without a point, list its zones."""

from argparse import ArgumentParser, Namespace

from beltdata.calc.fields import parse_argument
from beltdata.commands import add_bundle_option, open_bundle
from beltdata.commands.case_files import join_units, read_pairs
from beltdata.console import Outcome, aligned
from beltdata.errors import InputError
from beltdata.reader.zones import ZoneAxis, Zones
from beltdata.text.spelling import show, squeeze


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="as `beltdata list` shows it")
    parser.add_argument("words", nargs="*", metavar="X Y", help="the point; each may also be name=value")
    add_bundle_option(parser)


def run(arguments: Namespace) -> Outcome:
    bundle, words = open_bundle(arguments.bundle), join_units(arguments.words)
    chart = bundle.zones(arguments.name)
    about = {"name": chart.name, "bundle": bundle.version or "unreleased"}
    if not words:
        return _listing(chart, about)
    x, y = _point(chart, words)
    reading = chart.at(x, y)
    place = f"{_amount(chart.x, x)}, {_amount(chart.y, y)}"
    standing = f"{reading.grade}{', suspect' * reading.suspect}"
    lines = [f"{place}: {', '.join(reading.names) or 'in no zone'} ({standing})"]
    if reading.near_border:
        others = f", so {' or '.join(reading.nearby)} may hold it too" * bool(reading.nearby)
        lines.append(f"A border is within the error band{others}.")
    text = "\n".join(filter(None, [*lines, reading.note]))
    return Outcome(about | {"x": x, "y": y} | reading._asdict(), text)


def _point(chart: Zones, words: list[str]) -> list[float]:
    named = {squeeze(name): text for name, text in read_pairs(w for w in words if "=" in w).items()}
    placed, axes = [word for word in words if "=" not in word], (chart.x, chart.y)
    if len(words) != len(axes) or not named.keys() <= {squeeze(axis.name) for axis in axes}:
        raise InputError(f"Give X, the {chart.x.name}, and Y, the {chart.y.name}.")
    point = []
    for axis in axes:
        text = named[squeeze(axis.name)] if squeeze(axis.name) in named else placed.pop(0) if placed else ""
        point.append(parse_argument(chart.name, axis.name, text, axis.unit))
    return point


def _amount(axis: ZoneAxis, value: float) -> str:
    return f"{axis.name} = {show(value)} {axis.unit}".strip()


def _extent(axis: ZoneAxis) -> str:
    if axis.domain is None:
        return axis.name
    return f"{axis.name} {' to '.join(map(show, axis.domain))} {axis.unit}".strip()


def _listing(chart: Zones, about: dict[str, str]) -> Outcome:
    zones = [{"name": zone.name, "grade": zone.grade, "polygon": zone.polygon} for zone in chart.zones]
    frame = [f"X: {_extent(chart.x)}", f"Y: {_extent(chart.y)}"]
    rows = [(zone.name, zone.grade, zone.note) for zone in chart.zones]
    text = "\n".join([f"{chart.name}: {chart.title}", *frame, "", aligned([("zone", "grade", ""), *rows])])
    return Outcome({**about, "x": chart.document["x"], "y": chart.document["y"], "zones": zones}, text)
