"""Extremultus 2.2, 3.2, 5.1, 6.4 and 8.2: which flat belts are made, and the surroundings that they stand."""

from bisect import bisect_left

from beltdata.calc.sheet import ROUNDING, Breach, Worksheet
from beltdata.errors import InputError
from beltdata.methods.product_range import ROOM_TEMPERATURE_C, check_temperature, working_temperature_c

UNLISTED = "A {} of {:g} mm is beyond this line's table of tolerances (5.1). Ask whether it is made."
# Ours: the catalogue says only that resistance may change far from the standard climate (3.1).
CLIMATE_MARGIN_K = 20


def _list_coatings(sheet: Worksheet, member: str) -> list[str]:
    row = sheet.row("tension_member", "tension_members", {"tension_member": member})
    return sheet.remember((_list_coatings, member), str(row["coatings"]).split(", "))


def check_coating(sheet: Worksheet, member: str, coating: str | None) -> str:
    """Refuse a coating that is not made on this tension member. The default gives way to one that is."""
    made = sheet.found.get((_list_coatings, member)) or _list_coatings(sheet, member)
    if not coating or (coating[0] in made and coating[-1] in made):
        return coating or ""
    if "coating" in sheet.given:
        message = f"coating: {member} is made with {', '.join(made)} only, not as {coating} (2.2)."
        raise InputError(message, field="coating")
    sheet.assumed["coating"] = both_faces = 2 * made[0]
    return both_faces


def check_surroundings(sheet: Worksheet, member: str, coating: str) -> None:
    """Check the temperature and any chemical. `coating` is empty where it is not known."""
    sheet.terms["underside"] = coating[:1] or "unknown"
    temperature_c = working_temperature_c(sheet)
    sheet.recall(_check_line_temperature, temperature_c, member, coating)
    if chemical := sheet.given.get("chemical"):
        _check_chemical(sheet, chemical, member, coating)
        if abs(temperature_c - ROOM_TEMPERATURE_C) > CLIMATE_MARGIN_K:
            sheet.flag(
                "resistance_climate", "Chemical resistance is rated at room temperature: test it (3.1)."
            )


def _check_line_temperature(sheet: Worksheet, temperature_c: float, member: str, coating: str) -> None:
    """A coating that the table does not list takes its line's narrowest range."""
    rows = sheet.rows("temperatures", tension_member=member, coating=coating) if coating else ()
    rows = rows or sheet.rows("temperatures", tension_member=member)
    if coating:
        rows = tuple(sorted(rows, key=lambda row: row["max_temperature_c"] - row["min_temperature_c"])[:1])
    cure = "Use another line, or consult the maker (6.4)."
    check_temperature(sheet, temperature_c, "temperatures", rows, cure, "coating")


def _check_chemical(sheet: Worksheet, chemical: str, member: str, coating: str) -> None:
    """It fails if it attacks either face, or with no coating named, every one that is made."""
    table, ratings = "chemical_resistance", []
    rows = () if chemical == "other" else sheet.rows(table, substance=chemical)
    for letter in (coating or "".join(_list_coatings(sheet, member))).lower():
        column = f"coating_{letter}"
        ratings.append({sheet.take(column, table, row, column) for row in rows if column in row})
    is_attacked = (any if coating else all)(rating == {"not_resistant"} for rating in ratings)
    if is_attacked or all(rating == {"resistant"} for rating in ratings):
        detail = "The coating does not resist {} (3.2)." if is_attacked else "The coating resists {} (3.2)."
        sheet.check("chemical", not is_attacked, detail, "Use another coating.", chemical)
        if is_attacked or all(row["depends_on_composition"] == "no" for row in rows):
            return
    text = "Resistance to the chemical ({}) is partial, varies or is not listed for {}: test it (3.2)."
    sheet.flag("chemical_in_doubt", text, chemical, coating or "some coatings")


def check_width_is_listed(sheet: Worksheet, member: str, width_mm: float) -> None:
    if not sheet.rows("width_tolerances", tension_member=member, width_mm=round(width_mm)):
        sheet.flag("listed_width", UNLISTED, "width", width_mm)


def standard_widths_mm(sheet: Worksheet) -> list[float]:
    """Belts are cut to any width. Keeping to those of the pulley table (8.2) is our convention."""
    widths: list[float] | None = sheet.found.get(standard_widths_mm)
    if widths is None:
        widths = sorted(sheet.table("pulley_widths").choices("belt_width_mm"))
        sheet.found[standard_widths_mm] = widths
    return widths


def round_up_width_mm(sheet: Worksheet, least_mm: float, cure: str) -> float:
    widths = standard_widths_mm(sheet)
    if least_mm / ROUNDING > widths[-1]:
        detail = f"{least_mm:.6g} mm is needed, and the listed widths end at {widths[-1]:g}."
        raise Breach("width", detail, cure=cure)
    return widths[bisect_left(widths, least_mm / ROUNDING)]
