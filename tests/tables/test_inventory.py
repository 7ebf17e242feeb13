"""The inventory of a document, the states of an edition's items, and what is new in an edition."""

import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader

from beltpipe.inventory import take_inventory
from beltpipe.tables import read_tables
from support.chart_pages import PAGE, Sheet
from support.small_catalogue import CURVES, TABLES, draw_belts, draw_chart, edition_sheet, small_workspace
from support.table_pages import drawn, write_rows
from support.workspaces import append, beltpipe

CLAMPS = (("K1", "12", "80"), ("K2", "14", "95"), ("K3", "18", "120"))
IDLERS = (("Flat", "30", "7"), ("Toothed", "45", "9"), ("Flanged", "60", "11"))


def places(items):
    return [(item.kind, pytest.approx(item.bbox, abs=6)) for item in items]


def test_a_table_a_plot_frame_and_a_picture_are_listed_with_their_boxes(pdf):
    sheet = Sheet(pdf)
    table = draw_belts(sheet, top=500)
    sheet.canvas.drawImage(ImageReader(Image.new("RGB", (90, 60), "teal")), 480, PAGE[1] - 730, 90, 60)
    graph = draw_chart(sheet)
    sheet.save()
    frame = (
        graph.left,
        PAGE[1] - graph.bottom - graph.height,
        graph.left + graph.width,
        PAGE[1] - graph.bottom,
    )
    items = take_inventory(pdf)
    assert places(items) == [("chart", frame), ("table", table), ("picture", (480, 670, 570, 730))]
    assert items[1].grid and items[0].title == "Power rating"


def test_a_chart_with_no_labels_is_no_missed_table(pdf):
    sheet = Sheet(pdf)
    draw_chart(sheet, is_lettered=False)
    sheet.save()
    assert [item.kind for item in take_inventory(pdf)] == ["chart"]


def test_a_ruled_grid_that_gave_no_table_is_listed_and_is_a_problem(pdf):
    def draw(canvas):
        canvas.grid([100, 250, 330, 400], [700, 680, 650, 620])
        canvas.drawString(270, 660, "16")

    (item,) = take_inventory(drawn(pdf, draw))
    assert (item.kind, item.grid, item.why) == ("table", None, "the text in its ruled grid gave no table")
    assert item.bbox == pytest.approx((100, 142, 400, 222), abs=1)
    assert read_tables(pdf).problems == [f"page 1 seems to have a table at [100, 142, 400, 222]: {item.why}."]


def test_a_missed_table_is_not_called_a_chart_without_calibration(pdf):
    def draw(canvas):
        canvas.grid([100, 250, 330, 400], [700, 680, 640, 600, 560])
        canvas.bezier(110, 645, 150, 690, 200, 630, 240, 675)  # a sketch in a cell

    problems = beltpipe(pdf.parent, "chart", drawn(pdf, draw)).data["problems"]
    assert problems and not any("calibrated" in problem for problem in problems)


def test_a_block_of_numbers_that_gave_no_table_is_listed(pdf):
    rows = [[f"({row})", str(17 * row)] for row in range(1, 6)]  # taken for a numbered list
    (item,) = take_inventory(drawn(pdf, lambda canvas: write_rows(canvas, rows, [100, 160])))
    assert item.kind == "table"
    assert item.grid or "rows and columns" in item.why


def states(root):
    items = beltpipe(root, "inventory", "fictional").data["items"]
    return [(item["kind"], item["page"], item["state"], item["name"]) for item in items]


def test_items_are_used_pending_or_unused_though_nothing_was_built(tmp_path):
    root = small_workspace(tmp_path / "w", tables=TABLES, curves=CURVES)
    sheet = edition_sheet(root, "1")
    draw_belts(sheet)
    box = draw_belts(sheet, CLAMPS, top=300, header=("Clamp", "Bolt", "Length"))
    draw_belts(sheet, IDLERS, top=500, header=("Idler", "Diameter", "Bore"))
    sheet.canvas.showPage()
    draw_chart(sheet)
    sheet.save()
    append(
        root / "raw/fictional/tables.toml", f"[tables.clamps]\npending = {{ page = 1, bbox = {list(box)} }}"
    )
    assert states(root) == [
        ("table", 1, "used", "belts"),
        ("table", 1, "pending", "clamps"),
        ("table", 1, "unused", ""),
        ("chart", 2, "used", "power"),
    ]


def test_the_tables_of_a_transcript_are_listed_by_line(unbuilt):
    append(unbuilt.root / "raw/eagle-pd/undated/transcript.txt", "Clamps\n\nClamp\tBolt\nK1\t12\nK2\t14")
    *used, last = beltpipe(unbuilt.root, "inventory", "eagle-pd").data["items"]
    assert {item["state"] for item in used} == {"used"}
    assert (used[0]["name"], used[0]["page"], used[0]["bbox"]) == ("belts", None, None)
    assert (last["state"], last["title"]) == ("unused", "Clamps")
    assert "no PDF" in beltpipe(unbuilt.root, "inventory", "eagle-pd", "--pages", "2").messages


def test_the_report_and_the_diff_name_only_what_is_new_and_unused(tmp_path):
    root = small_workspace(tmp_path / "w", tables=TABLES, constants="", curves="")
    for label in "12":
        sheet = Sheet(tmp_path / f"{label}.pdf")
        draw_belts(sheet)
        if label == "2":  # the clamps move to another page
            draw_belts(sheet, IDLERS, top=300, header=("Idler", "Diameter", "Bore"))
            sheet.canvas.showPage()
            draw_chart(sheet)
            sheet.canvas.showPage()
        draw_belts(sheet, CLAMPS, top=300, header=("Clamp", "Bolt", "Length"))
        sheet.save()
        built = beltpipe(root, "new-edition", "fictional", tmp_path / f"{label}.pdf", "--edition", label)
        assert built.data["ok"], built.messages
        if label == "1":
            beltpipe(root, "publish")
    new = beltpipe(root, "diff").data["new_items"]
    assert [(item["kind"], item["page"]) for item in new] == [("table", 1), ("chart", 2)]
    summary = (root / "reports/summary.md").read_text(encoding="utf-8")
    assert "Power rating" in summary and "page 1" in summary and "page 3" not in summary
