"""A factor or offset that is printed once and applies to all the labels of a scale."""

import re
from collections.abc import Sequence
from dataclasses import replace

from beltpipe.charts.axes.calibrate import rescale_axis
from beltpipe.charts.axes.numbers import parse_number
from beltpipe.charts.axes.phrases import outward_of
from beltpipe.charts.axes.scales import Ruler
from beltpipe.charts.model import Axis, Text
from beltpipe.page import boxes
from beltpipe.page.grid import Box

# In heights of the tick labels.
MAX_MULTIPLIER_DISTANCE_HEIGHTS = 3.0
_POWER = r"10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+"
_FACTOR = rf"(?P<factor>{_POWER}|1(?:[,.' ]?000)+|100?|0[.,]0*1)(?![\d⁻⁰¹²³⁴⁵⁶⁷⁸⁹])"
_TIMES = r"[×xX·⋅*] ?"
_UNIT = (
    r"(?:(?i:rpm|hp|psi|bar|cycles|hours|revs?|lbf?s?|ft|fpm)|h|min⁻¹|[1rU]/min"
    r"|[kMm]?(?:N[ ·-]?m|N|W|Pa|Hz|m|g)(?:/(?:mm²?|s|min))?)"
)
_MULTIPLIER = re.compile(
    rf"[(\[]?(?P<factor>1e[-−+]?\d+|[×xX·⋅](?:{_POWER}|10+))?[)\]]?(?P<offset>[-−+][\d.]+(?:e[-−+]?\d+)?)?"
)
# Each states the unit that the labels count in. What stands in the group `unit` stays in the title.
_IN_A_TITLE = [
    re.compile(pattern)
    for pattern in (
        rf" ?[(\[] ?{_TIMES}{_FACTOR} ?[)\]](?P<unit>)",
        rf"(?<=[(\[, ]){_TIMES}{_FACTOR} ?(?P<unit>{_UNIT})(?!\w)",
        rf"(?:(?<=[(\[/])|(?<=[/,] )|(?<=in ))(?=10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]){_FACTOR} ?(?P<unit>{_UNIT})(?!\w)",
        rf"(?<=[(\[])(?P<factor>{_POWER}) ?(?P<unit>)",
        rf"(?<=\bin ){_FACTOR} ?(?P<unit>{_UNIT})(?!\w)",
        rf"(?<![\w/])(?P<unit>{_UNIT}[)\]]?) ?{_TIMES}{_FACTOR}",
        r"(?i)(?:in )?(?P<factor>hundreds|thousands|millions)(?: of )?(?P<unit>)",
        r"(?:in |en |(?<=[(\[]))(?P<factor>Tsd|Tausend|Mio|Millionen|milliers)\b\.?(?P<unit>)",
    )
]
_IN_WORDS = {"hundreds": 1e2, "thousands": 1e3, "millions": 1e6}
_IN_WORDS |= {"tsd": 1e3, "tausend": 1e3, "milliers": 1e3, "mio": 1e6, "millionen": 1e6}
# After a ratio of symbols, as in te/Lf × 1000, the factor is a part of the quantity that is plotted.
_RATIO = re.compile(rf"(?<![\w(\[/])(?!{_UNIT}(?!\w))\w+ ?/ ?\w+[)\]]?[ (\[]*(?:{_TIMES}|$)")


def apply_multiplier(axis: Axis, note: Text | None) -> Axis:
    """The axis in plain units, by the note at its end or the factor in its title, which then loses it."""
    if _RATIO.search(axis.title) and (not note or note.text.strip(")]").endswith("00")):
        return replace(axis, title=f"{axis.title} {note.text}") if note else axis
    if note and (match := _MULTIPLIER.fullmatch("".join(note.text.split()))):
        factor = parse_number((match["factor"] or "1").lstrip("×xX·⋅"))
        return rescale_axis(axis, factor or 1.0, parse_number(match["offset"] or "0") or 0.0)
    for pattern in _IN_A_TITLE:
        if match := pattern.search(axis.title):
            digits = (
                re.sub(r"[,.' ](?=000)", "", match["factor"])
                if match["factor"][0] == "1"
                else match["factor"]
            )
            factor = _IN_WORDS.get(digits.lower()) or parse_number(digits.replace(",", ".")) or 1.0
            title = re.sub(r" ?[(\[] ?[)\]]", "", pattern.sub(r"\g<unit>", axis.title, count=1)).strip(" ,")
            return rescale_axis(replace(axis, title=title), factor)
    return axis


def states_a_factor(phrase: Text) -> bool:
    """Whether the phrase is a factor and little else, as a line under or beside a title may be."""
    text = phrase.text if phrase.text[0] in "([" else f"({phrase.text})"
    return any((m := pattern.search(text)) and len(text) - len(m[0]) < 6 for pattern in _IN_A_TITLE)


def find_multiplier(ruler: Ruler, frame: Box, phrases: Sequence[Text]) -> Text | None:
    """A note such as 1e6 or ×10⁻³ at the far end of a scale, which applies to all its labels."""
    near_side = boxes.span(frame, not ruler.horizontal)[outward_of(ruler, frame) > 0]
    # A curve's name may stand in that place too, or the last label of the panel before.
    is_log, spelled = ruler.fit.axis.scale == "log", {label.text for label in ruler.labels}
    for phrase in (p for p in phrases if p.text not in spelled and not (is_log and p.text[0].isdigit())):
        x0, top, x1, bottom = phrase.bbox
        room = MAX_MULTIPLIER_DISTANCE_HEIGHTS * ruler.height
        if ruler.horizontal:
            placed = x0 - room < frame[2] < x1 + room and boxes.span_gap((top, bottom), ruler.band) < room
            is_inside = frame[1] < ruler.band[0] and ruler.band[1] < frame[3]
            beyond = (top + bottom - 2 * near_side) * outward_of(ruler, frame)
            placed &= is_inside or beyond > (0 if phrase.text[0].isdigit() else -room)
        else:
            side = near_side if ruler.line_at is None else ruler.line_at
            placed = frame[1] - room < bottom < frame[1] + ruler.height / 2
            placed &= any(x0 - room < edge < x1 + room for edge in (side, near_side))
        if (
            placed
            and _MULTIPLIER.fullmatch("".join(phrase.text.split()))
            and not re.fullmatch(r"[-−][\d.]+", phrase.text)
        ):
            return phrase
    return None
