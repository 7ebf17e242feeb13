"""Inputs and results of `bulk-conveyor`."""

from beltdata.calc.case import Case
from beltdata.calc.fields import choice, flag, listed, number, optional, reading
from beltdata.calc.result import Result, step
from beltdata.forms import choices

_MATERIALS = listed("name", "transilon.densities", "transilon.incline_limits")


class BulkConveyorCase(Case):
    conveyor_length_m: float = number("Length of the conveyor, lT")
    width_mm: float | None = optional("Belt width b0; without it one is chosen for what is required")
    belt_speed_m_per_s: float = number("Belt speed v")
    surcharge_deg: float = number("Angle at which the material settles on the belt", least=0, most=90)
    trough_deg: float = number("Trough angle; 0 is a flat belt", default=0, least=0, most=90)
    incline_deg: float = number("Slope δ, negative downhill", default=0, least=-90, most=90)
    reversing: bool = flag("The belt runs both ways")
    heat: bool = flag("The belt is exposed to strong heat or cold")
    side_profiles: bool = flag("A flat belt has a profile along each edge", True)
    required_capacity_m3_per_h: float | None = optional("Volume that must be carried")
    required_mass_flow_t_per_h: float | None = optional("Mass that must be carried")
    material: choices.Material | None = choice(
        "Material, for the density and the steepest slope", _MATERIALS, default=None
    )
    load_kg: float | None = optional("All material on the belt, m; without it, a full belt", least=0)
    belt_mass_kg: float | None = optional("Mass of the whole belt, mB")
    roller_mass_kg: float | None = optional("Mass of all drums and idlers but the drive drum, mR", least=0)
    bearings: choices.Bearings = choice("Bearings of the idlers", default="rolling")
    scraper_pull_n: float = number("Pull of scrapers and cleaners", default=0, least=0)
    efficiency: float | None = optional("Efficiency of the drive, η", most=1)
    belt_force_n: float | None = optional("Belt force F where the idlers are to be spaced, such as the least")
    sag_mm: float | None = optional("Greatest sag yB; without it, 1 % of the spacing")
    belt_mass_kg_per_m: float | None = optional(
        "Belt mass m'B; without it, belt_mass_kg over twice the length"
    )
    table_capacity_m3_per_h: float | None = reading(
        "Capacity as tabulated, level and at the table's speed; needs width_mm", "lower"
    )
    c6: float | None = reading("Factor c6", "lower", most=1)
    c4: float | None = reading("Factor c4", "higher", least=1)
    idler_resistance: float | None = reading("Resistance f", "higher")
    density_t_per_m3: float | None = reading("Bulk density ρ", "neither")
    max_incline_deg: float | None = reading("Steepest slope for the material", "lower", most=90)


class BulkConveyor(Result):
    width_mm: float = step("Belt width b0", "Volumi di portata")
    c6: float | None = step("Factor c6 for the slope; 1 when level", "Fattore c6")
    capacity_m3_per_h: float | None = step(
        "Capacity",
        "Volumi di portata",
        "table_capacity_m3_per_h * belt_speed_m_per_s / capacity_speed_m_per_s * c6",
    )
    least_capacity_m3_per_h: float | None = step(
        "Capacity when unevenly loaded",
        "Volumi di portata",
        "capacity_m3_per_h * (1 - capacity_shortfall_pct / 100)",
    )
    mass_flow_t_per_h: float | None = step(
        "Mass flow at the least density", "Peso specifico", "capacity_m3_per_h * min_density_t_per_m3"
    )
    max_mass_flow_t_per_h: float | None = step(
        "Mass flow at the greatest density", "Peso specifico", "capacity_m3_per_h * max_density_t_per_m3"
    )
    max_incline_deg: float | None = step("Steepest slope for the material", "Angolo di inclinazione")
    load_kg: float | None = step("Material on the belt, m", "Umfangskraft")
    c4: float | None = step("Factor c4 for the length", "Faktor c4")
    loaded_pull_n: float | None = step("Pull with the load; negative when it brakes", "Umfangskraft")
    empty_pull_n: float | None = step("Pull of the empty belt", "Umfangskraft")
    braking: bool | None = step("The load can drive the belt", "Umfangskraft")
    effective_pull_n: float | None = step("Effective pull FU, in the worst state", "Umfangskraft")
    drum_power_kw: float | None = step("Power at the drum PA", "Potenza")
    motor_power_kw: float | None = step("Motor power PM", "Potenza")
    max_idler_spacing_mm: float = step(
        "Greatest spacing, by the width", "Distanza dei rulli", "max_idler_spacing_widths * width_mm"
    )
    sag_idler_spacing_mm: float | None = step(
        "Spacing at which the belt sags as allowed", "Distanza dei rulli"
    )
    idler_spacing_mm: float | None = step(
        "Carrying idlers lo", "Distanza dei rulli", "min(sag_idler_spacing_mm, max_idler_spacing_mm)"
    )
    min_return_spacing_mm: float | None = step(
        "Return idlers lu, from", "Distanza dei rulli", "min_return_spacing_ratio * idler_spacing_mm"
    )
    max_return_spacing_mm: float | None = step(
        "Return idlers lu, up to", "Distanza dei rulli", "max_return_spacing_ratio * idler_spacing_mm"
    )
