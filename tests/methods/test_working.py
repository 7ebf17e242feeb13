"""Each step of the sheet, redone from its printed numbers as a checker would."""

import math
import re
from types import NoneType
from typing import get_args

import pytest

from beltdata import methods
from support.designs import designs

# A pocket calculator, set to degrees.
KEYS = {
    "sin": lambda angle: math.sin(math.radians(angle)),
    "cos": lambda angle: math.cos(math.radians(angle)),
    "tan": lambda angle: math.tan(math.radians(angle)),
    "acos": lambda ratio: math.degrees(math.acos(ratio)),
    "sqrt": math.sqrt,
    "ceil": math.ceil,
    "floor": math.floor,
    "min": min,
    "max": max,
    "pi": math.pi,
}
SIGNS = str.maketrans({"×": "*", "^": "**", "√": "sqrt", "π": "pi", "°": ""})
# A step with no formula is an input, a value of the catalogue, or one of these choices and lists.
CHOSEN = {
    "width_mm", "nominal_pull_n_per_mm", "pitch_mm", "sprocket_teeth", "belt_types", "tensioning_stages",
    "candidate_types_n_per_mm", "candidate_elongations_pct", "passing_pitches_mm", "passing_widths_mm",
    "verdict",
}  # fmt: skip


@pytest.mark.parametrize("method", methods.NAMES)
def test_every_step_can_be_redone_on_a_pocket_calculator(method):
    for case, result in designs(method):
        for line in result.working:
            if line.origin == "chosen":
                assert line.name in CHOSEN, case
            if line.origin == "formula":
                typed = line.numbers.translate(SIGNS)
                assert set(re.findall(r"(?<![\d.])[a-z_]\w*", typed)) <= KEYS.keys(), line
                assert eval(typed, dict(KEYS)) == pytest.approx(line.value, rel=1e-3, abs=1e-3), (line, case)


@pytest.mark.parametrize("method", methods.NAMES)
def test_every_step_that_is_typed_as_certain_has_a_value(method):
    kinds = methods.find(method).result.__annotations__
    certain = [name for name, kind in kinds.items() if NoneType not in get_args(kind)]
    assert [name for _, result in designs(method) for name in certain if getattr(result, name) is None] == []
