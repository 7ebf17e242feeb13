"""SIT Eagle Pd: a polyurethane timing belt."""

from functools import partial
from math import floor, pi

from beltdata.calc.method import method
from beltdata.calc.sheet import ROUNDING, Breach, Worksheet
from beltdata.errors import InputError
from beltdata.forms.timing_belt import TimingBelt, TimingBeltCase
from beltdata.methods import timing_parts
from beltdata.methods.geometry import belt_speed_m_per_s, pull_n
from beltdata.methods.product_range import ROOM_TEMPERATURE_C
from beltdata.methods.timing_pitch import size_on_a_pitch


@method("eagle-pd", TimingBeltCase, TimingBelt)
def timing_belt(case: TimingBeltCase, sheet: Worksheet) -> None:
    """A polyurethane timing belt for linear, omega, vertical or conveying drives (Eagle Pd)."""
    case.one_of("driver_teeth", "driver_diameter_mm")
    case.one_of("driver_speed_rpm", "belt_speed_m_per_s")
    case.one_of("load_kg", "torque_nm", "power_kw")
    case.only_for("application", "omega", "omega_offset_mm")
    if case.safety_factor is None:
        case.need("load_variation", "or safety_factor")
    if case.allowable_tension_n:
        case.need("width_mm", "for the belt that allowable_tension_n is of")
    if case.tooth_rating_n_per_cm:
        case.need("pitch_mm", "for the belt that tooth_rating_n_per_cm is of")
    sheet.assumed["temperature_c"] = ROOM_TEMPERATURE_C
    sheet.assumed["belt"] = belt = case.belt or ("spliced" if case.application == "conveying" else "open")
    name = "safety_factor"
    safety = sheet.put_cell(name, name, name, load_variation=case.load_variation)
    size_on_a_pitch(case, sheet, partial(_size, case, belt, safety, _compute_mass_pull_n(case, sheet)))
    if "elongation_mm_per_m" in (found := sheet.results):  # a belt was found
        chosen = found["pitch_mm"], found["width_mm"], found["driver_teeth"], case.driven_teeth
        sheet.recall(timing_parts.look_up_parts, belt, *chosen)


def _size(
    case: TimingBeltCase,
    belt: str,
    safety: float,
    pull_of_mass_n: float | None,
    sheet: Worksheet,
    pitch: float,
) -> None:
    teeth = case.driver_teeth or timing_parts.find_nearest_teeth(
        sheet, pitch, case.need("driver_diameter_mm", "")
    )
    other_teeth, diameter = case.driven_teeth or teeth, teeth * pitch / pi
    if case.application != "omega":
        sheet.assumed["driven_teeth"] = other_teeth
    sheet.put(pitch_mm=pitch, driver_teeth=teeth, pitch_diameter_mm=diameter)
    rpm, speed = _compute_speeds(case, sheet, diameter)
    pull = _compute_drive_pull_n(case, sheet, diameter, speed) if pull_of_mass_n is None else pull_of_mass_n
    if case.application == "conveying":
        pretension = pull / sheet.constant("conveying_pretension_divisor")
        sheet.formulas["pretension_n"] = "effective_pull_n / conveying_pretension_divisor"
    else:
        pretension = pull * sheet.constant("linear_pretension_ratio")
    sheet.put(
        torque_nm=pull * diameter / 2000,
        power_kw=pull * speed / 1000,
        pretension_n=pretension,
        max_tension_n=pretension + pull,
    )

    # Either pulley may carry the whole pull, so the fewer teeth in mesh and the higher speed count.
    in_mesh = _count_teeth_in_mesh(case, sheet, pitch, teeth, other_teeth, belt)
    if other_teeth < teeth:
        rpm = sheet.work(
            "rated_speed_rpm", rpm * teeth / other_teeth, "driver_speed_rpm * driver_teeth / driven_teeth"
        )
    rating = sheet.curve("tooth_rating_n_per_cm", "tooth_rating", rpm, pitch_mm=pitch)
    sheet.put(tooth_rating_n_per_cm=rating.value, min_width_mm=10 * safety * pull / (in_mesh * rating.value))
    safe_mm = 10 * safety * pull / (in_mesh * rating.low)

    column = f"{belt}_tension_n"
    sheet.results["width_mm"] = width = case.width_mm or _choose_width_mm(
        sheet, pitch, column, safe_mm, pretension + pull
    )
    allowable = sheet.put_cell("allowable_tension_n", "tension", column, pitch_mm=pitch, width_mm=width)
    sheet.at_least("width", "The width", width, safe_mm, " mm", "The teeth would shear: use a wider belt.")
    sheet.at_most("tension", "Pretension and pull", pretension + pull, allowable, " N", "Use a wider belt.")
    sheet.put(elongation_mm_per_m=sheet.constant("elongation_at_allowable_mm_per_m") * pull / allowable)


def _compute_speeds(case: TimingBeltCase, sheet: Worksheet, diameter_mm: float) -> tuple[float, float]:
    """The speeds of the driving pulley and of the belt, each from whichever is given."""
    per_rpm = belt_speed_m_per_s(diameter_mm, 1)
    if (rpm := case.driver_speed_rpm) is None:
        speed = case.belt_speed_m_per_s or 0.0
        rpm = speed / per_rpm
    else:
        speed = rpm * per_rpm
    sheet.put(driver_speed_rpm=rpm, belt_speed_m_per_s=speed)
    return rpm, speed


def _compute_drive_pull_n(case: TimingBeltCase, sheet: Worksheet, diameter_mm: float, speed: float) -> float:
    name = "effective_pull_n"
    if case.torque_nm:
        return sheet.work(name, 2000 * case.torque_nm / diameter_mm, "2000 * torque_nm / pitch_diameter_mm")
    if not speed:
        message = "power_kw gives no pull at a standstill. Give a speed above 0, or torque_nm."
        raise InputError(message, field="power_kw")
    return sheet.work(name, pull_n(case.need("power_kw", ""), speed), "1000 * power_kw / belt_speed_m_per_s")


def _compute_mass_pull_n(case: TimingBeltCase, sheet: Worksheet) -> float | None:
    if case.load_kg is None:
        why = "it counts only with load_kg, so the torque or power must include it"
        sheet.unused(why, "acceleration_m_per_s2", "guide", "friction")
        return None
    if case.application == "vertical":
        sheet.unused("the catalogue counts no friction in a vertical drive", "guide", "friction")
        resistance, formula = 1.0, "load_kg * (acceleration_m_per_s2 + gravity_m_per_s2)"
    else:
        if case.friction is None:
            case.need("guide", "or friction, with load_kg")
        resistance = sheet.cell("friction", "friction", "friction", pairing=case.guide)
        formula = "load_kg * (acceleration_m_per_s2 + gravity_m_per_s2 * friction)"
    acceleration = case.acceleration_m_per_s2 + sheet.constant("gravity_m_per_s2") * resistance
    return sheet.work("effective_pull_n", case.load_kg * acceleration, formula)


def _count_teeth_in_mesh(
    case: TimingBeltCase, sheet: Worksheet, pitch: float, teeth: int, other: int, belt: str
) -> int:
    wrap_deg, other_wrap_deg = timing_parts.lay_out(case, sheet, pitch, teeth, belt)
    most = sheet.constant(f"max_teeth_in_mesh_{belt}")

    def whole(count: int, degrees: float) -> int:
        return int(min(floor(count * degrees / 360 * ROUNDING), most))

    if case.driver_wrap_deg:
        has_idler = case.outer_idler_mm or case.application == "omega"  # one inside takes wrap away
        if not has_idler and whole(teeth, case.driver_wrap_deg) > whole(teeth, wrap_deg):
            text = "driver_wrap_deg is used, but two pulleys alone give {:.4g}°. Give outer_idler_mm."
            sheet.flag("teeth_in_mesh", text, wrap_deg)
        wrap_deg = case.driver_wrap_deg
    count, degrees = teeth, wrap_deg
    if case.driven_teeth and whole(other, other_wrap_deg) < whole(teeth, wrap_deg):
        count, degrees = other, other_wrap_deg
    in_mesh = whole(count, degrees)
    if not in_mesh:
        raise Breach("teeth_in_mesh", "No whole tooth is in mesh. Give the small pulley more teeth or wrap.")
    if teeth != other and case.centre_distance_mm is None and case.application != "omega":
        least_deg = timing_parts.least_wrap_deg(teeth, other)
        if whole(min(teeth, other), least_deg) < in_mesh and not (case.driver_wrap_deg and teeth < other):
            sheet.flag("teeth_in_mesh", "The teeth in mesh are unchecked: give centre_distance_mm.")
    sheet.terms.update(pulley_teeth=count, wrap_deg=degrees, max_teeth_in_mesh=most)
    sheet.results["teeth_in_mesh"] = in_mesh
    return in_mesh


def _choose_width_mm(sheet: Worksheet, pitch: float, column: str, least_mm: float, tension_n: float) -> float:
    for row in sheet.ranked(sheet.rows("tension", pitch_mm=pitch), "width_mm"):
        width: float = row["width_mm"]
        if (
            width * ROUNDING >= least_mm
            and type(row[column]) is float
            and row[column] * ROUNDING >= tension_n
        ):
            return width
    cause = f"No standard belt of {pitch:g} mm pitch is {least_mm:.4g} mm wide and carries {tension_n:.6g} N."
    raise Breach("width", f"{cause} Use a larger pitch or pulley, or two belts.")
