"""Unpacking a PDF's streams within a limit, since neither PDF library sets one."""

import io
import math
import mmap
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from beltdata.errors import InputError
from beltpipe.page import limits

_STREAM = re.compile(rb">>\s*stream\r?\n")
_FILTERS = re.compile(r"/Filter\s*(\[[^\]]*\]|/\w+)")
_DICTIONARY_BYTES = 2048
_ZLIB_HEADER_BYTES = 2
_LOOSE_END_BYTES = 16  # viewers put up with a wrong checksum or a missing end
_PIECE_BYTES = 2**14


def check_streams(path: Path) -> None:
    """Refuse a file with a stream that unpacks beyond the limit, before any library opens it."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        at = 0
        while found := _STREAM.search(content, at):
            filters = _list_filters(content[max(at, found.start() - _DICTIONARY_BYTES) : found.start()])
            at = end if (end := content.find(b"endstream", found.end())) >= 0 else len(content)
            most_bytes = (at - found.end()) * math.prod(_UNPACKERS[name].most_gain for name in filters)
            if most_bytes > limits.MAX_UNPACKED_BYTES:
                try:
                    with suppress(ValueError):  # encrypted, or damaged: its page will say which
                        unpack_stream(content[found.end() : at], filters)
                except OverflowError as error:
                    raise InputError(f"{path}: {error}. Print it to a new PDF.") from None


def _list_filters(before: bytes) -> list[str]:
    """A picture's last filter gives its pixels, which have a limit of their own."""
    dictionary = before.rpartition(b" obj")[2].decode("latin-1")
    dictionary = re.sub(r"#([0-9a-fA-F]{2})", lambda code: chr(int(code[1], 16)), dictionary)
    names = re.findall(r"\w+", found[1]) if (found := _FILTERS.search(dictionary)) else []
    is_picture = re.search(r"/Subtype\s*/Image", dictionary)
    return [name for name in names[: -1 if is_picture else None] if name in _UNPACKERS]


def unpack_stream(data: bytes, filters: Sequence[str]) -> bytes:
    """Decode a stream. Raise OverflowError beyond the limit, and ValueError for damage."""
    for name in filters:
        if name not in _UNPACKERS:
            raise ValueError(f"its content is packed in an unknown way, {name}")
        output = io.BytesIO()
        for piece in _UNPACKERS[name].pieces(data):
            output.write(piece)
            check_size(output.tell())
        data = output.getvalue()
    return data


def check_size(size_bytes: int) -> None:
    if size_bytes > limits.MAX_UNPACKED_BYTES:
        raise OverflowError(f"a part of it unpacks beyond the limit of {limits.MAX_UNPACKED_BYTES >> 20} MiB")


def _flate(data: bytes) -> Iterator[bytes]:
    inflater = zlib.decompressobj(-zlib.MAX_WBITS)
    end = max(len(data) - _LOOSE_END_BYTES, _ZLIB_HEADER_BYTES)
    try:
        for start in range(_ZLIB_HEADER_BYTES, end, _PIECE_BYTES):
            yield inflater.decompress(data[start : min(start + _PIECE_BYTES, end)])
    except zlib.error:
        raise ValueError("its content is damaged") from None
    with suppress(zlib.error):
        yield inflater.decompress(data[end:])


def _lzw(data: bytes) -> Iterator[bytes]:
    from pdfminer.lzw import LZWDecoder

    return LZWDecoder(io.BytesIO(data)).run()


def _run_length(data: bytes) -> Iterator[bytes]:
    end_mark, at = 128, 0
    while at < len(data) and (count := data[at]) != end_mark:
        length, times = (count + 1, 1) if count < end_mark else (1, 257 - count)
        yield data[at + 1 : at + 1 + length] * times
        at += 1 + length


def _ascii85(data: bytes) -> Iterator[bytes]:
    from pdfminer.ascii85 import ascii85decode

    yield ascii85decode(data)


def _ascii_hex(data: bytes) -> Iterator[bytes]:
    from pdfminer.ascii85 import asciihexdecode

    yield asciihexdecode(data)


class _Unpacker(NamedTuple):
    pieces: Callable[[bytes], Iterator[bytes]]
    most_gain: int


# All the standard's filters but those for pictures, by their long and short names.
_UNPACKERS = {
    **dict.fromkeys(("FlateDecode", "Fl"), _Unpacker(_flate, 1032)),
    **dict.fromkeys(("LZWDecode", "LZW"), _Unpacker(_lzw, 2731)),
    **dict.fromkeys(("RunLengthDecode", "RL"), _Unpacker(_run_length, 64)),
    **dict.fromkeys(("ASCII85Decode", "A85"), _Unpacker(_ascii85, 4)),
    **dict.fromkeys(("ASCIIHexDecode", "AHx"), _Unpacker(_ascii_hex, 1)),
    "Crypt": _Unpacker(lambda data: iter([data]), 1),
}
