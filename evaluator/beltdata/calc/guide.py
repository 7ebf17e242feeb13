"""What a method takes, as help and as a case file to start from."""

import json
from textwrap import fill
from typing import Any

from beltdata.calc.explain import PAGE_COLUMNS
from beltdata.calc.fields import REQUIRED, InputField
from beltdata.calc.method import Method
from beltdata.calc.result import Result
from beltdata.reader.bundle import BundleReader
from beltdata.text.spelling import show


def starter_file(method: Method[..., Result], bundle: BundleReader) -> str:
    """TOML, with the inputs that it leaves out as comments."""
    case, fields = method.starter(), method.case.fields
    given = [
        f"{name} = {json.dumps(value)}  # {_about(fields[name], bundle)}" for name, value in case.items()
    ]
    others = [f"# {name}: {_about(field, bundle)}" for name, field in fields.items() if name not in case]
    return "\n".join([f"# {method.summary}", *given, "", "# Further inputs", *others])


def describe_inputs(method: Method[..., Result], bundle: BundleReader) -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "unit": field.unit,
            "description": field.description,
            "required": field.default is REQUIRED,
            "default": None if field.default is REQUIRED else field.default,
            "choices": field.choices(bundle),
            "is_reading": field.is_reading,
        }
        for name, field in method.case.fields.items()
    ]


def help_text(method: Method[..., Result], bundle: BundleReader) -> str:
    groups: dict[str, list[str]] = {
        "Needed": [],
        "Optional": [],
        "Your own readings, in place of the bundle's": [],
    }
    needed, optional, readings = groups.values()
    column = max(map(len, method.case.fields), default=0) + 4
    for name, field in method.case.fields.items():
        group = needed if field.default is REQUIRED else readings if field.is_reading else optional
        text = _about(field, bundle)
        group.append(
            fill(text, PAGE_COLUMNS, initial_indent=f"  {name}".ljust(column), subsequent_indent=" " * column)
        )
    usage = (
        f"usage: beltdata calc {method.name} [CASE_FILE] [name=value "
        "...] [--explain] [--example] [--batch CSV]"
    )
    return "\n\n".join(
        [usage, method.summary, *("\n".join([title, *lines]) for title, lines in groups.items())]
    )


def _about(field: InputField, bundle: BundleReader) -> str:
    unit, choices = field.unit, ", ".join(map(show, field.choices(bundle)))
    text = field.description + (unit and f" [{unit}]") + (choices and f": {choices}")
    default = "" if field.default in (None, REQUIRED) else json.dumps(field.default).strip('"')
    return f"{text} (default {default})" if default else text
