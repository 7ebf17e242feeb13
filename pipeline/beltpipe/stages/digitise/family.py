"""Replace a curve's members from one source by those from another."""

from collections.abc import Mapping, Sequence
from itertools import product

from beltpipe.specs.curves import CurveSpec, Value
from beltpipe.specs.points import MemberPoints, sort_members


def select(members: Sequence[MemberPoints], parameters: Mapping[str, Value]) -> list[MemberPoints]:
    return [member for member in members if parameters.items() <= member.parameters.items()]


def replace_all(
    old: Sequence[MemberPoints], new: Sequence[MemberPoints], scope: Mapping[str, Value]
) -> list[MemberPoints]:
    """Replace every member in `scope`, since a figure is the whole truth about its part of a curve."""
    return [member for member in old if not (new and select([member], scope))] + list(new)


def replace_covered(
    old: Sequence[MemberPoints], new: Sequence[MemberPoints], spec: CurveSpec
) -> list[MemberPoints]:
    """Replace the members that supplied points name, and a law's members between those."""

    def is_covered(member: MemberPoints) -> bool:
        if spec.interpolated is None or member.source.get("kind") != "law":
            return any(member.parameters == other.parameters for other in new)
        name = spec.interpolated.name
        rest = {key: value for key, value in member.parameters.items() if key != name}
        levels = [float(other.parameters[name]) for other in select(new, rest)]
        return bool(levels) and min(levels) <= float(member.parameters[name]) <= max(levels)

    return [member for member in old if not is_covered(member)] + list(new)


def add_missing_members(members: Sequence[MemberPoints], spec: CurveSpec) -> list[MemberPoints]:
    """Sort the members by their parameters, and add a missing one for each that is expected but absent."""
    listed = [parameter for parameter in spec.parameters if parameter.values]
    whole = list(members)
    for values in product(*(parameter.values for parameter in listed)):
        expected = {parameter.name: value for parameter, value in zip(listed, values, strict=True)}
        if not select(members, expected):
            whole.append(MemberPoints(expected, "missing", spec.missing))
    return sort_members(whole, spec)
