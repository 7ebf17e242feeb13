import hashlib

import pytest
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from beltdata import InputError
from beltpipe.page.crop import MARK_COLOUR, crop_page
from support.toy_bundle import Toy, erratum, grip

BLUE = (0, 0, 255)
CELL = ("toy.belts", "kind=open", "width_mm=10", "pull_n")


@pytest.fixture
def pdf(workspace):
    """Its second page has a blue patch where the toy's first pull is printed."""
    path = workspace / "raw" / "toy" / "2026" / "catalogue.pdf"
    path.parent.mkdir(parents=True)
    canvas = Canvas(str(path), pagesize=(600, 800), bottomup=False)
    canvas.showPage()
    canvas.setFillColorRGB(0, 0, 1)
    canvas.rect(220, 100, 50, 15, stroke=0, fill=1)
    canvas.save()
    return path


@pytest.fixture
def toy(workspace, pdf):
    toy = Toy()
    toy.page, toy.errata = 2, [erratum()]
    toy.source["sha256"] = hashlib.sha256(pdf.read_bytes()).hexdigest()
    toy.mark("open|10", "pull_n", "corrected", erratum="pull")
    figure = {
        "kind": "figure",
        "edition": "2026",
        "page": 2,
        "bbox": [200, 300, 400, 500],
        "stroke": "blue, solid",
    }
    law = {"kind": "law", "formula": "f", "inputs": {"f": {"value": 0.3, "constant": "toy.friction"}}}
    toy.curve["members"] = [
        grip(100, grade="digitised", source=figure | {"positions": [[210, 480], [390, 320]]}),
        grip(200, grade="derived", source=law),
        grip(
            300,
            source={"kind": "table", "table": "toy.belts", "column": "pull_n", "keys": ["open|10", "0|10"]},
        ),
    ]
    toy.write(workspace / "releases" / "1.0.0", "1.0.0")
    return toy


def box_of(image, colour):
    mask = Image.new("1", image.size)
    mask.putdata([pixel == colour for pixel in zip(*[iter(image.tobytes())] * 3, strict=True)])
    return mask.getbbox()


def test_a_cell_is_traced_to_its_document_erratum_and_spot(toy, beltpipe):
    (traced,) = beltpipe("trace", *CELL, "--json")["values"]
    assert (traced["value"], traced["grade"], traced["erratum"]["id"]) == (100, "corrected", "pull")
    assert (traced["source"]["sha256"], traced["source"]["page"]) == (toy.source["sha256"], 2)
    with Image.open(traced["picture"]) as picture:
        patch, mark = box_of(picture, BLUE), box_of(picture, MARK_COLOUR)
    assert all(
        0 < gap < 8
        for gap in (patch[0] - mark[0], patch[1] - mark[1], mark[2] - patch[2], mark[3] - patch[3])
    )
    assert "Pull is ten times the width." in beltpipe("trace", *CELL)
    assert "data:image/png" in beltpipe("trace", *CELL, "--format", "html")


def test_no_crop_is_taken_from_another_document(toy, pdf, beltpipe):
    pdf.write_bytes(pdf.read_bytes() + b"\n")
    (traced,) = beltpipe("trace", *CELL, "--json")["values"]
    assert traced["picture"] is None
    assert "hash differs" in traced["no_picture"]
    pdf.unlink()
    assert "dvc pull" in beltpipe("trace", *CELL)


def test_an_older_release_is_traced_in_its_own_edition(toy, workspace, beltpipe):
    Toy("2027").write(workspace / "releases" / "1.1.0", "1.1.0")
    for chosen, edition in (([], "2027"), (["--bundle", "1.0.0"], "2026")):
        (traced,) = beltpipe("trace", *CELL, *chosen, "--json")["values"]
        assert (traced["source"]["edition"], bool(traced["picture"])) == (edition, edition == "2026")


def test_a_point_between_members_is_traced_to_both(toy, beltpipe):
    traced = beltpipe("trace", "toy.grip", "diameter_mm=200", "wrap_deg=150", "--json")
    assert (traced["reading"]["value"], traced["reading"]["grade"]) == (45, "derived")
    figure, law = traced["members"]
    assert (figure["value"], figure["source"]["stroke"], law["value"]) == (30, "blue, solid", 60)
    assert figure["picture"].endswith(".png")
    assert [(value["resource"], value["value"]) for value in traced["values"]] == [("toy.friction", 0.3)]


@pytest.mark.parametrize(("diameter_mm", "kinds"), [(100, ["open"]), (200, ["open", "0"]), (300, ["0"])])
def test_a_printed_curve_is_traced_to_the_cells_beside_the_point(toy, beltpipe, diameter_mm, kinds):
    traced = beltpipe("trace", "toy.grip", f"diameter_mm={diameter_mm}", "wrap_deg=300", "--json")
    assert [value["key"]["kind"] for value in traced["values"]] == kinds


def test_names_and_keys_as_people_type_them(toy, beltpipe):
    traced = beltpipe("trace", "Toy.Belts", "Kind=0", "width_mm= 10.0", "--json")
    assert [value["value"] for value in traced["values"]] == [50, 24, "G, T"]


def test_a_constant_kept_from_an_earlier_edition_does_not_claim_the_new_document(workspace, beltpipe):
    toy = Toy("2027")
    toy.constants[0] |= {"edition": "2026", "status": "unconfirmed"}
    (traced,) = beltpipe("trace", "toy.friction", "--bundle", toy.write(workspace / "b"), "--json")["values"]
    assert traced["source"] == {
        "catalogue": "toy",
        "edition": "2026",
        "section": "2",
        "status": "unconfirmed",
    }


@pytest.mark.parametrize(
    ("words", "told"),
    [
        ("toy.blets", "Did you mean toy.belts?"),
        ("toy.belts kind=open", "Also give width_mm"),
        ("toy.belts kind=open width_mm=wide", "width_mm: 'wide' is not a number"),
        ("toy.belts kind=open width_mm=10 pul_n", "Did you mean pull_n?"),
        ("toy.belts kind=open kind=0", "twice"),
        ("toy.grip wrap_deg=100", "Give diameter_mm=VALUE, from 100 to 300"),
        ("toy.grip wrap_deg=100 diameter_mm=301", "not extrapolated"),
        ("toy.friction kind=open", "Give its name alone"),
    ],
)
def test_a_bad_question_is_told_the_cure(toy, beltpipe, words, told):
    assert told in beltpipe("trace", *words.split(), status=2)


def test_a_crop_stays_on_the_page_and_in_the_document(pdf):
    assert crop_page(pdf, 1, (590, 790, 700, 900)).startswith(b"\x89PNG")
    with pytest.raises(InputError, match="no page 3"):
        crop_page(pdf, 3, (0, 0, 1, 1))
