"""The descriptor keeps to the profile that it declares. Frictionless's `dplib` ships that profile."""

import json
import shutil
from importlib.resources import files

import frictionless
import jsonschema
import pytest

import beltdata
from beltdata.text.files import write_whole
from beltpipe.specs.editions import current_editions
from beltpipe.stages.assemble.stage import assemble
from support.workspaces import CHECKOUT, append, edit

PROCEDURE = """
[procedures.safety]
title = "Design pull"
inputs = { pull_n = {} }
steps = { design_n = "pull_n * 1.7" }
"""


def faults(descriptor):
    profile = descriptor["$schema"].removeprefix("https://datapackage.org/")
    schema = json.loads(files("dplib").joinpath(profile).read_text(encoding="utf-8"))
    return [error.message for error in jsonschema.Draft7Validator(schema).iter_errors(descriptor)]


def assembled(workspace, procedure):
    """From the checkout's own tables and curves."""
    for folder in ("digitised", "curves"):
        shutil.copytree(CHECKOUT / folder, workspace.root / folder, dirs_exist_ok=True)
    append(workspace.root / "raw" / "eagle-pd" / "procedures.toml", procedure)
    return beltdata.Bundle(assemble(current_editions(workspace)))


def test_a_bundle_with_every_kind_of_resource_keeps_to_the_profile(unbuilt):
    bundle = assembled(unbuilt, PROCEDURE)
    assert bundle.zone_names and bundle.procedure_names == ["eagle_pd.safety"]
    assert faults(bundle.descriptor) == faults(beltdata.load().descriptor) == []


def test_frictionless_accepts_a_procedure_with_checks_and_checks_its_hash(unbuilt, tmp_path):
    checked = PROCEDURE + 'checks.pull = { holds = "design_n < 100" }'
    files = assembled(unbuilt, checked).files()
    for path, content in files.items():
        write_whole(tmp_path / path, content)

    def errors():
        report = frictionless.validate(tmp_path / "datapackage.json", name="eagle_pd.safety.procedure")
        return report.flatten(["type"])

    assert errors() == []
    edit(tmp_path / "procedures/eagle_pd.safety.json", "100", "900")
    assert errors() == [["hash-count"]]


def test_the_profile_refuses_the_type_that_release_1_0_0_gave_its_json_files():
    assert set(faults(beltdata.load("1.0.0").descriptor)) == {"'json' is not one of ['table']"}


def test_a_faulty_procedure_stops_the_assembly_with_its_place(unbuilt):
    place = r"raw/eagle-pd/procedures\.toml: procedures\.safety\.steps\.design_n: pul_n"
    with pytest.raises(beltdata.InputError, match=place):
        assembled(unbuilt, PROCEDURE.replace("pull_n *", "pul_n *"))
