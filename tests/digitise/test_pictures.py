"""Figures that are pictures: from a trace in pixels to a curve within 1 %."""

import pytest

from beltpipe.page import ocr
from support.figure_editions import PITCHES, assert_follows, caption, deflection, deflection_chart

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
