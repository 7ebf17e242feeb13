import ctypes
import math

import pypdfium2 as pdfium
import pytest
from pypdfium2 import raw
from reportlab.pdfbase.pdfmetrics import stringWidth

from beltpipe.page import ocr
from support.chart_pages import falling


def draw_outlined(canvas, text, x, y, size):
    """Text as filled paths, from the glyphs of pdfium's own Helvetica."""
    document = pdfium.PdfDocument.new()
    font = raw.FPDFText_LoadStandardFont(document, b"Helvetica")
    for character in text:
        glyph, path, controls = raw.FPDFFont_GetGlyphPath(font, ord(character), size), canvas.beginPath(), []
        for k in range(raw.FPDFGlyphPath_CountGlyphSegments(glyph)):
            segment, dx, dy = (
                raw.FPDFGlyphPath_GetGlyphPathSegment(glyph, k),
                ctypes.c_float(),
                ctypes.c_float(),
            )
            raw.FPDFPathSegment_GetPoint(segment, dx, dy)
            point, kind = (x + size * dx.value, y + size * dy.value), raw.FPDFPathSegment_GetType(segment)
            if kind != raw.FPDF_SEGMENT_BEZIERTO:
                (path.moveTo if kind == raw.FPDF_SEGMENT_MOVETO else path.lineTo)(*point)
            elif len(controls := [*controls, *point]) == 6:
                path.curveTo(*controls)
                controls = []
        canvas.drawPath(path, stroke=0, fill=1)
        x += stringWidth(character, "Helvetica", size)
    raw.FPDFFont_Close(font)


@pytest.fixture
def outlined(sheet):
    graph = sheet.graph(x=(-1, 1.5), y=(0.01, 100), log_y=True)
    xs, ys = (-1, -0.5, 0, 0.5, 1, 1.5), (0.01, 0.1, 1, 10, 100)
    graph.axes(xs, ys, label=lambda _: "")
    for value in xs:
        text = f"{value:.1f}".replace(".", ",")
        draw_outlined(
            sheet.canvas, text, graph.at(value, 1)[0] - stringWidth(text, "Helvetica", 8) / 2, 438, 8
        )
    for value in ys:
        y = graph.at(0, value)[1]
        draw_outlined(sheet.canvas, "10", 128, y - 3, 8)
        draw_outlined(sheet.canvas, f"{math.log10(value):.0f}", 137.3, y + 0.5, 6)
    draw_outlined(sheet.canvas, "Speed", 268, 424, 8)
    graph.curve(lambda x: falling(x) / 9)
    return graph


@pytest.mark.skipif(not ocr.available(), reason="needs the OCR extra")
def test_labels_drawn_as_outlines_are_read_with_signs_commas_and_exponents(sheet, outlined):
    chart = sheet.chart()
    (series,) = chart.series
    assert outlined.follows(series, lambda x: falling(x) / 9)
    assert (chart.x.title, chart.warnings, chart.doubts) == ("Speed", (), ())


def test_without_ocr_the_cure_is_named(sheet, outlined, monkeypatch):
    monkeypatch.setattr(ocr, "available", lambda: False)
    found = sheet.read()
    assert not found.charts
    assert ".[ocr]" in found.problems[0]


@pytest.mark.skipif(not ocr.available(), reason="needs the OCR extra")
def test_outlined_labels_are_read_beside_axes_that_do_not_meet(sheet):
    graph, canvas = sheet.graph(), sheet.canvas
    canvas.lines([(150, 440, 410, 440), (140, 450, 140, 650)])
    for value in (0, 2, 4, 6, 8, 10):
        x, y = graph.at(value, 10 * value)
        canvas.lines([(x, 440, x, 437), (140, y, 137, y)])
        for text, right, baseline, share in ((f"{value}", x, 428, 0.5), (f"{10 * value}", 134, y - 2.8, 1)):
            draw_outlined(canvas, text, right - share * stringWidth(text, "Helvetica", 8), baseline, 8)
    graph.curve(lambda x: 10 + 7 * x, count=2)
    (series,) = sheet.chart().series
    assert graph.follows(series, lambda x: 10 + 7 * x)
