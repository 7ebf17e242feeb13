"""One figure read with given hints, for a person to look at."""

import json
from dataclasses import asdict

import numpy as np
import pytest

from beltpipe.figures import pages
from beltpipe.figures.preview import figures_of, preview
from beltpipe.specs.figure_hints import FigureHint
from beltpipe.splines import measured
from support.figure_editions import PITCHES, deflection, deflection_chart, on_page, pull_diagram

CALIBRATION = {
    "horizontal": {"scale": "log", "at": [[150, 2], [410, 100]]},
    "vertical": {"scale": "log", "at": [[392, 10], [192, 10000]]},
}


@pytest.fixture
def htd(shipped):
    return shipped("htd").later()


def test_an_editions_figures_are_listed_with_their_hints(shipped):
    trial = shipped("eagle-pd").later()
    trial.hint("[figures.pitch_by_mass]\npage = 2")
    listed = [(entry.resource, entry.is_zones, entry.hint.page) for entry in figures_of(trial.edition)]
    assert listed == [("eagle_pd.pitch_by_power", True, None), ("eagle_pd.pitch_by_mass", True, 2)]


def test_spline_and_band_lie_on_the_drawn_line(htd):
    graph = htd.draw(deflection_chart)
    shown = preview(htd.edition, "deflection")
    assert (shown.state, shown.page, shown.bbox) == ("read", 1, graph.bbox)
    assert (shown.horizontal.quantity, shown.vertical.quantity) == (
        "deflection_per_mille",
        "effective_pull_n",
    )
    assert sorted(series.used_as for series in shown.series) == sorted(PITCHES) == sorted(shown.naming.values)
    fit = next(fit for fit in shown.fits if fit.name == "8M")
    ends = on_page(graph, [(deflection(pull, "8M"), pull) for pull in (200, 1000)])
    assert np.array(fit.spline)[[0, -1]] == pytest.approx(np.array(ends), abs=0.05)
    assert fit.low[0][0] < ends[0][0] < fit.high[0][0]
    assert max(map(abs, fit.residuals_pct)) < 0.05
    assert json.dumps(asdict(shown))


def test_a_line_is_named_by_the_point_that_the_preview_gives_with_no_second_reading(htd, monkeypatch):
    htd.draw(deflection_chart, labelled=("3M", "5M", "14M"))
    before = preview(htd.edition, "deflection")
    (nameless,) = (series for series in before.series if series.used_as is None)
    assert (before.state, len(before.fits), before.failures[0].figure) == ("failed", 3, "deflection")
    monkeypatch.setattr(pages, "digitise", None)
    after = preview(htd.edition, "deflection", FigureHint(page=1, labels={"8M": nameless.at}))
    assert (after.state, len(after.fits)) == ("read", 4)
    assert not (htd.edition.folder / "edition.toml").exists()


def test_a_chart_with_no_numbers_shows_where_to_calibrate(htd):
    htd.draw(deflection_chart, has_numbers=False)
    before = preview(htd.edition, "deflection")
    assert (before.state, before.page, before.horizontal) == ("failed", 1, None)
    assert preview(htd.edition, "deflection", FigureHint(page=1, **CALIBRATION)).state == "read"


def test_a_figure_found_twice_offers_both(htd):
    sheet = htd.sheet()
    deflection_chart(sheet, bottom=500)
    deflection_chart(sheet, bottom=150)
    sheet.save()
    _, second = preview(htd.edition, "deflection").candidates
    chosen = preview(htd.edition, "deflection", FigureHint(page=second.page, region=second.region))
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
