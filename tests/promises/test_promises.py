import json
import shutil
from pathlib import Path

import pytest

import beltdata
from support import surface
from support.calculator import BUNDLE, command
from support.workspaces import beltpipe

HERE = Path(__file__).parent
PROMISED = json.loads((HERE / "promised.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("kind", ["python_names", "method_inputs", "flags"])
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


def test_the_stored_workspace_builds_the_same_data_and_no_json_field_is_lost(tmp_path):
    shutil.unpack_archive(HERE / "workspace.zip", tmp_path)
    shutil.copytree(BUNDLE.location, tmp_path / "releases" / "1.0.0")
    ran = beltpipe(tmp_path, "build")
    assert ran.status == 0, ran.messages
    diff = beltpipe(tmp_path, "diff").data
    assert [[c["resource"], c["key"], c["column"], c["new"]] for c in diff["changes"]] == PROMISED["changes"]
    candidate = beltdata.load(tmp_path / "build" / "candidate")
    for name, x, parameters, value in PROMISED["readings"]:
        assert candidate.curve(name)(x, **parameters) == pytest.approx(value, rel=0.005)
    assert set(PROMISED["json_fields"]) - set(surface.json_fields(tmp_path)) == set()
