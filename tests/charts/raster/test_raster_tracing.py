"""Following curves through pixels, with the calibration given."""

import numpy as np
import pytest

pytestmark = pytest.mark.usefixtures("without_ocr")


def rising(x):
    return 1 + 8 * (1 - np.exp(-x / 4))


def falling(x):
    return 9 - 0.07 * x**2


def wave(x):
    return 5 + 2.5 * np.sin(x)


@pytest.mark.parametrize("width", [1.0, 4.0])
def test_a_line_is_centred_to_a_fraction_of_a_pixel(plot, width):
    plot.axes().curve(wave, width=width)
    assert max(plot.misses(plot.trace(), wave)) < 0.4


@pytest.mark.parametrize("grid", ["#cccccc", "black"])
def test_the_grid_is_left_out(plot, grid):
    plot.axes(range(11), range(11), grid).curve(rising)
    assert max(plot.misses(plot.trace(), rising)) < 1


@pytest.mark.parametrize("step", [2, 0.25])
def test_a_white_grid_on_a_tinted_panel_is_left_out(plot, step):
    plot.pen.rectangle([edge * plot.canvas.width / 500 for edge in plot.frame], "#c8dff0")
    ticks = np.arange(0, 10.1, step)
    plot.axes(ticks, ticks, grid="white", colour="white").curve(rising, "#e24a33")
    assert max(plot.misses(plot.trace(), rising)) < 1


def test_a_dark_theme_is_read(new_plot):
    plot = new_plot(paper="#101018").axes(grid="#404040", colour="white")
    plot.curve(wave, "yellow")
    assert max(plot.misses(plot.trace(), wave)) < 1


def test_colours_are_separated(plot):
    plot.axes(grid="#dddddd")
    for law, colour in ((rising, "#1f77b4"), (falling, "#ff7f0e"), (wave, "#2ca02c")):
        plot.curve(law, colour)
    assert max(plot.misses(plot.trace(), rising, falling, wave)) < 1


def test_curves_of_one_colour_are_followed_through_their_crossings(plot):
    plot.axes()
    for law in (rising, falling, wave):
        plot.curve(law)
    assert max(plot.misses(plot.trace(), rising, falling, wave)) < 1.5


def test_dashes_and_dots_are_joined(plot):
    span = (0.5, 9.5)
    plot.axes().curve(rising, span=span, dashes=(8, 6))
    plot.curve(falling, span=span, dashes=(0.5, 5))
    chart = plot.trace()
    assert max(plot.misses(chart, rising, falling, span=span)) < 1.5
    assert all("dashed" in series.stroke for series in chart.series)


def test_markers_do_not_bend_their_line(plot):
    plot.axes().curve(rising, "blue", 1.5)
    for x in np.arange(0.5, 10):
        plot.stroke(plot.at([x, x + 0.002], [rising(x)] * 2), "blue", 8)
    assert max(plot.misses(plot.trace(), rising)) < 1


def test_corners_are_kept(plot):
    def zigzag(x):
        return np.interp(x, range(0, 11, 2), [2, 8, 3, 7, 6, 1])

    plot.axes().curve(zigzag, "red")
    assert max(plot.misses(plot.trace(), zigzag)) < 2


def test_guide_lines_are_left_out(plot):
    plot.axes().curve(rising)
    plot.stroke(plot.at([0, 5, 5], [rising(5), rising(5), 0]), "red")
    plot.curve(lambda x: 3 + 0 * x, "grey", 1, dashes=(6, 4))
    assert max(plot.misses(plot.trace(), rising)) < 1


def test_a_constant_curve_is_no_grid_line(plot):
    def constant(x):
        return 4.3 + 0 * x

    plot.axes(grid="#cccccc").curve(constant, "orange")
    plot.curve(rising, "blue")
    assert max(plot.misses(plot.trace(), constant, rising)) < 1


def test_a_hidden_stretch_is_reported(plot):
    def branching(x):
        return falling(x) - 0.25 * np.clip(5 - x, 0, None) ** 2

    plot.axes().curve(branching, "red")
    plot.curve(falling, "blue")
    chart = plot.trace()
    assert max(plot.misses(chart, branching, falling)) < 2.5
    assert any("hidden" in warning for warning in chart.warnings)
    assert any(series.inferred_share for series in chart.series)


def test_a_tail_is_followed_along_the_frame_only_as_far_as_it_shows(plot):
    def peak(x):
        return 8 * np.exp(-((x - 4) ** 2))

    plot.curve(peak, "red", 2.5, span=(0, 8))
    chart = plot.axes().trace()
    assert max(plot.misses(chart, peak, span=(0, 8))) < 2


def test_a_curve_that_leaves_the_frame_ends_there(plot):
    plot.curve(lambda x: 3 - x / 2, "red", span=(0, 6))
    (series,) = plot.axes().trace().series
    assert series.points[:, 0].max() == pytest.approx(6, abs=0.2)


def test_a_long_gap_is_marked_and_not_filled(plot):
    plot.axes().curve(falling, "red", span=(0, 4))
    plot.curve(falling, "red", span=(5.1, 10))
    chart = plot.trace()
    x = np.concatenate([series.points[:, 0] for series in chart.series])
    assert (x.min(), x.max()) == pytest.approx((0, 10), abs=0.15)
    assert not ((x > 4.1) & (x < 5)).any()
    assert len(chart.series) == 2 or chart.series[0].gaps


def test_an_ignored_colour_is_left_out(plot):
    plot.axes().curve(rising, "#cc0000")
    plot.curve(falling, "#0000cc")
    assert max(plot.misses(plot.trace(ignore_colours=("#cc0000",)), falling)) < 1


def test_an_ignored_box_is_left_out(plot):
    plot.axes().curve(falling)
    plot.curve(lambda x: 1 + x / 4, span=(1, 4))
    box = (*plot.at(0.5, 3)[0], *plot.at(4.5, 0.5)[0])
    assert max(plot.misses(plot.trace(ignore=(box,)), falling)) < 1


@pytest.mark.parametrize("dashes", [(6, 7), (0.5, 7)])
def test_a_broken_curve_keeps_its_first_and_last_marks(plot, dashes):
    plot.axes().curve(lambda x: 3 + 0.05 * x**2, width=3.5, span=(0, 9), dashes=dashes)
    (series,) = plot.trace().series
    assert series.points[[0, -1], 0] == pytest.approx([0, 9], abs=0.18)


def test_a_hook_along_the_frame_is_cut_off(plot):
    plot.axes().curve(falling, "red")
    plot.stroke(plot.at([0, 0], [9, 9.5]), "red", 2)
    (series,) = plot.trace().series
    assert series.points[:, 1].max() < 9.1


def test_a_speck_far_along_the_frame_is_no_part_of_a_curve(plot):
    def landing(x):
        return 0.2 * (6 - x) ** 2

    plot.axes().curve(landing, "red", span=(0, 6))
    plot.stroke(plot.at([6.7, 6.75], [0, 0]), "red", 2)
    (series,) = plot.trace().series
    assert series.points[:, 0].max() < 6.15
