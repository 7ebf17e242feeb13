"""Reading text from pixels, offline, with rapidocr (the extra `[ocr]`)."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from typing import Any

import numpy as np
from PIL import Image, ImageOps

from beltdata.errors import InputError
from beltpipe.page.cache import cached, shelf_for
from beltpipe.page.grid import Box

HOW_TO_INSTALL = 'In a checkout, install the OCR extra with: pip install ".[ocr]"'
_LINE_HEIGHT_PIXELS = 48
# The engine pads every line to this width. Its own 320 makes a tick label four times slower.
_MIN_LINE_WIDTH_PIXELS = 80
_MAX_LINE_WIDTH_PIXELS = 3200
_MARGIN_HEIGHTS = 0.25
# The detector fails on a picture thinner than this.
_MIN_SIDE_PIXELS = 32


@dataclass(frozen=True)
class Word:
    text: str
    bbox: Box  # in pixels
    confidence: float  # from 0 to 1


def available() -> bool:
    return all(find_spec(name) for name in ("rapidocr", "onnxruntime"))


def find_lines(image: Image.Image) -> list[list[list[float]]]:
    """The four corners of each line of text, at any angle and with some room around it. Nothing is read."""

    def found() -> list[list[list[float]]]:
        corners = getattr(_engine(os.getpid())(_as_page(image), use_rec=False), "boxes", None)
        return [] if corners is None else np.asarray(corners, dtype=float).tolist()

    return cached(_shelf(), ("lines", _fingerprint([image])), found)


def _as_page(image: Image.Image) -> Image.Image:
    page = Image.new(
        "RGB", [max(side, _MIN_SIDE_PIXELS, max(image.size) // 30) for side in image.size], "white"
    )
    page.paste(image.convert("RGB"))
    return page


def read_crops(crops: Sequence[Image.Image]) -> list[Word]:
    """Read pictures that hold one upright line each, cut close: a margin is added here.

    There is one `Word` for each crop, with the crop's own box; its text is empty if nothing was read.
    """
    return cached(_shelf(), ("crops", _fingerprint(crops)), lambda: _read(crops)) if crops else []


def _shelf() -> str:
    return shelf_for("ocr", ("page/ocr.py",), ("rapidocr",))


def _fingerprint(images: Sequence[Image.Image]) -> str:
    digest = hashlib.sha256()
    for image in images:
        digest.update(repr((image.mode, image.size)).encode() + image.tobytes())
    return digest.hexdigest()


def _read(crops: Sequence[Image.Image]) -> list[Word]:
    found = _engine(os.getpid()).recognize_txt([_as_line(crop) for crop in crops])
    return [
        Word(text.strip(), (0, 0, *crop.size), float(score))
        for crop, text, score in zip(crops, found.txts, found.scores, strict=True)
    ]


def _as_line(crop: Image.Image) -> Any:
    grey = crop.convert("L") if min(crop.size) else Image.new("L", (1, 1), 255)
    margin = round(_LINE_HEIGHT_PIXELS * _MARGIN_HEIGHTS / (1 + 2 * _MARGIN_HEIGHTS))
    height = _LINE_HEIGHT_PIXELS - 2 * margin
    width = int(np.clip(round(grey.width * height / grey.height), 1, _MAX_LINE_WIDTH_PIXELS))
    pixels = np.asarray(grey)
    # A close cut may have more ink than paper on its rim, so light paper gets the benefit of the doubt.
    is_light = np.quantile(pixels, 0.7) > pixels.min() / 2 + pixels.max() / 2
    paper = int(np.quantile(pixels, 0.95 if is_light else 0.05))
    line = ImageOps.expand(grey.resize((width, height), Image.Resampling.BICUBIC), margin, paper)
    return np.asarray(line.convert("RGB"))


@cache
def _engine(_process_id: int) -> Any:
    """One for each process: an engine's threads do not survive a fork."""
    if not available():
        raise InputError(f"Reading text from an image needs OCR, which is not installed. {HOW_TO_INSTALL}")
    try:
        from rapidocr import RapidOCR
    except ImportError as error:
        raise InputError(f"The OCR engine cannot be loaded ({error}). {HOW_TO_INSTALL}") from None
    if not hasattr(RapidOCR, "recognize_txt"):
        raise InputError(f"The installed rapidocr is too old. {HOW_TO_INSTALL}")
    threads = os.environ.get("OMP_NUM_THREADS", "")
    return RapidOCR(
        params={
            # With the angle classifier on, 900 is read as 006.
            "Global.use_cls": False,
            "Global.log_level": "critical",
            # Its own 736 enlarges a small picture, whatever the size of the text.
            "Det.limit_side_len": _MIN_SIDE_PIXELS,
            "Rec.rec_img_shape": [3, _LINE_HEIGHT_PIXELS, _MIN_LINE_WIDTH_PIXELS],
            "EngineConfig.onnxruntime.intra_op_num_threads": int(threads) if threads.isdecimal() else -1,
        }
    )
