import itertools
import tomllib
from hashlib import sha256
from types import SimpleNamespace

import pytest

import beltdata
from beltpipe.page import progress
from beltpipe.page.progress import with_progress
from support.chart_pages import Sheet
from support.figure_editions import deflection_chart
from support.typeset import eagle_text, typeset
from support.workspaces import alone, append, beltpipe, contents, dvc, edit, newest, transcript_of

REVISION = ("25\t4200", "25\t4400")
HINTS = """
wordings = { "Carico di rottura" = "Breaking load" }
tables.tension.ignore = ["page 1 table 1"]
constants.gravity_m_per_s2 = 9.8
"""
DECISION = '[[settled]]\ndocument = "0123456789ab"\nkind = "cell"\npage = 1\nbbox = [1, 1, 9, 9]'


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


def fates(ran):
    return {(fate["subject"], fate["outcome"]) for fate in ran.data["inherited"]}


def test_hints_follow_their_table_to_its_new_page_and_corrections_stay_behind(unbuilt, tmp_path):
    """Both editions begin with an outdated tension table, and call the breaking load otherwise."""
    root, text = alone(unbuilt, "eagle-pd"), eagle_text().replace("Carico di rottura", "Breaking load")
    outdated = next(block for block in text.split("\n\n") if "25\t4200" in block).replace("4200", "4100")
    text = f"{outdated}\n\n{text}"
    old, new = root / "raw/eagle-pd/2027", root / "raw/eagle-pd/2028"
    append(old / "edition.toml", HINTS)
    append(old / "tables/safety_factor.csv", "not read")
    append(old / "settled.toml", DECISION)
    typeset(old / "catalogue.pdf", text)
    edit(root / "raw/editions.toml", "undated", "2027")

    ran = new_edition(root, typeset(tmp_path / "new.pdf", "Preface\n\n" * 30 + text), label="2028")
    assert ran.status == 0, ran.messages
    assert ran.data["follows"] == "2027" and fates(ran) >= {
        ("wordings", "carried"),
        ("table tension", "moved"),
        ("settled.toml", "dropped"),
        ("tables/safety_factor.csv", "dropped"),
        ("constant gravity_m_per_s2", "dropped"),
    }
    assert any("101.86 is printed again" in fate["detail"] for fate in ran.data["inherited"])
    assert tomllib.loads((new / "edition.toml").read_text(encoding="utf-8")) == {
        "wordings": {"Carico di rottura": ["Breaking load"]},
        "tables": {
            "tension": {
                "document": sha256((new / "catalogue.pdf").read_bytes()).hexdigest()[:16],
                "ignore": ["page 2 table 1"],
            }
        },
    }
    assert {path.name for path in new.iterdir()} == {"catalogue.pdf", "catalogue.pdf.dvc", "edition.toml"}
    tension = beltdata.load(ran.data["bundle"]).table("eagle_pd.tension")
    assert tension.lookup(pitch_mm=8, width_mm=25)["open_tension_n"] == 4200


def test_a_withdrawn_table_stays_out_only_while_it_is_not_printed(unbuilt, tmp_path):
    root, whole = alone(unbuilt, "eagle-pd"), eagle_text()
    without = "\n\n".join(block for block in whole.split("\n\n") if not block.startswith("PIASTRA"))
    append(root / "raw/eagle-pd/undated/edition.toml", 'dropped = ["clamp_plates"]')
    for label, text, outcome in (("2027", without, "carried"), ("2028", whole, "dropped")):
        append(tmp_path / f"{label}.txt", text)
        ran = new_edition(root, tmp_path / f"{label}.txt", label=label)
        assert ("withdrawal of clamp_plates", outcome) in fates(ran)
    assert ran.status == 0, ran.messages
    assert "eagle_pd.clamp_plates" in beltdata.load(ran.data["bundle"]).table_names


def test_a_figures_hints_are_followed_also_into_a_replacement_but_need_the_last_pdf(unbuilt, tmp_path):
    def drawn(name, blank_pages):
        sheet = Sheet(tmp_path / name)
        for _ in range(blank_pages):
            sheet.canvas.showPage()
        deflection_chart(sheet)
        sheet.save()
        return tmp_path / name

    root = alone(unbuilt, "htd")
    hints = root / "raw/htd/2027/edition.toml"
    append(hints, '# Mine.\n[carry_over]\ntest_force = "undated"\n[figures.deflection]\npage = 1')
    assert new_edition(root, drawn("a.pdf", 0), "--force", catalogue="htd").status == 0
    ran = new_edition(root, drawn("b.pdf", 1), "--force", "--replace", catalogue="htd")
    assert ran.status == 0 and ("figure deflection", "moved") in fates(ran)
    assert "# Mine." in hints.read_text(encoding="utf-8") and "page = 2" in hints.read_text(encoding="utf-8")

    hints.with_name("catalogue.pdf").unlink()
    before = contents(root / "raw")
    ran = new_edition(root, tmp_path / "a.pdf", "--force", catalogue="htd", label="2028")
    assert ran.status == 2 and "dvc pull" in ran.messages and "--no-inherit" in ran.messages
    assert contents(root / "raw") == before


def test_long_work_tells_how_far_it_is_and_short_work_is_silent(monkeypatch, capsys):
    assert list(with_progress("abc", 3, "pages read")) == ["a", "b", "c"]
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=itertools.count(step=5).__next__))
    list(with_progress("abc", 3, "pages read"))
    assert capsys.readouterr().err.splitlines()[0].strip() == "1 of 3 pages read, about 10 s to go"
