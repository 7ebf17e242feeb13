"""Inputs and results of `conveyor`."""

from beltdata.calc.case import Case
from beltdata.calc.fields import choice, flag, listed, number, optional, reading
from beltdata.calc.result import Result, step
from beltdata.forms import choices

_UNDERSIDES = listed("underside", "transilon.friction", "transilon.c1", "transilon.c3")


class ConveyorCase(Case):
    width_mm: float | None = optional("Belt width b0; without it one is chosen for belt_type")
    underside: choices.Underside = choice("Coating of the running face", _UNDERSIDES)
    drum: choices.Drum = choice("Surface of the drive drum")
    wet: bool = flag("The drive drum runs wet")
    driver_wrap_deg: float = number("Wrap on the drive drum, β", default=180, most=360)
    support: choices.Support | None = choice("What carries the belt", default=None)
    load_kg: float | None = optional("All goods on the carrying run, m", least=0)
    return_load_kg: float = number("Goods on the return run of table_both_runs, m2", default=0, least=0)
    belt_mass_kg: float | None = optional("Mass of the whole belt, mB")
    roller_mass_kg: float | None = optional("Mass of all drums and rollers but the drive drum, mR", least=0)
    incline_deg: float = number("Slope α, negative downhill", default=0, least=-90, most=90)
    accumulation: bool = flag("The goods are held back while the belt runs")
    accumulated_load_kg: float | None = optional("The goods held back, if not all", least=0)
    effective_pull_n: float | None = optional(
        "A pull known already, as from bulk-conveyor, in place of the load"
    )
    braking: bool | None = flag("The given pull, or the motor's, is a braking force", None)
    motor_power_kw: float | None = optional("Installed motor; gives the pull where the load is not known")
    belt_speed_m_per_s: float | None = optional("Belt speed v")
    efficiency: float | None = optional("Efficiency of the drive, η", most=1)
    belt_type: choices.BeltType | None = choice(
        "Belt type; without it those that pass are listed",
        listed("belt_type", "transilon.c2"),
        default=None,
    )
    hole_count: int | None = optional("Holes across a perforated belt", least=0, whole=True)
    hole_diameter_mm: float | None = optional("Diameter of the holes")
    driver_diameter_mm: float | None = optional("Diameter of the drive drum")
    drive_position: choices.DrivePosition | None = choice("Where the drive drum is", default=None)
    stiffness_1pct_n_per_mm: float | None = optional("Stiffness SD, from the belt's data sheet")
    drum_wrap_deg: float = number("Wrap on an end or snub drum", default=180, most=360)
    take_up: choices.TakeUp = choice("Kind of take-up", default="screw")
    length_mm: float | None = optional("Geometric belt length Lg, for a screw take-up")
    length_tolerance_pct: float | None = optional("Production tolerance of the length", least=0)
    take_up_reserve_mm: float = number("Reserve of travel, Z", default=0, least=0)
    take_up_wrap_deg: float = number("Wrap on a gravity take-up's drum, 180° less γ", default=180, most=360)
    take_up_drum_weight_n: float = number("Weight of a gravity take-up's drum, FTR", default=0, least=0)
    reversing: bool = flag("The belt runs both ways")
    heat: bool = flag("The belt is exposed to strong heat or cold")
    table_friction: float | None = reading("Friction on the table, μT", "higher")
    roller_friction: float | None = reading("Friction on rollers, μR", "higher")
    accumulation_friction: float | None = reading("Friction of goods held back, μST", "higher")
    c1: float | None = reading("Factor c1", "higher", least=1)
    c2_n_per_mm: float | None = reading("Factor c2", "lower")
    c3: float | None = reading("Factor c3", "higher")


class Conveyor(Result):
    loaded_pull_n: float | None = step("Pull with the load; negative when it brakes", "Esempi di carico")
    empty_pull_n: float | None = step("Pull of the empty belt", "Esempi di carico")
    braking: bool | None = step("The load can drive the belt", "Esempi di carico")
    effective_pull_n: float | None = step("Effective pull FU, in the worst state", "Esempi di carico")
    drum_power_kw: float | None = step("Power at the drum PA", "Potenza")
    motor_power_kw: float | None = step("Motor power PM", "Potenza")
    c1: float | None = step("Factor c1", "Fattore c1")
    tight_side_force_n: float | None = step("Tight side F1", "Fattore c1", "effective_pull_n * c1")
    slack_side_force_n: float | None = step(
        "Slack side F2", "Fattore c1", "tight_side_force_n - effective_pull_n"
    )
    c2_n_per_mm: float | None = step("What the type may carry, c2", "Fattore c2")
    min_width_mm: float | None = step(
        "Least width of this type, with any holes",
        "Fattore c2",
        "tight_side_force_n / c2_n_per_mm + holes_mm",
    )
    width_mm: float | None = step("Belt width b0", "Fattore c2")
    belt_load_n_per_mm: float | None = step(
        "Load on the width, less any holes", "Fattore c2", "tight_side_force_n / (width_mm - holes_mm)"
    )
    belt_types: tuple[str, ...] | None = step("Types that carry it, weakest first", "Fattore c2")
    min_driver_diameter_mm: float | None = step(
        "Least drive drum dA",
        "Fattore c3",
        "effective_pull_n * c3 * c3_reference_wrap_deg / (width_mm * driver_wrap_deg)",
    )
    driver_shaft_load_n: float | None = step(
        "Drive drum, running",
        "Carico sugli alberi",
        "sqrt(tight_side_force_n**2 + slack_side_force_n**2 - 2 * tight_side_force_n * slack_side_force_n "
        "* cos(driver_wrap_deg°))",
    )
    tight_drum_shaft_load_n: float | None = step(
        "End or snub drum on the tight side, running",
        "Carico sugli alberi",
        "tight_side_force_n * sqrt(2 - 2 * cos(drum_wrap_deg°))",
    )
    slack_drum_shaft_load_n: float | None = step(
        "End or snub drum on the slack side, running",
        "Carico sugli alberi",
        "slack_side_force_n * sqrt(2 - 2 * cos(drum_wrap_deg°))",
    )
    static_force_n: float | None = step(
        "Belt force at rest F", "Carico sugli alberi", "effective_pull_n * (c1 - k)"
    )
    elongation_pct: float | None = step(
        "Elongation at fitting ε",
        "Tensione di montaggio",
        "static_force_n / (stiffness_1pct_n_per_mm * width_mm)",
    )
    static_shaft_load_n: float | None = step(
        "Drive drum at rest", "Carico sugli alberi", "static_force_n * sqrt(2 - 2 * cos(driver_wrap_deg°))"
    )
    static_drum_shaft_load_n: float | None = step(
        "End or snub drum at rest",
        "Carico sugli alberi",
        "static_force_n * sqrt(2 - 2 * cos(drum_wrap_deg°))",
    )
    take_up_mm: float | None = step(
        "Screw travel X",
        "Corsa di regolazione",
        "(2 * length_tolerance_pct + elongation_pct) / 100 * length_mm / 2 + take_up_reserve_mm",
    )
    counterweight_n: float | None = step(
        "Counterweight FR",
        "Contrappeso",
        "slack_side_force_n * sqrt(2 - 2 * cos(take_up_wrap_deg°)) - take_up_drum_weight_n",
    )
