"""SIT Eagle Pd: the choice of pitch, by the catalogue's selection charts or by trying each."""

from collections.abc import Callable, Mapping

from beltdata.calc.result import format_sentence
from beltdata.calc.sheet import Gap, Worksheet
from beltdata.errors import InputError
from beltdata.forms.timing_belt import TimingBeltCase
from beltdata.reader.grades import Grade
from beltdata.reader.spline import Member
from beltdata.text.quantities import number_part
from beltdata.text.spelling import suggest

Sizing = Callable[[Worksheet, float], None]


def size_on_a_pitch(case: TimingBeltCase, sheet: Worksheet, size: Sizing) -> None:
    pitches = _list_pitches_mm(case, sheet)
    if len(pitches) == 1:
        size(sheet, pitches[0])
        advice = sheet.trial()
        if _warn_if_off_chart(sheet, _read_chart_mm(case, advice, sheet.results), pitches[0]):
            sheet.used |= advice.used
        return
    trials, refusal = {}, None
    for pitch in pitches:
        trial = sheet.trial()
        try:
            size(trial, pitch)
        except Gap as gap:
            trial.fail(gap)
        except InputError as error:  # the pulleys of a coarse pitch may overlap
            refusal = error
            continue
        trials[pitch] = trial
    if not trials:
        raise refusal or InputError("The bundle lists no pitch.", field="pitch_mm")
    _adopt_the_best(case, sheet, trials)


def _list_pitches_mm(case: TimingBeltCase, sheet: Worksheet) -> list[float]:
    table = sheet.table("tension")
    pitches = [case.pitch_mm] if case.pitch_mm else table.choices("pitch_mm")
    if case.width_mm is None:
        return pitches
    if made := [pitch for pitch in pitches if sheet.rows("tension", pitch_mm=pitch, width_mm=case.width_mm)]:
        return made
    cause = f"{case.width_mm:g} is not a standard width."
    if case.pitch_mm and case.allowable_tension_n:
        sheet.uncovered("allowable_tension_n", cause)
        return pitches
    widths = sorted(row["width_mm"] for row in table.rows if row["pitch_mm"] in pitches)
    raise InputError(f"width_mm: {cause} {suggest(None, widths)}", field="width_mm")


def _adopt_the_best(case: TimingBeltCase, sheet: Worksheet, trials: dict[float, Worksheet]) -> None:
    """Of the pitches that pass, take the one with least to review, then the chart's, then the narrowest."""
    widths, ranks = {}, []
    for pitch, trial in trials.items():
        if trial.ok:
            charted = _read_chart_mm(case, trial, trial.results)
            widths[pitch] = trial.results["width_mm"]
            ranks.append((len(trial.review), pitch not in charted, widths[pitch], pitch, charted))
    sheet.put(passing_pitches_mm=tuple(widths), passing_widths_mm=tuple(widths.values()))
    if ranks:
        *_, chosen, charted = min(ranks)
        sheet.adopt(trials[chosen])
        _warn_if_off_chart(sheet, charted, chosen)
        return
    failures = {pitch: [check for check in trial.checks if not check[1]] for pitch, trial in trials.items()}
    nearest = min(trials, key=lambda pitch: (len(failures[pitch]), pitch))
    sheet.adopt(trials[nearest])
    for pitch in sorted(trials.keys() - {nearest}):
        _, _, detail, cure = failures[pitch][0]
        sheet.warn("The {:g} mm pitch fails too. {}", pitch, f"{format_sentence(detail)} {cure}".strip())


def _warn_if_off_chart(sheet: Worksheet, charted_mm: list[float], pitch: float) -> bool:
    """Warn, and return True, if the selection chart gives another pitch. It only advises."""
    if not charted_mm or pitch in charted_mm:
        return False
    sheet.warn("The selection chart gives a pitch of {:g} mm, not {:g}.", charted_mm[0], pitch)
    return True


def _read_chart_mm(case: TimingBeltCase, sheet: Worksheet, results: Mapping[str, float]) -> list[float]:
    """The pitches that the chart gives, on both sides of a near border. Empty if it is missing."""
    if case.load_kg is None:
        chart, x, y = "pitch_by_power", results["driver_speed_rpm"], results["power_kw"]
    else:
        chart, x, y = "pitch_by_mass", case.acceleration_m_per_s2, case.load_kg
    has_zones, lines = sheet.found.get((_load_chart, chart)) or _load_chart(sheet, chart)
    if has_zones:
        with sheet.advisory():
            found = sheet.zones("charted_pitch_mm", chart, x, y)
            return [float(digits) for digits in map(number_part, found.names + found.nearby) if digits]
    for pitch, line in lines:
        if line.start <= x <= line.end and y <= line.value(x):
            sheet.curve("charted_limit", chart, x, pitch_mm=pitch)
            return [pitch]
    return []


def _load_chart(sheet: Worksheet, chart: str) -> tuple[bool, list[tuple[float, Member]]]:
    """Whether the bundle has it as zones, and the line of each pitch's limit, if users supplied those."""
    bundle, name = sheet.bundle, sheet.prefix + chart
    has_zones = name in bundle.zone_names and bundle.zones(name).grade is not Grade.MISSING
    members = bundle.curve(name).members if name in bundle.curve_names else ()
    lines = [(each.parameters["pitch_mm"], each) for each in members if each.grade is not Grade.MISSING]
    sheet.found[_load_chart, chart] = found = has_zones, sorted(lines, key=lambda line: line[0])
    return found
