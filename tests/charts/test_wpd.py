import json
import tarfile

import numpy as np
import pytest
from PIL import Image

from beltdata.errors import InputError
from beltpipe.charts.files.wpd import read_project
from beltpipe.cli import main
from support.chart_pages import falling, parabola


def pixel(x_share, y_share):
    """A scan that is a little askew."""
    return 100 + 400 * x_share + 6 * y_share, 350 - 300 * y_share + 8 * x_share


def mark(x_share, y_share, dx, dy):
    return dict(zip(("px", "py"), pixel(x_share, y_share), strict=True), dx=dx, dy=dy)


MARKS = [mark(0, 0, "0", "1"), mark(1, 0, "20", "1"), mark(0, 0, "0", "1"), mark(0, 1, "0", "1e4")]
DATA = [dict(zip("xy", pixel(*shares), strict=True)) for shares in ((0.25, 0.5), (0.9, 0.75))]
VERSION_3 = {
    "wpd": {
        "version": [3, 8],
        "axesType": "XYAxes",
        "axesParameters": {"isLogX": False, "isLogY": True},
        "calibration": MARKS,
        "dataSeries": [{"name": "steel", "data": DATA}],
    }
}
AXES = {"name": "XY", "type": "XYAxes", "isLogX": False, "isLogY": True, "calibrationPoints": MARKS}
VERSION_4 = {
    "version": [4, 2],
    "axesColl": [AXES, {"name": "Polar", "type": "PolarAxes"}],
    "datasetColl": [
        {"name": "steel", "axesName": "XY", "data": DATA},
        {"name": "fan", "axesName": "Polar", "data": DATA},
    ],
}


def saved(tmp_path, project):
    (tmp_path / "p.json").write_text(json.dumps(project))
    return tmp_path / "p.json"


@pytest.mark.parametrize("project", [VERSION_3, VERSION_4])
def test_values_come_from_the_pixels(tmp_path, project):
    (chart,) = read_project(saved(tmp_path, project))
    assert (chart.y.scale, chart.series[0].label) == ("log", "steel")
    assert chart.series[0].points == pytest.approx(np.array([[5, 100], [18, 1000]]))


def test_datasets_on_other_axes_are_reported(tmp_path):
    assert "'fan'" in read_project(saved(tmp_path, VERSION_4))[0].warnings[0]


@pytest.mark.parametrize(
    ("project", "cause"),
    [
        ([1, 2], "not a WebPlotDigitizer project"),
        (VERSION_4 | {"datasetColl": []}, "no points"),
        (VERSION_4 | {"axesColl": [AXES | {"calibrationPoints": [MARKS[0]] * 4}]}, "one line"),
        (VERSION_4 | {"axesColl": [AXES | {"isLogX": True}]}, "cannot calibrate a log axis"),
        (
            VERSION_4
            | {"axesColl": [AXES | {"calibrationPoints": [mark(0, 0, "2020/01/05", "1"), *MARKS[1:]]}]},
            "plain number",
        ),
    ],
)
def test_an_unusable_project_is_refused(tmp_path, project, cause):
    with pytest.raises(InputError, match=cause):
        read_project(saved(tmp_path, project))


def test_a_tar_is_read_in_memory_and_links_are_not_followed(tmp_path):
    with tarfile.open(tmp_path / "p.tar", "w") as archive:
        link = tarfile.TarInfo("p/wpd.json")
        link.type, link.linkname = tarfile.SYMTYPE, str(saved(tmp_path, VERSION_4))
        archive.addfile(link)
    with pytest.raises(InputError, match="holds no wpd"):
        read_project(tmp_path / "p.tar")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["p.json", "p.tar"]


@pytest.mark.parametrize("name", ["out.tar", "out.json"])
def test_an_exported_project_reads_back(sheet, tmp_path, name):
    graph = sheet.graph(y=(1, 100), log_y=True).axes(ys=(1, 10, 100))
    graph.curve(parabola)
    graph.curve(falling)
    graph.write("KT 5", graph.at(10.5, 90))
    graph.write("KT 8", graph.at(10.5, 12))
    assert main(["chart", str(sheet.save()), "--wpd", str(tmp_path / name)]) == 0
    (chart,) = read_project(tmp_path / name)
    assert graph.follows(chart.series[0], parabola)
    assert graph.follows(chart.series[1], falling)
    if name == "out.tar":
        with tarfile.open(tmp_path / name) as archive:
            image = Image.open(archive.extractfile("project/chart.png")).convert("L")
    else:
        image = Image.open(tmp_path / "out.json.png").convert("L")
    assert all(image.getpixel((int(x), int(y))) < 128 for x, y in chart.series[0].path[1:-1])
