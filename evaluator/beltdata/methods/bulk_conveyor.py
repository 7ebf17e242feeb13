"""Siegling Transilon: a conveyor for bulk goods. Its belt and drums are sized as for unit goods."""

from functools import partial
from math import radians, sin, sqrt

from beltdata.calc.method import method
from beltdata.calc.sheet import ROUNDING, Worksheet
from beltdata.forms.bulk_conveyor import BulkConveyor, BulkConveyorCase
from beltdata.methods import bulk_capacity
from beltdata.methods.pulls import check_braking_readings, put_power, select_governing_pull_n

_FOR_THE_PULL = (
    "belt_mass_kg", "roller_mass_kg", "scraper_pull_n", "efficiency", "belt_force_n", "sag_mm",
    "belt_mass_kg_per_m", "c4", "idler_resistance", "bearings",
)  # fmt: skip
_RESISTANCE = "gravity_m_per_s2 * c4 * idler_resistance * ({}belt_mass_kg + roller_mass_kg)"
_EMPTY = _RESISTANCE.format("") + " + scraper_pull_n"
_LOADED = (
    _RESISTANCE.format("load_kg + ") + " {} gravity_m_per_s2 * load_kg * sin(incline_deg°) + scraper_pull_n"
)
# The loaded belt running forward and backward, each with the sign of the lift.
_AT_C4 = (1, _LOADED.format("+")), (-1, _LOADED.format("-"))
_AT_LEAST_C4 = tuple((way, formula.replace("c4", "least_c4")) for way, formula in _AT_C4)
_FULL_LOAD = "1000 * max_mass_flow_t_per_h * conveyor_length_m / (3600 * belt_speed_m_per_s)"
_LINE_MASS = " * belt_force_n / (load_kg / conveyor_length_m + belt_mass_kg_per_m)"
# Masses are given to two or three digits, so two of them disagree only beyond this.
MASS_ROUNDING = 1.05


@method("transilon", BulkConveyorCase, BulkConveyor)
def bulk_conveyor(case: BulkConveyorCase, sheet: Worksheet) -> None:
    """A flat or troughed conveyor belt for bulk goods (Transilon)."""
    if case.sag_mm:
        case.need("belt_force_n", "to space the idlers for sag_mm")
    if case.required_mass_flow_t_per_h and not case.density_t_per_m3:
        case.need("material", "or density_t_per_m3, with required_mass_flow_t_per_h")
    if case.table_capacity_m3_per_h:
        case.need("width_mm", "for the belt that table_capacity_m3_per_h is of")
    if not (case.required_capacity_m3_per_h or case.required_mass_flow_t_per_h):
        case.need("width_mm", "or, to have it chosen, required_capacity_m3_per_h")
    if case.width_mm:
        _size(case, sheet, case.width_mm)
    else:
        sheet.adopt(_choose_width(case, sheet))
        if "capacity_m3_per_h" not in sheet.results:
            sheet.warn("A table_capacity_m3_per_h of your own is for one belt, so give its width_mm too.")


def _choose_width(case: BulkConveyorCase, sheet: Worksheet) -> Worksheet:
    """Try the table's widths. Take the narrowest that passes with least to review, or else the widest."""
    table, trials = sheet.table("trough_capacity" if case.trough_deg else "flat_capacity"), []
    for width in sorted(table.choices("width_mm")):
        trials.append(trial := sheet.trial())
        with trial.essential():
            _size(case, trial, width)
        if trial.ok and not trial.review:
            break
    passing = [trial for trial in trials if trial.ok] or trials[-1:]
    return min(passing, key=lambda trial: ("uneven_loading" in trial.flagged, len(trial.review)))


def _size(case: BulkConveyorCase, sheet: Worksheet, width: float) -> None:
    sheet.put(width_mm=width, max_idler_spacing_mm=sheet.constant("max_idler_spacing_widths") * width)
    if case.incline_deg:
        with sheet.reviewed("incline_in_doubt"):
            bulk_capacity.check_incline(case, sheet)
    else:
        sheet.unused("the conveyor is level", "max_incline_deg")
    with sheet.essential():
        bulk_capacity.compute_capacity(case, sheet, width)
        bulk_capacity.check_demand(case, sheet)

    load_kg = _find_load_kg(case, sheet)
    if load_kg is None or case.belt_mass_kg is None or case.roller_mass_kg is None:
        absent = [name for name in ("belt_mass_kg", "roller_mass_kg") if name not in sheet.given]
        text = "The pull, and so the belt's type, is unchecked: give {}."
        if absent or sheet.ok:  # otherwise the failed check names what the load needs
            sheet.flag("bulk_belt_type", text, ", ".join(absent + ["load_kg"] * (load_kg is None)))
        sheet.unused("the pull is not computed", *_FOR_THE_PULL)
        if load_kg and (case.incline_deg > 0 or case.reversing):  # lifting alone may be too much
            lift = load_kg * sheet.constant("gravity_m_per_s2") * abs(sin(radians(case.incline_deg)))
            _check_strongest_belt(case, sheet, lift / width)
        return
    sheet.put(load_kg=load_kg)
    if case.belt_force_n:
        _space_idlers(case, sheet, load_kg, case.belt_mass_kg, case.belt_force_n)
    else:
        sheet.unused("it needs belt_force_n", "belt_mass_kg_per_m")
    pull_n = partial(_compute_pull_n, case, load_kg, case.belt_mass_kg + case.roller_mass_kg)
    pull = (
        check_braking_readings(sheet, pull_n, "c4", "idler_resistance") if case.incline_deg else pull_n(sheet)
    )
    put_power(sheet, pull, case.belt_speed_m_per_s, case.efficiency)
    _check_strongest_belt(case, sheet, pull / width)
    sheet.warn("For the belt's type, the drums and the take-up, give effective_pull_n to `conveyor`.")


def _check_strongest_belt(case: BulkConveyorCase, sheet: Worksheet, pull_n_per_mm: float) -> None:
    """Check the strongest type, on the drum that grips best. `conveyor` checks a given belt and drum."""
    least_c1 = sheet.ranked(sheet.rows("c1"), "c1")[0]["c1"]
    load, most = pull_n_per_mm * least_c1, sheet.greatest("c2", "c2_n_per_mm")
    if case.load_kg is None and load > most * ROUNDING:
        text = "A full belt takes {:.4g} N/mm or more, and no type carries over {:g}. Give load_kg."
        sheet.flag("bulk_belt_type", text, load, most)
    else:
        cure = "No type carries it: use a wider belt, or a shorter conveyor."
        sheet.at_most("belt_type", "On the best drum, the belt's load", load, most, " N/mm", cure)


def _find_load_kg(case: BulkConveyorCase, sheet: Worksheet) -> float | None:
    if case.load_kg is not None and (fed_kg := _required_load_kg(case, sheet)) > case.load_kg * MASS_ROUNDING:
        sheet.refer("load_kg is {:g}, but what is required puts {:.4g} kg on the belt.", case.load_kg, fed_kg)
    if (flow := sheet.results.get("max_mass_flow_t_per_h")) is None:
        return case.load_kg
    full_kg = _on_the_belt_kg(case, flow)
    errs_low = sheet.terms["capacity_errs_low"]
    if case.load_kg is None:
        if errs_low and not (case.required_capacity_m3_per_h or case.required_mass_flow_t_per_h):
            sheet.flag(
                "printed_capacities", "A full belt may hold more than {:.4g} kg: give load_kg.", full_kg
            )
        sheet.formulas["load_kg"] = _FULL_LOAD
        return full_kg
    if case.load_kg > full_kg * MASS_ROUNDING and not errs_low:
        sheet.refer("load_kg is {:g}, but a full belt holds {:.4g} kg of this.", case.load_kg, full_kg)
    return case.load_kg


def _required_load_kg(case: BulkConveyorCase, sheet: Worksheet) -> float:
    flow = case.required_mass_flow_t_per_h or 0
    if case.required_capacity_m3_per_h and (lightest := sheet.results.get("mass_flow_t_per_h")):
        flow = max(flow, lightest * case.required_capacity_m3_per_h / sheet.results["capacity_m3_per_h"])
    return _on_the_belt_kg(case, flow)


def _on_the_belt_kg(case: BulkConveyorCase, flow_t_per_h: float) -> float:
    return 1000 * flow_t_per_h * case.conveyor_length_m / (3600 * case.belt_speed_m_per_s)


def _bound_c4(case: BulkConveyorCase, sheet: Worksheet) -> tuple[float, float]:
    """The least and the greatest c4. In the table it falls with the length, and c4 times the length rises."""
    length, lengths = case.conveyor_length_m, sheet.member("c4", "c4")
    if (nearest := min(max(length, lengths.start), lengths.end)) == length or case.c4:
        sheet.results["c4"] = c4 = sheet.curve("c4", "c4", length).value
        return c4, c4
    printed = sheet.curve("printed_c4", "c4", nearest).value
    least, most = sorted((printed, printed * nearest / length))
    sheet.terms.update(printed_length_m=nearest, least_c4=least)
    sheet.work("c4", most, "max(printed_c4, printed_c4 * printed_length_m / conveyor_length_m)")
    text = (
        "c4 is not printed for {:g} m. By the table's trend it is {:.3g} to {:.3g}, and the worse is taken."
    )
    sheet.warn(text, length, least, most)
    return least, most


def _compute_pull_n(case: BulkConveyorCase, load_kg: float, moving_kg: float, sheet: Worksheet) -> float:
    (least_c4, c4), gravity = _bound_c4(case, sheet), sheet.constant("gravity_m_per_s2")
    resistance = gravity * sheet.constant(f"idler_resistance_{case.bearings}", "idler_resistance")
    lift = gravity * load_kg * sin(radians(case.incline_deg))
    empty = c4 * resistance * moving_kg + case.scraper_pull_n
    states = [
        (each * resistance * (moving_kg + load_kg) + case.scraper_pull_n + way * lift, formula)
        for each, formulas in {least_c4: _AT_LEAST_C4, c4: _AT_C4}.items()
        for way, formula in formulas[: 1 + case.reversing]
    ]
    loaded = states[-1 - case.reversing]
    return select_governing_pull_n(sheet, loaded, (empty, _EMPTY), states, min(empty, min(states)[0]))


def _space_idlers(
    case: BulkConveyorCase, sheet: Worksheet, load_kg: float, belt_kg: float, force_n: float
) -> None:
    sheet.assumed["belt_mass_kg_per_m"] = most_per_m = belt_kg / (2 * case.conveyor_length_m)
    per_m = case.belt_mass_kg_per_m or most_per_m
    if per_m > most_per_m * MASS_ROUNDING:
        text = "At belt_mass_kg_per_m the two runs weigh {:.4g} kg, more than belt_mass_kg. Correct one."
        sheet.refer(text, 2 * per_m * case.conveyor_length_m)
    force_per_line_mass = force_n / (load_kg / case.conveyor_length_m + per_m)
    if case.sag_mm:
        by_sag_mm = sqrt(case.sag_mm * sheet.constant("idler_sag_factor") * force_per_line_mass)
        formula = f"sqrt(sag_mm * idler_sag_factor{_LINE_MASS})"
    else:
        by_sag_mm = sheet.constant("idler_spacing_factor") * force_per_line_mass
        formula = f"idler_spacing_factor{_LINE_MASS}"
    spacing = min(
        sheet.work("sag_idler_spacing_mm", by_sag_mm, formula), sheet.results["max_idler_spacing_mm"]
    )
    if case.sag_mm and spacing > (usual_mm := sheet.constant("idler_spacing_factor") * force_per_line_mass):
        sheet.flag("sag", "sag_mm is above the catalogue's, which puts the idlers {:.4g} mm apart.", usual_mm)
    sheet.put(
        idler_spacing_mm=spacing,
        min_return_spacing_mm=spacing * sheet.constant("min_return_spacing_ratio"),
        max_return_spacing_mm=spacing * sheet.constant("max_return_spacing_ratio"),
    )
