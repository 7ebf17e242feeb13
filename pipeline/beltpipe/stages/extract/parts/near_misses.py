"""Why the tables that look most like a spec's do not begin as it says."""

import difflib
from collections.abc import Sequence

from beltpipe.specs.phrases import Wordings, fold
from beltpipe.specs.tables import TableSpec
from beltpipe.stages.extract.parts.part import HEADER_WINDOW_ROWS, Part, PartPiece
from beltpipe.stages.extract.sources.document import Block, list_filled, quoted
from beltpipe.tables.found import Kind

_MIN_WORD_LIKENESS = 0.75


def rank_near_misses(
    spec: TableSpec, blocks: Sequence[Block], parts: Sequence[Part], wordings: Wordings
) -> list[tuple[PartPiece, str]]:
    """Rank other tables by fuzzy matches of the spec's words, each with the condition that it fails."""
    phrases = [*spec.begins, *(column.header for column in spec.columns.values())]
    wanted = {word for options in phrases for phrase in options[:1] for word in fold(phrase).split()}

    def likeness(block: Block) -> int:
        cells = list_filled(
            cell for row in (*block.rows[:2], *(row[:1] for row in block.rows)) for cell in row
        )
        words = set(fold(" ".join(cell.text for cell in cells)).split())
        return sum(
            len(word) for word in wanted if difflib.get_close_matches(word, words, 1, _MIN_WORD_LIKENESS)
        )

    known = {block for part in parts for block in (part.start.block, *part.blocks)}
    others = [
        b
        for b in blocks
        if b not in known and (b.kind is Kind.TABLE or not _missing_phrases(spec, b, wordings))
    ]
    return [
        (PartPiece.of(b.rows), _explain_miss(spec, b, wordings))
        for b in sorted(others, key=likeness, reverse=True)
    ]


def _missing_phrases(spec: TableSpec, block: Block, wordings: Wordings) -> list[str]:
    text = " ".join(cell.text for column in zip(*block.rows, strict=True) for cell in list_filled(column))
    return [f'"{phrases[0]}"' for phrases in spec.begins if not wordings.found(phrases, text)]


def _explain_miss(spec: TableSpec, block: Block, wordings: Wordings) -> str:
    name = f"{block.name}, which begins {quoted(list_filled(block.rows[0]))},"
    if absent := _missing_phrases(spec, block, wordings):
        return f"{name} does not have {' or '.join(absent)}"
    if block.kind is Kind.TABLE:
        return f"{name} has those words, but not each in one cell and all within {HEADER_WINDOW_ROWS} rows"
    return f"{name} has those words, but is a line of text with no table under it"
