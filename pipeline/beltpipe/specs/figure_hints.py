"""`[figures.NAME]` in an edition's `edition.toml`: help for a figure that cannot be read unaided."""

from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, ValidationError, model_validator

from beltdata.errors import InputError
from beltdata.spelling import suggest
from beltpipe.paths import Edition
from beltpipe.specs.curves import Along, CurveSpecs, Scale
from beltpipe.specs.edition import load_edition
from beltpipe.specs.loading import Spec

Pair = tuple[float, float]
Edges = tuple[float, float, float, float]
Colour = Annotated[str, StringConstraints(pattern=r"^#[0-9a-fA-F]{6}$")]


class Calibration(Spec):
    scale: Scale
    at: tuple[Pair, Pair]  # a position on the page, and the printed value there

    @model_validator(mode="after")
    def _check(self) -> Self:
        (start, first), (end, last) = self.at
        if abs(start - end) < 1 or first == last:
            raise ValueError("the two positions must differ, and so must their values")
        if self.scale == "log" and min(first, last) <= 0:
            raise ValueError("a log scale has only values above 0")
        return self


class FigureHint(Spec):
    # This edition has no such figure, so the law stands, or the curve is missing.
    absent: bool = False
    page: Annotated[int, Field(ge=1)] | None = None
    region: Edges | None = None
    horizontal: Calibration | None = None
    vertical: Calibration | None = None
    x_axis: Along | None = None
    # Which line is which: its label, and the printed values (horizontal, vertical) of a point on it.
    labels: dict[str, Pair] = {}
    ignore: tuple[Edges, ...] = ()
    ignore_colours: tuple[Colour, ...] = ()
    # What each side scale stands for, from the frame outward.
    side_scales: tuple[float | Literal["ignore"], ...] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.changes_reading and not self.page:
            raise ValueError("give the figure's `page` too")
        for x0, top, x1, bottom in filter(None, (self.region, *self.ignore)):
            if x0 >= x1 or top >= bottom:
                raise ValueError("a box is [x0, top, x1, bottom], with x0 < x1 and top < bottom")
        return self

    @property
    def changes_reading(self) -> bool:
        return any(
            (self.region, self.horizontal, self.vertical, self.labels, self.ignore, self.ignore_colours)
        )


def load_hints(edition: Edition, specs: CurveSpecs) -> dict[str, FigureHint]:
    """A hint for every figure, empty where the edition gives none."""
    file = edition.shown(edition.folder / "edition.toml")
    hints = dict.fromkeys(specs.figures, FigureHint())
    for name, given in load_edition(edition).figures.items():
        if name not in hints:
            raise InputError(f"{file}: curves.toml has no figure {name}. {suggest(name, hints)}")
        try:
            hints[name] = FigureHint.model_validate(given)
        except ValidationError as error:
            fault = error.errors()[0]
            place = ".".join(["figures", name, *map(str, fault["loc"][:1])])
            cause = fault["msg"].removeprefix("Value error, ").rstrip(".")
            raise InputError(f"{file}: {place}: {cause}. See docs/curves.md.") from None
    return hints
