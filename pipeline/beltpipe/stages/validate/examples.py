"""Replay the catalogues' worked examples on the candidate, through the evaluator."""

from collections.abc import Sequence
from typing import Any

from beltdata import Bundle, Grade
from beltdata.conformance import Comparison, replay
from beltdata.reader.limits import read_limits
from beltpipe.failures import Failure
from beltpipe.stages.validate.findings import Findings, Untried

# Enough to judge by, and few enough to be the same on every machine.
_SHOWN_DIGITS = 7


def check_examples(bundle: Bundle, findings: Findings) -> None:
    comparisons, catalogues = replay(bundle), {own["name"]: own["catalogue"] for own in bundle.examples}
    failed = (_make_failure(each, catalogues[each.example]) for each in comparisons if not each.ok)
    findings.failures += dict.fromkeys(failed)
    findings.untried += [
        Untried("procedure", procedure.name, procedure.summary, "no worked example names it")
        for procedure in map(bundle.procedure, bundle.procedure_names)
        if not any(procedure.examples())
    ]
    _check_register(bundle, findings)
    findings.examples = [_make_record(own) | {"catalogue": catalogues[own.example]} for own in comparisons]
    findings.unchecked_curves = _list_unchecked_curves(bundle, comparisons)


def _check_register(bundle: Bundle, findings: Findings) -> None:
    """An entry that no case tries may have a misspelt name, and never apply."""
    tried = {(each["catalogue"], each.get("limit"), each.get("side")) for each in bundle.examples}
    for catalogue in (source["catalogue"] for source in bundle.sources):
        entries, is_bundled = read_limits(bundle, catalogue)
        findings.untried += [
            Untried("limit", catalogue, entry.limit, "it has no case on each side")
            for entry in entries
            if is_bundled and entry.outcome != "out_of_scope"
            if not tried >= {(catalogue, entry.name, "within"), (catalogue, entry.name, "beyond")}
        ]


def _round(value: Any) -> Any:
    return float(f"{value:.{_SHOWN_DIGITS}g}") if isinstance(value, float) else value


def _make_record(comparison: Comparison) -> dict[str, Any]:
    names = ("example", "method", "result", "expected", "actual", "tolerance_pct", "reason", "evidence")
    return {name: _round(getattr(comparison, name)) for name in names} | {"ok": comparison.ok}


def _make_failure(comparison: Comparison, catalogue: str) -> Failure:
    fault = (
        f"{comparison.result} comes out as {_round(comparison.actual)}, "
        f"but the example has {comparison.expected} (± {comparison.tolerance_pct:g} %)."
    )
    if isinstance(comparison.expected, str):
        fault = f'{comparison.result} comes out as "{comparison.actual}", not "{comparison.expected}".'
    if comparison.error:
        fault = f"it cannot be worked out: {comparison.error}"
    message = (
        f'{catalogue}, worked example "{comparison.example}": {fault} If a value that it uses is '
        f"misprinted, add an erratum. If the maker has changed the example, "
        f"update validation/examples/{catalogue}.toml."
    )
    column = "" if comparison.error else comparison.result
    return Failure("worked example", message, catalogue, "examples", comparison.example, column)


def _list_unchecked_curves(bundle: Bundle, comparisons: Sequence[Comparison]) -> list[dict[str, Any]]:
    checks = (check for each in comparisons if each.evidence == "independent" for check in each.checks)
    points = [(check["curve"], check["parameters"]) for check in checks]
    return [
        {"curve": name, "parameters": member.parameters, "grade": member.grade.value}
        for name in bundle.curve_names
        for member in bundle.curve(name).members
        if member.grade is not Grade.MISSING
        if not any(own.items() <= member.parameters.items() for curve, own in points if curve == name)
    ]
