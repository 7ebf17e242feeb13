"""The outcome of reading one figure: its members or zones, doubts, faults and remarks."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from beltpipe.charts.model import Chart
from beltpipe.failures import Failure
from beltpipe.figures import doubts
from beltpipe.figures.decisions import DecidedShape
from beltpipe.figures.failures import Fault, FigureFailures, PageBox
from beltpipe.figures.members import OrientedChart
from beltpipe.specs.figure_hints import FigureHint, ShapeDecision
from beltpipe.specs.points import MemberPoints
from beltpipe.specs.polygons import Polygon, ZoneChart


@dataclass
class FigureResult:
    """With `unread`, what it holds is only as far as the reading got, and must not be used."""

    reporter: FigureFailures
    chart: Chart | None = None
    # The chart's frame, or else the likeliest drawing.
    place: PageBox | None = None
    # By curve or zones: the chart that gives it, and which way round.
    readings: dict[str, OrientedChart] = field(default_factory=dict)
    members: dict[str, list[MemberPoints]] = field(default_factory=dict)
    zones: ZoneChart | None = None
    # The figure's hint with all its names bound to positions, and the lines or zones as it leaves them.
    hint: FigureHint = field(default_factory=FigureHint)
    is_zones: bool = False
    shapes: list[DecidedShape] = field(default_factory=list)
    unmatched: list[ShapeDecision] = field(default_factory=list)
    used: dict[DecidedShape, MemberPoints | Polygon] = field(default_factory=dict)
    doubted: list[doubts.FigureDoubt] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    unread: Failure | None = None

    @property
    def gives(self) -> list[MemberPoints | Polygon]:
        polygons = self.zones.polygons if self.zones else []
        return [*(member for own in self.members.values() for member in own), *polygons]

    @property
    def unsettled(self) -> list[doubts.FigureDoubt]:
        return [doubted for doubted in self.doubted if not doubted.decision]

    @property
    def is_unsound(self) -> bool:
        """Whether nothing of it can be used yet."""
        return bool(self.unread) or any(doubted.doubt.kind == "chart" for doubted in self.unsettled)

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
        return [self.unread] if self.unread else [self.reporter.doubted(d.doubt) for d in self.unsettled]
