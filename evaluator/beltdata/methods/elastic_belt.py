"""Forbo Siegling Extremultus, 11.3: an elastic belt on pulleys with 180° of wrap."""

from beltdata.calc.method import method
from beltdata.calc.sheet import Breach, Gap, Worksheet
from beltdata.forms.elastic_belt import ElasticBelt, ElasticBeltCase
from beltdata.methods.flat_range import check_coating, check_surroundings, check_width_is_listed

# How closely a person reads a diagram. The catalogue's own example rounds by half of this.
READING_SHARE = 0.02
_MEMBER, _WIDER = "polyurethane_sheet", "Use a wider or stiffer belt."


@method("extremultus", ElasticBeltCase, ElasticBelt)
def elastic_belt(case: ElasticBeltCase, sheet: Worksheet) -> None:
    """An elastic conveying belt with no take-up (Extremultus 11)."""
    if case.support == "rollers":
        friction = sheet.constant("roller_friction", "friction")
    else:
        friction = case.need("friction", "from the belt's data sheet, or support=rollers")
    bending = sheet.constant("elastic_bending_pull_n_per_mm", "bending_pull_n_per_mm")
    pull = case.load_kg * (sheet.constant("gravity_m_per_s2") * friction + case.acceleration_m_per_s2)
    pull += case.return_count * bending * case.width_mm
    sheet.put(effective_pull_n=pull, specific_pull_n_per_mm=pull / case.width_mm)

    check_surroundings(sheet, _MEMBER, check_coating(sheet, _MEMBER, case.coating))
    check_width_is_listed(sheet, _MEMBER, case.width_mm)

    load = sheet.curve("specific_shaft_load_n_per_mm", "elastic_shaft_load", pull / case.width_mm)
    sheet.put(specific_shaft_load_n_per_mm=load.value, shaft_load_n=load.value * case.width_mm)
    stiffness = case.shaft_load_1pct_n_per_mm
    if stiffness is None:
        text = "The elongation and the shaft load are unchecked: give shaft_load_1pct_n_per_mm."
        sheet.flag("elastic_elongation", text)
        if case.elongation_pct is None:
            return
    least, most = sheet.constant("elastic_min_elongation_pct"), sheet.constant("elastic_max_elongation_pct")
    try:
        diagram = "elastic_elongation", load.value
        elongation = sheet.curve("elongation_pct", *diagram, shaft_load_1pct_n_per_mm=stiffness)
    except Gap:
        if stiffness and load.value > most * stiffness:  # beyond the diagram, and far beyond the limit
            raise Breach("elongation", f"The elongation would be over {most:g} %.", cure=_WIDER) from None
        raise
    fitted = max(elongation.value, least)
    sheet.put(elongation_pct=elongation.value, fitting_elongation_pct=fitted)
    if stiffness and (case.elongation_pct or fitted > elongation.value):
        formula = "fitting_elongation_pct * shaft_load_1pct_n_per_mm * width_mm"
        sheet.work("shaft_load_n", fitted * stiffness * case.width_mm, formula)
    fits = sheet.at_most("elongation", "The elongation", fitted, most, " %", _WIDER)
    if case.elongation_pct and stiffness:
        what, cure = "The shaft load at your elongation_pct", "The belt would slip: stretch it further."
        sheet.at_least("shaft_load", what, fitted * stiffness, load.low * (1 - READING_SHARE), " N/mm", cure)
    if fits and elongation.high * load.high > most * load.value:
        text = "At the edge of the error bands the elongation exceeds {:g} %. A wider belt is safer."
        sheet.flag("elastic_elongation", text, most)
    if case.elongation_pct and stiffness and load.high < case.elongation_pct * stiffness < least * stiffness:
        sheet.flag("elastic_elongation", "Your elongation_pct is below the range, so {:g} % is taken.", least)
    elif fitted > elongation.value:
        text = (
            "{0:.2f} % would carry the pull. The range is {1:g} to {2:g} %, so the belt is fitted at {1:g} %."
        )
        sheet.warn(text, elongation.value, least, most)
