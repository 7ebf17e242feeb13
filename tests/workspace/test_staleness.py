"""Nothing stale or unchecked is published."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from ruamel.yaml import YAML

import beltdata
from beltpipe.failures import Failure
from beltpipe.paths import Workspace
from beltpipe.specs.editions import current_editions
from beltpipe.stages.fit import stage as fit
from beltpipe.workspace.build import list_stages
from beltpipe.workspace.failure_groups import format_failures, merge_failures
from support.figure_editions import Trial, deflection_chart
from support.typeset import eagle_text, typeset
from support.workspaces import alone, append, beltpipe, dvc, edit, newest

EAGLE = "raw/eagle-pd/undated/transcript.txt"


def git(root, *words, check=True):
    person = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    return subprocess.run(["git", *person, *map(str, words)], cwd=root, check=check, capture_output=True)


def rating(bundle, speed_rpm):
    return beltdata.load(bundle).curve("eagle_pd.tooth_rating")(speed_rpm, pitch_mm=8)


def test_a_pdf_that_is_not_the_one_its_pointer_names_is_refused_until_it_is_fetched(unbuilt, tmp_path):
    root = alone(unbuilt, "eagle-pd")
    pdf = root / "raw/eagle-pd/2027/catalogue.pdf"
    old = typeset(tmp_path / "old.pdf", eagle_text())
    new = typeset(tmp_path / "new.pdf", eagle_text(("1000\t57", "1000\t58")))
    beltpipe(root, "new-edition", "eagle-pd", old, "--edition", "2027")
    assert beltpipe(root, "new-edition", "eagle-pd", new, "--edition", "2027", "--replace").status == 0
    shutil.copyfile(old, pdf)  # as after `git pull`: the colleague's pointer, lock and outputs, and my PDF
    ran = beltpipe(root, "build")
    (failure,) = ran.data["failures"]
    assert ran.status == 2 and 'dvc pull "raw/eagle-pd/2027/catalogue.pdf.dvc"' in failure["message"]
    assert beltpipe(root, "publish").status == 1
    assert beltpipe(root, "stage", "digitise", "eagle-pd").status == 2
    dvc(root, "pull", f"{pdf}.dvc")
    assert rating(beltpipe(root, "build").data["bundle"], 1000) == 58


def test_a_correction_in_an_edition_that_is_carried_over_from_is_rebuilt(unbuilt):
    root = alone(unbuilt, "eagle-pd")
    shutil.copytree(root / "raw/eagle-pd/undated", root / "raw/eagle-pd/2027")
    append(root / "raw/eagle-pd/2027/edition.toml", '[carry_over]\ntooth_rating = "undated"')
    assert beltpipe(root, "editions", "eagle-pd", "2027").status == 0
    edit(root / EAGLE, "1000\t57", "1000\t58")
    assert "stale" in beltpipe(root, "publish").stderr
    assert beltpipe(root, "build").status == 0
    assert rating(beltpipe(root, "publish").data["path"], 1000) == 58


def test_a_file_edited_while_its_stage_runs_leaves_the_stage_stale(built, monkeypatch):
    def run_and_edit(edition, run=fit.run):
        remarks = run(edition)
        append(edition.points / "deflection.json", " ")
        return remarks

    shutil.rmtree(built / "curves/htd")
    monkeypatch.setattr(fit, "run", run_and_edit)
    beltpipe(built, "build")
    assert "fit@htd" in beltpipe(built, "publish").stderr


_watchers = []


def _note_opening(event, arguments):
    if _watchers and event == "open" and isinstance(arguments[0], str | Path):
        is_written = arguments[2] & (os.O_WRONLY | os.O_RDWR)
        _watchers[-1](Path(arguments[0]).absolute(), is_written)


def files_read(stage, root, monkeypatch):
    """Those of the workspace that a stage opens and has not written, and the specs that it looks for."""
    read, written, sought = set(), set(), set()

    def noting_stat(path, *given, stat=os.stat, **options):
        if isinstance(path, str | Path):
            sought.add(Path(path).absolute())
        return stat(path, *given, **options)

    with monkeypatch.context() as patch:
        patch.setattr(os, "stat", noting_stat)
        _watchers.append(lambda path, is_written: (written if is_written else read).add(path))
        try:
            stage.run()
        finally:
            _watchers.pop()
    inputs = [root / "raw", root / "validation"]
    sought = {path for path in sought if any(map(path.is_relative_to, inputs)) and not path.is_dir()}
    return sought | {path for path in read - written if path.is_relative_to(root) and path.is_file()}


def test_every_file_that_a_stage_reads_is_among_its_dependencies(built, monkeypatch):
    """Also those that it would read if they were there, so a new kind of spec is caught."""
    workspace = Workspace(built)
    drawn = Trial(workspace.edition("htd", "undated")).later("drawn")
    drawn.draw(deflection_chart)
    latest = drawn.later("latest")
    latest.hint('[carry_over]\ndeflection = "drawn"\ntest_force = "undated"')
    for edition in current_editions(workspace):
        append(edition.procedures, "# none yet")
    eagle = built / "raw/eagle-pd/undated"
    append(eagle / "tables/tension.csv", (built / "digitised/eagle-pd/tables/tension.csv").read_text("utf-8"))
    append(
        eagle / "curves/pitch_by_mass.csv", "pitch_mm,acceleration_m_per_s2,mass_kg\n8,1,90\n8,5,40\n8,9,9"
    )
    corners = "8,500,5\n8,900,5\n8,900,9\n14,500,5\n14,500,9\n14,900,9"
    append(eagle / "zones/pitch_by_power.csv", f"zone,speed_rpm,design_power_kw\n{corners}")
    ran = beltpipe(built, "editions", "htd", "latest")
    assert ran.status == 0, ran.messages

    sys.addaudithook(_note_opening)
    locked = YAML(typ="safe").load(built / "dvc.lock")["stages"]
    seen = set()
    for stage in list_stages(workspace):
        dependencies = [built / dependency["path"] for dependency in locked[stage.address]["deps"]]
        read = files_read(stage, built, monkeypatch)
        seen |= {path.relative_to(built).as_posix() for path in read}
        if stage.name == "report":
            read = {path for path in read if not path.is_relative_to(workspace.releases)}  # they are frozen
        undeclared = [path for path in read if not any(map(path.is_relative_to, dependencies))]
        assert undeclared == [], stage.address
    assert {"raw/htd/drawn/catalogue.pdf", "raw/eagle-pd/undated/zones/pitch_by_power.csv"} <= seen


def test_a_dependency_that_dvc_yaml_lacks_is_added_and_the_users_own_parts_stay(built):
    edit(built / "dvc.yaml", "      - validation/rules\n", "")
    edit(built / "dvc.yaml", "\nplots:", "  # Ours.\n  copy:\n    cmd: echo copied\n\nplots:")
    assert "dvc.yaml" in beltpipe(built, "publish").stderr
    assert beltpipe(built, "build").status == 0
    text = (built / "dvc.yaml").read_text(encoding="utf-8")
    assert "      - validation/rules\n" in text and "  # Ours.\n  copy:\n    cmd: echo copied\n" in text


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("tables/eagle_pd.tension.csv", "4200", "4300"),
        ("release.json", '\n "version": "', '\n "version": "9'),
        ("datapackage.json", "SIT", "TIS"),
    ],
)
def test_an_edited_release_equals_nothing_and_stops_publishing(built, file, old, new):
    edit(built / "releases" / newest(built) / file, old, new)
    ran = beltpipe(built, "build")
    assert (ran.status, ran.data["release"]) == (1, None)
    assert file in ran.messages and f"git restore releases/{newest(built)}" in ran.messages
    assert beltpipe(built, "publish").status == 1


def test_two_releases_of_one_version_are_named_after_a_merge_and_the_cure_works(unbuilt, tmp_path):
    root = alone(unbuilt, "eagle-pd")

    def publish(clone, old, new):
        edit(clone / EAGLE, old, new)
        beltpipe(clone, "build")
        version = beltpipe(clone, "publish").data["version"]
        git(clone, "add", "--all")
        git(clone, "commit", "-m", "Publish")
        return version

    mine = tmp_path / "mine"
    git(root, "init")
    git(root, "add", "--all")
    git(root, "commit", "-m", "Start")
    git(tmp_path, "clone", root, mine)
    version = publish(root, "1000\t57", "1000\t58")
    assert publish(mine, "25\t4200", "25\t4400") == version
    assert git(mine, "pull", "--no-rebase", check=False).returncode
    for command in ("build", "publish", "diff"):
        ran = beltpipe(mine, command)
        assert ran.status == 1 and "two people published this version" in ran.messages
    cure = next(line for line in ran.messages.splitlines() if "git restore" in line)
    subprocess.run(cure, shell=True, cwd=mine, check=True)
    assert beltpipe(mine, "build").status == 0
    assert beltpipe(mine, "publish").data["version"] != version
    assert [change["new"] for change in beltpipe(mine, "diff", version).data["changes"]] == [4400]


def test_a_cell_that_breaks_two_rules_is_one_failure_and_a_cure_is_told_once():
    def broken(key, rule):
        return Failure(rule, f"row {key}: it breaks {rule}. Add an erratum.", "x", "x.t", str(key), "force_n")

    failures = merge_failures(
        [broken(1, "a"), broken(1, "a"), broken(1, "b"), *(broken(k, "a") for k in range(30))]
    )
    assert len(failures) == 30
    assert failures[0].message == "row 1: it breaks a. Also, it breaks b. Add an erratum."
    text = "\n".join(format_failures(failures))
    assert text.count("Add an erratum") == 1 and "And 22 more like these in x.t" in text
