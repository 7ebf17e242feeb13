"""Inputs and results of `flat-drive`."""

from typing import Any

from beltdata.bundle import Bundle
from beltdata.calc.case import Case
from beltdata.calc.fields import choice, listed, number, optional, parsed, reading
from beltdata.calc.result import Result, step
from beltdata.errors import InputError

TENSION_MEMBERS = ("polyamide_sheet", "polyester_fabric", "polyester_cord", "aramid_fabric", "aramid_cord")


def _coating(value: Any, bundle: Bundle) -> str:
    code, letters = str(value).strip().upper(), bundle.table("extremultus.tension_members").choices("coating")
    if not 1 <= len(code) <= 2 or not set(code) <= set(letters):
        raise InputError(
            f"{repr(value)[:40]} is not known. Give the letters of underside and top, such as GT, "
            f"from {', '.join(sorted(letters))}."
        )
    return code


class FlatDriveCase(Case):
    power_kw: float = number("Power to transmit, P")
    driver_diameter_mm: float = number("Driving pulley, d1")
    driver_speed_rpm: float = number("Speed of the driving pulley, n1")
    driven_diameter_mm: float = number("Driven pulley, d2")
    centre_distance_mm: float = number("Distance between the shafts, e")
    tension_member: str = choice("The belt's tension member", TENSION_MEMBERS)
    coating: str = parsed("Letters of underside and top, such as GT, LT or UU", _coating, "GT")
    duty: str | None = choice(
        "How the machine runs, for c2", listed("duty", "extremultus.operating_factor"), default=None
    )
    motor: str | None = choice(
        "The motor, for the least c2", listed("motor", "extremultus.motor_factor"), default=None
    )
    nominal_pull_n_per_mm: float | None = optional("Belt type F'U,nom; without it one is recommended")
    width_mm: float | None = optional("Belt width b0; without it one is chosen")
    shaft_load_1pct_n_per_mm: float | None = optional("F'W1%, from the belt's data sheet")
    belt_mass_kg_per_m2: float | None = optional("m', from the belt's data sheet")
    min_pulley_diameter_mm: float | None = optional("Least pulley, from the belt's data sheet")
    excitations_per_rev: float | None = optional("Impulses for each turn of the exciting pulley, z")
    excitation_speed_rpm: float | None = optional("Speed of the pulley with the greater imbalance")
    max_shaft_load_n: float | None = optional("What the shafts and bearings may carry, FWmax")
    mark_distance_mm: float | None = optional("Distance between the measuring marks on the slack belt")
    operating_factor: float | None = reading("c2, in place of duty", least=1)
    min_operating_factor: float | None = reading("The motor's least c2", least=1)
    specific_pull_n_per_mm: float | None = reading("F'U from the diagram, before any U-coating reduction")
    base_elongation_pct: float | None = reading("c4 from the diagram")
    centrifugal_elongation_pct: float | None = reading("c5", least=0)
    guide_min_elongation_pct: float | None = reading("Least guide value of the elongation", least=0)
    running_in_ratio: float | None = reading("c_initial", least=1)
    pulley_width_mm: float | None = reading("Pulley width b")
    driver_crown_mm: float | None = reading("Crown height h of the driving pulley", least=0)
    driven_crown_mm: float | None = reading("Crown height h of the driven pulley", least=0)
    length_tolerance_pct: float | None = reading("Tolerance of the length", least=0)
    upper_width_tolerance_mm: float | None = reading("Upper tolerance of the width", least=0)
    lower_width_tolerance_mm: float | None = reading("Lower tolerance of the width", least=-1000, most=0)


class FlatDrive(Result):
    driver_wrap_deg: float = step("Wrap β1 = 2·acos((d2 − d1) / 2e)", "9.4 (1)")
    driven_wrap_deg: float = step("Wrap β2 = 360° − β1", "9.4 (1)")
    driven_speed_rpm: float = step("n2 = n1·d1 / d2, without slip", "9.4 (2)")
    belt_speed_m_per_s: float = step("Belt speed v = π·d1·n1", "9.4 (2)")
    effective_pull_n: float = step("Effective pull FU = P / v", "9.4 (2)")
    operating_factor: float = step("Operating factor c2", "9.5")
    reference_force_n: float = step("Reference force FB = FU·c2", "9.4 (3)")
    diagram_pull_n_per_mm: float | None = step("F'U at the small pulley and its wrap", "9.6")
    candidate_types_n_per_mm: tuple[float, ...] | None = step("Types within the elongation limit", "9.4 (4)")
    candidate_elongations_pct: tuple[float, ...] | None = step("Their elongations", "9.4 (4)")
    nominal_pull_n_per_mm: float | None = step("Belt type F'U,nom", "9.4 (4)")
    specific_pull_n_per_mm: float | None = step("F'U, after any cap and U-coating reduction", "9.6")
    base_elongation_pct: float | None = step("Base elongation c4", "9.6")
    min_width_mm: float | None = step("Least width = FB / F'U", "9.4 (5)")
    safe_width_mm: float | None = step("The same at the safe edge of the error bands", "9.4 (5)")
    width_mm: float | None = step("Belt width b0", "9.4 (5)")
    driver_arc_mm: float = step("Arc l1 = β1·d1 / 2", "9.4 (6)")
    driven_arc_mm: float = step("Arc l2 = β2·d2 / 2", "9.4 (6)")
    free_span_mm: float = step("Free span ls = √(e² − (d2 − d1)² / 4)", "9.4 (6)")
    length_mm: float = step("Geometric length l = l1 + l2 + 2·ls", "9.4 (6)")
    centrifugal_elongation_pct: float | None = step("Centrifugal elongation c5", "9.7")
    elongation_pct: float | None = step("Elongation at fitting ε = c4 + c5", "9.4 (7)")
    max_elongation_pct: float | None = step("The line's elongation limit", "9.7")
    static_shaft_load_n: float | None = step("At rest FWs = ε·F'W1%·b0", "9.4 (8)")
    dynamic_shaft_load_n: float | None = step("Running FWd = c4·F'W1%·b0", "9.4 (8)")
    initial_shaft_load_n: float | None = step("When new = c_initial·FWs", "9.4 (8)")
    excitation_hz: float | None = step("Excitation = n·z / 60", "9.4 (9)")
    belt_mass_kg_per_m: float | None = step("m'R = m'·b0", "9.4 (9)")
    tight_side_force_n: float | None = step("F1 = (FWs + FU) / 2", "9.4 (9)")
    slack_side_force_n: float | None = step("F2 = (FWs − FU) / 2", "9.4 (9)")
    tight_side_hz: float | None = step("f1 = √(F1 / 4m'R) / ls", "9.4 (9)")
    slack_side_hz: float | None = step("f2 = √(F2 / 4m'R) / ls", "9.4 (9)")
    bending_hz: float = step("Bending frequency = 2·v / l", "9.8")
    order_length_mm: float | None = step("Length to order, fixed centres = l / (1 + ε)", "6.3")
    length_tolerance_pct: float | None = step("Tolerance of the length, ±", "5.1")
    upper_width_tolerance_mm: float | None = step("Upper tolerance of the width", "5.1")
    lower_width_tolerance_mm: float | None = step("Lower tolerance of the width", "5.1")
    pulley_width_mm: float | None = step("Least pulley width b", "8.2")
    driver_crown_mm: float | None = step("Crown height of the driving pulley", "8.1")
    driven_crown_mm: float | None = step("Crown height of the driven pulley", "8.1")
    small_pulley_may_be_cylindrical: bool | None = step("On horizontal shafts, by the ratio", "8.3")
    mark_distance_mm: float | None = step("Measuring marks on the slack belt", "6.3")
    tensioned_mark_distance_mm: float | None = step("The same marks at ε", "6.3")
    tensioning_stages: int | None = step("Stages that the shaft-load limit calls for", "6.3")
    first_stage_elongation_pct: float | None = step("Elongation of the first stage", "6.3")
    first_stage_mark_distance_mm: float | None = step("The marks at that elongation", "6.3")
    first_stage_shaft_load_n: float | None = step("Its initial shaft load", "6.3")
    first_stage_revolutions: float | None = step("Belt revolutions before the second stage", "6.3")
    second_stage_revolutions: float | None = step("Belt revolutions before full load", "6.3")
