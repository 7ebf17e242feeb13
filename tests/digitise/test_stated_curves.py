"""The curves of the shipped editions: from printed tables and from laws."""

import json
import math

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

import beltdata
from beltdata.errors import ConsultError, MissingDataError, OutOfRangeError
from beltpipe.specs.curves import load_curves
from support.workspaces import CHECKOUT, contents, edit

POLYAMIDE = {"tension_member": "polyamide_sheet"}


@pytest.fixture
def flat(shipped):
    trial = shipped("extremultus")
    trial.run()
    return trial


@pytest.mark.parametrize("catalogue", ["eagle-pd", "extremultus", "htd", "soliflex", "transilon"])
def test_a_refit_gives_the_committed_curves_byte_for_byte(shipped, catalogue):
    trial = shipped(catalogue)
    trial.run()
    assert contents(trial.edition.curves) == contents(CHECKOUT / "curves" / catalogue)


@pytest.mark.parametrize("catalogue", ["eagle-pd", "extremultus", "transilon"])
def test_released_curves_are_scipys_through_the_released_tables(extracted, catalogue):
    bundle, edition = beltdata.load(), extracted[catalogue]
    printed = {name: spec for name, spec in load_curves(edition).curves.items() if spec.table}
    assert printed
    for name, spec in printed.items():
        curve, rows = bundle.curve(edition.resource(name)), bundle.table(edition.resource(spec.table)).rows
        for member in (member for member in curve.members if member.grade != "missing"):
            own = [row for row in rows if all(row[key] == value for key, value in member.parameters.items())]
            pairs = [(row[spec.x.name], row[spec.y.name]) for row in own]
            x, y = zip(*sorted(pair for pair in pairs if isinstance(pair[1], int | float)), strict=True)
            assert curve(list(x), **member.parameters) == list(y)
            between = np.linspace(x[0], x[-1], 50)
            assert curve(between, **member.parameters) == pytest.approx(PchipInterpolator(x, y)(between))


def test_the_derived_pull_meets_the_printed_reading_and_its_safe_edge_needs_320_mm(flat):
    reading = flat.curve("specific_pull").read(450, wrap_deg=143.9, **POLYAMIDE)
    assert reading.grade == "derived"
    assert reading.value == pytest.approx(0.08 * math.radians(143.9) * 450 / 2)
    assert reading.low < 45 < reading.high
    assert 13559 / reading.value < 300 < 13559 / reading.low < 320
    c4 = flat.curve("base_elongation").read(45, nominal_pull_n_per_mm=40, **POLYAMIDE)
    assert (c4.value, c4.grade) == (pytest.approx(2.25), "derived")


@pytest.mark.parametrize("line", ["polyester_fabric", "polyester_cord", "aramid_fabric", "aramid_cord"])
def test_a_law_with_no_check_point_has_a_wider_band_and_says_so(flat, line):
    curve = flat.curve("specific_pull")
    checked, other = (
        curve.read(300, wrap_deg=180, tension_member=name) for name in ("polyamide_sheet", line)
    )
    assert other.high / other.value > checked.high / checked.value
    assert "No printed reading" in other.note


def test_the_elastic_diagrams_are_assumed_and_derived(flat):
    load = flat.curve("elastic_shaft_load").read(0.5)
    elongation = flat.curve("elastic_elongation").read(1.5, shaft_load_1pct_n_per_mm=0.4)
    assert (load.value, load.grade) == (pytest.approx(1.5), "assumed")
    assert (elongation.value, elongation.grade) == (pytest.approx(1.5 / 0.4), "derived")


def test_a_law_is_not_extrapolated(flat):
    for diameter, wrap in ((2001, 180), (19, 180), (450, 89), (450, 241)):
        with pytest.raises(OutOfRangeError):
            flat.curve("specific_pull")(diameter, wrap_deg=wrap, **POLYAMIDE)


def test_a_row_that_ends_in_a_star_asks_to_consult(flat):
    curve = flat.curve("centrifugal_elongation")
    member = next(member for member in curve.members if member.consult_above)
    with pytest.raises(ConsultError):
        curve(member.end + 1, **member.parameters)


def test_a_missing_curve_says_how_to_supply_it(shipped):
    trial = shipped("htd")
    trial.run()
    with pytest.raises(MissingDataError, match="pitch, effective_pull_n, deflection_per_mille"):
        trial.curve("deflection")(500, pitch="8M")


def test_a_law_records_the_cells_that_it_rests_on(flat):
    members = json.loads((flat.edition.curves / "specific_pull.json").read_bytes())["members"]
    capacity = next(m for m in members if m["parameters"].items() >= POLYAMIDE.items())["source"]["inputs"][
        "capacity"
    ]
    assert capacity.items() >= {"table": "extremultus.transmission_capacity", "value": 0.08}.items()


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("capacity * radians", "capacty * radians", "capacty"),
        ("capacity * radians(wrap_deg)", "capacity.real * radians(wrap_deg)", "capacity.real"),
        ("small_diameter_mm / 2", "small_diameter_mm / 0", "small_diameter_mm / 0"),
        ('key = "aramid"', 'key = "kevlar"', "kevlar"),
        ("[20, 2000]", "[2000, 20]", "must rise"),
    ],
)
def test_a_faulty_law_names_its_spec(shipped, old, new, told):
    trial = shipped("extremultus")
    edit(trial.edition.specs / "curves.toml", old, new)
    message = trial.refusal()
    assert told in message
    assert "[curves.specific_pull] in raw/extremultus/curves.toml" in message
    assert not trial.edition.points.exists()
