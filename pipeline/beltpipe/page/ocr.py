"""Offline OCR (the extra `[ocr]`): PP-OCR's detection and recognition models, run on onnxruntime.

rapidocr supplies the model files. It is never imported: that takes over a second, it may download files,
and it does not tell how sure it is of each character.
"""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.metadata import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import Image, ImageOps

from beltdata.errors import InputError
from beltpipe.page.cache import OCR_MODEL_VARIABLE, cached, named_ocr_files, shelf_for

HOW_TO_INSTALL = 'In a checkout, install the OCR extra with: pip install ".[ocr]"'
_LINE_HEIGHT_PIXELS = 48
# A line is padded to this width. The usual 320 makes a tick label four times slower.
_MIN_LINE_WIDTH_PIXELS = 80
_MAX_LINE_WIDTH_PIXELS = 3200
_MARGIN_PIXELS = 8
# The detector's sides are multiples of its stride. The other four are the values that it was trained for.
_DETECTOR_STRIDE_PIXELS = 32
_MAX_DETECTOR_SIDE_PIXELS = 2000
_TEXT_PROBABILITY = 0.3
_MIN_LINE_PROBABILITY = 0.5
_UNCLIP_RATIO = 1.6


@dataclass(frozen=True)
class Recognition:
    """What one line of text was read as."""

    text: str
    confidences: tuple[float, ...] = ()  # of each character, from 0 to 1
    places: tuple[float, ...] = ()  # of each character, as a share of the crop's width

    @property
    def confidence(self) -> float:
        return sum(self.confidences) / max(len(self.confidences), 1)


def available() -> bool:
    return all(find_spec(name) for name in ("rapidocr", "onnxruntime"))


def find_lines(image: Image.Image) -> list[list[list[float]]]:
    """Detect lines of text at any angle (DBNet). Return the corners of each, clockwise from its top left."""
    return cached(_shelf(), ("lines", _fingerprint(image)), lambda: _detect_lines(image))


def read_crops(crops: Sequence[Image.Image]) -> list[Recognition]:
    """Recognise pictures that hold one upright line each, cut close: a margin is added here.

    There is one result for each crop, which the other crops do not affect. Its text may be empty.
    """
    keys = [_fingerprint(crop) for crop in crops]

    def recognise_each_once() -> list[Recognition]:
        read = {key: _recognise(crop) for key, crop in dict(zip(keys, crops, strict=True)).items()}
        return [read[key] for key in keys]

    return cached(_shelf(), ("crops", keys), recognise_each_once) if crops else []


def alphabet() -> frozenset[str]:
    """Return the characters that the recognition model can give."""
    return cached(_shelf(), "alphabet", lambda: frozenset(_recogniser(os.getpid(), *named_ocr_files())[1]))


def _shelf() -> str:
    return shelf_for("ocr", ("page/ocr.py",))


def _fingerprint(image: Image.Image) -> str:
    return hashlib.sha256(repr((image.mode, image.size)).encode() + image.tobytes()).hexdigest()


def _detect_lines(image: Image.Image) -> list[list[list[float]]]:
    """Threshold the model's map of text, and grow the rectangle round each contour back to its line."""
    zoom, stride = min(_MAX_DETECTOR_SIDE_PIXELS / max(image.size), 1), _DETECTOR_STRIDE_PIXELS
    size = [max(round(side * zoom / stride), 1) * stride for side in image.size]
    pixels = cv2.resize(np.asarray(image.convert("RGB")), size)
    probability = _run(_detector(os.getpid()), pixels / 127.5 - 1)[0]
    is_text = cv2.dilate((probability > _TEXT_PROBABILITY).view(np.uint8), np.ones((2, 2), np.uint8))
    lines = []
    for contour in cv2.findContours(is_text, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        middle, (width, height), angle_deg = core = cv2.minAreaRect(contour)
        inside = cv2.fillPoly(np.zeros_like(is_text), [cv2.boxPoints(core).astype(np.int32)], (1,))
        if min(width, height) >= 3 and cv2.mean(probability, inside)[0] >= _MIN_LINE_PROBABILITY:
            growth = _UNCLIP_RATIO * width * height / (width + height)
            corners = cv2.boxPoints((middle, (width + growth, height + growth), angle_deg))
            corners = np.roll(corners, -corners.sum(axis=1).argmin(), axis=0) * np.divide(image.size, size)
            lines.append(corners.round().clip(0, np.subtract(image.size, 1)).tolist())
    return sorted(lines, key=lambda corners: corners[0][::-1])


def _recognise(crop: Image.Image) -> Recognition:
    """Greedy CTC decoding: take the likeliest class at each step, and drop repeats and blanks."""
    session, characters = _recogniser(os.getpid(), *named_ocr_files())
    line = _scale_to_line(crop)
    padded = np.pad(line / 127.5 - 1, ((0, 0), (0, max(_MIN_LINE_WIDTH_PIXELS - line.shape[1], 0))))
    probabilities = _run(session, np.dstack([padded] * 3))
    classes = probabilities.argmax(axis=1)
    steps = np.flatnonzero((classes > 0) & (np.diff(classes, prepend=0) != 0))
    inked = np.flatnonzero([bool(characters[k].strip()) for k in classes[steps]])
    steps = steps[inked[0] : inked[-1] + 1] if len(inked) else steps[:0]
    xs = (steps + 0.5) * padded.shape[1] / len(classes)
    return Recognition(
        "".join(characters[k] for k in classes[steps]),
        tuple(probabilities[steps, classes[steps]].astype(float).round(4).tolist()),
        tuple(((xs - _MARGIN_PIXELS) / (line.shape[1] - 2 * _MARGIN_PIXELS)).round(4).tolist()),
    )


def _scale_to_line(crop: Image.Image) -> np.ndarray:
    """Give a crop the model's height, and a margin in the grey of its paper."""
    grey = crop.convert("L") if min(crop.size) else Image.new("L", (1, 1), 255)
    height = _LINE_HEIGHT_PIXELS - 2 * _MARGIN_PIXELS
    width = int(np.clip(round(grey.width * height / grey.height), 1, _MAX_LINE_WIDTH_PIXELS))
    pixels = np.asarray(grey)
    # A close cut may have more ink than paper on its rim, so light paper gets the benefit of the doubt.
    is_light = np.quantile(pixels, 0.7) > pixels.min() / 2 + pixels.max() / 2
    paper = int(np.quantile(pixels, 0.95 if is_light else 0.05))
    return np.asarray(
        ImageOps.expand(grey.resize((width, height), Image.Resampling.BICUBIC), _MARGIN_PIXELS, paper)
    )


def _run(session: Any, pixels: np.ndarray) -> np.ndarray:
    """Run a model on one picture of three channels, with levels from -1 to 1."""
    batch = pixels.transpose(2, 0, 1)[None].astype(np.float32)
    return np.asarray(session.run(None, {session.get_inputs()[0].name: batch})[0][0])


# A session's threads do not survive a fork, so each process loads its own.
@cache
def _detector(_process_id: int) -> Any:
    return _load_model("det")


@cache
def _recogniser(
    _process_id: int, model: Path | None = None, listed: Path | None = None
) -> tuple[Any, list[str]]:
    """Return the session, and the character of each class. The first class is CTC's blank."""
    session = _load_model(model or "rec")
    own = session.get_modelmeta().custom_metadata_map.get("character", "")
    lines = own or (listed.read_text(encoding="utf-8-sig", errors="replace") if listed else "")
    characters = ["", *lines.splitlines(), " "]
    takes, gives = session.get_inputs()[0].shape, session.get_outputs()[0].shape
    if (
        len(takes) != 4
        or len(gives) != 3
        or not lines
        or gives[2] not in (len(characters), len(characters) - 1)
    ):
        raise InputError(
            f"{model}, named by {OCR_MODEL_VARIABLE}, is not a PP-OCR recognition model with its alphabet. "
            "If it is one, save its list of characters beside it, one a line, under its name with .txt."
        )
    return session, characters


def _load_model(model: Path | str) -> Any:
    """`model` is a file, or the task ("det" or "rec") of one that rapidocr ships."""
    if not available():
        raise InputError(f"Reading text from an image needs OCR, which is not installed. {HOW_TO_INSTALL}")
    cure = f"Name a sound ONNX file in {OCR_MODEL_VARIABLE}." if isinstance(model, Path) else HOW_TO_INSTALL
    try:
        import onnxruntime

        if isinstance(model, str):
            (model,) = (Path(f.locate()) for f in files("rapidocr") or () if f.match(f"*_{model}_*.onnx"))
        options, threads = onnxruntime.SessionOptions(), os.environ.get("OMP_NUM_THREADS", "")
        options.log_severity_level, options.enable_cpu_mem_arena = 4, False
        options.intra_op_num_threads = int(threads) if threads.isdecimal() else 0
        # Threads that spin while they wait cost more CPU than a short line takes to read.
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        return onnxruntime.InferenceSession(str(model), options, providers=["CPUExecutionProvider"])
    except Exception as error:  # onnxruntime's errors share no other base
        cause = " ".join(str(error).split())[:100]
        raise InputError(f"The OCR model {model} cannot be loaded ({cause}). {cure}") from None
