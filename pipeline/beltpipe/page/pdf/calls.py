"""pdfium's public C functions that run once for each character or point, taking plain addresses.

pypdfium2's typed pointers cost several times as much as such a call itself.
"""

import ctypes
from collections.abc import Sequence
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pypdfium2 import raw

_TYPES = {"p": ctypes.c_void_p, "i": ctypes.c_int, "f": ctypes.c_float, "n": ctypes.c_size_t}
# One buffer takes all answers, so that the pointers into it are made only once. pdfium's lock guards it.
_BATCH_SIZE = 512
_ANSWERS = (ctypes.c_double * 4 * _BATCH_SIZE)()
_ANSWER_POINTERS = [[ctypes.byref(row, 8 * column) for row in _ANSWERS] for column in range(4)]


def _bind(function: Any, signature: str) -> Any:
    """The first letter is the result's type, and the rest the arguments'. The call keeps the GIL."""
    return ctypes.cast(function, ctypes.PYFUNCTYPE(*(_TYPES[letter] for letter in signature)))


def _bind_untyped(function: Any, result: str) -> Any:
    """Twice as quick again, since no argument is converted. Pointers must come from `ctypes.byref`."""
    bound = _bind(function, result)
    bound.argtypes = None
    return bound


page_object = _bind(raw.FPDFPage_GetObject, "ppi")
form_object = _bind(raw.FPDFFormObj_GetObject, "ppn")
form_size = _bind(raw.FPDFFormObj_CountObjects, "ip")
kind_of = _bind(raw.FPDFPageObj_GetType, "ip")
matrix_of = _bind(raw.FPDFPageObj_GetMatrix, "ipp")
bounds_of = _bind(raw.FPDFPageObj_GetBounds, "ippppp")
set_active = _bind(raw.FPDFPageObj_SetIsActive, "ipi")
fill_colour = _bind(raw.FPDFPageObj_GetFillColor, "ippppp")
stroke_colour = _bind(raw.FPDFPageObj_GetStrokeColor, "ippppp")
stroke_width = _bind(raw.FPDFPageObj_GetStrokeWidth, "ipp")
dash_count = _bind(raw.FPDFPageObj_GetDashCount, "ip")
dash_array = _bind(raw.FPDFPageObj_GetDashArray, "ippn")
mark_count = _bind(raw.FPDFPageObj_CountMarks, "ip")
mark_at = _bind(raw.FPDFPageObj_GetMark, "ppn")
mark_name = _bind(raw.FPDFPageObjMark_GetName, "ippnp")
remove_mark_entry = _bind(raw.FPDFPageObjMark_RemoveParam, "ippp")
clip_of = _bind(raw.FPDFPageObj_GetClipPath, "pp")
clip_count = _bind(raw.FPDFClipPath_CountPaths, "ip")
clip_size = _bind(raw.FPDFClipPath_CountPathSegments, "ipi")
clip_segment = _bind(raw.FPDFClipPath_GetPathSegment, "ppii")
draw_mode = _bind(raw.FPDFPath_GetDrawMode, "ippp")
path_size = _bind(raw.FPDFPath_CountSegments, "ip")
path_segment = _bind(raw.FPDFPath_GetPathSegment, "ppi")
segment_point = _bind(raw.FPDFPathSegment_GetPoint, "ippp")
segment_kind = _bind(raw.FPDFPathSegment_GetType, "ip")
segment_closes = _bind(raw.FPDFPathSegment_GetClose, "ip")
picture_size = _bind(raw.FPDFImageObj_GetImagePixelSize, "ippp")
font_of = _bind(raw.FPDFTextObj_GetFont, "pp")
font_size = _bind(raw.FPDFTextObj_GetFontSize, "ipp")
font_name = _bind(raw.FPDFFont_GetBaseFontName, "nppn")
font_family = _bind(raw.FPDFFont_GetFamilyName, "nppn")
font_is_embedded = _bind(raw.FPDFFont_GetIsEmbedded, "ip")
glyph_width = _bind(raw.FPDFFont_GetGlyphWidth, "ipifp")
char_code = _bind_untyped(raw.FPDFText_GetUnicode, "i")
char_object = _bind_untyped(raw.FPDFText_GetTextObject, "p")
char_is_made_up = _bind_untyped(raw.FPDFText_IsGenerated, "i")
char_is_unmapped = _bind_untyped(raw.FPDFText_HasUnicodeMapError, "i")
char_origin = _bind_untyped(raw.FPDFText_GetCharOrigin, "i")
char_ink = _bind_untyped(raw.FPDFText_GetCharBox, "i")
char_cell = _bind(raw.FPDFText_GetLooseCharBox, "ipip")


def address(handle: Any) -> int:
    return ctypes.cast(handle, ctypes.c_void_p).value or 0


def call_for_rows(
    function: Any, *inputs: Sequence[Any], columns: int, kind: type, is_struct: bool = False
) -> NDArray[Any]:
    """Call a function that answers through pointers for each input. Return its answers as rows."""
    table: NDArray[Any] = np.zeros((len(inputs[0]), columns), kind)
    start, step = table.ctypes.data, columns * table.itemsize
    outputs = [
        range(start + column * table.itemsize, start + table.nbytes, step)
        for column in range(1 if is_struct else columns)
    ]
    list(map(function, *inputs, *outputs))
    return table


def call_for_characters(function: Any, text_page: Any, places: list[int], columns: int) -> NDArray[Any]:
    """Call an untyped function that answers with doubles for each character. Return its answers as rows."""
    table = np.empty((len(places), columns))
    for start in range(0, len(places), _BATCH_SIZE):
        batch = places[start : start + _BATCH_SIZE]
        list(map(function, repeat(text_page), batch, *_ANSWER_POINTERS[:columns]))
        table[start : start + _BATCH_SIZE] = np.asarray(_ANSWERS)[: len(batch), :columns]
    return table


def read_colours(function: Any, handles: Sequence[int]) -> list[str | None]:
    """Return each object's colour as #rrggbb, or None if it is transparent. A pattern is black."""
    faintest_alpha = 8
    found = call_for_rows(function, handles, columns=4, kind=np.uint32).tolist()
    return [
        f"#{red:02x}{green:02x}{blue:02x}"
        if alpha >= faintest_alpha or (not alpha and not function(handle, *[ctypes.addressof(_ANSWERS)] * 4))
        else None
        for handle, (red, green, blue, alpha) in zip(handles, found, strict=True)
    ]
