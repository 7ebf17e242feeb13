"""What the conveyors share: the pull to size on where the load may drive the belt, and the power."""

from beltdata.calc.sheet import Sheet


def governing_pull_n(sheet: Sheet, loaded_n: float, empty_n: float) -> float:
    pull = max(abs(loaded_n), abs(empty_n))
    sheet.put(loaded_pull_n=loaded_n, empty_pull_n=empty_n, braking=loaded_n < 0, effective_pull_n=pull)
    if loaded_n < 0:
        sheet.warn(f"Downhill the load drives the belt: the drive must brake with {-loaded_n:.6g} N.")
    if abs(empty_n) > abs(loaded_n):
        sheet.warn(f"The empty belt takes more pull than the loaded one ({loaded_n:.6g} N), and is sized on.")
    return pull


def put_power(sheet: Sheet, pull_n: float, speed_m_per_s: float, efficiency: float | None) -> None:
    drum_kw = pull_n * speed_m_per_s / 1000
    sheet.put(drum_power_kw=drum_kw)
    if efficiency:
        sheet.put(motor_power_kw=drum_kw / efficiency)
