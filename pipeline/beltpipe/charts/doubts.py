"""The kinds of doubt that the chart reader raises. Each doubt is a `page.doubts.Doubt`, with a box."""

from enum import StrEnum

from beltpipe.page.doubts import Doubt


class ChartDoubt(StrEnum):
    NAME = "name"  # a curve or zone may have another name, or has none
    SCALE = "scale"  # a curve may belong to another of the frame's scales
    ROLE = "role"  # a line may be no data, or a zone no zone
    AXIS = "axis"  # the calibration may be wrong
    INK = "ink"  # the result and the page's pixels disagree
    MISSING = "missing"  # something on the page has no curve or zone
    BORDER = "border"  # a zone's outline may be wrong


def is_about_name(doubt: str) -> bool:
    """Whether a name that a person gives settles the doubt."""
    return isinstance(doubt, Doubt) and doubt.kind is ChartDoubt.NAME
