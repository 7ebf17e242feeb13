"""Marks and shading in a drafted table: they often carry a caution, which its values do not keep."""

import re
from collections.abc import Iterator
from pathlib import Path

from beltpipe.draft.printed import PrintedTable
from beltpipe.draft.tables import DraftedTable
from beltpipe.page import boxes
from beltpipe.page.document import open_document
from beltpipe.stages.extract.sources.document import list_filled

_MARK = re.compile(r"[*†]+|(?<=\d)[⁽⁰¹²³⁴⁵⁶⁷⁸⁹⁾]+$")
# Of 255. Paler tints than this cannot be told from a scan's paper.
_MIN_SHADE = 12


def find_markings(path: Path, table: DraftedTable) -> dict[str, list[int]]:
    """Find the footnote marks and uneven shading in a table, each with its pages."""
    found: dict[str, list[int]] = {}
    for member in table.proposal.members:
        for mark in dict.fromkeys(_marks(member, table)):
            found.setdefault(f'the mark "{mark}"', []).append(member.page)
        if _is_shaded(path, member):
            found.setdefault("the shading of some cells", []).append(member.page)
    return found


def _marks(member: PrintedTable, table: DraftedTable) -> Iterator[str]:
    """Text keeps its marks. A plus on a few numbers, where none has a minus, is no sign."""
    for column in table.proposal.columns:
        if column.settings.get("type") not in ("text", "choice") and not column.settings.get("part"):
            texts = [cell.text for cell in column.cells.get(member, ()) if re.search(r"\d", cell.text)]
            yield from (mark for text in texts for mark in _MARK.findall(text))
            if {"+"} == {text[0] for text in texts if not text[0].isdigit()} and texts[0][0].isdigit():
                yield "+"


def _is_shaded(path: Path, member: PrintedTable) -> bool:
    """Unevenly along a row of values. Bands of whole rows only guide the eye."""
    model = member.model
    view = open_document(path).view(member.page, member.bbox, zoom=1, with_text=False)
    grey = view.image.convert("L")
    for row in () if model.is_transposed else model.rows:
        cells = list_filled(row[col] for col in model.crossed or range(1, model.width))
        places = (view.pixel(*boxes.centre(cell.bbox)) for cell in cells if cell.bbox)
        shades = [grey.crop((int(x), int(y), int(x) + 1, int(y) + 1)).tobytes()[0] for x, y in places]
        if shades and max(shades) - min(shades) > _MIN_SHADE:
            return True
    return False
