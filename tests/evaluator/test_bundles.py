import json
import random
import shutil
import subprocess
import sys
import zipfile
from contextlib import suppress

import pytest

import beltdata
from beltdata import BeltdataError, Bundle, BundleError, InputError
from beltdata.conformance import replay
from beltdata.text.files import write_whole
from support.calculator import BUNDLE, command, edited, starter_case
from support.workspaces import CHECKOUT, edit


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(BUNDLE.location, tmp_path / "città", copy_function=shutil.copyfile)


def with_descriptor(folder, change):
    descriptor = json.loads((folder / "datapackage.json").read_bytes())
    change(descriptor)
    (folder / "datapackage.json").write_text(json.dumps(descriptor))
    (folder / "release.json").unlink()
    return folder


def test_a_changed_file_is_never_answered_from(copy):
    assert command("verify", copy).status == 0
    edit(copy / "tables/eagle_pd.tension.csv", "4200", "9200")
    with pytest.raises(BundleError, match=r"eagle_pd.tension.csv has changed"):
        beltdata.timing_belt(**starter_case("timing-belt"), bundle=copy)
    ran = command("verify", copy, "--json")
    assert ran.status == 1 and "eagle_pd.tension.csv" in ran.data["failures"][0]


def test_verify_replays_the_examples(tmp_path):
    for path, content in edited("constants.csv", "k_return,0.62", "k_return,0.26").files().items():
        (tmp_path / path).parent.mkdir(exist_ok=True)
        (tmp_path / path).write_bytes(content)
    ran = command("verify", tmp_path)
    assert ran.status == 1 and "elongation_pct" in ran.out


def test_hashes_survive_converted_line_ends(copy):
    for path in filter(lambda path: path.is_file(), copy.rglob("*")):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert command("verify", copy, "--json").data["bundle_digest"] == BUNDLE.digest


def test_a_newer_format_is_named(copy):
    with pytest.raises(InputError, match=r"format version 2.*Upgrade"):
        beltdata.load(with_descriptor(copy, lambda descriptor: descriptor.update(format_version=2)))


@pytest.mark.parametrize(
    "path", ["../outside.csv", "/outside.csv", "tables/../../outside.csv", "C:\\outside.csv"]
)
def test_no_path_leaves_the_bundle(copy, path):
    with pytest.raises(BundleError, match="leads out"):
        beltdata.load(with_descriptor(copy, lambda descriptor: descriptor["resources"][0].update(path=path)))


def test_no_link_leaves_the_bundle(copy):
    (copy / "constants.csv").rename(copy.parent / "outside.csv")
    (copy / "constants.csv").symlink_to(copy.parent / "outside.csv")
    with pytest.raises(BeltdataError, match=r"constants\.csv"):
        beltdata.load(copy).constant("transilon.k_head")


def test_a_zip_that_unpacks_beyond_the_limit_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "large.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("datapackage.json", bytes(65 * 2**20))
    with pytest.raises(InputError, match="limit"):
        beltdata.load(tmp_path / "large.zip")


def test_a_garbled_bundle_with_true_hashes_gives_no_traceback():
    chance, files, refused = random.Random(1), BUNDLE.files(), 0
    paths = [path for path in files if "eagle" in path and "cells" not in path] + [
        "constants.csv",
        "examples.json",
    ]
    for _ in range(80):
        content = bytearray(files[path := chance.choice(paths)])
        content[(at := chance.randrange(len(content))) : at + chance.randrange(9)] = chance.choice(
            [b"", b",", b"null", b"-1", b'"']
        )
        bundle = Bundle(BUNDLE.replacing({path: bytes(content)}).files())
        refused += 1
        with suppress(BeltdataError):
            bundle.verify()
            refused -= all(comparison.ok for comparison in replay(bundle))
    assert 10 < refused < 80


def test_the_evaluator_needs_the_standard_library_alone():
    code = "from beltdata.cli import main; raise SystemExit(main(['verify']) or main(['list']))"
    done = subprocess.run(
        [sys.executable, "-S", "-E", "-c", code], cwd=CHECKOUT / "evaluator", capture_output=True
    )
    assert done.returncode == 0, done.stderr


def test_in_a_workspace_a_version_may_be_its_own_but_never_two_bundles(tmp_path, monkeypatch):
    (tmp_path / "dvc.yaml").touch()
    monkeypatch.chdir(tmp_path)
    other = edited("constants.csv", "k_head,0.75", "k_head,0.76")
    for version in ("1.0.0", "9.0.0"):
        for path, content in other.files().items():
            write_whole(tmp_path / "releases" / version / path, content)
    assert command("verify", "--bundle", "9.0.0", "--json").data["bundle_digest"] == other.digest
    assert "two different bundles" in command("verify", "1.0.0").err
    assert "add --bundle 9.0.0" in command("list").err


@pytest.mark.parametrize(
    ("ok", "is_its_own", "warns"), [(True, True, False), (False, True, True), (True, False, True)]
)
def test_a_candidate_that_has_not_passed_says_so(tmp_path, monkeypatch, ok, is_its_own, warns):
    (tmp_path / "dvc.yaml").touch()
    monkeypatch.chdir(tmp_path)
    candidate = edited("constants.csv", "k_head,0.75", "k_head,0.76")
    for path, content in candidate.files().items():
        write_whole(tmp_path / "build" / "candidate" / path, content)
    verdict = {"ok": ok, "digest": candidate.digest if is_its_own else "0" * 64}
    write_whole(tmp_path / "reports" / "validation.json", json.dumps(verdict).encode())
    for name in ("candidate", "build/candidate"):
        assert ("has not passed validation" in command("list", "--bundle", name).err) == warns


def test_the_inputs_are_listed_once_however_many_names_are_unknown():
    assert command("calc", "flat-drive", "aaa=1", "bbb=2", "ccc=3").err.count("Choose from") == 1
