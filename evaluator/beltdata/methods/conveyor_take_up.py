"""Siegling Transilon: a conveyor's tension at rest, and its take-up."""

from functools import cache, partial
from math import inf

from beltdata.calc.sheet import ROUNDING, Worksheet
from beltdata.forms.conveyor import ConveyorCase
from beltdata.methods.geometry import shaft_load_n
from beltdata.text.quantities import number_part

# Ours: how far a data sheet's SD may lie above the number in the type's name.
STIFFNESS_SPREAD = 2.5
_TRAVEL = ("length_mm", "length_tolerance_pct", "take_up_reserve_mm")


def static_force_n(case: ConveyorCase, sheet: Worksheet, pull: float, c1: float) -> float:
    """The belt force at rest that a screw take-up must give; 0 with another, or with no drive position."""
    if case.take_up == "gravity" or (position := case.drive_position) is None:
        return 0
    if (sheet.results["braking"] or case.reversing) and position != "tail":
        position = "tail"
        sheet.warn("Braking or reversing swaps the tight and slack sides: drive_position is taken as tail.")
    sheet.terms["k"] = k = sheet.constant(f"k_{position}")
    return pull * (c1 - k)


def size_screw_take_up(case: ConveyorCase, sheet: Worksheet, force: float, width_mm: float) -> None:
    sheet.unused("it is for take_up=gravity", "take_up_wrap_deg", "take_up_drum_weight_n")
    if case.drive_position is None:
        ask = partial(sheet.flag, "usual_elongation") if case.stiffness_1pct_n_per_mm else sheet.warn
        ask("For the elongation, the loads at rest and the take-up, give drive_position.")
        sheet.unused("it needs drive_position", *_TRAVEL)
        return
    sheet.put(
        static_force_n=force,
        static_shaft_load_n=shaft_load_n(force, force, case.driver_wrap_deg),
        static_drum_shaft_load_n=shaft_load_n(force, force, case.drum_wrap_deg),
    )
    if case.stiffness_1pct_n_per_mm is None:
        sheet.warn("For the elongation and the take-up, give stiffness_1pct_n_per_mm from the data sheet.")
        sheet.unused("it needs stiffness_1pct_n_per_mm", *_TRAVEL)
        return
    elongation = force / (case.stiffness_1pct_n_per_mm * width_mm)
    sheet.put(elongation_pct=elongation)
    if (trusted := trusted_stiffness_n_per_mm(case)) and trusted < case.stiffness_1pct_n_per_mm:
        needed = force / (trusted * width_mm)
        say = sheet.refer if needed > sheet.constant("usual_max_elongation_pct") * ROUNDING else sheet.warn
        say("Confirm stiffness_1pct_n_per_mm: the type suggests {:g}, which needs {:.3g} %.", trusted, needed)
    if case.length_mm and case.length_tolerance_pct is not None:
        stretch_mm = (2 * case.length_tolerance_pct + elongation) / 100 * case.length_mm
        sheet.put(take_up_mm=stretch_mm / 2 + case.take_up_reserve_mm)
    else:
        sheet.unused("the take-up's travel needs both length_mm and length_tolerance_pct", *_TRAVEL)


def trusted_stiffness_n_per_mm(case: ConveyorCase) -> float | None:
    """The user's SD, or the number in the type's name if SD is far above that. The example's E 8/2 has 8."""
    own, typical = case.stiffness_1pct_n_per_mm, _parse_type_number(case.belt_type)
    return typical if own and own > STIFFNESS_SPREAD * typical else own


@cache
def _parse_type_number(belt_type: str | None) -> float:
    return float(number_part((belt_type or "").removeprefix("E ").partition("/")[0]) or inf)


def size_counterweight(case: ConveyorCase, sheet: Worksheet, slack: float) -> None:
    sheet.unused("it is for take_up=screw", "stiffness_1pct_n_per_mm", *_TRAVEL)
    detail = "A gravity take-up sits after the drive, and holds the slack side only."
    cure = "A reversing or braking drive has its tight side there: use a screw take-up."
    if not sheet.check("take_up", not (case.reversing or sheet.results["braking"]), detail, cure):
        return
    weight = shaft_load_n(slack, slack, case.take_up_wrap_deg) - case.take_up_drum_weight_n
    sheet.put(counterweight_n=weight)
    if weight < 0:
        sheet.flag("counterweight", "The take-up drum alone is heavier than needed: relieve it.")
