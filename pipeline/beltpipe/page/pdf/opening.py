"""Opening a PDF, with a one-line error for each way in which that fails."""

from pathlib import Path

import pypdfium2 as pdfium

from beltdata.errors import InputError
from beltpipe.page import limits
from beltpipe.page.pdf.streams import check_streams

POINTS_PER_INCH = 72
_MARKER_WINDOW_BYTES = 2048


def check_file(path: Path) -> None:
    """Refuse a missing, empty or oversized document."""
    if not path.is_file():
        cause = "is a folder" if path.is_dir() else "does not exist"
        raise InputError(f"{path}: {cause}. Give the path of a document.")
    size_bytes = path.stat().st_size
    if size_bytes == 0:
        raise InputError(f"{path}: the file is empty. Download or copy it again.")
    if size_bytes > limits.MAX_DOCUMENT_BYTES:
        limit_mib = limits.MAX_DOCUMENT_BYTES // 1024**2
        raise InputError(f"{path}: the file is over the limit of {limit_mib} MiB. Split it.")


def is_pdf(path: Path) -> bool:
    with path.open("rb") as file:
        return b"%PDF-" in file.read(_MARKER_WINDOW_BYTES)


def open_pdf(path: Path) -> pdfium.PdfDocument:
    check_file(path)
    if not is_pdf(path):
        raise InputError(f"{path}: this is not a PDF (it has no PDF header). Export or print it to PDF.")
    check_streams(path)
    try:
        document = pdfium.PdfDocument(path)
    except pdfium.PdfiumError as error:
        if "password" in str(error).lower() or "security" in str(error).lower():
            raise InputError(f"{path}: the PDF is encrypted. Save a copy without the password.") from None
        raise InputError(f"{path}: the PDF is truncated or damaged. Download or copy it again.") from None
    if len(document) > limits.MAX_PAGES:
        raise InputError(f"{path}: {len(document)} pages is over the limit of {limits.MAX_PAGES}. Split it.")
    if document.get_formtype() == pdfium.raw.FORMTYPE_ACRO_FORM:
        document.init_forms()
    return document
