"""Inputs and results of `live-roller`."""

from beltdata.calc.case import Case
from beltdata.calc.fields import choice, flag, listed, number, optional, parsed, reading
from beltdata.calc.result import Result, step
from beltdata.forms import choices
from beltdata.forms.choices import list_chemicals, parse_coating


class LiveRollerCase(Case):
    conveyor_length_m: float = number("Length of the conveyor, not of the belt")
    line_load_kg_per_m: float = number("Load on each metre, m'L", least=0)
    belt_mass_kg: float = number("Mass of the belt", least=0)
    roller_mass_kg: float = number("Mass of all carrying rollers")
    roller_count: int = number("Number of carrying rollers", least=1, whole=True)
    roller_diameter_mm: float = number("Diameter of a carrying roller")
    roller_pitch_mm: float = number("Distance between carrying rollers")
    tension_member: choices.TensionMember = choice(
        "The belt's tension member", listed("tension_member", "extremultus.tension_members")
    )
    width_mm: float | None = optional("Belt width b0; without it one is chosen")
    nominal_pull_n_per_mm: float | None = optional("Nominal pull F'U,nom, from the belt's data sheet")
    thickness_mm: float | None = optional("Belt thickness s, from its data sheet")
    driver_wrap_deg: float = number("Wrap on the driving pulley, β1", default=180, most=360)
    driver_diameter_mm: float | None = optional("Driving pulley, to be checked")
    end_pulley_diameter_mm: float | None = optional("Smallest end or take-up pulley, to be checked")
    min_pulley_diameter_mm: float | None = optional("Least pulley, from the belt's data sheet")
    incline_deg: float = number("Slope; any but 0 needs pull_factor", default=0, least=-90, most=90)
    temperature_c: float | None = optional("Working temperature; without it, a room's", least=-273)
    coating: str | None = parsed("Coating of underside and top, such as GG or UU", parse_coating)
    humid: bool = flag("The belt runs wet, or in a very humid or changing climate")
    chemical: str | None = choice("A substance that touches the belt", list_chemicals, default=None)
    oily: bool = flag("Oil or grease reaches the belt")
    pull_factor: float | None = reading("Total pull over the pull from the load", "higher", least=1)
    roller_friction: float | None = reading("Friction of the rollers, μr", "higher")
    nominal_elongation_pct: float | None = reading("Nominal elongation ε,nom", "higher")
    capacity_n_per_mm2: float | None = reading("Transmission capacity ρmax", "lower")
    min_temperature_c: float | None = reading("Lowest temperature, from the data sheet", "higher", least=-273)
    max_temperature_c: float | None = reading("Highest temperature, from the data sheet", "lower", least=-273)


class LiveRoller(Result):
    load_pull_n: float | None = step(
        "Pull from the load",
        "10.3",
        "(conveyor_length_m * line_load_kg_per_m + belt_mass_kg + roller_mass_kg) * roller_friction * "
        "gravity_m_per_s2",
    )
    effective_pull_n: float | None = step("Total pull FU", "10.3", "pull_factor * load_pull_n")
    min_width_mm: float | None = step("Least width", "10.3", "effective_pull_n / nominal_pull_n_per_mm")
    width_mm: float | None = step("Belt width b0", "10.3")
    min_nominal_pull_n_per_mm: float | None = step("Least F'U,nom", "10.3", "effective_pull_n / width_mm")
    elongation_pct: float | None = step(
        "Least elongation ε",
        "10.3",
        "nominal_elongation_pct * effective_pull_n / (nominal_pull_n_per_mm * width_mm)",
    )
    guide_min_elongation_pct: float | None = step("Guide elongation for live rollers, from", "6.3")
    guide_max_elongation_pct: float | None = step("Guide elongation for live rollers, up to", "6.3")
    fitting_elongation_pct: float | None = step("Elongation to fit at", "6.3", "elongation_pct")
    min_driver_diameter_mm: float | None = step(
        "Least driving pulley",
        "10.3",
        "2 * effective_pull_n / (pi * driver_wrap_deg / 180 * width_mm * capacity_n_per_mm2)",
    )
    max_pull_n: float | None = step(
        "What the pulley transmits",
        "10.3",
        "capacity_n_per_mm2 * pi * driver_wrap_deg / 180 * width_mm * driver_diameter_mm / 2",
    )
    roller_pull_n: float | None = step("Pull on one roller", "10.3", "effective_pull_n / roller_count")
    roller_wrap_deg: float | None = step(
        "Least wrap α",
        "10.3",
        "roller_pull_n / (pi / 180 * width_mm * roller_diameter_mm / 2 * capacity_n_per_mm2)",
    )
    engagement_mm: float | None = step(
        "Least engagement y", "10.3", "tan(roller_wrap_deg°) * roller_pitch_mm / 2"
    )
    pressure_roller_travel_mm: float | None = step(
        "Pressure roller's travel x", "10.3", "engagement_mm - thickness_mm"
    )
    best_engagement_mm: float | None = step(
        "The engagement that is best for the belt", "10.3", "thickness_mm / best_engagement_divisor"
    )
