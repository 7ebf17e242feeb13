"""Where a step's value comes from: a formula, a constant, a curve or a selection chart."""

from typing import Any

from beltdata.calc.formula import Formula, Value, Values, round_off_noise
from beltdata.calc.sheet import Gap, Worksheet
from beltdata.procedures.scope import Entry, ProcedureError, Scope, read_keyword, require_arguments
from beltdata.text.spelling import described, squeeze
from beltdata.text.units import unit_of


class Source:
    """`keys` are those of a step that it reads. `resource` is the full name of its data."""

    keys: tuple[str, ...] = ()
    resource = title = section = unit = formula = ""
    is_number = True

    def __init__(self, entry: Entry, scope: Scope) -> None:
        self.name: str = entry["name"]

    def value(self, values: Values, sheet: Worksheet) -> Value:
        raise NotImplementedError


def evaluate_arguments(arguments: dict[str, Formula], values: Values) -> dict[str, Any]:
    found = {name: formula.value(values) for name, formula in arguments.items()}
    return {
        name: round_off_noise(value) if isinstance(value, float) else value for name, value in found.items()
    }


class FormulaSource(Source):
    keys = ("formula",)

    def __init__(self, entry: Entry, scope: Scope) -> None:
        super().__init__(entry, scope)
        self._formula = scope.formula(entry["formula"])
        self.formula = self._formula.text

    def value(self, values: Values, sheet: Worksheet) -> Value:
        return self._formula.value(values)


class ConstantSource(Source):
    keys = ("constant", "safer")

    def __init__(self, entry: Entry, scope: Scope) -> None:
        super().__init__(entry, scope)
        self._short_name = entry["constant"]
        self.resource = scope.resource("constant", self._short_name, scope.bundle.constants)
        constant = scope.bundle.constants[self.resource]
        self.title, self.section, self.unit = constant.description, constant.section, constant.unit

    def value(self, values: Values, sheet: Worksheet) -> Value:
        trial = sheet.trial()  # which keeps it under the constant's name, not the step's
        value = trial.constant(self._short_name)
        sheet.used[self.name] = (self.name, *trial.used[self._short_name][1:])
        return value


class CurveSource(Source):
    keys = ("curve", "at", "edge", "safer")

    def __init__(self, entry: Entry, scope: Scope) -> None:
        super().__init__(entry, scope)
        self._short_name, self.edge = entry["curve"], read_keyword(entry, "edge", "low", "high")
        self.resource = scope.resource("curve", self._short_name, scope.bundle.curve_names)
        curve = scope.bundle.curve(self.resource)
        self.title = curve.title + f", at the {self.edge} edge of its band" * bool(self.edge)
        self.section, self.unit, self._x_name = curve.section, curve.y_unit, curve.x_name
        units = {curve.x_name: curve.x_unit}
        units |= {
            each["name"]: each.get("unit", unit_of(each["name"])) for each in curve.document["parameters"]
        }
        self._at = scope.arguments(entry.get("at", {}), units, units)
        require_arguments(self._at, units)

    def value(self, values: Values, sheet: Worksheet) -> Value:
        parameters = evaluate_arguments(self._at, values)
        reading = sheet.curve(self.name, self._short_name, parameters.pop(self._x_name), **parameters)
        return float(getattr(reading, self.edge or "value"))


class ZoneSource(Source):
    """Its value is a zone's name, or what `values` gives for that."""

    keys = ("zones", "at", "values")
    is_number = False

    def __init__(self, entry: Entry, scope: Scope) -> None:
        super().__init__(entry, scope)
        self._short_name = entry["zones"]
        self.resource = scope.resource("selection chart", self._short_name, scope.bundle.zone_names)
        chart = scope.bundle.zones(self.resource)
        self.title, self.section = chart.title, chart.section
        units = {axis.name: axis.unit for axis in (chart.x, chart.y)}
        at = scope.arguments(entry.get("at", {}), units, units)
        require_arguments(at, units)
        self._at = {name: at[name] for name in units}
        self._values = {squeeze(name): value for name, value in entry.get("values", {}).items()}
        if not all(isinstance(value, str | int | float) for value in self._values.values()):
            raise ProcedureError("`values` must give a name or a number for each zone.")
        for zone in (zone for zone in chart.names if self._values and squeeze(zone) not in self._values):
            raise ProcedureError(f"`values` lacks the zone {zone}. The chart has {', '.join(chart.names)}.")

    def value(self, values: Values, sheet: Worksheet) -> Value:
        point = evaluate_arguments(self._at, values)
        reading = sheet.zones(self.name, self._short_name, *point.values())
        if not reading.names:
            raise Gap(self.name, f"No zone of {self.resource} holds {described(point)}.")
        zone, *others = reading.names
        if others:
            text = "{} takes the zone {}, but the point also lies in {}. Confirm the choice."
            sheet.refer(text, self.name, zone, " and ".join(others))
        if reading.near_border:
            text = "{} takes the zone {}, but its border{} is within the chart's error band. Confirm it."
            sheet.refer(text, self.name, zone, f" with {' and '.join(reading.nearby)}" * bool(reading.nearby))
        value: Value = self._values.get(squeeze(zone), zone)
        return value
