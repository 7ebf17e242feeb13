"""Read one page: find its tables, check them, and account for the rest."""

from collections import Counter
from collections.abc import Iterator, Sequence

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import Word
from beltpipe.tables.check.left_out import complete_tables, doubt_left_out
from beltpipe.tables.check.look_alikes import classify_candidate
from beltpipe.tables.check.misplaced import doubt_straddled_rules
from beltpipe.tables.check.unread import find_unread
from beltpipe.tables.find.plot_frames import find_chart_words, find_plot_frames
from beltpipe.tables.find.regions import find_regions
from beltpipe.tables.found import Kind, PageReading, place_doubts, to_displayed_box
from beltpipe.tables.grids import build_grid, collect_texts
from beltpipe.tables.primitives.area import PageArea
from beltpipe.tables.primitives.illustrations import drop_illustrations
from beltpipe.tables.structure.layout import TableLayout
from beltpipe.tables.structure.steps import lay_out


def read_page(area: PageArea, number: int, given: Sequence[Box] = ()) -> PageReading:
    """Read a page's tables, text and inventory, once for each direction of text. A `given` box is a table."""
    reading = PageReading(number, area.box, problems=list(area.problems), placing=area.placing)
    reading.pictures = [to_displayed_box(box, 0, area.placing) for box in area.pictures]
    turns = [turn for turn, _ in Counter(word.turn for word in area.words).most_common()]
    main = turns[0] if turns else 0
    frames = find_plot_frames(area.turned(main))
    area = drop_illustrations(area)
    for turn in turns:
        upright = area.turned(turn)
        pointed = list(_read_given_boxes(upright, turn, given))
        upright = _remove_tables(upright, pointed)
        charted = set(find_chart_words(upright, [boxes.turn_box(frame, turn - main) for frame in frames]))
        tables, scraps = _find_tables(upright, charted)
        charted.difference_update(word for table in tables for word in table.area.words)
        tables = complete_tables(tables, upright.without(charted))
        rest = _remove_tables(upright, tables)
        reading.tables += [build_grid(table, Kind.TABLE, number, turn) for table in pointed]
        for table in tables:
            doubts = doubt_left_out(table, rest.without(charted)) + doubt_straddled_rules(table)
            reading.tables.append(build_grid(table, Kind.TABLE, number, turn, doubts))
        reading.scraps += [
            build_grid(scrap, kind, number, turn) for scrap, kind in _select_unclaimed(scraps, rest)
        ]
        area = rest.turned(-turn)
    reading.texts = [text for turn in turns for text in collect_texts(area.turned(turn), turn)]
    _account_for_rest(reading, area.turned(main), main, frames)
    return reading


def _account_for_rest(reading: PageReading, rest: PageArea, turn: int, frames: Sequence[Box]) -> None:
    """Note the plot frames, and the grids and blocks of numbers that gave no table."""
    tables = [boxes.turn_box(table.box, turn - table.turn) for table in reading.tables]
    reading.plot_frames = [to_displayed_box(frame, turn, rest.placing) for frame in frames]
    reading.unread = [*place_doubts(find_unread(rest, tables, frames), turn, rest.placing)]


def _read_given_boxes(area: PageArea, turn: int, given: Sequence[Box]) -> Iterator[TableLayout]:
    for box in given:
        places = ((word.box, to_displayed_box(word.box, turn, area.placing)) for word in area.words)
        inside = [own for own, shown in places if boxes.holds(box, boxes.centre(shown))]
        if inside and (layout := lay_out(area.within(boxes.grow(boxes.union(inside), 1.0)))):
            yield layout


def _find_tables(
    area: PageArea, charted: set[Word]
) -> tuple[list[TableLayout], list[tuple[TableLayout, Kind]]]:
    tables: list[TableLayout] = []
    scraps: list[tuple[TableLayout, Kind]] = []
    for region in find_regions(area):
        if 2 * len(charted.intersection(region.area.words)) >= len(region.area.words):
            continue
        if (layout := lay_out(region.area)) and (kind := classify_candidate(layout, region)):
            if kind is Kind.TABLE:
                region.take()
                tables.append(layout)
            else:
                scraps.append((layout, kind))
    return tables, scraps


def _remove_tables(area: PageArea, tables: Sequence[TableLayout]) -> PageArea:
    return area.without(word for table in tables for word in table.area.words)


def _select_unclaimed(
    scraps: Sequence[tuple[TableLayout, Kind]], rest: PageArea
) -> Iterator[tuple[TableLayout, Kind]]:
    free = set(rest.words)
    for layout, kind in scraps:
        if free.issuperset(layout.area.words):
            free.difference_update(layout.area.words)
            yield layout, kind
