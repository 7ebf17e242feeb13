"""Draw docs/pictures/chart-reader.png: one invented chart at three steps of the reader.

python docs/pictures/chart_reader.py
"""

import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from reportlab.pdfgen.canvas import Canvas

from beltpipe.charts import digitise, flow
from beltpipe.page.document import open_document

PAGE, ZOOM, LINE_PIXELS = (250, 190), 1.5, 16
COLOURS = ("#d62728", "#1f77b4", "#2ca02c", "#9467bd")


def draw_chart(path: Path) -> None:
    """Power and torque on two scales, one named by a leader; a guide line; and a curve with no name."""
    canvas = Canvas(str(path), pagesize=PAGE)
    canvas.setFont("Helvetica", 7)
    canvas.setLineWidth(0.3)
    canvas.grid(range(40, 201, 40), range(30, 151, 30))
    for k in range(5):
        canvas.drawCentredString(40 + 40 * k, 20, str(1000 * k))
        canvas.drawRightString(36, 27.5 + 30 * k, str(2 * k))
        canvas.drawString(204, 27.5 + 30 * k, str(15 * k))
    for text, x, y in (("n [rpm]", 120, 9), ("Power [kW]", 30, 158), ("Torque [Nm]", 212, 158)):
        canvas.drawCentredString(x, y, text)
    canvas.drawString(170, 137, "Power")
    canvas.drawString(84, 140, "Torque")
    canvas.lines([(83, 140, 70, 123), (140, 30, 140, 105), (140, 105, 40, 105)])
    canvas.setLineWidth(1.2)
    canvas.bezier(40, 30, 90, 75, 140, 115, 200, 133)
    canvas.bezier(40, 126, 90, 123, 150, 100, 200, 70)
    canvas.bezier(40, 30, 90, 40, 150, 50, 200, 52)
    canvas.save()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, patch.object(flow, "solve", wraps=flow.solve) as solve:
        draw_chart(path := Path(folder, "chart.pdf"))
        charts, page = digitise(path).charts, open_document(path).view(1, zoom=ZOOM).image.convert("RGB")
    scene, font = solve.call_args.args[0], ImageFont.load_default(12)
    panels = [page, *(Image.blend(page, Image.new("RGB", page.size, "white"), 0.7) for _ in range(2))]
    pens = [ImageDraw.Draw(panel) for panel in panels]
    for k, line in enumerate(scene.lines):
        pens[1].line((ZOOM * line.points).ravel().tolist(), COLOURS[k % len(COLOURS)], 2)
    for label in scene.labels:
        pens[1].rectangle((ZOOM * np.add(label.text.bbox, (-1, -1, 1, 2))).tolist(), outline="#ff7f0e")
    sheet = Image.new("RGB", (3 * page.width, page.height + 3 * LINE_PIXELS), "white")
    for k, (chart, series) in enumerate((each, series) for each in charts for series in each.series):
        pens[2].line((ZOOM * series.path).ravel().tolist(), COLOURS[k], 2)
        doubts = " and ".join(doubt.kind for doubt in series.doubts)
        text = f"no name; doubts on its {doubts}" if doubts else f"{series.label}, read on {chart.y.title}"
        place = 2 * page.width + ZOOM * chart.bbox[0], page.height + k * LINE_PIXELS
        ImageDraw.Draw(sheet).text(place, text, COLOURS[k], font)
    for k, title in enumerate(("1. The page", "2. Lines and labels", "3. The assignment")):
        pens[k].text((page.width / 2, 4), title, "black", font, anchor="ma")
        sheet.paste(panels[k], (k * page.width, 0))
    sheet.quantize(32).save(Path(__file__).with_name("chart-reader.png"), optimize=True)


if __name__ == "__main__":
    main()
