"""Extremultus 5.1, 6.3 and 8: ordering a flat belt, its pulleys, and tensioning it."""

from beltdata.calc.sheet import Worksheet
from beltdata.forms.flat_drive import FlatDriveCase
from beltdata.methods.flat_range import UNLISTED, check_width_is_listed

_WIDTH_TOLERANCES = (
    ("upper_width_tolerance_mm", "upper_tolerance_mm"),
    ("lower_width_tolerance_mm", "lower_tolerance_mm"),
)


def specify_belt_and_pulleys(
    case: FlatDriveCase,
    sheet: Worksheet,
    width_mm: float,
    length_mm: float,
    elongation_pct: float,
    ratio: float,
) -> None:
    stretch, member = 1 + elongation_pct / 100, case.tension_member
    if (marks_mm := case.mark_distance_mm) is None:
        sheet.assumed["mark_distance_mm"] = marks_mm = sheet.constant("mark_distance_mm")
    sheet.put(
        order_length_mm=length_mm / stretch,
        mark_distance_mm=marks_mm,
        tensioned_mark_distance_mm=marks_mm * stretch,
        small_pulley_may_be_cylindrical=ratio > sheet.constant("cylindrical_pulley_ratio"),
    )
    # The tolerances are printed for whole millimetres.
    name, order_mm = "length_tolerance_pct", round(length_mm / stretch)
    if not sheet.put_listed(
        name, "length_tolerances", "tolerance_pct", tension_member=member, length_mm=order_mm
    ):
        sheet.flag("listed_length", UNLISTED, "length", order_mm)
    sheet.recall(_specify_pulleys, member, width_mm, case.driver_diameter_mm, case.driven_diameter_mm)


def _specify_pulleys(
    sheet: Worksheet, member: str, width_mm: float, driver_mm: float, driven_mm: float
) -> None:
    for name, column in _WIDTH_TOLERANCES:
        sheet.put_listed(name, "width_tolerances", column, tension_member=member, width_mm=round(width_mm))
    check_width_is_listed(sheet, member, width_mm)
    sheet.results["pulley_width_mm"] = pulley_mm = _find_pulley_width_mm(sheet, width_mm)
    largest_mm = sheet.constant("consult_crown_diameter_mm")
    if max(driver_mm, driven_mm) > largest_mm:
        sheet.flag("crown", "For the crown of a pulley above {:g} mm, consult the maker (8.1).", largest_mm)
    for name, diameter_mm in ("driver_crown_mm", driver_mm), ("driven_crown_mm", driven_mm):
        if diameter_mm <= largest_mm or name in sheet.given:
            sheet.put_listed(
                name, "crown_height", "crown_height_mm", diameter_mm=diameter_mm, pulley_width_mm=pulley_mm
            )


def _find_pulley_width_mm(sheet: Worksheet, width_mm: float) -> float:
    name = "pulley_width_mm"
    if own := sheet.own(name):
        sheet.at_least("pulley_width", "The pulleys' width", own, width_mm, " mm", "Widen them.")
    if sheet.rows("pulley_widths", belt_width_mm=width_mm):
        return float(sheet.cell(name, "pulley_widths", name, belt_width_mm=width_mm))
    least_mm = width_mm * sheet.constant("pulley_width_ratio")
    if own is None:
        return sheet.work(name, least_mm, "pulley_width_ratio * width_mm")
    sheet.hold(name, least_mm, least_mm)
    return own


def plan_tensioning(
    sheet: Worksheet, limit_n: float, elongation_pct: float, static_n: float, running_in: float
) -> None:
    cure = "Use stronger bearings, or a faster or larger drive."
    sheet.at_most("shaft_load", "The shaft load at rest", static_n, limit_n, " N", cure)
    if running_in * static_n <= limit_n:
        sheet.put(tensioning_stages=1)
        return
    share = sheet.constant("first_stage_share_pct") / 100
    first_n = share * running_in * static_n
    sheet.put(
        tensioning_stages=2,
        first_stage_elongation_pct=share * elongation_pct,
        first_stage_mark_distance_mm=sheet.results["mark_distance_mm"] * (1 + share * elongation_pct / 100),
        first_stage_shaft_load_n=first_n,
        first_stage_revolutions=sheet.constant("first_stage_revolutions"),
        second_stage_revolutions=sheet.constant("second_stage_revolutions"),
    )
    sheet.at_most("first_stage_shaft_load", "The first stage's shaft load", first_n, limit_n, " N", cure)
    sheet.warn(
        "A new belt would overload the shafts: tension it in two stages, and never more. The second stage "
        "peaks above the load at rest, by an amount that the catalogue does not give (6.3)."
    )
