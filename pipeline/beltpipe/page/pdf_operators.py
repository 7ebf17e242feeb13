"""A quick way through a page's operators. The stock parser, which goes byte by byte, takes odd pages."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from pdfminer.pdfinterp import PDFPageInterpreter
from pdfminer.pdftypes import stream_value
from pdfminer.psparser import LIT

_END = rb"(?![^\s<>\[\]()/%])"
_TOKEN = re.compile(
    rb"([-+]?(?:\d+\.?\d*|\.\d+))" + _END
    + rb"|([A-Za-z'\"][A-Za-z*01]?[A-Za-z]?)" + _END
    + rb"|(<[0-9A-Fa-f]*>|\((?:[^()\\]|\\.)*\))"
    + rb"|(/[\w.+,-]+)" + _END
    + rb"|(<<|>>|\[|\])|(\S)",
    re.DOTALL,
)  # fmt: skip
_ESCAPE = re.compile(rb"\\([0-7]{1,3}|\r\n|.)", re.DOTALL)
_ESCAPED = {
    b"n": b"\n",
    b"r": b"\r",
    b"t": b"\t",
    b"b": b"\b",
    b"f": b"\f",
    b"\n": b"",
    b"\r": b"",
    b"\r\n": b"",
}
_INLINE_IMAGE = b"BI"
_MAX_BYTES = 4_000_000


class QuickInterpreter(PDFPageInterpreter):
    def execute(self, streams: Sequence[object]) -> None:
        contents = [stream_value(stream) for stream in streams]
        ids = {stream.objid for stream in contents if stream.objid is not None}
        if len(ids) < len(contents) or ids & self.parent_stream_ids:
            return super().execute(streams)
        data = b"\n".join(stream.get_data() for stream in contents)
        tokens = _TOKEN.findall(data) if len(data) < _MAX_BYTES else None
        if tokens is None or any(token[5] or token[1] == _INLINE_IMAGE for token in tokens):
            return super().execute(streams)
        self.stream_ids = ids
        return self._run(tokens)

    def _run(self, tokens: Sequence[tuple[bytes, ...]]) -> None:
        operators: dict[bytes, tuple[Callable[..., None] | None, int]] = {}
        stack: list[Any] = []
        outer: list[list[Any]] = []
        for number, word, string, name, bracket, _ in tokens:
            if number:
                stack.append(float(number) if b"." in number else int(number))
            elif word:
                run, count = operators.get(word) or operators.setdefault(word, self._operator(word))
                if run and len(stack) >= count:
                    self.argstack = stack  # the colour operators take theirs from here
                    run(*stack[len(stack) - count :])
                stack = []
            elif string:
                stack.append(_string(string))
            elif name:
                stack.append(LIT(name[1:].decode()))
            elif bracket in (b"[", b"<<"):
                outer.append(stack)
                stack = []
            elif outer:
                outer[-1].append(stack if bracket == b"]" else {})
                stack = outer.pop()

    def _operator(self, word: bytes) -> tuple[Callable[..., None] | None, int]:
        name = word.decode().replace("*", "_a").replace('"', "_w").replace("'", "_q")
        run = getattr(self, f"do_{name}", None)
        return run, run.__code__.co_argcount - 1 if run else 0


def _string(token: bytes) -> bytes:
    body = token[1:-1]
    if token.startswith(b"<"):
        return bytes.fromhex(body.decode() + "0" * (len(body) % 2))
    return _ESCAPE.sub(_unescaped, body) if b"\\" in body else body


def _unescaped(match: re.Match[bytes]) -> bytes:
    return bytes([int(match[1], 8) % 256]) if match[1][0] in b"01234567" else _ESCAPED.get(match[1], match[1])
