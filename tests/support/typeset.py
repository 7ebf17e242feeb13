"""Sets the Eagle Pd transcript, or any story, as a PDF in several styles."""

from xml.sax.saxutils import escape

from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Paragraph, SimpleDocTemplate, Spacer, Table

from support.workspaces import transcript_of

STYLES = {
    "grid": [("GRID", (0, 0), (-1, -1), 0.5, colors.black)],
    "rules": [("LINEBELOW", (0, 0), (-1, -1), 0.4, colors.grey)],
    "bands": [("ROWBACKGROUNDS", (0, 0), (-1, -1), [colors.lightgrey, colors.white])],
    "plain": [],
}


def eagle_text(*changes):
    """The transcript without the conversion's faults, and with `changes` as pairs of old and new text."""
    text = transcript_of("eagle-pd").replace("\t\tfig.\tmateriale\n\t\tY", "\tfig.\tmateriale\n\t\tY")
    for old, new in [("← ", ""), (" →", ""), ("$\\mu", "µ"), ("$", ""), (" _", "")]:
        text = text.replace(old, new)
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    return text


def typeset(path, text, style="grid", pagesize=A4, repeat_header=True):
    story = []
    for block in text.strip().split("\n\n"):
        if "\t" in block:
            story += [_table(block, style, repeat_header), Spacer(1, 24)]
        else:
            story.append(Paragraph(escape(block), getSampleStyleSheet()["Heading3"]))
    return set_story(path, story, pagesize)


def set_story(path, story, pagesize=A4):
    def footer(canvas, document):
        canvas.drawString(280, 30, f"Test typesetting {document.page}")

    SimpleDocTemplate(str(path), pagesize=pagesize, invariant=True).build(story, footer, footer)
    return path


def _table(block, style, repeat_header):
    rows = [line.split("\t") for line in block.split("\n")]
    width = max(col for row in rows for col, cell in enumerate(row) if cell) + 1
    rows = [[*row, *[""] * width][:width] for row in rows]
    commands = [*STYLES[style], ("FONTSIZE", (0, 0), (-1, -1), 8), ("ALIGN", (1, 0), (-1, -1), "CENTER")]
    header_rows = 1
    if rows[0][0] == "N° denti":
        commands.append(("SPAN", (2, 0), (6, 0)))
        header_rows = 2
    if rows[0][0].startswith("LARGHEZZE"):
        commands += [("SPAN", (1, row), (-1, row)) for row in range(2, len(rows))]
    if rows[0][0].startswith("PIASTRA"):
        commands += [("SPAN", (0, 0), (-1, 0)), ("SPAN", (0, 1), (1, 1))]
    widths = [45, 65, *[40] * 6, 85] if header_rows == 2 else None
    return Table(rows, widths, style=commands, repeatRows=header_rows * repeat_header)
