"""Match a chart's lines, by their labels, and its side scales, by their headings, to a curve's members."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from beltpipe.charts.doubts import is_about_name
from beltpipe.charts.model import Series
from beltpipe.figures.decisions import DecidedShape, LineOrZone
from beltpipe.figures.failures import count_shapes, format_naming_hint
from beltpipe.figures.labels import parse_label
from beltpipe.figures.members import OrientedChart, series_to_member, side_scale_to_member
from beltpipe.figures.placed import splice_stretches
from beltpipe.figures.result import FigureResult
from beltpipe.figures.spacing import are_in_step, find_out_of_step
from beltpipe.folders import cell_text
from beltpipe.page import boxes
from beltpipe.specs.curves import Parameter, Value
from beltpipe.specs.points import HAND_PLACED, MemberPoints, tidy_number

# Lines of one name may overlap along x by this share of the frame, and still be parts of one curve.
MAX_PART_OVERLAP = 0.03


def match_lines(result: FigureResult, curve: str, shapes: Sequence[DecidedShape]) -> list[MemberPoints]:
    """Return a member of the curve for each value of its parameter that the names of `shapes` give."""
    reading, fixed = result.readings[curve], result.figure.parameters
    parameter, kept = (
        result.search.specs.curves[curve].left_by(fixed),
        [s for s in shapes if not s.is_dropped],
    )
    if not kept:
        cure = 'lines = [{ name = "NAME", follow = [[X, Y], [X, Y]] }]  # positions on the page, along it'
        result.add_fault("no line was found in it", cure)
        return []
    groups: dict[Value | None, list[DecidedShape]] = defaultdict(list)
    is_chosen = any(own.decision and own.decision.name for own in kept)
    for own in kept:
        if parameter:
            groups[parse_label(own.shape.label, parameter, (), result.search.wordings)].append(own)
        elif own.is_wanted or not is_chosen:
            groups[""].append(own)
    nameless = [own.shape for own in groups.pop(None, [])]
    built = [
        (parts, replace(member, parameters=fixed | ({parameter.name: value} if parameter else {})))
        for value, parts in groups.items()
        if value is not None and (member := _build_member(result, reading, parts))
    ]
    members, are_names_sure = [member for _, member in built], len(kept) == 1 and not parameter
    if parameter:
        _check_nameless(result, reading, parameter, nameless, [*groups.values()])
        given = [member for parts, member in built if any(own.is_wanted for own in parts)]
        _check_steps(result, reading, members, parameter, given)
        # Two sure names fix the family's steps. A doubted one that fits them exactly is right.
        unsure = [
            s.shape.label for parts, _ in built for s in parts if any(map(is_about_name, s.shape.doubts))
        ]
        if are_names_sure := len(unsure) <= len(members) - 2 and are_in_step(members, parameter):
            result.remarks += [f"the name {n!r} is borne out by the steps between the lines" for n in unsure]
    for parts, member in built:
        for own in parts:
            result.used[own] = member
            if any(point.source_key != HAND_PLACED for point in member.points):
                result.use(own, member, are_names_sure)
    return members


def match_side_scales(result: FigureResult, curve: str, reading: OrientedChart) -> list[MemberPoints]:
    """Return a member of the curve for each side scale whose heading, or a hint, gives its parameter."""
    spec, fixed, given = result.search.specs.curves[curve], result.figure.parameters, result.hint.side_scales
    parameter, middle = spec.left_by(fixed), boxes.centre(reading.chart.bbox)[reading.y.horizontal]
    scales = [axis for axis in reading.chart.side_axes if axis.horizontal == reading.y.horizontal]
    scales.sort(key=lambda scale: abs((scale.stands_at or 0) - middle))
    values = [
        parse_label(s.title, parameter, (), result.search.wordings) if parameter else "" for s in scales
    ]
    if given is not None:
        values = [None if each == "ignore" else tidy_number(each) for each in given] or [None] * len(scales)
    cure = f'side_scales = [...]  # {len(scales)} from the frame outward, each a value or "ignore"'
    named = [value for value in values if value is not None]
    if len(values) != len(scales) or len(set(named)) < len(named) or (given is None and scales and not named):
        headings = ", ".join(repr(scale.title) for scale in scales)
        result.add_fault(f"its side scales, headed {headings}, cannot be told apart", cure)
        return []
    members = []
    for scale, value in zip(scales, values, strict=True):
        if value is None:
            result.remarks += [f"the side scale headed {scale.title!r} was left out"] * (given is None)
            continue
        member = side_scale_to_member(reading, scale, fixed | ({parameter.name: value} if parameter else {}))
        if fault := spec.y.fault_in(member.points[len(member.points) // 2].y):
            result.add_fault(f"on the side scale headed {scale.title!r}, {fault}", cure)
        _doubt_member(result, member, f"side scale {scale.title}".strip(), scale.doubts)
        members.append(member)
    if parameter and given is None:
        _check_steps(result, reading, members, parameter, [])
    return members


def _doubt_member(result: FigureResult, member: MemberPoints, read: str, seen: Sequence[str]) -> None:
    result.doubt_path(np.array([(p.source_x, p.source_y) for p in member.points]), read, seen, member)


def _check_steps(
    result: FigureResult,
    reading: OrientedChart,
    members: Sequence[MemberPoints],
    parameter: Parameter,
    given: Sequence[MemberPoints],
) -> None:
    """Doubt a name from a picture that is out of step with its family, unless a person has `given` it."""
    odd = find_out_of_step(members, parameter) if reading.chart.kind == "raster" else None
    if odd and odd not in given:
        names = ", ".join(sorted((cell_text(one.parameters[parameter.name]) for one in members), key=float))
        seen = f"the {parameter.name} was read as {names}, but the steps between those lines do not agree"
        _doubt_member(result, odd, cell_text(odd.parameters[parameter.name]), [seen])


def _build_member(
    result: FigureResult, reading: OrientedChart, parts: Sequence[DecidedShape]
) -> MemberPoints | None:
    """Convert the lines of one name, with the points placed on them. None if they run side by side."""
    read = [own.shape for own in parts if own.read and isinstance(own.shape, Series)]
    along = int(not reading.x.horizontal)
    paths = [line.path if line.path[0, along] <= line.path[-1, along] else line.path[::-1] for line in read]
    paths.sort(key=lambda path: path[0, along])
    if len(read) > 1:
        overlap = max(before[-1, along] - after[0, along] for before, after in pairwise(paths))
        if overlap > MAX_PART_OVERLAP * reading.frame or any(line.gaps for line in read):
            boxed = "ignore = [[X0, TOP, X1, BOTTOM]]  # or ignore_colours, for what is no curve"
            reason = f"one line is expected where there are {count_shapes(read, 'line')}"
            result.add_fault(reason, format_naming_hint("lines", read, reading.chart), boxed)
            return None
        paths[1:] = [after[after[:, along] >= before[-1, along]] for before, after in pairwise(paths)]
    member = series_to_member(reading, _concatenate(read, paths), {}, read) if read else None
    stretches = [stretch for own in parts if own.decision for stretch in own.decision.placed]
    return splice_stretches(member, reading, stretches) if stretches else member


def _concatenate(lines: Sequence[Series], paths: Sequence[np.ndarray]) -> Series:
    gaps = tuple(np.cumsum([len(path) for path in paths[:-1]]).tolist())
    stroke, inferred = "; ".join(line.stroke for line in lines), max(line.inferred_share for line in lines)
    whole = replace(lines[0], path=np.vstack(paths), gaps=gaps, stroke=stroke, inferred_share=inferred)
    return whole if gaps else lines[0]


def _check_nameless(
    result: FigureResult,
    reading: OrientedChart,
    parameter: Parameter,
    nameless: Sequence[LineOrZone],
    named: Sequence[Sequence[DecidedShape]],
) -> None:
    """A family does without a line that has no name, as long as enough others have one.

    Not so without its outermost: every label may then have been taken for its neighbour's.
    """
    others, along = [own.shape for parts in named for own in parts], int(not reading.x.horizontal)
    is_suspect = len(named) != len(parameter.values) and any(
        _is_outermost(line, others, along) for line in nameless if not _is_worded(line.label)
    )
    reason = f"no label gives the {parameter.name} of {count_shapes(nameless, 'line')}"
    cure = format_naming_hint("lines", nameless, reading.chart)
    if nameless and (len(named) < (len(parameter.values) or 2) or is_suspect):
        result.add_fault(reason, cure)
    elif nameless:
        page = reading.chart.page
        result.remarks.append(f"left out, since {reason}. To use it, add the hints page = {page} and {cure}")


def _is_outermost(line: LineOrZone, others: Sequence[LineOrZone], along: int) -> bool:
    """Whether all the other lines pass on one side of it. `along` is the coordinate in which they run."""
    paths = (other.path[other.path[:, along].argsort()] for other in others)
    beside = [np.interp(line.path[:, along], p[:, along], p[:, 1 - along], np.nan, np.nan) for p in paths]
    rise = line.path[:, 1 - along] - np.reshape(beside, (-1, len(line.path)))
    return bool((rise > line.line_width).any() != (rise < -line.line_width).any())


def _is_worded(label: str) -> bool:
    """Such a line, a limit say, is none of a family that goes by numbers."""
    return sum(map(str.isalpha, label)) > 2 and not any(map(str.isdigit, label))
