"""Size a belt. `beltdata calc METHOD --help` lists a method's inputs."""

import json
import os
from argparse import ArgumentParser, Namespace
from typing import Any

from beltdata import methods
from beltdata.bundle import Bundle
from beltdata.calc import explain
from beltdata.calc.method import Method
from beltdata.calc.result import Result
from beltdata.commands import add_bundle_option, open_bundle
from beltdata.commands.case_files import read_case, read_pairs
from beltdata.console import Outcome, progress
from beltdata.errors import InputError
from beltdata.text.files import write_whole

TITLE_BLOCK = ("project", "author", "checker")
BATCH_OPTIONS = ("like_input", "encoding", "label")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("-h", "--help", action="store_true", help="show this, or a method's inputs")
    names = f"{', '.join(methods.NAMES)}, or a procedure as CATALOGUE.NAME"
    parser.add_argument("method", nargs="?", metavar="METHOD", help=names)
    parser.add_argument(
        "words", nargs="*", metavar="CASE_FILE name=value", help="JSON or TOML; name=value wins"
    )
    add_bundle_option(parser)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--explain", action="store_true", help="print the calculation sheet")
    mode.add_argument("--example", action="store_true", help="print a case file to start from")
    mode.add_argument("--schema", action="store_true", help="print a JSON Schema of the inputs")
    mode.add_argument("--batch", metavar="CASES.csv", help="one case a row; the results are CSV, or JSON")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="write to this file; as JSON if it ends in .json"
    )
    sheet = parser.add_argument_group("the calculation sheet")
    sheet.add_argument("--sheet", metavar="FILE.html", help="also write it as a page to print and sign")
    for line in TITLE_BLOCK:
        sheet.add_argument(f"--{line}", metavar="NAME", default="", help=f"fills in the sheet's {line}")
    batch = parser.add_argument_group("a batch")
    batch.add_argument(
        "--like-input", action="store_true", help="keep the file's columns, separator and decimal mark"
    )
    batch.add_argument("--encoding", metavar="CODE_PAGE", help="of a file that is not UTF-8, such as cp1250")
    batch.add_argument(
        "--label", metavar="COLUMN", action="append", default=[], help="pass on a column that is no input"
    )
    parser.set_defaults(usage=parser.format_help)


def run(arguments: Namespace) -> Outcome:
    if arguments.method is None:
        if arguments.help:
            return Outcome({"methods": list(methods.NAMES)}, arguments.usage())
        raise InputError(f"Name a method: {', '.join(methods.NAMES)}.")
    _check_options(arguments)
    _check_outputs(arguments)
    bundle, output = open_bundle(arguments.bundle), arguments.output
    outcome = _answer(methods.find(arguments.method, bundle), bundle, arguments)
    if not output or outcome.is_printed:
        return outcome
    text = json.dumps(outcome.data, indent=1) if output.lower().endswith(".json") else outcome.text
    _write(output, text.rstrip("\n") + "\n")
    return outcome._replace(text="")


def _check_options(arguments: Namespace) -> None:
    """None is ignored in silence."""
    for option in BATCH_OPTIONS:
        if getattr(arguments, option) and not arguments.batch:
            raise InputError(f"--{option.replace('_', '-')} is for a batch. Give --batch CASES.csv too.")
    for option in TITLE_BLOCK:
        if getattr(arguments, option) and not (arguments.sheet or arguments.explain):
            raise InputError(f"--{option} is for a sheet. Give --sheet FILE.html or --explain too.")
    for option in ("batch", "example", "schema"):
        if arguments.sheet and getattr(arguments, option):
            raise InputError(f"--sheet is for one calculation. Leave out it or --{option}.")
    output = arguments.output
    if arguments.like_input and (output.lower().endswith(".json") if output else arguments.json):
        raise InputError("--like-input is for results as CSV. Give --output FILE.csv, or leave out JSON.")


def _check_outputs(arguments: Namespace) -> None:
    output, sheet = arguments.output, arguments.sheet
    for option, target in (("--output", output), ("--sheet", sheet)):
        if target and any(_same_file(target, path) for path in [*arguments.words[:1], arguments.batch or ""]):
            raise InputError(f"{target} is an input, and would be lost. Name another file for {option}.")
        if target and os.path.isdir(target):
            raise InputError(f"{target} is a folder. Name a file for {option}.")
    if output and output.lower().endswith((".xlsx", ".xls", ".ods", ".pdf", ".html", ".htm")):
        cure = "Name a .txt, .csv or .json file; --sheet writes a page to print."
        raise InputError(f"{output}: results are text, CSV or JSON. {cure}")
    if sheet is not None and not sheet.lower().endswith((".html", ".htm")):
        raise InputError(f"--sheet {sheet}: name an .html file. A browser prints it, to paper or PDF.")


def _same_file(path: str, other: str) -> bool:
    return os.path.exists(path) and os.path.exists(other) and os.path.samefile(path, other)


def _write(path: str, text: str) -> None:
    write_whole(path, text.encode(errors="replace"))
    progress(f"Wrote {path}")


def _answer(method: Method[..., Result], bundle: Bundle, arguments: Namespace) -> Outcome:
    if arguments.help or arguments.example or arguments.schema:
        return _describe_method(method, bundle, arguments)
    words = list(arguments.words)
    path = words.pop(0) if words and ("=" not in words[0] or os.path.isfile(words[0])) else None
    given = _merge_inputs(method, read_case(path) if path else {}, read_pairs(words))
    if arguments.batch:
        from beltdata.batch.run import Batch, run_batch

        asked = arguments.batch, arguments.encoding, arguments.label, arguments.output
        return run_batch(method, Batch(*asked, arguments.json, arguments.like_input), given, bundle)
    try:
        result = method.calculate(given, bundle)
    except InputError as error:
        hint = "" if given else f" See `beltdata calc {method.name} --help`, or --example."
        raise InputError(f"{path or method.name}: {error}{hint}", field=error.field) from None
    title_block = {line.capitalize(): getattr(arguments, line) for line in TITLE_BLOCK}
    if arguments.sheet:
        from beltdata.calc.html_sheet import html_sheet

        _write(arguments.sheet, html_sheet(method, result, bundle, title_block))
    text = explain.calculation_sheet(result, title_block) if arguments.explain else explain.summary(result)
    return Outcome(
        result.to_dict() | ({"sheet": text} if arguments.explain else {}), text, int(not result.ok)
    )


def _describe_method(method: Method[..., Result], bundle: Bundle, arguments: Namespace) -> Outcome:
    from beltdata.calc import guide
    from beltdata.calc.schema import input_schema

    if arguments.example:
        return Outcome(method.starter(), guide.starter_file(method, bundle))
    if arguments.schema:
        schema = input_schema(method, bundle)
        return Outcome(schema, json.dumps(schema, indent=1))
    inputs = guide.describe_inputs(method, bundle)
    return Outcome({"method": method.name, "inputs": inputs}, guide.help_text(method, bundle))


def _merge_inputs(method: Method[..., Result], case: dict[str, Any], pairs: dict[str, str]) -> dict[str, Any]:
    """`name=` takes an input of the case file away."""
    spelt = {method.case.name_of(name) or name: value for name, value in case.items()}
    kept = spelt if len(spelt) == len(case) else case
    return kept | {method.case.name_of(name) or name: value or None for name, value in pairs.items()}
