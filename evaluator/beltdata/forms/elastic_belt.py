"""Inputs and results of `elastic-belt`."""

from beltdata.calc.case import Case
from beltdata.calc.fields import choice, number, optional, reading
from beltdata.calc.result import Result, step


class ElasticBeltCase(Case):
    load_kg: float = number("Mass carried, m", least=0)
    width_mm: float = number("Belt width b0")
    support: str = choice(
        "What carries the belt; a table needs friction", ("table", "rollers"), default="table"
    )
    friction: float | None = reading("μ; on a table, from the belt's data sheet", least=0)
    acceleration_m_per_s2: float = number("Acceleration a", default=0, least=0)
    return_count: int = number("Number of 180° returns", default=2, least=1, whole=True)
    shaft_load_1pct_n_per_mm: float | None = optional("F'W1%, from the belt's data sheet")
    bending_pull_n_per_mm: float | None = reading("Pull to bend the belt round one return", least=0)
    specific_shaft_load_n_per_mm: float | None = reading("F'W from diagram 1")
    elongation_pct: float | None = reading("ε from diagram 2")


class ElasticBelt(Result):
    effective_pull_n: float = step("FU = m·g·μ + m·a + returns·bending pull·b0", "11.3 (1)")
    specific_pull_n_per_mm: float = step("F'U = FU / b0", "11.3 (2)")
    specific_shaft_load_n_per_mm: float | None = step("Least F'W, from diagram 1", "11.3 (3)")
    shaft_load_n: float | None = step("Least shaft load FW = F'W·b0", "11.3 (4)")
    elongation_pct: float | None = step("Least elongation ε, from diagram 2", "11.3 (4)")
    fitting_elongation_pct: float | None = step("Elongation to fit at: ε, or the range's lower end", "11.1")
