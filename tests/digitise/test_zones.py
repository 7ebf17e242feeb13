"""Selection charts as zones: from a figure, from supplied corners, and from under supplied limits."""

import re

import pytest

from beltdata.errors import InputError, MissingDataError, OutOfRangeError
from beltpipe.figures.overlays import draw_overlays
from support.figure_editions import assert_follows, on_page, pitch_chart
from support.workspaces import append

HINT = "[figures.pitch_by_power]\npage = 1\n"
CORNERS = """zone,speed_rpm,design_power_kw,x_scale,y_scale
8,100,0.1,log,log
8,100,0.4
8,1000,4
8,10000,4
8,10000,0.1
14 mm,100,0.4
14 mm,100,2
14 mm,1000,20
14 mm,10000,20
14 mm,10000,4
14 mm,1000,4
"""


@pytest.fixture
def eagle(shipped):
    return shipped("eagle-pd").later()


def assert_pitches(trial):
    """The borders are min(rpm / 250, 4) and min(rpm / 50, 20) kW."""
    zones = trial.zones("pitch_by_power")
    for rpm, kw, name in [
        (300, 1.1, "8"),
        (300, 1.3, "14"),
        (5000, 3.7, "8"),
        (5000, 4.3, "14"),
        (300, 5.5, "14"),
    ]:
        reading = zones.at(rpm, kw)
        assert (reading.names, reading.near_border, reading.grade) == ((name,), False, "digitised")
    assert zones.at(300, 6.6).names == ()
    assert zones.at(300, 1.205).near_border
    with pytest.raises(OutOfRangeError):
        zones.at(10100, 1)
    return zones


def test_with_no_figure_the_zones_are_missing_and_say_how_to_supply_them(shipped):
    trial = shipped("eagle-pd")
    trial.run()
    with pytest.raises(MissingDataError, match=r"try both pitches.*zones/pitch_by_mass\.csv"):
        trial.zones("pitch_by_mass").at(1, 1)


@pytest.mark.parametrize("is_filled", [True, False])
def test_a_pitch_chart_is_read_with_no_hint(eagle, is_filled):
    eagle.draw(pitch_chart, is_filled=is_filled)
    assert "read 2 zones" in eagle.run()
    zones = assert_pitches(eagle)
    assert (zones.x.domain, zones.y.domain) == ((100, 10000), (0.1, 100))
    assert (
        zones.zones[0].document["source"].items() >= {"edition": "2030", "page": 1, "label": "8 mm"}.items()
    )
    assert eagle.zones("pitch_by_mass").grade == "missing"
    assert len(draw_overlays(eagle.edition)) == 1


def test_zones_with_no_listed_names_are_named_as_printed(eagle):
    spec = eagle.edition.specs / "curves.toml"
    spec.write_text(spec.read_text("utf-8").replace('names = ["8", "14"]', ""), "utf-8")
    eagle.draw(pitch_chart, ("Light duty", "Heavy duty"))
    eagle.run()
    assert eagle.zones("pitch_by_power").at(300, 3).names == ("Heavy duty",)


def test_a_zone_without_its_name_stops_the_build_and_the_offered_hint_names_it(eagle):
    eagle.draw(pitch_chart, ("8 mm", "Heavy"))
    message = eagle.refusal()
    assert "no zone is named 14" in message
    eagle.hint(HINT + re.search(r"areas = .*", message)[0].replace("NAME", "14"))
    eagle.run()
    assert_pitches(eagle)


def test_a_name_for_a_place_outside_all_zones_stops_the_build(eagle):
    eagle.draw(pitch_chart)
    eagle.hint(HINT + 'zones = { "8" = [300, 300] }')
    assert "matches no zone of its own" in eagle.refusal()


def test_a_zone_placed_by_hand_is_marked_as_such(eagle):
    graph = eagle.draw(pitch_chart, ("", "14 mm"))
    corners = on_page(graph, [(100, 0.1), (100, 0.4), (1000, 4), (10000, 4), (10000, 0.1)])
    eagle.hint(f'{HINT}placed = [{{ zone = 8, points = {corners}, by = "QA" }}]')
    eagle.run()
    placed, read = (zone.document["source"] for zone in assert_pitches(eagle).zones)
    assert (placed["hand_placed"], placed["placed_by"]) == ([0, 1, 2, 3, 4], ["QA"])
    assert "hand_placed" not in read


def test_a_placed_zone_whose_sides_cross_is_refused(eagle):
    graph = eagle.draw(pitch_chart)
    corners = on_page(graph, [(100, 1), (900, 4), (900, 1), (100, 4)])
    eagle.hint(f"{HINT}placed = [{{ zone = 8, points = {corners} }}]")
    assert "cross" in eagle.refusal()


def test_zones_are_carried_over_when_asked(eagle):
    eagle.draw(pitch_chart)
    later = eagle.later("2031")
    later.hint('[carry_over]\npitch_by_power = "2030"')
    later.run()
    assert assert_pitches(later).zones[0].document["source"]["carried_over"]


@pytest.mark.parametrize("text", [CORNERS, "\ufeff" + CORNERS.replace(",", ";").replace(".", ",").upper()])
def test_supplied_corners_give_the_zones(eagle, text):
    eagle.supply("pitch_by_power.csv", text, "zones")
    eagle.run()
    assert assert_pitches(eagle).zones[0].document["source"]["document"] == "zones/pitch_by_power.csv"


def test_supplied_corners_stand_for_a_figure_that_cannot_be_read(eagle):
    eagle.draw(pitch_chart, ("8 mm", "Heavy"))
    eagle.supply("pitch_by_power.csv", CORNERS, "zones")
    assert "supplied points stand for it" in eagle.run()
    assert_pitches(eagle)


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        (",log,log", "", "Add a column x_scale"),
        ("8,1000,4\n8,10000,4\n", "8,10000,4\n8,1000,4\n", "line 2: the sides of the zone 8 cross"),
        ("14 mm,1000,20", "11,1000,20", "line 9, zone: '11' is not known"),
        ("14 mm", "8", "there is no zone 14"),
        ("8,100,0.1", "8,100,0", "0 or less"),
        ("8,1000,4", "8,1000,four", "line 4, design_power_kw"),
        ("zone,", "pitch,", "no column zone"),
    ],
)
def test_bad_corners_name_the_line_and_the_cure(eagle, old, new, told):
    eagle.supply("pitch_by_power.csv", CORNERS.replace(old, new), "zones")
    with pytest.raises(InputError, match=rf"pitch_by_power\.csv.*{told}"):
        eagle.run()


def test_supplied_limit_lines_still_give_their_curve_and_the_zones_under_them(eagle):
    rows = [
        f"{pitch},{rpm},{kw * min(rpm / 1000, 1)}"
        for pitch, kw in ((8, 4), (14, 20))
        for rpm in (100, 500, 1000, 4000, 8000)
    ]
    eagle.supply("pitch_by_power.csv", "\n".join(["pitch_mm,speed_rpm,design_power_kw", *rows]))
    eagle.run()
    assert_follows(eagle.curve("pitch_by_power"), lambda rpm: min(rpm / 50, 20), (100, 8000), pitch_mm=14)
    zones = eagle.zones("pitch_by_power")
    assert [zones.at(700, kw).names for kw in (0.01, 2.6, 3, 13, 15)] == [
        ("8", "14"),
        ("8", "14"),
        ("14",),
        ("14",),
        (),
    ]
    assert zones.at(4000, 20.1).near_border
    assert not zones.at(4000, 18).near_border


def test_one_limit_line_of_two_gives_no_zones(eagle):
    eagle.supply("pitch_by_power.csv", "pitch_mm,x,y\n8,100,0.4\n8,1000,4")
    eagle.run()
    assert eagle.zones("pitch_by_power").grade == "missing"


def test_a_figure_must_show_zones_that_are_declared(eagle):
    append(eagle.edition.specs / "curves.toml", '[figures.third]\nzones = "pitch_by_torque"')
    with pytest.raises(InputError, match=r"there is no \[zones.pitch_by_torque\]"):
        eagle.run()
