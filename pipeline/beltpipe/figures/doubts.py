"""The reader's doubts about what feeds the bundle, and what a person decided about them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from beltpipe.charts.model import Axis, Chart, Series, Zone
from beltpipe.failures import Doubt
from beltpipe.figures.complaints import Place
from beltpipe.page import boxes
from beltpipe.specs.points import Member
from beltpipe.specs.polygons import Polygon
from beltpipe.specs.settled import Decision

# So that a level line, or a scale, has a box with an area.
MARGIN_PT = 3.0


@dataclass
class Doubted:
    """A doubt, and what rests on the doubted reading."""

    doubt: Doubt
    feeds: Sequence[Member | Polygon]
    decision: Decision | None = None

    def accept(self, decision: Decision) -> None:
        """What rests on it records the decision, for the bundle."""
        self.decision = decision
        record: dict[str, Any] = {
            "kind": self.doubt.kind,
            "read": self.doubt.read,
            "seen": list(self.doubt.seen),
        }
        for fed in self.feeds:
            fed.source.setdefault("settled", []).append(record | {"by": decision.by, "note": decision.note})


def of_chart(chart: Chart, feeds: Sequence[Member | Polygon]) -> list[Doubted]:
    """A decision lapses when the scales are read otherwise."""
    read = "; ".join(_scale(axis) for axis in (chart.x, chart.y))
    return _doubted(
        Doubt("chart", chart.page, Place(chart.page, chart.bbox).rounded, read, chart.doubts), feeds
    )


def of_drawn(drawn: Series | Zone, page: int, fed: Member | Polygon) -> list[Doubted]:
    box = Place(page, boxes.grown(boxes.around(drawn.path.tolist()), MARGIN_PT)).rounded
    return _doubted(
        Doubt("zone" if isinstance(drawn, Zone) else "series", page, box, drawn.label, drawn.doubts), [fed]
    )


def of_side_scale(scale: Axis, page: int, member: Member) -> list[Doubted]:
    return of_member(member, page, f"side scale {scale.title}".strip(), scale.doubts)


def of_member(member: Member, page: int, read: str, seen: tuple[str, ...]) -> list[Doubted]:
    positions = [(point.source_x or 0, point.source_y or 0) for point in member.points]
    box = Place(page, boxes.grown(boxes.around(positions), MARGIN_PT)).rounded
    return _doubted(Doubt("series", page, box, read, seen), [member])


def _doubted(doubt: Doubt, feeds: Sequence[Member | Polygon]) -> list[Doubted]:
    return [Doubted(doubt, feeds)] if doubt.seen else []


def _scale(axis: Axis) -> str:
    low, high = (float(f"{end:.3g}") for end in axis.extent or sorted(value for _, value in axis.anchors))
    return f"{'horizontal' if axis.horizontal else 'vertical'} {axis.scale} {low:g} to {high:g}"
