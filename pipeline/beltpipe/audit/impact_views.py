"""The designs whose width or verdict changed."""

from collections.abc import Iterator

from beltpipe.audit.impact import Answer, Flip, Impact
from beltpipe.views.document import Block, Cell, Paragraph, Row, Table
from beltpipe.views.spelling import counted, pairs, spelled

BRIEF_ROWS = 8
_CAPTIONS = {
    "now_fails": "Passed before, and fail now",
    "wider": "Need a wider belt",
    "narrower": "Get a narrower belt",
    "now_passes": "Pass now, and did not before",
    "verdict_changed": "Do not pass, in another way",
}
_TONES = {"passes": "good", "fails": "bad", "refused": "warn"}


def headline(impact: Impact) -> str:
    if not impact.methods:
        return ""
    failing = sum(flip.effect == "now_fails" for flip in impact.flips)
    designs = counted(sum(method.answered for method in impact.methods), "design")
    text = f"Of {designs}, {len(impact.flips) or 'none'} changed width or verdict."
    return f"{text} {failing} passed before and fail now." if failing else text


def impact_blocks(impact: Impact) -> Iterator[Block]:
    for effect, caption in _CAPTIONS.items():
        flips = [flip for flip in impact.flips if flip.effect == effect]
        for method in dict.fromkeys(flip.method for flip in flips):
            yield from _flip_table(caption, [flip for flip in flips if flip.method == method])
    rows = [
        [method.method, *map(str, (method.answered, method.results_changed, method.flipped)), shift]
        for method in impact.methods
        if method.results_changed
        for shift in [
            f"{spelled(method.max_shift_pct, 3)} % in {method.max_shift_in}" * bool(method.max_shift_in)
        ]
    ]
    yield Table(("Method", "Designs", "A result moved", "Width or verdict", "Largest shift"), rows, "In all")


def _flip_table(caption: str, flips: list[Flip]) -> Iterator[Block]:
    """What the designs share is said once."""
    shared = {
        name: value
        for name, value in flips[0].input.items()
        if all(flip.input.get(name) == value for flip in flips)
    }

    def row(flip: Flip) -> Row:
        own = {name: value for name, value in flip.input.items() if name not in shared}
        why = flip.old.why if flip.new.verdict == "passes" else flip.new.why
        return [_answer(flip.old), _answer(flip.new), Cell(pairs(own or shared), why)]

    title = f"{caption}: {counted(len(flips), f'{flips[0].method} design')}"
    yield Table(("Old", "New", "Design"), [row(flip) for flip in flips], title, BRIEF_ROWS)
    yield Paragraph(f"Each also has {pairs(shared)}" if shared and len(flips) > 1 else "")


def _answer(answer: Answer) -> Cell:
    width = f"{spelled(answer.width_mm)} mm " if answer.width_mm else ""
    return Cell(f"{width}{answer.verdict}", tone=_TONES[answer.verdict])
