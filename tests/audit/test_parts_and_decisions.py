"""An auditor sees which printed tables came or went, and what people decided."""

import json

from beltpipe.audit.diff import compare
from beltpipe.audit.diff_views import report_diff
from support.toy_bundle import Toy
from support.toy_procedure import toy_with

SETTLED = {
    "kind": "cell",
    "page": 1,
    "read": "1OO",
    "corrected": "100",
    "seen": ["O is no digit"],
    "by": "QA",
}


def in_parts(toy, page=1):
    kinds = [row["kind"] for row in toy.rows]
    parts = [
        {"key": {"kind": kind}, "pages": [page], "rows": kinds.count(kind)} for kind in dict.fromkeys(kinds)
    ]
    toy.about_table["parts"] = parts
    return toy


def test_new_and_vanished_parts_come_first():
    new = Toy()
    new.rows[2]["kind"] = "endless"
    new.page = 2
    in_parts(new, page=2)
    for old in (in_parts(Toy()), Toy()):  # the second records no parts
        diff = compare(old.bundle(), new.bundle())
        assert [
            (p.kind, p.key["kind"], p.old and p.old.pages, p.new and p.new.pages) for p in diff.parts
        ] == [
            ("new", "endless", None, [2]),
            ("vanished", "0", [1], None),
            ("moved", "open", [1], [2]),
        ]
        assert report_diff(diff).sections[0][0] == "New or vanished parts of tables"


def test_recording_the_parts_makes_none_of_them_new():
    new = in_parts(Toy())
    for part in new.about_table["parts"]:
        part["key"]["series"] = "A"  # a caption gave it, but it is no column
    assert {part.kind for part in compare(Toy().bundle(), new.bundle()).parts} == {"same"}


def test_trace_and_diff_show_what_was_settled_or_placed_and_who_reviewed(workspace, beltpipe):
    toy = toy_with()
    toy.about_table["settled"] = [SETTLED | {"key": "open|10", "column": "pull_n", "note": "Seen at 400 %."}]
    source = {"kind": "figure", "hand_placed": [1], "placed_by": ["QA"]}
    toy.curve["members"][0]["source"] = source | {"settled": [{"kind": "series", "read": "100°", "by": "QA"}]}
    toy.zones["zones"][0]["source"] |= source
    release = toy.write(workspace / "releases" / "1.0.0", "1.0.0") / "release.json"
    review = {"by": "Design office", "note": "", "settled": [{"catalogue": "toy", "what": "Gave grip hints"}]}
    release.write_text(json.dumps(json.loads(release.read_text()) | {"review": review}))

    cell = " ".join(beltpipe("trace", "toy.belts", "kind=open", "width_mm=10", "pull_n").split())
    assert "“1OO” was corrected to “100”. The doubt: O is no digit. By QA. Seen at 400 %." in cell
    assert "Design office" in cell and "Gave grip hints" in cell
    other = beltpipe("trace", "toy.belts", "kind=open", "width_mm=10", "teeth", "--json")
    assert (other["values"][0]["settled"], other["review"]) == ([], review)
    point = " ".join(beltpipe("trace", "toy.grip", "wrap_deg=100", "diameter_mm=200").split())
    assert "(100, 20) and (300, 40), placed by hand" in point and "“100°” was accepted as read" in point
    assert "1 point, by QA" in beltpipe("trace", "toy.sizes")
    decisions = compare(toy_with().bundle(), toy.bundle()).decisions
    assert [each.resource for each in decisions] == ["toy.belts", "toy.grip", "toy.grip", "toy.sizes"]
