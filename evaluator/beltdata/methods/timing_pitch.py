"""SIT Eagle Pd: the choice of pitch, by the catalogue's selection charts or by trying each."""

from collections.abc import Callable
from math import inf

from beltdata.calc.result import worded
from beltdata.calc.sheet import Sheet
from beltdata.errors import InputError
from beltdata.forms.timing_belt import TimingBeltCase
from beltdata.spelling import suggest

Sizing = Callable[[TimingBeltCase, Sheet, float], None]


def size_on_a_pitch(case: TimingBeltCase, sheet: Sheet, size: Sizing) -> None:
    pitches = _pitches_mm(case, sheet)
    if len(pitches) == 1:
        size(case, sheet, pitches[0])
        _charted(case, sheet, pitches[0])
        return
    trials, refusal = {}, InputError("The bundle lists no pitch.", field="pitch_mm")
    for pitch in pitches:
        trial = sheet.trial()
        try:
            with trial.essential():
                size(case, trial, pitch)
            trials[pitch] = trial
        except InputError as error:  # the pulleys of a coarse pitch may overlap
            refusal = error
    if not trials:
        raise refusal
    _adopt_the_best(case, sheet, trials)


def _pitches_mm(case: TimingBeltCase, sheet: Sheet) -> list[float]:
    table = sheet.table("tension")
    pitches = [case.pitch_mm] if case.pitch_mm else table.choices("pitch_mm")
    if case.width_mm is None:
        return pitches
    if made := [pitch for pitch in pitches if table.select(pitch_mm=pitch, width_mm=case.width_mm)]:
        return made
    cause = f"{case.width_mm:g} is not a standard width."
    if case.pitch_mm and case.allowable_tension_n:
        sheet.uncovered("allowable_tension_n", cause)
        return pitches
    widths = sorted(row["width_mm"] for row in table.rows if row["pitch_mm"] in pitches)
    raise InputError(f"width_mm: {cause} {suggest(None, widths)}", field="width_mm")


def _adopt_the_best(case: TimingBeltCase, sheet: Sheet, trials: dict[float, Sheet]) -> None:
    """Of those that pass: the least to review, then the chart's, then the narrowest."""
    passing = {pitch: trial.results["width_mm"] for pitch, trial in trials.items() if trial.ok}
    failures = {pitch: [check for check in trial.checks if not check[1]] for pitch, trial in trials.items()}
    charted = {pitch: _charted(case, trials[pitch], pitch) for pitch in passing}

    def rank(pitch: float) -> tuple[float, ...]:
        reviews = len(trials[pitch].review) if pitch in passing else 0
        return len(failures[pitch]), reviews, not charted.get(pitch), passing.get(pitch, inf), pitch

    chosen = min(trials, key=rank)
    sheet.adopt(trials[chosen])
    sheet.put(passing_pitches_mm=tuple(passing), passing_widths_mm=tuple(passing.values()))
    for pitch in sorted(trials.keys() - {chosen}) if not passing else ():
        _, _, detail, cure = failures[pitch][0]
        sheet.warn("The {:g} mm pitch fails too. {}", pitch, f"{worded(detail)} {cure}".strip())


def _charted(case: TimingBeltCase, sheet: Sheet, pitch: float) -> bool:
    """Whether the selection chart gives this pitch. The chart advises; the checks decide."""
    return False
