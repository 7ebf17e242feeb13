"""The generator of charts repeats itself, its truth lies on its ink, and its scorer can fail."""

from copy import deepcopy

import numpy as np
import pypdfium2
import pytest
from benchmarks.traps.cases import Outcome
from benchmarks.traps.charts.axes import in_shares
from benchmarks.traps.charts.make import make_chart
from benchmarks.traps.charts.score import score_chart
from benchmarks.traps.charts.styles import WAYS

AXIS = {"values": [0, 100], "shares": [0, 1]}
FRAME = {"bbox": [0, 0, 200, 200], "x": AXIS, "y": AXIS, "series": [], "zones": [], "nested": False}
LOW, HIGH = [[0, 10], [50, 30], [80, 40]], [[0, 13], [50, 33], [80, 43]]
CURVES = FRAME | {"series": [{"label": "3 mm", "points": LOW}, {"label": "5 mm", "points": HIGH}]}
SMALL, LARGE = [[0, 0], [0, 40], [40, 40], [40, 0]], [[0, 0], [0, 80], [80, 80], [80, 0]]
RING = SMALL[1:] + LARGE[:0:-1]
ZONES = FRAME | {"zones": [{"label": "3M", "polygon": SMALL}, {"label": "5M", "polygon": RING}]}


def outcome(shown, *charts, problems=()):
    return score_chart({"charts": [shown]}, {"charts": charts, "problems": problems}).outcome


def changed(chart, part, **changes):
    chart = deepcopy(chart)
    chart[part][-1] |= changes
    return chart


@pytest.mark.parametrize("kind", WAYS)
def test_each_way_is_made_and_its_truth_scores_right(kind):
    for index in range(len(WAYS[kind])):
        truth = make_chart(kind, 0, index).truth
        assert score_chart(truth, truth).outcome == Outcome.RIGHT
        assert score_chart(truth, {}).outcome == Outcome.SILENT


def test_a_seed_gives_one_document():
    assert make_chart("leaders", 1) == make_chart("leaders", 1) != make_chart("leaders", 4)


@pytest.mark.parametrize("kind", ["drawing", "covered", "clipped"])
def test_true_curves_lie_on_ink(kind):
    case = make_chart(kind, 1)
    (chart,) = case.truth["charts"]
    with pypdfium2.PdfDocument(case.document) as document:
        darkest = np.asarray(document[0].render(scale=2).to_pil()).min(axis=2)
    x0, top, x1, bottom = chart["bbox"]
    for series in chart["series"]:
        xs, ys = (2 * ((x0, bottom) + in_shares(series["points"], chart) * (x1 - x0, top - bottom))).T
        assert (darkest[ys.astype(int), xs.astype(int)] < 128).mean() > 0.4  # a dotted line is half gaps


@pytest.mark.parametrize(
    "changes",
    [
        {"label": "mm"},
        {"label": None},
        {"points": LOW},
        {"points": HIGH[:2]},
        {"points": [*HIGH, [100, 50]]},
        {"points": [[x, 1000 * y] for x, y in HIGH]},
        {"points": [HIGH[0], [49, 33], [50, 40], *HIGH[1:]]},
        {"points": HIGH + HIGH[::-1]},
        {"points": []},
    ],
)
def test_a_wrong_series_is_silent_unless_doubted(changes):
    assert outcome(CURVES, changed(CURVES, "series", **changes)) == Outcome.SILENT
    assert outcome(CURVES, changed(CURVES, "series", **changes, doubts=["?"])) == Outcome.DOUBTED


def test_a_small_error_is_right_and_a_doubt_on_it_is_needless():
    close = changed(CURVES, "series", label="5mm", points=[[x, y + 1] for x, y in HIGH])
    assert outcome(CURVES, close) == Outcome.RIGHT
    assert outcome(CURVES, close | {"doubts": ["?"]}) == Outcome.NEEDLESS


def test_missing_and_false_things_are_wrong():
    assert outcome(CURVES, problems=["no scale"]) == Outcome.DOUBTED
    assert outcome(CURVES, CURVES, CURVES) == Outcome.SILENT
    assert outcome(CURVES, CURVES | {"series": CURVES["series"] * 2}) == Outcome.SILENT
    assert outcome(CURVES, CURVES | {"zones": ZONES["zones"]}) == Outcome.SILENT


def test_zones_need_their_names_and_borders():
    assert outcome(ZONES, ZONES | {"series": [{"label": None, "points": SMALL[1:]}]}) == Outcome.RIGHT
    assert outcome(ZONES, ZONES | {"series": [{"label": None, "points": LOW}]}) == Outcome.SILENT
    assert outcome(ZONES, changed(ZONES, "zones", label="3M")) == Outcome.SILENT
    whole = changed(ZONES, "zones", polygon=LARGE)
    assert outcome(ZONES, whole) == Outcome.SILENT
    assert outcome(ZONES | {"nested": True}, whole) == Outcome.RIGHT


def test_a_chord_across_a_change_of_step_is_wrong():
    line = [{"label": "A", "points": [[0, 0], [20, 50], [100, 100]]}]
    shown = FRAME | {"x": {"values": [0, 20, 100], "shares": [0, 0.5, 1]}, "series": line}
    assert outcome(shown, shown) == Outcome.RIGHT
    assert outcome(shown, changed(shown, "series", points=[[0, 0], [100, 100]])) == Outcome.SILENT
