"""The temperature check that the belts with a printed working range share."""

from beltdata.calc.sheet import Sheet


def check_temperature(sheet: Sheet, temperature_c: float, least_c: float, most_c: float) -> None:
    detail = f"The temperature is {temperature_c:g} °C; the belt works from {least_c:g} to {most_c:g} °C."
    sheet.check("temperature", least_c <= temperature_c <= most_c, detail, "Use another belt.")
