"""The demo's main job: invented diagrams replace the derived curves."""

import math

import pytest
from examples.demo.stand_ins import LABEL, prepare_stand_in

import beltdata
from support.workspaces import beltpipe


def test_drawn_diagrams_replace_the_derived_curves_and_are_shown_with_their_check_points(unbuilt):
    (unbuilt.root / "raw/editions.toml").write_text('[editions]\nextremultus = "2026-02"\n')
    pdf = prepare_stand_in(unbuilt, "extremultus")
    ran = beltpipe(unbuilt.root, "new-edition", "extremultus", pdf, "--edition", LABEL)
    assert ran.status == 0, ran.messages
    assert ran.stderr.count("of another edition left out") == 1
    pull = beltdata.load(unbuilt.candidate).curve("extremultus.specific_pull")
    reading = pull.read(400, tension_member="polyamide_sheet", wrap_deg=180)
    assert (reading.grade, reading.value) == ("digitised", pytest.approx(0.08 * math.pi * 200, rel=0.005))
    plots = (unbuilt.reports / "index.html").read_text(encoding="utf-8").split("<figure")[1:3]
    assert ["printed 2.25" in plots[0], "printed 45" in plots[1]] == [True, True]
    assert all("<polygon" in plot and "data:image/png" in plot for plot in plots)


def test_no_shipped_release_has_a_stand_in():
    for version in beltdata.versions():
        assert LABEL not in {source["edition"] for source in beltdata.load(version).sources}
