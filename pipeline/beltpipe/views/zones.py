"""How a selection chart is drawn."""

from collections.abc import Sequence

from beltdata.reader.zones import Zone, Zones
from beltpipe.views.plot import Line, Plot
from beltpipe.views.sampling import axis_title


def outline(zone: Zone, label: str, colour: str, dashed: bool = False) -> Line:
    closed = [*zone.polygon, zone.polygon[0]]
    return Line(label, colour, closed, band=() if dashed else closed, dashed=dashed)


def zones_plot(chart: Zones, lines: Sequence[Line]) -> Plot:
    x, y = chart.x, chart.y
    return Plot(axis_title(x.name, x.unit), axis_title(y.name, y.unit), lines, x.is_log, y.is_log)
