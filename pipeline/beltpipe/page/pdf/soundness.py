"""Which pages are damaged or too large, by a second reading of the file with pdfplumber.

pdfium does not tell: it draws what it can of a damaged page, and opens forms within forms until memory ends.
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

from beltpipe.page.pdf.streams import check_size, unpacked

FORM_BYTES = 512  # what opening even an empty form is taken to cost
_DRAWS = re.compile(rb"/([^\s/\[\]<>()]+)\s+Do\b")


def unsound_pages(path: Path) -> dict[int, str]:
    """The cause, by the page's number."""
    logging.getLogger("pdfminer").setLevel(logging.CRITICAL)
    causes: dict[int, str] = {}
    sizes: dict[int | None, int] = {}
    # A damaged index makes the parser raise nearly anything, and pdfium may still mend it.
    with suppress(Exception), path.open("rb") as file:
        for number, page in enumerate(PDFPage.create_pages(pdfplumber.open(file).doc), 1):
            try:
                _opened_bytes([stream_value(part) for part in page.contents], page.resources, sizes)
            except (OverflowError, ValueError, RecursionError) as error:
                causes[number] = str(error)
    return causes


def _opened_bytes(streams: list[PDFStream], resources: Any, sizes: dict[int | None, int]) -> int:
    """The size of a content, with each form counted as often as it is drawn."""
    drawn: Counter[bytes] = Counter()
    named = dict_value(dict_value(resources or {}).get("XObject", {}))
    total = FORM_BYTES
    for content in map(_content, streams):
        check_size(total := total + len(content))
        drawn.update(_DRAWS.findall(content) if named else ())
    for name, times in drawn.items():
        form = resolve1(named.get(name.decode("latin-1")))
        if isinstance(form, PDFStream) and literal_name(form.get("Subtype")) == "Form":
            if form.objid not in sizes:
                sizes[form.objid] = FORM_BYTES  # for a form that draws itself, which pdfium refuses
                try:
                    size = _opened_bytes([form], form.get("Resources", resources), sizes)
                finally:
                    del sizes[form.objid]
                sizes[form.objid] = size
            check_size(total := total + times * sizes[form.objid])
    return total


def _content(stream: PDFStream) -> bytes:
    data = stream.get_rawdata() or b""
    if stream.decipher and stream.objid is not None and stream.genno is not None:
        data = stream.decipher(stream.objid, stream.genno, data, stream.attrs)
    return unpacked(data, [literal_name(name) for name, _ in stream.get_filters()])
