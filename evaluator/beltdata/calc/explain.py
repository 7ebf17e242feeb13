"""A result as text: in short, or as a calculation sheet to sign."""

from collections.abc import Iterator
from textwrap import fill

from beltdata.calc.result import Result, Use
from beltdata.calc.units import unit_of
from beltdata.console import aligned
from beltdata.spelling import described, show

PAGE_COLUMNS = 110


def summary(result: Result) -> str:
    values = [(name, _value(value), unit_of(name)) for name, value in result.to_dict()["results"].items()]
    failed = [f"FAILS {check.name}: {check.detail}" for check in result.checks if not check.ok]
    remarks = [*failed, *(f"Warning: {warning}" for warning in result.warnings)]
    return "\n\n".join(
        filter(None, [_verdict(result), aligned(values, "  "), "\n".join(map(_wrapped, remarks))])
    )


def calculation_sheet(result: Result) -> str:
    steps = [
        (line.section, line.description, name, _value(result.results[name]), unit_of(name))
        for name, line in result.steps.items()
        if name in result.results
    ]
    inputs = [
        (
            name,
            _value(value),
            unit_of(name),
            "own reading, in place of the catalogue's" * (name in result.overrides),
        )
        for name, value in result.inputs.items()
    ]
    checks = (f"{'ok   ' if check.ok else 'FAILS'} {check.name}: {check.detail}" for check in result.checks)
    parts = {
        "Inputs": aligned(inputs, "  "),
        "Steps": aligned([("Section", "Step", "Name", "Value", "Unit"), *steps], "  "),
        "Data used": "\n".join(line for use in result.used for line in _data_lines(use)),
        "Checks": "\n".join(_wrapped(check, "  ") for check in checks),
        "Warnings": "\n".join(_wrapped(warning, "  ") for warning in result.warnings),
    }
    head = (
        f"Calculation sheet: {result.method}\n{result.source}\n"
        f"Bundle digest {result.bundle_digest}, beltdata {result.evaluator_version}"
    )
    signature = "Checked by ______________________   Date ____________   Signature ______________________"
    body = [f"{title}\n{text}" for title, text in parts.items() if text]
    return "\n\n".join([head, *body, _verdict(result), signature])


def _verdict(result: Result) -> str:
    verdict = "passes" if result.ok else "FAILS"
    return (
        f"{result.method} {verdict}. Weakest data: {result.grade}. Bundle "
        f"{result.bundle_version or 'unreleased'}."
    )


def _data_lines(use: Use) -> Iterator[str]:
    band = f" ({show(use.low)} to {show(use.high)})" if use.low != use.high else ""
    place = ", ".join(filter(None, [use.resource, described(dict(use.at)) if use.at else "", use.section]))
    amount = f"{_value(use.value)}{band} {unit_of(use.name)}".strip()
    yield _wrapped(f"{use.name} = {amount}, {use.grade}{', suspect' * use.suspect}: {place}", "  ")
    if use.note:
        yield _wrapped(use.note, "      ")


def _value(value: object) -> str:
    if isinstance(value, tuple | list):
        return ", ".join(map(_value, value)) or "none"
    if isinstance(value, dict):
        return f"({described(value)})"
    return str(value).lower() if isinstance(value, bool) else show(value)


def _wrapped(text: str, indent: str = "") -> str:
    return fill(
        text, PAGE_COLUMNS, initial_indent=indent, subsequent_indent=indent + "    ", break_on_hyphens=False
    )
