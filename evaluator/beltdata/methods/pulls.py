"""What the conveyors share: the pull to size on, of all the states that a belt can be in, and the power."""

from collections.abc import Callable

from beltdata.calc.ledger import SAME_SHARE
from beltdata.calc.sheet import ROUNDING, Gap, Worksheet

# A pull in newtons, negative when it brakes, and its formula.
Pull = tuple[float, str]


def select_governing_pull_n(
    sheet: Worksheet, loaded: Pull, empty: Pull, others: list[Pull], least_n: float
) -> float:
    """Record the greatest pull or braking force of any state. `least_n` is the drive's least pull."""
    pull, formula = loaded
    for other in (empty, *others):
        if abs(other[0]) > abs(pull) * ROUNDING:
            pull, formula = other
    sheet.work("loaded_pull_n", *loaded)
    sheet.work("empty_pull_n", *empty)
    sheet.work("effective_pull_n", abs(pull), formula if pull >= 0 else f"-({formula})")
    sheet.work("braking", least_n < 0, "least_pull_n < 0")
    sheet.terms["least_pull_n"] = least_n
    if least_n < 0:
        sheet.warn("Downhill the load drives the belt: the drive must brake with {:.6g} N.", -least_n)
    if pull != loaded[0]:
        worst = "The empty belt" if pull == empty[0] else "The belt partly loaded, released or reversed"
        sheet.warn("{} takes more force than the loaded one ({:.6g} N), and is sized on.", worst, loaded[0])
    return abs(pull)


def check_braking_readings(
    sheet: Worksheet, pull_n: Callable[[Worksheet], float], *resistances: str
) -> float:
    """Compute the pull. Downhill a resistance helps to brake, so a high reading of it is for review too."""
    pull, own = pull_n(sheet), [name for name in resistances if name in sheet.given]
    if not own:
        return pull
    printed = sheet.without(*own)
    try:
        printed_n = pull_n(printed)
    except Gap:
        return pull
    least_n, own_least_n = printed.terms["least_pull_n"], sheet.terms["least_pull_n"]
    if least_n < min(0, own_least_n) and (printed_n > pull * (1 + SAME_SHARE) or own_least_n >= 0):
        text = "With your {} the drive brakes less than with the catalogue's: {:.4g} N. Confirm the reading."
        sheet.refer(text, " and ".join(own), -least_n)
    return pull


def put_power(sheet: Worksheet, pull_n: float, speed_m_per_s: float, efficiency: float | None) -> None:
    drum_kw = sheet.work(
        "drum_power_kw", pull_n * speed_m_per_s / 1000, "effective_pull_n * belt_speed_m_per_s / 1000"
    )
    if efficiency:
        sheet.work("motor_power_kw", drum_kw / efficiency, "drum_power_kw / efficiency")
