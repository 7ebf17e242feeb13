"""The `beltdata` command in this process, and cases to vary."""

import csv
import io
import json
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

import beltdata
from beltdata import cli, methods

BUNDLE = beltdata.load("1.0.0")
NEWEST = beltdata.load()


class Printed(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def data(self):
        return json.loads(self.out)

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


def command(*words):
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = cli.main(list(map(str, words)))
    return Printed(status, out.getvalue(), err.getvalue())


def printed_case(name):
    """The inputs of a catalogue's worked example."""
    return next(dict(example["input"]) for example in BUNDLE.examples if example["name"] == name)


def starter_case(method):
    return methods.find(method).starter()


def sizer(method, base):
    """Runs the method on `base` with some inputs changed; None takes one away."""
    return lambda bundle=BUNDLE, **changes: beltdata.calculate(method, base | changes, bundle)


def failed(result):
    return {check.name: check.detail for check in result.checks if not check.ok}


def warns(result, words):
    return any(words in warning for warning in result.warnings)


def edited(path, old, new, bundle=BUNDLE):
    text = bundle.files()[path].decode()
    assert old in text
    return bundle.replacing({path: text.replace(old, new, 1).encode()})
