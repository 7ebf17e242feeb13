"""The records of validation: what was checked, what could not be tried, and what failed."""

from dataclasses import dataclass, field
from typing import Any

from beltpipe.failures import Failure


@dataclass(frozen=True)
class Checked:
    name: str
    kind: str  # schema, rule, curve or zones
    resource: str
    description: str
    checked: int
    failed: int
    evidence: str = "independent"


@dataclass(frozen=True)
class Untried:
    """A check that had nothing to try, and so is no pass."""

    kind: str  # as of a check, or procedure
    resource: str
    description: str
    why: str

    def __str__(self) -> str:
        return f'{self.resource}: "{self.description}" was not tried, since {self.why}'


@dataclass
class Findings:
    checks: list[Checked] = field(default_factory=list)
    untried: list[Untried] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    examples: list[dict[str, Any]] = field(default_factory=list)  # each expected value, beside ours
    unchecked_curves: list[dict[str, Any]] = field(default_factory=list)  # by any printed value

    def add(self, check: Checked, failures: list[Failure], why_untried: str = "it has no rows") -> None:
        self.failures += failures
        if check.checked:
            self.checks.append(check)
        else:
            self.untried.append(Untried(check.kind, check.resource, check.description, why_untried))
