"""Text files in the encodings and line ends that people, Windows and spreadsheets save them with."""

import codecs
import io
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from beltdata.errors import InputError

MAX_TEXT_BYTES = 64 * 2**20
MAX_LINE_CHARACTERS = 2**20
CHUNK_BYTES = 2**16
WESTERN = "cp1252"
BYTE_ORDER_MARKS = (
    (b"\xef\xbb\xbf", "utf-8-sig"),
    (b"\xff\xfe\0\0", "utf-32"),
    (b"\0\0\xfe\xff", "utf-32"),
    (b"\xff\xfe", "utf-16"),
    (b"\xfe\xff", "utf-16"),
)
BINARY_STARTS = {b"PK\3\4": "a workbook or a zip", b"\xd0\xcf\x11\xe0": "a workbook", b"%PDF": "a PDF"}
# What another code page looks like in Windows-1252, and a western word does not: a run of accented
# letters, a sign that no western text uses, or a sign between letters.
_GARBLED = re.compile(
    r"[À-ÿ]{4}|\b[À-ÿ]{3}\b|[ƒˆ˜¤¦¨¬¯¸]|[£¥][^\W\d]|[^\W\d](?:(?<!\bm)³|[¡¢§©«±¶¹»¼½¾¿‚„†‡‰‹›“”•])[^\W\d]"
)


class NotTextError(InputError):
    """The bytes fit none of the encodings that were tried."""


def read_text(path: str | os.PathLike[str], max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The file's text with LF line ends, from UTF-8, UTF-16 or Windows-1252."""
    name = os.fspath(path)
    with _open_binary(name) as file:
        return decode(_read_limited(file, name, max_bytes), name)


def decode(content: bytes, name: str) -> str:
    text = content.decode(_detect_encoding(io.BytesIO(content), name))
    return _strip_byte_order_mark(text.replace("\r\n", "\n").replace("\r", "\n"))


@contextmanager
def open_text(name: str, encoding: str | None = None) -> Iterator[io.TextIOWrapper]:
    """For `lines_of`, which can then go through a file of any size, more than once."""
    with _open_binary(name) as file:
        is_pipe = not stat.S_ISREG(os.fstat(file.fileno()).st_mode)
        source = io.BytesIO(_read_limited(file, name, MAX_TEXT_BYTES)) if is_pipe else file
        with io.TextIOWrapper(source, _detect_encoding(source, name, encoding)) as text:
            yield text


def lines_of(text: io.TextIOWrapper, name: str) -> Iterator[str]:
    text.seek(0)
    while line := text.readline(MAX_LINE_CHARACTERS):
        if len(line) == MAX_LINE_CHARACTERS:
            raise InputError(f"{name} has a line of over {MAX_LINE_CHARACTERS} characters. Shorten it.")
        yield _strip_byte_order_mark(line)


def looks_garbled(western_text: str) -> bool:
    return bool(_GARBLED.search(western_text))


def _open_binary(name: str) -> BinaryIO:
    try:
        return open(name, "rb")
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}. Give the path of a readable text file.") from None


def _read_limited(file: BinaryIO, name: str, max_bytes: int) -> bytes:
    if os.fstat(file.fileno()).st_size > max_bytes or len(content := file.read(max_bytes + 1)) > max_bytes:
        raise InputError(f"{name} is over the limit of {max_bytes / 2**20:g} MB for a text file. Split it.")
    return content


def _strip_byte_order_mark(text: str) -> str:
    return text.lstrip("\ufeff").rstrip("\x1a")


def _detect_encoding(file: BinaryIO, name: str, stated: str | None = None) -> str:
    head = file.read(CHUNK_BYTES)
    if kind := BINARY_STARTS.get(head[:4]):
        raise InputError(f"{name} is {kind}, not text. Save it as text, such as CSV.")
    if stated:
        try:
            io.TextIOWrapper(io.BytesIO(), stated)
        except LookupError:
            raise InputError(f"{stated[:40]} is not an encoding. Name one such as cp1250.") from None
    likely = _likely_encodings(head, stated)
    for encoding in likely:
        if _decodes(file, encoding):
            return encoding
    tried = stated if likely == (stated,) else "UTF-8, UTF-16 or Windows-1252"
    raise NotTextError(f"{name} is not text in {tried}. Save it as UTF-8.")


def _likely_encodings(head: bytes, stated: str | None) -> tuple[str, ...]:
    for mark, encoding in BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return (encoding,)
    if stated:
        return (stated,)
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:  # Latin letters in UTF-16: every other byte is zero
        return ("utf-16-le" if odd > even else "utf-16-be",)
    return ("utf-8", WESTERN)


def _decodes(file: BinaryIO, encoding: str) -> bool:
    file.seek(0)
    try:
        chunks = codecs.iterdecode(iter(lambda: file.read(CHUNK_BYTES), b""), encoding)
        return not any("\0" in chunk for chunk in chunks)
    except UnicodeError:
        return False
