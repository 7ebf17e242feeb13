"""From a document of which nothing could be drafted to a release, in Chromium, with no file edited."""

import pytest
from playwright.sync_api import expect

from beltpipe.workspace.template import make_workspace
from support.chart_pages import Sheet
from support.small_catalogue import draw_belts, draw_chart, on_chart, power_kw, scribble
from support.workbench import Person, serving
from support.workspaces import beltpipe


def fills(person, values):
    for name, value in values.items():
        person.page.locator(f'aside [name="{name}"]').fill(value)
    person.presses("Enter")


def test_a_table_is_adopted_and_a_chart_boxed_and_both_are_published(tabs, tmp_path):
    root, sheet = make_workspace(tmp_path / "workspace", empty=True).root, Sheet(tmp_path / "maker.pdf")
    sheet.canvas.drawString(100, 700, "Imaginary toothed belts")
    sheet.canvas.showPage()
    draw_belts(sheet)
    for row in (0, 1, 2):
        scribble(sheet, row)
    sheet.canvas.showPage()
    draw_chart(sheet, is_lettered=False, profiles=["X5"])
    sheet.save()
    assert beltpipe(root, "draft", "acme", tmp_path / "maker.pdf", "--pages", "1").data["tables"] == []
    assert beltpipe(root, "new-edition", "acme", tmp_path / "maker.pdf", "--edition", "2030").status == 0
    with serving(root, "Reviewer A") as url:
        person = Person.at(tabs, url)
        person.sees("Nothing was found here")
        person.presses("t")
        person.drags((200, 400), (400, 500))
        person.is_told("only blank paper")

        person.presses("PageDown")
        person.sees("unused table")
        for name in ("first try", "belts"):
            person.presses("1")
            person.sees("Adopt this table")
            fills(person, {"name": name, "name 2": "pull_n"})
            person.sees("Look over the table's 3 doubts")
            if name != "belts":
                person.page.go_back()
                person.clicks_button("Leave out")
                person.sees("pending table")
        person.presses("l")
        expect(person.page.locator(".cards output")).to_have_text(["600", "1000", "1600"])
        person.page.get_by_role("checkbox").nth(1).uncheck()
        person.clicks_button("Accept the ticked")
        expect(person.page.locator(".cards output")).to_have_text(["1000"])
        person.page.get_by_role("link", name="Correct").click()
        person.sees("Read as1000")
        person.presses("c")
        person.types("1050\n")
        person.sees("Corrected to “1050”")

        person.opens("^Pages")
        person.page.get_by_label("Page", exact=True).fill("3")
        person.presses("Enter")
        person.sees("On page 3")
        person.presses("c")
        person.drags(on_chart(70, 13), on_chart(6000, 0.035))
        person.sees("Adopt this chart")
        for control in person.page.locator("aside input").all():
            expect(control).to_be_in_viewport(ratio=1)
        fills(person, {"name": "belts", "name 0": "speed_rpm", "name 1": "power_kw", "unit 1": "kW"})
        person.is_told("already has something named belts")
        fills(person, {"name": "power"})
        person.sees("Calibrate the chart")
        answers = []
        person.page.on("response", lambda answer: answers.append(answer.status))
        person.presses("u")
        person.sees("On page 3")
        assert set(answers) <= {200, 304}
        person.presses("y")
        person.opens("^power")
        person.sees("Calibrate the chart")
        person.presses("c")
        person.calibrates([(on_chart(200, 0.05), 200), (on_chart(2000, 0.05), 2000)], "Logarithmic")
        person.calibrates([(on_chart(100, 0.1), 0.1), (on_chart(100, 5), 5)], "Logarithmic")
        person.sees("Click each grey line")
        person.presses("n")
        person.types("X5\n")
        person.sees("150 to 4000", within="#drawn")
        expect(person.page.locator("#marks .tick")).to_have_count(6 + 8)
        person.presses("d")
        person.sees('The maker of acme is "Unknown"', within="aside .last")
        person.page.get_by_role("link", name="Name the maker").click()
        fills(person, {"maker": "Fictional Belt Works"})
        person.is_told("Named the catalogue")
        person.clicks_button("Build and go on")
        release = person.publishes(root, "Reviewer A")
    assert [row["pull_n"] for row in release.table("acme.belts").rows] == [600, 1050, 1600, 2200, 3400]
    assert release.curve("acme.power")(1000, line="X5") == pytest.approx(power_kw("X5", 1000), rel=0.005)
    assert [source["maker"] for source in release.sources] == ["Fictional Belt Works"]
