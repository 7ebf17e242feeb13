"""Size a belt. `beltdata calc METHOD --help` lists a method's inputs."""

import json
import os
from argparse import ArgumentParser, Namespace
from typing import Any

from beltdata import methods
from beltdata.batch import as_csv, run_batch
from beltdata.bundle import Bundle
from beltdata.calc import explain
from beltdata.calc.method import Method
from beltdata.calc.result import Result
from beltdata.case_files import read_case, read_pairs
from beltdata.commands import add_bundle_option, open_bundle
from beltdata.console import Outcome, progress
from beltdata.errors import InputError
from beltdata.files import write_whole


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("-h", "--help", action="store_true", help="show this, or a method's inputs")
    parser.add_argument("method", nargs="?", metavar="METHOD", help=", ".join(methods.NAMES))
    parser.add_argument(
        "words", nargs="*", metavar="CASE_FILE name=value", help="JSON or TOML; name=value wins"
    )
    add_bundle_option(parser)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--explain", action="store_true", help="print the calculation sheet")
    mode.add_argument("--example", action="store_true", help="print a case file to start from")
    mode.add_argument("--batch", metavar="CASES.csv", help="one case a row; the results are CSV, or JSON")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="write to this file; as JSON if it ends in .json"
    )
    parser.set_defaults(usage=parser.format_help)


def run(arguments: Namespace) -> Outcome:
    if arguments.method is None:
        if arguments.help:
            return Outcome({"methods": list(methods.NAMES)}, arguments.usage())
        raise InputError(f"Name a method: {', '.join(methods.NAMES)}.")
    output = arguments.output
    if output and any(_same_file(output, path) for path in [*arguments.words[:1], arguments.batch or ""]):
        raise InputError(f"{output} is an input, and would be lost. Name another file for --output.")
    if output and output.lower().endswith((".xlsx", ".xls", ".ods", ".pdf", ".html")):
        raise InputError(f"{output}: results are text, CSV or JSON. Name a .txt, .csv or .json file.")
    as_json = bool(output and output.lower().endswith(".json"))
    outcome = _answer(methods.find(arguments.method), open_bundle(arguments.bundle), arguments, as_json)
    if not output:
        return outcome
    text = json.dumps(outcome.data, indent=1) if as_json else outcome.text
    write_whole(output, text.rstrip("\n") + "\n")
    progress(f"Wrote {output}")
    return outcome._replace(text="")


def _same_file(path: str, other: str) -> bool:
    return os.path.exists(path) and os.path.exists(other) and os.path.samefile(path, other)


def _answer(method: Method[..., Result], bundle: Bundle, arguments: Namespace, as_json: bool) -> Outcome:
    if arguments.help or arguments.example:
        from beltdata.calc import guide

        if arguments.example:
            return Outcome(guide.starter(method), guide.starter_file(method, bundle))
        inputs = guide.describe_inputs(method, bundle)
        return Outcome({"method": method.name, "inputs": inputs}, guide.help_text(method, bundle))

    words = list(arguments.words)
    path = words.pop(0) if words and ("=" not in words[0] or os.path.isfile(words[0])) else None
    given = _merged(method, read_case(path) if path else {}, read_pairs(words))
    if arguments.batch:
        rows = list(run_batch(method, arguments.batch, given, bundle))
        for row in rows:
            if row.error:
                progress(row.error)
        status = max(2 if row.result is None else int(not row.result.ok) for row in rows)
        cases = [row.to_dict() for row in rows] if arguments.json or as_json else []
        return Outcome(
            {"method": method.name, "ok": not status, "cases": cases}, as_csv(method, rows), status
        )
    try:
        result = method.calculate(given, bundle)
    except InputError as error:
        hint = "" if given else f" See `beltdata calc {method.name} --help`, or --example."
        raise InputError(f"{path or method.name}: {error}{hint}", field=error.field) from None
    text = result.explain() if arguments.explain else explain.summary(result)
    return Outcome(
        result.to_dict() | ({"sheet": text} if arguments.explain else {}), text, int(not result.ok)
    )


def _merged(method: Method[..., Result], case: dict[str, Any], pairs: dict[str, str]) -> dict[str, Any]:
    """`name=` takes an input of the case file away."""
    spelt = {method.case.name_of(name) or name: value for name, value in case.items()}
    kept = spelt if len(spelt) == len(case) else case
    return kept | {method.case.name_of(name) or name: value or None for name, value in pairs.items()}
