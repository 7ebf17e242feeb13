"""Doubts that stop the build until they are settled, and points that a person places."""

from dataclasses import replace

import pytest

from beltpipe.charts.doubts import ChartDoubt
from beltpipe.failures import StageFailedError
from beltpipe.figures import pages
from beltpipe.figures.preview import preview
from beltpipe.page.doubts import Doubt
from beltpipe.specs.settled import describe_lapsed
from beltpipe.workspace.stages import Stage
from support.figure_editions import (
    assert_follows,
    deflection,
    deflection_chart,
    on_page,
    pitch_chart,
    pull_diagram,
    shaft_load,
    shaft_load_diagram,
)
from support.workspaces import append, edit

SEEN = "it leaves its ink"
HINT = "[figures.deflection]\npage = 1\n"


@pytest.fixture
def htd(shipped):
    return shipped("htd").later()


@pytest.fixture
def doubting(monkeypatch):
    """Has the reader doubt the line or zone with that label; or, with None, the chart."""
    read = pages.read_charts

    def doubt(label):
        def doubted(parts):
            return tuple(replace(part, doubts=(SEEN,) * (part.label == label)) for part in parts)

        def read_charts(*given):
            charts = [
                replace(c, doubts=(SEEN,) * (label is None), series=doubted(c.series), zones=doubted(c.zones))
                for c in read(*given).charts
            ]
            return replace(read(*given), charts=charts)

        monkeypatch.setattr(pages, "read_charts", read_charts)

    return doubt


def accept(trial, failure):
    """As the message says."""
    append(trial.edition.settled, failure.message[failure.message.index("[[settled]]") :] + '\nby = "QA"')


def settled_in(holder):
    return holder.document["source"].get("settled")


def test_a_doubted_line_stops_the_build_with_a_picture(htd, doubting):
    htd.draw(deflection_chart)
    doubting("8M")
    with pytest.raises(StageFailedError) as raised:
        Stage("digitise", htd.edition).run()
    (failure,) = raised.value.failures
    assert f"page 1, figure deflection: the line '8M' is in doubt: {SEEN}" in failure.message
    assert (htd.edition.root / failure.picture).read_bytes().startswith(b"\x89PNG")
    assert not htd.edition.points.exists()
    assert preview(htd.edition, "deflection").state == "doubted"


@pytest.mark.parametrize(("label", "kind", "count"), [("8M", "series", 1), (None, "chart", 4)])
def test_what_was_accepted_is_recorded_with_all_that_rests_on_it(htd, doubting, label, kind, count):
    htd.draw(deflection_chart)
    doubting(label)
    accept(htd, *htd.failures())
    htd.run()
    curve = htd.curve("deflection")
    (record,) = settled_in(curve.member(pitch="8M"))
    assert record.items() >= {"kind": kind, "seen": [SEEN], "by": "QA"}.items()
    assert sum(bool(settled_in(member)) for member in curve.members) == count


def test_a_doubted_zone_is_accepted_alike(shipped, doubting):
    trial = shipped("eagle-pd").later()
    trial.draw(pitch_chart)
    doubting("14 mm")
    accept(trial, *trial.failures())
    trial.run()
    assert [bool(settled_in(zone)) for zone in trial.zones("pitch_by_power").zones] == [False, True]


@pytest.mark.parametrize(
    ("kind", "label", "is_doubted"),
    [("raster", "20°", True), ("raster", "90°", False), ("vector", "20°", False)],
)
def test_a_name_read_from_pixels_must_suit_the_place_of_its_line(
    shipped, monkeypatch, kind, label, is_doubted
):
    trial = shipped("extremultus").later(only=["polyamide_sheet"])
    trial.draw(pull_diagram, "Linea Poliammide - Lamina")
    read = pages.read_charts(trial.edition.pdf, 1)
    series = [replace(one, label=one.label.replace("100°", label)) for one in read.charts[0].series]
    misread = replace(read, charts=[replace(read.charts[0], series=tuple(series), kind=kind)])
    monkeypatch.setattr(pages, "read_charts", lambda *given: misread)
    failures = preview(trial.edition, "polyamide_sheet").failures
    assert [failure.doubt.read for failure in failures] == ["20"] * is_doubted


@pytest.mark.parametrize(("label", "state"), [("140°", "read"), ("150°", "doubted")])
def test_a_doubted_name_stands_if_the_steps_between_the_lines_bear_it_out(shipped, monkeypatch, label, state):
    trial = shipped("extremultus").later(only=["polyamide_sheet"])
    trial.draw(pull_diagram, "Linea Poliammide - Lamina")
    read = pages.read_charts(trial.edition.pdf, 1)
    unsure = {"label": label, "doubts": (Doubt(ChartDoubt.NAME, (0, 0, 1, 1), "its name may be misread"),)}
    series = [replace(one, **unsure) if one.label == "140°" else one for one in read.charts[0].series]
    misread = replace(read, charts=[replace(read.charts[0], series=tuple(series))])
    monkeypatch.setattr(pages, "read_charts", lambda *given: misread)
    assert preview(trial.edition, "polyamide_sheet").state == state


def test_a_decision_lapses_with_its_document(htd, doubting):
    htd.draw(deflection_chart)
    doubting("8M")
    accept(htd, *htd.failures())
    htd.draw(deflection_chart, "FIG. 2 (rev. B)")
    assert "is in doubt" in htd.refusal()


@pytest.mark.parametrize("cure", ["dropped", "placed", "supplied"])
def test_a_doubt_about_what_does_not_feed_the_bundle_is_no_matter(htd, doubting, cure):
    graph = htd.draw(deflection_chart)
    ends = [(deflection(pull, "8M"), pull) for pull in (200, 1000)]
    doubting("8M")
    if cure == "supplied":
        htd.supply("deflection.csv", "pitch,y,x\n" + "\n".join(f"8M,{y},{x}" for y, x in ends))
    elif cure == "placed":
        htd.hint(f'{HINT}placed = [{{ line = "8M", points = {on_page(graph, ends)} }}]')
    else:
        htd.hint(f"{HINT}labels = {{ ignore = {list(ends[0])} }}")
    htd.run()
    assert htd.curve("deflection").member(pitch="5M").grade == "digitised"


def test_a_whole_line_can_be_placed_on_a_chart_in_which_nothing_is_found(htd):
    graph = htd.draw(
        lambda sheet: sheet.canvas.showPage() or sheet.graph(x=(2, 100), y=(10, 1e4), log_x=True, log_y=True)
    )
    points = on_page(graph, [(deflection(pull, "8M"), pull) for pull in (1000, 200)])
    htd.hint(
        f'{HINT}horizontal = {{ scale = "log", at = [[150, 2], [410, 100]] }}\n'
        'vertical = { scale = "log", at = [[392, 10], [192, 10000]] }\n'
        f'placed = [{{ line = "8M", points = {points}, by = "QA" }}]'
    )
    htd.run()
    curve = htd.curve("deflection")
    assert_follows(curve, lambda f: deflection(f, "8M"), (201, 999), pitch="8M")
    source = curve.member(pitch="8M").document["source"]
    assert (source["hand_placed"], source["placed_by"]) == ([0, 1], ["QA"])


def test_a_dragged_point_moves_the_curve_there_and_nowhere_else(shipped):
    trial = shipped("extremultus").later(only=["elastic_shaft_load"])
    graph = trial.draw(shaft_load_diagram)
    point = on_page(graph, [(1, 1.03 * shaft_load(1))])
    trial.hint(f"[figures.elastic_shaft_load]\npage = 1\nplaced = [{{ points = {point} }}]")
    assert "placed by hand" in trial.run()
    curve = trial.curve("elastic_shaft_load")
    assert curve(1) == pytest.approx(1.03 * shaft_load(1), rel=0.004)
    for span in ((0.1, 0.9), (1.1, 2)):
        assert_follows(curve, shaft_load, span)
    (member,) = curve.members
    (k,) = member.document["source"]["hand_placed"]
    assert member.document["source"]["positions"][k] == point[0]


def test_a_hint_that_is_true_but_changes_nothing_says_so(htd):
    htd.draw(deflection_chart)
    htd.hint(HINT + 'x_axis = "vertical"')
    assert "changes nothing" in htd.run()


ON_8M = [deflection(450, "8M"), 450]


@pytest.mark.parametrize(
    ("hint", "told"),
    [
        ("side_scales = [20]", "reads no side scales"),
        ('zones = { "8M" = [20, 500] }', "matches no line"),
        ('labels = { "8M" = [3, 20] }', "matches no line"),
        ("labels = { ignore = [3, 0] }", "matches no line"),
        ('follow = { "8M" = [[160, 380], [200, 385]] }', "matches no line"),
        ("lines = [{ at = [160, 380], drop = true }]", "matches no line"),
        (f'labels = {{ "8M" = {ON_8M}, ignore = {ON_8M} }}', "matches no line of its own"),
        ('placed = [{ line = "9M", points = [[160, 380], [200, 385]] }]', "no name that the spec knows"),
    ],
)
def test_a_hint_that_cannot_be_applied_stops_the_build(htd, hint, told):
    htd.draw(deflection_chart)
    htd.hint(HINT + hint)
    assert told in htd.refusal()


def test_an_acceptance_stays_with_its_line_under_a_new_name_and_is_not_needed_once_that_is_dropped(
    htd, doubting
):
    (at,) = on_page(htd.draw(deflection_chart), [ON_8M])
    doubting("8M")
    accept(htd, *htd.failures())
    htd.hint(f'{HINT}lines = [{{ at = {at}, name = "8 M" }}]')
    htd.run()
    assert settled_in(htd.curve("deflection").member(pitch="8M"))
    edit(htd.edition.hints, 'name = "8 M"', "drop = true")
    assert "not needed" in htd.run()
    edit(htd.edition.settled, "page = 1", "page = 2")
    assert "no chart stands there" in htd.refusal()


def test_hints_for_another_document_are_not_applied(htd):
    (at,) = on_page(htd.draw(deflection_chart), [ON_8M])
    htd.hint(f'{HINT}document = "{"0" * 16}"\nlines = [{{ at = {at}, drop = true }}]')
    htd.run()
    assert htd.curve("deflection").member(pitch="8M").grade == "digitised"
    assert describe_lapsed(htd.edition) == ["The hints for figure deflection (raw/htd/2030/edition.toml)"]
