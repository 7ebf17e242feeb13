"""Present the zones that changed, as a table and as plots of the old version over the new."""

from collections.abc import Iterator, Sequence
from itertools import cycle

from beltdata.plots.lines import zone_line, zones_plot
from beltdata.plots.svg import COLOURS
from beltpipe.audit.zones import ZoneChange
from beltpipe.views.contents import Contents
from beltpipe.views.document import Block, Gallery, ReportCell, ReportFigure, ReportTable, Row
from beltpipe.views.spelling import format_rounded, spelled


def present_zone_changes(changes: Sequence[ZoneChange], old: Contents, new: Contents) -> Iterator[Block]:
    yield ReportTable(
        ("Zone", "Largest shift", "Error bands"), [_describe_change(change) for change in changes]
    )
    yield Gallery(
        [_plot_versions(name, old, new) for name in dict.fromkeys(change.resource for change in changes)]
    )


def _describe_change(change: ZoneChange) -> Row:
    grade = f"grade {change.old_grade or 'none'} → {change.new_grade or 'none'}"
    others = (grade if name == "grade" else f"{name} changed" for name in change.changed if name != "border")
    zone = ReportCell(f"{change.resource} {change.zone}", "; ".join(others))
    if not change.max_shift_pct:
        return [zone, "none" if change.kind == "changed" else change.kind, ""]
    bands = ReportCell("exceeds", tone="bad") if change.exceeds_bands else ReportCell("within", tone="good")
    return [
        zone,
        f"{spelled(change.max_shift_pct, 3)} % of the frame at ({format_rounded(change.at)})",
        bands,
    ]


def _plot_versions(name: str, old: Contents, new: Contents) -> ReportFigure:
    charts = {
        word: side.bundle.zones(name)
        for word, side in (("new", new), ("old", old))
        if name in side.zones and side.bundle.zones(name).x.domain
    }
    names = dict.fromkeys(zone.name for chart in charts.values() for zone in chart.zones)
    colours = dict(zip(names, cycle(COLOURS)))
    lines = [
        zone_line(zone, f"{word} {zone.name}", colours[zone.name], dashed=word == "old")
        for word, chart in charts.items()
        for zone in chart.zones
        if zone.polygon
    ]
    return ReportFigure(name, [zones_plot(next(iter(charts.values())), lines)])
