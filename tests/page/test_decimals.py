"""Points and commas in a column of pictured numbers."""

import pytest

from beltpipe.page.model import Word
from beltpipe.page.pixels.decimals import doubt_lost_marks, settle_decimal_marks


@pytest.mark.parametrize(
    ("read", "settled"),
    [
        ("12.9 15,3 19,3 0.125", "12,9 15,3 19,3 0,125"),
        ("12.9 15.3 19,3 22.8 25.0", "12.9 15.3 19.3 22.8 25.0"),
        ("12.9 15,3 19,3 1.250", "12,9 15,3 19,3 1.250?"),
        ("1,100 1.250 1,400", "1,100 1.250? 1,400"),
        ("850.5 950.5 990.5 1,100 1,250", "850.5 950.5 990.5 1,100 1,250"),
        ("850,5 950,5 990,5 1.100 1.250", "850,5 950,5 990,5 1.100 1.250"),
        ("1.98 2.05 211 2.17", "1.98 2.05 211? 2.17"),
        ("87.5 93.5 100 106", "87.5 93.5 100 106"),
        ("10.5 11.5 12 12.5", "10.5 11.5 12 12.5"),
    ],
)
def test_a_mark_is_mended_only_where_the_value_stays_the_same(read, settled):
    words = [Word(text, 50, 12 * k, 70, 12 * k + 9, 9, ocr=True) for k, text in enumerate(read.split())]
    settle_decimal_marks(words)
    doubt_lost_marks(words)
    assert " ".join(word.text + "?" * len(word.doubts) for word in words) == settled
