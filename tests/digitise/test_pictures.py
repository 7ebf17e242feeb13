"""Figures that are pictures: from a trace in pixels to a curve within 1 %."""

import pytest

from beltpipe.page import ocr
from beltpipe.paths import Workspace
from support.figure_editions import (
    PITCHES,
    Trial,
    assert_follows,
    caption,
    deflection,
    deflection_chart,
    on_page,
)
from support.small_catalogue import edition_sheet, small_workspace
from support.workspaces import beltpipe

pytestmark = pytest.mark.skipif(not ocr.available(), reason="needs the OCR extra")


def test_a_skewed_scan_builds_with_no_hints(shipped):
    trial = shipped("htd").later()
    trial.draw(deflection_chart)
    trial.as_picture(200, skew_deg=1.2)
    trial.run()
    for pitch in PITCHES:
        assert_follows(
            trial.curve("deflection"), lambda f, p=pitch: deflection(f, p), (215, 930), 0.01, pitch=pitch
        )


def test_lines_that_fan_out_from_one_point_are_right_where_they_share_their_ink(shipped):
    trial = shipped("extremultus").later(only=["elastic_elongation"])
    sheet = trial.sheet()
    graph = sheet.graph(x=(0, 6), y=(0, 8))
    graph.axes(range(7), range(0, 9, 2), grid=False).titles("F'W [N/mm]", "Allungamento [%]")
    caption(graph, "Diagramma 2")
    for load in (0.2, 0.4, 0.6):
        graph.curve(lambda x, load=load: x / load, (0, 7 * load), width=1.4)
        graph.write(f"{load}", graph.at(7.3 * load, 7.4))
    sheet.save()
    trial.as_picture()
    trial.run()
    curve = trial.curve("elastic_elongation")
    assert_follows(curve, lambda x: x / 0.2, (0.08, 1.35), 0.01, shaft_load_1pct_n_per_mm=0.2)


def test_a_trace_that_is_drawn_from_the_origin_passes_the_gate(tmp_path):
    spec = (
        '[curves.load]\ntitle = "Load"\nx = { name = "strain_pct" }\ny = { name = "load_n" }\n'
        '[figures.load]\ncurve = "load"'
    )
    root = small_workspace(tmp_path / "workspace", curves=spec)
    sheet = edition_sheet(root, "2030")
    graph = sheet.graph(x=(0, 2), y=(0, 6), width=150, height=120).axes((0, 1, 2), (0, 2, 4, 6), grid=False)
    graph.curve(lambda x: 2.5 * x, (0.022, 2))
    sheet.save()
    trial = Trial(Workspace(root).edition("fictional", "2030"))
    trial.as_picture()
    (left, bottom), (right, top) = on_page(graph, [(0, 0), (2, 6)])
    trial.hint(
        f'[figures.load]\npage = 1\nx_axis = "horizontal"\n'
        f"region = {[left - 5, top - 5, right + 5, bottom + 5]}\n"
        f'horizontal = {{ scale = "linear", at = [[{left}, 0], [{right}, 2]] }}\n'
        f'vertical = {{ scale = "linear", at = [[{bottom}, 0], [{top}, 6]] }}'
    )
    ran = beltpipe(root, "build")
    assert ran.status == 0, ran.messages
    (member,) = trial.curve("load").members
    assert member.start == 0 < 0.01 < member.document["points"][0][0]
