"""Soliflex PRO, 4 and 5: the limits of each kind of conveyor."""

from math import radians, sin

from beltdata.calc.sheet import Sheet
from beltdata.errors import InputError
from beltdata.forms.positive_drive import PositiveDriveCase, Section
from beltdata.reader.rows import Row

_ONLY_FOR = {
    "trough_deg": "troughed",
    "transition_length_mm": "troughed",
    "bend_radius_mm": "swan_neck",
    "bend_guide": "swan_neck",
}


def check_layout(
    case: PositiveDriveCase, sheet: Sheet, sections: tuple[Section, ...], belts: tuple[Row, ...]
) -> bool:
    """Returns whether the belt has cleats."""
    for name, layout in _ONLY_FOR.items():
        if case.layout != layout and sheet.given.get(name):
            raise InputError(f"{name} is for layout={layout}. Remove it, or change layout.", field=name)
    steepest_deg = max([abs(section.incline_deg) for section in sections])
    _slider(case, sheet, belts)
    _drive(case, sheet, sections if steepest_deg else ())
    if case.layout == "swan_neck":
        _swan_neck(case, sheet, steepest_deg)
    elif steepest_deg and steepest_deg > (most_deg := sheet.constant("swan_neck_max_incline_deg")):
        sheet.refer("The catalogue has no conveyor steeper than {:g}° (5.3): consult the maker.", most_deg)
    if case.layout == "troughed":
        _trough(case, sheet, belts)
    _pretension(case, sheet)
    return _has_cleats(case, sheet, steepest_deg)


def _has_cleats(case: PositiveDriveCase, sheet: Sheet, steepest_deg: float) -> bool:
    sheet.terms["steepest_deg"], most_deg = steepest_deg, sheet.constant("max_smooth_incline_deg")
    sheet.results["needs_cleats"] = needs_cleats = steepest_deg > most_deg
    cleats = case.cleats
    if case.cleat_thickness_mm or case.cleat_pitch_mm:
        if cleats is False:
            raise InputError("cleats is false, but their size is given. Remove one.", field="cleats")
        cleats = True
    if needs_cleats:
        detail = "Beyond {:g}° the goods slide on a smooth belt (4.10)."
        if cleats is None:
            sheet.refer(detail + " It needs cleats: give cleats=true.", most_deg)
        else:
            sheet.check("cleats", cleats, detail, "Add cleats.", most_deg)
    return needs_cleats if cleats is None else cleats


def _slider(case: PositiveDriveCase, sheet: Sheet, belts: tuple[Row, ...]) -> None:
    if case.slider is None and case.belt_surface == "smooth_tpu":
        sheet.refer("The slider is unchecked, and smooth TPU must not run on steel (4.10): give slider.")
    if case.slider == "stainless_steel" and any(row["material"] == "TPU" for row in belts):
        case.need("belt_surface", "with a steel slider, on which smooth TPU must not run")
        if case.belt_surface == "smooth_tpu":
            cure = "Use HDPE sliders, TPE, or TPU with a diamond profile."
            sheet.check("slider", False, "Smooth TPU must not slide on steel (4.10).", cure)


def _drive(case: PositiveDriveCase, sheet: Sheet, sections: tuple[Section, ...]) -> None:
    """`sections` is empty for a level conveyor."""
    position = case.drive_position
    if case.omega_drive:
        if position not in (None, "return"):
            message = "drive_position: an omega drive is in the return run. Remove one of the two."
            raise InputError(message, field="drive_position")
        position = "return"
        _omega(case, sheet)
    elif case.omega_distance_mm:
        raise InputError("omega_distance_mm is for omega_drive=true. Remove it.", field="omega_distance_mm")
    elif case.reversing:
        sheet.refer("For a reversing belt the catalogue strongly advises an omega drive (5.5).")
    rise_m = round(sum(length * sin(radians(slope)) for length, slope in sections), 9)
    if not rise_m:
        sheet.unused("both ends are at one height", "drive_position")
        return
    top, rule = "head" if rise_m > 0 else "tail", "The drive must be at the top, here the {} (5.2)."
    if position is None:
        sheet.assumed["drive_position"] = top
        sheet.warn(rule, top)
    elif position == "return":
        sheet.refer(rule + " Make sure that the drive in the return run is at that end.", top)
    else:
        sheet.check("drive_position", position == top, rule, "Move it there.", top)


def _omega(case: PositiveDriveCase, sheet: Sheet) -> None:
    if case.backflex_diameter_mm is None:
        sheet.refer("An omega drive's back-flex pulleys are unchecked: give backflex_diameter_mm (5.5).")
    if least_mm := sheet.limit(
        "omega_min_distance_mm", "The distance from the omega's pulleys to its sprocket"
    ):
        sheet.put(omega_min_distance_mm=least_mm)
        cure = "The belt would fatigue: move them apart (5.5)."
        _frame(
            sheet,
            "omega_distance",
            "omega_distance_mm",
            "The distance from pulley to sprocket",
            least_mm,
            cure,
        )


def _frame(sheet: Sheet, check: str, name: str, what: str, least_mm: float, cure: str) -> None:
    """A size that every conveyor of this kind has."""
    if size_mm := sheet.given.get(name):
        sheet.at_least(check, what, size_mm, least_mm, " mm", cure)
    else:
        sheet.refer("{} is unchecked: give {}, {:g} or more.", what, name, least_mm)


def _swan_neck(case: PositiveDriveCase, sheet: Sheet, steepest_deg: float) -> None:
    most_deg, widest_mm = (
        sheet.constant("swan_neck_max_incline_deg"),
        sheet.constant("swan_neck_max_width_mm"),
    )
    sheet.at_most("incline", "The slope", steepest_deg, most_deg, "°", "Make it flatter.")
    sheet.at_most(
        "swan_neck_width", "The width", case.width_mm, widest_mm, " mm", "For more, consult the maker."
    )
    if case.tooth_row_spacing_mm is None:
        sheet.warn("A swan-neck's rows of teeth belong near the edges (5.3): see tooth_row_spacing_mm.")
    if steepest_deg < (least_deg := sheet.constant("swan_neck_min_incline_deg")):
        sheet.warn("Swan-neck conveyors usually rise at {:g}° or more (5.3).", least_deg)
    if least_mm := sheet.limit("min_bend_radius_mm", "The radius of the swan-neck's bends"):
        sheet.put(min_bend_radius_mm=least_mm)
        _frame(sheet, "bend_radius", "bend_radius_mm", "The bend's radius", least_mm, "Widen the bend (5.3).")
    if fastest := sheet.limit("max_shoe_speed_m_per_s", "The speed over shoes in the swan-neck's bends"):
        sheet.results["needs_wheels"] = needs_wheels = case.belt_speed_m_per_s > fastest
        if case.bend_guide == "shoes":
            what, cure = "The speed over shoes", "Use wheels in the bends (5.3)."
            sheet.at_most("bend_guide", what, case.belt_speed_m_per_s, fastest, " m/s", cure)
        elif needs_wheels and case.bend_guide is None:
            sheet.assumed["bend_guide"] = "wheels"
            sheet.warn("Above {:g} m/s the bends need wheels, not shoes (5.3).", fastest)


def _trough(case: PositiveDriveCase, sheet: Sheet, belts: tuple[Row, ...]) -> None:
    most_deg = sheet.constant("max_trough_deg")
    if case.trough_deg is None:
        sheet.refer("The trough angle is unchecked; it may be {:g}° at most. Give trough_deg.", most_deg)
    else:
        sheet.at_most("trough", "The trough angle", case.trough_deg, most_deg, "°", "Make it flatter.")
    if case.line_load_kg_per_m > (heaviest := sheet.constant("trough_outer_support_load_kg_per_m")):
        sheet.warn("Above {:g} kg/m a trough needs a slider between the rows of teeth (5.4).", heaviest)
    advised = {"stainless_steel" if row["material"] == "TPE" else "HDPE" for row in belts}
    if case.slider and case.slider not in advised:
        sheet.refer("In a trough the catalogue puts this belt on a slider of {} (5.4).", advised.pop())
    if widths := sheet.limit("min_transition_widths", "The flat run before and after the trough"):
        sheet.put(min_transition_length_mm=(least_mm := widths * case.width_mm))
        what = "The run from the trough to each end"
        _frame(sheet, "transition", "transition_length_mm", what, least_mm, "Lengthen it (5.4).")
        flat_mm = 2 * max(case.transition_length_mm or 0, least_mm)
        if case.conveyor_length_m and 1000 * case.conveyor_length_m <= flat_mm:
            detail = "The flat runs at both ends leave no room for a trough (5.4)."
            sheet.check("trough_length", False, detail, "Use a longer conveyor or a narrower belt.")


def _pretension(case: PositiveDriveCase, sheet: Sheet) -> None:
    most_pct = sheet.put_cell("max_pretension_pct", "pretension", "max_pretension_pct", execution="standard")
    given_pct, what = case.pretension_pct, "The pretension"
    sheet.assumed["pretension_pct"] = 0.0
    if given_pct is not None:
        sheet.at_most("pretension", what, given_pct, most_pct, " %", "Slacken the belt.")
    if case.scraper:
        sheet.put(scraper_pretension_pct=(needed_pct := sheet.constant("scraper_pretension_pct")))
        sheet.assumed["pretension_pct"] = needed_pct
        if given_pct is not None:
            cure = "A scraper needs it: tighten the belt."
            sheet.at_least("scraper_pretension", what, given_pct, needed_pct, " %", cure)
