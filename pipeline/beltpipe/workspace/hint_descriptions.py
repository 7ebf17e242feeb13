"""Describe an edition's hints in words, for the workbench to list and the release to record."""

from collections.abc import Iterator
from typing import NamedTuple

from beltpipe.specs.edition import TableHint
from beltpipe.specs.figure_hints import FigureHint, ShapeDecision
from beltpipe.views.spelling import counted

_ACTIONS = {"choose": "chose", "pass_over": "passed over", "point_at": "pointed at", "take": "took"}


class HintEntry(NamedTuple):
    """One thing that a hint says. `key`, and `entry` within it, are where it says so."""

    what: str
    key: str
    entry: str | int | None = None
    by: str = ""


def describe_hint(hint: TableHint | FigureHint) -> list[HintEntry]:
    entries = _table_entries(hint) if isinstance(hint, TableHint) else _figure_entries(hint)
    return [each._replace(by=each.by or hint.by.get(each.key, "")) for each in entries]


def _table_entries(hint: TableHint) -> Iterator[HintEntry]:
    if hint.pages:
        yield HintEntry(f"looked only on pages {', '.join(map(str, hint.pages))}", "pages")
    if hint.positions:
        yield HintEntry(f"columns placed by number: {', '.join(hint.positions)}", "positions")
    if hint.header_rows:
        yield HintEntry(f"header rows: {hint.header_rows}", "header_rows")
    yield from (HintEntry(f"passed over {name}", "ignore", k) for k, name in enumerate(hint.ignore))
    for k, part in enumerate(hint.parts):
        keys = "".join(f", {column} {value}" for column, value in part.keys.items())
        yield HintEntry(f"{_ACTIONS[part.action]} a table on page {part.page}{keys}", "parts", k, part.by)


def _figure_entries(hint: FigureHint) -> Iterator[HintEntry]:
    settings = {"absent": "said that it is not printed", "region": f"boxed the chart on page {hint.page}"}
    for along, axis in (("horizontal", hint.horizontal), ("vertical", hint.vertical)):
        if axis:
            values = " and ".join(f"{value:g}" for _, value in axis.at)
            settings[along] = f"calibrated the {along} axis at {values}, {axis.scale}"
    settings |= {"x_axis": f"put x on the {hint.x_axis} axis", "side_scales": "named the side scales"}
    yield from (HintEntry(what, key) for key, what in settings.items() if key in hint.given)
    for key, thing, decisions in (("lines", "line", hint.lines), ("areas", "zone", hint.areas)):
        yield from (HintEntry(_describe_decision(d, thing), key, k, d.by) for k, d in enumerate(decisions))
    for key, thing, names in (("labels", "line", hint.labels), ("zones", "zone", hint.zones)):
        for name in sorted(names):
            is_dropped = name.lower().startswith("ignore")
            yield HintEntry(f"dropped a {thing}" if is_dropped else f"named the {thing} {name}", key, name)
    yield from (HintEntry(f"traced {name}", "follow", name) for name in hint.follow)
    for k, placed in enumerate(hint.placed):
        points, owner = counted(len(placed.points), "point"), placed.line or placed.zone or "the line"
        yield HintEntry(f"placed {points} by hand on {owner}", "placed", k, placed.by)
    yield from (HintEntry("ignored a box", "ignore", k, box.by) for k, box in enumerate(hint.ignore))
    for k, colour in enumerate(hint.ignore_colours):
        yield HintEntry(f"ignored the colour {colour}", "ignore_colours", k)


def _describe_decision(decision: ShapeDecision, thing: str) -> str:
    if decision.drop:
        return f"dropped a {thing}"
    if decision.name == "":
        return f"took the name from a {thing}"
    count = len(decision.corners or [point for stretch in decision.placed for point in stretch.points])
    done = ["traced"] if decision.follow else ["named"] if decision.name and decision.at else []
    done += [f"placed {counted(count, 'point')} by hand on"] * bool(count)
    return f"{', and '.join(done)} " + (f"the {thing} {decision.name}" if decision.name else f"a {thing}")
