"""The tables of one page, and the text around them."""

from collections import Counter
from collections.abc import Iterator, Sequence

from beltpipe.page import boxes
from beltpipe.page.grid import Box
from beltpipe.page.model import Word
from beltpipe.tables.check.left_out import left_out, made_whole
from beltpipe.tables.check.look_alikes import judge
from beltpipe.tables.check.misplaced import doubt_straddled_rules
from beltpipe.tables.check.unread import find_unread
from beltpipe.tables.find.plot_frames import find_chart_words, find_plot_frames
from beltpipe.tables.find.regions import find_regions
from beltpipe.tables.found import Kind, PageReading, displayed, place_doubts
from beltpipe.tables.grids import as_found, texts_of
from beltpipe.tables.sheet.illustrations import drop_illustrations
from beltpipe.tables.sheet.model import Sheet
from beltpipe.tables.structure.layout import Layout
from beltpipe.tables.structure.steps import lay_out


def read_page(sheet: Sheet, number: int, given: Sequence[Box] = ()) -> PageReading:
    """Each direction of text is read on the page turned upright for it. Each `given` box holds one table."""
    reading = PageReading(number, sheet.box, problems=list(sheet.problems), placing=sheet.placing)
    reading.pictures = [displayed(box, 0, sheet.placing) for box in sheet.pictures]
    turns = [turn for turn, _ in Counter(word.turn for word in sheet.words).most_common()]
    main = turns[0] if turns else 0
    frames = find_plot_frames(sheet.turned(main))
    sheet = drop_illustrations(sheet)
    for turn in turns:
        upright = sheet.turned(turn)
        pointed = list(_pointed(upright, turn, given))
        upright = _rest(upright, pointed)
        charted = set(find_chart_words(upright, [boxes.turned(frame, turn - main) for frame in frames]))
        tables, scraps = _search(upright, charted)
        charted.difference_update(word for table in tables for word in table.sheet.words)
        tables = made_whole(tables, upright.without(charted))
        rest = _rest(upright, tables)
        reading.tables += [as_found(table, Kind.TABLE, number, turn) for table in pointed]
        reading.tables += [
            as_found(
                table,
                Kind.TABLE,
                number,
                turn,
                left_out(table, rest.without(charted)) + doubt_straddled_rules(table),
            )
            for table in tables
        ]
        reading.scraps += [as_found(scrap, kind, number, turn) for scrap, kind in _unclaimed(scraps, rest)]
        sheet = rest.turned(-turn)
    reading.texts = [text for turn in turns for text in texts_of(sheet.turned(turn), turn)]
    _account_for_rest(reading, sheet.turned(main), main, frames)
    return reading


def _account_for_rest(reading: PageReading, rest: Sheet, turn: int, frames: Sequence[Box]) -> None:
    """Note the plot frames, and the grids and blocks of numbers that gave no table."""
    tables = [boxes.turned(table.box, turn - table.turn) for table in reading.tables]
    reading.plot_frames = [displayed(frame, turn, rest.placing) for frame in frames]
    reading.unread = [*place_doubts(find_unread(rest, tables, frames), turn, rest.placing)]


def _pointed(sheet: Sheet, turn: int, given: Sequence[Box]) -> Iterator[Layout]:
    for box in given:
        places = ((word.box, displayed(word.box, turn, sheet.placing)) for word in sheet.words)
        inside = [own for own, shown in places if boxes.holds(box, boxes.centre(shown))]
        if inside and (layout := lay_out(sheet.within(boxes.grown(boxes.union(inside), 1.0)))):
            yield layout


def _search(sheet: Sheet, charted: set[Word]) -> tuple[list[Layout], list[tuple[Layout, Kind]]]:
    tables: list[Layout] = []
    scraps: list[tuple[Layout, Kind]] = []
    for region in find_regions(sheet):
        if 2 * len(charted.intersection(region.sheet.words)) >= len(region.sheet.words):
            continue
        if (layout := lay_out(region.sheet)) and (kind := judge(layout, region)):
            if kind is Kind.TABLE:
                region.take()
                tables.append(layout)
            else:
                scraps.append((layout, kind))
    return tables, scraps


def _rest(sheet: Sheet, tables: Sequence[Layout]) -> Sheet:
    return sheet.without(word for table in tables for word in table.sheet.words)


def _unclaimed(scraps: Sequence[tuple[Layout, Kind]], rest: Sheet) -> Iterator[tuple[Layout, Kind]]:
    free = set(rest.words)
    for layout, kind in scraps:
        if free.issuperset(layout.sheet.words):
            free.difference_update(layout.sheet.words)
            yield layout, kind
