"""What a page shows, where the file says something else."""

import pytest

from beltpipe.page import ocr
from beltpipe.page.document import open_document
from beltpipe.tables import read_tables
from beltpipe.tables.export import text_rows
from support.raw_pdf import raw_pdf, stream, typed
from support.table_pages import drawn, write_rows

ROWS = [["Speed", "Rating", "Mass"], ["100", "79", "1.9"], ["200", "74", "2.4"], ["300", "71", "3.15"]]
XS, TOP, PITCH = (50, 130, 210), 250, 16
TABLE = "".join(
    typed(text, x, TOP - PITCH * k) for k, row in enumerate(ROWS) for x, text in zip(XS, row, strict=True)
)
# The cell "74" starts here.
X, Y = XS[1], TOP - 2 * PITCH


def patch(x, y, width, height):
    return f"q 1 g {x} {y} {width} {height} re f Q\n"


def cells(tmp_path, content, **options):
    (grid,) = read_tables(raw_pdf(tmp_path / "a.pdf", content, **options)).tables
    return text_rows(grid), [(cell.row, cell.col) for cell in grid.cells if cell.doubts]


def words(path):
    return [word.text for word in open_document(path).page(1).words]


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(TABLE + patch(X - 1, Y - 2, 14, 10) + typed("74", X, Y), id="typed again on a patch"),
        pytest.param(
            typed("58", X, Y - 1, 6) + patch(X - 1, Y - 0.5, 14, 10) + TABLE, id="old figures peep from below"
        ),
        pytest.param(
            "".join(f"q 0 {y} 400 {height} re W n {TABLE} Q\n" for y, height in ((0, Y + 3), (Y + 3, 100))),
            id="drawn in strips",
        ),
        pytest.param("q 0.9 g " + typed("DRAFT 2", 60, 205, 44) + "Q " + TABLE, id="level watermark"),
        pytest.param(
            TABLE.replace(typed("74", X, Y), f"/Span <</ActualText (99)>> BDC {typed('74', X, Y)} EMC\n"),
            id="false text for screen readers",
        ),
    ],
)
def test_the_table_is_as_shown_and_not_doubted(tmp_path, content):
    assert cells(tmp_path, content) == (ROWS, [])


@pytest.mark.parametrize(
    "over",
    [
        pytest.param(patch(X + 5, Y + 4, 7, 5), id="a figure is half hidden"),
        pytest.param(
            f"{X - 1} {Y} m {X + 3} {Y + 9} {X + 6} {Y - 2} {X + 11} {Y + 7} c S\n", id="a scribble"
        ),
        pytest.param(typed("8", X + 5, Y), id="two figures in one place"),
        pytest.param(f"{X + 14} {Y} m {X + 17} {Y + 6} l {X + 20} {Y} l f\n", id="a drawn sign beside it"),
    ],
)
def test_only_the_cell_that_is_not_plain_is_doubted(tmp_path, over):
    assert cells(tmp_path, TABLE + over)[1] == [(2, 1)]


def test_a_font_that_the_file_lacks_keeps_its_decimal_points(tmp_path):
    widths = " ".join("303" if chr(code) in " .i" else "546" for code in range(32, 127))
    font = (
        f"<</Type/Font/Subtype/TrueType/BaseFont/Quillon-Book/FirstChar 32/LastChar 126/Widths[{widths}]"
        "/Encoding/WinAnsiEncoding/FontDescriptor<</Type/FontDescriptor/FontName/Quillon-Book/Flags 32"
        "/FontBBox[0 -200 1000 900]/ItalicAngle 0/Ascent 900/Descent -200/CapHeight 720/StemV 80>>>>"
    )
    assert cells(tmp_path, TABLE, font=font) == (ROWS, [])


def test_a_type_3_font_is_read_by_the_names_of_its_glyphs(tmp_path):
    names = ["alpha", "beta", "gamma", "delta", "zeta", "theta", "kappa", "xi"]
    shapes = [stream(f"600 0 50 0 500 700 d1 50 0 m 500 {90 * k} l {50 * k} 700 l f") for k in range(8)]
    font = (
        "<</Type/Font/Subtype/Type3/FontBBox[0 0 600 700]/FontMatrix[.001 0 0 .001 0 0]"
        f"/FirstChar 3/LastChar 10/Widths[{'600 ' * 8}]/Encoding<</Differences[3/{'/'.join(names)}]>>"
        f"/CharProcs<<{''.join(f'/{name} {5 + k} 0 R' for k, name in enumerate(names))}>>>>"
    )
    path = raw_pdf(tmp_path / "a.pdf", "BT /F 12 Tf 50 50 Td <030405060708090A> Tj ET", *shapes, font=font)
    assert words(path) == ["αβγδζθκξ"]


def test_a_line_is_seen_up_to_the_patch_that_covers_it(tmp_path):
    path = raw_pdf(tmp_path / "a.pdf", "50 100 m 350 200 l S\n" + patch(200, 0, 200, 300))
    (line,) = [part for shape in open_document(path).page(1).shapes if shape.pen for part in shape.visible()]
    assert line[[0, -1]].ravel().tolist() == pytest.approx([50, 200, 200, 150], abs=2)


def test_a_scan_is_read_by_ocr_only_once(tmp_path, monkeypatch):
    source = drawn(tmp_path / "typed.pdf", lambda canvas: write_rows(canvas, ROWS, XS))
    open_document(source).view(1, (0, 40, 300, 160), 200 / 72).image.save(tmp_path / "a.pdf", resolution=200)
    first = read_tables(tmp_path / "a.pdf").tables
    assert [text_rows(grid) for grid in first] == [ROWS]
    monkeypatch.setattr(ocr, "read_crops", None)
    (tmp_path / "a.pdf").rename(tmp_path / "b.pdf")
    assert read_tables(tmp_path / "b.pdf").tables == first
