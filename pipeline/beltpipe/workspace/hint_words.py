"""An edition's hints in words, for the workbench to list and the release to record."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from beltpipe.specs.edition import TableHint
from beltpipe.specs.figure_hints import FigureHint
from beltpipe.views.spelling import counted

_DEEDS = {"choose": "chose", "pass_over": "passed over", "point_at": "pointed at", "take": "took"}


class Deed(NamedTuple):
    """`key`, and `entry` within it, are where the hint says so."""

    what: str
    key: str
    entry: str | int | None = None


def table_deeds(given: dict[str, Any]) -> Iterator[Deed]:
    hint = TableHint.model_validate(given)
    if hint.pages:
        yield Deed(f"looked only on pages {', '.join(map(str, hint.pages))}", "pages")
    for k, name in enumerate(hint.ignore):
        yield Deed(f"passed over {name}", "ignore", k)
    for k, part in enumerate(hint.parts):
        keys = "".join(f", {column} {value}" for column, value in part.keys.items())
        yield Deed(f"{_DEEDS[part.action]} a table on page {part.page}{keys}", "parts", k)


def figure_deeds(given: dict[str, Any]) -> Iterator[Deed]:
    hint = FigureHint.model_validate(given)
    if hint.absent:
        yield Deed("said that it is not printed", "absent")
    if hint.region:
        yield Deed(f"boxed the chart on page {hint.page}", "region")
    for along, axis in (("horizontal", hint.horizontal), ("vertical", hint.vertical)):
        if axis:
            values = " and ".join(f"{value:g}" for _, value in axis.at)
            yield Deed(f"calibrated the {along} axis at {values}, {axis.scale}", along)
    if hint.x_axis:
        yield Deed(f"put x on the {hint.x_axis} axis", "x_axis")
    if hint.side_scales is not None:
        yield Deed("named the side scales", "side_scales")
    for key, thing, names in (("labels", "line", hint.labels), ("zones", "zone", hint.zones)):
        for name in sorted(names):
            is_dropped = name.lower().startswith("ignore")
            yield Deed(f"dropped a {thing}" if is_dropped else f"named the {thing} {name}", key, name)
    for name in hint.follow:
        yield Deed(f"traced {name}", "follow", name)
    for k, placed in enumerate(hint.placed):
        owner = placed.line or placed.zone or "the line"
        yield Deed(f"placed {counted(len(placed.points), 'point')} by hand on {owner}", "placed", k)
    for k in range(len(hint.ignore)):
        yield Deed("ignored a box", "ignore", k)
    for k, colour in enumerate(hint.ignore_colours):
        yield Deed(f"ignored the colour {colour}", "ignore_colours", k)


DEEDS = {"tables": table_deeds, "figures": figure_deeds}
