"""Sequences of actions in Chromium, from two tabs. What the pages say is what the release holds."""

import json
import tomllib

import pytest
from playwright.sync_api import expect

from support.small_catalogue import (
    BELTS,
    CURVES,
    SPEEDS_RPM,
    TABLES,
    ZONES,
    draw_belts,
    draw_chart,
    draw_zones,
    edition_sheet,
    on_chart,
    on_line,
    power_kw,
    pull_cell,
    small_workspace,
)
from support.workbench import Person, serving
from support.workspaces import append, beltpipe

FRICTION = """
[tables.friction]
title = "Friction"
begins = ["Guide", "Friction"]
[tables.friction.columns]
guide = { type = "text", key = true, header = "Guide" }
friction = { position = "row", pattern = '(\\d\\.\\d+)' }
"""
RISES = """
[[rules]]
table = "belts"
column = "pull_n"
says = "A wider belt pulls more"
rises_with = "width_mm"
[[rules]]
table = "belts"
column = "width_mm"
says = "A belt is wide enough for its pull"
holds = "pull_n < 200 * width_mm"
"""


def opens_cell(person, table, position):
    person.opens(f"^{table}")
    person.sees("Double-click a cell")
    person.clicks_at(position, count=2)
    person.sees("Read as")


def corrects(person, text, told=None):
    person.presses("c")
    person.types(f"{text}\n")
    person.is_told(told or f"to “{text}”")


def writes_erratum(person, text, told="Wrote an erratum"):
    person.presses("e")
    person.types(text)
    person.presses("Tab")
    person.types("The other rows show it.\n")
    person.is_told(told)


def belts_edition(root, label, rows):
    sheet = edition_sheet(root, label)
    draw_belts(sheet, rows)
    draw_belts(
        sheet, [("Steel", "dry", "0.65"), ("Nylon", "dry", "0.35")], 400, ("Guide", "State", "Friction")
    )
    sheet.save()


def test_the_last_decision_on_a_cell_is_the_one_that_is_published(tabs, tmp_path):
    root = small_workspace(tmp_path / "workspace", tables=TABLES + FRICTION)
    append(root / "validation/rules/fictional.toml", RISES)
    belts_edition(root, "2029", BELTS)
    assert beltpipe(root, "build").status == beltpipe(root, "publish").status == 0
    belts_edition(
        root, "2030", [("X5", "10", "6000"), *BELTS[1:3], ("X8", "21", "2200"), ("X8", "30", "3450")]
    )
    with serving(root) as url:
        one, two = Person.at(tabs, url), Person.at(tabs, url)
        # The misprint fails its neighbour too, and one erratum mends both.
        one.sees("2 of 2 open", within="#bar")
        one.opens("6000")
        one.sees("Read as6000")
        writes_erratum(one, "600")
        one.sees("1 value changed, 1 row added, 1 row removed")
        expect(one.page.locator(".values .badge")).to_have_text(["changed", "removed", "added"])

        one.page.get_by_role("link", name="Wrong?").first.click()
        one.sees("Read as3450")
        corrects(one, "many", told="was not saved: pull_n should be a number")
        one.presses("Escape")
        corrects(one, "3500")
        one.presses("g")
        one.sees("Corrected the cell “3450” to “3500”")
        one.page.get_by_role("link", name="Wrong?").first.click()
        one.sees("Corrected to “3500”")
        one.presses("u")
        expect(one.page.locator("aside")).not_to_contain_text("Corrected to")
        one.presses("y")
        one.sees("Corrected to “3500”")
        corrects(one, "3510")

        # Each tab undoes its own action, and a refused undo stays the next.
        opens_cell(two, "friction", pull_cell(0, top=400))
        corrects(two, "0.68")
        two.sees("0.68", within="#values")
        one.presses("u")
        one.is_told("Undone: Corrected “3500” to “3510”")
        opens_cell(two, "belts", pull_cell(4))
        corrects(two, "3520")
        one.sees("Corrected to “3520”")
        for _ in range(2):
            with one.page.expect_response("**/undo?") as asked:
                one.presses("u")
            assert "“3450” to “3500”” cannot be undone" in asked.value.json()["error"]

        opens_cell(one, "belts", (280, pull_cell(3)[1]))
        writes_erratum(one, "30", told="another row has that key")
        one.presses("Escape")
        writes_erratum(one, "20")
        one.sees("20 mm", within="#values")
        one.presses("w")
        one.sees("21 mm", within="#values")
        writes_erratum(one, "22")

        one.presses("g")
        one.sees("Sign off and publish")
        two.sees("built and valid", within="#bar")
        two.presses("g")
        two.sees("Sign off and publish")
        release = one.publishes(root, "Reviewer A")
        two.presses("s")
        two.types("Reviewer B\n")
        two.sees("already published as 1.1.0, by Reviewer A")
    rows = {row["width_mm"]: row["pull_n"] for row in release.table("fictional.belts").rows}
    assert rows == {10: 600, 16: 1000, 25: 1600, 22: 2200, 30: 3520}
    assert release.table("fictional.friction").lookup(guide="Steel")["friction"] == 0.68
    review = json.loads((root / "releases/1.1.0/release.json").read_bytes())["review"]
    assert sorted(record["what"] for record in review["settled"]) == [
        "Corrected the cell “0.65” to “0.68” on page 1",
        "Corrected the cell “3450” to “3520” on page 1",
        "Erratum: fictional.belts X5|10 pull_n, printed 6000, should be 600",
        "Erratum: fictional.belts X8|21 width_mm, printed 21, should be 22",
    ]


def picks(person, position, *answers):
    person.clicks_at(position)
    for answer in answers:
        person.clicks_button(answer, within=".question")


def sees_names(person, *names):
    expect(person.page.locator("#drawn strong")).to_have_text(list(names))
    person.waits()


def test_a_decision_stays_with_its_line_or_zone(tabs, tmp_path):
    root = small_workspace(tmp_path / "workspace", curves=CURVES.replace(', order = "rising"', "") + ZONES)
    sheet = edition_sheet(root, "2030")
    draw_chart(sheet)
    sheet.canvas.showPage()
    draw_zones(sheet)
    sheet.save()
    hints = root / "raw/fictional/2030/edition.toml"
    with serving(root, "Reviewer A") as url:
        one, two = Person.at(tabs, url), Person.at(tabs, url)
        one.sees("needs help")
        one.opens("^power")
        sees_names(one, "X3", "X5", "X8")
        picks(one, on_line("X5", 700), "Drop")
        sees_names(one, "X3", "dropped", "X8")
        one.clicks_button("power_kw")
        one.calibrates([(on_chart(100, 0.1), 0.4), (on_chart(100, 5), 20)], "Logarithmic")
        one.sees("0.2 to 40 kW")
        one.clicks_button("Remove: Calibrated")
        one.sees("0.05 to 10 kW")
        sees_names(one, "X3", "dropped", "X8")

        def traces(*positions):
            one.presses("t")
            one.clicks_at(*positions, on_chart(4500, 0.06))
            one.presses("u", "Enter", "2")  # the last click is taken back

        traces(on_chart(150, 8), on_chart(400, 8.5))
        one.is_told("No line runs along those points")
        for _ in range(2):
            traces(*(on_line("X5", speed) for speed in (150, 800, 4000)))
            one.sees("X5within", within="#drawn")
            picks(one, on_line("X5", 700), "Drop")
            one.sees("dropped", within="#drawn")
        picks(one, on_line("X5", 700), "X5")
        one.sees("X5within", within="#drawn")

        one.drags(on_line("X8", SPEEDS_RPM[1]), on_chart(7000, 3))
        one.is_told("outside the chart's frame")
        one.drags(on_line("X8", SPEEDS_RPM[1]), on_line("X8", 2000))
        one.sees("1 by hand", within="#drawn")
        picks(one, on_line("X8", 400), "X5", "Swap the names")
        one.is_told("Named the line X5")

        saved = hints.read_bytes()
        one.presses("PageDown")
        expect(one.page.get_by_label("Page", exact=True)).to_have_value("2")
        one.presses("i")
        one.sees("This figure is on page 1. Move it to page 2, and remove its 2 hints?", within=".prompt")
        one.presses("Escape")
        assert hints.read_bytes() == saved

        two.opens("^choice")
        two.sees("Click each grey zone")
        upper, lower = on_chart(150, 4), on_chart(3000, 0.2)
        picks(two, upper, "Drop")
        two.is_told("Dropped a zone")
        picks(two, upper, "X5")
        two.is_told("Named the zone X5")
        two.clicks_button("load_kw")
        two.calibrates([(on_chart(100, 0.1), 0.1), (on_chart(100, 5), 5)], "Logarithmic")
        two.is_told("Calibrated the vertical axis")
        two.sees("X5±", within="#drawn")
        two.drags(on_chart(1000, 10), on_chart(2000, 10))
        two.is_told("Moved a corner of 2 zones")
        picks(two, lower, "Drop")
        two.sees("No zone is named X8")
        picks(two, lower, "X8")
        two.sees("Check that the dotted grid")
        two.presses("d")
        release = two.publishes(root, "Reviewer B")
    curve, zones = release.curve("fictional.power"), release.zones("fictional.choice")
    assert curve(1500, profile="X5") == pytest.approx(power_kw("X8", 1500), rel=0.01)
    assert curve(1500, profile="X8") == pytest.approx(power_kw("X5", 1500), rel=0.005)
    ends = [curve.member(profile=name).end for name in ("X5", "X8")]
    assert ends == pytest.approx([2000, SPEEDS_RPM[1]], rel=0.02)
    assert (zones.at(1300, 8.5).names, zones.at(3000, 0.2).names) == (("X5",), ("X8",))
    figures = tomllib.loads(hints.read_text(encoding="utf-8"))["figures"]
    assert [line["by"] for line in figures["power"]["lines"]] == ["Reviewer A"] * 2
