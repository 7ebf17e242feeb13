"""The members that one chart gives: its lines by their labels, and its side scales by their headings."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from beltpipe.charts.doubts import is_about_name
from beltpipe.charts.model import Axis, Series
from beltpipe.figures import doubts
from beltpipe.figures.decisions import DecidedShape
from beltpipe.figures.failures import Fault, describe_shape, format_naming_hint
from beltpipe.figures.labels import parse_label
from beltpipe.figures.members import OrientedChart, series_to_member, side_scale_to_member
from beltpipe.figures.placed import splice_stretches
from beltpipe.figures.result import FigureResult
from beltpipe.figures.spacing import are_in_step, find_out_of_step
from beltpipe.folders import cell_text
from beltpipe.page import boxes
from beltpipe.specs.curves import CurveSpec, Parameter, Value
from beltpipe.specs.figure_hints import FigureHint
from beltpipe.specs.phrases import Wordings
from beltpipe.specs.points import HAND_PLACED, MemberPoints, tidy_number

# A line shorter than this share of the longest is a pointer or a scrap, unless it has a label.
MIN_LINE_SHARE = 0.25
MAX_PIECE_OVERLAP = 0.03


@dataclass
class LineReader:
    reading: OrientedChart
    fixed: Mapping[str, Value]
    hint: FigureHint
    wordings: Wordings
    result: FigureResult  # takes the remarks, faults and doubts, and what each line is used as

    def lines(self, spec: CurveSpec, shapes: Sequence[DecidedShape]) -> list[MemberPoints]:
        """Return a member for each value of the parameter that the names of `shapes` give."""
        self._decided = {
            own.shape: own for own in shapes if isinstance(own.shape, Series) and not own.is_dropped
        }
        wanted = [series for series, own in self._decided.items() if own.is_wanted]
        drawn = list(self._decided)
        if not drawn:
            cure = 'lines = [{ name = "NAME", follow = [[X, Y], [X, Y]] }]  # positions on the page, along it'
            self.result.faults.append(Fault("no line was found in it", (cure,)))
            return []
        parameter = spec.left_by(self.fixed)
        if parameter is None:
            is_chosen = any(
                own.decision and own.decision.name for own in self._decided.values() if own.is_wanted
            )
            chosen = wanted if is_chosen else list(dict.fromkeys([*_drop_short(drawn), *wanted]))
            return self._build_member(chosen, dict(self.fixed))
        groups: dict[Value | None, list[Series]] = defaultdict(list)
        for series in drawn:
            groups[parse_label(series.label, parameter, (), self.wordings)].append(series)
        nameless = groups.pop(None, [])
        self._check_nameless(
            [line for line in _drop_short(drawn) if line in nameless], [*groups.values()], parameter
        )
        members = [
            member
            for value, pieces in groups.items()
            if value is not None
            for member in self._build_member(pieces, {**self.fixed, parameter.name: value})
        ]
        self._check_steps(
            members, parameter, [parse_label(s.label, parameter, (), self.wordings) for s in wanted]
        )
        self._confirm_names(members, parameter)
        return members

    def side_scales(self, spec: CurveSpec) -> list[MemberPoints]:
        scales = sorted(
            (axis for axis in self.reading.chart.side_axes if axis.horizontal == self.reading.y.horizontal),
            key=self._distance_from_frame,
        )
        parameter = spec.left_by(self.fixed)
        values = self._scale_values(scales, parameter)
        headings = ", ".join(repr(scale.title) for scale in scales)
        cure = (f'side_scales = [...]  # {len(scales)} from the frame outward, each a value or "ignore"',)
        named = [value for value in values if value is not None]
        is_unaided = self.hint.side_scales is None
        if (
            len(values) != len(scales)
            or len(set(named)) < len(named)
            or (is_unaided and scales and not named)
        ):
            self.result.faults.append(
                Fault(f"its side scales, headed {headings}, cannot be told apart", cure)
            )
            return []
        members = []
        for scale, value in zip(scales, values, strict=True):
            if value is None:
                self.result.remarks += [f"the side scale headed {scale.title!r} was left out"] * is_unaided
                continue
            own = {**self.fixed, parameter.name: value} if parameter else dict(self.fixed)
            member = side_scale_to_member(self.reading, scale, own)
            if fault := spec.y.fault_in(member.points[len(member.points) // 2].y):
                self.result.faults.append(Fault(f"on the side scale headed {scale.title!r}, {fault}", cure))
            self.result.doubted += doubts.doubt_member(
                member, self.reading.chart.page, f"side scale {scale.title}".strip(), scale.doubts
            )
            members.append(member)
        if parameter and is_unaided:
            self._check_steps(members, parameter, [])
        return members

    def _check_steps(
        self, members: Sequence[MemberPoints], parameter: Parameter, given: Sequence[Value | None]
    ) -> None:
        """`given` are the names that a person gave."""
        odd = find_out_of_step(members, parameter) if self.reading.chart.kind == "raster" else None
        if odd and (value := odd.parameters[parameter.name]) not in given:
            names = ", ".join(
                sorted((cell_text(one.parameters[parameter.name]) for one in members), key=float)
            )
            seen = f"the {parameter.name} was read as {names}, but the steps between those lines do not agree"
            self.result.doubted += doubts.doubt_member(
                odd, self.reading.chart.page, cell_text(value), (seen,)
            )

    def _confirm_names(self, members: Sequence[MemberPoints], parameter: Parameter) -> None:
        """Two sure names fix the family's steps. A doubted one that fits them exactly is right."""
        own = [
            each for each in self.result.doubted if any(fed is one for fed in each.feeds for one in members)
        ]
        unsure = [each for each in own if any(is_about_name(seen) for seen in each.doubt.seen)]
        if not 0 < len(unsure) <= len(members) - 2 or not are_in_step(members, parameter):
            return
        for each in unsure:
            self.result.remarks.append(
                f"the name {each.doubt.read!r} is borne out by the steps between the lines"
            )
            seen = tuple(seen for seen in each.doubt.seen if not is_about_name(seen))
            each.doubt = replace(each.doubt, seen=seen)
        self.result.doubted[:] = [each for each in self.result.doubted if each.doubt.seen]

    def _build_member(self, lines: Sequence[Series], parameters: dict[str, Value]) -> list[MemberPoints]:
        """Join the lines, and splice in the points placed on them. Empty if they are no single line."""
        decided = [self._decided[line] for line in lines]
        pieces = [line for line in lines if self._decided[line].read]
        line = self._concatenate(pieces) if pieces else None
        if pieces and not line:
            return []
        member = series_to_member(self.reading, line, parameters, pieces) if line else None
        stretches = [stretch for own in decided if own.decision for stretch in own.decision.placed]
        if stretches or member is None:
            member = replace(splice_stretches(member, self.reading, stretches), parameters=parameters)
        for own in decided:
            self.result.used[own] = member
            if any(point.source_key != HAND_PLACED for point in member.points):
                self.result.doubted += doubts.doubt_shape(own, self.reading.chart.page, member)
        return [member]

    def _distance_from_frame(self, scale: Axis) -> float:
        return abs((scale.stands_at or 0) - boxes.centre(self.reading.chart.bbox)[scale.horizontal])

    def _scale_values(self, scales: Sequence[Axis], parameter: Parameter | None) -> list[Value | None]:
        if self.hint.side_scales == ():
            return [None] * len(scales)
        if self.hint.side_scales:
            return [None if given == "ignore" else tidy_number(given) for given in self.hint.side_scales]
        return [
            parse_label(scale.title, parameter, (), self.wordings) if parameter else "" for scale in scales
        ]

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
            reason = f"no label gives the {parameter.name} of {self._describe(nameless) or 'any line'}"
            self.result.faults.append(Fault(reason, (self._labels_hint(nameless),)))
        elif nameless:
            self.result.remarks.append(
                f"left out, since no label gives its {parameter.name}: {self._describe(nameless)}. "
                f"To use it, add the hints page = {self.reading.chart.page} and {self._labels_hint(nameless)}"
            )

    def _is_outermost(self, line: Series, others: Sequence[Series]) -> bool:
        along = 0 if self.reading.x.horizontal else 1
        rises = [np.zeros(1)]
        for other in others:
            path = other.path[other.path[:, along].argsort()]
            beside = np.interp(line.path[:, along], path[:, along], path[:, 1 - along], np.nan, np.nan)
            rises.append(line.path[:, 1 - along] - beside)
        rise = np.concatenate(rises)
        return bool((rise > line.line_width).any() != (rise < -line.line_width).any())

    def _concatenate(self, pieces: Sequence[Series]) -> Series | None:
        """One line from pieces that follow each other, such as a solid part and a dashed one."""
        if len(pieces) == 1:
            return pieces[0]
        along = 0 if self.reading.x.horizontal else 1
        paths = [p.path if p.path[0, along] <= p.path[-1, along] else p.path[::-1] for p in pieces]
        paths.sort(key=lambda path: path[0, along])
        overlap = max(before[-1, along] - after[0, along] for before, after in pairwise(paths))
        if overlap > MAX_PIECE_OVERLAP * self.reading.frame or any(piece.gaps for piece in pieces):
            reason = f"one line is expected where there are several: {self._describe(pieces)}"
            boxed = "ignore = [[X0, TOP, X1, BOTTOM]]  # or ignore_colours, for what is no curve"
            self.result.faults.append(Fault(reason, (self._labels_hint(pieces), boxed)))
            return None
        paths[1:] = [after[after[:, along] >= before[-1, along]] for before, after in pairwise(paths)]
        gaps = tuple(np.cumsum([len(path) for path in paths[:-1]]).tolist())
        stroke = "; ".join(piece.stroke for piece in pieces)
        inferred = max(piece.inferred_share for piece in pieces)
        return replace(pieces[0], path=np.vstack(paths), gaps=gaps, stroke=stroke, inferred_share=inferred)

    def _describe(self, lines: Sequence[Series]) -> str:
        return ", ".join(describe_shape(series, self.reading.chart) for series in lines)

    def _labels_hint(self, lines: Sequence[Series]) -> str:
        return format_naming_hint("lines", lines, self.reading.chart)


def _is_worded(label: str) -> bool:
    """Such a line, a limit say, is none of a family that goes by numbers."""
    return sum(map(str.isalpha, label)) > 2 and not any(map(str.isdigit, label))


def _drop_short(lines: Sequence[Series]) -> list[Series]:
    lengths = [float(np.hypot(*np.ptp(series.path, axis=0))) for series in lines]
    return [
        series
        for series, length in zip(lines, lengths, strict=True)
        if length >= MIN_LINE_SHARE * max(lengths)
    ]
