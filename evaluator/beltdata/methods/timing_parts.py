"""SIT Eagle Pd: pulleys, idlers, the belt's length, and the listed parts."""

from math import acos, degrees, pi

from beltdata.calc.sheet import Gap, Worksheet
from beltdata.errors import InputError
from beltdata.forms.timing_belt import TimingBeltCase
from beltdata.methods.geometry import open_belt, whole_pitches

_PULLEY = {f"pulley_{column}": column for column in ("pitch_diameter_mm", "face_width_mm", "max_bore_mm")}
_CLAMP_PLATE = {f"clamp_plate_{column}": column for column in ("a_mm", "b_mm", "l_mm")}
_OPEN_PATH = (
    "2 * free_span_mm + pi * (pitch_diameter_mm * open_wrap_deg + driven_diameter_mm * (360 - open_wrap_deg))"
    " / 360"
)
_OMEGA_PATH = (
    "centre_distance_mm + (pi / 2 - 1) * (pitch_diameter_mm + outer_idler_pitch_diameter_mm)"
    " + 2 * omega_offset_mm"
)
# The catalogue's own examples take a pulley 2 and 3 % off the diameter asked for.
NEAR_DIAMETER_SHARE = 0.04


def find_nearest_teeth(sheet: Worksheet, pitch: float, diameter_mm: float) -> int:
    listed = {row["teeth"] for row in sheet.rows("pulleys", pitch_mm=pitch)}
    wanted = diameter_mm * pi / pitch
    if not listed or not min(listed) - 1 < wanted < max(listed) + 1:
        detail = f"No listed pulley of {pitch:g} mm pitch is near {diameter_mm:g} mm. Give driver_teeth."
        raise Gap("driver_teeth", detail)
    teeth = int(min(listed, key=lambda teeth: (abs(teeth - wanted), -teeth)))
    text = "For driver_diameter_mm={:g}, the nearest listed pulley is taken: {} teeth, {:.2f} mm. Confirm it."
    say = sheet.refer if abs(teeth - wanted) > wanted * NEAR_DIAMETER_SHARE else sheet.warn
    say(text, diameter_mm, teeth, teeth * pitch / pi)
    return teeth


def least_wrap_deg(teeth: int, other_teeth: int) -> float:
    """The wrap on the smaller pulley, were the two to touch."""
    return degrees(2 * acos(abs(teeth - other_teeth) / (teeth + other_teeth)))


def lay_out(
    case: TimingBeltCase, sheet: Worksheet, pitch: float, teeth: int, belt: str
) -> tuple[float, float]:
    """Check the least sizes and work out the length. Returns the wraps on the two pulleys."""
    other_teeth, centres_mm = case.driven_teeth or teeth, case.centre_distance_mm
    idlers_mm = case.inner_idler_mm, case.outer_idler_mm
    idler_mm, roll_m = sheet.recall(_check_least_sizes, pitch, min(teeth, other_teeth), *idlers_mm)
    diameter_mm, wraps_deg, path_mm = teeth * pitch / pi, (180.0, 180.0), None
    if case.application == "omega":
        if idler_mm is None:
            sheet.flag("outer_idler", "An omega drive's idlers are unchecked: give outer_idler_mm.")
        path_mm = _omega_path_mm(case, sheet, diameter_mm, idler_mm)
    elif centres_mm is None:
        sheet.warn("For the belt's length, give centre_distance_mm.")
    else:
        if other_teeth == teeth and centres_mm > diameter_mm:
            path_mm = 2 * centres_mm + pi * diameter_mm
        else:
            path = open_belt(diameter_mm, other_mm := other_teeth * pitch / pi, centres_mm)
            wraps_deg, path_mm = (path.driver_wrap_deg, path.driven_wrap_deg), path.length_mm
            sheet.put(driven_diameter_mm=other_mm, open_wrap_deg=wraps_deg[0], free_span_mm=path.free_span_mm)
            sheet.formulas["path_length_mm"] = _OPEN_PATH
        if any(idlers_mm) or case.driver_wrap_deg:
            sheet.warn("The length is that round the two pulleys alone. Add the detour over any idler.")
    _compute_length(sheet, pitch, path_mm, belt)
    sheet.terms["roll_length_mm"] = 1000 * roll_m
    return wraps_deg


def _check_least_sizes(
    sheet: Worksheet, pitch: float, teeth: int, inner_mm: float | None, outer_mm: float | None
) -> tuple[float | None, float]:
    """Check pulleys and idlers. Returns the outer idler's pitch diameter, and the metres on a roll."""
    fewest = sheet.put_cell("min_teeth", "belt_properties", "min_pulley_teeth", pitch_mm=pitch)
    sheet.at_least("teeth", "The smallest pulley", teeth, fewest, " teeth", "Use a larger one.")
    _check_idler(sheet, pitch, "inner", inner_mm)
    idler_mm = _check_idler(sheet, pitch, "outer", outer_mm)
    return idler_mm, sheet.cell("roll_length_m", "belt_properties", "roll_length_m", pitch_mm=pitch)


def _omega_path_mm(
    case: TimingBeltCase, sheet: Worksheet, diameter_mm: float, idler_mm: float | None
) -> float | None:
    """A quarter turn round each idler, and half a turn round the pulley between them."""
    if not (case.centre_distance_mm and idler_mm and case.omega_offset_mm):
        why = "an omega drive's length needs centre_distance_mm, outer_idler_mm and omega_offset_mm"
        sheet.warn("The length is not computed: {}.", why)
        return None
    if case.centre_distance_mm < diameter_mm + idler_mm:
        message = "centre_distance_mm: the pulley and its idlers do not fit between the clamps."
        raise InputError(
            f"{message} It must be above {diameter_mm + idler_mm:.6g}.", field="centre_distance_mm"
        )
    sheet.formulas["path_length_mm"] = _OMEGA_PATH
    return case.centre_distance_mm + (pi / 2 - 1) * (diameter_mm + idler_mm) + 2 * case.omega_offset_mm


def _compute_length(sheet: Worksheet, pitch: float, path_mm: float | None, belt: str) -> None:
    name = "min_spliced_length_mm"
    if belt == "open":
        sheet.unused("the belt is open", name)
    if path_mm is None:
        if belt == "spliced":
            sheet.flag("length", "A spliced belt's least length is unchecked: give centre_distance_mm.")
        return
    sheet.put(path_length_mm=path_mm, length_mm=path_mm)
    if belt == "spliced":
        sheet.results["belt_teeth"] = count = whole_pitches(path_mm, pitch)
        length_mm = sheet.work("length_mm", count * pitch, "belt_teeth * pitch_mm")
        least = sheet.cell(name, "belt_properties", name, pitch_mm=pitch)
        sheet.at_least("length", "The spliced belt", length_mm, least, " mm", "Move the shafts apart.")


def _check_idler(sheet: Worksheet, pitch: float, side: str, outside_mm: float | None) -> float | None:
    """Check the inner or outer idler. Returns its pitch diameter."""
    name = f"min_{side}_idler_mm"
    least = sheet.put_cell(name, "belt_properties", name, pitch_mm=pitch)
    if outside_mm is None:
        return None
    sheet.at_least(f"{side}_idler", f"The {side} idler", outside_mm, least, " mm", "Use a larger one.")
    offset = f"{side}_idler_offset_{pitch:g}_mm"
    diameter_mm = outside_mm + sheet.constant(offset)
    return sheet.work(f"{side}_idler_pitch_diameter_mm", diameter_mm, f"{side}_idler_mm + {offset}")


def look_up_parts(
    sheet: Worksheet, belt: str, pitch: float, width: float, teeth: int, other: int | None
) -> None:
    def put(table: str, columns: dict[str, str], **more: float) -> bool:
        rows = sheet.rows(table, pitch_mm=pitch, width_mm=width, **more)
        for name, column in columns.items() if rows else ():
            with sheet.advisory():
                sheet.results[name] = sheet.take(name, table, rows[0], column)
        return bool(rows)

    put("belts", {"belt_mass_g_per_m": "mass_g_per_m"})
    if belt == "open":
        put("clamp_plates", _CLAMP_PLATE)
    for count in sorted({teeth, other or teeth}):
        if not put("pulleys", _PULLEY if count == teeth else {}, teeth=count):
            rows = sheet.rows("pulleys", pitch_mm=pitch, width_mm=width)
            others = ", ".join(str(row["teeth"]) for row in rows) or "none"
            text = f"No pulley with {count} teeth is listed for this {width:g} mm belt. Listed: {others}."
            if count > sheet.greatest("pulleys", "teeth", pitch_mm=pitch):
                sheet.flag("listed_pulley", text)
            else:
                sheet.warn(text)
