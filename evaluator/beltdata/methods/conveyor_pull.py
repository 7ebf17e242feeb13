"""Siegling Transilon: the effective pull on a conveyor for unit goods."""

from functools import partial
from math import radians, sin

from beltdata.calc.sheet import Worksheet
from beltdata.errors import InputError
from beltdata.forms.conveyor import ConveyorCase
from beltdata.methods.geometry import pull_n
from beltdata.methods.pulls import Pull, check_braking_readings, select_governing_pull_n

_MORE_LOAD = ("accumulation", "accumulated_load_kg", "return_load_kg")
_FRICTIONS = ("table_friction", "roller_friction", "accumulation_friction")


def compute_pull_n(case: ConveyorCase, sheet: Worksheet) -> float:
    if case.load_kg is not None:
        case.one_of("load_kg", "effective_pull_n")
        case.one_of("load_kg", "braking")
        from_load = partial(_compute_from_load, case, case.load_kg)
        return check_braking_readings(sheet, from_load, *_FRICTIONS) if case.incline_deg else from_load(sheet)
    if case.incline_deg < 0:
        case.need("braking", "as true or false: without load_kg it does not follow from the slope")
    pull = case.effective_pull_n
    if pull is None:
        power_kw = case.need("motor_power_kw", "or load_kg, or effective_pull_n")
        purpose = "to get the pull from the motor"
        pull = pull_n(power_kw * case.need("efficiency", purpose), case.need("belt_speed_m_per_s", purpose))
        if case.belt_mass_kg:
            sheet.refer("The masses are given, but the pull is the motor's. To check it, give load_kg.")
        sheet.terms["installed_power_kw"] = power_kw
        sheet.formulas["effective_pull_n"] = "1000 * installed_power_kw * efficiency / belt_speed_m_per_s"
    else:
        for name in filter(sheet.given.get, _MORE_LOAD):
            cure = f"Include it in the pull and remove {name}, or give load_kg."
            raise InputError(f"{name} adds to a load, and effective_pull_n has none. {cure}", field=name)
        if case.reversing and case.incline_deg:
            sheet.refer("A reversing belt also runs uphill. Make sure that effective_pull_n is for that way.")
    why = "without load_kg, the pull must include it"
    sheet.unused(why, *_MORE_LOAD, *_FRICTIONS, "support", "belt_mass_kg", "roller_mass_kg", "incline_deg")
    sheet.put(effective_pull_n=pull, braking=bool(case.braking))
    return pull


def _compute_from_load(case: ConveyorCase, load_kg: float, sheet: Worksheet) -> float:
    """Each resistance is first a mass that gravity would pull as hard."""
    held = _compute_accumulation(case, sheet, load_kg)
    name, empty = _compute_empty_belt(case, sheet)
    carrying, gravity = _read_friction(case, sheet, name), sheet.constant("gravity_m_per_s2")
    slope = sin(radians(case.incline_deg))

    def goods(mass: str, mass_kg: float, sign: int) -> list[Pull]:
        factor = f"({name} {'+' if sign > 0 else '-'} sin(incline_deg°))" if slope else name
        return [((carrying + sign * slope) * mass_kg, f"{factor} * {mass}")] if mass_kg else []

    def state(parts: list[Pull]) -> Pull:
        masses, formulas = zip(empty, *parts, strict=True)
        return gravity * sum(masses), f"gravity_m_per_s2 * ({' + '.join(formulas)})"

    ways = [
        (goods("load_kg", load_kg, way), goods("return_load_kg", case.return_load_kg, -way))
        for way in ((1, -1) if case.reversing else (1,))
    ]
    loaded, unloaded, extremes = state([*ways[0][0], *held, *ways[0][1]]), state([]), []
    if held and slope:
        sheet.flag("accumulation", "The catalogue has accumulation on a level belt only. Confirm the pull.")
    if held and slope < 0 and not case.reversing:
        # The stop bears the weight of goods held back, so that it no longer helps the belt along.
        mass = "accumulated_load_kg" if case.accumulated_load_kg else "load_kg"
        held_kg = case.accumulated_load_kg or load_kg
        held = [*held, (-slope * held_kg, f"(-sin(incline_deg°)) * {mass}")]
    for top, bottom in ways if slope else ():
        # Either run may be empty, and the goods may be released.
        pulling = [run for run in (top + held, bottom) if sum(mass for mass, _ in run) > 0]
        extremes.append(state([part for run in pulling for part in run]))
        extremes.append(state([part for part in top + bottom if part[0] < 0]))
    return select_governing_pull_n(sheet, loaded, unloaded, extremes, min(loaded, unloaded, *extremes)[0])


def _compute_empty_belt(case: ConveyorCase, sheet: Worksheet) -> tuple[str, Pull]:
    """The name of the carrying run's friction, and the resistance of belt and rollers."""
    support, belt_kg = case.need("support", "with load_kg"), case.need("belt_mass_kg", "with load_kg")
    if support == "table_both_runs":
        sheet.unused("the catalogue counts no rollers on two tables", "roller_mass_kg", "roller_friction")
        sliding = _read_friction(case, sheet, "table_friction")
        return "table_friction", (sliding * belt_kg, "table_friction * belt_mass_kg")
    case.only_for("support", "table_both_runs", "return_load_kg")
    rollers_kg = case.need("roller_mass_kg", "with load_kg")
    rolling = _read_friction(case, sheet, "roller_friction")
    if support == "rollers":
        sheet.unused("the belt runs on rollers", "table_friction")
        formula = "roller_friction * (belt_mass_kg + roller_mass_kg)"
        return "roller_friction", (rolling * (belt_kg + rollers_kg), formula)
    mass_kg = _read_friction(case, sheet, "table_friction") * belt_kg / 2 + rolling * (
        belt_kg / 2 + rollers_kg
    )
    formula = "table_friction * belt_mass_kg / 2 + roller_friction * (belt_mass_kg / 2 + roller_mass_kg)"
    return "table_friction", (mass_kg, formula)


def _compute_accumulation(case: ConveyorCase, sheet: Worksheet, load_kg: float) -> list[Pull]:
    mass, held_kg = "accumulated_load_kg", case.accumulated_load_kg
    if held_kg is None:
        mass, held_kg = "load_kg", load_kg * case.accumulation
    elif held_kg > load_kg:
        raise InputError("accumulated_load_kg is part of load_kg, and cannot exceed it.", field=mass)
    elif sheet.given.get("accumulation", held_kg > 0) != (held_kg > 0):
        raise InputError(
            "accumulation and accumulated_load_kg contradict each other. Remove one.", field=mass
        )
    else:
        sheet.assumed["accumulation"] = held_kg > 0
    if not held_kg:
        sheet.unused("no goods are held back", "accumulation_friction")
        return []
    return [
        (_read_friction(case, sheet, "accumulation_friction") * held_kg, f"accumulation_friction * {mass}")
    ]


def _read_friction(case: ConveyorCase, sheet: Worksheet, name: str) -> float:
    if name not in sheet.given and not sheet.rows("friction", underside=case.underside):
        rows = sheet.rows("friction")
        if len({row[name] for row in rows}) == 1:  # every column agrees, so the underside does not matter
            return float(sheet.take(name, "friction", rows[0], name))
    return float(sheet.cell(name, "friction", name, underside=case.underside))
