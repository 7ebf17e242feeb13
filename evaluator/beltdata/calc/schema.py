"""A method's inputs as a JSON Schema, from which a form can be built."""

from typing import Any

from beltdata.calc.fields import REQUIRED, SMALLEST, Choice, Flag, InputField, Number
from beltdata.calc.method import Method
from beltdata.calc.result import Result
from beltdata.reader.bundle import BundleReader


def input_schema(method: Method[..., Result], bundle: BundleReader) -> dict[str, Any]:
    """Each number is in its `x-unit`. An `x-reading` takes the place of a catalogue's value."""
    fields = method.case.fields
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": method.name,
        "description": method.summary,
        "type": "object",
        "properties": {name: _property(field, bundle) for name, field in fields.items()},
        "required": [name for name, field in fields.items() if field.default is REQUIRED],
        "additionalProperties": False,
        "x-bundle": bundle.version or bundle.digest,
    }


def _property(field: InputField, bundle: BundleReader) -> dict[str, Any]:
    label = field.description or field.name
    about = {"title": f"{label} [{field.unit}]" if field.unit else label, "description": label}
    extras = {
        "default": None if field.default is REQUIRED else field.default,
        "x-unit": field.unit or None,
        "x-reading": field.is_reading or None,
    }
    return about | _values(field, bundle) | {key: each for key, each in extras.items() if each is not None}


def _values(field: InputField, bundle: BundleReader) -> dict[str, Any]:
    if isinstance(field, Number):
        least = {"exclusiveMinimum": 0} if field.least == SMALLEST else {"minimum": field.least}
        return {"type": "integer" if field.whole else "number", **least, "maximum": field.most}
    if isinstance(field, Flag):
        return {"type": "boolean"}
    if isinstance(field, Choice):
        choices = field.choices(bundle)
        types = sorted({"string" if isinstance(choice, str) else "number" for choice in choices})
        return {"type": types if len(types) > 1 else "".join(types) or "string", "enum": choices}
    return {"type": "string"}
