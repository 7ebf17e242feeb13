"""Rows of dots that lead the eye from a label to its value."""

import numpy as np

from beltpipe.page.text.glyphs import MAX_KERN_EM, TOUCHING_EM, Glyphs, Mask

MIN_DOTS = 4
MAX_PITCH_EM = 1.3


def find_leader_dots(glyphs: Glyphs) -> Mask:
    """Flag the glyphs that are dots of a leader, but not a decimal point at its end."""
    flags = np.zeros(len(glyphs), bool)
    inked = np.flatnonzero(glyphs.text != " ")
    text = glyphs.text[inked]
    dots = ((text == ".") | (text == "·")) + 3 * (text == "…")
    if not (dots[:-1] * dots[1:]).any():
        return flags
    own = glyphs[inked]
    gap, rise = own.steps()
    in_line = (np.abs(rise) < TOUCHING_EM) & (gap > -MAX_KERN_EM)
    places = np.flatnonzero(dots)
    goes_on = (np.diff(places) == 1) & in_line[places[:-1]] & (gap[places[:-1]] < MAX_PITCH_EM)
    rows = np.split(places, np.flatnonzero(~goes_on) + 1)
    starts = (own.origin * own.ahead).sum(axis=1)
    ends = np.rint(starts + own.advance).tolist()

    def is_decimal(dot: int) -> bool:
        return dot < len(gap) and text[dot + 1].isdigit() and in_line[dot] and gap[dot] < TOUCHING_EM

    leader_ends = {ends[row[-1]] for row in rows if len(row) > 1 and dots[row].sum() >= MIN_DOTS}
    for row in rows:
        last = row[-1]
        # After a long label there is room for only a dot or two, which end where the others do.
        if ends[last] in leader_ends and (dots[row].sum() >= MIN_DOTS or not is_decimal(last)):
            # The last dot is the point of `.25` if it touches a digit and is out of step.
            is_out_of_step = (
                len(row) > 2 and abs(np.diff(starts[row[-3:]], 2)[0]) > TOUCHING_EM * own.size[last]
            )
            flags[inked[row[:-1] if is_out_of_step and is_decimal(last) else row]] = True
    return flags
