"""Rows, columns and merged cells, however the table is ruled."""

import pytest
from reportlab.lib import colors
from reportlab.lib.enums import TA_JUSTIFY

from beltpipe.page import boxes
from beltpipe.tables.export import text_rows
from support.table_pages import (
    ALL,
    PROSE,
    PULLEYS,
    STYLES,
    drawn,
    flowed,
    grids,
    one_line,
    rows_of,
    spans_of,
    table,
    text,
    write_rows,
)

every_style = pytest.mark.parametrize("style", STYLES)
open_styles = pytest.mark.parametrize("style", ["grid", "three rules", "plain"])


@every_style
def test_a_table_between_paragraphs(pdf, style):
    flowed(pdf, text(PROSE * 2, spaceAfter=12), table(PULLEYS, style), text(PROSE * 2, spaceBefore=12))
    assert rows_of(pdf) == [PULLEYS]


def test_a_rule_every_fifth_row(pdf):
    rows = [["Speed", "A", "B"], *([str(10 * k), f"{k}.5", f"{2 * k}.1"] for k in range(1, 16))]
    rules = [("LINEBELOW", (0, row), (-1, row), 0.5, colors.black) for row in range(0, 16, 5)]
    assert rows_of(flowed(pdf, table(rows, "plain", *rules))) == [rows]


@every_style
def test_empty_cells_keep_their_places(pdf, style):
    rows = [
        ["Pilot", "Square", "Round"],
        ["6", "40", "20"],
        ["15", "", "25"],
        ["18", "50", "30"],
        ["", "", "40"],
    ]
    assert rows_of(flowed(pdf, table(rows, style))) == [rows]


@every_style
@pytest.mark.parametrize("place", ["TOP", "MIDDLE", "BOTTOM"])
def test_wrapped_text_stays_in_its_cell(pdf, style, place):
    rows = [
        ["Duty", "Driven\nmachine", "Service\nfactor"],
        ["Steady running\nSmall masses", "Fans\nCentrifugal pumps\nLathes", "1,0"],
        ["Uneven running", "Presses\nPiston pumps", "1,35"],
        ["Heavy shocks\nLarge masses\nLoaded starts", "Crushers", "1,7"],
    ]
    assert rows_of(flowed(pdf, table(rows, style, ("VALIGN", *ALL, place)))) == [one_line(rows)]


def test_the_wide_spaces_of_justified_cells_are_no_columns(pdf):
    labels = ["Smallest pulley circumference allowed", "Largest drum circumference allowed"]
    rows = [["Limit", "Light", "Heavy"], *([label, "63", "127"] for label in labels)]
    justified = [rows[0], *([text(label, alignment=TA_JUSTIFY), *values] for label, *values in rows[1:])]
    assert rows_of(flowed(pdf, table(justified, "three rules", colWidths=[95, 50, 50]))) == [rows]


@pytest.mark.parametrize("style", ["three rules", "plain"])
def test_rows_of_words_without_padding(pdf, style):
    rows = [
        ["Position", "Distance apart"],
        ["Outer teeth", "185 mm or less"],
        ["Inner teeth", "116 mm or less"],
    ]
    assert rows_of(flowed(pdf, table(rows, style, rowHeights=[14, 11, 11]))) == [rows]


def test_columns_that_are_never_filled_together(pdf):
    sizes = [["", "Z06", "3"], ["", "Z08", "4"], ["Z10", "", "5"], ["Z12", "", "6"]]
    rows = [["Large", "Small", "Cleat\nheight\nin mm"], *sizes, ["Other sizes", "", "ask"]]
    flowed(
        pdf, table(rows, "three rules", ("VALIGN", *ALL, "BOTTOM"), ("SPAN", (0, 5), (1, 5)), colWidths=40)
    )
    assert rows_of(pdf) == [one_line(rows)]


def test_a_label_broken_by_hand_is_one_cell(pdf):
    lines = [
        ["Property", "Light", "Heavy"],
        ["Thickness", "1.5", "3.0"],
        ["Smallest pulley diameter for", "", ""],
        ["back bending", "63", "127"],
        ["Hardness", "53", "55"],
    ]
    drawn(pdf, lambda canvas: write_rows(canvas, lines, (72, 210, 260), pitch=11))
    assert rows_of(pdf) == [
        [*lines[:2], ["Smallest pulley diameter for back bending", "63", "127"], lines[4]]
    ]


@open_styles
def test_a_header_in_tiers(pdf, style):
    rows = [
        ["Teeth", "Dimensions in mm", "", "", "Material"],
        ["", "Y", "W", "H", ""],
        ["20", "29", "17", "41", "steel"],
        ["22", "29", "17", "46", "steel"],
        ["24", "33", "17", "51", "iron"],
    ]
    spans = [("SPAN", (0, 0), (0, 1)), ("SPAN", (1, 0), (3, 0)), ("SPAN", (4, 0), (4, 1))]
    rule = [("LINEBELOW", (0, 1), (-1, 1), 0.5, colors.black)] if style == "three rules" else []
    ruling = "plain" if rule else style
    (grid,) = grids(flowed(pdf, table(rows, ruling, *spans, *rule, colWidths=50)))
    assert spans_of(grid) == {
        "Teeth": (0, 0, 2, 1),
        "Dimensions in mm": (0, 1, 1, 3),
        "Material": (0, 4, 2, 1),
    }


@open_styles
def test_labels_centred_beside_their_rows(pdf, style):
    rows = [
        ["Part", "Material", "Expansion"],
        ["Belt", "TPU", "0,17"],
        ["", "TPE", "0,18"],
        ["Wear strip", "HDPE", "0,14"],
        ["", "UHMWPE", "0,15"],
        ["", "Steel", "0,01"],
    ]
    flowed(pdf, table(rows, style, ("SPAN", (0, 1), (0, 2)), ("SPAN", (0, 3), (0, 5))))
    assert rows_of(pdf) == [rows]
    assert spans_of(grids(pdf)[0]) == {"Belt": (1, 0, 2, 1), "Wear strip": (3, 0, 3, 1)}


def test_one_value_at_the_middle_of_each_ruled_group_holds_for_the_group(pdf):
    rows, commands, spans = [["Tube", "Wall", "Tolerance", "Mass"]], [], {}
    for size, tolerance in ((3, "0.10"), (5, "0.08"), (4, "0.12"), (3, "0.15"), (5, "0.20")):
        first = len(rows)
        rows += [[f"R{first + k}", f"{k + 1}.5", tolerance * (k == 0), f"{first + k}0"] for k in range(size)]
        commands += [("SPAN", (2, first), (2, first + size - 1))]
        commands += [("LINEABOVE", (0, first), (-1, first), 0.5, "black")]
        spans[tolerance] = (first, 2, size, 1)
    flowed(pdf, table(rows, "three rules", *commands, ("LINEAFTER", (0, 0), (2, -1), 0.5, "black")))
    assert spans_of(grids(pdf)[0]) == spans


def test_a_fraction_tabbed_off_its_whole_number_stays_in_its_cell(pdf):
    body = [[f"2-42{k}", f"{k}", f"{2 * k + 1}/16", f"{k}1.5"] for k in range(2, 8)]

    def draw(canvas):
        write_rows(canvas, [["Part", "Nominal size", "", "Mass"], *body], [100, 170, 188, 270])

    assert rows_of(drawn(pdf, draw))[0][1:] == [[a, f"{b} {c}", d] for a, b, c, d in body]


@every_style
def test_a_value_centred_under_several_columns(pdf, style):
    rows = [
        ["Width", "16", "25", "32", "50"],
        ["Mass", "85", "145", "180", "300"],
        ["Thickness", "5,33 ± 0,3 mm", "", "", ""],
        ["Roll length", "100 m", "", "", ""],
    ]
    flowed(pdf, table(rows, style, ("SPAN", (1, 2), (4, 2)), ("SPAN", (1, 3), (4, 3))))
    assert rows_of(pdf) == [rows]
    assert spans_of(grids(pdf)[0]) == {"5,33 ± 0,3 mm": (2, 1, 1, 4), "100 m": (3, 1, 1, 4)}


@every_style
def test_section_rows_stay_in_the_table(pdf, style):
    rows = [
        ["Drum", "Smooth", "Rough"],
        ["Bare steel", "", ""],
        ["Dry", "1,5", "1,8"],
        ["Wet", "3,7", "5,0"],
        ["Lagged", "", ""],
        ["Dry", "1,4", "1,6"],
        ["Wet", "1,8", "3,7"],
    ]
    assert rows_of(flowed(pdf, table(rows, style))) == [rows]


def test_each_cell_has_the_box_that_was_ruled(pdf):
    def draw(canvas):
        canvas.grid([100, 160, 220], [742, 722, 702])
        write_rows(canvas, [["Speed", "Rating"], ["100", "79"]], (104, 164), top=728, pitch=20)

    (grid,) = grids(drawn(pdf, draw, pagesize=(595, 842)))
    assert (grid.page, grid.bbox) == (1, (100, 100, 220, 140))
    assert {cell.text: cell.bbox for cell in grid.cells}["79"] == (160, 120, 220, 140)


@pytest.mark.parametrize("middle", range(196, 232, 6))
def test_a_heading_over_ruled_columns_is_not_cut_where_a_space_meets_an_edge(pdf, middle):
    def draw(canvas):
        rows = [["Teeth", "640", "720", "800", "896"], *[[str(n), *["19.13"] * 4] for n in range(22, 28)]]
        write_rows(canvas, rows, [104, 144, 184, 224, 264], top=746)
        canvas.grid([100, 140, 300], [770, 756, 742, 656])
        canvas.lines([(x, 756, x, 656) for x in (180, 220, 260)])
        x = middle - 30
        for word in ("Centre", "distance,", "inches"):  # placed one by one, with no typed space
            canvas.drawString(x, 760, word)
            x += canvas.stringWidth(word) + 2.2

    (grid,) = grids(drawn(pdf, draw))
    assert spans_of(grid)["Centre distance, inches"] == (0, 1, 1, 4)


def _ruled_in_threes(canvas, rows):
    write_rows(canvas, rows, [104, 164, 224], top=760)
    canvas.grid([100, 160, 220, 280], [770, *range(756, 756 - 14 * len(rows), -42)])


def test_a_value_midway_between_two_rules_stays_in_its_row(pdf):
    first = ["", "12.18", "", "12.30", "20.44", "12.42", "17.55", "", "12.53"]
    rows = [["Short", "Long", "Teeth"], *([own, f"2{n}.50", f"3{n}"] for n, own in enumerate(first))]
    (grid,) = grids(drawn(pdf, lambda canvas: _ruled_in_threes(canvas, rows)))
    assert not spans_of(grid)
    assert rows_of(pdf) == [rows]


def test_a_label_off_the_middle_spans_its_rules_as_the_others_do(pdf):
    first = ["", "1008", "", "", "1108", "", "", "", "1210"]
    rows = [["Bushing", "Bore", "Key"], *([own, f"2{n}", f"3{n}"] for n, own in enumerate(first))]
    (grid,) = grids(drawn(pdf, lambda canvas: _ruled_in_threes(canvas, rows)))
    assert spans_of(grid) == {"1008": (1, 0, 3, 1), "1108": (4, 0, 3, 1), "1210": (7, 0, 3, 1)}


@pytest.mark.parametrize(("x", "is_doubted"), [(199, False), (209, True)])
def test_a_number_astride_a_rule_is_a_doubt_and_one_that_overflows_is_not(pdf, x, is_doubted):
    rows = [["Type", "Bore", "Hub"], *([f"P {n}", f"2{n}.5", f"3{n}.5"] for n in range(8)), ["P 9", "", ""]]

    def draw(canvas):
        _ruled_in_threes(canvas, rows)
        canvas.drawString(x, 760 - 9 * 14, "41.25")

    (grid,) = grids(drawn(pdf, draw))
    assert any('runs through "41.25"' in doubt for doubt in grid.doubts) == is_doubted


def test_a_number_that_keeps_to_its_column_does_not_take_the_empty_ones_beside_it(pdf):
    rows = [["Short", "Long", "Ratio", "Teeth"], *([f"1{n}.5", f"2{n}.5", "1.0", "22"] for n in range(5))]
    ends = [("SPAN", (2, -1), (3, -1)), ("LINEBEFORE", (2, -1), (2, -1), 2, colors.white)]
    flowed(pdf, table([*rows, ["1.14", "1.53", "", ""]], "grid", *ends, colWidths=70))
    (grid,) = grids(pdf)
    assert not spans_of(grid)


def test_a_few_shaded_cells_do_not_hide_a_sparse_column(pdf):
    rows = [
        ["Teeth", "Width", "Bore", "Fig.", "Material"],
        *([f"2{n}", "33", f"4{n}", "1", ""] for n in range(9)),
    ]
    rows[-1][-1] = "Steel"
    shaded = ("BACKGROUND", (1, 0), (2, 0), colors.lightgrey)
    assert rows_of(flowed(pdf, table(rows, "plain", shaded))) == [rows]


def _tiled(rows, *spans):
    """In a font of fixed pitch, set right, with each cell shaded on its own."""
    style = [("FONT", *ALL, "Courier", 9), ("ALIGN", *ALL, "RIGHT"), *(("SPAN", *span) for span in spans)]
    return table(rows, "white rules", *style, colWidths=[70, *[36] * (len(rows[0]) - 1)])


def test_a_list_of_codes_over_shaded_columns_is_one_heading(pdf):
    rows = [
        ["Underside", "V3, V5, U2, A5,", "", "", "V1, U1, UH, V2H", "", ""],
        ["Wrap", *["180", "210", "240"] * 2],
    ]
    rows += [[label, *["1,5", "1,4", "1,3"] * 2] for label in ("dry", "wet", "oily")]
    (grid,) = grids(flowed(pdf, _tiled(rows, ((1, 0), (3, 0)), ((4, 0), (6, 0)))))
    assert spans_of(grid) == {rows[0][1]: (0, 1, 1, 3), rows[0][4]: (0, 4, 1, 3)}


def test_shaded_columns_stay_apart_though_most_rows_span_them(pdf):
    rows = [["Width", "16", "25", "32"], ["Mass", "85", "145", "180"]]
    rows += [[label, "5,33 ± 0,3 mm max", "", ""] for label in ("Height", "Pitch", "Roll", "Idler", "Splice")]
    (read,) = rows_of(flowed(pdf, _tiled(rows, *(((1, row), (3, row)) for row in range(2, 7)))))
    assert read == rows


PLAIN = ("FONT", (0, 0), (-1, -1), "Helvetica", 9)


@pytest.mark.parametrize(
    ("rows", "depth"),
    [
        (
            [
                ["Width", "Load", "Mass"],
                ["", "Open", "Joined"],
                ["mm", "N", "kg"],
                *[["10", "375", "0.2"]] * 3,
            ],
            3,
        ),
        ([["Food contact", "Approved"], ["Hardness", "85 ShA"], ["Pretension", "1 - 2 %"]], 0),
        ([["2", "0.80"], ["3", "0.77"], ["4", "0.76"]], 0),
        ([["Motor data", ""], ["Speed", "1200 rpm"], ["Current", "0.5 A"], ["Torque", "0.14 Nm"]], 1),
        ([["Type", "Load", "Mass"], ["P 10", "ask", "ask"], ["P 20", "375", "2"], ["P 30", "575", "3"]], 1),
    ],
    ids=["sub-headings and units", "keys and values", "numbers alone", "a title", "words in the first row"],
)
def test_the_depth_of_a_header_that_no_style_shows(pdf, rows, depth):
    (grid,) = grids(flowed(pdf, table(rows, "grid", PLAIN)))
    assert (text_rows(grid), grid.header_rows) == (rows, depth)


def test_lone_values_keep_their_unruled_columns_within_a_ruled_one(pdf):
    rows = [
        ["Quantity", "MIN", "TYP", "MAX", "Unit"],
        ["Supply", "", "", "27", "V"],
        ["Rate", "12", "", "640", "Hz"],
    ]
    rows += [["Current", "", "46", "", "mA"], ["Span", "35", "", "", "mm"]]
    walls = [("LINEBEFORE", (col, 0), (col, -1), 0.5, "black") for col in (0, 1, 4)]
    assert rows_of(flowed(pdf, table(rows, "level rules", *walls, colWidths=50))) == [rows]


def test_a_code_with_spaces_stays_whole_in_its_ruled_cell(pdf):
    rows = [["Grade", "Code", "Gauge"], *([f"PM {k}", f"25 7521 010{k}", f"0,{k}"] for k in range(4, 9))]
    assert rows_of(flowed(pdf, table(rows))) == [rows]


def test_a_label_of_several_lines_beside_ruled_rows_is_one_cell(pdf):
    rows = [["Supply", "Power", "Length"], *(["", str(k), str(70 * k)] for k in range(1, 7))]
    rows[1][0] = "230 Volts\n60 Hz\nSix Wires"
    (grid,) = grids(
        flowed(pdf, table(rows, "grid", ("SPAN", (0, 1), (0, 6)), ("LEADING", (0, 1), (0, 1), 17)))
    )
    assert spans_of(grid) == {"230 Volts 60 Hz Six Wires": (1, 0, 6, 1)}


def test_a_value_midway_between_two_columns_is_of_both(pdf):
    rows = [["Size", "WX", "WG"], ["Power", "324", "312"], ["Current", "94", "85"], ["Noise", "90", ""]]
    (grid,) = grids(flowed(pdf, table(rows, "level rules", ("SPAN", (1, 3), (2, 3)), colWidths=80)))
    assert spans_of(grid) == {"90": (3, 1, 1, 2)}


def test_two_numbers_in_a_column_of_single_ones_are_doubted(pdf):
    rows = [*PULLEYS[:4], ["P 26", "26", "66,21 71,30", "39"]]
    (grid,) = grids(flowed(pdf, table(rows)))
    ((cell, doubt),) = [(cell, doubt) for cell in grid.cells for doubt in cell.doubts]
    assert (cell.row, cell.col, doubt.kind) == (4, 2, "crowded")
    assert boxes.encloses(cell.bbox, doubt.bbox)


def test_a_label_spans_its_block_of_rows_between_blank_lines(pdf):
    rows = [["Pulley", "Ratio", "Power"]]
    rows += [[size * (k == 0), f"1,{k}", f"{k + 2},5"] for size in ("100", "112") for k in range(4)]
    (grid,) = grids(flowed(pdf, table(rows, "three rules", ("TOPPADDING", (0, 5), (-1, 5), 14))))
    assert spans_of(grid) == {"100": (1, 0, 4, 1), "112": (5, 0, 4, 1)}


def test_several_phrases_between_two_rules_are_one_merged_cell(pdf):
    rows = [["Model", "A", "B", "C", "D"], *([f"Load {n}", "10", "20", "30", "40"] for n in range(4))]

    def draw(canvas):
        write_rows(canvas, rows, [104, 164, 224, 284, 344])
        canvas.grid([100, 160, 220, 280, 340, 400], range(770, 699, -14))
        canvas.grid([100, 160, 400], [700, 686])
        write_rows(canvas, [["Supply", "90 to 264 VAC", "127 to 370 VDC only"]], [104, 164, 250], top=690)

    (grid,) = grids(drawn(pdf, draw))
    assert spans_of(grid) == {"90 to 264 VAC 127 to 370 VDC only": (5, 1, 1, 4)}


def test_values_that_slip_across_the_rules_keep_their_columns_if_none_is_missing(pdf):
    rows = [
        ["Type", "Bore", "Hub", "Mass"],
        *([f"P{n}", f"2{n}.50", f"3{n}.25", f"1.{n}0"] for n in range(9)),
    ]

    def draw(canvas):
        canvas.grid([100, 160, 220, 280, 340], [770, 756, 630])
        write_rows(canvas, rows[:3], [104, 175, 235, 295])
        write_rows(canvas, rows[3:], [104, 165, 205, 265], top=718)

    (grid,) = grids(drawn(pdf, draw))
    assert (text_rows(grid), grid.doubts) == (rows, ())


def test_a_heading_is_not_joined_with_the_numbers_under_it(pdf):
    header = [["Sound level,\nweighted", "Octave frequency bands", "", ""], ["", "63", "125", "250"]]
    commands = [
        ("SPAN", (0, 0), (0, 1)),
        ("SPAN", (1, 0), (3, 0)),
        ("LINEBELOW", (0, 1), (-1, -1), 1, "black"),
    ]
    rows = [*header, ["Inlet", "46", "52", "58"], ["Outlet", "39", "40", "49"]]
    flowed(pdf, table(rows, "plain", *commands, colWidths=[70, 36, 36, 36], rowHeights=[11, 11, 18, 18]))
    assert rows_of(pdf) == [one_line(rows)]


def test_a_heading_that_is_flush_with_its_column_is_not_centred_over_its_neighbours(pdf):
    header = [["Size", "", "Outside", "", "Mass"], ["in", "mm", "in", "mm", "g"]]
    rows = [*header, *([f"{n}", f"{n}5.4", f"{n}.2500", f"{n}1.8", f"{n}2"] for n in range(1, 6))]
    (grid,) = grids(drawn(pdf, lambda canvas: write_rows(canvas, rows, [100, 150, 200, 260, 310])))
    assert [cell.col for cell in grid.cells if cell.text == "Outside"] == [2]


def test_a_row_whose_label_is_unread_ink_is_doubted(pdf):
    rows = [["Thickness", "5.3"], ["Mass", "85"], ["Pitch", "8"], ["Roll length", "100"], ["Teeth", "20"]]

    def draw(canvas):
        write_rows(canvas, [["", "Yes"]], [100, 400], top=790)
        canvas.bezier(101, 790, 104, 802, 107, 784, 111, 796)
        write_rows(canvas, rows, [100, 400], top=764, pitch=19)

    (grid,) = grids(drawn(pdf, draw))
    assert any("could not be read" in doubt for doubt in grid.doubts)
