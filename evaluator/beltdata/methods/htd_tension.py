"""The tensioning sheet for 3M, 5M, 8M and 14M belts."""

from beltdata.calc.method import method
from beltdata.calc.sheet import Worksheet
from beltdata.forms.htd_tension import HtdTension, HtdTensionCase
from beltdata.methods.geometry import belt_speed_m_per_s, open_belt, pull_n


@method("htd", HtdTensionCase, HtdTension)
def htd_tension(case: HtdTensionCase, sheet: Worksheet) -> None:
    """The deflection that shows an HTD belt to be rightly tensioned."""
    span = open_belt(case.driver_diameter_mm, case.driven_diameter_mm, case.centre_distance_mm).free_span_mm
    pull = pull_n(case.power_kw, belt_speed_m_per_s(case.driver_diameter_mm, case.driver_speed_rpm))
    sheet.put(free_span_mm=span, effective_pull_n=pull)
    with sheet.advisory():
        _find_test_force(case, sheet)

    reading = sheet.curve("chart_reading", "deflection", pull, pitch=case.pitch).value
    deflection = reading * span / 1000
    sheet.put(chart_reading=reading, deflection_mm=deflection)

    if (measured := case.measured_deflection_mm) is None:
        sheet.unused("it needs measured_deflection_mm", "deflection_tolerance_pct")
        return
    margin = deflection * sheet.constant("deflection_tolerance_pct", "deflection_tolerance_pct") / 100
    ok, is_tight = abs(measured - deflection) <= margin, measured < deflection
    sheet.put(verdict="correct" if ok else "too_tight" if is_tight else "too_slack")
    detail = "The deflection is {:g} mm; {:.4g} ± {:.2g} mm is right."
    cure = "The belt is too tight: slacken it." if is_tight else "The belt is too slack: tighten it."
    sheet.check("deflection", ok, detail, cure, measured, deflection, margin)


def _find_test_force(case: HtdTensionCase, sheet: Worksheet) -> None:
    name = "test_force_n"
    if own := sheet.own(name):
        sheet.put(test_force_n=own)
    if case.width_mm is None:
        return
    row = sheet.row(name, "test_force", {"pitch": case.pitch})
    if own is None:
        per_width = sheet.take("test_force_n_per_mm", "test_force", row, "force_n_per_mm", name)
        sheet.work(name, per_width * case.width_mm, "test_force_n_per_mm * width_mm")
    elif isinstance(per_width := row["force_n_per_mm"], float):
        sheet.hold(name, per_width * case.width_mm, per_width * case.width_mm)
    else:
        sheet.unused("the bundle has no test force to hold test_force_n against", "width_mm")
