"""Where the tables of a page are, and what is no table."""

import math
from itertools import pairwise

import pytest
from PIL import Image, ImageDraw
from reportlab.platypus import Image as Picture
from reportlab.platypus import Spacer

from beltpipe.tables import read_tables
from beltpipe.tables.export import text_rows
from support.table_pages import (
    PROSE,
    PULLEYS,
    RATINGS,
    STYLES,
    drawn,
    flowed,
    grids,
    heading,
    put,
    rows_of,
    table,
    text,
    write_rows,
)

every_style = pytest.mark.parametrize("style", STYLES)


@every_style
def test_stacked_tables_of_one_width(pdf, style):
    upper, lower = table(PULLEYS, style, colWidths=90), table(RATINGS, style, colWidths=120)
    flowed(pdf, heading("Pulleys"), upper, heading("Ratings"), lower)
    assert rows_of(pdf) == [PULLEYS, RATINGS]
    assert [grid.above[0] for grid in grids(pdf)] == ["Pulleys", "Ratings"]


@every_style
def test_stacked_tables_with_the_same_columns_and_no_heading(pdf, style):
    flowed(pdf, table(PULLEYS, style), Spacer(1, 12), table(PULLEYS, style))
    assert rows_of(pdf) == [PULLEYS, PULLEYS]


@every_style
def test_tables_side_by_side_on_shared_lines(pdf, style):
    def draw(canvas):
        put(canvas, table(PULLEYS, style, colWidths=50))
        put(canvas, table(RATINGS, style, colWidths=50), x=290)

    assert rows_of(drawn(pdf, draw)) == [PULLEYS, RATINGS]


@every_style
def test_a_table_beside_prose(pdf, style):
    def draw(canvas):
        put(canvas, text(PROSE * 3), width=220)
        put(canvas, table(PULLEYS, style), x=310)

    assert rows_of(drawn(pdf, draw)) == [PULLEYS]


def test_justified_cells_are_not_columns_of_the_page(pdf):
    wrapped = [
        text(f"Belts of the {kind} kind that carry unusually heavy loads", alignment=4) for kind in "AB"
    ]
    flowed(pdf, table([["Use", *wrapped], ["Count", "27", "16"], ["Share", "33%", "20%"]], colWidths=75))
    assert [[len(rows), len(rows[0])] for rows in rows_of(pdf)] == [[3, 3]]


def test_a_ruled_header_well_above_its_rows(pdf):
    def draw(canvas):
        canvas.lines([(70, 772, 300, 772), (70, 754, 300, 754)])
        write_rows(canvas, PULLEYS[:1], (72, 130, 190, 250))
        write_rows(canvas, PULLEYS[1:], (72, 130, 190, 250), top=732, pitch=10)

    assert rows_of(drawn(pdf, draw)) == [PULLEYS]


def two_columns_of_prose(canvas):
    for x in (72, 310):
        put(canvas, text(PROSE * 5, alignment=4), x=x, width=220)


def an_empty_grid(canvas):
    canvas.grid(range(100, 400, 40), range(400, 700, 20))


def a_line_chart(canvas):
    an_empty_grid(canvas)
    for step in range(8):
        canvas.drawCentredString(100 + 40 * step, 388, str(10 * step))
        canvas.drawRightString(95, 397 + 40 * step, str(5 * step))
    for height, name in ((120, "120°"), (180, "180°"), (240, "240°")):
        points = [(100 + x, 400 + height * math.sqrt(x / 280)) for x in range(0, 281, 20)]
        canvas.lines([(*a, *b) for a, b in pairwise(points)])
        canvas.drawString(345, 403 + height, name)


def a_bar_chart(canvas):
    canvas.lines([(100, 400, 400, 400), (100, 400, 100, 620)])
    for index, parts in enumerate([(32, 11, 22), (23, 17, 28), (12, 23, 33), (7, 38, 41)]):
        foot = 400
        for part in parts:
            canvas.rect(120 + 70 * index, foot, 35, 2 * part)
            canvas.drawCentredString(137 + 70 * index, foot + part - 3, str(part))
            foot += 2 * part


def a_dimensioned_drawing(canvas):
    canvas.grid([100, 170, 260], [500, 530, 560])
    for step in range(5):
        canvas.line(110 + 11 * step, 500, 110 + 11 * step, 514)
    write_rows(canvas, [["39.0", "max. 12"], ["", "16.9"]], (140, 200), top=543, pitch=30)


def a_numbered_list(canvas):
    write_rows(canvas, [[f"{k}.", PROSE[: 40 + 5 * k]] for k in range(1, 7)], (72, 100))


def a_list_of_contents(canvas):
    names = ["Belts", "Pulleys", "Tension", "Storage", "Faults"]
    write_rows(
        canvas,
        [[f"1.{k}", f"{name} {'.' * 60}", str(3 * k)] for k, name in enumerate(names, 1)],
        (72, 100, 320),
    )


def a_running_head(canvas):
    write_rows(canvas, [["Timing belts", "12"]], (72, 500), top=800)
    put(canvas, text(PROSE * 3))


@pytest.mark.parametrize(
    "draw",
    [
        two_columns_of_prose,
        an_empty_grid,
        a_line_chart,
        a_bar_chart,
        a_numbered_list,
        a_list_of_contents,
        a_running_head,
    ],
)
def test_what_is_no_table(pdf, draw):
    assert rows_of(drawn(pdf, draw, draw)) == []


def test_the_labels_of_a_dimensioned_drawing_are_no_table(pdf):
    assert not read_tables(drawn(pdf, a_dimensioned_drawing)).tables


def test_values_in_two_units_on_two_lines_are_not_the_labels_of_a_chart(pdf):
    belts = [(f"8M-{8 * n}", str(n), str(8 * n), f"{8 * n / 25.4:.2f}") for n in range(44, 84, 4)]

    def draw(canvas):
        write_rows(canvas, [["Belt", "Teeth", "Length"]], [104, 184, 264], top=758)
        canvas.grid([100, 180, 260, 340], range(770, 549, -20))
        for y, (belt, teeth, length_mm, length_in) in zip(range(737, 550, -20), belts, strict=True):
            write_rows(canvas, [[belt, teeth]], [104, 184], top=y)
            write_rows(canvas, [[length_mm], [length_in]], [264], top=y + 4.2, pitch=8.4)

    (rows,) = rows_of(drawn(pdf, draw))
    assert rows[1:] == [[belt, teeth, f"{mm} {inches}"] for belt, teeth, mm, inches in belts]


def test_grids_with_other_columns_that_abut_are_two_tables(pdf):
    properties = [["Hardness", "85 ShA"], ["Pretension", "5 - 8 %"], ["Coil", "30 m"]]
    flowed(pdf, table(PULLEYS, colWidths=75), table(properties, colWidths=[190, 110]))
    assert rows_of(pdf) == [PULLEYS, properties]


def test_a_sketch_in_a_cell_neither_cuts_a_table_nor_is_doubted(pdf):
    sketch = Image.new("L", (200, 60), "white")
    for x in (10, 140):
        ImageDraw.Draw(sketch).ellipse((x, 5, x + 50, 55), outline=0, width=2)
    sketch.save(path := pdf.with_suffix(".png"))
    rows = [["Drive", "Limit", "Value"], ["Plain", "Least teeth", "16"], ["", "Inner idler", "30"]]
    rows += [["Reversed", "Least teeth", "25"], ["", "Outer idler", "60"]]
    cells = [[cell or Picture(path, 100, 30) for cell in row] for row in rows]
    (grid,) = grids(flowed(pdf, table(cells)))
    assert text_rows(grid) == rows
    assert not any(cell.doubts for cell in grid.cells)


def test_the_two_scales_beside_a_chart_are_no_table(pdf):
    def draw(canvas):
        canvas.grid(range(150, 400, 40), range(500, 640, 20))
        canvas.bezier(150, 500, 220, 600, 300, 610, 390, 615)
        for step in range(7):
            canvas.drawRightString(145, 497 + 20 * step, str(5 * step))
            canvas.drawRightString(120, 497 + 20 * step, f"{18.9 * step:.1f}")

    assert rows_of(drawn(pdf, draw)) == []


def test_unread_print_where_the_next_row_would_stand_is_doubted(pdf):
    def draw(canvas):
        write_rows(canvas, PULLEYS, [100, 160, 220, 280])
        for x in (100, 106, 160, 166, 220, 226, 280):  # shapes of the size of digits, which are none
            canvas.lines([(x, 690, x + 4, 696), (x, 696, x + 4, 690), (x, 693, x + 4, 695)])

    (grid,) = grids(drawn(pdf, draw))
    assert len(text_rows(grid)) > len(PULLEYS) or [doubt.kind for doubt in grid.doubts] == ["ink_beside"]


@pytest.mark.parametrize(
    "rules",
    [[("GRID", (1, 0), (-1, -1))], [("LINEBELOW", (2, 0), (-1, 0)), ("LINEBELOW", (2, -1), (-1, -1))]],
    ids=["a grid round the values", "rules under the last columns"],
)
def test_columns_left_of_the_rules_are_kept(pdf, rules):
    commands = [(*rule, 0.5, "black") for rule in rules]
    assert rows_of(flowed(pdf, table(PULLEYS, "plain", *commands, colWidths=70))) == [PULLEYS]


def test_a_framed_header_belongs_to_the_rows_under_the_title_of_their_group(pdf):
    rows = [PULLEYS[0], ["", "", "mm", "mm"], ["Steel pulleys", "", "", ""], *PULLEYS[1:]]
    xs = [104, 184, 264, 344]

    def draw(canvas):
        canvas.grid([100, 180, 260, 340, 420], [770, 756, 742])
        canvas.grid([100, 180, 260, 340, 420], range(720, 663, -14))
        write_rows(canvas, rows[3:], xs, top=710)
        canvas.setFont("Helvetica-Bold", 9)
        write_rows(canvas, rows[:2], xs)
        canvas.setFont("Helvetica-Bold", 12)
        write_rows(canvas, rows[2:3], xs, top=726)

    assert rows_of(drawn(pdf, draw)) == [rows]


def test_a_table_of_words_that_is_drawn_column_by_column(pdf):
    rows = [
        ["Cord", "Steel"],
        ["Body", "Polyurethane"],
        ["Colour", "White"],
        ["Back", "Ground"],
        ["Join", "Weld"],
    ]

    def draw(canvas):
        for x, column in zip((100, 200), zip(*rows, strict=True), strict=True):
            write_rows(canvas, [[word] for word in column], [x], pitch=12)

    assert rows_of(drawn(pdf, draw)) == [rows]
