"""Extremultus 9.6 and 9.7: the belt type, what it transmits, and its elongation."""

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

from beltdata.calc.ledger import SAME_SHARE
from beltdata.calc.sheet import ROUNDING, Breach, Gap, Worksheet
from beltdata.forms.flat_drive import FlatDriveCase
from beltdata.methods.flat_range import standard_widths_mm
from beltdata.reader.curve import Reading
from beltdata.reader.spline import Blend, Member

U_COATING_WEAKENS = ("polyester_fabric", "polyester_cord", "aramid_fabric")
MAX_ITERATIONS = 60
_C4, _C5 = "base_elongation_pct", "centrifugal_elongation_pct"


class Belt(NamedTuple):
    pull_n_per_mm: float
    safe_pull_n_per_mm: float
    base_elongation_pct: float
    elongation_pct: float


class _BeltLine(NamedTuple):
    """A tension member with a coating, and the c5 table that is read for it."""

    member: str
    coating_group: str | None
    # Infinite for a coating's own table. Another's stands in only up to its first speed.
    stand_in_until_m_per_s: float
    # The types of any coating.
    listed: frozenset[float]
    # Each type of this coating, with its c4 scale and its c5 line.
    types: dict[float, tuple[Member | Blend | None, Member | Blend | None]]


def choose_belt(
    case: FlatDriveCase, sheet: Worksheet, coating: str, small_mm: float, wrap_deg: float, speed: float
) -> Belt:
    member = case.tension_member
    diagram = sheet.curve(
        "specific_pull_n_per_mm", "specific_pull", small_mm, tension_member=member, wrap_deg=wrap_deg
    )
    limit, consult = sheet.recall(_read_elongation_limits, member)
    sheet.results["diagram_pull_n_per_mm"] = diagram.value
    line = sheet.found.get((_BeltLine, member, coating)) or _load_line(sheet, member, coating)
    nominal = case.nominal_pull_n_per_mm or _recommend_type(case, sheet, line, diagram, speed, limit, consult)
    sheet.results["nominal_pull_n_per_mm"] = nominal
    if nominal not in line.listed:
        sheet.flag("listed_type", "No type {:g} of {} is listed (9.7). Ask if it is made.", nominal, member)
    scale, speeds = line.types.get(nominal, (None, None))
    sheet.results[_C5] = c5 = _read_c5(sheet, line, speeds, nominal, speed)

    is_weakened = "U" in coating and member in U_COATING_WEAKENS
    kept = 1 - sheet.constant("u_coating_reduction") if is_weakened else 1
    family = {"tension_member": member, "nominal_pull_n_per_mm": nominal}
    pull, safe_pull = _cap_pull(case, sheet, diagram, scale, family, limit - c5, consult, kept)
    c4 = sheet.read_line(_C4, "base_elongation", scale, pull, family)
    if safe_pull <= 0:
        raise Gap("specific_pull_n_per_mm", "F'U is within its error band of zero. Use a larger pulley.")
    formula = "diagram_pull_n_per_mm"
    if pull < diagram.value:
        formula, sheet.terms["pull_at_c4_n_per_mm"] = "min(diagram_pull_n_per_mm, pull_at_c4_n_per_mm)", pull
    if is_weakened:
        pull, safe_pull, formula = pull * kept, safe_pull * kept, f"{formula} * (1 - u_coating_reduction)"
        sheet.warn("A U coating transmits only {:.0%} of the diagram's pull, at the same c4 (9.6).", kept)
    sheet.work("specific_pull_n_per_mm", pull, formula)
    sheet.put(base_elongation_pct=c4, elongation_pct=c4 + c5)

    sheet.at_most("elongation", "The elongation", c4 + c5, limit, " %", "Use a stronger type or a lower F'U.")
    return Belt(pull, safe_pull, c4, c4 + c5)


def _read_elongation_limits(sheet: Worksheet, member: str) -> tuple[float, float]:
    """The line's greatest elongation, and the c4 above which to consult the maker."""
    # The first guide value of each tension member is the one for power transmission.
    name, column = "guide_min_elongation_pct", "min_elongation_pct"
    sheet.terms[name] = sheet.cell(name, "guide_elongations", column, tension_member=member, entry=1)
    name = f"max_elongation_{member}_pct"
    limit = sheet.work("max_elongation_pct", sheet.constant(name), name)
    return limit, sheet.constant_if_any(f"consult_base_elongation_{member}_pct") or limit


def _load_line(sheet: Worksheet, member: str, coating: str) -> _BeltLine:
    table = sheet.table("centrifugal_elongation")
    rows, every = table.select(tension_member=member, coating=coating), table.select(tension_member=member)
    group, until = rows[0]["coating_group"] if rows else None, inf
    if every and not rows:  # the table that starts at the lowest speed, and with the highest c5
        first = min(
            sheet.ranked(every, "c5_pct"), key=lambda row: (row["belt_speed_m_per_s"], -row["c5_pct"])
        )
        group, until = first["coating_group"], first["belt_speed_m_per_s"]
    listed = frozenset(row["nominal_pull_n_per_mm"] for row in every)
    line = _BeltLine(member, group, until, listed, {})

    def curve(name: str, nominal: float, **more: str | None) -> Member | Blend | None:
        try:
            return sheet.member(name, name, tension_member=member, nominal_pull_n_per_mm=nominal, **more)
        except Gap:
            return None

    for each in sorted({row["nominal_pull_n_per_mm"] for row in rows} or listed):
        c5 = curve("centrifugal_elongation", each, coating_group=line.coating_group)
        line.types[each] = curve("base_elongation", each), c5
    sheet.found[_BeltLine, member, coating] = line
    return line


def _read_c5(
    sheet: Worksheet, line: _BeltLine, speeds: Member | Blend | None, nominal: float, speed: float
) -> float:
    curve, own = "centrifugal_elongation", sheet.given.get(_C5)
    family = {
        "tension_member": line.member,
        "coating_group": line.coating_group,
        "nominal_pull_n_per_mm": nominal,
    }
    if own is None and speed > line.stand_in_until_m_per_s:
        printed = sorted({row["coatings"] for row in sheet.rows(curve, tension_member=line.member)})
        raise Gap(_C5, f"c5 of this line is printed for the coatings {', '.join(printed)} only. Give {_C5}.")
    try:
        speeds = speeds or sheet.member(_C5, curve, **family)
    except Gap:
        if own is None:
            raise
        return sheet.curve(_C5, curve, speed, **family).value
    if own is None and line.stand_in_until_m_per_s < inf:
        sheet.warn("This coating has no c5. The highest, that of {}, is taken (9.7).", line.coating_group)
    if own is None and speed > speeds.end:
        cause = f"c5 of this belt is printed up to {speeds.end:g} m/s, not {speed:.1f}."
        raise Gap(_C5, f"{cause} Consult the maker, and give {_C5}.")
    if speed < speeds.start and own is not None:  # the force goes with the square of the speed
        sheet.hold(_C5, least := round(speeds.value(speeds.start) * (speed / speeds.start) ** 2, 1), least)
        return float(sheet.overrides.setdefault(_C5, own))
    if speed < speeds.start:
        text = "c5 is printed from {:g} m/s on. That first value is taken, which errs toward grip (9.7)."
        sheet.warn(text, speeds.start)
    return sheet.read_line(_C5, curve, speeds, max(speed, speeds.start), family)


def _recommend_type(
    case: FlatDriveCase,
    sheet: Worksheet,
    line: _BeltLine,
    diagram: Reading,
    speed: float,
    limit: float,
    consult: float,
) -> float:
    """The lightest type that carries the diagram's pull clear of both limits, or else the strongest."""
    if case.base_elongation_pct is not None:
        case.need("nominal_pull_n_per_mm", "for the belt type that base_elongation_pct was read for")
    if not line.types:
        raise Gap("nominal_pull_n_per_mm", f"No type of {line.member} is listed. Give nominal_pull_n_per_mm.")
    fitting, clear, pull = {}, [], diagram.value
    for nominal, (scale, speeds) in reversed(line.types.items()):
        if not scale or not scale.start <= pull <= scale.end:
            continue
        c4, _, highest_c4 = scale.banded(pull)
        if highest_c4 > limit:
            break  # a lighter type stretches further still
        c5 = case.centrifugal_elongation_pct
        if c5 is None and speeds and speed <= speeds.end:
            c5 = speeds.value(max(speed, speeds.start))
        if c5 is not None and highest_c4 + c5 <= limit:
            fitting[nominal] = c4 + c5
            if c4 <= consult * ROUNDING and (not speeds or speed <= speeds.end):
                clear.append(nominal)
    sheet.put(
        candidate_types_n_per_mm=(*fitting,)[::-1], candidate_elongations_pct=(*fitting.values(),)[::-1]
    )
    chosen = clear[-1] if clear else max(fitting or line.types)
    if case.shaft_load_1pct_n_per_mm or case.belt_mass_kg_per_m2 or case.min_pulley_diameter_mm:
        sheet.warn(
            "Type {:g} is recommended. Make sure that the data-sheet values given are that type's.", chosen
        )
    return chosen


def _cap_pull(
    case: FlatDriveCase, sheet: Worksheet, diagram: Reading, scale: Member | Blend | None,
    family: dict[str, Any], room_pct: float, consult_pct: float, share: float,
) -> tuple[float, float]:  # fmt: skip
    """F'U and its safe edge: no more than the user's c4 gives, or than the room that c5 leaves.

    c4 stays within `consult_pct` too, if the belt is then wide enough with this `share` of F'U.
    """
    own = case.base_elongation_pct
    try:
        scale = scale or sheet.member(_C4, "base_elongation", **family)
    except Gap:
        if own is None:
            raise
        sheet.refer("What this belt carries at your base_elongation_pct is unchecked: it has no c4 scale.")
        return diagram.value, diagram.low
    pull, safe_pull = _invert_c4_scale(scale, diagram, room_pct)
    cause = "where this type's c4 scale ends" if pull == scale.end else "to stay within the elongation limit"
    if own is not None and abs(scale.value(pull) - own) > own * SAME_SHARE:
        pull, safe_pull = _invert_c4_scale(scale, diagram, own)
        cause = "which is what your base_elongation_pct gives"
        sheet.curve("c4_at_that_pull_pct", "base_elongation", pull, **family)
    elif consult_pct < room_pct and scale.value(pull) > consult_pct * ROUNDING:
        clear = _invert_c4_scale(scale, diagram, consult_pct)
        width_mm = case.width_mm or standard_widths_mm(sheet)[-1]
        if own is None and clear[1] * share * width_mm * ROUNDING >= sheet.results["reference_force_n"]:
            (pull, safe_pull), cause = clear, "to keep c4 out of the zone in which to consult the maker"
    if pull < diagram.value:
        sheet.warn("F'U is capped from {:.4g} to {:.4g} N/mm, {} (9.7).", diagram.value, pull, cause)
    return pull, safe_pull


def _invert_c4_scale(scale: Member | Blend, diagram: Reading, c4_pct: float) -> tuple[float, float]:
    first, last = scale.start, scale.end
    if first <= diagram.value <= last and scale.banded(diagram.value)[2] <= c4_pct:
        return diagram.value, diagram.low
    return (
        _solve_false_position(scale.value, c4_pct, first, min(diagram.value, last)),
        _solve_false_position(lambda at: scale.banded(at)[2], c4_pct, first, min(diagram.low, last)),
    )


def _solve_false_position(rising: Callable[[float], float], limit: float, low: float, high: float) -> float:
    """The greatest x up to `high` at which `rising` is within the limit, by false position."""
    if high <= low or (over := rising(high) - limit) <= 0:
        return high
    if (under := rising(low) - limit) >= 0:
        raise Breach(
            "elongation", "The belt carries nothing at this elongation. Raise c4, or lower the speed."
        )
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
