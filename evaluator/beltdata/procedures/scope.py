"""What a procedure may name as it is read: the bundle's data, its inputs and its earlier steps."""

import re
from collections.abc import Collection, Mapping
from keyword import iskeyword
from typing import Any

from beltdata.calc.formula import RESERVED, Formula
from beltdata.reader.bundle import BundleReader
from beltdata.text.spelling import squeeze, suggest
from beltdata.text.units import same_unit

Entry = Mapping[str, Any]

# Of inputs, of steps and of checks. With the limits on a formula, this bounds a run.
MAX_ENTRIES = 200
MAX_SENTENCE_CHARS = 500
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
# A batch's own columns, and the keyword that names the bundle.
_TAKEN = RESERVED | {"bundle", "ok", "verdict", "review", "grade", "warnings", "error"}


class ProcedureError(ValueError):
    """A procedure that cannot be run on its bundle."""


class Scope:
    def __init__(self, bundle: BundleReader, prefix: str) -> None:
        self.bundle, self.prefix = bundle, prefix
        self.units: dict[str, str] = {}

    def declare(self, name: str, unit: str) -> None:
        if not re.fullmatch(r"[a-z][a-z0-9_]{0,63}", name) or iskeyword(name) or name in _TAKEN:
            raise ProcedureError("this word cannot be a name. Choose another.")
        if squeeze(name) in map(squeeze, self.units):
            raise ProcedureError("an input or an earlier step has this name. Choose another.")
        self.units[name] = unit

    def resource(self, noun: str, short_name: str, known: Collection[str]) -> str:
        """The full name of one of this catalogue's tables, curves, charts or constants."""
        own = [name.removeprefix(self.prefix) for name in known if name.startswith(self.prefix)]
        if short_name not in own:
            raise ProcedureError(f"the catalogue has no {noun} {short_name[:70]}. {suggest(short_name, own)}")
        return self.prefix + short_name

    def formula(self, text: str | float) -> Formula:
        formula = Formula(str(text))
        for name in (name for name in formula.names if name not in self.units):
            raise ProcedureError(
                f"{name} is no input or earlier step. {suggest(name, self.units)} Put text in single quotes."
            )
        return formula

    def arguments(self, at: Entry, units: Mapping[str, str], implied: Collection[str]) -> dict[str, Formula]:
        """A formula for each name in `at`. One of `implied` that it leaves out is the value of that name."""
        for name in (name for name in at if name not in units):
            raise ProcedureError(f"it cannot be looked up by {name[:70]}. {suggest(name, units)}")
        texts = {name: name for name in implied if name in self.units} | dict(at)
        for name, text in texts.items():
            if not same_unit(unit := self.units.get(text, ""), units[name]):
                raise ProcedureError(
                    f"{text} is in {unit}, but is looked up in {units[name]}. Convert it in a formula."
                )
        return {name: self.formula(text) for name, text in texts.items()}


def require_arguments(arguments: Collection[str], names: Collection[str]) -> None:
    if absent := [name for name in names if name not in arguments]:
        raise ProcedureError(f'say what {" and ".join(absent)} is, as in at = {{ {absent[0]} = "FORMULA" }}.')


def allow_only(entry: Entry, what: str, *keys: str) -> None:
    """A key that a later format adds may change the meaning, so none is passed over."""
    if unknown := sorted(entry.keys() - set(keys)):
        raise ProcedureError(f"{what} takes no `{unknown[0][:70]}`. It takes {', '.join(keys)}.")


def read_sentence(entry: Entry, key: str, default: str = "") -> str:
    text = " ".join(entry.get(key, default[:MAX_SENTENCE_CHARS]).split())
    if len(text) > MAX_SENTENCE_CHARS or _CONTROL.search(text):
        raise ProcedureError(f"`{key}` must be plain text of at most {MAX_SENTENCE_CHARS} characters.")
    return text


def read_keyword(entry: Entry, key: str, *words: str) -> Any:
    """None where it is not given."""
    if key in entry and entry[key] not in words:
        raise ProcedureError(f"`{key}` must be {' or '.join(words)}.")
    return entry.get(key)
