"""SIT Eagle Pd: a polyurethane timing belt."""

from math import floor, inf, pi

from beltdata.calc.method import method
from beltdata.calc.result import worded
from beltdata.calc.sheet import ROUNDING, Gap, Sheet
from beltdata.errors import InputError
from beltdata.forms.timing_belt import TimingBelt, TimingBeltCase
from beltdata.methods import timing_parts
from beltdata.methods.geometry import belt_speed_m_per_s, pull_n
from beltdata.spelling import suggest


@method("eagle-pd", TimingBeltCase, TimingBelt)
def timing_belt(case: TimingBeltCase, sheet: Sheet) -> None:
    """A polyurethane timing belt for linear, omega, vertical or conveying drives (Eagle Pd)."""
    case.one_of("driver_teeth", "driver_diameter_mm")
    case.one_of("driver_speed_rpm", "belt_speed_m_per_s")
    case.one_of("load_kg", "torque_nm", "power_kw")
    if case.safety_factor is None:
        case.need("load_variation", "or safety_factor")
    if case.allowable_tension_n:
        case.need("width_mm", "for the belt that allowable_tension_n is of")
    if case.tooth_rating_n_per_cm:
        case.need("pitch_mm", "for the belt that tooth_rating_n_per_cm is of")
    if case.load_kg is None and (case.acceleration_m_per_s2 or case.guide or case.friction):
        sheet.warn(
            "Acceleration and friction count only with load_kg. The torque or power must include them."
        )
    elif case.application == "vertical" and (case.guide or case.friction):
        sheet.warn("The catalogue counts no friction in a vertical drive.")
    pitches = _pitches_mm(case, sheet)
    if len(pitches) == 1:
        _size(case, sheet, pitches[0])
    else:
        _try_each(case, sheet, pitches)


def _pitches_mm(case: TimingBeltCase, sheet: Sheet) -> list[float]:
    table = sheet.table("tension")
    pitches = [case.pitch_mm] if case.pitch_mm else table.choices("pitch_mm")
    if case.width_mm is None or (case.pitch_mm and case.allowable_tension_n):
        return pitches
    made = [pitch for pitch in pitches if table.select(pitch_mm=pitch, width_mm=case.width_mm)]
    if not made:
        widths = sorted(row["width_mm"] for row in table.rows if row["pitch_mm"] in pitches)
        raise InputError(f"width_mm: {case.width_mm:g} is not a standard width. {suggest(None, widths)}")
    return made


def _try_each(case: TimingBeltCase, sheet: Sheet, pitches: list[float]) -> None:
    """The charts that choose a pitch are not at hand. The narrowest belt that passes is taken."""
    trials, refusal = {}, InputError("The bundle lists no pitch.")
    for pitch in pitches:
        trial = sheet.trial()
        try:
            with trial.essential():
                _size(case, trial, pitch)
            trials[pitch] = trial
        except InputError as error:  # the pulleys of a coarse pitch may overlap
            refusal = error
    if not trials:
        raise refusal
    passing = {pitch: trial.results["width_mm"] for pitch, trial in trials.items() if trial.ok}
    failures = {
        pitch: [worded(check[2]) for check in trial.checks if not check[1]] for pitch, trial in trials.items()
    }
    chosen = min(trials, key=lambda pitch: (passing.get(pitch, inf), len(failures[pitch]), pitch))
    sheet.adopt(trials[chosen])
    sheet.put(passing_pitches_mm=tuple(passing), passing_widths_mm=tuple(passing.values()))
    for pitch in trials.keys() - {chosen} if not passing else ():
        sheet.warn(f"The {pitch:g} mm pitch fails too. {failures[pitch][0]}")


def _size(case: TimingBeltCase, sheet: Sheet, pitch: float) -> None:
    belt = case.belt or ("spliced" if case.application == "conveying" else "open")
    teeth = case.driver_teeth or timing_parts.nearest_teeth(sheet, pitch, case.need("driver_diameter_mm", ""))
    diameter = teeth * pitch / pi
    speed_per_rpm = belt_speed_m_per_s(diameter, 1)
    rpm = (
        case.driver_speed_rpm
        if case.driver_speed_rpm is not None
        else (case.belt_speed_m_per_s or 0) / speed_per_rpm
    )
    speed = rpm * speed_per_rpm
    pull = _pull_n(case, sheet, diameter, speed)
    if case.application == "conveying":
        pretension = pull / sheet.constant("conveying_pretension_divisor")
    else:
        pretension = pull * sheet.constant("linear_pretension_ratio")
    safety = sheet.put_cell(
        "safety_factor", "safety_factor", "safety_factor", load_variation=case.load_variation
    )
    sheet.put(
        pitch_mm=pitch,
        driver_teeth=teeth,
        pitch_diameter_mm=diameter,
        driver_speed_rpm=rpm,
        belt_speed_m_per_s=speed,
        effective_pull_n=pull,
        torque_nm=pull * diameter / 2000,
        power_kw=pull * speed / 1000,
        pretension_n=pretension,
        max_tension_n=pretension + pull,
    )
    wrap_deg = timing_parts.layout(case, sheet, pitch, teeth, belt)

    in_mesh = int(min(floor(teeth * wrap_deg / 360 * ROUNDING), sheet.constant(f"max_teeth_in_mesh_{belt}")))
    if not in_mesh:
        raise Gap(
            "teeth_in_mesh", "No whole tooth is in mesh. Give the driving pulley more teeth or more wrap."
        )
    sheet.put(teeth_in_mesh=in_mesh)
    rating = sheet.curve("tooth_rating_n_per_cm", "tooth_rating", rpm, pitch_mm=pitch)
    sheet.put(tooth_rating_n_per_cm=rating.value, min_width_mm=10 * safety * pull / (in_mesh * rating.value))
    safe_mm = 10 * safety * pull / (in_mesh * rating.low)

    column = f"{belt}_tension_n"
    width = case.width_mm or _narrowest_mm(sheet, pitch, column, safe_mm, pretension + pull)
    sheet.put(width_mm=width)
    allowable = sheet.put_cell("allowable_tension_n", "tension", column, pitch_mm=pitch, width_mm=width)
    sheet.at_least("width", "The width", width, safe_mm, " mm", "The teeth would shear: use a wider belt.")
    sheet.at_most("tension", "Pretension and pull", pretension + pull, allowable, " N", "Use a wider belt.")
    sheet.put(elongation_mm_per_m=sheet.constant("elongation_at_allowable_mm_per_m") * pull / allowable)
    timing_parts.listed_parts(sheet, pitch, width, (teeth, case.driven_teeth or teeth), belt)


def _pull_n(case: TimingBeltCase, sheet: Sheet, diameter_mm: float, speed: float) -> float:
    if case.load_kg is None:
        if case.torque_nm:
            return 2000 * case.torque_nm / diameter_mm
        if not speed:
            raise InputError("power_kw gives no pull at a standstill. Give a speed above 0, or torque_nm.")
        return pull_n(case.need("power_kw", ""), speed)
    resistance = 1.0
    if case.application != "vertical":
        if case.friction is None:
            case.need("guide", "or friction, with load_kg")
        resistance = sheet.cell("friction", "friction", "friction", pairing=case.guide)
    return case.load_kg * (case.acceleration_m_per_s2 + sheet.constant("gravity_m_per_s2") * resistance)


def _narrowest_mm(sheet: Sheet, pitch: float, column: str, least_mm: float, tension_n: float) -> float:
    rows = [row for row in sheet.table("tension").select(pitch_mm=pitch) if isinstance(row[column], float)]
    passing = [
        row["width_mm"]
        for row in rows
        if row["width_mm"] * ROUNDING >= least_mm and row[column] * ROUNDING >= tension_n
    ]
    if not passing:
        raise Gap(
            "width",
            f"No standard belt of {pitch:g} mm pitch is {least_mm:.4g} mm "
            f"wide and carries {tension_n:.6g} N. "
            "Use a larger pitch or pulley, or two belts.",
        )
    return float(min(passing))
