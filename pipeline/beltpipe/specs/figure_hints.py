"""`[figures.NAME]` in an edition's `edition.toml`: help for a figure that cannot be read unaided."""

from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, ValidationError, model_validator

from beltdata.errors import InputError
from beltpipe.paths import Edition
from beltpipe.specs.curves import Along, CurveSpecs, Scale
from beltpipe.specs.edition import load_edition
from beltpipe.specs.loading import Spec
from beltpipe.specs.phrases import Wordings
from beltpipe.specs.tables import load_tables

Pair = tuple[float, float]
Edges = tuple[float, float, float, float]
Label = Annotated[str, Field(coerce_numbers_to_str=True)]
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


class Placed(Spec):
    """Positions on the page that a person gives for a stretch of one line, or for the corners of a zone."""

    line: Label = ""
    zone: Label = ""
    points: Annotated[tuple[Pair, ...], Field(min_length=1)]
    by: str = ""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.line and self.zone:
            raise ValueError("give `line` or `zone`, not both")
        if self.zone and len(set(self.points)) < 3:
            raise ValueError("a zone needs at least three corners")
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
    # Which zone is which, by a point inside it.
    zones: dict[str, Pair] = {}
    # A line that was lost: its label, and positions on the page along which to trace it.
    follow: dict[str, Annotated[tuple[Pair, ...], Field(min_length=2)]] = {}
    placed: tuple[Placed, ...] = ()
    ignore: tuple[Edges, ...] = ()
    ignore_colours: tuple[Colour, ...] = ()
    # What each side scale stands for, from the frame outward.
    side_scales: tuple[float | Literal["ignore"], ...] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if set(self.given) - {"absent", "x_axis", "side_scales"} and not self.page:
            raise ValueError("give the figure's `page` too")
        for x0, top, x1, bottom in filter(None, (self.region, *self.ignore)):
            if x0 >= x1 or top >= bottom:
                raise ValueError("a box is [x0, top, x1, bottom], with x0 < x1 and top < bottom")
        return self

    @property
    def given(self) -> list[str]:
        return list(self.model_dump(exclude_defaults=True))

    @property
    def names_lines(self) -> bool:
        return bool(self.labels or self.follow or any(not placed.zone for placed in self.placed))


def hints_file(edition: Edition) -> str:
    return edition.shown(edition.hints)


def load_wordings(edition: Edition) -> Wordings:
    return Wordings(load_tables(edition).wordings, load_edition(edition).wordings)


def load_hints(edition: Edition, specs: CurveSpecs) -> dict[str, FigureHint]:
    """A hint for every figure, empty where the edition gives none."""
    file = hints_file(edition)
    hints = dict.fromkeys(specs.figures, FigureHint())
    for name, given in load_edition(edition).figures.items():
        specs.check_figure(name, file)
        try:
            hints[name] = FigureHint.model_validate(given)
        except ValidationError as error:
            fault = error.errors()[0]
            place = ".".join(["figures", name, *map(str, fault["loc"][:1])])
            cause = fault["msg"].removeprefix("Value error, ").rstrip(".")
            raise InputError(f"{file}: {place}: {cause}. See docs/curves.md.") from None
    return hints
