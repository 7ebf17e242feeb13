from importlib import import_module

import pytest

import beltdata
from support.toy_procedure import sizes

# Where releases 1.0.0 and 1.1.0 kept these.
PATHS = [
    "bundle.Bundle", "bundle.Constant", "loading.load", "loading.versions", "curve.Curve", "curve.Reading",
    "table.Table", "rows.Row", "zones.Zones", "zones.ZoneReading", "grades.Grade", "grades.State",
    "errors.InputError",
]  # fmt: skip


@pytest.mark.parametrize("path", PATHS)
def test_a_public_name_imports_from_its_old_module(path):
    module, name = path.split(".")
    assert getattr(import_module(f"beltdata.{module}"), name) is getattr(beltdata, name)


def test_the_helpers_import_from_their_old_modules():
    from beltdata.calc.units import convert

    from beltdata import delimited
    from beltdata.conformance import replay

    assert (delimited.parse_number("1,5"), convert(1, "in", "mm")) == (1.5, 25.4)
    assert replay(beltdata.load("1.0.0"))


def test_the_parts_of_a_selection_chart_keep_their_old_names():
    from beltdata.zones import Axis, Zone

    chart = beltdata.Zones(sizes())
    assert isinstance(chart.x, Axis) and isinstance(chart.zones[0], Zone)


def test_a_module_that_never_existed_is_still_absent():
    with pytest.raises(ModuleNotFoundError):
        import_module("beltdata.curves")
