import os
import subprocess
import sys
from pathlib import Path

import pytest

from support.calculator import command
from support.toy_bundle import Toy


def run(*words, stdout=subprocess.PIPE, **environment):
    line = [sys.executable, "-m", "beltdata", *map(str, words)]
    return subprocess.run(line, stdout=stdout, stderr=subprocess.PIPE, env=os.environ | environment)


def bundle_with(wording, folder):
    toy = Toy()
    toy.rows[0]["wording"] = toy.rows[0]["kind"] = toy.source["maker"] = wording
    return toy.write(folder)


def test_redirected_output_is_utf_8_under_any_code_page(tmp_path):
    bundle = bundle_with("β = 180°", tmp_path)
    assert (
        "β = 180°".encode()
        in run("table", "toy.belts", "--csv", "--bundle", bundle, PYTHONIOENCODING="cp1252").stdout
    )


@pytest.mark.parametrize(
    "words",
    [["table", "toy.belts"], ["table", "toy.belts", "--csv"], ["table", "toy.belts", "kind=x"], ["list"]],
)
def test_a_bundle_cannot_command_the_terminal(words, tmp_path):
    ran = command(*words, "--bundle", bundle_with("a\x1b[2J\x07\x9b\u202eb", tmp_path))
    assert r"a\x1b[2J\x07\x9b\u202eb" in ran.out + ran.err


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("words", [["list"], ["list", "--json"], ["--help"], ["table", "constants", "--csv"]])
def test_a_full_output_device_is_named_without_a_traceback(words):
    with Path("/dev/full").open("wb") as full:
        ran = run(*words, stdout=full, PYTHONUNBUFFERED="")
    assert (ran.returncode, len(ran.stderr.splitlines())) == (2, 1)
    assert b"standard output: No space left" in ran.stderr
