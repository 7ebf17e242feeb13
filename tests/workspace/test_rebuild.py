import json
import shutil

import pytest

import beltdata
from beltpipe.workspace.template import make_workspace
from support.figure_editions import Trial, deflection_chart
from support.workspaces import append, beltpipe, edit

PDF = "raw/htd/drawn/catalogue.pdf"


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """Its release has two catalogues. One has a PDF, hints and an edition that it carries over from."""
    workspace = make_workspace(tmp_path_factory.mktemp("published") / "workspace")
    shutil.rmtree(workspace.releases)
    (workspace.root / "raw/editions.toml").write_text('[editions]\nhtd = "drawn"\nsoliflex = "undated"\n')
    drawn = Trial(workspace.edition("htd", "undated")).later("drawn")
    drawn.draw(deflection_chart)
    drawn.hint('[carry_over]\ntest_force = "undated"')
    ran = beltpipe(workspace.root, "build")
    assert ran.status == 0, ran.messages
    assert beltpipe(workspace.root, "publish").data["version"] == "1.0.0"
    return workspace.root


@pytest.fixture
def root(published, tmp_path):
    return shutil.copytree(published, tmp_path / "workspace")


def states(ran):
    return {resource["name"]: resource["state"] for resource in ran.data["resources"]}


def test_a_release_is_rebuilt_from_its_own_specs_whatever_became_of_the_workspace(root):
    append(root / "raw/soliflex/tables.toml", "[broken")
    shutil.rmtree(root / "raw/htd/drawn")  # DVC's cache still has the PDF
    ran = beltpipe(root, "rebuild")
    assert (ran.status, ran.data["identical"], ran.data["specs"]) == (0, True, "recorded")
    assert set(states(ran).values()) == {"same"} and {"htd.deflection", "soliflex.belts"} <= set(states(ran))
    assert not list((root / "releases").rglob("*.pdf"))


def test_a_document_that_is_not_at_hand_is_named_and_can_be_given(published, tmp_path):
    beltpipe(published, "export", "1.0.0", "--output", tmp_path / "release.zip")
    ran = beltpipe(tmp_path, "rebuild", "release.zip")
    assert (ran.status, [file["path"] for file in ran.data["absent"]]) == (2, [PDF])
    assert (states(ran)["htd.deflection"], states(ran)["soliflex.belts"]) == ("not checked", "same")
    append(tmp_path / "mail" / "other.pdf", "another document")
    shutil.copyfile(published / PDF, tmp_path / "mail" / "sheet.pdf")
    assert beltpipe(tmp_path, "rebuild", "release.zip", "--documents", "mail").data["identical"]


def test_a_value_and_a_curve_that_were_forged_with_their_hashes_are_found(root):
    release = root / "releases/1.0.0"
    bundle = beltdata.load(release)
    curve = json.loads(bundle.files()["curves/htd.deflection.json"])
    curve["members"][0]["suspect"] = True
    constants = bundle.files()["constants.csv"].replace(b"gravity_m_per_s2,9.81", b"gravity_m_per_s2,9.91")
    forged = bundle.replacing(
        {"constants.csv": constants, "curves/htd.deflection.json": json.dumps(curve).encode()}
    )
    for path, content in forged.files().items():
        (release / path).write_bytes(content)
    edit(release / "release.json", bundle.digest, forged.digest)
    ran = beltpipe(root, "rebuild")
    differing = {each["name"]: each["differences"] for each in ran.data["resources"] if each["differences"]}
    assert ran.status == 1 and set(differing) == {"htd.deflection", "soliflex.gravity_m_per_s2"}
    assert differing["soliflex.gravity_m_per_s2"] == ["9.91 in the release, 9.81 rebuilt"]


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("specs/raw/htd/curves.toml", "Fig. 2", "Fig. 3", "curves.toml is absent or has changed"),
        ("release.json", '"raw/htd/curves.toml"', '"raw/../../curves.toml"', "not in raw/ or validation/"),
    ],
)
def test_specs_that_are_not_the_recorded_ones_are_refused(root, file, old, new, cause):
    edit(root / "releases/1.0.0" / file, old, new)
    ran = beltpipe(root, "rebuild")
    assert ran.status == 1 and cause in ran.stderr


def test_release_1_1_0_finds_its_transcripts_at_the_head_of_todays(tmp_path):
    ran = beltpipe(tmp_path, "rebuild", "1.1.0")
    assert (ran.status, ran.data["absent"], set(states(ran).values())) == (0, [], {"same"})


def test_release_1_0_0_is_rebuilt_by_todays_specs_and_says_so(tmp_path):
    ran = beltpipe(tmp_path, "rebuild", "1.0.0")
    assert (ran.status, ran.data["specs"], ran.data["identical"]) == (0, "today's", False)
    frozen = beltdata.load("1.0.0")
    same = {resource["name"] for resource in ran.data["resources"] if resource["state"] == "same"}
    assert same == {*frozen.table_names, *frozen.curve_names, *frozen.constants}
