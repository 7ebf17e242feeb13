"""Turn a drawn page into the file that a user holds: a drawing, a picture, or a scan."""

import io
from random import Random

import numpy as np
from PIL import Image, ImageFilter

from ..fonts import Font
from ..page import Box, Page
from ..tables import PROSE
from .panel import Panel, Text
from .styles import SCANS, Style


def publish(panels: list[Panel], random: Random, dpi: int) -> tuple[str, bytes, list[Box]]:
    """The suffix, the file, and each frame's box from the top left of it."""
    page, style = panels[0].page, panels[0].style
    frames = np.array([panel.box for panel in panels])
    (x0, y0), (x1, y1) = frames[:, :2].min(axis=0), frames[:, 2:].max(axis=0)
    figure = (max(x0 - 65, 0), y0 - 115, min(x1 + 135, page.width), y1 + 35)
    texts = [text for panel in panels for text in panel.texts]
    over = [
        text for text in texts if "over" in style.medium and (text.is_name or "names" not in style.medium)
    ]
    _print(page, [text for text in texts if text not in over], style)
    if "file" in style.medium:
        suffix = ".jpg" if "jpeg" in style.medium else ".png"
        page.pixels(dpi, figure).save(file := io.BytesIO(), Image.registered_extensions()[suffix], quality=80)
        return suffix, file.getvalue(), _from_top_left(frames, figure[0], figure[3], dpi / 72)
    if "picture" in style.medium:
        image, page = page.pixels(dpi, figure), Page(page.width, page.height)
        page.picture(figure, image, random.randint(60, 85) if "jpeg" in style.medium else None)
        _print(page, over, style)
    page.text((60, page.height - 50), "Drive design", Font("Helvetica-Bold"), 14)
    for index, sentence in enumerate(PROSE):
        page.text((60, page.height - 72 - 13 * index), sentence, Font("Times-Roman"), 10)
    caption = "Pitch selection guide" if style.zones else "Belt ratings"
    page.text((x0, figure[1] - 12), f"Figure {random.randint(2, 40)}. {caption}", Font("Helvetica"), 9)
    if style.medium in SCANS:
        image, page = _scanned(page.pixels(dpi), random, style.medium), Page(page.width, page.height)
        page.picture((0, 0, page.width, page.height), image, random.randint(60, 80))
    return ".pdf", page.pdf(), _from_top_left(frames, 0, page.height, 1)


def _from_top_left(frames: np.ndarray, left: float, top: float, scale: float) -> list[Box]:
    return ((frames[:, [0, 3, 2, 1]] - (left, top, left, top)) * (scale, -scale, scale, -scale)).tolist()


def _print(page: Page, texts: list[Text], style: Style) -> None:
    font, size = style.font, style.size
    for text in texts:
        words = text.words.split(" ") if style.medium == "words over picture" else [text.words]
        direction = np.array([np.cos(np.radians(text.angle)), np.sin(np.radians(text.angle))])
        offset = -text.align * font.width(text.words, size)
        for word in words:
            page.text(tuple(text.at + offset * direction), word, font, size, text.colour, 0, text.angle)
            offset += font.width(f"{word} ", size)


def _scanned(image: Image.Image, random: Random, medium: str) -> Image.Image:
    image, sign = image.convert("L"), random.choice([-1, 1])
    if medium == "sheared scan":
        shear = sign * random.uniform(0.006, 0.02)
        matrix = (1, shear, -shear * image.height / 2, 0, 1, 0)
        image = image.transform(image.size, Image.AFFINE, matrix, Image.BICUBIC, fillcolor=255)
    if medium == "photograph":  # taken a little from one side, in uneven light
        matrix = (1, 0, 0, 0, 1, 0, sign * random.uniform(0.005, 0.02) / image.width, 0)
        image = image.transform(image.size, Image.PERSPECTIVE, matrix, Image.BICUBIC, fillcolor=255)
        image = Image.fromarray((np.asarray(image) * np.linspace(0.75, 0.95, image.width)).astype(np.uint8))
    degrees = random.uniform(0.5, 1.5) if medium == "skewed scan" else random.uniform(0, 0.2)
    image = image.rotate(sign * degrees, Image.BICUBIC, fillcolor=255).filter(ImageFilter.GaussianBlur(0.4))
    grain = np.random.default_rng(random.getrandbits(32)).normal(0, 3, (image.height, image.width))
    if medium == "one-bit scan":  # its lines swell and fray, so the grid is nearly as heavy as the curves
        return Image.fromarray(np.asarray(image) + 6 * grain.clip(-6, 6) > 200).convert("L")
    return Image.fromarray(np.clip(15 + 0.9 * np.asarray(image) + grain, 0, 255).astype(np.uint8))
