"""A calibration file: two known positions an axis."""

import json
import math
from itertools import pairwise
from pathlib import Path
from typing import Any

from beltdata.errors import InputError
from beltdata.text.delimited import read_text
from beltpipe.charts.model import Anchor, Axis, Scale

_SCALES: dict[str, Scale] = {
    "linear": "linear",
    "lin": "linear",
    "log": "log",
    "logarithmic": "log",
    "log10": "log",
}
_EXAMPLE = '"calibration": {"x": [[72.0, 10], [410.5, 1000]], "y": [[300.2, 0], [55.0, 80]]}'


def read_calibration(path: Path) -> tuple[Axis | None, Axis | None]:
    """The x and y axes. One may be left out, to be read from its labels."""
    try:
        content = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: this is not JSON ({error.msg}). Correct it."
        ) from None
    except RecursionError:
        raise InputError(
            f"{path}: this is nested too deeply to be a calibration. Write {_EXAMPLE}."
        ) from None
    content = _table(content)
    known = _table(content.get("calibration"))
    if "x" not in known and "y" not in known:
        raise InputError(f"{path}: there is no calibration of x or y. Add, for example, {_EXAMPLE}.")
    turned = (
        _table(content.get("x")).get("horizontal") is False
        or _table(content.get("y")).get("horizontal") is True
    )
    x, y = (
        _axis(f"{path}, axis {name}", known[name], _table(content.get(name)), (name == "x") != turned)
        if name in known
        else None
        for name in "xy"
    )
    return x, y


def _table(value: object) -> dict[str, Any]:
    return {key.strip().lower(): item for key, item in value.items()} if isinstance(value, dict) else {}


def _axis(place: str, pairs: Any, options: dict[str, Any], horizontal: bool) -> Axis:
    # Two points fit either scale, so a default could be wrong with nothing to show it.
    is_uneven = str(options.get("scale")).strip().lower() == "uneven"
    stated = options.get("between", "linear") if is_uneven else options.get("scale")
    scale = _SCALES.get(str(stated).strip().lower())
    if not scale:
        raise InputError(
            f'{place}: the scale must be stated, as {{"scale": "linear"}} or {{"scale": "log"}}.'
        )
    try:
        start, *inner, end = (_anchor(pair) for pair in pairs)
        if inner and not is_uneven:
            raise ValueError(pairs)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{place}: give two pairs of a position and its value, as in {_EXAMPLE}.") from None
    if abs(start[0] - end[0]) < 1 or start[1] == end[1]:
        raise InputError(
            f"{place}: the two positions must differ, and so must their values. Take two ticks far apart."
        )
    if scale == "log" and min(value for _, value in (start, *inner, end)) <= 0:
        raise InputError(f"{place}: a log scale has only values above 0. Correct the values or the scale.")
    marks = tuple(sorted((start, *inner, end))) if inner else ()
    if any((b - a) * (q - p) * (marks[-1][1] - marks[0][1]) <= 0 for (a, p), (b, q) in pairwise(marks)):
        raise InputError(
            f"{place}: the values must rise or fall from each position to the next. Correct them."
        )
    return Axis(scale, (start, end), str(options.get("title") or ""), horizontal=horizontal, marks=marks)


def _anchor(pair: Any) -> Anchor:
    position, value = (float(number) for number in pair)
    if not isinstance(pair, list) or not math.isfinite(position + value):
        raise ValueError(pair)
    return position, value
