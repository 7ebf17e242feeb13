"""A person's actions on a figure. Each becomes a change of its hint, or is refused with the reason."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from beltdata.errors import InputError
from beltpipe.charts.model import Chart
from beltpipe.figures.decisions import MAX_MISS_PT, DecidedShape, choose_anchor
from beltpipe.figures.preview import preview
from beltpipe.figures.reading import make_label_parser
from beltpipe.page import boxes, polylines
from beltpipe.paths import Edition
from beltpipe.review.figures import naming_of, x_runs_across
from beltpipe.review.hints import HintAction, apply_common_action, save_hint
from beltpipe.review.pages import check_has_ink
from beltpipe.specs.figure_hints import FigureHint, IgnoredBox, Pair, ShapeDecision, Stretch
from beltpipe.views.spelling import counted

# Corners of two zones that lie this close are one corner, which a drag moves in both.
SHARED_CORNER_PT = 1.5
# The page rounds the positions that it sends back.
SAME_POINT_PT = 0.05


class NameTakenError(InputError):
    """Another line or zone has the name. The page then asks whether to swap or share it."""


class FigureEditor:
    """Applies one action. Each step saves the hint and reads the figure again, as the build would."""

    def __init__(self, edition: Edition, name: str, action: HintAction) -> None:
        self._edition, self._name, self._action = edition, name, action
        self._read()

    def apply(self) -> str:
        """Write the action's hint, and return a summary. Raises `InputError` if it cannot be applied."""
        action, hint = self._action, self._result.hint
        steps: dict[str, Callable[[], str]] = {
            "name": self._give_name,
            "drop": self._drop,
            "trace": self._trace,
            "place": self._place,
            "move": self._move_corner if self._result.is_zones else self._move_point,
            "calibrate": self._calibrate,
            "box": self._box,
            "ignore": self._ignore,
            "swap_axes": self._swap_axes,
            "side_scales": self._name_side_scales,
        }
        if action.do == "turn":
            save_hint(self._edition, self._name, FigureHint(), action.by, page=action.page)
            self._read()
            return f"Started afresh on page {action.page}"
        if action.do not in steps:
            return apply_common_action(self._edition, self._name, hint, action)
        if action.page != self._shown.page and (self._result.chart or hint.page):
            raise InputError(
                f"This figure is on page {self._shown.page}. Move it to page {action.page} first."
            )
        return steps[action.do]()

    def _read(self) -> None:
        self._shown = preview(self._edition, self._name)
        self._result, self._thing = self._shown.result, "zone" if self._shown.result.is_zones else "line"
        self._key = "areas" if self._result.is_zones else "lines"
        self._meaning = make_label_parser(self._shown.search, self._name, self._result.is_zones)

    def _save(self, **changes: Any) -> None:
        action = self._action
        save_hint(
            self._edition, self._name, self._result.hint, action.by, page=action.page, absent=None, **changes
        )
        self._read()

    @property
    def _chart(self) -> Chart:
        if self._result.chart is None:
            raise InputError("Calibrate the chart first.")
        return self._result.chart

    @property
    def _chosen(self) -> DecidedShape:
        if not 0 <= self._action.shape < len(self._result.shapes):
            raise InputError(f"The figure has no such {self._thing}.")
        return self._result.shapes[self._action.shape]

    def _points(self, least: int) -> tuple[Pair, ...]:
        points, frame = self._action.points, boxes.grow(self._chart.bbox, MAX_MISS_PT)
        if len(set(points)) < least:
            raise InputError(f"That needs at least {counted(least, 'point')}.")
        if not all(boxes.holds(frame, point) for point in points):
            raise InputError("A point lies outside the chart's frame. If the frame is wrong, box the chart.")
        return points

    def _decide(self, changes: dict[DecidedShape | None, dict[str, Any]]) -> None:
        """Change the one record of each shape, or start it. None stands for a shape that is new."""
        records = list(getattr(self._result.hint, self._key))
        for own, change in changes.items():
            old = own and own.decision
            start = dict(old) if old else {"at": choose_anchor(own.shape, self._chart)} if own else {}
            new = ShapeDecision.model_validate(start | change | {"by": self._action.by})
            if new.corners and not shapely.Polygon(new.corners).is_valid:
                raise InputError("The sides of the zone would cross.")
            records = [new if each is old else each for each in records] if old else [*records, new]
        self._save(**{self._key: records})

    def _checked_name(self) -> str:
        (what, values), name = naming_of(self._shown, self._name), self._action.name.strip()
        if what and self._meaning(name) is None:
            allowed = ", ".join(values) or ("any text" if self._result.is_zones else "a number")
            raise InputError(f"“{name}” is no {what} of this figure. It can be {allowed}.")
        return name if what else "line"

    def _holders(self, name: str, but: DecidedShape | None = None) -> list[DecidedShape]:
        """The other shapes that are used under that name."""
        others = (own for own in self._result.shapes if own is not but and not own.is_dropped)
        if naming_of(self._shown, self._name)[0]:
            return [own for own in others if self._meaning(own.shape.label) == self._meaning(name)]
        return [own for own in others if own.is_wanted]

    def _free_name(
        self, name: str, taker: DecidedShape | None, old: str = ""
    ) -> dict[DecidedShape | None, dict[str, Any]]:
        """The changes that take the name from its holders, who get the taker's `old` one."""
        holders = self._holders(name, taker)
        if holders and self._action.taken == "refuse":
            raise NameTakenError(f"Another {self._thing} is named {name}.")
        old = old if self._meaning(old) not in (None, self._meaning(name)) else ""
        swapped = holders if self._action.taken == "swap" else []
        return {own: {"name": old} if old or own.read else {"drop": True} for own in swapped}

    def _give_name(self) -> str:
        own, name = self._chosen, self._checked_name()
        others = self._free_name(name, own, "" if own.is_dropped else own.shape.label)
        self._decide(others | {own: {"name": name, "drop": False}})
        return f"Named the {self._thing} {name}"

    def _drop(self) -> str:
        self._decide({self._chosen: {"drop": True}})
        return f"Dropped a {self._thing}"

    def _trace(self) -> str:
        if self._result.is_zones:
            raise InputError("A zone is not traced. Place its corners.")
        points, name, before = self._points(2), self._checked_name(), self._result
        self._decide({None: {"name": name, "follow": points}})
        record = self._result.hint.lines[-1]
        if not any(own.decision is record for own in self._result.shapes):
            raise InputError("No line runs along those points. Click on the line itself, or place points.")
        # The record of a line that was traced over gives way, but its hand-placed points stay.
        lost = [each for each in self._result.unmatched if each not in before.unmatched]
        placed = tuple(stretch for each in lost if not each.drop for stretch in each.placed)
        kept = [each for each in self._result.hint.lines[:-1] if each not in lost]
        self._save(lines=[*kept, record.model_copy(update={"placed": placed})])
        traced = next(own for own in self._result.shapes if own.decision is self._result.hint.lines[-1])
        self._decide(self._free_name(name, traced))
        return f"Traced {name}"

    def _place(self) -> str:
        name = self._checked_name()
        if self._result.is_zones:
            # A click beside a neighbour's corner is meant for that corner.
            known = [(x, y) for own in self._result.used for x, y in own.shape.path.round(2).tolist()]
            near = (
                [corner for corner in known if math.dist(corner, at) < MAX_MISS_PT] or [at]
                for at in self._points(3)
            )
            points = tuple(corners[0] for corners in near)
            self._decide(self._free_name(name, None) | {None: {"name": name, "corners": points}})
        else:
            points = self._points(1)
            self._add_stretch(name, Stretch(points=points, by=self._action.by))
        return f"Placed {counted(len(points), 'point')} by hand"

    def _add_stretch(self, name: str, stretch: Stretch) -> None:
        """Add it to the nearest line that is used under that name, or else draw a new line."""
        used = [own for own in self._result.shapes if own in self._result.used]
        owners = [own for own in used if self._meaning(own.shape.label) == self._meaning(name)]
        where = np.array(stretch.moved_from or stretch.points)
        own = min(
            owners, key=lambda own: polylines.distances_to_line(where, own.shape.path).min(), default=None
        )
        earlier = own.decision.placed if own and own.decision else ()
        self._decide({own: {"placed": (*earlier, stretch)} | ({} if own else {"name": name})})

    def _dragged(self) -> tuple[Pair, Pair]:
        if len(self._action.points) != 2:
            raise InputError("A drag has two points.")
        start, end = self._action.points
        self._action = self._action.model_copy(update={"points": (end,)})
        return start, self._points(1)[0]

    def _move_point(self) -> str:
        (start, end), by = self._dragged(), self._action.by
        for own in (own for own in self._result.used if own.decision):
            placed = list(own.decision.placed if own.decision else ())
            for k, old in enumerate(placed):
                points = tuple(end if math.dist(at, start) < SAME_POINT_PT else at for at in old.points)
                if points != old.points:
                    placed[k] = Stretch(points=points, moved_from=(*old.moved_from, start), by=by)
                    self._decide({own: {"placed": placed}})
                    return "Moved a point by hand"
        self._add_stretch(self._checked_name(), Stretch(points=(end,), moved_from=(start,), by=by))
        return "Moved a point by hand"

    def _move_corner(self) -> str:
        start, end = self._dragged()
        changes: dict[DecidedShape | None, dict[str, Any]] = {}
        for own in (own for own in self._result.shapes if not own.is_dropped):
            corners = [(x, y) for x, y in own.shape.path.round(2).tolist()]
            moved = [end if math.dist(corner, start) < SHARED_CORNER_PT else corner for corner in corners]
            sides = [
                shapely.LineString(side) for side in zip(corners, corners[1:] + corners[:1], strict=True)
            ]
            touched = [
                k for k, side in enumerate(sides) if side.distance(shapely.Point(start)) < SHARED_CORNER_PT
            ]
            if moved == corners and touched:  # the corner stands on a side of this zone, which bends with it
                moved.insert(touched[0] + 1, end)
            if touched:
                changes[own] = {"corners": list(dict.fromkeys(moved))}
        if not changes:
            raise InputError("No zone has a corner there.")
        self._decide(changes)
        return f"Moved a corner of {counted(len(changes), 'zone')}"

    def _calibrate(self) -> str:
        axes = self._action.axes
        self._reread_with(**{str(along): axis for along, axis in axes.items()})
        return "Calibrated the axes" if len(axes) != 1 else f"Calibrated the {next(iter(axes))} axis"

    def _box(self) -> str:
        check_has_ink(self._edition, self._action.page, self._action.box)
        self._reread_with(region=self._action.box)
        return f"Chose the chart on page {self._action.page}"

    def _ignore(self) -> str:
        action = self._action
        check_has_ink(self._edition, action.page, action.box)
        self._reread_with(ignore=[*self._result.hint.ignore, IgnoredBox(box=action.box, by=action.by)])
        return "Ignored a box"

    def _reread_with(self, **changes: Any) -> None:
        """Save a hint that changes the reading. A line that it shortens keeps its record."""
        paths = [
            (own.decision, own.shape.path) for own in self._result.shapes if own.decision and own.decision.at
        ]
        self._save(**changes)
        records = list(self._result.hint.lines)
        for decision, path in paths if self._result.chart and not self._result.is_zones else ():
            if decision in self._result.unmatched:
                free = (own.shape for own in self._result.shapes if not own.decision)
                rest = [s for s in free if polylines.distances_to_line(s.path, path).mean() < MAX_MISS_PT]
                if rest or "ignore" in changes:
                    records.remove(decision)
                    records += [
                        decision.model_copy(update={"at": choose_anchor(s, self._chart)}) for s in rest[:1]
                    ]
        if records != list(self._result.hint.lines):
            self._save(lines=records)

    def _swap_axes(self) -> str:
        self._save(x_axis="vertical" if x_runs_across(self._shown, self._name) else "horizontal")
        return "Swapped the axes"

    def _name_side_scales(self) -> str:
        words = self._action.name.replace(";", " ").split()
        self._save(side_scales=[word.removesuffix(",").replace(",", ".") for word in words])
        return "Named the side scales"
