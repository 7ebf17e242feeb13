"""`beltpipe tables`: its outputs, scans, and files that cannot be read."""

import csv
import random
import tomllib

import openpyxl
import pytest
from PIL import Image
from reportlab.lib.pdfencrypt import StandardEncryption

from beltdata.errors import InputError
from beltpipe import cli
from beltpipe.page import ocr
from beltpipe.page.document import open_document
from beltpipe.tables import read_tables
from beltpipe.tables.overlay import DPI, TABLE_COLOUR
from support.table_pages import PULLEYS, RATINGS, drawn, flowed, put, rows_of, table
from support.workspaces import beltpipe

SCANNED = [*RATINGS, ["400", "7", "–"]]


def page_of(rows):
    return lambda canvas: put(canvas, table(rows), top=400)


@pytest.fixture
def two_pages(pdf):
    return drawn(pdf, page_of(PULLEYS), page_of(RATINGS), pageCompression=0)


@pytest.fixture
def scan(pdf):
    drawn(pdf, lambda canvas: put(canvas, table(SCANNED), x=20, top=110), pagesize=(200, 130))
    open_document(pdf).view(1, zoom=200 / 72).image.save(pdf.with_name("scan.pdf"), resolution=200)
    return pdf.with_name("scan.pdf")


def tables(path, *words):
    return beltpipe(path.parent, "tables", path.name, *words)


def test_json_for_chosen_pages(two_pages):
    (found,) = tables(two_pages, "--pages", "2").data["tables"]
    assert found["page"] == 2
    assert [(c["row"], c["col"], c["rowspan"], c["colspan"], c["text"]) for c in found["cells"]] == [
        (row, col, 1, 1, words) for row, line in enumerate(RATINGS) for col, words in enumerate(line)
    ]


def test_text_for_one_table(two_pages, capsys):
    assert cli.main(["tables", str(two_pages), "--table", "2"]) == 0
    assert capsys.readouterr().out.splitlines()[:3] == [
        "table 2: page 2, 4 × 3",
        "| Speed | Rating | Limit |",
        "| 100   | 79     | 8640  |",
    ]


def test_csv(two_pages):
    tables(two_pages, "--csv", "out.csv")
    with two_pages.with_name("out.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [*PULLEYS, [], *RATINGS]


def test_a_workbook_keeps_merged_cells_and_holds_no_formula(pdf):
    rows = [["Sizes", "", "Sum"], ["007", "2", "=A2+B2"], ["3", "4", "7"]]
    tables(
        flowed(pdf, table(rows, "grid", ("SPAN", (0, 0), (1, 0)))), "--xlsx", "out.xlsx", "--csv", "out.csv"
    )
    sheet = openpyxl.load_workbook(pdf.with_name("out.xlsx")).active
    assert [(cell.value, cell.data_type) for cell in sheet[2]] == [(words, "s") for words in rows[1]]
    assert [str(merged) for merged in sheet.merged_cells.ranges] == ["A1:B1"]
    assert ",=" not in pdf.with_name("out.csv").read_text(encoding="utf-8")


def test_the_overlay_outlines_the_table(two_pages):
    x0, top, _, bottom = tables(two_pages, "--table", "1", "--overlay", "out.png").data["tables"][0]["bbox"]
    picture = Image.open(two_pages.with_name("out.png"))
    assert picture.getpixel((int(x0 * DPI / 72), int((top + bottom) / 2 * DPI / 72))) == TABLE_COLOUR


def test_a_suggested_spec_has_the_printed_columns(two_pages):
    (spec,) = tables(two_pages, "--table", "2", "--suggest-spec").data["specs"]
    (suggested,) = tomllib.loads(spec)["tables"].values()
    assert list(suggested["columns"]) == ["speed", "rating", "limit"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--pages", "3"], "there is no page 3"),
        (["--pages", "2-1"], "not a list of pages"),
        (["--table", "3"], "there is no table 3"),
        (["--overlay", "out.gif"], ".png or .pdf"),
        (["--overlay", "listino prezzi.pdf"], "would overwrite"),
        (["--csv", "out.csv", "--xlsx", "listino prezzi.pdf/out.xlsx"], "needs a file in a folder"),
    ],
)
def test_bad_usage_writes_nothing(two_pages, words, cause):
    ran = tables(two_pages, *words)
    assert (ran.status, cause in ran.stderr) == (2, True)
    assert list(two_pages.parent.iterdir()) == [two_pages]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_bytes(b""), "empty"),
        (lambda path: path.write_text("Speed;Rating"), "not a PDF"),
        (lambda path: path.write_bytes(path.read_bytes()[:900]), "truncated"),
        (lambda path: drawn(path, page_of(PULLEYS), encrypt="secret"), "encrypted"),
        (lambda path: path.unlink(), "does not exist"),
    ],
)
def test_a_bad_file_gets_one_line_naming_the_cause(two_pages, spoil, cause):
    spoil(two_pages)
    ran = tables(two_pages)
    (line,) = ran.stderr.splitlines()
    assert (ran.status, two_pages.name in line, cause in line) == (2, True, True)


def test_a_pdf_locked_only_against_changes_is_read(pdf):
    drawn(pdf, page_of(PULLEYS), encrypt=StandardEncryption("", "owner", canModify=0, canCopy=0))
    assert rows_of(pdf) == [PULLEYS]


@pytest.mark.parametrize("damage", [b"/Filter /Unknown", b"/Filter /FlateDecode"])
def test_one_unreadable_page_is_reported_and_the_rest_is_read(two_pages, damage):
    two_pages.write_bytes(two_pages.read_bytes().replace(b"/Length", damage + b" /Length", 1))
    ran = tables(two_pages)
    assert (ran.status, [found["page"] for found in ran.data["tables"]]) == (0, [2])
    assert "page 1 cannot be read" in ran.stderr


def test_forms_that_multiply_without_end_stop_their_page(pdf):
    def draw(canvas):
        for depth in range(40):
            canvas.beginForm(f"form{depth}")
            for _ in range(2 if depth else 0):
                canvas.doForm(f"form{depth - 1}")
            canvas.endForm()
        canvas.doForm("form39")

    reading = read_tables(drawn(pdf, draw, page_of(PULLEYS)))
    assert [grid.page for grid in reading.tables] == [2]
    assert "limit of 256 MiB" in reading.problems[0]


def test_damage_anywhere_gives_a_reading_or_a_plain_error(two_pages):
    whole, chance, outcomes = two_pages.read_bytes(), random.Random(0), set()
    for _ in range(150):
        spoilt = bytearray(whole)
        for _ in range(8):
            spoilt[chance.randrange(len(whole))] = chance.choice(b"0123456789-. /[]()<>qQ")
        two_pages.write_bytes(spoilt)
        try:
            outcomes.add("problem" if read_tables(two_pages).problems else "read")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "problem", "refused"}


@pytest.mark.skipif(not ocr.available(), reason="needs the extra [ocr]")
def test_a_scan_is_read_by_ocr_and_marked(scan):
    (found,) = tables(scan).data["tables"]
    assert [(c["text"], c["ocr"]) for c in found["cells"]] == [
        (words, True) for row in SCANNED for words in row
    ]


def test_a_scan_without_the_extra_says_so(scan, monkeypatch):
    monkeypatch.setattr(ocr, "available", lambda: False)
    ran = tables(scan)
    assert ran.status == 1
    assert "page 1 has no text layer" in ran.stderr
    assert "[ocr]" in ran.stderr
