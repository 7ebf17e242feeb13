"""Siegling Transilon: a conveyor for unit goods."""

from math import radians, sin

from beltdata.calc.method import method
from beltdata.calc.sheet import Gap, Sheet
from beltdata.errors import InputError
from beltdata.forms.conveyor import Conveyor, ConveyorCase
from beltdata.grades import State
from beltdata.methods.geometry import pull_n, shaft_load_n
from beltdata.methods.pulls import governing_pull_n, put_power


@method("transilon", ConveyorCase, Conveyor)
def conveyor(case: ConveyorCase, sheet: Sheet) -> None:
    """A friction-driven conveyor belt for unit goods (Transilon)."""
    net_width = _net_width_mm(case)
    pull = _pull_n(case, sheet)
    if case.belt_speed_m_per_s:
        put_power(sheet, pull, case.belt_speed_m_per_s, case.efficiency)
    if case.motor_power_kw:
        _motor(case, sheet, case.motor_power_kw)

    drum = {"underside": case.underside, "drum": case.drum, "surface": "wet" if case.wet else "dry"}
    c1 = _c1(case, sheet, drum)
    tight, slack = pull * c1, pull * (c1 - 1)
    sheet.put(c1=c1, tight_side_force_n=tight, slack_side_force_n=slack, belt_load_n_per_mm=tight / net_width)
    _belt_type(case, sheet, tight / net_width)

    with sheet.essential():
        factor = sheet.cell("c3", "c3", "c3", **drum) * sheet.constant("c3_reference_wrap_deg")
        least_mm = pull * factor / (case.width_mm * case.driver_wrap_deg)
        sheet.put(min_driver_diameter_mm=least_mm)
        if case.driver_diameter_mm:
            cure = "Use a larger or lagged drum, or more wrap."
            sheet.at_least(
                "driver_diameter", "The drive drum", case.driver_diameter_mm, least_mm, " mm", cure
            )

    sheet.put(
        driver_shaft_load_n=shaft_load_n(tight, slack, case.driver_wrap_deg),
        tight_drum_shaft_load_n=shaft_load_n(tight, tight, case.drum_wrap_deg),
        slack_drum_shaft_load_n=shaft_load_n(slack, slack, case.drum_wrap_deg),
    )
    braking = sheet.results["braking"]
    if case.take_up == "gravity":
        _gravity_take_up(case, sheet, slack, braking)
    elif case.drive_position:
        _screw_take_up(case, sheet, pull, c1, braking)
    else:
        sheet.warn("For the elongation, the loads at rest and the take-up, give drive_position.")


def _net_width_mm(case: ConveyorCase) -> float:
    case.together("hole_count", "hole_diameter_mm")
    net_mm = case.width_mm - (case.hole_count or 0) * (case.hole_diameter_mm or 0)
    if net_mm <= 0:
        raise InputError(
            "hole_count: the holes take up the whole width. Count those in one row across the belt."
        )
    return net_mm


def _motor(case: ConveyorCase, sheet: Sheet, installed_kw: float) -> None:
    if case.belt_speed_m_per_s is None or case.efficiency is None:
        sheet.warn("To check the motor with its losses, give belt_speed_m_per_s and efficiency.")
    if needed_kw := sheet.results.get("motor_power_kw", sheet.results.get("drum_power_kw")):
        sheet.at_least("motor", "The motor", installed_kw, needed_kw, " kW", "Use the next larger one.")


def _pull_n(case: ConveyorCase, sheet: Sheet) -> float:
    if case.load_kg is not None or case.effective_pull_n is not None:
        case.one_of("load_kg", "effective_pull_n")
    if case.load_kg is not None:
        case.one_of("load_kg", "braking")
        return _load_pull_n(case, sheet, case.load_kg)
    if case.incline_deg < 0:
        case.need("braking", "as true or false: without load_kg it does not follow from the slope")
    pull = case.effective_pull_n
    if pull is None:
        power_kw = case.need("motor_power_kw", "or load_kg, or effective_pull_n")
        purpose = "to get the pull from the motor"
        pull = pull_n(power_kw * case.need("efficiency", purpose), case.need("belt_speed_m_per_s", purpose))
    sheet.put(effective_pull_n=pull, braking=bool(case.braking))
    return pull


def _load_pull_n(case: ConveyorCase, sheet: Sheet, load_kg: float) -> float:
    def friction(name: str) -> float:
        return float(sheet.cell(name, "friction", name, underside=case.underside))

    support, belt_kg = case.need("support", "with load_kg"), case.need("belt_mass_kg", "with load_kg")
    held_kg = (
        case.accumulated_load_kg if case.accumulated_load_kg is not None else load_kg * case.accumulation
    )
    if held_kg > load_kg:
        raise InputError("accumulated_load_kg is part of load_kg, and cannot exceed it.")
    if case.return_load_kg and support != "table_both_runs":
        raise InputError("return_load_kg is for support=table_both_runs. Remove it, or change support.")

    # Each resistance is a mass that gravity would pull as hard.
    if support == "table_both_runs":
        carrying = friction("table_friction")
        empty_kg = carrying * belt_kg
    else:
        rollers_kg, rolling = case.need("roller_mass_kg", "with load_kg"), friction("roller_friction")
        carrying = friction("table_friction") if support == "table" else rolling
        empty_kg = carrying * belt_kg / 2 + rolling * (belt_kg / 2 + rollers_kg)
    slope = sin(radians(case.incline_deg))
    goods_kg = [(carrying + slope) * load_kg, (carrying - slope) * case.return_load_kg]
    held_back_kg = friction("accumulation_friction") * held_kg if held_kg else 0
    # Either run may be empty, and the goods may be released: these are the two extremes.
    most_kg = empty_kg + max(0, goods_kg[0] + held_back_kg) + max(0, goods_kg[1])
    least_kg = empty_kg + min(0, goods_kg[0]) + min(0, goods_kg[1])
    gravity = sheet.constant("gravity_m_per_s2")
    loaded_kg = empty_kg + sum(goods_kg) + held_back_kg
    return governing_pull_n(sheet, *(gravity * mass for mass in (loaded_kg, empty_kg, most_kg, least_kg)))


def _c1(case: ConveyorCase, sheet: Sheet, drum: dict[str, str]) -> float:
    if (own := sheet.own("c1")) is not None:
        return own
    rows = sheet.table("c1").select(**drum)
    if not rows:
        raise Gap("c1", f"c1 is not printed for the underside {case.underside}. Give c1.")
    if any(isinstance(row["c1"], State) for row in rows):
        pairing = f"The underside {case.underside} on a {drum['surface']} {case.drum} drum"
        raise Gap("c1", f"{pairing} is not recommended. Lag the drum, or use a coated underside.")
    family = {name: rows[0][name] for name in ("underside_group", "drum", "surface")}
    return sheet.curve("c1", "c1", case.driver_wrap_deg, **family).value


def _belt_type(case: ConveyorCase, sheet: Sheet, load: float) -> None:
    if case.belt_type or case.c2_n_per_mm:
        c2 = sheet.put_cell("c2_n_per_mm", "c2", "c2_n_per_mm", belt_type=case.belt_type)
        if sheet.at_most(
            "belt_type", "The belt's load", load, c2, " N/mm", "Use a stronger type or a wider belt."
        ):
            return
    # A suspect value may be checked against, with a warning, but is never recommended.
    rows = [row for row in sheet.table("c2").rows if isinstance(row["c2_n_per_mm"], float)]
    rows = sorted(
        (row for row in rows if not row.mark("c2_n_per_mm").suspect), key=lambda row: row["c2_n_per_mm"]
    )
    passing = [row for row in rows if row["c2_n_per_mm"] >= load]
    sheet.put(belt_types=tuple(name for row in passing for name in row["belt_types"].split(", ")))
    if rows and not (case.belt_type or case.c2_n_per_mm):
        c2 = sheet.take("c2_n_per_mm", "c2", passing[0] if passing else rows[-1], "c2_n_per_mm")
        sheet.at_most(
            "belt_type", "The belt's load", load, c2, " N/mm", "No type carries it: use a wider belt."
        )


def _screw_take_up(case: ConveyorCase, sheet: Sheet, pull: float, c1: float, braking: bool) -> None:
    position = case.drive_position
    if (braking or case.reversing) and position != "tail":
        position = "tail"
        sheet.warn(
            "Braking or reversing swaps the tight and slack sides: the tension is that of a tail drive."
        )
    force = pull * (c1 - sheet.constant(f"k_{position}"))
    sheet.put(
        static_force_n=force,
        static_shaft_load_n=shaft_load_n(force, force, case.driver_wrap_deg),
        static_drum_shaft_load_n=shaft_load_n(force, force, case.drum_wrap_deg),
    )
    if case.stiffness_1pct_n_per_mm is None:
        sheet.warn("For the elongation and the take-up, give stiffness_1pct_n_per_mm from the data sheet.")
        return
    elongation = force / (case.stiffness_1pct_n_per_mm * case.width_mm)
    sheet.put(elongation_pct=elongation)
    if elongation > (usual := sheet.constant("usual_max_elongation_pct")):
        sheet.warn(
            f"The elongation, {elongation:.2f} %, is above the usual {usual:g} %. Consider a stiffer belt."
        )
    if case.length_mm and case.length_tolerance_pct is not None:
        stretch_mm = (2 * case.length_tolerance_pct + elongation) / 100 * case.length_mm
        sheet.put(take_up_mm=stretch_mm / 2 + case.take_up_reserve_mm)
    elif case.length_mm:
        sheet.warn("For the take-up's travel, give length_tolerance_pct.")


def _gravity_take_up(case: ConveyorCase, sheet: Sheet, slack: float, braking: bool) -> None:
    detail = "A gravity take-up sits after the drive, and holds the slack side only."
    cure = "A reversing or braking drive has its tight side there: use a screw take-up."
    if sheet.check("take_up", not (case.reversing or braking), detail, cure):
        weight = shaft_load_n(slack, slack, case.take_up_wrap_deg) - case.take_up_drum_weight_n
        sheet.put(counterweight_n=weight)
        sheet.warn("The catalogue has no formula for a gravity take-up's travel. Leave it free to move.")
        if weight < 0:
            sheet.warn(
                "The take-up drum alone is heavier than needed. Relieve it, or the belt's forces are higher."
            )
