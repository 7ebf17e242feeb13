"""Run every check on the candidate, and write `reports/validation.json` and `reports/metrics.json`."""

import shutil
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import beltdata
from beltdata import Bundle
from beltdata.errors import InputError
from beltdata.text.files import write_whole
from beltdata.text.spelling import suggest
from beltpipe.failure_crops import add_crops
from beltpipe.failures import StageFailedError
from beltpipe.folders import json_text
from beltpipe.paths import Workspace
from beltpipe.specs.rules import RuleSpec, load_rules
from beltpipe.stages.validate.charts import check_curves, check_zones
from beltpipe.stages.validate.examples import check_examples
from beltpipe.stages.validate.findings import Findings, Untried
from beltpipe.stages.validate.rules import check_rule
from beltpipe.stages.validate.tables import TableUnderTest, check_ranges, check_schemas
from beltpipe.views.holdings import count_evidence
from beltpipe.views.spelling import counted

# By the table's full name, each with the file that states it.
Rules = Mapping[str, Sequence[tuple[RuleSpec, Path]]]


def validate(bundle: Bundle, rules: Rules) -> Findings:
    bundle.verify()
    findings = Findings()
    check_tables(bundle, bundle.table_names, rules, findings)
    check_curves(bundle, findings)
    check_zones(bundle, findings)
    check_examples(bundle, findings)
    return findings


def read_rules(folder: Path, bundle: Bundle) -> Rules:
    rules: dict[str, list[tuple[RuleSpec, Path]]] = {}
    for source in bundle.sources:
        file, prefix = folder / f"{source['catalogue']}.toml", source["catalogue"].replace("-", "_")
        known = [*bundle.table_names, *(f"{prefix}.{name}" for name in source.get("dropped", "").split())]
        for rule in load_rules(file):
            for name in (f"{prefix}.{table}" for table in (rule.table, rule.join) if table):
                if name not in known:
                    raise InputError(f'{file}: the rule "{rule.says}" names {name}. {suggest(name, known)}')
            rules.setdefault(f"{prefix}.{rule.table}", []).append((rule, file))
    return rules


def check_tables(bundle: Bundle, names: Sequence[str], rules: Rules, findings: Findings) -> None:
    resources = {resource["name"]: resource for resource in bundle.descriptor["resources"]}
    tables = {name: TableUnderTest(bundle, resources[name]) for name in bundle.table_names}
    check_schemas([tables[name] for name in names], findings)
    for name in names:
        check_ranges(tables[name], findings)
        for rule, file in rules.get(name, ()):
            other = tables.get(f"{name.partition('.')[0]}.{rule.join}")
            if other or not rule.join:
                check_rule(rule, tables[name], other, file, findings)
            else:
                why = f"the edition has dropped {rule.join}"
                findings.untried.append(Untried("rule", name, rule.says, why))
    dropped = ((name, rule) for name in sorted(rules.keys() - tables.keys()) for rule, _ in rules[name])
    findings.untried += [Untried("rule", name, r.says, "the edition has dropped it") for name, r in dropped]


def run(workspace: Workspace) -> list[str]:
    """Write the verdict and the metrics, whether the candidate passes or not."""
    bundle = beltdata.load(workspace.candidate)
    verdict = validate(bundle, read_rules(workspace.root / "validation" / "rules", bundle))
    shutil.rmtree(workspace.reports / "pictures", ignore_errors=True)  # those of an earlier failure
    verdict.failures = add_crops(workspace, verdict.failures)
    found = {"ok": not verdict.failures, "digest": bundle.digest, **asdict(verdict)}
    write_whole(workspace.reports / "validation.json", json_text(found))
    write_whole(workspace.reports / "metrics.json", json_text(_count_metrics(bundle, verdict)))
    if verdict.failures:
        raise StageFailedError(verdict.failures)
    return [*map(str, verdict.untried), *(_summarise(found, each["catalogue"]) for each in bundle.sources)]


def _summarise(found: dict[str, Any], catalogue: str) -> str:
    checks, printed, computed = count_evidence(found, catalogue)
    cases = f", and {counted(computed, 'computed case')}" * bool(computed)
    return f"{catalogue}: passed {counted(checks, 'check')}, {counted(printed, 'worked example')}{cases}"


def _count_metrics(bundle: beltdata.Bundle, verdict: Findings) -> dict[str, Any]:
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
