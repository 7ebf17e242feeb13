"""Finding each spec's printed tables among a document's sheets, by their words alone."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from beltpipe.specs.phrases import Wordings, squeeze
from beltpipe.specs.tables import TableSpec
from beltpipe.stages.extract.sources.document import Matrix, Sheet, Spot, filled, joined

HEADER_WINDOW_ROWS = 4
_WRAPPED_LINES = 3


@dataclass
class Segment:
    """One printed table, from its first row on, with the pieces that carry it on."""

    rows: Matrix
    # The first row of each piece that was taken on for where it stands, with no header to vouch for it.
    joints: list[int] = field(default_factory=list)
    # The pieces whose rows may be incomplete or out of place, and why.
    doubts: dict[str, str] = field(default_factory=dict)
    # A cell that is merged down several rows stands in the first or the last of them, never between.
    is_as_drawn: bool = False

    @property
    def name(self) -> str:
        return self.rows[0][0].table

    @property
    def digit_count(self) -> int:
        cells = filled(cell for row in self.rows for cell in row)
        return sum(character.isdigit() for cell in cells for character in cell.text)


def find_segments(
    sheets: Sequence[Sheet], specs: Mapping[str, TableSpec], wordings: Wordings
) -> dict[str, list[Segment]]:
    found: dict[str, list[Segment]] = {name: [] for name in specs}
    running: dict[str, Segment] = {}
    for sheet in sheets:
        if not (sheet.adjoins or sheet.may_continue):
            running = {}
        rows, repeats_header = _without_repeated_header(sheet, running)
        starts = _starts(rows, specs, wordings)
        if not (starts or running) and sheet.caption:
            rows, starts = _under_caption(sheet.caption, rows, specs, wordings)
        for first, last in pairwise(sorted({0, *starts, len(rows)})):
            beginning = starts.get(first, [])
            if beginning:
                # A headerless table's first words may be an ordinary row of a table with a header.
                cuts_all = any(not specs[name].headerless for name in beginning)
                running = {} if cuts_all else {n: s for n, s in running.items() if not specs[n].headerless}
            for segment in running.values():
                _carry_on(segment, rows[first:last], is_joint=first == 0 and not repeats_header)
            for name in beginning:
                running[name] = Segment(rows[first:last])
                found[name].append(running[name])
    return {
        name: [block for segment in found[name] for block in qualifying(segment, spec, wordings)]
        for name, spec in specs.items()
    }


def qualifying(segment: Segment, spec: TableSpec, wordings: Wordings) -> list[Segment]:
    """The segment, or its halves, unless they lack what tells the table from a look-alike."""
    return [block for block in _side_by_side(segment, spec, wordings) if _qualifies(block, spec, wordings)]


def row_words(row: Sequence[Spot]) -> str:
    return "".join(squeeze(cell.text) for cell in filled(row))


def _without_repeated_header(sheet: Sheet, running: Mapping[str, Segment]) -> tuple[Matrix, bool]:
    repeated = 0
    for segment in running.values() if sheet.adjoins else ():
        pairs = zip(segment.rows[:HEADER_WINDOW_ROWS], sheet.rows, strict=False)
        same = [row_words(theirs) == row_words(ours) for theirs, ours in pairs]
        repeated = max(repeated, [*same, False].index(False))
    is_copy = any(len(segment.rows) > repeated == HEADER_WINDOW_ROWS for segment in running.values())
    if is_copy or repeated == len(sheet.rows):
        return sheet.rows, False
    return sheet.rows[repeated:], repeated > 0


def _under_caption(
    caption: Spot, rows: Matrix, specs: Mapping[str, TableSpec], wordings: Wordings
) -> tuple[Matrix, dict[int, list[str]]]:
    """A headerless table's title row is easily taken for a caption."""
    titled = [[replace(caption, table=rows[0][0].table)] * len(rows[0]), *rows]
    headerless = {name: spec for name, spec in specs.items() if spec.headerless}
    return titled, _starts(titled, headerless, wordings)


def _starts(rows: Matrix, specs: Mapping[str, TableSpec], wordings: Wordings) -> dict[int, list[str]]:
    columns = [filled(column) for column in zip(*rows, strict=True)]
    whole = " ".join(cell.text for column in columns for cell in column)
    starts: dict[int, list[str]] = {}
    for name, spec in specs.items():
        if all(wordings.found(phrases, whole) for phrases in spec.begins):
            for first in _first_rows(rows, spec, wordings):
                starts.setdefault(first, []).append(name)
    return starts


def _first_rows(rows: Matrix, spec: TableSpec, wordings: Wordings) -> Iterator[int]:
    """The first row of each least run of rows that shows all the words that `spec` begins with."""
    latest: dict[int, int] = {}
    for index in range(len(rows)):
        for number, phrases in enumerate(spec.begins):
            if _columns_showing(phrases, rows, index, wordings):
                latest[number] = index
        if len(latest) == len(spec.begins) and index - min(latest.values()) < HEADER_WINDOW_ROWS:
            yield min(latest.values())
            latest = {}


def _columns_showing(phrases: Sequence[str], rows: Matrix, index: int, wordings: Wordings) -> list[int]:
    """Where in a row one of `phrases` starts, though it may wrap into the rows below."""
    columns = []
    for col, cell in enumerate(rows[index]):
        is_repeat = (index and cell is rows[index - 1][col]) or (col and cell is rows[index][col - 1])
        if is_repeat or not cell.text:
            continue
        lines = [line.text for line in filled(row[col] for row in rows[index : index + _WRAPPED_LINES])]
        if wordings.found(phrases, cell.text) or (
            wordings.found(phrases, " ".join(lines)) and not wordings.found(phrases, " ".join(lines[1:]))
        ):
            columns.append(col)
    return columns


def _carry_on(segment: Segment, rows: Matrix, is_joint: bool) -> None:
    if is_joint:
        segment.joints.append(len(segment.rows))
    width = len(segment.rows[0])
    if len(rows[0]) != width:
        centres = _column_centres(segment.rows)
        rows = [_realigned(row, centres, width) for row in rows]
    segment.rows = [*segment.rows, *rows]


def _column_centres(rows: Matrix) -> dict[int, float]:
    centres = {}
    for col, column in enumerate(zip(*rows, strict=True)):
        if boxes := [cell.bbox for cell in filled(column) if cell.bbox]:
            narrowest = min(boxes, key=lambda box: box[2] - box[0])
            centres[col] = (narrowest[0] + narrowest[2]) / 2
    return centres


def _realigned(row: list[Spot], centres: Mapping[int, float], width: int) -> list[Spot]:
    """A row from a piece with other columns, as a piece with an empty column has."""
    slots = [[replace(row[0], text="")] for _ in range(width)]
    for cell in filled(row):
        col = min(row.index(cell), width - 1)
        if cell.bbox and centres:
            left, _, right, _ = cell.bbox
            col = min(centres, key=lambda c: max(left - centres[c], centres[c] - right, 0))
        slots[col].append(cell)
    return [joined(slot) for slot in slots]


def _side_by_side(segment: Segment, spec: TableSpec, wordings: Wordings) -> list[Segment]:
    """Split a grid whose header repeats from left to right."""
    header_rows = range(min(HEADER_WINDOW_ROWS, len(segment.rows)))
    repeats = [
        sorted({col for row in header_rows for col in _columns_showing(phrases, segment.rows, row, wordings)})
        for phrases in spec.begins
    ]
    if spec.transposed:
        return _one_under_another(segment)
    if min(map(len, repeats)) <= 1:
        return [segment]
    edges = [*(col - repeats[0][0] for col in repeats[0]), len(segment.rows[0])]
    return [replace(segment, rows=[row[a:b] for row in segment.rows]) for a, b in pairwise(edges)]


def _one_under_another(segment: Segment) -> list[Segment]:
    """Split a transposed table that wraps, and so repeats its first label."""
    labels = [squeeze(row[0].text) for row in segment.rows]
    firsts = [index for index, label in enumerate(labels) if label and label == labels[0]]
    if len(firsts) <= 1:
        return [segment]
    return [Segment(segment.rows[a:b], doubts=segment.doubts) for a, b in pairwise([*firsts, len(labels)])]


def _qualifies(segment: Segment, spec: TableSpec, wordings: Wordings) -> bool:
    def words(rows: Matrix) -> str:
        return " ".join(cell.text for row in rows for cell in filled(row))

    own_rows = segment.rows[: segment.joints[0]] if segment.joints else segment.rows
    has_all = all(wordings.found(phrases, words(segment.rows)) for phrases in spec.contains)
    return has_all and not wordings.found(spec.lacks, words(own_rows))
