"""SIT Eagle Pd: pulleys, idlers, the belt's length, and the listed parts."""

from math import pi

from beltdata.calc.sheet import Gap, Sheet
from beltdata.forms.timing_belt import TimingBeltCase
from beltdata.methods.geometry import open_belt, whole_pitches
from beltdata.methods.temperature import check_temperature

_PULLEY = {f"pulley_{column}": column for column in ("pitch_diameter_mm", "face_width_mm", "max_bore_mm")}
_CLAMP_PLATE = {f"clamp_plate_{column}": column for column in ("a_mm", "b_mm", "l_mm")}


def nearest_teeth(sheet: Sheet, pitch: float, diameter_mm: float) -> int:
    listed = {row["teeth"] for row in sheet.table("pulleys").select(pitch_mm=pitch)}
    wanted = diameter_mm * pi / pitch
    if not listed or not min(listed) - 1 < wanted < max(listed) + 1:
        raise Gap(
            "driver_teeth",
            f"No listed pulley of {pitch:g} mm pitch is near {diameter_mm:g} mm. Give driver_teeth.",
        )
    return int(min(listed, key=lambda teeth: (abs(teeth - wanted), -teeth)))


def layout(case: TimingBeltCase, sheet: Sheet, pitch: float, teeth: int, belt: str) -> float:
    """Check the least sizes and work out the length. Returns the wrap on the driving pulley."""
    other_teeth = case.driven_teeth or teeth
    fewest = sheet.put_cell("min_teeth", "belt_properties", "min_pulley_teeth", pitch_mm=pitch)
    sheet.at_least(
        "teeth", "The smallest pulley", min(teeth, other_teeth), fewest, " teeth", "Use a larger one."
    )
    _idler(sheet, pitch, "inner", case.inner_idler_mm)
    idler_mm = _idler(sheet, pitch, "outer", case.outer_idler_mm)
    if (temperature := case.temperature_c) is not None:
        least, most = sheet.constant("min_temperature_c"), sheet.constant("max_temperature_c")
        check_temperature(sheet, temperature, least, most)

    diameter_mm, wrap_deg, path_mm = teeth * pitch / pi, 180.0, None
    if case.centre_distance_mm is None:
        sheet.warn("For the belt's length, give centre_distance_mm.")
    elif case.application != "omega":
        path = open_belt(diameter_mm, other_teeth * pitch / pi, case.centre_distance_mm)
        wrap_deg, path_mm = path.driver_wrap_deg, path.length_mm
        if case.inner_idler_mm or case.outer_idler_mm or case.driver_wrap_deg:
            sheet.warn("The length is that round the two pulleys alone. Add the detour over any idler.")
    elif idler_mm and case.omega_offset_mm:
        # A quarter turn round each idler, and half a turn round the pulley between them.
        path_mm = case.centre_distance_mm + (pi / 2 - 1) * (diameter_mm + idler_mm) + 2 * case.omega_offset_mm
    else:
        sheet.warn("For the length of an omega drive, give outer_idler_mm and omega_offset_mm.")
    if path_mm is not None:
        sheet.put(path_length_mm=path_mm, length_mm=path_mm)
        if belt == "spliced":
            count = whole_pitches(path_mm, pitch)
            sheet.put(belt_teeth=count, length_mm=count * pitch)
            least = sheet.cell(
                "min_spliced_length_mm", "belt_properties", "min_spliced_length_mm", pitch_mm=pitch
            )
            sheet.at_least(
                "length", "The spliced belt", count * pitch, least, " mm", "Move the shafts apart."
            )
    return case.driver_wrap_deg or wrap_deg


def _idler(sheet: Sheet, pitch: float, side: str, outside_mm: float | None) -> float | None:
    """Returns its pitch diameter."""
    name = f"min_{side}_idler_mm"
    least = sheet.put_cell(name, "belt_properties", name, pitch_mm=pitch)
    if outside_mm is None:
        return None
    sheet.at_least(f"{side}_idler", f"The {side} idler", outside_mm, least, " mm", "Use a larger one.")
    diameter_mm = outside_mm + sheet.constant(f"{side}_idler_offset_{pitch:g}_mm")
    sheet.results[f"{side}_idler_pitch_diameter_mm"] = diameter_mm
    return diameter_mm


def listed_parts(sheet: Sheet, pitch: float, width: float, teeth: tuple[int, int], belt: str) -> None:
    def put(table: str, columns: dict[str, str], **more: float) -> None:
        rows = sheet.table(table).select(pitch_mm=pitch, width_mm=width, **more)
        for name, column in columns.items() if rows else ():
            with sheet.advisory():
                sheet.results[name] = sheet.take(name, table, rows[0], column)

    put("belts", {"belt_mass_g_per_m": "mass_g_per_m"})
    if belt == "open":
        put("clamp_plates", _CLAMP_PLATE)
    put("pulleys", _PULLEY, teeth=teeth[0])
    listed = [row["teeth"] for row in sheet.table("pulleys").select(pitch_mm=pitch, width_mm=width)]
    for count in sorted(set(teeth) - set(listed)):
        others = ", ".join(map(str, listed)) or "none"
        sheet.warn(f"No pulley with {count} teeth is listed for this {width:g} mm belt. Listed: {others}.")
