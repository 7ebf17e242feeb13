"""Draws two editions of a catalogue. The maker, and every number, is invented."""

from dataclasses import dataclass
from pathlib import Path

from reportlab.graphics.shapes import Drawing, Group, Line, PolyLine, Rect, String
from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Flowable, PageBreak, Paragraph, SimpleDocTemplate, Table

LEFT_PT, BOTTOM_PT, WIDTH_PT, HEIGHT_PT = 50, 40, 360, 220
MAX_SPEED_RPM, MAX_POWER_KW = 5000, 6
GRID = [("GRID", (0, 0), (-1, -1), 0.5, colors.black)]
BANDS = [("ROWBACKGROUNDS", (0, 0), (-1, -1), [colors.lightsteelblue, colors.white])]
TOLERANCES = [["200 - 1000", "± 0.4"], ["1001 - 3000", "± 0.8"], ["> 3000", "± 1.5"]]


@dataclass(frozen=True)
class Contents:
    belts: list[list[str]]
    max_speed_m_per_s: int
    power_at_1000_rpm_kw: dict[str, float]
    is_restyled: bool

    def power_kw(self, profile: str, speed_rpm: float) -> float:
        return float(self.power_at_1000_rpm_kw[profile] * (speed_rpm / 1000) ** 0.7)


_X5 = [["X5", "10", "600", "35"], ["X5", "16", "1000", "56"], ["X5", "25", "1600", "88"]]
_X8 = [["X8", "20", "2200", "110"], ["X8", "30", "3400", "165"]]
EDITIONS = {
    "first": Contents([*_X5, *_X8], 30, {"X5": 0.8, "X8": 1.7}, is_restyled=False),
    "second": Contents(
        [*_X5, _X8[0], ["X8", "30", "3250", "165"], ["X8", "50", "5600", "275"]],
        35,
        {"X5": 0.8, "X8": 1.6},
        is_restyled=True,
    ),
}


def draw_edition(path: Path, edition: str) -> None:
    contents, styles = EDITIONS[edition], getSampleStyleSheet()
    style = BANDS if contents.is_restyled else GRID
    tables: list[Flowable] = [
        Paragraph("1 Belts", styles["Heading2"]),
        Paragraph(f"Do not run any belt faster than {contents.max_speed_m_per_s} m/s.", styles["Normal"]),
        Paragraph("Standard widths", styles["Heading3"]),
        Table([["Profile", "Width [mm]", "Allowable pull [N]", "Mass [g/m]"], *contents.belts], style=style),
        Paragraph("2 Length tolerances", styles["Heading2"]),
        Table([["Belt length [mm]", "Tolerance [mm]"], *TOLERANCES], style=style),
    ]
    chart = [Paragraph("3 Power rating", styles["Heading2"]), _chart(contents)]
    title = Paragraph(
        f"Fictional Belt Works, {edition} edition. All numbers are invented.", styles["Heading1"]
    )
    body = [*chart, PageBreak(), *tables] if contents.is_restyled else [*tables, *chart]
    SimpleDocTemplate(str(path), pagesize=A4, invariant=True).build([title, *body])


def _at(speed_rpm: float, power_kw: float) -> tuple[float, float]:
    return LEFT_PT + WIDTH_PT * speed_rpm / MAX_SPEED_RPM, BOTTOM_PT + HEIGHT_PT * power_kw / MAX_POWER_KW


def _chart(contents: Contents) -> Drawing:
    drawing = Drawing(LEFT_PT + WIDTH_PT + 20, BOTTOM_PT + HEIGHT_PT + 10)
    font = {"fontName": "Helvetica", "fontSize": 9, "textAnchor": "middle"}
    thin = {"strokeColor": colors.lightgrey, "strokeWidth": 0.4}
    for speed in range(0, MAX_SPEED_RPM + 1, 1000):
        drawing.add(Line(*_at(speed, 0), *_at(speed, MAX_POWER_KW), **thin))
        drawing.add(String(_at(speed, 0)[0], BOTTOM_PT - 13, str(speed), **font))
    for power in range(MAX_POWER_KW + 1):
        drawing.add(Line(*_at(0, power), *_at(MAX_SPEED_RPM, power), **thin))
        drawing.add(String(LEFT_PT - 10, _at(0, power)[1] - 3, str(power), **font))
    drawing.add(Rect(LEFT_PT, BOTTOM_PT, WIDTH_PT, HEIGHT_PT, fillColor=None, strokeWidth=0.7))
    drawing.add(String(LEFT_PT + WIDTH_PT / 2, 8, "Speed [rpm]", **font))
    turned = (0, 1, -1, 0, 20, BOTTOM_PT + HEIGHT_PT / 2)
    drawing.add(Group(String(0, 0, "Power [kW]", **font), transform=turned))
    for profile in contents.power_at_1000_rpm_kw:
        points = [
            _at(speed, contents.power_kw(profile, speed)) for speed in range(200, MAX_SPEED_RPM + 1, 50)
        ]
        drawing.add(PolyLine([number for point in points for number in point], strokeWidth=1))
        drawing.add(String(points[66][0], points[66][1] + 7, profile, **font))
    return drawing
