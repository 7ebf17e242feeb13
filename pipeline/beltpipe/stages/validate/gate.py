"""Run every check that a bundle must pass, and collect all failures at once."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from beltdata import Bundle
from beltdata.errors import InputError
from beltpipe.failures import Failure
from beltpipe.specs.rules import RuleSpec, load_rules
from beltpipe.stages.validate.curves import check_curves
from beltpipe.stages.validate.examples import check_examples
from beltpipe.stages.validate.findings import Checked, Findings, Untried
from beltpipe.stages.validate.rules import check_rule
from beltpipe.stages.validate.tables import TableUnderTest, check_ranges, check_schemas
from beltpipe.stages.validate.zones import check_zones

# By the table's full name, each with the file that states it.
Rules = Mapping[str, Sequence[tuple[RuleSpec, Path]]]


@dataclass(frozen=True)
class Verdict:
    digest: str
    failures: list[Failure]
    checks: list[Checked]
    untried: list[Untried]
    examples: list[dict[str, Any]]
    unchecked_curves: list[dict[str, Any]]

    def as_json(self) -> dict[str, Any]:
        return {"ok": not self.failures, **asdict(self)}


def read_rules(folder: Path, bundle: Bundle) -> Rules:
    rules: dict[str, list[tuple[RuleSpec, Path]]] = {}
    for source in bundle.sources:
        file, prefix = folder / f"{source['catalogue']}.toml", source["catalogue"].replace("-", "_")
        known = [*bundle.table_names, *(f"{prefix}.{name}" for name in source.get("dropped", "").split())]
        for rule in load_rules(file):
            for name in (f"{prefix}.{table}" for table in (rule.table, rule.join) if table):
                if name not in known:
                    near = " or ".join(difflib.get_close_matches(name, known, n=2, cutoff=0))
                    raise InputError(f'{file}: the rule "{rule.says}" names {name}. Did you mean {near}?')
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
                findings.untried.append(
                    Untried("rule", name, rule.says, f"the edition has dropped {rule.join}")
                )
    for name in sorted(rules.keys() - tables.keys()):
        findings.untried += [
            Untried("rule", name, r.says, "the edition has dropped it") for r, _ in rules[name]
        ]


def validate(bundle: Bundle, rules: Rules) -> Verdict:
    bundle.verify()
    findings = Findings()
    check_tables(bundle, bundle.table_names, rules, findings)
    check_curves(bundle, findings)
    check_zones(bundle, findings)
    examples, unchecked = check_examples(bundle, findings)
    return Verdict(bundle.digest, findings.failures, findings.checks, findings.untried, examples, unchecked)
