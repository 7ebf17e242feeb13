"""Read a curve at X, with its error band and grade. Without X, list its members."""

from argparse import ArgumentParser, Namespace

from beltdata.calc.fields import parse_argument
from beltdata.commands import add_bundle_option, open_bundle
from beltdata.commands.case_files import join_units, read_pairs
from beltdata.console import Outcome, aligned
from beltdata.errors import InputError
from beltdata.reader.curve import Curve
from beltdata.text.delimited import column_name
from beltdata.text.spelling import described, show
from beltdata.text.units import unit_of


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="as `beltdata list` shows it")
    parser.add_argument("words", nargs="*", metavar="X name=value", help="where to read, and which member")
    add_bundle_option(parser)


def run(arguments: Namespace) -> Outcome:
    bundle, words = open_bundle(arguments.bundle), join_units(arguments.words)
    curve, places = bundle.curve(arguments.name), [word for word in words if "=" not in word]
    about = {"name": curve.name, "bundle": bundle.version or "unreleased", "unit": curve.y_unit}
    if not words:
        return _members(curve, about)
    pairs = {column_name(name): text for name, text in read_pairs(w for w in words if "=" in w).items()}
    places += [pairs.pop(curve.x_name)] if curve.x_name in pairs else []
    if len(places) != 1:
        raise InputError(f"Give one X, the {curve.x_name}, and then name=value for each parameter.")
    numeric = {
        name for m in curve.members for name, value in m.parameters.items() if not isinstance(value, str)
    }
    x = parse_argument(curve.name, curve.x_name, places[0], curve.x_unit)
    parameters = {
        name: parse_argument(curve.name, name, text, unit_of(name)) if name in numeric else text
        for name, text in pairs.items()
    }
    reading = curve.read(x, **parameters)
    band = f" ({show(reading.low)} to {show(reading.high)})" * (reading.low != reading.high)
    amount = f"{show(reading.value)}{band} {curve.y_unit}".strip()
    text = f"{curve.y_name} = {amount}, {reading.grade}{', suspect' * reading.suspect}\n{reading.note}"
    return Outcome(about | {"x": x, "parameters": parameters} | reading._asdict(), text)


def _members(curve: Curve, about: dict[str, str]) -> Outcome:
    members = [
        {"parameters": m.parameters, "grade": m.grade, "domain": m.document.get("domain")}
        for m in curve.members
    ]
    rows = [
        (
            described(m.parameters) if m.parameters else "",
            m.grade,
            " to ".join(map(show, m.document.get("domain", ()))),
        )
        for m in curve.members
    ]
    text = f"{curve.name}: {curve.title}\n\n{aligned([('member', 'grade', curve.x_name), *rows])}"
    return Outcome({**about, "members": members}, text)
