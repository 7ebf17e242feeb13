"""The outcome of reading one figure: its members or zones, doubts, faults and remarks."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from beltpipe.charts.doubts import is_about_name
from beltpipe.charts.model import Chart, Floats
from beltpipe.failures import DoubtedReading, DoubtKind, Failure
from beltpipe.figures.decisions import DecidedShape
from beltpipe.figures.failures import PageBox, explain_doubt, explain_hints, round_box
from beltpipe.figures.labels import parse_label, parse_zone_label
from beltpipe.figures.members import OrientedChart
from beltpipe.figures.search import FigureSearch
from beltpipe.page import boxes, polylines
from beltpipe.paths import Edition
from beltpipe.specs.curves import FigureSpec, Parameter, Value
from beltpipe.specs.figure_hints import FigureHint, ShapeDecision
from beltpipe.specs.points import MemberPoints
from beltpipe.specs.polygons import Polygon, ZoneChart
from beltpipe.specs.settled import Decision

# So that a doubt on a level line, or on a scale, has a box with an area.
MARGIN_PT = 3.0


class FigureDoubt(NamedTuple):
    """A doubt, the members or polygons that rest on the doubted reading, and a person's acceptance."""

    doubt: DoubtedReading
    feeds: Sequence[MemberPoints | Polygon]
    is_renamed: bool = False
    decision: Decision | None = None


@dataclass
class FigureResult:
    """With `unread`, what it holds is only as far as the reading got, and must not be used."""

    edition: Edition
    search: FigureSearch
    name: str
    figure: FigureSpec
    hint: FigureHint  # once a chart is found, with all its names bound to positions
    is_zones: bool
    chart: Chart | None = None
    place: PageBox | None = None  # the chart's frame, or else the likeliest drawing
    # By curve or zones: the chart that gives it, and which way round.
    readings: dict[str, OrientedChart] = field(default_factory=dict)
    members: dict[str, list[MemberPoints]] = field(default_factory=dict)
    zones: ZoneChart | None = None
    shapes: list[DecidedShape] = field(default_factory=list)
    unmatched: list[ShapeDecision] = field(default_factory=list)
    used: dict[DecidedShape, MemberPoints | Polygon] = field(default_factory=dict)
    doubted: list[FigureDoubt] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)  # the reasons why it gives nothing
    cures: list[str] = field(default_factory=list)  # the lines of the hint that would help
    remarks: list[str] = field(default_factory=list)

    @property
    def parameter(self) -> Parameter | None:
        """What tells its lines or zones apart. None for a figure of one line."""
        if self.is_zones:
            return self.search.specs.zones[self.figure.gives].naming
        return self.search.specs.curves[self.figure.curve or ""].left_by(self.figure.parameters)

    def parse_name(self, label: str) -> Value | None:
        """Return what a line's or zone's label stands for, or None if the spec does not know it."""
        if self.is_zones:
            return parse_zone_label(label, self.search.specs.zones[self.figure.gives], self.search.wordings)
        return parse_label(label, self.parameter, (), self.search.wordings) if self.parameter else ""

    def add_fault(self, reason: str, *cures: str) -> None:
        self.unread.append(reason)
        self.cures += cures

    def doubt_path(
        self, path: Floats, read: str, seen: Sequence[str], fed: MemberPoints | Polygon, renamed: bool = False
    ) -> None:
        """Record what was `seen` against a line, a side scale or a zone, if anything was."""
        kind: DoubtKind = "zone" if isinstance(fed, Polygon) else "series"
        if seen:
            box = round_box(boxes.grow(polylines.bounds(path), MARGIN_PT))
            doubt = DoubtedReading(kind, fed.source["page"], box, read, tuple(seen))
            self.doubted.append(FigureDoubt(doubt, [fed], renamed))

    def use(self, own: DecidedShape, fed: MemberPoints | Polygon, is_name_sure: bool = False) -> None:
        """Record what a line or zone gives, and the reader's doubts on it."""
        self.used[own] = fed
        seen = [doubt for doubt in own.shape.doubts if not (is_name_sure and is_about_name(doubt))]
        self.doubt_path(own.shape.path, own.shape.label, seen, fed, bool(own.decision and own.decision.name))

    @property
    def is_unsound(self) -> bool:
        """Whether nothing of it can be used yet."""
        return bool(self.unread) or any(d.doubt.kind == "chart" and not d.decision for d in self.doubted)

    def spare(self, supplied: Sequence[MemberPoints]) -> None:
        """Forget the doubts about lines whose place the supplied members take."""
        replaced = [member.parameters for member in supplied]
        self.doubted = [
            doubted
            for doubted in self.doubted
            if doubted.doubt.kind != "series"
            or any(isinstance(fed, MemberPoints) and fed.parameters not in replaced for fed in doubted.feeds)
        ]

    @property
    def failures(self) -> list[Failure]:
        """The doubts of a figure that is not read wait, since mending it may end them."""
        if not self.unread:
            return [self._report_doubt(each.doubt) for each in self.doubted if not each.decision]
        place, is_frame = self.place, self.chart or self.name in self.search.rivals
        region = place.region if place and is_frame else "[X0, TOP, X1, BOTTOM]"
        hint = [f"page = {place.page if place else 'N'}", f"region = {region}", *self.cures]
        message = "; and ".join(self.unread) + explain_hints(self.edition, self.name, self.figure, hint)
        return [self._report("figure", message, place)]

    def _report_doubt(self, doubt: DoubtedReading) -> Failure:
        failure = self._report("doubt", explain_doubt(self.edition, doubt), PageBox(doubt.page, doubt.bbox))
        column = doubt.kind if doubt.kind == "chart" else f"{doubt.kind} {doubt.read}".strip()
        return replace(failure, doubt=doubt, column=column, printed=doubt.read)

    def _report(self, rule: str, message: str, place: PageBox | None) -> Failure:
        message = f"{self.edition}, {f'page {place.page}, ' if place else ''}figure {self.name}: {message}"
        failure = Failure.of(self.edition, self.figure.gives, rule, message, key=self.name, figure=self.name)
        return replace(failure, page=place.page, bbox=round_box(place.bbox)) if place else failure
