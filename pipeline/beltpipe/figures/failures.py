"""Word the failures of a figure: where, what, and the hint that would help."""

from collections.abc import Sequence
from typing import NamedTuple

from beltpipe.charts.model import Chart
from beltpipe.failures import DoubtedReading
from beltpipe.figures.decisions import LineOrZone, choose_anchor
from beltpipe.page import boxes
from beltpipe.page.cache import sha256_of
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.curves import FigureSpec
from beltpipe.specs.figure_hints import hints_file
from beltpipe.specs.settled import how_to_settle
from beltpipe.views.spelling import counted

REGION_MARGIN_PT = 5
CALIBRATION_HINT = (
    'horizontal = { scale = "linear", at = [[POSITION, VALUE], [POSITION, VALUE]] }  # or "log"',
    'vertical = { scale = "linear", at = [[POSITION, VALUE], [POSITION, VALUE]] }',
)
_DOUBTED = {"chart": "the chart, read as {},", "series": "the line {!r}", "zone": "the zone {!r}"}


class PageBox(NamedTuple):
    page: int
    bbox: Box

    @property
    def region(self) -> list[int]:
        return [round(edge) for edge in boxes.grow(self.bbox, REGION_MARGIN_PT)]


def round_box(box: Box, decimals: int = 1) -> Box:
    x0, top, x1, bottom = (round(float(edge), decimals) for edge in box)
    return x0, top, x1, bottom


def count_shapes(shapes: Sequence[LineOrZone], thing: str) -> str:
    """Say how many lines or zones there are, with the labels that they have."""
    labels = ", ".join(repr(shape.label) for shape in shapes if shape.label)
    return counted(len(shapes), thing) + f" (labelled {labels})" * bool(labels)


def format_naming_hint(key: str, shapes: Sequence[LineOrZone], chart: Chart) -> str:
    """The line of `edition.toml` that would name these lines or zones."""
    entries = ", ".join(f'{{ at = {list(choose_anchor(shape, chart))}, name = "NAME" }}' for shape in shapes)
    return f"{key} = [{entries}]  # or drop = true"


def explain_hints(edition: Edition, name: str, figure: FigureSpec, hint: Sequence[str]) -> str:
    """The end of the message of a figure that gives nothing: the lines of its hint, and the other cures."""
    supplied = f"zones/{figure.zones}" if figure.zones else f"curves/{figure.curve}"
    return (
        f"\n  Mend it by clicking in `beltpipe review`, or add to {hints_file(edition)}:"
        + "".join(f"\n    {line}" for line in (f"[figures.{name}]", *dict.fromkeys(hint)))
        + f'\n  Or say there absent = true, or keep an earlier one by [carry_over] {name} = "EDITION", '
        f"or give its points in {edition.shown(edition.folder)}/{supplied}.csv. See docs/curves.md."
    )


def explain_doubt(edition: Edition, doubt: DoubtedReading) -> str:
    what = _DOUBTED[doubt.kind].format(doubt.read) if doubt.read else "its line"
    seen = "; ".join(each.rstrip(".") for each in doubt.seen)
    return f"{what} is in doubt: {seen}.\n  {how_to_settle(edition, sha256_of(edition.pdf), doubt)}"
