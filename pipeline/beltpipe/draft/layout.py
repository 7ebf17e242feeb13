"""What is header and what is body in a printed table, and whether it is a list or a two-way table."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise, takewhile

from beltpipe.draft.kinds import is_absent, is_figure, is_range
from beltpipe.draft.naming import as_unit, bracketed, quantity_in
from beltpipe.specs.phrases import plain, squeeze
from beltpipe.stages.extract.parts.halves import one_under_another
from beltpipe.stages.extract.parts.part import HEADER_WINDOW_ROWS
from beltpipe.stages.extract.sources.document import Matrix, Spot, filled, joined, quoted
from beltpipe.tables.text import lexicon

MAX_HEADER_ROWS = 5
# The share of a column's lower cells that make it a column of figures.
_FIGURE_SHARE = 0.7
# Fewer headings in a row do not show that they are values of one quantity.
_MIN_SERIES = 3
_MAX_WORDS_A_CELL = 5
_CODE = re.compile(r"(?![^\W\d]\d$)\S*\d\S*")  # T10 or 8M-640, but not the symbol D1
DESIGNATION = r"^([\w./-]*\d\d[\w./-]*),? "
_TWO_VALUES = re.compile(r"(?:\d*\.\d+|-) -|- -|\d*\.\d+ \d*\.\d+")


class UndraftableError(ValueError):
    """Says why no spec is written for a table."""


class HeaderlessError(UndraftableError):
    """It may be the rest of the table before."""


@contextmanager
def confined() -> Iterator[None]:
    """One table of a kind that nobody foresaw must not cost the draft of a whole manual."""
    try:
        yield
    except UndraftableError:
        raise
    except (LookupError, ValueError) as error:
        raise UndraftableError(f"its layout is not understood ({type(error).__name__})") from error


@dataclass(frozen=True, eq=False)
class Layout:
    header: Matrix
    body: Matrix
    is_transposed: bool = False
    crossed: range = range(0)  # in a two-way table, the columns of values
    # The labels of rows of another kind, such as a total. Those rows are not in `body`.
    asides: tuple[Spot, ...] = ()

    @property
    def width(self) -> int:
        return len(self.header[0])

    @property
    def named(self) -> list[int]:
        """The columns that each become one of the spec's."""
        return [col for col in range(self.width) if col not in self.crossed]

    @cached_property
    def rows(self) -> Matrix:
        """The body without its titles and notes."""
        return [row for row in self.body if not is_lone(row)]

    @cached_property
    def sections(self) -> list[Spot]:
        """The titles of groups of rows."""
        last = self.body.index(self.rows[-1])
        return [filled(row)[0] for row in self.body[:last] if is_lone(row)]

    def counted(self, col: int) -> int:
        """From the right if the values come first, since a table's like may have more of them or fewer."""
        return col - self.width if 0 in self.crossed else col

    def headings(self, col: int) -> list[Spot]:
        return filled(row[col] for row in self.header)

    def cells(self, col: int) -> list[Spot]:
        return [row[col] for row in self.rows]

    @cached_property
    def opening(self) -> list[str]:
        """The text of each printed column, in the rows where a spec's first words are sought."""
        if self.is_transposed:
            return [cell.text for cell in self.header[0][:HEADER_WINDOW_ROWS]]
        rows = [*self.header, *self.body][:HEADER_WINDOW_ROWS]
        return [joined(column).text for column in zip(*rows, strict=True)]

    @cached_property
    def titles(self) -> list[Spot]:
        """The headings over all the values of a two-way table."""
        return list(dict.fromkeys(cell for line in self._title_lines for cell in line))

    @property
    def title_texts(self) -> list[str]:
        return list(dict.fromkeys(joined(line).text for line in self._title_lines))

    @cached_property
    def _title_lines(self) -> Matrix:
        """One cell over all the values, or words that are only centred over them."""
        lines = []
        for row in self.header if self.crossed else ():
            cells = [row[col] for col in self.crossed]
            is_centred = not (cells[0].text or cells[-1].text) and row is not self.header[-1]
            if filled(cells) and (len(set(cells)) == 1 or (is_centred and all(map(_is_word, filled(cells))))):
                lines.append(filled(cells))
        return lines

    @cached_property
    def levels(self) -> list[list[Spot]]:
        """Each row of headings across a two-way table, from the top. A range may be set on several lines."""
        stacks = [[cell for cell in self.headings(col) if cell not in self.titles] for col in self.crossed]
        if all(stacks) and all(is_range(joined(stack).text) for stack in stacks):
            return [list(map(joined, stacks))]
        if len(set(map(len, stacks))) > 1 or not stacks[0]:
            raise UndraftableError("its columns of values do not each have the same rows of headings")
        return [list(level) for level in zip(*stacks, strict=True)]


def is_lone(row: Sequence[Spot]) -> bool:
    cells = filled(row)
    return len(cells) == 1 and bool(re.search(r"[^\W\d]{3}", cells[0].text))


def lay_out(rows: Matrix, stands_out: bool) -> Layout:
    """`stands_out` says that the first row is set as a header. Raises `UndraftableError`."""
    figures = _figure_columns(rows)
    if not _has_header(rows, figures, stands_out):
        raise HeaderlessError("it has no header")
    depth = 1 + len(list(takewhile(lambda at: _is_header(rows, at, figures), range(1, len(rows)))))
    layout = Layout(rows[:depth], rows[depth:])
    if depth > MAX_HEADER_ROWS or not layout.rows:
        raise UndraftableError("its header cannot be told from its rows")
    if _runs_sideways(layout, figures):
        return _transposed(rows)
    layout = _without_asides(layout, figures)
    layout = replace(layout, crossed=_crossed(layout, figures))
    _check_rows(layout, figures)
    _check_columns(layout)
    return layout


def _without_asides(layout: Layout, figures: set[int]) -> Layout:
    """A first or last row with a label across columns of figures has values of another kind."""
    asides = {}
    for row in (layout.rows[0], layout.rows[-1]) if len(layout.rows) > _MIN_SERIES else ():
        for end, beside in ((0, 1), (layout.width - 1, layout.width - 2)):
            if row[end] is row[beside] and _is_word(row[end]) and {end, beside} <= figures:
                asides[row[end]] = row
    return replace(
        layout, body=[row for row in layout.body if row not in asides.values()], asides=tuple(asides)
    )


def _figure_columns(rows: Matrix) -> set[int]:
    data = [row for row in rows[1:] if not is_lone(row)]
    found = set()
    for col in range(len(rows[0])):
        texts = [row[col].text for row in data if row[col].text and not is_absent(row[col].text)]
        if (lower := texts[len(texts) // 2 :]) and sum(map(is_figure, lower)) >= _FIGURE_SHARE * len(lower):
            found.add(col)
    return found


def _is_word(cell: Spot) -> bool:
    return bool(cell.text) and not (is_figure(cell.text) or lexicon.is_value(cell.text))


def _is_series(cells: Sequence[Spot]) -> bool:
    """Figures that rise or fall all along."""
    matches = [re.search(r"\d+(?:[.,]\d+)?", cell.text.replace(" ", "")) for cell in cells]
    numbers = [float(match[0].replace(",", ".")) for match in matches if match]
    steps = {(after > before) - (after < before) for before, after in pairwise(numbers)}
    return all(is_figure(cell.text) for cell in cells) and len(cells) >= _MIN_SERIES and steps in ({1}, {-1})


def _has_header(rows: Matrix, figures: set[int], stands_out: bool) -> bool:
    first = rows[0]
    if not figures:
        return stands_out or not first[0].text
    if any(_is_word(first[col]) for col in figures):
        return True
    is_corner = stands_out or not first[0].text or bool(quantity_in(first[0].text).unit) or len(rows) == 2
    is_labelled = not is_figure(first[0].text)
    return is_labelled and (_is_series(filled(first[1:])) or (stands_out and len(first) > 2)) and is_corner


def _is_header(rows: Matrix, at: int, figures: set[int]) -> bool:
    """Of a row under the header so far. It takes a reason, since a row of values must not be lost in it."""
    row, above = rows[at], rows[at - 1]
    if 0 in figures and is_figure(row[0].text) and row[0] is not above[0]:
        return False
    if any(cell is upper and cell.text for cell, upper in zip(row, above, strict=True)):
        return True
    if is_lone(row) and row[0].text:
        return False
    groups = [
        [row[col] for col in cols]
        for upper, run in groupby(range(len(row)), above.__getitem__)
        if 1 < len(cols := list(run)) < len(row) and upper.text
    ]
    cells = filled(row[col] for col in sorted(figures))
    has_digit = any(re.search("[0-9]", cell.text) for cell in row)
    if cells and all(map(_is_word, cells)):
        return bool(groups) or not has_digit or not all(upper.text for upper in above)
    if not has_digit:
        return any(map(_is_word, cells)) or bool(groups and not figures)
    if cells and _is_word(cells[0]) and len(cells) > _MIN_SERIES:  # words, where the rows have their number
        return bool(groups) or sum(is_figure(cell.text) for cell in above) >= _MIN_SERIES
    return bool(groups) and (not row[0].text or all(map(_is_series, groups)))


def _runs_sideways(layout: Layout, figures: set[int]) -> bool:
    """Whether each row is another quantity, and the figures in the header are their key."""
    heads = filled(layout.header[0][1:])
    if len(layout.header) > 1 or 0 in figures or len(heads) < 2 or not all(is_figure(h.text) for h in heads):
        return False
    labels = {squeeze(cell.text): cell.text for cell in layout.cells(0)}
    labels.pop(squeeze(layout.header[0][0].text), None)
    has_words = any(_is_word(cell) or row.count(cell) > 1 for row in layout.rows for cell in row[1:])
    return len(labels) == 1 or has_words or any(quantity_in(label).unit for label in labels.values())


def _transposed(rows: Matrix) -> Layout:
    folds = [list(map(list, zip(*fold, strict=True))) for fold in one_under_another(rows)]
    if len({len(fold[0]) for fold in folds}) > 1 or any(map(is_lone, rows)):
        raise UndraftableError("its headers run down the side, with titles among them")
    return Layout(folds[0][:1], [row for fold in folds for row in fold[1:] if filled(row)], True)


def _crossed(layout: Layout, figures: set[int]) -> range:
    """The columns that hold one quantity for several values of another."""
    width = layout.width

    def is_numbered(col: int) -> bool:
        own = [cell for cell in layout.headings(col) if cell not in layout.headings(0)]
        return any(is_figure(cell.text) for cell in own) or bool(own and _CODE.fullmatch(plain(own[-1].text)))

    def trailing(columns: Collection[int]) -> range:
        return range(width - len(list(takewhile(columns.__contains__, range(width - 1, 0, -1)))), width)

    values = [col for col in range(width) if col in figures or not any(map(_is_word, layout.cells(col)))]
    numbered = trailing([col for col in values if is_numbered(col)])
    if len(numbered) >= (2 if 0 in figures and len(numbered) == width - 1 else _MIN_SERIES):
        return numbered
    designated = [col for col in values if designation(layout.header[-1][col].text)]
    if _MIN_SERIES <= len(designated) < width and designated[-1] - designated[0] < len(designated):
        return range(designated[0], designated[-1] + 1)
    products = (range(col, width) for col in trailing(values))
    return next((cols for cols in products if _is_product(layout, cols)), range(0))


def designation(heading: str) -> str:
    """The part number that leads a heading such as `8M-640, 80 teeth`."""
    match = re.match(DESIGNATION, plain(heading))
    return match[1] if match and re.search("[A-Z]", match[1]) and not is_figure(match[1]) else ""


def _is_product(layout: Layout, cols: range) -> bool:
    """Whether the same few headings stand under each of several others."""
    stacks = [layout.headings(col) for col in cols]
    if min(map(len, stacks)) < 2 or any(
        quantity_in(cell.text).unit for stack in stacks for cell in stack[1:]
    ):
        return False
    uppers = [tuple(cell for cell in stack if sum(cell in own for own in stacks) > 1) for stack in stacks]
    groups = [
        tuple(squeeze(stack[-1].text) for _, stack in group)
        for _, group in groupby(zip(uppers, stacks, strict=True), lambda pair: pair[0])
    ]
    return len(groups) > 1 and len(set(groups)) == 1 and len(set(groups[0])) == len(groups[0]) > 1


def _check_rows(layout: Layout, figures: set[int]) -> None:
    rows = layout.rows
    if len(rows) < 2 and not layout.crossed:
        raise UndraftableError("it has only one row")
    spanning = [row for row in rows if row[0] is row[1] and row[0].text]
    if 0 < len(spanning) < len(rows):
        raise UndraftableError(f"its row {quoted(spanning[0][:1])} is of another kind than the rest")
    for row in rows if layout.crossed else ():
        values = filled(row[col] for col in layout.crossed)
        if shared := [row[col] for col in layout.named if row[col] in values]:
            raise UndraftableError(f"its row with {quoted(shared[:1])} has no label of its own")
    if layout.sections and not is_lone(layout.body[0]):
        raise UndraftableError(f"{quoted(layout.sections[:1])} stands alone among its rows")
    if any(not (above[0].text or row[0].text) for above, row in pairwise(rows)):
        return
    if len(rows) > 3 and sum(not row[0].text for row in rows) >= (len(rows) - 1) / 2 - 1 > 0:
        raise UndraftableError("each of its rows is set on two lines")
    if not figures and all(len(set(row)) == 1 for row in layout.header):
        raise UndraftableError("it has no figures, and no headings for its columns")
    words = [len(cell.text.split()) for row in rows for cell in filled(row)]
    if not figures and sum(words) > _MAX_WORDS_A_CELL * len(words):
        raise UndraftableError("it holds sentences, and no figures")


def _check_columns(layout: Layout) -> None:
    for col in range(layout.width):
        cells = filled(layout.cells(col))
        crowded = [cell for cell in cells if _TWO_VALUES.fullmatch(plain(cell.text))]
        if crowded and sum(" " not in cell.text and is_figure(cell.text) for cell in cells) > len(crowded):
            raise UndraftableError(f"its values stray from their columns, as in {quoted(crowded[:1])}")
        units = {as_unit(text) for cell in layout.headings(col)[-1:] for text in bracketed(cell.text)} - {""}
        if (
            len(units) > 1
            and cells
            and all(lexicon.is_number(cell.text) and " " not in cell.text for cell in cells)
        ):
            raise UndraftableError(f"its column {col + 1} gives its values in two units")
