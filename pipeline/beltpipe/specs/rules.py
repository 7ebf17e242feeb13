"""`validation/rules/<catalogue>.toml`: what physics and the catalogue itself ask of its tables."""

from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from beltpipe.specs.loading import Name, Spec, load_spec
from beltpipe.specs.tables import Scalar


class RuleSpec(Spec):
    table: Name
    column: Name  # the cell to point at when the rule fails
    says: str = Field(min_length=1)
    # An SQL condition on a row. The columns of a table named in `join` are `other_COLUMN`.
    holds: str = ""
    join: Name | None = None
    on: list[Name] | None = None
    # Or an order along another column, among the rows that agree in the rest of the key or in `by`.
    rises_with: Name | None = None
    falls_with: Name | None = None
    order: list[Scalar] = []
    by: list[Name] | None = None
    strict: bool = False
    slack_pct: float = Field(0, ge=0)
    where: str = ""

    @property
    def along(self) -> str | None:
        return self.rises_with or self.falls_with

    @model_validator(mode="after")
    def _check(self) -> Self:
        if sum(map(bool, (self.holds, self.rises_with, self.falls_with))) != 1:
            raise ValueError("give one of holds, rises_with and falls_with")
        return self


class RulesSpec(Spec):
    rules: list[RuleSpec] = []


def load_rules(path: Path) -> list[RuleSpec]:
    return load_spec(path, RulesSpec).rules
