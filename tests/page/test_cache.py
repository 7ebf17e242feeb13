"""The cache gives back only what it was given, and stays within its size."""

import os

import pytest

from beltdata.errors import InputError
from beltpipe.page import cache


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path / "cache"))
    return tmp_path / "cache"


def stored(key, value):
    return cache.cached(cache.shelf_for("test", ()), key, lambda: value)


def test_an_entry_with_a_changed_byte_is_made_again(folder):
    assert (stored("cell", "3250"), stored("cell", "not made again")) == ("3250", "3250")
    (entry,) = folder.glob("*/*")
    entry.write_bytes(entry.read_bytes().replace(b"3250", b"3350"))
    assert stored("cell", "3250") == "3250"


def test_one_entry_does_not_pass_for_another(folder):
    stored("a", 1), stored("b", 2)
    first, second = folder.glob("*/*")
    first.write_bytes(second.read_bytes())
    assert (stored("a", 1), stored("b", 2)) == (1, 2)


@pytest.mark.parametrize("library", ["numpy", "onnxruntime", "opencv-python-headless", "pdfminer.six"])
def test_a_new_version_of_a_library_starts_a_new_shelf(monkeypatch, library):
    before, real = cache.shelf_for("test", ()), cache._version
    monkeypatch.setattr(cache, "_version", lambda name: "99" if name == library else real(name))
    assert cache.shelf_for.__wrapped__("test", ()) != before


def test_the_named_ocr_model_is_part_of_every_key(tmp_path, monkeypatch):
    stored("word", "by the usual model")
    monkeypatch.setenv(cache.OCR_MODEL_VARIABLE, str(model := tmp_path / "own.onnx"))
    with pytest.raises(InputError, match=r"BELTPIPE_OCR_MODEL names .*own.onnx, which is not a file"):
        stored("word", "")
    for content in ("one model", "another model"):
        model.write_text(content)
        assert stored("word", content) == content


def test_the_least_recently_used_entries_go_and_other_files_stay(folder, monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 16_000)
    (other := folder / "notes-0123456789ab" / "mine.txt").parent.mkdir(parents=True)
    other.write_bytes(bytes(20_000))
    for number in range(40):
        stored(number, bytes(1000))
        for entry in folder.glob("test-*/*"):  # the file system's clock is coarse
            os.utime(entry, (entry.stat().st_mtime - 1,) * 2)
        assert stored(0, "evicted") == bytes(1000)
        assert sum(entry.stat().st_size for entry in folder.glob("test-*/*")) <= 16_000
    assert (stored(39, "evicted"), stored(1, "evicted"), other.exists()) == (bytes(1000), "evicted", True)
