"""Points from a CSV or a WebPlotDigitizer project."""

import json

import numpy as np
import pytest

from beltdata.errors import InputError, MissingDataError
from support.figure_editions import assert_follows, deflection, deflection_chart, pull
from support.workspaces import beltpipe

HEADER = "pitch,effective_pull_n,deflection_per_mille"
ROWS = [f"8M,{force},{deflection(force, '8M'):.3f}" for force in (200, 400, 700, 1000)]
POINTS = "\n".join([HEADER, *ROWS])


@pytest.fixture
def htd(shipped):
    return shipped("htd")


def assert_8m(trial, tolerance=0.005):
    trial.run()
    assert_follows(
        trial.curve("deflection"), lambda f: deflection(f, "8M"), (202, 990), tolerance, pitch="8M"
    )


@pytest.mark.parametrize(
    "text",
    [
        POINTS,
        "\ufeff" + POINTS.replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        "\n".join(["Pitch,x,y", *ROWS[::-1]]).replace("8M", "8 m"),
    ],
)
def test_points_fill_their_own_member_of_a_missing_curve(htd, text):
    htd.supply("deflection.csv", text)
    assert_8m(htd)
    assert (
        htd.curve("deflection").member(pitch="8M").document["source"]["document"] == "curves/deflection.csv"
    )
    with pytest.raises(MissingDataError):
        htd.curve("deflection")(500, pitch="5M")


def test_a_stated_error_sets_the_band(htd):
    htd.supply("deflection.csv", "\n".join([f"{HEADER},error_pct", *(f"{row},5" for row in ROWS)]))
    htd.run()
    reading = htd.curve("deflection").read(400, pitch="8M")
    assert reading.high / reading.value == pytest.approx(1.05, abs=0.003)


def test_points_replace_a_law_between_them_and_leave_it_beyond(shipped):
    trial = shipped("extremultus")
    rows = [f"{wrap},{d},{pull(d, wrap):.3f}" for wrap in (130, 200) for d in (100, 300, 700)]
    trial.supply("polyamide_sheet.csv", "\n".join(["wrap_deg,x,y", *rows]))
    trial.run()
    curve = trial.curve("specific_pull")
    assert_follows(curve, lambda d: pull(d, 150), (100, 700), wrap_deg=150, tension_member="polyamide_sheet")
    assert curve.read(300, wrap_deg=100, tension_member="polyamide_sheet").grade == "derived"


def test_points_replace_a_printed_member_and_no_other(shipped):
    trial = shipped("eagle-pd")
    trial.supply("tooth_rating.csv", "pitch_mm,x,y\n8,0,80\n8,1000,50\n8,4000,30")
    trial.run()
    own, other = (trial.curve("tooth_rating").read(1000, pitch_mm=pitch) for pitch in (8, 14))
    assert (own.value, own.grade, other.grade) == (50, "digitised", "printed")


def test_points_stand_for_a_figure_that_cannot_be_read(htd):
    trial = htd.later()
    sheet = trial.sheet()
    deflection_chart(sheet, labelled=())
    sheet.save()
    trial.refusal()
    trial.supply("deflection.csv", POINTS)
    assert_8m(trial)


@pytest.mark.parametrize(
    ("name", "text", "told"),
    [
        ("deflexion.csv", POINTS, "no curve deflexion.*deflection"),
        ("deflection.xlsx", POINTS, "Save it as deflection.csv"),
        ("deflection.csv", HEADER, "no points"),
        ("deflection.csv", POINTS.replace("effective_pull_n", "force"), "no column effective_pull_n"),
        ("deflection.csv", POINTS.replace("8M,400", "9M,400"), "line 3, pitch"),
        ("deflection.csv", POINTS.replace("400", "four"), "line 3"),
        ("deflection.csv", POINTS.replace(".", ","), "line 2"),
        ("deflection.csv", f"{HEADER}\n{ROWS[0]}", "at least two"),
        ("deflection.csv", f"{HEADER}\n8M,200,0.038\n8M,1000,0.016", "outside 0.3 to 300"),
        ("deflection.json", "{}", "not a WebPlotDigitizer project"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(htd, name, text, told):
    htd.supply(name, text)
    with pytest.raises(InputError, match=f"{name}.*{told}"):
        htd.run()


def test_a_mistyped_point_is_named_by_its_line(shipped):
    trial = shipped("extremultus")
    trial.supply("elastic_shaft_load.csv", "x,y\n0.2,0.6\n0.5,15\n1,2.8\n1.5,4\n2,5.2")
    assert "(line 3)" in trial.refusal()


def project(name):
    """Log axes, with te/Lf from 1 to 100 over 400 pixels and Fu from 10 to 10000 over 600."""
    marks = [(50, 650, 1, 10), (450, 650, 100, 10), (50, 650, 1, 10), (50, 50, 1, 10000)]
    axes = {"name": "XY", "type": "XYAxes", "isLogX": True, "isLogY": True}
    axes["calibrationPoints"] = [{"px": x, "py": y, "dx": str(dx), "dy": str(dy)} for x, y, dx, dy in marks]
    data = [
        {"x": 50 + 200 * np.log10(deflection(force, "8M")), "y": 650 - 200 * np.log10(force / 10)}
        for force in np.geomspace(1000, 200, 6)
    ]
    return json.dumps({"axesColl": [axes], "datasetColl": [{"name": name, "axesName": "XY", "data": data}]})


def test_a_project_is_read_the_way_round_that_its_figure_is(htd):
    htd.supply("deflection.json", project("HTD 8M"))
    assert_8m(htd)


def test_a_dataset_must_be_named_for_its_member(htd):
    htd.supply("deflection.json", project("Default Dataset"))
    with pytest.raises(InputError, match=r"Rename it to: pitch=\.\.\."):
        htd.run()


def test_a_trace_goes_out_to_webplotdigitizer_and_comes_back(htd, tmp_path):
    trial = htd.later()
    sheet = trial.sheet()
    deflection_chart(sheet)
    drawn = sheet.save().rename(tmp_path / "sheet.pdf")
    (trial.edition.folder / "curves").mkdir()
    exported = beltpipe(tmp_path, "chart", drawn, "--wpd", trial.edition.folder / "curves" / "deflection.tar")
    assert exported.status == 0
    assert_8m(trial)
