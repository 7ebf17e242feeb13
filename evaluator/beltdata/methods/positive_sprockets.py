"""Soliflex PRO, 8.1 and 8.2: the sprocket, and the cleats and side walls that must go round it."""

from math import isclose

from beltdata.calc.sheet import Gap, Worksheet
from beltdata.forms.positive_drive import PositiveDriveCase
from beltdata.methods.product_range import read_bounds
from beltdata.reader.grades import State
from beltdata.reader.rows import Row

_LARGER = "Use a larger one, or a thinner belt."
_CLEATS = ("max_cleat_thickness_mm", "ropanyl_cleat", "amtel_cleat")
_DIAMETER = "sprocket_diameter_mm"
# Listed sprockets differ by 7 % or more, so a diameter this near to one is that one.
SAME_SPROCKET_SHARE = 0.02


def choose_sprocket(
    case: PositiveDriveCase, sheet: Worksheet, belts: tuple[Row, ...], has_cleats: bool
) -> None:
    series = belts[0]["series"]
    _check_backflex(case, sheet, belts)
    teeth = _choose_teeth(case, sheet, belts, has_cleats)
    with sheet.reviewed("listed_sprocket"):
        _find_diameter(case, sheet, belts, teeth)
        if case.omega_drive and case.backflex_diameter_mm:
            sheet.put(omega_clear_distance_mm=sheet.results[_DIAMETER] + case.backflex_diameter_mm)
    if not has_cleats:
        sheet.unused("the belt has no cleats", "max_cleat_thickness_mm")
    if not case.side_wall_height_mm:
        sheet.unused("it needs side_wall_height_mm", "max_side_wall_height_mm")
    if teeth:
        _check_accessories(case, sheet, series, teeth, has_cleats)
    elif case.cleat_thickness_mm or case.side_wall_height_mm:
        case.need("sprocket_teeth", "or a listed sprocket_diameter_mm, to check cleats and side walls")


def _check_least(
    sheet: Worksheet, check: str, what: str, value: float, bounds: tuple[float, float], unit: str
) -> None:
    """Check a least size. It fails if it suits no belt left open, and is for review if it suits only some."""
    if sheet.at_least(check, what, value, bounds[0], unit, _LARGER) and value < bounds[1]:
        sheet.flag(check, "{} is unchecked: some belts need {:g}{}. Give belt.", what, bounds[1], unit)


def _check_backflex(case: PositiveDriveCase, sheet: Worksheet, belts: tuple[Row, ...]) -> None:
    if case.belt or case.backflex_diameter_mm:
        bounds = read_bounds(sheet, "min_backflex_mm", "belts", belts, "min_backflex_mm")
        if case.belt:
            sheet.put(min_backflex_mm=bounds[0])
        if case.backflex_diameter_mm:
            _check_least(sheet, "backflex", "The back-flex pulley", case.backflex_diameter_mm, bounds, " mm")
    if case.omega_drive and case.backflex_diameter_mm is None:
        sheet.flag("backflex", "An omega drive's pulleys are unchecked: give backflex_diameter_mm (5.5).")


def _choose_teeth(
    case: PositiveDriveCase, sheet: Worksheet, belts: tuple[Row, ...], has_cleats: bool
) -> int | None:
    name, teeth = "min_sprocket_teeth", case.sprocket_teeth
    if teeth is None and (own_mm := case.sprocket_diameter_mm):
        listed = sheet.rows("sprockets", series=belts[0]["series"])
        same = (row for row in listed if isclose(row["diameter_mm"], own_mm, rel_tol=SAME_SPROCKET_SHARE))
        teeth = next((row["teeth"] for row in same), None)
        if not teeth:
            sheet.flag(
                "listed_sprocket", "No sprocket of {:g} mm is listed: consult the maker (8.2).", own_mm
            )
            return None
    column = "min_omega_teeth" if case.omega_drive else name
    # Side walls (8.2) and the load factor of oversized sprockets (7.1) need more than the belt's least.
    needs_more = (case.side_wall_height_mm or case.oversized_sprocket) and not case.omega_drive
    if needs_more and not case.min_sprocket_teeth:
        least, most = read_bounds(sheet, "plain_belt_teeth", "belts", belts, column)
        bounds, sheet.formulas[name] = (least + 1, most + 1), "plain_belt_teeth + 1"
    else:
        bounds = read_bounds(sheet, name, "belts", belts, column)
        if needs_more:
            sheet.hold(name, (fewest := min(row[name] for row in belts) + 1), fewest)
    if case.belt or case.min_sprocket_teeth:
        sheet.put(min_sprocket_teeth=bounds[0])
    teeth = teeth or _find_smallest(case, sheet, belts[0]["series"], int(bounds[1]), has_cleats)
    sheet.put(sprocket_teeth=teeth)
    _check_least(sheet, "sprocket", "The sprocket", teeth, bounds, " teeth")
    return teeth


def _find_smallest(
    case: PositiveDriveCase, sheet: Worksheet, series: str, fewest: int, has_cleats: bool
) -> int:
    """The smallest listed sprocket that the side walls and cleats go round."""
    if not (case.side_wall_height_mm or has_cleats or case.oversized_sprocket):
        return fewest
    for row in sorted(sheet.rows("sprockets", series=series), key=lambda row: row["teeth"]):
        if row["teeth"] >= fewest:
            trial = sheet.trial()
            trial.put(sprocket_diameter_mm=row["diameter_mm"])
            _check_accessories(case, trial, series, row["teeth"], has_cleats)
            if trial.ok:
                return int(row["teeth"])
    return fewest


def _find_diameter(
    case: PositiveDriveCase, sheet: Worksheet, belts: tuple[Row, ...], teeth: int | None
) -> None:
    drive = "omega" if case.omega_drive else "sprocket"
    if own_mm := sheet.own(_DIAMETER):
        sheet.put(sprocket_diameter_mm=own_mm)
        bounds = read_bounds(sheet, "min_sprocket_diameter_mm", "belts", belts, f"min_{drive}_mm")
        _check_least(sheet, "sprocket_diameter", "The sprocket's diameter", own_mm, bounds, " mm")
    if not teeth:
        return
    # The belts' own table has an omega sprocket that the table of sprockets lacks.
    series = belts[0]["series"]
    table, column, rows = "sprockets", "diameter_mm", sheet.rows("sprockets", series=series, teeth=teeth)
    if not rows:
        table, column = "belts", "min_omega_mm"
        rows = sheet.rows(table, series=series, min_omega_teeth=teeth)
    if not rows:
        raise Gap(_DIAMETER, f"No {series} sprocket with {teeth} teeth is listed: consult the maker (8.2).")
    if own_mm is None:
        sheet.results[_DIAMETER] = sheet.take(_DIAMETER, table, rows[0], column)
    elif not isclose(own_mm, rows[0][column], rel_tol=SAME_SPROCKET_SHARE):
        text = "Your sprocket_diameter_mm of {:g} is used, but one of {} teeth is {:g} mm. Confirm both."
        sheet.refer(text, own_mm, teeth, rows[0][column])


def _check_accessories(
    case: PositiveDriveCase, sheet: Worksheet, series: str, teeth: int, has_cleats: bool
) -> None:
    if has_cleats:
        with sheet.essential():
            _check_cleats(case, sheet, series, teeth)
    if case.side_wall_height_mm:
        with sheet.essential():
            _check_side_walls(sheet, series, teeth, case.side_wall_height_mm)


def _check_cleats(case: PositiveDriveCase, sheet: Worksheet, series: str, teeth: int) -> None:
    for row in sheet.rows("cleats", series=series, teeth=teeth):
        for column in _CLEATS[bool(case.max_cleat_thickness_mm) :]:
            if row[column] and not isinstance(row[column], State):
                sheet.results[column] = sheet.take(column, "cleats", row, column)
        if all(row[column] is State.NOT_AVAILABLE for column in _CLEATS):
            sheet.check("cleats", False, "No cleat goes round {} teeth.", "Use a larger sprocket.", teeth)
    if not (case.cleat_thickness_mm or case.max_cleat_thickness_mm):
        return
    most = sheet.put_cell(_CLEATS[0], "cleats", _CLEATS[0], series=series, teeth=teeth)
    if thickness_mm := case.cleat_thickness_mm:
        sheet.at_most("cleat_thickness", "The cleat", thickness_mm, most, " mm", "Use a larger sprocket.")


def _check_side_walls(sheet: Worksheet, series: str, teeth: int, height_mm: float) -> None:
    cure = "Use a larger sprocket or a lower wall."
    most = sheet.put_cell(
        "max_side_wall_height_mm", "side_walls", "max_height_mm", series=series, teeth=teeth
    )
    sheet.at_most("side_wall", "The side wall", height_mm, most, " mm", cure)
    if (diameter := sheet.results.get(_DIAMETER)) is None:
        raise Gap("side_wall_sprocket", f"To check the side wall against the sprocket, give {_DIAMETER}.")
    least = sheet.constant("side_wall_diameter_ratio") * height_mm
    detail = "The sprocket is {:g} mm; this side wall needs more than {:g} mm."
    sheet.check("side_wall_sprocket", diameter > least, detail, cure, diameter, least)
