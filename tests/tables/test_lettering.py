"""Turned pages and text, and characters that must or must not join."""

from contextlib import closing

import pypdfium2 as pdfium
import pytest

from support.table_pages import PROSE, PULLEYS, drawn, flowed, grids, put, rows_of, table, text, write_rows

SIZE = (400, 600)


def ruled_page(canvas):
    put(canvas, table(PULLEYS, colWidths=50, rowHeights=20), x=50, top=500)


def altered(path, change):
    with closing(pdfium.PdfDocument(path.read_bytes())) as document:
        change(document[0])
        document.save(path)
    return path


@pytest.mark.parametrize(
    ("degrees", "box"),
    [
        (0, (50, 100, 250, 200)),
        (90, (400, 50, 500, 250)),
        (180, (150, 400, 350, 500)),
        (270, (100, 150, 200, 350)),
    ],
)
def test_a_rotated_page_gives_boxes_as_displayed(pdf, degrees, box):
    altered(drawn(pdf, ruled_page, pagesize=SIZE), lambda page: page.set_rotation(degrees))
    assert rows_of(pdf) == [PULLEYS]
    assert grids(pdf)[0].bbox == box


def test_boxes_count_from_the_crop_box(pdf):
    altered(drawn(pdf, ruled_page, pagesize=SIZE), lambda page: page.set_cropbox(30, 40, 380, 550))
    assert grids(pdf)[0].bbox == (20, 50, 220, 150)


@pytest.mark.parametrize("style", ["grid", "plain"])
def test_a_sideways_table_on_an_upright_page(pdf, style):
    def draw(canvas):
        put(canvas, text(PROSE * 2))
        canvas.rotate(90)
        put(canvas, table(PULLEYS, style), x=200, top=-100)

    assert rows_of(drawn(pdf, draw)) == [PULLEYS]


def test_vertical_headers(pdf):
    def draw(canvas):
        canvas.grid(range(100, 301, 50), [760, *range(700, 619, -20)])
        write_rows(canvas, PULLEYS[1:], range(105, 300, 50), top=686, pitch=20)
        canvas.rotate(90)
        for index, name in enumerate(PULLEYS[0]):
            canvas.drawString(705, -125 - 50 * index, name)

    assert rows_of(drawn(pdf, draw)) == [PULLEYS]


def test_characters_drawn_twice(pdf):
    def draw(canvas):
        for shift in (0, 0.3):
            write_rows(canvas, PULLEYS, [x + shift for x in (72, 130, 190, 250)])

    assert rows_of(drawn(pdf, draw)) == [PULLEYS]


def test_a_footnote_mark_does_not_join_its_number_but_a_subscript_joins_its_letter(pdf):
    rows = [["Factor", "Value"], [text("c<sub>2</sub>"), text("24.91<super>2</super>")], ["k", "3.5"]]
    assert rows_of(flowed(pdf, table(rows, colWidths=60)))[0][1] == ["c2", "24.91²"]


def test_dot_leaders_are_dropped(pdf):
    rows = [
        ["Material", "Low", "High"],
        ["Sand", "1.3", "1.6"],
        ["Dry ash", ".7", ".9"],
        ["Salt", "1.2", "2.1"],
    ]
    led = [rows[0], *([f"{label} {'.' * (30 - len(label))}", *values] for label, *values in rows[1:])]
    assert rows_of(drawn(pdf, lambda canvas: write_rows(canvas, led, (72, 190, 230)))) == [rows]


def test_close_columns_and_spaces_in_thousands(pdf):
    rows = [["Bore", "Grease", "Oil bath"], *([str(k), f"{k}0 000", f"{k}5 500"] for k in range(10, 15))]
    assert rows_of(drawn(pdf, lambda canvas: write_rows(canvas, rows, (72, 98, 136)))) == [rows]


@pytest.mark.parametrize("extra", ["", "% a comment, which sends the page to the stock parser"])
def test_escaped_characters_are_read_by_either_parser(pdf, extra):
    rows = [["Ø (mm)", "a\\b", "°C"], ["20", "1", "0,7"], ["25", "2", "0,35"]]

    def draw(canvas):
        canvas.addLiteral(extra)
        put(canvas, table(rows))

    assert rows_of(drawn(pdf, draw)) == [rows]


def test_text_outside_the_clip_is_not_read(pdf):
    def draw(canvas):
        ruled_page(canvas)
        window = canvas.beginPath()
        window.rect(0, 0, 10, 10)
        canvas.clipPath(window, stroke=0)
        canvas.drawString(135, 466, "999")

    assert rows_of(drawn(pdf, draw, pagesize=SIZE)) == [PULLEYS]
