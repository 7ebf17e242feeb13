"""Soliflex PRO, 3, 4 and 8: width, length and temperature."""

from math import pi

from beltdata.calc.sheet import Worksheet
from beltdata.forms.positive_drive import PositiveDriveCase
from beltdata.methods.geometry import whole_pitches
from beltdata.methods.positive_shafts import fit_out_shafts
from beltdata.methods.positive_sprockets import choose_sprocket
from beltdata.methods.product_range import check_temperature, working_temperature_c
from beltdata.reader.rows import Row


def choose_parts(
    case: PositiveDriveCase,
    sheet: Worksheet,
    belts: tuple[Row, ...],
    conveyor_length_m: float,
    has_cleats: bool,
) -> None:
    series = belts[0]["series"]
    if has_cleats and case.width_mm > sheet.constant("unsupported_cleat_width_mm"):
        sheet.terms["needs_cleat_gap"] = True
    else:
        sheet.unused("only wide cleats need a gap", "cleat_gap_mm")
    sheet.recall(fit_out_shafts, series, case.width_mm, case.tooth_rows, case.tooth_row_spacing_mm)
    sheet.put(return_support_spacing_m=sheet.constant("return_support_spacing_m"))
    choose_sprocket(case, sheet, belts, has_cleats)
    _compute_length(case, sheet, series, conveyor_length_m)
    _check_temperatures(case, sheet, belts, working_temperature_c(sheet))


def _compute_length(case: PositiveDriveCase, sheet: Worksheet, series: str, conveyor_length_m: float) -> None:
    path_mm, diameter = case.measured_length_mm, sheet.results.get("sprocket_diameter_mm")
    plain_mm = 2000 * conveyor_length_m + pi * (diameter or 0)
    if diameter and 1000 * conveyor_length_m <= diameter:
        sheet.refer("Sprockets of {:g} mm overlap on so short a conveyor. Confirm its length.", diameter)
    if path_mm:
        sheet.formulas["belt_pitches"] = "ceil(measured_length_mm / pitch_mm)"
        # A swan-neck's return run may cut its corners, and a tail roller may be half the sprocket's size.
        if path_mm < (plain_mm / 2 if case.layout == "swan_neck" else plain_mm - pi * (diameter or 0) / 4):
            sheet.refer("measured_length_mm is too short for a conveyor of {:g} m.", conveyor_length_m)
    elif diameter and (case.omega_drive or case.layout == "swan_neck"):
        sheet.warn("The length of a swan-neck or omega belt depends on its rollers: give measured_length_mm.")
    elif diameter:
        path_mm = plain_mm
    sheet.terms["pitch_mm"] = pitch = sheet.constant(f"pitch_{series}_mm")
    if path_mm:
        count = whole_pitches(path_mm, pitch)
        sheet.put(belt_pitches=count, length_mm=count * pitch)


def _check_temperatures(
    case: PositiveDriveCase, sheet: Worksheet, belts: tuple[Row, ...], temperature: float
) -> None:
    check_temperature(sheet, temperature, "belts", belts, "Use another belt.", "belt")
    name, start = "expansion_mm_per_m_per_k", case.fitting_temperature_c
    if start is None and "temperature_c" not in sheet.given:
        sheet.unused("it needs temperature_c", name)
        return
    if start is None:
        sheet.assumed["fitting_temperature_c"] = start = sheet.constant("ambient_temperature_c")
    materials = sorted({row["material"] for row in belts})
    sheet.terms[name] = factor = max(
        sheet.cell(name, "thermal_expansion", name, material=each) for each in materials
    )
    sheet.results["thermal_expansion_mm_per_m"] = per_metre = factor * (temperature - start)
    if -per_metre / 10 > sheet.results["max_pretension_pct"]:
        text = "The cold shrinks the belt by {:.2g} %, above any pretension (4.9.1). Fit it slack, or cold."
        sheet.flag("thermal_expansion", text, -per_metre / 10)
    hottest, room = sheet.constant("precaution_temperature_c"), sheet.constant("ambient_temperature_c")
    if temperature - start >= hottest - room and temperature < hottest:
        sheet.flag("thermal_expansion", "Fitted so cold, the belt outgrows its sprockets' pitch (4.9.1).")
    if "length_mm" in sheet.results:
        sheet.put(thermal_expansion_mm=per_metre * sheet.results["length_mm"] / 1000)
