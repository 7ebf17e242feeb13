"""What the extract stage makes of a new edition."""

import csv
import io

import pandas as pd
import pytest
from reportlab.lib.pagesizes import A4, A5, landscape

from beltdata.errors import InputError
from beltpipe.failures import StageFailedError
from beltpipe.stages.extract.stage import extract
from support.typeset import eagle_text, typeset
from support.workspaces import append, edit, transcript_of

TENSION_8 = "16\t2470\t1200\t8640\n25\t4200\t2100\t14700\n32\t5430\t2700\t19000\n50\t8640\t4300\t30250"
TENSION_HEADER = 'b larghezza (mm)\tFm "a metraggio" (N)\tFm "giuntate" (N)\tCarico di rottura (N)\n'
TIDY_TENSION = (
    "pitch_mm,width_mm,open_tension_n,spliced_tension_n,breaking_load_n\n14,52.5,14701,7350,55800\n"
)


@pytest.fixture
def edition(unbuilt):
    edition = unbuilt.edition("eagle-pd", "2027")
    (edition.folder / "tables").mkdir(parents=True)
    return edition


def read(edition, *changes, hints=""):
    edition.transcript.write_text(eagle_text(*changes), encoding="utf-8")
    append(edition.folder / "edition.toml", hints)
    return extract(edition)[0]


def refusal(edition, *changes, hints=""):
    with pytest.raises(StageFailedError) as raised:
        read(edition, *changes, hints=hints)
    return str(raised.value)


def values(extraction):
    """Every table by key, less the labels."""
    return {
        (name, table.key_of(row), field["name"]): row[field["name"]]
        for name, table in extraction.tables.items()
        for row in table.rows
        for field in table.resource["schema"]["fields"]
        if not field.get("label")
    }


@pytest.fixture
def original(unbuilt):
    return values(extract(unbuilt.edition("eagle-pd", "undated"))[0])


@pytest.mark.parametrize(
    ("style", "pagesize", "repeat_header"),
    [("grid", A4, True), ("rules", landscape(A5), False), ("bands", A4, True)],
)
def test_a_pdf_gives_the_transcripts_values(edition, original, style, pagesize, repeat_header):
    typeset(edition.pdf, eagle_text(), style, pagesize, repeat_header)
    extraction, _ = extract(edition)
    assert values(extraction) == original
    cell = extraction.tables["tension"].cells["8|25", "open_tension_n"]
    assert (cell.method, cell.printed, len(cell.bbox.split())) == ("pdf", "4200", 4)


@pytest.mark.parametrize(
    ("delimiter", "encoding", "lead"), [(";", "utf-8-sig", "sep=;\r\n"), ("\t", "utf-16", "Title\r\n\r\n")]
)
@pytest.mark.parametrize("catalogue", ["eagle-pd", "transilon", "soliflex", "extremultus"])
def test_a_transcript_saved_by_a_spreadsheet_reads_the_same(unbuilt, catalogue, delimiter, encoding, lead):
    edition = unbuilt.edition(catalogue, "2026-02" if catalogue == "extremultus" else "undated")
    clean = values(extract(edition)[0])
    text = io.StringIO()
    rows = [line.split("\t") for line in transcript_of(catalogue).split("\n")]
    width = max(map(len, rows))
    csv.writer(text, delimiter=delimiter).writerows(
        [f" {c} " for c in row] + [""] * (width - len(row)) for row in rows
    )
    edition.transcript.write_bytes((lead + text.getvalue()).encode(encoding))
    assert values(extract(edition)[0]) == clean


def test_a_reworded_header_names_the_nearest_table_and_a_wording_mends_it(edition, original):
    change = ("Carico di rottura", "Breaking load")
    message = refusal(edition, change)
    assert "the table for pitch_mm 8 was not found" in message
    assert 'which begins "b larghezza (mm)' in message and "[wordings]" in message
    assert (
        values(read(edition, change, hints='[wordings]\n"Carico di rottura" = "Breaking load"')) == original
    )


def test_a_table_printed_twice_stops_until_one_is_ignored(edition, original):
    change = (TENSION_8, f"{TENSION_8}\n\nAgain\n\n{TENSION_HEADER}{TENSION_8.replace('4200', '4300')}")
    message = refusal(edition, change)
    hint = message[message.index("[tables.tension]") :].replace("] ", "]\n", 1)
    assert "matches twice" in message
    assert values(read(edition, change, hints=hint)) == original


def test_nothing_is_carried_over_unless_asked_and_then_it_is_recorded(edition, original):
    gone = (TENSION_HEADER + TENSION_8, "Withdrawn")
    assert "was not found" in refusal(edition, gone)
    extraction = read(edition, gone, hints='[carry_over]\ntension = "undated"')
    assert values(extraction) == original
    assert {cell.edition for cell in extraction.tables["tension"].cells.values()} == {"undated"}
    assert extraction.tables["tension"].resource["carried_over_from"] == "undated"


def test_a_withdrawn_part_can_be_dropped(edition):
    extraction = read(edition, (TENSION_HEADER + TENSION_8, "Withdrawn"), hints='dropped = ["tension 8"]')
    assert {row["pitch_mm"] for row in extraction.tables["tension"].rows} == {14}


def test_all_unreadable_cells_are_told_at_once(edition):
    message = refusal(edition, ("1250\t54", "1250\t5l"), ("\t2700\t", "\t\t"))
    assert 'speed_rpm 1250: rating_n_per_cm should be a number in N/cm, but is "5l"' in message
    assert "width_mm 32: spliced_tension_n should be a value, but is an empty cell" in message


def test_two_rows_with_one_key_must_agree(edition):
    assert "two rows have this key, with rating_n_per_cm 57" in refusal(edition, ("1250\t54", "1000\t54"))


def test_an_erratum_is_resolved_when_the_maker_fixes_it(edition):
    extraction = read(edition, ("44\t101,86", "44\t112,05"))
    assert next(e.status for e in extraction.errata if e.id == "pulley-44-teeth") == "resolved"
    assert extraction.tables["pulleys"].cells["8|16|44", "pitch_diameter_mm"].grade == "printed"


@pytest.mark.parametrize("corrected", ['"112,05"', '"112.05 mm"', '""'])
def test_an_erratum_whose_value_does_not_fit_its_column_is_refused(edition, corrected):
    edit(edition.errata, "corrected = 112.05", f"corrected = {corrected}")
    with pytest.raises(
        InputError, match=r"pulley-44-teeth: corrected = .* Write a number with a decimal point"
    ):
        read(edition)


def test_an_editions_year_needs_no_quotes_and_other_text_says_that_it_does(edition):
    edit(edition.errata, "corrected = 112.05", "corrected = 112.05\nedition = 2027")
    assert read(edition).tables["pulleys"].cells["8|16|44", "pitch_diameter_mm"].grade == "corrected"
    edit(edition.errata, "edition = 2027", "edition = 2027.10")
    with pytest.raises(InputError, match=r"errata.1.edition: 2027.1 must be one text. Put it in quotes"):
        read(edition)


def test_an_erratum_whose_cell_holds_a_third_value_stops(edition):
    assert 'cell now holds "121,05"' in refusal(edition, ("44\t101,86", "44\t121,05"))


def test_constants_are_confirmed_changed_or_kept(edition):
    prose = "SIT, Eagle Pd\n\nZm massimo = 12 per applicazione con cinghia a metraggio\n\ngravità (9,8)"
    constants = read(edition, ("SIT, Eagle Pd", prose)).constants.values()
    by_status = {
        status: [c.value for c in constants if c.status == status] for status in ("confirmed", "changed")
    }
    assert by_status == {"confirmed": [12], "changed": [9.8]}
    assert 6 in [constant.value for constant in constants if constant.status == "unconfirmed"]


def test_a_constant_printed_two_ways_is_kept_and_flagged(edition):
    constants = read(edition, ("SIT, Eagle Pd", "gravità (9,8)\n\ngravità (9,7)")).constants.values()
    assert [(c.value, c.status) for c in constants if c.suspect] == [(9.81, "unconfirmed")]


@pytest.mark.parametrize(
    "text",
    [
        TIDY_TENSION,
        TIDY_TENSION.replace("14701", "1.4701E+04"),
        "Tension\r\n\r\n" + TIDY_TENSION.upper().replace(",", "; ").replace(".", ","),
        f"Eagle 14 mm: dati tecnici\n\n{TENSION_HEADER}52,5\t14.701\t7350\t55800\n",
    ],
    ids=["tidy", "with an exponent", "from a spreadsheet", "as printed"],
)
def test_a_supplied_table_replaces_the_parts_that_it_covers(edition, text):
    (edition.folder / "tables" / "tension.csv").write_text(text, encoding="cp1252")
    table = read(edition).tables["tension"]
    assert [(row["width_mm"], row["open_tension_n"]) for row in table.rows][3:] == [(50, 8640), (52.5, 14701)]
    assert table.cells["14|52.5", "open_tension_n"].document == "tables/tension.csv"


def test_a_table_can_be_supplied_as_a_workbook(edition):
    pd.read_csv(io.StringIO(TIDY_TENSION)).to_excel(edition.folder / "tables" / "Tension.xlsx", index=False)
    assert read(edition).tables["tension"].rows[-1]["width_mm"] == 52.5


@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        ("tables/tensoin.csv", TIDY_TENSION, "The nearest are: tension"),
        (
            "tables/tension.csv",
            TIDY_TENSION.replace("open_tension_n", "open_n"),
            "Did you mean open_tension_n",
        ),
        ("tables/tension.csv", TIDY_TENSION.replace("52.5", "52,5"), "line 2"),
        ("tables/tension.xlsx", "no workbook", "not a readable XLSX"),
        ("edition.toml", "droped = []", "Did you mean dropped"),
        ("edition.toml", "dropped = [", "not valid TOML"),
    ],
)
def test_bad_input_names_the_file_and_the_cause(edition, file, text, cause):
    (edition.folder / file).write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause) as raised:
        read(edition)
    assert file in str(raised.value)
