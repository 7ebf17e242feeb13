"""An XLSX workbook's rows as text."""

import warnings
import zipfile
from pathlib import Path

from beltdata.errors import InputError
from beltpipe.folders import cell_text
from beltpipe.page import limits
from beltpipe.stages.extract.sources.transcript import Line


def read_workbook(path: Path, decimal_mark: str) -> list[Line]:
    """The rows of all sheets, numbered on from sheet to sheet. Numbers are spelt with `decimal_mark`."""
    import pandas as pd

    try:
        with zipfile.ZipFile(path) as archive:
            unpacked_bytes = sum(member.file_size for member in archive.infolist())
        if unpacked_bytes > limits.MAX_UNPACKED_BYTES:
            limit_mib = limits.MAX_UNPACKED_BYTES // 1024**2
            raise InputError(f"{path}: it unpacks to over {limit_mib} MiB. Keep only the table in it.")
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            sheets = pd.read_excel(path, None, header=None, dtype=object, na_filter=False, engine="openpyxl")
    except (InputError, OSError):
        raise
    except Exception as error:  # openpyxl raises whatever a damaged part happens to cause
        raise InputError(f"{path}: this is not a readable XLSX workbook ({error}). Save it again.") from None

    def spelt(value: object) -> str:
        text = cell_text(value).strip()
        return text.replace(".", decimal_mark) if isinstance(value, float) else text

    rows: list[list[object]] = []
    for sheet in sheets.values():
        rows += [*sheet.to_numpy().tolist(), []]
    return [(number, list(map(spelt, row))) for number, row in enumerate(rows, 1)]
