"""Each kind of trap, in each way that the generator makes it, is read as a person would read it."""

import pytest
from benchmarks.traps.__main__ import read
from benchmarks.traps.cases import Outcome
from benchmarks.traps.table_score import score_table
from benchmarks.traps.tables import WAYS, make_table

from beltpipe.page import ocr

PICTURED = ("picture-value", "picture-table", "scan", "scan-layer")
EVERY_WAY = [(kind, index) for kind, ways in WAYS.items() for index in range(len(ways))]


def outcome(kind, index, folder):
    case = make_table(kind, 0, index)
    score = score_table(case.truth, read("tables", case.save(folder)))
    print(case.way, score)
    return score.outcome


@pytest.mark.parametrize(("kind", "index"), [each for each in EVERY_WAY if each[0] not in PICTURED])
def test_typed_traps_are_read_right_without_ocr(tmp_path, monkeypatch, kind, index):
    monkeypatch.setattr(ocr, "available", lambda: False)
    assert outcome(kind, index, tmp_path) == Outcome.RIGHT


@pytest.mark.parametrize(("kind", "index"), [each for each in EVERY_WAY if each[0] in PICTURED])
def test_pictured_traps_are_never_silently_wrong_without_ocr(tmp_path, monkeypatch, kind, index):
    monkeypatch.setattr(ocr, "available", lambda: False)
    assert outcome(kind, index, tmp_path) != Outcome.SILENT


@pytest.mark.parametrize("kind", PICTURED)
def test_pictured_traps_are_read_right_with_ocr(tmp_path, kind):
    assert outcome(kind, 0, tmp_path) == Outcome.RIGHT
