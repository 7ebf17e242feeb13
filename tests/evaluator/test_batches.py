import csv
import io
import json
import os
import subprocess
import sys
import threading

import pytest

from beltdata.batch import cases, run
from support.calculator import command

CASE = ["application=linear", "pitch_mm=8", "driver_teeth=20", "driver_speed_rpm=300", "load_variation=low"]
BATCH = "name,power_kw,centre_distance_mm\nfirst,1.5,2000\nsecond,0.75,1250.5\n"


@pytest.fixture
def batch(tmp_path):
    def ran(text, *words, encoding="utf-8"):
        (tmp_path / "cases.csv").write_text(text, encoding=encoding, newline="\r\n")
        return command("calc", "timing-belt", *CASE, "--batch", tmp_path / "cases.csv", *words)

    return ran


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (BATCH, "utf-8-sig"),
        (BATCH.replace(",", ";").replace(".", ","), "cp1252"),
        ("sep=;\n" + BATCH.replace(",", ";"), "utf-8"),
        ("Assi, città\n\n" + BATCH.replace(",", "\t").replace("power_kw", " Power kW ") + "\t\t\n", "utf-16"),
        ("name;power_kw;centre_distance_mm\nfirst;1,5 kW;2 m\nsecond;750 W;1.250,5 mm\n", "utf-8"),
        ("name,Power [W],Centre distance (m)\nfirst,1500,2\nsecond,0.75 kW,1.2505\n", "utf-8"),
    ],
)
def test_a_batch_as_people_save_it(batch, text, encoding):
    rows = batch(text, encoding=encoding).rows
    assert [(row["name"], float(row["width_mm"]), float(row["length_mm"])) for row in rows] == [
        ("first", 50, pytest.approx(4160)),
        ("second", 25, pytest.approx(2661)),
    ]


def test_one_bad_row_does_not_stop_the_others_and_text_stays_text(batch, tmp_path):
    text = "name,power_kw\n=1+1,abc\nheavy,50\nsplit,1,5\nfine,1\n"
    ran = batch(text, "--json")
    assert ran.status == 2 and [case.get("ok") for case in ran.data["cases"]] == [None, False, None, True]
    assert "cases.csv, line 2, power_kw" in ran.data["cases"][0]["error"]
    assert ran.data["cases"][0]["field"] == "power_kw"
    assert batch(text).rows[0]["name"] == batch(text, "--like-input").rows[0]["name"] == "'=1+1"
    batch(text, "-o", tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_text()) == ran.data
    assert "would be lost" in batch(text, "-o", tmp_path / "cases.csv").err


def test_only_the_inputs_settle_the_decimal_mark(batch):
    def first(text):
        return batch(text, "--json").data["cases"][0]

    assert "'2.900' is ambiguous" in first("id;driver_speed_rpm;power_kw\n1.1;2.900;20\n")["error"]
    settled = first("id;driver_speed_rpm;power_kw\n1.1;2.900;20\n1.2;300;0,5 kW\n")
    assert (settled["id"], settled["inputs"]["driver_speed_rpm"]) == ("1.1", 2900)


def test_each_row_has_its_verdict_and_what_to_review(batch):
    text = "power_kw,safety_factor\n1.5,\n50,\n"
    rows, data = batch(text).rows, batch(text, "--json").data
    assert [row["verdict"] for row in rows] == [case["verdict"] for case in data["cases"]]
    assert [row["review"] for row in rows] == [" ".join(case["review"]) for case in data["cases"]]
    assert (rows[1]["verdict"], data["counts"]["fail"], data["ok"]) == ("fail", 1, False)


def test_a_result_named_verdict_keeps_its_column(tmp_path):
    (tmp_path / "case.toml").write_text(command("calc", "htd-tension", "--example").out, encoding="utf-8")
    (tmp_path / "a.csv").write_text("measured_deflection_mm\n500\n")
    (row,) = command("calc", "htd-tension", tmp_path / "case.toml", "--batch", tmp_path / "a.csv").rows
    assert (row["verdict"], row["design_verdict"]) == ("too_slack", "fail")


def test_output_like_the_input(batch, tmp_path):
    text = "Power kW;Kunde;width_mm\n1,5;Müller;50\n-1,5;@a;\n"
    batch(text, "--like-input", "--label", "Kunde", "-o", tmp_path / "out.csv", encoding="cp1252")
    written = (tmp_path / "out.csv").read_bytes().decode()
    assert written.startswith("\ufeffPower kW;Kunde;width_mm;verdict;")
    good, bad = csv.DictReader(io.StringIO(written[1:]), delimiter=";")
    assert (good["Power kW"], good["Kunde"], good["width_mm"]) == ("1,5", "Müller", "50")
    assert good["min_width_mm"].startswith("36,97") and good["result_width_mm"].startswith("50")
    assert (bad["Power kW"], bad["Kunde"], bad["ok"]) == ("-1,5", "'@a", "false")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Привод", "cp1251"), ("Łódź mały", "cp1250"), ("Förderer", "cp850"), ("搬送ベルト", "cp932")],
)
def test_a_code_page_that_cannot_be_told_is_asked_for(batch, name, encoding):
    text = f"name;power_kw\n{name};1\n"
    refused = batch(text, encoding=encoding)
    assert (refused.status, refused.out) == (2, "") and "--encoding" in refused.err
    assert batch(text, "--encoding", encoding, encoding=encoding).rows[0]["name"] == name


def test_windows_1252_is_read_and_named(batch):
    ran = batch("name;power_kw\nGröße 2 – città, 5 m³/h, 20 °C;1\n", encoding="cp1252")
    assert ran.rows[0]["name"] == "Größe 2 – città, 5 m³/h, 20 °C" and "Windows-1252" in ran.err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("power_kw,power [hp]\n1,2\n", "are both power_kw"),
        ("power [mm]\n1\n", "a length, not a power"),
        ("power_kw,widht_mm\n1,2\n", "Did you mean width_mm?"),
        ('power_kw,note\n1,"5 in belt\n50,heavy\n', "line 2: a cell runs on"),
        ("power_kw\n", "no cases"),
    ],
)
def test_a_fault_of_the_whole_file_gives_no_results(batch, text, message):
    ran = batch(text, "--json")
    assert ran.status == 2 and message in ran.data["error"] and "cases" not in ran.data


def test_progress_is_shown_and_an_interruption_leaves_nothing_half_written(batch, tmp_path, monkeypatch):
    def two_rows_only(self, *arguments, whole=cases.Cases.calculate_rows):
        yield from list(whole(self, *arguments))[:2]
        raise KeyboardInterrupt

    monkeypatch.setattr(run, "ROWS_BETWEEN_PROGRESS", 2)
    monkeypatch.setattr(cases.Cases, "calculate_rows", two_rows_only)
    ran = batch("power_kw\n1\n1\n1\n", "--json", "-o", tmp_path / "out.csv")
    assert (ran.status, ran.data["error"], len(ran.data["cases"])) == (130, "interrupted", 2)
    assert "2 of 3 cases" in ran.err and [*tmp_path.iterdir()] == [tmp_path / "cases.csv"]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_batch_from_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=[BATCH], daemon=True).start()
    assert len(command("calc", "timing-belt", *CASE, "--batch", pipe).rows) == 2


def test_redirected_output_keeps_its_labels_whatever_the_code_page(tmp_path):
    (cases := tmp_path / "cases.csv").write_text("name,load_kg,width_mm,friction\nŁódź,5,200,0.5\n", "utf-8")
    words = [sys.executable, "-m", "beltdata", "calc", "elastic-belt", "--batch", cases]
    done = subprocess.run(words, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "Łódź" in done.stdout.decode()
