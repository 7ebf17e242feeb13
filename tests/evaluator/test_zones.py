"""Selection charts. The toy's border runs level at 4 kW, with a band of 0.1 kW."""

import pytest

import beltdata
from support.calculator import BUNDLE, command
from support.toy_procedure import sizes, toy_with, zone


@pytest.mark.parametrize(
    ("x", "y", "names", "nearby", "near_border"),
    [
        (500, 2, ("S",), (), False),
        (500, 3.95, ("S",), ("L",), True),
        (500, 4.11, ("L",), (), False),
        (500, 4, ("S", "L"), (), True),
        (0, 0, ("S",), (), False),  # the frame is no border
        (500, 8.05, (), ("L",), True),
        (1000, 10, (), (), False),
    ],
)
def test_a_point_gets_its_zones_and_is_told_of_a_border(x, y, names, nearby, near_border):
    reading = beltdata.Zones(sizes()).at(x, y)
    assert reading[:4] == (names, near_border, nearby, "digitised")


def test_a_side_is_straight_on_log_paper():
    chart = sizes() | {"zones": [zone("below", [[1, 1], [100, 1], [100, 10000]], band=(0.01, 0.01))]}
    chart["x"] |= {"scale": "log", "domain": [1, 100]}
    chart["y"] |= {"scale": "log", "domain": [1, 10000]}
    at = beltdata.Zones(chart).at  # the slanted side is y = x²
    assert [at(10, y)[:2] for y in (90, 99, 110)] == [(("below",), False), (("below",), True), ((), False)]


@pytest.mark.parametrize(
    ("point", "error"),
    [
        ((1001, 2), beltdata.OutOfRangeError),
        ((5, -1), beltdata.OutOfRangeError),
        ((float("nan"), 2), beltdata.InputError),
    ],
)
def test_a_point_outside_the_frame_is_refused(point, error):
    with pytest.raises(error):
        beltdata.Zones(sizes()).at(*point)


def test_a_missing_chart_says_how_to_supply_it():
    assert BUNDLE.zone_names == []
    with pytest.raises(beltdata.MissingDataError, match="new-edition"):
        beltdata.load("1.1.0").zones("eagle_pd.pitch_by_power").at(1000, 1)


def test_a_zone_that_is_no_polygon_does_not_verify():
    toy = toy_with()
    del toy.zones["zones"][0]["polygon"][2:]
    with pytest.raises(beltdata.BundleError, match="three finite corners"):
        toy.bundle().verify()


def test_the_command_takes_units_and_names(tmp_path):
    def ask(*words):
        return command("zone", "toy.sizes", *words, "--bundle", tmp_path)

    toy_with().write(tmp_path)
    assert ask(500, "6 hp", "--json").data["names"] == ["L"]  # 4.47 kW
    assert "so L may hold it too" in ask("power_kw=3,95", "speed_rpm=500").out
    assert "power_kw 0 to 10 kW" in ask().out
    assert [ask(*words).status for words in ([500], [500, 11], [500, "2 mm"])] == [2, 2, 2]
    assert "toy.sizes" in command("list", "--bundle", tmp_path).out
