"""Opening and closing documents, and files that leave something to their viewer."""

import threading

import numpy as np
import pypdfium2 as pdfium
import pytest
from PIL import ImageFont
from reportlab.pdfbase import cidfonts, pdfmetrics
from reportlab.pdfgen.canvas import Canvas

from beltdata.errors import InputError
from beltpipe.page.document import close_documents, open_document
from beltpipe.page.pdf import glyph_bitmaps, handles, substitution
from support.raw_pdf import raw_pdf, stream, typed

CYRILLIC = (
    "<</Type/Font/Subtype/TrueType/BaseFont/ArialMT/FirstChar 1/LastChar 99/FontDescriptor<</Flags 32>>"
    f"/Widths[{'660 ' * 99}]/Encoding<</BaseEncoding/WinAnsiEncoding/Differences[1/afii10018/afii10019]>>>>"
)


def has_cyrillic_font():
    for name in ("LiberationSans-Regular.ttf", "DejaVuSans.ttf", "Arial.ttf", "arial.ttf"):
        try:
            return bool(ImageFont.truetype(name))
        except OSError:
            continue
    return False


def texts(path):
    return [word.text for word in open_document(path).page(1).words]


def is_inked(path, box):
    return np.asarray(open_document(path).view(1, box).image).min() < 128


@pytest.mark.skipif(not has_cyrillic_font(), reason="needs a font with Cyrillic letters")
def test_text_in_a_font_that_is_not_embedded_is_read_and_drawn_unless_it_is_covered(tmp_path):
    content = typed(r"\2(\1) 25", 50, 250) + typed(r"\1\1", 50, 200) + "1 g 40 190 60 30 re f"
    path = raw_pdf(tmp_path / "a.pdf", content, font=CYRILLIC)
    assert is_inked(path, (50, 42, 55, 50))
    page = open_document(path).page(1)
    assert [(word.text, word.doubts) for word in page.words] == [("В(Б)", ()), ("25", ())]
    assert not page.problems


def test_with_no_font_to_stand_in_the_text_is_unread_ink_and_a_problem(tmp_path, monkeypatch):
    monkeypatch.setattr(substitution, "_SANS", {})
    path = raw_pdf(tmp_path / "a.pdf", typed(r"\2 30", 50, 250), font=CYRILLIC)
    if (page := open_document(path).page(1)).words[0].text == "В":
        pytest.skip("this machine has Arial")
    assert "neither embedded nor installed" in page.problems[0]
    assert [round(mark[0]) for mark in page.marks] == [50]


def test_the_reference_glyphs_do_not_take_the_fonts_of_the_page_that_is_being_read(monkeypatch):
    monkeypatch.setattr(glyph_bitmaps, "_FONTS", {"Helvetica": b"Qe1"})
    usual = [ink.tolist() for _, ink, _ in glyph_bitmaps._render_samples()]
    with substitution.substituting_fonts():
        assert [ink.tolist() for _, ink, _ in glyph_bitmaps._render_samples()] == usual


def test_chinese_in_a_font_that_is_not_embedded_is_read_and_takes_up_ink(tmp_path):
    pdfmetrics.registerFont(cidfonts.UnicodeCIDFont("STSong-Light"))
    canvas = Canvas(str(path := tmp_path / "a.pdf"), (400, 300))
    canvas.setFont("STSong-Light", 12)
    canvas.drawString(50, 250, "带宽：25 mm")
    canvas.save()
    page = open_document(path).page(1)
    assert [(word.text, word.doubts) for word in page.words] == [("带宽：25", ()), ("mm", ())]
    assert is_inked(path, (50, 40, 62, 50))


@pytest.mark.parametrize("unit", [20, 75])
def test_a_page_with_a_user_unit_reads_as_one_in_points(tmp_path, unit):
    content = typed("Speed 100", 50, 250) + typed("Rating 79", 50, 238) + "0.5 w 40 230 m 200 230 l S"
    plain = open_document(raw_pdf(tmp_path / "plain.pdf", content)).page(1)
    shrunk = f"{1 / unit:.8f} 0 0 {1 / unit:.8f} 0 0 cm {content}"
    entries = f"/UserUnit {unit}/CropBox[0 0 {400 / unit:.8f} {300 / unit:.8f}]"
    page = open_document(raw_pdf(tmp_path / "scaled.pdf", shrunk, page=entries)).page(1)
    assert [word.text for word in page.words] == ["Speed", "100", "Rating", "79"]
    assert np.allclose([w.box for w in page.words], [w.box for w in plain.words], atol=0.05)
    assert np.allclose([page.box, page.shapes[0].hull], [plain.box, plain.shapes[0].hull], atol=0.05)


def test_a_portfolio_is_refused_but_a_file_with_an_attachment_is_not(tmp_path):
    held = stream(raw_pdf(tmp_path / "inner.pdf", typed("belt", 50, 250)).read_bytes())
    names = "/Names<</EmbeddedFiles<</Names[(a.pdf)<</Type/Filespec/F(a.pdf)/EF<</F 5 0 R>>>>]>>>>"
    assert texts(raw_pdf(tmp_path / "a.pdf", typed("cover", 50, 250), held, catalog=names)) == ["cover"]
    portfolio = raw_pdf(tmp_path / "b.pdf", typed("cover", 50, 250), held, catalog=names + "/Collection<<>>")
    with pytest.raises(InputError, match=r"b.pdf: this is a PDF portfolio.*save the catalogue"):
        open_document(portfolio)


def test_documents_are_closed_under_the_lock_and_reopen_on_need(tmp_path, monkeypatch):
    close_documents()
    was_locked, close = [], pdfium.PdfDocument.close

    def try_lock():
        was_locked.append(not handles.PDFIUM_LOCK.acquire(blocking=False))
        if not was_locked[-1]:
            handles.PDFIUM_LOCK.release()

    def watched_close(document):
        (other := threading.Thread(target=try_lock)).start()
        other.join()
        close(document)

    monkeypatch.setattr(pdfium.PdfDocument, "close", watched_close)
    first, *_ = (open_document(raw_pdf(tmp_path / f"{k}.pdf", typed(k, 50, 250))) for k in range(6))
    assert was_locked == [True] * 2
    close_documents()
    assert was_locked == [True] * 6
    assert first.view(1, zoom=1).image.size == (400, 300)
    close_documents()
    raw_pdf(first.path, typed("another edition", 50, 250))
    with pytest.raises(InputError, match="changed while it was being read"):
        first.view(1)
