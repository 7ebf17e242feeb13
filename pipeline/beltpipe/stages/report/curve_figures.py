"""A plot of every curve and selection chart, with its grade."""

from collections.abc import Iterator
from itertools import cycle

from beltdata import Curve, Zones
from beltdata.plots.lines import curve_line, curve_plot, zone_line, zones_plot
from beltdata.plots.svg import COLOURS, Line
from beltpipe.views.contents import Record
from beltpipe.views.document import Figure
from beltpipe.views.inventory import grades_of
from beltpipe.views.spelling import pairs


def curve_figures(curve: Curve) -> Iterator[Figure]:
    members = [member for member in curve.document["members"] if member["grade"] != "missing"]
    for shared, family in _families(curve, members):
        grades = grades_of(family)
        lines: list[Line] = []
        for member, colour in zip(family, cycle(COLOURS)):
            own = pairs({name: value for name, value in member["parameters"].items() if name not in shared})
            label = f"{own} ({member['grade']})" if len(grades) > 1 else own
            lines.append(
                curve_line(curve, member["parameters"], label, colour, dashed=len(lines) >= len(COLOURS))
            )
        notes = dict.fromkeys(member["note"] for member in family if member.get("note"))
        yield Figure(
            curve.title,
            [curve_plot(curve, lines)],
            notes=[
                f"{curve.name} {pairs(shared)}".strip() + f", section {curve.section}" * bool(curve.section),
                *notes,
            ],
            grades=grades + ["suspect"] * any(member.get("suspect") for member in family),
        )


def zones_figure(chart: Zones) -> Figure:
    colours = dict(zip(chart.names, cycle(COLOURS)))
    lines = [
        zone_line(zone, zone.name, colours.get(zone.name, COLOURS[0])) for zone in chart.zones if zone.polygon
    ]
    notes = [
        chart.name,
        *(zone.note for zone in chart.zones),
        "" if lines else chart.document.get("how_to_supply"),
    ]
    return Figure(
        chart.title,
        [zones_plot(chart, lines)] if lines else [],
        notes=list(dict.fromkeys(filter(None, notes))),
        grades=grades_of(chart.document["zones"]),
    )


def _families(curve: Curve, members: list[Record]) -> list[tuple[Record, list[Record]]]:
    """The members that share a plot: split by one parameter after another until the colours suffice."""
    names = sorted(curve.parameters, key=lambda name: curve.parameters[name] != "none")
    families: dict[tuple[tuple[str, object], ...], list[Record]] = {}
    for count in range(len(names) or 1):
        families = {}
        for member in members:
            families.setdefault(
                tuple((name, member["parameters"][name]) for name in names[:count]), []
            ).append(member)
        if all(len(family) <= len(COLOURS) for family in families.values()):
            break
    return [(dict(shared), family) for shared, family in families.items()]
