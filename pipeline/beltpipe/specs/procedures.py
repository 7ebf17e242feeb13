"""`procedures.toml`: a catalogue's calculations. The evaluator that runs them checks what they mean."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, model_validator

from beltpipe.paths import Edition
from beltpipe.specs.loading import Name, Spec, load_spec

Number = int | float
# A formula may be a bare number.
Formula = Annotated[str, BeforeValidator(lambda given: str(given) if type(given) in (int, float) else given)]
Word = Annotated[str, BeforeValidator(lambda given: given.lower() if isinstance(given, str) else given)]
Arguments = dict[Name, Formula]


class InputSpec(Spec):
    description: str | None = None
    unit: str | None = None
    type: Word | None = None
    min: Number | None = None
    max: Number | None = None
    choices: list[Number | str] | Word | None = None
    default: bool | Number | str | None = None
    optional: bool | None = None


class StepSpec(Spec):
    description: str | None = None
    section: str | None = None
    unit: str | None = None
    when: Formula | None = None
    formula: Formula | None = None
    constant: Name | None = None
    table: Name | None = None
    column: Name | None = None
    curve: Name | None = None
    zones: Name | None = None
    at: Arguments | None = None
    at_least: Arguments | None = None
    at_most: Arguments | None = None
    between: Arguments | None = None
    edge: Word | None = None
    values: dict[str, Number | str] | None = None
    safer: Word | None = None

    @model_validator(mode="before")
    @classmethod
    def _formula_alone(cls, data: Any) -> Any:
        return data if isinstance(data, dict) else {"formula": data}


class CheckSpec(Spec):
    holds: Formula
    says: str | None = None
    cure: str | None = None
    when: Formula | None = None
    otherwise: Word | None = None


class ProcedureSpec(Spec):
    title: str = Field(min_length=1)
    section: str = ""
    inputs: dict[Name, InputSpec] = {}
    steps: dict[Name, StepSpec] = Field(min_length=1)
    checks: dict[Name, CheckSpec] = {}

    def document(self, edition: Edition, name: str) -> dict[str, Any]:
        """Return the bundle's form. It has lists, since that JSON has sorted keys and the order counts."""
        given = self.model_dump(exclude_none=True)
        parts = {
            part: [{"name": own, **entry} for own, entry in given[part].items()]
            for part in ("inputs", "steps", "checks")
        }
        return given | parts | {"name": edition.resource(name), "catalogue": edition.catalogue}


class ProceduresSpec(Spec):
    procedures: dict[Name, ProcedureSpec] = {}


def load_procedures(edition: Edition) -> dict[str, ProcedureSpec]:
    return load_spec(edition.procedures, ProceduresSpec).procedures
