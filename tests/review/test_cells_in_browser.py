"""Doubts and misprints worked through from the keyboard, in Chromium, through to the release."""

import tomllib

from playwright.sync_api import expect

from support.small_catalogue import (
    BELTS,
    CURVES,
    TABLES,
    draw_belts,
    draw_chart,
    edition_sheet,
    scribble,
    small_workspace,
)
from support.workbench import Person, running_the_command, serving
from support.workspaces import append, beltpipe, edit

MARKUP = "<img src=x id=live>"
PROCEDURE = """
[procedures.drive]
title = "Whether 10 mm of belt will do"
inputs = { motor_kw = {}, speed_rpm = {}, profile = { choices = ["X5", "X8"] } }
steps = { design_kw = "1.2 * motor_kw", rating_kw = { curve = "power" } }
checks.power = { holds = "rating_kw >= design_kw", says = "The belt carries the design power" }
"""
EXAMPLE = """
[[examples]]
name = "Fan"
catalogue = "fictional"
section = "1"
method = "fictional.drive"
input = { motor_kw = 0.5, speed_rpm = 1000, profile = "X5" }
expect.design_kw = { value = 0.6, reason = "Exact" }
"""


def edition(root, label, rows, scribbled=(), power_factor=1):
    sheet = edition_sheet(root, label)
    draw_belts(sheet, rows)
    for row in scribbled:
        scribble(sheet, row)
    sheet.canvas.showPage()
    draw_chart(sheet, factor=power_factor)
    sheet.save()
    return root / "raw" / "fictional" / label


def test_cells_are_accepted_corrected_and_given_errata_and_then_signed_off(tabs, tmp_path):
    root = small_workspace(tmp_path / "workspace", tables=TABLES, curves=CURVES, procedures=PROCEDURE)
    append(root / "validation/examples/fictional.toml", EXAMPLE)
    edition(root, "2029", BELTS)
    assert beltpipe(root, "build").status == beltpipe(root, "publish").status == 0
    rows = [(MARKUP, "10", "600"), *BELTS[1:4], ("X8", "30", "34000")]
    folder = edition(root, "2030", rows, scribbled=(0, 1, 2), power_factor=0.9)
    append(folder / "settled.toml", "# The sample was scribbled on.")
    append(root / "validation/errata/fictional.toml", "# None so far.")

    with running_the_command(root, "--reviewer", "Reviewer C") as url:
        person = Person.at(tabs, url)
        person.sees(f"profile {MARKUP}, width_mm 10")
        expect(person.page.locator("#queue li")).to_have_count(3)
        expect(person.page.locator("aside .crop img")).not_to_have_js_property("naturalWidth", 0)
        person.presses("a")
        person.sees("width_mm 16")
    # It was killed. What was done is in the files.
    with serving(root, "Reviewer C") as url:
        person = Person.at(tabs, url)
        person.sees("width_mm 16")
        expect(person.page.locator("#queue li")).to_have_count(2)
        edit(folder / "settled.toml", "scribbled on.", "scribbled on, in pencil.")
        person.presses("j")
        person.sees("width_mm 25")
        person.presses("a")
        person.sees("width_mm 16")
        person.presses("u")
        person.is_told("Undone: Accepted “1600”")
        person.presses("c")
        person.types("1050\n")
        person.sees("width_mm 25")
        person.presses("a")

        person.sees("34000")
        person.presses("e")
        person.types("3400")
        person.presses("Tab")
        person.types("It is 113 N a millimetre, as at 20 mm.\n")

        person.sees("From release 1.0.0 to 1.1.0")
        changed = person.page.locator(".values li", has_text="width_mm 16")
        expect(changed.locator("output")).to_have_text(["1000", "1050"])
        for picture in changed.locator("img").all():
            picture.scroll_into_view_if_needed()
            expect(picture).not_to_have_js_property("naturalWidth", 0)
        assert changed.locator("img").count() == 2
        expect(person.page.locator("figure", has_text="X5").locator(".legend").first).to_contain_text(
            "old, digitised"
        )
        person.sees(MARKUP, within="article")
        assert person.page.locator("#live").count() == 0
        person.sees("passed before and fail now")
        person.sees("fictional.drive", within="article")
        refused = person.page.request.post(f"{url}api/publish", data={"digest": "0" * 64, "reviewer": "C"})
        assert (refused.status, "no longer the one" in refused.json()["error"]) == (409, True)
        release = person.publishes(root, "Reviewer C")

    pulls = {row["width_mm"]: row["pull_n"] for row in release.table("fictional.belts").rows}
    assert pulls == {10: 600, 16: 1050, 25: 1600, 20: 2200, 30: 3400}
    settled = (folder / "settled.toml").read_text(encoding="utf-8")
    assert "# The sample was scribbled on, in pencil." in settled
    assert {decision["by"] for decision in tomllib.loads(settled)["settled"]} == {"Reviewer C"}
    assert "# None so far." in (root / "validation/errata/fictional.toml").read_text(encoding="utf-8")
    assert beltpipe(root, "build", "--force").data["release"] == "1.1.0"
    traced = beltpipe(root, "trace", "fictional.belts", "profile=X5", "width_mm=16", "pull_n").data
    told = [record["what"] for record in traced["review"]["settled"]]
    assert traced["review"]["by"] == "Reviewer C"
    assert "Corrected the cell “1000” to “1050” on page 1" in told
    assert "Erratum: fictional.belts X8|30 pull_n, printed 34000, should be 3400" in told
