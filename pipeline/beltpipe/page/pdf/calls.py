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


def _bind(function: Any, signature: str) -> Any:
    """The first letter is the result's type, and the rest the arguments'. The call keeps the GIL."""
    return ctypes.cast(function, ctypes.PYFUNCTYPE(*(_TYPES[letter] for letter in signature)))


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
char_code = _bind(raw.FPDFText_GetUnicode, "ipi")
char_object = _bind(raw.FPDFText_GetTextObject, "ppi")
char_is_made_up = _bind(raw.FPDFText_IsGenerated, "ipi")
char_is_unmapped = _bind(raw.FPDFText_HasUnicodeMapError, "ipi")
char_origin = _bind(raw.FPDFText_GetCharOrigin, "ipipp")
char_ink = _bind(raw.FPDFText_GetCharBox, "ipipppp")
char_cell = _bind(raw.FPDFText_GetLooseCharBox, "ipip")


def address(handle: Any) -> int:
    return ctypes.cast(handle, ctypes.c_void_p).value or 0


def call_for_rows(
    function: Any, *inputs: Sequence[int] | int, columns: int, kind: type, is_struct: bool = False
) -> NDArray[Any]:
    """Call a function that answers through pointers for each input. Return its answers as rows."""
    count = min(len(each) for each in inputs if not isinstance(each, int))
    table: NDArray[Any] = np.zeros((count, columns), kind)
    start, step = table.ctypes.data, columns * table.itemsize
    outputs = [
        range(start + column * table.itemsize, start + table.nbytes, step)
        for column in range(1 if is_struct else columns)
    ]
    list(map(function, *(repeat(each) if isinstance(each, int) else each for each in inputs), *outputs))
    return table


def read_colours(function: Any, handles: Sequence[int]) -> list[str | None]:
    """Return each object's colour as #rrggbb, or None if it is transparent. A pattern is black."""
    faintest_alpha = 8
    found = call_for_rows(function, handles, columns=4, kind=np.uint32).tolist()
    return [
        f"#{red:02x}{green:02x}{blue:02x}"
        if alpha >= faintest_alpha or (not alpha and not function(handle, *[_SCRAP_AT] * 4))
        else None
        for handle, (red, green, blue, alpha) in zip(handles, found, strict=True)
    ]


_SCRAP = ctypes.c_uint()
_SCRAP_AT = ctypes.addressof(_SCRAP)
