"""Each action on a figure, in Chromium, through to the release."""

import json
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from beltdata.errors import MissingDataError
from beltpipe.figures import pages
from support.small_catalogue import (
    CURVES,
    POWERS_KW,
    SPEEDS_RPM,
    ZONES,
    draw_chart,
    draw_zones,
    edition_sheet,
    on_chart,
    on_line,
    power_kw,
    small_workspace,
)
from support.workbench import Person, serving
from support.workspaces import append, beltpipe

UNTIL_STILL = """async () => {
  let quiet = 0;
  new MutationObserver(() => quiet = 0).observe(document.body, { childList: true, subtree: true });
  for (let frames = 0; quiet++ < 20; frames++) {
    if (frames > 300) throw new Error("The page keeps redrawing itself.");
    await new Promise(requestAnimationFrame);
  }
}"""


def name_line(person, position, name):
    person.clicks_at(position)
    person.clicks_button(name, within=".question")
    person.is_told(f"Named the line {name}")


def looks_closer(person):
    """The wheel zooms about the pointer, and the page then comes to rest."""
    under, beside = on_line("X5", 700), on_line("X5", 1400)
    person.page.mouse.move(*(pointer := person.pixel(under)))
    expect(person.page.locator(".magnifier")).to_be_visible()
    apart, view = person.pixel(beside)[0] - pointer[0], person.page.locator(".canvas")
    before = view.get_attribute("viewBox")
    person.page.mouse.wheel(0, -350)
    expect(view).not_to_have_attribute("viewBox", before)
    assert person.pixel(under) == pytest.approx(pointer, abs=2)
    assert person.pixel(beside)[0] - pointer[0] == pytest.approx(2 * apart, abs=3)
    person.page.evaluate(UNTIL_STILL)
    person.presses("m")
    expect(person.page.locator("#marks .tag").first).to_be_hidden()
    person.presses("m", "0")


def test_a_chart_with_no_lettering_is_published_in_under_twenty_clicks(tabs, tmp_path):
    root = small_workspace(tmp_path / "città", curves=CURVES)
    sheet = edition_sheet(root, "2030")
    draw_chart(sheet, is_lettered=False)
    sheet.save()
    append(root / "raw/fictional/2030/edition.toml", "# Sent by the maker without its lettering.")
    with serving(root) as url:
        person = Person.at(tabs, url)
        person.sees("needs help")
        person.clicks_button("Calibrate")
        person.calibrates([(on_chart(200, 0.05), 200), (on_chart(2000, 0.05), "2 000")], "Logarithmic")
        person.calibrates([(on_chart(100, 0.1), "0,1"), (on_chart(100, 5), 5)], "Logarithmic")
        person.sees("log, 0.05 to 10 kW")
        for profile in POWERS_KW:
            name_line(person, on_line(profile, 700), profile)
        person.sees("Check that the dotted grid")
        assert person.clicks < 19  # and one for Done

        person.clicks_button("speed_rpm")
        person.calibrates([(on_chart(200, 0.05), 200), (on_chart(2000, 0.05), 2000)], "Linear")
        person.sees("they fall at round ones on a log scale")
        person.presses("u")
        person.sees("Check that the dotted grid")
        person.clicks_button("Remove: Named the line X5")
        person.sees("Click each grey line")
        person.presses("n", "2")
        person.is_told("Named the line X5")
        person.clicks_button("Done")
        release = person.publishes(root, "Reviewer A")
    for profile in POWERS_KW:
        for speed_rpm in (160, 1000, 3900):
            value = release.curve("fictional.power")(speed_rpm, profile=profile)
            assert value == pytest.approx(power_kw(profile, speed_rpm), rel=0.005)
    assert "# Sent by the maker" in (root / "raw/fictional/2030/edition.toml").read_text(encoding="utf-8")
    assert beltpipe(root, "build", "--force").data["release"] == release.version
    review = json.loads((root / "releases" / release.version / "release.json").read_bytes())["review"]
    assert review["by"] == "Reviewer A"
    assert [record["what"] for record in review["settled"]] == [
        "Figure power: calibrated the horizontal axis at 200 and 2000, log; "
        "calibrated the vertical axis at 0.1 and 5, log; "
        "named the line X3; named the line X8; named the line X5"
    ]


def test_lines_are_dropped_ignored_traced_and_moved_by_hand(tabs, tmp_path):
    root = small_workspace(tmp_path / "workspace", curves=CURVES + ZONES)
    sheet = edition_sheet(root, "2030")
    graph = draw_chart(sheet, profiles=("X3", "X5"))
    graph.stroke(graph.place([(120, 9), (900, 4)]), colour=(1, 0, 0))
    graph.stroke(graph.place([(1200, 0.06), (4500, 0.17)]), colour=(0, 0, 1))
    graph.curve(lambda speeds: power_kw("X8", speeds), SPEEDS_RPM, colour=(0, 0.5, 0))
    sheet.canvas.showPage()
    draw_zones(sheet)
    sheet.save()
    hints = root / "raw/fictional/2030/edition.toml"
    with serving(root, "Reviewer B") as url:
        person = Person.at(tabs, url)
        person.sees("needs help")
        person.opens("^power")
        person.sees("X5", within="#drawn")
        looks_closer(person)
        person.clicks_at(on_chart(330, 6))
        person.presses("x")
        person.sees("dropped", within="#drawn")
        person.presses("i")
        person.drags(on_chart(1100, 0.2), on_chart(4800, 0.055))
        person.is_told("Ignored a box")
        expect(person.page.locator("#drawn li")).to_have_count(4)
        person.presses("t")
        person.clicks_at(*(np.add(on_line("X8", speed), (0, 1)) for speed in (150, 800, 2000, 4000)))
        person.presses("Enter", "3")
        person.sees("X8within", within="#drawn")

        person.drags(on_line("X3", 4000), on_chart(4000, 1.1 * power_kw("X3", 4000)))
        person.sees("1 by hand", within="#drawn")
        before = hints.read_bytes()
        person.presses("p")
        person.clicks_at(on_line("X5", 110), on_line("X5", 130))
        person.presses("Enter", "2")
        person.sees("2 by hand", within="#drawn")
        person.presses("u")
        expect(person.page.locator("#drawn")).not_to_contain_text("2 by hand")
        assert hints.read_bytes() == before
        person.presses("p")
        person.clicks_at(on_line("X5", 110))
        person.presses("Enter", "2")
        person.is_told("Placed 1 point by hand")

        person.presses("d")
        person.sees("Which profile to use")
        person.clicks_at(on_chart(150, 4))
        person.presses("1")
        person.is_told("Named the zone X5")
        person.presses("p")
        person.clicks_at(*(on_chart(*corner) for corner in ((200, 0.1), (2000, 0.1), (2000, 5))))
        person.presses("Enter", "2")
        person.sees("Another zone is named X8", within=".question")
        person.clicks_button("Use this instead")
        person.is_told("Placed 3 points by hand")
        person.presses("d")
        release = person.publishes(root, "Reviewer B")
    curve = release.curve("fictional.power")
    assert curve(1500, profile="X8") == pytest.approx(power_kw("X8", 1500), rel=0.005)
    assert curve(115, profile="X5") == pytest.approx(power_kw("X5", 115), rel=0.015)
    sources = {member.parameters["profile"]: member.document for member in curve.members}
    (moved,) = sources["X3"]["source"]["hand_placed"]
    assert sources["X3"]["points"][moved] == pytest.approx([4000, 1.1 * power_kw("X3", 4000)], rel=0.012)
    assert sources["X3"]["source"]["placed_by"] == ["Reviewer B"]
    assert "hand_placed" not in sources["X8"]["source"]
    zones = release.zones("fictional.choice")
    assert (zones.at(1500, 0.5).names, zones.at(150, 4).names) == (("X8",), ("X5",))
    assert zones.at(4000, 0.07).names == ()
    traced = beltpipe(root, "trace", "fictional.power", "speed_rpm=3900", "profile=X3").data
    assert "hand_placed" in json.dumps(traced) and "Reviewer B" in json.dumps(traced)


def test_a_chart_is_boxed_and_its_axes_swapped_and_a_figure_is_said_to_be_absent(tabs, tmp_path, monkeypatch):
    def read_with_a_hidden_line(*given, read_charts=pages.read_charts):
        (chart,) = (read := read_charts(*given)).charts
        series = [replace(line, inferred_share=0.2 * (line.label == "X3")) for line in chart.series]
        return replace(read, charts=[replace(chart, series=tuple(series), kind="raster")])

    monkeypatch.setattr(pages, "read_charts", read_with_a_hidden_line)
    root = small_workspace(tmp_path / "workspace", curves=CURVES + ZONES)
    sheet = edition_sheet(root, "2030")
    draw_chart(sheet)
    sheet.save()
    with serving(root) as url:
        person = Person.at(tabs, url)
        person.opens("^choice")
        person.page.get_by_text("Not in this edition").click()
        person.clicks_button("It is not printed")
        person.is_told("Said that it is not printed")
        person.opens("^power")
        person.sees("X5", within="#drawn")
        person.presses("r")
        person.drags(np.add(on_chart(100, 10), (-45, -10)), np.add(on_chart(5000, 0.05), (20, 35)))
        person.is_told("Chose the chart on page 1")
        person.presses("s")
        person.is_told("Swapped the axes")
        person.sees("log, 0.05 to 10 rpm")
        person.presses("u")
        person.sees("log, 0.05 to 10 kW")
        person.sees("read, but suspect")
        person.sees("The line X3 is published as suspect. 20% of the line is hidden")
        person.presses("d")
        release = person.publishes(root, "Reviewer A")
    assert [member.suspect for member in release.curve("fictional.power").members] == [True, False, False]
    assert release.curve("fictional.power")(1000, profile="X5") == pytest.approx(
        power_kw("X5", 1000), rel=0.005
    )
    with pytest.raises(MissingDataError):
        release.zones("fictional.choice").at(1500, 0.5)
