"""Pages with one table, of which some cells or the whole are not what the file says."""

from dataclasses import dataclass, replace
from itertools import pairwise
from random import Random

from PIL import Image

from .cases import Case
from .cells import CELL_KINDS, Cell
from .fonts import BOLD, Font
from .page import BLACK, WHITE, Box, Page

HEADINGS = ["Pitch mm", "Width mm", "Pull N", "Mass kg", "Speed rpm", "Power kW", "Torque Nm", "Length mm"]
PROSE = [
    "The ratings hold for steady running at room temperature, with the belt tensioned as advised.",
    "Ask the maker about other widths, and about drives that start often or run in wet places.",
]
WAYS = {
    "clean": ["grid", "rows", "three rules", "zebra", "bare", "dark header"],
    **{kind: ways for kind, (_, ways) in CELL_KINDS.items()},
    "watermark": ["faint, over", "pale, under", "annotation"],
    "picture-table": ["lossless", "jpeg", "body only"],
    "wrong-map": ["two digits", "all digits", "one cell", "standard font", "decimal mark"],
    "no-map": ["whole table", "one cell", "private use"],
    "sparse": ["empty rows", "short last rows", "transposed", "transposed, empty rows"],
    "scan": ["straight", "skewed"],
    "scan-layer": ["wrong digit", "lost point", "lost cell", "under the picture", "true"],
}
"""Each kind, with the ways in which it is made."""


@dataclass(frozen=True)
class Table:
    rows: list[list[str]]
    xs: list[float]
    ys: list[float]
    """From the top down."""
    style: str
    font: Font
    size: float
    align: float

    @property
    def box(self) -> Box:
        return (self.xs[0] - 3, self.ys[-1] - 3, self.xs[-1] + 3, self.ys[0] + 3)


def make_table(kind: str, seed: int, index: int = 0) -> Case:
    """Successive indices go through the ways of a kind."""
    random = Random(f"{kind} {seed} {index}")
    way = WAYS[kind][(seed + index) % len(WAYS[kind])]
    size = random.choice([(595, 842), (612, 792), (842, 595)])
    page = Page(*size, random.choice([0, 0, 0, 90, 180, 270]), random.choice([0, 0, 24, 41]))
    table = _invent(random, page, way if kind == "clean" else random.choice(WAYS["clean"]))
    if kind == "sparse":
        table = _thinned(table, random, way)
    values = [(row, column) for row in range(1, len(table.rows)) for column in range(1, len(table.rows[0]))]
    # A third could empty a whole row, and then the table's shape is open to argument.
    spots = random.sample(values, random.randint(1, 2))
    shown = [list(row) for row in table.rows]
    if kind == "scan":
        image = _printed(page, table, random).pixels(random.choice([150, 200, 300])).convert("L")
        degrees = random.choice([-1, 1]) * random.uniform(0.4, 1.5) * (way == "skewed")
        page.picture((0, 0, *size), image.rotate(degrees, Image.BICUBIC, fillcolor=255), 80)
    elif kind == "scan-layer":
        _scan(page, table, random, way, spots)
    else:
        _surroundings(page, table)
        if way == "pale, under":
            _watermark(page, table, way)
        for spot, cell in _cells(page, table, random).items():
            if spot in spots and kind in CELL_KINDS:
                shown[spot[0]][spot[1]] = CELL_KINDS[kind][0](cell, way)
            elif kind.endswith("map") and (way != "one cell" or spot in spots):
                replace(
                    cell, font=_spoilt(cell.font, kind, way, table.rows[spots[0][0]][spots[0][1]])
                ).print()
            elif kind != "picture-table" or (way == "body only" and spot[0] == 0):
                cell.print()
        if kind == "picture-table":
            box = (*table.box[:3], table.ys[1]) if way == "body only" else table.box
            image = _printed(page, table, random).pixels(random.choice([150, 200, 300]), box)
            page.picture(box, image, 80 if way == "jpeg" else None)
        if kind == "watermark" and way != "pale, under":
            _watermark(page, table, way)
    made = f"{way}; {table.style}, {table.font.name}, turned {page.rotation}"
    return Case(f"{kind}-{seed}-{index}", made, ".pdf", page.pdf(), {"rows": shown})


def _invent(random: Random, page: Page, style: str) -> Table:
    headings, series = random.sample(HEADINGS, random.randint(3, 4)), random.choice(["KT", "RB", "HX", "PN"])
    columns = [(random.choice([12, 40, 150]) * random.uniform(1, 2), random.randint(0, 2)) for _ in headings]
    rows = [["Type", *headings]]
    for row in range(random.randint(4, 9)):
        values = [
            f"{first * (1 + 0.3 * row + random.uniform(0, 0.2)):.{places}f}" for first, places in columns
        ]
        rows.append([f"{series} {10 + 5 * row}", *values])
    size = random.choice([7.5, 8, 9, 10])
    left, top = random.uniform(40, 70), page.height - random.uniform(130, 220)
    width, height = size * random.uniform(9, 10), size * random.uniform(1.7, 2.2)
    xs = [left + width * column for column in range(len(rows[0]) + 1)]
    ys = [top - height * row for row in range(len(rows) + 1)]
    return Table(rows, xs, ys, style, Font(random.choice(list(BOLD))), size, random.choice([0, 0.5, 1]))


def _thinned(table: Table, random: Random, way: str) -> Table:
    """Rows that have a name and few values or none, and types that run across the top."""
    rows = table.rows
    if "transposed" in way:
        rows = [list(column) for column in zip(*rows[: len(rows[0])], strict=True)]
    if way == "short last rows":
        rows = rows[:-2] + [row[:2] + [""] * (len(row) - 2) for row in rows[-2:]]
    elif "empty" in way:
        empty = random.sample(range(2, len(rows) - 1), 1 if len(rows) < 8 else 2)
        rows = [row[:1] + [""] * (len(row) - 1) if at in empty else row for at, row in enumerate(rows)]
    return replace(table, rows=rows, ys=table.ys[: len(rows) + 1])


def _surroundings(page: Page, table: Table) -> None:
    page.text((table.xs[0], table.ys[0] + 65), PROSE[0], Font("Times-Roman"), 10)
    page.text((table.xs[0], table.ys[0] + 24), "Belt ratings by type", table.font.bold, 12)
    page.text((table.xs[0], table.ys[-1] - 40), PROSE[1], Font("Times-Roman"), 10)


def _cells(page: Page, table: Table, random: Random, ruled: bool = True) -> dict[tuple[int, int], Cell]:
    """Draws shading and rules, and returns the cells, still to be printed."""
    cells, xs, ys = {}, table.xs, table.ys
    for row, (top, bottom) in enumerate(pairwise(ys)):
        dark = table.style == "dark header" and row == 0
        ground = (
            (0.1, 0.2, 0.4)
            if dark
            else (0.9, 0.92, 0.94)
            if table.style == "zebra" and row % 2 == 0
            else WHITE
        )
        if ruled and ground != WHITE:
            page.fill((xs[0], bottom, xs[-1], top), ground)
        for column, text in enumerate(table.rows[row]):
            box = (xs[column], bottom, xs[column + 1], top)
            font, align = table.font if row else table.font.bold, table.align if column else 0
            ink = WHITE if dark else BLACK
            cells[row, column] = Cell(page, random, box, text, font, table.size, align, ground, ink)
    levels = {"three rules": [*ys[:2], ys[-1]], "zebra": [], "bare": []}.get(table.style, ys)
    for y in levels if ruled else []:
        page.stroke([(xs[0], y), (xs[-1], y)], 0.5)
    for x in xs if ruled and table.style == "grid" else []:
        page.stroke([(x, ys[0]), (x, ys[-1])], 0.5)
    return cells


def _printed(like: Page, table: Table, random: Random) -> Page:
    page = Page(like.width, like.height)
    _surroundings(page, table)
    for cell in _cells(page, table, random).values():
        cell.print()
    return page


def _watermark(page: Page, table: Table, way: str) -> None:
    whole = (0.0, 0.0, page.width, page.height)
    at = ((table.xs[0] + table.xs[-1]) / 2, (table.ys[0] + table.ys[-1]) / 2 - 20)
    with page.annotation(whole, "/Subtype /Watermark /F 4") if way == "annotation" else page.within(""):
        page.write("" if way == "pale, under" else "/Faint gs")
        colour = (0.87, 0.87, 0.87) if way == "pale, under" else (0.6, 0.0, 0.0)
        page.text(at, f"DRAFT {len(table.rows)}", Font("Helvetica-Bold"), 56, colour, 0.5, 25)


def _spoilt(font: Font, kind: str, way: str, value: str) -> Font:
    """A font whose map gets the value wrong."""
    name = font.name if way == "standard font" and not font.embedded else "Vera"
    name = "Helvetica" if way == "standard font" and name == "Vera" else name
    if way == "private use":
        return Font(name, tuple((digit, chr(0xE030 + int(digit))) for digit in "0123456789"))
    if kind == "no-map":
        return Font(name, mapped=False)
    if way == "decimal mark":
        return Font(name, ((".", "1"),))
    if way == "all digits":
        return Font(name, tuple(zip("0123456789", "3456789012", strict=True)))
    twin = "8776965134"[int(value[0])]
    return Font(name, ((value[0], twin), (twin, value[0])))


def _scan(page: Page, table: Table, random: Random, way: str, spots: list[tuple[int, int]]) -> None:
    whole = (0.0, 0.0, page.width, page.height)
    image = _printed(page, table, random).pixels(random.choice([150, 200])).convert("L")
    if way != "under the picture":
        page.picture(whole, image, 80)
    with page.within("" if way == "under the picture" else "3 Tr"):
        _surroundings(page, table)
        for spot, cell in _cells(page, table, random, ruled=False).items():
            if spot not in spots or way == "true":
                cell.print()
            elif way != "lost cell":
                cell.print(
                    cell.text.replace(".", "") if way == "lost point" and "." in cell.text else cell.other()
                )
    if way == "under the picture":
        page.picture(whole, image, 80)
