"""Limits that differ from product to product, where the inputs may leave several products open."""

from collections.abc import Sequence

from beltdata.calc.sheet import Gap, Worksheet
from beltdata.reader.rows import Row

ROOM_TEMPERATURE_C = 20.0


def read_bounds(
    sheet: Worksheet, name: str, table: str, rows: Sequence[Row], column: str
) -> tuple[float, float]:
    """The least and the greatest of a column, or twice the user's own `name`."""
    if name in sheet.given:
        own = sheet.held(name, table, rows, column)
        return own, own
    if not rows:
        raise Gap(name, f"{sheet.prefix}{table} has no row for this belt. Give {name}.")
    if len(rows) == 1:
        only = sheet.take(name, table, rows[0], column)
        return only, only
    ordered = sheet.ranked(rows, column)
    if len(ordered) < len(rows):  # taking a cell that holds no number says why
        ordered = [row for row in rows if row not in ordered]
    return (
        sheet.take(f"least_{name}", table, ordered[0], column, name),
        sheet.take(f"greatest_{name}", table, ordered[-1], column, name),
    )


def working_temperature_c(sheet: Worksheet) -> float:
    sheet.assumed["temperature_c"] = ROOM_TEMPERATURE_C
    return float(sheet.given.get("temperature_c", ROOM_TEMPERATURE_C))


def check_temperature(
    sheet: Worksheet, temperature_c: float, table: str, rows: Sequence[Row], cure: str, settled_by: str
) -> None:
    """Check the temperature. It fails outside every row's range, and is to be reviewed outside some."""
    coldest, least = read_bounds(sheet, "min_temperature_c", table, rows, "min_temperature_c")
    most, hottest = read_bounds(sheet, "max_temperature_c", table, rows, "max_temperature_c")
    detail = "The temperature is {:g} °C; the belt works from {:g} to {:g} °C."
    is_within = coldest <= temperature_c <= hottest
    sheet.check("temperature", is_within, detail, cure, temperature_c, coldest, hottest)
    if is_within and not least <= temperature_c <= most:
        text = "The temperature is unchecked: only some of these belts work at {:g} °C. Give {}."
        sheet.flag("temperature", text, temperature_c, settled_by)
