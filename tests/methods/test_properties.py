import json
import pickle
import random
from math import inf, nan

import pytest

import beltdata
from beltdata import InputError, methods
from beltdata.calc.fields import Number
from beltdata.conformance import replay
from support.calculator import BUNDLE, edited, sizer, starter_case

ODD_VALUES = (None, 0, -1, 1e-6, 1e9, 1e308, 10**400, nan, inf, "", "x", "1,5", [], {}, True, b"1", "٣")
SIZED = {
    "flat-drive": (
        "power_kw",
        {"tension_member", "driver_diameter_mm", "driver_speed_rpm", "nominal_pull_n_per_mm"},
    ),
    "live-roller": ("line_load_kg_per_m", {"nominal_pull_n_per_mm", "tension_member"}),
    "timing-belt": (
        "load_kg",
        {"application", "belt", "pitch_mm", "driver_teeth", "belt_speed_m_per_s"},
    ),
}


def plausible(name, field, case, chance):
    if choices := field.choices(BUNDLE):
        return chance.choice([*choices, None] if field.default is None else choices)
    if not isinstance(field, Number):
        return chance.choice(["GT", "LT", "UU"] if name == "coating" else ["1@0 2@50", "3@-20 1@30"])
    value = case.get(name, chance.choice([1, 10, 100])) * 3 ** chance.uniform(-1, 1)
    value = min(value, field.most) * (chance.choice([1, -1]) if field.least < 0 else 1)
    return round(value) if field.whole else value


@pytest.mark.parametrize("method", methods.NAMES)
def test_no_input_gives_nan_or_a_traceback(method):
    chance, fields, base = random.Random(method), methods.find(method).case.fields, starter_case(method)
    answered = 0
    for _ in range(1500):
        case = dict(base)
        for name in chance.sample(sorted(fields), chance.randint(1, 5)):
            is_odd = chance.random() < 0.25
            case[name] = chance.choice(ODD_VALUES) if is_odd else plausible(name, fields[name], base, chance)
        try:
            result = beltdata.calculate(method, case, BUNDLE)
        except InputError as error:
            assert any(name in str(error) for name in fields), case
            continue
        answered += 1
        json.dumps(result.to_dict(), allow_nan=False)
        assert result.results.keys() <= result.steps.keys()
        assert result.results.get("effective_pull_n", 0) >= 0
        assert result.ok == all(check.ok for check in result.checks)
    assert answered > 150


@pytest.mark.parametrize("method", SIZED)
def test_more_load_never_gives_a_narrower_belt_and_a_chosen_belt_passes(method):
    chance, fields, base = random.Random(method), methods.find(method).case.fields, starter_case(method)
    load, varied = SIZED[method]
    chosen = 0
    for name in ("coating", "shaft_load_1pct_n_per_mm", "min_pulley_diameter_mm"):
        base.pop(name, None)
    for _ in range(60):
        size = sizer(
            method, base | {name: plausible(name, fields[name], base, chance) for name in sorted(varied)}
        )
        loads = [base[load] * 1.3**power for power in range(-6, 9)]
        results = [size(**{load: amount}) for amount in loads]
        widths = [result.width_mm if result.ok else inf for result in results]
        assert widths == sorted(widths)
        for amount, result in zip(loads, results, strict=True):
            if result.ok:
                chosen += 1
                assert size(**{load: amount}, width_mm=result.width_mm).ok
    assert chosen > 100


def test_the_printed_examples_hold():
    comparisons = replay(BUNDLE)
    assert len(comparisons) > 60 and [c for c in comparisons if not c.ok] == []


@pytest.mark.parametrize("method", methods.NAMES)
def test_every_constant_and_cell_that_is_used_comes_from_the_bundle(method):
    size = sizer(
        method, starter_case(method) | ({"measured_deflection_mm": 9} if method == "htd-tension" else {})
    )
    before = size()
    for use in (use for use in before.used if use.resource in BUNDLE.constants):
        bundle = edited(
            "constants.csv", f"{use.resource},{use.value:g},", f"{use.resource},{use.value * 1.5:g},"
        )
        assert {each.name: each.value for each in size(bundle).used}[use.name] == pytest.approx(
            use.value * 1.5
        )
    assert before.used


@pytest.mark.parametrize(
    ("method", "path", "old", "new", "result"),
    [
        ("flat-drive", "tables/extremultus.motor_factor.csv", ",1.3\n", ",2.6\n", "reference_force_n"),
        ("live-roller", "constants.csv", "pull_factor,3,", "pull_factor,6,", "effective_pull_n"),
        ("conveyor", "tables/transilon.c3.csv", 'P",asciutto,30', 'P",asciutto,60', "min_driver_diameter_mm"),
        ("bulk-conveyor", "constants.csv", "rolling,0.025,", "rolling,0.05,", "empty_pull_n"),
        ("timing-belt", "tables/eagle_pd.safety_factor.csv", ",1.4\n", ",2.8\n", "min_width_mm"),
        ("positive-drive", "tables/soliflex.friction.csv", ",0.24\n", ",0.48\n", "effective_pull_n"),
    ],
)
def test_doubling_a_number_in_the_bundle_doubles_the_result(method, path, old, new, result):
    size = sizer(method, starter_case(method))
    assert size(edited(path, old, new)).results[result] == pytest.approx(2 * size().results[result])


@pytest.mark.parametrize("method", methods.NAMES)
def test_a_reading_given_back_changes_nothing_and_is_recorded(method):
    size, fields = sizer(method, starter_case(method)), methods.find(method).case.fields
    before = size()
    for use in (use for use in before.used if use.name in fields and fields[use.name].is_reading):
        after = size(
            **{
                use.name: use.value,
                **{
                    n: before.results[n]
                    for n in ("nominal_pull_n_per_mm", "width_mm")
                    if n in fields and n in before.results
                },
            }
        )
        assert after.overrides[use.name] == use.value and use.name not in {each.name for each in after.used}
        assert after.effective_pull_n == pytest.approx(before.effective_pull_n)


def test_a_result_is_frozen_comparable_and_can_be_pickled():
    case = starter_case("timing-belt")
    result = beltdata.timing_belt(**case, bundle="1.0.0")
    assert isinstance(result, beltdata.TimingBelt) and result.bundle_digest == BUNDLE.digest
    assert pickle.loads(pickle.dumps(result)) == result != beltdata.timing_belt(**case | {"load_kg": 1})
    with pytest.raises(AttributeError, match="frozen"):
        result.width_mm = 1
    with pytest.raises(TypeError):
        result.results["width_mm"] = 1
