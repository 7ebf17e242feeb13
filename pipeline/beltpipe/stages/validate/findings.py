"""What validation checked and what it found, and the one way in which it asks pandera."""

from dataclasses import dataclass, field
from typing import Any

import pandera.polars as pa
import polars as pl
from pandera.errors import SchemaErrors

from beltpipe.failures import Failure


@dataclass(frozen=True)
class Checked:
    name: str
    kind: str  # schema, rule or curve
    resource: str
    description: str
    checked: int
    failed: int
    evidence: str = "independent"


@dataclass
class Findings:
    checks: list[Checked] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)


def failure_cases(schema: pa.DataFrameSchema, frame: pl.DataFrame) -> list[dict[str, Any]]:
    """Every failure at once. The frame must be eager: pandera does not look into a lazy one."""
    try:
        schema.validate(frame, lazy=True)
    except SchemaErrors as errors:
        cases: list[dict[str, Any]] = errors.failure_cases.to_dicts()
        return cases
    return []


def rows_breaking(condition: pl.Expr, frame: pl.DataFrame) -> list[int]:
    """The rows where `condition` is not true. One that cannot be worked out counts as broken."""
    verdicts = frame.with_columns(holds=condition).select("holds")
    if verdicts["holds"].dtype != pl.Boolean:
        raise TypeError("it is no condition that is true or false")
    schema = pa.DataFrameSchema({"holds": pa.Column(pl.Boolean, pa.Check.equal_to(True))})
    return sorted(case["index"] for case in failure_cases(schema, verdicts.fill_null(False)))
