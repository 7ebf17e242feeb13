"""Soliflex PRO, 4 and 5: what each kind of conveyor needs. The register holds its plain limits."""

from math import floor, radians, sin

from beltdata.calc.sheet import Worksheet
from beltdata.errors import InputError
from beltdata.forms.positive_drive import PositiveDriveCase, Section


def check_layout(case: PositiveDriveCase, sheet: Worksheet, sections: tuple[Section, ...]) -> bool:
    """Work out the drive's place, the bends, the trough and the pretension. Returns whether it has cleats."""
    case.only_for("layout", "troughed", "trough_deg", "transition_length_mm", "trough_support")
    case.only_for("layout", "swan_neck", "bend_radius_mm", "bend_guide")
    case.only_for("omega_drive", True, "omega_distance_mm")
    steepest_deg = max([abs(section.incline_deg) for section in sections])
    if case.slider == "stainless_steel" and sheet.terms["material"] != "TPE":
        case.need("belt_surface", "with a steel slider, on which smooth TPU must not run")
    _check_drive(case, sheet, sections if steepest_deg else ())
    if case.layout == "swan_neck":
        _size_swan_neck(case, sheet)
    if case.layout == "troughed":
        _size_trough(case, sheet)
    sheet.put_cell("max_pretension_pct", "pretension", "max_pretension_pct", execution="standard")
    if case.scraper:
        sheet.put(scraper_pretension_pct=sheet.constant("scraper_pretension_pct"))
    sheet.assumed["pretension_pct"] = sheet.results.get("scraper_pretension_pct", 0.0)
    return _has_cleats(case, sheet, steepest_deg)


def _has_cleats(case: PositiveDriveCase, sheet: Worksheet, steepest_deg: float) -> bool:
    sheet.terms["steepest_deg"] = steepest_deg
    sheet.results["needs_cleats"] = needs_cleats = steepest_deg > sheet.constant("max_smooth_incline_deg")
    if case.cleat_thickness_mm or case.cleat_pitch_mm or case.cleat_gap_mm:
        if case.cleats is False:
            raise InputError("cleats is false, but their size is given. Remove one.", field="cleats")
        sheet.terms["cleats"] = True
        return True
    return needs_cleats if case.cleats is None else case.cleats


def _check_drive(case: PositiveDriveCase, sheet: Worksheet, sections: tuple[Section, ...]) -> None:
    """Check that the drive is at the top. `sections` is empty for a level conveyor."""
    position = case.drive_position
    if case.omega_drive:
        if position not in (None, "return"):
            message = "drive_position: an omega drive is in the return run. Remove one of the two."
            raise InputError(message, field="drive_position")
        position = "return"
        if least_mm := sheet.constant_if_any("omega_min_distance_mm"):
            sheet.put(omega_min_distance_mm=least_mm)
    rise_m = round(sum(length * sin(radians(slope)) for length, slope in sections), 9)
    if not rise_m:
        if position != "return":
            sheet.unused("both ends are at one height", "drive_position")
        return
    top, rule = "head" if rise_m > 0 else "tail", "The drive must be at the top, here the {} (5.2)."
    if position is None:
        sheet.assumed["drive_position"] = top
        sheet.warn(rule, top)
    elif position == "return":
        sheet.flag(
            "drive_position", rule + " Make sure that the drive in the return run is at that end.", top
        )
    else:
        sheet.check("drive_position", position == top, rule, "Move it there.", top)


def _size_swan_neck(case: PositiveDriveCase, sheet: Worksheet) -> None:
    if least_mm := sheet.constant_if_any("min_bend_radius_mm"):
        sheet.put(min_bend_radius_mm=least_mm)
    if fastest := sheet.constant_if_any("max_shoe_speed_m_per_s"):
        sheet.results["needs_wheels"] = needs_wheels = case.belt_speed_m_per_s > fastest
        if needs_wheels and case.bend_guide is None:
            sheet.assumed["bend_guide"] = "wheels"
            sheet.warn("Above {:g} m/s the bends need wheels, not shoes (5.3).", fastest)
    widest = f"max_outer_rows_{'quattro' if case.tooth_rows == 4 else 'duplex'}_mm"
    step_mm, edge_mm, most_mm = map(
        sheet.constant_if_any, ("tooth_row_step_mm", "min_tooth_row_edge_mm", widest)
    )
    if step_mm and edge_mm and most_mm:
        room_mm = min(case.width_mm - 2 * edge_mm, most_mm) / (case.tooth_rows - 1)
        sheet.terms["widest_row_spacing_mm"] = floor(room_mm / step_mm) * step_mm


def _size_trough(case: PositiveDriveCase, sheet: Worksheet) -> None:
    is_heavy = case.line_load_kg_per_m > sheet.constant("trough_outer_support_load_kg_per_m")
    sheet.assumed["trough_support"] = "between" if is_heavy else "outside"
    if is_heavy and case.trough_support is None:
        sheet.warn("For this load the trough is taken to have a slider between the rows of teeth (5.4).")
    if widths := sheet.constant_if_any("min_transition_widths"):
        sheet.put(min_transition_length_mm=(least_mm := widths * case.width_mm))
        flat_mm = 2 * max(case.transition_length_mm or 0, least_mm)
        if case.conveyor_length_m and 1000 * case.conveyor_length_m <= flat_mm:
            detail = "The flat runs at both ends leave no room for a trough (5.4)."
            sheet.check("trough_length", False, detail, "Use a longer conveyor or a narrower belt.")
