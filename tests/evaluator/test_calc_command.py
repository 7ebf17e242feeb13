import json

import pytest

from beltdata import methods
from support.calculator import NEWEST, command, starter_case

CASE = ["application=linear", "pitch_mm=8", "driver_teeth=20", "driver_speed_rpm=300", "load_variation=low"]


@pytest.mark.parametrize("method", methods.NAMES)
def test_the_example_runs_and_the_help_names_every_input(method, tmp_path):
    (tmp_path / "città.toml").write_text(command("calc", method, "--example").out, encoding="utf-8")
    ran = command("calc", method, tmp_path / "città.toml", "--json")
    assert (ran.status, ran.data["method"], ran.data["bundle"]) == (0, method, NEWEST.version)
    sheet = command("calc", method, "--explain", tmp_path / "città.toml").out
    assert NEWEST.digest in sheet and all(name in sheet for name in ran.data["results"])
    assert all(name in command("calc", method, "--help").out for name in methods.find(method).case.fields)


def test_the_help_has_units_and_choices():
    text = command("calc", "timing-belt", "--help").out
    assert "[kW]" in text and "steady, low, medium, high" in text


def test_exit_statuses():
    assert command("calc", "timing-belt", *CASE, "power_kw=1.5").status == 0
    ran = command("calc", "timing-belt", "--json", *CASE, "--bundle", "1.0.0", "power_kw=1.5", "width_mm=32")
    assert (ran.status, ran.data["ok"], round(ran.data["results"]["min_width_mm"], 2)) == (1, False, 36.97)


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("power_kw=-1", "power_kw: it must be above 0"),
        ("power_kw=nan", "power_kw: 'nan' is not a number"),
        ("power_kw=1,500", "ambiguous"),
        ("powr_kw=1", "Did you mean power_kw?"),
        ("application=lineer", "Did you mean linear?"),
        ("1.5", "name=value"),
        ("--explian", "unrecognized"),
    ],
)
def test_bad_input_is_refused_by_name(word, message):
    ran = command("calc", "timing-belt", *CASE, word, "--json")
    assert ran.status == 2 and message in ran.data["error"] and message in ran.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_case_file_as_people_save_it(tmp_path, encoding):
    case = starter_case("conveyor")
    typed = {f" {name.upper()}": str(value).lower() for name, value in case.items()}
    (tmp_path / "a.json").write_text(json.dumps(case))
    (tmp_path / "b.txt").write_text(json.dumps(typed, indent=1), encoding=encoding, newline="\r\n")
    clean, saved = (
        command("calc", "conveyor", tmp_path / name, "load_kg=500", "--json") for name in ("a.json", "b.txt")
    )
    assert clean.data == saved.data and clean.data["inputs"]["load_kg"] == 500


@pytest.mark.parametrize(
    ("text", "message"),
    [('{"a": 1,\n"b"}', "line 2"), ("a = 1,5", "line 1"), ('{"a": 1, "a": 2}', "twice"), ("", "no case")],
)
def test_a_broken_case_file_is_named_with_the_place(tmp_path, text, message):
    (tmp_path / "case").write_text(text)
    ran = command("calc", "conveyor", tmp_path / "case")
    assert ran.status == 2 and message in ran.err and str(tmp_path / "case") in ran.err
