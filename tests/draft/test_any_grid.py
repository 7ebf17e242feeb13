from contextlib import suppress

from hypothesis import given
from hypothesis import strategies as st

from beltpipe.draft.printed import PrintedTable
from beltpipe.draft.proposal import propose
from beltpipe.draft.table_model import UndraftableError, build_model, find_flaw
from beltpipe.specs.tables import TableSpec
from beltpipe.stages.extract.rows.body import drop_empty_lines
from beltpipe.stages.extract.sources.document import Block, SourceCell
from beltpipe.tables.found import Kind

WORDS = [
    "",
    "Speed (rpm)",
    "Teeth",
    "Power for width",
    "Total",
    "mm",
    "Ø",
    "Ширина",
    "X8-640 80 teeth",
    "T10",
]
FIGURES = ["", "-", "*", "1", "2", "30", "400", "2.206", "1,5", "1 - 2", "> 3", "± 0.5", "10 mm", "1/2"]
LEFT, ABOVE = "merged leftwards", "merged upwards"


@st.composite
def grids(draw):
    width, depth, height = draw(st.integers(2, 6)), draw(st.integers(1, 3)), draw(st.integers(1, 5))
    rows = []
    for row in range(depth + height):
        texts = [*WORDS, *FIGURES[3:7], LEFT, LEFT, ABOVE] if row < depth else [*FIGURES, "Total", LEFT]
        rows.append([])
        for col, text in enumerate(draw(st.lists(st.sampled_from(texts), min_size=width, max_size=width))):
            merged = (
                rows[row][-1:] if text == LEFT else rows[row - 1][col : col + 1] * (text == ABOVE and row > 0)
            )
            own = SourceCell("" if text in (LEFT, ABOVE) else text, "pdf", "table", 1, None, row, col)
            rows[row].append(merged[0] if merged else own)
    return drop_empty_lines(rows)


@given(grids().filter(lambda rows: len(rows) > 1 and len(rows[0]) > 1), st.integers(0, 3))
def test_any_grid_gives_a_valid_spec_or_a_cause(rows, header_rows):
    with suppress(UndraftableError):
        model = build_model(rows, header_rows)
        find_flaw(model)
        table = PrintedTable(Block(rows, Kind.TABLE, (1, 0)), (0, 0, 1, 1), model, [], [])
        assert TableSpec.model_validate(propose([table], [], [""], ".").spec).key
