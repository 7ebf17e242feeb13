"""Inputs and results of `flat-drive`."""

from beltdata.calc.case import Case
from beltdata.calc.fields import choice, flag, listed, number, optional, parsed, reading
from beltdata.calc.result import Result, step
from beltdata.forms import choices
from beltdata.forms.choices import list_chemicals, parse_coating


class FlatDriveCase(Case):
    power_kw: float = number("Power to transmit, P")
    driver_diameter_mm: float = number("Driving pulley, d1")
    driver_speed_rpm: float = number("Speed of the driving pulley, n1")
    driven_diameter_mm: float = number("Driven pulley, d2")
    centre_distance_mm: float = number("Distance between the shafts, e")
    tension_member: choices.DriveMember = choice("The belt's tension member")
    coating: str = parsed("Coating of underside and top, such as GT, LT or UU", parse_coating, "GT")
    duty: choices.Duty | None = choice(
        "How the machine runs, for c2", listed("duty", "extremultus.operating_factor"), default=None
    )
    motor: choices.Motor | None = choice(
        "The motor, for the least c2", listed("motor", "extremultus.motor_factor"), default=None
    )
    nominal_pull_n_per_mm: float | None = optional("Belt type F'U,nom; without it one is recommended")
    width_mm: float | None = optional("Belt width b0; without it one is chosen")
    shaft_load_1pct_n_per_mm: float | None = optional("Shaft load at 1 %, F'W1%, from the belt's data sheet")
    belt_mass_kg_per_m2: float | None = optional("Belt mass m', from the belt's data sheet")
    min_pulley_diameter_mm: float | None = optional("Least pulley, from the belt's data sheet")
    excitations_per_rev: float | None = optional("Impulses for each turn of the exciting pulley, z")
    excitation_speed_rpm: float | None = optional("Speed of the pulley with the greater imbalance")
    max_shaft_load_n: float | None = optional("What the shafts and bearings may carry, FWmax")
    mark_distance_mm: float | None = optional("Distance between the measuring marks on the slack belt")
    temperature_c: float | None = optional("Working temperature; without it, a room's", least=-273)
    humid: bool = flag("The belt runs wet, or in a very humid or changing climate")
    chemical: str | None = choice("A substance that touches the belt", list_chemicals, default=None)
    oily: bool = flag("Oil or grease reaches the belt")
    machine: choices.Machine | None = choice("Kind of machine", default=None)
    operating_factor: float | None = reading("Operating factor c2, in place of duty", least=1)
    min_operating_factor: float | None = reading("The motor's least c2", "higher", least=1)
    specific_pull_n_per_mm: float | None = reading(
        "Specific pull F'U from the diagram, before any U-coating reduction", "lower"
    )
    base_elongation_pct: float | None = reading("Base elongation c4 from the diagram")
    centrifugal_elongation_pct: float | None = reading("Centrifugal elongation c5", "higher", least=0)
    guide_min_elongation_pct: float | None = reading("Least guide elongation", "higher", least=0)
    running_in_ratio: float | None = reading("Running-in ratio c_initial", "higher", least=1)
    pulley_width_mm: float | None = reading("Pulley width b", "higher")
    driver_crown_mm: float | None = reading("Crown height h of the driving pulley", "lower", least=0)
    driven_crown_mm: float | None = reading("Crown height h of the driven pulley", "lower", least=0)
    length_tolerance_pct: float | None = reading("Tolerance of the length", least=0)
    upper_width_tolerance_mm: float | None = reading("Upper tolerance of the width", least=0)
    lower_width_tolerance_mm: float | None = reading("Lower tolerance of the width", least=-1000, most=0)
    min_temperature_c: float | None = reading("Lowest temperature, from the data sheet", "higher", least=-273)
    max_temperature_c: float | None = reading("Highest temperature, from the data sheet", "lower", least=-273)


class FlatDrive(Result):
    driver_wrap_deg: float = step(
        "Wrap β1", "9.4 (1)", "2 * acos((driven_diameter_mm - driver_diameter_mm) / (2 * centre_distance_mm))"
    )
    driven_wrap_deg: float = step("Wrap β2", "9.4 (1)", "360 - driver_wrap_deg")
    driven_speed_rpm: float = step(
        "Driven speed n2, without slip",
        "9.4 (2)",
        "driver_speed_rpm * driver_diameter_mm / driven_diameter_mm",
    )
    belt_speed_m_per_s: float = step(
        "Belt speed v", "9.4 (2)", "pi * driver_diameter_mm / 1000 * driver_speed_rpm / 60"
    )
    effective_pull_n: float = step("Effective pull FU", "9.4 (2)", "1000 * power_kw / belt_speed_m_per_s")
    operating_factor: float = step("Operating factor c2", "9.5")
    reference_force_n: float = step("Reference force FB", "9.4 (3)", "effective_pull_n * operating_factor")
    diagram_pull_n_per_mm: float | None = step(
        "F'U at the small pulley and its wrap", "9.6", read_as="specific_pull_n_per_mm"
    )
    candidate_types_n_per_mm: tuple[float, ...] | None = step("Types within the elongation limit", "9.4 (4)")
    candidate_elongations_pct: tuple[float, ...] | None = step("Elongations of those types", "9.4 (4)")
    nominal_pull_n_per_mm: float | None = step("Belt type F'U,nom", "9.4 (4)")
    specific_pull_n_per_mm: float | None = step("F'U, after any cap and U-coating reduction", "9.6")
    base_elongation_pct: float | None = step("Base elongation c4", "9.6")
    min_width_mm: float | None = step("Least width", "9.4 (5)", "reference_force_n / specific_pull_n_per_mm")
    safe_width_mm: float | None = step(
        "Least width at the safe edge of the error bands", "9.4 (5)", "reference_force_n / safe_pull_n_per_mm"
    )
    width_mm: float | None = step("Belt width b0", "9.4 (5)")
    driver_arc_mm: float = step("Arc l1", "9.4 (6)", "pi * driver_diameter_mm * driver_wrap_deg / 360")
    driven_arc_mm: float = step("Arc l2", "9.4 (6)", "pi * driven_diameter_mm * driven_wrap_deg / 360")
    free_span_mm: float = step(
        "Free span ls",
        "9.4 (6)",
        "sqrt(centre_distance_mm**2 - (driven_diameter_mm - driver_diameter_mm)**2 / 4)",
    )
    length_mm: float = step(
        "Geometric length l", "9.4 (6)", "driver_arc_mm + driven_arc_mm + 2 * free_span_mm"
    )
    centrifugal_elongation_pct: float | None = step("Centrifugal elongation c5", "9.7")
    elongation_pct: float | None = step(
        "Elongation at fitting ε", "9.4 (7)", "base_elongation_pct + centrifugal_elongation_pct"
    )
    max_elongation_pct: float | None = step("The line's elongation limit", "9.7")
    static_shaft_load_n: float | None = step(
        "Shaft load at rest FWs", "9.4 (8)", "elongation_pct * shaft_load_1pct_n_per_mm * width_mm"
    )
    dynamic_shaft_load_n: float | None = step(
        "Shaft load running FWd", "9.4 (8)", "base_elongation_pct * shaft_load_1pct_n_per_mm * width_mm"
    )
    initial_shaft_load_n: float | None = step(
        "Shaft load when new", "9.4 (8)", "running_in_ratio * static_shaft_load_n"
    )
    excitation_hz: float | None = step(
        "Excitation", "9.4 (9)", "excitation_speed_rpm / 60 * excitations_per_rev"
    )
    belt_mass_kg_per_m: float | None = step(
        "Mass of a metre, m'R", "9.4 (9)", "belt_mass_kg_per_m2 * width_mm / 1000"
    )
    tight_side_force_n: float | None = step(
        "Tight side F1", "9.4 (9)", "(static_shaft_load_n + effective_pull_n) / 2"
    )
    slack_side_force_n: float | None = step(
        "Slack side F2", "9.4 (9)", "(static_shaft_load_n - effective_pull_n) / 2"
    )
    tight_side_hz: float | None = step(
        "Natural frequency f1",
        "9.4 (9)",
        "1000 / free_span_mm * sqrt(tight_side_force_n / (4 * belt_mass_kg_per_m))",
    )
    slack_side_hz: float | None = step(
        "Natural frequency f2",
        "9.4 (9)",
        "1000 / free_span_mm * sqrt(slack_side_force_n / (4 * belt_mass_kg_per_m))",
    )
    bending_hz: float = step("Bending frequency", "9.8", "2 * 1000 * belt_speed_m_per_s / length_mm")
    order_length_mm: float | None = step(
        "Length to order, for fixed centres", "6.3", "length_mm / (1 + elongation_pct / 100)"
    )
    length_tolerance_pct: float | None = step("Tolerance of the length, ±", "5.1")
    upper_width_tolerance_mm: float | None = step("Upper tolerance of the width", "5.1")
    lower_width_tolerance_mm: float | None = step("Lower tolerance of the width", "5.1")
    pulley_width_mm: float | None = step("Least pulley width b", "8.2")
    driver_crown_mm: float | None = step("Crown height of the driving pulley", "8.1")
    driven_crown_mm: float | None = step("Crown height of the driven pulley", "8.1")
    small_pulley_may_be_cylindrical: bool | None = step(
        "Small pulley may be cylindrical, on horizontal shafts", "8.3", "ratio > cylindrical_pulley_ratio"
    )
    mark_distance_mm: float | None = step("Measuring marks on the slack belt", "6.3")
    tensioned_mark_distance_mm: float | None = step(
        "Measuring marks on the tensioned belt", "6.3", "mark_distance_mm * (1 + elongation_pct / 100)"
    )
    tensioning_stages: int | None = step("Stages that the shaft-load limit calls for", "6.3")
    first_stage_elongation_pct: float | None = step(
        "Elongation of the first stage", "6.3", "first_stage_share_pct / 100 * elongation_pct"
    )
    first_stage_mark_distance_mm: float | None = step(
        "Measuring marks after the first stage",
        "6.3",
        "mark_distance_mm * (1 + first_stage_elongation_pct / 100)",
    )
    first_stage_shaft_load_n: float | None = step(
        "Initial shaft load of the first stage", "6.3", "first_stage_share_pct / 100 * initial_shaft_load_n"
    )
    first_stage_revolutions: float | None = step("Belt revolutions before the second stage", "6.3")
    second_stage_revolutions: float | None = step("Belt revolutions before full load", "6.3")
