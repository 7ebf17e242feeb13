import pytest

from beltpipe.figures.captions import find_nearest_caption
from beltpipe.figures.labels import parse_label
from beltpipe.figures.matching import match_figures
from beltpipe.specs.curves import FigureSpec, Parameter
from beltpipe.specs.phrases import Wordings

WRAP = Parameter(name="wrap_deg", unit="deg", bounds=(20, 360))
STIFFNESS = Parameter(name="stiffness", unit="N/mm")
PITCH = Parameter(name="pitch", values=["3M", "5M", "14M"])


@pytest.mark.parametrize(
    ("label", "parameter", "value"),
    [
        ("β = 150°", WRAP, 150),
        ("β₁ 150º", WRAP, 150),
        ("150° (2,62 rad)", WRAP, 150),
        ("β=240⁶", WRAP, 240),
        ("150° = β", WRAP, 150),
        ("150° 180°", WRAP, None),
        ("β = 1500", WRAP, None),
        ("limite", WRAP, None),
        ("F'W1% = 0,3 N/mm", STIFFNESS, 0.3),
        ("F'W 1 % 0.3", STIFFNESS, 0.3),
        ("c4 (GT 40P)", STIFFNESS, 40),
        ("HTD 14 M", PITCH, "14M"),
        ("Passo 5 mm", PITCH, "5M"),
        ("14mm Poly Chain GT2", PITCH, "14M"),
        ("AT5 AT10", PITCH, None),
        ("13M", PITCH, None),
        ("3M 5M", PITCH, None),
    ],
)
def test_a_label_gives_one_value_or_none(label, parameter, value):
    assert parse_label(label, parameter, (), Wordings()) == value


def test_a_caption_between_two_charts_goes_to_the_one_that_has_no_other():
    links = {"a": {0: {"above"}}, "b": {0: {"below"}, 1: {"above"}}}
    assert match_figures(links) == ({"a": 0, "b": 1}, {})


def test_two_short_lines_are_joined_only_when_neither_is_the_caption():
    figures = {"cord": FigureSpec(curve="pull", caption=[["Aramide"], ["Cavo"]])}
    assert find_nearest_caption(["Aramide", "Cavo"], figures, Wordings()) == {"cord": "Aramide Cavo"}
    assert find_nearest_caption(["β = 240°", "Aramide, cavo"], figures, Wordings()) == {
        "cord": "Aramide, cavo"
    }


def test_a_lone_caption_between_two_charts_stays_in_doubt():
    assert match_figures({"a": {0: {"below"}, 1: {"above"}}}) == ({}, {"a": [0, 1]})
