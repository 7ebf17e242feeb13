"""How the register of limits and its cases get into a bundle, and what a build says of faulty ones."""

import shutil

import pytest

import beltdata
from beltdata import InputError
from beltdata.conformance import replay
from beltpipe.audit.records import compare_records
from beltpipe.stages.assemble.stage import run
from beltpipe.stages.validate.examples import check_examples
from beltpipe.stages.validate.findings import Findings
from beltpipe.views.contents import Contents
from support.workspaces import CHECKOUT, append, edit

FAST = """
[limits.fast]
methods = ["timing-belt"]
section = "1"
limit = "An invented limit"
outcome = "review"
value = "belt_speed_m_per_s"
at_most = "eagle_pd.max_temperature_c"
cure = "Slow down"
"""


@pytest.fixture
def root(unbuilt):
    for folder in ("digitised", "curves"):
        shutil.copytree(CHECKOUT / folder, unbuilt.root / folder, dirs_exist_ok=True)
    return unbuilt.root


def validate(workspace):
    remarks, findings = run(workspace), Findings()
    check_examples(bundle := beltdata.load(workspace.candidate), findings)
    return bundle, remarks, findings


def test_a_moved_limit_fails_its_own_edition_and_only_drops_the_case_from_another(unbuilt, root):
    edit(
        root / "digitised/eagle-pd/tables/constants.csv", "peak_temperature_c,110,", "peak_temperature_c,120,"
    )
    (failure,) = validate(unbuilt)[2].failures
    assert 'peak_temperature 1, beyond": verdict comes out as "pass"' in failure.message

    edit(root / "validation/examples/eagle-pd.toml", 'edition = "undated"', 'edition = "older"')
    bundle, (remark,), findings = validate(unbuilt)
    assert "1 verdict of another edition" in remark and not findings.failures
    assert len(bundle.examples) == len(beltdata.load().examples) - 1
    assert all(each.ok for each in replay(bundle))


def test_a_new_condition_needs_no_code_shows_in_a_diff_and_is_untried_without_cases(unbuilt, root):
    before = beltdata.Bundle(validate(unbuilt)[0].files())
    append(root / "validation/limits/eagle-pd.toml", FAST)
    bundle, _, findings = validate(unbuilt)
    case = beltdata.timing_belt.starter() | {"belt_speed_m_per_s": 81}
    assert beltdata.timing_belt(**case, bundle=bundle).review_limits == ("fast",)
    assert [each.description for each in findings.untried] == ["An invented limit"]
    assert [(c.name, c.kind) for c in compare_records(Contents(before), Contents(bundle))["limits"]] == [
        ("eagle-pd fast", "added")
    ]


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("limits", 'outcome = "review"', 'outcome = "warn"', "outcome"),
        ("limits", "at_most =", "atmost =", "Did you mean at_most"),
        ("limits", 'cure = "Use another belt"\n', "", "needs a value, a cure"),
        ("limits", "[limits.critical]", "[limits.crucial]", "no limit in the register 'critical'"),
        ("examples", 'design = "axis"', 'design = "axes"', "no design 'axes'"),
    ],
)
def test_a_faulty_entry_or_case_is_named(unbuilt, root, file, old, new, words):
    path = root / "validation" / file / "eagle-pd.toml"
    path.write_text(path.read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")
    with pytest.raises(InputError, match=rf"eagle-pd.toml: .*{words}"):
        run(unbuilt)
