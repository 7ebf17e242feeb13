"""A one-page PDF, drawn as it is displayed, in points from the bottom left.

It is written object by object, because reportlab's canvas offers no layers, appearances or wrong maps.
"""

import io
import math
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import pypdfium2
from PIL import Image

from .fonts import Font, true_type

Point = tuple[float, float]
Box = tuple[float, float, float, float]
Colour = tuple[float, float, float]
BLACK, WHITE = (0.0, 0.0, 0.0), (1.0, 1.0, 1.0)


def numbers(values: Iterable[float]) -> str:
    return " ".join(f"{value:.4f}" for value in values)


def corners(box: Box) -> list[Point]:
    return [(box[0], box[1]), (box[2], box[1]), (box[2], box[3]), (box[0], box[3])]


def outline(shape: Sequence[Point] | Box) -> str:
    if isinstance(shape, tuple) and len(shape) == 4:
        return numbers([shape[0], shape[1], shape[2] - shape[0], shape[3] - shape[1]]) + " re"
    return " ".join(f"{numbers(point)} {'l' if index else 'm'}" for index, point in enumerate(shape))


class Page:
    def __init__(self, width: float, height: float, rotation: int = 0, cropped: float = 0) -> None:
        self.width, self.height, self.rotation, self.cropped = width, height, rotation, cropped
        a, b, c, d, e, f = {
            0: (1, 0, 0, 1, 0, 0),
            90: (0, 1, -1, 0, height, 0),
            180: (-1, 0, 0, -1, width, height),
            270: (0, -1, 1, 0, 0, width),
        }[rotation]
        self._matrix = (a, b, c, d, e + cropped, f + cropped)
        self._objects = [b""] * 4  # catalogue, page tree, page and resources are written last
        self._content: list[str] = []
        self._letters: dict[Font, set[str]] = {}
        self._xobjects: list[int] = []
        self._annotations: list[int] = []
        self._fields: list[int] = []
        self.layers = {state: self._add(f"/Type /OCG /Name ({state})") for state in ("On", "Off")}

    def write(self, operators: str) -> None:
        self._content.append(operators)

    @contextmanager
    def within(self, opening: str, closing: str = "") -> Iterator[None]:
        self.write(f"q {opening}")
        yield
        self.write(f"{closing} Q")

    def text(
        self, at: Point, text: str, font: Font, size: float, colour: Colour = BLACK, align: float = 0,
        angle: float = 0,
    ) -> None:  # fmt: skip
        """`align` is the share of the text's width that lies before `at`."""
        self._letters.setdefault(font, set()).update(text)
        cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        back = align * font.width(text, size)
        matrix = numbers([cos, sin, -sin, cos, at[0] - back * cos, at[1] - back * sin])
        name = list(self._letters).index(font)
        self.write(f"{numbers(colour)} rg BT /F{name} {size:.2f} Tf {matrix} Tm <{font.code(text)}> Tj ET")

    def stroke(
        self, shape: Sequence[Point] | Box, width: float, colour: Colour = BLACK, dashes: Sequence[float] = ()
    ) -> None:
        self.write(f"q {numbers(colour)} RG {width:.2f} w 1 j [{numbers(dashes)}] 0 d {outline(shape)} S Q")

    def fill(self, shape: Sequence[Point] | Box, colour: Colour) -> None:
        self.write(f"{numbers(colour)} rg {outline(shape)} f")

    def picture(self, box: Box, image: Image.Image, jpeg_quality: int | None = None) -> None:
        entries = f"/Subtype /Image /Width {image.width} /Height {image.height} /BitsPerComponent 8"
        entries += " /ColorSpace /DeviceRGB"
        if jpeg_quality:
            image.convert("RGB").save(jpeg := io.BytesIO(), "JPEG", quality=jpeg_quality)
            number = self._add(f"{entries} /Filter /DCTDecode", jpeg.getvalue())
        else:
            number = self._add(entries, image.convert("RGB").tobytes())
        self._xobjects.append(number)
        self.write(f"q {numbers([box[2] - box[0], 0, 0, box[3] - box[1], *box[:2]])} cm /X{number} Do Q")

    @contextmanager
    def form(self, box: Box, entries: str = "") -> Iterator[None]:
        """What is drawn inside goes into a form XObject, which clips it to the box."""
        start = len(self._content)
        yield
        self._xobjects.append(number := self._form_from(start, box, entries))
        self.write(f"/X{number} Do")

    @contextmanager
    def annotation(self, box: Box, entries: str) -> Iterator[None]:
        """What is drawn inside becomes the appearance of an annotation."""
        start = len(self._content)
        yield
        appearance = self._form_from(start, box, f"/Matrix [{numbers(self._matrix)}]")
        a, b, c, d, e, f = self._matrix
        points = [(a * x + c * y + e, b * x + d * y + f) for x, y in corners(box)]
        xs, ys = zip(*points, strict=True)
        entries += f" /Rect [{numbers([min(xs), min(ys), max(xs), max(ys)])}] /AP << /N {appearance} 0 R >>"
        if any(markup in entries for markup in ("/StrikeOut", "/Highlight", "/Underline")):
            entries += f" /QuadPoints [{' '.join(numbers(points[corner]) for corner in (3, 2, 0, 1))}]"
        self._annotations.append(self._add(f"/Type /Annot /P 3 0 R {entries}"))
        if "/Widget" in entries:
            self._fields.append(self._annotations[-1])

    def pixels(self, dpi: float, box: Box | None = None) -> Image.Image:
        x0, y0, x1, y1 = box or (0, 0, self.width, self.height)
        with pypdfium2.PdfDocument(self.pdf()) as document:
            document.init_forms()
            crop = (x0, y0, self.width - x1, self.height - y1)
            return document[0].render(scale=dpi / 72, crop=crop).to_pil().convert("RGB")

    def pdf(self) -> bytes:
        drawn = len(self._objects)
        content = self._add("", "\n".join([f"{numbers(self._matrix)} cm", *self._content]).encode())
        fonts = " ".join(f"/F{index} {self._font(font)} 0 R" for index, font in enumerate(self._letters))
        xobjects = " ".join(f"/X{number} {number} 0 R" for number in self._xobjects)
        size = (self.height, self.width) if self.rotation % 180 else (self.width, self.height)
        on, off = (f"{number} 0 R" for number in self.layers.values())
        fields = f"/AcroForm << /Fields [{_references(self._fields)}] /DR << /Font << {fonts} >> >> >>"
        first = [
            f"/Type /Catalog /Pages 2 0 R /OCProperties << /OCGs [{on} {off}] /D << /OFF [{off}] >> >> "
            + (fields if self._fields else ""),
            "/Type /Pages /Kids [3 0 R] /Count 1",
            f"/Type /Page /Parent 2 0 R /Resources 4 0 R /Contents {content} 0 R /Rotate {self.rotation} "
            f"/MediaBox [0 0 {numbers(side + 2 * self.cropped for side in size)}] /CropBox "
            f"[{numbers(self.cropped + side for side in (0, 0, *size))}] "
            f"/Annots [{_references(self._annotations)}]",
            f"/Font << {fonts} >> /XObject << {xobjects} >> /Properties << /On {on} /Off {off} >> /ExtGState "
            "<< /Clear << /ca 0 /CA 0 >> /Faint << /ca 0.15 /CA 0.15 >> /Multiply << /BM /Multiply >> >>",
        ]
        objects = [f"<< {entries} >>".encode() for entries in first] + self._objects[4:]
        del self._objects[drawn:]
        return _file(objects)

    def _add(self, entries: str, stream: bytes | None = None) -> int:
        if stream is None:
            self._objects.append(f"<< {entries} >>".encode())
        else:
            if "/Filter" not in entries:
                entries, stream = f"{entries} /Filter /FlateDecode", zlib.compress(stream, 1)
            self._objects.append(
                b"<< %b /Length %d >>\nstream\n%b\nendstream" % (entries.encode(), len(stream), stream)
            )
        return len(self._objects)

    def _form_from(self, start: int, box: Box, entries: str) -> int:
        content = "\n".join(self._content[start:]).encode()
        del self._content[start:]
        return self._add(
            f"/Type /XObject /Subtype /Form /BBox [{numbers(box)}] /Resources 4 0 R {entries}", content
        )

    def _font(self, font: Font) -> int:
        letters = self._letters[font]
        entries = f"/Type /Font /BaseFont /{font.name}"
        if font.claims or (font.embedded and font.mapped):
            entries += f" /ToUnicode {self._add('', font.character_map(letters))} 0 R"
        if not font.embedded:
            encoding = "" if font.name in ("Symbol", "ZapfDingbats") else "/Encoding /WinAnsiEncoding"
            return self._add(f"{entries} /Subtype /Type1 {encoding}")
        face = true_type(font.name)
        program = font.program()
        descriptor = self._add(
            f"/Type /FontDescriptor /FontName /{font.name} /Flags 4 /FontBBox [{numbers(face.bbox)}] "
            f"/ItalicAngle 0 /Ascent {face.ascent} /Descent {face.descent} /CapHeight 729 /StemV 80 "
            f"/FontFile2 {self._add(f'/Length1 {len(program)}', program)} 0 R"
        )
        widths = " ".join(
            f"{int(font.code(one), 16)} [{font.width(one, 1000):.0f}]" for one in sorted(letters)
        )
        glyphs = self._add(
            f"/Type /Font /Subtype /CIDFontType2 /BaseFont /{font.name} /FontDescriptor {descriptor} 0 R "
            f"/CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> /W [{widths}] "
            "/CIDToGIDMap /Identity"
        )
        return self._add(f"{entries} /Subtype /Type0 /Encoding /Identity-H /DescendantFonts [{glyphs} 0 R]")


def _references(objects: list[int]) -> str:
    return " ".join(f"{number} 0 R" for number in objects)


def _file(objects: list[bytes]) -> bytes:
    data, offsets = bytearray(b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n"), b""
    for number, body in enumerate(objects, 1):
        offsets += b"%010d 00000 n \n" % len(data)
        data += b"%d 0 obj\n%b\nendobj\n" % (number, body)
    size = len(objects) + 1
    table = b"xref\n0 %d\n0000000000 65535 f \n%b" % (size, offsets)
    return (
        bytes(data)
        + table
        + b"trailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n" % (size, len(data))
    )
