"""Each action on a table, in Chromium, through to the release."""

from dataclasses import asdict
from types import SimpleNamespace

from playwright.sync_api import expect

from beltpipe.failures import Failure
from support.small_catalogue import BELTS, PAGE, TABLES, draw_belts, edition_sheet, pull_cell, small_workspace
from support.workbench import Person, serving

LAST_YEARS = [(profile, width, str(int(pull) - 100)) for profile, width, pull in BELTS]
OFFCUTS = [(profile, width, str(int(pull) - 300)) for profile, width, pull in BELTS]
SPLICED = (("X5", "12", "300"), ("X5", "18", "500"), ("X8", "32", "1700"))
SPLICED_SPEC = TABLES.replace("belts", "spliced").replace(
    '["Profile", "Allowable pull"]', '["Spliced belts"]'
)


def test_parts_are_passed_over_chosen_and_pointed_at_and_any_cell_can_be_corrected(tabs, tmp_path):
    root = small_workspace(
        tmp_path / "workspace", tables=TABLES + SPLICED_SPEC.replace('"Profile"', '"Type"')
    )
    sheet = edition_sheet(root, "2030")
    for top, rows in ((100, OFFCUTS), (300, BELTS), (500, LAST_YEARS)):
        draw_belts(sheet, rows, top)
    sheet.canvas.setFont("Helvetica", 10)
    sheet.canvas.drawString(pull_cell(1)[0] + 66, PAGE[1] - pull_cell(1, top=300)[1] - 4, "1050")
    sheet.canvas.showPage()
    x0, top, x1, bottom = draw_belts(sheet, SPLICED, header=("Type", "Width [mm]", "Allowable pull [N]"))
    sheet.save()
    with serving(root) as url:
        person = Person.at(tabs, url)
        person.sees("needs help")
        person.opens("^belts")
        expect(person.page.locator(".parts > li")).to_have_count(3)
        person.clicks_button("1. Page 1")
        person.presses("x")
        person.sees("passed over", within=".parts")
        person.presses("n", "c")
        person.sees("Chose a table on page 1")
        expect(person.page.locator(".parts .badge")).to_have_text(["passed over", "used", "passed over"])
        person.sees("3400", within=".rows")
        person.sees('"1050" stands just beside its rows')
        person.presses("a")
        person.is_told("Accepted the table")

        person.presses("d")
        person.sees("was not found")
        for key, page in (("PageUp", "1"), ("PageDown", "2")):
            person.presses(key)
            expect(person.page.get_by_label("Page", exact=True)).to_have_value(page)
        person.presses("p")
        person.drags((x0 - 4, top - 4), (x1 + 4, bottom + 4))
        person.sees("1700", within=".rows")

        person.sees("Double-click a cell")
        person.clicks_at(pull_cell(1), count=2)
        person.sees("Read as500")
        person.presses("c")
        person.types("550\n")
        person.sees("Corrected to “550”")
        person.presses("w")
        person.is_told("Withdrew")
        person.presses("c")
        person.types("520\n")
        person.sees("Corrected to “520”")
        person.presses("g")
        person.sees("Table belts: passed over a table on page 1; chose a table on page 1")
        person.sees("Accepted the table on page 1")
        release = person.publishes(root, "Reviewer D")
    assert sorted(row["pull_n"] for row in release.table("fictional.belts").rows) == [
        600,
        1000,
        1600,
        2200,
        3400,
    ]
    assert sorted(row["pull_n"] for row in release.table("fictional.spliced").rows) == [300, 520, 1700]


def test_a_later_stage_s_failures_lead_to_their_table_and_do_not_outlast_an_edit(tabs, tmp_path):
    root = small_workspace(tmp_path / "workspace", tables=TABLES)
    sheet = edition_sheet(root, "2030")
    draw_belts(sheet)
    sheet.save()
    failures = [
        Failure("trend", "It turns near 16.", "fictional", "fictional.belts"),
        Failure("trend", "It turns near 25.", "fictional", "fictional.belts"),
        Failure("rows", "No row has X3.", "fictional", "fictional.belts", edition="2030"),
    ]
    build = SimpleNamespace(progress=None, answer=lambda: {"failures": list(map(asdict, failures))})
    with serving(root, command=lambda *_: build) as url:
        person = Person.at(tabs, url)
        person.sees("No row has X3.")
        person.sees("2 of 2 open", within="#bar")
        person.presses("j")
        person.sees("It turns near 16.It turns near 25.")
        person.page.get_by_role("link", name="Open the table belts").click()
        person.sees("needs help")
        person.presses("c")
        person.sees("Chose a table on page 1")
        expect(person.page.locator("aside .finding")).to_have_count(0)
        person.sees("changed since the build", within="#bar")
