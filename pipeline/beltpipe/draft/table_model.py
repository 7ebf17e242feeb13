"""The roles in a printed table: which columns label its rows, and which headings label its values.

One model serves every shape. A value has row labels (the stub), column labels (the header) and block labels
(titles). In a list, each column is a quantity. In a two-way table, the `crossed` columns share one.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise, takewhile

from beltpipe.draft.column_types import is_absent, is_numeric, is_range
from beltpipe.draft.naming import as_unit, find_bracketed, parse_quantity, split_at_preposition
from beltpipe.specs.phrases import plain, squeeze
from beltpipe.stages.extract.numbers import own_unit
from beltpipe.stages.extract.parts.folds import cut_every, split_at_repeated_label
from beltpipe.stages.extract.parts.header import heading_tiers
from beltpipe.stages.extract.parts.part import HEADER_WINDOW_ROWS
from beltpipe.stages.extract.sources.document import (
    Matrix,
    SourceCell,
    is_title,
    join_cells,
    list_filled,
    quoted,
)
from beltpipe.tables.text import lexicon

# The share of a column's lower cells that make it a column of numbers.
_NUMERIC_SHARE = 0.7
# Fewer headings in a row do not show that they are values of one quantity.
_MIN_SERIES = 3
# With no header, a block that has more gaps than this leaves is rather the lettering of a drawing.
_MIN_FILLED_SHARE = 0.85
# One heading may stand over the parts of a code, such as 3/8 x 1. More columns have lost their own.
_MAX_UNDER_ONE_HEADING = 4
_CODE = re.compile(r"(?![^\W\d]\d$)(?:[A-Z]+\d* )?\S*\d\S*")  # T10 or 8M-640, but not the symbol D1
DESIGNATION = r"^([\w./-]*\d\d[\w./-]*),? "
_LABEL = re.compile(r"\**[^\W\d]|\d+ [^\W\d]{3}")  # such as `Weight` or `2 pulleys`
_TWO_VALUES = re.compile(r"(?:\d*\.\d+|-) -|- -|\d*\.\d+ \d*\.\d+")


class UndraftableError(ValueError):
    """Says why no spec is written for a table."""


@contextmanager
def confine_errors() -> Iterator[None]:
    """One table of a kind that nobody foresaw must not cost the draft of a whole manual."""
    try:
        yield
    except UndraftableError:
        raise
    except (LookupError, ValueError) as error:
        raise UndraftableError(f"its layout is not understood ({type(error).__name__})") from error


@dataclass(frozen=True, eq=False)
class TableModel:
    header: Matrix
    body: Matrix
    is_transposed: bool = False
    fold_width: int = 0  # where blocks of labels and values stand side by side
    crossed: range = range(0)  # in a two-way table, the columns of values
    # The labels of rows of another kind, such as a total. Those rows are not in `body`.
    asides: tuple[SourceCell, ...] = ()

    @property
    def width(self) -> int:
        return len(self.body[0])

    @cached_property
    def named(self) -> list[int]:
        """The columns that each become one of the spec's: not those that only a merged cell reaches."""
        return [col for col in range(self.width) if col not in self.crossed and self._is_own(col)]

    def _is_own(self, col: int) -> bool:
        has_heading = any(row[col].text and row[col] is not row[col - 1] for row in self.header[-1:])
        return not col or has_heading or any(row[col] is not row[col - 1] for row in self.rows)

    @cached_property
    def rows(self) -> Matrix:
        """The body without its titles and notes."""
        return [row for row in self.body if not is_title(row)]

    @cached_property
    def sections(self) -> list[SourceCell]:
        """The titles of groups of rows."""
        last = self.body.index(self.rows[-1])
        return [list_filled(row)[0] for row in self.body[:last] if is_title(row)]

    @property
    def left_out(self) -> dict[SourceCell, str]:
        """The labels of the rows that give no value and no key, each with the cause."""
        pairs = ((join_cells(a), join_cells(b)) for a, b in pairwise(self.body) if is_title(a))
        outer = {title: "it is a title over another" for title, below in pairs if below in self.sections}
        return dict.fromkeys(self.asides, "it is unlike the rest") | outer

    @cached_property
    def numeric(self) -> set[int]:
        """The columns of numbers. Words that are merged across several do not count."""
        own = [[cell for cell in row if row.count(cell) == 1 or not is_word(cell)] for row in self.rows]
        unmerged = {cell for row in own for cell in row}
        columns = ([cell for cell in self.cells(col) if cell in unmerged] for col in range(self.width))
        return {col for col, cells in enumerate(columns) if _is_numeric_column(cells)}

    @property
    def is_key_value(self) -> bool:
        """Whether it has no header, and each row is a worded label and its value."""
        return not self.header and len(self.named) == 2 and _are_labels(self.cells(0))

    @cached_property
    def lists_properties(self) -> bool:
        """Whether each row is another quantity, as its units show: in the labels, or in the values."""
        if 0 in self.numeric or self.is_transposed:
            return False
        columns = [list_filled(self.cells(col)) for col in range(self.width)]
        labels = (cell.text for col, cells in enumerate(columns) if col not in self.numeric for cell in cells)
        in_labels = {parse_quantity(t).unit or as_unit(t) for t in labels if t[0].isalpha() or len(t) < 3}
        values = [[*filter(None, columns)][-1], *(columns[col] for col in self.numeric)]
        in_values = ({own_unit(cell.text) for cell in cells if is_numeric(cell.text)} for cells in values)
        return len(in_labels - {""}) > 1 or all(len(units) > 1 for units in in_values)

    def counted(self, col: int) -> int:
        """From the right if the values come first, since a table's like may have more of them or fewer."""
        return col - self.width if 0 in self.crossed else col

    def headings(self, col: int) -> list[SourceCell]:
        return list_filled(row[col] for row in self.header)

    def cells(self, col: int) -> list[SourceCell]:
        return [row[col] for row in self.rows]

    @cached_property
    def opening(self) -> list[str]:
        """The text of each printed column, in the rows where a spec's first words are sought."""
        if self.is_transposed:
            return [cell.text for cell in self.header[0][:HEADER_WINDOW_ROWS]]
        rows = [*self.header, *self.body][:HEADER_WINDOW_ROWS]
        return [join_cells(column).text for column in zip(*rows, strict=True)]

    @cached_property
    def titles(self) -> list[SourceCell]:
        """The headings over all the values of a two-way table."""
        return list(dict.fromkeys(cell for line in self._title_lines.values() for cell in line))

    @property
    def title_texts(self) -> list[str]:
        return list(dict.fromkeys(join_cells(line).text for line in self._title_lines.values()))

    @cached_property
    def _title_lines(self) -> dict[int, list[SourceCell]]:
        """By header row: one cell over all the values, or words that are only centred over them."""
        lines = {}
        for at, row in enumerate(self.header if self.crossed else ()):
            cells = [row[col] for col in self.crossed]
            is_centred = not (cells[0].text or cells[-1].text) and row is not self.header[-1]
            if list_filled(cells) and (
                len(set(cells)) == 1 or (is_centred and all(map(is_word, list_filled(cells))))
            ):
                lines[at] = list_filled(cells)
        return lines

    @cached_property
    def levels(self) -> dict[int | None, list[SourceCell]]:
        """Each row of headings across a two-way table, from the top, by its `level` in a spec.

        A range may be set on several lines, and so has no one level.
        """
        stacks = [[cell for cell in self.headings(col) if cell not in self.titles] for col in self.crossed]
        if all(stack and is_range(join_cells(stack).text) for stack in stacks):
            return {None: list(map(join_cells, stacks))}
        tiers = heading_tiers(self.header, self.crossed)
        return {
            len(tiers) - at: tier
            for at, tier in enumerate(tiers)
            if at not in self._title_lines and list_filled(tier) and [tier] != tiers[at + 1 : at + 2]
        }

    @cached_property
    def key_levels(self) -> int:
        """How many rows of headings, from the top, tell the columns of values apart; 0 if none do."""
        texts = [[squeeze(cell.text) for cell in level] for level in self.levels.values()]
        counts = range(1, len(texts) + 1)
        return next((n for n in counts if len(set(zip(*texts[:n], strict=True))) == len(self.crossed)), 0)


def build_model(rows: Matrix, header_rows: int) -> TableModel:
    """Give the rows and columns of a printed table their roles. Raises `UndraftableError`."""
    model = TableModel(rows[:header_rows], rows[header_rows:])
    if len(rows[0]) < 2 or not model.rows:
        raise UndraftableError("it has only one column" if model.rows else "it has no rows under its header")
    if header_rows <= 1 and _runs_sideways(rows):
        return _transpose(rows)
    if not header_rows:
        return _unfold_pairs(model)
    model = _set_odd_rows_aside(model)
    two_way = replace(model, crossed=_widen_to_title(_find_crossed(model), model))
    return two_way if two_way.crossed and two_way.key_levels else model


def _is_numeric_column(cells: Sequence[SourceCell]) -> bool:
    texts = [cell.text for cell in cells if cell.text and not is_absent(cell.text)]
    lower = texts[len(texts) // 2 :]
    return bool(lower) and sum(map(is_numeric, lower)) >= _NUMERIC_SHARE * len(lower)


def _are_labels(cells: Sequence[SourceCell]) -> bool:
    labels = list_filled(cells)
    return bool(labels) and all(is_word(cell) and _LABEL.match(cell.text) for cell in labels)


def is_word(cell: SourceCell) -> bool:
    return bool(cell.text) and not (is_numeric(cell.text) or lexicon.is_value(cell.text))


def _unfold_pairs(model: TableModel) -> TableModel:
    """Put blocks of labels and values that stand side by side under one another."""
    is_folded = model.width > 2 and model.width % 2 == 0
    if not (is_folded and all(_are_labels(model.cells(col)) for col in range(0, model.width, 2))):
        return model
    rows = [row for block in cut_every(model.body, 2) for row in block if list_filled(row)]
    return TableModel([], rows, fold_width=2)


def _set_odd_rows_aside(model: TableModel) -> TableModel:
    """A first or last row with a label across columns of numbers has values of another kind."""
    asides = {}
    for row in (model.rows[0], model.rows[-1]) if len(model.rows) > _MIN_SERIES else ():
        for end, beside in ((0, 1), (model.width - 1, model.width - 2)):
            if row[end] is row[beside] and is_word(row[end]) and {end, beside} <= model.numeric:
                asides[row[end]] = row
    body = [row for row in model.body if row not in asides.values()]
    return model if model.lists_properties else replace(model, body=body, asides=tuple(asides))


def _is_series(cells: Sequence[SourceCell]) -> bool:
    """Numbers that rise or fall all along."""
    numbers = (lexicon.leading_number(cell.text) for cell in cells)
    steps = {(after > before) - (after < before) for before, after in pairwise(numbers)}
    return all(is_numeric(cell.text) for cell in cells) and steps in ({1}, {-1})


def _runs_sideways(rows: Matrix) -> bool:
    """Whether each row is another quantity, and the numbers in the first row are their key."""
    heads, body = list_filled(rows[0][1:]), rows[1:]
    has_numeric_stub = is_numeric(rows[0][0].text) or _is_numeric_column([row[0] for row in body])
    if not body or len(heads) < 2 or has_numeric_stub or any(map(is_title, rows)):
        return False
    numbers = sum(is_numeric(head.text) for head in heads)
    first = rows[0][1]  # empty if several columns label the rows
    is_headed = first.in_header and is_numeric(first.text) and numbers >= _NUMERIC_SHARE * len(heads)
    if not (is_headed or (_is_series(heads) and is_word(rows[0][0]))):
        return False
    labels = {squeeze(row[0].text): row[0].text for row in body}
    labels.pop(squeeze(rows[0][0].text), None)
    has_words = any(is_word(cell) or row.count(cell) > 1 for row in body for cell in row[1:])
    return len(labels) == 1 or has_words or any(parse_quantity(label).unit for label in labels.values())


def _transpose(rows: Matrix) -> TableModel:
    folds = [list(map(list, zip(*fold, strict=True))) for fold in split_at_repeated_label(rows)]
    if len({len(fold[0]) for fold in folds}) > 1:
        raise UndraftableError("its headers run down the side, and its blocks have different rows")
    return TableModel(folds[0][:1], [row for fold in folds for row in fold[1:] if list_filled(row)], True)


def _find_crossed(model: TableModel) -> range:
    """The columns that hold one quantity, or one product's properties, for several values of another."""
    width, corner = model.width, model.headings(0)
    own = [[plain(cell.text) for cell in model.headings(col) if cell not in corner] for col in range(width)]

    def is_numbered(col: int) -> bool:
        return any(map(is_numeric, own[col])) or any(map(_CODE.fullmatch, own[col][-1:]))

    def trailing(columns: Collection[int]) -> range:
        return range(width - len(list(takewhile(columns.__contains__, range(width - 1, 0, -1)))), width)

    values = [col for col in range(width) if col in model.numeric or not any(map(is_word, model.cells(col)))]
    numbered = trailing([col for col in values if is_numbered(col)])
    titled = trailing([col for col in values if model.header[0][col] is model.header[0][-1]])
    if model.lists_properties or not model.numeric:
        coded = trailing([col for col in range(width) if any(map(_CODE.fullmatch, own[col]))])
        if len(products := max(coded, titled if model.numeric else coded, key=len)) > 1:
            return products
    has_only_stub = len(numbered) == width - 1 and (0 in model.numeric or not corner)
    if len(numbered) >= (2 if has_only_stub else _MIN_SERIES):
        return numbered
    designated = [col for col in values if designation(model.header[-1][col].text)]
    if _MIN_SERIES <= len(designated) < width and designated[-1] - designated[0] < len(designated):
        return range(designated[0], designated[-1] + 1)
    if len(titled) >= _MIN_SERIES and parse_quantity(split_at_preposition(model.header[0][-1].text)[1]).words:
        return titled  # as under `Factor for section`
    runs = (range(col, width) for col in trailing(values))
    return next((cols for cols in runs if _repeats_headings(model, cols)), range(0))


def _widen_to_title(crossed: range, model: TableModel) -> range:
    """Columns of numbers under the same top heading as the values are values too."""
    top, start = model.header[0], crossed.start
    while start and top[start - 1] is top[start] and top[start] is not top[0]:
        if start - 1 not in model.numeric and any(map(is_word, model.cells(start - 1))):
            break
        start -= 1
    return range(start, crossed.stop)


def designation(heading: str) -> str:
    """The part number that leads a heading such as `8M-640, 80 teeth`."""
    match = re.match(DESIGNATION, plain(heading))
    return match[1] if match and re.search("[A-Z]", match[1]) and not is_numeric(match[1]) else ""


def _repeats_headings(model: TableModel, cols: range) -> bool:
    """Whether the same few headings stand under each of several others."""
    stacks = [model.headings(col) for col in cols]
    has_tolerances = any(cell.text.startswith("±") for col in cols for cell in model.cells(col))
    has_units = any(parse_quantity(cell.text).unit for stack in stacks for cell in stack[1:])
    if min(map(len, stacks)) < 2 or has_tolerances or has_units:
        return False
    uppers = [tuple(cell for cell in stack if sum(cell in own for own in stacks) > 1) for stack in stacks]
    groups = [
        tuple(squeeze(stack[-1].text) for _, stack in group)
        for _, group in groupby(zip(uppers, stacks, strict=True), lambda pair: pair[0])
    ]
    return len(groups) > 1 and len(set(groups)) == 1 and len(set(groups[0])) == len(groups[0]) > 1


def find_flaw(model: TableModel) -> str:
    """Why a person must look at this table before its values can be trusted. Empty if there is no cause."""
    rows = model.rows
    filled = list_filled(cell for row in rows for cell in row)
    if not model.header and len(filled) < _MIN_FILLED_SHARE * len(rows) * len(model.named):
        return "it has no header and many empty cells, so nothing says what its values are"
    stub = model.named if model.crossed else model.numeric & {0}
    for row in rows:
        values = list_filled(row[col] for col in model.crossed or model.numeric - {0})
        if shared := [row[col] for col in stub if row[col] in values]:
            return f"its row with {quoted(shared[:1])} has no label of its own"
    if model.numeric and len(rows) > 3 and all(bool(a[0].text) != bool(b[0].text) for a, b in pairwise(rows)):
        unlabelled = (row for row in rows if not row[0].text)
        if not any(is_word(row[1]) for row in unlabelled):
            return "each of its rows is set on two lines"
    if odd := next((row for row in rows if _is_of_another_kind(row, model)), None):
        return f"its row {quoted(list_filled(odd))} has words where the others have numbers"
    stacks = Counter(tuple(model.headings(col)) for col in model.named if model.header)
    if alike := next((own for own, count in stacks.items() if own and count > _MAX_UNDER_ONE_HEADING), None):
        return f"its columns under {quoted(alike[-1:])} have no headings of their own"
    if not (model.header or model.numeric or model.is_key_value):
        return "it has no header and no column of numbers"
    if len(model.header) == 1 and not model.is_transposed:
        headings = list_filled(model.header[0][col] for col in model.named if col in model.numeric)
        if 0 < 2 * sum(is_numeric(cell.text) for cell in headings) >= len(headings):
            return f"its header {quoted(list_filled(model.header[0]))} looks like a row of data"
    return next(filter(None, (_find_column_flaw(model, col) for col in range(model.width))), "")


def _is_of_another_kind(row: Sequence[SourceCell], model: TableModel) -> bool:
    """Whether a row has different words, or units, in most columns of numbers, as a header has."""
    cells = list_filled(row[col] for col in model.numeric - {0})
    words = [cell.text for cell in cells if is_word(cell) and not is_absent(cell.text)]
    is_worded = 2 * len(words) > len(cells) and (len(set(words)) > 1 or any(map(as_unit, words)))
    is_worded |= row is model.rows[0] and len(set(words)) > 1
    return is_worded and not (model.lists_properties or model.is_transposed or model.is_key_value)


def _find_column_flaw(model: TableModel, col: int) -> str:
    cells = list_filled(model.cells(col))
    crowded = [cell for cell in cells if _TWO_VALUES.fullmatch(plain(cell.text))]
    if crowded and sum(" " not in cell.text and is_numeric(cell.text) for cell in cells) > len(crowded):
        return f"its values stray from their columns, as in {quoted(crowded[:1])}"
    units = {as_unit(text) for cell in model.headings(col)[-1:] for text in find_bracketed(cell.text)} - {""}
    if len(units) > 1 and cells and all(lexicon.is_number(c.text) and " " not in c.text for c in cells):
        return f"its column {col + 1} gives its values in two units"
    return ""
