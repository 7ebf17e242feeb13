"""The generator of table traps repeats itself, and its scorer can fail."""

import pytest
from benchmarks.traps.__main__ import run
from benchmarks.traps.cases import Outcome
from benchmarks.traps.table_score import score_table
from benchmarks.traps.tables import WAYS, make_table

SHOWN = [["Type", "Pull", "Mass"], ["A", "-12", ""], ["B", "15²", "3.5"]]


def outcome(rows, doubted_row=None, problems=()):
    cells = [
        {"row": row, "col": column, "text": text, "doubts": ["odd"] * (row == doubted_row)}
        for row, texts in enumerate(rows)
        for column, text in enumerate(texts)
        if text
    ]
    return score_table({"rows": SHOWN}, {"tables": [{"cells": cells}], "problems": problems}).outcome


def test_a_right_answer_is_right_unless_it_is_doubted():
    assert outcome([SHOWN[0], ["A", "−12", ""], SHOWN[2]]) == Outcome.RIGHT
    assert outcome(SHOWN, doubted_row=1) == Outcome.NEEDLESS


@pytest.mark.parametrize("row", [["A", "12", ""], ["A", "", "-12"], ["A", "-12", "7"]])
def test_a_wrong_row_is_silent_unless_that_row_is_doubted(row):
    rows = [SHOWN[0], row, SHOWN[2]]
    assert outcome(rows) == outcome(rows, doubted_row=2) == Outcome.SILENT
    assert outcome(rows, doubted_row=1) == Outcome.DOUBTED


def test_a_lost_row_or_table_is_silent_unless_a_problem_is_reported():
    assert outcome(SHOWN[:2], doubted_row=1) == outcome([]) == Outcome.SILENT
    assert outcome([], problems=["page 1 is a picture"]) == Outcome.DOUBTED


@pytest.mark.parametrize("kind", sorted(set(WAYS) - {"scan", "scan-layer"}))
def test_the_seed_decides_the_page(kind):
    assert make_table(kind, 1) == make_table(kind, 1) != make_table(kind, 2)


def test_the_height_of_a_scanned_letter_tells_its_case(tmp_path):
    """OCR reads this page's "kW" as "kw"."""
    assert "Power kW" in make_table("scan", 2000, 0).truth["rows"][0]
    assert [trial.outcome for trial in run("tables", ["scan"], 2000, 1, tmp_path)] == [Outcome.RIGHT]
