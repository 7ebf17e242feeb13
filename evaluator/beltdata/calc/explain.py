"""A result as text: in short, or as a calculation sheet to sign. The HTML sheet shares its wording."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from textwrap import fill
from typing import TYPE_CHECKING, NamedTuple

from beltdata.calc.working import Line
from beltdata.console import aligned
from beltdata.reader.grades import Grade
from beltdata.text.spelling import described, show
from beltdata.text.units import unit_of

if TYPE_CHECKING:
    from beltdata.calc.result import Result, Use

PAGE_COLUMNS = 110
SIGNATORIES = ("Author", "Checker")
_VERDICTS = {"pass": "passes", "review": "needs REVIEW", "fail": "FAILS"}


class Given(NamedTuple):
    """An input as the sheet lists it."""

    name: str
    amount: str
    remark: str


def summary(result: Result) -> str:
    values = [(line.name, format_value(line.value), find_unit(result, line.name)) for line in result.working]
    remarks = [*objections(result), *(f"Warning: {warning}" for warning in other_warnings(result))]
    if names := ", ".join(entry.name for entry in result.unchecked):
        remarks.append(f"Not checked, as --explain describes: {names}.")
    parts = [format_verdict(result), aligned(values, "  "), "\n".join(map(_wrap, remarks))]
    return "\n\n".join(filter(None, parts))


def calculation_sheet(result: Result, title_block: Mapping[str, str] | None = None) -> str:
    """Format the calculation sheet as text. `title_block` may name the Project, Author and Checker."""
    names = title_block or {}
    checks = (f"{'ok   ' if check.ok else 'FAILS'} {check.name}: {check.detail}" for check in result.checks)
    parts = {
        "Inputs": aligned(list(list_inputs(result)), "  "),
        "Steps": "\n".join(text for line in result.working for text in _format_step(result, line)),
        "Data used": "\n".join(line for use in result.used for line in _format_use(result, use)),
        "Checks": "\n".join(_wrap(check, "  ") for check in checks),
        "Not checked": "\n".join(_wrap(line, "  ") for line in format_unchecked(result)),
        "Warnings": "\n".join(_wrap(warning, "  ") for warning in other_warnings(result)),
    }
    head = (
        f"Calculation sheet: {result.method}\nProject: {names.get('Project') or '_' * 40}\n{result.source}\n"
        f"Bundle digest {result.bundle_digest}, beltdata {result.evaluator_version}"
    )
    verdict = "\n".join([format_verdict(result), *(_wrap(text, "  ") for text in objections(result))])
    signatures = [
        f"{role:8}{names.get(role) or '_' * 30:30}   Date ____________   Signature ______________________"
        for role in SIGNATORIES
    ]
    body = [f"{title}\n{text}" for title, text in parts.items() if text]
    return "\n\n".join([verdict, head, *body, *signatures])


def format_verdict(result: Result) -> str:
    return (
        f"{result.method} {_VERDICTS[result.verdict]}. Weakest data: {result.grade}. Bundle "
        f"{result.bundle_version or 'unreleased'}."
    )


def objections(result: Result) -> list[str]:
    """Why the verdict is not a pass."""
    failed = [f"FAILS {check.name}: {check.detail}" for check in result.checks if not check.ok]
    return [*failed, *(f"Review: {sentence}" for sentence in result.review)]


def format_unchecked(result: Result) -> Iterator[str]:
    """A line for each limit that was not checked. Those that share a reason share a line."""
    by_reason: dict[str, list[str]] = {}
    for entry in result.unchecked:
        by_reason.setdefault(entry.reason, []).append(f"{entry.limit} [{entry.section}].")
    yield from (f"{reason.rstrip('.')}: {' '.join(limits)}" for reason, limits in by_reason.items())
    if by_reason and not result.has_bundled_limits:
        yield f"This bundle has no register of limits: that of beltdata {result.evaluator_version} is used."


def other_warnings(result: Result) -> list[str]:
    return [warning for warning in result.warnings if warning not in result.review]


def list_inputs(result: Result) -> Iterator[Given]:
    for name, value in result.inputs.items():
        remark = "own reading, in place of the catalogue's" if name in result.overrides else ""
        yield Given(name, amount(result, name, value), remark)
    for name, value in result.defaults.items():
        yield Given(name, amount(result, name, value), "default")


def describe_origin(result: Result, line: Line) -> str:
    """Say where a value with no formula came from. One that is not printed goes by its grade."""
    if line.origin != "catalogue":
        is_pick = line.origin == "chosen" and isinstance(line.value, int | float)
        return line.origin if is_pick or line.origin == "given" else ""
    name = result.steps[line.name].read_as or line.name
    grade = next(use.grade for use in result.used if use.name == name)
    return "from the catalogue" if grade is Grade.PRINTED else f"{grade}: see the data used"


def format_working(line: Line) -> list[str]:
    """The formula in names, and in numbers unless that is only the value again."""
    parts = dict.fromkeys([line.formula, line.numbers])
    return [part for part in parts if part and part != format_value(line.value)]


def format_used_value(result: Result, use: Use) -> str:
    band = f" ({show(use.low)} to {show(use.high)})" if use.low != use.high else ""
    return f"{format_value(use.value)}{band} {find_unit(result, use.name)}".strip()


def format_used_place(use: Use) -> str:
    place = ", ".join(filter(None, [use.resource, described(dict(use.at)) if use.at else "", use.section]))
    return f"{use.grade}{', suspect' * use.suspect}: {place}"


def find_unit(result: Result, name: str) -> str:
    """A procedure declares its units; a built-in method's names end in theirs."""
    declared: Mapping[str, str] = getattr(result, "units", {})
    # A row that a step reads beside another is named after that step, as in `rating_hp at 1160`.
    return declared.get(name.partition(" ")[0], unit_of(name))


def amount(result: Result, name: str, value: object) -> str:
    unit = find_unit(result, name) if value != () else ""
    return f"{format_value(value)}{'' if unit == '°' else ' '}{unit}".strip()


def format_value(value: object) -> str:
    if isinstance(value, tuple) and hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, tuple | list):
        return ", ".join(map(format_value, value)) or "none"
    if isinstance(value, dict):
        return f"({described(value)})"
    return str(value).lower() if isinstance(value, bool) else show(value)


def _format_step(result: Result, line: Line) -> Iterator[str]:
    yield _wrap(f"{line.description}  [{line.section}]" if line.section else line.description, "  ")
    value = ", ".join(filter(None, [amount(result, line.name, line.value), describe_origin(result, line)]))
    first, *others = *format_working(line), value
    yield _wrap(f"{line.name} = {first}", "      ")
    yield from (_wrap(f"= {text}", "          ") for text in others)


def _format_use(result: Result, use: Use) -> Iterator[str]:
    yield _wrap(f"{use.name} = {format_used_value(result, use)}, {format_used_place(use)}", "  ")
    if use.note:
        yield _wrap(use.note, "      ")


def _wrap(text: str, indent: str = "") -> str:
    return fill(
        text, PAGE_COLUMNS, initial_indent=indent, subsequent_indent=indent + "    ", break_on_hyphens=False
    )
