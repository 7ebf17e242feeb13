"""Tables that run on to another page or column."""

import pytest
from reportlab.platypus import PageBreak

from support.table_pages import PULLEYS, STYLES, drawn, flowed, grids, heading, put, rows_of, table

HEADER = ["Type", "Teeth", "Note", "Bore"]
ROW_PT = 18
# A page of this height holds ten rows.
PAGE = {"pagesize": (420, 10 * ROW_PT + 110), "topMargin": 45, "bottomMargin": 45}


def body(count):
    return [[f"P {k}", str(k), "stock" if k < 25 else "", str(k + 7)] for k in range(20, 20 + count)]


def long_table(pdf, style, count, repeat):
    rows = table([HEADER, *body(count)], style, repeatRows=repeat, rowHeights=ROW_PT, colWidths=60)
    return flowed(pdf, rows, **PAGE)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("repeat", [0, 1])
@pytest.mark.parametrize("left_over", [1, 4])
def test_the_rest_keeps_its_columns_though_one_is_empty(pdf, style, repeat, left_over):
    rows = body(9 + left_over)
    long_table(pdf, style, len(rows), repeat)
    assert rows_of(pdf) == [[HEADER, *rows[:9]], [HEADER] * repeat + rows[9:]]
    assert [(grid.page, grid.continues) for grid in grids(pdf)] == [(1, False), (2, True)]


@pytest.mark.parametrize("style", ["grid", "plain"])
def test_a_lone_row_is_found_when_only_its_page_is_asked_for(pdf, style):
    assert rows_of(long_table(pdf, style, 10, 0), [2]) == [body(10)[9:]]


def test_a_table_under_its_own_heading_is_a_new_one(pdf):
    flowed(
        pdf,
        table([HEADER, *body(9)], rowHeights=ROW_PT),
        PageBreak(),
        heading("Spares"),
        table(PULLEYS),
        **PAGE,
    )
    assert [grid.continues for grid in grids(pdf)] == [False, False]


@pytest.mark.parametrize("style", ["level rules", "plain"])
def test_a_table_runs_on_in_the_next_column(pdf, style):
    rows = body(44)

    def draw(canvas):
        put(canvas, table([HEADER, *rows[:38]], style, colWidths=50, rowHeights=ROW_PT))
        put(canvas, table([HEADER, *rows[38:]], style, colWidths=50, rowHeights=ROW_PT), x=310)

    assert rows_of(drawn(pdf, draw)) == [[HEADER, *rows[:38]], [HEADER, *rows[38:]]]
    assert grids(pdf)[1].continues


@pytest.mark.parametrize("style", ["three rules", "bands"])
def test_a_last_row_under_a_repeated_header_of_numbers_is_no_axis(pdf, style):
    rows = [
        ["Pull", "Speed", "", "", "", ""],
        ["", "20", "30", "40", "50", "60"],
        ["80", "0,1", "0,2", "0,3", "0,5", "0,7"],
    ]
    under_header = ("LINEBELOW", (0, 1), (-1, 1), 0.5, "black")
    (read,) = rows_of(flowed(pdf, table(rows, style, ("SPAN", (1, 0), (-1, 0)), under_header)))
    assert read[-1] == rows[-1]


def test_a_last_row_under_a_deep_header_keeps_its_numbers_apart(pdf):
    rows = [
        ["Teeth", "Dimensions for a belt that is 105 mm wide", "", "", "", ""],
        ["", "Y", "W", "Bore", "Fig.", "Material"],
        ["", "mm", "mm", "mm", "", ""],
        ["90", "123", "107", "147", "2", "Iron"],
    ]
    spans = [("SPAN", (1, 0), (-1, 0)), *(("SPAN", (col, 1), (col, 2)) for col in (4, 5))]
    (read,) = rows_of(flowed(pdf, table(rows, "bands", *spans)))
    assert read[-1] == rows[-1]
