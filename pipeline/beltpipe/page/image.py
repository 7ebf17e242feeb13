"""An image file as 8-bit RGB on white, the way a viewer shows it."""

import warnings
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from beltdata.errors import InputError
from beltpipe.page import limits, pdf

FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP")


def load_image(path: Path) -> Image.Image:
    """Load an image file, turned as its EXIF data says. Of several pages or frames, take the first."""
    pdf.check_file(path)
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path, formats=FORMATS) as image:
            if image.width * image.height > limits.MAX_PIXELS:
                raise Image.DecompressionBombError
            return as_rgb(ImageOps.exif_transpose(image))
    except Image.DecompressionBombError:
        raise InputError(
            f"{path}: over the limit of {limits.MAX_PIXELS // 10**6} million pixels. "
            "Crop it, or scan it at 300 dpi."
        ) from None
    except UnidentifiedImageError:
        raise InputError(
            f"{path}: this is not a PDF, PNG, JPEG or TIFF file, or it is damaged. Save it as one of these."
        ) from None
    except (OSError, ValueError, SyntaxError, EOFError, TypeError) as error:
        raise InputError(f"{path}: the image is damaged ({error}). Download or copy it again.") from None


def as_rgb(image: Image.Image) -> Image.Image:
    if image.mode.startswith(("I", "F")):
        # Pillow would clip these at 255, and few files use their whole range.
        levels = np.nan_to_num(np.asarray(image, dtype=np.float32), posinf=0).clip(min=0)
        image = Image.fromarray((levels * (255 / (levels.max() or 1))).round().astype(np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return image.convert("RGB")
