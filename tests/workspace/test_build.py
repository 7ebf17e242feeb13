import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import frictionless
import pytest

from beltdata.errors import InputError
from beltpipe.paths import Workspace
from beltpipe.specs.loading import Spec, load_spec
from beltpipe.workspace import code_stamp
from beltpipe.workspace.build import list_stages
from beltpipe.workspace.tracker import open_tracker
from support.workspaces import CHECKOUT, append, beltpipe, contents, edit, newest

EAGLE = "raw/eagle-pd/undated/transcript.txt"
LAST_STAGES = ["assemble", "validate", "report"]


def test_a_new_workspace_runs_every_stage_and_rebuilds_the_release(first_build):
    workspace, ran = first_build
    assert (ran.status, ran.data["release"], len(ran.data["stages"])) == (0, newest(), 18)
    assert contents(workspace.candidate).items() <= contents(CHECKOUT / "releases" / newest()).items()


def test_the_committed_lock_and_outputs_are_those_of_a_fresh_build(first_build):
    """If this fails, run `make` and commit what it changes."""
    root = first_build[0].root
    for name in ("code.sha256", "dvc.lock", "reports/summary.md", "reports/metrics.json"):
        assert (CHECKOUT / name).read_bytes() == (root / name).read_bytes(), f"{name} is stale"
    for name in ("digitised", "curves"):
        assert contents(CHECKOUT / name) == contents(root / name)


def test_frictionless_accepts_the_release():
    assert (
        frictionless.validate(CHECKOUT / "releases" / newest() / "datapackage.json").flatten(["message"])
        == []
    )


def test_only_the_changed_catalogue_runs_again(built):
    assert beltpipe(built, "build").data["stages"] == {}
    edit(built / EAGLE, "1000\t57", "1000\t58")
    ran = beltpipe(built / "raw", "build")
    assert list(ran.data["stages"]) == ["extract@eagle-pd", "digitise@eagle-pd", "fit@eagle-pd", *LAST_STAGES]
    assert (ran.data["ok"], ran.data["release"]) == (True, None)


def test_a_change_of_code_makes_every_stage_stale(built, monkeypatch):
    monkeypatch.setattr(code_stamp, "hash_code", lambda: "another")
    assert "the code has changed" in beltpipe(built, "publish").stderr
    workspace = Workspace(built)
    code_stamp.refresh(workspace)
    with open_tracker(workspace) as tracker:
        assert all(tracker.is_stale(stage.address) for stage in list_stages(workspace))


def test_an_edited_output_is_made_again(built):
    edit(built / "digitised/eagle-pd/tables/tension.csv", "4200", "4300")
    assert beltpipe(built, "build").data["release"] == newest()


def test_the_rules_find_the_44_tooth_misprint_without_its_erratum(built):
    errata = built / "validation/errata/eagle-pd.toml"
    errata.write_text(errata.read_text(encoding="utf-8").split("\n\n", 1)[1], encoding="utf-8")
    ran = beltpipe(built, "build")
    assert ran.status == 1
    assert {failure["key"] for failure in ran.data["failures"]} == {"8|16|44"}
    assert ran.data["failures"][0]["column"] == "pitch_diameter_mm"
    assert "101.86" in (built / "reports/index.html").read_text(encoding="utf-8")


def test_failures_of_two_catalogues_are_told_together_and_lose_nothing(built):
    before = contents(built / "digitised")
    edit(built / EAGLE, "1000\t57", "1000\tS7")
    edit(built / "raw/transilon/undated/transcript.txt", "0,76", "O,76")
    ran = beltpipe(built, "build")
    assert [failure["catalogue"] for failure in ran.data["failures"]] == ["eagle-pd", "transilon"]
    assert (ran.status, ran.data["bundle"]) == (1, None)
    assert contents(built / "digitised") == before


def test_a_bad_spec_is_bad_input(built):
    append(built / "raw/htd/tables.toml", "[tables")
    ran = beltpipe(built, "build")
    assert ran.status == 2 and "tables.toml: this is not valid TOML" in ran.messages


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("title =\u00a0'Belts'", "no-break"),
        ("title = “Belts”", "straight quotes"),
        ("```toml", "code fence"),
        ("value = 1,5", "with a point"),
        ('pattern = "(\\d+) mm"', "single quotes"),
    ],
)
def test_a_slip_in_toml_is_named_and_its_line_shown(tmp_path, line, cure):
    append(tmp_path / "spec.toml", line)
    with pytest.raises(InputError, match=f"line 2.*{cure}.*\\n    {re.escape(line)}"):
        load_spec(tmp_path / "spec.toml", Spec)


@pytest.mark.parametrize(
    ("right", "saved"),
    [
        ("validation/rules/eagle-pd.toml", "eagle_pd.toml"),
        ("validation/errata/eagle-pd.toml", "eagle-pd.toml.txt"),
        ("raw/eagle-pd/undated/edition.toml", "Editions.TOML"),
    ],
)
def test_a_spec_under_a_slightly_wrong_name_is_not_passed_over(unbuilt, right, saved):
    path = unbuilt.root / right
    path.rename(path.with_name(saved))
    ran = beltpipe(unbuilt.root, "build")
    assert (
        ran.status == 2 and f"{saved} is not read under that name. Rename it to {path.name}" in ran.messages
    )


def test_the_next_run_recovers_from_what_a_kill_leaves(built):
    lock = built / "dvc.lock"
    whole = lock.read_bytes()
    lock.write_bytes(whole[: len(whole) // 2] + b"\n  [")
    (built / "curves/htd").rename(built / "curves/.htd.old")
    shutil.copytree(built / "build/candidate", built / "build/.candidate.partial")
    assert beltpipe(built, "build").data["release"] == newest()
    assert lock.read_bytes() == whole


def test_plain_dvc_repro_gives_the_same_lock(built):
    lock = (built / "dvc.lock").read_bytes()
    shutil.rmtree(built / "curves/htd")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(
        [sys.executable, "-m", "dvc", "repro", "-q"], cwd=built, env=os.environ | {"PATH": path}, check=True
    )
    assert (built / "curves/htd/deflection.json").exists()
    assert (built / "dvc.lock").read_bytes() == lock


def test_init_overwrites_nothing(tmp_path):
    append(tmp_path / "mine" / "notes.txt", "mine")
    assert beltpipe(tmp_path, "init", "mine").status == 2
    assert [path.name for path in (tmp_path / "mine").iterdir()] == ["notes.txt"]


def test_outside_a_workspace_it_says_how_to_make_one(tmp_path):
    ran = beltpipe(tmp_path, "build")
    assert ran.status == 2 and "beltpipe init" in ran.data["error"]


def test_only_printed_examples_count_as_evidence_and_only_for_their_own_catalogue(first_build):
    workspace, ran = first_build
    assert re.search(r"htd: passed \d checks?, 0 worked examples", ran.stderr)
    summary = (workspace.reports / "summary.md").read_text(encoding="utf-8")
    assert "| Worked examples | independent | 7 |" in summary
