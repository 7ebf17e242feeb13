"""What both commands share: `--json`, exit statuses, and errors without tracebacks."""

import argparse
import errno
import io
import json
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, NoReturn

from beltdata.errors import BeltdataError, InputError

INTERRUPTED = 130


class Outcome(NamedTuple):
    """A command's answer, for programs (`data`) and for people (`text`)."""

    data: Mapping[str, Any]
    text: str
    status: int = 0


class Parser(argparse.ArgumentParser):
    """Raises on bad usage, so that `--json` still gets its one object."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def aligned(rows: Sequence[Sequence[str]], indent: str = "") -> str:
    """Rows of text in columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join((indent + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows)


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def run(program: str, command: Callable[[Sequence[str]], Outcome], argv: Sequence[str] | None) -> int:
    """Run a command line, print its outcome, and return the exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        outcome = command(words)
    except (BeltdataError, OSError) as error:
        message = describe_os_error(error) if isinstance(error, OSError) else str(error)
        progress(f"{program}: {message}")
        place = {"field": error.field} if isinstance(error, InputError) else {}
        outcome = Outcome({"ok": False, "error": message, **place}, "", getattr(error, "exit_status", 2))
    except KeyboardInterrupt:
        progress(f"{program}: interrupted")
        outcome = Outcome({"ok": False, "error": "interrupted"}, "", INTERRUPTED)
    text = json.dumps(outcome.data, allow_nan=False) if "--json" in words else outcome.text
    try:
        if text:
            print(text.rstrip("\n"), flush=True)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return outcome.status


def describe_os_error(error: OSError) -> str:
    cause = error.strerror or str(error)
    if error.errno == errno.ENOSPC:
        return f"{error.filename or os.getcwd()}: {cause}. Free some space and run the command again."
    return f"{error.filename}: {cause}" if error.filename else cause
