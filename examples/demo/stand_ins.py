"""Draws stand-ins for the makers' diagrams, which the project does not hold. Their numbers are invented."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2]))  # the benchmark draws the same diagrams

from benchmarks.diagrams.drawing import Style, write_document
from benchmarks.diagrams.laws import demo_diagrams

from beltpipe.paths import Workspace
from beltpipe.specs.edition import load_catalogue
from beltpipe.specs.editions import current_labels
from beltpipe.specs.tables import load_tables

LABEL = "invented"
STYLE = Style(
    dpi=None,
    jpeg_quality=None,
    font="Helvetica",
    size=8,
    ink="colours",
    grid="#dde4ee",
    names="ends",
    line_width=1.2,
    decimal_mark=",",
    width=260,
    height=230,
)


def prepare_stand_in(workspace: Workspace, catalogue: str) -> Path:
    """Draw a catalogue's diagrams as a PDF. It has no tables, so its edition carries those over."""
    edition, last = workspace.edition(catalogue, LABEL), current_labels(workspace)[catalogue]
    pdf = workspace.root / f"{catalogue}-{LABEL}.pdf"
    notice = f"INVENTED. Size no machine with it. A stand-in for: {load_catalogue(edition).recognise[0]}"
    write_document(pdf, [each for each in demo_diagrams() if each.catalogue == catalogue], STYLE, notice)
    carried = "".join(f'{table} = "{last}"\n' for table in load_tables(edition).tables)
    edition.folder.mkdir()
    edition.hints.write_text(f"[carry_over]\n{carried}", encoding="utf-8")
    return pdf
