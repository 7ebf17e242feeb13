"""Forbo Siegling Extremultus, 11.3: an elastic belt on pulleys with 180° of wrap."""

from beltdata.calc.method import method
from beltdata.calc.sheet import Sheet
from beltdata.forms.elastic_belt import ElasticBelt, ElasticBeltCase


@method("extremultus", ElasticBeltCase, ElasticBelt)
def elastic_belt(case: ElasticBeltCase, sheet: Sheet) -> None:
    """An elastic conveying belt with no take-up (Extremultus 11)."""
    if case.support == "rollers":
        friction = sheet.constant("roller_friction", "friction")
    else:
        friction = case.need("friction", "from the belt's data sheet, or support=rollers")
    bending = sheet.constant("elastic_bending_pull_n_per_mm", "bending_pull_n_per_mm")
    pull = case.load_kg * (sheet.constant("gravity_m_per_s2") * friction + case.acceleration_m_per_s2)
    pull += case.return_count * bending * case.width_mm
    sheet.put(effective_pull_n=pull, specific_pull_n_per_mm=pull / case.width_mm)

    load = sheet.curve("specific_shaft_load_n_per_mm", "elastic_shaft_load", pull / case.width_mm)
    sheet.put(specific_shaft_load_n_per_mm=load.value, shaft_load_n=load.value * case.width_mm)
    stiffness = case.shaft_load_1pct_n_per_mm
    if stiffness is None and case.elongation_pct is None:
        sheet.warn("The elongation is unchecked: give shaft_load_1pct_n_per_mm from the data sheet.")
        return
    elongation = sheet.curve(
        "elongation_pct", "elastic_elongation", load.value, shaft_load_1pct_n_per_mm=stiffness
    )

    least, most = sheet.constant("elastic_min_elongation_pct"), sheet.constant("elastic_max_elongation_pct")
    sheet.put(elongation_pct=elongation.value, fitting_elongation_pct=max(elongation.value, least))
    fits = sheet.at_most(
        "elongation", "The elongation", elongation.value, most, " %", "Use a wider or stiffer belt."
    )
    if fits and elongation.high * load.high > most * load.value and case.elongation_pct is None:
        sheet.warn(
            f"At the edge of the error bands the elongation exceeds {most:g} %. A wider belt is safer."
        )
    if elongation.value < least:
        sheet.warn(
            f"{elongation.value:.2f} % would do, but the range is {least:g} to {most:g} % (11.1). "
            "Fit the belt at "
            f"{least:g} %, which loads the shafts more than shaft_load_n, or use a softer or narrower one."
        )
