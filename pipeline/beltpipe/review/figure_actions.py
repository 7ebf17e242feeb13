"""A person's actions on a figure. Each becomes a change of its hint, or is refused with the reason."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any, Literal

import numpy as np
import shapely

from beltdata.errors import InputError
from beltpipe.charts.model import Chart
from beltpipe.figures.decisions import MAX_MISS_PT, DecidedShape, choose_anchor
from beltpipe.figures.preview import preview
from beltpipe.page import boxes, polylines
from beltpipe.page.grid import Box
from beltpipe.paths import Edition
from beltpipe.review.editor import edit_file
from beltpipe.review.figures import x_runs_across
from beltpipe.review.hints import HintEditor
from beltpipe.review.pages import check_has_ink
from beltpipe.specs.curves import Along, CurveSpecs
from beltpipe.specs.figure_hints import Calibration, FigureHint, IgnoredBox, Pair, ShapeDecision, Stretch
from beltpipe.views.spelling import counted

# Corners of two zones that lie this close are one corner, which a drag moves in both.
SHARED_CORNER_PT = 1.5
# The page rounds the positions that it sends back.
SAME_POINT_PT = 0.05

# If another line or zone has the name: refuse, swap their names, or let both have it.
Taken = Literal["refuse", "swap", "share"]
# For each line or zone, the keys of its record to change. None stands for a shape that is new.
Changes = dict[DecidedShape | None, dict[str, Any]]


class NameTakenError(InputError):
    """Another line or zone has the name. The page then asks whether to swap or share it."""


def list_actions(
    edition: Edition, subject: str, do: str, page: int = 0, by: str = ""
) -> dict[str, Callable[..., str]]:
    """Each action returns a summary. Those on the drawing are refused on another page than the figure's."""
    own = FigureEditor(edition, subject, page, by)
    result, actions = (
        own.result,
        HintEditor(edition, subject, own.result.hint, by).actions | {"turn": own.turn},
    )
    if do not in actions and page != own.shown.page and (result.chart or result.hint.page):
        raise InputError(f"This figure is on page {own.shown.page}. Move it to page {page} first.")
    tools = own.name, own.drop, own.trace, own.place, own.calibrate, own.box, own.ignore, own.swap_axes
    move = own.move_corner if result.is_zones else own.move_point
    return actions | {tool.__name__: tool for tool in tools} | {"move": move, "side_scales": own.name_scales}


class FigureEditor:
    """Each step saves the hint and reads the figure again, as the build would."""

    def __init__(self, edition: Edition, name: str, page: int, by: str) -> None:
        self._edition, self._name, self._page, self._by = edition, name, page, by
        self._read()

    def turn(self) -> str:
        HintEditor(self._edition, self._name, FigureHint(), self._by).save(page=self._page)
        self._read()
        return f"Started afresh on page {self._page}"

    def name(self, shape: int, name: str = "", taken: Taken = "refuse") -> str:
        name, own = self._admit(name), self._choose(shape)
        others = self._free_name(name, taken, own, "" if own.is_dropped else own.shape.label)
        self._decide(others | {own: {"name": name, "drop": False}})
        return f"Named the {self._thing} {name}"

    def drop(self, shape: int) -> str:
        self._decide({self._choose(shape): {"drop": True}})
        return f"Dropped a {self._thing}"

    def trace(self, points: tuple[Pair, ...], name: str = "", taken: Taken = "refuse") -> str:
        if self.result.is_zones:
            raise InputError("A zone is not traced. Place its corners.")
        name, before = self._admit(name), self.result
        self._decide({None: {"name": name, "follow": self._check_points(points, 2)}})
        *others, record = self.result.hint.lines
        if any(record is each for each in self.result.unmatched):
            raise InputError("No line runs along those points. Click on the line itself, or place points.")
        # The record of a line that was traced over gives way, but its hand-placed points stay.
        lost = [each for each in self.result.unmatched if each not in before.unmatched]
        placed = tuple(stretch for each in lost if not each.drop for stretch in each.placed)
        self._save(
            lines=[*(e for e in others if e not in lost), record.model_copy(update={"placed": placed})]
        )
        traced = next(own for own in self.result.shapes if own.decision is self.result.hint.lines[-1])
        self._decide(self._free_name(name, taken, traced))
        return f"Traced {name}"

    def place(self, points: tuple[Pair, ...], name: str = "", taken: Taken = "refuse") -> str:
        name = self._admit(name)
        if self.result.is_zones:
            # A click beside a neighbour's corner is meant for that corner.
            known = [(x, y) for own in self.result.used for x, y in own.shape.path.round(2).tolist()]
            corners = [
                next((corner for corner in known if math.dist(corner, at) < MAX_MISS_PT), at)
                for at in self._check_points(points, 3)
            ]
            self._decide(self._free_name(name, taken, None) | {None: {"name": name, "corners": corners}})
        else:
            self._add_stretch(name, Stretch(points=self._check_points(points, 1), by=self._by))
        return f"Placed {counted(len(points), 'point')} by hand"

    def move_point(self, points: tuple[Pair, Pair], name: str = "") -> str:
        start, (end,) = points[0], self._check_points(points[1:], 1)
        for own in self.result.used:
            placed = list(own.decision.placed if own.decision else ())
            for k, old in enumerate(placed):
                moved = tuple(end if math.dist(at, start) < SAME_POINT_PT else at for at in old.points)
                if moved != old.points:
                    placed[k] = Stretch(points=moved, moved_from=(*old.moved_from, start), by=self._by)
                    self._decide({own: {"placed": placed}})
                    return "Moved a point by hand"
        self._add_stretch(self._admit(name), Stretch(points=(end,), moved_from=(start,), by=self._by))
        return "Moved a point by hand"

    def move_corner(self, points: tuple[Pair, Pair]) -> str:
        start, (end,) = points[0], self._check_points(points[1:], 1)
        changes: Changes = {}
        for own in (own for own in self.result.shapes if not own.is_dropped):
            corners = [(x, y) for x, y in own.shape.path.round(2).tolist()]
            sides = shapely.linestrings(np.stack([corners, np.roll(corners, -1, axis=0)], axis=1))
            if (is_touched := shapely.distance(sides, shapely.Point(start)) < SHARED_CORNER_PT).any():
                moved = [end if math.dist(corner, start) < SHARED_CORNER_PT else corner for corner in corners]
                if moved == corners:  # the corner stands on a side of this zone, which bends with it
                    moved.insert(is_touched.argmax() + 1, end)
                changes[own] = {"corners": list(dict.fromkeys(moved))}
        if not changes:
            raise InputError("No zone has a corner there.")
        self._decide(changes)
        return f"Moved a corner of {counted(len(changes), 'zone')}"

    def calibrate(self, axes: dict[Along, Calibration]) -> str:
        self._reread_with(**{str(along): axis for along, axis in axes.items()})
        return "Calibrated the axes" if len(axes) != 1 else f"Calibrated the {next(iter(axes))} axis"

    def box(self, box: Box) -> str:
        check_has_ink(self._edition, self._page, box)
        self._reread_with(region=box)
        return f"Chose the chart on page {self._page}"

    def ignore(self, box: Box) -> str:
        check_has_ink(self._edition, self._page, box)
        self._reread_with(ignore=[*self.result.hint.ignore, IgnoredBox(box=box, by=self._by)])
        return "Ignored a box"

    def swap_axes(self) -> str:
        self._save(x_axis="vertical" if x_runs_across(self.result) else "horizontal")
        return "Swapped the axes"

    def name_scales(self, name: str) -> str:
        self._save(
            side_scales=[word.rstrip(",").replace(",", ".") for word in name.replace(";", " ").split()]
        )
        return "Named the side scales"

    def _read(self) -> None:
        self.shown = preview(self._edition, self._name)
        self.result, self._thing = self.shown.result, "zone" if self.shown.result.is_zones else "line"

    def _save(self, **changes: Any) -> None:
        editor = HintEditor(self._edition, self._name, self.result.hint, self._by)
        editor.save(page=self._page, absent=None, **changes)
        self._read()

    def _admit(self, typed: str) -> str:
        """Return the name. One that is new is added to the spec's list, unless the spec rules it out."""
        result, parameter, name = self.result, self.result.parameter, typed.strip()
        if not parameter:
            return "line"
        value, is_number = result.parse_name(name), bool(re.fullmatch(r"\d+([.,]\d+)?", name))
        is_closed = parameter.unit or parameter.order or parameter.bounds or parameter.interpolation != "none"
        if not name or (is_closed and value is None):
            allowed = ", ".join(map(str, parameter.values)) or ("a number" if is_closed else "any text")
            raise InputError(f"“{name}” is no {parameter.name} of this figure. It can be {allowed}.")
        is_listed = value is not None and (is_number or result.search.wordings.equals([str(value)], name))
        if not (is_closed or is_listed):
            used = (result.parse_name(own.shape.label) for own in result.used)
            names = list(dict.fromkeys([*parameter.values, *used, name]))

            def add_name(data: dict[str, Any]) -> None:
                if result.is_zones:
                    data["zones"][result.figure.zones]["names"] = names
                for own in () if result.is_zones else data["curves"][result.figure.curve]["parameters"]:
                    own |= {"values": names} if own["name"] == parameter.name else {}

            edit_file(self._edition.specs / "curves.toml", CurveSpecs, add_name)
            self._read()
        return name

    @property
    def _chart(self) -> Chart:
        if self.result.chart is None:
            raise InputError("Calibrate the chart first.")
        return self.result.chart

    def _choose(self, shape: int) -> DecidedShape:
        """`shape` is the place of a line or zone in the figure's view."""
        if not 0 <= shape < len(self.result.shapes):
            raise InputError(f"The figure has no such {self._thing}.")
        return self.result.shapes[shape]

    def _check_points(self, points: tuple[Pair, ...], least: int) -> tuple[Pair, ...]:
        if len(set(points)) < least:
            raise InputError(f"That needs at least {counted(least, 'point')}.")
        if not boxes.encloses(boxes.grow(self._chart.bbox, MAX_MISS_PT), boxes.bound_points(points)):
            raise InputError("A point lies outside the chart's frame. If the frame is wrong, box the chart.")
        return points

    def _decide(self, changes: Changes) -> None:
        """Change the one record of each shape, or start it."""
        key = "areas" if self.result.is_zones else "lines"
        records = list(getattr(self.result.hint, key))
        for own, change in changes.items():
            old = own and own.decision
            start = dict(old) if old else {"at": choose_anchor(own.shape, self._chart)} if own else {}
            new = ShapeDecision.model_validate(start | change | {"by": self._by})
            if new.corners and not shapely.Polygon(new.corners).is_valid:
                raise InputError("The sides of the zone would cross.")
            records = [new if each is old else each for each in records] if old else [*records, new]
        self._save(**{key: records})

    def _find_named(self, name: str, shapes: Sequence[DecidedShape]) -> list[DecidedShape]:
        return [
            own for own in shapes if self.result.parse_name(own.shape.label) == self.result.parse_name(name)
        ]

    def _free_name(self, name: str, taken: Taken, taker: DecidedShape | None, old: str = "") -> Changes:
        """The changes that take the name from the others that have it, who get the taker's `old` one."""
        others = [own for own in self.result.shapes if own is not taker and not own.is_dropped]
        holders = [own for own in self._find_named(name, others) if self.result.parameter or own.is_wanted]
        if holders and taken == "refuse":
            raise NameTakenError(f"Another {self._thing} is named {name}.")
        old = "" if self.result.parse_name(old) in (None, self.result.parse_name(name)) else old
        return {
            own: {"name": old} if old or own.read else {"drop": True} for own in holders if taken == "swap"
        }

    def _add_stretch(self, name: str, stretch: Stretch) -> None:
        """Add it to the nearest line that is used under that name, or else draw a new line."""
        owners, where = (
            self._find_named(name, [*self.result.used]),
            np.array(stretch.moved_from or stretch.points),
        )
        own = min(owners, key=lambda s: polylines.distances_to_line(where, s.shape.path).min(), default=None)
        earlier = own.decision.placed if own and own.decision else ()
        self._decide({own: {"placed": (*earlier, stretch)} | ({} if own else {"name": name})})

    def _reread_with(self, **changes: Any) -> None:
        """Save a hint that changes the reading. A line that it shortens keeps its record."""
        paths = [(s.decision, s.shape.path) for s in self.result.shapes if s.decision and s.decision.at]
        self._save(**changes)
        records = list(self.result.hint.lines)
        for decision, path in (
            pair for pair in paths if pair[0] in self.result.unmatched and pair[0] in records
        ):
            free = (own.shape for own in self.result.shapes if not own.decision)
            rest = [s for s in free if polylines.distances_to_line(s.path, path).mean() < MAX_MISS_PT]
            if rest or "ignore" in changes:
                records.remove(decision)
                records += [
                    decision.model_copy(update={"at": choose_anchor(s, self._chart)}) for s in rest[:1]
                ]
        if records != list(self.result.hint.lines):
            self._save(lines=records)
