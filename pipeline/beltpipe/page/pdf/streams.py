"""Refusing a PDF that unpacks beyond the limit, since neither PDF library sets one."""

import mmap
import re
import zlib
from pathlib import Path

from beltdata.errors import InputError
from beltpipe.page import limits

_STREAM = re.compile(rb">>\s*stream\r?\n")
_MAX_DEFLATE_RATIO = 1032
_DICTIONARY_BYTES = 512


def check_streams(path: Path) -> None:
    """Looks at the Flate streams that could be too large. An image has its own limit, in pixels."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        at = 0
        while found := _STREAM.search(content, at):
            start, dictionary_end = found.end(), found.start()
            dictionary = content[max(at, dictionary_end - _DICTIONARY_BYTES) : dictionary_end].rpartition(
                b" obj"
            )[2]
            at = end if (end := content.find(b"endstream", start)) >= 0 else len(content)
            layers = 0 if re.search(rb"/Subtype\s*/Image", dictionary) else dictionary.count(b"/FlateDecode")
            could_be = layers and (at - start) * _MAX_DEFLATE_RATIO**layers > limits.MAX_UNPACKED_BYTES
            if could_be and _is_too_large(content[start:at], layers):
                limit_mib = limits.MAX_UNPACKED_BYTES // 1024**2
                raise InputError(
                    f"{path}: a part of it unpacks beyond the limit of {limit_mib} MiB. "
                    "Print it to a new PDF."
                )


def _is_too_large(data: bytes, layers: int) -> bool:
    for _ in range(layers):
        try:
            data = zlib.decompressobj().decompress(data, limits.MAX_UNPACKED_BYTES + 1)
        except zlib.error:  # encrypted, or damaged: the readers will say which
            return False
        if len(data) > limits.MAX_UNPACKED_BYTES:
            return True
    return False
