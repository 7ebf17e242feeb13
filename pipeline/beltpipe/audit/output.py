"""Check the files that commands are to write, and handle the auditor's `--format` and `--output`."""

import argparse
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from beltdata.console import Outcome
from beltdata.errors import InputError
from beltdata.text.files import write_whole
from beltpipe.views.document import Report
from beltpipe.views.markdown import render_markdown
from beltpipe.views.text import render_text

_FORMATS = {".txt": "text", ".json": "json", ".md": "markdown", ".html": "html", ".htm": "html"}


def add_output_arguments(parser: argparse.ArgumentParser) -> None:
    formats = list(dict.fromkeys(_FORMATS.values()))
    parser.add_argument("--format", choices=formats, help="by default text, or what --output's suffix says")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="write it to this file")


def check_target(path: Path) -> None:
    """Refuse to write to a folder, into a release, or where the user has no right to."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file.")
    folders = [folder for folder in path.resolve().parents if folder.exists()]
    if not os.access(folders[0], os.W_OK):
        raise InputError(f"{folders[0]} is read-only. Name a file elsewhere with --output.")
    for own in folders:
        if (own / "release.json").is_file() and (own / "datapackage.json").is_file():
            cure = "Write it elsewhere."
            raise InputError(f"{path} lies in the release {own.name}, which never changes. {cure}")


def check_outputs(
    arguments: argparse.Namespace, suffixes: Mapping[str, Sequence[str]], inputs: Sequence[Path | None]
) -> list[Path]:
    """Check and return the files that these flags name, each of which takes certain suffixes."""
    outputs = {flag: path for flag in suffixes if (path := getattr(arguments, flag))}
    for flag, path in outputs.items():
        if path.suffix.lower() not in suffixes[flag]:
            endings = " or ".join(suffixes[flag])
            raise InputError(f"{path}: --{flag} writes a {endings} file. Change the ending.")
        if path.is_dir() or any(parent.is_file() for parent in path.parents):
            raise InputError(f"{path}: --{flag} needs a file in a folder, and this is none. Name one.")
        if any(own and own.resolve() == path.resolve() for own in inputs):
            raise InputError(f"{path}: --{flag} would overwrite the input. Give another name.")
    return list(outputs.values())


def choose_format(arguments: argparse.Namespace) -> str:
    if arguments.output is None:
        return str(arguments.format or "text")
    check_target(arguments.output)
    if not (form := arguments.format or _FORMATS.get(arguments.output.suffix.lower())):
        raise InputError(f"{arguments.output}: end its name in {', '.join(_FORMATS)}, or give --format.")
    return str(form)


def deliver(data: Mapping[str, Any], document: Report, form: str, output: Path | None) -> Outcome:
    text = _render(data, document, form)
    if output is None:
        return Outcome(data, text)
    write_whole(output, text)
    return Outcome({**data, "output": str(output)}, f"Wrote {output}")


def _render(data: Mapping[str, Any], document: Report, form: str) -> str:
    if form == "html":
        from beltpipe.views.html import render_html

        return render_html(document)
    if form == "json":
        return json.dumps(data, indent=1, allow_nan=False) + "\n"
    return render_markdown(document) if form == "markdown" else render_text(document)
