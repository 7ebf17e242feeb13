"""What the conveyors share: the pull to size on where the load may drive the belt, and the power."""

from beltdata.calc.sheet import ROUNDING, Sheet


def governing_pull_n(sheet: Sheet, loaded_n: float, empty_n: float, *partly_loaded_n: float) -> float:
    """The greatest in size, be it a pull or a braking force."""
    pulls = (loaded_n, empty_n, *partly_loaded_n)
    least, pull = min(pulls), max(map(abs, pulls))
    sheet.put(loaded_pull_n=loaded_n, empty_pull_n=empty_n, braking=least < 0, effective_pull_n=pull)
    if least < 0:
        sheet.warn(f"Downhill the load drives the belt: the drive must brake with {-least:.6g} N.")
    if pull > abs(loaded_n) * ROUNDING:
        worst = "The empty belt" if pull <= abs(empty_n) * ROUNDING else "The belt partly loaded or released"
        sheet.warn(f"{worst} takes more force than the loaded one ({loaded_n:.6g} N), and is sized on.")
    return pull


def put_power(sheet: Sheet, pull_n: float, speed_m_per_s: float, efficiency: float | None) -> None:
    drum_kw = pull_n * speed_m_per_s / 1000
    sheet.put(drum_power_kw=drum_kw)
    if efficiency:
        sheet.put(motor_power_kw=drum_kw / efficiency)
