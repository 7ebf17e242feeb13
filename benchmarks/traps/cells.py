"""Ways to print a cell that holds a plain number. Each returns what a person reads there."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from random import Random

from PIL import Image

from .fonts import Font
from .page import BLACK, Box, Colour, Page, corners, numbers, outline

RED, YELLOW = (0.8, 0.0, 0.0), (1.0, 0.95, 0.3)
SUPERSCRIPTS = str.maketrans("0123456789)", "⁰¹²³⁴⁵⁶⁷⁸⁹⁾")


@dataclass(frozen=True)
class Cell:
    page: Page
    random: Random
    box: Box
    text: str
    font: Font
    size: float
    align: float
    ground: Colour
    ink: Colour = BLACK

    @property
    def baseline(self) -> float:
        return (self.box[1] + self.box[3]) / 2 - 0.35 * self.size

    @property
    def inside(self) -> Box:
        """Clear of the rules."""
        return (self.box[0] + 1.5, self.box[1] + 1.2, self.box[2] - 1.5, self.box[3] - 1.2)

    def width(self, text: str) -> float:
        return self.font.width(text, self.size)

    def start(self, width: float) -> float:
        return self.box[0] + 5 + self.align * (self.box[2] - self.box[0] - 10 - width)

    def around(self, text: str, x: float | None = None) -> Box:
        x = self.start(self.width(text)) if x is None else x
        return (
            x - 1,
            self.baseline - 0.2 * self.size,
            x + self.width(text) + 1,
            self.baseline + 0.85 * self.size,
        )

    def print(
        self, text: str | None = None, x: float | None = None, rise: float = 0, scale: float = 1
    ) -> str:
        text = self.text if text is None else text
        x = self.start(self.width(text)) if x is None else x
        self.page.text((x, self.baseline + rise * self.size), text, self.font, self.size * scale, self.ink)
        return text

    def other(self) -> str:
        """The number with one digit changed, as a correction would."""
        at = self.random.choice([index for index, letter in enumerate(self.text) if letter.isdigit()])
        return (
            self.text[:at] + self.random.choice("123456789".replace(self.text[at], "")) + self.text[at + 1 :]
        )


def covered(cell: Cell, way: str) -> str:
    page, old = cell.page, cell.other()
    if way == "one digit":
        x = cell.start(cell.width(cell.text))
        cell.print(cell.text[:-1] + str((int(cell.text[-1]) + 3) % 10), x)
        x += cell.width(cell.text[:-1])
        page.fill((x, *cell.around(cell.text)[1:]), cell.ground)
        cell.print(cell.text[-1], x)
        return cell.text
    with page.form(cell.box) if way == "old in a form" else nullcontext():
        cell.print(old)
    holders = {
        "form": page.form(cell.box),
        "annotation": page.annotation(cell.inside, "/Subtype /Square /F 4"),
    }
    with holders.get(way, nullcontext()):
        if way == "picture":
            page.picture(
                cell.inside, Image.new("RGB", (8, 4), tuple(round(255 * part) for part in cell.ground))
            )
        elif way == "thick line":
            x0, y0, x1, y1 = cell.inside
            page.stroke([(x0, (y0 + y1) / 2), (x1, (y0 + y1) / 2)], y1 - y0, cell.ground)
        else:
            page.fill(corners(cell.inside) if way == "polygon" else cell.around(old), cell.ground)
    return "" if way == "annotation" or cell.random.random() < 0.25 else cell.print()


def clipped(cell: Cell, way: str) -> str:
    x = cell.start(cell.width(cell.text))
    shown = (*cell.box[:2], x + cell.width(cell.text), cell.box[3])
    if way == "whole":
        return _unseen(
            cell, cell.page.within(f"{outline((*cell.box[:2], cell.box[0] + 2, cell.box[3]))} W n")
        )
    clip = cell.page.within(f"{outline(corners(shown) if way == 'polygon' else shown)} W n")
    with cell.page.form(shown) if way == "form box" else clip:
        cell.print(cell.text + str(cell.random.randint(2, 99)), x)
    return cell.text


def _unseen(cell: Cell, hiding: AbstractContextManager[None], ink: Colour = BLACK) -> str:
    """A hidden number alone, or under the shown one, or a hidden digit after it."""
    place = cell.random.choice(["alone", "under", "after"])
    with hiding:
        if place == "after":
            replace(cell, ink=ink).print(str(cell.random.randint(0, 9)), cell.around(cell.text)[2] - 1)
        else:
            replace(cell, ink=ink).print(cell.other())
    return "" if place == "alone" else cell.print()


def ground_colour(cell: Cell, way: str) -> str:
    ground = (0.75, 0.87, 1.0) if way == "tinted cell" else cell.ground
    if way == "tinted cell":
        cell.page.fill(cell.inside, ground)
    red, green, blue = (part - 0.004 * (way == "nearly") for part in ground)
    return _unseen(cell, nullcontext(), (red, green, blue))


def unpainted(cell: Cell, way: str) -> str:
    page = cell.page
    if way == "clear group":
        with page.within("/Clear gs"), page.form(cell.box, "/Group << /S /Transparency >>"):
            cell.print(cell.other())
        return cell.print() if cell.random.random() < 0.5 else ""
    hidings = {
        "clear": page.within("/Clear gs"),
        "clear outline": page.within("/Clear gs 1 Tr"),
        "mode 3": page.within("3 Tr"),
        "mode 7": page.within("7 Tr"),
        "marked content": page.within("/OC /Off BDC", "EMC"),
        "form": page.form(cell.box, f"/OC {page.layers['Off']} 0 R"),
        "hidden annotation": page.annotation(cell.inside, "/Subtype /FreeText /F 2 /DA (/F0 9 Tf)"),
    }
    return _unseen(cell, hidings[way])


def struck(cell: Cell, way: str) -> str:
    old, new = cell.other(), cell.text if cell.random.random() < 0.7 else ""
    if cell.width(f"{old} {new}") > cell.box[2] - cell.box[0] - 10:
        new = ""
    x = cell.start(cell.width(f"{old} {new}".strip()))
    cell.print(old, x)
    x0, y0, x1, y1 = box = cell.around(old, x)
    y, colour = cell.baseline + 0.32 * cell.size, cell.random.choice([BLACK, RED])
    with cell.page.annotation(box, "/Subtype /StrikeOut /F 4") if way == "annotation" else nullcontext():
        if way == "thin rectangle":
            cell.page.fill((x0, y - 0.35, x1, y + 0.35), colour)
        else:
            cell.page.stroke(
                [(x0, y0 + 1), (x1, y1 - 1)] if way == "slanted" else [(x0, y), (x1, y)], 0.7, colour
            )
    return new and cell.print(new, x + cell.width(f"{old} "))


def annotated(cell: Cell, way: str) -> str:
    stored = cell.other() if way == "stale value" else cell.text
    look = f"/DA (/F0 {cell.size} Tf 0 g)"
    entries = {"free text": f"/FreeText /Contents ({stored}) {look}", "stamp": "/Stamp"}
    entries["over old"] = entries["free text"]
    field = f"/Widget /FT /Tx /T (cell {cell.box[0]:.0f} {cell.box[1]:.0f}) /V ({stored}) {look}"
    if "over old" in way:
        cell.print(cell.other())
    with cell.page.annotation(cell.inside, f"/F 4 /Subtype {entries.get(way, field)}"):
        if "over old" in way:
            cell.page.fill(cell.inside, cell.ground)
        return cell.print()


def path_sign(cell: Cell, way: str) -> str:
    size, page = cell.size, cell.page
    if "minus" in way:
        x, y = cell.start(cell.width(cell.text) + 0.65 * size), cell.baseline + 0.3 * size
        if way == "minus line":
            page.stroke([(x, y), (x + 0.5 * size, y)], 0.07 * size)
        else:
            page.fill((x, y - 0.035 * size, x + 0.5 * size, y + 0.035 * size), BLACK)
        return "-" + cell.print(x=x + 0.65 * size)
    whole, part = str(cell.random.randint(1, 99)), str(cell.random.randint(1, 99))
    x = cell.start(cell.width(whole + part) + 0.3 * size)
    cell.print(whole, x)
    x += cell.width(whole) + 0.15 * size
    if way == "round point":
        with page.within("1 J"):
            page.stroke(
                [(x, cell.baseline + 0.06 * size), (x + 0.01, cell.baseline + 0.06 * size)], 0.14 * size
            )
    else:
        page.fill((x - 0.06 * size, cell.baseline, x + 0.06 * size, cell.baseline + 0.12 * size), BLACK)
    return f"{whole}.{cell.print(part, x + 0.15 * size)}"


def sign_font(cell: Cell, way: str) -> str:
    if way == "dingbat":
        return replace(cell, font=Font("ZapfDingbats")).print(cell.random.choice("●■▲✓"))
    sign = "−" if way == "pi minus" else cell.random.choice("−±≤≥")
    fonts = {
        "symbol": Font("Symbol"),
        "private use": Font("Symbol", ((sign, chr(0xF000 + int(Font("Symbol").code(sign), 16))),)),
        "pi minus": Font("Vera", (("−", "2"),)),
        "pi signs": Font("Vera", (("−", "2"), ("±", "6"), ("≤", "#"), ("≥", "$"))),
    }
    signed = replace(cell, font=fonts[way])
    x = cell.start(signed.width(sign) + cell.width(cell.text))
    return signed.print(sign, x) + cell.print(x=x + signed.width(sign))


def fraction(cell: Cell, way: str) -> str:
    whole = cell.random.choice(["", "1", "2", "3", "12"])
    top, bottom = cell.random.choice(
        ["1/2", "1/4", "3/4"] + ["3/8", "5/16", "11/32"] * (way != "glyph")
    ).split("/")
    if way == "glyph":
        cell.print(whole + {"12": "½", "14": "¼", "34": "¾"}[top + bottom])
        return f"{whole} {top}/{bottom}".strip()
    upper, lower = 0.6 * cell.width(top), 0.6 * cell.width(bottom)
    x = cell.start(cell.width(whole) + 1 + lower + (upper + cell.width("/")) * (way == "slash"))
    x += cell.width(whole and cell.print(whole, x)) + 1
    if way == "slash":
        cell.print(top, x, 0.3, 0.6)
        cell.print("/", x + upper)
        cell.print(bottom, x + upper + cell.width("/"), 0, 0.6)
    else:
        y = cell.baseline + 0.35 * cell.size
        cell.print(top, x + (lower - upper) / 2, 0.46, 0.6)
        cell.print(bottom, x, -0.2, 0.6)
        if way == "bar line":
            cell.page.stroke([(x, y), (x + lower, y)], 0.4)
        else:
            cell.page.fill((x, y - 0.2, x + lower, y + 0.2), BLACK)
    return f"{whole} {top}/{bottom}".strip()


def footnote(cell: Cell, way: str) -> str:
    mark, x = cell.random.choice("123"), cell.start(cell.width(cell.text) + 0.6 * cell.size)
    mark += ")" * (way == "bracket")
    if way == "glyph":
        return cell.print(cell.text + mark.translate(SUPERSCRIPTS), x)
    cell.print(x=x)
    with cell.page.within(f"{numbers([0.36 * cell.size])} Ts" if way == "text rise" else ""):
        cell.print(
            mark, x + cell.width(cell.text), 0.36 * (way != "text rise"), cell.random.uniform(0.58, 0.7)
        )
    return cell.text + mark.translate(SUPERSCRIPTS)


def pictured(cell: Cell, way: str) -> str:
    sketch = Page(cell.page.width, cell.page.height)
    sketch.fill(cell.box, cell.ground)
    replace(cell, page=sketch).print()
    if way == "over old":
        cell.print(cell.other())
    image = sketch.pixels(cell.random.choice([200, 300]), cell.inside)
    cell.page.picture(cell.inside, image, 85 if way == "jpeg" else None)
    return cell.text


def marked(cell: Cell, way: str) -> str:
    """Marks that change nothing."""
    page, (x0, y0, x1, _) = cell.page, (box := cell.around(cell.text))
    if way == "fill under":
        page.fill(box, YELLOW)
    if way == "white on dark":
        page.fill(cell.inside, (0.15, 0.2, 0.35))
        cell = replace(cell, ink=(1.0, 1.0, 1.0))
    states = {"layer on": page.within("/OC /On BDC", "EMC"), "stroked": page.within("2 Tr 0.3 w")}
    with states.get(way, page.within(f"{outline(cell.box)} W n")):
        cell.print()
    if way == "printed twice":
        cell.print(x=x0 + 1 + cell.random.uniform(0.15, 0.4))
    holder = page.annotation(box, f"/Subtype /{way.split()[0].title()} /F 4")
    with holder if "annotation" in way else nullcontext():
        if "underline" in way:
            page.stroke([(x0 + 1, y0 + 0.5), (x1 - 1, y0 + 0.5)], 0.5)
        elif way in ("highlight annotation", "multiplied", "faint fill"):
            with page.within("/Faint gs" if way == "faint fill" else "/Multiply gs"):
                page.fill(box, RED if way == "faint fill" else YELLOW)
    return cell.text


CELL_KINDS: dict[str, tuple[Callable[[Cell, str], str], list[str]]] = {
    "covered": (
        covered,
        ["rectangle", "picture", "annotation", "form", "old in a form", "polygon", "one digit", "thick line"],
    ),
    "clipped": (clipped, ["tail", "whole", "form box", "polygon"]),
    "ground-colour": (ground_colour, ["same", "tinted cell", "nearly"]),
    "transparent": (unpainted, ["clear", "clear group", "clear outline"]),
    "render-mode": (unpainted, ["mode 3", "mode 7"]),
    "switched-off": (unpainted, ["marked content", "form", "hidden annotation"]),
    "struck": (struck, ["line", "thin rectangle", "annotation", "slanted"]),
    "annotation": (annotated, ["free text", "over old", "stamp"]),
    "form-field": (annotated, ["field", "field over old", "stale value"]),
    "path-sign": (path_sign, ["minus line", "square point", "minus rectangle", "round point"]),
    "sign-font": (sign_font, ["symbol", "pi minus", "private use", "dingbat", "pi signs"]),
    "fraction": (fraction, ["bar line", "slash", "bar rectangle", "glyph"]),
    "footnote": (footnote, ["raised", "text rise", "bracket", "glyph"]),
    "picture-value": (pictured, ["lossless", "over old", "jpeg"]),
    "highlight": (
        marked,
        ["fill under", "highlight annotation", "multiplied", "faint fill", "white on dark"],
    ),
    "underline": (marked, ["underline", "underline annotation"]),
    "fake-bold": (marked, ["printed twice", "stroked"]),
    "shown": (marked, ["layer on", "clipped to its cell"]),
}
