"""What a page shows, where the file says something else."""

import pytest
from PIL import Image

from beltpipe.page import ocr
from beltpipe.page.document import open_document
from beltpipe.tables import read_tables
from beltpipe.tables.export import text_rows
from support.raw_pdf import HELVETICA, raw_pdf, stream, typed
from support.table_pages import drawn, write_rows

ROWS = [["Speed", "Rating", "Mass"], ["100", "79", "1.9"], ["200", "74", "2.4"], ["300", "71", "3.15"]]
XS, TOP, PITCH = (50, 130, 210), 250, 16
TABLE = "".join(
    typed(text, x, TOP - PITCH * k) for k, row in enumerate(ROWS) for x, text in zip(XS, row, strict=True)
)
# The cell "74" starts here.
X, Y = XS[1], TOP - 2 * PITCH


DOT = "BI /W 1/H 1/BPC 8/CS/G/F/AHx ID 00> EI"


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
        pytest.param(
            typed("58", X, Y) + "1 g " + typed("58", X, Y) + "0 g " + TABLE, id="typed over in white"
        ),
        pytest.param(
            TABLE + typed("58", X + 14, Y) + f"q 11 0 0 .7 {X + 13.5} {Y + 3} cm {DOT} Q\n",
            id="struck by a thin picture",
        ),
        pytest.param(
            TABLE.replace(typed("3.15", 210, 202), f"q 1.5 Tc {typed('3.15', 210, 202)} Q "), id="spaced out"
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
        pytest.param(typed("--", X + 2, Y + 0.5), id="dashes typed through it"),
        pytest.param(typed("8", X + 5, Y), id="two figures in one place"),
        pytest.param(f"{X + 14} {Y} m {X + 17} {Y + 6} l {X + 20} {Y} l f\n", id="a drawn sign beside it"),
    ],
)
def test_only_the_cell_that_is_not_plain_is_doubted(tmp_path, over):
    assert cells(tmp_path, TABLE + over)[1] == [(2, 1)]


@pytest.mark.parametrize(
    ("text", "line_pt", "shown"),
    [("+0.5", 5, "±0.5"), ("<0.5", 5, "≤0.5"), (">0.5", 5, "≥0.5"), ("+0.5", 18, "+0.5")],
)
def test_a_sign_that_alone_is_underlined_is_another_sign(tmp_path, text, line_pt, shown):
    content = typed(text, 50, 50) + f"0.6 w 50 49 m {50 + line_pt} 49 l S"
    assert words(raw_pdf(tmp_path / "a.pdf", content)) == [shown]


def test_a_fraction_may_have_a_drawn_slash(tmp_path):
    content = (
        typed("1", 50, 50)
        + typed("3", 55.5, 52.5, 5)
        + typed("8", 58.3, 48.5, 5)
        + "0.2 w 55 48 m 61 56.5 l S"
    )
    path = raw_pdf(tmp_path / "a.pdf", content)
    assert (words(path), open_document(path).page(1).marks) == (["1 3/8"], [])


def test_unnamed_glyphs_of_one_size_are_told_apart(tmp_path):
    dotted, plain = "50 0 90 520 re 50 620 90 100 re f", "50 0 90 720 re f"
    font = (
        "<</Type/Font/Subtype/Type3/FontBBox[0 0 200 720]/FontMatrix[.001 0 0 .001 0 0]"
        "/FirstChar 3/LastChar 4/Widths[200 200]/Encoding<</Differences[3/g1/g2]>>"
        "/CharProcs<</g1 5 0 R/g2 6 0 R>>>>"
    )
    shapes = [stream(f"200 0 50 0 140 720 d1 {shape}") for shape in (dotted, plain)]
    (word,) = words(raw_pdf(tmp_path / "a.pdf", "BT /F 12 Tf 50 50 Td <0304> Tj ET", *shapes, font=font))
    assert word[0] != word[1]


def test_a_decimal_mark_that_is_drawn_last_stands_between_its_figures(tmp_path):
    content = typed("30", 50, 50) + typed("11", 61, 50) + typed("in", 90, 50) + typed(".", 59.2, 50)
    assert words(raw_pdf(tmp_path / "a.pdf", content)) == ["30.11", "in"]


def test_a_drawn_minus_close_to_a_rule_is_a_minus(tmp_path):
    content = typed("74", 56.5, 50) + "0.5 w 50 0 m 50 300 l S 0.7 w 51.5 53 m 55.7 53 l S"
    assert words(raw_pdf(tmp_path / "a.pdf", content)) == ["−74"]


@pytest.mark.parametrize(
    ("layer", "view", "shown"),
    [
        ("6 0 R", "/OFF[6 0 R]", "74"),
        ("6 0 R", "", "58"),
        ("6 0 R", "/BaseState/OFF", "74"),
        ("<</Type/OCMD/OCGs[6 0 R]/P/AllOff>>", "/OFF[6 0 R]", "58"),
    ],
)
def test_an_annotation_follows_its_layer(tmp_path, layer, view, shown):
    look = stream(
        patch(0, 0, 20, 14) + typed("58", 2, 3), f"/BBox[0 0 20 14]/Resources<</Font<</F {HELVETICA}>>>>"
    )
    path = raw_pdf(
        tmp_path / "a.pdf",
        typed("74", 50, 50),
        look,
        "<</Type/OCG/Name(old)>>",
        catalog=f"/OCProperties<</OCGs[6 0 R]/D<<{view}>>>>",
        page=f"/Annots[<</Subtype/Stamp/F 4/Rect[48 47 68 61]/AP<</N 5 0 R>>/OC {layer}>>]",
    )
    assert words(path) == [shown]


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


@pytest.mark.parametrize("angle_deg", [0.4, 90.4, 179.5, 269.6])
def test_a_black_and_white_scan_is_read_at_any_angle_and_its_rules_leave_no_dashes(tmp_path, angle_deg):
    rules = "".join(f"45 {TOP - 4 - PITCH * k} m 260 {TOP - 4 - PITCH * k} l " for k in range(4))
    source = open_document(raw_pdf(tmp_path / "typed.pdf", f"{TABLE} 0.6 w {rules} S"))
    grey = source.view(1, (20, 20, 290, 130), 150 / 72).image.convert("L")
    scan = grey.rotate(angle_deg, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
    scan.point(lambda tone: 255 * (tone > 160)).convert("1").save(tmp_path / "a.pdf", resolution=150)
    assert [text_rows(grid) for grid in read_tables(tmp_path / "a.pdf").tables] == [ROWS]


def test_a_scan_is_read_by_ocr_only_once(tmp_path, monkeypatch):
    source = drawn(tmp_path / "typed.pdf", lambda canvas: write_rows(canvas, ROWS, XS))
    open_document(source).view(1, (0, 40, 300, 160), 200 / 72).image.save(tmp_path / "a.pdf", resolution=200)
    first = read_tables(tmp_path / "a.pdf").tables
    assert [text_rows(grid) for grid in first] == [ROWS]
    monkeypatch.setattr(ocr, "read_crops", None)
    (tmp_path / "a.pdf").rename(tmp_path / "b.pdf")
    assert read_tables(tmp_path / "b.pdf").tables == first
