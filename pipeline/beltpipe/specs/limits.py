"""`validation/limits/<catalogue>.toml`: the register of limits. docs/methods.md describes its entries."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from beltpipe.paths import Edition
from beltpipe.specs.loading import Name, Spec, load_spec

Plain = bool | int | float | str
_COMPARISONS = ("at_most", "at_least", "below", "multiple_of", "none_of")


class LimitSpec(Spec):
    methods: list[str] = Field(min_length=1)
    section: str
    limit: str = Field(min_length=1)
    outcome: Literal["fail", "review", "refused", "out_of_scope"]
    reason: str = ""
    when: dict[Name, bool | list[Plain]] = {}
    value: str = ""
    checks: list[str] = []
    at_most: str = ""
    at_least: str = ""
    below: str = ""
    multiple_of: str = ""
    none_of: list[Plain] = []
    row: dict[Name, Plain] = {}
    what: str = ""
    cure: str = ""
    needed: bool = False
    decides: bool = True

    @model_validator(mode="after")
    def _check(self) -> Self:
        comparisons = [name for name in _COMPARISONS if getattr(self, name)]
        if (self.outcome == "out_of_scope") != bool(self.reason):
            raise ValueError("an entry has a reason if, and only if, it is out_of_scope")
        if len(comparisons) > 1:
            raise ValueError(f"it has {' and '.join(comparisons)}. Make an entry for each")
        if comparisons and not (self.value and self.cure and self.outcome in ("fail", "review")):
            raise ValueError(f"{comparisons[0]} needs a value, a cure, and the outcome fail or review")
        return self


class LimitsSpec(Spec):
    limits: dict[Name, LimitSpec] = {}


def load_limits(edition: Edition) -> list[dict[str, Any]]:
    """The entries as the bundle holds them, without the fields that have their defaults."""
    return [
        {"name": name, "catalogue": edition.catalogue, **spec.model_dump(exclude_defaults=True)}
        for name, spec in load_spec(edition.limits, LimitsSpec).limits.items()
    ]
