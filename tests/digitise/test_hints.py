"""Rescuing a figure with hints, and carrying one over from an earlier edition."""

import re

import pytest

from beltdata.errors import InputError
from support.figure_editions import (
    PITCHES,
    assert_follows,
    deflection,
    deflection_chart,
    pull,
    pull_diagram,
    shaft_load,
    shaft_load_diagram,
)

POLYAMIDE = {"tension_member": "polyamide_sheet"}


@pytest.fixture
def htd(shipped):
    return shipped("htd").later()


def assert_deflections(trial):
    trial.run()
    for pitch in PITCHES:
        assert_follows(
            trial.curve("deflection"), lambda f, p=pitch: deflection(f, p), (201, 995), pitch=pitch
        )


def test_a_candidate_that_the_message_names_settles_a_double_match(htd):
    sheet = htd.sheet()
    deflection_chart(sheet, bottom=500)
    deflection_chart(sheet, bottom=150)
    sheet.save()
    page, region = re.findall(r"(page = \d), (region = \[.*?\])", htd.refusal())[1]
    htd.hint(f"[figures.deflection]\n{page}\n{region}")
    assert_deflections(htd)
    assert htd.curve("deflection").members[0].document["source"]["bbox"] == [150, 492, 410, 692]


def test_a_page_finds_a_figure_under_another_caption(shipped):
    trial = shipped("extremultus").later(only=["polyamide_sheet"])
    sheet = trial.sheet()
    pull_diagram(sheet, "Linea Nylon")
    sheet.save()
    trial.hint("[figures.polyamide_sheet]\npage = 1")
    trial.run()
    assert_follows(trial.curve("specific_pull"), lambda d: pull(d, 140), (80, 700), wrap_deg=140, **POLYAMIDE)


def test_a_calibration_stands_in_for_tick_labels(htd):
    sheet = htd.sheet()
    deflection_chart(sheet, has_numbers=False)
    sheet.save()
    assert "horizontal = { scale" in htd.refusal()
    htd.hint(
        "[figures.deflection]\npage = 1\n"
        'horizontal = { scale = "log", at = [[150, 2], [410, 100]] }\n'
        'vertical = { scale = "log", at = [[392, 10], [192, 10000]] }'
    )
    assert_deflections(htd)


def test_the_labels_that_the_message_offers_say_which_line_is_which(htd):
    sheet = htd.sheet()
    deflection_chart(sheet, labelled=("3M", "5M", "14M"))
    sheet.save()
    offered = re.search(r"lines = .*", htd.refusal())[0]
    htd.hint(f"[figures.deflection]\npage = 1\n{offered.replace('NAME', '8M')}")
    assert_deflections(htd)


def test_a_pitch_chart_is_read_once_its_limits_are_named(shipped):
    trial = shipped("eagle-pd").later()
    sheet = trial.sheet()
    graph = sheet.graph(x=(10, 10000), y=(0.1, 100), log_x=True, log_y=True)
    graph.axes((10, 100, 1000, 10000), (0.1, 1, 10, 100)).titles("giri/min", "Potenza [kW]")
    for power_kw in (4, 20):
        graph.stroke(graph.place([(50, power_kw / 20), (1000, power_kw), (8000, power_kw)]), width=1.5)
    sheet.save()
    trial.hint('[figures.pitch_by_power]\npage = 1\nlabels = { "8" = [100, 0.4], "14" = [100, 2] }')
    trial.run()
    curve = trial.curve("pitch_by_power")
    assert_follows(curve, lambda rpm: min(rpm / 50, 20), (50, 8000), pitch_mm=14)
    assert_follows(curve, lambda rpm: min(rpm / 250, 4), (50, 8000), pitch_mm=8)


@pytest.mark.parametrize(
    "hint",
    ['ignore_colours = ["#FF0000"]', "ignore = [[152, 194, 300, 262]]", "labels = { ignore = [0.55, 5] }"],
)
def test_a_second_line_can_be_ignored(shipped, hint):
    trial = shipped("extremultus").later(only=["elastic_shaft_load"])
    sheet = trial.sheet()
    shaft_load_diagram(sheet).curve(lambda x: 4.1 + 1.6 * x, (0.1, 1), colour=(1, 0, 0))
    sheet.save()
    assert "one line is expected" in trial.refusal()
    trial.hint(f"[figures.elastic_shaft_load]\npage = 1\n{hint}")
    trial.run()
    assert_follows(trial.curve("elastic_shaft_load"), shaft_load, (0.1, 2))


def test_side_scales_can_be_named_or_ignored(shipped):
    trial = shipped("extremultus").later(only=["polyamide_sheet"])
    sheet = trial.sheet()
    pull_diagram(sheet, "Linea Poliammide - Lamina")
    sheet.save()
    trial.hint('[figures.polyamide_sheet]\nside_scales = [15, "ignore", 42]')
    trial.run()
    members = [member for member in trial.curve("base_elongation").members if member.grade == "digitised"]
    assert [member.parameters["nominal_pull_n_per_mm"] for member in members] == [15, 42]
    assert members[1].value(40) == pytest.approx(2, rel=0.005)


@pytest.mark.parametrize(
    ("hint", "told"),
    [
        ("[figures.deflexion]\npage = 1", "deflection"),
        ("[figures.deflection]\npage = 7", "from 1 to 1"),
        ("[figures.deflection]\nregion = [1, 2, 3, 4]", "`page` too"),
        ("[figures.deflection]\npage = 1\nregion = [400, 2, 3, 4]", "x0 < x1"),
        ('[figures.deflection]\npage = 1\nvertical = { scale = "log", at = [[9, 0], [1, 5]] }', "above 0"),
        ('[carry_over]\ndeflection = "1999"', "cannot be carried over"),
        ('[carry_over]\ndeflexion = "undated"', "no table, curve or figure"),
    ],
)
def test_a_bad_hint_names_the_file_and_the_cure(htd, hint, told):
    sheet = htd.sheet()
    deflection_chart(sheet)
    sheet.save()
    htd.hint(hint)
    with pytest.raises(InputError, match=rf"edition\.toml.*{told}"):
        htd.run()


def test_a_figure_is_carried_over_only_when_asked_and_the_curve_records_it(shipped):
    first = shipped("extremultus").later("2030", only=["polyamide_sheet"])
    second = first.later("2031", only=["polyamide_sheet"])
    for trial, heading in ((first, "Linea Poliammide - Lamina"), (second, "Linea Nylon")):
        sheet = trial.sheet()
        pull_diagram(sheet, heading, capacity=0.08 if trial is first else 0.1)
        sheet.save()
    assert "[carry_over]" in second.refusal()
    second.hint('[carry_over]\npolyamide_sheet = "2030"')
    second.run()
    assert_follows(
        second.curve("specific_pull"), lambda d: pull(d, 140), (80, 700), wrap_deg=140, **POLYAMIDE
    )
    scale = second.curve("base_elongation").member(nominal_pull_n_per_mm=40, **POLYAMIDE)
    assert scale.document["source"].items() >= {"edition": "2030", "carried_over": True, "page": 1}.items()
