"""An edition's document: which file it is, its hash, and opening it."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from beltdata.errors import InputError
from beltdata.text.delimited import read_text
from beltpipe.page import cache
from beltpipe.page.pdf import check_file, is_pdf
from beltpipe.paths import PDF_NAME, TRANSCRIPT_NAME, Edition
from beltpipe.specs.edition import check_pdf, decimal_mark, load_catalogue, load_edition
from beltpipe.specs.settled import load_settled
from beltpipe.stages.extract.sources.document import DocumentSource, Wanted
from beltpipe.stages.extract.sources.transcript import Transcript, read_lines, read_workbook

WORKBOOK_NAME = "catalogue.xlsx"
# The first of these that an edition's folder holds is its document.
DOCUMENT_NAMES = (PDF_NAME, WORKBOOK_NAME, TRANSCRIPT_NAME)
_TEXT_SUFFIXES = (".txt", ".tsv", ".csv", ".md")


@dataclass(frozen=True)
class SourceRecord:
    catalogue: str
    maker: str
    title: str
    edition: str
    document: str
    kind: str
    sha256: str


def sha256_of(path: Path) -> str:
    """A text's hash is that of its UTF-8 with LF line ends, however it was saved."""
    if path.suffix.lower() in _TEXT_SUFFIXES:
        return hashlib.sha256(read_text(path).encode()).hexdigest()
    return cache.sha256_of(path)


def document_name(file: Path) -> str:
    """The name under which `file` is stored."""
    check_file(file)
    if file.suffix.lower() in _TEXT_SUFFIXES and not is_pdf(file):
        return TRANSCRIPT_NAME
    return WORKBOOK_NAME if file.suffix.lower() == ".xlsx" else PDF_NAME


def open_document(file: Path, name: str, mark: str = ".") -> DocumentSource:
    if name == PDF_NAME:
        from beltpipe.stages.extract.sources.pdf import PdfSource

        return PdfSource(file)
    return Transcript(read_workbook(file, mark) if name == WORKBOOK_NAME else read_lines(file))


def open_source(edition: Edition, tables: Sequence[Wanted]) -> tuple[SourceRecord, DocumentSource]:
    check_pdf(edition)
    spec = load_catalogue(edition)
    about = (edition.catalogue, spec.maker, spec.title, edition.label)
    if edition.pdf.exists():
        from beltpipe.stages.extract.sources.pdf import PdfSource

        source = PdfSource(edition.pdf, tables, load_edition(edition).pointed_boxes, load_settled(edition))
        return SourceRecord(*about, PDF_NAME, "pdf", sha256_of(edition.pdf)), source
    for file in filter(Path.exists, (edition.folder / name for name in DOCUMENT_NAMES)):
        record = SourceRecord(*about, file.name, "transcript", sha256_of(file))
        return record, open_document(file, file.name, decimal_mark(edition))
    if stray := sorted(edition.folder.glob("*.[pP][dD][fF]")):
        raise InputError(f"{edition.shown(stray[0])} is not read under that name. Rename it to {PDF_NAME}.")
    return SourceRecord(*about, "", "files", ""), Transcript([])
