import csv
import json

import numpy as np
import pytest
from PIL import Image, ImageColor

from beltpipe.charts.files.overlay import COLOURS, STRIP_PIXELS, DrawnFit, draw_overlay
from beltpipe.cli import main
from support.chart_pages import falling, parabola

CALIBRATION = {
    "x": {"scale": "linear"},
    "y": {"scale": "log"},
    "calibration": {"x": [[150, 0], [410, 1]], "y": [[392, 1], [192, 1e10]]},
}


@pytest.fixture
def chart(capsys):
    def run(*words):
        status = main(["chart", *map(str, words), "--json"])
        return status, json.loads(capsys.readouterr().out)

    return run


@pytest.fixture
def figure(sheet):
    graph = sheet.graph().axes()
    graph.titles("time", "load")
    graph.curve(parabola)
    graph.write("=A1", graph.at(5, 34))
    return sheet.save()


def test_json_has_the_promised_fields(chart, figure):
    status, answer = chart(figure, "--page", 1)
    (found,) = answer["charts"]
    assert (status, found["page"], found["bbox"]) == (0, 1, [150, 192, 410, 392])
    assert [(found[name]["scale"], found[name]["title"]) for name in "xy"] == [
        ("linear", "time"),
        ("linear", "load"),
    ]
    x, y = np.transpose(found["series"][0]["points"])
    assert y == pytest.approx(parabola(x), abs=0.01)


def test_people_get_a_summary(figure, capsys):
    assert main(["chart", str(figure)]) == 0
    assert "y: load, linear, 0 to 100" in capsys.readouterr().out


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_calibration_file_overrules_the_labels(chart, figure, tmp_path, encoding):
    (tmp_path / "c.json").write_text(json.dumps(CALIBRATION), encoding=encoding)
    _, answer = chart(figure, "--calibration", tmp_path / "c.json")
    assert answer["charts"][0]["series"][0]["points"][-1] == pytest.approx([1, 1e9], rel=1e-3)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"calibration": {}}, "no calibration"),
        ({"x": {}}, "scale must be stated"),
        ({"calibration": {"x": [[1, 2]]}}, "two pairs"),
        ({"calibration": {"x": [[5, 2], [5, 3]]}}, "must differ"),
        ({"calibration": {"y": [[392, 0], [192, 3]]}}, "above 0"),
    ],
)
def test_a_bad_calibration_is_refused(chart, figure, tmp_path, change, cause):
    (tmp_path / "c.json").write_text(json.dumps(CALIBRATION | change))
    status, answer = chart(figure, "--calibration", tmp_path / "c.json")
    assert status == 2
    assert cause in answer["error"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--page", 2), "no page 2"),
        (("--region", "1,2,3"), "four numbers"),
        (("--ignore", "9,9,1,1"), "less than"),
        (("--overlay", "a.jpg"), ".png"),
    ],
)
def test_bad_flags_are_refused(chart, figure, words, cause):
    status, answer = chart(figure, *words)
    assert status == 2
    assert cause in answer["error"]


def test_finding_nothing_fails_with_a_reason(chart, sheet):
    sheet.canvas.drawString(100, 700, "Only words")
    status, answer = chart(sheet.save())
    assert (status, answer["charts"]) == (1, [])
    assert "no chart was found" in answer["problems"][0]


def test_a_doubtful_calibration_fails_with_a_reason(chart, sheet):
    sheet.graph(y=(10, 100)).axes(ys=(10, 100)).curve(parabola)
    status, answer = chart(sheet.save())
    assert status == 1
    assert "only two tick labels" in answer["charts"][0]["doubts"][0]


def test_region_and_ignore(chart, sheet):
    sheet.graph(bottom=100).axes().curve(falling)
    graph = sheet.graph().axes()
    graph.curve(parabola)
    graph.curve(falling, colour=(1, 0, 0))
    _, answer = chart(sheet.save(), "--region", "100,150,450,420", "--ignore", "#ff0000")
    assert [[s["points"][-1][1] for s in c["series"]] for c in answer["charts"]] == [[pytest.approx(90)]]


def test_the_csv_keeps_a_label_as_text(chart, figure, tmp_path):
    chart(figure, "--csv", tmp_path / "points.csv")
    last = list(csv.DictReader((tmp_path / "points.csv").read_text().splitlines()))[-1]
    assert (last["label"], float(last["x"]), float(last["y"])) == (
        "'=A1",
        pytest.approx(10),
        pytest.approx(90),
    )


def test_the_overlay_puts_points_on_the_curve(chart, figure, tmp_path):
    assert chart(figure, "--overlay", tmp_path / "o.png")[0] == 0
    pixels = np.asarray(Image.open(tmp_path / "o.png"))
    # The frame is 900 pixels wide, inside a margin of a fifth of that.
    rows, columns = np.nonzero((pixels[: 180 + 692] == ImageColor.getrgb(COLOURS[0])).all(axis=2))
    x, y = (columns - 180) / 90, 100 - (rows - 180) / 6.923
    assert np.ptp(x) > 9.9
    assert np.median(np.abs(y - parabola(x))) < 0.5


def test_a_fit_adds_its_band_and_residuals(sheet):
    sheet.graph().axes().curve(parabola)
    found, x = sheet.chart(), np.linspace(0, 10, 20)
    fit = DrawnFit(x, parabola(x), parabola(x) - 8, parabola(x) + 8, np.sin(x), x)
    plain, fitted = (draw_overlay(sheet.path, found, fits) for fits in ([], [fit]))
    assert fitted.height == plain.height + STRIP_PIXELS
    in_band = (180 + 5 * 90, round(180 + (100 - 35) * 6.923))
    assert plain.getpixel(in_band) == (255, 255, 255) != fitted.getpixel(in_band)
