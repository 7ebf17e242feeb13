"""A check of names read from pixels: a family's lines step as their names do."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from beltpipe.specs.curves import Parameter
from beltpipe.specs.points import MemberPoints

# From one pair of neighbours to another, the step in value for a step in name may change by this factor.
MAX_RATE_RATIO = 2.5
# Within this factor, the steps leave no room for a wrong digit.
EVEN_RATE_RATIO = 1.1


def find_out_of_step(members: Sequence[MemberPoints], parameter: Parameter) -> MemberPoints | None:
    """The member whose name does not suit its place, as when 90 is read as 20."""
    if parameter.interpolation == "none" or _spread(members, parameter) <= MAX_RATE_RATIO:
        return None
    # Of three, any two agree. The name that is most unlike the others is then the likeliest to be wrong.
    usual = np.median([float(member.parameters[parameter.name]) for member in members])
    unlike = sorted(members, key=lambda member: -abs(float(member.parameters[parameter.name]) - usual))
    return min(unlike, key=lambda odd: _spread([one for one in members if one is not odd], parameter))


def are_in_step(members: Sequence[MemberPoints], parameter: Parameter) -> bool:
    """Whether the lines' places bear out all their names."""
    if parameter.interpolation == "none" or not 2 <= len(_rates(members, parameter)) == len(members) - 1:
        return False
    return _spread(members, parameter) <= EVEN_RATE_RATIO


def _spread(members: Sequence[MemberPoints], parameter: Parameter) -> float:
    """The greatest rate over the least. Infinite where they go different ways."""
    rates = _rates(members, parameter)
    if len(rates) < 2:
        return 1.0
    return max(map(abs, rates)) / min(map(abs, rates)) if min(rates) * max(rates) > 0 else np.inf


def _rates(members: Sequence[MemberPoints], parameter: Parameter) -> list[float]:
    """For each two neighbours that overlap, the step in value over the step in name."""
    scaled = np.log if parameter.interpolation == "log" else np.asarray
    rates = []
    for pair in pairwise(sorted(members, key=lambda member: float(member.parameters[parameter.name]))):
        lines = [np.array(sorted(point[:2] for point in member.points)) for member in pair]
        start, end = max(line[0, 0] for line in lines), min(line[-1, 0] for line in lines)
        values = [np.interp((start + end) / 2, *line.T) for line in lines]
        names = [float(member.parameters[parameter.name]) for member in pair]
        with np.errstate(all="ignore"):
            rate = np.diff(scaled(values))[0] / np.diff(scaled(names))[0]
        if start < end and np.isfinite(rate):
            rates.append(float(rate))
    return rates
