"""Replay the catalogues' worked examples on the candidate, through the evaluator."""

from collections.abc import Sequence
from typing import Any

from beltdata import Bundle, Grade
from beltdata.conformance import Comparison, replay
from beltpipe.failures import Failure
from beltpipe.stages.validate.findings import Findings, Untried

# Enough to judge by, and few enough to be the same on every machine.
_SHOWN_DIGITS = 7


def check_examples(bundle: Bundle, findings: Findings) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Returns each printed value beside ours, and the curves that none of them checks."""
    examples = {example["name"]: example for example in bundle.examples}
    comparisons = [_with_evidence(each, examples[each.example]) for each in replay(bundle)]
    catalogues = {name: example["catalogue"] for name, example in examples.items()}
    findings.failures += dict.fromkeys(
        _make_failure(c, catalogues[c.example]) for c in comparisons if not c.ok
    )
    findings.untried += [
        Untried("procedure", procedure.name, procedure.summary, "no worked example names it")
        for procedure in map(bundle.procedure, bundle.procedure_names)
        if not any(procedure.examples())
    ]
    records = [_record(each) | {"catalogue": catalogues[each.example]} for each in comparisons]
    return records, _list_unchecked_curves(bundle, comparisons)


def _with_evidence(comparison: Comparison, example: dict[str, Any]) -> Comparison:
    """A matching verdict is evidence for the data only where the example has a printed value too."""
    expected = example.get("expect", {})
    if comparison.result in expected or any(each["evidence"] == "independent" for each in expected.values()):
        return comparison
    return comparison._replace(evidence="computed")


def _round(value: Any) -> Any:
    return float(f"{value:.{_SHOWN_DIGITS}g}") if isinstance(value, float) else value


def _record(comparison: Comparison) -> dict[str, Any]:
    names = ("example", "method", "result", "expected", "actual", "tolerance_pct", "reason", "evidence")
    return {name: _round(getattr(comparison, name)) for name in names} | {"ok": comparison.ok}


def _make_failure(comparison: Comparison, catalogue: str) -> Failure:
    fault = (
        f"{comparison.result} comes out as {_round(comparison.actual)}, "
        f"but the example has {comparison.expected} (± {comparison.tolerance_pct:g} %)."
    )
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
    points = [point for c in comparisons if c.evidence == "independent" for point in c.checks]
    return [
        {"curve": name, "parameters": member.parameters, "grade": member.grade.value}
        for name in bundle.curve_names
        for member in bundle.curve(name).members
        if member.grade is not Grade.MISSING
        if not any(
            p["curve"] == name and p["parameters"].items() <= member.parameters.items() for p in points
        )
    ]
