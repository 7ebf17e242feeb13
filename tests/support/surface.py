"""What programs can rely on, each as a line of text, so that a lost one shows in a set's difference."""

import inspect
from argparse import _SubParsersAction

import beltdata
from beltdata import cli as evaluator_cli
from beltdata import methods
from beltdata.calc.fields import REQUIRED
from beltpipe import charts, tables
from beltpipe import cli as pipeline_cli
from beltpipe.charts.model import Axis, Chart, Hints, Series
from beltpipe.page.grid import Cell, Grid
from support.calculator import BUNDLE, command, starter_case
from support.workspaces import beltpipe

_INSTANCES = (BUNDLE, BUNDLE.table("eagle_pd.pulleys"), BUNDLE.curve("eagle_pd.tooth_rating"))
# Below these keys stand the data's names, not the format's.
_DATA = {"results", "inputs", "overrides", "at", "key", "rows", "parameters", "stages", "input", "series"}


def _parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        position = "" if parameter.kind is parameter.KEYWORD_ONLY else f"{place}:"
        yield f"{name}({position}{parameter.name})"


def python_names():
    for name in beltdata.__all__:
        yield name
        thing = getattr(beltdata, name)
        if inspect.isfunction(thing):
            yield from _parameters(name, thing)
        elif inspect.isclass(thing):
            own = [base for base in thing.__mro__ if base.__module__.startswith("beltdata")]
            yield from (
                f"{name} is {base.__name__}" for base in thing.__mro__[1:] if issubclass(base, Exception)
            )
            members = {member for base in own for member in (*vars(base), *inspect.get_annotations(base))}
            members |= {member for each in _INSTANCES if type(each) is thing for member in vars(each)}
            for member in (member for member in members - {"memo"} if not member.startswith("_")):
                yield f"{name}.{member}"
                if inspect.isfunction(function := getattr(thing, member, None)):
                    yield from _parameters(f"{name}.{member}", function)


def reader_names():
    """The two general readers, and the fields of what they take and give."""
    for function in (tables.read_tables, charts.digitise):
        yield from _parameters(function.__name__, function)
    for thing in (tables.Reading, Grid, Cell, charts.Digitised, Chart, Series, Axis, Hints):
        members = {*vars(thing), *inspect.get_annotations(thing)}
        yield from (f"{thing.__name__}.{member}" for member in members if not member.startswith("_"))


def method_inputs():
    for method in methods.NAMES:
        for name, field in methods.find(method).case.fields.items():
            yield f"{method} {name}"
            if field.default is not REQUIRED:
                yield f"{method} {name} defaults to {field.default}"
            yield from (f"{method} {name}={choice}" for choice in field.choices(BUNDLE))


def required_inputs():
    return (f"{method} {name}" for method in methods.NAMES for name in methods.find(method).case.required)


def flags():
    for program in (evaluator_cli.PROGRAM, pipeline_cli.PROGRAM):
        actions = program.parser(list(program.commands))._actions
        for name, parser in next(a for a in actions if isinstance(a, _SubParsersAction)).choices.items():
            yield from (f"{program.name} {name} {flag}" for a in parser._actions for flag in a.option_strings)


def _fields(value, path):
    if isinstance(value, list):
        for each in value:
            yield from _fields(each, path)
    elif isinstance(value, dict):
        for key, each in value.items():
            yield f"{path}.{key}"
            if key not in _DATA or (key == "series" and isinstance(each, list)):
                yield from _fields(each, f"{path}.{key}")


def json_fields(root):
    """`root` is the stored workspace, built."""
    (root / "cases.csv").write_text("load_kg\n100\nx\n")
    case = [f"{name}={value}" for name, value in starter_case("timing-belt").items()]
    for name, words in {
        "calc": ["timing-belt", *case],
        "calc --batch": [root / "cases.csv", "timing-belt", *case],
        "calc --help": ["timing-belt"],
        "list": [],
        "table": ["eagle_pd.pulleys"],
        "curve": ["eagle_pd.tooth_rating", 300, "pitch_mm=8"],
        "verify": [],
    }.items():
        yield from _fields(command(*name.split(), *words, "--json").data, f"beltdata {name}")
    pdf = "raw/fictional/first/catalogue.pdf"
    for name, words in {
        "build": [],
        "editions": [],
        "diff": [],
        "publish": [],
        "export": ["1.0.0"],
        "trace": ["eagle_pd.pulleys", "pitch_mm=8", "width_mm=16", "teeth=44"],
        "history": ["eagle_pd.tension"],
        "tables": [pdf],
        "chart": [pdf],
    }.items():
        yield from _fields(beltpipe(root, name, *words).data, f"beltpipe {name}")
