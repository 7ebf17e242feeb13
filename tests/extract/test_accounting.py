"""Every printed row and column ends as data, as header, or skipped by a rule that the spec states."""

import pytest

from beltpipe.failures import StageFailedError
from beltpipe.stages.extract.stage import extract
from support.table_pages import flowed, table
from support.workspaces import append

GRADES = [
    ["Quality grade", "Limit", "Rotors"],
    ["G 16", "16", "Shafts"],
    ["G 6.3", "6.3", "Fans"],
    ["G 2.5", "2.5", "Armatures not of quality grade G 6.3"],
    ["G 1", "1", "Drives"],
]
LIST = """
grade = { type = "text", key = true, position = 1 }
limit = { position = 2 }
"""
ROTORS = 'rotors = { type = "text", position = 3 }'
RATINGS = [["Speed", "20", "30"], ["100", "1", "2"], ["200", "3", "4"], ["300", "5", "6"]]
CROSS = """
speed = { key = true, position = 1 }
teeth = { key = true, across = true }
power = { body = true }
"""


def read(edition, rows, columns, settings="", begins=""):
    spec = (
        f'[tables.own]\ntitle = "Own"\nbegins = ["{begins or rows[0][0]}"]\n{settings}\n[tables.own.columns]'
    )
    append(edition.specs / "tables.toml", spec + columns)
    flowed(edition.pdf, table(rows))
    extraction, remarks = extract(edition)
    return extraction.tables["own"].rows, remarks


def refusal(*arguments):
    with pytest.raises(StageFailedError) as raised:
        read(*arguments)
    (failure,) = raised.value.failures
    return failure


@pytest.mark.parametrize(("rows", "columns"), [(GRADES, LIST), (RATINGS, CROSS)])
def test_too_deep_a_header_stops_the_build_and_shows_the_rows(edition, rows, columns):
    failure = refusal(edition, rows, columns, "header_rows = 3")
    assert (failure.rule, failure.page) == ("row lost", 1)
    assert [" | ".join(row) in failure.message for row in rows[:4]] == [False, True, True, False]


def test_a_header_that_binds_only_in_fewer_rows_than_the_spec_says_is_read_so(edition):
    printed = [["Size", "Design", "D"], ["P28", "D", "1.5"], ["P30", "A", "2.5"], ["P32", "A", "3.5"]]
    columns = '\nsize = { type = "text", key = true, header = "Size" }\nd = { header = "D" }'
    rows, _ = read(edition, printed, columns, "header_rows = 2")
    assert [row["d"] for row in rows] == [1.5, 2.5, 3.5]


def test_a_row_that_holds_the_first_words_is_kept(edition):
    rows, remarks = read(edition, GRADES, LIST + ROTORS)
    assert ([row["limit"] for row in rows], remarks) == ([16, 6.3, 2.5, 1], [])


def test_a_row_before_the_first_words_of_a_table_with_no_header_stops_the_build(edition):
    failure = refusal(edition, GRADES, LIST, "headerless = true", "Fans")
    assert (failure.rule, "G 16 | 16 | Shafts" in failure.message) == ("row lost", True)


def test_a_column_that_no_spec_reads_is_remarked(edition):
    assert read(edition, GRADES, LIST)[1] == ['own: these printed columns are not read: "Rotors"']


def test_a_spec_that_names_the_columns_to_skip_stops_at_any_other(edition):
    assert refusal(edition, GRADES, LIST, 'skip_columns = ["Price"]').rule == "column lost"


def test_a_skipped_column_is_left_out_with_no_remark(edition):
    assert read(edition, GRADES, LIST, 'skip_columns = ["Rotors"]')[1] == []


def test_a_position_that_falls_on_another_columns_header_stops_the_build(edition):
    shifted = LIST + 'speed = { header = "Limit" }\n' + ROTORS
    assert (
        "limit has position = 2, but that is the column of speed" in refusal(edition, GRADES, shifted).message
    )


def test_a_hint_to_ignore_a_table_that_is_not_there_is_remarked(edition):
    append(edition.hints, '[tables.own]\nignore = ["page 1 table 2"]')
    rows, remarks = read(edition, RATINGS, CROSS)
    assert len(rows) == 6
    assert any(remark.startswith("own: `ignore`") and '"page 1 table 2"' in remark for remark in remarks)
