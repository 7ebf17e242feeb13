import csv
import json
import shutil
from pathlib import Path

import pytest
from ruamel.yaml import YAML

import beltdata
from beltdata.reader.curve import Curve
from beltpipe.paths import Workspace
from beltpipe.workspace.sign_off import list_newly_settled
from support import surface
from support.calculator import BUNDLE, command
from support.workspaces import CHECKOUT, beltpipe, contents

HERE = Path(__file__).parent
PROMISED = json.loads((HERE / "promised.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("kind", ["python_names", "reader_names", "method_inputs", "flags"])
def test_no_name_is_lost(kind):
    assert set(PROMISED[kind]) - set(getattr(surface, kind)()) == set()


def test_no_input_has_become_required():
    methods = {line.split()[0] for line in PROMISED["method_inputs"]}
    required = {line for line in surface.required_inputs() if line.split()[0] in methods}
    assert required <= set(PROMISED["required_inputs"])


def test_release_1_0_0_is_unchanged_and_opens_whole():
    assert BUNDLE.digest == PROMISED["digest"]
    assert command("verify", "1.0.0").status == 0
    assert all(BUNDLE.cells(name) for name in BUNDLE.table_names) and BUNDLE.constants and BUNDLE.errata


@pytest.mark.parametrize("answer", PROMISED["answers"], ids=lambda answer: answer["method"])
def test_release_1_0_0_gives_the_same_answers(answer):
    result = beltdata.calculate(answer["method"], answer["input"], BUNDLE)
    assert (result.ok, result.grade) == (answer["ok"], answer["grade"])
    assert {name: result.results.get(name) for name in answer["results"]} == pytest.approx(answer["results"])


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """The workspace as it was stored, and a copy that this code has built."""
    folder = tmp_path_factory.mktemp("stored")
    shutil.unpack_archive(HERE / "workspace.zip", folder / "old")
    new = shutil.copytree(folder / "old", folder / "new")
    shutil.copytree(BUNDLE.location, new / "releases" / "1.0.0")
    ran = beltpipe(new, "build")
    assert ran.status == 0, ran.messages
    return folder / "old", new


def test_the_stored_workspace_gives_every_cell_and_constant_as_it_did(stored):
    def rows(path):
        return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))

    old, new = stored
    tables = [path.relative_to(old) for path in old.glob("digitised/*/tables/*.csv")]
    assert len(tables) == 63
    for path in tables:
        before, after = rows(old / path), rows(new / path)
        assert len(before) == len(after), path
        assert all(row.items() <= now.items() for row, now in zip(before, after, strict=True)), path


def assert_same_curve(before, after):
    """A digitised line may move within the band that it had."""
    for member in (member for member in before.members if member.grade != "missing"):
        for share in (0.02, 0.25, 0.5, 0.75, 0.98):
            x = member.start + share * (member.end - member.start)
            was, now = (curve.read(x, **member.parameters) for curve in (before, after))
            slack = was.high - was.low if was.grade == "digitised" else 0
            assert (now.grade, now.suspect) == (was.grade, was.suspect), before.name
            assert now.value == pytest.approx(was.value, rel=1e-6, abs=slack / 2), before.name


def test_the_stored_workspace_gives_every_curve_as_it_did(stored):
    old = stored[0]
    paths = [path.relative_to(old) for path in old.glob("curves/*/*.json")]
    assert len(paths) == 15
    for path in paths:
        assert_same_curve(*(Curve(json.loads((root / path).read_bytes())) for root in stored))


def test_the_stored_workspace_keeps_its_files_and_gets_todays_dependencies(stored):
    def dependencies(root):
        stages = YAML(typ="safe").load(root / "dvc.yaml")["stages"]
        return {(name, path) for name, stage in stages.items() for path in stage.get("do", stage)["deps"]}

    old, new = stored
    for folder in ("raw", "validation"):
        assert contents(new / folder) == contents(old / folder)
    assert {each for each in dependencies(CHECKOUT) if "procedures" not in each[1]} <= dependencies(new)
    assert beltpipe(new, "build").data["stages"] == {}


def test_the_stored_workspace_builds_the_same_data_and_no_json_field_is_lost(stored, tmp_path):
    shutil.copytree(stored[1], tmp_path, dirs_exist_ok=True)
    diff = beltpipe(tmp_path, "diff").data
    assert [[c["resource"], c["key"], c["column"], c["new"]] for c in diff["changes"]] == PROMISED["changes"]
    candidate = beltdata.load(tmp_path / "build" / "candidate")
    for name, x, parameters, value in PROMISED["readings"]:
        assert candidate.curve(name)(x, **parameters) == pytest.approx(value, rel=0.005)
    assert set(PROMISED["json_fields"]) - set(surface.json_fields(tmp_path)) == set()


@pytest.mark.parametrize("archive", ["hinted.zip", "reviewed.zip"])
def test_a_workspace_with_hints_and_corrections_builds_its_own_release_again(tmp_path, archive):
    shutil.unpack_archive(HERE / archive, tmp_path)
    stored = {folder: contents(tmp_path / folder) for folder in ("raw", "validation", "releases")}
    ran = beltpipe(tmp_path, "build")
    assert ran.status == 0, ran.messages
    assert {folder: contents(tmp_path / folder) for folder in stored} == stored
    old, new = (beltdata.load(tmp_path / path) for path in ("releases/1.0.0", "build/candidate"))
    for name in old.table_names:
        assert new.table(name).rows == old.table(name).rows, name
        assert new.table(name).marks == old.table(name).marks, name
    assert new.constants == old.constants
    for name in old.curve_names:
        assert_same_curve(old.curve(name), new.curve(name))
    for name in (name for name in old.zone_names if old.zones(name).grade != "missing"):
        for point in [(x, y) for x in (150, 700, 1500, 4000) for y in (0.07, 0.5, 4)]:
            assert new.zones(name).at(*point).names == old.zones(name).at(*point).names, name
    for name in old.procedure_names:
        case = {"motor_kw": 0.5, "speed_rpm": 1000, "profile": "X5"}
        was, now = (beltdata.calculate(name, case, bundle) for bundle in (old, new))
        assert (now.ok, dict(now.results)) == (was.ok, pytest.approx(dict(was.results), rel=0.002))
    if archive == "reviewed.zip":
        assert list_newly_settled(Workspace(tmp_path), new) == []
