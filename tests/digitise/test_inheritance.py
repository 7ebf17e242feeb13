"""Hints followed from one edition into the next."""

import pytest
import tomlkit

from beltpipe.figures.inheritance import inherit_hints
from support.figure_editions import (
    PITCHES,
    assert_follows,
    deflection,
    deflection_chart,
    on_page,
    pull_diagram,
)

CALIBRATED = (
    "[figures.deflection]\npage = 1\n"
    'horizontal = { scale = "log", at = [[150, 2], [410, 100]] }\n'
    'vertical = { scale = "log", at = [[392, 10], [192, 10000]] }\n'
)
NAMED = f'[figures.deflection]\npage = 1\nlabels = {{ "8M" = [{deflection(450, "8M")}, 450] }}\n'
OTHERS = ("3M", "5M", "14M")


@pytest.fixture
def editions(shipped):
    first = shipped("htd").later("2030")
    return first, first.later("2031")


def inherit(old, new):
    (inherited,) = inherit_hints(old.edition, new.edition)
    new.hint(tomlkit.dumps({"figures": {inherited.name: inherited.hint}}))
    return inherited.hint, "\n".join(map(" ".join, inherited.told))


def draw_on_page_3(trial, *given, **options):
    sheet = trial.sheet()
    for text in ("Indice", "Prefazione"):
        sheet.canvas.drawString(100, 700, text)
        sheet.canvas.showPage()
    deflection_chart(sheet, *given, left=121.3, bottom=207.6, **options)
    sheet.save()


def test_a_calibration_follows_its_figure_to_another_page_and_place(editions):
    old, new = editions
    old.draw(deflection_chart, has_numbers=False)
    old.hint(CALIBRATED)
    draw_on_page_3(new, has_numbers=False)
    _, told = inherit(old, new)
    assert "moved from page 1 to page 3" in told
    assert "carried page, horizontal, vertical" in told
    new.run()
    assert_follows(new.curve("deflection"), lambda f: deflection(f, "8M"), (205, 990), pitch="8M")


def test_a_calibration_is_dropped_when_the_numbers_on_its_axis_change(editions):
    old, new = editions
    old.draw(deflection_chart)
    old.hint(CALIBRATED)
    sheet = new.sheet()
    graph = deflection_chart(sheet, has_numbers=False)
    graph.axes((2, 5, 10, 20, 50, 100), (), label=lambda value: f"{2 * value:g}")
    graph.axes((), (10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000))
    sheet.save()
    hint, told = inherit(old, new)
    assert "vertical" in hint
    assert "dropped horizontal" in told
    new.run()
    assert_follows(new.curve("deflection"), lambda f: 2 * deflection(f, "8M"), (205, 990), pitch="8M")


@pytest.mark.parametrize("layout", [{}, {"width": 320, "height": 240}])
def test_a_name_follows_a_line_that_was_revised_a_little(editions, monkeypatch, layout):
    old, new = editions
    old.draw(deflection_chart, labelled=OTHERS)
    old.hint(NAMED)
    monkeypatch.setitem(PITCHES, "8M", 735)
    draw_on_page_3(new, labelled=OTHERS, **layout)
    inherit(old, new)
    new.run()
    assert_follows(new.curve("deflection"), lambda f: 735 / f**0.55, (205, 990), pitch="8M")


def test_a_name_is_dropped_when_another_line_has_taken_the_place_of_its_own(editions, monkeypatch):
    old, new = editions
    old.draw(deflection_chart, labelled=())
    old.hint(NAMED)
    for pitch, factor in {"3M": 330, "5M": 700, "8M": 1100}.items():
        monkeypatch.setitem(PITCHES, pitch, factor)
    draw_on_page_3(new, labelled=())
    hint, told = inherit(old, new)
    assert "lines" not in hint
    assert "dropped lines" in told


@pytest.mark.parametrize(("factor", "is_carried"), [(700, True), (735, False)])
def test_hand_placed_points_are_carried_only_onto_the_same_drawing(editions, monkeypatch, factor, is_carried):
    old, new = editions
    graph = old.draw(deflection_chart)
    points = on_page(graph, [(deflection(pull, "8M"), pull) for pull in (200, 1000)])
    old.hint(f'[figures.deflection]\npage = 1\nplaced = [{{ line = "8M", points = {points} }}]')
    monkeypatch.setitem(PITCHES, "8M", factor)
    draw_on_page_3(new)
    hint, told = inherit(old, new)
    assert ("lines" in hint, "the points placed by hand, since" in told) == (is_carried, not is_carried)
    new.run()
    assert_follows(new.curve("deflection"), lambda f: factor / f**0.55, (205, 990), pitch="8M")


def test_the_hints_of_a_figure_that_is_gone_do_not_settle_on_its_neighbour(shipped):
    old = shipped("extremultus").later("2030")
    new = old.later("2031")
    old.draw(pull_diagram, "Linea Nylon")
    old.hint("[figures.polyamide_sheet]\npage = 1")
    new.draw(pull_diagram, "Linea Aramide - Cavo", 0.085)
    hint, told = inherit(old, new)
    assert hint == {}
    assert "dropped page" in told


@pytest.mark.parametrize("is_there_now", [True, False])
def test_absence_is_carried_until_the_figure_appears(editions, is_there_now):
    old, new = editions
    for trial in editions:
        trial.draw(lambda sheet: sheet.canvas.drawString(100, 700, "Tensionamento"))
    if is_there_now:
        draw_on_page_3(new)
    old.hint("[figures.deflection]\nabsent = true")
    assert inherit(old, new)[0] == ({} if is_there_now else {"absent": True})
