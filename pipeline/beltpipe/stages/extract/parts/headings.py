"""The headings over a printed table, told from other lines by their type and wording."""

from collections.abc import Iterator

from beltpipe.specs.phrases import plain
from beltpipe.stages.extract.parts.part import Position
from beltpipe.stages.extract.sources.document import Block, DocumentSource, SourceCell, as_line, is_title
from beltpipe.tables.found import Kind
from beltpipe.tables.text import lexicon

_MAX_HEADING_WORDS, _MAX_PLAIN_HEADING_WORDS = 16, 10
# Type that is this much larger stands out; a running head must be larger still to count.
_LARGER, _MUCH_LARGER = 1.08, 1.25


def is_heading(block: Block, text_size_pt: float) -> bool:
    """Whether a block is one short line that is no sentence, and stands out or stands alone."""
    text = plain(block.lines[0].text)
    words = text.split()
    if not block.found or len(block.rows) > 1 or not any(sum(map(str.isalpha, word)) > 2 for word in words):
        return False
    size_pt = block.found.size
    if size_pt > _MUCH_LARGER * text_size_pt and not text.endswith((".", ",")):
        return len(words) <= _MAX_HEADING_WORDS
    if block.kind is Kind.FURNITURE:
        return False
    is_sentence = (
        text.endswith((".", ",", ":", "-")) or " = " in text or not (text[0].isupper() or text[0].isdigit())
    )
    if block.found.is_bold or size_pt > _LARGER * text_size_pt:
        return len(words) <= _MAX_HEADING_WORDS and not is_sentence
    is_short = len(words) <= _MAX_PLAIN_HEADING_WORDS and not is_sentence
    return block.is_lone and (is_short or lexicon.is_caption(text))


def read_outline(start: Position, source: DocumentSource) -> Iterator[SourceCell]:
    """The outline at a row: its title row, the nearest heading that stands out, then each larger one."""
    table = start.block
    if not table.found:
        return
    if start.row and is_title(table.rows[start.row - 1]):
        yield table.lines[start.row - 1]
    least_pt, top = 0.0, table.found.box[1]
    for block in source.blocks_beside(table, -1):
        if block.place[0] != table.place[0]:
            return
        found = block.found
        if not (found and found.turn == table.found.turn and found.box[1] < top and found.size > least_pt):
            continue
        stands_out = found.is_bold or found.size > _LARGER * table.found.size
        if stands_out and is_heading(block, table.found.size):
            least_pt, top = _LARGER * found.size, found.box[1]
            # Its line may also hold the heading of the next column.
            x0, _, x1, _ = table.found.box
            over = [c for c in block.rows[0] if c.text_box and c.text_box[0] < x1 and x0 < c.text_box[2]]
            yield as_line(over) if over else block.lines[0]
