"""What both commands share: `--json`, exit statuses, and errors without tracebacks."""

import argparse
import errno
import io
import json
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, NoReturn

from beltdata.errors import BeltdataError, InputError
from beltdata.text.spelling import printable

INTERRUPTED, PIPE_CLOSED = 130, 141
FAILURES = (BeltdataError, OSError, KeyboardInterrupt)


class Outcome(NamedTuple):
    """An answer for programs (`data`) and for people (`text`). A long one `is_printed` as it comes."""

    data: Mapping[str, Any]
    text: str
    status: int = 0
    is_printed: bool = False


class Parser(argparse.ArgumentParser):
    """Raises on bad usage, so that `--json` still gets its one object."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def aligned(rows: Sequence[Sequence[str]], indent: str = "") -> str:
    """Rows of text in columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join((indent + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows)


def progress(message: str) -> None:
    with suppress(OSError):  # there is nowhere left to report it
        print(printable(message), file=sys.stderr, flush=True)


def run(program: str, command: Callable[[Sequence[str]], Outcome], argv: Sequence[str] | None) -> int:
    """Run a command line, print its outcome, and return the exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Redirected output is a file, and must keep every character.
            is_file = stream is sys.stdout and not stream.isatty()
            stream.reconfigure(encoding="utf-8" if is_file else None, errors="backslashreplace")
    try:
        outcome = command(words)
    except FAILURES as error:
        outcome = failed(program, error)
    except SystemExit:  # argparse has printed the help
        if status := _print(program, ""):
            return status
        raise
    text = json.dumps(outcome.data, allow_nan=False) if "--json" in words else outcome.text
    return _print(program, "" if outcome.is_printed else text) or outcome.status


def _print(program: str, text: str) -> int:
    """Print and flush. Returns 0, or the exit status if standard output cannot be written."""
    try:
        if text:
            print(printable(text.rstrip("\n")))
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python tries again as it exits
        if not isinstance(error, BrokenPipeError):
            return failed(program, OSError(error.errno, error.strerror, "standard output")).status
    return 0


def failed(program: str, error: BaseException) -> Outcome:
    """Tell the user of one of the `FAILURES`."""
    if isinstance(error, BrokenPipeError):  # the reader, such as `head`, has seen enough
        return Outcome({"ok": False, "error": "a pipe was closed"}, "", PIPE_CLOSED)
    if isinstance(error, KeyboardInterrupt):
        message, status = "interrupted", INTERRUPTED
    else:
        message = describe_os_error(error) if isinstance(error, OSError) else str(error)
        status = getattr(error, "exit_status", 2)
    progress(f"{program}: {message}")
    place = {"field": error.field} if isinstance(error, InputError) else {}
    return Outcome({"ok": False, "error": message, **place}, "", status)


def describe_os_error(error: OSError) -> str:
    cause = error.strerror or str(error)
    if error.errno == errno.ENOSPC:
        return f"{error.filename or 'the output'}: {cause}. Free some space and run the command again."
    return f"{error.filename}: {cause}" if error.filename else cause
