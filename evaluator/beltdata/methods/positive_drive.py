"""Ammeraal Beltech Soliflex PRO, 7: a positively driven belt, and the load that it may carry."""

from math import isclose

from beltdata.calc.method import method
from beltdata.calc.sheet import Gap, Worksheet
from beltdata.errors import InputError
from beltdata.forms.positive_drive import PositiveDrive, PositiveDriveCase, Section
from beltdata.methods.positive_layout import check_layout
from beltdata.methods.positive_parts import choose_parts
from beltdata.methods.positive_pull import compute_pull_n
from beltdata.methods.pulls import put_power
from beltdata.reader.rows import Row

# Ours: the share of the allowable load that counts as full load, at which 8.1 asks for four rows of teeth.
FULL_LOAD_SHARE = 0.9


@method("soliflex", PositiveDriveCase, PositiveDrive)
def positive_drive(case: PositiveDriveCase, sheet: Worksheet) -> None:
    """A toothed homogeneous conveyor belt on sprockets (Soliflex PRO)."""
    sections, belts = _list_sections(case, sheet), _select_belts(case, sheet)
    with sheet.essential():
        # Every TPE belt is smooth.
        if case.belt_surface is None and sheet.terms["material"] == "TPE":
            sheet.assumed["belt_surface"] = "smooth_tpe"
        pull = compute_pull_n(case, sections, sheet)
        put_power(sheet, pull, case.belt_speed_m_per_s, case.efficiency)
        _check_load(case, sheet, pull)
    has_cleats = check_layout(case, sheet, sections)
    choose_parts(case, sheet, belts, sum(section.length_m for section in sections), has_cleats)


def _list_sections(case: PositiveDriveCase, sheet: Worksheet) -> tuple[Section, ...]:
    if case.layout == "horizontal" and case.incline_deg:
        message = "incline_deg: a horizontal conveyor has no slope. Give layout=inclined."
        raise InputError(message, field="incline_deg")
    if case.sections is None:
        if case.layout in ("inclined", "swan_neck") and "incline_deg" not in sheet.given:
            sheet.refer("The layout is {}, but it is taken as level: give incline_deg.", case.layout)
        if case.layout == "swan_neck":
            sheet.warn(
                "The whole length is taken at incline_deg. Give sections to sum the swan-neck's parts."
            )
        return (Section(case.need("conveyor_length_m", "or, for a swan-neck, sections"), case.incline_deg),)
    case.only_for("layout", "swan_neck", "sections")
    total_m = sum(section.length_m for section in case.sections)
    if case.incline_deg or not isclose(case.conveyor_length_m or total_m, total_m):
        message = "sections hold the lengths and slopes. Remove conveyor_length_m and incline_deg."
        raise InputError(message, field="sections")
    return tuple(case.sections)


def _select_belts(case: PositiveDriveCase, sheet: Worksheet) -> tuple[Row, ...]:
    """The belts of the range that the inputs leave open. All are of one series."""
    rows = (
        sheet.rows("belts", belt=case.belt) if case.belt else sheet.rows("belts", series=case.series or "pro")
    )
    if not rows:
        raise Gap("belt", "The bundle lists no belt of the series pro. Give belt or series.")
    sheet.assumed["series"] = series = rows[0]["series"]
    if case.series not in (None, series):
        raise InputError(
            f"series: the belt {case.belt} is of the series {series}. Remove series.", field="series"
        )
    if case.belt_surface:
        material = case.belt_surface.rpartition("_")[2].upper()
        criteria = {"belt": case.belt} if case.belt else {"series": series}
        if not (rows := sheet.rows("belts", material=material, **criteria)):
            message = f"belt_surface: {case.belt or series} is not made with {case.belt_surface}."
            raise InputError(message, field="belt_surface")
    sheet.terms["material"] = rows[0]["material"] if case.belt or case.belt_surface else "TPE or TPU"
    return rows


def _check_load(case: PositiveDriveCase, sheet: Worksheet, pull: float) -> None:
    service = _find_service_factor(case, sheet)
    name = "load_factor_oversized" if case.oversized_sprocket else "load_factor_standard"
    sheet.terms["load_factor"] = load_factor = sheet.constant(name)
    per_stiffness = load_factor * case.width_mm * service
    sheet.put(min_stiffness_1pct_n_per_mm=pull / per_stiffness)
    if case.stiffness_1pct_n_per_mm is None:
        sheet.flag("load", "The belt's load is unchecked: give stiffness_1pct_n_per_mm from the data sheet.")
        return
    sheet.results["allowable_pull_n"] = allowable = per_stiffness * case.stiffness_1pct_n_per_mm
    if case.oversized_sprocket:
        sheet.terms["standard_pull_n"] = allowable / load_factor * sheet.constant("load_factor_standard")
    detail = "The belt's load is {:.6g} N; it must stay below {:.6g} N."
    cure = "Use a wider or stiffer belt, or oversized sprockets."
    sheet.check("load", pull < allowable, detail, cure, pull, allowable)
    is_full = FULL_LOAD_SHARE * allowable < pull < allowable
    if is_full and case.tooth_rows == 2 and sheet.rows("quattro_counts", width_mm=case.width_mm):
        sheet.flag(
            "quattro", "At full load so wide a belt should have four rows of teeth: give tooth_rows=4."
        )


def _find_service_factor(case: PositiveDriveCase, sheet: Worksheet) -> float:
    fastest, hours = sheet.constant("max_speed_m_per_s"), case.hours_per_day
    is_beyond = case.dirty or case.belt_speed_m_per_s > fastest
    if case.service_factor is None:
        if is_beyond:
            scope = f"The service factors cover only clean surroundings and speeds up to {fastest:g} m/s."
            raise Gap("service_factor", f"{scope} Consult the maker, and give service_factor.")
        case.need("hours_per_day", "or service_factor")
        if case.belt_speed_m_per_s == fastest:
            sheet.warn(
                "The service factor is for speeds below {:g} m/s, and is taken at that speed too.", fastest
            )
    parting = sheet.constant("long_use_hours_per_day")
    use = {"daily_use": "short" if hours and hours < parting else "long"}
    if hours == parting:
        sheet.warn(
            "Exactly {:g} hours a day is in neither row of the service factors. The lower is taken.", hours
        )
    # The footnote puts any conveyor with back-flex rollers in the swan-neck's column.
    bends_back = case.omega_drive or case.backflex_diameter_mm or case.drive_position == "return"
    layout = "swan_neck" if bends_back else case.layout
    name = "service_factor"
    factor = float(sheet.put_cell(name, name, name, layout=layout, **use))
    if is_beyond and factor >= (clean := sheet.greatest(name, name, layout=layout, **use)):
        text = "Your service_factor of {:g} allows nothing for dirt or speed: {:g} is for a clean, slow belt."
        sheet.flag("service_factor", text, factor, clean)
    return factor
