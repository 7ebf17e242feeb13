"""Inputs and results of `elastic-belt`."""

from beltdata.calc.case import Case
from beltdata.calc.fields import choice, flag, number, optional, parsed, reading
from beltdata.calc.result import Result, step
from beltdata.forms import choices
from beltdata.forms.choices import list_chemicals, parse_coating


class ElasticBeltCase(Case):
    load_kg: float = number("Mass carried, m", least=0)
    width_mm: float = number("Belt width b0")
    support: choices.ElasticSupport = choice("What carries the belt; a table needs friction", default="table")
    friction: float | None = reading("Friction μ; on a table, from the belt's data sheet", "higher", least=0)
    acceleration_m_per_s2: float = number("Acceleration a", default=0, least=0)
    return_count: int = number("Number of 180° returns", default=2, least=1, whole=True)
    shaft_load_1pct_n_per_mm: float | None = optional("Shaft load at 1 %, F'W1%, from the belt's data sheet")
    temperature_c: float | None = optional("Working temperature; without it, a room's", least=-273)
    coating: str | None = parsed("Coating of underside and top, such as GG or UU", parse_coating)
    chemical: str | None = choice("A substance that touches the belt", list_chemicals, default=None)
    oily: bool = flag("Oil or grease reaches the belt")
    bending_pull_n_per_mm: float | None = reading("Pull to bend the belt round one return", "higher", least=0)
    specific_shaft_load_n_per_mm: float | None = reading("Specific shaft load F'W from diagram 1", "higher")
    elongation_pct: float | None = reading("Elongation ε, from diagram 2 or as fitted", "higher")
    min_temperature_c: float | None = reading("Lowest temperature, from the data sheet", "higher", least=-273)
    max_temperature_c: float | None = reading("Highest temperature, from the data sheet", "lower", least=-273)


class ElasticBelt(Result):
    effective_pull_n: float = step(
        "Effective pull FU",
        "11.3 (1)",
        "load_kg * gravity_m_per_s2 * friction + load_kg * acceleration_m_per_s2 + return_count * "
        "bending_pull_n_per_mm * width_mm",
    )
    specific_pull_n_per_mm: float = step(
        "Pull on each millimetre, F'U", "11.3 (2)", "effective_pull_n / width_mm"
    )
    specific_shaft_load_n_per_mm: float | None = step("Least F'W, from diagram 1", "11.3 (3)")
    elongation_pct: float | None = step("Least elongation ε, from diagram 2", "11.3 (4)")
    fitting_elongation_pct: float | None = step(
        "Elongation to fit at", "11.1", "max(elongation_pct, elastic_min_elongation_pct)"
    )
    shaft_load_n: float | None = step("Shaft load FW", "11.3 (4)", "specific_shaft_load_n_per_mm * width_mm")
