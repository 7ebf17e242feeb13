import pytest

from support.typeset import eagle_text, typeset
from support.workspaces import append, beltpipe, contents, dvc, newest, transcript_of

REVISION = ("25\t4200", "25\t4400")


def new_edition(root, file, *flags, catalogue="eagle-pd", label="2027"):
    return beltpipe(root, "new-edition", catalogue, file, "--edition", label, *flags)


def test_refresh_share_and_switch_back(built, tmp_path):
    ran = new_edition(built, typeset(tmp_path / "new.pdf", eagle_text(REVISION), "rules"))
    assert ran.status == 0, ran.messages
    assert {stage.partition("@")[2] for stage in ran.data["stages"]} == {"eagle-pd", ""}
    changes = beltpipe(built, "diff").data["changes"]
    assert [(c["column"], c["old"], c["new"]) for c in changes] == [("open_tension_n", 4200, 4400)]

    dvc(built, "remote", "add", "--default", "team", tmp_path / "remote")
    dvc(built, "push", "raw/eagle-pd/2027/catalogue.pdf.dvc")
    (built / ".dvc/cache").rename(tmp_path / "lost")
    (built / "raw/eagle-pd/2027/catalogue.pdf").unlink()
    assert 'dvc pull "raw/eagle-pd/2027/catalogue.pdf.dvc"' in beltpipe(built, "build").messages
    dvc(built, "pull", "raw/eagle-pd/2027/catalogue.pdf.dvc")
    assert beltpipe(built, "build").status == 0

    assert beltpipe(built, "editions", "eagle-pd", "undated").data["release"] == newest()
    assert [e["edition"] for e in beltpipe(built, "editions", "eagle-pd").data["editions"]] == [
        "2027",
        "undated",
    ]


def test_a_misprint_stops_with_page_and_picture_until_an_erratum_mends_it(built, tmp_path):
    ran = new_edition(built, typeset(tmp_path / "new.pdf", eagle_text(("1250\t54", "1250\t45"))))
    (failure,) = ran.data["failures"]
    assert (ran.status, failure["key"], failure["printed"], failure["page"]) == (1, "8|1250", "45", 1)
    assert (built / failure["picture"]).read_bytes().startswith(b"\x89PNG")
    assert beltpipe(built, "publish").status == 1
    append(
        built / "validation/errata/eagle-pd.toml",
        '[[errata]]\nid = "swapped"\nedition = "2027"\ntable = "tooth_rating"\ncolumn = "rating_n_per_cm"\n'
        "key = { pitch_mm = 8, speed_rpm = 1250 }\nprinted = 45\ncorrected = 54\n"
        'blame = "maker"\nproof = "Swapped."',
    )
    assert beltpipe(built, "build").status == 0
    assert beltpipe(built, "diff").data["changes"] == []


def test_a_changed_constant_is_remembered_by_the_next_edition(built, tmp_path):
    append(tmp_path / "a.txt", eagle_text(("SIT, Eagle Pd", "Eagle Pd. Temperatura di lavoro da -25°C")))
    append(tmp_path / "b.txt", eagle_text())
    assert "changed from -30 to -25" in new_edition(built, tmp_path / "a.txt").stderr
    assert beltpipe(built, "publish").data["published"]
    assert new_edition(built, tmp_path / "b.txt", label="2028").status == 0
    assert beltpipe(built, "diff").data["changes"] == []


@pytest.mark.parametrize(
    ("name", "text", "settings", "cause"),
    [
        ("new.txt", transcript_of("transilon"), {}, "it looks like transilon"),
        ("new.txt", "A novel. " * 50, {}, "is not the eagle-pd catalogue"),
        ("new.pdf", "not a PDF", {}, "this is not a PDF"),
        ("new.txt", eagle_text(), {"catalogue": "eagle"}, "Did you mean eagle-pd"),
        ("new.txt", eagle_text(), {"label": "../2027"}, "cannot name an edition"),
        ("new.txt", eagle_text(REVISION), {"label": "undated"}, "is in release 1.0.0"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_refused_document_changes_nothing(unbuilt, tmp_path, name, text, settings, cause):
    before = contents(unbuilt.root / "raw")
    append(tmp_path / name, text)
    ran = new_edition(unbuilt.root, tmp_path / name, "--replace", **settings)
    assert ran.status == 2 and cause in ran.data["failures"][0]["message"]
    assert contents(unbuilt.root / "raw") == before
