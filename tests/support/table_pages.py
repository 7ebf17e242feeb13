"""Small PDFs of tables, and what the reader makes of them."""

from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

from beltpipe.tables import read_tables
from beltpipe.tables.export import text_rows

ALL = (0, 0), (-1, -1)
STYLES = {
    "grid": [("GRID", *ALL, 0.5, colors.black)],
    "no border": [("INNERGRID", *ALL, 0.5, colors.black)],
    "level rules": [("LINEBELOW", *ALL, 0.4, colors.grey)],
    "three rules": [
        ("LINEABOVE", (0, 0), (-1, 0), 1, colors.black),
        ("LINEBELOW", (0, 0), (-1, 0), 0.5, colors.black),
        ("LINEBELOW", (0, -1), (-1, -1), 1, colors.black),
    ],
    "bands": [("ROWBACKGROUNDS", *ALL, [colors.lightgrey, None])],
    "white rules": [("BACKGROUND", *ALL, colors.lightblue), ("GRID", *ALL, 1, colors.white)],
    "invisible rules": [("GRID", *ALL, 1, colors.white)],
    "plain": [],
}
PULLEYS = [
    ["Type", "Teeth", "Diameter", "Bore"],
    ["P 20", "20", "50,93", "27"],
    ["P 22", "22", "56,02", "31"],
    ["P 24", "24", "61,12", "34"],
    ["P 26", "26", "66,21", "39"],
]
RATINGS = [
    ["Speed", "Rating", "Limit"],
    ["100", "79", "8640"],
    ["200", "74", "14700"],
    ["300", "71", "19000"],
]
PROSE = (
    "A belt is chosen by the power that it must carry and by the speed of the smaller pulley, with an "
    "allowance for the kind of machine that it drives and for the hours that it runs in a day. "
)


def text(words, size_pt=9, **style):
    return Paragraph(words, ParagraphStyle("text", fontSize=size_pt, leading=1.2 * size_pt, **style))


def heading(words):
    return text(words, fontName="Helvetica-Bold", spaceBefore=10, spaceAfter=4)


def table(rows, style="grid", *commands, **options):
    """Labels to the left, values centred, and a bold first row."""
    usual = [
        ("FONT", *ALL, "Helvetica", 9),
        ("FONT", (0, 0), (-1, 0), "Helvetica-Bold", 9),
        ("ALIGN", (1, 0), (-1, -1), "CENTER"),
        ("VALIGN", *ALL, "MIDDLE"),
    ]
    return Table(rows, style=[*usual, *STYLES[style], *commands], **{"hAlign": "LEFT", **options})


def flowed(path, *story, **options):
    def footer(canvas, document):
        canvas.drawString(280, 25, str(document.page))

    SimpleDocTemplate(str(path), invariant=True, **options).build(list(story), footer, footer)
    return path


def drawn(path, *pages, **options):
    """Each page is a function that draws on the canvas."""
    canvas = Canvas(str(path), **{"pagesize": A4, "invariant": True, **options})
    for draw in pages:
        canvas.setFont("Helvetica", 9)
        draw(canvas)
        canvas.showPage()
    canvas.save()
    return path


def put(canvas, flowable, x=72, top=760, width=450):
    """Draw with the top left corner at (x, top), counted from the foot of the page."""
    flowable.drawOn(canvas, x, top - flowable.wrapOn(canvas, width, 700)[1])


def write_rows(canvas, rows, xs, top=760, pitch=14):
    for index, row in enumerate(rows):
        for x, words in zip(xs, row, strict=True):
            canvas.drawString(x, top - index * pitch, words)


def grids(path, pages=None):
    reading = read_tables(path, pages)
    assert not reading.problems
    return reading.tables


def rows_of(path, pages=None):
    return [text_rows(grid) for grid in grids(path, pages)]


def spans_of(grid):
    return {c.text: (c.row, c.col, c.rowspan, c.colspan) for c in grid.cells if c.rowspan * c.colspan > 1}


def one_line(rows):
    return [[cell.replace("\n", " ") for cell in row] for row in rows]
