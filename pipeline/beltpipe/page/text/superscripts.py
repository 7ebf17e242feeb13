"""Sub- and superscripts join the word that they touch, so that they never become part of a number."""

from collections import defaultdict

from beltpipe.page import boxes
from beltpipe.page.model import DESCENT_EM, Word
from beltpipe.page.text.glyphs import MAX_KERN_EM, TOUCHING_EM

SUPERSCRIPTS = str.maketrans(
    "0123456789+-−–=()abcdefghijklmnoprstuvwxyzABDEGHIJKLMNOPRTUVW",
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾᴿᵀᵁⱽᵂ",
)
SCRIPT_SIZE = (0.35, 0.92)
MAX_GAP_EM = 0.45
RISE_EM = (0.17, 0.7)
MAX_DROP_EM = 0.55
MIN_SHIFT_EM = 0.08


def join_scripts(words: list[Word]) -> list[Word]:
    """Join sub- and superscripts to the level words that they touch. Raised ones become superscripts."""
    spots = boxes.as_rows([word.box for word in words])
    size = (spots[:, 3] - spots[:, 1]).round(3)
    small, large = boxes.find_overlaps(spots + size[:, None] * (-2, 0, 2, 0), spots)
    is_smaller = size[small] <= SCRIPT_SIZE[1] * size[large]
    is_lifted = (size[small] <= size[large]) & (spots[large, 3] - spots[small, 3] > RISE_EM[0] * size[large])
    near = defaultdict(list)
    for script, host in zip(*(k[is_smaller | is_lifted].tolist() for k in (small, large)), strict=True):
        near[script].append(host)
    joined: set[int] = set()
    for k in sorted(near, key=lambda k: (words[k].x0, k)):
        script = words[k]
        if hosts := [
            words[h] for h in sorted(near[k]) if h not in joined and _is_script_of(words[h], script)
        ]:
            _join(min(hosts, key=lambda host: (host.x0 > script.x0, abs(host.y - script.y))), script)
            joined.add(k)
    return [word for k, word in enumerate(words) if k not in joined]


def measure_rise_em(host: Word, script: Word) -> float:
    return (host.bottom - script.bottom - DESCENT_EM * (host.size - script.size)) / host.size


def _is_script_of(host: Word, script: Word) -> bool:
    gap, rise = max(script.x0 - host.x1, host.x0 - script.x1) / host.size, measure_rise_em(host, script)
    if not -MAX_DROP_EM < rise < RISE_EM[1] or script.size < SCRIPT_SIZE[0] * host.size:
        return False
    if script.size > SCRIPT_SIZE[1] * host.size:  # a footnote's mark that is only lifted
        return abs(gap) < TOUCHING_EM and len(script.text) <= 2 and script.x0 > host.x0
    # A subscript and a superscript may stand one over the other.
    overhang = 1.0 if script.x0 > host.x0 and len(script.text) <= 3 else MAX_KERN_EM
    return -overhang < gap < (MAX_GAP_EM if abs(rise) > MIN_SHIFT_EM else TOUCHING_EM)


def _join(host: Word, script: Word) -> None:
    rise = measure_rise_em(host, script)
    text = script.text.translate(SUPERSCRIPTS) if rise > RISE_EM[0] else script.text
    left, right = (text, host.text) if script.x0 < host.x0 else (host.text, text)
    is_apart = rise <= RISE_EM[0] and script.x0 - host.x1 > TOUCHING_EM * host.size
    is_own_number = abs(rise) > MIN_SHIFT_EM and left[-1:].isdecimal() and right[:1].isdecimal()
    if script.x0 >= host.x0:
        host.spaced, host.leader = script.spaced, script.leader or host.leader
    host.text = left + " " * (is_apart or (is_own_number and not host.text[:1].isalpha())) + right
    host.move_to((min(host.x0, script.x0), host.top, max(host.x1, script.x1), host.bottom))
    host.add_doubts(*script.doubts)
    host.gaps_em = ()
