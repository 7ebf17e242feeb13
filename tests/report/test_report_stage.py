import re
from unittest.mock import patch

import pytest

from beltdata import InputError
from beltpipe.paths import Workspace
from beltpipe.stages.report import stage
from support.toy_bundle import Toy
from support.toy_procedure import document, sizes


def sections_of(reports):
    parts = re.split(r"<h2>(.*?)</h2>", (reports / "index.html").read_text(encoding="utf-8"))
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def test_real_evidence_stands_apart_from_circular_checks(report, toy):
    found = sections_of(report(toy))
    real, circular = found["Worked examples: real evidence"], found["Worked examples: circular checks"]
    assert "<td>pull_n</td><td>200</td><td>201</td><td>+0.5 %</td>" in real
    assert ("grip_n" in real, "grip_n" in circular, "pull_n" in circular) == (False, True, False)
    assert "Failures" not in found


def test_it_tells_the_gaps_the_errata_and_the_constants(report, toy):
    found = sections_of(report(toy))
    assert "wrap_deg=200" in found["Curves with no check point"]
    assert "Pull is ten times the width." in found["Errata"]
    assert "unconfirmed" in found["Constants"]
    assert "Its line is lost." in found["Curves"]
    assert [found["Curves"].count(mark) for mark in ("<polyline", "<polygon", "h0")] == [2, 1, 4]


def test_the_plots_follow_the_summary(report, toy):
    assert list(sections_of(report(toy)))[:2] == ["Curves", "What was checked"]


def test_failures_come_first_with_their_picture(report, toy):
    reports = report(toy, failure="100 lies above the 50 of a wider belt.")
    title, body = next(iter(sections_of(reports).items()))
    assert (title, "lies above" in body, "data:image/png;base64," in body) == ("Failures", True, True)
    summary = (reports / "summary.md").read_text(encoding="utf-8")
    assert (
        summary.index("Validation failed") < summary.index("lies above") < summary.index("What was checked")
    )


def test_the_same_candidate_gives_the_same_bytes_anywhere(report, toy):
    here, there = report(toy), report(toy, folder="elsewhere é")
    for name in ("summary.md", "index.html"):
        assert (here / name).read_bytes() == (there / name).read_bytes()


def test_the_verdict_on_another_candidate_is_refused(report, toy):
    workspace = Workspace(report(toy).parent)
    Toy().write(workspace.candidate)
    with pytest.raises(InputError, match="beltpipe build"):
        stage.run(workspace)


def test_overlays_are_shown_for_an_edition_with_figures(report, toy, tmp_path):
    toy.curve["members"][0]["source"] = {"kind": "figure", "edition": "2026", "page": 1}
    assert "its PDF is not here" in sections_of(report(toy))["Curves"]
    pdf = Workspace(tmp_path / "workspace").edition("toy", "2026").pdf
    pdf.parent.mkdir(parents=True)
    pdf.touch()
    with patch("beltpipe.figures.overlays.draw_overlays", return_value=[("Grip, page 1", b"picture")]):
        assert "base64,cGljdHVyZQ==" in sections_of(report(toy))["Curves"]


def test_the_report_names_new_parts_first_and_what_was_not_tried(toy, report, tmp_path):
    toy.about_table["parts"] = [{"key": {"kind": kind}, "pages": [1], "rows": 1} for kind in ("open", "0")]
    toy.write(tmp_path / "workspace" / "releases" / "1.0.0", "1.0.0")
    toy.rows[2]["kind"] = "endless"
    toy.about_table["parts"] = [
        {"key": {"kind": "open"}, "pages": [1], "rows": 2},
        {"key": {"kind": "endless"}, "pages": [7, 8], "rows": 1},
    ]
    toy.zones, toy.procedure = sizes(), document()
    page = (report(toy) / "index.html").read_text(encoding="utf-8")
    told = [
        "kind=endless",
        "7, 8",
        "kind=0",
        "Which size",
        "Wide belts pull more",
        "kind=open",
        "toy.drive: steps",
    ]
    assert sorted(told, key=page.index) == told
