"""Check values with pandera. Each schema takes all tables or curves at once, since a call is costly."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import polars as pl


@contextmanager
def _hide_pandera_settings() -> Iterator[None]:
    """Hide pandera's environment variables while it is imported, since some turn its checks off."""
    hidden = {name: os.environ.pop(name) for name in list(os.environ) if name.startswith("PANDERA_")}
    try:
        yield
    finally:
        os.environ.update(hidden)


with _hide_pandera_settings():
    import pandera.polars as pa
    from pandera.config import ValidationDepth, config_context
    from pandera.errors import SchemaErrors


def _check(name: str, condition: pl.Expr) -> pa.Check:
    return pa.Check(lambda data: data.lazyframe.select(condition.fill_null(True)), name=name, error=name)


_VALUE = pl.col("value")
# A cell beside what its column declares.
CELLS = pa.DataFrameSchema(
    {
        "value": pa.Column(
            pl.Float64,
            [_check("minimum", pl.col("minimum") <= _VALUE), _check("maximum", pl.col("maximum") >= _VALUE)],
            nullable=True,
        ),
        "minimum": pa.Column(pl.Float64, nullable=True),
        "maximum": pa.Column(pl.Float64, nullable=True),
    }
)
# A row's table and key, or null where a part of the key is empty.
KEYS = pa.DataFrameSchema({"key": pa.Column(pl.String, _check("unique", pl.col("key").is_first_distinct()))})
# One coordinate of a curve's point.
COORDINATES = pa.DataFrameSchema(
    {
        "value": pa.Column(
            pl.Float64, _check("plottable", _VALUE.is_finite() & (~pl.col("log") | (_VALUE > 0)))
        ),
        "log": pa.Column(pl.Boolean),
    }
)


def find_faults(schema: pa.DataFrameSchema, rows: Iterable[Sequence[Any]]) -> dict[int, str]:
    """Validate rows against a schema. Return the index of each that fails, with the name of the check."""
    types = {name: column.dtype.type for name, column in schema.columns.items()}
    frame = pl.DataFrame(list(rows), schema=types, orient="row")  # pandera does not look into a lazy frame
    try:
        # The program that calls us may have imported pandera first, or changed its settings.
        with config_context(validation_enabled=True, validation_depth=ValidationDepth.SCHEMA_AND_DATA):
            schema.validate(frame, lazy=True)
    except SchemaErrors as errors:
        return dict(sorted(errors.failure_cases.select("index", "check").iter_rows()))
    return {}


# pandera imports its backends at its first call. Here, a helper does that while the build goes on.
find_faults(KEYS, [])
