"""A cell of every table of the five catalogues is corrected in the workbench, and found in the bundle."""

import re
from xml.sax.saxutils import escape

import pytest
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Paragraph, Spacer, Table

import beltdata
from beltpipe.folders import cell_text
from beltpipe.specs.curves import load_curves
from beltpipe.specs.editions import save_labels
from beltpipe.specs.tables import load_tables
from beltpipe.stages.extract.resource import range_columns
from beltpipe.workspace.sign_off import list_newly_settled
from beltpipe.workspace.stages import Stage
from support.routes import Tab, started
from support.typeset import STYLES, eagle_text, set_story
from support.workspaces import append, transcript_of

# What the standard fonts lack.
RESPELT = str.maketrans({"⁽": "", "⁾": "", "⁻": "-", "○": "❍"})
# The conversion has lost the test forces.
INVENTED_HTD = re.sub(r"(?m)^(\d+ ?M)\t.*$", r"\1\tFe = 2 x B", transcript_of("htd"))


def typeset_as_converted(path, text):
    """Each block of the transcript as a ruled grid, cell for cell."""
    story = []
    for block in text.translate(RESPELT).strip().split("\n\n"):
        rows = [
            line.split("\t") for line in block.split("\n") if line.strip() and not line.startswith("[line")
        ]
        if any(len(row) > 1 for row in rows):
            style = [*STYLES["grid"], ("FONTSIZE", (0, 0), (-1, -1), 7)]
            story += [
                Table([row + [""] * (max(map(len, rows)) - len(row)) for row in rows], style=style),
                Spacer(1, 24),
            ]
        else:
            story += [Paragraph(escape(row[0]), getSampleStyleSheet()["Heading3"]) for row in rows]
    set_story(path, story, pagesize=(1500, 1500))


def correct_a_cell(tab, name):
    """Gives a cell another last digit, or else another's text, and returns the values that this changes."""
    cells = sorted(tab.get(f"tables/{name}")["cells"], key=lambda spot: bool(re.search(r"\d", spot["read"])))
    for spot in reversed(cells):
        others = [other["read"] for other in cells if other["bbox"][0] == spot["bbox"][0]]
        stepped = re.sub(r"\d(?=\D*$)", lambda digit: str((int(digit[0]) + 1) % 10), spot["read"])
        text = next(text for text in (stepped, *others, spot["read"] + " x") if text != spot["read"])
        before = tab.get("cell", spot=spot)["values"]
        if "said" in tab.post("cell", do="correct", spot=spot, corrected=text):
            after = tab.get("cell", spot=spot)
            changed = [value for value in after["values"] if value not in before]
            if changed and not (after["table_failures"] or after["findings"]):
                return changed
            assert "said" in tab.post("undo")
    raise AssertionError(f"no cell of {name} could be corrected")


@pytest.mark.parametrize("catalogue", ["eagle-pd", "extremultus", "htd", "soliflex", "transilon"])
def test_a_correction_in_any_table_reaches_the_bundle(unbuilt, catalogue):
    edition = unbuilt.edition(catalogue, "typeset")
    edition.folder.mkdir()
    save_labels(unbuilt, {catalogue: edition.label})
    texts = {"eagle-pd": eagle_text(), "htd": INVENTED_HTD}
    typeset_as_converted(edition.pdf, texts.get(catalogue) or transcript_of(catalogue))
    for path, old, new in (
        (edition.errata, '"conversion"', '"maker"'),
        (edition.specs / "tables.toml", "○", "❍"),
    ):
        path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    for figure in load_curves(edition).figures:
        append(edition.hints, f"[figures.{figure}]\nabsent = true")
    tab = Tab(started(unbuilt.root), edition=f"{catalogue}/typeset")
    shown = {name: correct_a_cell(tab, name) for name in load_tables(edition).tables}
    for stage in (Stage(name, edition) for name in ("extract", "digitise", "fit")):
        stage.run()
    Stage("assemble", unbuilt).run()
    bundle = beltdata.load(unbuilt.candidate)
    for name, values in shown.items():
        table = bundle.table(edition.resource(name))
        for value in values:
            (row,) = (
                row for row in table.rows if row.key == "|".join(cell_text(own) for _, own in value["key"])
            )
            column = value["column"] if value["column"] in row else range_columns(value["column"])[0]
            assert value["value"] in (row[column], str(row[column])), name
    listed = [each["resource"] for each in list_newly_settled(unbuilt, bundle) if each["kind"] == "cell"]
    assert len(listed) == len(shown)
