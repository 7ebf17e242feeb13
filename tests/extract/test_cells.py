import math
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from beltpipe.specs.extracted import RangeKey
from beltpipe.specs.phrases import Wordings, compile_phrase, fold
from beltpipe.specs.tables import ColumnSpec
from beltpipe.stages.extract.cells import CellReader
from beltpipe.stages.extract.numbers import (
    UnreadableError,
    read_interval,
    read_number,
    read_quantity,
    read_tolerance,
)

READER = CellReader(",", Wordings(), {"consult": ["*"], "not_recommended": ["sconsigliato"]})


def column(**settings):
    return ColumnSpec(position=1, **settings)


@pytest.mark.parametrize(
    ("text", "mark", "number"),
    [
        ("50,93", ",", 50.93),
        ("1.604", ",", 1604),
        ("1.604", ".", 1.604),
        ("1,604", ".", 1604),
        ("0.033", ",", 0.033),
        ("12 500,5", ",", 12500.5),
        ("−20", ",", -20),
        ("← 900 mm →", ",", 900),
        ("5000*", ",", 5000),
        ("24,91²", ",", 24.91),
    ],
)
def test_numbers(text, mark, number):
    assert read_number(text, "mm", mark) == number


@pytest.mark.parametrize(
    ("text", "unit", "number"),
    [
        ("3/4", "hp", 0.75),
        ("1 1/2", "in", 1.5),
        ("2-3/8″", "in", 2.375),
        ("7120 min⁻¹", "rpm", 7120),
        ("77.6 gcm²", "gcm²", 77.6),
    ],
)
def test_fractions_and_units_with_exponents(text, unit, number):
    assert read_number(text, unit, ".") == number


@pytest.mark.parametrize("text", ["5l", "27 1", "1,2,3", "12 m", "nan", "1e5", "18 - 20", "", "25/32"])
def test_what_is_no_number_in_millimetres_is_refused(text):
    with pytest.raises(UnreadableError):
        read_number(text, "mm", ",")


@pytest.mark.parametrize(
    ("text", "interval"),
    [
        ("300 – 5000 mm", "[300, 5000]"),
        ("40 da 112", "[40, 112]"),
        ("-20/+70", "[-20, 70]"),
        ("> 500 mm", "(500, inf)"),
        ("<400", "(-inf, 400)"),
        ("≤ 250", "(-inf, 250]"),
        ("0,7", "[0.7, 0.7]"),
    ],
)
def test_ranges_keep_their_open_and_closed_ends(text, interval):
    read = read_interval(text, "mm", ",")
    assert str(read) == interval
    assert RangeKey.from_notation(interval) == read


def test_a_range_that_runs_backwards_is_refused():
    with pytest.raises(UnreadableError, match="lower end"):
        read_interval("20 - 18", "mm", ",")


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("± 0,5 mm", (None, 0.5, -0.5)),
        ("← 5,33 ± 0,3 mm →", (5.33, 0.3, -0.3)),
        ("+ 0,2/– 0,3 mm", (None, 0.2, -0.3)),
        ("185 mm + 2 -0 mm", (185, 2, 0)),
    ],
)
def test_tolerances(text, parts):
    tolerance = read_tolerance(text, "mm", ",")
    assert (tolerance.nominal, tolerance.upper, tolerance.lower) == parts


def test_a_refusal_is_a_state_and_a_footnote_is_not():
    assert [READER.read(text, column()) for text in ("*", "Sconsigliato", "5*", "")] == [
        "consult",
        "not_recommended",
        5,
        None,
    ]


def test_the_longer_wording_wins_and_two_unrelated_ones_are_refused():
    series = column(type="choice", values={"pro": ["PRO"], "mini": ["PRO mini"], "plus": ["Plus"]})
    assert READER.read("TPU/15 PRO  mini", series) == "mini"
    with pytest.raises(UnreadableError):
        READER.read("PRO or Plus", series)


@pytest.mark.parametrize("text", ["$F'_{UNominale}$", "F' UNominale", "F’U  NOMINАLE"])
def test_markup_spacing_case_and_cyrillic_twins_do_not_hide_a_phrase(text):
    assert compile_phrase("F'U Nominale").search(fold(text))


def test_a_phrase_does_not_match_inside_a_word_or_number():
    assert not compile_phrase("c4").search(fold("c45, abc4"))
    assert compile_phrase("F3 = {} * b").search(fold("F_3 = 85,5 * b"))[1] == "85,5"


@given(
    st.integers(-(10**9), 10**9), st.integers(0, 4), st.sampled_from([",.", ".,", ", ", ".'"]), st.booleans()
)
def test_a_printed_number_reads_back(digits, decimals, marks, grouped):
    number = digits / 10**decimals
    text = f"{number:{',' * grouped}.{decimals}f}".translate(str.maketrans(".,", marks))
    assert read_number(text, "", marks[0]) == number


@given(
    st.text("0123456789.,-+±/<>≤ am°*²–") | st.text(),
    st.sampled_from(["number", "integer", "range", "list", "text"]),
    st.sampled_from([None, "min", "max", "nominal", "tolerance", "lower"]),
)
def test_any_text_gives_a_finite_value_or_a_refusal(text, kind, part):
    with suppress(UnreadableError):
        value = READER.read(text, column(type=kind, part=part, unit="mm"))
        assert not isinstance(value, float) or math.isfinite(value)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("12 +0.2 -0.1", {"nominal": 12, "upper": 0.2, "lower": -0.1}),
        ("12 +0.2 0", {"nominal": 12, "upper": 0.2, "lower": 0}),
        ("0/-0.2", {"upper": 0, "lower": -0.2}),
        ("-.001/-.003", {"upper": -0.001, "lower": -0.003}),
        ("-20/+70", {"min": -20, "max": 70}),
        ("0.5 ~ 4.4", {"min": 0.5, "max": 4.4}),
        ("5-120-30", {}),
        ("204/450", {}),
    ],
)
def test_a_mixed_cell_gives_the_numbers_that_it_surely_holds(text, parts):
    assert read_quantity(text, "", ".") == parts
