"""`constants.toml`: the numbers that a catalogue states in prose."""

from typing import Literal, Self

from pydantic import model_validator

from beltpipe.paths import Edition
from beltpipe.specs.loading import Name, Spec, load_spec
from beltpipe.specs.tables import Phrases


class ConstantSpec(Spec):
    value: float
    unit: str = ""
    section: str
    description: str
    # A few printed words with `{}` for the number, or, where it is not in digits, words that confirm it.
    find: Phrases = []
    confirm: Phrases = []
    grade: Literal["printed", "corrected", "derived", "assumed"] = "printed"
    suspect: bool = False
    note: str = ""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(phrase.count("{}") != 1 for phrase in self.find):
            raise ValueError("each wording of `find` needs one {} where the number stands")
        return self


class ConstantsSpec(Spec):
    constants: dict[Name, ConstantSpec] = {}


def load_constants(edition: Edition) -> dict[str, ConstantSpec]:
    return load_spec(edition.specs / "constants.toml", ConstantsSpec).constants
