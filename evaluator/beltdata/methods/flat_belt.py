"""Extremultus 9.6 and 9.7: the belt type, what it transmits, and its elongation."""

from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

from beltdata.calc.sheet import ROUNDING, Gap, Sheet
from beltdata.curve import Reading
from beltdata.forms.flat_drive import FlatDriveCase

U_COATING_WEAKENS = ("polyester_fabric", "polyester_cord", "aramid_fabric")
CONSULT_ON_BASE_ELONGATION = ("polyester_fabric", "aramid_fabric")
MAX_ITERATIONS = 60


class Belt(NamedTuple):
    pull_n_per_mm: float
    safe_pull_n_per_mm: float
    base_elongation_pct: float
    elongation_pct: float


def choose_belt(case: FlatDriveCase, sheet: Sheet, small_mm: float, wrap_deg: float, speed: float) -> Belt:
    member = case.tension_member
    diagram = sheet.curve(
        "specific_pull_n_per_mm", "specific_pull", small_mm, tension_member=member, wrap_deg=wrap_deg
    )
    limit = sheet.constant(f"max_elongation_{member}_pct")
    sheet.put(diagram_pull_n_per_mm=diagram.value, max_elongation_pct=limit)
    nominal = case.nominal_pull_n_per_mm or _recommended_type(case, sheet, diagram, speed, limit)
    sheet.put(nominal_pull_n_per_mm=nominal)

    c5 = _centrifugal_elongation(case, sheet, nominal, speed)
    sheet.put(centrifugal_elongation_pct=c5)
    pull, safe_pull = diagram.value, diagram.low
    if case.base_elongation_pct is None:
        pull, safe_pull = _capped(sheet, diagram, member, nominal, limit - c5)
    c4 = _base_elongation(sheet, pull, member, nominal).value
    if safe_pull <= 0:
        raise Gap("specific_pull_n_per_mm", "F'U is within its error band of zero. Use a larger pulley.")
    if "U" in case.coating and member in U_COATING_WEAKENS:
        kept = 1 - sheet.constant("u_coating_reduction")
        pull, safe_pull = pull * kept, safe_pull * kept
        sheet.warn(
            f"A U coating transmits only {kept:.0%} of the diagram's pull; c4 is as in the diagram (9.6)."
        )
    sheet.put(specific_pull_n_per_mm=pull, base_elongation_pct=c4, elongation_pct=c4 + c5)

    sheet.at_most("elongation", "The elongation", c4 + c5, limit, " %", "Use a stronger type or a lower F'U.")
    if member in CONSULT_ON_BASE_ELONGATION:
        usual = sheet.constant(f"consult_base_elongation_{member}_pct")
        if c4 > usual * ROUNDING:
            sheet.warn(f"The base elongation, {c4:.2f} %, is above {usual:g} %: consult the maker (9.6).")
    # The first guide value of each tension member is the one for power transmission.
    least = sheet.cell(
        "guide_min_elongation_pct", "guide_elongations", "min_elongation_pct", tension_member=member, entry=1
    )
    if c4 + c5 < least:
        sheet.warn(
            f"The elongation, {c4 + c5:.2f} %, is below the guide values, which begin at {least:g} % (6.3)."
        )
    return Belt(pull, safe_pull, c4, c4 + c5)


def standard_width_mm(sheet: Sheet, least_mm: float, cure: str) -> float:
    """Belts are cut to any width. Rounding up to one of the pulley table (8.2) is our convention."""
    widths: list[float] = sorted(sheet.table("pulley_widths").choices("belt_width_mm"))
    if least_mm > widths[-1] * ROUNDING:
        raise Gap(
            "width", f"{least_mm:.6g} mm is needed, and the listed widths end at {widths[-1]:g}. {cure}"
        )
    return widths[bisect_left(widths, least_mm / ROUNDING)]


def _base_elongation(sheet: Sheet, pull: float, member: str, nominal: float) -> Reading:
    return sheet.curve(
        "base_elongation_pct", "base_elongation", pull, tension_member=member, nominal_pull_n_per_mm=nominal
    )


def _centrifugal_elongation(case: FlatDriveCase, sheet: Sheet, nominal: float, speed: float) -> float:
    name, curve = "centrifugal_elongation_pct", "centrifugal_elongation"
    if (own := sheet.own(name)) is not None:
        return own
    rows = sheet.table(curve).select(tension_member=case.tension_member, coating=case.coating)
    if not rows:
        coatings = {row["coatings"] for row in sheet.table(curve).select(tension_member=case.tension_member)}
        printed = ", ".join(sorted(coatings))
        raise Gap(
            name, f"c5 of {case.tension_member} is printed for the coatings {printed} only. Give {name}."
        )
    family = {
        "tension_member": case.tension_member,
        "coating_group": rows[0]["coating_group"],
        "nominal_pull_n_per_mm": nominal,
    }
    printed_speeds = sheet.member(name, curve, **family)
    first, last = printed_speeds.start, printed_speeds.end
    if speed > last:
        raise Gap(
            name,
            f"c5 of this belt is printed up to {last:g} m/s, not {speed:.1f}. "
            f"Consult the maker, and give {name}.",
        )
    if speed < first:
        sheet.warn(
            f"c5 is printed from {first:g} m/s on. That first value is taken, which errs toward grip (9.7)."
        )
    return sheet.curve(name, curve, max(speed, first), **family).value


def _recommended_type(
    case: FlatDriveCase, sheet: Sheet, diagram: Reading, speed: float, limit: float
) -> float:
    """The lightest type that carries the diagram's pull within the limit, or else the strongest."""
    if case.base_elongation_pct is not None:
        case.need("nominal_pull_n_per_mm", "for the belt type that base_elongation_pct was read for")
    member, table = case.tension_member, sheet.table("centrifugal_elongation")
    rows = table.select(tension_member=member, coating=case.coating) or table.select(tension_member=member)
    types = sorted({row["nominal_pull_n_per_mm"] for row in rows})
    if not types:
        raise Gap("nominal_pull_n_per_mm", f"No type of {member} is listed. Give nominal_pull_n_per_mm.")
    fitting, trial = {}, sheet.trial()
    for nominal in types:
        try:
            c4 = _base_elongation(trial, diagram.value, member, nominal)
            c5 = _centrifugal_elongation(case, trial, nominal, speed)
        except Gap:
            continue
        if c4.high + c5 <= limit:
            fitting[nominal] = c4.value + c5
    sheet.put(candidate_types_n_per_mm=tuple(fitting), candidate_elongations_pct=tuple(fitting.values()))
    chosen: float = min(fitting, default=types[-1])
    if case.shaft_load_1pct_n_per_mm or case.belt_mass_kg_per_m2:
        sheet.warn(
            f"Type {chosen:g} is recommended. Make sure that the data-sheet values given are that type's."
        )
    return chosen


def _capped(
    sheet: Sheet, diagram: Reading, member: str, nominal: float, room_pct: float
) -> tuple[float, float]:
    """F'U and its safe edge, lowered where c4 would exceed the room that c5 leaves."""
    family = {"tension_member": member, "nominal_pull_n_per_mm": nominal}
    scale = sheet.member("base_elongation_pct", "base_elongation", **family)
    first, last = scale.start, scale.end
    pull = _greatest(scale.value, room_pct, first, min(diagram.value, last))
    safe_pull = _greatest(lambda at: scale.banded(at)[2], room_pct, first, min(diagram.low, last))
    if pull < diagram.value:
        cause = "where this type's c4 scale ends" if pull == last else "to stay within the elongation limit"
        sheet.warn(f"F'U is capped from {diagram.value:.4g} to {pull:.4g} N/mm, {cause} (9.7).")
    return pull, safe_pull


def _greatest(rising: Callable[[float], float], limit: float, low: float, high: float) -> float:
    """The greatest x up to `high` at which `rising` is within the limit, by false position."""
    if high <= low or (over := rising(high) - limit) <= 0:
        return high
    if (under := rising(low) - limit) >= 0:
        raise Gap("elongation", "No F'U keeps this belt within its elongation limit. Lower the belt speed.")
    for _ in range(MAX_ITERATIONS):
        middle = (low * over - high * under) / (over - under)
        excess = rising(middle) - limit
        if abs(excess) < limit * (ROUNDING - 1) / 2:
            return middle
        if excess > 0:
            high, over = middle, excess
        else:
            low, under = middle, excess
    return low
