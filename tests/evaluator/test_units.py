from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import beltdata
from beltdata import InputError, methods
from beltdata.calc.fields import Number, as_number
from beltdata.text.units import is_unit
from support.calculator import BUNDLE, command, starter_case

# The factors are those of NIST Special Publication 811, appendix B.8.
TYPED = {
    "kW": {"1,5 kW": 1.5, "1.5KW": 1.5, "2 hp": 1.4913998, "750 W": 0.75, "1 PS": 0.7354988, "1 MW": 1000},
    "mm": {"12 in": 304.8, '1 1/2"': 38.1, "1-1/2 in.": 38.1, "1½ inches": 38.1, "5' 6\"": 1676.4,
           "5 ft 6 in": 1676.4, "1 604,5 mm": 1604.5, "1.2 metres": 1200, ".5m": 500, "-3/4 in": -19.05},
    "m/s": {"100 ft/min": 0.508, "100 fpm": 0.508, "30 m/min": 0.5, "60 feet per minute": 0.3048},
    "rpm": {"1450 1/min": 1450, "1450 min⁻¹": 1450, "1 450 U/min": 1450, "1 rad/s": 9.549297},
    "N": {"1 lbf": 4.448222, "1 lb": 4.448222, "2 kgf": 19.6133, "3 daN": 30},
    "kg": {"1 lb": 0.4535924, "1,2 t": 1200},
    "N·m": {"5 Nm": 5, "1 ft-lb": 1.355818, "1 lbf·in": 0.1129848, "500 N cm": 5},
    "N/mm": {"1 lbf/in": 0.1751268, "80 N/cm": 8},
    "kg/m²": {"1 lb/ft^2": 4.882428, "2500 g/m2": 2.5},
    "t/m³": {"1 lb/ft³": 0.01601846},
    "°C": {"68 °F": 20, "−40F": -40, "293.15 K": 20, "20 deg C": 20},
    "°": {"-15°": -15, "1 rad": 57.29578},
    "%": {"5 mm/m": 0.5, "0,5 %": 0.5},
    "h/day": {"16 h": 16},
    "mm/(m·K)": {"0.1 mm/m/K": 0.1},
    "": {"85 %": 0.85},
    "hp": {"7.456999 kW": 10, "10": 10},
    "in": {"254 mm": 10},
    "grooves": {"3 Grooves": 3},
}  # fmt: skip


@pytest.mark.parametrize("unit", TYPED)
def test_a_quantity_as_people_type_it(unit):
    assert {text: as_number(text, unit) for text in TYPED[unit]} == pytest.approx(TYPED[unit], rel=1e-6)


@pytest.mark.parametrize(
    ("text", "unit", "message"),
    [
        ("12 in", "kW", "measures a length, not a power. Give it in kW"),
        ("5 kg", "N", "a mass, not a force"),
        ("50 Hz", "rpm", "a frequency"),
        ("10 %", "°", "not an angle"),
        ("3 mm", "", "plain number"),
        ("1,500 rpm", "rpm", "ambiguous"),
        ("2 tons", "kg", "'tons' is not known"),
        ("5 mW", "kW", "not known"),
        ("20 °C", "K", "difference"),
        ("20/25 mm", "mm", "not a number"),
        ("10-20 mm", "mm", "not a number"),
        ("2 1", "", "not a number"),
        ("1e308 km", "mm", "at most"),
    ],
)
def test_what_cannot_be_converted_is_refused(text, unit, message):
    with pytest.raises(InputError, match=message):
        Number("", unit=unit).parse(text, BUNDLE)


@given(st.text("012 ,./-()'\"½°minkWft", max_size=12))
def test_any_text_is_converted_or_refused(text):
    with suppress(InputError):
        assert isinstance(as_number(text, "mm"), float)


@pytest.mark.parametrize("method", methods.NAMES)
def test_every_input_takes_its_own_unit(method):
    fields, case = methods.find(method).case.fields, starter_case(method)
    assert all(is_unit(field.unit) for field in fields.values() if field.unit)
    typed = {name: f"{value} {fields[name].unit}" for name, value in case.items() if fields[name].unit}
    assert beltdata.calculate(method, case | typed) == beltdata.calculate(method, case)


def test_units_on_the_command_line_need_no_quotes():
    words = ["application=linear", "pitch_mm=0.8", "cm", "driver_teeth=20", "load_variation=low", "--json"]
    inputs = command("calc", "timing-belt", "power_kw=1500", "W", "driver_speed_rpm=5 rps", *words).data[
        "inputs"
    ]
    assert (inputs["power_kw"], inputs["driver_speed_rpm"], inputs["pitch_mm"]) == (1.5, 300, 8)
    assert command("curve", "eagle_pd.tooth_rating", "5", "rps", "pitch_mm=8mm", "--json").data["value"] == 71
    crown = command(
        "table", "extremultus.crown_height", "diameter_mm=0,45 m", "pulley_width_mm=14in", "--json"
    )
    assert [row["crown_height_mm"] for row in crown.data["rows"]] == [1.0]


def test_the_parts_of_a_swan_neck_take_units():
    sections = methods.find("positive-drive").case.fields["sections"]
    assert sections.parse("10 ft@0; 500 mm @ 45 deg 1@0", BUNDLE) == ((3.048, 0), (0.5, 45), (1, 0))
