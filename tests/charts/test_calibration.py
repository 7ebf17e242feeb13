import numpy as np
import pytest

from beltpipe.charts.axes.calibrate import fit_axis
from beltpipe.charts.axes.numbers import parse_number
from beltpipe.charts.model import Text

TICKS = [100, 150, 200, 250, 300]


def fit(labels, ticks=TICKS, marks=None, shift=0.0, ocr=False):
    texts = [
        Text(s, (at + shift - 6, 0, at + shift + 6, 7), ocr=ocr)
        for s, at in zip(labels.split("|"), ticks, strict=True)
    ]
    return fit_axis(texts, ticks if marks is None else marks, horizontal=True)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("−2.5", -2.5),
        ("2×10³", 2e3),
        ("10⁻²", 0.01),
        ("1e-05", 1e-5),
        ("40 %", 40),
        ("10k", 1e4),
        ("1 500", 1500),
        (".5", 0.5),
        ("2⁵", 32),
        ("1/4", 0.25),
        ("90°", 90),
    ],
)
def test_a_label_is_read(text, value):
    assert parse_number(text) == pytest.approx(value)


@pytest.mark.parametrize("text", ["", "-", "rpm", "1.2.3", "1e999", "10^999", "1/0", "c4"])
def test_other_text_is_no_number(text):
    assert parse_number(text) is None


@pytest.mark.parametrize(
    ("labels", "scale", "first", "last"),
    [
        ("0|0,5|1|1,5|2", "linear", 0, 2),
        ("0|500|1,000|1,500|2,000", "linear", 0, 2000),
        ("0|500|1.000|1.500|2.000", "linear", 0, 2000),
        ("0,750|0,875|1,000|1,125|1,250", "linear", 0.75, 1.25),
        ("0,1|1|10|100|1.000", "log", 0.1, 1000),
        ("10⁻²|10⁻¹|10⁰|10¹|10²", "log", 0.01, 100),
        ("10 Hz|100 Hz|1 kHz|10 kHz|100 kHz", "log", 10, 1e5),
        ("0m|5m|10m|15m|20m", "linear", 0, 20),
        ("40|30|20|10|0", "linear", 40, 0),
    ],
)
def test_the_axis_decides_what_its_labels_mean(labels, scale, first, last):
    found = fit(labels)
    assert found.axis.scale == scale
    assert found.axis.value_at([100, 300]) == pytest.approx([first, last])
    assert not found.doubts


def test_digits_between_decades_count_from_the_decade_before():
    found = fit("5|10|2|5|100|2", ticks=100 * np.log10([5, 10, 20, 50, 100, 200]))
    assert found.axis.ticks == (5, 10, 20, 50, 100, 200)


def test_an_ambiguous_point_is_reported():
    assert "ambiguous" in fit("1.000|2.000|3.000|4.000|5.000").warnings[0]


def test_ocr_flattens_exponents():
    assert fit("10-1|100|101|102|103", ocr=True).axis.value_at(300) == pytest.approx(1000)


def test_a_misprinted_label_is_outvoted_and_reported():
    found = fit("0|10|70|30|40")
    assert found.axis.value_at(200) == pytest.approx(20)
    assert "'70'" in found.warnings[0]
    assert not found.doubts


def test_labels_off_their_ticks_snap_to_the_right_lines_of_a_log_grid():
    grid = [100 + 50 * np.log10(k * 10**decade) for decade in range(4) for k in range(1, 11)]
    found = fit("1|10|100|1000|10000", marks=grid, shift=-1.0)
    assert found.axis.position_of(100) == pytest.approx(200)


def test_a_short_log_scale_is_not_taken_for_linear():
    assert fit("1,0|1,5|2,0", ticks=[100, 100 + 30 * np.log2(1.5), 130]).axis.scale == "log"


def test_labels_without_ticks_carry_an_error_and_a_warning():
    found = fit("0|1|2|3|4", marks=[])
    assert found.axis.error > 0
    assert "no ticks" in found.warnings[0]


def test_two_labels_are_doubted_unless_the_ticks_show_the_scale():
    assert fit("1|10", ticks=[100, 300]).doubts
    found = fit("1|10", ticks=[100, 300], marks=100 + 200 * np.log10(np.arange(1, 11)))
    assert (found.axis.scale, found.doubts) == ("log", ())


def test_labels_on_no_scale_give_no_trusted_axis():
    found = fit("5|3|9|1|2")
    assert found is None or found.doubts


def test_tenths_whose_points_ocr_lost_are_no_dates():
    labels = [Text(f"0{k}", (50.0 * k, 0, 50.0 * k + 8, 6), ocr=True) for k in range(1, 6)]
    fit = fit_axis(labels, [50.0 * k + 4 for k in range(1, 6)], True)
    assert fit.axis.extent == (0.1, 0.5) and not fit.doubts
