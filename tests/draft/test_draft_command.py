import tomllib

import pytest

from support.table_pages import PROSE, PULLEYS, RATINGS, flowed, heading, table, text
from support.workspaces import beltpipe, contents


@pytest.fixture
def manual(tmp_path):
    return flowed(
        tmp_path / "manual.pdf", heading("Pulleys"), table(PULLEYS), heading("Ratings"), table(RATINGS)
    )


def test_specs_are_never_written_over(unbuilt, manual):
    assert beltpipe(unbuilt.root, "draft", "acme", manual).data["tables"] == ["pulleys", "ratings"]
    before = contents(unbuilt.root)
    for catalogue in ("acme", "eagle-pd"):
        ran = beltpipe(unbuilt.root, "draft", catalogue, manual)
        assert (ran.status, "never writes over" in ran.stderr) == (2, True)
    assert contents(unbuilt.root) == before


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["acme", "absent.pdf"], "absent.pdf"),
        (["acme", "dvc.yaml"], "dvc.yaml"),
        (["acme", "{manual}", "--pages", "2"], "there is no page 2"),
        (["../acme", "{manual}"], "../acme"),
    ],
)
def test_bad_usage_writes_no_spec(unbuilt, manual, words, cause):
    before = contents(unbuilt.root / "raw")
    ran = beltpipe(unbuilt.root, "draft", *(word.format(manual=manual) for word in words))
    assert (ran.status, cause in ran.stderr, contents(unbuilt.root / "raw")) == (2, True, before)


def test_prose_alone_gives_a_catalogue_with_no_specs(drafted, unbuilt):
    ran = drafted(text(PROSE * 3)).ran
    assert (ran.status, ran.data["tables"], ran.data["undrafted"]) == (0, [], [])
    assert (unbuilt.root / "raw/acme/catalogue.toml").exists()


@pytest.mark.parametrize(("stated", "title"), [("Pulleys, ratings",) * 2, ("Untitled-1.indd", "Drive parts")])
def test_the_stated_title_counts_only_if_its_words_are_printed(unbuilt, tmp_path, stated, title):
    story = text("Drive parts", 20), heading("Pulleys"), table(PULLEYS), heading("Ratings"), table(RATINGS)
    beltpipe(unbuilt.root, "draft", "acme", flowed(tmp_path / "manual.pdf", *story, title=stated))
    assert tomllib.loads((unbuilt.root / "raw/acme/catalogue.toml").read_text("utf-8"))["title"] == title


def test_rules_are_only_proposed_and_are_true_of_the_print(unbuilt, tmp_path):
    rows = [["Speed (rpm)", "Rating (N)", "Noise"], *zip("123456", "987642", "313131", strict=True)]
    beltpipe(unbuilt.root, "draft", "acme", flowed(tmp_path / "manual.pdf", heading("Ratings"), table(rows)))
    proposed = (unbuilt.root / "validation/rules/acme.toml").read_text("utf-8")
    assert tomllib.loads(proposed) == {}
    (rule,) = tomllib.loads("\n".join(line.removeprefix("# ") for line in proposed.splitlines()))["rules"]
    assert (rule["column"], rule["falls_with"]) == ("rating_n", "speed_rpm")


def test_a_suggested_spec_is_the_drafted_one(drafted, manual):
    (suggested,) = beltpipe(manual.parent, "tables", manual, "--table", "1", "--suggest-spec").data["specs"]
    assert tomllib.loads(suggested)["tables"] == {"pulleys": drafted(file=manual).specs["tables"]["pulleys"]}


@pytest.mark.parametrize(
    ("style", "speed", "shading", "lost"),
    [
        ("bands", "300", [], []),
        ("grid", "+300", [], ['the mark "+"']),
        ("grid", "300*", [], ['the mark "*"']),
        ("grid", "300", [("BACKGROUND", (2, 2), (2, 3), "lightblue")], ["the shading of some cells"]),
    ],
)
def test_marks_and_shading_that_the_values_lose_are_told(unbuilt, tmp_path, style, speed, shading, lost):
    ratings = table([*RATINGS[:-1], [speed, *RATINGS[-1][1:]]], style, *shading)
    ran = beltpipe(
        unbuilt.root, "draft", "acme", flowed(tmp_path / "manual.pdf", heading("Ratings"), ratings)
    )
    maker, *others = ran.data["cautions"]
    assert maker.startswith("No maker was found")
    assert [line.partition(" (")[0] for line in others] == [f"ratings does not keep {what}" for what in lost]
