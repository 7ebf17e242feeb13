"""Preflight: a second reading of the file with pdfplumber, for what pdfium does not tell.

pdfium draws what it can of a damaged page, opens forms within forms until memory ends, and ignores /UserUnit.
"""

import logging
import re
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

import pdfplumber
from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import PDFStream, dict_value, resolve1, stream_value
from pdfminer.psparser import literal_name

from beltdata.errors import InputError
from beltpipe.page.pdf.streams import check_size, unpack_stream

FORM_BYTES = 512  # what opening even an empty form is taken to cost
# A0. A poster that is larger keeps the file's own unit, in which its text has a readable size.
MAX_SCALED_SIDE_PT = 3400
_DRAWS = re.compile(rb"/([^\s/\[\]<>()]+)\s+Do\b")


def run_preflight(path: Path) -> tuple[dict[int, str], dict[int, float]]:
    """Refuse a portfolio. Return, by page number, why a page cannot be read, and each /UserUnit to apply."""
    logging.getLogger("pdfminer").setLevel(logging.CRITICAL)
    causes: dict[int, str] = {}
    units: dict[int, float] = {}
    sizes: dict[int | None, int] = {}
    is_portfolio = False
    # A damaged index makes the parser raise nearly anything, and pdfium may still mend it.
    with suppress(Exception), path.open("rb") as file:
        document = pdfplumber.open(file).doc
        is_portfolio = resolve1(document.catalog.get("Collection")) is not None
        for number, page in enumerate(PDFPage.create_pages(document), 1):
            unit, (x0, y0, x1, y1) = resolve1(page.attrs.get("UserUnit")), page.cropbox
            if (
                isinstance(unit, int | float)
                and 0 < unit * max(abs(x1 - x0), abs(y1 - y0)) < MAX_SCALED_SIDE_PT
            ):
                units[number] = float(unit)
            try:
                _measure_content([stream_value(part) for part in page.contents], page.resources, sizes)
            except (OverflowError, ValueError, RecursionError) as error:
                causes[number] = str(error)
    if is_portfolio:
        raise InputError(
            f"{path}: this is a PDF portfolio, a cover sheet with other files attached. "
            "Open it in a PDF viewer, save the catalogue that it holds, and give that file."
        )
    return causes, units


def _measure_content(streams: list[PDFStream], resources: Any, sizes: dict[int | None, int]) -> int:
    """Return the unpacked size of a content, with each form counted as often as it is drawn."""
    drawn: Counter[bytes] = Counter()
    named = dict_value(dict_value(resources or {}).get("XObject", {}))
    total = FORM_BYTES
    for content in map(_unpack_content, streams):
        check_size(total := total + len(content))
        drawn.update(_DRAWS.findall(content) if named else ())
    for name, times in drawn.items():
        form = resolve1(named.get(name.decode("latin-1")))
        if isinstance(form, PDFStream) and literal_name(form.get("Subtype")) == "Form":
            if form.objid not in sizes:
                sizes[form.objid] = FORM_BYTES  # for a form that draws itself, which pdfium refuses
                try:
                    size = _measure_content([form], form.get("Resources", resources), sizes)
                finally:
                    del sizes[form.objid]
                sizes[form.objid] = size
            check_size(total := total + times * sizes[form.objid])
    return total


def _unpack_content(stream: PDFStream) -> bytes:
    data = stream.get_rawdata() or b""
    if stream.decipher and stream.objid is not None and stream.genno is not None:
        data = stream.decipher(stream.objid, stream.genno, data, stream.attrs)
    return unpack_stream(data, [literal_name(name) for name, _ in stream.get_filters()])
