"""Turn the chart reader's doubts into those that a person settles, each with what rests on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from beltpipe.charts.model import Chart, Zone
from beltpipe.failures import DoubtedReading, DoubtKind
from beltpipe.figures.decisions import DecidedShape
from beltpipe.figures.failures import PageBox
from beltpipe.page import boxes
from beltpipe.specs.points import MemberPoints
from beltpipe.specs.polygons import Polygon
from beltpipe.specs.settled import Decision

# So that a level line, or a scale, has a box with an area.
MARGIN_PT = 3.0


@dataclass
class FigureDoubt:
    """A doubt, and the members or polygons that rest on the doubted reading."""

    doubt: DoubtedReading
    feeds: Sequence[MemberPoints | Polygon]
    is_renamed: bool = False
    decision: Decision | None = None

    def accept(self, decision: Decision) -> None:
        """Record the decision in the source of all that rests on it, for the bundle."""
        self.decision = decision
        record: dict[str, Any] = decision.model_dump(mode="json", exclude={"document", "corrected"})
        for fed in self.feeds:
            fed.source.setdefault("settled", []).append(record | {"seen": list(self.doubt.seen)})


def doubt_chart(chart: Chart, feeds: Sequence[MemberPoints | Polygon]) -> list[FigureDoubt]:
    """The doubt on a chart's calibration, if any. It names the scales, so other scales are asked anew."""
    scales = []
    for axis in (chart.x, chart.y):
        low, high = (float(f"{end:.3g}") for end in axis.extent or sorted(at for _, at in axis.anchors))
        scales.append(f"{'horizontal' if axis.horizontal else 'vertical'} {axis.scale} {low:g} to {high:g}")
    doubt = DoubtedReading(
        "chart", chart.page, PageBox(chart.page, chart.bbox).rounded, "; ".join(scales), chart.doubts
    )
    return [FigureDoubt(doubt, feeds)] if chart.doubts else []


def doubt_shape(decided: DecidedShape, page: int, fed: MemberPoints | Polygon) -> list[FigureDoubt]:
    """The doubt on a line or zone, if any."""
    shape, is_renamed = decided.shape, bool(decided.decision and decided.decision.name)
    kind: DoubtKind = "zone" if isinstance(shape, Zone) else "series"
    doubt = _around(kind, page, shape.path.tolist(), shape.label, shape.doubts)
    return [FigureDoubt(doubt, [fed], is_renamed)] if shape.doubts else []


def doubt_member(member: MemberPoints, page: int, read: str, seen: tuple[str, ...]) -> list[FigureDoubt]:
    """The doubt `seen` on a member as a whole, such as a side scale, if any."""
    positions = [(point.source_x or 0, point.source_y or 0) for point in member.points]
    return [FigureDoubt(_around("series", page, positions, read, seen), [member])] if seen else []


def _around(
    kind: DoubtKind, page: int, path: Sequence[Sequence[float]], read: str, seen: tuple[str, ...]
) -> DoubtedReading:
    return DoubtedReading(
        kind, page, PageBox(page, boxes.grow(boxes.bound_points(path), MARGIN_PT)).rounded, read, seen
    )
