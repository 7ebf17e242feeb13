"""What a person does to a picture by clicking: following a line, and reading it again."""

import numpy as np
import pytest

from beltpipe.charts.document import digitise_image
from beltpipe.charts.model import Axis, Hints
from beltpipe.charts.raster import figure, layers, primitives

pytestmark = pytest.mark.usefixtures("without_ocr")


def bowed(x):
    return 2 + 0.06 * x**2


def clicks(plot, law, xs):
    """A hand misses by a few pixels."""
    return tuple(map(tuple, plot.at(xs, law(np.array(xs))) + np.array([0, 3])))


def test_a_line_too_short_to_be_found_is_followed_and_named(plot):
    plot.axes(grid="black").curve(lambda x: 9 - x / 3)
    plot.curve(bowed, span=(4.5, 5.0))
    assert len(plot.trace().series) == 1
    chart = plot.trace(follow=(("short", clicks(plot, bowed, [4.5, 5.0])),))
    assert [series.label for series in chart.series] == ["", "short"]
    assert plot.miss(chart.series[1], bowed, span=(4.5, 5.0)) < 1.5


def test_a_followed_line_keeps_to_its_ink_and_replaces_the_trace(plot):
    plot.axes(range(11), range(11), "black").curve(bowed, span=(0.5, 9.5), dashes=(9, 5))
    chart = plot.trace(follow=(("8M", clicks(plot, bowed, [0.5, 4.6, 9.4])),))
    assert max(plot.misses(chart, bowed, span=(0.5, 9.4))) < 1.5


@pytest.mark.parametrize("pen", [{"colour": "#d0c0c0", "width": 1.5}, {"dashes": (6, 7)}])
def test_a_pale_or_dashed_line_of_a_fan_is_followed_and_not_its_bold_neighbour(plot, pen):
    def low(x):
        return 0.3 * x

    plot.axes().curve(lambda x: 0.42 * x, width=2.5)
    plot.curve(low, **pen)
    way = tuple(map(tuple, plot.at([0, 9.5], [0, low(9.5)])))
    (followed,) = (line for line in plot.trace(follow=(("low", way),)).series if line.label)
    assert plot.miss(followed, low, span=(0, 9.5)) < 2


def test_hints_that_meet_no_ink_say_so(plot):
    plot.axes().curve(bowed)
    chart = plot.trace(
        follow=(("8M", clicks(plot, lambda x: 9 + 0 * x, [1, 4])),), ignore_colours=("#ff0000",)
    )
    assert len(chart.series) == 1
    assert sum("changes nothing" in warning for warning in chart.warnings) == 2


def test_a_new_calibration_reads_no_pixels_again(plot, monkeypatch):
    plot.axes().curve(bowed)
    first = plot.trace()
    for module, step in ((figure, "prepare_scan"), (layers, "remove_grid"), (primitives, "trace_lines")):
        monkeypatch.delattr(module, step)
    doubled = Axis("linear", tuple((at, 2 * value) for at, value in plot.y.anchors), horizontal=False)
    (second,) = digitise_image(plot.image(), Hints(x=plot.x, y=doubled)).charts
    assert second.series[0].points == pytest.approx(first.series[0].points * (1, 2))
