"""Image files of every make, and what is said when one cannot be read."""

import numpy as np
import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from beltdata.errors import InputError
from beltpipe.charts import digitise
from beltpipe.charts.document import digitise_image
from beltpipe.charts.model import Hints
from beltpipe.page import limits, ocr
from beltpipe.page.image import load_image


@pytest.mark.parametrize(
    ("mode", "paper", "ink", "name"),
    [
        ("1", 1, 0, "fax.tiff"),
        ("I;16", 4095, 0, "twelve-bit.tiff"),
        ("CMYK", (0, 0, 0, 0), (0, 0, 0, 255), "print.tiff"),
        ("RGBA", (0, 0, 0, 0), (0, 0, 0, 255), "transparent.png"),
    ],
)
def test_every_mode_comes_out_black_on_white(tmp_path, mode, paper, ink, name):
    image = Image.new(mode, (2, 1), paper)
    image.putpixel((1, 0), ink)
    image.save(tmp_path / name)
    assert np.asarray(load_image(tmp_path / name)).tolist() == [[[255, 255, 255], [0, 0, 0]]]


def test_a_photograph_is_turned_as_a_viewer_shows_it(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.new("RGB", (40, 20)).save(tmp_path / "photo.jpg", exif=exif)
    assert load_image(tmp_path / "photo.jpg").size == (20, 40)


def test_an_image_over_the_pixel_limit_is_refused(tmp_path):
    Image.new("1", (10_000, limits.MAX_PIXELS // 10_000 + 1)).save(tmp_path / "poster.png")
    with pytest.raises(InputError, match=r"poster\.png: over the limit of 100 million pixels\. Crop it"):
        load_image(tmp_path / "poster.png")


@pytest.mark.parametrize("name", ["chart.png", "chart.jpg", "chart.tiff"])
def test_a_file_that_is_cut_short_is_refused(tmp_path, name):
    path = tmp_path / name
    Image.effect_noise((200, 200), 60).save(path)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(InputError, match=f"{name}: .*damaged"):
        load_image(path)


def test_a_file_that_is_no_image_is_refused(tmp_path):
    (tmp_path / "chart.png").write_text("<html>Not found</html>")
    with pytest.raises(InputError, match=r"chart\.png: this is not a PDF, PNG, JPEG or TIFF"):
        load_image(tmp_path / "chart.png")


def test_a_tiny_image_gets_a_reason():
    found = digitise_image(Image.new("RGB", (400, 8)), Hints())
    assert (found.charts, "too small" in found.problems[0]) == ([], True)


@pytest.mark.usefixtures("without_ocr")
@pytest.mark.parametrize("spread", [0, 60])
def test_blank_paper_and_noise_hold_no_chart(spread):
    assert digitise_image(Image.effect_noise((260, 80), spread), Hints()).charts == []


@pytest.mark.usefixtures("without_ocr")
def test_an_empty_frame_gets_a_reason(plot):
    found = digitise_image(plot.axes(grid="grey").image(), Hints(x=plot.x, y=plot.y))
    assert (found.charts, "no curve was found" in found.problems[0]) == ([], True)


@pytest.mark.usefixtures("without_ocr")
def test_without_the_ocr_extra_both_cures_are_named(plot):
    plot.axes().curve(lambda x: 1 + 0.08 * x**2)
    found = digitise_image(plot.image(), Hints())
    (problem,) = found.problems
    assert not found.charts
    assert "Give its calibration" in problem
    assert 'pip install ".[ocr]"' in problem


@pytest.mark.usefixtures("without_ocr")
def test_reading_text_without_the_ocr_extra_says_how_to_install_it():
    ocr._detector.cache_clear()
    with pytest.raises(InputError, match=r'In a checkout.*pip install "\.\[ocr\]"'):
        ocr.find_lines(Image.new("RGB", (50, 50)))


@pytest.mark.usefixtures("without_ocr")
@pytest.mark.parametrize("is_shaded", [True, False])
def test_a_photograph_on_a_page_is_not_reported_as_an_unread_chart(plot, tmp_path, is_shaded):
    if is_shaded:
        plot.canvas.paste(Image.linear_gradient("L").resize(plot.canvas.size))
    plot.axes(grid="black").curve(lambda x: 1 + 0.08 * x**2)
    page = Canvas(str(tmp_path / "page.pdf"), (400, 400))
    page.drawImage(ImageReader(plot.image()), 100, 105, 250, 195)
    page.save()
    assert bool(digitise(tmp_path / "page.pdf").problems) != is_shaded
