"""Figures that are found and read with no hint, and those that stop the build."""

import io

import numpy as np
import pytest
from PIL import Image

from beltpipe.figures.overlays import draw_overlays
from support.figure_editions import (
    PITCHES,
    TYPES,
    assert_follows,
    caption,
    deflection,
    deflection_chart,
    pull,
    pull_diagram,
    shaft_load,
    shaft_load_diagram,
)

POLYAMIDE = {"tension_member": "polyamide_sheet"}
HEADING = "Linea Poliammide - Lamina"


@pytest.fixture
def flat(shipped):
    return shipped("extremultus").later(only=["polyamide_sheet"])


@pytest.fixture
def elastic(shipped):
    return shipped("extremultus").later(only=["elastic_shaft_load"])


def test_a_diagram_gives_its_lines_what_lies_between_them_and_its_side_scales(flat):
    flat.draw(pull_diagram, HEADING)
    flat.run()
    pulls, elongations = flat.curve("specific_pull"), flat.curve("base_elongation")
    for wrap in (100, 120, 140, 175, 200):
        assert_follows(pulls, lambda d, wrap=wrap: pull(d, wrap), (80, 700), wrap_deg=wrap, **POLYAMIDE)
    for n in TYPES:
        assert_follows(
            elongations, lambda f, n=n: 2 * f / n, (n / 2, 1.5 * n), nominal_pull_n_per_mm=n, **POLYAMIDE
        )
    assert pulls.domain(wrap_deg=140, **POLYAMIDE) == (80, 700)
    assert pulls.read(300, wrap_deg=140, tension_member="aramid_cord").grade == "derived"


def test_an_uneven_side_scale_is_read_through_its_marks(flat):
    flat.draw(pull_diagram, HEADING, types=(20, 40), offset=-5)
    flat.run()
    curve = flat.curve("base_elongation")
    assert_follows(curve, lambda f: (f + 5) / 10, (5.01, 24.9), nominal_pull_n_per_mm=20, **POLYAMIDE)
    assert draw_overlays(flat.edition)


def test_a_second_panel_serves_as_the_side_scales(flat):
    sheet = flat.sheet()
    pull_diagram(sheet, HEADING, types=(), width=200)
    panel = sheet.graph(x=(0, 4), y=(0, 80), left=370, width=180)
    panel.axes((0, 1, 2, 3, 4), (0, 20, 40, 60, 80)).titles("c4 [%]", "F'U [N/mm]")
    for nominal in TYPES:
        panel.curve(lambda c4, n=nominal: c4 * n / 2, (0.5, 3))
        panel.write(f"Tipo {nominal}", panel.at(3.4, 1.5 * nominal))
    sheet.save()
    flat.run()
    curve = flat.curve("base_elongation")
    assert_follows(curve, lambda f: f / 10, (5, 30), nominal_pull_n_per_mm=20, **POLYAMIDE)
    assert len(draw_overlays(flat.edition)) == 2


@pytest.mark.parametrize("above", [True, False])
def test_two_diagrams_on_a_page_each_keep_their_own_caption(shipped, above):
    capacities = {"aramid_cord": 0.15, "aramid_fabric": 0.11}
    trial = shipped("extremultus").later(only=capacities)
    sheet = trial.sheet()
    pull_diagram(sheet, "Linea Aramide - Cavo", 0.15, above, bottom=500)
    pull_diagram(sheet, "Linea Aramide - Tessuto", 0.11, above, bottom=180)
    sheet.save()
    trial.run()
    for line, capacity in capacities.items():
        read = trial.curve("specific_pull")(400, wrap_deg=140, tension_member=line)
        assert read == pytest.approx(pull(400, 140, capacity), rel=0.005)


def test_a_chart_read_from_the_side_fills_a_missing_curve(shipped):
    trial = shipped("htd").later()
    trial.draw(deflection_chart)
    trial.run()
    for pitch in PITCHES:
        assert_follows(
            trial.curve("deflection"), lambda f, p=pitch: deflection(f, p), (200, 1000), pitch=pitch
        )


def test_titles_tell_which_axis_is_which(elastic):
    elastic.draw(shaft_load_diagram, ("Wellenbelastung in N/mm", "Umfangskraft in N/mm"))
    elastic.run()
    assert_follows(elastic.curve("elastic_shaft_load"), lambda f: (f / 2.6) ** (1 / 0.85), (0.5, 4.5))


def test_another_unit_is_converted(elastic):
    elastic.draw(shaft_load_diagram, ("F'U [N/cm]", "F'W [N/cm]"), unit=10)
    elastic.run()
    assert_follows(elastic.curve("elastic_shaft_load"), shaft_load, (0.1, 2))


@pytest.mark.parametrize("titles", [("F'U [lbf/in]", "F'W [lbf/in]"), ("[N/mm]", "[N/mm]"), ("", "")])
def test_axes_that_are_not_known_for_sure_stop_the_build(elastic, titles):
    elastic.draw(shaft_load_diagram, titles)
    assert "[figures.elastic_shaft_load]" in elastic.refusal()


def test_the_lines_of_a_worked_reading_are_no_curve(elastic):
    sheet = elastic.sheet()
    graph = shaft_load_diagram(sheet)
    graph.stroke(graph.place([(1.8, 0), (1.8, shaft_load(1.8)), (0, shaft_load(1.8))]), colour=(1, 0, 0))
    sheet.save()
    elastic.run()
    assert_follows(elastic.curve("elastic_shaft_load"), shaft_load, (0.1, 2))


def test_a_figure_found_twice_names_both_places(shipped):
    trial = shipped("htd").later()
    sheet = trial.sheet()
    deflection_chart(sheet)
    sheet.canvas.showPage()
    deflection_chart(sheet)
    sheet.save()
    message = trial.refusal()
    assert "more than once" in message
    assert "page = 1, region = [145, 187, 415, 397]" in message
    assert "page = 2, region" in message
    assert not trial.edition.curves.exists()


def test_a_copy_in_a_worked_example_is_passed_over(flat):
    sheet = flat.sheet()
    pull_diagram(sheet, "Si usa una cinghia con lamina in poliammide, come segue:", capacity=0.1)
    sheet.canvas.showPage()
    sheet.canvas.showPage()
    pull_diagram(sheet, HEADING)
    sheet.save()
    assert "figure polyamide_sheet, page 3: read 3" in flat.run()


def test_a_caption_midway_between_two_like_charts_is_not_guessed_at(flat):
    sheet = flat.sheet()
    upper = pull_diagram(sheet, HEADING, above=False, bottom=500)
    upper.canvas.drawString(upper.left, upper.bottom - 37, "β in gradi")
    pull_diagram(sheet, "", capacity=0.1, bottom=210)
    sheet.save()
    assert "more than once" in flat.refusal()


def test_a_figure_that_is_not_found_names_the_nearest_chart(flat):
    flat.draw(pull_diagram, "Linea Nylon")
    message = flat.refusal()
    assert "figure polyamide_sheet: it was not found" in message
    assert "page = 1, region" in message
    assert "Linea Nylon" in message


def test_a_caption_with_no_drawing_leaves_the_law_and_says_so(flat):
    flat.draw(lambda sheet: caption(sheet.graph(), HEADING))
    assert "no drawing near its caption" in flat.run()
    assert flat.curve("specific_pull").read(300, wrap_deg=140, **POLYAMIDE).grade == "derived"


def test_another_chart_under_the_caption_of_a_pitch_chart_does_not_stop_the_build(shipped):
    trial = shipped("eagle-pd").later()
    trial.draw(deflection_chart, "Potenza di progetto ed il numero di giri")
    assert "figure pitch_by_power: no drawing near its caption (page 1) is read as it" in trial.run()
    assert {member.grade for member in trial.curve("pitch_by_power").members} == {"missing"}


def test_an_inner_line_with_no_label_is_left_out_with_a_remark(flat):
    flat.draw(pull_diagram, HEADING, labelled=(100, 200))
    assert "left out, since no label gives the wrap_deg of 1 line" in flat.run()
    assert_follows(flat.curve("specific_pull"), lambda d: pull(d, 140), (80, 700), wrap_deg=140, **POLYAMIDE)


def test_an_outer_line_with_no_label_stops_the_build(flat):
    flat.draw(pull_diagram, HEADING, labelled=(100, 140))
    assert "no label gives the wrap_deg" in flat.refusal()


def test_with_no_side_scales_their_law_stands(flat):
    flat.draw(pull_diagram, HEADING, types=())
    assert "no side scale was read" in flat.run()
    assert flat.curve("base_elongation").read(45, nominal_pull_n_per_mm=40, **POLYAMIDE).grade == "derived"


def test_the_overlay_draws_on_the_figure(flat):
    flat.draw(pull_diagram, HEADING)
    flat.run()
    ((title, png),) = draw_overlays(flat.edition)
    assert "figure polyamide_sheet, edition 2030, page 1" in title
    # The figure itself is black and white.
    pixels = np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))
    assert (np.ptp(pixels, axis=2) > 60).sum() > 1000


def test_a_drawn_line_that_leaves_room_for_its_label_is_not_suspect(elastic):
    sheet = elastic.sheet()
    graph = sheet.graph(x=(0, 2), y=(0, 6))
    graph.axes((0, 0.5, 1, 1.5, 2), (0, 2, 4, 6), grid=False).titles("F'U [N/mm]", "F'W [N/mm]")
    for span in ((0.1, 0.93), (1.07, 2)):
        graph.curve(shaft_load, span)
    graph.write("F'W", graph.at(1, shaft_load(1)))
    caption(graph, "Diagramma 1")
    sheet.save()
    assert "behind a label" in elastic.run()
    curve = elastic.curve("elastic_shaft_load")
    assert_follows(curve, shaft_load, (0.2, 1.9))
    assert not curve.read(1).suspect
