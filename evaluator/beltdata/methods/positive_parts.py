"""Soliflex PRO, 3, 4 and 8: sprockets, rollers, accessories, length and thermal expansion."""

from math import ceil, pi

from beltdata.calc.sheet import Gap, Sheet
from beltdata.errors import InputError
from beltdata.forms.positive_drive import PositiveDriveCase
from beltdata.grades import State
from beltdata.methods.geometry import whole_pitches
from beltdata.methods.temperature import check_temperature


def choose_parts(case: PositiveDriveCase, sheet: Sheet, conveyor_length_m: float, has_cleats: bool) -> None:
    belt = sheet.table("belts").lookup(belt=case.belt) if case.belt else {}
    series = belt.get("series") or case.series or "pro"
    if case.series not in (None, series):
        raise InputError(f"series: the belt {case.belt} is of the series {series}. Remove series.")
    least_mm, most_mm = sheet.constant("min_width_mm"), sheet.constant(f"max_width_{series}_mm")
    detail = f"The width is {case.width_mm:g} mm; belts are made from {least_mm:g} to {most_mm:g} mm."
    sheet.check("width", least_mm <= case.width_mm <= most_mm, detail, "Change it, or consult the maker.")
    with sheet.essential() if case.tooth_rows == 4 else sheet.advisory():
        _rollers(case, sheet, series)
    if has_cleats and case.width_mm > (widest_mm := sheet.constant("unsupported_cleat_width_mm")):
        sheet.warn(f"A cleated belt wider than {widest_mm:g} mm needs support in the return run (4.7).")

    sheet.put(return_support_spacing_m=sheet.constant("return_support_spacing_m"))
    if case.belt:
        sheet.put_cell("min_backflex_mm", "belts", "min_backflex_mm", belt=case.belt)

    path_mm, teeth = case.measured_length_mm, _teeth(case, sheet, series)
    if teeth:
        with sheet.advisory():
            diameter = sheet.put_cell(
                "sprocket_diameter_mm", "sprockets", "diameter_mm", series=series, teeth=teeth
            )
            if path_mm is None and (case.omega_drive or case.layout == "swan_neck"):
                sheet.warn(
                    "The length of a swan-neck or omega belt depends on its rollers: give measured_length_mm."
                )
            elif path_mm is None:
                path_mm = 2000 * conveyor_length_m + pi * diameter
        if has_cleats:
            with sheet.essential() if case.cleat_thickness_mm else sheet.advisory():
                _cleats(case, sheet, series, teeth)
        if case.side_wall_height_mm:
            with sheet.essential():
                _side_walls(sheet, series, teeth, case.side_wall_height_mm)
    elif case.cleat_thickness_mm or case.side_wall_height_mm:
        case.need("sprocket_teeth", "or belt, to check cleats and side walls")
    if path_mm:
        pitch = sheet.constant(f"pitch_{series}_mm")
        count = whole_pitches(path_mm, pitch)
        sheet.put(belt_pitches=count, length_mm=count * pitch)
    if case.temperature_c is not None:
        _temperature(case, sheet, case.temperature_c, belt.get("material"))


def _teeth(case: PositiveDriveCase, sheet: Sheet, series: str) -> int | None:
    teeth = case.sprocket_teeth
    if case.belt or case.min_sprocket_teeth:
        column = "min_omega_teeth" if case.omega_drive else "min_sprocket_teeth"
        fewest = sheet.put_cell("min_sprocket_teeth", "belts", column, belt=case.belt)
        if case.side_wall_height_mm and not case.omega_drive:  # 8.2 wants more than the belt's least
            sheet.put(min_sprocket_teeth=(fewest := fewest + 1))
        teeth = teeth or _smallest_fitting(case, sheet, series, int(fewest))
        sheet.at_least(
            "sprocket", "The sprocket", teeth, fewest, " teeth", "Use a larger one, or a thinner belt."
        )
    elif teeth:
        sheet.warn("The sprocket's least size is unchecked: give belt.")
    if teeth:
        sheet.put(sprocket_teeth=teeth)
    return teeth


def _smallest_fitting(case: PositiveDriveCase, sheet: Sheet, series: str, fewest: int) -> int:
    """The smallest listed sprocket that the side walls and cleats go round."""
    if not (case.side_wall_height_mm or case.cleat_thickness_mm):
        return fewest
    for row in sorted(sheet.table("sprockets").select(series=series), key=lambda row: row["teeth"]):
        trial = sheet.trial()
        trial.put(sprocket_diameter_mm=row["diameter_mm"])
        with trial.essential():
            if case.side_wall_height_mm:
                _side_walls(trial, series, row["teeth"], case.side_wall_height_mm)
            if case.cleat_thickness_mm:
                _cleats(case, trial, series, row["teeth"])
        if row["teeth"] >= fewest and trial.ok:
            return int(row["teeth"])
    return fewest


def _rollers(case: PositiveDriveCase, sheet: Sheet, series: str) -> None:
    width, table = case.width_mm, "quattro_counts" if case.tooth_rows == 4 else "duplex_counts"
    sheet.put_cell("sprocket_count", table, "sprockets", width_mm=width)
    if case.tooth_rows == 4:
        fewest = sheet.own("min_support_rollers")
        if fewest is None:
            fewest = ceil(
                width / sheet.cell("width_per_roller_mm", table, "roller_spacing_mm", width_mm=width)
            )
        sheet.put(support_rollers=int(fewest))
        return
    fewest = sheet.cell("min_support_rollers", table, "support_rollers", width_mm=width)
    # From a sprocket to the roller at the belt's edge.
    reach_mm = (
        width - sheet.constant(f"sprocket_width_{series}_mm") - sheet.constant("tooth_row_spacing_mm")
    ) / 2
    each_side = (
        max(ceil(fewest / 2), ceil(reach_mm / sheet.constant("max_roller_spacing_mm"))) if fewest else 0
    )
    sheet.put(support_rollers=2 * each_side)
    if each_side and reach_mm > 0:
        sheet.put(roller_spacing_mm=reach_mm / each_side)


def _cleats(case: PositiveDriveCase, sheet: Sheet, series: str, teeth: int) -> None:
    for row in sheet.table("cleats").select(series=series, teeth=teeth):
        for column in ("ropanyl_cleat", "amtel_cleat"):
            if row[column] and not isinstance(row[column], State):
                sheet.results[column] = sheet.take(column, "cleats", row, column)
        if all(
            row[column] is State.NOT_AVAILABLE
            for column in ("max_cleat_thickness_mm", "ropanyl_cleat", "amtel_cleat")
        ):
            sheet.check("cleats", False, f"No cleat goes round {teeth} teeth.", "Use a larger sprocket.")
    name = "max_cleat_thickness_mm"
    most = sheet.put_cell(name, "cleats", name, series=series, teeth=teeth)
    if case.cleat_thickness_mm:
        sheet.at_most(
            "cleat_thickness", "The cleat", case.cleat_thickness_mm, most, " mm", "Use a larger sprocket."
        )


def _side_walls(sheet: Sheet, series: str, teeth: int, height_mm: float) -> None:
    cure = "Use a larger sprocket or a lower wall."
    most = sheet.put_cell(
        "max_side_wall_height_mm", "side_walls", "max_height_mm", series=series, teeth=teeth
    )
    sheet.at_most("side_wall", "The side wall", height_mm, most, " mm", cure)
    if (diameter := sheet.results.get("sprocket_diameter_mm")) is None:
        raise Gap(
            "side_wall_sprocket", "To check the side wall against the sprocket, give sprocket_diameter_mm."
        )
    least = sheet.constant("side_wall_diameter_ratio") * height_mm
    detail = f"The sprocket is {diameter:g} mm; this side wall needs more than {least:g} mm."
    sheet.check("side_wall_sprocket", diameter > least, detail, cure)


def _temperature(case: PositiveDriveCase, sheet: Sheet, temperature: float, material: str | None) -> None:
    if temperature >= (hottest := sheet.constant("precaution_temperature_c")):
        sheet.warn(
            f"From {hottest:g} °C the pitch no longer fits standard sprockets: consult the maker (4.9.1)."
        )
    if case.belt or (case.min_temperature_c is not None and case.max_temperature_c is not None):
        least, most = (
            sheet.cell(name, "belts", name, belt=case.belt)
            for name in ("min_temperature_c", "max_temperature_c")
        )
        check_temperature(sheet, temperature, least, most)
    else:
        sheet.warn("The belt's temperature range is unchecked: give belt.")
    name, start = "expansion_mm_per_m_per_k", case.fitting_temperature_c
    rise = temperature - (sheet.constant("ambient_temperature_c") if start is None else start)
    materials = [material] if material else sheet.table("belts").choices("material")
    per_metre = rise * max(sheet.cell(name, "thermal_expansion", name, material=each) for each in materials)
    sheet.put(thermal_expansion_mm_per_m=per_metre)
    if "length_mm" in sheet.results:
        sheet.put(thermal_expansion_mm=per_metre * sheet.results["length_mm"] / 1000)
