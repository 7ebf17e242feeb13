"""Pictures of tables: squeezed, with broken rules, with vertical headings, and in an unknown script."""

from importlib.metadata import files
from pathlib import Path

import numpy as np
import pytest
import reportlab
from PIL import Image, ImageDraw, ImageFont

from beltdata.errors import InputError
from beltpipe.page import ocr
from beltpipe.page.cache import OCR_MODEL_VARIABLE
from beltpipe.page.document import open_document
from beltpipe.page.doubts import TextDoubt
from beltpipe.page.pixels.ink import separate_ink

needs_ocr = pytest.mark.skipif(not ocr.available(), reason="needs the extra [ocr]")
FONT = ImageFont.truetype(Path(reportlab.__file__).with_name("fonts") / "Vera.ttf", 30)
ROWS = [["0,18", "0,54", "1,09", "2,29"], ["0,19", "0,62", "1,13", "2,34"], ["0,21", "0,70", "1,24", "2,41"]]


def picture_of(rows, font=FONT, column_pixels=110):
    image = Image.new("L", (column_pixels * len(rows[0]) + 60, 44 * len(rows) + 220), 255)
    for k, row in enumerate(rows):
        for column, text in enumerate(row):
            ImageDraw.Draw(image).text((30 + column_pixels * column, 200 + 44 * k), text, 0, font)
    return image


def scanned_words(image, path):
    image.save(path, resolution=270)
    return open_document(path).lettered_page(1).words


@needs_ocr
def test_a_dense_table_that_was_squeezed_is_read_cell_by_cell(tmp_path):
    image = picture_of(ROWS, column_pixels=92)
    words = scanned_words(image.resize((image.width, image.height * 2)), tmp_path / "a.pdf")
    assert [(word.text, word.doubts) for word in words] == [(text, ()) for row in ROWS for text in row]
    assert words[0].y == pytest.approx(2 * 218 * 72 / 270, abs=2)


@needs_ocr
@pytest.mark.parametrize("turn", [1, 3])
def test_a_vertical_heading_is_read_the_way_that_it_runs(tmp_path, turn):
    heading, image = Image.new("L", (170, 44), 255), picture_of(ROWS)
    ImageDraw.Draw(heading).text((5, 2), "Breakage", 0, FONT)
    image.paste(heading.rotate(90 * turn, expand=True), (150, 5))
    (word,) = [word for word in scanned_words(image, tmp_path / "a.pdf") if word.turn]
    assert (word.text, word.turn) == ("Breakage", turn)
    assert (word.x, word.y) == pytest.approx((172 * 72 / 270, 90 * 72 / 270), abs=3)


def test_the_scraps_of_a_thin_rule_mend_it_and_the_print_beside_them_stays():
    clean = np.array(picture_of([["1", "-1.1", "(11)"]] * 3))
    ruled = clean.copy()
    for start, end in ((0, 90), (96, 110), (120, 150), (156, 160), (170, 260), (266, 290), (300, 330)):
        ruled[240, start:end] = ruled[start:end, 110] = 0
    found, expected = (separate_ink(each, 270 / 72) for each in (ruled, clean))
    kept, letters = ({*map(tuple, each.components.tolist())} - {(0, 0, 0, 0)} for each in (found, expected))
    assert (kept, len(letters)) == (letters, 27)
    assert (found.level.tolist(), found.upright.tolist()) == ([[0, 240, 330, 241]], [[110, 0, 111, 330]])


@needs_ocr
def test_cyrillic_is_doubted_and_never_given_as_latin_look_alikes(tmp_path):
    try:
        font = ImageFont.truetype("DejaVuSans.ttf", 30)
    except OSError:
        pytest.skip("needs a font with Cyrillic letters")
    rows = [["Сечение", "Ширина", "Масса"], ["В", "17", "0,18"], ["SPZ", "10", "0,06"]]
    words = scanned_words(picture_of(rows, font, 200), tmp_path / "a.pdf")
    assert [word.text for word in words if not word.doubts] == ["17", "0,18", "SPZ", "10", "0,06"]
    doubted = [(set(word.text), word.doubts[0].kind) for word in words if word.doubts]
    assert doubted == [({"\ufffd"}, TextDoubt.SCRIPT)] * 4


@needs_ocr
def test_a_named_model_is_used_and_one_that_cannot_read_is_refused(tmp_path, monkeypatch):
    crop = picture_of([["0,62"]]).crop((28, 204, 100, 234))
    shipped = {
        task: next(f for f in files("rapidocr") if f.match(f"*_{task}_*.onnx")) for task in ("rec", "det")
    }
    # The same model, but for two entries of its alphabet.
    swapped = shipped["rec"].read_binary().replace(b"\n5\n6\n7\n", b"\n6\n5\n7\n")
    (model := tmp_path / "own.onnx").write_bytes(swapped)
    assert ocr.read_crops([crop])[0].text == "0,62"
    monkeypatch.setenv(OCR_MODEL_VARIABLE, str(model))
    assert ocr.read_crops([crop])[0].text == "0,52"
    monkeypatch.setenv(OCR_MODEL_VARIABLE, str(shipped["det"].locate()))
    with pytest.raises(InputError, match="is not a PP-OCR recognition model"):
        ocr.read_crops([crop])
    (model := tmp_path / "torn.onnx").write_bytes(swapped[:1000])
    monkeypatch.setenv(OCR_MODEL_VARIABLE, str(model))
    with pytest.raises(InputError, match=r"torn.onnx cannot be loaded .* Name a sound ONNX file"):
        ocr.read_crops([crop])
