"""No filter lets a small file unpack into a huge one."""

import base64
import zlib

import pytest

from beltdata import InputError
from beltpipe.page import limits
from beltpipe.page.document import open_document
from support.raw_pdf import raw_pdf, stream, typed

MIB = 2**20
WORD = typed("belt", 50, 50).encode()


def run_length(spaces):
    return b"\x81 " * (spaces // 128) + bytes([len(WORD) - 1]) + WORD + b"\x80"


def lzw(spaces):
    """Each code stands for one more space than the last, until the table is cleared."""
    codes_a_table, bits = 250, ""
    for _ in range(spaces // (codes_a_table**2 // 2)):
        bits += "".join(f"{code:09b}" for code in (256, 32, *range(258, 257 + codes_a_table)))
    bits += "".join(f"{code:09b}" for code in (256, *WORD, 257))
    return int(bits + "0" * (-len(bits) % 8), 2).to_bytes((len(bits) + 7) // 8)


def flate(spaces):
    return zlib.compress(b" " * spaces + WORD)


PACKINGS = {
    "/FlateDecode": flate,
    "/Fl": flate,
    "/Flate#44ecode": flate,
    "/LZWDecode": lzw,
    "/RunLengthDecode": run_length,
    "[/ASCII85Decode /FlateDecode]": lambda spaces: base64.a85encode(flate(spaces)) + b"~>",
    "[/AHx /LZW]": lambda spaces: lzw(spaces).hex().encode() + b">",
    "[/FlateDecode /RunLengthDecode]": lambda spaces: zlib.compress(run_length(spaces)),
}


@pytest.mark.parametrize("filters", PACKINGS)
def test_a_stream_is_read_within_the_limit_and_refused_beyond_it(tmp_path, monkeypatch, filters):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", MIB)
    small, large = (
        raw_pdf(tmp_path / name, stream(PACKINGS[filters](spaces), f"/Filter {filters}"))
        for name, spaces in (("small.pdf", MIB // 2), ("large.pdf", 2 * MIB))
    )
    assert [word.text for word in open_document(small).page(1).words] == ["belt"]
    with pytest.raises(InputError, match=r"large.pdf: .* limit of 1 MiB"):
        open_document(large)


def test_a_filter_that_is_named_elsewhere_stops_its_page(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", MIB)
    path = raw_pdf(tmp_path / "a.pdf", stream(flate(2 * MIB), "/Filter 5 0 R"), "/FlateDecode")
    assert "limit of 1 MiB" in open_document(path).page(1).problems[0]
