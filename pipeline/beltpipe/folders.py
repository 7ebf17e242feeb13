"""Write a folder atomically, and spell JSON and CSV in the same bytes on every machine."""

import csv
import io
import json
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

_SPELT_TYPES = (float, bool)


def write_folder(folder: Path, files: Mapping[str, str | bytes]) -> None:
    """Replace a folder by one that holds these files, by their paths in it: whole, or not at all."""
    partial, old = (folder.with_name(f".{folder.name}.{state}") for state in ("partial", "old"))
    try:
        for leftover in (partial, old):
            shutil.rmtree(leftover, ignore_errors=True)
        for name, content in files.items():
            (partial / name).parent.mkdir(parents=True, exist_ok=True)
            (partial / name).write_bytes(content.encode() if isinstance(content, str) else content)
        if folder.exists():
            folder.rename(old)
        partial.rename(folder)
    finally:
        for leftover in (partial, old):
            shutil.rmtree(leftover, ignore_errors=True)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Give a temporary folder in which PDFs may be opened."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            yield Path(folder)
        finally:
            close_pdfs()


def close_pdfs() -> None:
    """Close every open PDF. Windows refuses to rename or delete a file while it is open."""
    if documents := sys.modules.get("beltpipe.page.document"):  # else none was opened: spare the import
        documents.close_documents()


def json_text(data: Any) -> str:
    return json.dumps(data, indent=1, sort_keys=True, ensure_ascii=False, allow_nan=False) + "\n"


def cell_text(value: object) -> str:
    """Format a value as the bundle's CSV files spell it."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value + 0.0:.12g}"
    return str(value)


def csv_text(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> str:
    lines = (
        [cell_text(value) if isinstance(value, _SPELT_TYPES) else value for value in map(row.get, columns)]
        for row in rows
    )
    return csv_lines([columns, *lines])


def csv_lines(lines: Iterable[Sequence[object]]) -> str:
    """Format rows as CSV, much faster than `csv_text`. Floats and booleans must be text already."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(lines)
    return text.getvalue()
