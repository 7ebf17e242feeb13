from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from beltdata import InputError
from beltdata.text.delimited import read_delimited, split_rows, under_header
from beltdata.text.numbers import parse_number


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1.604", ".", 1.604),
        ("1.604", ",", 1604),
        ("1 604,5", None, 1604.5),
        ("1,604.5", None, 1604.5),
        ("−0,5", None, -0.5),
    ],
)
def test_numbers_as_typed(text, mark, value):
    assert parse_number(text, mark) == value


def test_a_file_s_other_numbers_settle_a_thousands_mark_or_it_is_ambiguous(tmp_path):
    def first_number(text):
        (tmp_path / "a.csv").write_text(text)
        table = read_delimited(tmp_path / "a.csv")
        return table.number(table.records[0], "x")

    assert first_number("x;y\n1.604;0,5\n") == 1604
    assert first_number("x,y\n1.604,2\n") == 1.604
    with pytest.raises(InputError, match=r"a.csv, line 2, x: '1.604' is ambiguous"):
        first_number("x;y\n1.604;2\n")


@given(st.text('ab1,;\t"\n .=sep', max_size=40))
def test_any_text_is_read_or_refused(text):
    with suppress(InputError):
        table = under_header(split_rows(text, "a"), "a")
        assert all(list(record.cells) == table.header for record in table.records)
