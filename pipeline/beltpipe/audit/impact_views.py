"""Present the designs whose width, verdict or matters for review changed, grouped by cause."""

from collections import Counter
from collections.abc import Iterator

from beltpipe.audit.impact import Answer, Cause, Impact
from beltpipe.views.document import Block, Facts, ReportCell, ReportTable
from beltpipe.views.spelling import counted, pairs, spelled

BRIEF_ROWS = 4
_CAPTIONS = {
    "now_fails": "Passed before, and fail now",
    "now_review": "Have a new matter for review",
    "review_cleared": "Needed a review, and pass now",
    "wider": "Need a wider belt",
    "narrower": "Get a narrower belt",
    "now_passes": "Pass now, and did not before",
    "verdict_changed": "Do not pass, in another way",
}
_TONES = {"pass": "good", "review": "warn", "fail": "bad", "refused": "warn"}


def summarise_impact(impact: Impact) -> str:
    if not impact.methods:
        return ""
    effects = Counter(flip.effect for flip in impact.flips)
    designs = counted(sum(method.answered for method in impact.methods), "design")
    changed = sum(flip.changes_answer for flip in impact.flips)
    return (
        f"Of {designs}, {changed or 'none'} changed width or verdict."
        + f" {effects['now_fails']} passed before and fail now." * bool(effects["now_fails"])
        + f" {effects['now_review']} have a new matter for review." * bool(effects["now_review"])
    )


def present_impact(impact: Impact) -> Iterator[Block]:
    for cause in impact.causes:
        yield from _present_cause(cause)
    rows = []
    for own in (method for method in impact.methods if method.results_changed):
        shift = f"{spelled(own.max_shift_pct, 3)} % in {own.max_shift_in}" if own.max_shift_in else ""
        rows.append([own.method, own.answered, own.results_changed, own.flipped, shift])
    header = ("Method", "Designs", "A result moved", "Width or verdict", "Largest shift")
    yield ReportTable(header, rows, "In all")


def _present_cause(cause: Cause) -> Iterator[Block]:
    """Tabulate the designs of one cause, and give the inputs that they share once."""
    flips, first, rows = cause.flips, cause.flips[0], []
    shared = {name: own for name, own in first.input.items() if all(f.input.get(name) == own for f in flips)}
    for flip in flips:
        rest = {name: value for name, value in flip.input.items() if name not in shared}
        rows.append([_describe_answer(flip.old), _describe_answer(flip.new), pairs(rest or shared)])
    title = f"{_CAPTIONS[first.effect]}: {counted(len(flips), f'{first.method} design')}"
    yield ReportTable(("Old", "New", "Design"), rows, title, BRIEF_ROWS)
    why = ("Before" if first.effect in ("now_passes", "review_cleared") else "Why", cause.reason)
    also = ("Each also has", pairs(shared) if len(flips) > 1 else "")
    yield Facts([why, ("Changed data", ", ".join(first.data)), also])


def _describe_answer(answer: Answer) -> ReportCell:
    width = f"{spelled(answer.width_mm)} mm, " if answer.width_mm else ""
    return ReportCell(f"{width}{answer.outcome}", tone=_TONES[answer.outcome])
