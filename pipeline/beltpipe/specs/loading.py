"""Read a TOML spec into a pydantic model, with errors that name the file, the key and the cure."""

import difflib
import pickle
import re
import tomllib
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from beltdata.errors import InputError
from beltdata.text.delimited import read_text

_QUOTED_CHARS = 120
_WRONG_TYPES = {
    "string_type": "must be one text. Put it in quotes.",
    "list_type": "must be a list. Put it in square brackets, and begin an entry of a list with [[...]].",
    "float_parsing": "must be a number. Write it with a decimal point, and no unit or quotes.",
    "int_parsing": "must be a whole number. Write it with no unit or quotes.",
    "bool_parsing": "must be true or false.",
}
# What stands where the parser stopped, and its cure. The first two look right in an editor.
_SLIPS = {
    r"[^\S \t]|[\u200b\ufeff]": "A no-break or hidden space stands there, as in pasted text. Type it anew.",
    "[“”„‘’]": "Use straight quotes.",
    "``": "Remove the code fence.",
    r"\d,\d": "Write decimals with a point.",
    r"\\": "Put text with a backslash in single quotes.",
}


def _validate_name(typed: str) -> str:
    name = typed.strip().lower()
    if not re.fullmatch(r"[a-z][a-z0-9_]{0,63}", name):
        raise ValueError(f"{typed[:70]!r} is no name. Use letters, digits and _, starting with a letter")
    return name


Name = Annotated[str, AfterValidator(_validate_name)]
# An edition's, which is often a year. A decimal would lose its last zero, so it needs quotes.
Label = Annotated[str, BeforeValidator(lambda typed: str(typed) if type(typed) is int else typed)]


class Spec(BaseModel):
    """The base of all specs. It refuses unknown keys, since a mistyped hint would otherwise be ignored."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, str_strip_whitespace=True, allow_inf_nan=False, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _forgive_case(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known = [field.alias or name for name, field in cls.model_fields.items()]
        tidy = {str(key).strip().lower(): value for key, value in data.items()}
        for key in tidy:
            if key not in known:
                near = difflib.get_close_matches(key, known, n=1)
                cure = f"Did you mean {near[0]}?" if near else f"The keys are {', '.join(known)}."
                raise ValueError(f"{key} is not a known key. {cure}")
        return tidy


SpecT = TypeVar("SpecT", bound=Spec)


def load_spec(path: Path, model: type[SpecT]) -> SpecT:
    """Read `path`. A file that does not exist counts as empty."""
    text = read_text(path) if path.exists() else ""
    try:
        data = pickle.loads(_parse(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid TOML: {error}. {_suggest_cure(error, text)}") from None
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = "\n".join(f"{path}: {describe_fault(fault)}" for fault in error.errors())
        raise InputError(faults if path.exists() else f"{path} does not exist. See docs/specs.md.") from None


@lru_cache(maxsize=64)
def _parse(text: str) -> bytes:
    """The workbench loads the same specs at each request. Pickled, the data is each caller's own copy."""
    return pickle.dumps(tomllib.loads(text))


def _suggest_cure(error: Exception, text: str) -> str:
    place = re.search(r"at line (\d+), column (\d+)", str(error))
    if not place:
        return "Correct it there."
    line = text.split("\n")[int(place[1]) - 1]
    column = int(place[2]) - 1
    around = line[max(column - 2, 0) : column + 2]
    cures = (cure for slip, cure in _SLIPS.items() if re.search(slip, around))
    return f"{next(cures, 'Correct it there.')}\n    {line.strip()[:_QUOTED_CHARS]}"


def describe_fault(fault: Any) -> str:
    place = ".".join(str(step + 1) if isinstance(step, int) else step for step in fault["loc"])
    cause = fault["msg"].removeprefix("Value error, ").replace("Field required", "this key must be given")
    if cure := _WRONG_TYPES.get(fault["type"]):
        cause = f"{str(fault['input'])[:_QUOTED_CHARS]} {cure}"
    return f"{place}: {cause}" if place else str(cause)


def check_names(path: Path, kind: str, names: Iterable[str], known: Iterable[str]) -> None:
    choices = list(known)
    for name in names:
        if name not in choices:
            nearest = difflib.get_close_matches(name, choices, n=3, cutoff=0)
            raise InputError(f"{path}: there is no {kind} {name!r}. The nearest are: {', '.join(nearest)}.")
