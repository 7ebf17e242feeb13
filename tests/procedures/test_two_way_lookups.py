"""A rating by speed and ratio. The cells follow a bilinear law, so interpolation must give that law."""

import pytest

from beltdata.calc.formula import Formula
from beltdata.errors import BundleError
from support.calculator import failed
from support.toy_procedure import toy_with

BETWEEN = 'between = { speed_rpm = "n", ratio = "i" }'


def law(speed_rpm, ratio):
    return speed_rpm * (1 + ratio) / 1000 + 2 * ratio


def rating(search, without=None):
    step = f'power_kw = {{ table = "belts", {search} }}'
    toy = toy_with(f'title = "t"\n[inputs]\nn = {{}}\ni = {{}}\n[steps]\n{step}\n[checks]\n')
    toy.key = ["speed_rpm", "ratio"]
    toy.fields = [{"name": name, "type": "number"} for name in (*toy.key, "power_kw")]
    toy.about_table = {"lists": {}}
    cells = [(n, i) for n in (700, 950, 1450) for i in (1, 1.5, 3) if (n, i) != without]
    toy.rows = [{"speed_rpm": n, "ratio": i, "power_kw": law(n, i)} for n, i in cells]
    return toy.bundle().procedure("toy.drive")


@pytest.mark.parametrize(
    ("search", "n", "i", "read_at", "cells"),
    [
        (BETWEEN, 1000, 2, (1000, 2), 4),
        (BETWEEN, 950, 2, (950, 2), 2),
        (BETWEEN, 800, 3, (800, 3), 2),
        (BETWEEN, 1450, 1, (1450, 1), 1),
        ('between = { speed_rpm = "n" }, at_most = { ratio = "i" }', 1000, 2.9, (1000, 1.5), 2),
        ('between = { speed_rpm = "n" }, at_most = { ratio = "i" }', 1000, 8, (1000, 3), 2),
        ('at_least = { speed_rpm = "n" }, at_most = { ratio = "i" }', 701, 1.4, (950, 1), 1),
    ],
)
def test_several_columns_are_searched_at_once(search, n, i, read_at, cells):
    result = rating(search)(n=n, i=i)
    assert (result.power_kw, len(result.used)) == (pytest.approx(law(*read_at)), cells)
    if cells > 1:
        assert Formula(result.working[0].numbers).number({}) == pytest.approx(law(*read_at))


@pytest.mark.parametrize(
    ("n", "i", "why"),
    [
        (1500, 2, "speed_rpm runs from 700 to 1450"),
        (1000, 3.1, "ratio runs from 1 to 3"),
        (1000, 1.2, "no row for speed_rpm = 950, ratio = 1.5"),
    ],
)
def test_neither_an_edge_nor_a_hole_is_passed_over(n, i, why):
    assert why in failed(rating(BETWEEN, without=(950, 1.5))(n=n, i=i))["power_kw"]


def test_a_column_is_searched_in_one_way():
    with pytest.raises(BundleError, match="name each column once"):
        rating(BETWEEN + ', at_most = { ratio = "i" }')
