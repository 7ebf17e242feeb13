"""Pages whose words are partly typed, partly outlined and partly pictured, and signs that are drawn."""

from pathlib import Path

import numpy as np
import pytest
import reportlab
from PIL import Image, ImageDraw, ImageFont
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics, ttfonts
from reportlab.pdfgen.canvas import Canvas
from skimage.measure import find_contours

from beltpipe.page import boxes, ocr
from beltpipe.page.document import open_document
from beltpipe.page.doubts import TextDoubt
from beltpipe.page.model import Word
from beltpipe.page.pixels.merging import merge_words
from support.raw_pdf import raw_pdf, stream, typed

needs_ocr = pytest.mark.skipif(not ocr.available(), reason="needs the extra [ocr]")
VERA = Path(reportlab.__file__).with_name("fonts") / "Vera.ttf"
pdfmetrics.registerFont(ttfonts.TTFont("Vera", VERA))
ROWS = [["Width", "Load", "Mass"], ["10", "625", "0.03"], ["15", "950", "0.05"], ["25", "1700", "0.68"]]


def write(canvas, text, x, y):
    """What stands in braces is outlined, and what stands in brackets is a picture."""
    for part in text.replace("{", "|{").replace("[", "|[").replace("}", "|").replace("]", "|").split("|"):
        letters = part.lstrip("{[")
        width = pdfmetrics.stringWidth(letters, "Vera", 9)
        picture = Image.new("L", (round(width * 16), 192), 255)
        ImageDraw.Draw(picture).text((0, 144), letters, 0, ImageFont.truetype(VERA, 144), anchor="ls")
        if part.startswith("{"):
            path = canvas.beginPath()
            for contour in find_contours(np.pad(picture, 1, constant_values=255), 128):
                first, *others = (contour[:, ::-1] * (1, -1) / 16 + (x, y + 9)).tolist()
                path.moveTo(*first)
                for point in others:
                    path.lineTo(*point)
            canvas.drawPath(path, stroke=0, fill=1)
        elif part.startswith("["):
            canvas.drawImage(ImageReader(picture), x, y - 3, width, 12)
        else:
            canvas.setFont("Vera", 9)
            canvas.drawString(x, y, letters)
        x += width


def drawn(path, rows, draw=lambda canvas: None):
    canvas = Canvas(str(path), (400, 300))
    write(canvas, "Loads of open belts with steel cords, for each of the standard widths", 50, 280)
    for k, row in enumerate(rows):
        for column, text in enumerate(row):
            write(canvas, text, 50 + 100 * column, 250 - 16 * k)
    draw(canvas)
    canvas.save()
    return open_document(path).lettered_page(1)


def lines(page):
    rows = [[word for word in page.words if abs(word.y - 47.5 - 16 * k) < 4] for k in range(6)]
    return [" ".join(word.text for word in sorted(row, key=lambda word: word.x0)) for row in rows if row]


@needs_ocr
def test_one_word_may_be_typed_outlined_and_pictured(tmp_path):
    rows = [
        ["Wi{dth}", "{Rated load}", "Mass"],
        ROWS[1],
        ["{15}", "[950]", "0.05"],
        ["25", "17[00]", "0.{6}8"],
    ]
    page = drawn(tmp_path / "a.pdf", [*rows, ["{50}", "{3550}", "{-0.16}"]])
    assert lines(page) == [
        "Width Rated load Mass",
        "10 625 0.03",
        "15 950 0.05",
        "25 1700 0.68",
        "50 3550 -0.16",
    ]
    assert (page.marks, page.shapes, [word.doubts for word in page.words if word.doubts]) == ([], [], [])


def test_without_ocr_an_outlined_digit_is_unread_ink(tmp_path, monkeypatch):
    monkeypatch.setattr(ocr, "available", lambda: False)
    (mark,) = drawn(tmp_path / "a.pdf", [*ROWS[:3], ["25", "1700", "0.{6}8"]]).marks
    assert boxes.encloses((258, 90, 265, 99), mark)


def test_a_typed_part_that_ocr_does_not_find_is_a_doubt_with_the_words_box():
    read = Word("0.88", 50, 40, 70, 50, 9, ocr=True)
    (word,) = merge_words([Word("0.6", 50, 40, 64, 50, 9)], [read], boxes.as_rows([(65, 41, 70, 48)]))
    assert [(doubt.kind, doubt.bbox) for doubt in word.doubts] == [(TextDoubt.OCR, (50, 40, 70, 50))]


def test_drawn_dots_squares_ticks_and_crosses_are_values(tmp_path):
    def draw(canvas):
        canvas.circle(160, 237, 3, stroke=0, fill=1)
        canvas.circle(260, 237, 3)
        canvas.lines([(156, 221, 159, 218), (159, 218, 164, 225), (257, 218, 263, 224), (257, 224, 263, 218)])
        canvas.rect(157, 202, 6, 6, stroke=0, fill=1)
        canvas.setFillGray(0.87)
        canvas.circle(260, 205, 3, stroke=0, fill=1)

    page = drawn(tmp_path / "a.pdf", [ROWS[0], ["10"], ["15"], ["25"]], draw)
    assert (lines(page)[1:], page.marks) == (["10 ● ○", "15 ✓ ✗", "25 ■ ●"], [])


def test_bullets_and_the_markers_of_a_scatter_plot_are_no_values(tmp_path):
    def draw(canvas):
        for k in range(4):
            canvas.circle(38, 253 - 16 * k, 1.8, stroke=0, fill=1)
            canvas.circle(110 + 37 * k, 60 + 23 * k, 3, stroke=0, fill=1)

    assert [word.text for word in drawn(tmp_path / "a.pdf", ROWS, draw).words if word.ocr] == ["•"] * 4


@pytest.mark.parametrize(
    ("after", "text"),
    [
        (typed("+0.2", 61, 254, 6) + typed("-0.1", 61, 248, 6), "12 +0.2 -0.1"),
        (typed("-0.1", 61, 248, 6) + typed("0", 61, 254, 6), "12 0 -0.1"),
        (typed("+ 0,2", 63, 255) + typed("- 0,1", 63, 245), "12 +0,2 -0,1"),
        (typed("+0.5", 61, 254, 6), "12 +0.5"),
        (typed("-3", 61, 254, 6), "12⁻³"),
    ],
)
def test_stacked_limits_follow_their_number_as_plain_text(tmp_path, after, text):
    page = open_document(raw_pdf(tmp_path / "a.pdf", typed("12", 50, 250) + after)).page(1)
    assert [word.text for word in page.words] == [text]


def test_a_type_3_font_may_draw_a_hyphen_for_code_32_and_nothing_for_another(tmp_path):
    glyphs = [stream("400 0 0 0 400 300 d1 80 230 240 70 re f"), stream("300 0 0 0 0 0 d1")]
    font = (
        "<</Type/Font/Subtype/Type3/FontBBox[0 0 1000 1000]/FontMatrix[.001 0 0 .001 0 0]"
        "/FirstChar 31/LastChar 32/Widths[300 400]"
        "/CharProcs<</g1 5 0 R/g2 6 0 R>>/Encoding<</Differences[31/g2/g1]>>>>"
    )
    shown = zip("FTFTF", ("WB", " ", "A", r"\037", "68"), strict=True)
    content = "BT 50 250 Td " + "".join(f"/{name} 10 Tf ({text}) Tj " for name, text in shown) + "ET"
    fonts = f"<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>/T {font}"
    page = open_document(raw_pdf(tmp_path / "a.pdf", content, *glyphs, font=fonts)).page(1)
    assert [(word.text, word.doubts) for word in page.words] == [("WB-A", ()), ("68", ())]
