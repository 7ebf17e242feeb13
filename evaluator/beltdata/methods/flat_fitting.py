"""Extremultus 5.1, 6.3 and 8: ordering a flat belt, its pulleys, and tensioning it."""

from beltdata.calc.sheet import Sheet
from beltdata.forms.flat_drive import FlatDriveCase

_WIDTH_TOLERANCES = {
    "upper_width_tolerance_mm": "upper_tolerance_mm",
    "lower_width_tolerance_mm": "lower_tolerance_mm",
}


def order_and_pulleys(
    case: FlatDriveCase, sheet: Sheet, width_mm: float, length_mm: float, elongation_pct: float
) -> None:
    stretch, marks_mm = 1 + elongation_pct / 100, _marks_mm(case, sheet)
    order_mm = length_mm / stretch
    sheet.put(
        order_length_mm=order_mm, mark_distance_mm=marks_mm, tensioned_mark_distance_mm=marks_mm * stretch
    )

    # The tolerances are printed for whole millimetres.
    member = case.tension_member
    with sheet.advisory():
        sheet.put_cell(
            "length_tolerance_pct",
            "length_tolerances",
            "tolerance_pct",
            tension_member=member,
            length_mm=round(order_mm),
        )
    with sheet.advisory():
        for name, column in _WIDTH_TOLERANCES.items():
            sheet.put_cell(name, "width_tolerances", column, tension_member=member, width_mm=round(width_mm))

    if case.pulley_width_mm or sheet.table("pulley_widths").select(belt_width_mm=width_mm):
        pulley_mm = sheet.cell("pulley_width_mm", "pulley_widths", "pulley_width_mm", belt_width_mm=width_mm)
    else:
        pulley_mm = width_mm * sheet.constant("pulley_width_ratio")
    if case.pulley_width_mm:
        sheet.at_least("pulley_width", "The pulleys' width", pulley_mm, width_mm, " mm", "Widen them.")
    diameters = {"driver_crown_mm": case.driver_diameter_mm, "driven_crown_mm": case.driven_diameter_mm}
    ratio = max(diameters.values()) / min(diameters.values())
    sheet.put(
        pulley_width_mm=pulley_mm,
        small_pulley_may_be_cylindrical=ratio > sheet.constant("cylindrical_pulley_ratio"),
    )
    largest_mm = sheet.constant("consult_crown_diameter_mm")
    for name, diameter_mm in diameters.items():
        if diameter_mm > largest_mm and name not in sheet.given:
            sheet.warn(f"For the crown of a pulley above {largest_mm:g} mm, consult the maker (8.1).")
            continue
        with sheet.advisory():
            sheet.put_cell(
                name, "crown_height", "crown_height_mm", diameter_mm=diameter_mm, pulley_width_mm=pulley_mm
            )


def tensioning(
    case: FlatDriveCase, sheet: Sheet, elongation_pct: float, static_n: float, running_in_ratio: float
) -> None:
    if case.max_shaft_load_n is None:
        return
    limit_n, cure = case.max_shaft_load_n, "Use stronger bearings, or a faster or larger drive."
    sheet.at_most("shaft_load", "The shaft load at rest", static_n, limit_n, " N", cure)
    if running_in_ratio * static_n <= limit_n:
        sheet.put(tensioning_stages=1)
        return
    share = sheet.constant("first_stage_share_pct") / 100
    first_n = share * running_in_ratio * static_n
    sheet.put(
        tensioning_stages=2,
        first_stage_elongation_pct=share * elongation_pct,
        first_stage_mark_distance_mm=_marks_mm(case, sheet) * (1 + share * elongation_pct / 100),
        first_stage_shaft_load_n=first_n,
        first_stage_revolutions=sheet.constant("first_stage_revolutions"),
        second_stage_revolutions=sheet.constant("second_stage_revolutions"),
    )
    sheet.at_most("first_stage_shaft_load", "The first stage's shaft load", first_n, limit_n, " N", cure)
    sheet.warn(
        "A new belt would overload the shafts: tension it in two stages, and never more. The second stage "
        "peaks above the load at rest, by an amount that the catalogue does not give (6.3)."
    )


def _marks_mm(case: FlatDriveCase, sheet: Sheet) -> float:
    return case.mark_distance_mm or sheet.constant("mark_distance_mm")
