"""A method's inputs, checked."""

import os
from collections.abc import Mapping
from typing import Any, ClassVar, Literal, Self, dataclass_transform, get_args, get_origin

from beltdata.calc.fields import REQUIRED, SMALLEST, InputField, Number, Safer, choice, number
from beltdata.errors import InputError
from beltdata.reader.bundle import BundleReader
from beltdata.text.spelling import squeeze, suggest


@dataclass_transform(kw_only_default=True, field_specifiers=(number, choice))
class _Declared:
    """Tells type checkers that a subclass's annotations are its keyword arguments."""


class Case(_Declared):
    """A subclass declares each input as an annotated `InputField`. `vars(case)` holds those given."""

    fields: ClassVar[dict[str, InputField]]
    required: ClassVar[frozenset[str]]
    defaults: ClassVar[dict[str, Any]]
    safer: ClassVar[dict[str, Safer | None]]
    # A number within these is taken as it is, with no call to parse it.
    _plain_ranges: ClassVar[dict[str, tuple[float, float]]]
    bundle: BundleReader | str | os.PathLike[str] | None = None

    def __init_subclass__(cls) -> None:
        cls.declare({name: field for name, field in vars(cls).items() if isinstance(field, InputField)})
        for name, field in cls.fields.items():
            setattr(cls, name, field.default)
            kind = cls.__annotations__.get(name)
            for part in (kind, *get_args(kind)):
                if get_origin(part) is Literal:
                    field.fixed_choices = get_args(part)

    @classmethod
    def declare(cls, fields: dict[str, InputField]) -> None:
        cls.fields = fields
        cls.required = frozenset(name for name, field in cls.fields.items() if field.default is REQUIRED)
        cls.safer = {name: field.safer for name, field in cls.fields.items() if field.is_reading}
        cls._plain_ranges = {
            name: (max(field.least, SMALLEST), field.most)
            for name, field in cls.fields.items()
            if isinstance(field, Number) and not field.whole
        }
        cls.defaults = {
            name: field.default
            for name, field in cls.fields.items()
            if field.default is not REQUIRED and field.default is not None
        }

    @classmethod
    def checked(cls, inputs: Mapping[str, Any], bundle: BundleReader) -> Self:
        """Parse the inputs, and name every faulty one at once. None, like an empty cell, is not given."""
        case, fields, plain = object.__new__(cls), cls.fields, cls._plain_ranges
        given = vars(case)
        faults: dict[str, str] = {}
        for typed, value in inputs.items():
            if (type(value) is float or type(value) is int) and typed in plain:
                least, most = plain[typed]
                if least <= value <= most and typed not in given:
                    given[typed] = value + 0.0
                    continue
            name = typed if typed in fields else cls.name_of(typed)
            if name is None:
                advice = suggest(typed, fields)
                is_told = any(advice in fault for fault in faults.values())
                faults[str(typed)] = f"{str(typed)[:60]} is not an input." + f" {advice}" * (not is_told)
            elif name in given:
                faults[name] = f"{name} is given twice. Remove one."
            elif value is not None:
                try:
                    given[name] = fields[name].parse(value, bundle)
                except InputError as error:
                    faults[name] = f"{name}: {error}"
        if faults or not cls.required <= given.keys():
            raise cls._refusal(faults, cls.required - given.keys() - faults.keys())
        return case

    @classmethod
    def _refusal(cls, faults: dict[str, str], absent: frozenset[str]) -> InputError:
        if names := [name for name in cls.fields if name in absent]:
            faults[names[0]] = f"Give {', '.join(names)}."
        return InputError(" ".join(faults.values()), field=next(iter(faults)))

    @classmethod
    def name_of(cls, typed: object) -> str | None:
        spelling = squeeze(str(typed))
        return next((name for name in cls.fields if squeeze(name) == spelling), None)

    def need(self, name: str, purpose: str) -> Any:
        """An input that is optional only in other cases."""
        if (value := getattr(self, name)) is None:
            raise InputError(f"Give {name} {purpose}.", field=name)
        return value

    def one_of(self, *names: str) -> str:
        if len(found := vars(self).keys() & names) == 1:
            return found.pop()
        given = [name for name in names if name in found]
        listed, field = ", ".join(given or names), given[-1] if given else names[0]
        raise InputError(f"Give {'only ' if given else ''}one of {listed}.", field=field)

    def only_for(self, choice: str, wanted: object, *names: str) -> None:
        """Refuse these inputs unless the input `choice` has the value `wanted`."""
        if getattr(self, choice) != wanted:
            for name in filter(vars(self).get, names):
                cause = f"{name} is for {choice}={str(wanted).lower()}."
                raise InputError(f"{cause} Remove it, or change {choice}.", field=name)

    def together(self, *names: str) -> None:
        if 0 < len(vars(self).keys() & names) < len(names):
            absent = [name for name in names if name not in vars(self)]
            message = f"{' and '.join(names)} go together. Give {' and '.join(absent)} too."
            raise InputError(message, field=absent[0])
