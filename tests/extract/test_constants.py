"""The shipped constants are read from the excerpts in their transcripts."""

import pytest

import beltdata
from beltpipe.failures import StageFailedError
from beltpipe.stages.extract.stage import extract
from support.workspaces import append, beltpipe, edit


def test_every_printed_constant_has_its_place_and_its_words(first_build):
    constants = beltdata.load(first_build[0].candidate).records("constants", "constants")
    printed = [constant for constant in constants if constant["grade"] == "printed"]
    assert len(printed) >= 95
    for constant in printed:
        assert constant["status"] == "confirmed" and constant["line"] and constant["original_line"]
        assert constant["printed"] in constant["words"] and len(constant["words"]) < 120


@pytest.mark.parametrize(
    ("catalogue", "old", "new", "cause"),
    [
        ("soliflex", "value = 85\n", "value = 58\n", 'of the transcript prints "F3 = 85 * b"'),
        ("soliflex", '"F3 = {} * b"', '"F4 = {} * b"', "matches no excerpt"),
        ("soliflex", 'value = 3\nsection = "8.2"', 'value = 2\nsection = "8.2"', "tre volte"),
        ("eagle-pd", "value = -30", "value = 30", "da -30°C"),
        ("eagle-pd", "value = 80", "value = -80", "+80°C"),
    ],
)
def test_a_constant_that_is_not_as_printed_stops_the_build(unbuilt, catalogue, old, new, cause):
    edition = unbuilt.edition(catalogue, "undated")
    edit(edition.specs / "constants.toml", old, new)
    with pytest.raises(StageFailedError) as raised:
        extract(edition)
    (failure,) = raised.value.failures
    assert cause in failure.message


def test_each_end_of_a_range_is_read_whatever_the_other_is(unbuilt):
    edition = unbuilt.edition("transilon", "undated")
    edition.hints.unlink()
    edit(edition.transcript, "lu ≈ 2 - 3 lo", "lu ≈ 2,5 - 4 lo")
    constants = extract(edition)[0].constants
    assert [constants[f"{end}_return_spacing_ratio"].value for end in ("min", "max")] == [2.5, 4]


def test_trace_gives_the_line_of_the_text_that_the_transcript_was_cut_from(first_build):
    def source(*question):
        return beltpipe(first_build[0].root, "trace", *question, "--bundle", first_build[0].candidate).data[
            "values"
        ][0]["source"]

    constant = source("soliflex.scraper_load_n_per_m")
    assert (constant["words"], constant["original_line"]) == ("F3 = 85 * b", 433)
    cell = source("transilon.c4", "conveyor_length_m=50")
    assert (cell["line"], cell["original_line"], cell["original_sha256"][:8]) == (120, 404, "2fea7e44")


def test_the_lines_of_the_original_are_given_only_while_the_tables_are_as_cut(unbuilt):
    edition = unbuilt.edition("transilon", "undated")
    append(edition.transcript, "[line 12] one more excerpt")
    assert "original_lines" in extract(edition)[0].source
    edit(edition.transcript, "Fattore c_1\n", "Fattore c_1\n\n")
    assert "original_lines" not in extract(edition)[0].source
