"""Validate the candidate, and write `reports/validation.json` and `reports/metrics.json`."""

import shutil
from collections import Counter
from dataclasses import replace
from typing import Any

import beltdata
from beltdata.text.files import write_whole
from beltpipe.failure_crops import add_crops
from beltpipe.failures import StageFailedError
from beltpipe.folders import json_text
from beltpipe.paths import Workspace
from beltpipe.stages.validate.gate import Verdict, read_rules, validate
from beltpipe.views.evidence import count_evidence
from beltpipe.views.spelling import counted


def run(workspace: Workspace) -> list[str]:
    """Write the verdict and the metrics, whether the candidate passes or not."""
    bundle = beltdata.load(workspace.candidate)
    verdict = validate(bundle, read_rules(workspace.root / "validation" / "rules", bundle))
    shutil.rmtree(workspace.reports / "pictures", ignore_errors=True)  # those of an earlier failure
    verdict = replace(verdict, failures=add_crops(workspace, verdict.failures))
    write_whole(workspace.reports / "validation.json", json_text(verdict.as_json()))
    write_whole(workspace.reports / "metrics.json", json_text(_count_metrics(bundle, verdict)))
    if verdict.failures:
        raise StageFailedError(verdict.failures)
    found = verdict.as_json()
    return [*map(str, verdict.untried), *(_summarise(found, each["catalogue"]) for each in bundle.sources)]


def _summarise(found: dict[str, Any], catalogue: str) -> str:
    checks, printed, computed = count_evidence(found, catalogue)
    cases = f", and {counted(computed, 'computed case')}" * bool(computed)
    return f"{catalogue}: passed {counted(checks, 'check')}, {counted(printed, 'worked example')}{cases}"


def _count_metrics(bundle: beltdata.Bundle, verdict: Verdict) -> dict[str, Any]:
    members = [member for name in bundle.curve_names for member in bundle.curve(name).members]
    return {
        "failures": len(verdict.failures),
        "checks": len(verdict.checks),
        "checks_untried": len(verdict.untried),
        "tables": len(bundle.table_names),
        "rows": sum(len(bundle.table(name).rows) for name in bundle.table_names),
        "constants": Counter(constant.status for constant in bundle.constants.values()),
        "curves": Counter(member.grade.value for member in members),
        "zones": Counter(zone.grade.value for name in bundle.zone_names for zone in bundle.zones(name).zones),
        "curves_without_check_point": len(verdict.unchecked_curves),
        "errata": Counter(erratum["status"] for erratum in bundle.errata),
        "example_values": Counter(example["evidence"] for example in verdict.examples),
    }
