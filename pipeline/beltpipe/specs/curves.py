"""`curves.toml`: a catalogue's curves and zones, and the figures that show them."""

from collections.abc import Collection
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from beltdata.errors import InputError
from beltdata.text.spelling import suggest
from beltpipe.paths import Edition
from beltpipe.specs.loading import Name, Spec, load_spec
from beltpipe.specs.tables import Pending, Phrases, set_pending_aside

Value = int | float | str
Direction = Literal["rising", "falling"]
Scale = Literal["linear", "log"]
Along = Literal["horizontal", "vertical"]


class QuantitySpec(Spec):
    name: Name
    unit: str = ""
    # What a figure's axis may be titled, and the ways in which it may print the unit.
    titles: Phrases = []
    printed_units: Phrases = []
    # Other units that a figure may use, each with its size in `unit`.
    other_units: dict[str, Annotated[float, Field(gt=0)]] = {}
    # Where most of a figure's values must lie. It catches a lost multiplier, or axes taken for each other.
    bounds: tuple[float, float] | None = None

    def fault_in(self, typical: float) -> str:
        low, high = self.bounds or (typical, typical)
        fault = f"{self.name} would be {typical:.3g}, outside {low:g} to {high:g}"
        return "" if low <= typical <= high else fault


class Parameter(Spec):
    name: Name
    unit: str = ""
    interpolation: Literal["none", "linear", "log"] = "none"
    # Which way the value goes as this parameter rises, or along `values`.
    order: Direction | None = None
    # All that it can be, where that is known; and other ways to print a value.
    values: list[Value] = []
    labels: dict[str, Phrases] = {}
    # What a number on a figure must lie within to be taken for this parameter.
    bounds: tuple[float, float] | None = None


class CellReference(Spec):
    table: str
    key: str
    column: str


class ConstantReference(Spec):
    constant: str


class ColumnReference(Spec):
    """The values that a table has in the parameter's own column, in the rows of the law's members."""

    table: str


class Law(Spec):
    parameters: dict[str, Value] = {}
    at: list[int | float] | ColumnReference = []
    grade: Literal["derived", "assumed"]
    formula: str
    inputs: dict[Name, float | CellReference | ConstantReference] = {}
    domain: tuple[float | str, float | str]
    band_pct: Annotated[float, Field(ge=0, lt=100)]
    note: str


class Plotted(Spec):
    """What a figure can show."""

    title: str
    section: str = ""
    x: QuantitySpec
    y: QuantitySpec
    # Why there is nothing to go on, where no source gives it.
    missing: str = "No figure of it has been read."


class ZoneSpec(Plotted):
    # All the zones that it must have, and other ways to print each. Without them, names stay as printed.
    names: list[Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]] = []
    labels: dict[str, Phrases] = {}
    # A curve with one member for each zone, its upper border. Where that has points, they give the zones.
    limits: Name | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len({"zone", self.x.name, self.y.name}) < 3:
            raise ValueError("x and y each need a name of their own, other than `zone`")
        if unknown := set(self.labels) - set(self.names):
            raise ValueError(f"`labels` has {min(unknown)}, which is not among `names`")
        return self

    @property
    def naming(self) -> Parameter:
        return Parameter(name="zone", values=list(self.names), labels=self.labels)


class CurveSpec(Plotted):
    parameters: list[Parameter] = []
    trend: Direction | None = None
    table: str = ""
    laws: list[Law] = []

    @model_validator(mode="before")
    @classmethod
    def _share_law(cls, data: Any) -> Any:
        """`law` holds what the entries of `laws` have in common; alone, it is the only law."""
        if not isinstance(data, dict) or not isinstance(data.get("law"), dict):
            return data
        laws = data.get("laws", [{}])
        if isinstance(laws, list):
            laws = [data["law"] | law if isinstance(law, dict) else law for law in laws]
        return {key: value for key, value in data.items() if key != "law"} | {"laws": laws}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(set(self.columns)) < len(self.columns):
            raise ValueError("x, y and the parameters each need a name of their own")
        if sum(parameter.interpolation != "none" for parameter in self.parameters) > 1:
            raise ValueError("at most one parameter can be interpolated")
        if self.table and self.laws:
            raise ValueError("give a table or a law, not both")
        fixed = [p.name for p in self.parameters if p is not self.interpolated]
        for law in self.laws:
            if sorted(law.parameters) != sorted(fixed):
                raise ValueError(f"a law's `parameters` must be exactly these: {', '.join(fixed) or 'none'}")
            if bool(law.at) != bool(self.interpolated):
                raise ValueError("a law has `at` if, and only if, a parameter is interpolated")
        return self

    @property
    def interpolated(self) -> Parameter | None:
        return next((p for p in self.parameters if p.interpolation != "none"), None)

    def left_by(self, fixed: Collection[str]) -> Parameter | None:
        """The parameter that tells the lines apart in a figure that stands for the `fixed` ones."""
        return next((parameter for parameter in self.parameters if parameter.name not in fixed), None)

    @property
    def columns(self) -> list[str]:
        return [*(parameter.name for parameter in self.parameters), self.x.name, self.y.name]


class FigureSpec(Spec):
    # What it shows. With both, its zones are read unless an edition's hints name its lines.
    curve: Name | None = None
    zones: Name | None = None
    # The parameters that the whole figure stands for. Its lines are labelled with the one that is left.
    parameters: dict[str, Value] = {}
    # Each entry must stand in the caption; an entry that is a list gives other wordings.
    caption: list[Phrases] = []
    # The curve that the scales beside the frame give: from this curve's y to each scale's value.
    side_scales: Name | None = None
    # The axis that holds the curve's x, where titles do not tell.
    x_axis: Along = "horizontal"
    # For a figure that cannot be read unaided: it is read only where an edition gives its page.
    needs_hint: bool = False
    # An edition may lack it: it is sought only by its caption, and the build goes on if it is not there.
    optional: bool = False

    @property
    def gives(self) -> str:
        return self.zones or self.curve or ""

    def is_among(self, name: str, names: Collection[str]) -> bool:
        """Whether `names` have this figure, by its own `name` or by that of what it shows."""
        return any(own in names for own in (name, self.curve, self.zones))

    @property
    def curves(self) -> list[str]:
        return [name for name in (self.curve, self.side_scales) if name]


class CurveSpecs(Spec):
    curves: dict[Name, CurveSpec] = {}
    zones: dict[Name, ZoneSpec] = {}
    figures: dict[Name, FigureSpec] = {}
    # The figures whose spec has a `pending` key. Neither they nor what only they show are in the above.
    pending: dict[Name, Pending] = {}

    @model_validator(mode="before")
    @classmethod
    def _set_pending_aside(cls, data: Any) -> Any:
        live = set_pending_aside(data, "figures")
        for section, key in (("curves", "curve"), ("zones", "zones")) if live is not data else ():
            shown = [str(figure.get(key)) for figure in live["figures"].values() if isinstance(figure, dict)]
            unused = {str(data["figures"][name].get(key)) for name in live["pending"]} - {*shown}
            if isinstance(live.get(section), dict):
                live[section] = {name: own for name, own in live[section].items() if name not in unused}
        return live

    def shown_by(self, figure: str) -> Plotted:
        spec = self.figures[figure]
        return self.curves[spec.curve] if spec.curve else self.zones[spec.gives]

    def check_figure(self, name: str, file: str = "") -> None:
        if name not in self.figures:
            where = f"{file}: " if file else ""
            raise InputError(f"{where}curves.toml has no figure {name}. {suggest(name, self.figures)}")

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name, zones in self.zones.items():
            limits = self.curves.get(zones.limits or "")
            if zones.limits and not (limits and limits.columns[1:] == [zones.x.name, zones.y.name]):
                raise ValueError(f"zones.{name}: `limits` must name a curve with its x, y and one parameter")
        for name, figure in self.figures.items():
            if not (figure.curve or figure.zones):
                raise ValueError(f"figures.{name}: say which `curve` or `zones` it shows")
            if figure.zones and figure.zones not in self.zones:
                raise ValueError(f"figures.{name}: there is no [zones.{figure.zones}]")
            for curve in figure.curves:
                if curve not in self.curves:
                    raise ValueError(f"figures.{name}: there is no [curves.{curve}]")
                known = {parameter.name for parameter in self.curves[curve].parameters}
                if not known >= set(figure.parameters) or len(known) > len(figure.parameters) + 1:
                    raise ValueError(
                        f"figures.{name}: `parameters` must give all of {curve}'s parameters, or all but one"
                    )
        return self


def load_curves(edition: Edition) -> CurveSpecs:
    return load_spec(edition.specs / "curves.toml", CurveSpecs)
