"""Forbo Siegling Extremultus, 11.3: an elastic belt on pulleys with 180° of wrap."""

from beltdata.calc.method import method
from beltdata.calc.sheet import Sheet
from beltdata.forms.elastic_belt import ElasticBelt, ElasticBeltCase
from beltdata.methods.flat_range import check_line_temperature
from beltdata.methods.product_range import working_temperature_c

# How closely a person reads a diagram. The catalogue's own example rounds by half of this.
READING_SHARE = 0.02


@method("extremultus", ElasticBeltCase, ElasticBelt)
def elastic_belt(case: ElasticBeltCase, sheet: Sheet) -> None:
    """An elastic conveying belt with no take-up (Extremultus 11)."""
    if case.support == "rollers":
        friction = sheet.constant("roller_friction", "friction")
    else:
        friction = case.need("friction", "from the belt's data sheet, or support=rollers")
        if friction < (rolling := sheet.bundle.constant(sheet.prefix + "roller_friction")):
            sheet.refer("Your friction of {:g} is used, though even rollers have {:g}.", friction, rolling)
    bending = sheet.constant("elastic_bending_pull_n_per_mm", "bending_pull_n_per_mm")
    pull = case.load_kg * (sheet.constant("gravity_m_per_s2") * friction + case.acceleration_m_per_s2)
    pull += case.return_count * bending * case.width_mm
    sheet.put(effective_pull_n=pull, specific_pull_n_per_mm=pull / case.width_mm)

    sheet.recall(check_line_temperature, working_temperature_c(sheet), "polyurethane_sheet")

    load = sheet.curve("specific_shaft_load_n_per_mm", "elastic_shaft_load", pull / case.width_mm)
    sheet.put(specific_shaft_load_n_per_mm=load.value, shaft_load_n=load.value * case.width_mm)
    stiffness = case.shaft_load_1pct_n_per_mm
    if stiffness is None:
        sheet.refer("The elongation needed is unchecked: give shaft_load_1pct_n_per_mm from the data sheet.")
        if case.elongation_pct is None:
            return
    elongation = sheet.curve(
        "elongation_pct", "elastic_elongation", load.value, shaft_load_1pct_n_per_mm=stiffness
    )

    least, most = sheet.constant("elastic_min_elongation_pct"), sheet.constant("elastic_max_elongation_pct")
    sheet.put(elongation_pct=elongation.value, fitting_elongation_pct=max(elongation.value, least))
    fits = sheet.at_most(
        "elongation", "The elongation", elongation.value, most, " %", "Use a wider or stiffer belt."
    )
    if case.elongation_pct and stiffness:
        what, cure = "The shaft load at your elongation_pct", "The belt would slip: stretch it further."
        needed = load.low * (1 - READING_SHARE)
        sheet.at_least("shaft_load", what, case.elongation_pct * stiffness, needed, " N/mm", cure)
    if fits and elongation.high * load.high > most * load.value:
        sheet.refer(
            "At the edge of the error bands the elongation exceeds {:g} %. A wider belt is safer.", most
        )
    if elongation.value < least:
        sheet.warn(
            "{0:.2f} % would do, but the range is {1:g} to {2:g} % (11.1). Fit the belt at {1:g} %, which "
            "loads the shafts more than shaft_load_n, or use a softer or narrower one.",
            *(elongation.value, least, most),
        )
