"""Small tables, set in the ways that typesetters differ. Each must give its printed values or stop."""

from dataclasses import replace

import pytest
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import PageBreak, Paragraph, Spacer, Table

from beltpipe.failures import StageFailedError
from beltpipe.stages.extract.hint_migration import migrate_hints
from beltpipe.stages.extract.sources.pdf import FEW_PAGES
from beltpipe.stages.extract.stage import extract
from beltpipe.stages.extract.table_reader import TableReader
from support.table_pages import put, table, write_rows
from support.typeset import STYLES, set_story
from support.workspaces import append

LOADS = """
[tables.loads]
title = "Loads"
begins = ["Belt line", "Allowable load"]
[tables.loads.columns]
line = { type = "text", key = true, header = "Belt line", merged = true }
width_mm = { key = true, header = "Width" }
load_n = { header = "Allowable load" }
"""
LIMITS = """
[tables.limits]
title = "Limits"
begins = ["Type", "Thickness"]
transposed = true
[tables.limits.columns]
belt = { type = "text", key = true, header = "Type" }
thickness_mm = { header = "Thickness" }
max_temperature_c = { header = "Temperature", merged = true }
"""
BORES = """
[tables.bores]
title = "Bores"
begins = ["Square"]
[tables.bores.columns]
kind = { type = "choice", key = true, across = true, values = { square = "Square", round = "Round" } }
size_mm = { key = true, body = true }
"""
HEADER = ["Belt line", "Width", "Allowable load"]
ROWS = [["Light", "10", "200"], ["", "20", "400"], ["Heavy", "10", "500"], ["", "20", "1100"]]
PRINTED = [("Light", 10, 200), ("Light", 20, 400), ("Heavy", 10, 500), ("Heavy", 20, 1100)]
WIDTHS = [80, 60, 90]


def rows_of(edition, spec, story=None):
    append(edition.specs / "tables.toml", spec)
    if story:
        set_story(edition.pdf, story)
    (table,) = extract(edition)[0].tables.values()
    return [tuple(row.values()) for row in table.rows]


def text(words, size=10):
    return Paragraph(words, ParagraphStyle("", fontSize=size, leading=1.2 * size, spaceAfter=4))


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("height", ["TOP", "MIDDLE", "BOTTOM"])
def test_wrapped_headers_and_cells_merged_down(edition, style, height):
    header = ["Belt\nline", "Width", "Allowable\nload"]
    spans = [("SPAN", (0, 1), (0, 2)), ("SPAN", (0, 3), (0, 4)), ("VALIGN", (0, 0), (-1, -1), height)]
    table = Table([header, *ROWS], style=[*STYLES[style], *spans])
    assert rows_of(edition, LOADS, [text("Loads"), table, text("All loads are in newtons.")]) == PRINTED


@pytest.mark.parametrize(
    "rest",
    [
        [text("1) A footnote."), PageBreak(), Table(ROWS[3:], WIDTHS)],
        [PageBreak(), Table([HEADER, *ROWS[3:]], [100, 120, 140])],
        [PageBreak(), text("(continued)"), Table([HEADER, *ROWS[3:]], WIDTHS)],
        [text("1) A footnote."), PageBreak(), text("Chapter 2"), Table(ROWS[3:], WIDTHS, hAlign="LEFT")],
    ],
    ids=["bare", "other widths", "with a caption", "moved sideways"],
)
def test_a_last_row_alone_on_the_next_page_is_kept(edition, rest):
    assert rows_of(edition, LOADS, [Table([HEADER, *ROWS[:3]], WIDTHS), *rest]) == PRINTED


def test_a_misprint_alone_on_the_next_page_stops(edition):
    story = [Table([HEADER, *ROWS], WIDTHS), PageBreak(), Table([["Extra", "3O", "l500"]], WIDTHS)]
    with pytest.raises(StageFailedError, match=r'page 2.*but is "3O"'):
        rows_of(edition, LOADS, story)


@pytest.mark.parametrize("between", [Spacer(1, 30), PageBreak()], ids=["under it", "on the next page"])
def test_a_translation_is_another_table(edition, between):
    german = Table([["Riemen", "Breite", "Last"], ["Leicht", "10", "200"]], WIDTHS)
    story = [Table([HEADER, *ROWS], WIDTHS), between, text("Zulässige Lasten", 14), german]
    assert rows_of(edition, LOADS, story) == PRINTED


def test_a_lone_cell_keeps_its_column_over_a_page_break(edition):
    story = [Table([["Square", "Round"], ["40", "20"], ["", "25"]], 70), PageBreak(), Table([["", "30"]], 70)]
    assert rows_of(edition, BORES, story) == [("square", 40), ("round", 20), ("round", 25), ("round", 30)]


@pytest.mark.parametrize("side", ["LEFT", "CENTER", "RIGHT"])
def test_cells_merged_across_show_only_by_their_alignment(edition, side):
    rows = [["Type", *"ABCDE"], ["Thickness", *"12345"], ["Temperature", "70", "", "", "80", ""]]
    style = [("SPAN", (1, 2), (3, 2)), ("SPAN", (4, 2), (5, 2)), ("ALIGN", (1, 0), (-1, -1), side)]
    read = rows_of(edition, LIMITS, [Table(rows, [80, *[40] * 5], style=style)])
    assert [row[2] for row in read] == [70, 70, 70, 80, 80]


def draw(edition, cells):
    """Draw (row, column, text) in the order given."""
    canvas = Canvas(str(edition.pdf))
    for row, col, words in cells:
        canvas.drawString(105 + 100 * col, 700 - 20 * row, words)
    return canvas


@pytest.mark.parametrize("rise", [0, 0.5, 1], ids=["bottom", "middle", "top"])
def test_a_merged_cell_may_be_drawn_with_its_last_row(edition, rise):
    cells = [(0, col, words) for col, words in enumerate(HEADER)]
    for row, (line, width, load) in enumerate(PRINTED, 1):
        cells += [(row - rise, 0, line)] * (row % 2 == 0) + [(row, 1, str(width)), (row, 2, str(load))]
    draw(edition, cells).save()
    assert rows_of(edition, LOADS) == PRINTED


@pytest.mark.parametrize(
    "order", [lambda cell: cell[1], lambda cell: cell[0] == 2], ids=["by columns", "one row last"]
)
def test_a_table_drawn_in_another_order_is_read_by_its_look(edition, order):
    cells = [(r, c, str(value)) for r, row in enumerate([HEADER, *PRINTED]) for c, value in enumerate(row)]
    canvas = draw(edition, sorted(cells, key=order))
    canvas.grid([100, 200, 300, 400], [715 - 20 * row for row in range(6)])
    canvas.save()
    assert rows_of(edition, LOADS) == PRINTED


def test_a_charts_scale_in_the_next_column_does_not_carry_a_table_on(edition):
    canvas = Canvas(str(edition.pdf))
    put(canvas, table([HEADER, *([str(cell) for cell in row] for row in PRINTED)], "grid"), 30, 300, 250)
    write_rows(canvas, [["200", "400", "600", "800", "1000"]], range(360, 560, 40), top=700)
    for top in range(780, 320, -16):
        canvas.drawString(30, top, "The left column holds some running text.")
    for top in range(660, 200, -16):
        canvas.drawString(340, top, "The right column goes on below its chart.")
    canvas.save()
    assert rows_of(edition, LOADS) == PRINTED


def test_a_constant_is_read_on_over_a_page_break(edition):
    spec = 'value = 150\nsection = "1"\ndescription = "Spacing"\nfind = "the rows stand {} mm apart"'
    append(edition.specs / "constants.toml", f"[constants.spacing_mm]\n{spec}")
    set_story(edition.pdf, [text("Note that the rows"), PageBreak(), text("stand 160 mm apart.")])
    constant = extract(edition)[0].constants["spacing_mm"]
    assert (constant.status, constant.value, constant.page) == ("changed", 160, 2)


def test_a_cell_that_fits_no_column_stops_until_its_piece_is_ignored(edition):
    first = Table([["Square", "Round"], ["40", "20"]], 70)
    with pytest.raises(StageFailedError, match="cannot be read with certainty") as raised:
        rows_of(edition, BORES, [first, PageBreak(), Table([["30"]], 70, hAlign="LEFT")])
    hint = str(raised.value).partition("edition.toml: ")[2].replace("] ", "]\n", 1)
    append(edition.folder / "edition.toml", hint)
    assert rows_of(edition, "") == [("square", 40), ("round", 20)]


def test_a_row_that_has_lost_its_label_does_not_pass_for_a_repeat(edition):
    with pytest.raises(StageFailedError, match="two rows have this key"):
        rows_of(edition, LOADS, [Table([HEADER, *ROWS[:2], ["", "10", "200"]])])


def test_a_note_close_under_the_last_value_does_not_swallow_it(edition):
    rows = [
        ["Square", "Round"],
        ["40", "20"],
        ["", "25"],
        ["Other sizes are made on request, in any number", ""],
    ]
    tight = [("TOPPADDING", (0, 0), (-1, -1), 0), ("BOTTOMPADDING", (0, 0), (-1, -1), 1)]
    assert rows_of(edition, BORES, [Table(rows, 70, style=tight)])[-1] == ("round", 25)


def test_rows_that_start_their_pages_are_no_running_header(edition):
    story = [Table([HEADER, ["Light", "10", "200"]], WIDTHS)]
    for width in (20, 30, 40):
        story += [PageBreak(), Table([["Light", width, 20 * width]], WIDTHS)]
    assert [row[2] for row in rows_of(edition, LOADS, story)] == [200, 400, 600, 800]


def test_a_constant_whose_unit_touches_it_is_found_in_a_long_document(edition):
    append(
        edition.specs / "constants.toml",
        '[constants.stretch_pct]\nvalue = 2\nunit = "%"\nsection = "1"\ndescription = "Stretch"\n'
        'find = ["not stretch by more than {} % ... when fitted"]',
    )
    append(edition.specs / "tables.toml", "")
    filler = [text("Belts are stored dry, and away from the sun. " * 5), PageBreak()]
    said = text("Do not stretch by more than 2.5% at any time when fitted.")
    set_story(edition.pdf, [said, *filler * (FEW_PAGES + 1)])
    (constant,) = extract(edition)[0].constants.values()
    assert (constant.value, constant.status) == (2.5, "changed")


def test_an_edit_reads_again_only_the_table_that_it_touches(edition, monkeypatch):
    def read_after(path, text):
        append(path, text)
        read.clear()
        return extract(edition)[0]

    read, own_read = [], TableReader.read
    monkeypatch.setattr(TableReader, "read", lambda self: read.append(self.name) or own_read(self))
    loads, bores = [HEADER, *ROWS], [["Square", "Round"], ["40", "25"], ["60", "30"]]
    set_story(
        edition.pdf, [Table(loads, style=STYLES["grid"]), PageBreak(), Table(bores, style=STYLES["grid"])]
    )
    specs = edition.specs / "tables.toml"
    read_after(specs, LOADS + BORES)
    assert read == ["loads", "bores"]

    tables = read_after(specs, 'name = { type = "text", template = "{kind}" }').tables
    assert read == ["bores"] and tables["bores"].rows[0]["name"] == "square"
    assert [tuple(row.values()) for row in tables["loads"].rows] == PRINTED

    erratum = (
        '[[errata]]\nid = "load"\nblame = "maker"\nproof = "Twice the width."\ntable = "loads"\n'
        'key = { line = "Heavy", width_mm = 20 }\ncolumn = "load_n"\nprinted = 1100\ncorrected = 1000'
    )
    for text, again in ((erratum, ["loads"]), ("# nothing", [])):
        extraction = read_after(edition.errata, text)
        assert read == again and extraction.errata[0].status == "applied"
        assert extraction.tables["loads"].rows[-1]["load_n"] == 1000

    with pytest.raises(StageFailedError):
        read_after(edition.hints, "[tables.bores]\npages = [1]")
    assert read == ["bores"]


def test_two_numbers_on_the_lines_of_one_cell_do_not_pass_for_thousands(edition):
    rows = [HEADER, *ROWS[:3], ["Heavy", "20", "100\n200"]]
    with pytest.raises(StageFailedError, match='load_n should be a number, but is "100 200", printed as 2'):
        rows_of(
            edition,
            LOADS,
            [Table(rows, WIDTHS, style=[*STYLES["grid"], ("VALIGN", (0, 0), (-1, -1), "TOP")])],
        )


def test_a_hint_of_pages_follows_a_table_that_now_runs_over_the_page(edition):
    def story(space_pt):
        rows = [["Light", str(width), str(21 * width)] for width in range(10, 40)]
        return [Spacer(1, space_pt), Table([HEADER, *rows], WIDTHS, style=STYLES["grid"], repeatRows=1)]

    append(edition.hints, "[tables.loads]\npages = [1]")
    assert len(rows_of(edition, LOADS, story(0))) == 30
    later = replace(edition, label="2")
    later.folder.mkdir()
    set_story(later.pdf, story(190))
    assert migrate_hints(edition, later)["loads"][0].pages == [1, 2]
