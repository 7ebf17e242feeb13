"""The members that one chart gives: its lines by their labels, and its side scales by their headings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from beltpipe.charts.model import Axis, Series
from beltpipe.figures.labels import value_in
from beltpipe.figures.strokes import Reading, side_scale_member, traced_member
from beltpipe.page import boxes, polylines
from beltpipe.specs.curves import CurveSpec, Parameter, Value
from beltpipe.specs.figure_hints import FigureHint
from beltpipe.specs.phrases import Wordings
from beltpipe.specs.points import Member, tidy_number

# A line that runs level or upright for this share of its length shows how to read the chart.
GUIDE_SHARE = 0.95
MAX_GUIDE_SLOPE = 0.01
# A line shorter than this share of the longest is a pointer or a scrap, unless it has a label.
MIN_LINE_SHARE = 0.25
MAX_PIECE_OVERLAP = 0.03


class UnreadableFigureError(Exception):
    """Why a figure that was found gives no curve, and the lines of the hint that would help."""

    def __init__(self, reason: str, *hint: str) -> None:
        super().__init__(reason)
        self.hint = hint


@dataclass
class ChartReader:
    reading: Reading
    fixed: Mapping[str, Value]
    hint: FigureHint
    wordings: Wordings
    remarks: list[str] = field(default_factory=list)

    def lines(self, spec: CurveSpec) -> list[Member]:
        drawn = [series for series in self.reading.chart.series if not self._is_ignored(series)]
        drawn = [series for series in drawn if not _is_guide(series)] or drawn
        if not drawn:
            raise UnreadableFigureError("no line was found in it")
        parameter = self._free_parameter(spec)
        if parameter is None:
            return [traced_member(self.reading, self._only_line(drawn), dict(self.fixed))]
        groups: dict[Value | None, list[Series]] = {}
        for series in drawn:
            groups.setdefault(value_in(series.label, parameter, (), self.wordings), []).append(series)
        nameless = groups.pop(None, [])
        self._check_nameless([s for s in _long(drawn) if s in nameless], list(groups.values()), parameter)
        return [
            traced_member(self.reading, self._joined(pieces), {**self.fixed, parameter.name: value})
            for value, pieces in groups.items()
            if value is not None
        ]

    def side_scales(self, spec: CurveSpec) -> list[Member]:
        scales = sorted(
            (axis for axis in self.reading.chart.side_axes if axis.horizontal == self.reading.y.horizontal),
            key=self._distance_from_frame,
        )
        parameter = self._free_parameter(spec)
        values = self._scale_values(scales, parameter)
        headings = ", ".join(repr(scale.title) for scale in scales)
        cure = f'side_scales = [...]  # {len(scales)} from the frame outward, each a value or "ignore"'
        named = [value for value in values if value is not None]
        is_unaided = self.hint.side_scales is None
        if (
            len(values) != len(scales)
            or len(set(named)) < len(named)
            or (is_unaided and scales and not named)
        ):
            raise UnreadableFigureError(f"its side scales, headed {headings}, cannot be told apart", cure)
        members = []
        for scale, value in zip(scales, values, strict=True):
            if value is None:
                self.remarks += [f"the side scale headed {scale.title!r} was left out"] * is_unaided
                continue
            if scale.doubts:
                doubts = "; ".join(scale.doubts)
                raise UnreadableFigureError(
                    f"the side scale headed {scale.title!r} is in doubt: {doubts}", cure
                )
            own = {**self.fixed, parameter.name: value} if parameter else dict(self.fixed)
            member = side_scale_member(self.reading, scale, own)
            if fault := spec.y.fault_in(member.points[len(member.points) // 2].y):
                raise UnreadableFigureError(f"on the side scale headed {scale.title!r}, {fault}", cure)
            members.append(member)
        return members

    def _free_parameter(self, spec: CurveSpec) -> Parameter | None:
        return next((parameter for parameter in spec.parameters if parameter.name not in self.fixed), None)

    def _distance_from_frame(self, scale: Axis) -> float:
        return abs((scale.stands_at or 0) - boxes.centre(self.reading.chart.bbox)[scale.horizontal])

    def _scale_values(self, scales: Sequence[Axis], parameter: Parameter | None) -> list[Value | None]:
        if self.hint.side_scales == ():
            return [None] * len(scales)
        if self.hint.side_scales:
            return [None if given == "ignore" else tidy_number(given) for given in self.hint.side_scales]
        return [value_in(scale.title, parameter, (), self.wordings) if parameter else "" for scale in scales]

    def _only_line(self, drawn: Sequence[Series]) -> Series:
        chosen = [series for series in drawn if series.label in self.hint.labels]
        return self._joined(chosen or _long(drawn))

    def _check_nameless(
        self, nameless: Sequence[Series], named: Sequence[Sequence[Series]], parameter: Parameter
    ) -> None:
        """A family does without a line that has no name, as long as enough others have one.

        Not so without its outermost: every label may then have been taken for its neighbour's.
        """
        is_short = len(named) < (len(parameter.values) or 2)
        others = [series for pieces in named for series in pieces]
        is_suspect = len(named) != len(parameter.values) and any(
            self._is_outermost(series, others) for series in nameless if not _is_worded(series.label)
        )
        if not named or (nameless and is_short) or is_suspect:
            raise UnreadableFigureError(
                f"no label gives the {parameter.name} of {self._listed(nameless)}",
                self._labels_hint(nameless),
            )
        if nameless:
            self.remarks.append(
                f"left out, since no label gives its {parameter.name}: {self._listed(nameless)}. "
                f"To use it, add the hints page = {self.reading.chart.page} and {self._labels_hint(nameless)}"
            )

    def _is_ignored(self, series: Series) -> bool:
        return series.label in self.hint.labels and series.label.lower().startswith("ignore")

    def _is_outermost(self, line: Series, others: Sequence[Series]) -> bool:
        along = 0 if self.reading.x.horizontal else 1
        rises = [np.zeros(1)]
        for other in others:
            path = other.path[other.path[:, along].argsort()]
            beside = np.interp(line.path[:, along], path[:, along], path[:, 1 - along], np.nan, np.nan)
            rises.append(line.path[:, 1 - along] - beside)
        rise = np.concatenate(rises)
        return bool((rise > line.line_width).any() != (rise < -line.line_width).any())

    def _joined(self, pieces: Sequence[Series]) -> Series:
        """One line from pieces that follow each other, such as a solid part and a dashed one."""
        if len(pieces) == 1:
            return pieces[0]
        along = 0 if self.reading.x.horizontal else 1
        paths = [p.path if p.path[0, along] <= p.path[-1, along] else p.path[::-1] for p in pieces]
        paths.sort(key=lambda path: path[0, along])
        overlap = max(before[-1, along] - after[0, along] for before, after in pairwise(paths))
        if overlap > MAX_PIECE_OVERLAP * self.reading.frame or any(piece.gaps for piece in pieces):
            raise UnreadableFigureError(
                f"one line is expected where there are several: {self._listed(pieces)}",
                self._labels_hint(pieces),
                "ignore = [[X0, TOP, X1, BOTTOM]]  # or ignore_colours, for what is no curve",
            )
        paths[1:] = [after[after[:, along] >= before[-1, along]] for before, after in pairwise(paths)]
        gaps = tuple(np.cumsum([len(path) for path in paths[:-1]]).tolist())
        stroke = "; ".join(piece.stroke for piece in pieces)
        inferred = max(piece.inferred_share for piece in pieces)
        return replace(pieces[0], path=np.vstack(paths), gaps=gaps, stroke=stroke, inferred_share=inferred)

    def _middle(self, series: Series) -> str:
        point = series.points[len(series.points) // 2]
        across, up = point if self.reading.chart.x.horizontal else point[::-1]
        return f"[{float(f'{across:.4g}'):g}, {float(f'{up:.4g}'):g}]"

    def _listed(self, lines: Sequence[Series]) -> str:
        return ", ".join(
            f"the line through {self._middle(s)}" + (f" labelled {s.label!r}" if s.label else "")
            for s in lines
        )

    def _labels_hint(self, lines: Sequence[Series]) -> str:
        entries = (f'"VALUE {chr(65 + k % 26)}" = {self._middle(series)}' for k, series in enumerate(lines))
        return f"labels = {{ {', '.join(entries)} }}  # for VALUE put the line's, or ignore"


def _is_worded(label: str) -> bool:
    """Such a line, a limit say, is none of a family that goes by numbers."""
    return sum(map(str.isalpha, label)) > 2 and not any(map(str.isdigit, label))


def _long(lines: Sequence[Series]) -> list[Series]:
    lengths = [boxes.diagonal(polylines.bounds(series.path)) for series in lines]
    return [
        series
        for series, length in zip(lines, lengths, strict=True)
        if length >= MIN_LINE_SHARE * max(lengths)
    ]


def _is_guide(series: Series) -> bool:
    steps = np.abs(np.diff(series.path, axis=0))
    is_square = steps.min(axis=1) <= MAX_GUIDE_SLOPE * steps.max(axis=1)
    is_upright = is_square & (steps[:, 1] > steps[:, 0])
    # A level line with a label may be a real curve; one that turns a right angle is not.
    is_suspect = not series.label or steps[is_upright].sum() > (1 - GUIDE_SHARE) * steps.sum()
    return bool(is_suspect and steps[is_square].sum() >= GUIDE_SHARE * steps.sum())
