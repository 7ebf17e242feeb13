"""Black curves in a black grid, as catalogues print them and scanners see them."""

import io

import numpy as np
import pytest
from PIL import Image, ImageFilter

from beltpipe.charts.document import digitise_image
from beltpipe.charts.model import Axis, Hints
from beltpipe.page import polylines
from beltpipe.page.pixels.deskew import estimate_homography

pytestmark = pytest.mark.usefixtures("without_ocr")
DENSE = np.arange(0, 10.1, 0.4)


def ruled(plot, xs=DENSE, ys=DENSE, width=1.0):
    for x in xs:
        plot.stroke(plot.at([x, x], [0, 10]), width=width)
    for y in ys:
        plot.stroke(plot.at([0, 10], [y, y]), width=width)
    return plot


def traced(plot, image):
    (chart,) = digitise_image(image, Hints(x=plot.x, y=plot.y)).charts
    return chart


def arch(x):
    return 8 - 0.12 * (x - 6) ** 2


def gentle(x):
    return 3.5 + 0.1 * x


def test_curves_that_graze_a_dense_grid_come_whole_from_a_jpeg(plot):
    ruled(plot).curve(arch)
    plot.curve(lambda x: gentle(x) - 2)
    plot.image().save(file := io.BytesIO(), "JPEG", quality=65)
    assert max(plot.misses(traced(plot, Image.open(file)), arch, lambda x: gentle(x) - 2)) < 1.5


def test_a_curve_is_followed_along_a_grid_line_as_far_as_that_is_heavier(plot):
    def levelling(x):
        return 6 - 5 * np.exp(-x)

    ruled(plot, range(11), range(11)).curve(levelling, width=2.2, span=(0, 8.5))
    assert max(plot.misses(plot.trace(), levelling, span=(0, 8.5))) < 1.5


def test_the_ragged_lines_of_a_scan_are_no_curves(plot):
    ruled(plot, range(0, 11, 2), range(0, 11, 2), width=2.5).curve(gentle, width=3.5)
    grey = np.asarray(plot.canvas.reduce(2).convert("L").filter(ImageFilter.GaussianBlur(1.5)))
    grain = np.random.default_rng(3).normal(0, 22, grey.shape)
    scan = Image.fromarray(grey + grain > 128).convert("L").reduce(2)
    assert max(plot.misses(traced(plot, scan), gentle)) < 3.5 / 2 + 0.5


def test_two_curves_that_run_into_one_broad_line_keep_their_sides(plot):
    def upper(x):
        return 4.35 + 0.3 * x - 0.022 * np.minimum(x, 7)

    def lower(x):
        return 4.1 + 0.3 * x

    ruled(plot, range(0, 11, 2), range(0, 11, 2)).curve(upper, width=3.5, span=(0.5, 9))
    plot.curve(lower, width=3.5, span=(0.5, 9))
    assert max(plot.misses(plot.trace(), upper, lower, span=(0.5, 9))) < 1.5


@pytest.mark.parametrize(
    "matrix",
    [[[1, 0, 0], [0.03, 1, 0], [0, 0, 1]], [[1, 0.02, 8e-5], [0, 1, 0], [0, 0, 1]]],
    ids=["sheared", "keystone"],
)
def test_a_scan_that_is_not_square_is_read_true(plot, matrix):
    ruled(plot, range(0, 11, 2), range(0, 11, 2)).curve(arch)
    back, image = np.linalg.inv(matrix).T, plot.image()
    scan = image.transform(image.size, Image.PERSPECTIVE, back.ravel()[:8], Image.BICUBIC, fillcolor="white")
    origin, right, top = polylines.transform(plot.at([0, 10, 0], [0, 0, 10]), np.array(matrix))
    x = Axis("linear", ((origin[0], 0), (right[0], 10)))
    y = Axis("linear", ((origin[1], 0), (top[1], 10)), horizontal=False)
    (chart,) = digitise_image(scan, Hints(x=x, y=y)).charts
    assert max(plot.misses(chart, arch)) < 1.5


def test_a_grids_heavier_lines_are_no_curves_though_few_are_labelled(plot):
    ruled(ruled(plot, width=0.8), [], [2, 6], width=2.2).curve(arch, width=2.5)
    assert max(plot.misses(plot.trace(), arch)) < 1.5


def test_a_pale_curve_beside_a_dark_one_is_its_own(plot):
    def beside(x):
        return gentle(x) - 0.1

    plot.axes().curve(lambda x: 9 - x / 5, width=3)
    plot.curve(beside, "#aaaaaa", 3)
    plot.curve(gentle, "#8a404a", 3)
    assert max(plot.misses(plot.trace(), lambda x: 9 - x / 5, gentle, beside)) < 1


def test_lines_that_only_seem_to_fan_out_do_not_make_a_square_picture_askew(plot):
    ruled(plot, [], np.arange(2, 8.1, 0.15), width=0.8)
    for x in (0, 5, 10):
        plot.stroke(plot.at([x, x], [0, 10]))
    for ends in ([0.2, 0.8], [9.8, 9.2]):
        plot.stroke(plot.at([0, 10], ends), width=2)
    assert estimate_homography(np.asarray(plot.image().convert("L"))) == pytest.approx(np.eye(3))


def test_a_curve_that_ends_on_a_grid_line_as_heavy_as_itself_is_doubted(plot):
    ruled(plot, range(0, 11, 2), range(0, 11, 2), width=2).curve(lambda x: np.minimum(8, 10.5 - x), width=2)
    (series,) = plot.trace().series
    assert any("may go on along" in doubt for doubt in series.doubts)


def test_the_flat_end_of_a_thin_black_curve_is_no_part_of_a_grey_grid(plot):
    def levelling(x):
        return 7.3 + np.exp(-2.5 * (x - 1))

    for at in range(1, 10):
        plot.stroke(plot.at([at, at], [0, 10]), "#c4c4c4", 3.5)
        plot.stroke(plot.at([0, 10], [at, at]), "#c4c4c4", 3.5)
    ruled(plot, [0, 10], [0, 10]).curve(levelling, width=0.8, span=(1, 10))
    assert max(plot.misses(plot.trace(), levelling, span=(1, 10))) < 1.5


def test_the_first_dash_of_a_flat_curve_is_no_tick(plot):
    ruled(plot, [0, 10], [0, 10], width=2).curve(gentle, dashes=(8, 7))
    (series,) = plot.trace().series
    assert series.points[0, 0] < 0.1


def test_specks_along_a_heavy_grid_line_do_not_lengthen_a_curve(plot):
    ruled(plot, range(0, 11, 2), range(0, 11, 2), width=4).curve(lambda x: 4 + x / 4, width=5, span=(0.8, 9))
    for x in np.arange(0.1, 1.3, 0.09):
        plot.stroke(plot.at([x, x + 0.02], [3.88, 3.88]), width=1.2)
    (series,) = plot.trace().series
    assert series.points[:, 0].min() > 0.7
    assert np.abs(series.points[:, 1] - 4 - series.points[:, 0] / 4).max() < 0.1


def test_a_level_start_is_kept_where_it_makes_its_grid_line_a_little_heavier(plot):
    def derating(x):
        return np.minimum(8, 10.5 - x)

    ruled(plot, range(0, 11, 2), range(0, 11, 2), width=2.5).curve(derating, width=2.5, span=(2.5, 10))
    plot.stroke(plot.at([0, 2.5], [7.98, 7.98]), width=2.5)
    chart = plot.trace()
    assert max(plot.misses(chart, derating)) < 2
    assert not chart.series[0].doubts


def test_flat_curves_that_run_onto_several_grid_lines_are_no_grid(plot):
    laws = [lambda x, top=top: top * (1 - np.exp(-1.5 * x)) for top in (4, 6, 8)]
    ruled(plot, range(0, 11, 2), range(0, 11, 2), width=1.5)
    for law in laws:
        plot.curve(law, width=3, span=(0.3, 10))
    assert max(plot.misses(plot.trace(), *laws, span=(0.3, 10))) < 2
