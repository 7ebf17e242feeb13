"""Draws two editions of a catalogue. The maker, and every number, is invented."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from reportlab.graphics.shapes import Drawing, Group, Line, Polygon, PolyLine, Rect, String
from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Flowable, PageBreak, Paragraph, SimpleDocTemplate, Table

LEFT_PT, BOTTOM_PT, WIDTH_PT, HEIGHT_PT = 50, 40, 360, 220
MAX_SPEED_RPM = 5000
FONT = {"fontName": "Helvetica", "fontSize": 9, "textAnchor": "middle"}
GRID = [("GRID", (0, 0), (-1, -1), 0.5, colors.black)]
BANDS = [("ROWBACKGROUNDS", (0, 0), (-1, -1), [colors.lightsteelblue, colors.white])]
TOLERANCES = [["200 - 1000", "± 0.4"], ["1001 - 3000", "± 0.8"], ["> 3000", "± 1.5"]]
SERVICE_FACTORS = [
    ["Machine", "Daily use [h]", "", ""],
    ["", "8", "16", "24"],
    ["Fan", "1.2", "1.4", "1.6"],
    ["Pump", "1.4", "1.6", "1.8"],
    ["Crusher", "1.8", "2.0", "2.2"],
]
TWO_WAY = [("SPAN", (0, 0), (0, 1)), ("SPAN", (1, 0), (-1, 0)), ("ALIGN", (1, 0), (-1, -1), "CENTER")]
# Corners as (speed in rpm, design power in kW), the fill, and where the name stands.
ZONES = {
    "X5": ([(0, 0), (1000, 2), (5000, 6), (5000, 0)], colors.lightyellow, (3500, 1.8)),
    "X8": ([(0, 0), (1000, 6), (5000, 14), (5000, 6), (1000, 2)], colors.lightblue, (3500, 6.8)),
}
EXAMPLE = (
    "A 2.5 kW motor at 1450 rpm drives a pump for 16 hours a day, through a pulley of 80 mm. The design "
    "power is 2.5 × 1.6 = 4 kW, which calls for profile X8. That carries {rating_kw:.2f} kW for each 10 mm "
    "of width, so a belt 20 mm wide will do."
)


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
        {"X5": 0.75, "X8": 1.7},
        is_restyled=True,
    ),
}


def draw_edition(path: Path, edition: str) -> None:
    contents, styles = EDITIONS[edition], getSampleStyleSheet()
    style = BANDS if contents.is_restyled else GRID
    tables: list[Flowable] = [
        Paragraph("1 Standard widths", styles["Heading2"]),
        Table([["Profile", "Width [mm]", "Allowable pull [N]", "Mass [g/m]"], *contents.belts], style=style),
        Paragraph("2 Length tolerances", styles["Heading2"]),
        Table([["Belt length [mm]", "Tolerance [mm]"], *TOLERANCES], style=style),
        Paragraph("3 Service factors", styles["Heading2"]),
        Table(SERVICE_FACTORS, style=[*style, *TWO_WAY], colWidths=[80, 50, 50, 50]),
    ]
    charts: list[Flowable] = [
        Paragraph("4 Profile selection", styles["Heading2"]),
        _selection_chart(),
        Paragraph("5 Power rating", styles["Heading2"]),
        _rating_chart(contents),
    ]
    example: list[Flowable] = [
        Paragraph("6 Worked example", styles["Heading2"]),
        Paragraph(EXAMPLE.format(rating_kw=contents.power_kw("X8", 1450)), styles["Normal"]),
        Paragraph(f"Do not run any belt faster than {contents.max_speed_m_per_s} m/s.", styles["Normal"]),
    ]
    opening = [
        Paragraph("Imaginary toothed belts", styles["Title"]),
        Paragraph(f"Fictional Belt Works, {edition} edition. All numbers are invented.", styles["Normal"]),
    ]
    first, second = (charts, tables) if contents.is_restyled else (tables, charts)
    story = [*opening, *first, PageBreak(), *second, *example]
    SimpleDocTemplate(str(path), pagesize=A4, invariant=True).build(story)


@dataclass(frozen=True)
class Frame:
    """Power against speed."""

    power_title: str
    max_power_kw: int
    step_kw: int

    def at(self, speed_rpm: float, power_kw: float) -> tuple[float, float]:
        return (
            LEFT_PT + WIDTH_PT * speed_rpm / MAX_SPEED_RPM,
            BOTTOM_PT + HEIGHT_PT * power_kw / self.max_power_kw,
        )

    def path(self, points: Sequence[tuple[float, float]]) -> list[float]:
        return [number for point in points for number in self.at(*point)]

    def drawing(self) -> Drawing:
        drawing = Drawing(LEFT_PT + WIDTH_PT + 20, BOTTOM_PT + HEIGHT_PT + 10)
        thin = {"strokeColor": colors.lightgrey, "strokeWidth": 0.4}
        for speed in range(0, MAX_SPEED_RPM + 1, 1000):
            drawing.add(Line(*self.at(speed, 0), *self.at(speed, self.max_power_kw), **thin))
            drawing.add(String(self.at(speed, 0)[0], BOTTOM_PT - 13, str(speed), **FONT))
        for power in range(0, self.max_power_kw + 1, self.step_kw):
            drawing.add(Line(*self.at(0, power), *self.at(MAX_SPEED_RPM, power), **thin))
            drawing.add(String(LEFT_PT - 10, self.at(0, power)[1] - 3, str(power), **FONT))
        drawing.add(Rect(LEFT_PT, BOTTOM_PT, WIDTH_PT, HEIGHT_PT, fillColor=None, strokeWidth=0.7))
        drawing.add(String(LEFT_PT + WIDTH_PT / 2, 8, "Speed [rpm]", **FONT))
        turned = (0, 1, -1, 0, 20, BOTTOM_PT + HEIGHT_PT / 2)
        drawing.add(Group(String(0, 0, self.power_title, **FONT), transform=turned))
        return drawing


def _selection_chart() -> Drawing:
    frame = Frame("Design power [kW]", 16, 4)
    drawing = frame.drawing()
    for name, (corners, colour, label_at) in ZONES.items():
        drawing.add(Polygon(frame.path(corners), fillColor=colour, strokeWidth=1))
        drawing.add(String(*frame.at(*label_at), name, **FONT))
    return drawing


def _rating_chart(contents: Contents) -> Drawing:
    frame = Frame("Power per 10 mm [kW]", 6, 1)
    drawing = frame.drawing()
    for profile in contents.power_at_1000_rpm_kw:
        points = [(speed, contents.power_kw(profile, speed)) for speed in range(200, MAX_SPEED_RPM + 1, 50)]
        drawing.add(PolyLine(frame.path(points), strokeWidth=1))
        x, y = frame.at(*points[66])
        drawing.add(String(x, y + 7, profile, **FONT))
    return drawing
