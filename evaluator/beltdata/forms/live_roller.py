"""Inputs and results of `live-roller`."""

from beltdata.calc.case import Case
from beltdata.calc.fields import choice, listed, number, optional, reading
from beltdata.calc.result import Result, step


class LiveRollerCase(Case):
    conveyor_length_m: float = number("Length of the conveyor, not of the belt")
    line_load_kg_per_m: float = number("Load on each metre, m'L", least=0)
    belt_mass_kg: float = number("Mass of the belt", least=0)
    roller_mass_kg: float = number("Mass of all carrying rollers")
    roller_count: int = number("Number of carrying rollers", least=1, whole=True)
    roller_diameter_mm: float = number("Diameter of a carrying roller")
    roller_pitch_mm: float = number("Distance between carrying rollers")
    tension_member: str = choice(
        "The belt's tension member", listed("tension_member", "extremultus.tension_members")
    )
    width_mm: float | None = optional("Belt width b0; without it one is chosen")
    nominal_pull_n_per_mm: float | None = optional("F'U,nom, from the belt's data sheet")
    thickness_mm: float | None = optional("Belt thickness s, from its data sheet")
    driver_wrap_deg: float = number("Wrap on the driving pulley, β1", default=180, most=360)
    driver_diameter_mm: float | None = optional("Driving pulley, to be checked")
    incline_deg: float = number("Slope; any but 0 needs pull_factor", default=0, least=-90, most=90)
    pull_factor: float | None = reading("Total pull over the pull from the load", least=1)
    roller_friction: float | None = reading("μr")
    nominal_elongation_pct: float | None = reading("ε,nom")
    capacity_n_per_mm2: float | None = reading("Transmission capacity ρmax")


class LiveRoller(Result):
    load_pull_n: float = step("Pull from the load = (l·m'L + belt + rollers)·μr·g", "10.3")
    effective_pull_n: float | None = step("Total pull FU = factor · that", "10.3")
    min_width_mm: float | None = step("Least width = FU / F'U,nom", "10.3")
    width_mm: float | None = step("Belt width b0", "10.3")
    min_nominal_pull_n_per_mm: float | None = step("Least F'U,nom = FU / b0", "10.3")
    elongation_pct: float | None = step("ε = ε,nom·FU / (F'U,nom·b0)", "10.3")
    min_driver_diameter_mm: float | None = step("Least driving pulley = 2·FU / (β1·b0·ρmax)", "10.3")
    max_pull_n: float | None = step("What the pulley transmits = ρmax·β1·b0·d / 2", "10.3")
    roller_pull_n: float | None = step("Pull on one roller = FU / n", "10.3")
    roller_wrap_deg: float | None = step("Least wrap α = 2·that / (b0·d·ρmax)", "10.3")
    engagement_mm: float | None = step("Engagement y = tan α · pitch / 2", "10.3")
    pressure_roller_travel_mm: float | None = step("Pressure roller's travel x = y − s", "10.3")
