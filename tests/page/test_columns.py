"""Points and commas in a column of pictured numbers."""

import pytest

from beltpipe.page.model import Word
from beltpipe.page.pixels.columns import check_columns


@pytest.mark.parametrize(
    ("read", "settled"),
    [
        ("12.9 15,3 19,3 0.125", "12,9 15,3 19,3 0,125"),
        ("12.9 15.3 19,3 22.8 25.0", "12.9 15.3 19.3 22.8 25.0"),
        ("12.9 15,3 19,3 1.250", "12,9 15,3 19,3 1.250?"),
        ("1,100 1.250 1,400", "1,100 1.250? 1,400"),
        ("850.5 950.5 990.5 1,100 1,250", "850.5 950.5 990.5 1,100 1,250"),
        ("850,5 950,5 990,5 1.100 1.250", "850,5 950,5 990,5 1.100 1.250"),
        ("1.98 2.05 2'11 2.17", "1.98 2.05 211? 2.17"),
        ("87.5 93.5 100 106", "87.5 93.5 100 106"),
        ("10.5 11.5 12 12.5", "10.5 11.5 12 12.5"),
    ],
)
def test_a_mark_is_mended_only_where_the_value_stays_the_same(read, settled):
    assert checked(read) == settled


@pytest.mark.parametrize(
    ("read", "settled"),
    [
        ("0,58 0,60 0,_2 0,63", "0,58 0,60 0,2? 0,63"),
        ("0,58 0,60 0,7 0,73", "0,58 0,60 0,7 0,73"),
        ("1.125 1.188 1~250 1.375", "1.125 1.188 1? 250 1.375"),
        ("1~125 1~188 1~250", "1 125 1 188 1 250"),
        ("5.6 4.5 30 1.9", "5.6 4.5 30 1.9"),
        ("54 56 58 80 62 63 65", "54 56 58 80? 62 63 65"),
        ("54 76 58 80 62 63 45", "54 76 58 80 62 63 45"),
    ],
)
def test_a_number_is_held_against_its_width_and_the_order_of_its_column(read, settled):
    assert checked(read) == settled


def checked(read):
    """_ stands for a digit, and ' for a mark, that takes up room but was not read; ~ for a space."""
    words = []
    for k, row in enumerate(read.split()):
        x = 50
        for text in row.split("~"):
            width = (
                5 * len(text) - 2.5 * sum(map(text.count, ".,'")) - 1 - (text[0] == "1") - (text[-1] == "1")
            )
            shown = text.replace("_", "").replace("'", "")
            words.append(Word(shown, x, 12 * k, x + width, 12 * k + 9, 9, spaced="~" in row, ocr=True))
            x += width + 4.5
    check_columns(words, confirmed=())
    return " ".join(word.text + "?" * len(word.doubts) for word in words)
