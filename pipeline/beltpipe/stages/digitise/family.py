"""Putting members from one source in the place of those from another."""

from collections.abc import Mapping, Sequence
from itertools import product

from beltpipe.specs.curves import CurveSpec, Value
from beltpipe.specs.points import Member, in_order


def within(member: Member, parameters: Mapping[str, Value]) -> bool:
    return all(member.parameters.get(name) == value for name, value in parameters.items())


def replacing_all(old: Sequence[Member], new: Sequence[Member], scope: Mapping[str, Value]) -> list[Member]:
    """For a figure, which is the whole truth about its part of a curve."""
    return [member for member in old if not (new and within(member, scope))] + list(new)


def replacing_covered(old: Sequence[Member], new: Sequence[Member], spec: CurveSpec) -> list[Member]:
    """For supplied points. They also cover a law's members between them, which would spoil the grade."""

    def is_covered(member: Member) -> bool:
        if spec.interpolated is None or member.source.get("kind") != "law":
            return any(member.parameters == other.parameters for other in new)
        name = spec.interpolated.name
        rest = {key: value for key, value in member.parameters.items() if key != name}
        levels = [float(other.parameters[name]) for other in new if within(other, rest)]
        return bool(levels) and min(levels) <= float(member.parameters[name]) <= max(levels)

    return [member for member in old if not is_covered(member)] + list(new)


def completed(members: Sequence[Member], spec: CurveSpec) -> list[Member]:
    """In the order of their parameters, with a missing member for each that is expected but absent."""
    listed = [parameter for parameter in spec.parameters if parameter.values]
    whole = list(members)
    for values in product(*(parameter.values for parameter in listed)):
        expected = {parameter.name: value for parameter, value in zip(listed, values, strict=True)}
        if not any(within(member, expected) for member in members):
            whole.append(Member(expected, "missing", spec.missing))
    return in_order(whole, spec)
