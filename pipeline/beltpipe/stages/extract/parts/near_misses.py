"""Why the tables that look most like a spec's do not begin as it says."""

from collections.abc import Sequence
from difflib import get_close_matches

from beltpipe.specs.phrases import fold
from beltpipe.stages.extract.parts.part import HEADER_WINDOW_ROWS, Part, PartPiece
from beltpipe.stages.extract.parts.search import PartSearch
from beltpipe.stages.extract.sources.document import Block, list_filled, quoted
from beltpipe.tables.found import Kind

_MIN_WORD_LIKENESS = 0.75


def rank_near_misses(search: PartSearch, name: str, parts: Sequence[Part]) -> list[tuple[PartPiece, str]]:
    """Rank other tables by fuzzy matches of the spec's words, each with the condition that it fails."""
    spec, misses = search.specs[name], []
    phrases = [*spec.begins, *(column.header for column in spec.columns.values())]
    wanted = {word for options in phrases for phrase in options[:1] for word in fold(phrase).split()}

    def measure_likeness(block: Block) -> int:
        rows = (*block.rows[:2], *(row[:1] for row in block.rows))
        words = set(fold(" ".join(cell.text for row in rows for cell in row)).split())
        return sum(len(word) for word in wanted if get_close_matches(word, words, 1, _MIN_WORD_LIKENESS))

    known = {block for part in parts for block in (part.start.block, *part.blocks)}
    for block in (block for block in search.blocks(name) if block not in known):
        text = " ".join(cell.text for column in zip(*block.rows, strict=True) for cell in list_filled(column))
        absent = [f'"{own[0]}"' for own in spec.begins if not search.reader.wordings.found(own, text)]
        if block.kind is Kind.TABLE:
            apart = f"has those words, but not each in one cell and all within {HEADER_WINDOW_ROWS} rows"
            misses.append((block, f"does not have {' or '.join(absent)}" if absent else apart))
        elif not absent:
            misses.append((block, "has those words, but is a line of text with no table under it"))
    return [
        (PartPiece.of(block.rows), f"{block.name}, which begins {quoted(list_filled(block.rows[0]))}, {why}")
        for block, why in sorted(misses, key=lambda miss: -measure_likeness(miss[0]))
    ]
