"""Present the designs whose width, verdict or matters for review changed, grouped by cause."""

from collections import Counter
from collections.abc import Iterator

from beltpipe.audit.impact import Answer, Cause, DesignChange, Impact
from beltpipe.views.document import Block, Facts, ReportCell, ReportTable, Row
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
    rows = [
        [method.method, *map(str, (method.answered, method.results_changed, method.flipped)), shift]
        for method in impact.methods
        if method.results_changed
        for shift in [
            f"{spelled(method.max_shift_pct, 3)} % in {method.max_shift_in}" * bool(method.max_shift_in)
        ]
    ]
    yield ReportTable(
        ("Method", "Designs", "A result moved", "Width or verdict", "Largest shift"), rows, "In all"
    )


def _present_cause(cause: Cause) -> Iterator[Block]:
    """Tabulate the designs of one cause, and give the inputs that they share once."""
    flips, first = cause.flips, cause.flips[0]
    shared = {
        name: value
        for name, value in flips[0].input.items()
        if all(flip.input.get(name) == value for flip in flips)
    }

    def row(flip: DesignChange) -> Row:
        own = {name: value for name, value in flip.input.items() if name not in shared}
        return [_describe_answer(flip.old), _describe_answer(flip.new), pairs(own or shared)]

    title = f"{_CAPTIONS[first.effect]}: {counted(len(flips), f'{first.method} design')}"
    yield ReportTable(("Old", "New", "Design"), [row(flip) for flip in flips], title, BRIEF_ROWS)
    facts = [
        ("Before" if first.effect in ("now_passes", "review_cleared") else "Why", cause.reason),
        ("Changed data", ", ".join(first.data)),
        ("Each also has", pairs(shared) * (len(flips) > 1)),
    ]
    yield Facts([(name, text) for name, text in facts if text])


def _describe_answer(answer: Answer) -> ReportCell:
    width = f"{spelled(answer.width_mm)} mm, " if answer.width_mm else ""
    return ReportCell(f"{width}{answer.outcome}", tone=_TONES[answer.outcome])
