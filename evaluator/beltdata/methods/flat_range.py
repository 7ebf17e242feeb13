"""Extremultus 2.2, 6.4 and 8.2: which flat belts are made, and the temperatures that they work at."""

from bisect import bisect_left

from beltdata.calc.sheet import ROUNDING, Gap, Sheet
from beltdata.errors import InputError
from beltdata.methods.product_range import check_temperature


def made_coating(sheet: Sheet, member: str, coating: str) -> str:
    """The coating, which must be made on this tension member. The default gives way to one that is."""
    made = sheet.found.get((made_coating, member))
    if made is None:
        row = sheet.row("tension_member", "tension_members", {"tension_member": member})
        made = sheet.found[made_coating, member] = row["coatings"].split(", ")
    if coating[0] in made and coating[-1] in made:
        return coating
    if "coating" in sheet.given:
        message = f"coating: {member} is made with {', '.join(made)} only, not as {coating} (2.2)."
        raise InputError(message, field="coating")
    sheet.assumed["coating"] = both_faces = str(2 * made[0])
    return both_faces


def check_line_temperature(sheet: Sheet, temperature_c: float, member: str, coating: str = "") -> None:
    """A coating that the table does not list takes its line's narrowest range."""
    rows = sheet.rows("temperatures", tension_member=member, coating=coating) if coating else ()
    rows = rows or sheet.rows("temperatures", tension_member=member)
    if coating:
        rows = tuple(sorted(rows, key=lambda row: row["max_temperature_c"] - row["min_temperature_c"])[:1])
    cure = "Use another line, or consult the maker (6.4)."
    check_temperature(
        sheet, temperature_c, "temperatures", rows, cure, "min_temperature_c from the data sheet"
    )


def standard_widths_mm(sheet: Sheet) -> list[float]:
    """Belts are cut to any width. Keeping to those of the pulley table (8.2) is our convention."""
    widths: list[float] | None = sheet.found.get(standard_widths_mm)
    if widths is None:
        widths = sorted(sheet.table("pulley_widths").choices("belt_width_mm"))
        sheet.found[standard_widths_mm] = widths
    return widths


def standard_width_mm(sheet: Sheet, least_mm: float, cure: str) -> float:
    widths = standard_widths_mm(sheet)
    if least_mm / ROUNDING > widths[-1]:
        raise Gap(
            "width", f"{least_mm:.6g} mm is needed, and the listed widths end at {widths[-1]:g}. {cure}"
        )
    return widths[bisect_left(widths, least_mm / ROUNDING)]
