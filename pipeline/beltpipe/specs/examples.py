"""`validation/examples/*.toml`: the catalogues' own worked examples, and computed cases."""

from typing import Any, Literal

from pydantic import Field

from beltpipe.paths import Edition
from beltpipe.specs.loading import Spec, load_spec


class CheckPoint(Spec):
    curve: str
    parameters: dict[str, int | float | str] = {}


class Expectation(Spec):
    value: int | float | str
    tolerance_pct: float = Field(0.0, ge=0)
    reason: str = Field(min_length=1)
    evidence: Literal["independent", "circular", "computed"] = "independent"
    checks: list[CheckPoint] = []


class ExampleSpec(Spec):
    name: str
    catalogue: str
    section: str
    method: str
    input: dict[str, Any]
    ok: bool = True
    expect: dict[str, Expectation] = Field(min_length=1)


class ExamplesSpec(Spec):
    examples: list[ExampleSpec] = []


def load_examples(edition: Edition) -> list[ExampleSpec]:
    return load_spec(edition.examples, ExamplesSpec).examples
