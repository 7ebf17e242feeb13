"""Inputs and results of `conveyor`."""

from beltdata.calc.case import Case
from beltdata.calc.fields import choice, flag, listed, number, optional, reading
from beltdata.calc.result import Result, step

_UNDERSIDES = listed("underside", "transilon.friction", "transilon.c1", "transilon.c3")


class ConveyorCase(Case):
    width_mm: float = number("Belt width b0")
    underside: str = choice("Coating of the running face", _UNDERSIDES)
    drum: str = choice("Surface of the drive drum", ("steel", "lagged"))
    wet: bool = flag("The drive drum runs wet")
    driver_wrap_deg: float = number("Wrap on the drive drum, β", default=180, most=360)
    support: str | None = choice(
        "What carries the belt", ("table", "rollers", "table_both_runs"), default=None
    )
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
    braking: bool | None = flag("That pull, or the motor's, is a braking force", None)
    motor_power_kw: float | None = optional("Installed motor; gives the pull where the load is not known")
    belt_speed_m_per_s: float | None = optional("Belt speed v")
    efficiency: float | None = optional("Efficiency of the drive, η", most=1)
    belt_type: str | None = choice(
        "Type to check; without it those that pass are listed",
        listed("belt_type", "transilon.c2"),
        default=None,
    )
    hole_count: int | None = optional("Holes across a perforated belt", least=0, whole=True)
    hole_diameter_mm: float | None = optional("Diameter of those holes")
    driver_diameter_mm: float | None = optional("Drive drum, to be checked")
    drive_position: str | None = choice("Where the drive drum is", ("head", "return", "tail"), default=None)
    stiffness_1pct_n_per_mm: float | None = optional("SD, from the belt's data sheet")
    drum_wrap_deg: float = number("Wrap on an end or snub drum", default=180, most=360)
    take_up: str = choice("Kind of take-up", ("screw", "gravity"), default="screw")
    length_mm: float | None = optional("Geometric belt length Lg, for a screw take-up")
    length_tolerance_pct: float | None = optional("Production tolerance of that length", least=0)
    take_up_reserve_mm: float = number("Reserve of travel, Z", default=0, least=0)
    take_up_wrap_deg: float = number("Wrap on a gravity take-up's drum, 180° less γ", default=180, most=360)
    take_up_drum_weight_n: float = number("Weight of that drum, FTR", default=0, least=0)
    reversing: bool = flag("The belt runs both ways")
    table_friction: float | None = reading("μT")
    roller_friction: float | None = reading("μR")
    accumulation_friction: float | None = reading("μST")
    c1: float | None = reading("Factor c1", least=1)
    c2_n_per_mm: float | None = reading("Factor c2")
    c3: float | None = reading("Factor c3")


class Conveyor(Result):
    loaded_pull_n: float | None = step("Pull with the load; negative when it brakes", "Esempi di carico")
    empty_pull_n: float | None = step("Pull of the empty belt", "Esempi di carico")
    braking: bool | None = step("The load drives the belt", "Esempi di carico")
    effective_pull_n: float | None = step("Effective pull FU, the greater in size", "Esempi di carico")
    drum_power_kw: float | None = step("PA = FU·v", "Potenza")
    motor_power_kw: float | None = step("PM = PA / η", "Potenza")
    c1: float | None = step("Factor c1", "Fattore c1")
    tight_side_force_n: float | None = step("F1 = FU·c1", "Fattore c1")
    slack_side_force_n: float | None = step("F2 = F1 − FU", "Fattore c1")
    belt_load_n_per_mm: float | None = step("F1 / b0, less any holes", "Fattore c2")
    c2_n_per_mm: float | None = step("What the type may carry, c2", "Fattore c2")
    belt_types: tuple[str, ...] | None = step("Types that carry it, weakest first", "Fattore c2")
    min_driver_diameter_mm: float | None = step("dA = FU·c3·180° / (b0·β)", "Fattore c3")
    driver_shaft_load_n: float | None = step("Drive drum, running: F1 and F2 at β", "Carico sugli alberi")
    tight_drum_shaft_load_n: float | None = step("End or snub drum, running: F1 twice", "Carico sugli alberi")
    slack_drum_shaft_load_n: float | None = step("End or snub drum, running: F2 twice", "Carico sugli alberi")
    elongation_pct: float | None = step("ε = FU·(c1 − K) / (SD·b0)", "Tensione di montaggio")
    static_force_n: float | None = step("At rest F = ε·SD·b0", "Carico sugli alberi")
    static_shaft_load_n: float | None = step("Drive drum at rest: F twice at β", "Carico sugli alberi")
    static_drum_shaft_load_n: float | None = step("End or snub drum at rest", "Carico sugli alberi")
    take_up_mm: float | None = step("Screw travel X = (2·Tol + ε)·Lg / 2 + Z", "Corsa di regolazione")
    counterweight_n: float | None = step("FR = 2·F2·cos(γ / 2) − FTR", "Contrappeso")
