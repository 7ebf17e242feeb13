"""Editions whose figures are drawn from known laws, and the curves that the two stages make of them."""

import json
import math
from dataclasses import dataclass, replace

import numpy as np
import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader

from beltdata.reader.curve import Curve
from beltdata.reader.zones import Zones
from beltpipe.failures import StageFailedError
from beltpipe.page.document import open_document
from beltpipe.paths import Edition
from beltpipe.specs.curves import load_curves
from beltpipe.stages.digitise import stage as digitise
from beltpipe.stages.fit import stage as fit
from support.chart_pages import PAGE, Sheet
from support.workspaces import append

WRAPS = (100, 140, 200)
TYPES = (14, 20, 40)
PITCHES = {"3M": 140, "5M": 330, "8M": 700, "14M": 1500}
DECADES = [factor * 10**power for power in range(5) for factor in (1, 2, 5)]


def pull(diameter_mm, wrap_deg, capacity=0.08):
    return capacity * math.radians(wrap_deg) * 200 * (diameter_mm / 400) ** 0.9


def shaft_load(pull_n_per_mm):
    return 2.6 * pull_n_per_mm**0.85


def deflection(pull_n, pitch):
    return PITCHES[pitch] / pull_n**0.55


@dataclass
class Trial:
    edition: Edition

    def later(self, label="2030", only=None):
        """A new edition with no document yet. With `only`, it says that it has no other figures."""
        trial = Trial(replace(self.edition, label=label))
        trial.edition.folder.mkdir()
        for name in load_curves(self.edition).figures if only is not None else ():
            if name not in only:
                trial.hint(f"[figures.{name}]\nabsent = true")
        return trial

    def sheet(self):
        return Sheet(self.edition.pdf)

    def draw(self, diagram, *given, **options):
        """As the edition's whole document."""
        sheet = self.sheet()
        graph = diagram(sheet, *given, **options)
        sheet.save()
        return graph

    def hint(self, text):
        append(self.edition.folder / "edition.toml", text)

    def supply(self, name, text, folder="curves"):
        (self.edition.folder / folder).mkdir(exist_ok=True)
        (self.edition.folder / folder / name).write_text(text, encoding="utf-8")

    def as_picture(self, dpi=150, skew_deg=0):
        """Turns the edition's one page into a picture of itself."""
        image = open_document(self.edition.pdf).view(1, zoom=dpi / 72).image
        sheet = self.sheet()
        sheet.canvas.drawImage(
            ImageReader(image.rotate(skew_deg, Image.BICUBIC, fillcolor="white")), 0, 0, *PAGE
        )
        sheet.save()

    def run(self):
        return "\n".join(digitise.run(self.edition) + fit.run(self.edition))

    def failures(self):
        with pytest.raises(StageFailedError) as raised:
            self.run()
        return raised.value.failures

    def refusal(self):
        return "\n".join(failure.message for failure in self.failures())

    def zones(self, name):
        return Zones(json.loads((self.edition.curves / "zones" / f"{name}.json").read_bytes()))

    def curve(self, name):
        return Curve(json.loads((self.edition.curves / f"{name}.json").read_bytes()))


def assert_follows(curve, law, span, tolerance=0.005, **parameters):
    for x in np.geomspace(*span, 15):
        reading = curve.read(float(x), **parameters)
        assert reading.grade == "digitised"
        assert reading.value == pytest.approx(law(x), rel=tolerance)
        assert reading.low <= law(x) <= reading.high


def on_page(graph, points):
    """Printed values as the positions that a hint takes."""
    return [[round(x, 3), round(PAGE[1] - y, 3)] for x, y in graph.place(points).tolist()]


def caption(graph, text, above=True):
    graph.canvas.drawString(graph.left - 40, graph.bottom + (graph.height + 36 if above else -48), text)


def pull_diagram(sheet, heading, capacity=0.08, above=True, labelled=WRAPS, types=TYPES, offset=0, **layout):
    graph = sheet.graph(x=(50, 1000), y=(5, 200), log_x=True, log_y=True, **{"left": 90} | layout)
    graph.axes(DECADES[5:10], DECADES[2:8], grid=False).titles("d [mm]", "F'U [N/mm]")
    caption(graph, heading, above)
    for wrap in WRAPS:
        graph.curve(lambda d, wrap=wrap: pull(d, wrap, capacity), (80, 700), count=30)
        x, y = graph.at(700, pull(700, wrap, capacity))
        graph.canvas.drawString(x + 3, y - 2, f"{wrap}°" * (wrap in labelled))
    for k, nominal in enumerate(types):
        x = graph.left + graph.width + 20 + 34 * k
        ticks = {c4: graph.at(50, c4 * nominal / 2 + offset)[1] for c4 in (1, 1.5, 2, 3)}
        graph.canvas.line(x, ticks[1], x, ticks[3])
        graph.write(str(nominal), (x, graph.bottom + graph.height + 10))
        for c4, y in ticks.items():
            graph.canvas.line(x, y, x + 3, y)
            graph.canvas.drawString(x + 5, y - 2.8, f"{c4:g}".replace(".", ","))
    return graph


def shaft_load_diagram(sheet, titles=("F'U [N/mm]", "F'W [N/mm]"), unit=1, **layout):
    graph = sheet.graph(x=(0, 2 * unit), y=(0, 6 * unit), **layout)
    graph.axes(np.array([0, 0.5, 1, 1.5, 2]) * unit, np.array([0, 2, 4, 6]) * unit).titles(*titles)
    graph.curve(lambda x: unit * shaft_load(x / unit), count=201, colour=(0, 0, 1))
    caption(graph, "Diagramma 1")
    return graph


def deflection_chart(sheet, heading="FIG. 2", has_numbers=True, labelled=PITCHES, **layout):
    graph = sheet.graph(x=(2, 100), y=(10, 10000), log_x=True, log_y=True, **layout)
    graph.axes(DECADES[1:7], DECADES[3:13], label="{:g}".format if has_numbers else lambda _: "")
    graph.titles("te/Lf x 1000", "Fu (N)")
    caption(graph, heading)
    pulls = np.geomspace(200, 1000, 20)
    for pitch in PITCHES:
        line = graph.place(np.column_stack([deflection(pulls, pitch), pulls]))
        graph.stroke(line)
        graph.write(pitch * (pitch in labelled), line[-1] + (-2, 6))
    return graph


def pitch_chart(sheet, names=("8 mm", "14 mm"), is_filled=True, **layout):
    """The first zone reaches 4 kW and the second 20 kW, each falling off below 1000 rpm."""
    graph = sheet.graph(x=(100, 10000), y=(0.1, 100), log_x=True, log_y=True, **layout)
    borders = [[(100, kw / 10), (1000, kw), (10000, kw)] for kw in (4, 20)]
    floors = [[(10000, 0.1), (100, 0.1)], borders[0][::-1]]
    for border, floor, tint in zip(borders, floors, [(0.8, 0.9, 1), (1, 0.9, 0.7)], strict=True):
        if is_filled:
            graph.stroke(graph.place(border + floor), colour=tint, fill=True)
    graph.axes((100, 1000, 10000), (0.1, 1, 10, 100), grid=False).titles("giri/min", "Potenza [kW]")
    for border, name, power_kw in zip(borders, names, (0.6, 9), strict=True):
        graph.stroke(graph.place(border), width=1.5)
        graph.write(name, graph.at(3000, power_kw))
    caption(graph, 'Dati la "Potenza di progetto" ed il "numero di giri"')
    return graph
