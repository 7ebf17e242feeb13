"""`[figures.NAME]` in an edition's `edition.toml`: help for a figure that cannot be read unaided."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StringConstraints, ValidationError, model_validator

from beltdata.errors import InputError
from beltpipe.paths import Edition
from beltpipe.specs.curves import Along, CurveSpecs, Scale
from beltpipe.specs.edition import Hint, load_edition
from beltpipe.specs.loading import Spec, describe_fault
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


class Stretch(Spec):
    """Page positions that a person gives for a part of a line. They replace the trace between their ends."""

    points: Annotated[tuple[Pair, ...], Field(min_length=1)]
    # Where dragged points came from. The trace is replaced as far as these too, so an end can move inward.
    moved_from: tuple[Pair, ...] = ()
    by: str = ""


class PlacedByName(Stretch):
    """The older form of a stretch, or of a zone's corners, which names what it belongs to."""

    line: Label = ""
    zone: Label = ""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.line and self.zone:
            raise ValueError("give `line` or `zone`, not both")
        if self.zone and len(set(self.points)) < 3:
            raise ValueError("a zone needs at least three corners")
        return self


class ShapeDecision(Spec):
    """All that a person has decided about one line or zone, which is known by its position on the page."""

    # A position on the line, or inside the zone. One that is traced, or drawn wholly by hand, has none.
    at: Pair | None = None
    name: Label | None = None  # None keeps the name that was read; "" takes it away
    drop: bool = False
    follow: Annotated[tuple[Pair, ...], Field(min_length=2)] | None = None  # positions to trace a line along
    placed: tuple[Stretch, ...] = ()
    corners: Annotated[tuple[Pair, ...], Field(min_length=3)] | None = None
    by: str = ""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.at or self.follow or self.placed or self.corners):
            raise ValueError("say which it is with `at`, a position on the page")
        if not (self.name is not None or self.drop or self.follow or self.placed or self.corners):
            raise ValueError("give its `name`, or `drop = true`")
        return self

    @property
    def is_drawn_by_hand(self) -> bool:
        return not (self.at or self.follow)


class IgnoredBox(Spec):
    box: Edges
    by: str = ""


def _as_ignored_box(given: object) -> object:
    return {"box": given} if isinstance(given, list | tuple) else given


class FigureHint(Hint):
    # This edition has no such figure, so the law stands, or the curve is missing.
    absent: bool = False
    page: Annotated[int, Field(ge=1)] | None = None
    region: Edges | None = None
    horizontal: Calibration | None = None
    vertical: Calibration | None = None
    x_axis: Along | None = None
    lines: tuple[ShapeDecision, ...] = ()
    areas: tuple[ShapeDecision, ...] = ()  # of a selection chart: its zones
    # The older forms, which `figures.decisions.upgrade_hint` turns into `lines` and `areas`. `labels` and
    # `zones` give a point by its printed values (horizontal, vertical).
    labels: dict[str, Pair] = {}
    zones: dict[str, Pair] = {}
    follow: dict[str, Annotated[tuple[Pair, ...], Field(min_length=2)]] = {}
    placed: tuple[PlacedByName, ...] = ()
    ignore: tuple[Annotated[IgnoredBox, BeforeValidator(_as_ignored_box)], ...] = ()
    ignore_colours: tuple[Colour, ...] = ()
    # What each side scale stands for, from the frame outward.
    side_scales: tuple[float | Literal["ignore"], ...] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if set(self.given) - {"absent", "x_axis", "side_scales"} and not self.page:
            raise ValueError("give the figure's `page` too")
        for x0, top, x1, bottom in filter(None, (self.region, *(each.box for each in self.ignore))):
            if x0 >= x1 or top >= bottom:
                raise ValueError("a box is [x0, top, x1, bottom], with x0 < x1 and top < bottom")
        if any(line.corners for line in self.lines) or any(area.follow or area.placed for area in self.areas):
            raise ValueError("`follow` and `placed` are for `lines`, and `corners` for `areas`")
        return self

    @property
    def given(self) -> list[str]:
        """The keys that help with the reading."""
        return list(self.model_dump(exclude_defaults=True, exclude=set(Hint.model_fields)))

    @property
    def names_lines(self) -> bool:
        return bool(self.lines or self.labels or self.follow or any(not each.zone for each in self.placed))

    @property
    def names_zones(self) -> bool:
        return bool(self.areas or self.zones or any(each.zone for each in self.placed))


def hints_file(edition: Edition) -> str:
    return edition.shown(edition.hints)


def load_wordings(edition: Edition) -> Wordings:
    return Wordings(load_tables(edition).wordings, load_edition(edition).wordings)


def load_hints(edition: Edition, specs: CurveSpecs) -> dict[str, FigureHint]:
    """A hint for every figure, empty where the edition gives none."""
    file = hints_file(edition)
    hints = dict.fromkeys(specs.figures, FigureHint())
    for name, given in load_edition(edition).figures.items():
        if name in specs.pending:
            continue
        specs.check_figure(name, file)
        try:
            hints[name] = FigureHint.model_validate(given)
        except ValidationError as error:
            fault = error.errors()[0]
            cause = describe_fault({**fault, "loc": ("figures", name, *fault["loc"][:1])}).rstrip(".")
            raise InputError(f"{file}: {cause}. See docs/curves.md.") from None
    return hints
