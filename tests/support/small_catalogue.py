"""A workspace with one small invented catalogue, whose editions can be given faults."""

import numpy as np
from reportlab.lib import colors
from reportlab.platypus import Table

from beltpipe.workspace.template import make_workspace
from support.chart_pages import PAGE, Graph, Sheet
from support.workspaces import append

BELTS = (
    ("X5", "10", "600"),
    ("X5", "16", "1000"),
    ("X5", "25", "1600"),
    ("X8", "20", "2200"),
    ("X8", "30", "3400"),
)
POWERS_KW = {"X3": 0.35, "X5": 0.9, "X8": 2.4}
SPEEDS_RPM = (150, 4000)
ROW_PT, COLUMN_PT, LEFT_PT = 20, 120, 100
FRAME = {"x": (100, 5000), "y": (0.05, 10), "log_x": True, "log_y": True, "width": 340, "height": 250}

CATALOGUE = 'maker = "Fictional Belt Works (no such company)"\ntitle = "Imaginary toothed belts"'
TABLES = """
[tables.belts]
title = "Allowable pull"
begins = ["Profile", "Allowable pull"]
[tables.belts.columns]
profile = { type = "text", key = true, header = "Profile" }
width_mm = { unit = "mm", key = true, header = "Width", min = 5, max = 150 }
pull_n = { unit = "N", header = "Allowable pull", min = 200, max = 20000 }
"""
CURVES = """
[curves.power]
title = "Power per 10 mm of width against speed"
x = { name = "speed_rpm", unit = "rpm", titles = ["Speed"] }
y = { name = "power_kw", unit = "kW", titles = ["Power"] }
parameters = [{ name = "profile", values = ["X3", "X5", "X8"], order = "rising" }]
[figures.power]
curve = "power"
caption = ["Power rating"]
"""
ZONES = """
[zones.choice]
title = "Which profile to use"
x = { name = "speed_rpm", unit = "rpm", titles = ["Speed"] }
y = { name = "load_kw", unit = "kW", titles = ["Design load"] }
names = ["X5", "X8"]
[figures.choice]
zones = "choice"
caption = ["Profile selection"]
"""


def power_kw(profile, speed_rpm):
    return POWERS_KW[profile] * (speed_rpm / 1000) ** 0.8 / (1 + speed_rpm / 9000)


def on_chart(speed_rpm, power):
    """As a position from the top left of the page."""
    x, y = Graph(None, **FRAME).at(speed_rpm, power)
    return x, PAGE[1] - y


def on_line(profile, speed_rpm):
    return on_chart(speed_rpm, power_kw(profile, speed_rpm))


def small_workspace(folder, **specs):
    """`specs` are the texts of tables.toml, curves.toml and so on, by those words."""
    root = make_workspace(folder, empty=True).root
    for name, text in {"catalogue": CATALOGUE, **specs}.items():
        append(root / "raw" / "fictional" / f"{name}.toml", text)
    return root


def edition_sheet(root, label):
    """The document of a new current edition, to draw on and save."""
    (root / "raw" / "fictional" / label).mkdir()
    (root / "raw" / "editions.toml").write_text(f'[editions]\nfictional = "{label}"\n', encoding="utf-8")
    return Sheet(root / "raw" / "fictional" / label / "catalogue.pdf")


def draw_belts(sheet, rows=BELTS, top=100, header=("Profile", "Width [mm]", "Allowable pull [N]")):
    """Returns the table's box."""
    style = [("GRID", (0, 0), (-1, -1), 0.5, colors.black), ("ALIGN", (0, 0), (-1, -1), "CENTER")]
    table = Table([header, *rows], COLUMN_PT, ROW_PT, style)
    width, height = table.wrapOn(sheet.canvas, *PAGE)
    table.drawOn(sheet.canvas, LEFT_PT, PAGE[1] - top - height)
    return LEFT_PT, top, LEFT_PT + width, top + height


def pull_cell(row, top=100):
    """The middle of a row's last cell, from the top left of the page."""
    return LEFT_PT + 2.5 * COLUMN_PT, top + (row + 1.5) * ROW_PT


def scribble(sheet, row):
    across, down = pull_cell(row)
    x, y = across - 6, PAGE[1] - down - 4
    sheet.canvas.bezier(x, y, x + 4, y + 9, x + 7, y - 2, x + 12, y + 7)


def draw_chart(sheet, is_lettered=True, profiles=POWERS_KW, factor=1):
    graph = sheet.graph(**FRAME)
    label = "{:g}".format if is_lettered else lambda _: ""
    graph.canvas.setStrokeGray(0.6)
    graph.axes((100, 200, 500, 1000, 2000, 5000), (0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10), label=label)
    if is_lettered:
        graph.titles("Speed [rpm]", "Power [kW]")
    for profile in profiles:
        graph.curve(lambda speeds, profile=profile: factor * power_kw(profile, speeds), SPEEDS_RPM, count=60)
        end = np.add(graph.at(SPEEDS_RPM[1], factor * power_kw(profile, SPEEDS_RPM[1])), (9, 0))
        graph.write(profile * is_lettered, end)
    graph.canvas.setFont("Helvetica-Bold", 11)
    graph.canvas.drawString(graph.left, graph.bottom + graph.height + 16, "Power rating")
    return graph


def draw_zones(sheet):
    """A selection chart whose upper zone has no name."""
    graph = sheet.graph(**FRAME).axes(
        (100, 200, 500, 1000, 2000, 5000), (0.05, 0.1, 0.5, 1, 5, 10), grid=False
    )
    graph.titles("Speed [rpm]", "Design load [kW]")
    graph.stroke(graph.place([(100, 0.2), (1000, 10), (100, 10)]), colour=(0.7, 0.8, 1), fill=True)
    lower = [(100, 0.2), (1000, 10), (5000, 10), (5000, 0.05), (100, 0.05)]
    graph.stroke(graph.place(lower), colour=(1, 0.85, 0.6), fill=True)
    graph.write("X8", graph.at(1500, 0.5))
    graph.canvas.drawString(graph.left, graph.bottom + graph.height + 16, "Profile selection")
