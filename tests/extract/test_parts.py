"""Which printed tables make a tidy one, whose captions they take, and what is said when that fails."""

import pytest
from reportlab.platypus import PageBreak, Spacer

from beltdata.errors import InputError
from beltpipe.failures import StageFailedError
from beltpipe.paths import Workspace
from beltpipe.stages.extract.recognise import check_catalogue
from beltpipe.stages.extract.sources.pdf import PdfSource
from beltpipe.stages.extract.stage import extract
from support.table_pages import PROSE, drawn, flowed, heading, put, table, text
from support.workspaces import append, beltpipe

RATING = r"""
[tables.rating]
title = "Rating"
begins = ["Rated power"]
[tables.rating.columns]
width_mm = { type = "integer", key = true, before = "Alpha rating table", pattern = '(\d+) mm' }
speed_rpm = { key = true, position = 1 }
grooves = { type = "integer", key = true, across = true, pattern = '^(\d\d)$' }
power_kw = { body = true }
"""
FACTORS = """
[tables.factors]
title = "Factors"
begins = ["Machines", "Factor"]
[tables.factors.columns]
machines = { type = "text", key = true, header = "Machines" }
factor = { header = "Factor" }
"""
MACHINES = [["Machines", "Factor"], ["Fans", "1.2"], ["Pumps", "1.4"], ["Mills", "1.8"]]


def rating(speeds=(100, 200, 300), scale=1, more_header=()):
    rows = [["Speed", "Rated power", ""], ["", "22", "24"], *more_header]
    rows += [[str(speed), f"{scale * speed / 100:.1f}", f"{scale * speed / 50:.1f}"] for speed in speeds]
    return table(rows, "grid", ("SPAN", (1, 0), (2, 0)), ("SPAN", (0, 0), (0, 1)))


def titled(width_mm, **settings):
    return [heading(f"Alpha rating table, {width_mm} mm wide"), rating(**settings), Spacer(1, 20)]


def read(edition, spec="", *story):
    append(edition.specs / "tables.toml", spec)
    if story:
        flowed(edition.pdf, *story)
    (only,) = extract(edition)[0].tables.values()
    return only


def refusal(edition, spec, *story):
    with pytest.raises(StageFailedError) as raised:
        read(edition, spec, *story)
    (failure,) = raised.value.failures
    return failure


def parts_of(read):
    return [(part["key"], part["pages"], part["rows"]) for part in read.resource["parts"]]


def test_each_table_has_its_caption_and_so_has_its_continuation(edition):
    story = [*titled(12), *titled(20, scale=2), PageBreak(), rating((400, 500), scale=2)]
    assert parts_of(read(edition, RATING, *story)) == [
        ({"width_mm": 12}, [1], 6),
        ({"width_mm": 20}, [1, 2], 10),
    ]


@pytest.mark.parametrize(
    "title", ["Alpha rating table, twin belts", "Beta rating table, 30 mm wide", "Others"]
)
def test_a_table_does_not_take_the_caption_of_an_earlier_one(edition, title):
    story = [*titled(12), *titled(20), PageBreak(), heading(title), rating((400, 500))]
    failure = refusal(edition, RATING, *story)
    assert (failure.rule, failure.page) == ("table in doubt", 2)
    assert 'Its width_mm 20 would come from "Alpha rating table, 20 mm wide" (page 1)' in failure.message
    hint = f'[[tables.rating.parts]]\naction = "choose"\npage = 2\nbbox = {list(failure.bbox)}'
    append(edition.hints, hint + "\nkeys = { width_mm = 30 }")
    assert parts_of(read(edition))[-1] == ({"width_mm": 30}, [2], 4)


def test_a_heading_ends_at_the_next_of_its_kind_though_the_spec_does_not_know_that(edition):
    def section(title, speeds):
        return [heading(title), table(MACHINES), heading("Power"), rating(speeds), Spacer(1, 20)]

    story = section("Alpha rating table, 20 mm wide", (100, 200)) + section(
        "Beta rating table, 30 mm wide", (400, 500)
    )
    assert "Its width_mm 20 would come from" in refusal(edition, RATING, *story).message


def test_titles_side_by_side_go_to_the_tables_under_them(edition):
    def draw(canvas):
        for x, width_mm in ((60, 12), (320, 20)):
            put(canvas, heading(f"Alpha rating table, {width_mm} mm"), x, 775, 200)
            put(canvas, rating(scale=width_mm), x, 758)

    drawn(edition.pdf, draw)
    rows = read(edition, RATING).rows
    assert {row["width_mm"]: row["power_kw"] for row in rows} == {12: 72, 20: 120}


def under_title(title, rows):
    return table([[title, ""], *rows], "grid", ("SPAN", (0, 0), (-1, 0)), colWidths=[120, 80])


def test_a_table_runs_on_under_its_title_alone(edition):
    rest = under_title("Service", [["Saws", "1.6"], ["Kilns", "1.7"]])
    assert parts_of(read(edition, FACTORS, under_title("Service", MACHINES), PageBreak(), rest)) == [
        ({}, [1, 2], 5)
    ]


def test_rows_overleaf_under_another_title_are_a_doubt(edition):
    rest = under_title("Heavy duty", [["Saws", "1.6"], ["Kilns", "1.7"]])
    failure = refusal(edition, FACTORS, under_title("Service", MACHINES), PageBreak(), rest)
    assert failure.page == 2 and "seems to carry on page 1 table 1" in failure.message


def test_reprints_that_agree_are_one_table(edition):
    story = [heading("Factors"), table(MACHINES), PageBreak()]
    assert parts_of(read(edition, FACTORS, *story * 3)) == [({}, [1, 2, 3], 3)]


def test_reprints_that_differ_are_told_once(edition):
    changed = [heading("Factors"), table([*MACHINES[:-1], ["Mills", "2.0"]]), PageBreak()]
    message = refusal(
        edition, FACTORS, heading("Factors"), table(MACHINES), PageBreak(), *changed * 2
    ).message
    assert "at page 1 table 1 and at page 2 table 1 (like page 3 table 1)" in message
    assert "machines Mills, with factor 1.8 (page 1) and 2 (page 2)" in message


def test_one_cause_in_many_rows_is_told_once(edition):
    rows = [MACHINES[0], *([f"Kind {n}", "–"] for n in range(6)), *MACHINES[1:]]
    message = refusal(edition, FACTORS, table(rows)).message
    assert "So it is in 5 more rows" in message
    states = message[message.index("[states]") :].replace("] ", "]\n")
    assert read(edition, states).rows[0]["factor"] == "not_available"


@pytest.mark.parametrize("labels", [[""], ["mm", "inches"]])
def test_undeclared_header_rows_are_named_as_such(edition, labels):
    more = [[label, "56.02", "61.12"] for label in labels]
    message = refusal(edition, RATING, *titled(12, more_header=more)).message
    setting = f"header_rows = {2 + len(labels)}"
    assert "seems to be more of the header" in message and setting in message
    (edition.specs / "tables.toml").unlink()
    assert len(read(edition, RATING.replace("begins", f"{setting}\nbegins")).rows) == 6


def test_a_first_row_with_words_for_its_value_is_not_taken_for_a_row_of_units(edition):
    rows = [MACHINES[0], ["", "[-]"], ["Kilns", "on request"], *MACHINES[1:], ["Saws", "on request"]]
    with pytest.raises(StageFailedError, match="machines Kilns: factor should be a number"):
        read(edition, FACTORS, table(rows))


def test_a_heading_is_quoted_as_the_pattern_saw_it(edition):
    spec = RATING.replace(r"^(\d\d)$", r"^(\d\d) teeth$")
    message = refusal(edition, spec, *titled(12)).message
    assert (
        r'its column 2 gives grooves: "Rated power" is not text like /^(\d\d) teeth$/; "22" is not' in message
    )


def test_a_pattern_may_match_a_heading_that_is_set_in_two_rows(edition):
    spec = RATING.replace(r"^(\d\d)$", r"^(\d\d) teeth$")
    rows = read(edition, spec, *titled(12, more_header=[["", "teeth", "teeth"]])).rows
    assert [row["grooves"] for row in rows] == [22, 24] * 3


def test_the_first_values_are_not_taken_for_headings(edition):
    message = refusal(edition, RATING.replace(r"^(\d\d)$", r"^(\d)\."), *titled(12)).message
    assert '"22" is not text like' in message


def test_a_name_on_any_page_tells_the_catalogue(edition, tmp_path):
    append(edition.specs / "catalogue.toml", 'recognise = ["Alpha GT2 belts"]')
    append(edition.specs / "tables.toml", FACTORS)
    pages = [text(PROSE * 2), PageBreak()] * 20
    named = flowed(
        tmp_path / "named.pdf", *pages, text("Alpha<super>®</super><br/>GT<super>®</super>2 Belts")
    )
    check_catalogue(Workspace(edition.root), edition, named, PdfSource(named))
    other = flowed(tmp_path / "other.pdf", *pages[:2])
    with pytest.raises(InputError, match='its text never says "Alpha GT2 belts"'):
        check_catalogue(Workspace(edition.root), edition, other, PdfSource(other))


def test_headers_that_differ_by_case_alone(edition):
    spec = '[tables.t]\ntitle = "T"\nbegins = ["Size"]\n[tables.t.columns]\n'
    spec += 'bore = { key = true, header = "d" }\nouter = { header = "D" }'
    rows = [["Size", "D", "d"], ["S", "18", "16"], ["M", "23", "20"]]
    assert read(edition, spec, table(rows)).rows == [{"bore": 16, "outer": 18}, {"bore": 20, "outer": 23}]


def test_a_look_alike_that_is_left_out_is_remarked(edition):
    other = table([["Belt", "Rated power", "Mass"], ["A", "3.5", "0.2"], ["B", "4.5", "0.3"]])
    read(edition, RATING, *titled(12), PageBreak(), heading("Summary"), other)
    (remark,) = extract(edition)[1]
    assert remark.startswith("rating: page 2 table 1 begins like it, but is left out: no heading")


def test_a_list_in_a_cell_keeps_its_items(edition):
    lists = ["Fans\nCentrifugal pumps\nLight screens", "Mills\nCrushers\nPiston compressors"]
    wrapped = text("Conveyors for ore, coal, sand and other heavy goods in bulk")
    rows = [MACHINES[0], [lists[0], "1.2"], [lists[1], "1.8"], [wrapped, "1.6"]]
    machines = [row["machines"] for row in read(edition, FACTORS, table(rows, colWidths=[190, 60])).rows]
    assert machines == [*(own.replace("\n", "; ") for own in lists), wrapped.text]


def test_a_supplied_table_may_have_extra_columns(edition):
    append(edition.folder / "tables" / "factors.csv", "checked by,machines,factor,page\nAB,Fans,1.2,7")
    assert read(edition, FACTORS).rows == [{"machines": "Fans", "factor": 1.2}]


def test_try_shows_the_parts_and_first_rows_and_writes_nothing(edition):
    read(edition, RATING, *titled(12), PageBreak(), *titled(20, scale=2))
    before = set(edition.root.rglob("*"))
    answer = beltpipe(edition.root, "try", "sixth", "rating", "--edition", "1", "--rows", "2")
    assert [(part["page"], part["keys"]) for part in answer.data["parts"]] == [
        (1, {"width_mm": 12}),
        (2, {"width_mm": 20}),
    ]
    assert (answer.status, answer.data["row_count"]) == (0, 12)
    assert [row["power_kw"] for row in answer.data["rows"]] == [1, 2]
    assert set(edition.root.rglob("*")) == before
    assert beltpipe(edition.root, "try", "sixth", "ratings", "--edition", "1").status == 2


def test_a_short_table_does_not_borrow_first_words_from_the_caption_under_it(edition):
    other = table([["Machines", "Belts"], ["Fans", "2"]])
    assert len(read(edition, FACTORS, other, heading("Factor by machine"), table(MACHINES)).rows) == 3
    assert not extract(edition)[1]


def test_a_unit_that_the_header_or_the_name_contradicts_is_remarked(edition):
    spec = '[tables.t]\ntitle = "T"\nbegins = ["Width"]\n[tables.t.columns]\n'
    spec += 'width = { key = true, header = "Width", unit = "in" }\n'
    spec += 'power_hp = { header = "Power", unit = "kW" }\n'
    spec += 'pull_n = { header = "Pull", unit = "N" }'
    read(
        edition, spec, table([["Width (mm)", "Power", "Pull [N]"], ["9", "1.5", "200"], ["15", "2.5", "350"]])
    )
    first, second = extract(edition)[1]
    assert 'width has unit = "in", but its header says mm' in first
    assert 'power_hp has unit = "kW", but its name says hp' in second


def test_an_erratum_for_this_edition_must_find_its_row(edition):
    erratum = '[[errata]]\nid = "fix"\nblame = "maker"\nproof = "Seen."\ntable = "factors"\n'
    append(
        edition.errata,
        erratum + 'key = { machines = "Pump" }\ncolumn = "factor"\nprinted = 1.4\ncorrected = 1.5',
    )
    read(edition, FACTORS, table(MACHINES))
    assert "factors: no row has the key of erratum fix" in extract(edition)[1]
    append(edition.errata, 'edition = "1"')
    assert "no row has that key. The nearest has machines Pumps." in refusal(edition, "").message
