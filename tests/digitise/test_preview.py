"""One figure read with given hints, for a person to look at."""

import json

import numpy as np
import pytest

from beltpipe.figures import pages
from beltpipe.figures.preview import preview
from beltpipe.review.figures import figure_view
from beltpipe.specs.figure_hints import FigureHint
from beltpipe.splines import measured
from support.figure_editions import DECADES, PITCHES, deflection, deflection_chart, on_page, pull_diagram

CALIBRATION = {
    "horizontal": {"scale": "log", "at": [[150, 2], [410, 100]]},
    "vertical": {"scale": "log", "at": [[392, 10], [192, 10000]]},
}


@pytest.fixture
def htd(shipped):
    return shipped("htd").later()


def test_spline_and_band_lie_on_the_drawn_line_and_the_check_grid_on_the_printed_ticks(htd):
    graph = htd.draw(deflection_chart)
    shown = json.loads(json.dumps(figure_view(htd.edition, "deflection")))
    assert (shown["state"], shown["page"], tuple(shown["bbox"])) == ("read", 1, graph.bbox)
    across, up = shown["axes"]["horizontal"], shown["axes"]["vertical"]
    assert (across["name"], up["name"]) == ("deflection_per_mille", "effective_pull_n")
    assert sorted(tick["value"] for tick in across["grid"]) == DECADES[1:7]
    for tick in across["grid"]:
        assert tick["line"][0] == pytest.approx(on_page(graph, [(tick["value"], 10)])[0], abs=0.05)
    assert sorted(line["used_as"] for line in shown["shapes"]) == sorted(PITCHES)
    fit = next(fit for fit in shown["fits"] if fit["name"] == "8M")
    ends = on_page(graph, [(deflection(pull, "8M"), pull) for pull in (200, 1000)])
    assert np.array(fit["spline"])[[0, -1]] == pytest.approx(np.array(ends), abs=0.05)
    assert fit["low"][0][0] < ends[0][0] < fit["high"][0][0]
    assert max(map(abs, fit["residuals_pct"])) < 0.05


def test_a_line_is_named_by_its_position_with_no_second_reading(htd, monkeypatch):
    htd.draw(deflection_chart, labelled=("3M", "5M", "14M"))
    before = figure_view(htd.edition, "deflection")
    (nameless,) = (line for line in before["shapes"] if line["used_as"] is None)
    assert (before["state"], len(before["fits"])) == ("failed", 3)
    monkeypatch.setattr(pages, "digitise", None)
    after = preview(
        htd.edition, "deflection", FigureHint(page=1, lines=[{"at": nameless["at"], "name": "8M"}])
    )
    assert (after.state, len(after.families["deflection"].lines)) == ("read", 4)


def test_a_chart_with_no_numbers_shows_where_to_calibrate(htd):
    htd.draw(deflection_chart, has_numbers=False)
    before = preview(htd.edition, "deflection")
    assert (before.state, before.page, before.result.chart) == ("failed", 1, None)
    assert preview(htd.edition, "deflection", FigureHint(page=1, **CALIBRATION)).state == "read"


def test_a_figure_found_twice_offers_both(htd):
    sheet = htd.sheet()
    deflection_chart(sheet, bottom=500)
    deflection_chart(sheet, bottom=150)
    sheet.save()
    _, second = figure_view(htd.edition, "deflection")["candidates"]
    chosen = preview(htd.edition, "deflection", FigureHint(page=second["page"], region=second["region"]))
    assert (chosen.state, chosen.bbox) == ("read", (150, 492, 410, 692))


def test_a_hint_for_one_figure_has_no_other_read_or_fitted_again(shipped, monkeypatch):
    trial = shipped("extremultus").later(only=["aramid_cord", "aramid_fabric"])
    sheet = trial.sheet()
    pull_diagram(sheet, "Linea Aramide - Cavo", 0.15)
    sheet.canvas.showPage()
    pull_diagram(sheet, "Linea Aramide - Tessuto", 0.11)
    sheet.save()
    trial.run()
    read, digitise = [], pages.digitise
    monkeypatch.setattr(
        pages, "digitise", lambda path, on, hints: read.extend(on) or digitise(path, on, hints)
    )
    monkeypatch.setattr(measured, "fit_measured", None)
    trial.hint("[figures.aramid_fabric]\npage = 2\nignore_colours = ['#ff0000']")
    trial.run()
    assert read == [2]
