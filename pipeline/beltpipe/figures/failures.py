"""Word the failures of a figure: where, what, and the hint that would help."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from beltpipe.charts.model import Chart, Zone
from beltpipe.failures import DoubtedReading, Failure
from beltpipe.figures.decisions import LineOrZone, choose_anchor
from beltpipe.page import boxes
from beltpipe.page.cache import sha256_of
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.specs.curves import FigureSpec
from beltpipe.specs.figure_hints import hints_file
from beltpipe.specs.settled import how_to_settle

REGION_MARGIN_PT = 5
CALIBRATION_HINT = (
    'horizontal = { scale = "linear", at = [[POSITION, VALUE], [POSITION, VALUE]] }  # or "log"',
    'vertical = { scale = "linear", at = [[POSITION, VALUE], [POSITION, VALUE]] }',
)
_DOUBTED = {"chart": "the chart, read as {}", "series": "the line {!r}", "zone": "the zone {!r}"}


@dataclass(frozen=True)
class Fault:
    """Why a figure gives no result, and the lines of the hint that would help."""

    reason: str
    hint: tuple[str, ...] = ()


@dataclass(frozen=True)
class PageBox:
    page: int
    bbox: Box

    @property
    def region(self) -> list[int]:
        return [round(edge) for edge in boxes.grow(self.bbox, REGION_MARGIN_PT)]

    @property
    def rounded(self) -> Box:
        x0, top, x1, bottom = (round(float(edge), 1) for edge in self.bbox)
        return x0, top, x1, bottom


def list_candidates(charts: Sequence[Chart]) -> str:
    return "".join(
        f"\n    page = {chart.page}, region = {PageBox(chart.page, chart.bbox).region}: "
        f"{chart.y.title!r} against {chart.x.title!r}"
        + "".join(
            f", {side} {lines[0][:60]!r}"
            for side, lines in (("under", chart.above), ("over", chart.below))
            if lines
        )
        for chart in charts
    )


def describe_shape(shape: LineOrZone, chart: Chart) -> str:
    what = "the zone around" if isinstance(shape, Zone) else "the line through"
    return f"{what} {list(choose_anchor(shape, chart))}" + f" labelled {shape.label!r}" * bool(shape.label)


def format_naming_hint(key: str, shapes: Sequence[LineOrZone], chart: Chart) -> str:
    """The line of `edition.toml` that would name these lines or zones."""
    entries = ", ".join(f'{{ at = {list(choose_anchor(shape, chart))}, name = "NAME" }}' for shape in shapes)
    return f"{key} = [{entries}]  # or drop = true"


@dataclass(frozen=True)
class FigureFailures:
    edition: Edition
    name: str
    figure: FigureSpec

    def unread(self, faults: Sequence[Fault], place: PageBox | None, is_frame: bool = True) -> Failure:
        """The failure of a figure that gives nothing. Unless `is_frame`, the place is only a guess."""
        where = [f"page = {place.page if place else 'N'}"]
        where.append(f"region = {place.region if place and is_frame else '[X0, TOP, X1, BOTTOM]'}")
        hint = dict.fromkeys(line for fault in faults for line in fault.hint)
        supplied = f"zones/{self.figure.zones}" if self.figure.zones else f"curves/{self.figure.curve}"
        lines = [
            "; and ".join(fault.reason for fault in faults),
            f"  Mend it by clicking in `beltpipe review`, or add to {hints_file(self.edition)}:",
            *(f"    {line}" for line in (f"[figures.{self.name}]", *where, *hint)),
            f'  Or say there absent = true, or keep an earlier one by [carry_over] {self.name} = "EDITION", '
            f"or give its points in {self.edition.shown(self.edition.folder)}/{supplied}.csv. "
            "See docs/curves.md.",
        ]
        return self._failure("figure", "\n".join(lines), place)

    def doubted(self, doubt: DoubtedReading) -> Failure:
        what = _DOUBTED[doubt.kind].format(doubt.read) if doubt.read else "its line"
        cure = how_to_settle(self.edition, sha256_of(self.edition.pdf), doubt)
        message = f"{what}, is in doubt: " if doubt.kind == "chart" else f"{what} is in doubt: "
        message += f"{'; '.join(seen.rstrip('.') for seen in doubt.seen)}.\n  {cure}"
        failure = self._failure("doubt", message, PageBox(doubt.page, doubt.bbox))
        column = doubt.kind if doubt.kind == "chart" else f"{doubt.kind} {doubt.read}".strip()
        return replace(failure, doubt=doubt, column=column, printed=doubt.read)

    def _failure(self, rule: str, message: str, place: PageBox | None) -> Failure:
        edition = self.edition
        return Failure(
            rule,
            f"{edition}, {f'page {place.page}, ' if place else ''}figure {self.name}: {message}",
            edition.catalogue,
            edition.resource(self.figure.gives),
            key=self.name,
            edition=edition.label,
            page=place.page if place else None,
            bbox=place.rounded if place else None,
            figure=self.name,
        )
